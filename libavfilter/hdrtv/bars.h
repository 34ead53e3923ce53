/* The colour bars of BT.2111-3, and the PLUGE of BT.814-4. */
#ifndef HDRTV_BARS_H
#define HDRTV_BARS_H

#include "hdrtv.h"

#define BARS_EDITION "BT.2111-3"

enum Pattern { PATTERN_BARS, PATTERN_PLUGE };

typedef struct BarsOptions {
    int pattern; /* enum Pattern */
    int label;
} BarsOptions;

/* Refuses what the Recommendations do not define. */
int ht_bars_check(const BarsOptions *options, const HdrtvFormat *format, int width, int height, HdrtvError *error);

int ht_bars_draw(const BarsOptions *options, const HdrtvFormat *format, const HdrtvImage *image, HdrtvError *error);

#endif
