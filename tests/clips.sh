#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Real clips, from the folder HDRTV_MEDIA.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

[ -e "$media/hlg_android_colorchecker.mp4" ] || skip_all "the real clips are not in HDRTV_MEDIA ($media)"

for clip in "$media"/hlg_* "$media"/pq_*; do
    for target in "sdr libx264 bt709 bt709 bt709" "pq libx265 bt2020nc smpte2084 bt2020" \
        "hlg libx265 bt2020nc arib-std-b67 bt2020"; do
        read -r to encoder tags <<<"$target"
        rm -f out.mp4
        ff -i "$clip" -vf "hdr_convert=$to" -frames:v 2 -an -c:v "$encoder" -preset ultrafast -x265-params log-level=error out.mp4
        check "$(basename "$clip") to $to" same "$(tags_of out.mp4)" "tv $tags"
    done
done

check "an ambiguous clip" contains "$(ff -i "$media/untagged_vp9_10bit.webm" -vf hdr_convert -f null - 2>&1)" assume=
check "a conversion that fails on its way" exits 1 "$top/examples/convert-file" "$media/hlg_android_colorchecker.mp4" stump.mp4 sdr \
    -vf "select='lt(n,3)',hdr_convert=pq:from=pq,bt2111check=fatal=1:enable='gt(n,1)'" -preset ultrafast
check "after it has begun" contains "$(cat log)" "as fatal is set"
check "leaves no file" same "-$(stumps)$(find . -name 'stump*')" -
check "a mastering peak of 0.1" contains \
    "$(ff -v info -i "$media/pq_hdr10plus_bad_mastering.mp4" -vf hdr_convert -frames:v 1 -f null - 2>&1)" "peak 1000 (MaxCLL)"

check "a photograph in AVIF" exits 0 hdr-convert "$media/pictures/seine.avif" seine.jpg --size 100
check "keeps its Exif tags" grep -qa 'Pixel 4a' seine.jpg
check "in a format that cannot take them" exits 0 hdr-convert "$media/pictures/seine.avif" seine.png --size 100
check "names them" said "leaving out the Exif"
check "one that has none" exits 0 hdr-convert "$media/pq_p3_cosmos.avif" cosmos.png --size 100
check "does not" lacks "-$(cat log)" Exif

boxed=$media/pq_av1_container_metadata.mp4
check "a peak on the first frame alone" same \
    "$(frame_sums -i "$boxed" -vf hdr_convert -frames:v 4)" "$(frame_sums -i "$boxed" -vf hdr_convert=peak=1100 -frames:v 4)"
for clip in "$boxed" "$media/hlg_dv84_iphone14.mp4"; do
    "$top/examples/convert-file" "$clip" clean.mkv sdr -frames:v 2 -v error -y </dev/null
    check "no boxes from $(basename "$clip")" lacks "$(probe clean.mkv | grep -v '^TAG')" side_data_type=M
    check "no Dolby Vision from $(basename "$clip")" lacks "$(probe clean.mkv)" DOVI
done

