/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running the core in Check tests. Any failure fails the test. */
#ifndef TESTS_CORE_HELPERS_H
#define TESTS_CORE_HELPERS_H

#include <math.h>
#include <stdio.h>

#include "support/dice.h"
#include "support/picture.h"
#include "support/suites.h"

typedef struct Triple {
    double v[3];
} Triple;

#define TRIPLE(a, b, c) ((Triple){{a, b, c}})

static inline Triple grey(double value)
{
    return TRIPLE(value, value, value);
}

static inline double signal_of(double code_10bit)
{
    return (code_10bit - 64) / 876;
}

HdrtvPlan *plan_of(HdrtvFormat source, HdrtvFormat target, HdrtvOptions options);
HdrtvPlan *tf_plan_of(HdrtvFormat source, HdrtvFormat target, HdrtvTf tf, HdrtvOptions options);

/* The reference engine, unrounded. */
Triple by_recipe(const HdrtvPlan *plan, Triple samples);

/* These free the plan. */
Picture run_plan(HdrtvPlan *plan, const Picture *source);
Triple run_pixel(HdrtvPlan *plan, Triple samples);
Triple exact_pixel(HdrtvPlan *plan, Triple samples); /* as by_recipe() */

Picture converted(const Picture *source, HdrtvFormat target, HdrtvOptions options);

/* As the first picture of a stream. */
Picture converted_alone(const Picture *source, HdrtvFormat target, HdrtvOptions options);

HdrtvOptions web_options(int engine);

/* R'G'B' to R'G'B', in each system's usual primaries, by the reference engine. */
Triple exact_signal(int from, int to, HdrtvOptions options, Triple signal);

void assert_triple(Triple value, Triple expected, double tolerance);

void assert_refused(int status, const HdrtvError *error, const char *cause);

/* The RPU of profile 8.1, which leaves narrow-range BT.2020 PQ as it is. */
const HdrtvDolby *plain_dolby(void);

/* The largest difference between two pictures' first three components. */
double largest_difference(const Picture *a, const Picture *b);

/* A file of tests/data, after its heading. */
FILE *open_table(const char *name);

/* Reads a row of some names and then count numbers; returns 0 at the end. names gets the names with their commas. */
int read_row(FILE *table, int name_columns, char names[64], int *numbers, int count);

#endif
