#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert keeps each audio channel, subtitle, chapter and tag, and takes ffmpeg's options as ffmpeg does.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265 libvpx-vp9 libopus

hlg_clip 1 h.mp4

# with_sound FILE OPTION...: the clip's video, with these options' sound.
with_sound() {
    ff -i h.mp4 "${@:2}" -map 0:v -map 1 -c:v copy "$1"
}

for count in 3 8 10 12 16; do
    with_sound discrete.mkv -f lavfi -i "$(tones $count)" -c:a pcm_s16le
    check "$count discrete channels" convert discrete.mkv discrete.mp4
    check "keep their tones" same "$(tones_of discrete.mp4)" "$(seq -s ' ' 400 100 $((300 + 100 * count)))"
    check "and what is done is said" said "splitting the $count channels"
done
check "a copy" convert discrete.mkv copied.mov hlg
check "gets no layout" same "$(entries copied.mov a stream=channels,channel_layout)" "16 unknown"
with_sound six.mkv -f lavfi -i "$(tones 6)" -c:a pcm_s16le
check "six channels without a layout" convert six.mkv six.mp4
check "are 5.1" same "$(entries six.mp4 a stream=channel_layout)" 5.1
check "which names the channel that suffers" said "channel 4 is then the LFE"
check "a downmix of those" convert six.mkv two.mp4 -ac 2
check "says what it assumes" said "takes it for 5.1"
with_sound matrix.mov -f lavfi -i "$(tones 2)" -af 'channelmap=0|1:downmix' -c:a pcm_s24le
check "Lt and Rt" convert matrix.mov matrix.mp4
check "are stereo" same "$(entries matrix.mp4 a stream=channel_layout) $(tones_of matrix.mp4)" "stereo 400 500"

hlg_clip 2 -ac 2 1.ts && hlg_clip 2 -ac 6 2.ts
printf 'file 1.ts\nfile 2.ts\n' >list && ff -f concat -i list -c copy both.ts
for target in web hlg; do
    check "stereo that turns to 5.1, to $target" convert both.ts both.mp4 $target -preset ultrafast
    check "is 5.1" same "$(entries both.mp4 a stream=channel_layout)" 5.1
    check "which all decodes" near "$(ff -xerror -i both.mp4 -vn -ac 1 -f s16le - | wc -c)" $((4 * 96000)) 12000
done
hlg_clip 1 -af 'aformat=channel_layouts=5.1(side)' side.ts
check "AAC with a layout of its own" convert side.ts side.mp4
# ISO/IEC 14496-3, 1.6.2.1: AAC LC, 48 kHz, and channel configuration 6.
check "gets a standard one" contains "$(hdr-ffprobe -v error -select_streams a -show_streams -show_data side.mp4)" "00000000: 11b0"
hlg_clip 1 -ac 6 back.ts
printf 'file side.ts\nfile back.ts\n' >list && ff -f concat -i list -c copy layouts.ts
check "six channels that change their layout" convert layouts.ts layouts.mp4 hlg -preset ultrafast
check "all decode" near "$(ff -xerror -i layouts.mp4 -vn -ac 1 -f s16le - | wc -c)" $((2 * 96000)) 12000
hlg_clip 1 -c:a eac3 plus.mkv
check "E-AC-3, to AVI" convert plus.mkv plus.avi sdr
check "keeps its times" near "$(times_of plus.avi a | awk '{ print $NF }')" 1 0.1

for codec in pcm_s16le ac3; do
    with_sound delayed.mkv -itsoffset 0.2 -f lavfi -i sine=d=0.5:r=48000 -c:a $codec
    check "$codec that starts late, to AVI" convert delayed.mkv delayed.avi sdr
    check "stays in sync" near "$(ff -i delayed.avi -f s16le - | od -An -v -td2 -w2 | awk '$1 > 1000 && !n { n = NR } END { print n / 48000 }')" 0.2 0.03
done
check "a copy of it" convert delayed.mkv delayed.avi sdr -c:a copy
check "is named" said "may be out of sync"

check "-b" convert h.mp4 rate.mp4 -b 1M
check "is the video's alone" same "$(ff -i rate.mp4 -map 0:a -c copy -f md5 -)" "$(ff -i h.mp4 -map 0:a -c copy -f md5 -)"
check "a graph for the audio" convert h.mp4 graph.mp4 -filter_complex '[0:a]pan=stereo|c1=c0[a]' -map '[a]'
check "gives its track" same "$(tones_of graph.mp4)" "0 400"
check "-vf hflip" convert h.mp4 flipped.mp4 -vf hflip
check "-vf with labels" convert h.mp4 labelled.mp4 -vf 'color=s=2x2[c];[in]hflip[f];[f][c]overlay=200:200:shortest=1[out]'
check "gives the same" same "$(frame_sums -i labelled.mp4)" "$(frame_sums -i flipped.mp4)"
check "10 bits in Y4M" convert h.mp4 raw.y4m pq
check "are the filter's" same "$(frame_sums -i raw.y4m)" "$(frame_sums -i h.mp4 -vf hdr_convert=pq)"
check "an option that does nothing" convert h.mp4 idle.mp4 hlg -x265-params nonesuch=1
check "is named" said nonesuch
check "ffmpeg's own log" convert h.mp4 chatty.mp4 -v info
check "is there on request" said "Stream mapping:"

ff -f lavfi -i "nullsrc=s=64x36:d=0.2,format=gbrp,geq=r=200:g=60:b=40" -vf hdr_convert=hlg:from=sdr:format=yuv420p10 -c:v ffv1 red.mkv
for filters in lut3d lut3d,eq; do
    check "-vf $filters, which works in RGB" convert red.mkv red.mp4 web -vf $filters
    check "gives BT.709 in 4:2:0" same "$(entries red.mp4 v stream=pix_fmt) $(tags_of red.mp4)" "yuv420p tv bt709 bt709 bt709"
    check "of the right colour" near "$(viewed red.mp4)" "200 60 40" 4