# Each frame's mean Y', Cb and Cr.
means() {
    ff -i "$media/dolby/$1" -vf "$2,signalstats,metadata=print:file=-" -f null - | sed -n 's/^lavfi.signalstats.[YUV]AVG=//p' | paste - - -
}
means sparks_dovi_8.mp4 null >truth
for filters in hdr_convert=pq scale=320:180,hdr_convert=pq; do
    read -r overall worst < <(means sparks_dovi_5.mp4 $filters | paste - truth | awk '
        { for (c = 1; c <= 3; c++) { e = $c - $(c + 3); sum[c] += e; if (e * e > worst) worst = e * e } }
        END { for (c in sum) if (sum[c] ^ 2 > most) most = sum[c] ^ 2; print sqrt(most) / NR, sqrt(worst) }')
    echo "profile 5 through $filters against profile 8, in codes: $overall over the clip, and $worst on a frame"
    check "profile 5 through $filters" holds "$overall <= 1.5 && $worst <= 7"
done

# Without the black bars, which libplacebo lifts to code 77 where the profile 8 clip has 64.
picture() {
    ff -i "$media/dolby/$1" -vf "$2,crop=iw:ih-24" -fps_mode passthrough -f rawvideo - | od -An -v -tu2 -w2
}
format=$(hdr-ffprobe -v error -show_entries stream=pix_fmt -of default=nw=1:nk=1 "$media/dolby/made_sparks_5_libplacebo_pq.mkv")
share=$(paste <(picture sparks_dovi_5.mp4 "select='eq(n,60)+eq(n,280)',hdr_convert=pq:format=$format") \
    <(picture made_sparks_5_libplacebo_pq.mkv null) | awk '{ near += ($1 - $2) ^ 2 <= 96 ^ 2 } END { print near / NR }')
echo "profile 5 against libplacebo: $share of the samples are within 1.5 codes"
check "profile 5 against libplacebo" holds "$share >= 0.99"

for clip in "$media"/dolby/{sparks_dovi_8.mp4,made_dovi_7_*} "$media/hlg_dv84_iphone14.mp4"; do
    check "the base layer of $clip" same "$(frame_sums -i "$clip" -vf hdr_convert -frames:v 2)" \
        "$(frame_sums -i "$clip" -vf hdr_convert=dolby_vision=base -frames:v 2)"
done
check "no LUT of Dolby Vision" contains \
    "$(log_of error -i "$media/dolby/sparks_dovi_5.mp4" -vf hdr_convert=lut_file=no.cube -f null -)" "profile 5 is none"
# The HDR Vivid sample's maximum is a placeholder.
for case in "scenes.hevc:peak=scene:(HDR10+)" "made_vivid.hevc:peak=scene:(default)" "tos_s01.hevc:tonemap=st2094-40:(HDR10+ curve)"; do
    IFS=: read -r clip option origin <<<"$case"
    check "$case" contains "$(log_of info -i "$media/dynamic/$clip" -vf "hdr_convert=$option" -f null -)" "$origin"
done

# delta_e_ratio PICTURE FORMAT FROM TO: the subsampled engine's mean Delta E ITP from the source, over the fast engine's.
delta_e_ratio() {
    local graph="trim=end_frame=1,hdr_convert=$3:format=$2,split=4[a][b][c][d]"
    graph+=";[a]hdr_convert=$4:engine=subsampled:format=$2[e];[e][b]hdr_diff,metadata=print:file=subsampled[x]"
    graph+=";[c]hdr_convert=$4:engine=fast:format=$2[f];[f][d]hdr_diff,metadata=print:file=fast,nullsink"
    ff -i "$1" -filter_complex "$graph" -map '[x]' -f null -
    sed -n 's/^lavfi.hdr_diff.mean=//p' subsampled fast | paste -s | awk '{ print $1 / $2 }'
}

# With HDRTV_ALL_PAIRS, for the figures in docs/conformance.md.
pairs=(hlg:pq pq:hlg)
[ -z "${HDRTV_ALL_PAIRS-}" ] || pairs+=(sdr:pq sdr:hlg pq:sdr hlg:sdr)
for pair in "${pairs[@]}"; do
    for format in yuv420p10 yuv422p10; do
        read -r median worst < <(for picture in "$media"/pictures/*.{mkv,avif} "$media/pq_p3_cosmos.avif" "$media/dynamic/tos_s07.hevc"; do
            delta_e_ratio "$picture" $format "${pair%:*}" "${pair#*:}"
        done | sort -n | awk '{ r[NR] = $1 } END { if (NR >= 10) print r[int(NR / 2) + 1], r[NR] }')
        echo "$pair in $format: the subsampled engine's Delta E ITP is $median times the fast one's as a median, and at worst $worst"
        check "the subsampled engine, $pair in $format" holds "$median <= 1.25 && $worst <= 1.5"
    done
done

# PSNR of Y', Cb, Cr and the whole picture after ten generations.
drift() {
    local chain=null
    for _ in {1..10}; do chain+=",$2"; done
    hdr-ffmpeg -nostdin -i "$media/hlg_android_colorchecker.mp4" -filter_complex \
        "trim=end_frame=1,hdr_convert=hlg:format=$1,split[a][b];[a]$chain,format=$1[c];[c][b]psnr" -f null - 2>&1 |
        sed -n 's/.*PSNR y:\([^ ]*\) u:\([^ ]*\) v:\([^ ]*\) average:\([^ ]*\).*/\1 \2 \3 \4/p'
}

if [[ $(hdr-ffmpeg -filters) == *" zscale "* ]]; then
    for format in yuv422p10 yuv420p10; do
        read -ra ours <<<"$(drift $format hdr_convert=pq,hdr_convert=hlg)"
        read -ra peer <<<"$(drift $format "zscale=t=smpte2084:npl=1000:agamma=0,format=$format,zscale=t=arib-std-b67:npl=1000:agamma=0,format=$format")"
        echo "ten generations in $format, PSNR in dB: hdr_convert ${ours[*]}; zscale ${peer[*]}"
        check "drift in $format" holds "${ours[3]} > ${peer[3]}"
    done
fi
finish
