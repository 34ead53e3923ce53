/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdr_convert makes of a frame's tags, and what it writes. */
#include <libavutil/dovi_meta.h>

#include "helpers.h"

static const char *const targets[]                        = {"hdr_convert", "hdr_convert=hlg", "hdr_convert=smpte2084"};
static const enum AVColorTransferCharacteristic systems[] = {SDR, HLG, PQ};

/* Reference white in each system, and in SDR after tone mapping from 1000 cd/m² (90.3%). */
START_TEST(every_direction_is_right_and_tagged)
{
    static const int white[] = {940, 721, 573};
    const int from = _i / 3, to = _i % 3;
    AVFrame *out = filtered(targets[to], flat_grey(systems[from], white[from]));

    ck_assert_int_eq(out->format, AV_PIX_FMT_YUV420P10);
    ck_assert_int_eq(out->color_trc, systems[to]);
    ck_assert_int_eq(out->color_primaries, to ? AVCOL_PRI_BT2020 : AVCOL_PRI_BT709);
    ck_assert_int_eq(out->colorspace, to ? AVCOL_SPC_BT2020_NCL : AVCOL_SPC_BT709);
    ck_assert_int_eq(out->color_range, AVCOL_RANGE_MPEG);
    ck_assert_int_eq(out->chroma_location, AVCHROMA_LOC_LEFT);
    ck_assert_int_eq(frame_sample(out, 1, 0, 0), 512);
    assert_near(luma_of(out), from && !to ? 64 + 876 * 0.903 : white[to], from && !to);
}
END_TEST

START_TEST(what_is_already_right_is_not_copied)
{
    AVFrame *in = flat_grey(systems[_i], 2);

    frame_set_peaks(in, 4000, 4000);
    AVFrame *out = filtered(targets[_i], av_frame_clone(in));
    ck_assert_ptr_eq(out->data[0], in->data[0]);
    ck_assert_int_eq(out->nb_side_data, 2);
    av_frame_free(&in);
    av_frame_free(&out);
}
END_TEST

START_TEST(untagged_sdr_warns_once)
{
    AVFrame *in = _i ? flat_grey(UNTAGGED, 940) : flat(AV_PIX_FMT_YUV420P, UNTAGGED, 235, 128, 128);

    in->colorspace = _i ? AVCOL_SPC_SMPTE170M : AVCOL_SPC_UNSPECIFIED;
    Graph graph    = opened("hdr_convert=hlg", in);
    ck_assert_int_eq(luma_of(next(&graph, av_frame_clone(in))), 721);
    ck_assert_int_eq(luma_of(next(&graph, in)), 721);
    ck_assert_int_eq(log_count("taking it as SDR"), 1);
    ck_assert_int_eq(log_count("sdr (bt709,"), 1);
    graph_close(&graph);
}
END_TEST

static AVFrame *ambiguous(int kind)
{
    AVFrame *frame = flat_grey(UNTAGGED, 721);

    frame->colorspace      = kind == 1 ? AVCOL_SPC_BT2020_NCL : kind == 3 ? AVCOL_SPC_BT709 : AVCOL_SPC_UNSPECIFIED;
    frame->color_trc       = kind == 2 ? AVCOL_TRC_RESERVED : AVCOL_TRC_UNSPECIFIED;
    frame->color_primaries = kind == 2 ? AVCOL_PRI_RESERVED0 : kind == 3 ? AVCOL_PRI_BT2020 : AVCOL_PRI_UNSPECIFIED;
    return frame;
}

START_TEST(ambiguous_input_needs_from_or_assume)
{
    assert_fails("hdr_convert=pq", ambiguous(_i), "from=");
    assert_logged("assume=");
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq:assume=hlg", ambiguous(_i))), 573);
}
END_TEST

START_TEST(from_overrides_the_tag_and_assume_does_not)
{
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq:from=hlg", flat_grey(PQ, 721))), 573);
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq:assume=hlg", flat_grey(PQ, 721))), 721);
}
END_TEST

static AVFrame *colour_tagged(int primaries, int matrix, int range)
{
    AVFrame *frame = flat(AV_PIX_FMT_YUV444P10, PQ, 400, 450, 600);

    frame->color_primaries = primaries;
    frame->colorspace      = matrix;
    frame->color_range     = range;
    return frame;
}

static AVFrame *usual(void)
{
    return colour_tagged(AVCOL_PRI_BT2020, AVCOL_SPC_BT2020_NCL, AVCOL_RANGE_MPEG);
}

START_TEST(overrides_act_as_tags_do)
{
    AVFrame *p3 =
        filtered("hdr_convert", colour_tagged(AVCOL_PRI_SMPTE432, AVCOL_SPC_CHROMA_DERIVED_NCL, AVCOL_RANGE_JPEG));

    ck_assert_int_ne(frame_sample(p3, 0, 0, 0), luma_of(filtered("hdr_convert", usual())));
    assert_same(p3, filtered("hdr_convert=in_primaries=p3:in_matrix=chroma-derived-nc:in_range=full", usual()));
    assert_same(
        filtered("hdr_convert", colour_tagged(AVCOL_PRI_UNSPECIFIED, AVCOL_SPC_RESERVED, AVCOL_RANGE_UNSPECIFIED)),
        filtered("hdr_convert", usual()));

    AVFrame *contradictory = filtered("hdr_convert", colour_tagged(AVCOL_PRI_BT2020, AVCOL_SPC_RGB, AVCOL_RANGE_MPEG));
    assert_logged("tagged RGB");
    assert_same(contradictory, filtered("hdr_convert", usual()));
}
END_TEST

