#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What hdr-check finds in a file's claims and its packets: expect, tags, max_cll, dynamic and damage. Each mend is run.
# shellcheck source=tests/check/common.sh
. "$(dirname "$0")/check/common.sh"
need_encoders libx264

ff -filter_complex "$(scene 320x180 1.6),format=yuv420p10" -c:v ffv1 sdr.mkv
for target in hlg pq:mastering_peak=none; do ff -i sdr.mkv -vf "hdr_convert=$target:tonemap=bt2446a" -c:v ffv1 "${target%:*}.mkv"; done

# hevc PARAMETERS FILE [OPTION...]: the PQ clip, which has highlights of 1000 cd/m² and a mean of about 250.
hevc() {
    ff -i pq.mkv -c:v libx265 -preset ultrafast -crf 14 -x265-params "log-level=error:$1" "${@:3}" "$2"
}
read -r peak mean <<<"$(stats_of null MaxCLL -i pq.mkv) $(stats_of null MaxFALL -i pq.mkv)"

convert pq.mkv hdr10.mp4 hdr10 -preset ultrafast
examine hdr10.mp4 --expect hdr10 --strict
check "hdr-convert's HDR10 is as expected" same "$status $(found expect) $(json_value 'j["declared"]["MaxFALL"]' <found.json)" "0 none $mean"
for row in 'pq.mkv hlg It is PQ' 'hlg.mkv sdr It is HLG' 'sdr.mkv pq It is SDR' 'hlg.mkv hdr10 It is HLG' 'pq.mkv hdr10 It does not state its mastering'; do
    read -r file system text <<<"$row"
    examine "$file" --expect "$system"
    check "$file is not $system" contains "$status $(found expect level text)" "4 fail $text"
    check "and is made so" is_mended expect 0 --expect "$system"
done
ff -i hlg.mkv -vf format=yuv420p "${x264[@]}" eight.mp4
examine eight.mp4 --expect hlg
check "HDR in 8 bits" contains "$(found expect text)" "It has 8 bits"
check "gets 10" is_mended expect 0 --expect hlg

ff -i hlg.mkv -vf setparams=color_trc=unknown "${x265[@]}" untagged.mp4
examine untagged.mp4 --expect hlg
check "no transfer tag" contains "$status $(found tags level text)" "4 fail It has no tag for its transfer. It was checked as HLG."
check "is mended" is_mended tags
examine untagged.mp4
check "with nothing expected, it is checked as SDR" same "$(found tags) $(json_value 'j["transfer"]' <found.json)" "fail sdr"
ff -i sdr.mkv -vf setparams=color_primaries=unknown:colorspace=unknown "${x264[@]}" partly.mp4
examine partly.mp4
check "other missing tags" contains "$(found tags text)" "no tag for its primaries or matrix"
check "are mended" is_mended tags
ff -i sdr.mkv -frames:v 1 -vf format=rgb24,setparams=color_trc=unknown:color_primaries=unknown picture.png
examine picture.png
check "a picture needs none" same "$status $(found tags) $(json_value 'j["frames"]' <found.json)" "0 none 1"

# The container's colr box gets the transfer 18 for 16.
hevc info=0 agrees.mov -movflags write_colr
python3 -c 'data = open("agrees.mov", "rb").read()
at = data.index(b"colrncl") + 11
assert data[at] == 16
open("differs.mov", "wb").write(data[:at] + b"\x12" + data[at + 1:])'
examine agrees.mov
check "a container that agrees" same "$status $(found tags)" "0 none"
examine differs.mov
check "and one that does not" contains "$(found tags level text)" "fail For the transfer, the container says HLG and the stream PQ."
check "is mended" is_mended tags

# levels MAXCLL,MAXFALL PEAK LEVEL-AND-TITLE
levels() {
    hevc "max-cll=$1:$(mastering "$2")" levels.mp4
    examine levels.mp4
    check "levels of $1 on a display of $2" same "$(found max_cll level title)" "$3"
    [ "$3" = none ] || check "are mended" is_mended max_cll
}
levels "$peak,$mean" 4000 none
levels "500,$mean" 4000 "fail MaxCLL is lower than the pictures"
levels "$peak,$((mean * 3 / 4))" 4000 "fail MaxFALL is lower than the pictures"
levels "3900,$mean" 4000 "suspect MaxCLL is far higher than the pictures"
levels "$peak,$mean" 600 "fail MaxCLL is above the mastering display's peak"
levels 1000,400 4000 "suspect MaxCLL and MaxFALL look like placeholders"
levels 0,0 4000 "note MaxCLL and MaxFALL are placeholders"
levels 65535,65535 4000 "fail MaxCLL and MaxFALL are impossible"
levels "$peak,$mean" 1 "fail The mastering display is impossible"
hevc "max-cll=$peak,$mean" spark.mp4 -vf "geq='if(between(N,10,12)*lt(X,8)*lt(Y,8),900,p(X,Y))':'p(X,Y)':'p(X,Y)':i=nearest"
examine spark.mp4
check "a small highlight above MaxCLL" same "$(found max_cll level from to)" "fail 00:00:00:10 00:00:00:12"

