/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Hashes the output of many seeded conversions on each instruction set. All with FMA must give the one recorded value,
 * whatever the compiler or processor. It needs no test library, so that it can be cross-compiled.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "support/scenario.h"

/* Changes only with a deliberate change of the output, along with fate/ref. */
#define RECORDED         0x5eea5e6ade2d000fU
#define RECORDED_STREAMS 0x9f844edbc14c568cU

/* Those of SSE4.1. */
#define UNFUSED         0xb32e60750567e3fdU
#define UNFUSED_STREAMS 0x0f8d5be450135d00U

static uint64_t digest(int isa)
{
    uint64_t hash = HASH_START;
    Dice dice     = {.state = 2100};

    for (int i = 0; i < 600; i++) {
        Scenario s = scenario_basic(&dice);
        HdrtvPlan *plan;

        s.options.isa = isa;
        if (scenario_plan(&s, &plan, NULL) == HDRTV_OK) {
            Picture out = scenario_run(&s, plan, 0, isa);
            hash        = picture_hash(&out, hash);
            picture_free(&out);
            hdrtv_plan_free(plan);
        }
    }
    return hash;
}

static uint64_t digest_of_streams(int isa)
{
    uint64_t hash = HASH_START;
    Dice dice     = {.state = 2094};

    for (int i = 0; i < 300; i++) {
        Scenario s = scenario_random(&dice);

        s.options.isa = isa;
        hash          = hash * 31 + scenario_stream_hash(&s, 0, isa);
    }
    return hash;
}

int main(int argc, char **argv)
{
    int failed = 0, passed = 0;

    const HdrtvIsaInfo *set;

    /* For the benchmark: the instruction sets that run here, the best first. */
    if (argc > 1 && !strcmp(argv[1], "--list")) {
        for (int i = 0; (set = hdrtv_isa_info(i)); i++)
            printf("%s %s\n", set->name, set->features);
        return 0;
    }

    for (int i = 0; (set = hdrtv_isa_info(i)); i++) {
        const uint64_t hash = digest(set->isa), streams = digest_of_streams(set->isa);
        const int right = set->isa == HDRTV_ISA_SSE41 ? hash == UNFUSED && streams == UNFUSED_STREAMS
                                                      : hash == RECORDED && streams == RECORDED_STREAMS;

        printf("%-7s %016" PRIx64 " %016" PRIx64 "\n", set->name, hash, streams);
        failed += !right;
        passed += right;
    }
    printf("digest: %d passed, %d failed\n", passed, failed);
    return failed != 0;
}
