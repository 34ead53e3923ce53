#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# HDR10+ and Dolby Vision through hdr-convert and hdr-farm. Each frame's picture and metadata both state its number.
# shellcheck source=tests/dynamic/common.sh
. "$(dirname "$0")/dynamic/common.sh"

numbered_clip pq plain.mp4
numbered_clip hlg plain-hlg.mp4
streams add plain.mp4 both.hevc hdr10plus 8
streams add plain-hlg.mp4 hlg.hevc 8
all=$(seq -s ' ' 0 39)

check "a bare stream, which has no times" convert both.hevc both.mp4 hdr10 "${quick[@]}"
check "has all its frames" same "$(pictures_of both.mp4)" "$all"
check "each with its own metadata" follows both.mp4 average number
check "which ffprobe reads" same "$(entries both.mp4 v frame_side_data=average_maxrgb | sed 's|/100000||g')" "$all"
check "through B-frames" contains "$(entries both.mp4 v frame=pict_type)" B
check "and nothing is said" test ! -s log
check "the record is of 8.1" same "$(record_of both.mp4)" "8 1"
check "the tag stays" same "$(entries both.mp4 v stream=codec_tag_string)" hvc1
check_mediainfo both.mp4 "dvhe.08.01, BL+RPU, HDR10 compatible"
check_mediainfo both.mp4 "HDR10+ Profile B compatible"
check_libdovi 40 both.mp4

check "MP4 to Matroska" convert both.mp4 both.mkv pq "${quick[@]}" --json >report
for field in hdr10plus rpu; do
    check "keeps each byte of $field" same "$(streams list $field both.mkv)" "$(streams list $field both.mp4)"
done
check "and the record" same "$(record_of both.mkv)" "8 1"
check "as --json says" same "$(json_value 'j["chosen"]["hdr10plus"], j["chosen"]["dolby_vision"]' <report)" "('kept', 'kept')"
check_mediainfo both.mkv "dvhe.08.01"
check "peak=scene reads what the source gave" same "$(peaks both.mkv)" "$(peaks both.hevc)"
check "which is a peak for each frame" same "$(peaks both.mkv | grep -o peak | wc -l)" 40

check "HLG" convert hlg.hevc hlg.mkv hlg "${quick[@]}"
check "keeps its own" follows hlg.mkv number
check "as 8.4" same "$(record_of hlg.mkv)" "8 4"

check "-ss, -t and --size" convert both.mkv part.mp4 hdr10 -ss 0.5 -t 0.6 --size 72 "${quick[@]}"
check "give those frames" same "$(pictures_of part.mp4)" "$(seq -s ' ' 13 27)"
check "with their metadata" follows part.mp4 average number
check "level 5 is scaled" all_have level5 part.mp4 0,0,8,8
check "the first frame starts a shot" same "$(streams list starts_shot part.mp4)" "1 0 0 0 0 0 0 1 0 0 0 0 0 0 0"
check_libdovi 15 part.mp4

ff -i both.mp4 -c copy -output_ts_offset 100 recording.ts
ff -ss 0.55 -i both.mp4 -c copy edited.mp4
tail -c +$((188 * 12 + 1)) recording.ts >ragged.ts
for source in both.hevc recording.ts edited.mp4 ragged.ts; do
    check "an excerpt of $source" convert $source excerpt.mkv pq -ss 0.3 -frames:v 9 "${quick[@]}"
    check "has the metadata of $source" follows excerpt.mkv average number
done

ff -i part.mp4 -c copy -output_ts_offset 102 later.ts
cat recording.ts later.ts >resized.ts
cat recording.ts recording.ts >jumping.ts
for source in resized.ts jumping.ts; do
    check "$source" convert $source spliced.mp4 pq "${quick[@]}"
    check "has its metadata past the splice" follows spliced.mp4 average number
    check "and level 5 at the output's size" all_have level5 spliced.mp4 0,0,16,16
done

