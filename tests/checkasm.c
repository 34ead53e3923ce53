/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Holds every kernel of every instruction set against plain C, bit for bit. With --bench, times them too. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier) */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "colour/error.h"
#include "colour/transfer.h"
#include "engine/kernels/kernels.h"
#include "engine/plan.h"
#include "engine/subsampled/subsampled.h"
#include "support/scenario.h"

#define PIXELS (4 * STRIP)

/* All that a kernel reads or writes. */
typedef struct Data {
    Block block;
    _Alignas(64) float rows[3][2][2 * (STRIP + GROUP)];
    _Alignas(64) uint16_t luma[2][2 * STRIP], shares[2][2 * STRIP];
    Tally tally;
    Peaks peaks;
} Data;

typedef struct Case Case;
struct Case {
    char name[48];
    void (*run)(const Kernels *kernels, const Case *c, Data *data);
    int pixels; /* that one run handles */
    int which, variant;
    Stage stage;
    float scale;        /* from values near 1 to those that it expects */
    const Stage *fused; /* the first of the stages that one kernel does */
    int is_local;       /* with local contrast */
};

static const float any_matrix[3][4] = {{0.9f, 0.2f, -0.1f, 0.01f}, {-0.3f, 1.1f, 0.4f, 0}, {0.1f, -0.2f, 0.8f, 0.02f}};
static const float ycbcr_matrix[3][4] = {{0.9f, 0, 1.4f, 0}, {0.9f, -0.2f, -0.6f, 0}, {0.9f, 1.8f, 0, 0}};

static const float sixteenths[2][3] = {{0.1875f, 1, -0.1875f}, {0.0625f, 0.5625f, 0.375f}};

static Samples samples_of(const Case *c, Data *data)
{
    Samples s = {.count = STRIP, .codes = {64, 4, 1019, c->which == U16 || c->which == U16_PAIRS ? c->variant : 0}};

    if (c->which == U8 || c->which == U8_PAIRS)
        s.codes = (Codes){16, 1, 254, 0};
    for (int i = 0; i < 6; i++)
        s.row[i / 2][i % 2] = data->rows[i / 2][i % 2];
    s.luma[0] = data->luma[0];
    s.luma[1] = data->luma[1];
    return s;
}

static void run_load(const Kernels *k, const Case *c, Data *data)
{
    const Samples s = samples_of(c, data);

    k->samples->load[c->which](&s, data->block.channel[0], data->block.channel[0] + STRIP,
                               c->variant == 0   ? NULL
                               : c->variant == 1 ? ycbcr_matrix
                                                 : any_matrix);
}

static void run_upsample(const Kernels *k, const Case *c, Data *data)
{
    const Samples s    = samples_of(c, data);
    const Upsampling u = {
        .rows      = 1 + c->variant / 3,
        .down      = {sixteenths[0], sixteenths[1]},
        .centred   = c->variant % 3 == 2,
        .across    = {any_matrix[2], ycbcr_matrix[1]},
        .out       = {data->block.channel[0], data->block.channel[0] + (ptrdiff_t)2 * STRIP},
        .odd       = STRIP,
        .luma_zero = 16,
        .matrix    = c->variant % 3 ? any_matrix : ycbcr_matrix,
    };

    k->samples->upsample[c->which](&s, &u);
}

static void run_store(const Kernels *k, const Case *c, Data *data)
{
    static const float weights[2][4] = {{300, 500, 200, 0}, {-200, 900, 400, 3}};
    Samples s                        = samples_of(c, data);
    Rounding rounding;

    s.codes.shift %= 2; /* the variant's other bits choose the packing */
    for (int i = 0; i < GROUP; i++) {
        rounding.first[i]  = (float)(i % 8) / 8;
        rounding.second[i] = 0.5f;
    }
    /* These weights keep every value within the codes. */
    static const float inside[2][4] = {{20, 30, 10, 20}, {-10, 25, 15, 40}};
    const float(*w)[4]              = c->variant & 2 ? inside : weights;

    k->samples->store[c->which](&s, &(Packing){data->block.channel[0], data->block.channel[0] + STRIP, w[0], w[1],
                                               &rounding, c->variant & 4 ? 2 * STRIP : 0, c->variant & 2});
}

