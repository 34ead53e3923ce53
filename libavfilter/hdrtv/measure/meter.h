/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The meter, as the shot analyser uses it. */
#ifndef HDRTV_METER_H
#define HDRTV_METER_H

#include "measure/survey.h"

/* As hdrtv_meter_run(). It also fills the survey, unless that is NULL. */
int hdrtv__meter_run(const HdrtvMeter *meter, const HdrtvImage *image, int slice, int slices, HdrtvMeasurement *result,
                     Survey *survey, HdrtvError *error);

#endif