# filtered FILTERS LEVEL-5
filtered() {
    convert both.mp4 filtered.mp4 pq -vf "$1" "${quick[@]}" && follows filtered.mp4 average number && all_have level5 filtered.mp4 "$2"
}
check "cropping the borders" filtered crop=256:112 0,0,0,0
check "cropping, padding and turning" filtered crop=256:140:0:0,pad=300:140:4:0,transpose=clock 12,16,4,40
check "a lower rate" filtered fps=10 0,0,16,16
check "a higher rate, at another size" filtered fps=60,scale=512:288 0,0,32,32
check "chosen frames" filtered "select='not(between(n,5,25))',setpts=N/25/TB" 0,0,16,16
check "which start a shot at the join" contains "$(streams list starts_shot filtered.mp4)" "1 0 0 0 0 1 0"
check "-s" convert both.mp4 s.mp4 pq -s 128x72 "${quick[@]}"
check "scales level 5 too" all_have level5 s.mp4 0,0,8,8
convert both.mp4 lopsided.mp4 pq -vf crop=256:136:0:0 "${quick[@]}"
if [ "$(lavfi_major)" -ge 9 ]; then
    ff -display_rotation -90 -i lopsided.mp4 -c copy turned.mp4
else
    ff -i lopsided.mp4 -c copy -metadata:s:v rotate=270 turned.mp4
fi
check "a clip that is shown turned clockwise" convert turned.mp4 upright.mp4 pq "${quick[@]}"
check "has its top border on the right" all_have level5 upright.mp4 8,16,0,0

for profile in 5 7; do
    streams add plain.mp4 $profile.hevc $profile
    check "profile $profile" convert $profile.hevc $profile.mp4 hdr10 "${quick[@]}"
    check "is said to become 8.1" said "profile $profile to profile 8.1"
    check "and is what 8.1 has for those levels" same "$(streams list rpu $profile.mp4)" "$(streams list rpu both.mp4)"
    check "with its record" same "$(record_of $profile.mp4)" "8 1"
done

# left_out WHY ARGUMENT...
left_out() {
    convert both.mp4 lacking.mkv "${@:2}" "${quick[@]}" && said "leaving out the HDR10+ metadata: $1" &&
        said "leaving out the Dolby Vision metadata: $1" && has_none lacking.mkv
}
check "a tone map" left_out "the conversion changes the light" hdr10:target_peak=400
check "names the mend" said "--dynamic hdr10plus measures it anew"
check "another transfer" left_out "the conversion changes the light" hlg
check "a filter of the light" left_out "the filter lutyuv may change" pq -vf lutyuv=y=val*0.9
check "a deep crop" left_out "it describes the whole picture, of which crop leaves 25%" pq -vf crop=128:72
check "-r" left_out "it cannot follow the frames" pq -r 10
check "frames that ffmpeg repeats" left_out "ffmpeg has repeated or dropped frames" pq -vf "select='not(eq(n,9))'" -fps_mode cfr
check "4:2:2" convert both.mp4 422.mp4 pq -pix_fmt yuv422p10le "${quick[@]}"
check "has no Dolby Vision" said "Dolby Vision metadata: it needs 10-bit 4:2:0"
check "but has HDR10+" follows 422.mp4 average
check "QuickTime" convert both.mp4 both.mov pq "${quick[@]}"
check "likewise" said "Dolby Vision metadata: hdrtv writes it into HEVC in .mp4 and .mkv"
check "has HDR10+" follows both.mov average
check "another codec" convert both.mp4 lossless.mkv pq --as ffv1
check "is named" said "HDR10+ metadata: hdrtv writes it only into HEVC"
if has_encoder libvpx-vp9 && [ "$(lavfi_major)" -ge 10 ]; then
    check "FFmpeg's own HDR10+ for VP9" convert both.mp4 vp9.webm pq -deadline realtime
    check "comes back to HEVC" convert vp9.webm back.mp4 pq "${quick[@]}"
    check "whole" same "$(streams list hdr10plus back.mp4)" "$(streams list hdr10plus both.mp4)"
    check "VP9 of other light" convert both.mp4 vp9.webm pq -vf lutyuv=y=val*0.9 -deadline realtime
    check "has none" lacks "$(hdr-ffprobe -v error -show_packets vp9.webm)" HDR10+
