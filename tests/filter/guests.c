/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filters as guests in a program: its locale, its other jobs, and its memory when they fail. */
#include <locale.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>

#include "helpers.h"

static char folder[] = "/tmp/hdrtv-XXXXXX";

static void enter_folder(void)
{
    memset(folder + strlen(folder) - 6, 'X', 6);
    ck_assert(mkdtemp(folder) && !chdir(folder));
}

/* Also shows that no other file was left. */
static void leave_folder(const char *file)
{
    remove(file);
    ck_assert(!chdir("/") && !rmdir(folder));
}

static void assert_holds(const char *path, const char *wanted)
{
    char text[1024] = "";
    FILE *file      = fopen(path, "r");

    ck_assert(file && fread(text, 1, sizeof(text) - 1, file));
    fclose(file);
    ck_assert_msg(strstr(text, wanted), "no %s in %s", wanted, text);
}

/* One frame of PQ, in a graph of its own. */
static void run_job(const char *filters, int luma, int pts, int sends_end)
{
    AVFrame *frame = flat_grey(PQ, luma);
    Graph graph    = opened(filters, frame);

    frame->pts = pts;
    ck_assert_int_ge(av_buffersrc_add_frame(graph.source, frame), 0);
    ck_assert_int_ge(av_buffersink_get_frame(graph.sink, frame), 0);
    av_frame_unref(frame);
    if (sends_end) {
        ck_assert_int_ge(av_buffersrc_add_frame(graph.source, NULL), 0);
        ck_assert_int_eq(av_buffersink_get_frame(graph.sink, frame), AVERROR_EOF);
    }
    av_frame_free(&frame);
    graph_close(&graph);
}

#define STATS "hdr_stats=stats_file=stats.json"

START_TEST(jobs_in_two_folders_keep_their_own_totals)
{
    enter_folder();
    ck_assert(!mkdir("first", 0700) && !chdir("first"));
    run_job(STATS, 940, 0, 0);
    ck_assert(!chdir(".."));
    run_job(STATS, 64, 10, 0);
    assert_holds("stats.json", "\"frames\": 1,\n  \"MaxCLL\": 0,");
    ck_assert(!remove("first/stats.json") && !rmdir("first"));
    leave_folder("stats.json");
}
END_TEST

/* The first job is cut off or finished; the second's time runs on or starts again. */
START_TEST(only_a_rebuilt_graph_takes_up_a_file)
{
    const int finishes = _i & 1, restarts = _i >> 1;

    enter_folder();
    run_job(STATS, 940, 5, finishes);
    run_job(STATS, 64, restarts ? 0 : 6, 1);
    assert_holds("stats.json",
                 finishes || restarts ? "\"frames\": 1,\n  \"MaxCLL\": 0," : "\"frames\": 2,\n  \"MaxCLL\": 10000,");
    ck_assert_int_eq(log_count("will lose the figures"), restarts && !finishes);
    leave_folder("stats.json");
}
END_TEST

/* make check provides the locale, if it can. */
START_TEST(numbers_have_points_in_any_locale)
{
    AVFrame *in = flat_grey(SDR, 502);
    Graph graph = opened("hdr_convert=pq,hdr_convert=sdr,hdr_stats,split,hdr_diff", in);

    if (!setlocale(LC_ALL, "de_DE.ISO-8859-1"))
        printf("SKIPPED: German numbers, for want of the locales package\n");
    for (int i = 0; i < 2; i++) {
        in->pts = i;
        ck_assert_int_ge(av_buffersrc_write_frame(graph.source, in), 0);
    }
    av_frame_unref(in);
    ck_assert_int_ge(av_buffersink_get_frame(graph.sink, in), 0);
    ck_assert_str_eq(av_dict_get(in->metadata, "lavfi.hdr_convert.source_peak", NULL, 0)->value, "203.1521");
    ck_assert_str_eq(av_dict_get(in->metadata, "lavfi.hdr_stats.above_white", NULL, 0)->value, "0.000000");
    ck_assert_str_eq(av_dict_get(in->metadata, "lavfi.hdr_diff.max", NULL, 0)->value, "0.000000");
    av_frame_free(&in);
    graph_close(&graph);
    enter_folder();
    run_job(STATS, 940, 0, 1);
    assert_holds("stats.json", "\"max_above_white\": 1.000000,");
    leave_folder("stats.json");
    setlocale(LC_ALL, "C");
}
END_TEST

/* LeakSanitizer watches these: each fails with a frame, and most with a file, in its hands. */
static const char *const failing[] = {
    "hdr_convert=lut_file=out",      "hdr_convert=web",    "hdr_tf",
    "hdr_stats=plot_file=out",       "hdr_scope=waveform", "bt2111check",
    "split,hdr_diff=stats_file=out",
};

START_TEST(a_failure_leaves_nothing_behind)
{
    AVFrame *good = frame_new(AV_PIX_FMT_YUV420P10, 640, 360, PQ), *bad = av_frame_clone(good), *out = av_frame_alloc();
    int ret = 0;

    enter_folder();

    Graph graph    = opened(failing[_i / 2], good);
    bad->color_trc = AVCOL_TRC_LOG;
    for (int i = 0; i < 4 && (ret >= 0 || ret == AVERROR(EAGAIN)); i++) {
        good->pts = bad->pts = i;
        if ((ret = av_buffersrc_write_frame(graph.source, i < _i % 2 ? good : bad)) >= 0)
            ret = av_buffersink_get_frame(graph.sink, out);
        av_frame_unref(out);
    }
    ck_assert_int_eq(ret, AVERROR(EINVAL));
    graph_close(&graph);
    av_frame_free(&good);
    av_frame_free(&bad);
    av_frame_free(&out);
    leave_folder("out");
}
END_TEST

START_TEST(measuring_filters_say_that_they_only_add_metadata)
{
    static const char *const names[] = {"hdr_stats", "hdr_diff", "bt2111check"};

    ck_assert(avfilter_get_by_name(names[_i])->flags & AVFILTER_FLAG_METADATA_ONLY);
}
END_TEST

#if LIBAVUTIL_VERSION_MAJOR >= 60
START_TEST(side_data_that_depends_on_colour_is_dropped)
{
    AVFrame *frame = flat_grey(PQ, 500);

    for (int type = 0; av_frame_side_data_desc(type); type++)
        if (av_frame_side_data_desc(type)->props & AV_SIDE_DATA_PROP_COLOR_DEPENDENT)
            memset(av_frame_new_side_data(frame, type, 4)->data, 0, 4);
    ck_assert_int_gt(frame->nb_side_data, 4);
    frame = filtered("hdr_convert=sdr:dolby_vision=base", frame);
    ck_assert_int_eq(frame->nb_side_data, 0);
    av_frame_free(&frame);
}
END_TEST
#define LATER_TESTS                                    \
    ,                                                  \
    {                                                  \
        side_data_that_depends_on_colour_is_dropped, 1 \
    }
#else
#define LATER_TESTS
#endif

SUITE(guests, {jobs_in_two_folders_keep_their_own_totals, 1}, {only_a_rebuilt_graph_takes_up_a_file, 4},
      {numbers_have_points_in_any_locale, 1}, {a_failure_leaves_nothing_behind, 2 * COUNT(failing)},
      {measuring_filters_say_that_they_only_add_metadata, 3} LATER_TESTS)
