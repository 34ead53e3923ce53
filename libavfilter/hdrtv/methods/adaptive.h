/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Adaptive tone mapping: the curve that suits one picture, and the memory that steadies it. */
#ifndef HDRTV_ADAPTIVE_H
#define HDRTV_ADAPTIVE_H

#include "engine/sampler.h"

/* The bins of a survey, for one output peak. */
typedef struct Levels {
    double peak;
    double light[BINS + 1], signal[BINS + 1]; /* at their edges: in cd/m², and in PQ */
} Levels;

typedef struct PictureCurve {
    float light[BINS + 1]; /* at the bins' edges; it may pass the peak in the bin where it reaches it */
    double top;            /* the input that gives the peak */
} PictureCurve;

void ht_levels_init(Levels *levels, double peak);
void ht_choose_curve(PictureCurve *curve, const Levels *levels, const Survey *survey);

/* Enough for the whole memory at 60 frames a second. Faster programmes remember less time. */
#define MEMORY_FRAMES 128

typedef struct Remembered {
    PictureCurve curve;
    float thumbnail[THUMBNAIL_CELLS];
    double seconds, step; /* from the frame before: the time, and how much the thumbnail moved */
    int is_unlike;        /* the frame before, in its pattern */
    int is_fading;        /* it is a little darker than that frame, and like it */
} Remembered;

typedef struct Memory {
    Levels levels;
    Remembered frames[MEMORY_FRAMES]; /* a ring */
    int newest, count;
} Memory;

void ht_memory_init(Memory *memory, double peak);

/* Takes in a frame, and gives the curve for it. */
void ht_memory_advance(Memory *memory, const Survey *survey, double seconds, Spline *spline);

/* The weighted mean of some curves. */
void ht_blend_curves(Spline *spline, const Levels *levels, const PictureCurve *const *curves, const int *weights,
                     int count);

#endif
