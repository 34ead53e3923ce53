#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# A broadcaster's deliveries with --as, as mediainfo, bt2111check and hdr_stats read them.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265
command -v mediainfo >/dev/null || skip_all "mediainfo is not installed"

# info FILE SECTION FIELD...: the different lines that mediainfo has for such tracks, each after its count.
info() {
    mediainfo --Inform="$2;$(printf '%%%s%%|' "${@:3}")\\n" "$1" | sed '/^$/d; s/|$//' | uniq -c | sed 's/^ *//' | paste -sd' '
}

# Its Format_Profile is not asked of AVC-Intra in MXF, where FFmpeg 9 writes a field that belongs to MPEG-2.
video_info() {
    info "$1" Video Format Width Height FrameRate ChromaSubsampling transfer_characteristics "${@:2}"
}

bars_pass() {
    contains "$(log_of info -i "$1" -vf bt2111check=source=hlg -frames:v 2 -an -f null - | grep bt2111check)" verdict=pass
}

illegal_frames() {
    stats_of null r103_failed_frames -i "$1"
}

# has_master_sound FILE TIME-CODE
has_master_sound() {
    same "$(info "$1" Audio Format Channels BitDepth SamplingRate) $(tones_of "$1")" "16 PCM|1|24|48000 $(seq -s' ' 400 100 1900)" &&
        same "$(info "$1" Other TimeCode_FirstFrame | cut -d' ' -f2-)" "$2"
}

bars="bt2111src=d=0.04:format=yuv444p10,scale=640:360,loop=-1:1"
fifty="50|50.000|25.000|10:00:00:40|10:00:00:20" sixty="60000/1001|59.940|29.970|10:01:00;04|10:01:00;02"
for case in "mov|$fifty|ProRes|422 HQ|prores -profile:v 3" "mxf|$sixty|VC-3|RI@HQX|dnxhd -profile:v dnxhr_hqx" \
    "mov|$sixty|VC-3|RI@HQX|dnxhd -profile:v dnxhr_hqx" "mxf|$fifty|ProRes|422 HQ|prores -profile:v 3"; do
    IFS='|' read -r extension rate shown halved code halved_code codec profile encoder <<<"$case"
    master=master.$extension name="$codec in $extension at $shown"
    # shellcheck disable=SC2086 # the encoder and its options
    broadcast_master "$bars,setpts=N/($rate)/TB" "$rate" "$code" -c:v $encoder "$master"

    check "$name: a PQ mezzanine" convert "$master" "pq.$extension" pq --as same
    check "has the same codec" same "$(video_info "pq.$extension" Format_Profile)" "1 $codec|640|360|$shown|4:2:2|PQ|$profile"
    check "and the bars" bars_pass "pq.$extension"
    check "and the sound" has_master_sound "pq.$extension" "$code"

    check "$name: XDCAM" convert "$master" "hd.$extension" sdr --as xdcam
    check "says what it sets" same "$(grep -c 'EBU R 103\|to 1920x1080\|interlacing\|8-bit 4:2:2' log)" 4
    check "is 1080i" same "$(video_info "hd.$extension" Format_Profile BitDepth ScanOrder BitRate_Mode TimeCode_FirstFrame)" \
        "1 MPEG Video|1920|1080|$halved|4:2:2|BT.709|4:2:2@High|8|TFF|CBR|$halved_code"
    check "is legal" same "$(illegal_frames "hd.$extension")" 0
    check "and has the sound" has_master_sound "hd.$extension" "$halved_code"
    [ "$extension" = mxf ] || check "and QuickTime's code for it" same "$(info hd.mov Video CodecID)" "1 xd5$([ "$rate" = 50 ] && echo c || echo b)"

    check "$name: AVC-Intra" convert "$master" "avci.$extension" hlg --as avc-intra -preset ultrafast
    check "is that" same "$(video_info "avci.$extension" BitDepth Format_Settings_GOP) $(entries "avci.$extension" v stream=profile | cut -c1-16)" \
        "1 AVC|1920|1080|$shown|4:2:2|HLG|10|N=1 High 4:2:2 Intra"
    # SMPTE RP 224: the labels of class 100 at 1080p.
    [ "$extension" = mov ] || check "of class 100" contains "$(info avci.mxf Video CodecID)" "-040102020132310$([ "$rate" = 50 ] && echo 4 || echo 3)"
    check "with the bars" bars_pass "avci.$extension"
    check "and the sound" has_master_sound "avci.$extension" "$code"

    check "$name: HDR10" convert "$master" tv.mp4 hdr10 --audio 1+2+3+4+5+6 --audio 7+8 -preset ultrafast
    check "is that" same "$(video_info tv.mp4 BitDepth HDR_Format_Compatibility)" "1 HEVC|640|360|$shown|4:2:0|PQ|10|HDR10"
    check "with 5.1, whose LFE has only bass, and stereo" same "$(tones_of tv.mp4) $(time_code_of tv.mp4)" "400 500 600 0 800 900 1000 1100 $code"

    check "$name: a proxy" convert "$master" proxy.mp4 web --audio 1+2 -preset ultrafast
    check "is H.264 in stereo" same "$(video_info proxy.mp4) $(info proxy.mp4 Audio Format Channels) $(tones_of proxy.mp4) $(time_code_of proxy.mp4)" \
        "1 AVC|640|360|$shown|4:2:0|BT.709 1 AAC|2 400 500 $code"
