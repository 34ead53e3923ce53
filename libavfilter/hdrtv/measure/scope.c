/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Draws a picture's luminance: as false colour, or as a waveform. */
#include <stdlib.h>

#include "colour/error.h"
#include "colour/format.h"
#include "colour/image.h"
#include "engine/plan.h"
#include "measure/false_colour.h"
#include "measure/waveform.h"
#include "planner/coding.h"
#include "planner/convert.h"
#include "planner/options.h"

enum { LEAST_WIDTH = 320, LEAST_HEIGHT = 180, LARGEST_SIDE = 8192 };

struct HdrtvScope {
    HdrtvFormat target;
    int width, height;
    Sheet sheet;     /* the waveform, or the legend if there is room for one */
    HdrtvPlan *plan; /* for false colour; else the other two */
    Reader reader;
    Waveform waveform;
};

/* Whatever the options say of conversions does not apply to a drawing. */
static HdrtvOptions drawing_options(const HdrtvOptions *options)
{
    HdrtvOptions o = hdrtv__options_or_defaults(NULL);

    o.isa      = options->isa;
    o.bitexact = options->bitexact;
    o.dither   = HDRTV_DITHER_NONE;
    return o;
}

static int init_false_colour(HdrtvScope *s, const HdrtvFormat *source, Recipe *recipe, const HdrtvOptions *options,
                             HdrtvError *error)
{
    const int legend     = hdrtv__legend_height(s->width, s->height);
    HdrtvOptions drawing = drawing_options(options);
    HdrtvChoices choices = {.source = *source, .target = s->target};
    Op op                = {OP_BANDS, .bands = hdrtv__bands_around(options->white)};
    int status;

    if (legend && (status = hdrtv__sheet_init(&s->sheet, s->width, legend, &s->target, &drawing, error)) < 0)
        return status;
    if (legend)
        hdrtv__draw_legend(&s->sheet, &op.bands);

    hdrtv__luminance_weights(hdrtv__light_primaries(source), op.bands.weights);
    hdrtv__add(recipe, op);
    hdrtv__add_scale(recipe, 1.0 / 255);
    drawing.edition = options->edition;
    hdrtv__add_encoding(recipe, &s->target, drawing.edition);
    return hdrtv__plan_finish(&s->plan, HDRTV_OK, &choices, &drawing, error);
}

static int init_waveform(HdrtvScope *s, const HdrtvFormat *source, Recipe *recipe, const HdrtvOptions *options,
                         HdrtvError *error)
{
    const HdrtvOptions drawing = drawing_options(options);
    Matrix luminance           = {0};

    if (s->width < LEAST_WIDTH || s->height < LEAST_HEIGHT || s->width > LARGEST_SIDE || s->height > LARGEST_SIDE)
        return HT_INVALID(error, "A waveform cannot have size=%dx%d: give %dx%d to %dx%d", s->width, s->height,
                          LEAST_WIDTH, LEAST_HEIGHT, LARGEST_SIDE, LARGEST_SIDE);
    hdrtv__luminance_weights(hdrtv__light_primaries(source), luminance.m[0]);
    luminance.m[0][3] = LEVEL_BIAS * 1.001;
    hdrtv__add_matrix(recipe, luminance);
    if (hdrtv__reader_init(&s->reader, source, recipe, 10, OPEN_START, options) < 0 ||
        hdrtv__waveform_init(&s->waveform, s->width, s->height, options->white) < 0)
        return HT_NO_MEMORY(error);
    return hdrtv__sheet_init(&s->sheet, s->width, s->height, &s->target, &drawing, error);
}

int hdrtv_scope_create(HdrtvScope **result, int mode, const HdrtvFormat *source, const HdrtvFormat *target, int width,
                       int height, const HdrtvOptions *given, HdrtvError *error)
{
    const HdrtvOptions options = hdrtv__options_or_defaults(given);
    const Bounded bounds[]     = {{"mode", mode, HDRTV_SCOPE_FALSE_COLOUR, HDRTV_SCOPE_WAVEFORM},
                                  {"width", width, 1, 1 << 20},
                                  {"height", height, 1, 1 << 20}};

    if (!result)
        return HT_NULL(error, "place for the scope");
    *result = NULL;
    if (hdrtv__check_bounds(bounds, HT_COUNT(bounds), error) < 0 ||
        hdrtv__measuring_check(source, &options, error) < 0 || hdrtv__signal_check(target, "output", error) < 0)
        return HDRTV_INVALID;
    if (!hdrtv__is_sdr(target->transfer))
        return HT_INVALID(error, "A scope draws in SDR, not in %s: give it an SDR target",
                          hdrtv_transfer_name(target->transfer));

    HdrtvScope *scope = calloc(1, sizeof(*scope));
    if (!scope)
        return HT_NO_MEMORY(error);
    *scope = (HdrtvScope){.target = *target, .width = width, .height = height};

    /* The waveform needs only the plan's recipe. */
    int status = (scope->plan = calloc(1, sizeof(*scope->plan)))
                     ? hdrtv__add_shown_light(&scope->plan->conversion.recipe, source, &options, error)
                     : HT_NO_MEMORY(error);
    if (status >= 0)
        status = (mode == HDRTV_SCOPE_WAVEFORM ? init_waveform : init_false_colour)(
            scope, source, &scope->plan->conversion.recipe, &options, error);
    if (mode == HDRTV_SCOPE_WAVEFORM) {
        hdrtv_plan_free(scope->plan);
        scope->plan = NULL;
    }
    if (status < 0)
        hdrtv_scope_free(scope);
    else
        *result = scope;
    return status;
}

void hdrtv_scope_free(HdrtvScope *scope)
{
    if (scope) {
        hdrtv__sheet_free(&scope->sheet);
        hdrtv_plan_free(scope->plan);
        hdrtv__program_free(&scope->reader.program);
        free(scope->waveform.counts);
    }
    free(scope);
}

static int check_target(const HdrtvScope *scope, const HdrtvImage *target, HdrtvError *error)
{
    if (!scope)
        return HT_NULL(error, "scope");
    if (hdrtv__image_check(&scope->target, target, error) < 0)
        return HDRTV_INVALID;
    if (target->width != scope->width || target->height != scope->height)
        return HT_INVALID(error, "The scope is for %dx%d, but the target is %dx%d: make another", scope->width,
                          scope->height, target->width, target->height);
    return HDRTV_OK;
}

int hdrtv_scope_run(HdrtvScope *scope, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                    HdrtvError *error)
{
    if (check_target(scope, target, error) < 0)
        return HDRTV_INVALID;
    if (scope->plan)
        return hdrtv_plan_run(scope->plan, source, target, slice, slices, error);
    if (hdrtv__image_check(&scope->reader.planes.format, source, error) < 0 ||
        hdrtv__slice_check(slice, slices, error) < 0)
        return HDRTV_INVALID;
    hdrtv__waveform_trace(&scope->waveform, &scope->reader, source, &scope->sheet, slice, slices);
    return HDRTV_OK;
}

int hdrtv_scope_finish(HdrtvScope *scope, const HdrtvImage *target, HdrtvError *error)
{
    if (check_target(scope, target, error) < 0)
        return HDRTV_INVALID;
    if (!scope->plan)
        hdrtv__waveform_rule(&scope->waveform, &scope->sheet);
    return scope->sheet.plan ? hdrtv__sheet_show(&scope->sheet, target, error) : HDRTV_OK;
}
