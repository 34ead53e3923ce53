/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading and writing fields of bits, the most significant first. Neither passes the end of its buffer. */
#ifndef COMMANDS_BITS_H
#define COMMANDS_BITS_H

#include <stddef.h>
#include <stdint.h>

/* In bytes. The largest RPU that the syntax allows, with the levels that are in use, has about 1500. */
#define MOST_PAYLOAD 2048

/* One frame's metadata of one kind, without the bytes that HEVC adds to escape it. */
typedef struct Payload {
    size_t size;
    uint8_t data[MOST_PAYLOAD];
} Payload;

typedef struct BitReader {
    const uint8_t *data;
    size_t end, at; /* in bits */
    int has_failed; /* it was asked for more than there is, and gave zeros */
} BitReader;

BitReader bits_of(const uint8_t *data, size_t size);

/* count is at most 32. */
uint32_t bits_read(BitReader *reader, int count);
void bits_skip(BitReader *reader, size_t count);

/* The Exp-Golomb code of H.265 9.2. */
uint32_t bits_read_golomb(BitReader *reader);

/* Start it with zeros. */
typedef struct BitWriter {
    Payload written; /* its last byte is filled up with zeros */
    size_t at;
    int has_failed; /* there was no room for something */
} BitWriter;

void bits_write(BitWriter *writer, int count, uint32_t value);
void bits_write_golomb(BitWriter *writer, uint32_t value);
void bits_write_signed_golomb(BitWriter *writer, int32_t value);

/* Copies the first bits of the data. */
void bits_append(BitWriter *writer, const uint8_t *data, size_t count);

/* The bits that are left of the byte which has this position. */
static inline int bits_to_next_byte(size_t at)
{
    return (int)(-at % 8);
}

#endif