static void run_mix(const Kernels *k, const Case *c, Data *data)
{
    float(*channel)[CHANNEL_SIZE] = data->block.channel;

    k->samples->mix(channel[0],
                    &(Mix){2 + c->variant, {channel[1], channel[2] + 1, channel[0]}, {0.125f, 0.5f, 0.375f}}, PIXELS);
}

static void run_weave(const Kernels *k, const Case *c, Data *data)
{
    Interleaving interleaving = {.samples = 1 + c->variant};

    for (int i = 0; i < 64; i++)
        interleaving.index[i / 16][i % 16] = i % 3 ? NO_BYTE : (uint8_t)(i * 7 % 16);
    (c->which ? k->samples->interleave : k->samples->deinterleave)((uint8_t *)data->block.channel[0],
                                                                   (uint8_t *)data->rows, &interleaving, 2 * STRIP);
}

static void run_stage(const Kernels *k, const Case *c, Data *data)
{
    k->stages->stage[c->which](&c->stage, &data->block, PIXELS);
}

static void run_fused(const Kernels *k, const Case *c, Data *data)
{
    k->stages->fused[c->variant](c->fused, &data->block, PIXELS);
}

/* Of the subsampled engine. */
#define SHARES (6 * CHUNK)
static Subsampled subsampled;

static void run_reduce(const Kernels *k, const Case *c, Data *data)
{
    static const float neutral[2] = {0.5f, -1}, slopes[3][2] = {{0, 1.4f}, {-0.2f, -0.6f}, {1.8f, 0}};
    Samples s                 = samples_of(c, data);
    const Reduction reduction = {
        .form          = c->variant / 4 % 2,
        .centred       = c->variant % 2,
        .taps          = 1 + c->variant % 3,
        .down          = {0.25f, 0.5f, 0.125f},
        .luma_zero     = 16,
        .to_words      = s.codes.max > 255 ? 16 : 64,
        .matrix        = c->variant / 2 % 2 ? any_matrix : ycbcr_matrix,
        .neutral       = neutral,
        .chroma_slopes = slopes,
        .shares        = data->shares[0],
    };

    s.count       = SHARES;
    s.codes.shift = s.codes.max > 255 ? c->variant / 8 : 0;
    k->luma->reduce[c->which](&s, &reduction, &data->block);
}

static void run_ratios(const Kernels *k, const Case *c, Data *data)
{
    (void)c;
    k->luma->find_ratios(data->shares[0], &data->block, (const float[]){47, 157, 16, 0}, &subsampled.grey, SHARES);
}

static void run_differences(const Kernels *k, const Case *c, Data *data)
{
    subsampled.table.gathers = c->variant;
    for (int i = 0; i < 2 * SHARES; i++)
        data->shares[0][i] = i % 2 ? 0 : data->luma[0][i];
    k->luma->find_differences(data->shares[0], &data->block, (const float[]){230, 594, 52, 0}, 64, &subsampled.table,
                              SHARES);
}

