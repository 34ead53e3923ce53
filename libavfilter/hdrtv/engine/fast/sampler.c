/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/fast/sampler.h"

#include <float.h>
#include <string.h>

#define THUMBNAIL_STEPS 4096

int hdrtv__sampler_init(Sampler *sampler, const Recipe *recipe, const Kernels *kernels)
{
    const Op *op = hdrtv__adapting_op(recipe);
    Budget budget;

    *sampler = (Sampler){.max_share = (float)op->adapt.max_share, .peak = (float)recipe->spline.peak};
    for (int c = 0; c < 3; c++)
        sampler->weights[c] = (float)(op->adapt.weights[c] * (1 - op->adapt.max_share));
    hdrtv__budget_init(&budget, recipe, (int)(op - recipe->ops), 8);
    return hdrtv__program_compile(&sampler->program, recipe, &budget, kernels, OPEN_NEITHER);
}

void hdrtv__sampler_free(Sampler *sampler)
{
    hdrtv__program_free(&sampler->program);
}

void hdrtv__histogram_of(Histogram *h, const float light[POINTS], float scale, double peak)
{
    const float per_unit = (float)(1 / hdrtv__spline_unit(peak));

    *h = (Histogram){0};
    for (int i = 0; i < POINTS; i++) {
        /* The exponent and first bits of light + unit, as a table finds its segment. */
        const float value = light[i] * scale, biased = value * per_unit + 1;
        uint32_t bits;

        memcpy(&bits, &biased, sizeof(bits));

        const int bin = hdrtv__clamp_int((int)(bits >> (FLT_MANT_DIG - 1 - BIN_BITS)) - ((FLT_MAX_EXP - 1) << BIN_BITS),
                                         0, BINS - 1);
        h->count[bin] += light[i] > BLACK;
        h->most[bin] = value > h->most[bin] ? value : h->most[bin];
    }
}

static float brightness(const Sampler *s, const Block *block, int i)
{
    const float r = block->channel[0][i], g = block->channel[1][i], b = block->channel[2][i];
    const float red_or_green = r > g ? r : g, most = red_or_green > b ? red_or_green : b;
    const float sum = s->weights[0] * r + s->weights[1] * g + s->weights[2] * b + s->max_share * most;

    return sum > 0 ? sum : 0;
}

static void sample_band(const Sampler *s, const Planes *planes, const HdrtvImage *image, int band, Block *block,
                        SparsePicture *picture)
{
    const float brightest   = 50 * s->peak;
    int sum[THUMBNAIL_SIDE] = {0}, count[THUMBNAIL_SIDE] = {0};
    float highest[THUMBNAIL_SIDE] = {0};
    Point points[BATCH_POINTS];
    float lights[BATCH_POINTS];

    for (int i = 0; i < BATCH_POINTS; i++) {
        const uint32_t n = band * BATCH_POINTS + i;

        points[i] = (Point){(int)((uint64_t)hdrtv__point_across(n) * image->width >> 32),
                            (int)((2 * (uint64_t)n + 1) * image->height / (2 * POINTS))};
    }
    for (int c = 0; c < 3; c++)
        hdrtv__planes_pick(planes, image, c, points, BATCH_POINTS, block->channel[c]);
    hdrtv__program_run(&s->program, block, BATCH_POINTS);

    for (int i = 0; i < BATCH_POINTS; i++)
        lights[i] = brightness(s, block, i);
    for (int i = 0; i < BATCH_POINTS; i++) {
        const float light = lights[i % 2 * (BATCH_POINTS / 2) + i / 2];
        const int cell    = (int)((uint64_t)hdrtv__point_across(band * BATCH_POINTS + i) * THUMBNAIL_SIDE >> 32);

        picture->light[band * BATCH_POINTS + i] = light;
        sum[cell] += (int)(THUMBNAIL_STEPS * sqrtf(sqrtf(light < brightest ? light / brightest : 1)));
        count[cell]++;
        highest[cell] = light > highest[cell] ? light : highest[cell];
    }
    for (int cell = 0; cell < THUMBNAIL_SIDE; cell++) {
        picture->thumbnail[band * THUMBNAIL_SIDE + cell] = (float)sum[cell] / (float)(count[cell] * THUMBNAIL_STEPS);
        picture->highest[band * THUMBNAIL_SIDE + cell]   = highest[cell] / s->peak;
    }
}

void hdrtv__sampler_run(const Sampler *sampler, const Planes *planes, const HdrtvImage *image, SparsePicture *picture)
{
    Block block;

    block.prefetcher = (Prefetcher){0};
    picture->width   = image->width;
    picture->height  = image->height;
    for (int band = 0; band < THUMBNAIL_SIDE; band++)
        sample_band(sampler, planes, image, band, &block, picture);
}
