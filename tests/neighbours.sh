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

# result GRAPH INPUT-OPTION...: the checksum of a file that has the format, the tags and the frames.
# The siting is stated, as the scaler of FFmpeg 9 clears that tag, and hdr_convert sets them all.
result() {
    timeout 120 hdr-ffmpeg -nostdin -v error -y "${@:2}" -filter_complex "$1" -fps_mode passthrough -bitexact \
        -chroma_sample_location left -c:v ffv1 out.mkv &&
        cksum <out.mkv
}

# like_null FILTER GRAPH INPUT-OPTION...: @ in the graph stands for the filter.
declare -A with_null
like_null() {
    : "${with_null[${*:2}]:=$(result "${2//@/null}" "${@:3}")}"
    check "${2//@/$1} on ${*:3}" same "$(result "${2//@/$1}" "${@:3}")" "${with_null[${*:2}]}"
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
            check "$filter, going $stream" same "$(frame_sums "${input[@]}" -vf "$filter,scale=128:72" -fps_mode passthrough | wc -l)" 10
        done
    done
done

ff -reinit_filter 0 -i down.hevc -vf hdr_stats=stats_file=whole.json:plot_file=whole.svg,scale=64:36 -f null -
ff -i down.hevc -vf hdr_stats=stats_file=rebuilt.json,hdr_stats=plot_file=rebuilt.svg -f null -
check "a rebuilt graph loses no figures" same "$(cat rebuilt.json)" "$(cat whole.json)"
check "nor any of the plot" same "$(cat rebuilt.svg)" "$(cat whole.svg)"
check "two filters on the standard output keep their own" same \
    "$(ff -i down.hevc -vf hdr_stats=stats_file=-,hdr_convert=pq:hlg_peak=10000,hdr_stats=stats_file=- -f null - |
        awk '/frames": 5/ { n++ } /MaxCLL/ { dim += $2 + 0 < 700 } END { print n, dim }')" "4 2"

touch kept.txt && chmod 600 kept.txt && ln -s kept.txt link.txt
ff -i down.hevc -vf 'split,hdr_diff=stats_file=link.txt' -f null -
check "hdr_diff keeps its lines, through a link" same "$(cut -d' ' -f1 kept.txt | xargs)" "$(echo n:{1..10})"
check "which stays one, to a file of the same mode" same "$(find link.txt -type l) $(find kept.txt -perm 600)" "link.txt kept.txt"
for filter in hdr_stats=stats_file hdr_stats=plot_file split,hdr_diff=stats_file hdr_convert=lut_file; do
    [ ! -w /dev/full ] || check "$filter on a full disk" fails ff -i hlg.mkv -vf "$filter=/dev/full" -f null -
done
finish
