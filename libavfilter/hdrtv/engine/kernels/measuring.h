/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the kernels of the meters. */

INLINE int is_outside(V low, V high, Window window)
{
    return v_any_less(low, v_set(window.low)) | v_any_less(v_set(window.high), high);
}

/* Whether four pixels in a row, in or near the chunk at first, have a mean outside. The margin is for rounding. */
KERNEL int has_mean_outside(const Block *block, ptrdiff_t first, ptrdiff_t count, Window window)
{
    const float margin = 1e-5f * (window.high - window.low);
    const Window sums  = {4 * (window.low + margin), 4 * (window.high - margin)};
    V low = v_set(sums.low), high = v_set(sums.high);

    for (ptrdiff_t run = 0; run < 6; run++) {
        const float *even = block->channel[run / 2] + run % 2 * 2 * count + first, *odd = even + count;

        for (int i = -GROUP / 2; i < CHUNK / 2 + GROUP / 2; i += LANES) {
            const V three = v_load(odd + i) + v_load(even + i + 1) + v_load(odd + i + 1);
            const V left = three + v_load(even + i), right = three + v_load(even + i + 2);

            low  = v_min(low, v_min(left, right));
            high = v_max(high, v_max(left, right));
        }
    }
    return is_outside(low, high, sums);
}

KERNEL uint32_t find_outside(const Block *block, int count, Window window)
{
    uint32_t found = 0;

    for (int first = 0; first < count; first += CHUNK / 2) {
        V low = v_set(window.low), high = v_set(window.high);

        for (int i = first; i < first + CHUNK / 2; i += LANES) {
            const Pixels p[4] = {pixels_load(block, i), pixels_load(block, i + count),
                                 pixels_load(block, i + 2 * count), pixels_load(block, i + 3 * count)};

            low  = v_min(low, v_min(v_min(smallest(p[0]), smallest(p[1])), v_min(smallest(p[2]), smallest(p[3]))));
            high = v_max_bits(high, v_max_bits(v_max_bits(most(p[0]), most(p[1])), v_max_bits(most(p[2]), most(p[3]))));
        }
        if (is_outside(low, high, window) &&
            (!first || first + CHUNK / 2 == count || has_mean_outside(block, first, count, window)))
            found |= 1U << first / (CHUNK / 2);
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

/* The most negative component, or if there is none the largest. */
INLINE V furthest(Pixels p)
{
    return v_from_bits(vi_max(vi_max(v_bits(p.a), v_bits(p.b)), v_bits(p.c)));
}

KERNEL void tally(Tally *result, const Block *block, int count, const LightLimits *limits)
{
    const V peak = v_set(limits->peak), white = v_set(limits->white);
    const V floor = v_set(limits->floor), slack = v_set(-limits->slack);
    V m[3][4];

    matrix_set(m, limits->to_gamut);
    for (int lane = 0; lane < GROUP; lane += LANES) {
        Lanes lanes = {0};

        for (int i = lane; i < count; i += GROUP) {
            const Pixels in = pixels_load(block, i);
            const Pixels p  = pixels_floor((Pixels){v_min(in.a, peak), v_min(in.b, peak), v_min(in.c, peak)}, v_set(0));
            const Pixels other = matrix_apply(p, m, 1);

            lanes_add(&lanes, most(p), white);
            lanes.outside = vi_count_less(lanes.outside, furthest(other), v_fma(most(other), slack, floor));
        }
        lanes_store(result, lane, lanes);
    }
}

/* A float's leading bits serve as its logarithm. */
INLINE VI bin_of(V value, float bias, int bits)
{
    return (v_bits(value + v_set(bias)) - v_bits(v_set(bias))) >> (FLT_MANT_DIG - 1 - bits);
}

KERNEL void distance(Tally *result, Block *block, int other, const float (*matrix)[4], int count)
{
    V m[3][4];

    matrix_set(m, matrix);
    for (int lane = 0; lane < GROUP; lane += LANES) {
        Lanes lanes = {0};

        for (int i = lane; i < count; i += GROUP) {
            const Pixels p = pixels_load(block, i), q = pixels_load(block, other + i),
                         apart = {p.a - q.a, p.b - q.b, p.c - q.c};
            const Pixels d     = {dot(apart, m[0]), dot(apart, m[1]), dot(apart, m[2])};
            const V length     = v_sqrt(v_fma(d.a, d.a, v_fma(d.b, d.b, d.c * d.c)));

            v_store(block->channel[0] + i,
                    v_from_bits(bin_of(v_min(length, v_set(2047)), DISTANCE_BIAS, DISTANCE_BITS)));
            lanes_add(&lanes, length, v_set(1));
        }
        lanes_store(result, lane, lanes);
    }
}

/* Of whole numbers, or of the bits of floats that are not negative. */
INLINE uint32_t largest_lane(VI x)
{
    uint32_t lanes[LANES], result = 0;

    __builtin_memcpy(lanes, &x, sizeof(x));
    for (int i = 0; i < LANES; i++)
        result = lanes[i] > result ? lanes[i] : result;
    return result;
}

KERNEL void bin_light(Peaks *peaks, Block *block, int count, const float weights[3], float peak)
{
    const V zero = v_set(0), limit = v_set(peak);
    VI rows[2] = {v_bits(zero), v_bits(zero)}, luminance = v_bits(zero), smooth = v_bits(zero);
    Pixels top = {zero, zero, zero};
    V w[3];

    v_set_all(w, weights, 3);
    for (int i = 0; i < count; i += LANES) {
        VI sum = v_bits(zero);

        FOR_UNROLLED (int run = 0; run < 4; run++) {
            const ptrdiff_t lane = i + (ptrdiff_t)run * count;
            const Pixels p       = pixels_clamp(pixels_load(block, lane), zero, limit);
            const VI light       = bin_of(most(p), LIGHT_BIAS, LIGHT_BIN_BITS);
            const VI weighed     = bin_of(dot(p, w), LIGHT_BIAS, LIGHT_BIN_BITS);

            v_store(block->channel[0] + lane, v_from_bits(light));
            v_store(block->channel[1] + lane, v_from_bits(weighed));
            top           = (Pixels){v_max_bits(top.a, p.a), v_max_bits(top.b, p.b), v_max_bits(top.c, p.c)};
            rows[run / 2] = vi_max(rows[run / 2], light);
            luminance     = vi_max(luminance, weighed);
            sum += light;
        }
        smooth = vi_max(smooth, sum);
    }

    const uint32_t rgb[3] = {largest_lane(v_bits(top.a)), largest_lane(v_bits(top.b)), largest_lane(v_bits(top.c))};
    *peaks                = (Peaks){.row_bin       = {largest_lane(rows[0]), largest_lane(rows[1])},
                                    .luminance_bin = largest_lane(luminance),
                                    .smooth_bin    = (largest_lane(smooth) + 2) / 4};
    __builtin_memcpy(peaks->rgb, rgb, sizeof(rgb));
}

KERNEL void bands_stage(const Stage *stage, Block *block, int count)
{
    const BandsStage bands = stage->bands;
    const V scale          = v_set(bands.output_scale);
    V weights[3], colours[BANDS];

    v_set_all(weights, bands.weights, 3);
    for (int band = 0; band < BANDS; band++)
        colours[band] = v_set(bands.colour[band]);
    for (int i = 0; i < count; i += LANES) {
        const V luminance = dot(pixels_load(block, i), weights);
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
