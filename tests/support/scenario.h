/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random conversions: any format, size, options and samples, legal or not. */
#ifndef TESTS_SCENARIO_H
#define TESTS_SCENARIO_H

#include "dice.h"
#include "picture.h"

typedef struct Scenario {
    HdrtvFormat source, target;
    HdrtvOptions options;
    int is_tf;
    HdrtvTf tf;
    int width, height, interlaced;
    uint64_t sample_seed;
    HdrtvDolby dolby;
    HdrtvHdr10Plus hdr10plus;
} Scenario;

/* Of what release 1.0 had; and of everything, damaged metadata included. */
Scenario scenario_basic(Dice *dice);
Scenario scenario_random(Dice *dice);

/* With their pointers, which are into the scenario. */
HdrtvOptions scenario_options(const Scenario *scenario);

/* The hash of three pictures through a stream; 0 if it is refused, or any output is not sound. */
uint64_t scenario_stream_hash(const Scenario *scenario, int padding, int slices);

/* Some scenarios are refused, as their options contradict each other. */
int scenario_plan(const Scenario *scenario, HdrtvPlan **plan, HdrtvError *error);

/* Every bit pattern occurs: stray high bits, NaN and infinity too. */
Picture scenario_source(const Scenario *scenario, int padding);

/* Aborts if the plan does not run. */
Picture scenario_run(const Scenario *scenario, const HdrtvPlan *plan, int padding, int slices);

/* Whether every sample is finite, and within the video data range. */
int picture_is_sound(const Picture *picture);

#endif