START_TEST(unusable_tags_name_their_mend)
{
    assert_fails("hdr_convert", colour_tagged(AVCOL_PRI_SMPTE428, AVCOL_SPC_BT709, AVCOL_RANGE_MPEG), "in_primaries");
    assert_fails("hdr_convert", colour_tagged(AVCOL_PRI_BT2020, AVCOL_SPC_SMPTE2085, AVCOL_RANGE_MPEG), "in_matrix");
    assert_fails("hdr_convert", colour_tagged(AVCOL_PRI_BT709, AVCOL_SPC_ICTCP, AVCOL_RANGE_MPEG), "ictcp");
    assert_fails("hdr_convert=in_matrix=rgb", usual(), "in_matrix");
    assert_fails("hdr_convert=coeffs=rounded:in_primaries=p3", usual(), "coeffs=exact");
    assert_fails("hdr_convert=hlg:tonemap=bt2446a", usual(), "tonemap=bt2390");
    assert_fails("hdr_convert", flat_grey(AVCOL_TRC_LINEAR, 64), "hdr_tf");
    assert_fails("hdr_convert", flat_grey(AVCOL_TRC_LOG, 64), "from=");
}
END_TEST

static AVFrame *dolby_vision(int profile)
{
    AVFrame *frame = flat_grey(profile == 5 ? UNTAGGED : HLG, 721);
    size_t size;
    AVDOVIMetadata *metadata = av_dovi_metadata_alloc(&size);

    av_dovi_get_header(metadata)->vdr_rpu_profile          = profile != 5;
    av_dovi_get_header(metadata)->bl_video_full_range_flag = profile == 5;
    av_frame_new_side_data_from_buf(frame, AV_FRAME_DATA_DOVI_METADATA,
                                    av_buffer_create((uint8_t *)metadata, size, NULL, NULL, 0));
    return frame;
}

START_TEST(dolby_vision_needs_a_base_layer)
{
    assert_fails("hdr_convert=from=pq", dolby_vision(5), "Dolby Vision profile 5");
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq", dolby_vision(8))), 573);
}
END_TEST

START_TEST(rgb_follows_its_range)
{
    AVFrame *narrow   = flat(AV_PIX_FMT_GBRP10, HLG, 721, 721, 721),
            *untagged = flat(AV_PIX_FMT_GBRP10, HLG, 767, 767, 767);

    narrow->color_range   = AVCOL_RANGE_MPEG;
    untagged->color_range = AVCOL_RANGE_UNSPECIFIED;
    AVFrame *out          = filtered("hdr_convert=pq", narrow);
    ck_assert(out->color_range == AVCOL_RANGE_MPEG && out->colorspace == AVCOL_SPC_RGB);
    ck_assert_int_eq(luma_of(out), 573);
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq", untagged)), 594);
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq:format=gbrp10", flat_grey(HLG, 721))), 594);
    ck_assert_int_eq(luma_of(filtered("hdr_convert=pq:matrix=rgb:range=tv", flat_grey(HLG, 721))), 573);
}
END_TEST

START_TEST(a_changing_stream_comes_out_constant)
{
    AVFrame *frames[] = {flat_grey(HLG, 721), flat_grey(PQ, 573), flat(AV_PIX_FMT_YUV444P, SDR, 235, 128, 128),
                         flat_grey(SDR, 1023), frame_new(AV_PIX_FMT_P010, 33, 7, HLG)};
    Graph graph       = opened("hdr_convert=hlg", frames[0]);

    frames[1]->chroma_location = AVCHROMA_LOC_TOPLEFT;
    frames[3]->color_range     = AVCOL_RANGE_JPEG;
    frame_fill(frames[4], 721, 512, 512);
    for (int i = 0; i < COUNT(frames); i++) {
        const int width = frames[i]->width;
        AVFrame *out    = next(&graph, frames[i]);

        ck_assert(out->format == AV_PIX_FMT_YUV420P10 && out->width == width && out->color_trc == HLG);
        ck_assert(out->color_range == AVCOL_RANGE_MPEG && out->colorspace == AVCOL_SPC_BT2020_NCL);
        ck_assert(out->color_primaries == AVCOL_PRI_BT2020 && out->chroma_location == AVCHROMA_LOC_LEFT);
        ck_assert_int_eq(luma_of(out), 721);
    }
    ck_assert_int_eq(log_count("-> hlg"), COUNT(frames));
    graph_close(&graph);
}
END_TEST

START_TEST(the_interlace_flag_is_followed)
{
    AVFrame *in = flat_grey(HLG, 400);

    for (int i = 0; i < 4 * 8; i++)
        ((uint16_t *)(in->data[2] + (ptrdiff_t)(i / 8) * in->linesize[2]))[i % 8] = i / 8 % 2 ? 400 : 600;
    if (_i)
        frame_set_interlaced(in);

    AVFrame *out = filtered("hdr_convert=hlg:format=yuv444p10", in);
    ck_assert_int_eq(frame_sample(out, 2, 3, 2), _i ? 600 : 450);
    ck_assert_int_eq(frame_sample(out, 2, 3, 5), _i ? 400 : 550);
    av_frame_free(&out);
}
END_TEST

SUITE(tags, {every_direction_is_right_and_tagged, 9}, {what_is_already_right_is_not_copied, 3},
      {untagged_sdr_warns_once, 2}, {ambiguous_input_needs_from_or_assume, 4},
      {from_overrides_the_tag_and_assume_does_not, 1}, {overrides_act_as_tags_do, 1},
      {unusable_tags_name_their_mend, 1}, {dolby_vision_needs_a_base_layer, 1}, {rgb_follows_its_range, 1},
      {a_changing_stream_comes_out_constant, 1}, {the_interlace_flag_is_followed, 2})
