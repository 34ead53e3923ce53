/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Compiles from the last operation to the first. Tables want their input scaled, and recipes hold plain scalings;
 * neither costs a stage, because the factor stays pending until an earlier matrix or table can absorb it.
 */
#include "engine/fast/program.h"

#include <float.h>
#include <stdlib.h>

#include "engine/fast/fusion.h"
#include "engine/fast/pq_hlg.h"

typedef struct Compiler {
    Program *program; /* filled in reverse */
    const StageKernels *kernels;
    const Recipe *recipe;
    const Budget *budget;
    Ends ends;
    Matrix last;    /* that is left to the caller */
    double pending; /* what the stages so far expect their input to be multiplied by */
} Compiler;

static const Allowance *allowance_of(const Compiler *c, const Op *op)
{
    return &c->budget->of[op - c->recipe->ops];
}

static Stage *add_stage(Compiler *c, int kind)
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

/* passed_on is the matrix's scale for greys, which joins the pending one; or 0, for a matrix that absorbs that. */
static void add_matrix(Compiler *c, const Matrix *matrix, double passed_on)
{
    Program *program = c->program;
    MatrixStage m    = {.keeps_grey = passed_on > 0,
                        .clamps     = program->count && program->stages[program->count - 1].kind == OP_CLAMP};

    if (m.clamps)
        m.clamp = program->stages[--program->count].clamp;
    narrow_matrix(m.values, matrix, m.keeps_grey ? 1 / passed_on : c->pending);
    add_stage(c, OP_MATRIX)->matrix = m;
    c->pending                      = m.keeps_grey ? c->pending * passed_on : 1;
}

static int compile_matrix(Compiler *c, const Op *op)
{
    Matrix matrix = op->matrix;

    if (hdrtv__matrix_uniform_scale(&matrix) > 0) {
        c->pending *= matrix.m[0][0];
        return HDRTV_OK;
    }
    for (int i = 0; i < 9; i++)
        matrix.m[i / 3][i % 3] -= allowance_of(c, op)->lean * fabs(matrix.m[i / 3][i % 3]);
    add_matrix(c, &matrix, hdrtv__matrix_grey_scale(&matrix));
    return HDRTV_OK;
}

static int compile_map(Compiler *c, const Op *op)
{
    const Bounds input = hdrtv__bounds_after(c->recipe, (int)(op - c->recipe->ops));
    /* These compare the curve's value with its argument, so neither can be scaled. */
    const int unscaled         = op->kind == OP_MAP_LUMA || op->kind == OP_MAP_INTENSITY;
    const TableRequest request = {op->map.curve, allowance_of(c, op)->table, unscaled ? 1 : c->pending,
                                  TABLE_USE(op->kind)};
    MapStage *s                = &add_stage(c, op->kind)->map;
    const int status           = hdrtv__table_fit(&s->table, &request);

    s->input_scale  = (float)s->table.input_scale;
    s->output_scale = (float)c->pending;
    s->positive     = input.low >= 0;
    s->red_leak     = (float)op->map.red_leak;
    narrow(s->weights, op->map.weights, 3, op->kind == OP_GAIN ? s->table.input_scale : 1);
    c->program->lookups += op->kind == OP_CURVE ? 3 : 1;
    c->pending = unscaled || op->kind == OP_GAIN ? 1 : s->table.input_scale;
    return status;
}

static ClampStage narrow_bounds(Bounds bounds, double scale)
{
    return (ClampStage){(float)(bounds.low * scale), (float)hdrtv__min(bounds.high * scale, FLT_MAX)};
}

/* The next five commute with a scaling, which therefore stays pending. */
static int compile_clamp(Compiler *c, const Op *op)
{
    add_stage(c, op->kind)->clamp = narrow_bounds(op->clamp, c->pending);
    return HDRTV_OK;
}

static int compile_knee(Compiler *c, const Op *op)
{
    const Knee knee   = op->knee.shape;
    const double room = knee.asymptote - knee.start;

    add_stage(c, op->kind)->knee = (KneeStage){.asymptote = (float)(knee.asymptote * c->pending),
                                               .room      = (float)(room * c->pending),
                                               .slope     = (float)(1 / (room * c->pending)),
                                               .offset    = (float)(1 - knee.start / room),
                                               .clamp     = narrow_bounds(op->knee.bounds, c->pending)};
    return HDRTV_OK;
}

static int compile_desaturate(Compiler *c, const Op *op)
{
    narrow(add_stage(c, op->kind)->desaturate.weights, op->desaturate.weights, 3, 1);
    return HDRTV_OK;
}

