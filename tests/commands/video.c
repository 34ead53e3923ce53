/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plan for the video. */
#include "helpers.h"

#include <libavutil/display.h>

enum Source { PLAIN, INTERLACED, UNEVEN, ROUNDED, ODD, FULL_RANGE, ON_SIDE, TILED, CAPTIONED, PHOTOGRAPH, MASTER };

static Media source_of(enum Source kind)
{
    Media source   = hlg_source(1920 + (kind == ODD), 1080,
                              kind == PHOTOGRAPH ? AV_PIX_FMT_YUVJ420P
                                : kind == MASTER   ? AV_PIX_FMT_YUV422P10
                                                   : AV_PIX_FMT_YUV420P10);
    AVFrame *frame = source.frame;

    if (kind == INTERLACED)
        source.video->codecpar->field_order = AV_FIELD_BB;
    source.scan.is_steady = kind != UNEVEN;
    if (kind == ROUNDED) {
        source.video->time_base    = av_make_q(1, 1000);
        source.video->r_frame_rate = source.video->avg_frame_rate = av_make_q(24000, 1001);
    }
    if (kind == FULL_RANGE)
        frame->color_range = AVCOL_RANGE_JPEG;
    if (kind == ON_SIDE)
        av_display_rotation_set((int32_t *)av_frame_new_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, 36)->data, 90);
    if (kind == CAPTIONED)
        av_frame_new_side_data(frame, AV_FRAME_DATA_A53_CC, 3);
    if (kind == PHOTOGRAPH) {
        source.path                      = "in.jpg";
        source.video->codecpar->codec_id = AV_CODEC_ID_MJPEG;
        frame->color_trc                 = AVCOL_TRC_UNSPECIFIED;
        frame->color_primaries           = AVCOL_PRI_UNSPECIFIED;
        av_frame_new_side_data(frame, AV_FRAME_DATA_ICC_PROFILE, 128);
        av_dict_set(&frame->metadata, "DateTimeOriginal", "2021:07:04 12:00:00", 0);
    }
    if (kind == TILED) {
        source.tiles = (Tiles){words_split("0 1", " "), words_split("0_0 1920_0", " "), 0, 0, 3001, 1000};
        source.photo = (Photo){.is_heif = 1, .turns = words_split("transpose=clock", " "), .is_on_side = 1};
        add_stream(&source, AV_CODEC_ID_HEVC, 0);
    }
    return source;
}

/* x265's documentation gives the form of the mastering display, in steps of 0.00002 and 0.0001. */
#define LEVELS  "pq:max_cll=900:max_fall=300"
#define DISPLAY "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(10000000,0)"

