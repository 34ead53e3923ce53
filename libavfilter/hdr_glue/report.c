/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "report.h"

enum Warning { GUESSED_PEAK = 1, GUESSED_LABEL = 2 };

/* Of the picture. BT.2390 fits all that is above reference white into the top tenth of the signal. */
#define MUCH_ABOVE_WHITE 0.2

/* Enough for that share, at a small part of a conversion's time. */
#define ROWS_TO_MEASURE 128

/* For programs, on the frames that the log has a line for. */
static int publish(AVFrame *frame, const HdrConversion *conversion)
{
    static const char *const changes[] = {[HDRTV_SAME_CODES]    = "none",
                                          [HDRTV_NEW_CODES]     = "codes",
                                          [HDRTV_NEW_PRIMARIES] = "primaries",
                                          [HDRTV_NEW_LIGHT]     = "light"};
    const HdrtvChoices *c              = conversion->choices;
    int ret = av_dict_set(&frame->metadata, "lavfi.hdr_convert.change", changes[conversion->update.change], 0);

    if (ret < 0 || c->source.transfer != HDRTV_PQ)
        return ret;
    if ((ret = av_dict_set(&frame->metadata, "lavfi.hdr_convert.source_peak",
                           ff_hdr_number("%.8g", c->source_peak).text, 0)) < 0 ||
        (ret = av_dict_set(&frame->metadata, "lavfi.hdr_convert.peak_origin", conversion->peak_origin, 0)) < 0)
        return ret;
    return av_dict_set(&frame->metadata, "lavfi.hdr_convert.dolby_vision", conversion->options.dolby ? "5" : NULL, 0);
}

int ff_hdr_mark_frame(AVFrame *frame, int64_t number, double time)
{
    const int ret = av_dict_set_int(&frame->metadata, "lavfi.hdr_convert.frame", number, 0);

    return ret < 0 ? ret : av_dict_set(&frame->metadata, "lavfi.hdr_convert.time", ff_hdr_number("%.6f", time).text, 0);
}

static int announce(void *log, HdrReport *report, const HdrConversion *conversion, AVFrame *frame)
{
    const HdrtvChoices *c = conversion->choices;
    const HdrtvFormat *a = &c->source, *b = &c->target;
    const int has_curve = conversion->options.hdr10plus && c->tonemap != HDRTV_TONEMAP_BT2390;
    const char *origin  = has_curve ? "HDR10+ curve" : conversion->peak_origin;
    char line[sizeof(report->announced)];

    snprintf(line, sizeof(line), "%s (%s, %s, %s) -> %s (%s, %s, %s), %s light, tonemap %s, peak %.8g (%s) -> %g cd/m2",
             hdrtv_transfer_name(a->transfer), ff_hdr_primaries_name(a->primaries),
             conversion->options.dolby ? "Dolby Vision 5" : av_color_space_name(a->matrix),
             av_color_range_name(a->range), hdrtv_transfer_name(b->transfer), ff_hdr_primaries_name(b->primaries),
             av_color_space_name(b->matrix), av_color_range_name(b->range), c->scene_light ? "scene" : "display",
             hdrtv_tonemap_name(c->tonemap), c->source_peak, origin, c->result_peak);

    /* Phones change a shot's metadata on every frame. */
    const int is_routine = conversion->label.follows_shots && strstr(report->announced, origin);
    if (!strcmp(line, report->announced))
        return 0;
    av_log(log, is_routine ? AV_LOG_VERBOSE : AV_LOG_INFO, "%s\n", line);
    memcpy(report->announced, line, sizeof(line));
    return publish(frame, conversion);
}

static double share_above_white(const HdrSource *source, const HdrtvOptions *options)
{
    const int every    = FFMAX(source->image.height / ROWS_TO_MEASURE, 1);
    HdrtvImage image   = source->image;
    HdrtvMeasurement m = {0};
    HdrtvMeter *meter;

    image.height /= every;
    for (int plane = 0; plane < 4; plane++)
        image.stride[plane] *= every;
    if (hdrtv_meter_create(&meter, &source->format, options, NULL) >= 0)
        hdrtv_meter_run(meter, &image, 0, 1, &m, NULL);
    hdrtv_meter_free(meter);
    return m.pixels ? (double)m.above_white / (double)m.pixels : 0;
}

static void suggest_web(void *log, const HdrSource *source, const HdrConversion *conversion)
{
    if (!ff_hdr_is_hdr(source->format.transfer) || conversion->choices->scene_light)
        return;

    const double share = share_above_white(source, &conversion->options);
    if (share > MUCH_ABOVE_WHITE)
        av_log(log, AV_LOG_WARNING,
               "%.0f%% of this picture is above reference white, and sdr's fixed mapping will wash that out. For "
               "viewing, use hdr_convert=web; to keep this mapping without the warning, add tonemap=bt2390.\n",
               100 * share);
}

static void warn_of_peaks(void *log, HdrReport *report, const HdrSource *source, const HdrConversion *conversion)
{
    const HdrtvChoices *c = conversion->choices;
    const int asked       = conversion->options.tonemap,
              is_guess    = c->source.transfer == HDRTV_PQ && conversion->options.peak == 0;
    const int steers      = c->tonemap == HDRTV_TONEMAP_BT2390 || c->tonemap == HDRTV_TONEMAP_BT2446A ||
                       ((asked == HDRTV_TONEMAP_AUTO || asked == HDRTV_TONEMAP_BT2390) && !c->scene_light &&
                        c->target_peak < HDRTV_HIGHEST_PEAK);
    const double label = (conversion->update.drops_display ? &conversion->update.added : &source->label)->peak;

    if (is_guess && steers)
        HDR_WARN_ONCE(log, report->warned, GUESSED_PEAK,
                      "No MaxCLL or mastering peak has reached this filter, so a peak of %d cd/m2 is a guess. Set "
                      "peak; hdr_stats measures it.%s\n",
                      HDRTV_DEFAULT_PEAK,
                      HDR_LAVFI(10, 0) ? ""
                                       : " This FFmpeg puts a container's peak on the first frame alone, where -ss, "
                                         "select and fps can lose it.");
    else if (is_guess && conversion->label.is_required && conversion->label.mastering_peak == HDR_AUTO)
        HDR_WARN_ONCE(log, report->warned, GUESSED_LABEL,
                      "The input has no mastering metadata, so the %g cd/m2 that HDR10 will declare is a guess. Set "
                      "mastering_peak.\n",
                      label);

    if (report->link_peak != 0 && fabs(report->link_peak - label) > 0.001 && c->target.transfer == HDRTV_PQ)
        av_log(log, AV_LOG_WARNING,
               "This FFmpeg needed a mastering peak before the first frame, and was told %g cd/m2, which that frame "
               "does not bear out. Add from=%s, or set mastering_peak.\n",
               report->link_peak, hdrtv_transfer_name(c->source.transfer));
    report->link_peak = 0;
}

int ff_hdr_report_conversion(void *log, HdrReport *report, const HdrSource *source, const HdrConversion *conversion,
                             AVFrame *frame)
{
    const int is_first = !report->announced[0];
    const int ret      = announce(log, report, conversion, frame);

    warn_of_peaks(log, report, source, conversion);
    if (is_first && report->is_plain_sdr)
        suggest_web(log, source, conversion);
    return ret;
}