done

# From here on, master.mxf is ProRes at 50 frames a second, and hd.mxf is XDCAM.
for case in "prores mov 422_HQ" "prores-4444 mov 4444" "dnxhr mxf RI@HQX" "ffv1 mkv"; do
    read -r format extension profile <<<"$case"
    check "--as $format" convert master.mxf "short.$extension" pq --as "$format" -t 0.04
    check "has its profile" same "$(info "short.$extension" Video Format_Profile transfer_characteristics)" "1 ${profile/_/ }|PQ"
    check "and the bars" bars_pass "short.$extension"
done
check "another profile" convert master.mxf short.mov pq --as prores -profile:v 1 -t 0.04
check "is obeyed, and is then the same" convert short.mov again.mov hlg --as same
check "that is, LT" same "$(info again.mov Video Format_Profile)" "1 422 LT"
check "XDCAM is the same" convert hd.mxf again.mxf sdr --as same -t 0.12
check "at its bit rate" same "$(info again.mxf Video Format_Profile BitRate ScanOrder)" "1 4:2:2@High|50000000|TFF"
check "so is AVC-Intra" convert avci.mxf again.mxf pq --as same -t 0.04
check "in its class" contains "$(info again.mxf Video CodecID)" -0401020201323104
ff -i hd.mxf -an -frames:v 2 -flags +ildct -c:v dnxhd -b:v 185M -pix_fmt yuv422p10 dnxhd.mxf
check "so is DNxHD" convert dnxhd.mxf again.mxf hlg --as same
check "in its kind" same "$(info again.mxf Video Format_Commercial_IfAny ScanOrder)" "1 DNxHD 185x|TFF"

for frames in 1 6; do
    check "$frames frames of DNxHR and its sound" convert master.mov again.mxf pq --as same -ss 0.21 -frames:v $frames
    check "are all there" same "$(info again.mxf Video FrameCount)" "1 $frames"
done

# mediainfo names the format in MXF only once it has seen a few GOPs.
hlg_clip 3 -ac 2 -ar 44100 -s 90x160 -aspect 9:16 upright.mp4
check "an upright clip at 25 frames a second, without a target" convert upright.mp4 long.mxf --as xdcam
check "is XDCAM HD422" same "$(info long.mxf Video Format_Commercial_IfAny Format_Settings_GOP FrameCount)" "1 XDCAM HD422|M=3, N=12|75"
check "with whole frames" said PsF
check "and black bars" near "$(first_sample u1 -i long.mxf -vf crop=2:2:640:540)" 16 0
check "and a track for each channel" same "$(info long.mxf Audio Channels BitDepth SamplingRate)" "2 1|24|48000"

