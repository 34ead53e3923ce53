/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dolby Vision, HDR10+ and HDR Vivid, as side data. */
#include <libavutil/dovi_meta.h>
#include <libavutil/hdr_dynamic_metadata.h>
#include <libavutil/hdr_dynamic_vivid_metadata.h>
#include <math.h>
#include <stdlib.h>

#include "helpers.h"
#include "support/dice.h"

typedef struct Rpu {
    AVFrameSideData *sd;
    AVDOVIRpuDataHeader *header;
    AVDOVIReshapingCurve *curves;
    AVDOVIColorMetadata *colour;
} Rpu;

/* Profile 5's matrices, with a straight line for each curve: luma's has this slope. Neutral I is then PQ itself. */
static Rpu add_rpu(AVFrame *frame, double slope)
{
    static const int ycc_to_rgb[9] = {8192, 799, 1681, 8192, -933, 1091, 8192, 267, -5545};
    size_t size;
    AVDOVIMetadata *made = av_dovi_metadata_alloc(&size);
    Rpu rpu              = {.sd = av_frame_new_side_data(frame, AV_FRAME_DATA_DOVI_METADATA, size)};
    AVDOVIMetadata *m    = memcpy(rpu.sd->data, made, size);

    av_free(made);
    av_frame_new_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER, 16);
    rpu.header  = av_dovi_get_header(m);
    rpu.curves  = av_dovi_get_mapping(m)->curves;
    rpu.colour  = av_dovi_get_color(m);
    *rpu.header = (AVDOVIRpuDataHeader){.bl_video_full_range_flag = 1, .bl_bit_depth = 10, .coef_log2_denom = 23};
    rpu.colour->signal_eotf   = 65535;
    rpu.colour->source_max_pq = 3696; /* 4000 cd/m² */
    for (int c = 0; c < 3; c++) {
        rpu.curves[c]                 = (AVDOVIReshapingCurve){.num_pivots = 2, .pivots = {0, 1023}, .poly_order = {1}};
        rpu.curves[c].poly_coef[0][1] = (int64_t)((c ? 1 : slope) * (1 << 23));
        rpu.colour->ycc_to_rgb_offset[c] = av_make_q(c > 0, 2);
    }
    for (int i = 0; i < 9; i++) {
        rpu.colour->ycc_to_rgb_matrix[i] = av_make_q(ycc_to_rgb[i], 8192);
        rpu.colour->rgb_to_lms_matrix[i] = av_make_q(i % 4 ? -349 : 17081, 16384);
    }
    return rpu;
}

/* Half way up. Without a slope, it has no RPU. */
static AVFrame *profile_5(enum AVPixelFormat format, double slope)
{
    AVFrame *frame = flat(format, UNTAGGED, 512, 512, 512);

    frame->color_range = AVCOL_RANGE_JPEG;
    if (slope != 0)
        add_rpu(frame, slope);
    return frame;
}

START_TEST(curves_may_change_or_go_missing)
{
    const enum AVPixelFormat format = _i ? AV_PIX_FMT_P010 : AV_PIX_FMT_YUV420P10;
    AVFrame *first                  = profile_5(format, 1);
    Graph graph                     = opened("hdr_convert=pq", first);
    AVFrame *out                    = next(&graph, first);

    ck_assert_ptr_null(av_frame_get_side_data(out, AV_FRAME_DATA_DOVI_METADATA));
    ck_assert_ptr_null(av_frame_get_side_data(out, AV_FRAME_DATA_DOVI_RPU_BUFFER));
    ck_assert_int_eq(luma_of(out), 64 + 876 / 2);
    assert_logged("peak 4000 (Dolby Vision RPU)");
    ck_assert_int_eq(luma_of(next(&graph, profile_5(format, 0.5))), 64 + 876 / 4);
    ck_assert_int_eq(log_count("last good one"), 0);
    for (int i = 0; i < 2; i++)
        ck_assert_int_eq(luma_of(next(&graph, profile_5(format, 0))), 64 + 876 / 4);
    ck_assert_int_eq(log_count("last good one"), 1);
    ck_assert_int_eq(luma_of(next(&graph, flat_grey(PQ, 700))), 700);
    graph_close(&graph);
}
END_TEST

START_TEST(a_base_layer_is_left_alone)
{
    AVFrame *in = flat_grey(PQ, 700);

    add_rpu(in, 0.5).header->vdr_rpu_profile = _i;
    ck_assert_int_eq(luma_of(filtered(_i ? "hdr_convert=pq" : "hdr_convert=pq:dolby_vision=base", in)), 700);
}
END_TEST

/* A PQ signal of one half is 92.25 cd/m². */
START_TEST(hdr_stats_takes_profile_5)
{
    AVFrame *out = filtered("hdr_stats", profile_5(AV_PIX_FMT_YUV420P10, 1));

    assert_near(strtod(av_dict_get(out->metadata, "lavfi.hdr_stats.max", NULL, 0)->value, NULL), 92.25, 0.03);
    av_frame_free(&out);
}
END_TEST

