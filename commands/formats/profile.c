/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "profile.h"

static const EncoderParameters x264 = {"x264-params", "mastering-display", "cll", NULL};
static const EncoderParameters x265 = {"x265-params", "master-display", "max-cll", "log-level"};

#define MODERN  (PROFILE_STATES_COLOUR | PROFILE_ANY_TIME_BASE)
#define PICTURE (PROFILE_PICTURE | PROFILE_OVERRIDES)
#define PRORES  "prores_ks,prores,prores_aw,prores_videotoolbox"
#define GIF_CHAIN                                                                                            \
    "format=rgb24,split[picture][colours];[colours]palettegen=stats_mode=single[palette];[picture][palette]" \
    "paletteuse=new=1"

/* An encoder gets the first row that lists it, so those of one variant come before the general one. */
static const Profile profiles[] = {
    {"h264", "libx264", .traits = MODERN | PROFILE_EVEN_SIZE, .quality = "crf 18", .parameters = &x264},
    {"hevc", "libx265", .traits = MODERN | PROFILE_EVEN_SIZE | PROFILE_PROGRESSIVE, .quality = "crf 18",
     .apple_tag = "hvc1", .parameters = &x265},
    /* These two would otherwise keep to a default bit rate as well. */
    {"vp9", "libvpx-vp9", .traits = MODERN | PROFILE_PROGRESSIVE, .quality = "crf 18 b 0"},
    {"av1", "libaom-av1,libsvtav1", .traits = MODERN | PROFILE_PROGRESSIVE, .quality = "crf 18 b 0"},
    {"vp8", "libvpx", .traits = PROFILE_PROGRESSIVE, .quality = "crf 18"},
    {"mpeg2", "mpeg2video", .traits = PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE},
    {"mpeg4", "mpeg4", .traits = PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE},
    {"mpeg1", "mpeg1video", .traits = PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE},

    {"prores-422", PRORES, "proxy,lt,standard,hq,0,1,2,3", .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE, "yuv422p10"},
    {"prores-4444", PRORES, "4444,4444xq,4,5", .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE, "yuv444p10,yuva444p10"},
    {"prores", PRORES, .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE},
    {"dnxhr-hqx", "dnxhd", "dnxhr_hqx,4", .traits = PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE, STORAGE_SOURCE,
     "yuv422p10"},
    {"dnxhr-444", "dnxhd", "dnxhr_444,5", .traits = PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE, STORAGE_SOURCE,
     "yuv444p10"},
    {"dnxhr-8-bit", "dnxhd", "dnxhr_hq,dnxhr_sq,dnxhr_lb,1,2,3", .traits = PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE,
     STORAGE_SOURCE, "yuv422p"},
    /* DNxHD's bit rates each belong to one depth, so that follows the target alone. */
    {"dnxhd", "dnxhd", .traits = PROFILE_NARROW_RANGE, STORAGE_DELIVERY, "yuv422p,yuv422p10"},
    {"v210", "v210,v410", .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE},
    {"ffv1", "ffv1", .storage = STORAGE_SOURCE},
    {"mezzanine", "utvideo,huffyuv,ffvhuff,magicyuv,cfhd,vc2,speedhq,qtrle,r210,jpeg2000,libopenjpeg,png,dpx,tiff",
     .storage = STORAGE_SOURCE},

    /* A farm's chunk leaves the quality and the pixel format to its user. */
    {"chunk", .traits = PROFILE_OVERRIDES, STORAGE_NEGOTIATED},

    {"png", .extensions = "png", PICTURE | PROFILE_KEEPS_ICC | PROFILE_KEEPS_EXIF, STORAGE_NEGOTIATED},
    {"jpeg", .extensions = "jpg,jpeg", PICTURE | PROFILE_KEEPS_ICC, STORAGE_NEGOTIATED, .quality = "q 2", "range=pc"},
    {"webp", "libwebp", .extensions = "webp", PICTURE | PROFILE_NARROW_RANGE, STORAGE_NEGOTIATED,
     .quality = "quality 90", "range=tv:chroma_loc=center"},
    {"avif", "libaom-av1", .extensions = "avif", PICTURE | PROFILE_STATES_COLOUR, STORAGE_DELIVERY,
     .quality = "still-picture 1 cpu-used 6 crf 18", "range=pc"},
    /* Browsers show a frame for a tenth of a second if its delay is only a hundredth. */
    {"gif", .extensions = "gif", PICTURE | PROFILE_ANIMATED, STORAGE_NEGOTIATED, .last_filters = GIF_CHAIN,
     .most_rate = 50},
    {"jxl", .extensions = "jxl", PICTURE | PROFILE_KEEPS_EXIF, STORAGE_NEGOTIATED},
    {"exr", .extensions = "exr,hdr,pfm,phm", PICTURE | PROFILE_LINEAR, STORAGE_NEGOTIATED},
    {"picture", .extensions = "tiff,tif,dpx,bmp,ppm,jp2", PICTURE, STORAGE_NEGOTIATED},
};

static const AudioProfile audio_profiles[] = {
    {"aac", 8, 96000}, {"libopus", 8, 96000}, {"libvorbis", 8, 0},  {"ac3", 6, 0},
    {"eac3", 6, 0},    {"mp2", 2, 0},         {"libmp3lame", 2, 0}, {"wmav2", 2, 0},
};

const Profile *profile_at(int index)
{
    return index < (int)FF_ARRAY_ELEMS(profiles) ? &profiles[index] : NULL;
}

const Profile *profile_named(const char *name)
{
    for (size_t i = 0; name && i < FF_ARRAY_ELEMS(profiles); i++)
        if (!strcmp(name, profiles[i].name))
            return &profiles[i];
    return NULL;
}

const Profile *profile_of_picture(const char *extension)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(profiles); i++)
        if (profiles[i].extensions && is_among(extension, profiles[i].extensions))
            return &profiles[i];
    return NULL;
}

static const Profile *row_of_encoder(const char *encoder, const char *variant)
{
    for (const Profile *row = profiles; row < profiles + FF_ARRAY_ELEMS(profiles); row++)
        if (!(row->traits & PROFILE_OVERRIDES) && is_among(encoder, row->encoders) &&
            (!row->variants || is_among(variant, row->variants)))
            return row;
    return NULL;
}

Profile profile_of_codec(enum AVCodecID codec)
{
    const Profile *row = profile_named(avcodec_get_name(codec));

    return row && !(row->traits & PROFILE_OVERRIDES) ? *row : (Profile){.name = avcodec_get_name(codec)};
}

Profile profile_for(const Profile *base, const AVCodec *encoder, const char *variant)
{
    const Profile *own = row_of_encoder(encoder->name, variant);
    Profile profile    = own ? *own : profile_of_codec(encoder->id);

    /* Another maker's encoder, such as a GPU's, has its codec's traits but not our encoder's options. */
    if (!own) {
        profile.parameters = NULL;
        profile.traits |= profile.traits & PROFILE_STATES_COLOUR ? PROFILE_PROGRESSIVE : 0;
    }
    if (!base || !(base->traits & PROFILE_OVERRIDES))
        return profile;

    Profile result = *base;
    result.traits |= profile.traits;
    result.pixel_formats = profile.pixel_formats;
    result.apple_tag     = profile.apple_tag;
    result.parameters    = profile.parameters;
    return result;
}

const AudioProfile *audio_profile_for(const char *encoder)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(audio_profiles); i++)
        if (!strcmp(encoder, audio_profiles[i].encoder))
            return &audio_profiles[i];
    return NULL;
}