/* Of the variants, the first two are ratios, and the others sums: by plain loads, and then by gathers. */
static void run_expand(const Kernels *k, const Case *c, Data *data)
{
    const Expansion e = {
        .rows       = c->variant / 4 % 2 ? 1 : 2,
        .shares     = {data->shares[0] + 2, data->shares[1] + 2},
        .in         = {data->luma[0], data->luma[1]},
        .out        = {data->rows[0], data->rows[1]},
        .dither     = {subsampled.dither[0], subsampled.dither[1]},
        .down       = {8192, 24576},
        .centred    = c->variant % 2,
        .depth      = c->which == U8 ? 8 : 10,
        .codes      = samples_of(c, data).codes,
        .prefetcher = &data->block.prefetcher,
        .highest    = 219,
        .grey       = &subsampled.grey,
        .output     = {64, 4, 1019, c->variant % 3 * 3},
        .table      = &subsampled.table,
    };

    subsampled.table.gathers = c->variant >= 6;
    for (int i = 0; i < 4 * STRIP && c->variant >= 2; i++)
        data->shares[i % 2][i / 2] =
            i / 2 % 2 ? data->shares[i % 2][i / 2] + SUM_BIAS - 0x800 : data->shares[i % 2][i / 2] / 2;
    k->luma->expand[c->variant < 2 ? LUMA_RATIO : LUMA_SUM](&e, SHARES);
}

static void run_tally(const Kernels *k, const Case *c, Data *data)
{
    LightLimits limits = {.peak = 1.2f, .white = 0.5f, .floor = 0.1f, .slack = 0.02f};

    memcpy(limits.to_gamut, any_matrix, sizeof(any_matrix));
    if (c->variant == 0) {
        k->measuring->tally(&data->tally, &data->block, PIXELS, &limits);
    } else if (c->variant == 1) {
        k->measuring->distance(&data->tally, &data->block, PIXELS / 2, any_matrix, PIXELS / 2);
    } else if (c->variant == 2) {
        k->measuring->bin_light(&data->peaks, &data->block, PIXELS / 4, (float[]){0.25f, 0.7f, 0.05f}, 1.2f);
    } else {
        data->tally.outside[0] = k->measuring->find_outside(&data->block, STRIP, (Window){0.1f, 0.6f});
        data->tally.outside[1] = k->measuring->count_outside(&data->block, PIXELS, (Window){0.1f, 0.9f});
    }
}

/* Smooth values drift slowly, as a picture's do. */
static void fill(Data *data, int smooth, double lowest, double scale)
{
    Dice dice = {.state = 1};

    memset(data, 0, sizeof(*data));
    for (size_t i = 0; i < sizeof(data->rows); i++)
        ((uint8_t *)data->rows)[i] = (uint8_t)dice_bits(&dice);
    for (int i = 0; i < 4 * STRIP; i++) {
        data->luma[i % 2][i / 2]   = (uint16_t)dice_below(&dice, 1100);
        data->shares[i % 2][i / 2] = (uint16_t)dice_below(&dice, i / 2 % 2 ? 0x1000 : 0x7fff);
    }
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < CHANNEL_SIZE; i++)
            data->block.channel[c][i] =
                (float)(scale * (smooth ? 0.2 + 0.1 * c + i / 8000.0 + dice_between(&dice, 0, 0.01)
                                        : dice_between(&dice, lowest, 1.3)));
}

static void place_in_grid(Places *places)
{
    static LocalRow row;
    Dice dice = {.state = 2};

    for (int i = 0; i < LOCAL_OCTAVES * HT_COUNT(row.cell); i++) {
        LocalCell *cell = &row.cell[i / LOCAL_OCTAVES];

        cell->base[i % LOCAL_OCTAVES]       = (float)dice_between(&dice, 1, 2);
        cell->slope[i % LOCAL_OCTAVES]      = (float)dice_between(&dice, 0, 0.05);
        cell->base_step[i % LOCAL_OCTAVES]  = (float)dice_between(&dice, -0.004, 0.004);
        cell->slope_step[i % LOCAL_OCTAVES] = (float)dice_between(&dice, 0, 1e-4);
    }
    places->row   = &row;
    places->first = 0;
    for (int i = 0; i < HT_COUNT(places->cell); i++) {
        places->cell[i]   = (uint8_t)(i / 3 % LOCAL_COLUMNS);
        places->offset[i] = (float)(i % 3 * CELL_PIXELS);
    }
}

static double now(void)
{
    struct timespec t;

    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec * 1e9 + (double)t.tv_nsec;
}

