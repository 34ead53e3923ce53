/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pixel formats and their negotiation. */
#include <libavfilter/buffersink.h>

#include "helpers.h"

static const struct {
    const char *in, *filters, *out;
    int scalers;
} negotiations[] = {
    {"yuv420p", "hdr_convert=pq", "yuv420p10", 0},
    {"yuv422p", "hdr_convert=hlg", "yuv422p10", 0},
    {"yuv444p9", "hdr_convert=hlg", "yuv444p10", 0},
    {"yuv444p12", "hdr_convert=pq", "yuv444p12", 0},
    {"yuva420p", "hdr_convert=pq", "yuva420p10", 0},
    {"yuvj420p", "hdr_convert=pq", "yuv420p10", 0},
    {"yuvj422p", "hdr_convert=sdr", "yuv422p", 0},
    {"nv12", "hdr_convert=pq", "p010", 0},
    {"p210", "hdr_convert=pq", "p210", 0},
    {"p010", "hdr_convert=sdr:engine=subsampled", "yuv420p", 0},
    {"p010", "hdr_convert=pq:engine=subsampled", "p010", 0},
    {"yuv420p", "hdr_convert=hlg:engine=subsampled", "yuv420p10", 0},
    {"yuv422p10", "hdr_convert=sdr:engine=subsampled", "yuv422p10", 0},
    {"gbrp", "hdr_convert=pq", "gbrp10", 0},
    {"gbrapf32", "hdr_convert=pq", "gbrapf32", 0},
    {"yuv420p10", "hdr_convert=pq,format=yuv420p", "yuv420p", 0},
    {"gbrp10", "hdr_convert=pq,format=yuv420p|yuv420p10|bgra", "yuv420p10", 0},
    {"yuv420p", "hdr_convert=pq,hdr_convert=hlg,null,hdr_convert=sdr", "yuv420p10", 0},
    {"yuv420p10", "hdr_tf", "gbrpf32", 0},
    {"yuva444p10", "hdr_tf", "gbrapf32", 0},
    {"rgb48", "hdr_convert=pq", "rgb48", 0},
    {"rgb24", "hdr_convert=sdr", "rgb24", 0},
    {"bgra", "hdr_convert=pq", "gbrap10", 0},
    {"gray", "hdr_convert=sdr,format=yuv420p", "yuv420p", 0},
    {"grayf32", "hdr_tf=pq:inverse_eotf", "grayf32", 0},
    {"yuv420p10", "hdr_convert=sdr,format=rgb24|rgba|rgb48be|pal8|gray", "rgb48be", 0},
    {"yuv420p10", "hdr_convert=sdr,format=rgb8|pal8|gray", "rgb8", 1},
    {"yuyv422", "hdr_convert=pq", "yuv422p10", 1},
    {"yuv420p16be", "hdr_convert=pq", "yuv420p16", 1},
    {"gbrp16", "hdr_tf=pq:oetf", "gbrpf32", 1},
};

static int scalers_in(const Graph *graph)
{
    int count = 0;

    for (unsigned i = 0; i < graph->graph->nb_filters; i++)
        count += !strcmp(graph->graph->filters[i]->filter->name, "scale");
    return count;
}

START_TEST(the_output_format_is_negotiated)
{
    AVFrame *in  = frame_new(av_get_pix_fmt(negotiations[_i].in), 16, 8, SDR);
    Graph graph  = opened(negotiations[_i].filters, in);
    AVFrame *out = next(&graph, in);

    ck_assert_str_eq(av_get_pix_fmt_name(out->format), av_get_pix_fmt_name(av_get_pix_fmt(negotiations[_i].out)));
    ck_assert_int_eq(scalers_in(&graph), negotiations[_i].scalers);
    av_frame_free(&out);
    graph_close(&graph);
}
END_TEST

START_TEST(the_bars_keep_their_depth_down_a_chain)
{
    static const char *const chains[] = {"bt2111src,hdr_convert=sdr", "bt2111src,scale=64:36,hdr_convert=sdr",
                                         "bt2111src,hdr_stats,hdr_convert=pq,hdr_convert=sdr"};
    AVFrame *out                      = filtered(chains[_i], NULL);

    ck_assert_int_eq(out->format, AV_PIX_FMT_YUV422P10);
    av_frame_free(&out);
}
END_TEST

