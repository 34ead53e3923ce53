/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The coefficients are minimax fits to the formulas of BT.2100, over each curve's whole range. Their errors are in
 * 10-bit codes, and tests/core/pq_hlg.c measures what they add up to. Each runs from the constant up.
 */
#include "engine/fast/pq_hlg.h"

#include <string.h>

#include "colour/transfer.h"

/* What the budget must allow the curve from the signal, as a shift of that signal; and the curve back to one. */
#define DECODING_ERROR (0.06 * CODE_10BIT)
#define ENCODING_ERROR (0.1 * CODE_10BIT)

/* PQ's root is that of light over 10000 cd/m². HLG's is that of 3 times scene light, which below the knee is the
 * signal. */
#define PQ_ROOT_UNIT  PQ_PEAK
#define HLG_ROOT_UNIT (1.0 / 3)

/* Pictures seldom have HLG above this, so it is where the kernel starts to apply the limits. */
#define USUAL_HLG 1.25

/* The operations, in order. A scale is 1 where the recipe has none. */
typedef struct Way {
    int first; /* the index of the curve from the signal */
    const Curve *decoding, *encoding;
    const Op *gain;
    double scale_before, scale_after; /* the gain */
} Way;

/* Steps back over a plain scaling, if there is one, and returns its factor. */
static double take_scale(const Recipe *recipe, int *index)
{
    const Op *op       = &recipe->ops[*index];
    const double scale = op->kind == OP_MATRIX ? hdrtv__matrix_uniform_scale(&op->matrix) : 0;

    *index -= scale > 0 && *index > 0;
    return scale > 0 ? scale : 1;
}

static int is_curve(const Op *op, CurveKind kind, int is_inverse)
{
    return op->kind == OP_CURVE && op->map.curve.kind == kind && op->map.curve.is_inverse == is_inverse;
}

static int find_way(Way *way, const Recipe *recipe, int end)
{
    const Op *last  = &recipe->ops[end - 1];
    const int to_pq = is_curve(last, CURVE_PQ, 1);
    int i           = end - 2;

    if (i < 1 || !(to_pq || is_curve(last, CURVE_HLG, 1)))
        return 0;
    way->encoding    = &last->map.curve;
    way->scale_after = take_scale(recipe, &i);
    way->gain        = &recipe->ops[i--];
    if (i < 0 || way->gain->kind != OP_GAIN || way->gain->map.curve.kind != CURVE_POWER)
        return 0;
    way->scale_before = take_scale(recipe, &i);
    way->first        = i;
    way->decoding     = &recipe->ops[i].map.curve;
    return is_curve(&recipe->ops[i], to_pq ? CURVE_HLG : CURVE_PQ, 0);
}

/* The light that the gain is given for a grey. */
static double light_of(const Way *way, double signal)
{
    return hdrtv__curve_magnitude(way->decoding, signal) * way->scale_before;
}

/* Rewrites a polynomial whose last coefficient is 1 for scale times its argument. That multiplies it by scale^degree.
 */
static void rescale(float *to, const double *from, int degree, double scale)
{
    for (int i = 0; i < degree; i++)
        to[i] = (float)(from[i] * hdrtv__pow(scale, degree - i));
}

/*
 * Each of these two takes the scale of the signal, and returns the light of a root of 1.
 * HLG is within 0.08 code up to 120%, 0.17 up to 150% and 0.75 up to 200%, as the PQ that it becomes.
 */
static double decode_hlg(PqHlgStage *s, double scale)
{
    static const double cubic[] = {-1.8285480917, 4.5964473938, -2.3450637137}, offset = 2.7630580779,
                        factor = 0.3619085726;
    const double root          = factor / hdrtv__pow(scale, 7);

    s->to_pq.knee   = (float)(0.5 * scale);
    s->to_pq.offset = (float)(offset * hdrtv__pow(scale, 6));
    rescale(s->to_pq.cubic, cubic, 3, scale);
    return root * root * HLG_ROOT_UNIT;
}

/* Within 0.035 code up to 100%, and half that above 35%, where HLG is the steeper. */
static double decode_pq(PqHlgStage *s, double scale)
{
    static const double numerator[]   = {0.007055205016, 1.374015501, 3.543883478, 0.4289725192},
                        denominator[] = {0.008344867016, 2.931107833, -3.400677248}, factor = 0.08480154852;
    const double root = factor * RECIPROCAL_SCALE / (scale * scale);

    rescale(s->to_hlg.numerator, numerator, 4, scale);
    rescale(s->to_hlg.denominator, denominator, 3, scale);
    return root * root * PQ_ROOT_UNIT;
}

/* What the encoding's input and output stand for. */
typedef struct Units {
    double light;  /* of a root of 1 */
    double signal; /* of an output of 1 */
} Units;

/* Within 0.045 code up to 100%, and 0.14 up to 110%, before the reciprocal's error. */
static Units encode_pq(PqHlgStage *s, const Curve *curve)
{
    static const double numerator[]   = {2.360941520e-07, 0.004408098694, 0.3099710041, 2.222851148, 1.475969590},
                        denominator[] = {2.370072993e-08, 0.0001790865020, 0.02702918259, 0.6296534712, 2.356178248};

    for (int i = 0; i < 4; i++)
        s->to_pq.numerator[i] = (float)(numerator[i] / numerator[4]);
    rescale(s->to_pq.denominator, denominator, 5, 1);
    s->output_limit = (float)sqrt(curve->limit / PQ_ROOT_UNIT);
    return (Units){PQ_ROOT_UNIT, numerator[4] * RECIPROCAL_SCALE};
}