/* The best of many single runs, in nanoseconds for a pixel. */
static double time_of(const Kernels *k, const Case *c, const Data *input, Data *data)
{
    double best = 1e30, clock = 1e30;

    for (int i = 0; i < 300; i++) {
        *data              = *input;
        const double start = now(), ready = now();
        c->run(k, c, data);
        best  = hdrtv__min(best, now() - ready);
        clock = hdrtv__min(clock, ready - start);
    }
    return (best - clock) / c->pixels;
}

static int same_bits(const void *a, const void *b)
{
    return !memcmp(a, b, sizeof(Data));
}

static const Table *table_of(const Stage *stage)
{
    return hdrtv__is_map(stage->kind) ? &stage->map.table : stage->kind == OP_ADAPT ? &stage->adapt.table : NULL;
}

/* Signals for a curve, and else light. */
static float scale_for(const Stage *stage)
{
    const Table *table = table_of(stage);

    if (table && (stage->kind == OP_CURVE || stage->kind == OP_ADAPT || TABLE_USE(stage->kind) == FOR_RATIOS))
        return (float)table->input_scale * (stage->kind == OP_CURVE ? 1 : 1000);
    if (stage->kind == OP_KNEE || stage->kind == OP_KNEE_MAX)
        return 2 * stage->knee.asymptote;
    return table ? 1000 : stage->kind == OP_LOG ? 16 : 1;
}

const Kernels *unfused_kernels(void);

static int bench, passed, failed;

static void check(const Case *c)
{
    static Data input, expected, actual;

    if (bench)
        printf("%-28s", c->name);
    for (int i = 0; hdrtv_isa_info(i); i++) {
        const char *name         = hdrtv_isa_info(i)->name;
        const HdrtvOptions plain = {.isa = HDRTV_ISA_C}, own = {.isa = hdrtv_isa_info(i)->isa};
        const Kernels *k = hdrtv__kernels(&own);

        for (int smooth = 0; smooth < 2; smooth++) {
            fill(&input, smooth, hdrtv__is_map(c->stage.kind) && c->stage.map.positive ? 0 : -0.2,
                 c->scale != 0 ? c->scale : 1);
            if (c->is_local)
                place_in_grid(&input.block.places);
            expected = actual = input;
            c->run(own.isa == HDRTV_ISA_SSE41 ? unfused_kernels() : hdrtv__kernels(&plain), c, &expected);
            c->run(k, c, &actual);

            const int right = same_bits(&expected, &actual) && (smooth || !same_bits(&input, &actual));
            if (!right)
                printf("FAILED: %s on %s\n", c->name, name);
            passed += right;
            failed += !right;
        }
        if (bench)
            printf("  %s %6.3f", name, time_of(k, c, &input, &actual));
    }
    if (bench)
        printf("\n");
}

/* And again with local contrast, if it adapts. */
static void check_each_way(Case c, int adapts)
{
    check(&c);
    c.is_local = 1;
    strncat(c.name, ", local", sizeof(c.name) - strlen(c.name) - 1);
    if (adapts)
        check(&c);
}

static void check_variants(const char *kernel, const char *of, void (*run)(const Kernels *, const Case *, Data *),
                           int pixels, int which, int variants)
{
    for (int variant = 0; variant < variants; variant++) {
        Case c = {.run     = run,
                  .pixels  = run == run_upsample && variant >= 3 ? 2 * pixels : pixels,
                  .which   = which,
                  .variant = variant};

        snprintf(c.name, sizeof(c.name), "%s %s %d", kernel, of, variant);
        check(&c);
    }
}

#define NAME_OF(kind, name, member) #name,
static const char *const stage_names[] = {OPERATIONS(NAME_OF) "hlg_to_pq", "pq_to_hlg"};

