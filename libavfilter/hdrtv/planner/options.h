/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the options of a conversion allow, and what they come to for a given source and target. */
#ifndef HDRTV_OPTIONS_H
#define HDRTV_OPTIONS_H

#include "hdrtv.h"

/* A copy of the options, or the defaults for NULL. */
HdrtvOptions hdrtv__options_or_defaults(const HdrtvOptions *options);

/* A copy that outlives whatever the options point to, for telling whether later ones are the same. */
typedef struct HeldOptions {
    HdrtvOptions options; /* without its pointers */
    HdrtvDolby dolby;     /* each of these is zeros for NULL */
    HdrtvHdr10Plus hdr10plus;
} HeldOptions;

void hdrtv__hold_options(HeldOptions *held, const HdrtvOptions *options);
int hdrtv__holds_options(const HeldOptions *held, const HdrtvOptions *options);

/* Those that count for every kind of plan: engine, edition, dither, isa, bitexact and log_levels. */
int hdrtv__engine_options_check(const HdrtvOptions *options, HdrtvError *error);

/* From a log's reflectance to HLG's scene light. */
double hdrtv__log_gain(const HdrtvOptions *options);

/* Of options that passed hdrtv_options_check(). */
HdrtvChoices hdrtv__choose(const HdrtvOptions *options, const HdrtvFormat *source, const HdrtvFormat *target);

#endif
