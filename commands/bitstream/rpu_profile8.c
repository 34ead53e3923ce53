/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The RPUs of profile 8, whose picture is plain HDR10 or HLG. */
#include <libavutil/common.h>
#include <math.h>

#include "rpu.h"

#define FRACTION_BITS 23
#define ONE           (1 << FRACTION_BITS)
#define DEPTH         10

/* The pieces of a component's curve are all polynomials of one order, or are all MMR. */
typedef struct MappingCurve {
    int pieces, pivots[9];
    int is_mmr, order;
    int32_t coefficients[24]; /* of each piece in turn, over 2^FRACTION_BITS */
} MappingCurve;

/* clang-format off */
#define IDENTITY {1, {0, 1023}, 0, 1, {0, ONE}}
static const MappingCurve hdr10_mapping[3] = {IDENTITY, IDENTITY, IDENTITY};

/* From HLG to PQ, as an iPhone's recordings have it. */
static const MappingCurve hlg_mapping[3] = {
    {8, {63, 132, 362, 618, 874, 911, 927, 935, 942}, 0, 2,
     {-409680, 16721463, -20276640,      -119056, 13575212, -12867889,
      1317527, 5338528, -948122,         2119979, 2065496, 2288524,
      7982780, -11367226, 9973944,       53792084, -114243184, 67724328,
      112973872, -244837568, 139764480,  236828416, -518849056, 291306944}},
    {1, {0, 1023}, 1, 3,
     {9538791,
      -8301253, -10548230, -41300540, 17800512, 48512552, 80625688, -96346000,
      -88703, -2568677, 27489948, -1115062, -40380556, -96983816, 157352304,
      -215627, 3261951, -10807161, 927142, 20303056, 63830604, -153146704}},
    {1, {0, 1023}, 1, 3,
     {-10511104,
      33747536, 5369128, 44496156, -8767568, -64336844, -5266155, 11350189,
      -26784644, -5823003, -42467152, 13165896, 101312912, 7036536, -31888026,
      8794873, 2901521, 19457440, -8242268, -66100812, -4021798, 38635284}},
};

static const int32_t colour[RPU_SOURCE_MIN] = {
    9574, 0, 13802, 9574, -1540, -5348, 9574, 17610, 0, /* from narrow-range BT.2020 Y'CbCr, over 2^13 */
    1 << 24, 1 << 27, 1 << 27,                          /* its offsets, over 2^28 */
    7222, 8771, 390, 2654, 12430, 1300, 0, 422, 15962,  /* to LMS, over 2^14 */
    65535, 0, 0, 0,                                     /* PQ */
    12, 0, 0, 1,                                        /* 12-bit Y'CbCr 4:2:0, at full range */
};
/* clang-format on */

/* The limits that other generators keep level 1 to: a peak of at least 100 cd/m², and an average of at least 10. */
#define HIGHEST_MIN    12
#define LOWEST_MAX     2081
#define LOWEST_AVERAGE 1229
#define HIGHEST_CODE   4095

/* In cd/m², and in inches. Level 6 counts black in steps of the first. */
#define USUAL_BLACK    0.0001
#define HLG_BLACK      0.005
#define USUAL_PEAK     1000
#define USUAL_DIAGONAL 42

static void write_header(BitWriter *w)
{
    bits_write(w, 6, 2);   /* the type */
    bits_write(w, 11, 18); /* the format */
    bits_write(w, 4, 1);   /* the picture is usable without the mapping */
    bits_write(w, 4, 0);   /* the level */
    bits_write(w, 1, 1);   /* the rest of the header is there */
    bits_write(w, 3, 0);   /* no filter for chroma, and coefficients in fixed point */
    bits_write_golomb(w, FRACTION_BITS);
    bits_write(w, 2, 1);             /* the normalisation */
    bits_write(w, 1, 0);             /* narrow range */
    bits_write_golomb(w, DEPTH - 8); /* of the base layer */
    bits_write_golomb(w, DEPTH - 8); /* of an enhancement layer */
    bits_write_golomb(w, 12 - 8);    /* of the mapped signal */
    bits_write(w, 5, 0);             /* no resampling, and no compression */
    bits_write(w, 1, 1);             /* no enhancement layer */
    bits_write(w, 1, 1);             /* it has a colour section */
    bits_write(w, 1, 0);             /* and a mapping of its own */
}

