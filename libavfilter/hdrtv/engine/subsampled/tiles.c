/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Walks over a slice, a row of chroma at a time. */
#include <string.h>

#include "engine/strips/strip.h"
#include "engine/subsampled/state.h"

/* In chroma samples. Rows are walked down a tile at a time, with a chunk more to each side. */
enum { STAGED = 4 * CHUNK, TILE = 32 * CHUNK };
_Static_assert(STAGED + TILE + 2 * CHUNK + GROUP <= CHANNEL_SIZE, "A piece and a row of shares must fit");

typedef struct Tile {
    const Subsampled *state;
    const Conversion *conversion;
    const HdrtvImage *source, *target;
    int first, end; /* the samples whose pixels it writes */
    int from, to;   /* and those that it works out */
    /* The program runs on a piece of a row at a time. Beyond that, the first two channels each hold a row of shares. */
    int piece;
    Block *block;
    double chroma_row; /* the target's siting, down */
    int centred;       /* and across */
    int is_resited;    /* from the source's */
} Tile;

/* Samples that a kernel cannot take from the picture: at the end of a row, or from another siting. */
typedef struct Staging {
    uint16_t luma[2][2 * STAGED], chroma[2][STAGED];
} Staging;

static uint8_t *row_of(const HdrtvImage *image, int plane, int row)
{
    return (uint8_t *)image->data[plane] + row * image->stride[plane];
}

static uint16_t *shares_of(const Tile *t, int row, int sample)
{
    return (uint16_t *)(t->block->channel[row & 1] + t->piece + (sample - t->from));
}

/* Beyond its ends, a row repeats its last sample. */
static int code_at(const Tile *t, int component, const uint8_t *row, int x)
{
    const Component *c = &t->conversion->source.component[component];
    const int bytes    = t->conversion->source.format.depth > 8 ? 2 : 1,
              last     = component ? (t->source->width - 1) / 2 : t->source->width - 1;
    const uint8_t *at =
        row + (ptrdiff_t)hdrtv__clamp_int(x, 0, last) * c->step + (c->step > bytes ? (component - 1) * bytes : 0);

    return bytes == 2 ? *(const uint16_t *)at >> c->codes.shift : *at;
}

/* Chroma is brought to the target's siting, bilinearly, in quarters of a sample. */
static void stage_chroma(const Tile *t, int component, int row, int first, int count, uint16_t *out)
{
    const HdrtvFormat *from = &t->conversion->source.format, *to = &t->conversion->target.format;
    const int across = (int)(2 * (hdrtv__chroma_column(to) - hdrtv__chroma_column(from))), side = across < 0 ? -1 : 1,
              a        = across * side;
    const int down     = (int)(2 * (hdrtv__chroma_row(to, PROGRESSIVE) - hdrtv__chroma_row(from, PROGRESSIVE))),
              d        = down < 0 ? -down : down;
    const int plane    = t->conversion->source.component[component].plane;
    const uint8_t *own = row_of(t->source, plane, row);
    const uint8_t *other =
        row_of(t->source, plane, hdrtv__clamp_int(row + (down < 0 ? -1 : 1), 0, (t->source->height - 1) / 2));

    for (int x = first; x < first + count; x++) {
        const int here = (4 - d) * code_at(t, component, own, x) + (d ? d * code_at(t, component, other, x) : 0);
        const int beside =
            a ? (4 - d) * code_at(t, component, own, x + side) + d * code_at(t, component, other, x + side) : 0;

        *out++ = (uint16_t)(((4 - a) * here + a * beside + 8) >> 4);
    }
}

