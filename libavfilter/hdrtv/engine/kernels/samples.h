/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: how samples are stored. */

#define HALF_MAX          65504.0f
#define HALF_SMALLEST     0x1p-14f     /* of the normal numbers */
#define HALF_EXPONENT_GAP (112U << 23) /* between the two formats' biases */

INLINE V from_float(V x)
{
    /* The comparison is false for NaN alone. */
    return v_select_less(v_set(-1), v_abs(x), v_clamp(x, v_set(-LARGEST_FLOAT), v_set(LARGEST_FLOAT)), v_set(0));
}

INLINE V from_half(VI half)
{
    const V normal    = v_from_bits(((half & 0x7fffU) << 13) + HALF_EXPONENT_GAP);
    const V magnitude = v_select_less(normal, v_set(HALF_SMALLEST), normal + normal - v_set(HALF_SMALLEST), normal);

    /* Infinity has come to 65536, and NaN to more. */
    return v_mirror(v_select_less(v_set(65536), magnitude, v_set(0), magnitude), v_from_bits(half << 16));
}

/* Rounds to nearest, ties to even. */
INLINE VI to_half(V x)
{
    const V magnitude  = v_min(v_abs(x), v_set(HALF_MAX));
    const VI bits      = v_bits(magnitude);
    const VI normal    = (bits - HALF_EXPONENT_GAP + 0xfffU + ((bits >> 13) & 1U)) >> 13;
    const VI subnormal = v_bits(magnitude + v_set(0.5f)) - v_bits(v_set(0.5f));
    const V either     = v_select_less(magnitude, v_set(HALF_SMALLEST), v_from_bits(subnormal), v_from_bits(normal));

    return v_bits(either) | ((v_bits(x) >> 16) & 0x8000U);
}

INLINE ptrdiff_t lane_bytes(Storage storage)
{
    return storage == U8 ? 1 : storage <= U8_PAIRS ? 2 : storage <= F16_PAIRS ? 4 : 8;
}

INLINE void *lane_at(void *row, ptrdiff_t i, Storage storage)
{
    return (uint8_t *)row + i * lane_bytes(storage);
}

/* Only P010 and its kin have a shift. The others get loops of their own, in which it is a constant 0. */
#define WITH_SHIFT(samples, storage, call)                                       \
    if (((storage) == U16 || (storage) == U16_PAIRS) && (samples).codes.shift) { \
        call;                                                                    \
    } else {                                                                     \
        (samples).codes.shift = 0;                                               \
        call;                                                                    \
    }

INLINE int is_unshifted(uint32_t shift)
{
    return __builtin_constant_p(shift) && !shift;
}

INLINE VI raised(VI words, const Codes *codes)
{
    return is_unshifted(codes->shift) ? words : vi_shift_left(words, codes->shift);
}
