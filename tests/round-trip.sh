#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Colour patches through the filters into each usual output, read back as a viewer would. Each is right, but for one known fault.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

patches="200 60 40 90 170 90 50 70 200 215 200 50 128 128 128 20 20 20 240 240 240 190 140 110"
pick() {
    awk -v c="$1" '{ for (i = 0; i < 8; i++) printf "eq(floor(X/64),%d)*%d+", i, $(3 * i + c); print 0 }' <<<"$patches"
}
ff -filter_complex "nullsrc=s=512x256:d=0.08,format=gbrp,geq=r='$(pick 1)':g='$(pick 2)':b='$(pick 3)',
    hdr_convert=hlg:from=sdr:in_primaries=bt709:format=yuv420p10" -c:v ffv1 source.mkv

# What a target's R'G'B' should be: for SDR the patches again, and for HDR what the filter gives as RGB.
declare -A colours=([sdr]=$patches [web]=$patches [still]=$patches)
declare -A labels=([sdr]="bt709 bt709" [web]="bt709 bt709" [hlg]="arib-std-b67 bt2020" [hdr10]="smpte2084 bt2020")
for target in hlg hdr10; do
    ff -i source.mkv -vf "hdr_convert=$target:format=rgb24:dither=none" -frames:v 1 -update 1 direct.png
    colours[$target]=$(viewed direct.png 8)
done

right=0 warned=0
# cell TARGET AFTER FILE ENCODER-OPTION...
cell() {
    local filter=hdr_convert=$1 log
    [ "$1" != sdr ] || filter+=:tonemap=none
    log=$(log_of warning -i source.mkv -vf "$filter$2" "${@:4}" "$3") || { echo "$log" && return 1; }
    if near "$(viewed "$3" 8)" "${colours[$1]}" 4 >why &&
        { [[ $3 =~ \.(png|jpg|webp|tiff|gif)$ ]] || same "$(tags_of "$3" | cut -d' ' -f3,4)" "${labels[$1]}" >why; }; then
        right=$((right + 1))
    elif [[ $* == *dnxhd* && $1 == hlg && $(log_of warning -i "$3" -vf hdr_stats -f null -) == *in_matrix=bt2020nc* ]]; then
        # FFmpeg tags all DNxHR as BT.709. The mend that the warning names must give the picture.
        warned=$((warned + 1))
        ff -i "$3" -vf hdr_convert=hlg:in_matrix=bt2020nc:format=rgb24:dither=none -frames:v 1 -update 1 mended.png
        near "$(viewed mended.png 8)" "${colours[$1]}" 4
    else
        cat why && return 1
    fi
}

while IFS='|' read -r targets extensions encoder options; do
    has_encoder "$encoder" || { echo "SKIPPED: $encoder, which this build lacks" && continue; }
    for target in $targets; do
        for extension in $extensions; do
            for after in '' ,scale=256:128; do
                # shellcheck disable=SC2086 # a list of options
                check "$target$after as $encoder in $extension" cell "$target" "$after" "out.$extension" -c:v "$encoder" $options
            done
        done
    done
done <<'CELLS'
web hlg|mp4 ts|libx264|-preset ultrafast -crf 8
sdr|mov mkv mxf|libx264|-preset ultrafast -crf 8
hdr10 hlg|mp4 ts|libx265|-preset ultrafast -crf 8 -x265-params log-level=error
web|mov mkv|libx265|-preset ultrafast -crf 8 -x265-params log-level=error
web hdr10|mp4 mkv|libaom-av1|-usage realtime -cpu-used 8 -crf 8
web hlg|mp4 mkv|libvpx-vp9|-deadline realtime -crf 8 -b:v 0
sdr hdr10|mov|prores_ks|-profile:v hq
sdr hlg|mov|prores_ks|-profile:v 4444
sdr hlg|mov mxf|dnxhd|-profile:v dnxhr_hqx -pix_fmt yuv422p10
sdr hlg|mkv|ffv1|
sdr hdr10|mov|v210|
still web sdr|png|png|-frames:v 1 -update 1
still web sdr|jpg|mjpeg|-frames:v 1 -update 1 -q:v 1
still web sdr|webp|libwebp|-frames:v 1 -quality 100
still web sdr|tiff|tiff|-frames:v 1 -update 1
CELLS
echo "$right cells are right, and $warned are warned of"
finish