static void check_stage(const Stage *stage, int variant)
{
    Case c = {.run = run_stage, .pixels = PIXELS, .which = stage->kind, .stage = *stage, .scale = scale_for(stage)};

    snprintf(c.name, sizeof(c.name), "%s %d", stage_names[stage->kind], variant);
    check_each_way(c, stage->kind == OP_ADAPT);
}

static Stage any_matrix_stage(int variant)
{
    Stage s = {OP_MATRIX, .matrix = {.keeps_grey = variant >> 1 & 1,
                                     .clamps     = variant & 1,
                                     .clamp      = {0.3f, variant >> 2 ? FLT_MAX : 0.6f}}};

    memcpy(s.matrix.values, any_matrix, sizeof(any_matrix));
    return s;
}

static void check_bands(void)
{
    Stage s = {OP_BANDS, .bands = {.weights = {0.2f, 0.3f, 0.4f}, .output_scale = 0.7f}};

    for (int i = 0; i < BANDS; i++) {
        s.bands.start[i]  = (float)i / BANDS;
        s.bands.colour[i] = (float)(0x13579b * i);
    }
    check_stage(&s, 0);
}

/* The subsampled engine's state starts with the fast one's. The reference engine has none. */
static const Program *program_of(const HdrtvPlan *plan)
{
    static const Program none;

    return plan->state ? &((const Fast *)plan->state)->program : &none;
}

/* Each kind of stage, with each layout of table, that seeded plans have. Returns a bit for each layout. */
static int check_planned_stages(void)
{
    static uint8_t seen[STAGE_KINDS][TABLE_LAYOUT_COUNT][2];
    Dice dice   = {.state = 1};
    int layouts = 0;

    for (int n = 0; n < 1500; n++) {
        const Scenario s = scenario_random(&dice);
        HdrtvPlan *plan;

        for (int i = scenario_plan(&s, &plan, NULL); plan && i < program_of(plan)->count; i++) {
            const Stage *stage = &program_of(plan)->stages[i];
            const Table *table = stage->kind == OP_RESHAPE ? &stage->reshape.reshapers->table : table_of(stage);
            const int layout   = table ? (int)table->layout : 0;
            uint8_t *count     = &seen[stage->kind][layout][hdrtv__is_map(stage->kind) && stage->map.positive];

            layouts |= !!table << layout;
            if ((table || stage->kind >= OP_COMPRESS_GAMUT) && *count < (bench ? 1 : 3) && ++*count)
                check_stage(stage, layout);
        }
        hdrtv_plan_free(plan);
    }
    return layouts;
}

static void check_fused(int transfer, Fusion fusion)
{
    HdrtvFormat source, target;
    HdrtvOptions options;
    HdrtvPlan *plan;
    int found = 0;

    hdrtv_format_init(&source, transfer);
    hdrtv_format_init(&target, HDRTV_SDR);
    hdrtv_options_init(&options);
    options.tonemap = fusion == TO_WEB ? HDRTV_TONEMAP_ADAPTIVE : options.tonemap;
    options.gamut   = fusion == TO_WEB ? HDRTV_GAMUT_SOFT : options.gamut;
    for (int i = hdrtv_plan_create(&plan, &source, &target, &options, NULL);
         plan && i < program_of(plan)->count && !found; i++) {
        const Stage *first = &program_of(plan)->stages[i];
        Case c             = {.run     = run_fused,
                              .pixels  = PIXELS,
                              .variant = fusion,
                              .fused   = first,
                              .scale   = first->kind == OP_GAIN ? 1 : scale_for(first + first->covers)};

        snprintf(c.name, sizeof(c.name), "%s to %s, fused", hdrtv_transfer_name(transfer),
                 fusion == TO_WEB ? "web" : "sdr");
        if ((found = first->covers))
            check_each_way(c, fusion == TO_WEB);
    }
    hdrtv_plan_free(plan);
    if (!found && ++failed)
        printf("FAILED: a usual way to SDR has no fused kernel\n");
}

