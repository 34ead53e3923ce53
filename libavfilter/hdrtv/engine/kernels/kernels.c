/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/kernels/kernels.h"

#include "colour/error.h"

#define ROW(id, name, features) {{HDRTV_ISA_##id, #name, features}, ht_kernels_##name},

static const struct {
    HdrtvIsaInfo info;
    const Kernels *(*get)(void);
} sets[] = {INSTRUCTION_SETS(ROW)};

static int best_row(int isa)
{
    int allowed = isa == HDRTV_ISA_AUTO;

    for (int i = 0; i < HT_COUNT(sets); i++) {
        allowed |= sets[i].info.isa == isa;
        if (allowed && sets[i].get())
            return i;
    }
    return -1;
}

int ht_best_isa(int isa)
{
    const int row = best_row(isa);

    return row < 0 ? row : sets[row].info.isa;
}

const Kernels *ht_kernels(int isa)
{
    const int row = best_row(isa);

    return row < 0 ? NULL : sets[row].get();
}

const HdrtvIsaInfo *hdrtv_isa_info(int index)
{
    for (int i = 0; i < HT_COUNT(sets); i++)
        if (sets[i].get() && index-- == 0)
            return &sets[i].info;
    return NULL;
}
