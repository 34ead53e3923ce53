/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/sampler.h"

#include <float.h>
#include <string.h>

/* A batch for each row of the thumbnail: 11,520 points, which give a share of the picture to about 0.1%. */
#define BATCH_POINTS (2 * STRIP)

/* 2^32 over the golden ratio, whose multiples spread the most evenly. */
#define GOLDEN_STEP 0x9e3779b9U

/* In cd/m². The bars of Dolby Vision profile 5 reach 0.04. */
#define BLACK 0.05f

#define THUMBNAIL_STEPS 4096

int ht_sampler_init(Sampler *sampler, const Recipe *recipe, const Kernels *kernels)
{
    const Op *op  = ht_adapting_op(recipe);
    Recipe before = *recipe;

    before.count = (int)(op - recipe->ops);
    *sampler     = (Sampler){.max_share = (float)op->glow.max_share, .peak = (float)recipe->spline.peak};
    for (int c = 0; c < 3; c++)
        sampler->weights[c] = (float)(op->weights[c] * (1 - op->glow.max_share));
    return ht_program_compile(&sampler->program, &before, kernels, 8, OPEN_NEITHER);
}

void ht_sampler_free(Sampler *sampler)
{
    ht_program_free(&sampler->program);
}

/* The exponent and first bits of light + unit, as a table finds its segment. */
static int bin_of(float light, float unit)
{
    const float biased = light / unit + 1;
    uint32_t bits;

    memcpy(&bits, &biased, sizeof(bits));
    return ht_clamp_int((int)(bits >> (FLT_MANT_DIG - 1 - BIN_BITS)) - ((FLT_MAX_EXP - 1) << BIN_BITS), 0, BINS - 1);
}

static float brightness(const Sampler *s, const Block *block, int i)
{
    const float r = block->channel[0][i], g = block->channel[1][i], b = block->channel[2][i];
    const float most = r > g ? (r > b ? r : b) : (g > b ? g : b);
    const float sum  = s->weights[0] * r + s->weights[1] * g + s->weights[2] * b + s->max_share * most;

    return sum > 0 ? sum : 0;
}

static void survey_band(const Sampler *s, const Planes *planes, const HdrtvImage *image, int band, Block *block,
                        Survey *survey)
{
    const float unit = (float)ht_spline_unit(s->peak), brightest = 50 * s->peak;
    int sum[THUMBNAIL_SIDE] = {0}, count[THUMBNAIL_SIDE] = {0};
    Point points[BATCH_POINTS];

    for (int i = 0; i < BATCH_POINTS; i++) {
        const uint32_t n = band * BATCH_POINTS + i;

        points[i] = (Point){(int)((uint64_t)(n * GOLDEN_STEP) * image->width >> 32),
                            (int)((2 * (uint64_t)n + 1) * image->height / (2 * THUMBNAIL_SIDE * BATCH_POINTS))};
    }
    for (int c = 0; c < 3; c++)
        ht_planes_pick(planes, image, c, points, BATCH_POINTS, block->channel[c]);
    ht_program_run(&s->program, block, BATCH_POINTS);

    for (int i = 0; i < BATCH_POINTS; i++) {
        const float light = brightness(s, block, i % 2 * (BATCH_POINTS / 2) + i / 2);
        const int cell    = (int)((uint64_t)((uint32_t)(band * BATCH_POINTS + i) * GOLDEN_STEP) * THUMBNAIL_SIDE >> 32);

        const int bin = bin_of(light, unit);

        survey->count[bin] += light > BLACK;
        survey->most[bin] = light > survey->most[bin] ? light : survey->most[bin];
        sum[cell] += (int)(THUMBNAIL_STEPS * sqrtf(sqrtf(light < brightest ? light / brightest : 1)));
        count[cell]++;
    }
    for (int cell = 0; cell < THUMBNAIL_SIDE; cell++)
        survey->thumbnail[band * THUMBNAIL_SIDE + cell] = (float)sum[cell] / (float)(count[cell] * THUMBNAIL_STEPS);
}

void ht_sampler_run(const Sampler *sampler, const Planes *planes, const HdrtvImage *image, Survey *survey)
{
    Block block;

    block.prefetcher = (Prefetcher){0};
    *survey          = (Survey){0};
    for (int band = 0; band < THUMBNAIL_SIDE; band++)
        survey_band(sampler, planes, image, band, &block, survey);
}
