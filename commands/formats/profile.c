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

#define MEZZANINE (FORMAT_PRODUCTION | FORMAT_PCM)
#define BROADCAST (MEZZANINE | FORMAT_MONO_TRACKS)

/* Its GOPs are closed and of one length, so that a file can be cut or joined at any of them. */
#define XDCAM_SETTINGS                                                                                            \
    "b 50M minrate 50M maxrate 50M bufsize 17825792 bf 2 intra_vlc 1 non_linear_quant 1 qmax 28 " MPEG2_10_BIT_DC \
    " sc_threshold 1000000000 flags +cgop mpv_flags +strict_gop"
#define LEAST_DNXHR     .least_width = 256, .least_height = 120
#define AVC_INTRA_RATES "24000/1001,25,30000/1001,50,60000/1001"

static const Raster xdcam_rasters[] = {
    {1920, 1080, NULL, "25", .gop = 12, "xd5c"},
    {1920, 1080, NULL, "30000/1001", .gop = 15, "xd5b"},
    {0},
};

/* A picture of another size gets the first row, unless it fills a taller one. */
static const Raster avc_intra_rasters[] = {
    {1920, 1080, AVC_INTRA_RATES, "25,30000/1001", .settings = "avcintra-class 100"},
    {3840, 2160, AVC_INTRA_RATES, .settings = "avcintra-class 300"},
    {4096, 2160, AVC_INTRA_RATES, .settings = "avcintra-class 300"},
    {1280, 720, AVC_INTRA_RATES, .settings = "avcintra-class 100"},
    {0},
};

/* An encoder gets the first row that lists it, so those of one variant come before the general one. */
static const Profile profiles[] = {
    {"h264", "libx264", .traits = MODERN | PROFILE_EVEN_SIZE, .quality = "crf 18", .parameters = &x264,
     .format = {"h264", "H.264", .extension = "mp4"}},
    {"hevc", "libx265", .traits = MODERN | PROFILE_EVEN_SIZE | PROFILE_PROGRESSIVE, .quality = "crf 18",
     .apple_tag = "hvc1", .parameters = &x265, .format = {"hevc", "HEVC", .extension = "mp4"}},
    /* These two would otherwise keep to a default bit rate as well. */
    {"vp9", "libvpx-vp9", .traits = MODERN | PROFILE_PROGRESSIVE, .quality = "crf 18 b 0",
     .format = {"vp9", "VP9", .extension = "webm"}},
    {"av1", "libaom-av1,libsvtav1", .traits = MODERN | PROFILE_PROGRESSIVE, .quality = "crf 18 b 0",
     .format = {"av1", "AV1", .extension = "mp4"}},
    {"vp8", "libvpx", .traits = PROFILE_PROGRESSIVE, .quality = "crf 18"},
    {"mpeg2", "mpeg2video", .traits = PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE},
    {"mpeg4", "mpeg4", .traits = PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE},
    {"mpeg1", "mpeg1video", .traits = PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE},

    {"xdcam", "mpeg2video", .traits = PROFILE_BY_NAME | PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE, STORAGE_SOURCE,
     "yuv422p",
     .format = {"xdcam", "XDCAM HD422", "mxf", BROADCAST | FORMAT_LEGAL_SDR, XDCAM_SETTINGS, .rasters = xdcam_rasters}},
    {"avc-intra", "libx264",
     .traits = PROFILE_BY_NAME | PROFILE_STANDARD_RATE | PROFILE_NARROW_RANGE | PROFILE_STATES_COLOUR, STORAGE_SOURCE,
     "yuv422p10", .parameters = &x264,
     .format = {"avc-intra", "AVC-Intra", "mxf", BROADCAST, .rasters = avc_intra_rasters}},

    {"prores-422", PRORES, "3,hq,proxy,lt,standard,0,1,2", .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE, "yuv422p10",
     .format = {"prores", "ProRes 422", "mov", .traits = MEZZANINE}},
    {"prores-4444", PRORES, "4,4444,4444xq,5", .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE, "yuv444p10,yuva444p10",
     .format = {"prores-4444", "ProRes 4444", "mov", .traits = MEZZANINE}},
    {"prores", PRORES, .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE},
    {"dnxhr-hqx", "dnxhd", "dnxhr_hqx,4", .traits = PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE, STORAGE_SOURCE,
     "yuv422p10", .format = {"dnxhr", "DNxHR", "mxf", BROADCAST, LEAST_DNXHR}},
    {"dnxhr-444", "dnxhd", "dnxhr_444,5", .traits = PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE, STORAGE_SOURCE,
     "yuv444p10"},
    {"dnxhr-8-bit", "dnxhd", "dnxhr_hq,dnxhr_sq,dnxhr_lb,1,2,3", .traits = PROFILE_NARROW_RANGE | PROFILE_PROGRESSIVE,
     STORAGE_SOURCE, "yuv422p"},
    /* DNxHD's bit rates each belong to one depth, so that follows the target alone. */
    {"dnxhd", "dnxhd", .traits = PROFILE_NARROW_RANGE, STORAGE_DELIVERY, "yuv422p,yuv422p10", .format = {LEAST_DNXHR}},
    {"v210", "v210,v410", .traits = PROFILE_NARROW_RANGE, STORAGE_SOURCE},
    {"ffv1", "ffv1", .storage = STORAGE_SOURCE,
     .format = {"ffv1", "FFV1", "mkv", FORMAT_PRODUCTION, .settings = "level 3 g 1"}},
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

const Profile *profile_of_format(const char *name)
{
    for (const Profile *row = profiles; name && row < profiles + FF_ARRAY_ELEMS(profiles); row++)
        if (row->format.name && !strcmp(name, row->format.name))
            return row;
    return NULL;
}

Words formats_that(int (*test)(const Profile *row, const void *context), const void *context)
{
    Words names = {0};

    for (const Profile *row = profiles; row < profiles + FF_ARRAY_ELEMS(profiles); row++)
        if (row->format.name && (!test || test(row, context)))
            ADD(&names, row->format.name);
    return names;
}

static const Profile *row_of_encoder(const char *encoder, const char *variant)
{
    for (const Profile *row = profiles; row < profiles + FF_ARRAY_ELEMS(profiles); row++)
        if (!(row->traits & (PROFILE_OVERRIDES | PROFILE_BY_NAME)) && is_among(encoder, row->encoders) &&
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
