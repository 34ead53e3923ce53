#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What hdr-check finds in the pictures: r103, transfer, range, depth, bars and letterbox. Each mend is run.
# shellcheck source=tests/check/common.sh
. "$(dirname "$0")/check/common.sh"

ff -filter_complex "$(scene 320x180 1.2),format=yuv420p10" -c:v ffv1 sdr.mkv
for system in hlg pq; do ff -i sdr.mkv -vf "hdr_convert=$system:tonemap=bt2446a" -c:v ffv1 $system.mkv; done

# spoilt SYSTEM FILTERS [OPTION...]: examines that system's clip after the filters.
spoilt() {
    local range=()
    # Newer FFmpeg would scale full range to narrow for FFV1.
    [[ $2 != *range=pc ]] || range=(-color_range pc)
    ff -i "$1.mkv" -vf "$2" -c:v ffv1 "${range[@]}" "${@:3}" spoilt.mkv && examine spoilt.mkv
}

for system in sdr hlg pq; do
    examine $system.mkv --expect $system --strict
    check "sound $system" same "$status $(json_value 'j["version"], j["verdict"], j["frames"], j["findings"]' <found.json)" "0 (1, 'pass', 30, [])"
    check "is measured as by hdr_stats" same "$(json_value 'j["MaxCLL"]' <found.json)" "$(stats_of null MaxCLL -i $system.mkv)"
done
check "progress" said "30 of 30 frames"

# illegal EXPRESSION: a twentieth of the picture is at 108%, in the frames where this holds.
illegal() {
    echo "geq='if(($1)*lt(X,W/5)*lt(Y,H/4),1010,p(X,Y))':'p(X,Y)':'p(X,Y)':i=nearest"
}
spoilt hlg "$(illegal 'between(N,5,9)+eq(N,27)')" -timecode 09:59:59:20
check "runs outside R 103" same "$status $(found r103 level from to)" "4 fail 10:00:00:00 10:00:00:04; fail 10:00:00:22 10:00:00:22"
check "with their share" contains "$(found r103 text)" "In 5 frames, up to 5% of the picture"
check "are mended" is_mended r103

# SMPTE ST 12-1 leaves out the first two numbers of a minute at 29.97 frames a second, and four at 59.94.
for row in '30000 00:00:59;26 00:00:59;29 00:01:00;03' '60000 00:00:59;56 00:00:59;59 00:01:00;05' '30000 00:09:59;26 00:09:59;29 00:10:00;01'; do
    read -r rate start first last <<<"$row"
    ff -r "$rate/1001" -i hlg.mkv -vf "$(illegal 'between(N,3,5)')" -c:v prores_ks -timecode "$start" drop.mov
    examine drop.mov
    check "drop-frame time code from $start" same "$(found r103 from to)" "$first $last"
done
ff -i sdr.mkv -vf "$(illegal 'between(N,13,14)'),scale=720:576,format=yuv422p" -c:v mpeg2video -q 2 -bf 2 -timecode 23:59:59:11 late.mxf
examine late.mxf
check "B-frames, in MXF, over midnight" same "$(found r103 from to)" "23:59:59:24 00:00:00:00"

for system in sdr hlg; do
    spoilt $system "${tagged[pq]}"
    check "$system tagged as PQ" same "$status $(found transfer) $(json_value 'j["verdict"]' <found.json)" "0 suspect suspect"
    check "is mended" is_mended transfer "$([ $system = sdr ] && echo 0 || echo 1)"
done
examine spoilt.mkv --strict
check "a suspect fails under --strict" same "$status" 4
examine spoilt.mkv from=hlg
check "an override is believed" same "$(found transfer) $(json_value 'j["transfer"]' <found.json)" "none hlg"
ff -i pq.mkv -i sdr.mkv -filter_complex "[0]loop=9:30,split[a][c];[1]loop=1:30,${tagged[pq]}[b];[a][b][c]concat=3,setpts=N/25/TB" -c:v ffv1 insert.mkv
examine insert.mkv
check "an insert of SDR in PQ" same "$(found transfer level first_frame last_frame)" "suspect 300 359"
ff -i pq.mkv -i sdr.mkv -filter_complex "[0]split[a][c];[1]trim=end_frame=3,${tagged[pq]}[b];[a][b][c]concat=3,setpts=N/25/TB" -c:v ffv1 flash.mkv
examine flash.mkv
check "a flash is no such insert" same "$(found transfer) $(json_value 'j["MaxFALL"] > 1500' <found.json)" "none True"

# A camera's blacks are never quite black.
flare="lutyuv=y='max(val,170)'"
for system in sdr hlg; do
    spoilt sdr "$flare,hdr_convert=pq:white=400,${tagged[$system]}"
    check "PQ tagged as $system" same "$(found transfer)" suspect
done
check "is mended" is_mended transfer
spoilt sdr "$flare,hdr_convert=hlg,hdr_tf=hlg:inverse_oetf:scene_unit=white,hdr_tf=slog3:oetf:format=yuv420p10"
examine spoilt.mkv assume=sdr
check "S-Log3 read as SDR" contains "$(found transfer level text)" "suspect It is read as SDR"
examine spoilt.mkv from=slog3
check "and as itself" same "$status $(json_value 'j["transfer"], j["findings"]' <found.json)" "0 ('slog3', [])"
spoilt sdr "lutyuv=y='64+(val-64)*0.3':u='512+(val-512)*0.3':v='512+(val-512)*0.3'"
check "a dark picture proves nothing" same "$(found transfer) $(json_value 'j["MaxCLL"] < 20' <found.json)" "none True"
for system in hlg pq; do
    spoilt sdr hdr_convert=$system
    check "SDR in $system" same "$status $(found transfer level title)" "0 note It is SDR in an HDR wrapper"