check "HDR10 in H.264" convert master.mxf avc.mp4 hdr10:max_cll=900:max_fall=300 --as h264 --audio none -frames:v 2 -preset ultrafast
check "has its light levels" same "$(info avc.mp4 Video Format MaxCLL MaxFALL | sed 's| cd/m2||g')" "1 AVC|900|300"

# Frame n is flat at 40 + 8n, so each field shows which frame it came from.
steps() {
    ff -f lavfi -i "nullsrc=s=1920x1080:r=$1,scale=16:8,format=yuv420p,geq=lum=40+8*N:cb=128:cr=128,scale=${size:-1920:1080},setsar=1$3" \
        -frames:v "$2" -c:v ffv1 "${@:4}" steps.mkv
}
fields_of() {
    ff -i "$1" -vf "crop=2:2:960:540" -f rawvideo - | od -An -v -tu1 -w8 | awk '{ print ($1 - 40) / 8, ($3 - 40) / 8 }' | paste -sd' '
}
steps 50 5 ''
check "five frames at 50 a second" convert steps.mkv fields.mxf --as xdcam
check "become fields in their order, and none is lost" near "$(fields_of fields.mxf)" "0 1 2 3 4 4" 0.2
steps 50 2 ,tinterlace=interleave_bottom,setfield=bff -field_order bb
check "the bottom field first" convert steps.mkv fields.mxf --as xdcam
check "becomes the top one" near "$(fields_of fields.mxf)" "0 1 2 3" 0.2
size=160:90 steps 24000/1001 4 ''
check "film is refused" refuses "-r with 25 or 30000/1001" hdr-convert steps.mkv film.mxf --as xdcam
check "until a rate is chosen" convert steps.mkv film.mxf --as xdcam -r 30000/1001
check "and then has a pulldown" near "$(fields_of film.mxf)" "0 0 0 1 1 2 2 2 3 3" 0.2

# Full-range noise is far outside the limits, and a scaler or a filter of the user's could put it back there.
ff -f lavfi -i "nullsrc=s=480x270:d=0.08,format=yuv444p,geq=255*random(0):255*random(1):255*random(2)" -color_trc bt709 -c:v ffv1 noise.mkv
check "illegal colours" same "$(illegal_frames noise.mkv)" 2
check "through a filter" convert noise.mkv legal.mxf --as xdcam -vf 'scale=32:18:flags=neighbor,lutyuv=y=250'
check "come out legal" same "$(illegal_frames legal.mxf)" 0

while IFS='|' read -r cause arguments; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" refuses "$cause" hdr-convert $arguments
done <<'CASES'
cannot hold HDR: use the target sdr, or --as h264, avc-intra, prores|master.mxf o.mxf hlg --as xdcam
cannot hold HDR|hd.mxf o.mxf hlg --as same
would have 8 bits, and HDR needs 10|master.mxf o.mxf pq --as dnxhr -profile:v dnxhr_hq
cannot hold interlaced video: deinterlace it with -vf bwdif, or use --as|hd.mxf o.mxf hlg --as dnxhr
.mp4 cannot hold ProRes 422: use .mov, .mxf or .mkv|master.mxf o.mp4 pq --as prores
.mxf cannot hold HEVC|master.mxf o.mxf hdr10 --as hevc
more than --size 720|master.mxf o.mxf --as xdcam --size 720
cannot hold 24 frames a second|master.mxf o.mxf hlg --as avc-intra -r 24
fixed size and bit rate|master.mxf o.mxf --as xdcam -b:v 35M
cannot hold the pixel format yuv420p|master.mxf o.mxf --as xdcam -pix_fmt yuv420p
needs at least 256x120|upright.mp4 o.mov hlg --as dnxhr
ask for different video|master.mxf o.mov --as prores -c:v libx264
is a picture|master.mxf o.png --as prores
CASES
check "nothing was written" same "$(find . -name 'o.*' | wc -l)$(stumps)" 0
check "an unknown format" exits 2 hdr-convert master.mxf o.mxf --as dnx
check "lists the known ones" said "prores-4444, dnxhr"
finish