/* Smooth values are all within the usual range, and the others are not. Scaled up, they reach the limits. */
static void check_pq_hlg(int from, int to)
{
    const HdrtvFormat source = format_of(from, HDRTV_420, 10), target = format_of(to, HDRTV_420, 10);
    HdrtvPlan *plan;

    if (hdrtv_plan_create(&plan, &source, &target, NULL, NULL) < 0)
        abort();

    const Stage *stage = program_of(plan)->stages;
    for (int scale = 1; scale <= 4 && stage->kind >= OP_KINDS; scale++) {
        Case c = {.run = run_stage, .pixels = PIXELS, .which = stage->kind, .stage = *stage, .scale = (float)scale};

        snprintf(c.name, sizeof(c.name), "%s, times %d", stage_names[stage->kind], scale);
        check(&c);
    }
    if ((stage->kind < OP_KINDS || program_of(plan)->count != 1) && ++failed)
        printf("FAILED: %s to %s is not one stage\n", hdrtv_transfer_name(from), hdrtv_transfer_name(to));
    hdrtv_plan_free(plan);
}

static void check_clamp_and_matrix(void)
{
    const Stage stages[2] = {{OP_CLAMP, .clamp = {0.3f, 0.6f}}, any_matrix_stage(2)};

    check(&(Case){"clamp and matrix, fused", run_fused, PIXELS, .variant = CLAMP_AND_MATRIX, .fused = stages});
}

static void check_gain_and_matrix(void)
{
    const HdrtvFormat source = format_of(HDRTV_HLG, HDRTV_420, 10), target = format_of(HDRTV_SDR, HDRTV_420, 8);
    HdrtvOptions options = default_options();
    HdrtvPlan *plan;

    options.tonemap = HDRTV_TONEMAP_NBCU;
    if (hdrtv_plan_create(&plan, &source, &target, &options, NULL) < 0)
        abort();

    const Stage *gain = &program_of(plan)->stages[2];
    if (gain->kind == OP_GAIN && gain->covers)
        check(&(Case){"gain and matrix, fused", run_fused, PIXELS, .variant = GAIN_AND_MATRIX, .fused = gain,
                      .scale = 1});
    else if (++failed)
        printf("FAILED: nbcu's gain and matrix are not fused\n");
    hdrtv_plan_free(plan);
}

static void check_stages(void)
{
    for (int variant = 0; variant < 8; variant++) {
        const Stage matrix = any_matrix_stage(variant);

        check_stage(&matrix, variant);
    }
    check_stage(&(Stage){OP_CLAMP, .clamp = {0.3f, 0.6f}}, 0);
    check_stage(&(Stage){OP_CLAMP_COLOURS, .clamp = {0.3f, 0.6f}}, 0);
    check_stage(&(Stage){OP_DESATURATE, .desaturate = {{0.2f, 0.3f, 0.4f}}}, 0);
    check_bands();
    check_clamp_and_matrix();
    check_gain_and_matrix();
    check_pq_hlg(HDRTV_HLG, HDRTV_PQ);
    check_pq_hlg(HDRTV_PQ, HDRTV_HLG);
    for (Fusion fusion = TO_SDR; fusion <= TO_WEB; fusion++) {
        check_fused(HDRTV_PQ, fusion);
        check_fused(HDRTV_HLG, fusion);
    }
    if (check_planned_stages() != (1 << TABLE_LAYOUT_COUNT) - 1 && ++failed)
        printf("FAILED: the seeded plans lack a layout\n");
}

