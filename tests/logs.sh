#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Camera logs through the filters and the commands. A white card of 90% is code 703 in HLG, and 179 cd/m² (BT.2408).
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# card CODE [TAGS]: narrow range. The makers' tables give the codes of 90%.
card() {
    echo "nullsrc=s=64x36:d=0.12,format=yuv420p10,geq=lum=$1:cb=512:cr=512,setparams=range=tv:colorspace=bt2020nc${2:+:$2}"
}
apple=$(card 661) sony=$(card 598)

luma() {
    first_sample u2 -filter_complex "$1"
}

check "from" near "$(luma "$apple,hdr_convert=hlg:from=applelog")" 703 1
check "assume" near "$(luma "$sony,hdr_convert=hlg:assume=slog3cine")" 703 1
check "from overrules BT.709's tags" near "$(luma "$(card 586 color_trc=bt709:color_primaries=bt709),hdr_convert=hlg:from=dlog")" 703 1
check "log_levels" near "$(luma "$(card 576),hdr_convert=hlg:from=slog3:log_levels=signal")" 703 1
check "exposure is a command" near "$(luma "$sony,sendcmd=c='0 hdr_convert exposure -2.3219',hdr_convert=hlg:from=slog3")" 395 1
check "hdr_tf, both ways" near "$(luma "$sony,hdr_tf=slog3:inverse_oetf,hdr_tf=applelog:oetf:format=yuv420p10")" 661 1
check "untagged input" contains "$(log_of error -filter_complex "$apple,hdr_convert=web" -f null -)" "slog3"
check "a gamut needs a log" contains "$(log_of error -filter_complex "$apple,hdr_convert=web:from=pq:in_primaries=awg4" -f null -)" "only with a log"
if [[ $(hdr-ffmpeg -hide_banner -h filter=setparams) == *vlog* ]]; then
    check "V-Log's tags" near "$(luma "$(card 602 color_trc=vlog:color_primaries=vgamut),hdr_convert=hlg")" 703 1
fi

# figure KEY GRAPH
figure() {
    ff -filter_complex "$2,metadata=print:file=-" -frames:v 1 -f null - | sed -n "s/^lavfi\\.$1=//p;T;q"
}
check "hdr_stats" near "$(figure hdr_stats.max "$sony,hdr_stats=from=slog3")" 179 1.5
check "hdr_diff" holds "$(figure hdr_diff.max "$(card 703 color_trc=arib-std-b67:color_primaries=bt2020)[hlg];${sony}[log];[log][hlg]hdr_diff=from=slog3") < 0.5"
check "hdr_scope" same "$(frame_sums -filter_complex "$sony,hdr_scope=from=slog3")" \
    "$(frame_sums -filter_complex "$(card 703 color_trc=arib-std-b67:color_primaries=bt2020),hdr_scope")"

# Its grey of 0.578, which is node 37 of 65, is 84.7% of reflectance in S-Log3, and so 71.7% in HLG.
ff -filter_complex "$sony,setparams=range=pc,hdr_convert=hlg:from=slog3:lut_file=log.cube:lut_size=65" -frames:v 1 -f null -
check "lut_file" near "$(grep -E '^[-0-9]' log.cube | sed -n "$((37 * (65 * 65 + 65 + 1) + 1))p")" "0.717 0.717 0.717" 0.002

# camera FILE GRAPH KEY=VALUE...
camera() {
    local keys=()
    for key in "${@:3}"; do keys+=(-metadata "$key"); done
    ff -filter_complex "$2" "${x265[@]}" -crf 1 "${keys[@]}" -movflags use_metadata_tags "$1"
}

# recognised LOG CODE KEY=VALUE...
recognised() {
    camera "$1.mov" "$(card "$2")" "${@:3}"
    exits 0 hdr-convert "$1.mov" "$1.mp4" hlg -y && contains "$(cat log)" "from=$1" && near "$(first_sample u2 -i "$1.mp4")" 703 2
}
check "Apple Log" recognised applelog 661 com.apple.proapps.customgamma=com.apple.rec2020.apple-log
check "Apple Log 2" recognised applelog2 661 com.apple.proapps.customgamma=com.apple.apple-wide-gamut.apple-log
check "Samsung" recognised samsunglog 685 com.samsung.android.logvideo=1
check "Lumix" recognised vlog 602 'com.panasonic.Semi-Pro.metadata.xml=<CaptureGamma>V-LogL</CaptureGamma>'
check "DJI" recognised dlog 586 com.dji.camera.ColorGammaSxS=D-Log
check "ARRI" recognised logc3 554 com.arri.camera.ColorGammaSxS=LOG-C
film=com.apple.proapps.customgamma=com.blackmagic-design.camera.filmlog
check "Blackmagic" recognised bmdfilm5 521 $film 'com.blackmagic-design.camera.colorScience=Generation 5'
check "with the camera's name first" recognised bmdfilm5 521 $film \
    'com.blackmagic-design.camera.colorScience=Blackmagic URSA Mini Pro 12K, Color Science Gen 5'

check "the output no longer says that it is a log" exits 0 hdr-convert dlog.mov web.mkv
check "so it is not converted twice" lacks "$(hdr-ffprobe -v error -show_format -show_streams web.mkv)" D-Log
check "the user's option wins" exits 0 hdr-convert dlog.mov own.mp4 hlg:from=hlg:in_primaries=bt2020
check "and its picture" near "$(first_sample u2 -i own.mp4)" 586 2

camera older.mov "$apple" $film
check "a hint is no guess" refuses "bmdfilm5 if it is Generation 5" hdr-convert older.mov older.mp4
camera other.mov "$(card 600 color_trc=bt709:color_primaries=bt709)" com.dji.camera.ColorGammaSxS=D-Log2
check "a log without a formula" exits 0 hdr-convert other.mov other.mp4
check "is named" contains "$(cat log)" "D-Log2, which hdrtv has no formula for"

check "the farm" exits 0 hdr-farm plan work applelog.mov hlg
check "says what it found" contains "$(cat log)" "from=applelog"
hdr-farm chunk work 1 2>/dev/null && hdr-farm join work joined.mkv 2>/dev/null
check "and uses it" near "$(first_sample u2 -i joined.mkv)" 703 2
finish
