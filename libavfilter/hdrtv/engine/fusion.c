/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/fusion.h"

static int is_open_matrix(const Stage *s)
{
    return s->kind == OP_MATRIX && s->keeps_grey && !s->clamps;
}

static int leads_to_sdr(const Stage *s)
{
    return s->kind == OP_MATRIX && s->keeps_grey && s->clamps && s->high == FLT_MAX && s[1].kind == OP_MAP_MAX &&
           s[1].positive && s[1].table.layout & TABLE_TINY;
}

static int leads_to_web(const Stage *s)
{
    return is_open_matrix(s) && s[1].kind == OP_LIFT && s[2].kind == OP_ADAPT && s[1].weights[0] == s[2].weights[0] &&
           s[1].weights[1] == s[2].weights[1] && s[1].weights[2] == s[2].weights[2];
}

static void cover(Stage *first, StageKernel *kernel, int others)
{
    first->run    = kernel;
    first->covers = others;
}

void ht_fuse(Stage *stages, int count, const Kernels *kernels)
{
    for (int i = 0; i < count - 1; i += 1 + stages[i].covers) {
        Stage *s           = &stages[i];
        const int has_gain = s->kind == OP_GAIN && s->table.layout & TABLE_SQUARES;

        if (s->kind == OP_CLAMP && is_open_matrix(s + 1))
            cover(s, kernels->fused[CLAMP_AND_MATRIX], 1);
        else if (leads_to_sdr(s))
            cover(s, kernels->fused[TO_SDR], 1);
        else if (i + has_gain + 2 < count && leads_to_web(s + has_gain))
            cover(s, kernels->fused[TO_WEB], has_gain + 2);
    }
}
