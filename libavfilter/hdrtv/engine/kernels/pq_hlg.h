/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: the stages between PQ and HLG. See PqHlgStage. */

typedef struct PqHlgConstants {
    V signal_limit, output_limit, red_weight, blue_weight, gain_cubic[3];
    V knee, cubic[3], offset, least_v, per_bit;
    V numerator[4], denominator[5];
    Eight low, high;
} PqHlgConstants;

INLINE PqHlgConstants pq_hlg_constants(const PqHlgStage *s, int to_pq)
{
    PqHlgConstants k = {v_set(s->signal_limit), v_set(s->output_limit),    v_set(s->red_weight),
                        v_set(s->blue_weight),  .low = eight_load(s->low), .high = eight_load(s->high)};

    v_set_all(k.gain_cubic, s->gain_cubic, 3);
    if (to_pq) {
        k.knee   = v_set(s->to_pq.knee);
        k.offset = v_set(s->to_pq.offset);
        v_set_all(k.cubic, s->to_pq.cubic, 3);
        v_set_all(k.numerator, s->to_pq.numerator, 4);
        v_set_all(k.denominator, s->to_pq.denominator, 5);
    } else {
        k.offset  = v_set(s->to_hlg.offset);
        k.least_v = v_set(s->to_hlg.least_v);
        k.per_bit = v_set(s->to_hlg.per_bit);
        v_set_all(k.cubic, s->to_hlg.cubic, 3);
        v_set_all(k.numerator, s->to_hlg.numerator, 4);
        v_set_all(k.denominator, s->to_hlg.denominator, 3);
    }
    return k;
}

/* The three components take turns at each step, so that no step waits for the last. */
INLINE Pixels pixels_times(Pixels p, Pixels q)
{
    return (Pixels){p.a * q.a, p.b * q.b, p.c * q.c};
}

INLINE Pixels pixels_fma(Pixels p, Pixels q, V addend)
{
    return (Pixels){v_fma(p.a, q.a, addend), v_fma(p.b, q.b, addend), v_fma(p.c, q.c, addend)};
}

/* Input that is within needs no sign and no limit. */
INLINE Pixels magnitudes(Pixels p, V limit, Input input)
{
    return input == WITHIN ? p : (Pixels){v_abs_min(p.a, limit), v_abs_min(p.b, limit), v_abs_min(p.c, limit)};
}

INLINE Pixels with_signs(Pixels p, Pixels signs, Input input)
{
    return (Pixels){with_sign(p.a, signs.a, input), with_sign(p.b, signs.b, input), with_sign(p.c, signs.c, input)};
}

/* A polynomial whose last coefficient is 1. */
INLINE Pixels monic(const V *coefficients, int degree, Pixels x)
{
    const V next = coefficients[degree - 1];
    Pixels sum   = {x.a + next, x.b + next, x.c + next};

    FOR_UNROLLED (int i = degree - 2; i >= 0; i--)
        sum = pixels_fma(sum, x, coefficients[i]);
    return sum;
}

/* See RECIPROCAL_BITS. */
INLINE V quotient(V n, V d)
{
    const V guess = v_from_bits(RECIPROCAL_BITS - v_bits(d));

    return n * guess * v_fma(-d, guess, v_set(RECIPROCAL_STEP));
}

INLINE Pixels quotients(Pixels n, Pixels d)
{
    return (Pixels){quotient(n.a, d.a), quotient(n.b, d.b), quotient(n.c, d.c)};
}

INLINE Pixels roots_of_hlg(const PqHlgConstants *k, Pixels x)
{
    const Pixels cubic = monic(k->cubic, 3, pixels_floor(x, k->knee));

    return pixels_times(x, pixels_fma(cubic, cubic, k->offset));
}

INLINE Pixels roots_of_pq(const PqHlgConstants *k, Pixels x)
{
    const Pixels denominator = monic(k->denominator, 3, x);

    return quotients(pixels_times(x, monic(k->numerator, 4, x)), denominator);
}

INLINE Pixels pq_of_roots(const PqHlgConstants *k, Pixels roots, Input input)
{
    const Pixels x = magnitudes(roots, k->output_limit, input), denominator = monic(k->denominator, 5, x);

    return quotients(pixels_times(x, monic(k->numerator, 4, x)), denominator);
}

INLINE V mantissa(V x)
{
    return v_from_bits((v_bits(x) & 0x7fffffU) | v_bits(v_set(1)));
}

INLINE V lesser_branch(const PqHlgConstants *k, V root, V v, V cubic)
{
    return v_min_bits(root, v_fma(v_from_int(v_bits(v)), k->per_bit, cubic));
}

