/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bits.h"

BitReader bits_of(const uint8_t *data, size_t size)
{
    return (BitReader){data, .end = 8 * size};
}

void bits_skip(BitReader *r, size_t count)
{
    r->has_failed |= count > r->end - r->at;
    r->at = r->has_failed ? r->end : r->at + count;
}

uint32_t bits_read(BitReader *r, int count)
{
    const size_t start = r->at;
    uint64_t bytes     = 0;

    bits_skip(r, count);
    if (r->has_failed)
        return 0;
    for (size_t i = start / 8; i < (r->at + 7) / 8; i++)
        bytes = bytes << 8 | r->data[i];
    return (uint32_t)(bytes >> bits_to_next_byte(r->at) & ((UINT64_C(1) << count) - 1));
}

uint32_t bits_read_golomb(BitReader *r)
{
    int zeros = 0;

    while (!bits_read(r, 1) && !r->has_failed)
        r->has_failed = ++zeros > 31;
    return r->has_failed ? 0 : (UINT32_C(1) << zeros) - 1 + bits_read(r, zeros);
}

void bits_write(BitWriter *w, int count, uint32_t value)
{
    w->has_failed |= w->at + count > 8 * sizeof(w->written.data);
    while (count && !w->has_failed) {
        const int room = 8 - (int)(w->at % 8), taken = count < room ? count : room;

        count -= taken;
        w->written.data[w->at / 8] |= (value >> count & ((1U << taken) - 1)) << (room - taken);
        w->at += taken;
    }
    w->written.size = (w->at + 7) / 8;
}

void bits_write_golomb(BitWriter *w, uint32_t value)
{
    int zeros = 0;

    while ((value + UINT64_C(1)) >> (zeros + 1))
        zeros++;
    bits_write(w, zeros, 0);
    bits_write(w, 1, 1);
    bits_write(w, zeros, value + 1);
}

void bits_write_signed_golomb(BitWriter *w, int32_t value)
{
    bits_write_golomb(w, value > 0 ? 2 * (uint32_t)value - 1 : 2 * -(uint32_t)value);
}

void bits_append(BitWriter *w, const uint8_t *data, size_t count)
{
    for (; count >= 8; count -= 8)
        bits_write(w, 8, *data++);
    if (count)
        bits_write(w, (int)count, *data >> (8 - count));
}
