#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Runs the commands of docs/recipes.md that broadcast-recipes.sh does not, and holds the zscale equivalents against zscale.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

sample() {
    ff -f lavfi -i testsrc2=s=320x180:d=0.12 -f lavfi -i sine=d=0.12 -vf "hdr_convert=$1:from=sdr" "${@:2}"
}

sample hlg "${x265[@]}" phone.mov
sample hlg "${x265[@]}" hlg.mp4
sample pq "${x265[@]}" hdr10.mp4
sample sdr -c:v libx264 advert.mp4
ff -f lavfi -i color=black:s=320x180:d=0.12 -vf hdr_convert=pq:from=sdr "${x265[@]}" night.mp4
ff -f lavfi -i color=white:s=320x180:d=0.12 -vf hdr_convert=pq:from=sdr:white=80 "${x265[@]}" screen.mp4
ff -f lavfi -i color=white:s=64x64,format=rgba -frames:v 1 -update 1 logo.png
printf '1\n00:00:00,000 --> 00:00:01,000\nHHHH\n' >words.srt
ff -i hdr10.mp4 -vf hdr_tf=unit=white -frames:v 1 linear_desk.exr

declare -A expected=([web]="tv bt709 bt709 bt709" [sdr]="tv bt709 bt709 bt709" [pq]="tv bt2020nc smpte2084 bt2020" [hlg]="tv bt2020nc arib-std-b67 bt2020")

run_recipe() {
    log=$(bash -c "${1/hdr-ffmpeg/hdr-ffmpeg -nostdin -y -v verbose}" 2>&1) || { echo "$log" && return 1; }
}

# read without -r joins the continued lines.
# shellcheck disable=SC2162
while read command; do
    output=${command##* }
    check "$command" run_recipe "$command"
    # FFmpeg 5.1's scaler takes BT.601 for granted on the way to Y'CbCr, so none may follow our filters.
    [[ $output =~ \.(png|jpg)$ || $command != hdr-ffmpeg* ]] || check "no scaler before $output" lacks "$log" "auto-inserting filter 'auto_scale"
    if [[ $output =~ -(web|sdr|pq|hlg)\.(mp4|mov|mkv)$ ]]; then
        check "$output's tags" same "$(tags_of "$output")" "${expected[${BASH_REMATCH[1]}]}"
    fi
done < <(awk '/^## / { is_ours = $0 != "## For broadcasters" } /^```/ { inside = $0 == "```sh"; next } inside && is_ours' "$top/docs/recipes.md")
check "the HDR10 recipe" contains "$(probe hlg-to-pq.mp4)" max_luminance=10000000/10000

# Reference white is PQ's code 573.
check "the logo" near "$(first_sample u2 -i logo-pq.mp4 -vf crop=2:2:48:48)" 573 3
check "the subtitles" near "$(brightest subtitled-pq.mp4 null)" 573 40
check "both keep 10 bits" same "$(for file in {logo,subtitled}-pq.mp4; do probe "$file" | grep -m1 ^pix_fmt; done | uniq)" pix_fmt=yuv420p10le
check "the screen's white" near "$(viewed screen-sdr.mp4)" "255 255 255" 1.5

# agrees INPUT OURS ZSCALE: to 55 dB, in 4:4:4.
agrees() {
    holds "55 < $(hdr-ffmpeg -nostdin -i "$1" -filter_complex \
        "hdr_convert=${4}:format=yuv444p10:limit=nominal,split[a][b];[a]$2[c];[b]$3,format=yuv444p10[d];[c][d]psnr" -f null - 2>&1 |
        sed -n 's/.*average:\([0-9.]*\).*/\1/p')"
}

if [[ $(hdr-ffmpeg -filters) == *" zscale "* ]]; then
    check "HLG to PQ" agrees hlg.mp4 hdr_convert=pq zscale=t=smpte2084:npl=1000:agamma=0 hlg
    check "PQ to HLG" agrees hdr10.mp4 hdr_convert=hlg:tonemap=none zscale=t=arib-std-b67:npl=1000:agamma=0 pq
    check "SDR to PQ" agrees advert.mp4 hdr_convert=pq:white=203 zscale=t=smpte2084:p=bt2020:m=bt2020nc:npl=203 sdr
fi
finish
