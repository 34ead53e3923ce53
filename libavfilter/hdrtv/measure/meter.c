/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures pictures: light levels, gamut, and EBU R 103. */
#include "measure/meter.h"

#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/image.h"
#include "colour/transfer.h"
#include "measure/r103.h"
#include "planner/coding.h"
#include "planner/convert.h"
#include "planner/options.h"

#define LIGHT_SUM_UNIT 0x1p-16

/* Margins for 10-bit rounding, so that a BT.709 primary is not outside BT.709. */
#define GAMUT_MARGIN 0.02f  /* of the largest component */
#define GAMUT_FLOOR  0.001f /* cd/m² */

/* Pairs of rows that are measured before R 103's filter goes over them, while they are still in the cache. */
#define BANDS_AT_ONCE 32

struct HdrtvMeter {
    Reader reader; /* to R'G'B', scaled as to_light wants it */
    Program to_light;
    LightLimits limits;
    Window r103;
    float luminance_weights[3];
};

/* The recipe is empty, and is for working in. */
static int init(HdrtvMeter *meter, Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options,
                HdrtvError *error)
{
    const Matrix to_bt709 = hdrtv__primaries_matrix(hdrtv__light_primaries(format), HDRTV_PRIMARIES_BT709);
    double weights[3];
    Budget budget;

    hdrtv__luminance_weights(hdrtv__light_primaries(format), weights);
    for (int c = 0; c < 3; c++)
        meter->luminance_weights[c] = (float)weights[c];
    hdrtv__add_display_light(recipe, format, options);
    hdrtv__budget_init(&budget, recipe, recipe->count, 10);
    /* Fine enough that rounding up does not turn 1000 into 1001. */
    for (int i = 0; i < budget.count; i++) {
        budget.of[i].table.relative    = recipe->ops[i].kind == OP_CURVE ? 4e-6 : FINEST_ERROR;
        budget.of[i].table.spare_input = 0;
    }
    if (hdrtv__program_compile(&meter->to_light, recipe, &budget, hdrtv__kernels(options), OPEN_START) < 0)
        return HT_NO_MEMORY(error);

    /* That leaves a scale and an offset, the same for each component, which the decoding takes over. */
    const float scale = meter->to_light.first_matrix[0][0], offset = meter->to_light.first_matrix[0][3];
    const Window r103 = hdrtv__r103_window(format, options->edition);

    recipe->count = 0;
    if (hdrtv__add_decoding(recipe, format, options, error) < 0)
        return HDRTV_INVALID;
    hdrtv__add_matrix(recipe, hdrtv__matrix_affine(scale, offset));
    meter->r103 = (Window){r103.low * scale + offset, r103.high * scale + offset};
    meter->limits =
        (LightLimits){PQ_PEAK, (float)(options->white * WHITE_MARGIN), .floor = -GAMUT_FLOOR, .slack = GAMUT_MARGIN};
    for (int i = 0; i < 9; i++)
        meter->limits.to_gamut[i / 3][i % 3] = (float)to_bt709.m[i / 3][i % 3];
    return hdrtv__reader_init(&meter->reader, format, recipe, 32, OPEN_START, options) < 0 ? HT_NO_MEMORY(error)
                                                                                           : HDRTV_OK;
}

int hdrtv_meter_create(HdrtvMeter **result, const HdrtvFormat *format, const HdrtvOptions *given, HdrtvError *error)
{
    const HdrtvOptions options = hdrtv__options_or_defaults(given);

    if (!result)
        return HT_NULL(error, "place for the meter");
    *result = NULL;
    if (hdrtv__measuring_check(format, &options, error) < 0)
        return HDRTV_INVALID;

    HdrtvMeter *meter = calloc(1, sizeof(*meter));
    Recipe *recipe    = calloc(1, sizeof(*recipe));
    const int status  = meter && recipe ? init(meter, recipe, format, &options, error) : HT_NO_MEMORY(error);

    free(recipe);
    if (status < 0)
        hdrtv_meter_free(meter);
    else
        *result = meter;
    return status;
}

void hdrtv_meter_free(HdrtvMeter *meter)
{
    if (meter) {
        hdrtv__program_free(&meter->reader.program);
        hdrtv__program_free(&meter->to_light);
    }
    free(meter);
}

static void add_light(const HdrtvMeter *meter, Block *block, int count, int columns, int rows, HdrtvMeasurement *m)
{
    double sum = 0;
    Tally lanes;

    hdrtv__program_run(&meter->to_light, block, 4 * count);
    hdrtv__hide_margins(block, count, columns, rows);
    meter->reader.planes.kernels->measuring->tally(&lanes, block, 4 * count, &meter->limits);
    for (int i = 0; i < GROUP; i++) {
        sum += lanes.sum[i];
        m->above_white += lanes.above[i];
        m->outside_bt709 += lanes.outside[i];
        m->max_light = hdrtv__max(m->max_light, lanes.max[i]);
    }
    m->light_sum += (int64_t)(sum / LIGHT_SUM_UNIT + 0.5);
    m->pixels += (int64_t)columns * hdrtv__clamp_int(rows, 1, 2);
}

