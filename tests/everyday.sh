#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Commands as people type them, which once gave a wrong picture without a word.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

if ! has_encoder libx264 || ! has_encoder libx265; then
    skip_all "this needs libx264 and libx265"
fi
major=$(lavfi_major)
lossless=(-c:v libx265 -preset ultrafast -x265-params log-level=error:lossless=1)
one=(-frames:v 1 -update 1)

# flat RED GREEN BLUE SIZE FORMAT
flat() {
    echo "nullsrc=s=$4:d=0.2,format=$5,geq=r=$1:g=$2:b=$3"
}

# warns TEXT FFMPEG-ARGUMENT...: exactly once.
warns() {
    local log
    log=$(log_of warning "${@:2}") || { echo "$log" && return 1; }
    [ "$(grep -cF -- "$1" <<<"$log")" = 1 ] || { echo "not one \"$1\" in: $log" && return 1; }
}

is_silent() {
    local log
    log=$(log_of warning "$@") || { echo "$log" && return 1; }
    lacks "-$log" Parsed_hdr_
}

ff -filter_complex "$(flat 200 60 40 256x128 gbrp)" "${one[@]}" brick.png
for system in hlg sdr; do
    ff -loop 1 -i brick.png -t 0.2 -vf "hdr_convert=$system:format=yuv420p10" "${lossless[@]}" $system.mp4
done
ff -filter_complex "nullsrc=s=256x128:d=0.2,format=gbrpf32,geq=r=2000*X/255:g=2000*X/255:b=2000*X/255,
    hdr_tf=pq:inverse_eotf:in_primaries=bt2020:format=yuv420p10" "${lossless[@]}" -x265-params log-level=error:lossless=1:max-cll=2000,400 ramp.mp4

for target in web still sdr:tonemap=bt2390 hlg hdr10; do
    check "no guess from a tagged file to $target" is_silent -i hlg.mp4 -vf hdr_convert=$target -f null -
done

# Untagged SD has BT.601's matrix; untagged HD has BT.709's.
for case in 720x576:bt470bg 1280x720:bt709; do
    ff -i brick.png -vf "scale=${case%:*},hdr_convert=sdr:matrix=${case#*:}:format=yuv420p" -f rawvideo untagged.yuv
    untagged=(-f rawvideo -s "${case%:*}" -i untagged.yuv)
    check "the guess at ${case%:*} is said" warns "in_matrix=${case#*:}" "${untagged[@]}" -vf hdr_convert=sdr "${one[@]}" a.png
    check "and is right" near "$(viewed a.png)" "200 60 40" 2
    check "options settle it" is_silent "${untagged[@]}" -vf "hdr_convert=sdr:from=sdr:in_matrix=${case#*:}:in_primaries=bt709:in_range=tv" -f null -
done

# An SDR opening must not label the programme as dim.
ff -i sdr.mp4 -i ramp.mp4 -filter_complex '[0]hdr_convert=pq[a];[a][1]concat' "${lossless[@]}" joined.mp4
[ "$major" -lt 10 ] || check "a joined programme's label" contains "$(probe joined.mp4)" max_luminance=10000000/10000
check "and it levels off at white" near "$(brightest joined.mp4 hdr_convert=sdr)" 940 1
check "as does content brighter than a dim label" near "$(brightest ramp.mp4 hdr_convert=sdr:peak=150)" 940 1

ff -i hlg.mp4 -vf hdr_convert=pq:mastering_peak=none "${lossless[@]}" bare.mp4
check "a guessed peak is said" warns "Set peak" -ss 0.1 -i bare.mp4 -vf hdr_convert=sdr -f null -
check "and a guessed label" warns "Set mastering_peak" -i bare.mp4 -vf hdr_convert=hdr10 -f null -
check "web needs no peak" is_silent -i bare.mp4 -vf hdr_convert=web -f null -

log=$(log_of warning -i brick.png -vf hdr_convert=hlg,scale=64:32 -pix_fmt yuv420p10le -c:v ffv1 after.mkv)
check "a scaler after RGB input" near "$(viewed after.mkv)" "$(viewed hlg.mp4)" 1
check "and its tags" same "$(tags_of after.mkv)" "tv bt2020nc arib-std-b67 bt2020"

