/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The syntax of an RPU. */
#include "rpu.h"

#include <libavutil/bswap.h>
#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>
#include <string.h>

/* The body is between the first byte and a checksum, which the last byte follows. */
#define FIRST_BYTE    0x19
#define LAST_BYTE     0x80
#define FRAMING_BYTES 6

#define MOST_PIECES 8
#define BORDER_BITS 13

#define CUT_SHORT  "is cut short"
#define UNKNOWN    "is of a kind that hdrtv cannot read"
#define COMPRESSED "is compressed, which hdrtv cannot read"

static const uint8_t colour_widths[RPU_COLOUR_FIELDS] = {
    16, 16, 16, 16, 16, 16, 16, 16, 16, 32, 32, 32, /* the matrix from Y'CbCr, and its offsets */
    16, 16, 16, 16, 16, 16, 16, 16, 16,             /* the matrix to LMS */
    16, 16, 16, 32,                                 /* the EOTF */
    5,  2,  2,  2,                                  /* the depth, colour space, subsampling and range */
    12, 12, 10,                                     /* the source's range, and its display's size */
};

/* What the header says of the fields that follow it. */
typedef struct Syntax {
    int is_float, fraction_bits; /* of a coefficient */
    int base_depth, enhancement_depth;
    int has_enhancement;
} Syntax;

/* CRC-32/MPEG-2. */
static uint32_t checksum(const uint8_t *data, size_t size)
{
    return av_bswap32(av_crc(av_crc_get_table(AV_CRC_32_IEEE), UINT32_MAX, data, size));
}

/* Frames do not carry the profile, but each has a header of its own kind. */
static const char *read_header(BitReader *r, Rpu *rpu, Syntax *s)
{
    const uint32_t type = bits_read(r, 6), format = bits_read(r, 11), kind = bits_read(r, 4);

    bits_skip(r, 4); /* its level */
    if (type != 2 || format & 0x700 || kind > 1 || !bits_read(r, 1))
        return UNKNOWN;
    bits_skip(r, 1); /* the filter for chroma */

    const uint32_t number_type = bits_read(r, 2), fraction_bits = number_type ? 32 : bits_read_golomb(r);
    bits_skip(r, 2); /* the normalisation */

    /* Each depth counts from 8. The second has other fields in its higher bits. */
    const uint32_t is_full_range = bits_read(r, 1), base_depth = bits_read_golomb(r);
    const uint32_t enhancement_depth = bits_read_golomb(r) & 0xff, signal_depth = bits_read_golomb(r);
    bits_skip(r, 1); /* the filter for the base layer */

    const uint32_t compression = bits_read(r, 3);
    bits_skip(r, 1); /* the filter for the enhancement layer */

    const uint32_t lacks_enhancement = bits_read(r, 1), has_colour = bits_read(r, 1), reuses_mapping = bits_read(r, 1);
    if (compression || reuses_mapping)
        return COMPRESSED;
    if (number_type > 1 || fraction_bits > 32 || base_depth > 8 || enhancement_depth > 8 || !has_colour ||
        (!kind && (!is_full_range || !lacks_enhancement)))
        return UNKNOWN;
    *s           = (Syntax){(int)number_type, (int)fraction_bits, 8 + (int)base_depth, 8 + (int)enhancement_depth,
                            !lacks_enhancement};
    rpu->profile = !kind ? 5 : lacks_enhancement ? 8 : signal_depth == 12 - 8 ? 7 : 4;
    return NULL;
}

/* Returns whether it is not zero. */
static int read_coefficient(BitReader *r, const Syntax *s)
{
    const uint32_t whole = s->is_float ? 0 : bits_read_golomb(r);

    return bits_read(r, s->fraction_bits) || whole;
}

