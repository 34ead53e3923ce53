/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Compiles from the last operation to the first. Tables want their input scaled, and recipes hold plain scalings;
 * neither costs a stage, because the factor is handed back as a debt until a matrix or a table can absorb it.
 */
#include "engine/program.h"

#include <float.h>
#include <stdlib.h>

#include "colour/transfer.h"
#include "engine/fusion.h"

/* Tables of floats can do little better than this. */
#define FINEST_ERROR 1.5e-6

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

typedef struct Compiler {
    Program *program; /* filled in reverse */
    const Kernels *kernels;
    double tolerance; /* relative to that of 10-bit output */
    int is_plain;     /* see is_plain() */
    int is_coarse;    /* and the output has the budget of 8 bits */
    double debt;      /* what the stages so far expect their input to be multiplied by */
} Compiler;

static Stage *add_stage(Compiler *c, OpKind kind)
{
    Stage *stage = &c->program->stages[c->program->count++];

    stage->kind = kind;
    stage->run  = c->kernels->stage[kind];
    return stage;
}

static void narrow(float *to, const double *from, int count, double scale)
{
    for (int i = 0; i < count; i++)
        to[i] = (float)(from[i] * scale);
}

static void narrow_matrix(float to[3][4], const Matrix *matrix, double scale)
{
    for (int row = 0; row < 3; row++)
        narrow(to[row], matrix->m[row], 4, scale);
}

/* passed_on is the matrix's scale for greys, which joins the debt; or 0, for a matrix that settles the debt. */
static void add_matrix(Compiler *c, const Matrix *matrix, double passed_on)
{
    Stage *stage = &c->program->stages[c->program->count];

    if (c->program->count && stage[-1].kind == OP_CLAMP) {
        stage--;
        stage->kind   = OP_MATRIX;
        stage->run    = c->kernels->stage[OP_MATRIX];
        stage->clamps = 1;
    } else {
        stage = add_stage(c, OP_MATRIX);
    }
    stage->keeps_grey = passed_on > 0;
    narrow_matrix(stage->matrix, matrix, stage->keeps_grey ? 1 / passed_on : c->debt);
    c->debt = stage->keeps_grey ? c->debt * passed_on : 1;
}

static void add_matrix_op(Compiler *c, const Op *op)
{
    Matrix matrix = op->matrix;

    /* A trace of light in place of none is several codes of SDR. Leaning below zero leaves such noise to the clamp. */
    for (int i = 0; i < 9 && op->keeps_zeros; i++)
        matrix.m[i / 3][i % 3] -= DETOUR_ERROR * fabs(matrix.m[i / 3][i % 3]);
    add_matrix(c, &matrix, ht_matrix_grey_scale(&matrix));
}

static void pay_debt(Compiler *c)
{
    const Matrix identity = ht_matrix_affine(1, 0);

    if (c->debt != 1)
        add_matrix(c, &identity, 0);
}

/* For a curve from signal to light: how far a tiny table may shift the signal. */
static double spare_input_error(const Compiler *c, const Op *op)
{
    if (op->curve.input_error == 0 || !c->is_plain || c->tolerance < 1)
        return 0;
    return c->is_coarse ? COARSE_SHIFT : op->sensitive ? 0 : FINE_SHIFT;
}

static double coarse_tolerance(const Op *op)
{
    if (op->kind == OP_CURVE && op->curve.is_power && op->curve.input_error == 0)
        return COARSE_POWER;
    return op->kind == OP_MAP_MAX ? COARSE_TONE : op->kind == OP_GAIN ? COARSE_GAIN : 1;
}

static Curve with_tolerance(const Compiler *c, const Op *op)
{
    Curve curve = op->curve;
    /* An absolute error that is tied to the input is felt only near black; any other must be cut. */
    const double share = op->sensitive && curve.input_error == 0 ? ht_min(c->tolerance, 1.0 / 1024)
                         : c->is_coarse                          ? coarse_tolerance(op)
                                                                 : c->tolerance;

    curve.relative_error = op->sensitive ? FINEST_ERROR : ht_max(curve.relative_error * share, FINEST_ERROR);
    curve.absolute_error *= share;
    curve.input_error *= share;
    return curve;
}

