/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/bars_sentences.h"

#include <stdio.h>

#include "colour/error.h"
#include "colour/format.h"

const char *hdrtv_fault_name(int fault)
{
    static const char *const names[] = {"range",     "matrix", "transfer",    "primaries",    "ootf",   "super_white",
                                        "sub_black", "depth",  "chroma_swap", "chroma_shift", "levels", "not_bars"};

    return fault >= 0 && fault < HT_COUNT(names) ? names[fault] : NULL;
}

typedef struct Text {
    char text[128];
} Text;

static const char *matrix_name(int matrix)
{
    return matrix == HDRTV_MATRIX_BT2020 ? "bt2020nc" : matrix == HDRTV_MATRIX_BT709 ? "bt709" : "bt470bg (BT.601)";
}

static const char *primaries_name(int primaries)
{
    return primaries == HDRTV_PRIMARIES_BT2020   ? "bt2020"
           : primaries == HDRTV_PRIMARIES_BT709  ? "bt709"
           : primaries == HDRTV_PRIMARIES_P3_D65 ? "p3"
                                                 : "other";
}

/* In the picture's own codes; floats in those of 10 bits. */
static double code_of(const View *view, int c, double signal)
{
    const Quantiser q = hdrtv__quantiser(&view->format, c, 2);

    return view->format.is_float ? 64 + STEPS * signal : q.zero + q.scale * signal;
}

/* "The main red bar reads 260 399 848, not 237 418 848" */
static Text comparison(const Finding *f, int patch, const FaultHypothesis *right)
{
    static const char *const hues[]   = {"white", "blue", "green", "cyan", "red", "magenta", "yellow"};
    static const char *const levels[] = {"0%",  "10%",  "20%",  "30%", "40%", "50%", "60%", "70%",  "80%",
                                         "90%", "100%", "109%", "-7%", "-2%", "+2%", "+4%", "main", "BT.709"};
    const PlacedPatch *p              = &f->view->patches[patch];
    double read[3], wanted[3];
    Text t;

    for (int c = 0; c < 3; c++) {
        read[c]   = code_of(f->view, c, f->reading.patch[patch][c]);
        wanted[c] = code_of(f->view, c, right->patch[patch][c]);
    }
    snprintf(t.text, sizeof(t.text), "The %s %s has %s %.0f %.0f %.0f, and should have %.0f %.0f %.0f",
             levels[p->level], p->hue != GREY || p->level == MAIN ? hues[p->hue] : "step",
             f->view->format.matrix == HDRTV_MATRIX_RGB ? "R'G'B'" : "Y'CbCr", read[0], read[1], read[2], wanted[0],
             wanted[1], wanted[2]);
    return t;
}

static Text evidence(const Finding *f, enum Level level, enum Hue hue)
{
    return comparison(f, hdrtv__find_patch(f->view, level, hue), f->sound);
}

