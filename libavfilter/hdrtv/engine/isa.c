/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/isa.h"

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "colour/error.h"

#define ROW(id, name, features, fuses) {{HDRTV_ISA_##id, #name, features}, fuses, hdrtv__kernels_##name},

static const struct {
    HdrtvIsaInfo info;
    int fuses;
    const Kernels *(*get)(void);
} sets[] = {INSTRUCTION_SETS(ROW)};

static int best_row(const HdrtvOptions *o)
{
    int allowed = o->isa == HDRTV_ISA_AUTO;

    for (int i = 0; i < HT_COUNT(sets); i++) {
        allowed |= sets[i].info.isa == o->isa;
        if (allowed && (sets[i].fuses || !o->bitexact) && sets[i].get())
            return i;
    }
    return -1;
}

int hdrtv__best_isa(const HdrtvOptions *o)
{
    const int row = best_row(o);

    return row < 0 ? row : sets[row].info.isa;
}

const Kernels *hdrtv__kernels(const HdrtvOptions *o)
{
    const int row = best_row(o);

    return row < 0 ? NULL : sets[row].get();
}

/*
 * AMD's gathers are microcoded, and Intel's are slowed by the fix for Gather Data Sampling on processors before Alder
 * Lake and Sapphire Rapids. Those two are the first with AVX-VNNI.
 */
int hdrtv__prefers_gathers(void)
{
#ifdef __x86_64__
    enum { AVX_VNNI = 1 << 4 };
    unsigned eax, ebx, ecx, edx;

    return __builtin_cpu_is("intel") && __get_cpuid_count(7, 1, &eax, &ebx, &ecx, &edx) && eax & AVX_VNNI;
#else
    return 0;
#endif
}

const HdrtvIsaInfo *hdrtv_isa_info(int index)
{
    for (int i = 0; i < HT_COUNT(sets); i++)
        if (sets[i].get() && index-- == 0)
            return &sets[i].info;
    return NULL;
}
