/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for a format that has only a few sizes and frame rates, such as XDCAM. */
#include <libavutil/parseutils.h>

#include "video.h"

/* A fraction of the shape. The 720 columns of SD are about 2% wider than 16:9, and are taken to fill it. */
#define SHAPE_TOLERANCE 0.025

/* A fraction of the rate. So near, whole frames are repeated or dropped rarely, and mixed fields would look worse. */
#define NEAR_RATE 0.01

/* Containers round a rate, but 30 and 29.97 are a thousandth apart. */
static int is_same_rate(AVRational a, AVRational b)
{
    return fabs(av_q2d(a) / av_q2d(b) - 1) < 0.0002;
}

/* The rate of the list that is this one, or 0/1. */
static AVRational listed_rate(const char *list, AVRational wanted)
{
    const Words rates = words_split(list ? list : "", ",");
    AVRational rate;

    for (int i = 0; i < rates.count; i++)
        if (av_parse_video_rate(&rate, rates.word[i]) >= 0 && is_same_rate(rate, wanted))
            return rate;
    return av_make_q(0, 1);
}

static AVRational doubled(AVRational rate)
{
    return av_mul_q(rate, av_make_q(2, 1));
}

int format_needs_fields(const Format *format)
{
    return format->rasters && !format->rasters->progressive_rates;
}

int format_has_raster_of(const Format *format, const Picture *picture)
{
    for (const Raster *raster = format->rasters; raster && raster->width; raster++)
        if (raster->width == picture->width && raster->height == picture->height &&
            listed_rate(picture->fields ? raster->interlaced_rates : raster->progressive_rates, picture->rate).num)
            return 1;
    return 0;
}

static const char *rates_for(const VideoPlanner *v, const Raster *raster)
{
    return v->video->result.fields || format_needs_fields(&v->video->format) ? raster->interlaced_rates
                                                                             : raster->progressive_rates;
}

/* The rate at which this raster can hold the video, or 0/1. */
static AVRational rate_in(const VideoPlanner *v, const Raster *raster)
{
    const Picture *picture = &v->video->result;
    const char *asked      = video_option(v, "r");
    AVRational wanted      = picture->rate;

    if (asked && av_parse_video_rate(&wanted, asked) < 0)
        return av_make_q(0, 1);

    const AVRational rate = listed_rate(rates_for(v, raster), wanted);
    /* Each frame can become a field. */
    if (!rate.num && !asked && !picture->fields && format_needs_fields(&v->video->format))
        return listed_rate(raster->interlaced_rates, av_div_q(wanted, av_make_q(2, 1)));
    return rate;
}

static const char *refuse_rate(const VideoPlanner *v)
{
    const Format *format = &v->video->format;
    const char *asked    = video_option(v, "r");
    Words allowed        = {0};

    for (const Raster *raster = format->rasters; raster->width; raster++) {
        const Words rates = words_split(rates_for(v, raster) ? rates_for(v, raster) : "", ",");

        for (int i = 0; i < rates.count; i++)
            ADD(&allowed, words_have(allowed, rates.word[i]) ? NULL : rates.word[i]);
    }
    return text("%s cannot hold %s%s frames a second. -r with %s would repeat or drop frames to fit; --as prores or "
                "--as h264 holds any rate",
                format->title, asked ? asked : text("%.5g", av_q2d(v->video->result.rate)),
                v->video->result.fields ? " interlaced" : "", words_as_choice(allowed));
}

const char *raster_choose(VideoPlanner *v)
{
    VideoPlan *video       = v->video;
    const Picture *picture = &video->result;
    const int limit        = v->request->choices.size;

    if (!video->format.rasters)
        return NULL;
    for (const Raster *raster = video->format.rasters; raster->width; raster++) {
        const int is_exact = picture->width == raster->width && picture->height == raster->height;
        const int fills    = picture->width >= raster->width || picture->height >= raster->height;

        if (rate_in(v, raster).num &&
            (!video->raster || is_exact || (fills && raster->height > video->raster->height) ||
             (limit == raster->height && limit < video->raster->height)))
            video->raster = raster;
    }
    if (!video->raster)
        return refuse_rate(v);
    if (limit && limit < video->raster->height)
        return text("%s is %dx%d here, which is more than --size %d: leave that out, or use --as prores or --as h264, "
                    "which hold any size",
                    video->format.title, video->raster->width, video->raster->height, limit);
    words_add_list(&video->settings, words_split(video->raster->settings ? video->raster->settings : "", " ").word);
    video->profile.apple_tag = video->raster->apple_tag;
    if (video->raster->gop)
        ADD(&video->settings, "g", text("%d", video->raster->gop));
    return NULL;
}

