#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Status 3 is for an input that is damaged, and for no other.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# zeroed FILE COUNT: so many bytes in its middle become zeros.
zeroed() {
    dd if=/dev/zero of="$1" bs=1 seek=$(($(stat -c %s "$1") / 2)) count="$2" conv=notrunc status=none
}

# is_damaged FILE: what is left of it is kept.
is_damaged() {
    rm -f out.mp4
    exits 3 hdr-convert "$1" out.mp4 web:assume=sdr "${@:2}" && holds "$(entries out.mp4 v stream=nb_frames) > 0"
}

is_sound() {
    exits 0 hdr-convert "$1" out.mp4 web:assume=sdr -y
}

hlg_clip 4 -an -g 1 zeros.mkv
hlg_clip 4 -an -c:v prores_ks zeros.mov
hlg_clip 4 -an -g 1 -c:v ffv1 -level 3 zeros.nut
hlg_clip 4 -an -g 1 zeros.ts
for file in zeros.*; do
    check "$file, before its damage" is_sound "$file"
    zeroed "$file" "$([ "$file" = zeros.ts ] && echo 1000 || echo 300)"
    check "with zeros in a frame" is_damaged "$file"
    check "whatever ffmpeg's log level" is_damaged "$file" -v quiet
done
check "the farm's plan for a damaged recording" exits 0 env DECODE=1 hdr-farm plan work zeros.ts sdr 30
hdr-farm chunk work 1 1
check "and its join" exits 3 hdr-farm join work joined.mkv
check "says so" said "zeros.ts is damaged"
hdr-farm plan frames zeros.mkv sdr 30 >/dev/null && hdr-farm chunk frames 1 1
check "as it does of a frame that only a chunk has decoded" exits 3 hdr-farm join frames frames.mkv

hlg_clip 4 h.mp4
hlg_clip 2 sound.ts
# This takes the sync word from the first audio frame of the third packet that has one.
at=$(LC_ALL=C grep -obUaP '\x00\x00\x01\xc0' sound.ts | LC_ALL=C sed -n '3s/:.*//p')
dd if=/dev/zero of=sound.ts bs=1 seek=$((at + 14)) count=2 conv=notrunc status=none
check "a recording with a broken frame of AAC" exits 3 hdr-convert sound.ts sound.mkv
check "keeps the rest" near "$(entries sound.mkv v packet=pts | wc -w) $(times_of sound.mkv a | awk '{ print $NF }')" "50 2" 0.1
ff -i h.mp4 -an -c copy -f matroska - >piped.mkv
ff -f lavfi -i testsrc2=s=160x90:d=4 -c:v wmv2 old.wmv
files=(piped.mkv old.wmv)
if has_encoder libvpx; then
    ff -f lavfi -i testsrc2=s=160x90:d=4 -c:v libvpx -g 10 old.ogv && files+=(old.ogv)
fi
for file in "${files[@]}"; do
    check "$file, whole" is_sound "$file"
    head -c $(($(stat -c %s "$file") * 6 / 10)) "$file" >"cut-$file"
    check "and cut short" is_damaged "cut-$file"
done

length_of() {
    entries "$1" v format=duration
}

# The last frame of each stays for 3 seconds.
hold="setts=pts=PTS:duration=if(eq(N\\,24)\\,3/TB\\,DURATION)"
hlg_clip 1 -an short.mp4
ff -i short.mp4 -c copy -bsf:v "$hold" held.mp4
ff -f lavfi -i testsrc2=s=64x36:d=1 -final_delay 300 held.gif
for file in held.mp4 held.gif; do
    for output in out.mp4 out.mkv out.gif; do
        check "$file, to $output" exits 0 hdr-convert $file $output -y
        length=$(length_of $output)
        [ $output != out.gif ] || length=$(entries $output v packet=duration_time | tr ' ' '\n' | awk '{ s += $1 } END { print s }')
        check "keeps its frames and its length" near "$(entries $output v packet=pts | wc -w) $length" "25 3.96" 0.13
    done
done
check "a held frame, to Matroska in a pipe" exits 0 hdr-convert held.gif - -f matroska >piped-out.mkv
check "is named" said "the last frame is held for 3.00 s"
ff -i short.mp4 -c:v libx264 -bf 3 -b_strategy 0 reordered.mp4
ff -i reordered.mp4 -c copy -bsf:v 'setts=pts=PTS:duration=if(eq(N\,24)\,20000\,DURATION)' long.mp4
check "a long last packet among B-frames" is_sound long.mp4
check "has every frame" same "$(entries out.mp4 v stream=nb_frames)" 25
check "and to a steady rate" exits 0 hdr-convert long.mp4 steady.y4m hlg
check "too" same "$(frame_sums -i steady.y4m | uniq)" "$(frame_sums -i reordered.mp4)"
# Matroska's milliseconds put these frames on either side of the middle between two of the rate's places.
hlg_clip 1 -r 24000/1001 -an film.mp4
ff -itsoffset 0.021 -i film.mp4 -f lavfi -i sine=d=1 -c:v copy -c:a pcm_s16le -bsf:v 'setts=pts=PTS:duration=if(eq(N\,9)\,5*DURATION\,DURATION)' half.mkv
check "a long packet, in a video that starts half a frame late" exits 0 hdr-convert half.mkv half.y4m hlg
check "has every frame" same "$(frame_sums -i half.y4m | uniq)" "$(frame_sums -i film.mp4)"
finish