/* Points the samples to a piece of a row, and returns their storage. Sets its count, from first on. */
static Storage find_samples(const Tile *t, int row, int first, Samples *s, Staging *staging)
{
    const Planes *planes  = &t->conversion->source;
    const Component *luma = &planes->component[0], *chroma = &planes->component[1];
    const int in_row    = hdrtv__clamp_int(t->source->width / 2, first, t->to) - first;
    const int is_staged = in_row < CHUNK || t->is_resited;

    s->codes = chroma->codes;
    s->count = is_staged ? hdrtv__clamp_int((t->to - first + CHUNK - 1) & -CHUNK, 0, STAGED)
                         : hdrtv__clamp_int(in_row & -CHUNK, 0, t->piece);
    for (int i = 0; i < 2; i++) {
        uint8_t *pixels =
            row_of(t->source, 0,
                   hdrtv__clamp_int(2 * row + (i ? t->chroma_row > 0 : t->chroma_row == 1), 0, t->source->height - 1));

        s->luma[i]   = pixels + (ptrdiff_t)2 * first * luma->step;
        s->row[0][i] = row_of(t->source, chroma[i].plane, row) + (ptrdiff_t)first * chroma->step;
        if (!is_staged)
            continue;
        for (int x = 0; x < 2 * s->count; x++)
            staging->luma[i][x] = (uint16_t)code_at(t, 0, pixels, 2 * first + x);
        stage_chroma(t, 1 + i, row, first, s->count, staging->chroma[i]);
        s->luma[i]     = staging->luma[i];
        s->row[0][i]   = staging->chroma[i];
        s->codes.shift = 0;
    }
    return is_staged ? U16 : chroma->storage;
}

/* Works out a row of chroma and its shares. A slice needs those of the row above its first too, but not its chroma. */
static void convert_chroma_row(const Tile *t, int row, int is_own)
{
    const Conversion *conversion = t->conversion;
    const Kernels *kernels       = conversion->source.kernels;
    float *results               = t->block->channel[0];
    Reduction reduction          = {
                 .centred       = t->centred,
                 .luma_zero     = conversion->source.component[0].codes.zero,
                 .to_words      = ldexpf(1, LUMA_BITS - conversion->source.format.depth),
                 .matrix        = t->state->fast.program.first_matrix,
                 .neutral       = t->state->neutral,
                 .chroma_slopes = t->state->chroma_slopes,
    };
    Samples samples;
    Staging staging;
    LocalRow local;

    hdrtv__places_start(&t->block->places, &local, conversion->local, 2 * row + t->chroma_row, kernels);
    for (int first = t->from; first < t->to; first += samples.count) {
        const Storage storage = find_samples(t, row, first, &samples, &staging);

        reduction.shares = shares_of(t, row, first);
        kernels->luma->reduce[storage](&samples, &reduction, t->block);
        t->block->places.first = (first - t->from) / GROUP;
        hdrtv__program_run(&t->state->fast.program, t->block, samples.count);
        kernels->luma->find_ratios(reduction.shares, t->block, t->state->fast.program.last_matrix[0], &t->state->grey,
                                   samples.count);
        if (is_own)
            hdrtv__planes_store(&conversion->target, t->target, &(Run){1, row, first, samples.count},
                                &(Packing){results, results, t->state->fast.program.last_matrix[1],
                                           t->state->fast.program.last_matrix[2],
                                           &conversion->dither.chroma[row % DITHER_SIZE], 0,
                                           t->state->fast.stays_inside});
    }
}

/* With one more beyond each end. The first of those lies in the piece, so it lasts only until the program runs. */
static const uint16_t *padded_shares(const Tile *t, int row)
{
    memcpy(shares_of(t, row, t->from - 1), shares_of(t, row, t->from), 2 * sizeof(uint16_t));
    memcpy(shares_of(t, row, t->to), shares_of(t, row, t->to - 1), 2 * sizeof(uint16_t));
    return shares_of(t, row, t->first);
}

/* Not above white, where the program keeps to that. */
static int highest_luma(const Tile *t)
{
    const Codes *codes = &t->conversion->target.component[0].codes;

    return (int)(hdrtv__min(
        hdrtv__bounds_of_sum(t->state->fast.program.result, t->state->fast.program.last_matrix[0]).high + 0.01,
        codes->max - codes->zero));
}

