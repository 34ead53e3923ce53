#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Runs the broadcasters' part of docs/recipes.md, each block as a script.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

broadcast_master testsrc2=s=320x180:r=50:d=0.08,hdr_convert=hlg:from=sdr 50 10:00:00:00 -t 0.08 -c:v dnxhd -profile:v dnxhr_hqx master.mxf
ff -i master.mxf -vf hdr_convert=pq:in_matrix=bt2020nc:format=rgb48 -start_number 86400 shot.%06d.tif
ff -f lavfi -i "$(tones 2)" -t 0.16 mix.wav
ff -filter_complex bt2111src,hdr_convert=sdr:lut_file=grade.cube:lut_range=tv:lut_size=17 -frames:v 1 -f null -
hlg_clip 1 channel.ts

# A port that is unlikely to be another test's. The blocks end by themselves, and their senders with them.
port=$((20000 + $$ % 20000))
awk '/^## / { is_ours = $0 == "## For broadcasters" } /^```/ { inside = $0 == "```sh"; n += inside; next }
    inside && is_ours { print >"block-" n }' "$top/docs/recipes.md"
has_udp=$(hdr-ffmpeg -hide_banner -protocols | grep -cx ' *udp' || true)
for block in block-*; do
    if grep -q udp: "$block" && ((!has_udp)); then
        echo "SKIPPED: UDP, which this FFmpeg lacks"
        continue
    fi
    check "$(head -n 1 "$block")" exits 0 bash -e -o pipefail -c "$(sed "s/:5004/:$port/" "$block"); wait"
done

declare -A expected=([web]=bt709 [sdr]=bt709 [pq]=smpte2084 [hlg]=arib-std-b67)
for output in {mezzanine-pq,playout-sdr,intra-hlg}.mxf {television-pq,proxy-web,rung-540-web}.mp4 {graded-hlg,lut-sdr}.mov piped-sdr.ts; do
    system=${output##*-}
    check "$output" same "$(entries "$output" v frame=color_transfer | cut -d' ' -f1)" "${expected[${system%.*}]}"
done
check "the pipe gives every frame, and the sound" same "$(frames_of piped-sdr.ts | wc -l) $(entries piped-sdr.ts a stream=codec_name | cut -c1-3)" "25 aac"
((!has_udp)) || check "so does UDP" same "$(frames_of received-sdr.ts)" "$(frames_of piped-sdr.ts)"
for height in 1080 720; do
    check "the rendition of $height lines has its static metadata" same \
        "$(probe rung-$height.mp4 | grep -E '^(height|color_transfer|max_luminance|max_content|max_average)=' | sort -u | paste -sd' ')" \
        "color_transfer=smpte2084 height=$height max_average=400 max_content=1000 max_luminance=10000000/10000"
done
finish