/*
 * Above the knee HLG is a logarithm, and a float's bits are nearly its own. What they lack is (m - 1)(m - 2) times a
 * line, where m is the mantissa. That is within 0.1 code.
 */
static Units encode_hlg(PqHlgStage *s, const Curve *curve)
{
    static const double line[] = {-0.5820844024, 0.159219459};
    const double lack[]        = {2 * line[0], 2 * line[1] - 3 * line[0], line[0] - 3 * line[1]};
    const double per_octave = 1 / line[1], scale = per_octave / (HLG_A * hdrtv__log(2));
    /* v is this times the argument of BT.2100's logarithm, 12 * light - b. */
    const double unit  = scale * scale / 4;
    const double start = (HLG_C - HLG_A * hdrtv__log(unit)) * scale - (FLT_MAX_EXP - 1) * per_octave;

    s->to_hlg.offset  = (float)(-HLG_B * unit);
    s->to_hlg.least_v = (float)((1 - HLG_B) * unit);
    s->to_hlg.per_bit = (float)ldexp(per_octave, 1 - FLT_MANT_DIG);
    s->output_limit   = (float)(hdrtv__curve_magnitude(curve, curve->limit) * scale);
    for (int i = 0; i < 3; i++)
        s->to_hlg.cubic[i] = (float)(lack[i] * per_octave + (i ? 0 : start));
    return (Units){HLG_ROOT_UNIT / (scale * scale), 1 / scale};
}

/* The units are the light of a root of 1, before the gain and after it. Returns the relative error in light. */
static double fit_gain(PqHlgStage *s, const Way *way, double unit_in, double unit_out)
{
    const MapOp *gain     = &way->gain->map;
    const double exponent = hdrtv__power_exponent(&gain->curve) / 2, light = unit_in * way->scale_before;
    const double at_one =
        sqrt(hdrtv__curve_magnitude(&gain->curve, light * gain->weights[1]) * light * way->scale_after / unit_out);
    float cubic[4];
    const MantissaFit fit = hdrtv__fit_mantissa(cubic, exponent, 3, 1);

    memcpy(s->gain_cubic, cubic, sizeof(s->gain_cubic));
    s->red_weight  = (float)(gain->weights[0] / gain->weights[1]);
    s->blue_weight = (float)(gain->weights[2] / gain->weights[1]);
    for (int i = 0; i < GROUP; i++) {
        const int octave = ilogbf(LEAST_LUMINANCE) + i % 8 * 8;

        s->low[i] = (float)(fit.factor * hdrtv__pow(1 << i % 8, exponent));
        s->high[((octave + FLT_MAX_EXP - 1) / 8) % 8 + i / 8 * 8] =
            (float)(at_one * hdrtv__pow(ldexp(1, octave), exponent));
    }
    return 2 * fit.error;
}

/* Whether signals from 0 to this could give more light than the second curve takes. White or blue gives the most. */
static int may_pass_limit(const Way *way, double signal)
{
    const MapOp *gain         = &way->gain->map;
    const double light        = light_of(way, signal),
                 least_weight = hdrtv__min(hdrtv__min(gain->weights[0], gain->weights[1]), gain->weights[2]);
    const double most         = hdrtv__max(hdrtv__curve_magnitude(&gain->curve, light),
                                           hdrtv__curve_magnitude(&gain->curve, light * least_weight));

    return light * most * way->scale_after > 0.99 * way->encoding->limit;
}

int hdrtv__compile_pq_hlg(PqHlg *result, const Recipe *recipe, const Budget *budget, int end)
{
    PqHlgStage *s = &result->stage;
    Way way;

    if (!find_way(&way, recipe, end) || budget->of[way.first].table.spare_input < DECODING_ERROR ||
        budget->of[end - 1].table.absolute < ENCODING_ERROR ||
        light_of(&way, way.decoding->limit) > way.gain->map.curve.limit)
        return 0;

    /* One bit of a float tells whether it has reached 2, so the signal is scaled to put the first limit there. */
    const int to_pq    = way.encoding->kind == CURVE_PQ;
    const double usual = to_pq ? USUAL_HLG : way.decoding->limit;

    *result          = (PqHlg){to_pq ? STAGE_HLG_TO_PQ : STAGE_PQ_TO_HLG, .input_scale = 2 / usual};
    s->signal_limit  = (float)(way.decoding->limit * result->input_scale);
    s->always_limits = may_pass_limit(&way, usual);

    const double unit_in = (to_pq ? decode_hlg : decode_pq)(s, result->input_scale);
    const Units out      = (to_pq ? encode_pq : encode_hlg)(s, way.encoding);

    result->output_scale = out.signal;
    return fit_gain(s, &way, unit_in, out.light) <= budget->of[way.gain - recipe->ops].table.relative ? end - way.first
                                                                                                      : 0;
}