static int add_table(Compiler *c, const Op *op, Bounds input)
{
    /* These compare the curve's value with its argument, so neither can be scaled. */
    const int unscaled         = op->kind == OP_MAP_LUMA || op->kind == OP_MAP_INTENSITY;
    const TableRequest request = {
        .curve             = with_tolerance(c, op),
        .output_scale      = unscaled ? 1 : c->debt,
        .is_gain           = op->kind == OP_GAIN,
        .is_ratio          = op->kind == OP_MAP_LUMINANCE || op->kind == OP_MAP_MAX,
        .is_per_component  = op->kind == OP_CURVE,
        .is_bounded        = input.low >= 0 && input.high <= op->curve.limit / 2,
        .is_coarse         = c->is_coarse,
        .spare_input_error = spare_input_error(c, op),
    };
    Stage *stage     = add_stage(c, op->kind);
    const int status = ht_table_fit(&stage->table, &request);

    stage->input_scale  = (float)stage->table.input_scale;
    stage->output_scale = (float)c->debt;
    c->program->lookups += op->kind == OP_CURVE ? 3 : 1;
    stage->positive = input.low >= 0;
    stage->red_leak = (float)op->red_leak;
    narrow(stage->weights, op->weights, 3, request.is_gain ? stage->table.input_scale : 1);
    c->debt = unscaled || request.is_gain ? 1 : stage->table.input_scale;
    return status;
}

/* It commutes with a scaling, so the debt passes through. */
static void add_lift(Compiler *c, const Op *op)
{
    Stage *stage = add_stage(c, OP_LIFT);

    narrow(stage->weights, op->weights, 3, 1);
    narrow(stage->zone, op->lift.zone, 3, 1);
    narrow(stage->ease, op->lift.ease, 3, 1);
    narrow(stage->strength, op->lift.strength, 3, 1);
    stage->red_share = (float)op->lift.red_share;
    stage->low       = (float)(FAINT_LIGHT * c->debt);
}

static int add_adapt(Compiler *c, const Op *op, const Spline *spline)
{
    /* This joins the debt, so that brightness is the luminance plus one product. */
    const double luminance_share = 1 - op->glow.max_share;
    Stage *stage                 = add_stage(c, OP_ADAPT);

    if (ht_spline_table_init(&stage->table, spline->peak) < 0)
        return HDRTV_NO_MEMORY;
    narrow(stage->weights, op->weights, 3, 1);
    narrow(stage->spill, op->glow.spill, 3, 1);
    stage->max_share    = (float)(op->glow.max_share / luminance_share);
    stage->seed         = (float)op->glow.seed;
    stage->knee         = (float)op->glow.knee;
    stage->input_scale  = (float)stage->table.input_scale;
    stage->output_scale = (float)(c->debt / luminance_share);
    stage->low          = (float)(FAINT_LIGHT * stage->table.input_scale);
    stage->high         = (float)(spline->peak * c->debt);
    ht_spline_tabulate(&stage->table, spline, stage->output_scale);
    c->program->lookups++;
    c->debt = stage->table.input_scale * luminance_share;
    return HDRTV_OK;
}

static int narrow_curve(Reshaper *r, const HdrtvDolbyCurve *curve, int depth)
{
    if (ht_table_init(&r->table, TABLE_TINY | TABLE_SQUARES, SMALL_TABLE, 0) < 0)
        return HDRTV_NO_MEMORY;
    r->pieces = curve->pieces;
    for (int i = 0; i <= curve->pieces; i++)
        r->pivots[i] = (float)ldexp(curve->pivots[i], -depth);
    for (int i = 0; i < curve->pieces; i++) {
        const HdrtvDolbyPiece *piece = &curve->piece[i];

        if (piece->is_mmr) {
            r->has_mmr      = 1;
            r->mmr_order[i] = piece->order;
            narrow(r->mmr[i], piece->coefficients, ht_piece_terms(piece), 1);
        }
        for (int power = 0; power <= piece->order && !piece->is_mmr; power++)
            ht_table_set(&r->table, curve->pieces - 1 - i, power, (float)piece->coefficients[power]);
    }
    return HDRTV_OK;
}

static int add_reshape(Compiler *c, const Op *op, const HdrtvDolby *dolby)
{
    Stage *stage = add_stage(c, OP_RESHAPE);

    narrow_matrix(stage->matrix, &op->matrix, c->debt);
    c->debt = 1;
    if (!(stage->reshapers = calloc(3, sizeof(*stage->reshapers))))
        return HDRTV_NO_MEMORY;
    for (int i = 0; i < 3; i++)
        if (narrow_curve(&stage->reshapers[i], &dolby->curve[i], dolby->depth) < 0)
            return HDRTV_NO_MEMORY;
    return HDRTV_OK;
}

