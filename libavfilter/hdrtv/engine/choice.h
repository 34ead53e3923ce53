/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one place where an engine is chosen. */
#ifndef HDRTV_CHOICE_H
#define HDRTV_CHOICE_H

#include "engine/engine.h"

/*
 * name is the enum HdrtvEngine that was asked for, and becomes the one that HdrtvChoices reports. An engine that is
 * named and cannot serve the conversion is refused.
 */
int hdrtv__choose_engine(Engine *engine, int *name, const Conversion *conversion, HdrtvError *error);

#endif
