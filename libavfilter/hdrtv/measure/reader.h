/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings a picture through a recipe into blocks, two rows at a time, for those who only look at it. */
#ifndef HDRTV_READER_H
#define HDRTV_READER_H

#include "colour/camera_log.h"
#include "engine/fast/program.h"
#include "engine/kernels/measuring_kernels.h"
#include "engine/strips/strip.h"

/* For 10-bit rounding, so that reference white's own code is not above it. */
#define WHITE_MARGIN 1.005

typedef struct Reader {
    Planes planes;
    Resampling resampling;
    Program program;
} Reader;

/* Of a picture that is to be measured, and the options for that. */
int hdrtv__measuring_check(const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);

/* From a picture's samples to the light that a display gives, in cd/m²: so none below zero or above PQ's peak. */
int hdrtv__add_shown_light(Recipe *recipe, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);

/* depth is as in hdrtv__budget_init(). Returns an HdrtvStatus; free the reader's program in any case. */
int hdrtv__reader_init(Reader *reader, const HdrtvFormat *format, const Recipe *recipe, int depth, Ends ends,
                       const HdrtvOptions *options);

/* Before some columns of rows y and y + 1 are read: has the stages fetch them from the two rows that follow.
 * more_lookups counts those of any other program that will run on them. */
void hdrtv__reader_look_ahead(const Reader *reader, const HdrtvImage *image, int y, int x, int columns,
                              int more_lookups, Prefetcher *prefetcher);

/* Rows y and y + 1 of the frame, for an even y. first and count are a Strip's. */
void hdrtv__reader_read(const Reader *reader, const HdrtvImage *image, int y, int first, int count, Block *block);

/* A block that was read has four runs of lanes: each row's even pixels and its odd ones. How many are in the picture?
 */
static inline int hdrtv__run_length(int run, int columns, int rows)
{
    return run / 2 < rows ? (columns + 1 - run % 2) / 2 : 0;
}

/* Makes the other lanes black, which counts for nothing. */
void hdrtv__hide_margins(Block *block, int count, int columns, int rows);

#endif