static int compile_skew(Compiler *c, const Op *op)
{
    SkewStage *s = &add_stage(c, op->kind)->skew;

    narrow(s->positive, op->skew.positive, 3, 1);
    narrow(s->negative, op->skew.negative, 3, 1);
    return HDRTV_OK;
}

static int compile_gamut(Compiler *c, const Op *op)
{
    GamutStage *s = &add_stage(c, op->kind)->gamut;

    narrow(s->weights, op->gamut.weights, 3, 1);
    narrow(s->zone, op->gamut.zone, 3, 1);
    narrow(s->ease, op->gamut.ease, 3, 1);
    narrow(s->strength, op->gamut.strength, 3, 1);
    s->red_share = (float)op->gamut.red_share;
    s->faint     = (float)(FAINT_LIGHT * c->pending);
    return HDRTV_OK;
}

static int compile_adapt(Compiler *c, const Op *op)
{
    const Spline *spline = &c->recipe->spline;
    /* This joins the pending scale, so that brightness is the luminance plus one product. */
    const double luminance_share = 1 - op->adapt.max_share;
    AdaptStage *s                = &add_stage(c, op->kind)->adapt;

    if (hdrtv__spline_table_init(&s->table, spline->peak) < 0)
        return HDRTV_NO_MEMORY;
    narrow(s->weights, op->adapt.weights, 3, 1);
    narrow(s->spill, op->adapt.spill, 3, 1);
    s->max_share    = (float)(op->adapt.max_share / luminance_share);
    s->seed         = (float)op->adapt.seed;
    s->knee         = (float)op->adapt.knee;
    s->input_scale  = (float)s->table.input_scale;
    s->output_scale = (float)(c->pending / luminance_share);
    s->faint        = (float)(FAINT_LIGHT * s->table.input_scale);
    s->to_level     = (float)(1 / (hdrtv__level_unit(spline->peak) * s->table.input_scale));
    s->peak         = (float)(spline->peak * c->pending);
    hdrtv__spline_tabulate(&s->table, spline, s->output_scale);
    c->program->lookups++;
    c->pending = s->table.input_scale * luminance_share;
    return HDRTV_OK;
}

static int narrow_curve(Reshaper *r, const HdrtvDolbyCurve *curve, int depth)
{
    if (hdrtv__table_init(&r->table, TABLE_TINY_QUADRATICS, SMALL_TABLE, 0) < 0)
        return HDRTV_NO_MEMORY;
    r->pieces = curve->pieces;
    for (int i = 0; i <= curve->pieces; i++)
        r->pivots[i] = (float)ldexp(curve->pivots[i], -depth);
    for (int i = 0; i < curve->pieces; i++) {
        const HdrtvDolbyPiece *piece = &curve->piece[i];

        if (piece->is_mmr) {
            r->has_mmr      = 1;
            r->mmr_order[i] = piece->order;
            narrow(r->mmr[i], piece->coefficients, hdrtv__piece_terms(piece), 1);
        }
        for (int power = 0; power <= piece->order && !piece->is_mmr; power++)
            hdrtv__table_set(&r->table, curve->pieces - 1 - i, power, (float)piece->coefficients[power]);
    }
    return HDRTV_OK;
}

static int compile_reshape(Compiler *c, const Op *op)
{
    const HdrtvDolby *dolby = &c->recipe->dolby;
    ReshapeStage *s         = &add_stage(c, op->kind)->reshape;

    narrow_matrix(s->matrix, &op->reshape, c->pending);
    c->pending = 1;
    if (!(s->reshapers = calloc(3, sizeof(*s->reshapers))))
        return HDRTV_NO_MEMORY;
    for (int i = 0; i < 3; i++)
        if (narrow_curve(&s->reshapers[i], &dolby->curve[i], dolby->depth) < 0)
            return HDRTV_NO_MEMORY;
    return HDRTV_OK;
}

static int compile_log(Compiler *c, const Op *op)
{
    /* Chebyshev nodes. Two pieces need not meet, so none is at a knee. */
    static const double six[]  = {0.017, 0.1464, 0.3706, 0.6294, 0.8536, 0.983},
                        four[] = {0.0381, 0.3087, 0.6913, 0.9619};
    const LogDecoding *log     = &op->log;
    LogStage *s                = &add_stage(c, op->kind)->log;
    double y[6];

    *s = (LogStage){
        .lowest = (float)log->lowest, .highest = (float)log->highest, .offset = (float)(log->offset * c->pending)};
    for (int i = 0; i < 6; i++)
        y[i] = log->gain * hdrtv__pow(2, six[i]);
    hdrtv__interpolate(six, y, 5);
    narrow(s->stop, y, 6, c->pending);
    for (int segment = 0; segment < GROUP; segment++) {
        for (int i = 0; i < 4; i++)
            y[i] = hdrtv__log_decode(log, log->lowest * (1 - (segment % TINY_TABLE + four[i]) / TINY_TABLE));
        hdrtv__interpolate(four, y, 3);
        for (int power = 0; power < 4; power++)
            s->toe[power][segment] = (float)(y[power] * c->pending);
    }
    c->program->lookups += 3;
    c->pending = 1;
    return HDRTV_OK;
}

