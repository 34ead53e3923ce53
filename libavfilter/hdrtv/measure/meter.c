/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures pictures: light levels, gamut, and EBU R 103. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/format.h"
#include "colour/image.h"
#include "colour/transfer.h"
#include "engine/program.h"
#include "engine/strip.h"
#include "planner/coding.h"
#include "planner/convert.h"
#include "planner/options.h"

#define LIGHT_SUM_UNIT 0x1p-16

/* R 103's filter reaches this many pairs of pixels to each side. */
#define HALO 2

/* Margins for 10-bit rounding: reference white is not above itself, nor a BT.709 primary outside BT.709. */
#define WHITE_MARGIN 1.005
#define GAMUT_MARGIN 0.02f  /* of the largest component */
#define GAMUT_FLOOR  0.001f /* cd/m² */

struct HdrtvMeter {
    Planes planes;
    Resampling resampling;
    Program to_signal, to_light, to_bt709;
    Window white, gamut, r103;
};

/* One column of strips in one scan. */
typedef struct Column {
    Strip strip;
    int pixels; /* across, not counting the halo */
    Block work;
    Block filtered; /* the last three rows of R'G'B', filtered across */
} Column;

int hdrtv_meter_create(HdrtvMeter **result, const HdrtvFormat *format, const HdrtvOptions *given, HdrtvError *error)
{
    const HdrtvOptions o = ht_options_or_defaults(given), *options = &o;
    const Kernels *kernels = ht_kernels(options->isa);
    Recipe to_signal = {0}, to_light = {0}, to_bt709 = {0};

    if (!result)
        return HT_NULL(error, "place for the meter");
    *result = NULL;
    if (ht_signal_check(format, "input", error) < 0 || hdrtv_options_check(options, format->transfer, error) < 0)
        return HDRTV_INVALID;

    HdrtvFormat full = *format;
    if (ht_add_decoding(&to_signal, format, options, error) < 0)
        return HDRTV_INVALID;
    ht_add_display_light(&to_light, format, options);
    ht_add_clamp(&to_light, OP_CLAMP, 0, PQ_PEAK);
    ht_add_matrix(&to_bt709, ht_primaries_matrix(format->primaries, HDRTV_PRIMARIES_BT709));

    HdrtvMeter *meter = calloc(1, sizeof(*meter));
    if (!meter || ht_program_compile(&meter->to_signal, &to_signal, kernels, 32, OPEN_START) < 0 ||
        ht_program_compile(&meter->to_light, &to_light, kernels, 32, OPEN_NEITHER) < 0 ||
        ht_program_compile(&meter->to_bt709, &to_bt709, kernels, 32, OPEN_NEITHER) < 0) {
        hdrtv_meter_free(meter);
        return HT_NO_MEMORY(error);
    }

    /* The limits are codes, and inclusive. */
    const double half_code = format->is_float ? 1e-6 : 0.5 / ht_quantiser(format, 0, options->edition).scale;
    meter->r103            = (Window){(float)(R103_LOW - half_code), (float)(R103_HIGH + half_code), 0};
    meter->white           = (Window){-FLT_MAX, (float)(options->white * WHITE_MARGIN), 0};
    meter->gamut           = (Window){-GAMUT_FLOOR, FLT_MAX, GAMUT_MARGIN};
    full.subsampling       = HDRTV_444;
    ht_planes_init(&meter->planes, format, options->edition, 0, kernels);
    ht_resampling_init(&meter->resampling, format, &full);
    *result = meter;
    return HDRTV_OK;
}

void hdrtv_meter_free(HdrtvMeter *meter)
{
    if (meter) {
        ht_program_free(&meter->to_signal);
        ht_program_free(&meter->to_light);
        ht_program_free(&meter->to_bt709);
    }
    free(meter);
}

/* Black counts for nothing, so it hides every lane but the column's own, which start at first. */
static void hide_halo(Column *column, int first)
{
    const ptrdiff_t count = column->strip.count;

    for (int c = 0; c < 3; c++) {
        for (int odd = 0; odd < 2; odd++) {
            float *lanes  = column->work.channel[c] + odd * count;
            const int end = first + (column->pixels + 1 - odd) / 2;

            memset(lanes, 0, first * sizeof(float));
            memset(lanes + end, 0, (count - end) * sizeof(float));
        }
    }
}

/* Returns the pixels outside the window; light, if given, gathers the light too. */
static int tally(const HdrtvMeter *meter, const Column *column, const Window *window, HdrtvMeasurement *light)
{
    double sum = 0, outside = 0;
    Tally lanes;

    meter->planes.kernels->tally(&lanes, &column->work, 2 * column->strip.count, window);
    for (int i = 0; i < GROUP; i++) {
        sum += lanes.sum[i];
        outside += lanes.outside[i];
        if (light)
            light->max_light = ht_max(light->max_light, lanes.max[i]);
    }
    if (light)
        light->light_sum += (int64_t)(sum / LIGHT_SUM_UNIT + 0.5);
    return (int)outside;
}

