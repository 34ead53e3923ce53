/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Infers from the pictures whether the transfer is the one that was claimed. docs/hdr-check.md gives the reasoning. */
#include <math.h>

#include "audit/judges.h"
#include "colour/camera_log.h"
#include "colour/format.h"
#include "colour/transfer.h"

/*
 * In cd/m². Most PQ is graded on a display with this peak, which only small areas can reach. SDR and HLG put their
 * white at 75% of the signal or above, and that is where PQ has this light.
 */
#define USUAL_PEAK        1000
#define BRIGHTEST_DISPLAY 4000

/*
 * One shot may look like anything, but a programme with this many cuts tells more. Here a cut is a jump of the mean
 * light by this factor, after a few steady frames. Cuts between equally bright shots show nothing new.
 */
#define MANY_CUTS     8
#define CUT_CHANGE    1.25
#define STEADY_FRAMES 3

/* Captions, flashes and the like may differ from the rest. */
#define NEARLY_ALL 0.97

#define CONFIRM "Confirm which transfer the pictures have, and tag that. Convert any clip that differs from the rest."

#define LOOKS_LIKE_SDR_OR_HLG(seen_text)                                                                     \
    {                                                                                                        \
        HDRTV_CHECK_TRANSFER, HDRTV_SUSPECT, IF_PERSISTENT, "It is tagged as PQ, but looks like SDR or HLG", \
            seen_text,                                                                                       \
            "SDR or HLG was probably tagged as PQ without being converted. It will look harsh, glaring and " \
            "oversaturated.",                                                                                \
            CONFIRM,                                                                                         \
        {                                                                                                    \
            {"If it is all SDR", "pq:from=sdr:in_primaries=bt709:in_matrix=bt709", NULL},                    \
            {                                                                                                \
                "If it is all HLG", "pq:from=hlg", NULL                                                      \
            }                                                                                                \
        }                                                                                                    \
    }

static const Rule too_bright_for_pq = LOOKS_LIKE_SDR_OR_HLG(
    "In {frames}, large areas are brighter or more colourful than a mastering display can show. The mean light reaches "
    "{value} cd/m².");
static const Rule often_too_bright = LOOKS_LIKE_SDR_OR_HLG(
    "In {frames} from many shots, over 1% of the picture is above 4000 cd/m². No mastering display is that bright.");

#define LOOKS_LIKE_PQ_OR_LOG(seen_text)                                                                               \
    {                                                                                                                 \
        HDRTV_CHECK_TRANSFER, HDRTV_SUSPECT,                                                                          \
            .title = "It looks like PQ or camera log", .seen = (seen_text),                                           \
            .meaning = "PQ or camera log was probably tagged as {system} without being converted. It will look grey " \
                       "and washed out.",                                                                             \
            .request = CONFIRM, .mends = {                                                                            \
                {"If it is PQ", "{target}:from=pq:in_primaries=bt2020:in_matrix=bt2020nc", NULL},                     \
                {"If it is camera log, such as S-Log3", "{target}:from=slog3", NULL}                                  \
            }                                                                                                         \
    }

static const Rule washed_out = LOOKS_LIKE_PQ_OR_LOG(
    "It is read as {system}, and is not dark. Yet its pictures have no black, no white and no strong colour.");
static const Rule has_pq_metadata = LOOKS_LIKE_PQ_OR_LOG(
    "It is read as {system}, but has the metadata of PQ, and its pictures stay well short of 100%.");

static const Rule sdr_in_hdr = {
    HDRTV_CHECK_TRANSFER,
    HDRTV_NOTE,
    .title   = "It is SDR in an HDR wrapper",
    .seen    = "Its highlights stay at or below reference white, and its colours within BT.709.",
    .meaning = "It was probably made in SDR, and mapped to {system}. That is sound, but it has none of HDR's range.",
};

/* What PQ and camera log look like as another system. Both spend their top and their bottom on light that is rare. */
typedef struct Flatness {
    double black, white, colour; /* as signals: the pictures stay above the first, and below the others */
} Flatness;

/*
 * PQ has 0.1 cd/m² at 6% and 1500 at 80%. Sound SDR has its white at 90% or more. HLG has it at 75%, and its wider
 * primaries make colours look weaker, so less can be told there.
 */
static const Flatness flat_sdr = {0.06, 0.8, 0.2}, nearly_flat_sdr = {0.02, 0.85, 0.3};
static const Flatness flat_hlg = {0.08, 0.74, 0.16}, nearly_flat_hlg = {0.04, 0.8, 0.2};

static int is_within(Flatness picture, Flatness limit)
{
    return picture.black > limit.black && picture.white < limit.white && picture.colour < limit.colour;
}

static void judge_pq(const Evidence *e, Findings *findings)
{
    const Probed *p   = e->probed;
    const double mean = hdrtv_mean_light(&e->measurement), stated = hdrtv__stated_peak(&e->label);
    const double beyond_displays = hdrtv__share_above_light(p, BRIGHTEST_DISPLAY),
                 beyond_p3       = (double)p->outside_p3 / p->points;
    const int is_glaring         = mean > 1.2 * USUAL_PEAK || hdrtv__share_above_light(p, USUAL_PEAK) > 1.0 / 3;
    /* PQ's steep curve turns ordinary colours into ones that only lasers have. Each sign needs less with the other. */
    const int is_lurid = (beyond_p3 > 0.15 && hdrtv__share_above_light(p, 2 * USUAL_PEAK) > 0.02) ||
                         (beyond_p3 > 0.03 && beyond_displays > 0.03);
    const int defies_label = stated > 0 && hdrtv__share_above_light(p, fmax(4 * stated, BRIGHTEST_DISPLAY)) > 0.05;

    if (is_glaring || is_lurid || defies_label)
        hdrtv__observe(findings, &too_bright_for_pq, mean, 0);
    if (beyond_displays > 0.01)
        hdrtv__observe(findings, &often_too_bright, beyond_displays, 0);
}

