/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The source's peak, and what becomes of side data. */
#include <libavfilter/buffersink.h>

#include "helpers.h"

/* About 1000 cd/m², so the result tells the peaks apart. */
static AVFrame *bright(int max_cll, int mastering_peak)
{
    AVFrame *frame = flat_grey(PQ, 700);

    frame_set_peaks(frame, max_cll, mastering_peak);
    return frame;
}

static int luma_for_peak(int peak)
{
    char filters[64];

    snprintf(filters, sizeof(filters), "hdr_convert=sdr:peak=%d", peak);
    return luma_of(filtered(filters, bright(9000, 9000)));
}

static const struct {
    int max_cll, mastering, peak;
    const char *origin;
} peaks[] = {
    {2000, 4000, 2000, "(MaxCLL)"},
    {0, 4000, 4000, "(mastering display)"},
    {65535, 4000, 4000, "(mastering display)"},
    {-1, 4000, 4000, "(mastering display)"},
    {99, 0, 1000, "(default)"},
    {-1, 10000000, 1000, "(default)"},
    {-1, -1, 1000, "(default)"},
};

START_TEST(the_peak_comes_from_believable_metadata)
{
    const int expected = luma_for_peak(peaks[_i].peak);

    ck_assert_int_ne(expected, luma_for_peak(9000));
    ck_assert_int_eq(luma_of(filtered("hdr_convert=sdr", bright(peaks[_i].max_cll, peaks[_i].mastering))), expected);
    assert_logged(peaks[_i].origin);
}
END_TEST

START_TEST(the_peak_is_remembered)
{
    const int at_1000 = luma_for_peak(1000), at_2000 = luma_for_peak(2000), at_4000 = luma_for_peak(4000);
    AVFrame *first = bright(4000, 4000);
    Graph graph    = opened("hdr_convert=sdr", first);

    ck_assert_int_eq(luma_of(next(&graph, first)), at_4000);
    ck_assert_int_eq(luma_of(next(&graph, bright(-1, -1))), at_4000);
    ck_assert_int_eq(log_count("-> sdr"), 1);
    ck_assert_int_eq(luma_of(next(&graph, bright(-1, 2000))), at_2000);
    ck_assert_int_eq(luma_of(next(&graph, flat_grey(HLG, 940))), 940);
    ck_assert_int_eq(luma_of(next(&graph, bright(-1, -1))), at_1000);
    graph_close(&graph);
}
END_TEST

START_TEST(untrue_side_data_goes)
{
    static const char *const filters[]            = {"hdr_convert=sdr", "hdr_convert=hlg", "hdr_tf"};
    static const enum AVFrameSideDataType types[] = {
        AV_FRAME_DATA_A53_CC,
        AV_FRAME_DATA_S12M_TIMECODE,
        AV_FRAME_DATA_DISPLAYMATRIX,
        AV_FRAME_DATA_DYNAMIC_HDR_PLUS,
        AV_FRAME_DATA_DYNAMIC_HDR_VIVID,
        AV_FRAME_DATA_DOVI_RPU_BUFFER,
        AV_FRAME_DATA_DOVI_METADATA,
        AV_FRAME_DATA_ICC_PROFILE,
#if LIBAVUTIL_VERSION_MAJOR >= 58
        AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT,
#endif
    };
    AVFrame *in = bright(1000, 1000);

    for (int i = 0; i < COUNT(types); i++)
        memset(av_frame_new_side_data(in, types[i], 64)->data, 0, 64);
    in->pts = 42;

    AVFrame *out = filtered(filters[_i], in);
    ck_assert_int_eq(out->nb_side_data, 3);
    for (int i = 0; i < 3; i++)
        ck_assert_ptr_nonnull(av_frame_get_side_data(out, types[i]));
    ck_assert_int_eq(out->pts, 42);
    av_frame_free(&out);
}
END_TEST

static const struct {
    const char *filters;
    enum AVColorTransferCharacteristic from;
    double peak, red_x;
} masterings[] = {
    {"hdr_convert=pq", HLG, 1000, 0.708},
    {"hdr_convert=pq:hlg_peak=2000", HLG, 2000, 0.708},
    {"hdr_convert=pq", SDR, 1000, 0.640},
    {"hdr_convert=pq:target_peak=600", SDR, 600, 0.640},
    {"hdr_convert=pq:tonemap=bt2446a", SDR, 1000, 0.640},
    {"hdr_convert=pq:tonemap=bt2446a:target_peak=600", SDR, 600, 0.640},
    {"hdr_convert=pq:tonemap=nbcu", SDR, 1000, 0.640},
    {"hdr_convert=pq:target_peak=600:primaries=p3", PQ, 600, 0.680},
};

