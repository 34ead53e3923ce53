#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: bench.sh [headline|noise|job|mezzanine|logs|nbcu|measuring|checking|dolby|sizes|methods|formats|threads|memory|kernels]...
# Filter time alone, as FFmpeg's bench filter gives it: medians in ms, with the peers in the same run.
# BENCH_CLIP is the picture content. It is brought to HD and tiled, so larger frames have as much detail for a pixel.
# BENCH_SECONDS is the length of the masters in the section mezzanine.
# BENCH_ROUNDS is how many turns each command gets: on a busy machine, the usual two or three may all be slow.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

clip=${BENCH_CLIP:-$media/pq_hdr10plus_bad_mastering.mp4}
content=(-stream_loop -1 -i "$clip")
if [ ! -e "$clip" ]; then
    echo "No BENCH_CLIP, so the content is synthetic. Real pictures give more useful figures."
    content=(-f lavfi -i "mandelbrot=size=1920x1080,format=yuv420p")
fi
distinct=6
size=3840x2160 format=yuv420p10 threads=1 loops=2 cpu=+0 picture=clip zscale_options=

declare -A tags=(
    [hlg]=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc
    [pq]=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc
    [log]=color_primaries=bt2020:colorspace=bt2020nc
    [sdr]=color_trc=bt709:color_primaries=bt709:colorspace=bt709
)
declare -A transfer=([hlg]=arib-std-b67 [pq]=smpte2084 [sdr]=bt709)
# Each instruction set is reached by turning off the first feature of every better one.
declare -A isa_flags isa_loops=([sse41]=0)
vector_isas=() better=
while read -r isa features; do
    isa_flags[$isa]=${better:-+0} better+=-${features%%+*}
    [ "$isa" = c ] || vector_isas+=("$isa")
done < <("${HDRTV_BUILD:-$top/build}/tests/digest" --list)
best_isa=${vector_isas[0]:-c}

# Only the frames of one size, in this format and the usual one, are kept: 8K is large.
frames() {
    local file=$size-$format-$picture-$1.raw across=$((${size%x*} / 1920))
    if [ ! -e "$file" ]; then
        find . -name '*.raw' ! -name "$size-$format-*" ! -name "$size-yuv420p10-*" -delete
        case $picture in
        noise) ff -f rawvideo -s "$size" -pix_fmt yuv420p16 -i /dev/urandom -frames:v $distinct -vf "format=$format,limiter=64:940" -f rawvideo "$file" ;;
        slog3 | applelog) ff -f rawvideo -s "$size" -pix_fmt "$format" -i "$(picture=clip frames hlg)" -f rawvideo -vf \
            "setparams=${tags[hlg]}:range=tv,hdr_tf=hlg:inverse_oetf:scene_unit=white,hdr_tf=$picture:oetf:format=$format" "$file" ;;
        bars) ff -filter_complex "bt2111src=$1:s=$size:format=$format" -frames:v $distinct -f rawvideo "$file" ;;
        *) ff "${content[@]}" -frames:v $distinct -f rawvideo -vf \
            "scale=1920:1080,hdr_convert=hlg:assume=sdr:format=yuv420p10,tile=${across}x$across,hdr_convert=$1:format=$format" "$file" ;;
        esac
    fi
    echo "$file"
}

# run SYSTEM FILTERS [WRAPPER...]: the frames are looped in memory, and together are larger than the cache.
run() {
    local range=tv cpu_flags=()
    [[ $format != *gb* ]] || range=pc
    [ "$cpu" = +0 ] || cpu_flags=(-cpuflags "$cpu")
    "${@:3}" hdr-ffmpeg -nostdin -nostats "${cpu_flags[@]}" -filter_threads "$threads" \
        -f rawvideo -s "$size" -pix_fmt "$format" -i "$(frames "$1")" \
        -vf "loop=$loops:$distinct,setparams=${tags[$1]}:range=$range,$2" -f null - 2>&1
}

