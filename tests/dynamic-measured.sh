#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Measuring HDR10+ and Dolby Vision's level 1, by hdr_stats and by the commands; and the real clips.
# shellcheck source=tests/dynamic/common.sh
. "$(dirname "$0")/dynamic/common.sh"

# Three shots of 10 frames, in HLG between borders. On the reference display, 50%, 75% and 100% are 50.7, 203.2 and
# 1000 cd/m2 (BT.2408 Table 1, and BT.2100). The borders are 2/9 of the picture, so the averages are 7/9 of those.
ff -f lavfi -i "nullsrc=s=256x144:r=25:d=1.2,format=yuv420p10,geq='if(between(Y,16,127),if(lt(N,10),502,if(lt(N,20),940,721)),64)':512:512" \
    -vf setparams=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc:range=tv -c:v ffv1 shots.mkv

# each COUNT VALUE...: every value so many times.
each() {
    for value in "${@:2}"; do printf "%.0s$value " $(seq "$1"); done | xargs
}

ff -i shots.mkv -vf hdr_stats=hdr10plus_file=plus.json:shots_file=shots.json -f null -
of_plus() {
    tr -d '\n' <plus.json | json_value "$1"
}
check "hdr_stats finds the shots" same "$(of_plus 'tuple(j["SceneInfoSummary"].values())')" "([0, 10, 20], [10, 10, 10])"
check "and describes each frame" same "$(of_plus '[(s["SceneId"], s["SceneFrameIndex"], s["SequenceFrameIndex"])
    for s in j["SceneInfo"]] == [(n // 10, n % 10, n) for n in range(30)]')" True
check "by its shot's light" near "$(of_plus '" ".join(str(s["LuminanceParameters"]["AverageRGB"]) for s in j["SceneInfo"])')" \
    "$(each 10 394 7778 1580)" 1
check "with the nine entries" near \
    "$(of_plus '" ".join(map(str, j["SceneInfo"][29]["LuminanceParameters"]["LuminanceDistributions"]["DistributionValues"]))')" \
    "0 2032 22 2032 2032 2032 2032 2032 2032" 16
check "shots_file has a line for each" same "$(json_value 'j["first_frame"], j["borders"]' <shots.json | xargs)" \
    "(0, [0, 0, 16, 16]) (10, [0, 0, 16, 16]) (20, [0, 0, 16, 16])"
check "two files of one name" contains "$(log_of error -i shots.mkv -vf hdr_stats=stats_file=a:hdr10plus_file=a -f null -)" "give each its own"
check "or on the standard output" contains "$(log_of error -i shots.mkv -vf hdr_stats=stats_file=-:plot_file=- -f null -)" "give each its own"

stand_in counting hdr-convert <<<"echo run >>runs; exec \"\$real\" \"\$@\""
check "--dynamic hdr10plus, whose target is hdr10" exits 0 counting/hdr-convert shots.mkv plus.mp4 --dynamic hdr10plus "${quick[@]}"
check "needs no third pass" same "$(wc -l <runs)" 2
check "gives each frame its shot's average" near "$(streams list average plus.mp4)" "$(each 10 394 7778 1580)" 2
check "and peak, as ffprobe reads them" near "$(entries plus.mp4 v frame_side_data=maxscl | sed 's|/100000||g')" "$(each 30 507 10000 2032)" 2
check "beside MaxCLL" contains "$(probe plus.mp4)" max_content=1000
check_mediainfo plus.mp4 "HDR10+ Profile A compatible"
check "it is kept where there is some" convert plus.mp4 kept.mkv pq --dynamic hdr10plus "${quick[@]}"
check "as it is" same "$(streams list hdr10plus kept.mkv)" "$(streams list hdr10plus plus.mp4)"
check "after a tone map" convert plus.mp4 mapped.mkv pq:tonemap=clip:target_peak=450 --dynamic hdr10plus "${quick[@]}"
check "it is measured anew" said "measuring the HDR10+ metadata anew"
check "of the new light" near "$(streams list average mapped.mkv)" "$(each 10 394 3500 1580)" 35
check "an excerpt" convert shots.mkv part.mkv hdr10 --dynamic hdr10plus -ss 0.3 -t 0.6 "${quick[@]}"
check "has its own shots" near "$(streams list average part.mkv)" "$(each 2 394) $(each 10 7778) $(each 3 1580)" 2
check "frames that ffmpeg repeats" convert shots.mkv doubled.mp4 hdr10 --dynamic hdr10plus -r 50 "${quick[@]}"
# In PQ, the three shots have the codes 451, 723 and 573, which pictures_of gives as 15, 42 and 27.
check "are measured in the output" near "$(streams list average doubled.mp4)" \
    "$(pictures_of doubled.mp4 | xargs -n 1 | awk '{ print ($1 < 20 ? 394 : $1 < 35 ? 1580 : 7778) }' | xargs)" 80
check "a farm" farm shots.mkv joined.mkv hdr10 7 --dynamic hdr10plus
check "gives what one run does" same "$(streams list hdr10plus joined.mkv)" "$(streams list hdr10plus plus.mp4)"
sed -i 's/"average":/&-/' work/shots
check "if its record of the shots is damaged" exits 0 hdr-farm join work joined.mp4
check "it measures the output" near "$(streams list average joined.mp4)" "$(each 10 394 7778 1580)" 80

# In 12-bit PQ, those lights are 1809, 3079 and 2378. Level 1's maximum is at least 2081, and its average below that.
check "--dynamic dolby" convert shots.mkv dolby.mp4 hdr10 --dynamic dolby --size 72 "${quick[@]}"
check "is said to be experimental" said experimental
check "has level 1 for each shot" near "$(streams list level1 dolby.mp4 | tr , ' ')" \
    "$(each 10 '0 2081 1809' '0 3079 3078' '0 2378 2377')" 70
check "which it marks" same "$(streams list starts_shot dolby.mp4)" "$(each 3 "1 $(each 9 0)")"
check "and the borders" near "$(streams list level5 dolby.mp4 | cut -d' ' -f1 | tr , ' ')" "0 0 8 8" 1
check "as 8.1" same "$(record_of dolby.mp4)" "8 1"
check_libdovi 30 dolby.mp4
check "for HLG" convert shots.mkv dolby.mkv hlg --dynamic dolby "${quick[@]}"
check "it is 8.4" same "$(record_of dolby.mkv)" "8 4"
check "whose level 1 leaves out the borders" near "$(streams list level1 dolby.mkv | tr , ' ')" \
    "$(each 10 '0 2081 1809' '0 3079 3078' '0 2378 2377')" 4
check_libdovi 30 dolby.mkv
check_mediainfo dolby.mkv "BL+RPU, HLG compatible"

if [ ! -e "$media/dolby/sparks_dovi_5.mp4" ]; then
    echo "SKIPPED: the real clips, which are not here"
    finish
    exit
fi

first_frames() {
    ff -i "$1" -vf hdr_stats=shots_file=- -f null - | json_value 'j["first_frame"]' | xargs
}
check "the cut in Sparks" same "$(first_frames "$media/dolby/sparks_dovi_8.mp4")" "0 197"
# Direct sums over frame 60, with chroma interpolated linearly.
direct='33897 33782 35244 644 0 22723 92 7 31 74 634 4053 22492'
ff -i "$media/dolby/sparks_dovi_8.mp4" -vf trim=start_frame=60:end_frame=61,hdr_stats=shots_file=frame.json -f null -
check "a real frame is within 2% of direct sums" same "$(json_value "[abs(a - int(b)) <= 0.02 * int(b)
    for a, b in zip(j['maxscl'] + [j['average']] + j['distribution'], '$direct'.split())].count(True)" <frame.json)" 13
for clip in floor_to_sky indoor_to_window; do
    check "no cut in the pan $clip" same "$(first_frames "$media/moving/$clip.mp4")" 0
done

check "Sparks in profile 5" convert "$media/dolby/sparks_dovi_5.mp4" sparks.mkv hdr10:max_cll=4000 "${quick[@]}"
check_libdovi 361 sparks.mkv "$media/dolby/sparks_dovi_5.mp4"
for field in level1 level2 level5; do
    check "has the $field of the same master in profile 8" same "$(streams list $field sparks.mkv)" \
        "$(streams list $field "$media/dolby/sparks_dovi_8.mp4")"
done
check "by a farm" farm "$media/dolby/sparks_dovi_5.mp4" sparks.mp4 hdr10:max_cll=4000 190
check "it has the same RPUs" same "$(streams list rpu sparks.mp4)" "$(streams list rpu sparks.mkv)"
# FFmpeg 5.1 does not read level 1.
[ "$(lavfi_major)" -lt 10 ] || check "and peak=scene" same "$(peaks sparks.mp4)" "$(peaks "$media/dolby/sparks_dovi_5.mp4")"
check "profile 7" convert "$media/dolby/made_dovi_7_fel.hevc" fel.mp4 hdr10 "${quick[@]}"
check "says what is lost" said "(FEL)"
check_libdovi 4 fel.mp4
check "an iPhone's 8.4" convert "$media/hlg_dv84_iphone14.mp4" iphone.mp4 hlg --size 90 "${quick[@]}"
check "keeps each byte" same "$(streams list rpu iphone.mp4)" "$(streams list rpu "$media/hlg_dv84_iphone14.mp4")"
values_of() {
    entries "$1" v frame_side_data=maxscl,average_maxrgb,distribution_maxrgb_percentile,bezier_curve_anchors
}
for clip in dynamic/{scenes,sparse_sei,tos_s07}.hevc pq_hdr10plus_bad_mastering.mp4; do
    check "$clip" convert "$media/$clip" real.mkv pq --size 90 "${quick[@]}"
    check "keeps its HDR10+" same "$(values_of real.mkv)" "$(values_of "$media/$clip")"
    check "and its peak=scene" same "$(peaks real.mkv)" "$(peaks "$media/$clip")"
done
# FFmpeg reads none from AV1 in 5.1, and later none from the packets that show an earlier frame, such as the third.
check "a phone's AV1" convert "$media/moving/desks.mp4" real.mkv pq --size 90 "${quick[@]}"
reds=$(entries real.mkv v frame_side_data=maxscl | sed 's|/100000||g' | xargs -n 3 | cut -d' ' -f1)
check "keeps the HDR10+ of each packet" same "$(wc -l <<<"$reds"): $(head -n 5 <<<"$reds" | xargs)" "60: 90010 100000 100000 65450 75120"
finish