static int compile_bands(Compiler *c, const Op *op)
{
    BandsStage *s = &add_stage(c, op->kind)->bands;

    narrow(s->weights, op->bands.weights, 3, 1);
    for (int i = 0; i < BANDS; i++) {
        s->start[i]  = op->bands.start[i];
        s->colour[i] = (float)op->bands.colour[i];
    }
    s->output_scale = (float)c->pending;
    c->pending      = 1;
    return HDRTV_OK;
}

/* Returns how many of the operations before end it has compiled, which may be none. */
static int compile_pq_hlg(Compiler *c, const Op *end)
{
    PqHlg way;
    const int count = hdrtv__compile_pq_hlg(&way, c->recipe, c->budget, (int)(end - c->recipe->ops));

    if (!count)
        return 0;

    const Matrix scaling = hdrtv__matrix_affine(way.output_scale, 0);
    if (c->ends == OPEN_BOTH && !c->program->count)
        c->last = hdrtv__matrix_then(hdrtv__matrix_affine(way.output_scale * c->pending, 0), c->last);
    else
        add_matrix(c, &scaling, 0);
    add_stage(c, way.kind)->pq_hlg = way.stage;
    c->program->lookups += 2 * CHUNK / GROUP;
    c->pending = way.input_scale;
    return count;
}

#define COMPILER(kind, name, member) [kind] = compile_##member,
static int (*const compile[])(Compiler *c, const Op *op) = {OPERATIONS(COMPILER)};

int hdrtv__program_compile(Program *program, const Recipe *recipe, const Budget *budget, const Kernels *kernels,
                           Ends ends)
{
    const int count = budget->count;
    Compiler c      = {program, kernels->stages, recipe, budget, ends, .pending = 1};

    /* At most a stage for each operation, and one for a scale that is still pending. */
    *program = (Program){.stages = calloc(count + 1, sizeof(Stage))};
    if (!program->stages)
        return HDRTV_NO_MEMORY;

    const Matrix identity = hdrtv__matrix_affine(1, 0);
    const Op *begin = recipe->ops, *end = begin + count;
    c.last = ends == OPEN_BOTH && begin < end && end[-1].kind == OP_MATRIX ? (--end)->matrix : identity;
    const Matrix *first =
        ends != OPEN_NEITHER && begin < end && begin->kind == OP_MATRIX ? &(begin++)->matrix : &identity;

    for (const Op *op = end; op > begin;) {
        const int together = compile_pq_hlg(&c, op);

        op -= together ? together : 1;
        if (!together && compile[op->kind](&c, op) < 0)
            return HDRTV_NO_MEMORY;
    }
    if (ends == OPEN_NEITHER && c.pending != 1)
        add_matrix(&c, &identity, 0);
    narrow_matrix(program->first_matrix, first, c.pending);
    narrow_matrix(program->last_matrix, &c.last, 1);
    program->result = hdrtv__bounds_after(recipe, (int)(end - recipe->ops));

    for (int i = 0, j = program->count - 1; i < j; i++, j--) {
        const Stage swapped = program->stages[i];
        program->stages[i]  = program->stages[j];
        program->stages[j]  = swapped;
    }
    hdrtv__fuse(program->stages, program->count, kernels->stages);
    return HDRTV_OK;
}

void hdrtv__program_set_spline(Program *program, const Spline *spline)
{
    for (Stage *stage = program->stages; stage < program->stages + program->count; stage++)
        if (stage->kind == OP_ADAPT)
            hdrtv__spline_tabulate(&stage->adapt.table, spline, stage->adapt.output_scale);
}

void hdrtv__program_free(Program *program)
{
    for (int i = 0; i < program->count; i++) {
        Stage *stage = &program->stages[i];

        if (hdrtv__is_map(stage->kind)) {
            hdrtv__table_free(&stage->map.table);
        } else if (stage->kind == OP_ADAPT) {
            hdrtv__table_free(&stage->adapt.table);
        } else if (stage->kind == OP_RESHAPE && stage->reshape.reshapers) {
            for (int c = 0; c < 3; c++)
                hdrtv__table_free(&stage->reshape.reshapers[c].table);
            free(stage->reshape.reshapers);
        }
    }
    free(program->stages);
    *program = (Program){0};
}
