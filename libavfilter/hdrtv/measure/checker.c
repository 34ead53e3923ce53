/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judges bars that have been through a chain: the simplest hypothesis that explains their patches names the faults. */
#include <stdlib.h>

#include "colour/error.h"
#include "colour/format.h"
#include "colour/image.h"
#include "measure/bars_sentences.h"
#include "measure/reader.h"
#include "planner/options.h"

/* What lossy coding may do to the patches, in steps: to any one, and as a root mean square. */
#define WORST_ERROR 9
#define USUAL_ERROR 3

/* Where no hypothesis fits, a fault is named only if it cuts the error to a third, above a floor in steps. */
#define FAULT_PENALTY 3
#define ERROR_FLOOR   0.5

/* In pixels: what a scaler that ignores siting, or 4:2:0 in fields, may leave. */
#define SHIFT_TOLERANCE 0.7

struct HdrtvChecker {
    View view;
    Hypotheses hypotheses;
};

int hdrtv_checker_create(HdrtvChecker **result, const HdrtvFormat *format, int source, const HdrtvOptions *given,
                         HdrtvError *error)
{
    const HdrtvOptions options = hdrtv__options_or_defaults(given);

    if (!result)
        return HT_NULL(error, "place for the checker");
    *result = NULL;
    if (hdrtv__measuring_check(format, &options, error) < 0)
        return HDRTV_INVALID;
    if (source && source != HDRTV_HLG && source != HDRTV_PQ)
        return HT_INVALID(error, "BT.2111 has no bars for source=%d: use hlg or pq", source);

    HdrtvChecker *checker = calloc(1, sizeof(*checker));
    int status            = checker ? hdrtv__view_init(&checker->view, format, &options, error) : HT_NO_MEMORY(error);
    if (status >= 0 && hdrtv__list_hypotheses(&checker->hypotheses, &checker->view, source, &options) < 0)
        status = HT_NO_MEMORY(error);
    if (status < 0)
        hdrtv_checker_free(checker);
    else
        *result = checker;
    return status;
}

void hdrtv_checker_free(HdrtvChecker *checker)
{
    if (checker)
        free(checker->hypotheses.hypothesis);
    free(checker);
}

static double luma_at(const Finding *f, enum Level level, enum Hue hue)
{
    return f->reading.patch[hdrtv__find_patch(f->view, level, hue)][hdrtv__luma_component(f->view)];
}

typedef struct Fit {
    double usual, worst; /* in steps */
    int worst_patch;
} Fit;

/* A limiter that holds luma to some codes may hold chroma to them too, and that is no other fault. */
typedef struct Limits {
    float low[3], high[3];
} Limits;

static Limits limits_of(const Finding *f)
{
    const Quantiser luma = hdrtv__quantiser(&f->view->format, 0, 2);
    Limits limits;

    for (int c = 0; c < 3; c++) {
        const Quantiser q = hdrtv__quantiser(&f->view->format, c, 2);

        limits.low[c] = (float)((hdrtv__min(luma_at(f, MINUS_7, GREY), 0) * luma.scale + luma.zero - q.zero) / q.scale);
        limits.high[c] =
            (float)((hdrtv__max(luma_at(f, STEP_109, GREY), 1) * luma.scale + luma.zero - q.zero) / q.scale);
    }
    return limits;
}

/* Gives up once an error passes the bound. */
static Fit fit_of(const FaultHypothesis *hypothesis, const Reading *reading, const Limits *limits, double bound)
{
    Fit fit   = {0};
    int count = 0;

    for (int i = 0; i < PATCHES && fit.worst <= bound; i++) {
        for (int c = 0; c < 3 && hypothesis->slack[i] < INFINITY; c++, count++) {
            const double predicted = hypothesis->patch[i][c], read = reading->patch[i][c];
            const double miss  = hdrtv__min(fabs(read - predicted),
                                            fabs(read - hdrtv__clamp(predicted, limits->low[c], limits->high[c])));
            const double error = STEPS * hdrtv__max(miss - hypothesis->slack[i], 0);

            fit.usual += error * error;
            if (error > fit.worst) {
                fit.worst       = error;
                fit.worst_patch = i;
            }
        }
    }
    fit.usual = sqrt(fit.usual / hdrtv__max(count, 1));
    return fit;
}