median() {
    sort -n | awk '{ t[NR] = $1 } END { if (NR) printf "%.1f\n", t[int((NR + 1) / 2)]; else print "-" }'
}

# The first frames, which fault their memory in, are left out.
times_in_log() {
    sed -n 's/.* t:\([0-9.]*\) .*/\1/p' | awk 'NR > 2 { print 1000 * $1 }' | median
}

# ms SYSTEM FILTERS [FILTERS-BEFORE]
ms() {
    run "$1" "${3:-null},bench=start,$2,bench=stop" | times_in_log
}

# race ROUNDS COMMAND...: fills times with each command's best round. They take turns, because a shared machine has
# busy spells that last for seconds.
race() {
    local i
    rm -f turn-*
    for _ in $(seq "${BENCH_ROUNDS:-$1}"); do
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

# zscale FROM TO: to SDR and web, with the tonemap filter, and in 8 bits.
zscale() {
    local light=1000
    [ "$1" != sdr ] || light=203
    if [[ $2 == sdr* || $2 == web* ]]; then
        echo "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,tonemap=hable:desat=0,zscale=t=bt709:m=bt709:r=tv,format=yuv420p"
    else
        echo "zscale=t=${transfer[${2%%:*}]}:p=bt2020:m=bt2020nc:r=tv:npl=$light$zscale_options,format=$format"
    fi
}

# against_zscale ROUNDS FROM-TO...: on each instruction set. The last of them is so slow that fewer frames do.
against_zscale() {
    for job in "${@:2}"; do
        local from=${job%-*} to=${job#*-} cells=() ours=() filter
        filter=hdr_convert=${to/sdr/sdr:format=yuv420p}
        for isa in "${vector_isas[@]}"; do ours+=("loops=${isa_loops[$isa]:-$loops} cpu=${isa_flags[$isa]} ms $from $filter"); done
        race "$1" "loops=1 ms $from $(zscale "$from" "$to")" "${ours[@]}"
        for time in "${times[@]:1}"; do cells+=("$time ($(ratio "${times[0]}" "$time"))"); done
        row "$from to $to" "${cells[@]}" "${times[0]}"
    done
}

# zscale's default puts HLG's gamma on each channel. With agamma=0 it acts on luminance, as BT.2100 has it.
against_exact_zscale() {
    local zscale_options=:agamma=0 vector_isas=("${vector_isas[@]:0:2}")
    heading "UHD $format, one thread, against zscale's correct mode for HLG" Job "${vector_isas[@]}" "zscale, agamma=0"
    against_zscale 1 hlg-pq pq-hlg
}

headline() {
    local format
    for format in yuv420p10 yuv422p10; do
        heading "UHD $format, one thread. SDR is 8-bit 4:2:0." Job "${vector_isas[@]}" zscale
        [ $format = yuv422p10 ] || against_zscale 3 pq-web pq-web:local=0 pq-web:engine=fast pq-sdr hlg-sdr sdr-pq
        against_zscale 3 hlg-web hlg-pq pq-hlg hlg-pq:engine=subsampled pq-hlg:engine=subsampled
    done
    format=yuv420p10 against_exact_zscale
}

noise() {
    local picture=noise vector_isas=("${vector_isas[@]:0:2}")
    heading "The same for random codes" Job "${vector_isas[@]}" zscale
    against_zscale 2 pq-sdr pq-web hlg-pq pq-hlg sdr-pq
}

# frames_a_second FILTERS: negated, so that the least is the best.
frames_a_second() {
    local began=$EPOCHREALTIME
    ff -stream_loop 3 -i job.mp4 -vf "$1" -c:v libx264 -preset veryfast -f null -
    awk "BEGIN { printf \"%.1f\n\", -4 * $job_frames / ($EPOCHREALTIME - $began) }"
}

job() {
    local job_frames=12 chain
    ff "${content[@]}" -frames:v $job_frames -vf "scale=1920:1080,split[a][b];[a][b]hstack,split[a][b];[a][b]vstack,hdr_convert=hdr10:assume=sdr" \
        "${x265[@]}" -crf 22 job.mp4
    chain=$(zscale pq sdr)
    heading "Decoding UHD HEVC, converting, and coding HD with x264 veryfast, on every core" Filters "Frames a second" Ratio
    local graphs=("$chain,scale=1920:1080" "scale=1920:1080,$chain" "hdr_convert=web,scale=1920:1080" "scale=1920:1080,hdr_convert=web"
        "scale=1920:1080,format=yuv420p")
    race 2 "${graphs[@]/#/frames_a_second }"
    for i in "${!graphs[@]}"; do
        row "${graphs[i]/$chain/zscale chain}" "${times[i]#-}" "$(ratio "${times[i]}" "${times[0]}")"
    done
    printf '\nScaling first against scaling last: '
    log_of info -i job.mp4 -frames:v 3 -filter_complex "split[a][b];[a]${graphs[2]}[c];[b]${graphs[3]}[d];[c][d]hdr_diff" -f null - | grep -o 'DeltaE.*'
}

# seconds COMMAND...: of a job whose output is new, once the last one's is on the disk.
seconds() {
    rm -f made.* && sync
    local began=$EPOCHREALTIME
    "$@" 2>/dev/null
    awk "BEGIN { printf \"%.2f\n\", $EPOCHREALTIME - $began }"
}

by_hand() {
    ff -i "master.$1" -map 0:v -map 0:a -vf hdr_convert=pq "${@:2}" -c:a copy "made.$1"
}

mezzanine() {
    local length=${BENCH_SECONDS:-6} tracks=() extension encoder
    for _ in {1..16}; do tracks+=(-map 1); done
    heading "HLG to PQ, of $length s of 1080p50 4:2:2 with 16 mono tracks, on every core" Master "--as same, in s" "By hand" Ratio
    while read -r extension encoder; do
        # shellcheck disable=SC2086 # the encoder and its options
        ff "${content[@]}" -f lavfi -i sine=r=48000 -map 0:v "${tracks[@]}" -t "$length" -c:a pcm_s24le -timecode 10:00:00:00 \
            -vf "setpts=N/50/TB,scale=1920:1080,hdr_convert=hlg:assume=sdr:format=yuv422p10" -r 50 $encoder "master.$extension"
        race 3 "seconds hdr-convert master.$extension made.$extension pq --as same" "seconds by_hand $extension $encoder"
        row "${encoder#-c:v }, in $extension" "${times[@]}" "$(ratio "${times[@]}")"
        rm master.*
    done <<'MASTERS'
mxf -c:v dnxhd -profile:v dnxhr_hqx
mxf -c:v libx264 -avcintra-class 100
mov -c:v prores_ks -profile:v 3
MASTERS
}

logs() {
    heading "UHD $format, $best_isa, one thread, against HLG to web or to PQ" Job ms Ratio
    for log in applelog slog3; do
        against_default "$log to web" hlg web "picture=$log ms log hdr_convert=web:from=$log"
        against_default "$log to hlg" hlg pq "picture=$log ms log hdr_convert=hlg:from=$log"
    done
}

measuring() {
    heading "UHD $format, $best_isa, one thread, against HLG to PQ" Filter ms Ratio
    for system in pq hlg; do against_default "hdr_stats, $system" hlg pq "ms $system hdr_stats"; done
    for mode in false_colour waveform; do against_default hdr_scope=$mode hlg pq "ms hlg hdr_scope=$mode"; done
    against_default "hdr_diff, for both inputs" hlg pq "ms hlg 'split,hdr_diff=ref_from=pq'"
    against_default bt2111check hlg pq "picture=bars ms hlg bt2111check"
    against_default "bt2111check, with faults" hlg pq "picture=bars ms hlg bt2111check=from=pq:in_range=pc"

    heading "The first pass of hdr10 on HEVC, on every core" Size "With shots, in s" Without Ratio
    for frame in 3840:2160 1920:1080 640:360; do
        ff "${content[@]}" -frames:v 56 -an -vf "scale=$frame,hdr_convert=hdr10:assume=sdr" "${x265[@]}" pass.mp4
        race 5 "seconds first_pass "{:shots_file=made.shots,}
        row "${frame/:/x}" "${times[@]}" "$(ratio "${times[@]}")"
    done
}

# first_pass [MORE-OPTIONS]: small frames are repeated, so that starting ffmpeg does not hide the cost.
first_pass() {
    ff -stream_loop $((4 * 1080 / ${frame#*:} - 2)) -i pass.mp4 -f null \
        -vf "hdr_convert=hdr10:format=yuv444p16,hdr_stats=stats_file=made.json${1-}" -
}

checking() {
    local name options length
    heading "hdr-check against hdr_stats, on 4 s of HD, on every core" File "hdr-check, in s" hdr_stats Ratio
    while IFS='|' read -r name options; do
        # shellcheck disable=SC2086 # the encoder and its options
        ff "${content[@]}" -t 4 -an -vf "setpts=N/50/TB,scale=1920:1080,hdr_convert=pq:assume=sdr:format=yuv422p10,sidedata=delete" -r 50 $options checked.mov
        against_stats "$name" checked.mov
    done <<FILES
v210|-c:v v210
ProRes 422|-c:v prores_ks -profile:v 2
HEVC|${x265[*]} -pix_fmt yuv420p10
HEVC whose MaxCLL is too low in every frame|${x265[*]} -pix_fmt yuv420p10 -x265-params log-level=none:max-cll=100,50
FILES
    [ ! -e "$media/dolby/sparks_dovi_5.mp4" ] || against_stats "Dolby Vision profile 5, at 640x360" "$media/dolby/sparks_dovi_5.mp4"

    [ -x /usr/bin/time ] || return 0
    heading "hdr-check's peak memory, with a report, on 640x360 HEVC" Frames KiB
    ff "${content[@]}" -frames:v 50 -an -vf setpts=N/25/TB,scale=640:360 -r 25 "${x265[@]}" piece.mp4
    for length in 2000 20000; do
        ff -stream_loop $((length / 50 - 1)) -i piece.mp4 -c copy long.mp4
        row $length "$(/usr/bin/time -f 'peak %M' hdr-check long.mp4 --report made.html 2>&1 | sed -n 's/^peak //p')"
    done
}

against_stats() {
    race 5 "seconds quietly hdr-check '$2'" "seconds ff -i '$2' -an -vf hdr_stats -f null -"
    row "$1" "${times[@]}" "$(ratio "${times[@]}")"
}

# hdr-check's status is 4 for a file that fails.
quietly() {
    "$@" >/dev/null || [ $? = 4 ]
}

# dolby_ms PROFILE TARGET: a real stream's metadata, on its frames enlarged.
dolby_ms() {
    hdr-ffmpeg -nostdin -nostats -filter_threads 1 -i "$media/dolby/sparks_dovi_$1.mp4" -frames:v 18 -f null \
        -vf "trim=end_frame=$distinct,scale=$size,loop=$loops:$distinct,bench=start,hdr_convert=$2,bench=stop" - 2>&1 | times_in_log
}

nbcu() {
    heading "UHD $format, one thread: sdr:tonemap=nbcu against sdr" Source Output "${vector_isas[@]:0:2}"
    for from in hlg pq slog3; do
        for output in yuv420p10 yuv420p; do
            local picture=clip system=$from options=sdr:format=$output cells=()
            [ $from != slog3 ] || picture=$from system=log options+=:from=$from
            for isa in "${vector_isas[@]:0:2}"; do
                race 3 "cpu=${isa_flags[$isa]} ms $system hdr_convert=$options:tonemap="{nbcu,auto}
                cells+=("${times[0]} ($(ratio "${times[@]}"))")
            done
            row $from $output "${cells[@]}"
        done
    done
}

dolby() {
    [ -e "$media/dolby/sparks_dovi_5.mp4" ] || { echo "Dolby Vision is not measured, for want of the real clips" && return; }
    heading "UHD, $best_isa, one thread" Target "Profile 5" PQ Ratio
    for target in web sdr:format=yuv420p sdr hlg; do
        race 3 "dolby_ms 5 $target" "dolby_ms 8 $target:peak=4000"
        row $target "${times[@]}" "$(ratio "${times[@]}")"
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
    race 3 "$4" "ms $2 hdr_convert=$3"
    row "$1" "${times[0]}" "$(ratio "${times[@]}")"
}

methods() {
    heading "UHD $format, $best_isa, one thread, against the default path in the same direction (else HLG to PQ)" Filter ms Ratio
    for options in tonemap_mode={yrgb,rgb,ictcp,ycbcr} tonemap={clip,bt2446a,bt2446c} target_black=0.1{,:tonemap_mode=ictcp} \
        light=scene gamut={desaturate,soft} limit=r103 in_matrix=ictcp; do
        against_default "PQ, hdr_convert=sdr:$options" pq sdr "ms pq hdr_convert=sdr:$options"
    done
    for options in tonemap={bt2446a,bt2446c,nbcu} light=scene sdr_gamma_adjust=1.15 matrix=ictcp; do
        against_default "SDR, hdr_convert=hlg:$options" sdr hlg "ms sdr hdr_convert=hlg:$options"
    done
    against_default "HLG, interlaced, hdr_convert=pq" hlg pq "ms hlg hdr_convert=pq setfield=tff"
    for curve in pq hlg bt1886; do
        against_default "hdr_tf=$curve:eotf" hlg pq "ms hlg hdr_tf=$curve:eotf"
        against_default "hdr_tf=$curve:inverse_eotf" hlg pq "ms hlg hdr_tf=$curve:inverse_eotf hdr_tf=$curve:eotf"
    done
    against_default hdr_tf=pq:oetf hlg pq "ms hlg hdr_tf=pq:oetf hdr_tf=pq:inverse_oetf"
    against_default hdr_tf=pq:inverse_ootf hlg pq "ms hlg hdr_tf=pq:inverse_ootf hdr_tf=pq:eotf"
}

formats() {
    heading "UHD, HLG to PQ, $best_isa, one thread, against yuv420p10" Format ms Ratio
    for other in p010 nv12 yuv420p yuv420p12 yuv422p10 p210 yuv444p10 yuv444p16 yuva444p16 gbrp10 gbrpf32 gbrapf32 rgb24 rgba64le; do
        against_default $other hlg pq "format=$other ms hlg hdr_convert=pq:format=$other"
    done
}

threads() {
    heading "UHD $format, $best_isa" Job "1 thread" "2 threads" Gain "zscale, 2 threads"
    for job in pq-web hlg-pq pq-sdr; do
        local from=${job%-*} to=${job#*-}
        race 7 "ms $from hdr_convert=$to" "threads=2 ms $from hdr_convert=$to" "threads=2 ms $from $(zscale "$from" "$to")"
        row "$from to $to" "${times[@]:0:2}" "$(ratio "${times[@]}")" "${times[2]}"
    done
    # Sampling and choosing the curve take as long for any picture.
    printf '\nThe serial part of web, as the time for a picture of 64x36: %s ms\n' \
        "$(loops=30 ms pq hdr_convert=web:engine=subsampled scale=64x36:flags=neighbor)"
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

[ $# -gt 0 ] || set -- headline noise job mezzanine logs nbcu measuring checking dolby sizes methods formats threads memory kernels
hdr-ffmpeg -version | sed -n 1p | cut -d' ' -f1-3
sed -n 's/^model name[^:]*: //p' /proc/cpuinfo 2>/dev/null | sort -u
for section; do
    case $section in
    headline | noise | job | mezzanine | logs | nbcu | measuring | checking | dolby | sizes | methods | formats | threads | memory | kernels) $section ;;
    *) echo "bench.sh: there is no section '$section'" >&2 && exit 2 ;;
    esac
done
