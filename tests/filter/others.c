/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr_tf, bt2111src and hdr_stats as filters. Their mathematics is tested in the core. */
#include <libavfilter/buffersink.h>
#include <stdlib.h>

#include "helpers.h"

static double light_of(AVFrame *frame)
{
    const double light = *(const float *)frame->data[0];

    ck_assert(frame->color_trc == AVCOL_TRC_LINEAR && frame->colorspace == AVCOL_SPC_RGB);
    av_frame_free(&frame);
    return light;
}

START_TEST(tf_reads_the_curve_from_the_tag)
{
    assert_near(light_of(filtered("hdr_tf", flat_grey(HLG, 721))), 203.152146, 0.002);
    assert_near(light_of(filtered("hdr_tf", flat_grey(PQ, 940))), 10000, 0.1);
    assert_near(light_of(filtered("hdr_tf", flat_grey(SDR, 940))), 100, 0.001);
    assert_near(light_of(filtered("hdr_tf=unit=white", flat_grey(HLG, 721))), 1, 1e-5);
    assert_near(light_of(filtered("hdr_tf=func=inverse_oetf:scene_unit=1/12", flat_grey(HLG, 940))), 12, 1e-4);
    assert_fails("hdr_tf", flat_grey(UNTAGGED, 940), "curve=");
}
END_TEST

START_TEST(tf_chains_and_leaves_primaries_alone)
{
    AVFrame *in = flat_grey(HLG, 721);

    in->color_primaries = AVCOL_PRI_SMPTE432;
    AVFrame *out = filtered("hdr_tf=hlg:inverse_oetf,hdr_tf=hlg:ootf,hdr_tf=pq:inverse_eotf:format=yuv422p10", in);
    ck_assert(out->color_trc == PQ && out->color_primaries == AVCOL_PRI_SMPTE432);
    ck_assert(out->colorspace == AVCOL_SPC_BT2020_NCL && out->color_range == AVCOL_RANGE_MPEG);
    ck_assert_int_eq(luma_of(out), 573);
}
END_TEST

#if LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(11, 6, 0)
/* 100 cd/m² is 0.508078 in PQ. */
START_TEST(premultiplied_light_is_coded_straight)
{
    AVFrame *in = frame_new(AV_PIX_FMT_GBRAPF32, 1, 1, UNTAGGED);

    for (int plane = 0; plane < 4; plane++)
        *(float *)in->data[plane] = plane < 3 ? 50 : 0.5f;
    in->alpha_mode = AVALPHA_MODE_PREMULTIPLIED;

    AVFrame *out = filtered("hdr_tf=pq:inverse_eotf", in);
    ck_assert_int_eq(out->alpha_mode, AVALPHA_MODE_PREMULTIPLIED);
    assert_near(*(float *)out->data[0], 0.508078 / 2, 1e-5);
    av_frame_free(&out);
}
END_TEST
#define ALPHA_TESTS {premultiplied_light_is_coded_straight, 1},
#else
#define ALPHA_TESTS
#endif

/* BT.2100 Table 1, which takes in those of BT.709. */
static const AVRational rates[] = {{120, 1}, {120000, 1001}, {100, 1}, {60, 1}, {60000, 1001}, {50, 1},
                                   {30, 1},  {30000, 1001},  {25, 1},  {24, 1}, {24000, 1001}};

START_TEST(bars_are_drawn_once_at_every_rate)
{
    char filters[64];

    snprintf(filters, sizeof(filters), "bt2111src=rate=%d/%d:duration=1", rates[_i].num, rates[_i].den);
    Graph graph    = opened(filters, NULL);
    AVFrame *first = next(&graph, NULL), *frame;
    int count      = 1;

    ck_assert_int_eq(av_cmp_q(av_buffersink_get_frame_rate(graph.sink), rates[_i]), 0);
    for (; graph_run(&graph, NULL, &frame) >= 0; count++) {
        ck_assert(frame->data[0] == first->data[0] && frame->pts == count);
        av_frame_free(&frame);
    }
    ck_assert_int_eq(count, (rates[_i].num + rates[_i].den - 1) / rates[_i].den);
    av_frame_free(&first);
    graph_close(&graph);
}
END_TEST