/* A piece of a curve is a polynomial, or MMR. Returns 0 for another kind. */
static int read_piece(BitReader *r, const Syntax *s)
{
    const uint32_t kind = bits_read_golomb(r), order = 1 + (kind ? bits_read(r, 2) : bits_read_golomb(r));

    /* A straight piece has a flag for another form, of which no sample is known. */
    if (kind > 1 || order > 2 + kind || (!kind && order == 1 && bits_read(r, 1)))
        return 0;
    for (uint32_t i = 0; i <= (kind ? 7 * order : order); i++)
        read_coefficient(r, s);
    return 1;
}

static const char *read_mapping(BitReader *r, Rpu *rpu, const Syntax *s)
{
    uint32_t pieces = 0;

    for (int i = 0; i < 3; i++)
        bits_read_golomb(r); /* its number, colour space and subsampling */
    for (int c = 0; c < 3; c++) {
        const uint32_t own = bits_read_golomb(r) + 1;

        if (own > MOST_PIECES)
            return UNKNOWN;
        bits_skip(r, (size_t)(own + 1) * s->base_depth); /* the pivots */
        pieces += own;
    }
    if (s->has_enhancement && bits_read(r, 3))
        return UNKNOWN;
    bits_skip(r, s->has_enhancement ? 2 * (size_t)s->base_depth : 0);
    for (int i = 0; i < 2; i++)
        bits_read_golomb(r); /* the partitions across and down */
    for (; pieces; pieces--)
        if (!read_piece(r, s))
            return UNKNOWN;
    /* The residual has an offset, a limit, a slope and a threshold. Without the last two, it adds nothing. */
    for (int c = 0; c < 3 && s->has_enhancement; c++) {
        bits_skip(r, s->enhancement_depth);
        read_coefficient(r, s);
        rpu->has_residual |= read_coefficient(r, s);
        rpu->has_residual |= read_coefficient(r, s);
    }
    return NULL;
}

static const char *read_group(BitReader *r, RpuGroup *group)
{
    const uint32_t count = bits_read_golomb(r);

    if (count > MOST_LEVELS || bits_read(r, bits_to_next_byte(r->at)))
        return UNKNOWN;
    for (; group->count < (int)count; group->count++) {
        RpuLevel *level     = &group->level[group->count];
        const uint32_t size = bits_read_golomb(r);

        if (size > MOST_LEVEL_SIZE)
            return UNKNOWN;
        *level = (RpuLevel){(int)bits_read(r, 8), .size = (int)size};
        for (int i = 0; i < level->size; i++)
            level->data[i] = (uint8_t)bits_read(r, 8);
    }
    return NULL;
}

static int has_only_zeros(BitReader r)
{
    while (r.at < r.end)
        if (bits_read(&r, 1))
            return 0;
    return 1;
}

static const char *read_body(BitReader *r, Rpu *rpu)
{
    const char *wrong;
    Syntax syntax;

    if ((wrong = read_header(r, rpu, &syntax)) || (wrong = read_mapping(r, rpu, &syntax)))
        return wrong;
    bits_append(&rpu->mapping, r->data, r->at);
    rpu->colour_id = bits_read_golomb(r);
    if (bits_read_golomb(r) != rpu->colour_id)
        return UNKNOWN;
    rpu->starts_shot = bits_read_golomb(r);
    for (int i = 0; i < RPU_COLOUR_FIELDS; i++)
        rpu->colour[i] = bits_read(r, colour_widths[i]);
    if ((wrong = read_group(r, &rpu->groups[0])) || (!has_only_zeros(*r) && (wrong = read_group(r, &rpu->groups[1]))))
        return wrong;
    return has_only_zeros(*r) ? NULL : UNKNOWN;
}