/* FFmpeg 5.1's scaler would code RGB with BT.601, where red's luma is 81. */
START_TEST(a_scaler_after_us_only_repacks)
{
    AVFrame *out = filtered("hdr_convert=sdr:dither=none,format=uyvy422", flat(AV_PIX_FMT_GBRP, SDR, 255, 0, 0));

    ck_assert_int_eq(luma_of(out), 63);
    out = filtered("hdr_convert=sdr:dither=none,format=rgb24", flat(AV_PIX_FMT_YUV420P, SDR, 173, 42, 26));
    ck_assert(frame_sample(out, 0, 0, 0) <= 1 && frame_sample(out, 1, 0, 0) == 255 && frame_sample(out, 2, 0, 0) <= 1);
    av_frame_free(&out);
}
END_TEST

START_TEST(yuvj_is_full_range)
{
    AVFrame *out = filtered("hdr_convert=sdr,format=yuvj420p", flat_grey(SDR, 940));

    ck_assert_int_eq(out->color_range, AVCOL_RANGE_JPEG);
    out->color_range = AVCOL_RANGE_MPEG;
    ck_assert_int_eq(frame_sample(out, 0, 0, 0), 255);
    ck_assert_int_eq(luma_of(filtered("hdr_convert=hlg", out)), 721);
}
END_TEST

static const char *const direct[] = {"yuv420p",  "yuv422p9",   "yuv444p10", "yuv420p12", "yuv422p14", "yuv444p16",
                                     "yuva444p", "yuva422p12", "yuvj444p",  "nv12",      "nv16",      "p010",
                                     "p210",     "p016",       "p216",      "gbrp",      "gbrp12",    "gbrap16",
                                     "gbrpf32",  "gbrapf32",   "gbrpf16",   "gbrapf16",  "rgbaf16",   "rgbf32be",
                                     "rgbaf32",  "rgb24",      "bgr0",      "argb",      "rgb48be",   "bgra64"};

/* HLG's BT.709-equivalent red from BT.2111-3, which has three different components. */
START_TEST(every_format_holds_a_colour)
{
    const enum AVPixelFormat format = av_get_pix_fmt(direct[_i]);
    AVFrame *in                     = flat(AV_PIX_FMT_GBRP10, HLG, 639, 269, 164);
    char filters[128];

    in->color_range = AVCOL_RANGE_MPEG;
    snprintf(filters, sizeof(filters), "hdr_convert=hlg:dither=none:format=%s,hdr_convert=hlg:format=gbrp10:range=tv",
             format == AV_PIX_FMT_NONE ? "gbrpf32" : direct[_i]); /* half float is not in every version */
    AVFrame *out        = filtered(filters, in);
    const int tolerance = format != AV_PIX_FMT_NONE && av_pix_fmt_desc_get(format)->comp[0].depth < 10 ? 5 : 1;

    assert_near(frame_sample(out, 0, 15, 7), 639, tolerance);
    assert_near(frame_sample(out, 1, 15, 7), 269, tolerance);
    assert_near(frame_sample(out, 2, 15, 7), 164, tolerance);
    av_frame_free(&out);
}
END_TEST

static const char *const packed[] = {"rgb24",   "bgr24",    "rgba",     "bgra",     "argb",     "abgr",
                                     "rgb0",    "bgr0",     "0rgb",     "0bgr",     "rgb48le",  "rgb48be",
                                     "bgr48le", "bgr48be",  "rgba64le", "rgba64be", "bgra64le", "bgra64be",
                                     "gray",    "gray16le", "gray16be", "ya8",      "ya16le",   "ya16be"};

