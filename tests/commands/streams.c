/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the other streams. */
#include "helpers.h"

#define CODEC(name) AV_CODEC_ID_##name

static const struct {
    enum AVCodecID codec;
    int channels, disposition;
    const char *arguments, *command, *notes;
} rows[] = {
    {CODEC(AAC), 2, 0, "o.mp4", "-map 0:1 -c:1 copy -disposition:1 0 -map_metadata:s:1 0:s:1", "!stream"},
    {CODEC(AAC), 2, AV_DISPOSITION_DEFAULT | AV_DISPOSITION_DUB, "o.mkv", "-disposition:1 default+dub", ""},
    {CODEC(AAC), 2, 0, "o.webm sdr", "-c:1 libopus|!ch_layout", ".webm cannot hold it"},
    {CODEC(AAC), 2, 0, "o.mp4 -ac 1", "-c:1 aac", "!stream"},
    {CODEC(AAC), 2, 0, "o.mp4 -an", "!-map 0:1", "!stream"},
    {CODEC(AAC), 2, 0, "o.mp4 -map 0:v", "!-map 0:", "-map does not choose it"},
    {CODEC(AAC), 2, 0, "o.mp4 -map 0:v -map 0:a?", "-map 0:1|!0:a", "!stream"},
    {CODEC(AAC), 2, 0, "o.mp4 -map -0:a:0", "!-map 0:1", "-map does not"},
    {CODEC(AAC), 2, 0, "o.jpg", "!-map 0:1", "!stream"},
    {CODEC(AAC), 2, 0, "o.m2ts hlg", "-c:1 ac3", ".m2ts cannot hold it"},
    {CODEC(AAC), 2, 0, "- web -f rawvideo", "!-map 0:1", "rawvideo takes no audio"},
    {CODEC(EAC3), 6, 0, "o.mp4", "-c:1 aac -ch_layout:1 5.1 -b:1 480000", "not all browsers play it"},
    {CODEC(EAC3), 6, 0, "o.mkv", "-c:1 aac", ""},
    {CODEC(EAC3), 6, 0, "o.webm", "-c:1 libopus -ch_layout:1 5.1", ""},
    {CODEC(EAC3), 6, 0, "o.mp4 hdr10", "-c:1 copy", "!stream"},
    {CODEC(EAC3), 6, 0, "o.mp4 -c:a copy", "-c:a copy|!-c:1|!ch_layout", "!stream"},
    {CODEC(EAC3), 6, 0, "o.mp4 -ac 2", "-c:1 aac|!ch_layout", ""},
    {CODEC(EAC3), 6, 0, "o.mp4 -b:a 256k", "!-b:1", ""},
    {CODEC(EAC3), 6, 0, "o.mkv -acodec libopus", "-ch_layout:1 5.1|!-c:1", ""},
    {CODEC(DTS), 7, 0, "o.mp4", "-c:1 aac -ch_layout:1 7.1", ""},
    {CODEC(DTS), 6, 0, "- web -f matroska", "-c:1 aac", "!leaving"},
    {CODEC(PCM_S16LE), 2, 0, "o.mov hlg", "-c:1 copy", ""},
    {CODEC(PCM_S16LE), 2, 0, "o.mov web", "-c:1 aac", ""},
    {CODEC(PCM_S16LE), 2, 0, "o.ts hlg", "-c:1 aac", ".ts cannot hold it"},
    {CODEC(NONE), 4, 0, "o.mp4", "!-map 0:1", "does not know its codec"},
    {CODEC(SUBRIP), 0, 0, "o.mp4", "-c:1 mov_text -disposition:1 0", "!leaving"},
    {CODEC(SUBRIP), 0, AV_DISPOSITION_FORCED, "o.mkv", "-c:1 copy -disposition:1 forced", ""},
    {CODEC(SUBRIP), 0, 0, "o.webm", "-c:1 webvtt", ""},
    {CODEC(SUBRIP), 0, 0, "o.ts", "!-map 0:1", "leaving out stream 1 (subtitle, subrip): .ts cannot hold"},
    {CODEC(MOV_TEXT), 0, 0, "o.mkv", "-c:1 subrip", ""},
    {CODEC(HDMV_PGS_SUBTITLE), 0, 0, "o.mp4", "!-map 0:1", "which are pictures"},
    {CODEC(HDMV_PGS_SUBTITLE), 0, 0, "o.mkv", "-c:1 copy", ""},
    {CODEC(TTF), 0, 0, "o.mkv", "-map 0:1 -c:1 copy", "!leaving"},
    {CODEC(TTF), 0, 0, "o.mp4", "!-map 0:1", "cannot hold attachments"},
    {CODEC(H264), 0, 0, "o.mkv", "!-map 0:1", "only one video stream"},
    {CODEC(MJPEG), 0, AV_DISPOSITION_ATTACHED_PIC, "o.mp4 -c:v libx265", "-c:1 copy -disposition:1 attached_pic",
     "!leaving"},
    {CODEC(MJPEG), 0, AV_DISPOSITION_ATTACHED_PIC, "o.mov", "!-map 0:1", "(cover art, mjpeg)"},
    {CODEC(SMPTE_KLV), 0, 0, "o.mp4", "!-map 0:1", "data tracks"},
};

static Media small_source(void)
{
    return hlg_source(64, 36, AV_PIX_FMT_YUV420P10);
}

static void add_row(Media *source, int row)
{
    AVStream *stream = add_stream(source, rows[row].codec, rows[row].channels);

    stream->disposition = rows[row].disposition;
    if (rows[row].codec == CODEC(TTF))
        stream->codecpar->codec_type = AVMEDIA_TYPE_ATTACHMENT;
}

START_TEST(a_stream_is_planned)
{
    Media source = small_source();

    add_row(&source, _i);

    const Planned result = accepted(&source, rows[_i].arguments);
    assert_has(result.command, rows[_i].command);
    assert_has(result.notes, rows[_i].notes);
    media_close(&source);
}

static const char *const outputs[] = {"o.mp4 web", "o.mp4 hlg", "o.mov web", "o.mov pq",   "o.mkv web",
                                      "o.mkv sdr", "o.ts hlg",  "o.mxf sdr", "o.webm web", "o.nut sdr"};

/* For every kind of stream above, beside AAC, in every container. */
START_TEST(each_stream_is_kept_or_named)
{
    Media source = small_source();

    add_row(&source, _i / COUNT(outputs));
    add_row(&source, 0);

    const Planned result = accepted(&source, outputs[_i % COUNT(outputs)]);
    for (int stream = 1; stream <= 2; stream++)
        ck_assert_int_eq(!strstr(result.command, text("-map 0:%d ", stream)),
                         !!strstr(result.notes, text("leaving out stream %d ", stream)));
    assert_has(result.command, "-map 0:2 ");
    media_close(&source);
}

START_TEST(a_phones_tags_are_kept)
{
    Media source = small_source();

    assert_has(accepted(&source, "o.mp4").command, "!use_metadata_tags");
    av_dict_set(&source.file->metadata, "com.apple.quicktime.creationdate", "2021-07-04T12:00:00+0200", 0);
    assert_has(accepted(&source, "o.mp4").command, "+faststart+use_metadata_tags");
    assert_has(accepted(&source, "o.mp4 -map_metadata -1").command, "!-map_metadata 0|!-map_metadata:s");
    media_close(&source);
}

SUITE(streams, {a_stream_is_planned, COUNT(rows)}, {each_stream_is_kept_or_named, COUNT(rows) * COUNT(outputs)},
      {a_phones_tags_are_kept, 1})
