/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/isa.h"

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

const HdrtvIsaInfo *hdrtv_isa_info(int index)
{
    for (int i = 0; i < HT_COUNT(sets); i++)
        if (sets[i].get() && index-- == 0)
            return &sets[i].info;
    return NULL;
}
