#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert: its targets, and what it keeps.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

convert() {
    hdr-convert "$@" -y 2>log </dev/null || { cat log && return 1; }
}

everything_in() {
    hdr-ffprobe -v error -show_streams -show_format -show_chapters "$1"
}

printf '1\n00:00:00,000 --> 00:00:00,200\nHello\n' >words.srt
printf ';FFMETADATA1\ntitle=Holiday\ncreation_time=2021-07-04T12:00:00Z\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=2\ntitle=Arrival\n' >notes.txt
ff -f lavfi -i "nullsrc=s=130x66:d=0.2,format=gbrp,geq=r=200:g=60:b=40" -f lavfi -i sine=d=0.2 -i words.srt -i notes.txt \
    -map 0 -map 1 -map 1 -map 2 -map_metadata 3 -vf hdr_convert=hlg:from=sdr:format=yuv420p10 "${x265[@]}" -crf 5 \
    -c:a:0 aac -c:a:1 pcm_s16le -metadata:s:a:1 language=fra source.mkv
touch -d 2021-07-04 source.mkv

convert source.mkv web.mp4
check "progress" contains "$(cat log)" "frames, 0:00:00 left"
check "web is the default" same "$(tags_of web.mp4)" "tv bt709 bt709 bt709"
check "its colour" near "$(viewed web.mp4)" "200 60 40" 3
for text in pix_fmt=yuv420p codec_name=mov_text language=fra title=Holiday title=Arrival creation_time=2021-07-04T12:00:00; do
    check "$text" contains "$(everything_in web.mp4)" $text
done
check "the file's date" same "$(stat -c %y web.mp4)" "$(stat -c %y source.mkv)"
audio_sums() {
    ff -i "$1" -map 0:a:0 -c copy -f md5 -
}
check "audio is copied" same "$(audio_sums web.mp4)" "$(audio_sums source.mkv)"
convert source.mkv bare.ts hlg
check "what cannot be kept is said" contains "$(cat log)" "leaving out stream 3"

for extension in png jpg webp tiff gif avif webm; do
    convert source.mkv "out.$extension"
    check "$extension" near "$(viewed "out.$extension")" "200 60 40" 4
done
"$top/examples/convert-file" source.mkv named.jpg sdr -v error </dev/null
check "a picture by the fixed mapping" near "$(viewed named.jpg)" "200 60 40" 4

if [ "$(lavfi_major)" -ge 9 ]; then
    ff -display_rotation 90 -i source.mkv -map 0:v -c copy turned.mov
else
    ff -i source.mkv -map 0:v -c copy -metadata:s:v rotate=90 turned.mov
fi
convert turned.mov upright.mp4
check "a rotated clip is upright" contains "$(probe upright.mp4)" $'width=66\nheight=130'
check "and is not turned again" lacks "$(probe upright.mp4)" rotation=

# The brightest component is BT.2020's red: 203 (0.627 R + 0.329 G + 0.043 B) of the patch's light.
convert source.mkv tv.mp4 hdr10 -x265-params keyint=2
check "MaxCLL and MaxFALL" near "$(probe tv.mp4 | sed -n 's/^max_\(content\|average\)=//p' | sed -n 1,2p | xargs)" "74 74" 1
for text in max_luminance=10000000/10000 red_x=35400/50000 blue_y=2300/50000; do
    check "$text" contains "$(probe tv.mp4)" $text
done
check "the user's own settings of x265" grep -qa keyint=2 tv.mp4

check "help" contains "$(hdr-convert --help)$(hdr-farm --help)" "hdr-farm join"
check "the input is safe" contains "$(convert source.mkv ./source.mkv)" "the output is the input"
check "a bad option is named" contains "$(convert source.mkv stump.mp4 web:peak=5)" "peak=5 is out of range"
convert source.mkv stump.mp4 web -preset none >/dev/null || true
check "a failure leaves no file" test ! -e stump.mp4
finish
