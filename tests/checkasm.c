/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Holds every kernel of every instruction set against the C version, bit for bit. With --bench, times them too. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier) */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "colour/error.h"
#include "colour/transfer.h"
#include "engine/plan.h"
#include "support/scenario.h"

#define PIXELS (4 * STRIP)

/* All that a kernel reads or writes. */
typedef struct Data {
    Block block;
    _Alignas(64) float rows[3][2][2 * (STRIP + GROUP)];
    _Alignas(64) uint16_t luma[2][2 * STRIP];
    Tally tally;
} Data;

typedef struct Case Case;
struct Case {
    char name[48];
    void (*run)(const Kernels *kernels, const Case *c, Data *data);
    int pixels; /* that one run handles */
    int which, variant;
    Stage stage;
    const Stage *fused; /* the first of the stages that one kernel does */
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

    k->load[c->which](&s, data->block.channel[0], data->block.channel[0] + STRIP,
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

    k->upsample[c->which](&s, &u);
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

    k->store[c->which](&s, &(Packing){data->block.channel[0], data->block.channel[0] + STRIP, w[0], w[1], &rounding,
                                      c->variant & 4 ? 2 * STRIP : 0, c->variant & 2});
}

static void run_mix(const Kernels *k, const Case *c, Data *data)
{
    float(*channel)[CHANNEL_SIZE] = data->block.channel;

    k->mix(channel[0], &(Mix){2 + c->variant, {channel[1], channel[2] + 1, channel[0]}, {0.125f, 0.5f, 0.375f}},
           PIXELS);
}

static void run_weave(const Kernels *k, const Case *c, Data *data)
{
    Weave weave = {.samples = 1 + c->variant};

    for (int i = 0; i < 64; i++)
        weave.index[i / 16][i % 16] = i % 3 ? NO_BYTE : (uint8_t)(i * 7 % 16);
    (c->which ? k->weave : k->unweave)((uint8_t *)data->block.channel[0], (uint8_t *)data->rows, &weave, 2 * STRIP);
}

static void run_stage(const Kernels *k, const Case *c, Data *data)
{
    k->stage[c->which](&c->stage, &data->block, PIXELS);
}

static void run_fused(const Kernels *k, const Case *c, Data *data)
{
    k->fused[c->variant](c->fused, &data->block, PIXELS);
}

static void run_tally(const Kernels *k, const Case *c, Data *data)
{
    static Block other;
    LightLimits limits = {.peak = 1.2f, .white = 0.5f, .floor = 0.1f, .slack = 0.02f};

    memcpy(limits.to_gamut, any_matrix, sizeof(any_matrix));
    if (c->variant == 0) {
        k->tally(&data->tally, &data->block, PIXELS, &limits);
    } else if (c->variant == 1) {
        k->distance(&data->tally, &data->block, &other, any_matrix, PIXELS);
    } else {
        data->tally.outside[0] = k->find_outside(&data->block, STRIP, (Window){0.1f, 0.6f});
        data->tally.outside[1] = k->count_outside(&data->block, PIXELS, (Window){0.1f, 0.9f});
    }
}

/* Smooth values drift slowly, as a picture's do. */
static void fill(Data *data, int smooth, double lowest, double scale)
{
    Dice dice = {.state = 1};

    memset(data, 0, sizeof(*data));
    for (size_t i = 0; i < sizeof(data->rows); i++)
        ((uint8_t *)data->rows)[i] = (uint8_t)dice_bits(&dice);
    for (int i = 0; i < 4 * STRIP; i++)
        data->luma[i % 2][i / 2] = (uint16_t)dice_below(&dice, 1100);
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < CHANNEL_SIZE; i++)
            data->block.channel[c][i] =
                (float)(scale * (smooth ? 0.2 + 0.1 * c + i / 8000.0 + dice_between(&dice, 0, 0.01)
                                        : dice_between(&dice, lowest, 1.3)));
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
        best  = ht_min(best, now() - ready);
        clock = ht_min(clock, ready - start);
    }
    return (best - clock) / c->pixels;
}

static int same_bits(const void *a, const void *b)
{
    return !memcmp(a, b, sizeof(Data));
}

/* What takes values near 1 to those that a stage expects: signals for a curve, and else light. */
static double scale_of(const Case *c)
{
    const Table *table = &c->stage.table;

    if (c->which == OP_CURVE && table->layout)
        return table->input_scale;
    if (table->layout && (c->which == OP_ADAPT || c->which == OP_MAP_MAX || c->which == OP_MAP_LUMINANCE))
        return 1000 * table->input_scale;
    return table->layout && !c->fused ? 1000 : 1;
}

static int bench, passed, failed;

