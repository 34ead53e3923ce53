/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A libFuzzer target: the input chooses a scenario, which is planned, run on two instruction sets and measured. */
#include <stdlib.h>

#include "support/scenario.h"

static uint64_t run(Scenario *s, int isa, int padding, int slices)
{
    HdrtvPlan *plan;

    s->options.isa = isa;
    if (scenario_plan(s, &plan, NULL) < 0)
        return 0;

    Picture out         = scenario_run(s, plan, padding, slices);
    const uint64_t hash = picture_hash(&out, HASH_START);
    if (!picture_is_sound(&out))
        abort();
    picture_free(&out);
    hdrtv_plan_free(plan);
    return hash;
}

static void measure(const Scenario *s)
{
    HdrtvMeasurement m;
    HdrtvMeter *meter;
    const HdrtvOptions o = scenario_options(s);

    if (hdrtv_meter_create(&meter, &s->source, &o, NULL) < 0)
        return;

    Picture in = scenario_source(s, 0);
    if (hdrtv_meter_run(meter, &in.image, 0, 1, &m, NULL) < 0 || !(m.max_light <= 10000))
        abort();
    picture_free(&in);
    hdrtv_meter_free(meter);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Dice dice  = {.script = data, .script_size = size};
    Scenario s = scenario_random(&dice);

    /* Any one field of a format may be nonsense. */
    if (dice_below(&dice, 16) == 15) {
        int *fields[] = {&s.source.depth,       &s.source.matrix, &s.source.layout,
                         &s.target.primaries,   &s.target.siting, &s.target.shift,
                         &s.target.subsampling, &s.target.range,  &s.options.tonemap};
        int *field    = DICE_PICK(&dice, fields);
        *field        = dice_below(&dice, 40) - 4;
    }
    s.options.bitexact = 1;

    const int other = HDRTV_ISA_C + dice_below(&dice, 2);
    if (run(&s, HDRTV_ISA_AUTO, 0, 1) != run(&s, other, -1, 3))
        abort();
    const uint64_t streamed = scenario_stream_hash(&s, 0, 1);
    s.options.isa           = HDRTV_ISA_AUTO;
    if (streamed != scenario_stream_hash(&s, 2, 2))
        abort();
    measure(&s);
    return 0;
}