INLINE Pixels hlg_of_roots(const PqHlgConstants *k, Pixels roots, Input input)
{
    const Pixels v = pixels_floor(pixels_fma(roots, roots, k->offset), k->least_v);
    const Pixels c = monic(k->cubic, 3, (Pixels){mantissa(v.a), mantissa(v.b), mantissa(v.c)});
    const Pixels x = magnitudes(roots, k->output_limit, input);

    return (Pixels){lesser_branch(k, x.a, v.a, c.a), lesser_branch(k, x.b, v.b, c.b), lesser_branch(k, x.c, v.c, c.c)};
}

/* The addend keeps black within the gain's tables. */
INLINE V luminance_of(const PqHlgConstants *k, Pixels roots, Pixels sizes)
{
    return v_fma(roots.a * k->red_weight, sizes.a,
                 v_fma(roots.c * k->blue_weight, sizes.c, v_fma(roots.b, sizes.b, v_set(LEAST_LUMINANCE))));
}

INLINE V gain_for(const PqHlgConstants *k, V luminance, Input input)
{
    const V y = input == WITHIN ? luminance : v_max_bits(v_abs(luminance), v_set(LEAST_LUMINANCE)), m = mantissa(y);

    return v_fma(v_fma(m + k->gain_cubic[2], m, k->gain_cubic[1]), m, k->gain_cubic[0]) *
           (eight_lookup(k->low, eighth_index(v_bits(y) >> 23)) * eight_lookup(k->high, eighth_index(v_bits(y) >> 26)));
}

/* Whether all are from 0 to 2. Only the others have the sign, or the exponent's top bit. */
INLINE int are_within(const Block *block, ptrdiff_t first, ptrdiff_t end)
{
    for (ptrdiff_t i = first; i < end; i += CHUNK) {
        VI bits = v_bits(v_set(0));

        FOR_UNROLLED (ptrdiff_t j = 0; j < CHUNK; j += LANES) {
            const Pixels p = pixels_load(block, i + j);

            bits |= v_bits(p.a) | v_bits(p.b) | v_bits(p.c);
        }
        if (vi_any_bits(bits, -0x40000000))
            return 0;
    }
    return 1;
}

/* Pixels in a pass. Several short passes are quicker than one long chain of steps. */
#define PQ_HLG_PASS (4 * CHUNK)

INLINE void pq_hlg_passes(const PqHlgConstants *k, Lines *ahead, Block *block, ptrdiff_t first, ptrdiff_t count,
                          int to_pq, Input input)
{
    const ptrdiff_t step = block->prefetcher.step;
    _Alignas(64) float gains[PQ_HLG_PASS];

    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels signals = pixels_load(block, first + i), x = magnitudes(signals, k->signal_limit, input);
        const Pixels sizes = to_pq ? roots_of_hlg(k, x) : roots_of_pq(k, x), roots = with_signs(sizes, signals, input);

        prefetch_for_group(&block->prefetcher, ahead, step, i);
        pixels_store(block, first + i, roots);
        v_store(gains + i, luminance_of(k, roots, sizes));
    }
    for (ptrdiff_t i = 0; i < count; i += BATCH * LANES) {
        FOR_BATCH (j)
            v_store(gains + i + j * LANES, gain_for(k, v_load(gains + i + j * LANES), input));
    }
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const Pixels roots = pixels_scale(pixels_load(block, first + i), v_load(gains + i));

        prefetch_for_group(&block->prefetcher, ahead, step, i);
        pixels_store(block, first + i,
                     with_signs(to_pq ? pq_of_roots(k, roots, input) : hlg_of_roots(k, roots, input), roots, input));
    }
}

INLINE void pq_hlg(const PqHlgStage *stage, Block *block, int count, int to_pq)
{
    const PqHlgConstants k = pq_hlg_constants(stage, to_pq);
    Lines ahead            = block->prefetcher.current;

    for (int first = 0; first < count; first += PQ_HLG_PASS) {
        const int some = hdrtv__clamp_int(count - first, 0, PQ_HLG_PASS);

        if (!stage->always_limits && are_within(block, first, first + some))
            pq_hlg_passes(&k, &ahead, block, first, some, to_pq, WITHIN);
        else
            pq_hlg_passes(&k, &ahead, block, first, some, to_pq, SIGNED);
    }
    block->prefetcher.current = ahead;
}

KERNEL void hlg_to_pq_stage(const Stage *stage, Block *block, int count)
{
    pq_hlg(&stage->pq_hlg, block, count, 1);
}

KERNEL void pq_to_hlg_stage(const Stage *stage, Block *block, int count)
{
    pq_hlg(&stage->pq_hlg, block, count, 0);
}
