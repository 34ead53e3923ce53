#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: detection.sh [CLIP...]
# How often hdr-check raises a false alarm on sound clips, and catches each way of spoiling them. It prints a table.
# Without arguments it takes the clips and pictures in HDRTV_MEDIA. VERBOSE=1 names each miss and each false alarm.
clips=()
for clip; do clips+=("$(realpath "$clip")"); done
# shellcheck source=tests/check/common.sh
. "$(dirname "$0")/check/common.sh"
shopt -s nullglob
((${#clips[@]})) || clips=("$media"/{hlg,pq,stereo}_* "$media"/moving/* "$media"/pictures/* "$media"/dolby/sparks* "$media"/dynamic/tos_s07*)
((${#clips[@]})) || skip_all "give clips, or set HDRTV_MEDIA"

declare -A hits tries
rows=()

# count ROW COMMAND...: the row counts how often the command succeeds. For a false alarm, that is the bad outcome.
count() {
    local is_hit=0 is_alarm=0
    [ -n "${tries[$1]-}" ] || rows+=("$1")
    if "${@:2}"; then is_hit=1; fi
    [[ $1 != False* ]] || is_alarm=1
    tries[$1]=$((${tries[$1]-0} + 1)) hits[$1]=$((${hits[$1]-0} + is_hit))
    [[ -z ${VERBOSE-} || $is_hit != "$is_alarm" ]] || echo "${clip##*/} ${system-}: $1" >&2
}

# has CHECK LEVELS: the last file has a finding of that check, at a level that the pattern matches.
has() {
    grep -qE "\"check\": \"($1)\", \"level\": \"($2)\"" found.json
}

# caught ROW CHECK ARGUMENT...
caught() {
    examine "${@:3}"
    count "$1" has "$2" 'fail|suspect'
}

sound() {
    examine "$2"
    count "False alarm for transfer or range: $1" has 'transfer|range' 'fail|suspect'
}

# hevc FILTERS [X265-PARAMETERS]: makes spoilt.mkv of the system's master, at a broadcast's quality.
hevc() {
    ff -i "$system.mkv" -vf "$1" -c:v libx265 -preset ultrafast -crf 20 -x265-params "log-level=none${2:+:$2}" spoilt.mkv
}

make_masters() {
    for system in pq hlg sdr web; do
        local format=:format=yuv420p10:range=tv:primaries=bt2020:matrix=bt2020nc
        [[ $system != sdr ]] || format=:format=yuv420p10:range=tv:primaries=bt709:matrix=bt709
        [[ $system != web ]] || format=
        ff -i "$clip" -an -frames:v 12 -fps_mode passthrough -c:v ffv1 -vf "select='not(mod(n,12))',setpts=N/25/TB,
            hdr_convert=$system$format:assume=sdr,scale=640:360,setsar=1,sidedata=delete" -r 25 "$system.mkv"
        hevc null
        sound "converted, and in HEVC" spoilt.mkv
        count "False alarm for depth" has depth 'fail|suspect'
    done
}

spoil_transfer() {
    local pair
    for pair in sdr:pq web:pq hlg:pq pq:sdr pq:hlg; do
        system=${pair%:*}
        hevc "${tagged[${pair#*:}]}"
        caught "transfer: $system tagged as ${pair#*:}" transfer spoilt.mkv
    done
    system=hlg
    for wrong in sdr hlg; do
        hevc "hdr_tf=hlg:inverse_oetf:scene_unit=white,hdr_tf=slog3:oetf:format=yuv420p10:matrix=bt709,${tagged[$wrong]}"
        caught "transfer: S-Log3 tagged as $wrong" transfer spoilt.mkv
    done
    system=sdr
    for wrapper in hlg pq; do
        hevc "hdr_convert=$wrapper"
        examine spoilt.mkv
        count "transfer: SDR in an HDR wrapper" has transfer note
    done
}

spoil_range() {
    local box=scale=640:272,pad=640:360:0:44
    for system in sdr hlg pq; do
        hevc "$box"
        sound "with a letterbox" spoilt.mkv
        count "letterbox" has letterbox note
        hevc "hdr_convert=$system:range=pc"
        sound "at full range" spoilt.mkv
        hevc "hdr_convert=$system:range=pc,setparams=range=tv"
        caught "range: full tagged as narrow" range spoilt.mkv
        hevc "$box,hdr_convert=$system:range=pc,setparams=range=tv"
        caught "range: the same, with a letterbox" range spoilt.mkv
        hevc setparams=range=pc
        caught "range: narrow tagged as full" range spoilt.mkv
        hevc "$box,setparams=range=pc"
        caught "range: that, with a letterbox" range spoilt.mkv
    done
}

spoil_depth() {
    local eight=format=yuv420p,format=yuv420p10
    system=hlg
    ff -i hlg.mkv -vf $eight -c:v ffv1 spoilt.mkv
    caught "depth: in a lossless codec" depth spoilt.mkv
    ff -i hlg.mkv -vf $eight -c:v prores_ks -profile:v 3 -pix_fmt yuv422p10 spoilt.mov
    caught "depth: in ProRes 422 HQ" depth spoilt.mov
    hevc $eight
    caught "depth: in HEVC" depth spoilt.mkv
}

# hdr-convert itself warns of a MaxCLL that is above the mastering peak.
is_faulted_unawares() {
    [ "$(json_value 'sum(f["check"] in ("expect", "tags", "max_cll") and f["level"] != "note" and
        "above the mastering" not in f["title"] for f in j["findings"])' <found.json)" != 0 ]
}

spoil_metadata() {
    local peak mean
    system=pq
    hdr-convert pq.mkv hdr10.mp4 hdr10 -preset ultrafast -y 2>log
    examine hdr10.mp4 --expect hdr10
    count "False alarm for expect, tags or max_cll: hdr-convert's HDR10" is_faulted_unawares
    read -r peak mean < <(json_value '"%d %d" % (j["MaxCLL"], j["MaxFALL"])' <found.json)
    caught "expect" expect hdr10.mp4 --expect hlg
    caught "expect" expect hlg.mkv --expect hdr10
    caught "expect" expect web.mkv --expect pq
    hevc setparams=color_trc=unknown:color_primaries=unknown
    caught "tags: missing" tags spoilt.mkv
    ff -i hdr10.mp4 -c copy -color_trc arib-std-b67 spoilt.mov
    caught "tags: a container that contradicts" tags spoilt.mov
    hevc null "max-cll=$((peak / 4)),$((mean < peak / 4 ? mean : peak / 4))"
    caught "max_cll: a quarter of the brightest pixel" max_cll spoilt.mkv
    hevc null "max-cll=$peak,$((mean / 2))"
    caught "max_cll: half of MaxFALL" max_cll spoilt.mkv
    hevc null "max-cll=1000,400"
    caught "max_cll: 1000 and 400" max_cll spoilt.mkv
    hevc null "max-cll=$peak,$mean:$(mastering $((peak / 2)))"
    examine spoilt.mkv
    count "max_cll: above the mastering peak" grep -q "above the mastering display" found.json
}

spoil_dynamic() {
    local kind
    system=pq
    for kind in hdr10plus dolby; do
        hdr-convert pq.mkv own.mkv hdr10 --dynamic $kind -preset ultrafast -y 2>log
        examine own.mkv
        count "False alarm for dynamic: hdr-convert's own" has dynamic 'fail|suspect'
        hevc null
        { ff -i own.mkv -c copy -f hevc - && ff -i spoilt.mkv -c copy -f hevc -; } >spoilt.hevc
        caught "dynamic: missing on frames" dynamic spoilt.hevc
        python3 "$top/tests/dynamic/streams.py" add spoilt.mkv spoilt.hevc "${kind/dolby/8}"
        caught "dynamic: another clip's, with a peak near 250 cd/m²" dynamic spoilt.hevc
    done
}

spoil_rest() {
    system=hlg
    hevc "geq='if(lt(X,W/5)*lt(Y,H/8),1015,p(X,Y))':'p(X,Y)':'p(X,Y)':i=nearest"
    caught "r103: 2.5% of the picture at 108%" r103 spoilt.mkv
    ff -i hlg.mkv -filter_complex "bt2111src=hlg:d=0.08:r=25:format=yuv420p10,scale=640:360,setsar=1,limiter=64:940[bars];[bars][0]concat" \
        -c:v ffv1 spoilt.mkv
    caught "bars: clipped" bars spoilt.mkv
    ff -stream_loop 2 -i hlg.mkv -c:v prores_ks -movflags faststart spoilt.mov
    truncate -s $(($(stat -c %s spoilt.mov) * 3 / 4)) spoilt.mov
    caught "damage: cut short" damage spoilt.mov
    ff -stream_loop 2 -i hlg.mkv -c:v prores_ks spoilt.mov
    spoil spoilt.mov 50 1000
    caught "damage: 1000 bytes overwritten, in ProRes" damage spoilt.mov
    ff -stream_loop 2 -i hlg.mkv "${x265[@]}" -g 1 -crf 16 spoilt.mp4
    spoil spoilt.mp4 50 1000
    caught "damage: the same in HEVC" damage spoilt.mp4
}

for clip in "${clips[@]}"; do
    system=
    sound "as it is" "$clip"
    make_masters
    for step in ${STEPS:-transfer range depth metadata dynamic rest}; do "spoil_$step"; done
done
printf '| Case | Found | Of |\n|---|---|---|\n'
for row in "${rows[@]}"; do echo "| $row | ${hits[$row]} | ${tries[$row]} |"; done | sort -s -t: -k1,1
