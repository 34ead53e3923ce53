#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert: status 0 means a whole output, and nothing that exists is harmed.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

ff -f lavfi -i testsrc2=s=160x90:d=1 -f lavfi -i sine=d=1:r=48000 -vf hdr_convert=hlg:from=sdr:format=yuv420p10 "${x265[@]}" \
    -g 5 -c:a aac -movflags +faststart hlg.mp4
ff -stream_loop 3000 -i hlg.mp4 -c copy long.mp4
ff -i hlg.mp4 -c copy hlg.mkv

old() {
    echo precious >"$1"
    touch -d 2001-01-01 "$1"
}

is_untouched() {
    same "$(cat "$1") $(date -r "$1" +%F)$(stumps)" "precious 2001-01-01"
}

is_absent() {
    [ ! -e "$1" ] && [ -z "$(stumps)" ]
}

old exists.mp4
check "an output that exists" refuses "add -y" hdr-convert hlg.mp4 exists.mp4
check "a failure with -y" exits 1 hdr-convert hlg.mp4 exists.mp4 -preset none -y
check "names its cause" said "invalid preset 'none'"
check "leaves it alone" is_untouched exists.mp4
chmod 600 exists.mp4 && ln -s exists.mp4 link.mp4
check "success with -y" exits 0 hdr-convert hlg.mp4 link.mp4 -y
check "replaces it through a link, with its permissions" same "$(stat -c %a exists.mp4) $(entries exists.mp4 v stream=nb_frames)" "600 25"

for file in full.mkv full.mp4 full.ts; do
    old $file
    check "a full disk, for $file" exits 1 on_full_disk hdr-convert hlg.mp4 $file -y
    check "names the cause" said "cannot write $file: File too large"
    check "leaves the old file" is_untouched $file
done

check "the standard output, into a file" exits 0 hdr-convert hlg.mp4 - -f matroska >redirected.mkv
room=$(($(stat -c %s redirected.mkv) / 1024 - 1))
room=$room check "which fills the disk in its last write" exits 1 on_full_disk hdr-convert hlg.mp4 - -f matroska >redirected.mkv
[ ! -c /dev/full ] || check "a full device" exits 1 hdr-convert hlg.mp4 /dev/full -f matroska

for signal in TERM INT HUP KILL; do
    # Under nohup, SIGHUP would stay ignored.
    env --default-signal=HUP hdr-convert "$scratch/long.mp4" cut.mp4 2>/dev/null &
    for _ in {1..600}; do [ -z "$(stumps)" ] || break; sleep 0.05; done
    check "SIG$signal comes in the middle" test -n "$(stumps)"
    kill -$signal $!
    check "it does not succeed" eval "! wait $! 2>/dev/null"
    # Nothing can be cleared away after SIGKILL, but ffmpeg dies too.
    [ $signal != KILL ] || { sleep 0.5 && rm -f .partial-*; }
    check "it leaves no file" is_absent cut.mp4
    check "and no process" fails grep -qsaF -f <(echo "$scratch/long.mp4") /proc/[0-9]*/cmdline
done

for output in late.png late.mp4; do
    check "-ss past the end" refuses "1.0" hdr-convert hlg.mp4 $output -ss 5
    check "leaves no $output" is_absent $output
done
check "a filter that passes no frame" exits 1 hdr-convert hlg.mp4 none.mp4 -vf select=0
check "leaves no file" is_absent none.mp4
for options in "-ss 0.4 -t 0.4:10" "-to 0.2:5" "-frames:v 3:3" "-r 25 -t 0.2:5" "-vf fps=5:5" "-an -map -0:a:25"; do
    # shellcheck disable=SC2086 # a list of options
    check "$options" exits 0 hdr-convert hlg.mp4 part.mp4 ${options%:*} -y
    check "is not damage" same "$(entries part.mp4 v stream=nb_frames)" "${options##*:}"
done

for whole in hlg.mp4 hlg.mkv; do
    head -c $(($(stat -c %s $whole) * 6 / 10)) $whole >short-$whole
    rm -f short.mp4
    check "$whole cut short" exits 3 hdr-convert short-$whole short.mp4
    check "says how much is missing" grep -qE 'cut short at 0\.[3-7][0-9] s, and 0\.[3-7][0-9] s are missing' log
    check "and keeps the rest" near "$(entries short.mp4 v stream=nb_frames)" 13 6
