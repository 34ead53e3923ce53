/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "storage.h"

Storage storage_of(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *about = av_pix_fmt_desc_get(format);

    if (!about)
        return (Storage){0};

    const int is_grey = about->nb_components < 3 && !(about->flags & AV_PIX_FMT_FLAG_PAL);
    return (Storage){about->comp[0].depth, is_grey ? 0 : 8 >> (about->log2_chroma_w + about->log2_chroma_h),
                     !!(about->flags & AV_PIX_FMT_FLAG_ALPHA)};
}

int format_is_rgb(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *about = av_pix_fmt_desc_get(format);

    return about && about->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

const char *subsampling_name(int chroma)
{
    return chroma >= 8 ? "4:4:4" : chroma >= 4 ? "4:2:2" : chroma ? "4:2:0" : "grey";
}

const char *storage_described(Storage storage)
{
    return text("%d-bit %s", storage.depth, subsampling_name(storage.chroma));
}

/* Any loss costs more than any waste. Among equals, plain Y'CbCr in planes comes first. */
static int cost_of(enum AVPixelFormat format, Storage wanted)
{
    const AVPixFmtDescriptor *about = av_pix_fmt_desc_get(format);
    const Storage has               = storage_of(format);
    const int is_unusual            = about->log2_chroma_w > 1 || about->log2_chroma_h > about->log2_chroma_w;

    if (about->flags & (AV_PIX_FMT_FLAG_HWACCEL | AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BITSTREAM) || !has.chroma)
        return INT_MAX;

    const int loss = 2 * FFMAX(wanted.depth - has.depth, 0) + FFMAX(wanted.chroma - has.chroma, 0) +
                     (wanted.has_alpha && !has.has_alpha);
    const int waste =
        abs(has.depth - wanted.depth) + abs(has.chroma - wanted.chroma) + (has.has_alpha != wanted.has_alpha);
    return 1000 * loss + 10 * waste + 50 * is_unusual + 4 * format_is_rgb(format) +
           2 * av_strstart(about->name, "yuvj", NULL) + (av_pix_fmt_count_planes(format) < 3);
}

int profile_allows(const Profile *profile, enum AVPixelFormat format)
{
    const Words names = words_split(profile->pixel_formats ? profile->pixel_formats : "", ",");

    for (int i = 0; i < names.count; i++)
        if (av_get_pix_fmt(names.word[i]) == format)
            return 1;
    return !names.count;
}

enum AVPixelFormat storage_choose(Storage wanted, const AVCodec *encoder, const Profile *profile)
{
    /* An encoder without a list, as for raw video, takes these among others. */
    static const enum AVPixelFormat usual[] = {AV_PIX_FMT_YUV420P,   AV_PIX_FMT_YUV422P,   AV_PIX_FMT_YUV444P,
                                               AV_PIX_FMT_YUV420P10, AV_PIX_FMT_YUV422P10, AV_PIX_FMT_YUV444P10,
                                               AV_PIX_FMT_NONE};
    const enum AVPixelFormat *listed        = encoder_pixel_formats(encoder);
    enum AVPixelFormat best                 = AV_PIX_FMT_NONE;
    int least                               = INT_MAX;

    for (const enum AVPixelFormat *format = listed ? listed : usual; *format != AV_PIX_FMT_NONE; format++) {
        if (profile_allows(profile, *format) && cost_of(*format, wanted) < least) {
            best  = *format;
            least = cost_of(*format, wanted);
        }
    }
    return best;
}
