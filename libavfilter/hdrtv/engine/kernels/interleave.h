/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: packed pixels, and bytes in the other order. */

INLINE Bytes bytes_load(const uint8_t *p)
{
    Bytes bytes;

    __builtin_memcpy(&bytes, p, sizeof(bytes));
    return bytes;
}

INLINE void bytes_store(uint8_t *p, Bytes bytes)
{
    __builtin_memcpy(p, &bytes, sizeof(bytes));
}

INLINE void deinterleave_as(uint8_t *own, const uint8_t *packed, Interleaving w, int bytes, ptrdiff_t samples)
{
    for (ptrdiff_t i = 0; i < bytes; i += 16) {
        Bytes sum = {0};

        FOR_UNROLLED (ptrdiff_t k = 0; k < samples; k++)
            sum |= bytes_pick(bytes_load(packed + i * samples + 16 * k), bytes_load(w.index[k]));
        bytes_store(own + i, sum);
    }
}

INLINE void interleave_as(uint8_t *packed, const uint8_t *own, Interleaving w, int bytes, ptrdiff_t samples)
{
    for (ptrdiff_t i = 0; i < bytes; i += 16) {
        FOR_UNROLLED (ptrdiff_t k = 0; k < samples; k++) {
            const Bytes index = bytes_load(w.index[k]);
            uint8_t *at       = packed + i * samples + 16 * k;

            bytes_store(at, (bytes_load(at) & (Bytes)(index == NO_BYTE)) | bytes_pick(bytes_load(own + i), index));
        }
    }
}

#define INTERLEAVE_KERNEL(name)                                                          \
    KERNEL void name(uint8_t *to, const uint8_t *from, const Interleaving *w, int bytes) \
    {                                                                                    \
        FOR_UNROLLED (int samples = 1; samples <= 4; samples++)                          \
            if (w->samples == samples)                                                   \
                name##_as(to, from, *w, bytes, samples);                                 \
    }

INTERLEAVE_KERNEL(deinterleave)
INTERLEAVE_KERNEL(interleave)
