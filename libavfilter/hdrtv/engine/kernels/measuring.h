/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the kernels of the meters. */

/* Sums run down GROUP lanes whatever the vector's width, so they round alike everywhere. */
KERNEL void tally(Tally *result, const Block *block, int count, const Window *window)
{
    const V low = v_set(window->low), high = v_set(window->high), slack = v_set(-window->slack);
    const V zero = v_set(0), one = v_set(1);

    for (int lane = 0; lane < GROUP; lane += LANES) {
        V max = zero, sum = zero, outside = zero;

        for (int i = lane; i < count; i += GROUP) {
            const Pixels p = pixels_load(block, i);
            const V m      = largest(p);
            max            = v_max(max, m);
            sum += m;
            outside += v_select_less(smallest(p), v_fma(m, slack, low), one, v_select_less(high, m, one, zero));
        }
        v_store(result->max + lane, max);
        v_store(result->sum + lane, sum);
        v_store(result->outside + lane, outside);
    }
}

KERNEL void distance(Tally *result, Block *a, const Block *b, int count)
{
    const V zero = v_set(0), one = v_set(1);

    for (int lane = 0; lane < GROUP; lane += LANES) {
        V max = zero, sum = zero, outside = zero;

        for (int i = lane; i < count; i += GROUP) {
            const Pixels p = pixels_load(a, i), q = pixels_load(b, i), d = {p.a - q.a, p.b - q.b, p.c - q.c};
            const V length = v_sqrt(v_fma(d.a, d.a, v_fma(d.b, d.b, d.c * d.c)));

            v_store(a->channel[0] + i, length);
            max = v_max(max, length);
            sum += length;
            outside += v_select_less(one, length, one, zero);
        }
        v_store(result->max + lane, max);
        v_store(result->sum + lane, sum);
        v_store(result->outside + lane, outside);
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
