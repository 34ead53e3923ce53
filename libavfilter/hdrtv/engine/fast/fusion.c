/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/fast/fusion.h"

static int is_open_matrix(const Stage *s)
{
    return s->kind == OP_MATRIX && s->matrix.keeps_grey && !s->matrix.clamps;
}

static int leads_to_sdr(const Stage *s)
{
    return s->kind == OP_MATRIX && s->matrix.keeps_grey && s->matrix.clamps && s->matrix.clamp.high == FLT_MAX &&
           s[1].kind == OP_MAP_MAX && s[1].map.positive && s[1].map.table.layout == TABLE_TINY_OCTAVES;
}

static int leads_to_web(const Stage *s)
{
    const float *a = s[1].gamut.weights, *b = s[2].adapt.weights;

    return is_open_matrix(s) && s[1].kind == OP_COMPRESS_GAMUT && s[2].kind == OP_ADAPT && a[0] == b[0] &&
           a[1] == b[1] && a[2] == b[2];
}

static void cover(Stage *first, StageKernel *kernel, int others)
{
    first->run    = kernel;
    first->covers = others;
}

void hdrtv__fuse(Stage *stages, int count, const StageKernels *kernels)
{
    for (int i = 0; i < count - 1; i += 1 + stages[i].covers) {
        Stage *s           = &stages[i];
        const int has_gain = s->kind == OP_GAIN && s->map.table.layout == TABLE_POWER_QUADRATIC;

        if (s->kind == OP_CLAMP && is_open_matrix(s + 1))
            cover(s, kernels->fused[CLAMP_AND_MATRIX], 1);
        else if (leads_to_sdr(s))
            cover(s, kernels->fused[TO_SDR], 1);
        else if (i + has_gain + 2 < count && leads_to_web(s + has_gain))
            cover(s, kernels->fused[TO_WEB], has_gain + 2);
        else if (has_gain && is_open_matrix(s + 1))
            cover(s, kernels->fused[GAIN_AND_MATRIX], 1);
    }
}