static const struct {
    enum Source source;
    const char *arguments, *command, *notes;
} rows[] = {
    {PLAIN, "o.mp4", "]hdr_convert=web,format=yuv420p[converted]|-c:0 libx264|-crf:0 18|+faststart|!hvc1|!nullsink",
     "!leaving"},
    {PLAIN, "O.MP4 sdr", "hdr_convert=sdr,format=yuv420p[converted]|libx264", ""},
    {PLAIN, "o.mov hlg", "format=yuv420p10le[converted]|libx265|-tag:0 hvc1|!master-display", ""},
    {PLAIN, "o.mkv " LEVELS, "log-level=error:master-display=" DISPLAY ":max-cll=900,300 |!hvc1|!movflags", ""},
    {PLAIN, "o.mp4 " LEVELS " -x265-params keyint=2", "max-cll=900,300:keyint=2 |! -x265-params keyint", ""},
    {PLAIN, "o.mp4 " LEVELS " -c:v libx264", "mastering-display=" DISPLAY ":cll=900,300|!hvc1|!x265", ""},
    {PLAIN, "o.mp4 pq -vf hdr_convert=hlg", "!master-display", ""},
    {PLAIN, "o.mp4 web -vcodec libx265", "-tag:0 hvc1|-c:v:0 libx265|!-c:0", ""},
    {PLAIN, "o.mp4 hlg -tag:v hev1", "!hvc1", ""},
    {PLAIN, "o.webm", "libvpx-vp9|-crf:0 24|-b:0 0", ""},
    {PLAIN, "o.mp4 -f webm", "libvpx-vp9|!movflags", ""},
    {PLAIN, "- web -f mp4", "frag_keyframe|!faststart", ""},
    {PLAIN, "o.mp4 -b:v 2M", "-b:v:0 2M|!-crf", ""},
    {PLAIN, "o.mp4 -crf 30", "-crf 30|!-crf:0", ""},
    {PLAIN, "o.mov sdr -c:v prores_ks", "!format=yuv420p|!-crf", ""},
    {PLAIN, "o.mkv sdr:format=yuv422p10", "format=yuv422p10le[converted]", ""},
    {PLAIN, "o.mp4 -v error -y", "libx264|! -v |! -y ", ""},
    {PLAIN, "o.png", "hdr_convert=still[converted]|-frames:0 1|-update 1|!fps_mode|!map_metadata", ""},
    {PLAIN, "o.jpg", "still,hdr_convert=still:from=sdr:matrix=bt470bg:range=pc[converted]|-q:0 2", ""},
    {PLAIN, "o.jpg -q:v 5", "!-q:0 2", ""},
    {PLAIN, "o.avif pq", "format=yuv420p10le[converted]|libaom-av1|still-picture", ""},
    {PLAIN, "o.gif", "palettegen|!-frames", ""},
    {PLAIN, "o.mp4 -vf hflip", "hdr_convert=web,hflip,format=yuv420p,crop=|!-filter:", ""},
    {PLAIN, "o.mp4 --size 720", "]scale=1280:720,setsar=1/1:65535,hdr_convert=web,format=yuv420p[converted]", ""},
    {PLAIN, "o.mp4 --size 481", "scale=854:480", ""},
    {PLAIN, "o.png --size 481", "scale=855:481", ""},
    {PLAIN, "o.mp4 --size 1080", "!scale", ""},
    {PLAIN, "o.mp4 --size 2160", "!scale", ""},
    {FULL_RANGE, "o.mp4 --size 720", "hdr_convert=web,scale=1280:720", ""},
    {ON_SIDE, "o.mp4 --size 720", "scale=720:1280", ""},
    {ODD, "o.mp4", "crop=trunc(iw/2)*2", ""},
    {ODD, "o.png", "!crop", ""},
    {TILED, "o.png",
     "-noautorotate|[0:0][0:1]xstack=inputs=2:layout=0_0|crop=3001:1000:0:0:exact=1,setparams=color_primaries=9|"
     "transpose=clock,hdr",
     "!leaving"},
    {TILED, "o.png --size 500", "transpose=clock,scale=500:1500", ""},
    {INTERLACED, "o.mp4", "]setfield=bff,bwdif|!ildct", "!cannot"},
    {INTERLACED, "o.png sdr", "bwdif", ""},
    {INTERLACED, "o.mp4 sdr", "-flags:0 +ildct+ilme |!bwdif", "!cannot"},
    {INTERLACED, "o.mp4 sdr -flags +cgop", "+ildct+ilme+cgop", ""},
    {INTERLACED, "o.mp4 sdr --size 542", "hdr_convert=sdr,scale=960:540:interl=1", ""},
    {INTERLACED, "o.mp4 sdr -vf yadif", "!ildct", ""},
    {INTERLACED, "o.mp4 hlg", "!ildct", "libx265 cannot encode interlaced"},
    {UNEVEN, "o.mp4", "-fps_mode:0 vfr|-enc_time_base:0 1:12800", ""},
    {UNEVEN, "o.mp4 -r 30", "!fps_mode|!enc_time_base", ""},
    {UNEVEN, "o.mxf sdr", "!fps_mode", ""},
    {ROUNDED, "o.mp4", "!enc_time_base", ""},
    {ROUNDED, "o.mkv", "-enc_time_base:0 1:1000", ""},
    {CAPTIONED, "o.mp4", "-a53cc:0 1", "!captions"},
    {CAPTIONED, "o.webm", "!a53cc", "leaving out the closed captions"},
    {PHOTOGRAPH, "o.JPG", "]hdr_convert=still:from=sdr:in_primaries=bt709,", "leaving out the Exif"},
    {PHOTOGRAPH, "o.png still:from=slog3", "]hdr_convert=still:from=slog3[converted]", ""},
    {PHOTOGRAPH, "o.png still:assume=hlg", "]hdr_convert=still:assume=hlg[converted]", ""},
    {PHOTOGRAPH, "o.gif", "!in_primaries", ""},
    {PLAIN, "o.hevc", "-c:0 libx265|log-level", ""},
    {PLAIN, "o.h264 hlg", "-c:0 libx264", ""},
    {PLAIN, "- sdr -f rawvideo", "-c:0 rawvideo|-flush_packets 1", ""},
    {PLAIN, "o.exr pq -vf hdr_tf=unit=203", "hdr_convert=pq,hdr_tf=unit=203[converted]", ""},
    {MASTER, "o.mov sdr -c:v v210", "hdr_convert=sdr,format=yuv422p10le[converted]", "!storing"},
    {MASTER, "o.mov pq -c:v dnxhd -profile:v dnxhr_hq", "format=yuv422p[converted]", "as 8-bit 4:2:2"},
    {MASTER, "o.mp4 pq", "format=yuv420p10le[converted]", "storing the 10-bit 4:2:2 video as 10-bit 4:2:0"},
    {MASTER, "o.mxf pq", "-c:0 libx264|-bf:0 0", ""},
};

