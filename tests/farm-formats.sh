#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-farm with hdr-convert's options, against a single run.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# both EXTENSION INPUT TARGET FRAMES OPTION...: makes farmed.EXTENSION and single.EXTENSION.
both() {
    rm -rf work
    exits 0 hdr-farm plan work "${@:2}" >planned && exits 0 hdr-farm chunk work 1 1 && exits 0 hdr-farm join work "farmed.$1" &&
        convert "$2" "single.$1" "$3" "${@:5}"
}

# FFmpeg has two names for the top field first.
described() {
    entries "$1" '' stream=codec_name,codec_tag_string,profile,width,height,field_order,r_frame_rate,channels,color_transfer | sed 's/ tb / tt /g'
    echo "$(time_code_of "$1") $(tones_of "$1") $(times_of "$1" v)"
}

are_alike() {
    same "$(described "farmed.$1")" "$(described "single.$1")"
}

has_same_frames() {
    same "$(frames_of "farmed.$1")" "$(frames_of "single.$1")"
}

# The kind of each frame, the time code of each GOP, and the luma of each field.
structure() {
    entries "$1" v frame=pict_type,interlaced_frame,top_field_first:frame_tags=timecode
    ff -i "$1" -an -vf crop=2:2:960:540 -f rawvideo - | od -An -v -tu1 -w8 | awk '{ print int($1 / 4 + 0.5), int($3 / 4 + 0.5) }' | paste -sd' '
}

# Each frame is flat, and four 8-bit codes brighter than the last.
steps() {
    echo "nullsrc=s=256x144:r=$1,format=yuv420p,geq=lum=20+4*N:cb=128:cr=128,trim=end_frame=$2,hdr_convert=hlg:from=sdr"
}
broadcast_master "$(steps 50 39)" 50 10:00:00:40 -c:v prores master.mxf
broadcast_master "$(steps 60000/1001 48)" 60000/1001 '10:00:59;50' -c:v dnxhd -profile:v dnxhr_hqx master.mov

check "50p to XDCAM" both mxf master.mxf sdr:tonemap=clip 7 --as xdcam
check "has whole GOPs in a chunk" same "$(cat planned)" "2 chunks"
check "has a single run's tracks, times and time code" are_alike mxf
check "and its GOPs and fields" same "$(structure farmed.mxf)" "$(structure single.mxf)"
check "which are the master's frames in turn" contains "$(structure farmed.mxf)" "$(seq -s' ' 5 43) 43"
check "59.94p to XDCAM in MOV" both mov master.mov sdr:tonemap=clip 30 --as xdcam --audio 2+1 --audio 16
check "likewise" are_alike mov
check "across a dropped frame number" same "$(structure farmed.mov)" "$(structure single.mov)"

for case in "mxf master.mxf pq --as same" "mxf master.mxf web --as same" "mov master.mov pq --as same" "mxf master.mov hlg --as prores --ext mxf"; do
    read -r extension input target _ format extra <<<"$case"
    rm -rf work
    # shellcheck disable=SC2086 # a list of options
    check "$case" exits 0 hdr-farm plan work "$input" "$target" 16 --as "$format" $extra >planned
    hdr-farm chunk work 1 1 && hdr-farm join work "farmed.$extension" 2>log
    convert "$input" "single.$extension" "$target" --as "$format"
    check "is a single run's" are_alike "$extension"
    check "bit for bit" has_same_frames "$extension"
done

broadcast_master "$(steps 25 6)" 25 10:00:00:00 -c:v prores short.mov
check "AVC-Intra" both mxf short.mov pq 4 --as avc-intra --audio none
check "is a single run's" are_alike mxf
check "with frames of its class's size" same "$(entries farmed.mxf v packet=size)" "$(entries single.mxf v packet=size)"
check "a proxy" both mp4 master.mov web 20 --as h264 --size 72 --audio 1+2
check "is a single run's" same "$(entries farmed.mp4 v frame=height | tr " " "\n" | uniq -c | xargs) $(tones_of farmed.mp4) $(time_code_of farmed.mp4)" "48 72 400 500 10:00:59;50"

ff -f lavfi -i "$(tones 2)" -t 0.8 mix.wav
rm -rf work && hdr-farm plan work master.mxf sdr --audio-from mix.wav >planned 2>log && hdr-farm chunk work 1
ff -f lavfi -i "$(tones 3)" -t 0.8 mix.wav
check "a sound file that has changed" refuses "is not the file that was planned" hdr-farm join work o.mkv
check "a wrong channel is refused at the plan step" refuses "has only 16" hdr-farm plan other master.mxf sdr --audio 17
check "so is HDR in XDCAM" refuses "cannot hold HDR" hdr-farm plan other master.mxf hlg --as xdcam
check "and a change of rate" refuses "convert it in one run" env ENCODER='-r 25' hdr-farm plan other master.mov sdr --as xdcam
check "an unknown option" exits 2 hdr-farm plan other master.mxf sdr 250 --fast
finish