done
ff -i hlg.mp4 -c copy -bsf:v 'noise=amount=if(between(n\,10\,14)\,1\,0)' noisy.mp4
check "damage in the middle" exits 3 hdr-convert noisy.mp4 mended.mp4
check "says how much is missing" grep -qE '[1-5] of its 25 frames' log
# Zeros take the place of a fifth of the file.
ff -i hlg.mp4 -c copy -cluster_time_limit 150 holed.mkv
ff -stream_loop 1 -i hlg.mp4 -vf hdr_convert=web -r 25 -frames:v 50 -c:v mpeg2video -g 1 -c:a pcm_s16le holed.mxf
for file in holed.mkv holed.mxf; do
    check "$file, before its hole" exits 0 hdr-convert $file holed.mp4 -y
    frames=$(entries $file v packet=pts | wc -w)
    dd if=/dev/zero of=$file bs=$(($(stat -c %s $file) / 5)) seek=2 count=1 conv=notrunc status=none
    check "a hole that the demuxer skips" exits 3 hdr-convert $file holed.mp4 -y
    check "says how much is missing" near "$(sed -n 's/.*about \(.*\) s within it.*/\1/p' log)" \
        "$(awk "BEGIN { print ($frames - $(entries $file v packet=pts 2>/dev/null | wc -w)) / 25 }")" 0.01
done
ff -i hlg.mp4 -vf "select='not(between(n,10,14))'" -fps_mode passthrough -an "${x264[@]}" paused.mkv
check "a gap without damage" exits 0 hdr-convert paused.mkv paused.mp4
# The end of a sequence, and then a unit of type 62, as Dolby Vision's RPU is.
{ ff -i hlg.mp4 -an -c copy -f hevc - && printf '\0\0\1\110\1\0\0\1\174\1\200\200\200\200'; } >ended.hevc
check "what follows the last frame is no lost frame" exits 0 hdr-convert ended.hevc ended.mp4
check "a picture" exits 0 hdr-convert hlg.mp4 whole.jpg
head -c $(($(stat -c %s whole.jpg) / 2)) whole.jpg >half.jpg
check "half a picture" exits 3 hdr-convert half.jpg half.png

ff -i whole.jpg -vf format=yuv420p,setparams=color_trc=linear -c:v ffv1 light.mkv
ff -i hlg.mp4 -vn -c copy sound.mp4
ff -f lavfi -i testsrc2=s=64x36:d=0.1,format=yuv420p10 -c:v ffv1 -colorspace bt2020nc untagged.mkv
mkfifo pipe.mp4 && mkdir folder.mp4 && touch empty.mp4 && echo words >exists.txt
while IFS='|' read -r cause arguments; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" refuses "$cause" hdr-convert $arguments
done <<'CASES'
no extension that FFmpeg knows|hlg.mp4 o.xyz
is a folder|hlg.mp4 folder.mp4
there is no folder nowhere|hlg.mp4 nowhere/o.mp4
the output is the input|hlg.mp4 ./hlg.mp4 -y
is a pipe|pipe.mp4 o.mp4
is a pipe|- o.mp4
No such file|absent.mov o.mp4
is empty|empty.mp4 o.mp4
has no video|sound.mp4 o.mp4
not a video or picture|exists.txt o.mp4
hdr_tf|light.mkv o.jpg
assume=|untagged.mkv o.mp4
peak=5 is out of range|hlg.mp4 o.mp4 web:peak=5
colour|hlg.mp4 o.mp4 web:colour=1
still is for pictures|hlg.mp4 o.mp4 still
no video encoder libx266|hlg.mp4 o.mp4 -c:v libx266
cannot hold h264|hlg.mp4 o.webm -c:v libx264
is not a time|hlg.mp4 o.mp4 -ss soon
CASES
for arguments in hlg.mp4 "hlg.mp4 o.mp4 wbe" "hlg.mp4 o.mp4 --size big" "hlg.mp4 o.mp4 web exists.mp4 -y" "hlg.mp4 o.mp4 -crf"; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" exits 2 hdr-convert $arguments
done
check "none of those made a file" is_absent o.mp4

cp hlg.mp4 ./-a:b%d.mp4
check "odd names" exits 0 hdr-convert -a:b%d.mp4 -c:d%d.jpg
check "are files" test -s ./-c:d%d.jpg

if command -v strace >/dev/null && strace -o trace true; then
    strace -f -o trace -e trace=execve hdr-convert hlg.mp4 traced.mp4 2>/dev/null
    check "one process is started, and no shell" same "$(grep execve trace | cut -d' ' -f1 | sort -u | wc -l) $(grep -c 'sh"' trace)" "2 0"
fi
finish
