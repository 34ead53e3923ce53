/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/strips/planes.h"

#include <string.h>

#include "colour/format.h"

enum { PAGE = 4096, PAGE_LEAD = 4, PAGE_BURST = 32 };

/* For the ends of rows: a group of the widest lanes, or two of chroma. */
typedef union Staging {
    uint8_t bytes[sizeof(float) * 2 * GROUP];
    uint16_t words[4 * GROUP];
    float floats[2 * GROUP];
} Staging;

/* A strip's row of one component of packed pixels. */
typedef union OwnRow {
    uint8_t bytes[sizeof(float) * 2 * STRIP];
    uint16_t words[4 * STRIP];
    float floats[2 * STRIP];
} OwnRow;

/* Which sample of a packed or grey pixel a component is. */
static int position_of(const HdrtvFormat *format, int c)
{
    static const int positions[][4] = {{0, 1, 2, 3}, {1, 2, 3, 0}, {2, 1, 0, 3}, {3, 2, 1, 0}};

    return format->layout == HDRTV_GREY ? c == 3 && format->has_alpha : positions[format->order][c];
}

static Interleaving interleaving_of(const Component *c, int writing)
{
    Interleaving interleaving = {.samples = c->step / c->item_bytes};

    memset(interleaving.index, NO_BYTE, sizeof(interleaving.index));
    for (int own = 0; own < 16; own++) {
        const int byte   = c->swapped ? c->item_bytes - 1 - own % c->item_bytes : own % c->item_bytes;
        const int packed = own / c->item_bytes * c->step + c->offset + byte;

        interleaving.index[packed / 16 % 4][writing ? packed % 16 : own] = (uint8_t)(writing ? own : packed % 16);
    }
    return interleaving;
}

void hdrtv__planes_init(Planes *planes, const HdrtvFormat *format, int edition, int writing, const Kernels *kernels)
{
    const int bytes = hdrtv__sample_bytes(format), packed = format->layout >= HDRTV_PACKED;
    const Storage pairs = format->is_float ? (bytes == 2 ? F16_PAIRS : F32_PAIRS) : bytes == 2 ? U16_PAIRS : U8_PAIRS;

    planes->format  = *format;
    planes->kernels = kernels;
    for (int c = 0; c < 4; c++) {
        const Quantiser q     = hdrtv__quantiser(format, c, edition);
        const int subsampled  = format->subsampling != HDRTV_444 && (c == 1 || c == 2);
        const int interleaved = subsampled && format->layout == HDRTV_SEMI_PLANAR;
        /* Codes outside the video data range are read as they are, but never written. */
        const double max = writing || format->is_float ? q.max : (1 << format->depth) - 1;

        planes->component[c] = (Component){
            .storage        = subsampled && !interleaved ? (bytes == 2 ? U16 : U8) : pairs,
            .codes          = {(float)q.zero, (float)q.min, (float)max, format->shift},
            .scale          = q.scale,
            .plane          = packed        ? 0
                              : interleaved ? 1
                                            : c,
            .offset         = packed ? position_of(format, c) * bytes : 0,
            .item_bytes     = bytes << interleaved,
            .step           = packed ? hdrtv__samples_in_plane(format, 0) * bytes : bytes << interleaved,
            .items_per_lane = subsampled ? 1 : 2,
            .row_shift      = subsampled && format->subsampling == HDRTV_420,
            .swapped        = format->byte_swapped && bytes > 1,
        };
        Component *component = &planes->component[c];
        if (component->step != component->item_bytes || component->swapped)
            component->interleaving = interleaving_of(component, writing);
    }
}

static uint8_t *row_start(const Component *c, const HdrtvImage *image, int row)
{
    return hdrtv__image_row(image, c->plane, row);
}

static int items_in_row(const Component *c, const HdrtvImage *image)
{
    return c->items_per_lane == 2 ? image->width : (image->width + 1) / 2;
}

/*
 * Sets the count to the lanes, from done on, that a kernel can take straight from the row if it reads spare lanes
 * more. Returns 0 if there are none, and the caller must stage a group.
 */
static inline int fit_to_row(Samples *samples, const Component *c, const HdrtvImage *image, const Run *run, int done,
                             int spare)
{
    const int lane = run->first + done, in_row = (items_in_row(c, image) >> (c->items_per_lane - 1)) - lane - spare;
    const int direct = lane >= 0 && in_row >= GROUP;

    samples->codes = c->codes;
    samples->count = direct ? hdrtv__clamp_int(in_row & -GROUP, 0, run->count - done) : GROUP;
    return direct;
}

