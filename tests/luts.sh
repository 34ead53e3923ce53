#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# --lut. tests/commands/cube.c has the kinds of file that are read and refused.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# The LUT exchanges red and blue, and halves green. Red changes fastest.
rows=('0 0 0' '0 0 1' '0 0.5 0' '0 0.5 1' '1 0 0' '1 0 1' '1 0.5 0' '1 0.5 1')
lut="grade: 'a', [b]; c.CUBE"
printf '%s\r\n' $'\xef\xbb\xbfLUT_3D_SIZE 2' 'TITLE "A grade"' '# from a grader' 'LUT_3D_INPUT_RANGE 0.0 1.0' '' "${rows[@]}" >"$lut"

# flat R G B FILTER-OPTIONS FILE: 10-bit narrow-range codes.
flat() {
    ff -filter_complex "nullsrc=s=64x36:d=0.4,format=gbrp10,geq=r=$1:g=$2:b=$3,hdr_convert=$4:in_range=tv:format=yuv444p10" -c:v ffv1 "$5"
}

# Two trips through 10-bit Y'CbCr may move a component by two codes.
codes_of() {
    ff -i "$1" -vf "crop=2:2,hdr_convert=$2:format=gbrp10:range=tv" -frames:v 1 -f rawvideo - | od -An -v -tu2 -w24 | awk '{ print $9, $1, $5 }'
}

flat 800 664 200 hlg:from=hlg:in_primaries=bt2020 hlg.mkv
check "a LUT from Windows" convert hlg.mkv pc.mkv sdr --lut "$lut" --as ffv1
check "runs from black to 100%, and no mapping is added" near "$(codes_of pc.mkv sdr)" "200 364 800" 2
check "the target names the result" same "$(tags_of pc.mkv)" "tv bt709 bt709 bt709"
flat 1000 664 20 hlg:from=hlg:in_primaries=bt2020 wide.mkv
check "--lut-range tv" convert wide.mkv tv.mkv pq --lut "$lut" --lut-range tv --as ffv1
check "runs over all codes" near "$(codes_of tv.mkv pq)" "20 332 1000" 2
check "and gives PQ" same "$(tags_of tv.mkv)" "tv bt2020nc smpte2084 bt2020"

# A LUT that lifts every code to 1000 shows any error of scale, which would cancel out in one that changes little.
{ echo LUT_3D_SIZE 2 && for _ in {1..8}; do echo 0.97751711 0.97751711 0.97751711; done; } >constant.cube
check "a constant" convert hlg.mkv constant.mkv sdr --lut constant.cube --lut-range tv --as ffv1
check "is its own code" same "$(first_sample u2 -i constant.mkv)" 1000

ff -i hlg.mkv -vf setparams=color_trc=unknown:color_primaries=unknown -color_trc unknown -c:v ffv1 log.nut
check "an untagged source, as camera log is" convert log.nut log.mkv sdr:in_matrix=bt2020nc --lut "$lut" --as ffv1
check "gives the LUT its signal" near "$(codes_of log.mkv sdr)" "200 364 800" 2

check "a bright PQ source" convert wide.mkv bright.mp4 hdr10:mastering_peak=4000 -preset ultrafast
check "through a LUT to PQ" convert bright.mp4 graded.mp4 pq --lut "$lut" -preset ultrafast
check "loses its static metadata" same "$(probe bright.mp4 | grep -c -m1 max_content) $(probe graded.mp4 | grep -c 'max_content\|max_luminance')" "1 0"
# BT.2100 Table 4: the code 800 is 2249 cd/m².
check "hdr10" convert hlg.mkv measured.mp4 hdr10 --lut "$lut" -preset ultrafast
check "measures what the LUT gives" near "$(probe measured.mp4 | sed -n 's/^max_content=//p' | sed -n 1p)" 2249 30

ff -filter_complex bt2111src=d=0.04:format=yuv444p10 -c:v ffv1 bars.mkv
ff -i bars.mkv -vf hdr_convert=pq:lut_file=own.cube:lut_range=tv -f null -
check "a LUT of our own" convert bars.mkv bars-pq.mkv pq --lut own.cube --lut-range tv --as ffv1
check "converts the bars" contains "$(log_of info -i bars-pq.mkv -vf bt2111check=source=hlg -f null -)" verdict=pass

cp "$lut" farm.cube
check "a farm" exits 0 hdr-farm plan work hlg.mkv sdr 4 --lut farm.cube >/dev/null
rm farm.cube && hdr-farm chunk work 1 1
check "has its own copy" exits 0 hdr-farm join work farmed.mkv
check "and a single run's frames" same "$(frames_of farmed.mkv)" "$(frames_of pc.mkv)"

printf '%s\n' 'DOMAIN_MIN -0.07 -0.07 -0.07' 'LUT_3D_SIZE 2' "${rows[@]}" >shifted.cube
printf 'L\0U\0T\0' >utf-16.cube
check "what FFmpeg would misread" refuses "DOMAIN runs from -0.07 to 1" hdr-convert hlg.mkv o.mkv sdr --lut shifted.cube
check "UTF-16" refuses UTF-16 hdr-convert hlg.mkv o.mkv sdr --lut utf-16.cube
check "no file" refuses "cannot read the LUT absent.cube" hdr-convert hlg.mkv o.mkv sdr --lut absent.cube
check "no target" refuses "names what comes out" hdr-convert hlg.mkv o.mkv --lut "$lut"
check "no copy is left" same "$(stumps)." .
finish
