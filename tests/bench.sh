#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: bench.sh [headline|sizes|methods|formats|threads|memory|kernels]...
# Filter time alone, as FFmpeg's bench filter gives it: medians in ms, with the peers in the same run.
# BENCH_CLIP is the picture content. It is brought to HD and tiled, so larger frames have as much detail for a pixel.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

clip=${BENCH_CLIP:-$media/pq_hdr10plus_bad_mastering.mp4}
content=(-stream_loop -1 -i "$clip")
if [ ! -e "$clip" ]; then
    echo "No BENCH_CLIP, so the content is synthetic. Real pictures give more useful figures."
    content=(-f lavfi -i "mandelbrot=size=1920x1080,format=yuv420p")
fi
distinct=6
size=3840x2160 format=yuv420p10 threads=1 loops=2 cpu=+0 program=hdr-ffmpeg

declare -A tags=(
    [hlg]=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc
    [pq]=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc
    [sdr]=color_trc=bt709:color_primaries=bt709:colorspace=bt709
)
declare -A transfer=([hlg]=arib-std-b67 [pq]=smpte2084 [sdr]=bt709)
# Each instruction set is reached by turning off the first feature of every better one.
declare -A isa_flags
vector_isas=() better=
while read -r isa features; do
    isa_flags[$isa]=${better:-+0} better+=-${features%%+*}
    [ "$isa" = c ] || vector_isas+=("$isa")
done < <("${HDRTV_BUILD:-$top/build}/tests/digest" --list)
best_isa=${vector_isas[0]:-c}

# Only the frames of one size, in this format and the usual one, are kept: 8K is large.
frames() {
    local file=$size-$format-$1.raw across=$((${size%x*} / 1920))
    if [ ! -e "$file" ]; then
        find . -name '*.raw' ! -name "$size-$format-*" ! -name "$size-yuv420p10-*" -delete
        ff "${content[@]}" -frames:v $distinct -f rawvideo -vf \
            "scale=1920:1080,hdr_convert=hlg:assume=sdr:format=yuv420p10,tile=${across}x$across,hdr_convert=$1:format=$format" "$file"
    fi
    echo "$file"
}

# run SYSTEM FILTERS [WRAPPER...]: the frames are looped in memory, and together are larger than the cache.
run() {
    local range=tv cpu_flags=()
    [[ $format != gbr* ]] || range=pc
    [ "$cpu" = +0 ] || cpu_flags=(-cpuflags "$cpu")
    "${@:3}" "$program" -nostdin -nostats "${cpu_flags[@]}" -filter_threads "$threads" \
        -f rawvideo -s "$size" -pix_fmt "$format" -i "$(frames "$1")" \
        -vf "loop=$loops:$distinct,setparams=${tags[$1]}:range=$range,$2" -f null - 2>&1
}

median() {
    sort -n | awk '{ t[NR] = $1 } END { if (NR) printf "%.1f\n", t[int((NR + 1) / 2)]; else print "-" }'
}

# ms SYSTEM FILTERS [FILTERS-BEFORE]: the first frames, which fault their memory in, are left out.
ms() {
    run "$1" "${3:-null},bench=start,$2,bench=stop" | sed -n 's/.* t:\([0-9.]*\) .*/\1/p' | awk 'NR > 2 { print 1000 * $1 }' | median
}