static int fits(Fit fit)
{
    return fit.worst <= WORST_ERROR && fit.usual <= USUAL_ERROR;
}

/* If it must fit, fewer faults always win, and there may be none. */
static const FaultHypothesis *best_hypothesis(const FaultHypothesis *hypotheses, int count, const Finding *f,
                                              int must_fit)
{
    const Limits limits         = limits_of(f);
    const FaultHypothesis *best = NULL;
    double least                = INFINITY;

    for (const FaultHypothesis *hypothesis = hypotheses; hypothesis < hypotheses + count; hypothesis++) {
        const int faults = __builtin_popcount(hypothesis->faults);
        double penalty   = 1;

        for (int i = 0; i < faults; i++)
            penalty *= must_fit ? 2 * USUAL_ERROR / ERROR_FLOOR : FAULT_PENALTY;
        if (penalty * ERROR_FLOOR >= least)
            continue;

        /* One error of 13 times the root mean square would give it by itself. */
        const Fit fit = fit_of(hypothesis, &f->reading, &limits, must_fit ? WORST_ERROR : 13 * least / penalty);
        if ((fit.usual + ERROR_FLOOR) * penalty < least && (must_fit ? fits(fit) : fit.worst <= 13 * least / penalty)) {
            least = (fit.usual + ERROR_FLOOR) * penalty;
            best  = hypothesis;
        }
    }
    return best;
}

/* Whether a step beyond black or white is nearer to them than the hypothesis has it. */
static int is_clipped(const Finding *f, enum Level beyond, enum Level nominal)
{
    const int c = hdrtv__luma_component(f->view), stair = hdrtv__find_patch(f->view, STEP_0, GREY);
    const int outer = hdrtv__find_patch(f->view, beyond, GREY), inner = stair + (int)nominal;
    const double read      = f->reading.patch[outer][c] - f->reading.patch[inner][c];
    const double predicted = f->hypothesis->patch[outer][c] - f->hypothesis->patch[inner][c];

    /* A hypothesis that clips R'G'B' has none left, and the sound one shows that there were some. */
    if (f->hypothesis->distortion.clips && !f->hypothesis->distortion.range && fabs(read) * STEPS < WORST_ERROR)
        return fabsf(f->sound->patch[outer][c] - f->sound->patch[inner][c]) * STEPS > 2 * WORST_ERROR;
    return fabs(predicted) * STEPS > 2 * WORST_ERROR && read / predicted < 0.8;
}

static unsigned clipping_faults(const Finding *f)
{
    const FaultHypothesis *s = f->hypothesis;
    const int c = hdrtv__luma_component(f->view), stair = hdrtv__find_patch(f->view, STEP_0, GREY);
    const double gain = (f->reading.patch[stair + STEP_80][c] - f->reading.patch[stair + STEP_20][c]) / 0.6;
    /* PQ's full-range bars have neither; their ramp has a step for each of 1023 codes. */
    const int had_none =
        s->source == HDRTV_PQ && s->system == HDRTV_PQ && fabs(f->reading.ramp_slope * 1023 / gain - 1) < 0.04;
    /* A converter that makes these two faults works on light, and has none below black. */
    const int keeps_low =
        !(s->faults & (FAULT(OOTF) | FAULT(PRIMARIES))) && (s->source == s->system || s->source == HDRTV_HLG);
    const int keeps_high = s->source == s->system || s->source == HDRTV_HLG;

    if (s->mapping || had_none)
        return 0;
    return (keeps_high && is_clipped(f, STEP_109, STEP_100) ? FAULT(SUPER_WHITE) : 0) |
           (keeps_low && is_clipped(f, MINUS_7, STEP_0) ? FAULT(SUB_BLACK) : 0);
}