/* Rows 2 * row - 1 and 2 * row, which lie between the row of chroma and the one above. */
static void convert_luma_rows(const Tile *t, int row)
{
    const Conversion *conversion = t->conversion;
    const Component *luma        = &conversion->source.component[0];
    const int width = t->source->width, height = t->source->height, last_row = (height - 1) / 2;
    const int whole = (hdrtv__clamp_int(width / 2, t->first, t->end) - t->first) & -GROUP, rest = t->first + whole;
    const size_t left         = (size_t)hdrtv__clamp_int(width - 2 * rest, 0, 2 * (t->end - rest));
    uint16_t in[2][2 * GROUP] = {0};
    uint8_t out[2][2 * GROUP], *ends[2];
    Expansion e = {
        .centred = t->centred,
        .codes   = luma->codes,
        .depth   = conversion->source.format.depth,
        .highest = highest_luma(t),
        .grey    = &t->state->grey,
    };

    for (int i = 0; i < 2; i++) {
        /* At the top and the bottom, the one row that there is gets written twice. */
        const int y = hdrtv__clamp_int(2 * row - 1 + i, 0, height - 1);

        e.shares[i] = padded_shares(t, hdrtv__clamp_int(row - 1 + i, 0, last_row));
        e.down[i]   = (int)hdrtv__min((y - (2 * row - 2) - t->chroma_row) * 16384, INT16_MAX);
        e.dither[i] = t->state->dither[y % DITHER_SIZE];
        e.in[i]     = row_of(t->source, 0, y) + (ptrdiff_t)2 * t->first * luma->step;
        e.out[i]    = row_of(t->target, 0, y) + (ptrdiff_t)2 * t->first;
    }
    conversion->source.kernels->luma->expand(&e, whole);
    if (!left)
        return;

    for (int i = 0; i < 2; i++) {
        e.in[i]  = memcpy(in[i], (const uint8_t *)e.in[i] + (ptrdiff_t)2 * whole * luma->step, left * luma->step);
        ends[i]  = e.out[i] + (ptrdiff_t)2 * whole;
        e.out[i] = out[i];
        e.shares[i] += (ptrdiff_t)2 * whole;
    }
    conversion->source.kernels->luma->expand(&e, GROUP);
    for (int i = 0; i < 2; i++)
        memcpy(ends[i], out[i], left);
}

/* What the next row of chroma will want, if the tile is the whole width. */
static void look_ahead(const Tile *t, int row)
{
    const Conversion *conversion = t->conversion;
    Prefetcher *p                = &t->block->prefetcher;

    p->current = (Lines){NULL, 0};
    p->rows    = 0;
    if (t->source->width <= 2 * TILE) {
        hdrtv__planes_prefetch(&conversion->source, t->source, 2 * row + 3, -1, p);
        hdrtv__planes_prefetch(&conversion->source, t->source, 2 * row + 2, row + 1, p);
        hdrtv__planes_prefetch(&conversion->target, t->target, 2 * row, -1, p);
        hdrtv__planes_prefetch(&conversion->target, t->target, 2 * row - 1, row + 1, p);
    }
    hdrtv__prefetch_spread(p, (ptrdiff_t)t->state->fast.program.lookups * (t->to - t->from) / CHUNK);
}

void hdrtv__run_tiles(const Subsampled *state, const Conversion *conversion, const Slice *slice)
{
    const HdrtvImage *source = slice->source;
    const int64_t rows       = (source->height + 1) / 2;
    const int top = (int)(rows * slice->index / slice->count), bottom = (int)(rows * (slice->index + 1) / slice->count),
              samples = (source->width + 1) / 2;
    Block block;
    Tile t = {
        .state      = state,
        .conversion = conversion,
        .source     = source,
        .target     = slice->target,
        .block      = &block,
        .chroma_row = hdrtv__chroma_row(&conversion->target.format, PROGRESSIVE),
        .centred    = hdrtv__chroma_column(&conversion->target.format) != 0,
        .is_resited = !hdrtv__same_chroma_grid(&conversion->source.format, &conversion->target.format),
    };

    for (int first = 0; first < samples && top < bottom; first += TILE) {
        t.first = first;
        t.end   = hdrtv__clamp_int(samples, 0, first + TILE);
        t.from  = first ? first - CHUNK : 0;
        t.to    = hdrtv__clamp_int(samples, 0, t.end + CHUNK);

        const int count = (t.to - t.from + CHUNK - 1) & -CHUNK;
        t.piece         = (CHANNEL_SIZE - GROUP - count) & -CHUNK;
        hdrtv__places_set(&block.places, conversion->local, 0, 2 * t.from, count);
        for (int row = top - !!top; row < bottom; row++) {
            look_ahead(&t, row);
            convert_chroma_row(&t, row, row >= top);
            if (row >= top)
                convert_luma_rows(&t, row);
        }
        if (2 * bottom == source->height)
            convert_luma_rows(&t, bottom);
    }
}