ff -filter_complex bt2111src=format=gbrp10,hdr_convert=sdr,crop=100:100:260:900 "${one[@]}" black.png
ff -filter_complex bt2111src=format=gbrp10,hdr_convert=sdr,crop=100:50:260:10 "${one[@]}" white.png
check "narrow RGB into a PNG" near "$(viewed black.png) $(viewed white.png)" "0 0 0 255 255 255" 0
check "narrow packed RGB" same "$(first_sample u2 -filter_complex "$(flat 4096 4096 4096 16x16 gbrp16),format=rgb48be,
    setparams=range=tv:color_trc=arib-std-b67:color_primaries=bt2020,hdr_convert=hlg:format=yuv420p10")" 64

# 100.0, as a float. PQ puts 100 cd/m² at 0.508.
printf '\x00\x00\xc8\x42%.0s' {1..256} >grey.raw
ff -f rawvideo -pix_fmt grayf32le -s 16x16 -i grey.raw -c:v exr "${one[@]}" grey.exr
check "grey light" near "$(first_sample f4 -i grey.exr -vf hdr_tf=pq:inverse_eotf:format=gbrpf32)" 0.508 0.001
check "a scaler in light" warns "clips light at 1.0" -i ramp.mp4 -vf hdr_tf,scale=64:32,hdr_tf=pq:inverse_eotf -f null -
for format in rgb24 bgra rgb48be rgba64le gray gray16be; do
    check "no scaler around $format" lacks "$(log_of verbose -f rawvideo -s 4x4 -pix_fmt $format -i grey.raw \
        -vf hdr_convert=pq:from=hlg -pix_fmt $format -f null -)" auto_scale
done

ff -i hlg.mp4 -vf hdr_convert=pq -c:v dnxhd -profile:v dnxhr_hqx -pix_fmt yuv422p10 dnx.mov
check "DNxHR's matrix" warns in_matrix=bt2020nc -i dnx.mov -vf hdr_convert=sdr:peak=1000 -f null -
ff -i dnx.mov -vf hdr_convert=still:in_matrix=bt2020nc:tonemap=none "${one[@]}" dnx.png
check "and its mend" near "$(viewed dnx.png)" "200 60 40" 2

# As libavif writes them.
for primaries in bt709 smpte432; do
    check "PQ with $primaries and BT.601's matrix" is_silent -i ramp.mp4 \
        -vf setparams=color_primaries=$primaries:colorspace=smpte170m,hdr_convert=still -f null -
done

if has_encoder libopenjpeg; then
    check "JPEG 2000 does not give HDR a picture's matrix" contains \
        "$(log_of info -i hlg.mp4 -vf hdr_convert=pq -c:v libopenjpeg j2k.mxf)" "-> pq (bt2020, bt2020nc, tv)"
fi

# white_clip TARGET SIZE FILE X265-PARAMETERS
white_clip() {
    ff -f lavfi -i "color=white:s=$2:d=0.2" -vf "hdr_convert=$1:from=sdr:format=yuv420p10" -c:v libx265 -preset ultrafast \
        -x265-params "log-level=error$4" "$3"
}

# last_luma FILE OPTIONS
last_luma() {
    first_sample u2 -i "$1" -vf "hdr_convert=$2:format=yuv420p10" -fps_mode passthrough -ss 0.3 2>log
}

# SDR white is 75% HLG, which is code 721. A change of size has ffmpeg build its graph again, and so does any from 7.0.
white_clip hlg 160x90 first.ts :atc-sei=18
for size in 160x90 320x180; do
    white_clip sdr $size second.ts ''
    cat first.ts second.ts >mixed.ts
    check "SDR of $size after HLG" near "$(last_luma mixed.ts hlg)" 721 1
done
check "says so" warns "taking it as SDR" -i mixed.ts -vf hdr_convert=hlg -f null -
check "unless from says otherwise" near "$(last_luma mixed.ts hlg:from=hlg)" 940 1
white_clip hlg:primaries=bt709:matrix=bt709 160x90 narrow.ts ''
check "HLG that is in BT.709 from its start stays HLG" near "$(first_sample u2 -i narrow.ts -vf hdr_convert=hlg -s 80x46)" 721 1

