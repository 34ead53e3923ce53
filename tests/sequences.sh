#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Image sequences as inputs.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# Frame n is a flat PQ grey, of the 10-bit code 300 + 10n.
greys="nullsrc=s=64x36:d=0.8,format=yuv444p10,geq=lum=300+10*N:cb=512:cr=512,hdr_convert=pq:from=pq:in_primaries=bt2020:in_matrix=bt2020nc"
codes_of() {
    ff -i "$1" -vf crop=2:2:8:8 -f rawvideo - | od -An -v -tu2 -w"${2:-16}" | awk '{ print $1 }' | paste -sd' '
}

mkdir 'post 100%' && cd 'post 100%'
ff -f lavfi -i "$(tones 2)" -t 0.8 -c:a pcm_s24le mix.wav
ff -filter_complex "$greys:format=rgb48" -start_number 86400 shot2.%07d.tif
ff -filter_complex "$greys:format=gbrp10" -start_number 990 shot%d_v1.dpx
ff -filter_complex "$greys:format=gbrpf32" -start_number 0 signal%02d.exr
ff -filter_complex "$greys,hdr_tf=unit=203" -start_number 1001 light.%04d.exr
cd ..

for case in "shot2.%07d.tif pq:from=pq" "shot%d_v1.dpx pq:assume=pq" "signal%02d.exr pq:from=pq" "light.%04d.exr pq"; do
    read -r pictures target <<<"$case"
    check "$pictures" convert "post 100%%/$pictures" out.mov "$target" --as prores --audio-from 'post 100%/mix.wav'
    check "has each frame" near "$(codes_of out.mov)" "$(seq -s' ' 300 10 490)" 1
    check "and the sound, and PQ's tags" same "$(tones_of out.mov) $(tags_of out.mov | cut -d' ' -f2-)" "400 500 bt2020nc smpte2084 bt2020"
done
check "linear light is said to be that" said "in which 1.0 is 203 cd/m2"

cd 'post 100%'
# BT.2100 Table 4: the code 300 is 6.73 cd/m², and ten times that is the code 475.
check "--linear-unit" convert light.%04d.exr out.mov pq --as prores --linear-unit 2030 -frames:v 1
check "scales the light" near "$(codes_of out.mov)" 475 1
check "without a rate or a sound" convert shot2.%07d.tif out.mkv pq:from=pq --as ffv1
check "both are named" same "$(grep -c '25 frames a second; -framerate\|--audio-from ./mix.wav' log)" 2
for arguments in "-framerate 50 -start_number 86415 shot2.%07d.tif out.mov" "shot2.%07d.tif out.mov -framerate 50 -start_number 86415"; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" convert $arguments pq:from=pq --as prores
    check "starts there, at that rate" near "$(codes_of out.mov) $(entries out.mov v stream=duration)" "450 460 470 480 490 0.1" 1
    check "exactly" same "$(entries out.mov v stream=r_frame_rate)" 50/1
done
ff -filter_complex "${greys/d=0.8/r=24000/1001:d=0.1}:format=gbrpf32" film%d.exr
check "pictures that state their rate" convert film%d.exr out.mov pq:from=pq --as prores
check "have that" same "$(entries out.mov v stream=r_frame_rate)" 24000/1001
# SMPTE ST 268: the picture's offset is at byte 4, the time code at 1920, and the rate at 1940. Here all are little-endian.
with_time_code() {
    local n
    for n in 990 991; do
        { head -c 4 shot${n}_v1.dpx && printf '\0\10\0\0' && head -c 1664 shot${n}_v1.dpx | tail -c +9 && printf '\377%.0s' {1..256} &&
            printf %b "$1" && printf '\377%.0s' {1..16} && printf '\xd9\xce\xbf\x41' && head -c 104 /dev/zero && tail -c +1665 shot${n}_v1.dpx; } >timed$n.dpx
    done
}
with_time_code '\x12\0\0\x10'
check "DPX with a television header" convert timed%d.dpx timed.mov pq:from=pq --as prores
check "has its rate and time code" same "$(entries timed.mov v stream=r_frame_rate | cut -d' ' -f1) $(time_code_of timed.mov)" "24000/1001 10:00:00:12"
with_time_code '\xff\xff\xff\xff'
check "DPX whose time code is undefined" convert timed%d.dpx timed.mkv pq:from=pq --as ffv1
check "has its rate alone" same "$(entries timed.mkv v stream=r_frame_rate | cut -d' ' -f1) $(time_code_of timed.mkv)" "24000/1001 "
check "numbered output" convert signal%02d.exr o%d.png still:from=pq -update 0 -frames:v 2 -start_number 70
check "has -start_number for itself" same "$(echo o*.png)" "o70.png o71.png"

check "a farm" exits 0 hdr-farm plan work shot2.%07d.tif pq:from=pq 7 --as prores --audio-from mix.wav -framerate 25 >/dev/null
hdr-farm chunk work 1 1
check "joins a sequence" exits 0 hdr-farm join work farmed.mov
check "whole" near "$(codes_of farmed.mov) $(tones_of farmed.mov)" "$(seq -s' ' 300 10 490) 400 500" 1

check "a sequence never replaces its picture" refuses "is an input" hdr-convert shot2.%07d.tif shot2.0086410.tif pq:from=pq -y
head -c 2000 shot995_v1.dpx >part && mv part shot995_v1.dpx
check "a picture that is cut short" exits 3 hdr-convert shot%d_v1.dpx cut.mov pq:from=pq
check "is named" said "the first bad picture is shot995_v1.dpx"
rm shot2.0086405.tif shot2.0086418.tif && : >signal07.exr
while IFS='|' read -r cause arguments; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" refuses "$cause" hdr-convert $arguments
done <<'CASES'
lacks shot2.0086405.tif, and 1 more|shot2.%07d.tif none.mov pq:from=pq
lacks light.1000.exr|light.%04d.exr none.mov -start_number 1000
signal07.exr is empty|signal%02d.exr none.mov pq:from=pq
no picture has a name like shot2.%04d.tif|shot2.%04d.tif none.mov
from=|shot%d_v1.dpx none.mov
are for an image sequence|-framerate 25 farmed.mov none.mov
CASES
check "the farm misses it too" refuses /shot2.0086405.tif hdr-farm join work none.mov
check "and nothing is made" test ! -e none.mov
finish