static void write_pieces(BitWriter *w, const MappingCurve *curve)
{
    const int32_t *next = curve->coefficients;

    for (int piece = 0; piece < curve->pieces; piece++) {
        bits_write_golomb(w, curve->is_mmr);
        if (curve->is_mmr)
            bits_write(w, 2, curve->order - 1);
        else
            bits_write_golomb(w, curve->order - 1);
        if (!curve->is_mmr && curve->order == 1)
            bits_write(w, 1, 0); /* it has coefficients, as other orders do */
        for (int i = 0; i <= (curve->is_mmr ? 7 : 1) * curve->order; i++, next++) {
            bits_write_signed_golomb(w, (int32_t)floor((double)*next / ONE));
            bits_write(w, FRACTION_BITS, (uint32_t)*next);
        }
    }
}

static void set_mapping(Rpu *rpu, const MappingCurve curves[3])
{
    BitWriter *w = &rpu->mapping;

    *w = (BitWriter){0};
    write_header(w);
    for (int i = 0; i < 3; i++)
        bits_write_golomb(w, 0); /* its number, colour space and subsampling */
    for (const MappingCurve *curve = curves; curve < curves + 3; curve++) {
        bits_write_golomb(w, curve->pieces - 1);
        for (int i = 0; i <= curve->pieces; i++)
            bits_write(w, DEPTH, curve->pivots[i] - (i ? curve->pivots[i - 1] : 0));
    }
    for (int i = 0; i < 2; i++)
        bits_write_golomb(w, 0); /* one partition across, and one down */
    for (int c = 0; c < 3; c++)
        write_pieces(w, &curves[c]);
    for (int i = 0; i < RPU_SOURCE_MIN; i++)
        rpu->colour[i] = (uint32_t)colour[i];
    rpu->profile      = 8;
    rpu->has_residual = 0;
}

void rpu_make_profile_8_1(Rpu *rpu)
{
    set_mapping(rpu, hdr10_mapping);
}

/* BT.2100 Table 4. The core has this function too, but does not export it. */
static uint32_t pq_code(double light)
{
    const double power = pow(av_clipd(light / 10000, 0, 1), 2610.0 / 16384);

    return (uint32_t)lrint(HIGHEST_CODE * pow((3424 + 32 * 2413 * power) / (4096 + 32 * 2392 * power), 2523.0 / 32));
}

static void set_fields(Rpu *rpu, int level, int bits, const int *values, int count)
{
    BitWriter fields = {0};

    for (int i = 0; i < count; i++)
        bits_write(&fields, bits, av_clip(values[i], 0, (1 << bits) - 1));
    rpu_set_level(rpu, level, &fields);
}

void rpu_make_measured(Rpu *rpu, int is_hlg, ShotLevels shot, const Mastering *m)
{
    const double peak = m->peak > 0 ? m->peak : USUAL_PEAK, black = FFMAX(m->black, USUAL_BLACK);
    const int max       = av_clip(shot.max, LOWEST_MAX, HIGHEST_CODE);
    const int level_1[] = {FFMIN(shot.min, HIGHEST_MIN), max, av_clip(shot.average, LOWEST_AVERAGE, max - 1)};
    const int level_6[] = {(int)lrint(peak), (int)lrint(black / USUAL_BLACK), m->max_cll, m->max_fall};

    /* Level 11 says "cinema, as it was mastered", and level 254 says that this is content mapping 4.0. */
    *rpu = (Rpu){.groups[1] = {{{9, 1, {m->primaries}}, {11, 4, {1, 0x10, 0, 0}}, {254, 2, {0, 2}}}, 3}};
    set_mapping(rpu, is_hlg ? hlg_mapping : hdr10_mapping);
    rpu->colour[RPU_SOURCE_MIN]      = pq_code(is_hlg ? HLG_BLACK : black);
    rpu->colour[RPU_SOURCE_MAX]      = pq_code(peak);
    rpu->colour[RPU_SOURCE_DIAGONAL] = USUAL_DIAGONAL;
    set_fields(rpu, 1, 12, level_1, 3);
    rpu_set_borders(rpu, (Borders){0});
    set_fields(rpu, 6, 16, level_6, 4);
}
