/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Graphs in Check tests. Any failure that was not asked for fails the test. */
#ifndef TESTS_FILTER_HELPERS_H
#define TESTS_FILTER_HELPERS_H

#include <stdio.h>
#include <string.h>

#include "graph.h"
#include "support/suites.h"

#define SDR      AVCOL_TRC_BT709
#define HLG      AVCOL_TRC_ARIB_STD_B67
#define PQ       AVCOL_TRC_SMPTE2084
#define UNTAGGED AVCOL_TRC_UNSPECIFIED

#define assert_logged(text) ck_assert_msg(log_count(text), "no \"%s\" in the log: %s", text, log_text())

/* 16 by 8, and one colour. */
AVFrame *flat(enum AVPixelFormat format, enum AVColorTransferCharacteristic transfer, int first, int second, int third);
AVFrame *flat_grey(enum AVColorTransferCharacteristic transfer, int luma); /* yuv420p10 */

Graph opened(const char *filters, const AVFrame *like);

/* These take the frame that they are given, and free it. */
AVFrame *next(Graph *graph, AVFrame *in);
AVFrame *filtered(const char *filters, AVFrame *in);
int luma_of(AVFrame *frame);
void assert_fails(const char *filters, AVFrame *in, const char *cause);
void assert_same(AVFrame *a, AVFrame *b);

#endif
