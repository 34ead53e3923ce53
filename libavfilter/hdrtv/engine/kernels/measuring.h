/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the kernels of the meters. */

KERNEL uint32_t find_outside(const Block *block, int count, Window window)
{
    uint32_t found = 0;

    for (int first = 0; first < count; first += CHUNK / 2) {
        V low = v_set(window.low), high = v_set(window.high);

        for (int i = first; i < first + CHUNK / 2; i += LANES) {
            const Pixels p[4] = {pixels_load(block, i), pixels_load(block, i + count),
                                 pixels_load(block, i + 2 * count), pixels_load(block, i + 3 * count)};

            low  = v_min(low, v_min(v_min(smallest(p[0]), smallest(p[1])), v_min(smallest(p[2]), smallest(p[3]))));
            high = v_max(high, v_max(v_max(largest(p[0]), largest(p[1])), v_max(largest(p[2]), largest(p[3]))));
        }
        found |= (uint32_t) !!(v_any_less(low, v_set(window.low)) | v_any_less(v_set(window.high), high))
                 << first / (CHUNK / 2);
    }
    return found;
}

KERNEL int count_outside(const Block *block, int count, Window window)
{
    const V low = v_set(window.low), high = v_set(window.high);
    VI outside = v_bits(v_set(0));
    float lanes[LANES], sum = 0;

    for (int i = 0; i < count; i += LANES) {
        const Pixels p = pixels_load(block, i);

        outside = vi_count_less(outside, v_min(smallest(p) - low, high - largest(p)), v_set(0));
    }
    v_store(lanes, v_from_int(outside));
    for (int i = 0; i < LANES; i++)
        sum += lanes[i];
    return (int)sum;
}

/* Sums run down GROUP lanes whatever the vector's width, so they round alike everywhere. */
typedef struct Lanes {
    V max, sum;
    VI above, outside;
} Lanes;

INLINE void lanes_add(Lanes *lanes, V value, V threshold)
{
    lanes->max = v_max(lanes->max, value);
    lanes->sum += value;
    lanes->above = vi_count_less(lanes->above, threshold, value);
}

INLINE void lanes_store(Tally *tally, int lane, Lanes lanes)
{
    v_store(tally->max + lane, lanes.max);
    v_store(tally->sum + lane, lanes.sum);
    __builtin_memcpy(tally->above + lane, &lanes.above, sizeof(VI));
    __builtin_memcpy(tally->outside + lane, &lanes.outside, sizeof(VI));
}

KERNEL void tally(Tally *result, const Block *block, int count, const LightLimits *limits)
{
    const V peak = v_set(limits->peak), white = v_set(limits->white);
    const V floor = v_set(limits->floor), slack = v_set(-limits->slack);
    V m[3][4];

    FOR_UNROLLED (int row = 0; row < 3; row++)
        v_set_all(m[row], limits->to_gamut[row], 4);
    for (int lane = 0; lane < GROUP; lane += LANES) {
        Lanes lanes = {0};

        for (int i = lane; i < count; i += GROUP) {
            const Pixels p     = pixels_clamp(pixels_load(block, i), v_set(0), peak);
            const Pixels other = {matrix_row(p, m[0], 1), matrix_row(p, m[1], 1), matrix_row(p, m[2], 1)};

            lanes_add(&lanes, largest(p), white);
            lanes.outside = vi_count_less(lanes.outside, smallest(other), v_fma(largest(other), slack, floor));
        }
        lanes_store(result, lane, lanes);
    }
}

KERNEL void distance(Tally *result, Block *a, const Block *b, int count)
{
    for (int lane = 0; lane < GROUP; lane += LANES) {
        Lanes lanes = {0};

        for (int i = lane; i < count; i += GROUP) {
            const Pixels p = pixels_load(a, i), q = pixels_load(b, i), d = {p.a - q.a, p.b - q.b, p.c - q.c};
            const V length = v_sqrt(v_fma(d.a, d.a, v_fma(d.b, d.b, d.c * d.c)));
            const VI bits  = v_bits(v_min(length, v_set(2047)) + v_set(DISTANCE_BIAS)) - v_bits(v_set(DISTANCE_BIAS));

            v_store(a->channel[0] + i, v_from_bits(bits >> (FLT_MANT_DIG - 1 - DISTANCE_BITS)));
            lanes_add(&lanes, length, v_set(1));
        }
        lanes_store(result, lane, lanes);
    }
}

KERNEL void bands_stage(const Stage *stage, Block *block, int count)
{
    const Bands bands = stage->bands;
    const V scale     = v_set(stage->output_scale);
    V weights[3], colours[BANDS];

    v_set_all(weights, stage->weights, 3);
    for (int band = 0; band < BANDS; band++)
        colours[band] = v_set((float)bands.colour[band]);
    for (int i = 0; i < count; i += LANES) {
        const V luminance = dot(pixels_load(block, i), weights, v_set(0));
        V colour          = colours[0];

        FOR_UNROLLED (int band = 1; band < BANDS; band++)
            colour = v_select_less(luminance, v_set(bands.start[band]), colour, colours[band]);

        const VI rgb = v_truncate(colour);
        pixels_store(
            block, i,
            pixels_scale((Pixels){v_from_int(rgb >> 16), v_from_int(rgb >> 8 & 0xffU), v_from_int(rgb & 0xffU)},
                         scale));
    }
}