/* Left alone, the scaler takes chroma to lie between two columns, and so would shift a television picture's. */
static const char *siting_options(const VideoPlanner *v)
{
    const enum AVChromaLocation stated = v->source->frame->chroma_location;
    const char *siting                 = av_chroma_location_name(stated ? stated : AVCHROMA_LOC_LEFT);

    if (SCALER_NAMES_SITING)
        return text(":in_chroma_loc=%s:out_chroma_loc=%s", siting, siting);
    return strstr(siting, "left") ? ":in_h_chr_pos=0:out_h_chr_pos=0" : "";
}

static void scale_into_raster(VideoPlanner *v)
{
    const Raster *raster = v->video->raster;
    Picture *result      = &v->video->result;
    const Picture before = *result;
    const double ratio   = picture_shape(result) * raster->height / raster->width;
    /* With these multiples, black bars keep the fields and the chroma in their places. */
    const int width    = ratio < 1 - SHAPE_TOLERANCE ? nearest_multiple(raster->width * ratio, 4) : raster->width;
    const int height   = ratio > 1 + SHAPE_TOLERANCE ? nearest_multiple(raster->height / ratio, 8) : raster->height;
    const int has_bars = width != raster->width || height != raster->height;

    result->width        = raster->width;
    result->height       = raster->height;
    result->pixel_aspect = av_make_q(1, 1);
    if (width != before.width || height != before.height || av_cmp_q(before.pixel_aspect, result->pixel_aspect))
        plan_scale(v, text("%d:%d%s", width, height, siting_options(v)),
                   height < before.height && !v->video->user_filters && !v->is_scaled_after);
    if (has_bars)
        ADD(&v->video->after, text("pad=%d:%d:%d:%d", raster->width, raster->height, (raster->width - width) / 2,
                                   (raster->height - height) / 2));
    if (raster->width != before.width || raster->height != before.height)
        ADD(&v->plan->notes,
            text("changing the size from %dx%d to %dx%d%s, as %s needs", before.width, before.height, raster->width,
                 raster->height, has_bars ? ", with black bars" : "", v->video->format.title));
}

void raster_fit_size(VideoPlanner *v)
{
    VideoPlan *video = v->video;

    if (!video->raster)
        return;
    scale_into_raster(v);
    /* A scaler overshoots at edges, and a user's filter may do anything. */
    if (video->format.traits & FORMAT_LEGAL_SDR && !v->decisions->target.has_limit &&
        (v->is_scaled_after || video->user_filters))
        ADD(&video->after, "hdr_convert=sdr:from=sdr:limit=r103:bitexact=1");
}

static void interlace(VideoPlanner *v, AVRational rate)
{
    VideoPlan *video        = v->video;
    const AVRational fields = doubled(rate), own = video->result.rate;

    video->is_retimed = av_cmp_q(own, fields) || !v->source->scan.is_steady;
    video->step       = 2;
    /* Times that a container has rounded would make the pulldown uneven. */
    if (video->is_retimed && v->source->scan.is_steady)
        ADD(&video->after, text("fps=%d/%d", own.num, own.den));
    if (video->is_retimed)
        ADD(&video->after, text("fps=%d/%d", fields.num, fields.den));
    /* A last frame without a partner would be dropped. */
    ADD(&video->after, "tpad=stop=1:stop_mode=clone", "interlace=scan=tff");
    ADD(&v->plan->notes, text("interlacing the %.5g frames a second into %.5g, top field first, as %s needs",
                              av_q2d(own), av_q2d(rate), video->format.title));
}

void raster_fit_fields(VideoPlanner *v)
{
    VideoPlan *video = v->video;
    Picture *result  = &video->result;

    if (!video->raster)
        return;

    const AVRational rate = rate_in(v, video->raster);
    const int is_near     = fabs(av_q2d(result->rate) / av_q2d(rate) - 1) < NEAR_RATE;
    video->is_retimed     = av_cmp_q(result->rate, rate) || !v->source->scan.is_steady;
    if (result->fields == FIELDS_BOTTOM_FIRST) {
        ADD(&video->after, "fieldorder=tff");
        ADD(&v->plan->notes,
            text("moving the picture by one line, as %s has the top field first", video->format.title));
    } else if (!result->fields && format_needs_fields(&video->format) && !is_near) {
        interlace(v, rate);
    } else if (!result->fields && format_needs_fields(&video->format)) {
        ADD(&v->plan->notes,
            text("storing each progressive frame as two fields (PsF), as %s is interlaced", video->format.title));
    }
    if (result->fields || format_needs_fields(&video->format)) {
        ADD(&video->after, "setfield=tff");
        result->fields = FIELDS_TOP_FIRST;
    }
    result->rate = rate;
}