static inline void copy_item(uint8_t *to, const uint8_t *from, const Component *c)
{
    if (c->swapped)
        for (int i = 0; i < c->item_bytes; i++)
            to[i] = from[c->item_bytes - 1 - i];
    else if (c->item_bytes == 2)
        memcpy(to, from, 2);
    else if (c->item_bytes == 4)
        memcpy(to, from, 4);
    else
        *to = *from;
}

static void *gather(Staging *staging, const Component *c, const HdrtvImage *image, const uint8_t *row, int first,
                    int lanes)
{
    const ptrdiff_t bytes = c->item_bytes, step = c->step;
    const int last = items_in_row(c, image) - 1, item = first * c->items_per_lane, count = lanes * c->items_per_lane;
    int i = !c->interleaving.samples && item >= 0 ? hdrtv__clamp_int(last + 1 - item, 0, count) : 0;

    if (i)
        memcpy(staging, row + item * step, i * bytes);
    for (; i < count; i++)
        copy_item(staging->bytes + i * bytes, row + hdrtv__clamp_int(item + i, 0, last) * step + c->offset, c);
    return staging;
}

static uint8_t *lane_start(const Component *c, uint8_t *row, int lane)
{
    return row + (ptrdiff_t)lane * c->items_per_lane * c->step;
}

void hdrtv__planes_load(const Planes *planes, const HdrtvImage *image, const Run *run, float *even, float *odd,
                        const float (*matrix)[4])
{
    const Component *c = &planes->component[run->component];
    uint8_t *row       = row_start(c, image, run->row);
    Samples samples;
    Staging staging;
    OwnRow own;

    for (int done = 0; done < run->count; done += samples.count) {
        if (!fit_to_row(&samples, c, image, run, done, 0)) {
            samples.row[0][0] = gather(&staging, c, image, row, run->first + done, GROUP);
        } else if (c->interleaving.samples) {
            samples.row[0][0] = own.bytes;
            planes->kernels->samples->deinterleave(own.bytes, lane_start(c, row, run->first + done), &c->interleaving,
                                                   2 * samples.count * c->item_bytes);
        } else {
            samples.row[0][0] = lane_start(c, row, run->first + done);
        }
        planes->kernels->samples->load[c->storage](&samples, even + done, odd + done, matrix);
    }
}

void hdrtv__planes_pick(const Planes *planes, const HdrtvImage *image, int component, const Point *points, int count,
                        float *values)
{
    Component c      = planes->component[component];
    const int halved = c.items_per_lane == 1;
    const uint8_t *at[2 * STRIP];
    OwnRow own;

    if (halved) { /* one sample of the item, as if its plane were whole */
        c.item_bytes = hdrtv__sample_bytes(&planes->format);
        c.offset     = c.step > c.item_bytes ? (component - 1) * c.item_bytes : 0;
        c.storage    = planes->component[0].storage;
    }
    /* Each point is a miss of the cache, and asking for them all first lets those overlap. */
    for (int i = 0; i < count; i++) {
        at[i] =
            row_start(&c, image, points[i].y >> c.row_shift) + (ptrdiff_t)(points[i].x >> halved) * c.step + c.offset;
        __builtin_prefetch(at[i]);
    }
    for (ptrdiff_t i = 0; i < count; i++)
        copy_item(own.bytes + i * c.item_bytes, at[i], &c);
    planes->kernels->samples->load[c.storage](&(Samples){.row = {{own.bytes}}, .count = count / 2, .codes = c.codes},
                                              values, values + count / 2, NULL);
}

