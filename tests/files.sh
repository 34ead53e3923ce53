#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What ends up in files: tags, HDR10 metadata, and hdr_stats' summary.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

bars=duration=0.08:format=yuv420p10

check "bars keep their tags through the lavfi device" same \
    "$(frame_sums -f lavfi -i bt2111src=d=0.04:format=gbrp10 -vf hdr_convert=pq)" \
    "$(frame_sums -filter_complex bt2111src=d=0.04:format=gbrp10,hdr_convert=pq)"

log=$(hdr-ffmpeg -nostdin -filter_complex "bt2111src=pq:$bars,hdr_stats=stats_file=stats.json" -f null - 2>&1)
check "one summary line" same "$(grep -c 'MaxCLL=10000 MaxFALL=' <<<"$log")" 1
check "the JSON summary" contains "$(tr -d ' \n' <stats.json)" '{"frames":2,"MaxCLL":10000,"MaxFALL":'

check "the summary on the standard output" same \
    "$(ff -filter_complex "bt2111src=pq:$bars,hdr_stats=stats_file=-" -f null -)" "$(cat stats.json)"
check "and no file but the one asked for" same "$(ls)" stats.json
check "hdr_stats has enable" contains \
    "$(log_of info -filter_complex "bt2111src=$bars,hdr_stats=enable='eq(n,1)'" -f null -)" frames=1

ff -f lavfi -i bt2111src=d=0.04 -vf hdr_tf,hdr_tf=pq:inverse_eotf:format=yuv420p10 -c:v ffv1 through-light.mkv
check "hdr_tf keeps the primaries of bars from the lavfi device" same "$(tags_of through-light.mkv)" "tv bt2020nc smpte2084 bt2020"

if ! has_encoder libx264 || ! has_encoder libx265; then
    echo "SKIPPED: the encoded files, for want of libx264 and libx265"
    finish
    exit
fi
major=$(lavfi_major)

ff -filter_complex "bt2111src=$bars" "${x265[@]}" hlg.mp4
ff -i hlg.mp4 -vf hdr_convert=pq "${x265[@]}" pq.mp4
ff -i hlg.mp4 -vf hdr_convert=sdr "${x264[@]}" sdr.mp4
check "HLG's tags" same "$(tags_of hlg.mp4)" "tv bt2020nc arib-std-b67 bt2020"
check "PQ's tags" same "$(tags_of pq.mp4)" "tv bt2020nc smpte2084 bt2020"
check "SDR's tags" same "$(tags_of sdr.mp4)" "tv bt709 bt709 bt709"

if [ "$major" -ge 10 ]; then
    check "HDR10 from HLG" contains "$(probe pq.mp4)" max_luminance=10000000/10000
    ff -i sdr.mp4 -vf hdr_convert=pq "${x265[@]}" from-sdr.mp4
    check "HDR10 from SDR" contains "$(probe from-sdr.mp4)" max_luminance=10000000/10000
fi

ff -i pq.mp4 "${x265[@]}" -x265-params \
    'log-level=error:max-cll=4000,400:master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50)' hdr10.mp4
check "the HDR10 source" contains "$(probe hdr10.mp4)" max_content=4000
# Not every version's encoders write what frames carry, so a second filter shows what the first has left on them.
left_by() {
    log_of info -i hdr10.mp4 -vf "$1,hdr_convert=hlg:from=pq" -f null - | grep -- '-> hlg'
}
check "the source's frames have a peak" contains "$(left_by null)" "peak 4000 (MaxCLL)"
check "SDR frames have none" contains "$(left_by hdr_convert=sdr)" "peak 1000 (default)"

ff -filter_complex "bt2111src=pq:$bars,hdr_convert=pq:from=pq:primaries=p3:matrix=chroma-derived-nc" "${x265[@]}" bare.hevc
check "unlabelled PQ is still mapped from 1000" contains \
    "$(log_of info -i bare.hevc -vf hdr_convert=pq,hdr_convert=sdr -f null -)" "tonemap bt2390, peak 1000 (default)"
ff -i bare.hevc -vf hdr_convert=pq "${x265[@]}" still-bare.mp4
check "and gains no label" lacks "$(probe still-bare.mp4)" Mastering

if [ "$major" -ge 10 ]; then
    # These versions write container-level boxes, so this source has both kinds.
    ff -i hdr10.mp4 "${x265[@]}" boxed.mkv
    check "the boxed source" contains "$(hdr-ffprobe -v error -show_streams boxed.mkv)" Mastering
    ff -i boxed.mkv -vf hdr_convert=sdr "${x264[@]}" unboxed.mkv
    check "no boxes in SDR" lacks "$(probe unboxed.mkv)" Mastering
    for container in mp4 mkv; do
        ff -i hdr10.mp4 -vf hdr_convert=sdr "${x265[@]}" "clean.$container"
        check "no mastering display in SDR $container" lacks "$(probe "clean.$container")" Mastering
        check "no light level in SDR $container" lacks "$(probe "clean.$container")" "light level"
    done

    ff -i hdr10.mp4 -vf hdr_convert=pq:target_peak=600 "${x265[@]}" trimmed.mp4
    check "a trim's peak" contains "$(probe trimmed.mp4)" max_luminance=6000000/10000
    check "a trim's MaxCLL" lacks "$(probe trimmed.mp4)" max_content=4000
    ff -i hdr10.mp4 -vf hdr_convert=pq "${x265[@]}" kept.mp4
    check "untouched PQ keeps its metadata" contains "$(probe kept.mp4)" max_luminance=40000000/10000
fi
finish