static void check_subsampled(const char *const *storages)
{
    HdrtvOptions options = default_options();
    HdrtvPlan *plan;

    options.engine       = HDRTV_ENGINE_SUBSAMPLED;
    const HdrtvFormat pq = format_of(HDRTV_PQ, HDRTV_420, 10), sdr = format_of(HDRTV_SDR, HDRTV_420, 8);
    if (hdrtv_plan_create(&plan, &pq, &sdr, &options, NULL) < 0)
        abort();
    subsampled = *(const Subsampled *)plan->state;
    for (int i = 0; i < HT_COUNT(subsampled.table.entries); i++)
        subsampled.table.entries[i] = (uint16_t)(i * 7919 % SUM_BIAS);
    hdrtv_plan_free(plan);
    for (Storage storage = U8; storage <= U16_PAIRS; storage++)
        check_variants("reduce", storages[storage], run_reduce, 4 * SHARES, storage, 16);
    check_variants("find_ratios", "shares", run_ratios, 4 * SHARES, 0, 1);
    check_variants("find_differences", "shares", run_differences, 4 * SHARES, 0, 2);
    for (Storage storage = U8; storage <= U16; storage++)
        check_variants("expand", storages[storage], run_expand, 4 * SHARES, storage, 10);
}

/* Sums that fall halfway between two floats, or all but, as two roundings would get wrong; and subnormal ones. */
static void run_hard_sums(const Kernels *k, const Case *c, Data *data)
{
    float(*channel)[CHANNEL_SIZE] = data->block.channel;

    for (int i = 0; i < PIXELS; i++) {
        channel[1][i] = ldexpf((float)(0x800001 + (i >> 1)), c->variant ? -149 : 0) * (i % 2 ? -1.0f : 1.0f);
        channel[2][i] = ldexpf(1 - 0x1p-23f, c->variant ? -100 : 0);
    }
    k->samples->mix(
        channel[0],
        &(Mix){2, {channel[1], channel[2]}, {c->variant ? 0.25f : 1, ldexpf(1 + 0x1p-23f, c->variant ? -50 : -1)}},
        PIXELS);
}

static void time_plans(void)
{
    double total = 0, slowest = 0;
    Dice dice = {.state = 1};
    int made  = 0;

    while (made < 500) {
        const Scenario s = scenario_random(&dice);
        double best      = 1e30;
        int status       = HDRTV_OK;

        for (int i = 0; i < 3; i++) {
            const double start = now();
            HdrtvPlan *plan;

            status = scenario_plan(&s, &plan, NULL);
            best   = hdrtv__min(best, now() - start);
            hdrtv_plan_free(plan);
        }
        if (status == HDRTV_OK) {
            made++;
            total += best;
            slowest = hdrtv__max(slowest, best);
        }
    }
    printf("Making a plan, over %d random conversions: mean %.2f ms, slowest %.2f ms\n", made, total / made / 1e6,
           slowest / 1e6);
}

int main(int argc, char **argv)
{
    static const char *const storages[STORAGES] = {"u8", "u16", "u8_pairs", "u16_pairs", "f16_pairs", "f32_pairs"};

    bench = argc > 1 && !strcmp(argv[1], "--bench");
    if (bench)
        printf("Nanoseconds for a pixel, on smooth data in the cache\n");
    for (Storage storage = U8; storage < STORAGES; storage++) {
        if (storage >= U8_PAIRS)
            check_variants("load", storages[storage], run_load, 2 * STRIP, storage, 3);
        if (storage <= U16_PAIRS)
            check_variants("upsample", storages[storage], run_upsample, 2 * STRIP, storage, 6);
        check_variants("store", storages[storage], run_store, 2 * STRIP, storage, storage < F16_PAIRS ? 8 : 1);
    }
    check_variants("deinterleave", "bytes", run_weave, 2 * STRIP, 0, 4);
    check_variants("interleaving", "bytes", run_weave, 2 * STRIP, 1, 4);
    check_variants("mix", "rows", run_mix, PIXELS, 0, 2);
    check_variants("mix", "hard sums", run_hard_sums, PIXELS, 0, 2);
    check_variants("tally", "pixels", run_tally, PIXELS, 0, 4);
    check_stages();
    check_subsampled(storages);
    if (bench)
        time_plans();
    printf("checkasm: %d passed, %d failed\n", passed, failed);
    return failed != 0;
}