void hdrtv__planes_upsample(const Planes *planes, const HdrtvImage *image, const SourceRows *rows, int first, int count,
                            Upsampling *upsampling)
{
    const Component *luma = &planes->component[0], *c = &planes->component[1];
    const int plane_count = planes->format.layout == HDRTV_PLANAR ? 2 : 1;
    /* A centred filter starts at the sample before. */
    const Run run = {.first = first - upsampling->centred, .count = count};
    Staging staging[3][2], luma_staging[2];
    Samples samples;

    for (int done = 0; done < count; done += samples.count) {
        /* Where chroma has a group to spare, luma is within the row too. */
        const int direct = fit_to_row(&samples, c, image, &run, done, GROUP), lane = run.first + done;

        for (int r = 0; r < upsampling->rows; r++) {
            uint8_t *row    = row_start(luma, image, rows->luma[r]);
            samples.luma[r] = direct ? lane_start(luma, row, first + done)
                                     : gather(&luma_staging[r], luma, image, row, first + done, GROUP);
        }
        for (int r = 0; r < 2 * upsampling->rows - 1; r++) {
            for (int p = 0; p < plane_count; p++) {
                uint8_t *row = row_start(c + p, image, rows->chroma[r]);
                /* The filter reaches two samples into the spare group, and whatever follows them is discarded. */
                samples.row[r][p] =
                    direct ? lane_start(c, row, lane) : gather(&staging[r][p], c, image, row, lane, GROUP + 2);
            }
        }
        planes->kernels->samples->upsample[c->storage](&samples, upsampling);
        upsampling->out[0] += samples.count;
        upsampling->out[1] += samples.count;
    }
}

/* Lanes from this one on, which fit_to_row() found to be in the row. */
static void store_direct(const Planes *planes, const Component *c, uint8_t *const rows[2], int lane, Samples *samples,
                         const Packing *packing)
{
    OwnRow own;

    samples->row[0][0] = c->interleaving.samples ? own.bytes : lane_start(c, rows[0], lane);
    samples->row[0][1] = lane_start(c, rows[1], lane);
    planes->kernels->samples->store[c->storage](samples, packing);
    if (c->interleaving.samples)
        planes->kernels->samples->interleave(lane_start(c, rows[0], lane), own.bytes, &c->interleaving,
                                             2 * samples->count * c->item_bytes);
}

/* A group, of which only these items are in the row. */
static void store_staged(const Planes *planes, const Component *c, uint8_t *const rows[2], int first, int items,
                         Samples *samples, const Packing *packing)
{
    Staging staging[2];

    samples->row[0][0] = staging[0].bytes;
    samples->row[0][1] = staging[1].bytes;
    planes->kernels->samples->store[c->storage](samples, packing);
    for (int p = 0; p < (c->storage < U8_PAIRS ? 2 : 1); p++)
        for (ptrdiff_t i = 0; i < hdrtv__clamp_int(items, 0, GROUP * c->items_per_lane); i++)
            copy_item(rows[p] + (first + i) * c->step + c->offset, staging[p].bytes + i * c->item_bytes, c);
}

void hdrtv__planes_store(const Planes *planes, const HdrtvImage *image, const Run *run, Packing *packing)
{
    const Component *c    = &planes->component[run->component];
    uint8_t *const rows[] = {row_start(c, image, run->row), row_start(c + (c->storage < U8_PAIRS), image, run->row)};
    Samples samples;

    for (int done = 0; done < run->count; done += samples.count) {
        const int lane = run->first + done, item = lane * c->items_per_lane;

        if (fit_to_row(&samples, c, image, run, done, 0))
            store_direct(planes, c, rows, lane, &samples, packing);
        else
            store_staged(planes, c, rows, item, items_in_row(c, image) - item, &samples, packing);
        packing->first += samples.count;
        packing->second += samples.count;
    }
}

/*
 * Requests are dropped while a page is being looked up, so that is started some rows sooner. Many look-ups at once
 * stall for little longer than a few. It must be inlined, or gcc takes it to do nothing.
 */
static inline __attribute__((always_inline)) void touch_pages(const Component *c, const HdrtvImage *image, int first,
                                                              ptrdiff_t row_bytes)
{
    for (int y = first; y < first + PAGE_BURST && y << c->row_shift < image->height; y++)
        for (ptrdiff_t at = 0; at < row_bytes; at += PAGE)
            __builtin_prefetch(row_start(c, image, y) + at);
}

void hdrtv__planes_prefetch(const Planes *planes, const HdrtvImage *image, int row, int chroma_row,
                            Prefetcher *prefetcher)
{
    for (int i = 0; i < 3 + !!planes->format.has_alpha; i++) {
        const Component *c = &planes->component[i];
        const int y        = c->row_shift ? chroma_row : row;

        if (c->plane != i || y < 0 || y << c->row_shift >= image->height)
            continue;

        const Lines lines = {(char *)row_start(c, image, y), (ptrdiff_t)items_in_row(c, image) * c->step};
        prefetcher->row[prefetcher->rows++] = lines;
        if (y % PAGE_BURST == 0)
            touch_pages(c, image, y + PAGE_LEAD, lines.bytes_left);
    }
}
