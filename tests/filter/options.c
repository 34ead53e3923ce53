/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Refusals at start, and commands at run time. */
#include "helpers.h"

/* Each filter, and what its refusal must say. */
static const char *const refusals[][2] = {
    {"hdr_convert=to=2", "to=2"},
    {"hdr_convert=peak=50", "peak=50"},
    {"hdr_convert=white=0", "white"},
    {"hdr_convert=white=nan", "white"},
    {"hdr_convert=hlg_gamma=0.1", "hlg_gamma"},
    {"hdr_convert=hlg_black=2000", "hlg_black"},
    {"hdr_convert=target_black=300", "target_black"},
    {"hdr_convert=from=pq:peak=10000:target_peak=12", "target_peak"},
    {"hdr_convert=tonemap=clip:tonemap_mode=rgb", "tonemap_mode"},
    {"hdr_convert=tonemap=none:target_peak=100", "target_peak"},
    {"hdr_convert=tonemap=bt2446a:light=scene", "light=scene"},
    {"hdr_convert=hlg:from=pq:tonemap=bt2446c", "bt2446c"},
    {"hdr_convert=pq:from=hlg:tonemap=nbcu", "nbcu"},
    {"hdr_convert=tonemap=nbcu:hlg_peak=2000", "hlg_peak"},
    {"hdr_convert=tonemap=nbcu:hlg_black=0.01", "hlg_black"},
    {"hdr_convert=tonemap=nbcu:hlg_gamma=1.1", "hlg_gamma"},
    {"hdr_convert=pq:tonemap=nbcu:target_peak=600", "target_peak"},
    {"hdr_convert=tonemap=bt2446a:target_peak=600", "target_peak"},
    {"hdr_convert=hlg:from=hlg:tonemap=bt2446a", "bt2446a"},
    {"hdr_convert=crosstalk=0.1", "crosstalk"},
    {"hdr_convert=light=scene:sdr_gamma_adjust=1.15", "sdr_gamma_adjust"},
    {"hdr_convert=sdr_oetf=square", "light=scene"},
    {"hdr_convert=matrix=ictcp", "ictcp"},
    {"hdr_convert=pq:matrix=ictcp:primaries=p3", "ictcp"},
    {"hdr_convert=from=sdr:in_matrix=ictcp", "ictcp"},
    {"hdr_convert=matrix=bt709:format=gbrp", "format=gbrp"},
    {"hdr_convert=range=tv:format=yuvj420p", "range=tv"},
    {"hdr_convert=range=pc:limit=r103", "limit=r103"},
    {"hdr_convert=format=uyvy422", "format=uyvy422"},
    {"hdr_convert=primaries=10", "primaries=10"},
    {"hdr_convert=web:tonemap_mode=rgb", "tonemap=bt2390"},
    {"hdr_convert=web:max_cll=1000", "hdr10"},
    {"hdr_convert=hdr10:mastering_peak=1", "mastering_peak"},
    {"hdr_convert=hdr10:max_cll=100:max_fall=400", "max_fall"},
    {"hdr_convert=peak=-0.5", "peak"},
    {"hdr_tf=func=oetf", "curve="},
    {"hdr_tf=pq:peak=1000", "target_peak"},
    {"hdr_tf=bt1886_crt:gamma=2.2", "gamma"},
    {"hdr_tf=bt1886:black=100", "black"},
    {"hdr_tf=unit=0", "unit"},
    {"hdr_tf=parametric:c=1", "does not rise"},
    {"hdr_tf=format=yuv420p10", "gbrpf32"},
    {"hdr_tf=matrix=bt709", "in_matrix"},
    {"hdr_stats=hlg_black=900", "hlg_black"},
    {"hdr_stats=stats_file=no/such/folder/x.json", "stats_file"},
    {"bt2111src=range=pc", "range=tv"},
    {"bt2111src=size=1280x720", "1920x1080"},
    {"bt2111src=format=yuv420p", "10 and 12 bit"},
    {"bt2111src=format=rgb24", "gbrp12"},
    {"bt2111src=pq:pc:pattern=pluge", "range=tv"},
    {"bt2111src=pattern=pluge:label=1", "label"},
};

START_TEST(bad_options_are_refused_at_start)
{
    AVFrame *like = strncmp(refusals[_i][0], "bt2111src", 9) ? flat_grey(PQ, 64) : NULL;
    Graph graph;

    ck_assert_int_lt(graph_open(&graph, refusals[_i][0], like, 1), 0);
    assert_logged(refusals[_i][1]);
    graph_close(&graph);
    av_frame_free(&like);
}
END_TEST

static const struct {
    enum AVColorTransferCharacteristic from;
    const char *option, *good, *bad;
} commands[] = {
    {PQ, "peak", "4000", "50"},       {PQ, "target_peak", "100", "1e9"},     {PQ, "target_black", "1", "500"},
    {PQ, "white", "300", "bright"},   {HLG, "hlg_peak", "2000", "nan"},      {HLG, "hlg_black", "1", "999"},
    {HLG, "hlg_gamma", "1.5", "0.2"}, {HLG, "sdr_gamma_adjust", "1.2", "9"},
};

static int command(const Graph *graph, const char *option, const char *value)
{
    return avfilter_graph_send_command(graph->graph, "hdr_convert", option, value, NULL, 0, 0);
}

START_TEST(commands_change_the_luminances)
{
    const int from = commands[_i].from;
    char filters[64];

    snprintf(filters, sizeof(filters), "hdr_convert=%s=%s", commands[_i].option, commands[_i].good);
    const int expected = luma_of(filtered(filters, flat_grey(from, 540)));
    AVFrame *first     = flat_grey(from, 540);
    Graph graph        = opened("hdr_convert", first);

    ck_assert_int_lt(command(&graph, commands[_i].option, commands[_i].bad), 0);
    ck_assert_int_ne(luma_of(next(&graph, first)), expected);
    ck_assert_int_ge(command(&graph, commands[_i].option, commands[_i].good), 0);
    ck_assert_int_eq(luma_of(next(&graph, flat_grey(from, 540))), expected);

    ck_assert_int_lt(command(&graph, commands[_i].option, commands[_i].bad), 0);
    ck_assert_int_lt(command(&graph, "to", "pq"), 0);
    ck_assert_int_ne(luma_of(next(&graph, flat_grey(SDR, 64))), expected); /* makes it plan afresh */
    ck_assert_int_eq(luma_of(next(&graph, flat_grey(from, 540))), expected);
    graph_close(&graph);
}
END_TEST

SUITE(options, {bad_options_are_refused_at_start, COUNT(refusals)}, {commands_change_the_luminances, COUNT(commands)})