strobe="color=s=160x90:d=0.8,format=yuv420p10,geq=cb=512:cr=512:lum='if(gt(X,80)*eq(mod(N,8),7),790,400+320*Y/H)'"
seq 20 | awk '{ print $1 / 25 - 0.02, "hdr_convert white", 203 + $1 / 100 ";" }' >commands
check "a command keeps the history, so a strobe leaves the rest steady" same "$(
    ff -filter_complex "$strobe,sendcmd=f=commands,hdr_convert=web:from=pq,crop=64:90:0:0,signalstats,metadata=print:file=-" -f null - |
        awk -F= '/YAVG/ { jumps += n++ && ($2 - last) ^ 2 > 9; last = $2 } END { print n, jumps }')" "20 0"

log=$(log_of error -f rawvideo -s 4x4 -pix_fmt yuv420p10 -i grey.raw -vf hdr_convert -f null - || true)
check "untagged 10 bit may be log" contains "$log" "camera log"
check "or Dolby Vision" contains "$log" "Dolby Vision"

for tag in color_primaries={bt470m,smpte431,film,ebu3213} colorspace={fcc,smpte240m,bt2020c}; do
    option=${tag/color_primaries/primaries}
    ff -i sdr.mp4 -vf "hdr_convert=sdr:${option/colorspace/matrix},setparams=$tag,hdr_convert=still" "${one[@]}" odd.png
    check "$tag" near "$(viewed odd.png)" "200 60 40" 2
done

check "overlay's 8 bits" warns format=yuv420p10 -i hlg.mp4 -i brick.png -filter_complex '[0]hdr_convert=pq[a];[a][1]overlay' -f null -

# sRGB's 128 is 21.6% of white, where BT.1886's is 19.1%.
light() {
    first_sample f4 -filter_complex "$(flat 128 128 128 16x16 gbrp),setparams=color_trc=iec61966-2-1,hdr_convert=pq:white=100$1:format=gbrpf32,hdr_tf"
}
check "the sRGB curve, if it is asked for" near "$(light :from=srgb) $(light :assume=srgb) $(light '')" "21.586 21.586 19.125" 0.01

if [ "$major" -ge 10 ]; then
    ff -i hlg.mp4 -vf hdr_convert=hdr10:mastering_peak=4000:max_cll=900:max_fall=300 "${x265[@]}" labelled.mp4
    for text in max_luminance=40000000/10000 max_content=900 max_average=300; do
        check "$text" contains "$(probe labelled.mp4)" $text
    done
    check "no label, if none is asked for" lacks "$(probe bare.mp4)" Mastering
fi
ff -i brick.png -vf hdr_convert=hdr10 "${x265[@]}" tv.mp4
for text in pix_fmt=yuv420p10le chroma_location=topleft; do
    check "hdr10 from RGB: $text" contains "$(probe tv.mp4)" $text
done
ff -i hlg.mp4 -vf hdr_convert=web "${x264[@]}" web.mp4
check "web plays anywhere" contains "$(probe web.mp4)" $'pix_fmt=yuv420p\n'
check "SDR passes through web" same "$(frame_sums -i web.mp4 -vf hdr_convert=web)" "$(frame_sums -i web.mp4)"
check "sdr suggests web for a bright picture" warns hdr_convert=web -i ramp.mp4 -vf hdr_convert=sdr -f null -
check "and converts it as ever" same "$(frame_sums -i ramp.mp4 -vf hdr_convert=sdr)" "$(frame_sums -i ramp.mp4 -vf hdr_convert=sdr:tonemap=bt2390)"
check "but not for a dim one" is_silent -i hlg.mp4 -vf hdr_convert=sdr -f null -
if [[ $major -ge 10 && -e $media/dolby/sparks_dovi_5.mp4 ]]; then
    check "Dolby Vision's level 1" contains \
        "$(log_of info -i "$media/dolby/sparks_dovi_5.mp4" -vf hdr_convert=peak=scene -frames:v 2 -f null -)" "(Dolby Vision L1)"
fi
finish