/* Chunks of columns are bits, which count modulo 64. These start at column x. */
static uint64_t chunks_from(int x, uint64_t chunks)
{
    const int by = x / CHUNK % 64;

    return by ? chunks << by | chunks >> (64 - by) : chunks;
}

/* Returns the chunks that stray from R 103's range: see find_outside(). Without m, it does no more than that. */
static uint64_t measure_band(const HdrtvMeter *meter, const HdrtvImage *image, int y, Block *block, HdrtvMeasurement *m,
                             Survey *survey)
{
    uint64_t strays = 0;

    if (y < 0 || y >= image->height)
        return 0;
    hdrtv__reader_look_ahead(&meter->reader, image, y, 0, image->width, meter->to_light.lookups, &block->prefetcher);
    for (int x = 0; x < image->width; x += 2 * STRIP) {
        const int columns = hdrtv__clamp_int(image->width - x, 1, 2 * STRIP),
                  count   = hdrtv__strip_count((columns + 1) / 2);

        hdrtv__reader_read(&meter->reader, image, y, x / 2, count, block);
        strays |= chunks_from(x, meter->reader.planes.kernels->measuring->find_outside(block, count, meter->r103));
        if (m)
            add_light(meter, block, count, columns, image->height - y, m);
        if (m && survey)
            hdrtv__survey_block(survey, meter->reader.planes.kernels->measuring, meter->luminance_weights, block, x, y,
                                count);
    }
    return strays;
}

/* R 103's filter takes means of the means of four pixels, so finds nothing far from a stray. strays starts a band
 * before y. */
static int64_t filter_strays(const HdrtvMeter *meter, const HdrtvImage *image, int y, int bands, const uint64_t *strays,
                             Block *block)
{
    int64_t outside = 0;

    for (int x = 0; x < image->width; x += R103_COLUMNS) {
        const int columns = hdrtv__clamp_int(image->width - x, 1, R103_COLUMNS);
        const int left = x ? x - 2 * HALO : 0, right = x + columns + 2 * HALO - 1;
        const uint64_t reach = chunks_from(left, ((uint64_t)2 << (right / CHUNK - left / CHUNK)) - 1);

        for (int begin = 0, end = 0; begin < bands; begin = ++end) {
            while (end < bands && (strays[end] | strays[end + 1] | strays[end + 2]) & reach)
                end++;
            if (end > begin)
                outside += hdrtv__count_outside_r103(&meter->reader, meter->r103, image, x, columns, y + 2 * begin,
                                                     hdrtv__clamp_int(y + 2 * end, 0, image->height), block);
        }
    }
    return outside;
}

int hdrtv__meter_run(const HdrtvMeter *meter, const HdrtvImage *image, int slice, int slices, HdrtvMeasurement *result,
                     Survey *survey, HdrtvError *error)
{
    if (!meter || !result)
        return HT_NULL(error, meter ? "place for the result" : "meter");
    *result = (HdrtvMeasurement){0};
    if (hdrtv__image_check(&meter->reader.planes.format, image, error) < 0 ||
        hdrtv__slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;

    const int64_t all = (image->height + 1) / 2;
    const int first = (int)(all * slice / slices), end = (int)(all * (slice + 1) / slices);
    uint64_t strays[BANDS_AT_ONCE + 2];
    Block block = {0};

    if (survey)
        hdrtv__survey_start(survey, image->width, image->height);
    for (int i = 0; i < 2 && first < end; i++)
        strays[i] = measure_band(meter, image, 2 * (first + i - 1), &block, i ? result : NULL, survey);
    for (int band = first; band < end; band += BANDS_AT_ONCE) {
        const int bands = hdrtv__clamp_int(end - band, 1, BANDS_AT_ONCE);

        for (int i = 1; i <= bands; i++)
            strays[i + 1] = measure_band(meter, image, 2 * (band + i), &block, band + i < end ? result : NULL, survey);
        result->outside_r103 += filter_strays(meter, image, 2 * band, bands, strays, &block);
        memmove(strays, strays + bands, 2 * sizeof(*strays));
    }
    return HDRTV_OK;
}

int hdrtv_meter_run(const HdrtvMeter *meter, const HdrtvImage *image, int slice, int slices, HdrtvMeasurement *result,
                    HdrtvError *error)
{
    return hdrtv__meter_run(meter, image, slice, slices, result, NULL, error);
}

void hdrtv_measurement_add(HdrtvMeasurement *total, const HdrtvMeasurement *part)
{
    total->max_light = hdrtv__max(total->max_light, part->max_light);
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
    return (int)ceil(hdrtv__clamp(light, 0, 1e9) * (1 - 5e-6));
}