static const char *const damages[] = {"out of order", "order is 7", "denominator", "singular",
                                      "matrix holds", "too short",  "pivots"};

START_TEST(damage_is_named)
{
    AVFrame *in   = profile_5(AV_PIX_FMT_YUV420P10, 0);
    const Rpu rpu = add_rpu(in, 1);

    rpu.curves[0].pivots[0]     = _i == 0 ? 1024 : 0;
    rpu.curves[1].poly_order[0] = _i == 1 ? 7 : 1;
    rpu.header->coef_log2_denom = _i == 2 ? 200 : 23;
    for (int i = 0; i < 3 && _i == 3; i++)
        rpu.colour->ycc_to_rgb_matrix[i].num = 0;
    rpu.colour->rgb_to_lms_matrix[4].den *= _i != 4;
    rpu.sd->size = rpu.sd->buf->size = _i == 5 ? 100 : rpu.sd->size;
    rpu.curves[2].num_pivots         = _i == 6 ? 200 : 2;
    assert_fails("hdr_convert=web", in, damages[_i]);
}
END_TEST

START_TEST(random_damage_is_refused_or_finite)
{
    Dice dice   = {.state = _i};
    AVFrame *in = profile_5(AV_PIX_FMT_YUV420P10, 0), *out = NULL;
    const Rpu rpu          = add_rpu(in, 1);
    uint8_t *const parts[] = {rpu.sd->data, (uint8_t *)rpu.header, (uint8_t *)rpu.curves, (uint8_t *)rpu.colour};

    for (int i = 0; i < 3; i++)
        parts[_i % 4][dice_below(&dice, _i % 4 < 2 ? 14 : 170)] = (uint8_t)dice_bits(&dice);
    Graph graph = opened("hdr_convert=pq:peak=scene:format=gbrpf32", in);
    if (graph_run(&graph, in, &out) < 0)
        assert_logged("Dolby Vision");
    else
        ck_assert(fabsf(*(float *)out->data[0]) < 2);
    av_frame_free(&in);
    av_frame_free(&out);
    graph_close(&graph);
}
END_TEST

static const struct {
    double maxscl, percentile, vivid;
    const char *logged;
} shots[] = {
    {600, 500, 0, "peak 600 (HDR10+)"},    {9000, 500, 0, "peak 500 (HDR10+)"}, /* a stray pixel */
    {3000, 2500, 0, "peak 2000 (HDR10+)"},                                      /* above MaxCLL */
    {0, 0, 0, "peak 2000 (MaxCLL)"},       {0, 0, 0.75, "(HDR Vivid)"},
    {0, 0, 1, "peak 2000 (MaxCLL)"}, /* a placeholder */
};

START_TEST(the_shots_peak_is_used_if_it_is_sound)
{
    AVFrame *in              = flat_grey(PQ, 600);
    AVDynamicHDRPlus *plus   = av_dynamic_hdr_plus_create_side_data(in);
    AVDynamicHDRVivid *vivid = av_dynamic_hdr_vivid_create_side_data(in);

    frame_set_peaks(in, 2000, 4000);
    plus->num_windows = vivid->num_windows              = 1;
    plus->params[0].maxscl[1]                           = av_make_q((int)shots[_i].maxscl, 10000);
    plus->params[0].num_distribution_maxrgb_percentiles = 1;
    plus->params[0].distribution_maxrgb[0] = (AVHDRPlusPercentile){99, av_make_q((int)shots[_i].percentile, 10000)};
    vivid->params[0].maximum_maxrgb        = av_d2q(shots[_i].vivid, 4095);
    luma_of(filtered("hdr_convert=sdr:peak=scene", in));
    assert_logged(shots[_i].logged);
}
END_TEST

/* Whatever the timestamps, a steady picture stays as it is. */
START_TEST(web_takes_any_timestamps)
{
    static const int64_t times[] = {5, AV_NOPTS_VALUE, 3, 3, INT64_MAX, INT64_MIN + 1, 0};
    AVFrame *first               = flat_grey(PQ, 650);
    Graph graph                  = opened("hdr_convert=web:dither=none", first);
    const int luma               = luma_of(next(&graph, first));

    for (int i = 0; i < COUNT(times); i++) {
        AVFrame *in = flat_grey(PQ, 650);

        in->pts = times[i];
        ck_assert_int_eq(luma_of(next(&graph, in)), luma);
    }
    graph_close(&graph);
}
END_TEST

SUITE(dynamic, {curves_may_change_or_go_missing, 2}, {a_base_layer_is_left_alone, 2}, {hdr_stats_takes_profile_5, 1},
      {damage_is_named, COUNT(damages)}, {random_damage_is_refused_or_finite, 120},
      {the_shots_peak_is_used_if_it_is_sound, COUNT(shots)}, {web_takes_any_timestamps, 1})