static void smooth(const HdrtvMeter *meter, float *sum, const float *a, const float *b, const float *c, int count)
{
    meter->planes.kernels->mix(sum, &(Mix){3, {a, b, c}, {0.25f, 0.5f, 0.25f}}, count);
}

/* (1 2 3 4 3 2 1) is (1 2 1) over neighbours, then over every other pixel. The result starts after the halo. */
static void filter_across(const HdrtvMeter *meter, Column *column, int slot)
{
    const ptrdiff_t count = column->strip.count;

    for (int c = 0; c < 3; c++) {
        const float *even = column->work.channel[c], *odd = even + count;
        float *once = column->work.channel[c] + 2 * count + GROUP;

        smooth(meter, once, odd, even + 1, odd + 1, (int)count);
        smooth(meter, once + count, even + 1, odd + 1, even + 2, (int)count);
        smooth(meter, column->filtered.channel[c] + 2 * count * slot, once, once + 1, once + 2, 2 * (int)count);
    }
}

/* Y' is a mean of R', G' and B', so it is inside whenever they are. */
static void measure_r103(const HdrtvMeter *meter, Column *column, int middle, HdrtvMeasurement *m)
{
    const ptrdiff_t row = 2 * (ptrdiff_t)column->strip.count;

    for (int c = 0; c < 3; c++) {
        const float *rows = column->filtered.channel[c];
        smooth(meter, column->work.channel[c], rows + (middle + 2) % 3 * row, rows + middle * row,
               rows + (middle + 1) % 3 * row, (int)row);
    }
    hide_halo(column, 0);
    m->outside_r103 += tally(meter, column, &meter->r103, NULL);
}

static void measure_light(const HdrtvMeter *meter, Column *column, HdrtvMeasurement *m)
{
    ht_program_run(&meter->to_light, &column->work, 2 * column->strip.count);
    hide_halo(column, HALO);
    m->above_white += tally(meter, column, &meter->white, m);
    ht_program_run(&meter->to_bt709, &column->work, 2 * column->strip.count);
    m->outside_bt709 += tally(meter, column, &meter->gamut, NULL);
    m->pixels += column->pixels;
}

static void measure_column(const HdrtvMeter *meter, const HdrtvImage *image, Column *column, int begin, int end,
                           HdrtvMeasurement *m)
{
    Strip *strip = &column->strip;

    for (int row = begin - 1; row <= end; row++) {
        const int nearest = ht_clamp_int(row, 0, ht_scan_rows(strip->scan, image->height) - 1);

        strip->band      = nearest / 2;
        strip->first_row = nearest % 2;
        ht_unpack(&meter->planes, &meter->resampling, image, strip, meter->to_signal.first_matrix, &column->work);
        ht_program_run(&meter->to_signal, &column->work, 2 * strip->count);
        filter_across(meter, column, (row + 3) % 3);
        if (row >= begin && row < end)
            measure_light(meter, column, m);
        if (row > begin)
            measure_r103(meter, column, (row - 1) % 3, m);
    }
}

int hdrtv_meter_run(const HdrtvMeter *meter, const HdrtvImage *image, int slice, int slices, HdrtvMeasurement *result,
                    HdrtvError *error)
{
    if (!meter || !result)
        return HT_NULL(error, meter ? "place for the result" : "meter");
    *result = (HdrtvMeasurement){0};
    if (ht_image_check(&meter->planes.format, image, error) < 0 || ht_slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;

    const int fields = ht_has_fields(image), width = 2 * (STRIP - 2 * HALO);
    Column column = {0};

    for (int n = 0; n <= fields; n++) {
        const Scan scan    = fields ? TOP_FIELD + n : PROGRESSIVE;
        const int64_t rows = ht_scan_rows(scan, image->height);

        for (int x = 0; x < image->width; x += width) {
            column.pixels = ht_clamp_int(image->width - x, 1, width);
            column.strip  = (Strip){scan, .rows = 1, .first = x / 2 - HALO,
                                    .count = ht_strip_count((column.pixels + 1) / 2 + 2 * HALO)};
            measure_column(meter, image, &column, (int)(rows * slice / slices), (int)(rows * (slice + 1) / slices),
                           result);
        }
    }
    return HDRTV_OK;
}

void hdrtv_measurement_add(HdrtvMeasurement *total, const HdrtvMeasurement *part)
{
    total->max_light = ht_max(total->max_light, part->max_light);
    total->light_sum += part->light_sum;
    total->pixels += part->pixels;
    total->above_white += part->above_white;
    total->outside_bt709 += part->outside_bt709;
    total->outside_r103 += part->outside_r103;
}

double hdrtv_mean_light(const HdrtvMeasurement *m)
{
    return m->pixels ? (double)m->light_sum * LIGHT_SUM_UNIT / (double)m->pixels : 0;
}

int hdrtv_passes_r103(const HdrtvMeasurement *m)
{
    return 100 * m->outside_r103 <= m->pixels;
}

int hdrtv_light_level(double light)
{
    /* Single precision must not turn 1000 into 1001. */
    return (int)ceil(ht_clamp(light, 0, 1e9) * (1 - 5e-6));
}