static void count_cut(TransferJudge *j, double light)
{
    const int has_jumped = light > CUT_CHANGE * j->last_light + 1 || j->last_light > CUT_CHANGE * light + 1;

    j->cuts += has_jumped && j->steady_frames >= STEADY_FRAMES;
    j->steady_frames = has_jumped ? 0 : j->steady_frames + 1;
    j->last_light    = light;
}

static void count_flat_picture(TransferJudge *j, const Evidence *e)
{
    const Probed *p    = e->probed;
    const int is_hlg   = e->format->transfer == HDRTV_HLG;
    const Flatness own = {hdrtv__signal_percentile(p, p->smallest, 0.005),
                          hdrtv__signal_percentile(p, p->largest, 0.999),
                          hdrtv__signal_percentile(p, p->colourfulness, 0.99)};

    /* HLG may state a mastering display, but only PQ has HDR10+. */
    j->has_pq_metadata |= e->picture->hdr10plus.presence != HDRTV_ABSENT || (!is_hlg && hdrtv__is_hdr_label(&e->label));
    /* A dark picture has no white in any system, and fog or a plain card has neither white nor black. */
    if (own.white < 0.5 || own.white - own.black < 0.3)
        return;
    j->lit++;
    j->lit_example = e->picture->frame;
    j->without_white += own.white < nearly_flat_sdr.white;
    j->nearly_flat += is_within(own, is_hlg ? nearly_flat_hlg : nearly_flat_sdr);
    /* Monochrome has no colour to lose. */
    j->flat += is_within(own, is_hlg ? flat_hlg : flat_sdr) && own.colour > 0.03 &&
               hdrtv__signal_percentile(p, p->largest, 0.5) > 0.3;
}

static void count_highlights(TransferJudge *j, const Evidence *e)
{
    /* Coding noise takes a flat white this far above its level. It takes R', G' or B' much further, so luma counts. */
    const double noise = 0.03, top = hdrtv__bright_area_percentile(e->probed, e->format->range, 0.999);
    const double white = e->format->transfer == HDRTV_PQ ? hdrtv__pq_inverse_eotf(e->options->white) : HLG_WHITE_SIGNAL;

    j->pictures++;
    j->above_white += top > white + noise;
    j->outside_bt709 += (double)e->measurement.outside_bt709 / (double)e->measurement.pixels;
    if (top / white > j->top_signal) {
        j->top_signal = top / white;
        j->top_frame  = e->picture->frame;
    }
}

void hdrtv__judge_transfer(TransferJudge *j, const Evidence *e, Findings *findings)
{
    const int transfer = e->format->transfer;

    /* Profile 5 is PQ by its nature, and floats come from a computer or from light, which may be anything. */
    if (hdrtv__is_log(transfer) || e->format->matrix == HDRTV_MATRIX_DOLBY_VISION || e->format->is_float)
        return;
    count_cut(j, hdrtv_mean_light(&e->measurement));
    if (transfer == HDRTV_PQ)
        judge_pq(e, findings);
    if (transfer != HDRTV_PQ && e->is_probed)
        count_flat_picture(j, e);
    if (!hdrtv__is_sdr(transfer) && e->is_probed)
        count_highlights(j, e);
}

/* SDR is mapped to a white of 100 cd/m² or more, which is 85% of reference white's signal. A darker programme may be
 * HDR. */
static int is_sdr_in_hdr(const TransferJudge *j)
{
    return j->pictures && j->top_signal > 0.8 && (double)j->above_white <= 0.002 * (double)j->pictures &&
           j->outside_bt709 < 0.05 * (double)j->pictures;
}

void hdrtv__finish_transfer(const TransferJudge *j, const HdrtvAuditResult *result, Findings *findings)
{
    const double most   = NEARLY_ALL * (double)j->lit;
    const int is_varied = j->cuts >= MANY_CUTS;
    const Record *often = hdrtv__observed(findings, &often_too_bright);

    /* About one real HDR picture in twelve is that bright, and more than half of the SDR and HLG ones. */
    if (!is_varied || !often || 3 * often->frames < result->summary.frames)
        hdrtv__withdraw(findings, &often_too_bright);
    else
        hdrtv__withdraw(findings, &too_bright_for_pq);
    if (j->lit && j->has_pq_metadata && (double)j->without_white >= most)
        hdrtv__record(findings, hdrtv__of_programme(&has_pq_metadata, j->lit_example, 0, 0), NULL);
    else if (j->lit && (double)j->nearly_flat >= most && (is_varied || 2 * j->flat > j->lit))
        hdrtv__record(findings, hdrtv__of_programme(&washed_out, j->lit_example, 0, 0), NULL);
    else if (is_sdr_in_hdr(j))
        hdrtv__record(findings, hdrtv__of_programme(&sdr_in_hdr, j->top_frame, 0, 0), NULL);
}
