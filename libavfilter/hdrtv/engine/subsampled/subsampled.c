/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/subsampled/subsampled.h"

#include "colour/error.h"
#include "colour/format.h"
#include "engine/strips/strip.h"

/* What the engine needs and the conversion lacks; or NULL. */
static const char *unmet_need(const Conversion *c)
{
    const HdrtvFormat *source = &c->source.format, *target = &c->target.format;
    const int is_8_bit_sdr = hdrtv__is_sdr(target->transfer) && target->subsampling == HDRTV_420 && target->depth == 8;
    const int is_10_bit    = target->subsampling != HDRTV_444 && target->depth == 10;

    if (source->subsampling == HDRTV_444 || source->has_alpha)
        return "4:2:0 or 4:2:2 input without alpha";
    if (!(is_8_bit_sdr || is_10_bit) || target->has_alpha)
        return "output in 10-bit 4:2:0 or 4:2:2, such as format=yuv422p10; or SDR in 8-bit 4:2:0, such as "
               "format=yuv420p";
    if (is_10_bit && hdrtv__adapting_op(&c->recipe))
        return "8-bit 4:2:0 SDR output for web and tonemap=adaptive, such as format=yuv420p";
    if (is_10_bit && source->depth > DEEPEST_TABLE)
        return "input of at most 12 bits for 10-bit output";
    return c->is_legalised ? "limit=none, as it does not see each pixel's R'G'B'" : NULL;
}

static int check(const Conversion *c, const HdrtvImage *picture, HdrtvError *error)
{
    const char *need = unmet_need(c);

    if (!c->decoding.count)
        return HT_INVALID(error, "engine=subsampled is for conversions of Y'CbCr, not for RGB or for single functions: "
                                 "use engine=fast");
    if (need)
        return HT_INVALID(error, "engine=subsampled needs %s: change that, or use engine=fast", need);
    if (picture && hdrtv__has_fields(picture) &&
        (c->source.format.subsampling == HDRTV_420 || c->target.format.subsampling == HDRTV_420))
        return HT_INVALID(error, "engine=subsampled needs progressive pictures for 4:2:0, and this one is interlaced: "
                                 "deinterlace it first, keep it in 10-bit 4:2:2, or use engine=fast");
    return HDRTV_OK;
}

/* How R'G'B' moves with Cb and Cr near a middling grey, in steps of luma. Also moves the neutral nearer to grey. */
static void find_chroma_slopes(const Recipe *decoding, double luma, Subsampled *s)
{
    const double step = luma / 64;
    Matrix slopes     = {0};
    double moved[4][3];

    for (int i = 0; i < 4; i++) {
        for (int c = 0; c < 3; c++)
            moved[i][c] = (c ? s->neutral[c - 1] : luma) + (i == c ? step : 0);
        hdrtv__recipe_apply(decoding, moved[i]);
    }
    for (int i = 0; i < 9; i++)
        slopes.m[i / 3][i % 3] = (moved[i % 3][i / 3] - moved[3][i / 3]) / step;
    for (int i = 0; i < 6; i++)
        s->chroma_slopes[i / 2][i % 2] =
            (float)hdrtv__clamp(slopes.m[i / 2][1 + i % 2] / hdrtv__max(slopes.m[1][0], 1e-9), -8, 8);

    double tint[3]       = {moved[3][0] - moved[3][1], 0, moved[3][2] - moved[3][1]};
    const Matrix inverse = hdrtv__matrix_invert(slopes);
    hdrtv__matrix_apply(&inverse, tint);
    for (int c = 0; c < 2; c++)
        s->neutral[c] = (float)hdrtv__clamp(floor(s->neutral[c] - tint[1 + c] + 0.5), -luma, luma);
}

/* A ratio leaves black to be added with the dither. */
static void init_dither(Subsampled *s, const Conversion *c)
{
    const double black = s->form == LUMA_RATIO ? c->target.component[0].codes.zero : 0;

    for (int y = 0; y < DITHER_SIZE; y++) {
        const Rounding *row = &c->dither.pixels[y];

        for (int x = 0; x < 2 * GROUP; x++)
            s->dither[y][x] = (uint16_t)floor(ldexp(black + (x % 2 ? row->second : row->first)[x / 2],
                                                    s->form == LUMA_RATIO ? OUTPUT_BITS : SUM_BITS));
    }
}

static int init(void *state, const Conversion *c)
{
    Subsampled *s = state;

    if (hdrtv__fast_engine.init(&s->fast, c) < 0)
        return HDRTV_NO_MEMORY;
    s->form = c->target.format.depth == 8 ? LUMA_RATIO : LUMA_SUM;
    /* Dolby Vision's curves move grey off zero, and it takes a few steps to find. */
    for (int i = 0; i < 4; i++)
        find_chroma_slopes(&c->decoding, c->source.component[0].scale / 2, s);
    init_dither(s, c);
    (s->form == LUMA_RATIO ? hdrtv__fit_grey_curve : hdrtv__fill_grey_table)(s, c);
    return HDRTV_OK;
}

/* Only a ratio serves a recipe that adapts. */
static void update(void *state, const Conversion *c, const HdrtvImage *picture)
{
    Subsampled *s = state;

    hdrtv__fast_engine.update(&s->fast, c, picture);
    hdrtv__fit_grey_curve(s, c);
}

static void run(const void *state, const Conversion *c, const Slice *slice)
{
    hdrtv__run_tiles(state, c, slice);
}

static void free_state(void *state)
{
    Subsampled *s = state;

    hdrtv__fast_engine.free(&s->fast);
}

const Engine hdrtv__subsampled_engine = {sizeof(Subsampled), check, init, update, run, free_state};
