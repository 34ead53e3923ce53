/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of a summary that is drawn. */
#ifndef HDRTV_PLOT_H
#define HDRTV_PLOT_H

#include "hdrtv.h"

/* step is the seconds since the frame before. If it makes no sense, the last one that did stands in. */
void hdrtv__plot_add(struct HdrtvPlot *plot, double step, const HdrtvMeasurement *frame);

#endif
