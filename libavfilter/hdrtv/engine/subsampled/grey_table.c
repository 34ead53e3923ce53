/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The curve for greys, for a sum. It comes from running the engine's own kernels on every grey, so a grey's difference
 * is exactly zero, whatever the mapping.
 */
#include "engine/subsampled/state.h"

void hdrtv__fill_grey_table(Subsampled *s, const Conversion *c)
{
    const LumaKernels *kernels = c->source.kernels->luma;
    const Program *program     = &s->fast.program;
    uint16_t luma[2 * CHUNK], chroma[2][CHUNK], shares[2 * CHUNK];
    Samples samples = {
        .row = {{chroma[0], chroma[1]}}, .luma = {luma, luma}, .count = CHUNK, .codes = c->source.component[1].codes};
    Reduction reduction = hdrtv__reduction(s, c);
    Block block;

    s->table.gathers    = hdrtv__prefers_gathers();
    samples.codes.shift = 0;
    reduction.shares    = shares;
    block.prefetcher    = (Prefetcher){0};
    for (int i = 0; i < 2 * CHUNK; i++)
        chroma[i % 2][i / 2] = (uint16_t)hdrtv__clamp(samples.codes.zero + s->neutral[i % 2], 0, samples.codes.max);

    for (int first = 0; first < 1 << c->source.format.depth; first += CHUNK) {
        for (int i = 0; i < 2 * CHUNK; i++)
            luma[i] = (uint16_t)(first + i / 2);
        kernels->reduce[U16](&samples, &reduction, &block);
        hdrtv__program_run(program, &block, CHUNK);
        /* These entries are still zero, so the differences from them are the lumas themselves. */
        kernels->find_differences(shares, &block, program->last_matrix[0], c->target.component[0].codes.zero, &s->table,
                                  CHUNK);
        for (int i = 0; i < CHUNK; i++)
            s->table.entries[first + i] = (uint16_t)(shares[2 * i + 1] - SUM_BIAS);
    }
}
