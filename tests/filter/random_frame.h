/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef TESTS_FILTER_RANDOM_FRAME_H
#define TESTS_FILTER_RANDOM_FRAME_H

#include "graph.h"
#include "support/dice.h"

/* Small, of random bits, in any format that the filters take, with any tags and peaks: usable or not. */
AVFrame *frame_random(Dice *dice);

#endif
