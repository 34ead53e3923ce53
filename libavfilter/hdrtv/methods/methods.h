/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tone and gamut mapping. Each method appends operations from linear light to linear light, in cd/m². */
#ifndef HDRTV_METHODS_H
#define HDRTV_METHODS_H

#include "engine/recipe/recipe.h"
#include "hdrtv.h"

typedef struct ToneTask {
    double source_peak, source_black;
    double target_peak, target_black;
    int primaries;    /* of the light */
    int upward;       /* from SDR to HDR */
    int hdr_transfer; /* the target's if it is upward, and else the source's */
    const HdrtvOptions *options;
} ToneTask;

/* The options that only some methods take. */
enum { TAKES_TARGET_PEAK = 1, TAKES_TARGET_BLACK = 2, TAKES_MODE = 4, TAKES_CROSSTALK = 8 };

typedef struct ToneMethod {
    int (*add)(Recipe *recipe, const ToneTask *task, HdrtvError *error); /* NULL if there is nothing to add */
    int takes;
    int only_compresses; /* it is skipped where the source's peak fits the target's */

    int ignores_label; /* but not for PQ, whose peak is only what its metadata says */

    /* For a method that metadata drives: the source's peak by that, or 0 if there is none, when BT.2390 stands in. */
    double (*own_peak)(const HdrtvOptions *options);

    /*
     * If set, the method is a whole mapping between SDR and HDR display light, in BT.2020, up to this peak. With
     * TAKES_TARGET_PEAK, that option replaces this peak on the way up, and is refused on the way down.
     */
    double upward_peak;

    /* It is defined on the HLG signal of the reference display, which other sources are first brought to. */
    int maps_hlg_signal;

    /*
     * The part of a whole mapping that acts in SDR's own primaries, or NULL. It comes last on the way down, and first
     * on the way up. On the way down it bounds the light, so it takes the place of gamut=clip.
     */
    void (*add_in_sdr)(Recipe *recipe, const ToneTask *task);
} ToneMethod;

typedef struct GamutMethod {
    /* Follows the matrix between these primaries, and leaves no component negative. */
    void (*add)(Recipe *recipe, int from, int to);
} GamutMethod;

#define DECLARE_TONE_METHOD(id, name, text)  extern const ToneMethod hdrtv__tonemap_##id;
#define DECLARE_GAMUT_METHOD(id, name, text) extern const GamutMethod hdrtv__gamut_##id;
HDRTV_TONEMAPS(DECLARE_TONE_METHOD)
HDRTV_GAMUTS(DECLARE_GAMUT_METHOD)

/* NULL for an unknown value of the enum. */
const ToneMethod *hdrtv__tone_method(int tonemap);
const GamutMethod *hdrtv__gamut_method(int gamut);

#endif
