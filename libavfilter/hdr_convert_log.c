/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_convert: saying what it chose, and what it guessed. */
#include "hdr_convert.h"

enum Warning { GUESSED_PEAK = 1, GUESSED_LABEL = 2 };

/* Of the picture. BT.2390 fits all that is above reference white into the top tenth of the signal. */
#define MUCH_ABOVE_WHITE 0.2

/* Enough for that share, at a small part of a conversion's time. */
#define ROWS_TO_MEASURE 128

static void announce(AVFilterContext *ctx, const HdrtvChoices *c, const HdrSettings *settings)
{
    HdrConvertContext *s = ctx->priv;
    const HdrtvFormat *a = &c->source, *b = &c->target;
    const int has_curve = settings->options.hdr10plus && c->tonemap != HDRTV_TONEMAP_BT2390;
    const char *origin  = has_curve ? "HDR10+ curve" : settings->origin;
    char line[sizeof(s->announced)];

    snprintf(line, sizeof(line), "%s (%s, %s, %s) -> %s (%s, %s, %s), %s light, tonemap %s, peak %.8g (%s) -> %g cd/m2",
             hdrtv_transfer_name(a->transfer), av_color_primaries_name(a->primaries),
             settings->options.dolby ? "Dolby Vision 5" : av_color_space_name(a->matrix), av_color_range_name(a->range),
             hdrtv_transfer_name(b->transfer), av_color_primaries_name(b->primaries), av_color_space_name(b->matrix),
             av_color_range_name(b->range), c->scene_light ? "scene" : "display", hdrtv_tonemap_name(c->tonemap),
             c->source_peak, origin, c->result_peak);

    /* Phones change a shot's metadata on every frame. */
    const int is_routine = (settings->is_of_scene || has_curve) && strstr(s->announced, origin);
    if (strcmp(line, s->announced) != 0)
        av_log(ctx, is_routine ? AV_LOG_VERBOSE : AV_LOG_INFO, "%s\n", line);
    memcpy(s->announced, line, sizeof(line));
}

static double share_above_white(const HdrtvFormat *format, const HdrtvOptions *options, const AVFrame *frame)
{
    const int every    = FFMAX(frame->height / ROWS_TO_MEASURE, 1);
    HdrtvImage image   = ff_hdr_image(frame);
    HdrtvMeasurement m = {0};
    HdrtvMeter *meter;

    image.height /= every;
    for (int plane = 0; plane < 4; plane++)
        image.stride[plane] *= every;
    if (hdrtv_meter_create(&meter, format, options, NULL) >= 0)
        hdrtv_meter_run(meter, &image, 0, 1, &m, NULL);
    hdrtv_meter_free(meter);
    return m.pixels ? (double)m.above_white / (double)m.pixels : 0;
}

static void suggest_web(AVFilterContext *ctx, const HdrtvChoices *c, const HdrSettings *settings, const AVFrame *frame)
{
    const HdrConvertContext *s = ctx->priv;

    if (s->to != HDRTV_SDR || s->options.tonemap != HDRTV_TONEMAP_AUTO || !ff_hdr_is_hdr(c->source.transfer) ||
        c->scene_light)
        return;

    const double share = share_above_white(&c->source, &settings->options, frame);
    if (share > MUCH_ABOVE_WHITE)
        av_log(ctx, AV_LOG_WARNING,
               "%.0f%% of this picture is above reference white, and sdr's fixed mapping will wash that out. For "
               "viewing, use hdr_convert=web; to keep this mapping without the warning, add tonemap=bt2390.\n",
               100 * share);
}

static void warn_of_peaks(AVFilterContext *ctx, const HdrtvChoices *c, const HdrSettings *settings, const HdrEdit *edit)
{
    HdrConvertContext *s = ctx->priv;
    const int asked = s->options.tonemap, is_guess = c->source.transfer == HDRTV_PQ && settings->options.peak == 0;
    const int steers = c->tonemap == HDRTV_TONEMAP_BT2390 || c->tonemap == HDRTV_TONEMAP_BT2446A ||
                       ((asked == HDRTV_TONEMAP_AUTO || asked == HDRTV_TONEMAP_BT2390) && !c->scene_light &&
                        c->target_peak < HDRTV_HIGHEST_PEAK);
    const int is_kept  = edit->change < HDR_NEW_LIGHT && !edit->mastering.has_luminance && !edit->drops_mastering;
    const double label = ff_hdr_mastering_peak(is_kept ? &s->known.mastering : &edit->mastering);

    if (is_guess && steers)
        HDR_WARN_ONCE(ctx, s->warned, GUESSED_PEAK,
                      "No MaxCLL or mastering peak has reached this filter, so a peak of %d cd/m2 is a guess. Set "
                      "peak; hdr_stats measures it.%s\n",
                      HDRTV_DEFAULT_PEAK,
                      HDR_LAVFI(10, 0) ? ""
                                       : " This FFmpeg puts a container's peak on the first frame alone, where -ss, "
                                         "select and fps can lose it.");
    else if (is_guess && s->label.is_required && s->label.mastering_peak == HDR_AUTO)
        HDR_WARN_ONCE(ctx, s->warned, GUESSED_LABEL,
                      "The input has no mastering metadata, so the %g cd/m2 that HDR10 will declare is a guess. Set "
                      "mastering_peak.\n",
                      label);

    if (s->link_peak != 0 && s->link_peak != label && c->target.transfer == HDRTV_PQ)
        av_log(ctx, AV_LOG_WARNING,
               "This FFmpeg needed a mastering peak before the first frame, and was told %g cd/m2, which that frame "
               "does not bear out. Add from=%s, or set mastering_peak.\n",
               s->link_peak, hdrtv_transfer_name(c->source.transfer));
    s->link_peak = 0;
}

void ff_hdr_convert_report(AVFilterContext *ctx, const HdrSettings *settings, const HdrEdit *edit, const AVFrame *frame)
{
    HdrConvertContext *s        = ctx->priv;
    const HdrtvChoices *choices = hdrtv_plan_choices(hdrtv_stream_plan(s->stream));
    const int is_first          = !s->announced[0];

    announce(ctx, choices, settings);
    warn_of_peaks(ctx, choices, settings, edit);
    if (is_first)
        suggest_web(ctx, choices, settings, frame);
}