static int is_shifted(const Reading *r, int interlaced)
{
    int shifted = 0;

    for (int down = 0; down < 2; down++) {
        const double tolerance = SHIFT_TOLERANCE + (down && interlaced);

        shifted |= r->shift[down] > tolerance || r->shift[down] < -tolerance - r->leeway[down];
    }
    return shifted;
}

/* What the hypothesis does not cover. */
static unsigned other_faults(Finding *f, const HdrtvImage *image)
{
    const HdrtvFormat *format = &f->view->planes.format;
    const Limits limits       = limits_of(f);
    const Fit fit             = fit_of(f->hypothesis, &f->reading, &limits, INFINITY);
    const int is_hdr          = !f->hypothesis->mapping;
    const int is_bent = f->hypothesis->source == f->hypothesis->system && f->reading.ramp_bend * STEPS > WORST_ERROR;

    f->worst_patch = fits(fit) ? -1 : fit.worst_patch;
    return (!fits(fit) || is_bent ? FAULT(LEVELS) : 0) | clipping_faults(f) |
           (is_hdr && format->primaries != HDRTV_PRIMARIES_BT2020 ? FAULT(PRIMARIES) : 0) |
           (is_hdr && (format->depth == 8 || f->reading.ramp_step != 0) ? FAULT(DEPTH) : 0) |
           (is_shifted(&f->reading, image->interlaced) ? FAULT(CHROMA_SHIFT) : 0);
}

/* The hypothesis of the same bars and mapping, with no fault; else any that has none. */
static const FaultHypothesis *sound_hypothesis(const Hypotheses *s, const FaultHypothesis *like)
{
    const FaultHypothesis *any = NULL;

    for (const FaultHypothesis *hypothesis = s->hypothesis; hypothesis < s->hypothesis + s->count; hypothesis++) {
        if (!hypothesis->faults && hypothesis->source == like->source && hypothesis->mapping == like->mapping)
            return hypothesis;
        if (!hypothesis->faults && !any)
            any = hypothesis;
    }
    return any ? any : like;
}

int hdrtv_checker_run(const HdrtvChecker *checker, const HdrtvImage *image, HdrtvVerdict *verdict, HdrtvError *error)
{
    if (!checker || !verdict)
        return HT_NULL(error, checker ? "place for the verdict" : "checker");
    *verdict = (HdrtvVerdict){.faults = FAULT(NOT_BARS)};
    if (hdrtv__image_check(&checker->view.planes.format, image, error) < 0)
        return HDRTV_INVALID;
    if (image->width < LEAST_BARS_WIDTH || image->height < LEAST_BARS_HEIGHT)
        return HT_INVALID(error, "At %dx%d the bars' patches are too small to read: check them at %dx%d or larger",
                          image->width, image->height, LEAST_BARS_WIDTH, LEAST_BARS_HEIGHT);

    const Hypotheses *known = &checker->hypotheses;
    Finding f               = {.view = &checker->view};
    FaultHypothesis open[OPEN_HYPOTHESES];

    hdrtv__read_bars(f.view, image, &f.reading);
    if (hdrtv__are_bars(f.view, &f.reading)) {
        const int open_count = hdrtv__is_sdr(f.view->format.transfer) ? OPEN_HYPOTHESES : 0;

        for (int i = 0; i < open_count; i++)
            hdrtv__fit_open_hypothesis(&open[i], i, f.view, &f.reading);
        if (!(f.hypothesis = best_hypothesis(known->hypothesis, known->count, &f, 1)) &&
            !(f.hypothesis = best_hypothesis(open, open_count, &f, 1)))
            f.hypothesis = best_hypothesis(known->hypothesis, known->count, &f, 0);
        f.sound         = sound_hypothesis(known, f.hypothesis);
        verdict->faults = f.hypothesis->faults | other_faults(&f, image);
        verdict->mapping =
            f.hypothesis->mapping && verdict->faults & FAULT(LEVELS) ? HDRTV_MAPPING_OTHER : f.hypothesis->mapping;
    }
    hdrtv__write_sentences(verdict, &f);
    return HDRTV_OK;
}