fi
for arguments in "sdr --as hevc" "web --as hevc" "hdr10 --dynamic none"; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" convert both.mp4 none.mp4 $arguments "${quick[@]}"
    check "has none" has_none none.mp4
    check "and needs no note" fails grep leaving log
done

check "a farm" farm both.mp4 joined.mkv hdr10 7 --size 72
check "has all the frames" same "$(pictures_of joined.mkv)" "$all"
check "with their metadata, across its chunks" follows joined.mkv average number
check "and level 5" all_have level5 joined.mkv 0,0,8,8
check "a farm of 8.4, to MP4" farm hlg.mkv joined.mp4 hlg 15
check "keeps each byte" same "$(streams list rpu joined.mp4) $(record_of joined.mp4)" "$(streams list rpu hlg.mkv) 8 4"
check "a farm with --dynamic none" farm both.mp4 joined.mp4 pq 40 --dynamic none
check "has none" has_none joined.mp4

# The remux must change nothing else.
printf ';FFMETADATA1\ntitle=Film\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=8\ntitle=One\n[CHAPTER]\nTIMEBASE=1/10\nSTART=8\nEND=16\ntitle=Two\n' >chapters
printf '1\n00:00:00,200 --> 00:00:00,700\nHello\n\n2\n00:00:01,000 --> 00:00:01,400\nAgain\n' >words.srt
ff -f lavfi -i testsrc2=s=64x64 -frames:v 1 cover.png
ff -i both.mp4 -f lavfi -i sine=d=1.6:r=48000 -i words.srt -i chapters -map 0 -map 1 -map 2 -map_metadata 3 -c:v copy -c:a aac \
    -metadata:s:a language=fra -metadata creation_time=2020-01-02T03:04:05Z -metadata com.apple.quicktime.make=Apple \
    -timecode 10:00:00:00 -attach cover.png -metadata:s:t mimetype=image/png -attach chapters -metadata:s:t:1 mimetype=text/plain rich.mkv
# A demuxer may give the last packet of audio its whole length, so lengths count to 10 ms.
all_else() {
    hdr-ffprobe -v error -show_chapters -show_format -show_streams -of flat "$1" |
        grep -viE 'side_data|filename|size=|bit_rate|origin|brands|dby1|\.id=|\.start=|\.end=|time_base|duration_ts' |
        sed -E 's/(duration=.*\.[0-9]{2})[0-9]*/\1/I' | sort
    hdr-ffprobe -v error -show_entries packet=stream_index,pts_time,duration_time,flags -of csv "$1" | sed 's/,side_data.*//' | grep packet | sort
    frames_of "$1" -map 0:v:0
}
for extension in mp4 mkv; do
    for options in "" "-ss 0.3 -c:a aac -sn -movflags frag_keyframe"; do
        # shellcheck disable=SC2086 # a list of options
        convert rich.mkv "without.$extension" pq $options "${quick[@]}" --dynamic none && mv log log-without
        # shellcheck disable=SC2086 # a list of options
        check "a rich file to .$extension $options" convert rich.mkv "with.$extension" pq $options "${quick[@]}"
        check "has its metadata" follows "with.$extension" average number
        check "and all else as without that" diff <(all_else "with.$extension") <(all_else "without.$extension")
        check "with the same notes" diff <(sed 's/with\./without./' log) log-without
    done
done

ff -i both.mp4 -c copy -bsf:v "setts=pts=PTS:dts=DTS:duration=if(eq(N\,39)\,100*DURATION\,DURATION)" -timecode 10:00:00:24 held.mov
convert held.mov without.mp4 pq "${quick[@]}" --dynamic none
check "a last frame that is held" convert held.mov with.mp4 pq "${quick[@]}"
check "has its metadata" follows with.mp4 number
check "its length, and the time code's rate" diff <(all_else with.mp4) <(all_else without.mp4)
check "which makes it long" holds "$(entries with.mp4 v stream=duration) > 5"
finish
