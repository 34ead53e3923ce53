#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Runs the commands of docs/single-master.md, and checks its figures.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

ff -f lavfi -i color=white:s=320x180:d=0.08 -vf hdr_convert=sdr:from=sdr:format=yuv422p10 -c:v prores_ks advert.mov
broadcast_master bt2111src=d=0.04,loop=-1:1,setpts=N/50/TB 50 10:00:00:00 -t 0.08 \
    -c:v prores -profile:v 3 master.mxf

while read -r command; do
    check "$command" exits 0 bash -c "$command"
done < <(awk '/^```/ { inside = $0 == "```sh"; next } inside' "$top/docs/single-master.md")

# These are 80.63% and 100%.
check "a white graphic in HLG" near "$(first_sample u2 -i advert-hlg.mov)" 770 1
check "comes back white" near "$(first_sample u2 -i advert-sdr.mov)" 940 1
for case in hlg,sdr:tonemap=nbcu,94 hlg,sdr,90 hlg:tonemap=nbcu,sdr,95 pq:tonemap=nbcu,sdr:tonemap=nbcu,100 hlg,sdr:tonemap=clip,100; do
    IFS=, read -r up down percent <<<"$case"
    check "white by $up and $down" near "$(first_sample u2 -i advert.mov -vf "hdr_convert=$up,hdr_convert=$down")" \
        $((64 + 876 * percent / 100)) 5
done
check "its light" near "$(stats_of null MaxCLL -i advert-hlg.mov)" 288 2

check "the bars go outside EBU R 103" same "$(stats_of hdr_convert=sdr:tonemap=nbcu r103_failed_frames -i master.mxf)" 4
for format in yuv422p10 yuv422p; do
    check "limit=r103 holds them in $format" same \
        "$(stats_of hdr_convert=sdr:tonemap=nbcu:limit=r103:format=$format r103_failed_frames -i master.mxf)" 0
done
check "and so does XDCAM" same "$(stats_of null r103_failed_frames -i playout.mxf)" 0
log=$(log_of info -i playout.mxf -vf bt2111check=source=hlg -an -f null -)
check "whose bars are sound" contains "$log" verdict=pass
check "and show the mapping" contains "$log" "NBCUniversal's mapping"

# The node at 48/64 of the codes is HLG 80.28%. By the formula, that is SDR 99.70%, or 0.91628 of the codes.
check "the LUT" near "$(grep '^[0-9]' nbcu.cube | sed -n "$((48 * (65 * 65 + 65 + 1) + 1))p")" "0.91628 0.91628 0.91628" 0.00001
finish
