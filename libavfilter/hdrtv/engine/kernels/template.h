/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Every kernel, written once. An instruction set includes this after defining:
 *
 *   KERNELS_GETTER, RUNS_HERE      its function in isa.h, and whether this processor has its instructions
 *   KERNEL, INLINE                 how to declare a static function, and an inlined one
 *   LANES, V, VI                   LANES floats, and as many uint32_t; both take C's operators
 *   WINDOW                         how many segments one permute can choose from, or 0
 *   the primitives                 as plain.h defines them for one lane; with a WINDOW, also those of x86/lookup.h
 *   GATHERS_QUICKLY                optional: it has a gather() that beats two look-ups of eight
 *   HAS_GATHER                     optional: words_gather() loads each lane's entry of a table of words, and the next
 */

INLINE V v_clamp(V x, V low, V high)
{
    return v_min(v_max(x, low), high);
}

INLINE void v_set_all(V *vectors, const float *values, int count)
{
    FOR_UNROLLED (int i = 0; i < count; i++)
        vectors[i] = v_set(values[i]);
}

INLINE V v_abs(V x)
{
    return v_from_bits(v_bits(x) & 0x7fffffffU);
}

INLINE V v_weigh(V a, V b, V c, const V weights[3], V offset)
{
    return v_fma(a, weights[0], v_fma(b, weights[1], v_fma(c, weights[2], offset)));
}

#include "engine/kernels/pixels.h"
#include "engine/kernels/samples.h"
#include "engine/kernels/tables.h"

#include "engine/kernels/curves.h"
#include "engine/kernels/interleave.h"
#include "engine/kernels/knees.h"
#include "engine/kernels/load.h"
#include "engine/kernels/logs.h"
#include "engine/kernels/pq_hlg.h"
#include "engine/kernels/stages.h"
#include "engine/kernels/store.h"

#include "engine/kernels/measuring.h"
#include "engine/kernels/reshape.h"
#include "engine/kernels/rolloff.h"

#include "engine/kernels/fused.h"
#include "engine/kernels/shares.h"

#include "engine/kernels/ratios.h"
#include "engine/kernels/sums.h"

#define STAGE_KERNEL(kind, name, member) [kind] = name##_stage,

const Kernels *KERNELS_GETTER(void)
{
    static const SampleKernels samples = {
        .load         = {NULL, NULL, load_u8_pairs, load_u16_pairs, load_f16_pairs, load_f32_pairs},
        .upsample     = {upsample_u8, upsample_u16, upsample_u8_pairs, upsample_u16_pairs},
        .store        = {store_u8, store_u16, store_u8_pairs, store_u16_pairs, store_f16_pairs, store_f32_pairs},
        .deinterleave = deinterleave,
        .interleave   = interleave,
        .mix          = mix,
    };
    static const StageKernels stages = {
        .stage = {[STAGE_HLG_TO_PQ] = hlg_to_pq_stage, [STAGE_PQ_TO_HLG] = pq_to_hlg_stage, OPERATIONS(STAGE_KERNEL)},
        .fused = {[TO_SDR]           = to_sdr_fused,
                  [TO_WEB]           = to_web_fused,
                  [CLAMP_AND_MATRIX] = clamp_and_matrix_fused,
                  [GAIN_AND_MATRIX]  = gain_and_matrix_fused},
    };
    static const LumaKernels luma = {
        .reduce           = {reduce_u8, reduce_u16, reduce_u8_pairs, reduce_u16_pairs},
        .find_ratios      = find_ratios,
        .find_differences = find_differences,
        .expand           = {[LUMA_RATIO] = expand_ratios, [LUMA_SUM] = expand_sums},
    };
    static const MeasuringKernels measuring = {find_outside, count_outside, tally, distance, bin_light};
    static const Kernels kernels            = {&samples, &stages, &luma, &measuring};

    return RUNS_HERE ? &kernels : NULL;
}