static void check(const Case *c)
{
    static Data input, expected, actual;

    if (bench)
        printf("%-28s", c->name);
    for (int i = 0; hdrtv_isa_info(i); i++) {
        const char *name = hdrtv_isa_info(i)->name;
        const Kernels *k = ht_kernels(hdrtv_isa_info(i)->isa);

        for (int smooth = 0; smooth < 2; smooth++) {
            fill(&input, smooth, c->stage.positive ? 0 : -0.2, scale_of(c));
            expected = actual = input;
            c->run(ht_kernels(HDRTV_ISA_C), c, &expected);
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

static Stage any_stage(void)
{
    Stage s = {.low              = 0.3f,
               .high             = 0.6f,
               .weights          = {0.2f, 0.3f, 0.4f},
               .output_scale     = 0.7f,
               .red_leak         = 0.1f,
               .negative_weights = {2, 3, 4}};

    memcpy(s.matrix, any_matrix, sizeof(any_matrix));
    return s;
}

static void check_plain_stage(OpKind kind, const char *name, int variant)
{
    Case c = {.run = run_stage, .pixels = PIXELS, .which = kind, .stage = any_stage()};

    c.stage.clamps     = variant & 1;
    c.stage.keeps_grey = variant >> 1 & 1;
    c.stage.high       = variant >> 2 ? FLT_MAX : c.stage.high;
    snprintf(c.name, sizeof(c.name), "%s %d", name, variant);
    check(&c);
}

static void check_bands(void)
{
    Case c = {.name = "bands", .run = run_stage, .pixels = PIXELS, .which = OP_BANDS, .stage = any_stage()};

    for (int i = 0; i < BANDS; i++) {
        c.stage.bands.start[i]  = (float)i / BANDS;
        c.stage.bands.colour[i] = 0x13579bU * i;
    }
    check(&c);
}

/* Each kind of stage, with each layout of table, that seeded plans have. Returns the layouts, as their flags together.
 */
static int check_planned_stages(void)
{
    static const char *const names[OP_KINDS] = {"matrix",   "curve",         "gain",    "map_luminance", "map_max",
                                                "map_luma", "map_intensity", "clamp",   "clamp_colours", "desaturate",
                                                "lift",     "adapt",         "reshape", "skew"};
    static uint8_t seen[OP_KINDS][2 * TABLE_SQUARES][2];
    Dice dice   = {.state = 1};
    int layouts = 0;

    for (int n = 0; n < 1500; n++) {
        const Scenario s = scenario_random(&dice);
        HdrtvPlan *plan;

        for (int i = scenario_plan(&s, &plan, NULL); plan && i < plan->program.count; i++) {
            const Stage *stage = &plan->program.stages[i];
            Case c             = {.run = run_stage, .pixels = PIXELS, .which = stage->kind, .stage = *stage};
            uint8_t *count     = &seen[stage->kind][stage->table.layout][stage->positive];

            snprintf(c.name, sizeof(c.name), "%s %d%s", names[stage->kind], stage->table.layout,
                     stage->positive ? " positive" : "");
            layouts |= (int)stage->table.layout;
            if ((stage->table.layout || stage->kind >= OP_LIFT) && *count < (bench ? 1 : 3) && ++*count)
                check(&c);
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
    for (int i = hdrtv_plan_create(&plan, &source, &target, &options, NULL); plan && i < plan->program.count && !found;
         i++) {
        const Stage *first = &plan->program.stages[i], *scaled = first + (first->kind == OP_GAIN ? 0 : first->covers);
        Case c = {.run     = run_fused,
                  .pixels  = PIXELS,
                  .which   = scaled->kind,
                  .variant = fusion,
                  .stage   = *scaled,
                  .fused   = first};

        c.stage.positive = 0;
        snprintf(c.name, sizeof(c.name), "%s to %s, fused", hdrtv_transfer_name(transfer),
                 fusion == TO_WEB ? "web" : "sdr");
        if ((found = first->covers))
            check(&c);
    }
    hdrtv_plan_free(plan);
    if (!found && ++failed)
        printf("FAILED: a usual way to SDR has no fused kernel\n");
}

static void check_clamp_and_matrix(void)
{
    const Stage stages[2] = {any_stage(), any_stage()};

    check(&(Case){"clamp and matrix, fused", run_fused, PIXELS, .variant = CLAMP_AND_MATRIX, .fused = stages});
}

static void check_stages(void)
{
    for (int variant = 0; variant < 8; variant++)
        check_plain_stage(OP_MATRIX, "matrix", variant);
    check_plain_stage(OP_CLAMP, "clamp", 0);
    check_plain_stage(OP_CLAMP_COLOURS, "clamp_colours", 0);
    check_plain_stage(OP_DESATURATE, "desaturate", 0);
    check_bands();
    check_clamp_and_matrix();
    for (Fusion fusion = TO_SDR; fusion <= TO_WEB; fusion++) {
        check_fused(HDRTV_PQ, fusion);
        check_fused(HDRTV_HLG, fusion);
    }
    if (check_planned_stages() != 2 * TABLE_SQUARES - 1 && ++failed)
        printf("FAILED: the seeded plans lack a layout\n");
}

/* Sums that fall halfway between two floats, or all but, as two roundings would get wrong; and subnormal ones. */
static void run_hard_sums(const Kernels *k, const Case *c, Data *data)
{
    float(*channel)[CHANNEL_SIZE] = data->block.channel;

    for (int i = 0; i < PIXELS; i++) {
        channel[1][i] = ldexpf((float)(0x800001 + (i >> 1)), c->variant ? -149 : 0) * (i % 2 ? -1.0f : 1.0f);
        channel[2][i] = ldexpf(1 - 0x1p-23f, c->variant ? -100 : 0);
    }
    k->mix(channel[0],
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
            best   = ht_min(best, now() - start);
            hdrtv_plan_free(plan);
        }
        if (status == HDRTV_OK) {
            made++;
            total += best;
            slowest = ht_max(slowest, best);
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
    check_variants("unweave", "bytes", run_weave, 2 * STRIP, 0, 4);
    check_variants("weave", "bytes", run_weave, 2 * STRIP, 1, 4);
    check_variants("mix", "rows", run_mix, PIXELS, 0, 2);
    check_variants("mix", "hard sums", run_hard_sums, PIXELS, 0, 2);
    check_variants("tally", "pixels", run_tally, PIXELS, 0, 3);
    check_stages();
    if (bench)
        time_plans();
    printf("checkasm: %d passed, %d failed\n", passed, failed);
    return failed != 0;
}
