/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Walks over a slice, a row of the target's chroma at a time. */
#include <string.h>

#include "engine/strips/strip.h"
#include "engine/subsampled/sources.h"
#include "engine/subsampled/state.h"

/* In chroma samples. Rows are walked down a tile at a time, with a chunk more to each side. */
enum { TILE = 32 * CHUNK };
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
    int rows; /* of pixels, for each of chroma */
} Tile;

static uint16_t *shares_of(const Tile *t, int row, int sample)
{
    return (uint16_t *)(t->block->channel[row & 1] + t->piece + (sample - t->from));
}

static void finish_shares(const Tile *t, uint16_t *shares, int count)
{
    const LumaKernels *kernels = t->conversion->source.kernels->luma;
    const Subsampled *s        = t->state;
    const float *weights       = s->fast.program.last_matrix[0];

    if (s->form == LUMA_RATIO)
        kernels->find_ratios(shares, t->block, weights, &s->grey, count);
    else
        kernels->find_differences(shares, t->block, weights, t->conversion->target.component[0].codes.zero, &s->table,
                                  count);
}

/* Works out a row of chroma and its shares. A slice needs those of the row above its first too, but not its chroma. */
static void convert_chroma_row(const Tile *t, int row, int is_own)
{
    const Conversion *c    = t->conversion;
    const Program *program = &t->state->fast.program;
    const Sources sources  = hdrtv__sources_of_row(c, t->source, row);
    float *results         = t->block->channel[0];
    Reduction reduction    = hdrtv__reduction(t->state, c);
    Samples samples;
    StagedSamples staging;
    LocalRow local;

    reduction.taps = sources.chroma.count;
    memcpy(reduction.down, sources.chroma.weight, sizeof(reduction.down));
    hdrtv__places_start(&t->block->places, &local, c->local, sources.y, c->source.kernels);
    for (int first = t->from; first < t->to; first += samples.count) {
        const Storage storage =
            hdrtv__find_samples(&sources, first, hdrtv__clamp_int(t->to, 0, first + t->piece), &samples, &staging);

        reduction.shares = shares_of(t, row, first);
        c->source.kernels->luma->reduce[storage](&samples, &reduction, t->block);
        t->block->places.first = (first - t->from) / GROUP;
        hdrtv__program_run(program, t->block, samples.count);
        finish_shares(t, reduction.shares, samples.count);
        if (is_own)
            hdrtv__planes_store(&c->target, t->target, &(Run){1, row, first, samples.count},
                                &(Packing){results, results, program->last_matrix[1], program->last_matrix[2],
                                           &c->dither.chroma[row % DITHER_SIZE], 0, t->state->fast.stays_inside});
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
static int highest_luma(const Program *program, const Codes *codes)
{
    return (int)hdrtv__min(hdrtv__bounds_of_sum(program->result, program->last_matrix[0]).high + 0.01,
                           codes->max - codes->zero);
}

/* Runs the kernel over the tile's pixels. The last few go through a buffer, as the kernel takes whole groups. */
static void expand_across(const Tile *t, Expansion e)
{
    void (*const expand)(const Expansion *, int) = t->conversion->source.kernels->luma->expand[t->state->form];
    const ptrdiff_t in_step                      = t->conversion->source.component[0].step,
                    out_step                     = t->conversion->target.component[0].step;
    const int width                              = t->source->width;
    const int whole = (hdrtv__clamp_int(width / 2, t->first, t->end) - t->first) & -GROUP, rest = t->first + whole;
    const size_t left = (size_t)hdrtv__clamp_int(width - 2 * rest, 0, 2 * (t->end - rest));

    expand(&e, whole);
    if (!left)
        return;

    uint16_t in[2][2 * GROUP] = {0}, out[2][2 * GROUP];
    Expansion end             = e;
    for (int i = 0; i < e.rows; i++) {
        end.in[i]  = memcpy(in[i], (const uint8_t *)e.in[i] + in_step * 2 * whole, left * in_step);
        end.out[i] = out[i];
        end.shares[i] += (ptrdiff_t)2 * whole;
    }
    expand(&end, GROUP);
    for (int i = 0; i < e.rows; i++)
        memcpy((uint8_t *)e.out[i] + out_step * 2 * whole, out[i], left * out_step);
}

/* For 4:2:0, rows 2 * row - 1 and 2 * row, which lie between the row of chroma and the one above. Else its own row. */
static void convert_luma_rows(const Tile *t, int row)
{
    const Conversion *c   = t->conversion;
    const Component *from = &c->source.component[0], *to = &c->target.component[0];
    const int height = t->source->height;
    Expansion e      = {
             .rows       = t->rows,
             .centred    = hdrtv__chroma_column(&c->target.format) != 0,
             .depth      = c->source.format.depth,
             .codes      = from->codes,
             .prefetcher = &t->block->prefetcher,
             .highest    = highest_luma(&t->state->fast.program, &to->codes),
             .grey       = &t->state->grey,
             .output     = to->codes,
             .table      = &t->state->table,
    };

    for (int i = 0; i < t->rows; i++) {
        /* At the top and the bottom of 4:2:0, the one row that there is gets written twice. */
        const int y = t->rows == 1 ? row : hdrtv__clamp_int(2 * row - 1 + i, 0, height - 1);

        e.shares[i] = padded_shares(t, t->rows == 1 ? row : hdrtv__clamp_int(row - 1 + i, 0, (height - 1) / 2));
        e.dither[i] = t->state->dither[y % DITHER_SIZE];
        e.in[i]     = hdrtv__image_row(t->source, 0, y) + (ptrdiff_t)2 * t->first * from->step;
        e.out[i]    = hdrtv__image_row(t->target, 0, y) + (ptrdiff_t)2 * t->first * to->step;
        if (t->rows == 2)
            e.down[i] = (int)hdrtv__min((y - hdrtv__height_of_chroma(&c->target.format, row - 1)) * 16384, INT16_MAX);
    }
    expand_across(t, e);
}

/* What the next row of chroma will want, if the tile is the whole width. */
static void look_ahead(const Tile *t, int row)
{
    const Conversion *c = t->conversion;
    Prefetcher *p       = &t->block->prefetcher;
    const int next      = t->rows * (row + 1);

    p->current = (Lines){NULL, 0};
    p->rows    = 0;
    for (int i = 0; i < t->rows && t->source->width <= 2 * TILE; i++) {
        hdrtv__planes_prefetch(&c->target, t->target, next - i, i ? -1 : row + 1, p);
        hdrtv__planes_prefetch(&c->source, t->source, next + i, i ? -1 : (next + 1) / 2, p);
    }
    hdrtv__prefetch_spread(p, (ptrdiff_t)(t->state->fast.program.lookups + CHUNK / GROUP) * (t->to - t->from) / CHUNK);
}

void hdrtv__run_tiles(const Subsampled *state, const Conversion *c, const Slice *slice)
{
    const int height = slice->source->height, samples = (slice->source->width + 1) / 2;
    const int halved   = c->target.format.subsampling == HDRTV_420;
    const int64_t rows = halved ? (height + 1) / 2 : height;
    const int top = (int)(rows * slice->index / slice->count), bottom = (int)(rows * (slice->index + 1) / slice->count);
    Block block;
    Tile t = {state, c, slice->source, slice->target, .block = &block, .rows = 1 + halved};

    for (int first = 0; first < samples && top < bottom; first += TILE) {
        t.first = first;
        t.end   = hdrtv__clamp_int(samples, 0, first + TILE);
        t.from  = first ? first - CHUNK : 0;
        t.to    = hdrtv__clamp_int(samples, 0, t.end + CHUNK);

        const int count = (t.to - t.from + CHUNK - 1) & -CHUNK;
        t.piece         = (CHANNEL_SIZE - GROUP - count) & -CHUNK;
        hdrtv__places_set(&block.places, c->local, 0, 2 * t.from, count);
        for (int row = top - (halved && top); row < bottom; row++) {
            look_ahead(&t, row);
            convert_chroma_row(&t, row, row >= top);
            if (row >= top)
                convert_luma_rows(&t, row);
        }
        if (halved && 2 * bottom == height)
            convert_luma_rows(&t, bottom);
    }
}