/* Against FFmpeg's own description of each layout, over rows that have both whole vectors and an end. */
START_TEST(packed_samples_are_where_ffmpeg_has_them)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(av_get_pix_fmt(packed[_i]));
    const int grey  = desc->nb_components<3, alpha = desc->nb_components % 2 == 0, deep = desc->comp[0].depth> 8;
    AVFrame *planar = frame_new(deep ? AV_PIX_FMT_GBRAP16 : AV_PIX_FMT_GBRAP, 75, 2, SDR);
    char filters[64];

    for (int plane = 0; plane < 4; plane++)
        for (int i = 0; i < 2 * planar->linesize[plane]; i++)
            planar->data[plane][i] = (uint8_t)(7 * i + 50 * (grey ? plane / 3 : plane));
    snprintf(filters, sizeof(filters), "hdr_convert=dither=none:format=%s", packed[_i]);
    AVFrame *woven = filtered(filters, av_frame_clone(planar));
    AVFrame *back =
        filtered(deep ? "hdr_convert=format=gbrap16" : "hdr_convert=dither=none:format=gbrap", av_frame_clone(woven));

    for (int x = 0; x < planar->width; x++) {
        for (int c = 0; c < 3 + alpha; c++) {
            ck_assert_int_eq(frame_sample(woven, grey ? c / 3 : c, x, 1), frame_sample(planar, c, x, 1));
            ck_assert_int_eq(frame_sample(back, c, x, 1), frame_sample(planar, c, x, 1));
        }
    }
    av_frame_free(&planar);
    av_frame_free(&woven);
    av_frame_free(&back);
}
END_TEST

/* 100 cd/m² is 0.508078 in PQ; a scaler would have clipped it at 1. */
START_TEST(grey_light_is_not_clipped)
{
    AVFrame *in = frame_new(AV_PIX_FMT_GRAYF32, 1, 1, UNTAGGED);

    *(float *)in->data[0] = 100;
    AVFrame *out          = filtered("hdr_tf=pq:inverse_eotf:format=gbrpf32", in);
    assert_near(*(float *)out->data[1], 0.508078, 1e-5);
    av_frame_free(&out);
}
END_TEST

START_TEST(narrow_rgb_is_read_as_narrow_and_stays_so_only_in_planes)
{
    static const char *const filters[] = {"hdr_convert=hlg:format=yuv420p10", "hdr_convert=hlg:format=gbrp10",
                                          "hdr_convert=hlg:format=rgb48", "hdr_convert=hlg:format=gbrp10,scale=8:4"};
    static const int blacks[]          = {64, 64, 0, 0};
    AVFrame *in                        = flat(AV_PIX_FMT_RGB48BE, HLG, 4096, 4096, 4096);

    in->color_range = AVCOL_RANGE_MPEG;
    ck_assert_int_eq(luma_of(filtered(filters[_i], in)), blacks[_i]);
}
END_TEST

#if LIBAVFILTER_VERSION_MAJOR >= 10
START_TEST(links_negotiate_matrix_and_range)
{
    AVFrame *in  = flat_grey(HLG, 940);
    Graph graph  = opened(_i ? "hdr_convert=sdr,format=color_spaces=bt470bg:color_ranges=pc" : "hdr_convert=sdr", in);
    AVFrame *out = next(&graph, in);

    ck_assert_int_eq(scalers_in(&graph), 0);
    ck_assert_int_eq(av_buffersink_get_colorspace(graph.sink), _i ? AVCOL_SPC_BT470BG : AVCOL_SPC_BT709);
    ck_assert_int_eq(av_buffersink_get_colorspace(graph.sink), out->colorspace);
    ck_assert_int_eq(av_buffersink_get_color_range(graph.sink), out->color_range);
    ck_assert_int_eq(luma_of(out), _i ? 1023 : 940);
    graph_close(&graph);
}
END_TEST
#define LINK_TESTS {links_negotiate_matrix_and_range, 2},
#else
#define LINK_TESTS
#endif

SUITE(formats, LINK_TESTS{the_output_format_is_negotiated, COUNT(negotiations)}, {a_scaler_after_us_only_repacks, 1},
      {the_bars_keep_their_depth_down_a_chain, 3}, {yuvj_is_full_range, 1},
      {packed_samples_are_where_ffmpeg_has_them, COUNT(packed)}, {grey_light_is_not_clipped, 1},
      {narrow_rgb_is_read_as_narrow_and_stays_so_only_in_planes, 4}, {every_format_holds_a_colour, COUNT(direct)})