# The metadata of frame N states a peak of about 200 + 10 N cd/m² for HDR10+, and of 270 for Dolby Vision.
streams() {
    python3 "$top/tests/dynamic/streams.py" "$@"
}
hevc keyint=10:bframes=3:open-gop=0 bright.mp4
hevc keyint=10:bframes=3:open-gop=0 dim.mp4 -vf hdr_convert=pq:peak=1000:target_peak=250,sidedata=delete
hevc keyint=10:bframes=3:open-gop=0 dark.mp4 -vf "lutyuv=y='min(val,400)':u=512:v=512"
ff -i dim.mp4 -frames:v 10 -c copy plain.hevc
for row in 'hdr10plus HDR10+' '8 Dolby Vision'; do
    read -r kind name <<<"$row"
    streams add dim.mp4 whole.hevc "$kind"
    examine whole.hevc
    check "$name that fits" same "$status $(found dynamic) $(json_value 'j["frames"]' <found.json)" "0 none 40"
    cat plain.hevc whole.hevc plain.hevc whole.hevc >gaps.hevc
    examine gaps.hevc
    check "$name with gaps" same "$(found dynamic level from to)" "fail 00:00:00:00 00:00:00:09; fail 00:00:02:00 00:00:02:09"
    check "is measured anew" is_mended dynamic 0
    examine gaps.hevc
    check "or left out" is_mended dynamic 1
    streams add bright.mp4 low.hevc "$kind"
    examine low.hevc
    check "$name of a dimmer version" contains "$(found dynamic level from title)" "suspect 00:00:00:00 $name states less light"
    check "is mended" is_mended dynamic
done
streams add dark.mp4 high.hevc hdr10plus
examine high.hevc
check "HDR10+ of a brighter version" contains "$(found dynamic level to title)" "suspect 00:00:01:14 HDR10+ states far more light"
convert whole.hevc dolby.mp4 pq -preset ultrafast
examine dolby.mp4
check "Dolby Vision with its record" same "$status $(found dynamic) $(found tags)" "0 none none"
python3 -c 'data = open("dolby.mp4", "rb").read()
assert data.count(b"\x7c\x01\x19") == 40
open("declared.mp4", "wb").write(data.replace(b"\x7c\x01\x19", b"\x7a\x01\x19"))
at = data.rindex(b"\x7c\x01\x19") + 20
open("broken.mp4", "wb").write(data[:at] + b"\x55\xaa" + data[at + 2:])'
examine declared.mp4
check "a record without RPUs" same "$(found dynamic level first_frame last_frame)" "fail 0 39"
examine broken.mp4
check "a damaged RPU" same "$(found dynamic title) $(found damage)" "Dolby Vision cannot be read on some frames none"

# spoil_frame FILE FRAME FIRST-BYTE BYTES: zeros or ones within that frame's packet.
spoil_frame() {
    local place
    place=$(entries "$1" v packet=pos | cut -d' ' -f$(($2 + 1)))
    head -c "$4" /dev/zero | tr '\0' "${5:-\0}" | dd of="$1" bs=1 seek=$((place + $3)) conv=notrunc status=none
}
ff -i hlg.mkv -c:v prores_ks -timecode 10:00:00:00 -movflags faststart whole.mov
cp whole.mov lost.mov && spoil_frame lost.mov 7 0 64 && spoil_frame lost.mov 8 0 64 && spoil_frame lost.mov 39 0 64
examine lost.mov
check "frames that do not decode" same "$status $(found damage level from to)" "4 fail 10:00:00:07 10:00:00:08; fail 10:00:01:14 10:00:01:14"
check "leave the others" same "$(json_value 'j["frames"]' <found.json)" 37
head -c "$(entries whole.mov v packet=pos | cut -d' ' -f31)" whole.mov >short.mov
examine short.mov
check "a file that is cut short" same "$status $(found damage from to)" "4 10:00:01:05 10:00:01:14"
ff -i hlg.mkv -c:v ffv1 -level 3 -g 1 sums.mkv && spoil_frame sums.mkv 20 300 40
examine sums.mkv
check "a frame that the decoder only complains of" same "$(found damage first_frame last_frame) $(found r103)" "20 20 none"
ff -i sdr.mkv -pix_fmt yuv420p -c:v mpeg2video -q 2 -g 10 -sc_threshold 1000000000 long-gop.mov && spoil_frame long-gop.mov 13 200 200 '\377'
examine long-gop.mov
check "damage lasts until the next key frame" same "$(found damage first_frame last_frame)" "13 19"
ff -stream_loop 4 -i hlg.mkv "${x264[@]}" -crf 12 -bf 2 -g 25 whole.ts
tail -c +$((188 * 40 + 1)) whole.ts >recording.ts
examine recording.ts
check "a recording that starts anywhere" same "$status $(found damage) $(json_value 'j["frames"] >= 150' <found.json)" "0 none True"
cat whole.ts whole.ts >joined.ts
examine joined.ts
check "and two that are joined" same "$status $(found damage) $(json_value 'j["frames"]' <found.json)" "0 none 400"
half=$((188 * ($(stat -c %s whole.ts) / 188 / 2)))
{ head -c $half whole.ts && tail -c +$((half + 188 * 60 + 1)) whole.ts; } >dropout.ts
examine dropout.ts
check "one with a dropout" same "$status $(found damage first_frame | cut -d';' -f1 | sed 's/^\(9\|10\).$/midway/')" "4 midway"
ff -i hlg.mkv -vf "select='not(between(n,10,19))'" -fps_mode vfr "${x264[@]}" varying.mp4
examine varying.mp4
check "a varying rate is no damage" same "$status $(found damage) $(json_value 'j["frames"]' <found.json)" "0 none 30"
finish