done
spoilt sdr "drawbox=w=iw/8:h=ih/8:c=blue:t=fill,drawbox=x=iw/8:w=iw/8:h=ih/8:c=yellow:t=fill,hdr_convert=hlg:format=yuv420p10"
check "whose edges between colours overshoot" same "$(found transfer level title)" "note It is SDR in an HDR wrapper"

letterbox=scale=320:136,pad=320:180:0:22
for system in sdr hlg pq; do
    spoilt $system "$letterbox"
    check "a letterbox in $system" same "$status $(found range) $(found letterbox) $(json_value 'j["borders"]' <found.json)" "0 none note [0, 0, 22, 22]"
    spoilt $system "hdr_convert=$system:range=pc"
    check "full-range $system" same "$status $(found range) $(json_value 'j["range"]' <found.json)" "0 none pc"
    spoilt $system "$letterbox,hdr_convert=$system:range=pc,setparams=range=tv" "${x265[@]}" -crf 35
    check "that with a letterbox, tagged as narrow" same "$(found range)" fail
    spoilt $system "$letterbox,setparams=range=pc"
    check "and the reverse" same "$(found range)" fail
done
check "is mended" is_mended range
spoilt hlg "geq='if(lt(X,W/4),990,p(X,Y))':'p(X,Y)':'p(X,Y)':i=nearest,$letterbox,setparams=range=pc"
check "super-whites do not hide the borders' level" same "$(found range)" fail
spoilt sdr hdr_convert=sdr:range=pc,setparams=range=tv
check "full range tagged as narrow, without a letterbox" same "$(found range)" suspect
check "is mended" is_mended range
spoilt sdr setparams=range=pc
check "and the reverse" same "$(found range)" suspect
spoilt sdr "scale=240:180,pad=320:180:40:0,format=yuv420p,hdr_convert=sdr:range=pc,setparams=range=tv"
check "a pillarbox, at 8 bits" same "$(found range) $(json_value 'j["borders"]' <found.json)" "fail [40, 40, 0, 0]"
spoilt sdr "geq='if(lt(X,W/8)*lt(Y,H/4),46,p(X,Y))':'if(lt(X,W/8)*lt(Y,H/4),512,p(X,Y))':'if(lt(X,W/8)*lt(Y,H/4),512,p(X,Y))':i=nearest"
check "a patch at -2% is no sign of full range" same "$(found range) $(json_value 'j["frames"]' <found.json)" "none 30"

spoilt hlg format=yuv420p,format=yuv420p10
check "8 bits in 10" same "$(found depth)" suspect
ff -i spoilt.mkv -vf scale=1280:720:flags=neighbor -frames:v 2 -c:v prores_ks -profile:v 3 eight.mov
examine eight.mov
check "and after ProRes" same "$(found depth)" suspect
spoilt sdr format=yuv420p
check "an 8-bit file makes no such claim" same "$(found depth) $(json_value 'j["depth"]' <found.json)" "none 8"
spoilt hlg format=yuv420p
check "but HDR should have more" same "$(found depth level title)" "note It is HDR in 8 bits"

# with_bars SYSTEM FILTERS OPTION...: examines 10 frames of that system's bars, and then its clip.
with_bars() {
    ff -i "$1.mkv" -filter_complex "bt2111src=$1:d=0.4:r=25:format=yuv444p10,scale=640:360,setsar=1[bars];
        [0]trim=end_frame=6,scale=640:360,format=yuv444p10,setsar=1[clip];[bars][clip]concat,$2" -c:v ffv1 "${@:3}" bars.mkv && examine bars.mkv
}
with_bars hlg null -timecode 09:59:59:15
check "sound bars" same "$status $(found bars level from to) $(found r103)" "0 note 09:59:59:15 09:59:59:24 none"
with_bars pq null "${x265[@]}" -crf 12 -x265-params log-level=error:max-cll=1100,350
check "count for no other check" same "$(found bars) $(json_value 'j["bars_frames"], j["MaxCLL"] < 1500' <found.json) $(found max_cll)" "note (10, True) none"
with_bars hlg limiter=64:940
check "bars that were clipped" same "$status $(found bars)" "4 fail; fail"
check "have bt2111check's sentence" contains "$(log_of info -i bars.mkv -frames:v 1 -vf bt2111check -f null -)" \
    "$(json_value 'j["findings"][0]["text"].split(" The programme has")[0]' <found.json)"
with_bars hlg hdr_convert=pq
check "bars that were converted with the programme" same "$(found bars)" note
with_bars hlg "${tagged[pq]}"
check "and bars that were only tagged so" contains "$(found bars)" fail
with_bars hlg scale=320:180
check "small bars" same "$(found bars title) $(found r103)" "The colour bars were not judged none"
if has_filter smptehdbars; then
    ff -f lavfi -i smptehdbars=s=1280x720:d=0.2 -vf "${tagged[sdr]}" -c:v ffv1 other.mkv
    examine other.mkv --strict
    check "other bars" same "$(found bars) $(json_value 'j["frames"]' <found.json)" "none 5"
fi
finish