static void assert_mastering(const AVFrameSideData *sd, double peak, double red_x)
{
    ck_assert_ptr_nonnull(sd);

    const AVMasteringDisplayMetadata *m = (const AVMasteringDisplayMetadata *)sd->data;
    ck_assert(m->has_luminance && m->has_primaries);
    assert_near(av_q2d(m->max_luminance), peak, 0);
    assert_near(av_q2d(m->display_primaries[0][0]), red_x, 0);
    assert_near(av_q2d(m->white_point[1]), 0.3290, 0);
}

START_TEST(new_pq_gets_true_mastering_metadata)
{
    AVFrame *in = flat_grey(masterings[_i].from, 500);

    /* With HLG and SDR too, whose metadata is stale. */
    frame_set_peaks(in, 4000, 4000);
    AVFrame *out = filtered(masterings[_i].filters, in);

    ck_assert_int_eq(out->nb_side_data, 1);
    assert_mastering(out->side_data[0], masterings[_i].peak, masterings[_i].red_x);
    av_frame_free(&out);
}
END_TEST

#if LIBAVFILTER_VERSION_MAJOR >= 11
static const AVFrameSideData *on_link(const Graph *graph, enum AVFrameSideDataType type)
{
    int count;
    const AVFrameSideData *const *list = av_buffersink_get_side_data(graph->sink, &count);

    return av_frame_side_data_get_c(list, count, type);
}

/* Before any frame. A link does not show SDR's primaries, so it gives the output's. */
START_TEST(the_link_has_the_label_from_the_start)
{
    AVFrame *in        = masterings[_i].from == PQ ? bright(4000, 4000) : flat_grey(masterings[_i].from, 500);
    Graph graph        = opened(masterings[_i].filters, in);
    const double red_x = masterings[_i].from == SDR ? 0.708 : masterings[_i].red_x;

    assert_mastering(on_link(&graph, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA), masterings[_i].peak, red_x);
    ck_assert_ptr_null(on_link(&graph, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL));
    luma_of(next(&graph, in));
    ck_assert_int_eq(log_count("Add from="), 0);
    graph_close(&graph);
}
END_TEST

START_TEST(frames_leave_the_link_alone)
{
    AVFrame *in = flat_grey(PQ, 500);
    Graph graph = opened(_i ? "hdr_convert=pq:from=pq" : "hdr_convert=pq", in);

    luma_of(next(&graph, in));
    ck_assert_int_eq(log_count("Add from=pq"), !_i);
    if (_i)
        ck_assert_ptr_null(on_link(&graph, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA));
    else
        assert_mastering(on_link(&graph, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA), 1000, 0.708);
    graph_close(&graph);
}
END_TEST

START_TEST(hlg_keeps_its_viewing_environment)
{
    AVFrame *in = flat_grey(HLG, 500);

    memset(av_frame_new_side_data(in, AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT, 64)->data, 0, 64);
    Graph graph = opened(_i ? "hdr_convert=hlg" : "hdr_convert=sdr", in);
    ck_assert_int_eq(!!on_link(&graph, AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT), _i);
    av_frame_free(&in);
    graph_close(&graph);
}
END_TEST
#define LINK_TESTS                                                                                \
    {the_link_has_the_label_from_the_start, COUNT(masterings)}, {frames_leave_the_link_alone, 2}, \
        {hlg_keeps_its_viewing_environment, 2},
#else
#define LINK_TESTS
#endif

START_TEST(sdr_comes_back_from_pq_unmapped)
{
    ck_assert_int_eq(
        luma_of(filtered("hdr_convert=pq:format=yuv420p16,hdr_convert=sdr:format=yuv420p10", flat_grey(SDR, 900))),
        900);
}
END_TEST

SUITE(side_data, LINK_TESTS{the_peak_comes_from_believable_metadata, COUNT(peaks)}, {the_peak_is_remembered, 1},
      {untrue_side_data_goes, 3}, {new_pq_gets_true_mastering_metadata, COUNT(masterings)},
      {sdr_comes_back_from_pq_unmapped, 1})