const char *rpu_read(Rpu *rpu, const Payload *p)
{
    *rpu = (Rpu){0};
    if (p->size < FRAMING_BYTES || p->data[p->size - 1] != LAST_BYTE)
        return CUT_SHORT;
    if (p->data[0] != FIRST_BYTE || checksum(p->data + 1, p->size - FRAMING_BYTES) != AV_RB32(p->data + p->size - 5))
        return "is damaged, as its checksum shows";

    BitReader r       = bits_of(p->data + 1, p->size - FRAMING_BYTES);
    const char *wrong = read_body(&r, rpu);
    return r.has_failed ? CUT_SHORT : wrong;
}

static void write_group(BitWriter *w, const RpuGroup *group)
{
    bits_write_golomb(w, group->count);
    bits_write(w, bits_to_next_byte(w->at), 0);
    for (const RpuLevel *level = group->level; level < group->level + group->count; level++) {
        bits_write_golomb(w, level->size);
        bits_write(w, 8, level->number);
        bits_append(w, level->data, 8 * (size_t)level->size);
    }
}

int rpu_write(Payload *payload, const Rpu *rpu)
{
    BitWriter w = {0};

    bits_write(&w, 8, FIRST_BYTE);
    bits_append(&w, rpu->mapping.written.data, rpu->mapping.at);
    bits_write_golomb(&w, rpu->colour_id);
    bits_write_golomb(&w, rpu->colour_id);
    bits_write_golomb(&w, rpu->starts_shot);
    for (int i = 0; i < RPU_COLOUR_FIELDS; i++)
        bits_write(&w, colour_widths[i], rpu->colour[i]);
    write_group(&w, &rpu->groups[0]);
    if (rpu->groups[1].count)
        write_group(&w, &rpu->groups[1]);
    bits_write(&w, bits_to_next_byte(w.at), 0);
    bits_write(&w, 32, checksum(w.written.data + 1, w.written.size - 1));
    bits_write(&w, 8, LAST_BYTE);
    *payload = w.written;
    return w.has_failed ? -1 : 0;
}

const RpuLevel *rpu_level(const Rpu *rpu, int number)
{
    for (const RpuGroup *group = rpu->groups; group < rpu->groups + 2; group++)
        for (int i = 0; i < group->count; i++)
            if (group->level[i].number == number)
                return &group->level[i];
    return NULL;
}

int rpu_set_level(Rpu *rpu, int number, const BitWriter *fields)
{
    RpuGroup *group = &rpu->groups[0];
    int place       = 0;

    while (place < group->count && group->level[place].number != number)
        place++;
    if (place == group->count) {
        if (group->count == MOST_LEVELS)
            return -1;
        for (group->count++; place && group->level[place - 1].number > number; place--)
            group->level[place] = group->level[place - 1];
    }
    group->level[place] = (RpuLevel){number, .size = (int)fields->written.size};
    memcpy(group->level[place].data, fields->written.data, fields->written.size);
    return 0;
}

double rpu_peak_signal(const Rpu *rpu)
{
    const RpuLevel *level = rpu_level(rpu, 1);
    BitReader r           = bits_of(level ? level->data : NULL, level ? level->size : 0);

    bits_skip(&r, 12); /* the least light */
    return bits_read(&r, 12) / 4095.0;
}

Borders rpu_borders(const Rpu *rpu)
{
    const RpuLevel *level = rpu_level(rpu, 5);
    BitReader r           = bits_of(level ? level->data : NULL, level ? level->size : 0);
    int sides[4];

    for (int i = 0; i < 4; i++)
        sides[i] = (int)bits_read(&r, BORDER_BITS);
    return (Borders){sides[0], sides[1], sides[2], sides[3]};
}

int rpu_set_borders(Rpu *rpu, Borders borders)
{
    const int sides[4] = {borders.left, borders.right, borders.top, borders.bottom};
    BitWriter fields   = {0};

    for (int i = 0; i < 4; i++) {
        if (sides[i] < 0 || sides[i] >> BORDER_BITS)
            return -1;
        bits_write(&fields, BORDER_BITS, sides[i]);
    }
    return rpu_set_level(rpu, 5, &fields);
}
