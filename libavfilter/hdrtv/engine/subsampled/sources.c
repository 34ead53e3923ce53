/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/subsampled/sources.h"

/* Linear interpolation between the two rows of chroma around this height. */
static Taps between_rows(const HdrtvFormat *format, double y)
{
    const double top   = hdrtv__height_of_chroma(format, 0),
                 place = (y - top) / (hdrtv__height_of_chroma(format, 1) - top);
    const int above    = (int)floor(place);

    return (Taps){place == above ? 1 : 2, {above, above + 1}, {(float)(above + 1 - place), (float)(place - above)}};
}

Sources hdrtv__sources_of_row(const Conversion *c, const HdrtvImage *image, int row)
{
    const HdrtvFormat *from = &c->source.format, *to = &c->target.format;
    const double y     = hdrtv__height_of_chroma(to, row);
    const int last_row = from->subsampling == HDRTV_420 ? (image->height - 1) / 2 : image->height - 1;
    Sources s          = {&c->source,
                          image,
                          y,
                          {(int)floor(y), (int)ceil(y)},
                          between_rows(from, y),
                          (int)(2 * (hdrtv__chroma_column(to) - hdrtv__chroma_column(from)))};

    /* Halving the rows needs the fast engine's filter, or fine colour would alias. */
    if (from->subsampling == HDRTV_422 && to->subsampling == HDRTV_420) {
        s.chroma = c->resampling.down[PROGRESSIVE].down;
        for (int i = 0; i < s.chroma.count; i++)
            s.chroma.offset[i] += 2 * row;
    }
    for (int i = 0; i < s.chroma.count; i++)
        s.chroma.offset[i] = hdrtv__clamp_int(s.chroma.offset[i], 0, last_row);
    for (int i = 0; i < 2; i++)
        s.luma[i] = hdrtv__clamp_int(s.luma[i], 0, image->height - 1);
    return s;
}

/* Beyond its ends, a row repeats its last sample. */
static int code_at(const Sources *s, int component, const uint8_t *row, int x)
{
    const Component *c = &s->planes->component[component];
    const int bytes    = s->planes->format.depth > 8 ? 2 : 1,
              last     = component ? (s->image->width - 1) / 2 : s->image->width - 1;
    const uint8_t *at =
        row + (ptrdiff_t)hdrtv__clamp_int(x, 0, last) * c->step + (c->step > bytes ? (component - 1) * bytes : 0);

    return bytes == 2 ? *(const uint16_t *)at >> c->codes.shift : *at;
}

/* Copies codes, and interpolates each a quarter of the way to the sample that is across from it. */
static uint16_t *stage(const Sources *s, int component, const uint8_t *row, int first, int count, int across,
                       uint16_t *out)
{
    for (int i = 0; i < count; i++) {
        const int own = code_at(s, component, row, first + i);

        out[i] = (uint16_t)(across ? (3 * own + code_at(s, component, row, first + i + across) + 2) >> 2 : own);
    }
    return out;
}

Storage hdrtv__find_samples(const Sources *s, int first, int end, Samples *samples, StagedSamples *staging)
{
    const Component *luma = &s->planes->component[0], *chroma = &s->planes->component[1];
    const int in_row    = hdrtv__clamp_int(s->image->width / 2, first, end) - first;
    const int is_staged = in_row < CHUNK || s->across;
    const int count     = is_staged ? hdrtv__clamp_int((end - first + CHUNK - 1) & -CHUNK, 0, STAGED) : in_row & -CHUNK;

    *samples = (Samples){.count = count, .codes = chroma->codes};
    for (int i = 0; i < 2; i++) {
        uint8_t *row = hdrtv__image_row(s->image, 0, s->luma[i]);

        samples->luma[i] = is_staged ? (void *)stage(s, 0, row, 2 * first, 2 * count, 0, staging->luma[i])
                                     : row + (ptrdiff_t)2 * first * luma->step;
    }
    for (int i = 0; i < 2 * s->chroma.count; i++) {
        const int tap = i / 2, c = i % 2;
        uint8_t *row = hdrtv__image_row(s->image, chroma[c].plane, s->chroma.offset[tap]);

        samples->row[tap][c] = is_staged
                                   ? (void *)stage(s, 1 + c, row, first, count, s->across, staging->chroma[tap][c])
                                   : row + (ptrdiff_t)first * chroma->step;
    }
    if (!is_staged)
        return chroma->storage;
    samples->codes.shift = 0;
    return U16;
}