done

# cues FILE: each subtitle's start and length.
cues() {
    hdr-ffprobe -v error -select_streams s -show_entries packet=pts_time,duration_time,size -of csv=p=0 "$1" |
        awk -F, '$3 > 2 { print $1 + 0, $2 + 0 }' | paste -sd' '
}
printf '1\n00:50:00,000 --> 00:50:02,000\nOne\n\n2\n00:50:00,000 --> 00:50:03,000\n<i>Two</i>\n\n3\n01:40:00,000 --> 01:40:01,000\nThree\n' >late.srt
ff -f lavfi -i testsrc2=s=32x18:r=1/100:d=6100 -i late.srt -metadata:s:s language=fra "${x264[@]}" -c:s copy late.mkv
check "subtitles that are late, and overlap" convert late.mkv late.mp4 web:assume=sdr
check "are at their times" same "$(cues late.mp4) $(entries late.mp4 s stream_tags=language)" "3000 2 3002 1 6000 1 fra"
check "with their words" same "$(ff -i late.mp4 -f srt - | grep -o '<i>\|One\|Two\|Three' | paste -sd' ')" "One <i> Two <i> Two Three"

printf '1\n00:00:00,100 --> 00:00:00,300\nOne\n\n2\n00:00:00,400 --> 00:00:00,900\nTwo\n' >two.srt
ff -i h.mp4 -i two.srt -an -c copy -c:s mov_text -movflags frag_keyframe+delay_moov fragments.mp4
for file in fragments-out.mp4 fragments-out.mkv; do
    check "subtitles in an MP4 of fragments, to $file" convert fragments.mp4 $file
    check "keep their lengths" same "$(cues $file)" "0.1 0.2 0.4 0.5"
done
ff -i h.mp4 -i two.srt -an -c copy two.mkv
for file in later.mp4 later.mkv later.webm; do
    check "subtitles with -ss, to $file" convert two.mkv $file -ss 0.36
    check "move with the video" same "$(cues $file)" "0.04 0.5"
done
check "subtitles into fragments" convert fragments-out.mkv again.mp4 -movflags frag_keyframe+delay_moov

printf ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One\n[CHAPTER]\nTIMEBASE=1/10\nSTART=5\nEND=90\ntitle=Two\n' >chapters.txt
ff -i h.mp4 -i chapters.txt -c copy chapters.mkv
check "a chapter that ends after the video" convert chapters.mkv chapters.mp4
check "is kept" same "$(hdr-ffprobe -v error -show_entries chapter_tags=title -of csv=p=0 chapters.mp4 | xargs)" "One Two"
check "and that file is whole too" convert chapters.mp4 again.mkv
check "chapters with -frames:v" convert chapters.mkv ten.mp4 -frames:v 10
check "give those frames" same "$(entries ten.mp4 v stream=nb_frames)" 10
printf '1\n00:00:00,200 --> 00:00:00,400\nQQQQ\n' >word.srt
ff -i h.mp4 -i word.srt -c copy -c:s mov_text word.mp4
LC_ALL=C sed 's/\x00\x04QQQQ/\x00\x00\x00\x00\x00\x00/' word.mp4 >empty.mp4
for file in empty-out.mp4 empty-out.mkv empty-out.webm; do
    check "subtitles that are all empty, to $file" convert empty.mp4 $file
    check "leave the video whole" same "$(entries $file v packet=pts | wc -w)" 25
done

hdr-convert h.mp4 cover.jpg
ff -i h.mp4 -i cover.jpg -map 0 -map 1 -c copy -disposition:2 attached_pic covered.mp4
check "cover art, with -ss" convert covered.mp4 covered-out.mp4 -ss 0.4
check "is kept" same "$(frame_sums -i covered-out.mp4 -map 0:v:1)" "$(frame_sums -i cover.jpg)"

ff -i h.mp4 -c copy -movflags use_metadata_tags -metadata com.apple.quicktime.location.ISO6709=+48.8577+002.2950/ \
    -metadata com.apple.quicktime.creationdate=2021-07-04T12:00:00+0200 phone.mov
for file in phone-out.mp4 phone-out.mov; do
    check "a phone's tags, with -movflags, to $file" convert phone.mov $file -movflags +faststart
    for text in ISO6709=+48.8577+002.2950/ creationdate=2021-07-04T12:00:00+0200; do
        check "keep $text" contains "$(hdr-ffprobe -v error -show_format $file)" $text
    done
    check "and the frames" same "$(frame_sums -i $file)" "$(hdr-convert h.mp4 - -f matroska -nostats | frame_sums -i pipe:0)"
    if command -v exiftool >/dev/null; then
        check "exiftool finds them" same "$(exiftool -n -s3 -Keys:GPSCoordinates -Keys:CreationDate $file | xargs)" "48.8577 2.295 2021:07:04 12:00:00+02:00"
    fi
done

ff -i h.mp4 -c copy -metadata:s:v stereo_mode=top_bottom stereo.mkv
check "two eyes in one picture" convert stereo.mkv stereo.mp4
# Spherical Video V2: the box st3d has a version and flags, and then 1 for top and bottom.
check "stay so" env LC_ALL=C grep -qaP 'st3d\x00{4}\x01' stereo.mp4
if [ -e "$media/stereo_vr180.mov" ]; then
    check "two views, in a projection" convert "$media/stereo_vr180.mov" vr.mp4 -frames:v 2 --size 64
    check "name the second" said "second layer"
else
    echo "SKIPPED: MV-HEVC, for want of the real clips"
fi
finish