#define SAY(fault, ...)                 \
    if (verdict->faults & FAULT(fault)) \
    snprintf(verdict->sentence[HDRTV_FAULT_##fault], sizeof(verdict->sentence[0]), __VA_ARGS__)

static void write_of_codes(HdrtvVerdict *verdict, const Finding *f)
{
    const CodeDistortion *m = &f->hypothesis->distortion;

    SAY(RANGE, "%s: the levels were %s. Correct the range tag, or give the scaler its in_range and out_range.",
        evidence(f, STEP_0, GREY).text,
        m->range > 0 ? "expanded, from narrow range to full" : "compressed, from full range to narrow");
    SAY(MATRIX,
        "%s: it was coded with the matrix %s, but is read as %s. Correct the tag, or give the scaler its "
        "in_color_matrix and out_color_matrix.",
        evidence(f, MAIN, GREEN).text, matrix_name(m->coded_as), matrix_name(m->read_as));
    SAY(CHROMA_SWAP, "%s: Cb and Cr were exchanged. Check the order of the planes, as between NV12 and NV21.",
        evidence(f, MAIN, RED).text);
    SAY(SUPER_WHITE, "%s: super-whites were clipped. Take out the limiter, or the trip through full range.",
        evidence(f, STEP_109, GREY).text);
    SAY(SUB_BLACK, "%s: sub-blacks were clipped. Take out the limiter, or the trip through full range.",
        evidence(f, MINUS_7, GREY).text);
    SAY(DEPTH,
        "The ramp rises in steps of %.1f 10-bit codes, and should have steps of 1: it has passed through 8 bits, or "
        "through coarse coding. Keep a 10-bit format in every filter and codec, and give the encoder more bits.",
        f->reading.ramp_step != 0 ? f->reading.ramp_step : 4);
    SAY(CHROMA_SHIFT,
        "Chroma lies %+.1f pixels across and %+.1f down from luma, and should lie at 0. Correct the chroma "
        "location's tag, or the filter that resamples it.",
        f->reading.shift[0], f->reading.shift[1]);
}

static void write_of_light(HdrtvVerdict *verdict, const Finding *f)
{
    const FaultHypothesis *s = f->hypothesis;
    const char *tag          = hdrtv_transfer_name(f->view->format.transfer);

    if (s->system == f->view->format.transfer) {
        SAY(TRANSFER,
            "%s: these are unconverted %s bars, not the ones that source names. Correct source; or the chain has "
            "the wrong bars.",
            evidence(f, STEP_100, GREY).text, hdrtv_transfer_name(s->source));
    } else {
        SAY(TRANSFER,
            "%s: the signal is %s, but is tagged %s. Correct the tag, or convert with hdr_convert=%s:from=%s.",
            evidence(f, MAIN, GREY).text, hdrtv_transfer_name(s->system), tag, tag, hdrtv_transfer_name(s->system));
    }
    if (s->from == s->to) {
        SAY(PRIMARIES,
            "The primaries are tagged %s, but the bars still have bt2020's. Correct the tag, or convert them with "
            "hdr_convert.",
            primaries_name(f->view->format.primaries));
    } else if (s->mapping) {
        SAY(PRIMARIES,
            "%s: the primaries are %s, but are tagged %s. Convert them with hdr_convert, or correct the tag.",
            evidence(f, BT709, GREEN).text, primaries_name(s->to), primaries_name(s->from));
    } else {
        SAY(PRIMARIES, "%s: the primaries were converted from %s to %s. Keep bt2020 throughout, and tag the input so.",
            evidence(f, BT709, GREEN).text, primaries_name(s->from), primaries_name(s->to));
    }
    SAY(OOTF,
        "%s: HLG's gamma was applied to each channel, not to luminance. Convert with hdr_convert, or give zscale "
        "agamma=0.",
        evidence(f, MAIN, BLUE).text);
}

void hdrtv__write_sentences(HdrtvVerdict *verdict, const Finding *f)
{
    SAY(NOT_BARS,
        "The picture is not BT.2111's bars: its stair should rise, and its patches be flat. They must fill the "
        "frame, so crop any border.");
    if (verdict->faults & FAULT(NOT_BARS))
        return;

    write_of_codes(verdict, f);
    write_of_light(verdict, f);
    if (f->hypothesis->lacks_source) {
        SAY(LEVELS, "%s: these are %s bars that were converted. If the chain is meant to do that, say source=%s.",
            evidence(f, STEP_100, GREY).text, hdrtv_transfer_name(f->hypothesis->source),
            hdrtv_transfer_name(f->hypothesis->source));
    } else if (f->worst_patch < 0) {
        SAY(LEVELS,
            "The ramp is up to %.0f 10-bit codes off a straight line, and should be on it. Look for a curve or a LUT.",
            f->reading.ramp_bend * STEPS);
    } else {
        SAY(LEVELS, "%s, and no usual fault explains that. Look for a gain, a curve or a LUT.",
            comparison(f, f->worst_patch, f->hypothesis).text);
    }
}
