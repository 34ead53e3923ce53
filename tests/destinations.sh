#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert never harms a file that exists, however its output is named and however many files that has.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

hlg_clip 1 h.mp4
hlg_clip 4 a.mkv
input=$(cksum <h.mp4)

is_precious() {
    same "$(cat "$1")$(stumps)" precious
}

echo precious >old.mp4
for name in "file://$PWD/old.mp4" "file:$PWD/old.mp4" file:old.mp4; do
    check "$name" refuses "already exists" hdr-convert h.mp4 "$name"
    check "is left alone" is_precious old.mp4
done
check "the input, by such a name" refuses "the output is the input" hdr-convert h.mp4 "file://$PWD/h.mp4" -y
check "or the other way round" refuses "the output is the input" hdr-convert "file://$PWD/h.mp4" h.mp4 -y
check "a new file by such a name" exits 0 hdr-convert file:h.mp4 "file://$PWD/new.mp4"
check "is made" same "$(entries new.mp4 v stream=nb_frames)" 25
check "a list of outputs" refuses "old.mp4 already exists" hdr-convert h.mp4 'one.mkv|[f=mp4]old.mp4' -f tee
check "a LUT onto the input" refuses "is the input" hdr-convert h.mp4 lut.mp4 sdr:lut_file=h.mp4
check "the input is unharmed" same "$(cksum <h.mp4)" "$input"

hlg_clip 1 clip0.ts
input=$(cksum <clip0.ts)
check "a playlist whose segment is the input" refuses "clip0.ts, which is an input" hdr-convert clip0.ts clip.m3u8 -y
mv clip0.ts clip1.ts
check "or a later segment" exits 1 hdr-convert clip1.ts clip.m3u8 -y -g 5 -hls_time 0.2
check "leaves it alone" same "$(cksum <clip1.ts) $(echo clip?.ts clip.m3*)" "$input clip1.ts clip.m3*"
check "and keeps the result elsewhere" said "The result is in clip.new"
check "which is whole" same "$(entries clip.new/clip.m3u8 v packet=pts | wc -w)" 25
check "a playlist onto the segments that it reads" exits 1 hdr-convert clip.new/clip.m3u8 clip.new/other.m3u8 -y -hls_segment_filename 'clip.new/clip%d.ts'
check "says so" said "which is an input"
mkdir parts
check "segments in another folder" exits 0 hdr-convert h.mp4 apart.m3u8 -hls_segment_filename 'parts/%d.ts' -hls_base_url parts/
check "are there" same "$(entries apart.m3u8 v packet=pts | wc -w)$(stumps)" 25

echo precious >f-1.png
check "numbered pictures" refuses "f-1.png already exists" hdr-convert h.mp4 'f-%d.png' -update 0 -frames:v 3
mv f-1.png f-3.png
check "of which a later one exists" exits 1 hdr-convert h.mp4 'f-%d.png' -update 0 -frames:v 3
check "leave it alone" is_precious f-3.png
check "unless -y is given" exits 0 hdr-convert h.mp4 'f-%d.png' -update 0 -frames:v 3 -y
check "and then replace it" same "$(entries f-3.png v stream=width)" 160

stand_in racing hdr-convert <<'SCRIPT'
echo precious >late.mp4
exec "$real" "$@"
SCRIPT
check "a file that appears during the run" exits 1 racing/hdr-convert h.mp4 late.mp4
check "is left alone" is_precious late.mp4
check "and the result is kept, and named" said "The result is in late.new.mp4"
check "whole" same "$(entries late.new.mp4 v stream=nb_frames)" 25

hdr-convert a.mkv whole.mp4 -nostats
head -c $(($(stat -c %s a.mkv) / 2)) a.mkv >cut.mkv
check "a part onto a whole file" exits 3 hdr-convert cut.mkv whole.mp4 -y
check "leaves that" same "$(entries whole.mp4 v stream=nb_frames)" 100
check "and says where the part is" said "What could be converted is in whole.part.mp4"
check "where it is" near "$(entries whole.part.mp4 v stream=nb_frames)" 50 15

mkdir dry && cd dry
for arguments in sdr:lut_file=x.cube "hlg -vf hdr_stats=stats_file=x.json" "web -vf metadata=print:file=x.txt"; do
    # shellcheck disable=SC2086 # a list of arguments
    check "--dry-run with $arguments" contains "$(hdr-convert ../h.mp4 o.mp4 $arguments --dry-run 2>/dev/null)" "${arguments##*=}"
    check "writes nothing" same "$(ls -A)-" -
done
cd ..
check "a real run" exits 0 hdr-convert h.mp4 lut.mp4 sdr:lut_file=x.cube:lut_size=2
check "writes the LUT" grep -q 'LUT_3D_SIZE 2' x.cube

check "another descriptor" exits 0 hdr-convert h.mp4 pipe:3 -f matroska 3>third.mkv
check "gets the video" same "$(entries third.mkv v packet=pts | wc -w)" 25
check "one that is closed" exits 1 hdr-convert h.mp4 pipe:7 -f matroska 7>&-

for name in full.m3u8 full.mpd; do
    room=8 check "$name on a full disk" exits 1 on_full_disk hdr-convert a.mkv $name -hls_segment_type mpegts
    check "names the cause" said "File too large"
    check "and leaves nothing" same "$(echo full* chunk-stream*)$(stumps)" "full* chunk-stream*"
done
finish
