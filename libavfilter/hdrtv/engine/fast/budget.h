/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How much error each operation of a recipe may make, so that the result is as accurate as its depth needs. */
#ifndef HDRTV_BUDGET_H
#define HDRTV_BUDGET_H

#include "engine/recipe/recipe.h"

/* Tables of floats can do little better than this. */
#define FINEST_ERROR 1.5e-6

typedef struct Allowance {
    TableErrors table; /* for an operation that has a curve */
    double lean;       /* for a matrix: how far, relatively, its results should fall short */
} Allowance;

typedef struct Budget {
    int count; /* of the recipe's first operations, which it is for */
    Allowance of[MAX_OPS];
} Budget;

/* depth is the bits of accuracy wanted, 32 for float. */
void hdrtv__budget_init(Budget *budget, const Recipe *recipe, int count, int depth);

#endif
