/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Adaptive tone mapping: the curve that suits one picture, and the history that steadies it. */
#ifndef HDRTV_ADAPTIVE_H
#define HDRTV_ADAPTIVE_H

#include "engine/fast/sampler.h"

/* The bins of a histogram, for one output peak. */
typedef struct Levels {
    double peak;
    int holds_exposure;                       /* a camera's operator has set it, and no grader has seen it since */
    double light[BINS + 1], signal[BINS + 1]; /* at their edges: in cd/m², and in PQ */
} Levels;

typedef struct PictureCurve {
    float light[BINS + 1]; /* at the bins' edges; it may pass the peak in the bin where it reaches it */
    double top;            /* the input that gives the peak */
} PictureCurve;

/* Where a light lies among the bins. It is found once for all the curves of a blend. */
typedef struct BinPlace {
    int bin;
    double along; /* from 0 at its lower edge to 1 at its upper */
} BinPlace;

static inline BinPlace hdrtv__place_of(const Levels *levels, double light)
{
    int bin = 0;

    for (int stride = BINS / 2; stride; stride /= 2)
        bin += levels->light[bin + stride] <= light ? stride : 0;
    return (BinPlace){bin, (light - levels->light[bin]) / (levels->light[bin + 1] - levels->light[bin])};
}

static inline double hdrtv__curve_at_place(const PictureCurve *curve, const Levels *levels, BinPlace place)
{
    const float *y = curve->light + place.bin;

    return hdrtv__min(y[0] + place.along * (y[1] - y[0]), levels->peak);
}

void hdrtv__levels_init(Levels *levels, double peak);
double hdrtv__curve_at(const PictureCurve *curve, const Levels *levels, double light);
void hdrtv__choose_curve(PictureCurve *curve, const Levels *levels, const Histogram *histogram);

/* What suits one frame by itself. Local contrast takes it from the gains to the curve. */
typedef struct FrameCurves {
    LevelTable gains; /* by the level around a pixel */
    PictureCurve curve;
} FrameCurves;

/* Enough for the whole history at 60 frames a second. Faster programmes remember less time. */
#define HISTORY_FRAMES 128

typedef struct PastFrame {
    FrameCurves curves;
    float thumbnail[THUMBNAIL_CELLS], highest[THUMBNAIL_CELLS]; /* as in a SparsePicture */
    /* From the frame before: */
    double seconds;
    double step;       /* how much the thumbnail moved */
    double fade;       /* the share by which nearly all of it rose; or fell, if this is negative */
    double steady_top; /* the top of what has not brightened, as a share of the peak */
    int is_unlike;     /* in its pattern */
    int is_fading;     /* it is a little darker, and like it */
    int is_in_part;    /* much of it has not moved */
} PastFrame;

typedef struct CurveHistory {
    PastFrame frames[HISTORY_FRAMES]; /* a ring */
    int newest, count;
} CurveHistory;

/* Some frames' curves, and how much each counts. The weights add up to 1. */
typedef struct CurveBlend {
    const FrameCurves *curves[HISTORY_FRAMES];
    double weights[HISTORY_FRAMES];
    int count;
    double steady_top; /* the lowest of any cut in part of the picture that lies among these frames; else INFINITY */
} CurveBlend;

/* Takes in a frame, and says which curves to give it. */
void hdrtv__history_advance(CurveHistory *history, const FrameCurves *curves, const SparsePicture *picture,
                            double seconds, CurveBlend *blend);

/* For an output whose peak has been multiplied by this. */
void hdrtv__history_rescale(CurveHistory *history, double ratio);

/*
 * After a cut in part of the picture, the blend stays as it is for the levels that the other part has. What is above
 * them follows the present frame at once, in the room that is left under the peak.
 */
typedef struct Headroom {
    double start;        /* in cd/m² */
    PictureCurve needed; /* by the present frame */
} Headroom;

/* headroom may be NULL. */
void hdrtv__blend_curves(Spline *spline, const Levels *levels, const CurveBlend *blend, const Headroom *headroom);

/* The mean level around each place, for each level there: a bilateral grid. */
enum { BASE_NODES = 25, BASE_LEVELS = LOCAL_OCTAVES + 1, MOMENTS = 3 };

typedef struct BaseLayer {
    int columns, rows; /* of nodes, which reach the picture's edges */
    float point_octave[POINTS];
    float octave[BASE_NODES][BASE_NODES][BASE_LEVELS];
    float sums[BASE_NODES][BASE_NODES][BASE_LEVELS][MOMENTS]; /* of the points' octaves, to the powers 0, 1 and 2 */
} BaseLayer;

/* All that a stream keeps. Starts as zeros. */
typedef struct Adaptation {
    Levels levels;
    CurveHistory history;
    /* These are of the present frame alone. */
    SparsePicture picture;
    float divided[POINTS];
    BaseLayer base;
    LocalGrid grid;
} Adaptation;

void hdrtv__find_base(BaseLayer *restrict base, const SparsePicture *picture, double peak);

/* Each point's light, after the gain for its surroundings. */
void hdrtv__apply_gains(float result[restrict POINTS], const BaseLayer *base, const LevelTable *gains,
                        const SparsePicture *picture);

void hdrtv__fill_grid(LocalGrid *grid, const BaseLayer *base, const LevelTable *gains, int width, int height);

/* It keeps the history, in proportion to the peak. */
void hdrtv__adaptation_configure(Adaptation *adaptation, double peak, int source_transfer);

/* For the picture that the adaptation has been given. Fills the spline, and with some local contrast the grid. */
void hdrtv__adapt(Adaptation *adaptation, double local, double seconds, Spline *spline);

#endif