START_TEST(video_is_planned)
{
    Media source         = source_of(rows[_i].source);
    const Planned result = accepted(&source, rows[_i].arguments);

    assert_has(result.command, rows[_i].command);
    assert_has(result.notes, rows[_i].notes);
    media_close(&source);
}

static const char *const refusals[][2] = {
    {"o.exr", "holds linear light"},
    {"o.mp4 still", "still is for pictures"},
    {"o.xyz", "no extension"},
    {"o.mp4 -f nothing", "-f nothing is no format"},
    {"o.mp4 -c copy", "must be encoded again"},
    {"o.mp4 -c:v aac", "no video encoder aac"},
    {"o.webm -c:v libx265", "cannot hold hevc"},
    {"o.mp4 -ss 5 -to 4", "nothing to convert"},
};

START_TEST(what_cannot_work_is_refused)
{
    Media source = source_of(PLAIN);

    assert_has(planned(&source, refusals[_i][0]).refusal, refusals[_i][1]);
    media_close(&source);
}

/* Verifying may be no stricter than the user's options allow, and no laxer. */
static const struct {
    const char *arguments;
    int length, frames, colour;
} promises[] = {
    {"o.mp4", 1, 1, 1},
    {"o.mp4 -ss 0.2 -t 0.2", 1, 1, 1},
    {"o.mp4 -r 50", 1, 0, 1},
    {"o.mp4 -vf hflip", 0, 0, 1},
    {"o.mp4 -vf needs_a_device", 0, 0, 0},
    {"o.mp4 -color_trc 1", 1, 1, 0},
    {"o.mp4 -fs 1M", 0, 0, 1},
    {"o.jpg", 0, 0, 0},
};

START_TEST(what_will_be_verified)
{
    Media source    = source_of(PLAIN);
    const Plan plan = accepted(&source, promises[_i].arguments).plan;

    ck_assert_int_eq(!plan_has_waived(&plan, 0, TOPIC_LENGTH, NULL), promises[_i].length);
    ck_assert_int_eq(!plan_has_waived(&plan, 0, TOPIC_FRAMES, NULL), promises[_i].frames);
    ck_assert_int_eq(!plan_has_waived(&plan, 0, TOPIC_TRANSFER, NULL), promises[_i].colour);
    media_close(&source);
}

SUITE(video, {video_is_planned, COUNT(rows)}, {what_cannot_work_is_refused, COUNT(refusals)},
      {what_will_be_verified, COUNT(promises)})
