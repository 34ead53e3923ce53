#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# The filters among other filters: a conversion that changes nothing leaves a graph's result as null would.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

# clip FILE SIZE FILTERS [OUTPUT-OPTION...]
clip() {
    ff -filter_complex "testsrc2=s=$2:d=0.2,$3" -c:v ffv1 "${@:4}" "$1"
}

clip hlg.mkv 128x72 hdr_convert=hlg:from=sdr:format=yuv420p10
clip hlg422.mkv 128x72 hdr_convert=hlg:from=sdr:format=yuv422p12
clip pq.mkv 128x72 hdr_convert=pq:from=sdr:format=yuv420p10
clip sdr10.mkv 128x72 hdr_convert=sdr:from=sdr:format=yuv420p10
clip sdr8.mkv 128x72 hdr_convert=sdr:from=sdr:format=yuv420p
clip plain.mkv 128x72 format=yuv420p

# result GRAPH INPUT-OPTION...: the format, the tags and each frame's checksum. A graph that hangs has none.
result() {
    rm -f out.mkv
    timeout 120 hdr-ffmpeg -nostdin -v error "${@:2}" -filter_complex "$1" -fps_mode passthrough -c:v ffv1 out.mkv || return 0
    hdr-ffprobe -v error -show_entries stream=pix_fmt,width,height -of csv=p=0 out.mkv
    tags_of out.mkv
    frame_sums -i out.mkv
}

# like_null FILTER GRAPH INPUT-OPTION...: @ in the graph stands for the filter.
like_null() {
    check "${2//@/$1} on ${*:3}" same "$(result "${2//@/$1}" "${@:3}")" "$(result "${2//@/null}" "${@:3}")"
}

# In 10 bits, yadif's x86 code writes past the end of a row, and so its threads race where rows have no padding.
yadif=yadif=threads=1

for pair in "hlg hdr_convert=hlg" "hlg hdr_convert=hlg:format=yuv420p10" "pq hdr_convert=pq" "sdr10 hdr_convert=sdr" \
    "sdr8 hdr_convert=sdr" "hlg hdr_stats"; do
    read -r ours filter <<<"$pair"
    for graph in scale=64:36,@ @,scale=64:36 "@,$yadif" "$yadif,@" @,@ '@,split[a][b];[a][b]vstack' 'split[a][b];[a]@[c];[c][b]hstack'; do
        like_null "$filter" "$graph" -i "$ours.mkv"
    done
    for other in plain hlg422; do
        for graph in '[0]@[a];[a][1]concat' '[0]@[a];[1][a]concat' '[0]@,@,setsar=1[a];[a][1]hstack' '[0]@[a];[a][1]overlay=x=64' \
            '[0]@[a];[a][1]xfade=duration=0.08:offset=0.08'; do
            like_null "$filter" "$graph" -i "$ours.mkv" -i "$other.mkv"
        done
    done
done

# One branch's format must not become the other's.
ff -i hlg.mkv -filter_complex 'hdr_convert=pq,split[a][b]' -map '[a]' -pix_fmt yuv420p -f null - -map '[b]' -c:v ffv1 deep.mkv
check "a split keeps the depth" same "$(frame_sums -i deep.mkv)" "$(frame_sums -i hlg.mkv -vf hdr_convert=pq)"

if ! has_encoder libx265; then
    echo "SKIPPED: changes of size, for want of libx265"
    finish
    exit
fi

for size in 256x144 64x36; do
    clip $size.hevc $size hdr_convert=hlg:from=sdr:format=yuv420p10 "${x265[@]}"
done
cat 256x144.hevc 64x36.hevc >down.hevc
cat 64x36.hevc 256x144.hevc >up.hevc
for stream in down up; do
    for rebuilds in 0 1; do
        input=(-reinit_filter "$rebuilds" -i "$stream.hevc")
        like_null hdr_convert=hlg @,scale=128:72 "${input[@]}"
        like_null hdr_convert=hlg scale=128:72,@ "${input[@]}"
        for filter in hdr_convert=sdr hdr_tf,hdr_tf=pq:inverse_eotf:format=yuv420p10; do
            check "$filter, going $stream" same "$(result "$filter,scale=128:72" "${input[@]}" | wc -l)" 12
        done
    done
done

ff -i down.hevc -vf hdr_stats=stats_file=rebuilt.json -f null -
ff -reinit_filter 0 -i down.hevc -vf hdr_stats=stats_file=whole.json,scale=64:36 -f null -
check "a rebuilt graph loses no figures" same "$(cat rebuilt.json)" "$(cat whole.json)"
finish
