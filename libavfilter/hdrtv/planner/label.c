/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Static metadata: which of a source's to believe, and what PQ output declares. */
#include <string.h>

#include "colour/error.h"
#include "colour/portable_math.h"

/* The range of ST 2086 starts here. */
#define LOWEST_MASTERING_PEAK 5

static int is_believable(double peak)
{
    return peak >= HDRTV_LOWEST_PEAK && peak <= HDRTV_HIGHEST_PEAK;
}

double hdrtv_label_peak(const HdrtvLabel *label, const char **origin)
{
    static const char *const origins[] = {"the hdr_convert before", "Dolby Vision RPU", "MaxCLL", "mastering display",
                                          "default"};
    const HdrtvLabel l                 = label ? *label : (HdrtvLabel){0};
    const double peaks[]               = {l.content_peak, l.dolby_peak, l.has_light_level ? l.max_cll : 0,
                            l.has_luminance ? l.peak : 0, 0};
    int i                              = 0;

    while (i < HT_COUNT(peaks) - 1 && !is_believable(peaks[i]))
        i++;
    if (origin)
        *origin = origins[i];
    return peaks[i];
}

int hdrtv_label_options_check(const HdrtvLabelOptions *o, int transfer, HdrtvError *error)
{
    if (!o)
        return HT_NULL(error, "HdrtvLabelOptions");

    const Bounded levels[] = {{"max_cll", o->max_cll, HDRTV_LABEL_AUTO, HDRTV_HIGHEST_PEAK},
                              {"max_fall", o->max_fall, HDRTV_LABEL_AUTO, HDRTV_HIGHEST_PEAK}};
    if (HT_CHECK_RESERVED(o, "HdrtvLabelOptions", error) < 0 ||
        hdrtv__check_bounds(levels, HT_COUNT(levels), error) < 0)
        return HDRTV_INVALID;
    if (transfer != HDRTV_PQ &&
        (o->mastering_peak > 0 || o->max_cll != HDRTV_LABEL_AUTO || o->max_fall != HDRTV_LABEL_AUTO))
        return HT_INVALID(
            error, "mastering_peak, max_cll and max_fall are what PQ declares: use to=pq or hdr10, or leave them out");
    if (o->mastering_peak != HDRTV_LABEL_AUTO && o->mastering_peak != 0 &&
        !(o->mastering_peak >= LOWEST_MASTERING_PEAK && o->mastering_peak <= HDRTV_HIGHEST_PEAK))
        return HT_INVALID(error, "mastering_peak=%g is out of range: give 5 to 10000, auto or none", o->mastering_peak);
    if (o->max_cll > 0 && o->max_fall > o->max_cll)
        return HT_INVALID(error, "max_fall=%d is above max_cll=%d, which no picture can be: exchange them?",
                          o->max_fall, o->max_cll);
    return HDRTV_OK;
}

static int change_of(const HdrtvChoices *c)
{
    const HdrtvFormat *source = &c->source, *target = &c->target;

    if (source->transfer != target->transfer || c->result_peak != c->source_peak ||
        c->tonemap == HDRTV_TONEMAP_ADAPTIVE)
        return HDRTV_NEW_LIGHT;
    if (source->primaries != target->primaries)
        return HDRTV_NEW_PRIMARIES;
    return source->matrix != target->matrix || source->range != target->range ? HDRTV_NEW_CODES : HDRTV_SAME_CODES;
}

/* 0 to write none. */
static double peak_to_declare(const HdrtvChoices *c, const HdrtvLabel *source, const HdrtvLabelOptions *o,
                              int keeps_light)
{
    if (o->mastering_peak != HDRTV_LABEL_AUTO)
        return o->mastering_peak;
    if (keeps_light && !o->is_required && source->dolby_peak == 0)
        return 0;
    if (keeps_light && source->has_luminance && is_believable(source->peak))
        return source->peak;
    /* An encoder labels a whole programme from its first frame, and HDR may follow an SDR opening. */
    return hdrtv__max(c->result_peak, hdrtv__min(c->target_peak, HDRTV_DEFAULT_PEAK));
}

static HdrtvLabel added_to_pq(const HdrtvChoices *c, const HdrtvLabel *source, const HdrtvLabelOptions *o,
                              int keeps_light)
{
    const int keeps_levels = keeps_light && source->has_light_level;
    HdrtvLabel l           = {.peak = peak_to_declare(c, source, o, keeps_light)};

    l.has_light_level = o->max_cll != HDRTV_LABEL_AUTO || o->max_fall != HDRTV_LABEL_AUTO;
    if (l.has_light_level) {
        l.max_cll  = o->max_cll != HDRTV_LABEL_AUTO ? o->max_cll : keeps_levels * source->max_cll;
        l.max_fall = o->max_fall != HDRTV_LABEL_AUTO ? o->max_fall : keeps_levels * source->max_fall;
    }
    if (l.peak == 0)
        return l;

    l.has_primaries = l.has_luminance = 1;
    l.black                           = keeps_light && source->has_luminance ? source->black : c->result_black;
    hdrtv_chromaticities(c->result_primaries, l.xy);
    /* A trim does not widen the colours beyond those of the display they were mastered on. */
    if (c->source.transfer == HDRTV_PQ && c->result_primaries == c->source.primaries && source->has_primaries)
        memcpy(l.xy, source->xy, sizeof(l.xy));
    if (!keeps_light && !l.has_light_level && o->mastering_peak == HDRTV_LABEL_AUTO && c->result_peak < l.peak)
        l.content_peak = c->result_peak;
    return l;
}

int hdrtv_label_update(HdrtvLabelUpdate *update, const HdrtvChoices *choices, const HdrtvLabel *source,
                       const HdrtvLabelOptions *o, HdrtvError *error)
{
    if (!update || !choices || !source)
        return HT_NULL(error, !update ? "place for the update" : !choices ? "HdrtvChoices" : "source's label");
    if (HT_CHECK_RESERVED(source, "HdrtvLabel", error) < 0 ||
        hdrtv_label_options_check(o, choices->target.transfer, error) < 0)
        return HDRTV_INVALID;

    HdrtvChoices c = *choices;
    if (o->follows_shots) {
        c.source_peak = c.target_peak < HDRTV_HIGHEST_PEAK ? HDRTV_HIGHEST_PEAK : hdrtv_label_peak(source, NULL);
        c.result_peak = hdrtv__min(c.target_peak, c.source_peak);
    }
    *update = (HdrtvLabelUpdate){.change = change_of(&c)};

    const int keeps_light = update->change < HDRTV_NEW_LIGHT, is_pq = c.target.transfer == HDRTV_PQ;
    if (is_pq)
        update->added = added_to_pq(&c, source, o, keeps_light);
    update->drops_display     = !keeps_light || update->added.has_luminance || (is_pq && o->mastering_peak == 0);
    update->drops_light_level = !keeps_light || update->added.has_light_level;
    return HDRTV_OK;
}
