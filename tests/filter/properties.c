/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Seeded properties of whole graphs, failed allocations, and threads. */
#include <errno.h>
#include <libavutil/cpu.h>
#include <pthread.h>
#include <stdlib.h>

#include "helpers.h"
#include "random_frame.h"

static _Thread_local int allocations_left = -1;

/* Stands in for the C library's, which is where av_malloc() goes. */
int posix_memalign(void **memory, size_t alignment, size_t size)
{
    if (allocations_left >= 0 && allocations_left-- == 0)
        return ENOMEM;
    *memory = aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
    return *memory ? 0 : ENOMEM;
}

static const char *const chains[] = {
    "hdr_convert=sdr",
    "hdr_convert=hlg:limit=r103:format=yuv422p10",
    "hdr_convert=pq:matrix=ictcp:target_peak=500:target_black=0.01:tonemap_mode=ictcp",
    "hdr_convert=sdr:assume=hlg:tonemap=bt2446a:gamut=desaturate:format=nv12",
    "hdr_convert=hlg:light=scene:chroma_loc=topleft:format=yuva420p10",
    "hdr_stats,hdr_tf=unit=white,hdr_tf=hlg:inverse_eotf:unit=white:format=p010",
};

/* 0 if the frame is refused, which must come with a reason. */
static uint32_t outcome(const char *filters, const AVFrame *in, int threads)
{
    AVFrame *out = NULL;
    Graph graph;
    int ret = graph_open(&graph, filters, in, threads);

    if (ret >= 0)
        ret = graph_run(&graph, in, &out);
    graph_close(&graph);

    const uint32_t checksum = ret >= 0 ? frame_checksum(out) : ret == AVERROR(EINVAL) && log_text()[0] ? 0 : UINT32_MAX;
    av_frame_free(&out);
    return checksum;
}

START_TEST(threads_and_cpu_flags_change_nothing)
{
    Dice dice = {.state = _i};
    int ran   = 0;

    for (int i = 0; i < 60; i++) {
        AVFrame *in             = frame_random(&dice);
        const uint32_t expected = outcome(chains[_i], in, 1);

        av_force_cpu_flags(i % 2 ? 0 : av_get_cpu_flags() & ~AV_CPU_FLAG_AVX512);
        ck_assert_uint_ne(expected, UINT32_MAX);
        ck_assert_uint_eq(outcome(chains[_i], in, 3), expected);
        av_force_cpu_flags(-1);
        ran += expected != 0;
        av_frame_free(&in);
    }
    ck_assert_int_gt(ran, 25);
}
END_TEST

/* Cropping leaves rows unaligned, and flipping makes their stride negative. */
START_TEST(cropped_and_flipped_frames_are_like_their_copies)
{
    Dice dice = {.state = 9};
    int ran   = 0;

    for (int i = 0; i < 60; i++) {
        const char *cut = "crop=iw-2:ih-2:2:2:exact=1,vflip";
        AVFrame *in     = frame_random(&dice);
        char direct[256], copied[256];

        snprintf(direct, sizeof(direct), "%s,%s", cut, chains[i % COUNT(chains)]);
        snprintf(copied, sizeof(copied), "%s,copy,%s", cut, chains[i % COUNT(chains)]);
        const uint32_t expected = outcome(copied, in, 1);
        ck_assert_uint_ne(expected, UINT32_MAX);
        ck_assert_uint_eq(outcome(direct, in, 1), expected);
        ran += expected != 0;
        av_frame_free(&in);
    }
    ck_assert_int_gt(ran, 25);
}
END_TEST

START_TEST(failed_allocations_are_errors)
{
    static const char *const filters[] = {"hdr_convert=pq", "hdr_tf", "hdr_stats", "bt2111src"};
    AVFrame *in                        = _i < 3 ? flat_grey(HLG, 721) : NULL;
    int failures                       = 0;

    for (int allowed = 0, failed = 1; failed; allowed++) {
        Graph graph = opened(filters[_i], in);
        AVFrame *out;

        allocations_left = allowed;
        const int ret    = graph_run(&graph, in, &out);
        failed           = allocations_left < 0;
        allocations_left = -1;
        ck_assert_msg(ret >= 0 || (failed && ret == AVERROR(ENOMEM)), "%s", av_err2str(ret));
        failures += ret < 0;
        av_frame_free(&out);
        graph_close(&graph);
    }
    ck_assert_int_gt(failures, 2);
    av_frame_free(&in);
}
END_TEST

static void *run_graphs(void *result)
{
    uint32_t *sum = result;
    Dice dice     = {.state = 4};

    for (int i = 0; i < 30; i++) {
        AVFrame *in = frame_random(&dice);
        *sum        = *sum * 31 + outcome(chains[i % COUNT(chains)], in, 2);
        av_frame_free(&in);
    }
    return NULL;
}

START_TEST(graphs_run_in_several_threads)
{
    uint32_t alone = 0, sums[4] = {0};
    pthread_t threads[COUNT(sums)];

    run_graphs(&alone);
    for (int i = 0; i < COUNT(sums); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, run_graphs, &sums[i]), 0);
    for (int i = 0; i < COUNT(sums); i++) {
        pthread_join(threads[i], NULL);
        ck_assert_uint_eq(sums[i], alone);
    }
}
END_TEST

SUITE(properties, {threads_and_cpu_flags_change_nothing, COUNT(chains)},
      {cropped_and_flipped_frames_are_like_their_copies, 1}, {failed_allocations_are_errors, 4},
      {graphs_run_in_several_threads, 1})
