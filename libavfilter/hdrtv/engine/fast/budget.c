/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/fast/budget.h"

#include "colour/transfer.h"
#include "engine/recipe/bounds.h"

/* What single precision leaves, relatively, after a trip from light to PQ and back. */
#define DETOUR_ERROR 5e-7

/* The shifts of a signal that tiny tables may make, for 10-bit output and for 8-bit. */
#define FINE_SHIFT   (0.06 * CODE_10BIT)
#define COARSE_SHIFT (0.2 * CODE_10BIT)

/* 8-bit output's other errors, against those of 10-bit: what eight cubics of a tone curve need, and a power's
 * quadratic. */
#define COARSE_TONE  7
#define COARSE_GAIN  4
#define COARSE_POWER 12

/* How much finer a curve's first few codes must be where a later operation shows them. */
#define SHADOW_GAIN 16

/* The errors of an operation that later ones magnify. */
typedef struct Exposure {
    int everywhere, in_shadows;
} Exposure;

/* A shoulder's table is exact below its knee, and the curve damps errors above it, so it does not count. */
static int is_transfer(const Op *op)
{
    return op->kind == OP_CURVE && op->map.curve.kind != CURVE_SHOULDER;
}

/* Goes from the last operation to the first, and carries each one's Magnification to those that it concerns. */
static void find_exposures(const Recipe *recipe, Exposure exposures[MAX_OPS])
{
    unsigned later = 0;

    for (int i = recipe->count - 1; i >= 0; i--) {
        const Op *op = &recipe->ops[i];
        /* A factor common to all three components cancels with them. */
        const int is_by_component = is_transfer(op) || op->kind == OP_MAP_LUMA || op->kind == OP_MAP_INTENSITY;

        exposures[i].everywhere = is_by_component && later & (MAGNIFIES_ALL | MAGNIFIES_LAST_CURVE);
        exposures[i].in_shadows = is_transfer(op) && later & MAGNIFIES_SHADOWS;
        later &= is_transfer(op) ? MAGNIFIES_ALL : MAGNIFIES_ALL | MAGNIFIES_SHADOWS;
        later |= op->magnifies;
    }
}

/* Whether light goes by way of a signal and back, or has its shadows raised. Both multiply a table's error. */
static int has_detour(const Recipe *recipe, int count, const Exposure *exposures)
{
    int curves = 0;

    for (int i = 0; i < count; i++)
        curves += is_transfer(&recipe->ops[i]) + 2 * exposures[i].in_shadows;
    return curves > 2;
}

static double coarse_tolerance(const Op *op)
{
    if (op->kind == OP_CURVE && op->map.curve.kind == CURVE_POWER && op->map.curve.input_error == 0)
        return COARSE_POWER;
    return op->kind == OP_MAP_MAX ? COARSE_TONE : op->kind == OP_GAIN ? COARSE_GAIN : 1;
}

/* shift is what a tiny table may add, if the curve is from a signal. */
static TableErrors table_errors(const Curve *curve, Exposure exposure, double tolerance, double shift)
{
    const int takes_signal = curve->input_error != 0;
    /* An absolute error that is tied to the input is felt only near black; any other must be cut. */
    const double share = (exposure.everywhere && !takes_signal ? hdrtv__min(tolerance, 1.0 / 1024) : tolerance) /
                         (exposure.in_shadows ? SHADOW_GAIN : 1);

    return (TableErrors){
        .relative    = exposure.everywhere ? FINEST_ERROR : hdrtv__max(curve->relative_error * tolerance, FINEST_ERROR),
        .absolute    = curve->absolute_error * share,
        .input       = curve->input_error * share,
        .spare_input = takes_signal ? shift : 0,
        .lowest_degree = 3,
    };
}

static TableErrors coarse_errors(const Recipe *recipe, int index, Exposure exposure)
{
    const Op *op       = &recipe->ops[index];
    const Bounds input = hdrtv__bounds_after(recipe, index);
    TableErrors errors = table_errors(&op->map.curve, exposure, coarse_tolerance(op), COARSE_SHIFT);

    if (op->kind == OP_GAIN || (input.low >= 0 && input.high <= op->map.curve.limit / 2))
        errors.lowest_degree = 2;
    return errors;
}

void hdrtv__budget_init(Budget *budget, const Recipe *recipe, int count, int depth)
{
    Exposure exposures[MAX_OPS] = {0};

    find_exposures(recipe, exposures);
    *budget = (Budget){.count = count};

    const int is_direct    = !has_detour(recipe, count, exposures);
    const double tolerance = ldexp(1, 10 - hdrtv__clamp_int(depth, 10, 20));
    for (int i = 0; i < count; i++) {
        const Op *op       = &recipe->ops[i];
        const double shift = is_direct && depth <= 10 && !exposures[i].everywhere ? FINE_SHIFT : 0;

        if (hdrtv__is_map(op->kind))
            budget->of[i].table = is_direct && depth <= 8
                                      ? coarse_errors(recipe, i, exposures[i])
                                      : table_errors(&op->map.curve, exposures[i], tolerance, shift);
        /* A trace of light in place of none is several codes of SDR. Leaning below zero leaves it to the next clamp. */
        if (op->kind == OP_MATRIX && op->magnifies & MAGNIFIES_SHADOWS)
            budget->of[i].lean = DETOUR_ERROR;
    }
}