static void add_bands(Compiler *c, const Op *op)
{
    Stage *stage = add_stage(c, OP_BANDS);

    narrow(stage->weights, op->weights, 3, 1);
    stage->bands        = op->bands;
    stage->output_scale = (float)c->debt;
    c->debt             = 1;
}

/* These commute with a scaling, so the debt passes through. */
static void add_bound(Compiler *c, const Op *op)
{
    Stage *stage = add_stage(c, op->kind);

    stage->low  = (float)(op->low * c->debt);
    stage->high = (float)ht_min(op->high * c->debt, FLT_MAX);
    narrow(stage->weights, op->weights, 3, 1);
    narrow(stage->negative_weights, op->negative_weights, 3, 1);
}

/* first is the first operation that becomes a stage. */
static int add_op(Compiler *c, const Recipe *recipe, const Op *first, const Op *op)
{
    if (op->kind == OP_ADAPT)
        return add_adapt(c, op, &recipe->spline);
    if (op->kind == OP_RESHAPE)
        return add_reshape(c, op, &recipe->dolby);
    if (op->curve.function)
        return add_table(c, op, ht_bounds_after(recipe, first, op));

    if (op->kind == OP_MATRIX && ht_matrix_uniform_scale(&op->matrix) > 0)
        c->debt *= op->matrix.m[0][0];
    else if (op->kind == OP_MATRIX)
        add_matrix_op(c, op);
    else if (op->kind == OP_LIFT)
        add_lift(c, op);
    else if (op->kind == OP_BANDS)
        add_bands(c, op);
    else
        add_bound(c, op);
    return HDRTV_OK;
}

/* Whether it has none of the detours that magnify a table's error many times over. */
static int is_plain(const Recipe *recipe)
{
    int curves = 0;

    for (const Op *op = recipe->ops; op < recipe->ops + recipe->count; op++)
        curves += (op->kind == OP_CURVE) + 2 * op->shadows_are_sensitive;
    return curves <= 2;
}

int ht_program_compile(Program *program, const Recipe *recipe, const Kernels *kernels, int depth, Ends ends)
{
    const int plain = is_plain(recipe);
    Compiler c      = {program, kernels, ldexp(1, 10 - ht_clamp_int(depth, 10, 20)), plain, plain && depth <= 8, 1};

    /* At most a stage for each operation, and one for a debt that is left over. */
    *program = (Program){.stages = calloc(recipe->count + 1, sizeof(Stage))};
    if (!program->stages)
        return HDRTV_NO_MEMORY;

    const Matrix identity = ht_matrix_affine(1, 0);
    const Op *begin = recipe->ops, *end = begin + recipe->count;
    const Matrix *last = ends == OPEN_BOTH && begin < end && end[-1].kind == OP_MATRIX ? &(--end)->matrix : &identity;
    const Matrix *first =
        ends != OPEN_NEITHER && begin < end && begin->kind == OP_MATRIX ? &(begin++)->matrix : &identity;

    for (const Op *op = end; op > begin;)
        if (add_op(&c, recipe, begin, --op) < 0)
            return HDRTV_NO_MEMORY;
    if (ends == OPEN_NEITHER)
        pay_debt(&c);
    narrow_matrix(program->first_matrix, first, c.debt);
    narrow_matrix(program->last_matrix, last, 1);
    program->result = ht_bounds_after(recipe, begin, end);

    for (int i = 0, j = program->count - 1; i < j; i++, j--) {
        const Stage swapped = program->stages[i];
        program->stages[i]  = program->stages[j];
        program->stages[j]  = swapped;
    }
    ht_fuse(program->stages, program->count, kernels);
    return HDRTV_OK;
}

void ht_program_set_spline(Program *program, const Spline *spline)
{
    for (Stage *stage = program->stages; stage < program->stages + program->count; stage++)
        if (stage->kind == OP_ADAPT)
            ht_spline_tabulate(&stage->table, spline, stage->output_scale);
}

void ht_program_free(Program *program)
{
    for (int i = 0; i < program->count; i++) {
        Stage *stage = &program->stages[i];

        for (int c = 0; c < 3 && stage->reshapers; c++)
            ht_table_free(&stage->reshapers[c].table);
        free(stage->reshapers);
        ht_table_free(&stage->table);
    }
    free(program->stages);
    *program = (Program){0};
}
