/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads a few thousand points of a picture, for what the meter does not show: its codes, its borders and its colours.
 */
#ifndef HDRTV_PROBE_H
#define HDRTV_PROBE_H

#include "engine/recipe/recipe.h"
#include "engine/strips/planes.h"

/* Codes are counted as at 10 bits, whatever the depth. */
enum { CODES = 1024, NARROW_BLACK = 64, NARROW_WHITE = 940 };

/* A signal from 0 to 1 is counted in these steps. */
#define SIGNAL_STEPS 256

typedef struct Probe {
    Planes planes;
    Recipe to_signal;
    double zero[3], code_scale;
    float pq_light[CODES];
    float to_p3[3][3];
    uint32_t next_point; /* each picture is read at other points */
} Probe;

enum Side { SIDE_LEFT, SIDE_RIGHT, SIDE_TOP, SIDE_BOTTOM, SIDES };

typedef struct Probed {
    /* Flat, grey and dark edges, on two opposite sides. */
    int has_flat_edges;
    int edge_code;
    int is_blank;       /* they reach the middle, or all between them is as dark */
    int borders[SIDES]; /* in pixels; zeros unless the picture is centred between them */

    /* The rest are of the points within the borders. */
    int points;
    uint32_t luma[CODES];

    /* These leave out noise and ringing: a point counts only if its neighbours are as dark, or as bright. */
    uint32_t dark_areas[CODES], bright_areas[CODES];

    /* Of each point's largest and smallest R'G'B' component, and of their difference. */
    uint32_t largest[SIGNAL_STEPS], smallest[SIGNAL_STEPS], colourfulness[SIGNAL_STEPS];

    int outside_p3; /* in PQ: points above the shadows that no mastering display can show */
} Probed;

int hdrtv__probe_init(Probe *probe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);

/* It reads at least so many points. */
void hdrtv__probe_read(Probe *probe, const HdrtvImage *image, int points, Probed *result);

/* The share of the points whose count is from low up to, but not including, high. */
double hdrtv__share_between(const Probed *probed, const uint32_t *counts, int low, int high);

/* The signal that this share of the points does not exceed. */
double hdrtv__signal_percentile(const Probed *probed, const uint32_t counts[SIGNAL_STEPS], double share);

/* The same for the luma of the bright areas, in a picture of this HdrtvRange. */
double hdrtv__bright_area_percentile(const Probed *probed, int range, double share);

/* The share of the points whose largest component is above this light, in PQ. */
double hdrtv__share_above_light(const Probed *probed, double light);

#endif