# race ROUNDS COMMAND...: fills times with each command's best round. They take turns, because a shared machine has
# busy spells that last for seconds.
race() {
    local i
    rm -f turn-*
    for _ in $(seq "$1"); do
        for ((i = 2; i <= $#; i++)); do eval "${!i}" >>"turn-$i"; done
    done
    mapfile -t times < <(for ((i = 2; i <= $#; i++)); do sort -n "turn-$i" | sed -n 1p; done)
}

ratio() {
    awk -v a="$1" -v b="$2" 'BEGIN { if (a + 0 && b + 0) printf "%.2fx", a / b; else printf "-" }'
}

row() {
    printf '| %s ' "$@"
    echo '|'
}

heading() {
    printf '\n%s\n\n' "$1"
    row "${@:2}"
    printf '|---%.0s' "${@:2}"
    echo '|'
}

# zscale FROM TO [OPTIONS]
zscale() {
    local light=1000
    [ "$1" != sdr ] || light=203
    if [ "$2" = sdr ]; then
        echo "zscale=t=linear:npl=100${3-},format=gbrpf32le,zscale=p=bt709,tonemap=hable:desat=0,zscale=t=bt709:m=bt709:r=tv${3-},format=$format"
    else
        echo "zscale=t=${transfer[$2]}:p=bt2020:m=bt2020nc:r=tv:npl=$light${3-},format=$format"
    fi
}

# FFmpeg 8's scale, if build-aux/test-versions has built it.
newer_scale() {
    local program loops=0 colour=bt2020:out_color_matrix=bt2020nc
    [ "$2" != sdr ] || colour=bt709:out_color_matrix=bt709:intent=perceptual
    program=$(find "$top/build/versions/"{8,9}/bin -name hdr-ffmpeg 2>/dev/null | tail -n 1 || true)
    if [ -n "$program" ]; then
        ms "$1" "scale=out_transfer=${transfer[$2]}:out_primaries=$colour,format=$format"
    else
        printf -- -
    fi
}

headline() {
    heading "UHD $format, one thread. To SDR, zscale is with tonemap=hable." \
        Job "${vector_isas[@]}" c zscale "zscale, agamma=0" "scale (8+)" copy
    for job in hlg-pq pq-hlg sdr-pq sdr-hlg pq-sdr hlg-sdr; do
        local from=${job%-*} to=${job#*-} cells=() ours=()
        for isa in "${vector_isas[@]}"; do ours+=("cpu=${isa_flags[$isa]} ms $from hdr_convert=$to"); done
        race 7 "ms $from $(zscale "$from" "$to")" "${ours[@]}"
        for time in "${times[@]:1}"; do cells+=("$time ($(ratio "${times[0]}" "$time"))"); done
        row "$from to $to" "${cells[@]}" "$(cpu=0 loops=0 ms "$from" "hdr_convert=$to")" "${times[0]}" \
            "$(loops=0 ms "$from" "$(zscale "$from" "$to" :agamma=0)")" "$(newer_scale "$from" "$to")" "$(ms "$from" copy)"
    done
}

sizes() {
    local size format
    heading "HLG to PQ, $best_isa, one thread" Size Format ms "ns a pixel" zscale Ratio copy
    for size in 1920x1080 3840x2160 7680x4320; do
        for format in yuv420p10 yuv422p10; do
            race 4 "ms hlg hdr_convert=pq" "ms hlg $(zscale hlg pq)" "ms hlg copy"
            row $size $format "${times[0]}" "$(awk "BEGIN { printf \"%.2f\", ${times[0]} * 1e6 / (${size/x/*}) }")" \
                "${times[1]}" "$(ratio "${times[1]}" "${times[0]}")" "${times[2]}"
        done
    done
}

# against_default LABEL FROM TO COMMAND
against_default() {
    race 4 "$4" "ms $2 hdr_convert=$3"
    row "$1" "${times[0]}" "$(ratio "${times[@]}")"
}

methods() {
    heading "UHD $format, $best_isa, one thread, against the default path in the same direction (else HLG to PQ)" Filter ms Ratio
    for options in tonemap_mode={yrgb,rgb,ictcp,ycbcr} tonemap={clip,bt2446a,bt2446c} target_black=0.1{,:tonemap_mode=ictcp} \
        light=scene gamut=desaturate limit=r103 in_matrix=ictcp; do
        against_default "PQ, hdr_convert=sdr:$options" pq sdr "ms pq hdr_convert=sdr:$options"
    done
    for options in tonemap={bt2446a,bt2446c} light=scene sdr_gamma_adjust=1.15 matrix=ictcp; do
        against_default "SDR, hdr_convert=hlg:$options" sdr hlg "ms sdr hdr_convert=hlg:$options"
    done
    against_default "HLG, interlaced, hdr_convert=pq" hlg pq "ms hlg hdr_convert=pq setfield=tff"
    for curve in pq hlg bt1886; do
        against_default "hdr_tf=$curve:eotf" hlg pq "ms hlg hdr_tf=$curve:eotf"
        against_default "hdr_tf=$curve:inverse_eotf" hlg pq "ms hlg hdr_tf=$curve:inverse_eotf hdr_tf=$curve:eotf"
    done
    against_default hdr_tf=pq:oetf hlg pq "ms hlg hdr_tf=pq:oetf hdr_tf=pq:inverse_oetf"
    against_default hdr_tf=pq:inverse_ootf hlg pq "ms hlg hdr_tf=pq:inverse_ootf hdr_tf=pq:eotf"
    against_default hdr_stats hlg pq "ms hlg hdr_stats"
}

formats() {
    heading "UHD, HLG to PQ, $best_isa, one thread, against yuv420p10" Format ms Ratio
    for other in p010 nv12 yuv420p yuv420p12 yuv422p10 p210 yuv444p10 yuv444p16 yuva444p16 gbrp10 gbrpf32 gbrapf32; do
        against_default $other hlg pq "format=$other ms hlg hdr_convert=pq:format=$other"
    done
}

threads() {
    heading "UHD $format, $best_isa" Job "1 thread" "2 threads" Gain "zscale, 2 threads"
    for job in hlg-pq pq-sdr; do
        local from=${job%-*} to=${job#*-}
        race 7 "ms $from hdr_convert=$to" "threads=2 ms $from hdr_convert=$to" "threads=2 ms $from $(zscale "$from" "$to")"
        row "$from to $to" "${times[@]:0:2}" "$(ratio "${times[@]}")" "${times[2]}"
    done
}

peak_kib() {
    loops=1 run pq "$1" /usr/bin/time -f 'peak %M' | sed -n 's/^peak //p'
}

memory() {
    [ -x /usr/bin/time ] || { echo "Memory is not measured, for want of GNU time" && return; }
    local size=7680x4320 threads copy
    heading "8K $format, PQ to SDR: peak memory in KiB beyond that of the copy filter, which holds the same frames" Threads hdr_convert zscale
    for threads in 1 2; do
        copy=$(peak_kib copy)
        row $threads $(($(peak_kib hdr_convert=sdr) - copy)) $(($(peak_kib "$(zscale pq sdr)") - copy))
    done
}

kernels() {
    echo
    "${HDRTV_BUILD:-$top/build}/tests/checkasm" --bench
}

[ $# -gt 0 ] || set -- headline sizes methods formats threads memory kernels
hdr-ffmpeg -version | sed -n 1p | cut -d' ' -f1-3
sed -n 's/^model name[^:]*: //p' /proc/cpuinfo 2>/dev/null | sort -u
for section; do
    case $section in
    headline | sizes | methods | formats | threads | memory | kernels) $section ;;
    *) echo "bench.sh: there is no section '$section'" >&2 && exit 2 ;;
    esac
done
