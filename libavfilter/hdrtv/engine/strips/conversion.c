/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/strips/conversion.h"

#include "colour/format.h"

/* The Bayer matrix: the coordinates' bits, interleaved and reversed. */
static float threshold(int x, int y)
{
    int rank = 0;

    for (int bit = 1; bit < DITHER_SIZE; bit <<= 1)
        rank = rank << 2 | !!((x ^ y) & bit) << 1 | !!(y & bit);
    return ((float)rank + 0.5f) / (DITHER_SIZE * DITHER_SIZE);
}

static void dither_init(Dither *dither, int ordered)
{
    for (int y = 0; y < DITHER_SIZE; y++) {
        for (int i = 0; i < GROUP; i++) {
            dither->pixels[y].first[i]  = ordered ? threshold(2 * i, y) : 0.5f;
            dither->pixels[y].second[i] = ordered ? threshold(2 * i + 1, y) : 0.5f;
            dither->chroma[y].first[i] = dither->chroma[y].second[i] = ordered ? threshold(i, y) : 0.5f;
        }
    }
}

void hdrtv__conversion_bind(Conversion *c, const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvOptions *o)
{
    const Kernels *kernels = hdrtv__kernels(o);
    const double opaque    = hdrtv__quantiser(target, 3, o->edition).scale;

    hdrtv__planes_init(&c->source, source, o->edition, 0, kernels);
    hdrtv__planes_init(&c->target, target, o->edition, 1, kernels);
    hdrtv__resampling_init(&c->resampling, source, target);
    dither_init(&c->dither, 0);
    c->nearest = c->dither.pixels[0];
    if (o->dither == HDRTV_DITHER_ORDERED || (o->dither == HDRTV_DITHER_AUTO && target->depth == 8))
        dither_init(&c->dither, 1);
    if (source->has_alpha && target->has_alpha)
        c->alpha_weights[0] = (float)(opaque / hdrtv__quantiser(source, 3, o->edition).scale);
    else
        c->alpha_weights[3] = (float)opaque;
    c->is_legalised = o->limit != HDRTV_LIMIT_NONE;
}

int hdrtv__is_identity(const Conversion *c)
{
    const HdrtvFormat *a = &c->source.format, *b = &c->target.format;

    return c->recipe.count == 0 && hdrtv__same_chroma_grid(a, b) && (a->is_float || a->range == b->range) &&
           (a->matrix == HDRTV_MATRIX_RGB) == (b->matrix == HDRTV_MATRIX_RGB) && a->layout == b->layout &&
           a->depth == b->depth && a->shift == b->shift && a->is_float == b->is_float && a->has_alpha == b->has_alpha &&
           a->premultiplied == b->premultiplied && a->order == b->order && a->byte_swapped == b->byte_swapped;
}