START_TEST(bars_carry_their_tags)
{
    static const struct {
        const char *filters;
        int format, transfer, matrix, range, siting, red_bar;
    } cases[] = {
        {"bt2111src", AV_PIX_FMT_YUV422P10, HLG, AVCOL_SPC_BT2020_NCL, AVCOL_RANGE_MPEG, AVCHROMA_LOC_LEFT, 237},
        {"bt2111src,format=p010", AV_PIX_FMT_P010, HLG, AVCOL_SPC_BT2020_NCL, AVCOL_RANGE_MPEG, AVCHROMA_LOC_TOPLEFT,
         237},
        {"bt2111src=format=gbrp10", AV_PIX_FMT_GBRP10, HLG, AVCOL_SPC_RGB, AVCOL_RANGE_MPEG, AVCHROMA_LOC_LEFT, 721},
        {"bt2111src=pq:pc:format=gbrp12", AV_PIX_FMT_GBRP12, PQ, AVCOL_SPC_RGB, AVCOL_RANGE_JPEG, AVCHROMA_LOC_LEFT,
         2378},
    };
    AVFrame *frame = filtered(cases[_i].filters, NULL);

    ck_assert_int_eq(frame->format, cases[_i].format);
    ck_assert_int_eq(frame->color_trc, cases[_i].transfer);
    ck_assert_int_eq(frame->color_primaries, AVCOL_PRI_BT2020);
    ck_assert_int_eq(frame->colorspace, cases[_i].matrix);
    ck_assert_int_eq(frame->color_range, cases[_i].range);
    ck_assert_int_eq(frame->chroma_location, cases[_i].siting);
    ck_assert_int_eq(frame_sample(frame, 0, 1300, 300), cases[_i].red_bar);
    av_frame_free(&frame);
}
END_TEST

static const char *figure(const AVFrame *frame, const char *name)
{
    char key[64];

    snprintf(key, sizeof(key), "lavfi.hdr_stats.%s", name);
    const AVDictionaryEntry *entry = av_dict_get(frame->metadata, key, NULL, 0);
    ck_assert_ptr_nonnull(entry);
    return entry->value;
}

START_TEST(stats_measure_and_pass_on)
{
    AVFrame *in = flat_grey(UNTAGGED, 64);

    /* The top quarter at 109%: 1810.9 cd/m². */
    for (int i = 0; i < 2 * 16; i++)
        ((uint16_t *)(in->data[0] + (ptrdiff_t)(i / 16) * in->linesize[0]))[i % 16] = 1019;

    Graph graph  = opened("hdr_stats=assume=hlg", in);
    AVFrame *out = next(&graph, av_frame_clone(in));
    ck_assert(out->data[0] == in->data[0] && out->color_trc == UNTAGGED);
    assert_near(strtod(figure(out, "max"), NULL), 1810.9, 0.05);
    assert_near(strtod(figure(out, "mean"), NULL), 1810.9 / 4, 0.05);
    ck_assert_str_eq(figure(out, "above_white"), "0.250000");
    ck_assert_str_eq(figure(out, "outside_bt709"), "0.000000");
    ck_assert_str_eq(figure(out, "r103_share"), "0.125000");
    ck_assert_str_eq(figure(out, "r103"), "fail");
    av_frame_free(&in);
    av_frame_free(&out);

    out = next(&graph, flat_grey(HLG, 940));
    ck_assert_str_eq(figure(out, "r103"), "pass");
    av_frame_free(&out);
    graph_close(&graph);
    assert_logged("MaxCLL=1811 MaxFALL=1000");
}
END_TEST

SUITE(others, ALPHA_TESTS{tf_reads_the_curve_from_the_tag, 1}, {tf_chains_and_leaves_primaries_alone, 1},
      {bars_are_drawn_once_at_every_rate, COUNT(rates)}, {bars_carry_their_tags, 4}, {stats_measure_and_pass_on, 1})
