#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert on a broadcaster's files: formats, fields, time code, shapes and programmes.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

both() {
    printf 'file 1.ts\nfile 2.ts\n' >list
    ff -f concat -i list -c copy both.ts
}

hlg_master h.mov

for case in "sdr v210.mov v210" "pq ffv1.mkv ffv1"; do
    read -r target file encoder <<<"$case"
    check "$encoder" convert h.mov "$file" "$target" -c:v "$encoder"
    check "gets the filter's 10-bit 4:2:2, bit for bit" same "$(frames_of "$file")" "$(frames_of h.mov -vf "hdr_convert=$target:format=yuv422p10")"
done
check "DNxHR HQX" convert h.mov hqx.mov pq -c:v dnxhd -profile:v dnxhr_hqx
ff -i h.mov -vf hdr_convert=pq:format=yuv422p10 -c:v dnxhd -profile:v dnxhr_hqx by-hand.mov
check "likewise" same "$(frames_of hqx.mov)" "$(frames_of by-hand.mov)"
check "a delivery codec" convert h.mov sdr.mp4 sdr
check "names what it does not keep" said "storing the 10-bit 4:2:2 video as 8-bit 4:2:0"
check "a filter of the user's that narrows the format" convert h.mov narrowed.mov hlg -c:v v210 -vf format=yuv420p10
check "is found out" said "has 4:2:0 as its subsampling, not 4:2:2"

for extension in dpx jp2 jxl; do
    [ $extension != jxl ] || has_encoder libjxl || continue
    check "numbered .$extension" convert h.mov "f%04d.$extension" pq -update 0 -frames:v 2
    check "are pictures" contains "dpx 320 jpeg2000 320 jpegxl 320" "$(entries f0002.$extension v stream=codec_name,width | grep .)"
done
check "DPX has 10 bits" same "$(frames_of f0001.dpx -pix_fmt gbrp10le)" "$(frames_of h.mov -vf hdr_convert=pq:format=gbrp10 -frames:v 1)"

# A ProRes master labels each of its mono tracks with a speaker.
labels=(FL FR FC LFE SL SR DL DR) tracks=()
for i in "${!labels[@]}"; do tracks+=(-map 1 "-filter:a:$i" "pan=mono|c0=c$i,channelmap=0:${labels[i]}"); done
ff -i h.mov -f lavfi -i "$(tones 8)" -map 0:v -c:v copy "${tracks[@]}" -c:a pcm_s24le -timecode 10:00:00:00 master.mov
for case in web:mp4 sdr:mxf pq:mxf hlg:mov hlg:mp4 hdr10:mkv; do
    file=${case%:*}.${case#*:}
    check "eight labelled tracks, to $case" convert master.mov "$file" "${case%:*}" -preset ultrafast -x264-params bframes=0
    check "keep their tones and time code" same "$(tones_of "$file") $(time_code_of "$file")" "400 500 600 700 800 900 1000 1100 10:00:00:00"
    check "with no chatter" same "$(grep -vc '^hdr-convert: \|^Converting: \|^Measuring: ' log)" 0
done
check "MXF" convert master.mov pq.mxf pq
check "has 10-bit H.264 without B-frames, and PCM" contains "$(entries pq.mxf '' stream=codec_name,has_b_frames,pix_fmt)" "h264 0 yuv420p10le pcm_s24le"
check "SDR in MXF" convert h.mov sdr.mxf sdr
check "and back" convert sdr.mxf back.mkv sdr -c:v ffv1
check "has each frame in its order" same "$(frames_of back.mkv | wc -l) $(frames_of back.mkv)" "25 $(frames_of sdr.mxf)"

ff -filter_complex bt2111src=d=0.08 -c:v dnxhd -profile:v dnxhr_hqx bars.mxf
check "DNxHR, whose decoder says BT.709" convert bars.mxf bars.mkv pq -c:v ffv1
check "gets no warning" lacks "$(cat log)" hdr_convert:
check "and the container's matrix" same "$(frames_of bars.mkv)" "$(frames_of bars.mxf -vf hdr_convert=pq:in_matrix=bt2020nc)"

check "full range in ProRes" convert h.mov full.mov hlg:range=pc -c:v prores_ks
check "is narrow, and says so" said "writing narrow range"
check "so it is read rightly" near "$(viewed full.mov 6)" "$(viewed h.mov 6)" 2
check "full range in FFV1" convert h.mov full.mkv hlg:range=pc --as ffv1
check "stays full" same "$(entries full.mkv v stream=color_range)" pc

for case in mov:0.4:10:00:00:10 mxf:0.41:10:00:00:11 mkv:0.8:10:00:00:20; do
    IFS=: read -r extension start code <<<"$case"
    check "-ss $start, to $extension" convert h.mov "later.$extension" sdr -ss "$start"
    check "moves the time code" same "$(time_code_of "later.$extension")" "$code"
done
for case in "50 10:00:00:40 10:00:00:20" "60000/1001 10:01:00;04 10:01:00;02"; do
    read -r rate code halved <<<"$case"
    ff -f lavfi -i "testsrc2=s=160x96:d=0.4:r=$rate" -vf hdr_convert=hlg:from=sdr:format=yuv422p10 -c:v prores_ks -timecode "$code" fast.mov
    check "$rate frames a second, interlaced" convert fast.mov fields.mov sdr -vf interlace
    check "halves the time code's frames" same "$(time_code_of fields.mov)" "$halved"
    check "and flags the fields" contains "$(probe fields.mov)" $'interlaced_frame=1\ntop_field_first=1'
done
# The first pair of fields after 0.21 s is frames 14 and 15.
check "an excerpt of that" convert fast.mov fields.mov sdr -vf interlace -ss 0.21
check "has the time code of its first frame" same "$(time_code_of fields.mov)" "10:01:00;09"
ff -f lavfi -i testsrc2=s=64x36:d=1:r=49/2 -vf hdr_convert=hlg:from=sdr:format=yuv422p10 -c:v prores_ks -timecode 10:00:00:00 odd-rate.mov
check "an excerpt at 24.5 frames a second" convert odd-rate.mov odd-rate.mkv sdr -ss 0.21
check "starts with frame 6" same "$(time_code_of odd-rate.mkv)" 10:00:00:06
# Sony's rtmd sample has the hours, minutes, seconds, a flag and the frames from its byte 13. This one is a subtitle's.
printf '1\n00:00:00,000 --> 00:00:01,000\nabcdefghijkABCDE\n' >sony.srt
hlg_clip 1 -an plain.mp4
ff -i plain.mp4 -i sony.srt -c:v copy -c:s mov_text text.mp4
LC_ALL=C sed 's/ABCDE/\x07\x08\x09\x00\x0b/; s/tx3g/rtmd/; s/sbtl/meta/' text.mp4 >sony.mp4
check "a time code on Sony's track" convert sony.mp4 sony.mov sdr
check "is kept" same "$(time_code_of sony.mov)" 07:08:09:11

# A cut from white to a dark grey, whose light is 203 (48 / 219)^2.4 = 5.3 cd/m².
ff -f lavfi -i "nullsrc=s=64x36:d=1,format=yuv420p,geq=lum='if(between(T,0.3,0.7),64,235)':cb=128:cr=128" \
    -vf hdr_convert=pq:from=sdr:format=yuv420p10 -c:v ffv1 cuts.mkv
for case in "-ss 0.4 -t 0.2:6" "-ss 0.4 -frames:v 5:6" "-ss 0.4:203"; do
    # shellcheck disable=SC2086 # a list of options
    check "hdr10 ${case%:*}" convert cuts.mkv part.mp4 hdr10 ${case%:*}
    check "measures what is written" near "$(probe part.mp4 | sed -n 's/^max_content=//p' | sed -n 1p)" "${case##*:}" 1
done

ff -f lavfi -i testsrc2=s=160x90:d=1 -f lavfi -i color=red:s=96x54:d=1 -f lavfi -i "$(tones 2)" -map 0 -map 2 -map 1 -map 2 \
    -filter:a:0 'pan=mono|c0=c0' -filter:a:1 'pan=mono|c0=c1' -vf hdr_convert=hlg:from=sdr:format=yuv420p10 "${x264[@]}" -c:a aac \
    -program program_num=1:st=0:st=1 -program program_num=2:st=2:st=3 two.ts
check "two programmes" convert two.ts first.mp4
check "give the first" same "$(entries first.mp4 v stream=width) $(tones_of first.mp4)" "160 400"
check "and name the other" said "stream 3 (audio, aac): it belongs to another programme"
check "with the option for it" said "--program 2 would choose"
check "--program 2" convert two.ts second.mp4 --program 2
check "gives the second" same "$(entries second.mp4 v stream=width) $(tones_of second.mp4)" "96 500"
check "--audio counts within the programme" convert two.ts second.mp4 --program 2 --audio 1+1
check "and finds its sound" same "$(tones_of second.mp4)" "500 500"
check "a programme that is not there" refuses "no programme 3: choose 1 or 2" hdr-convert two.ts third.mp4 --program 3
check "a file without programmes" refuses "leave out --program" hdr-convert h.mov third.mp4 --program 1
check "a farm takes --program" exits 0 hdr-farm plan work two.ts web --program 2 --as h264 >/dev/null
hdr-farm chunk work 1 && hdr-farm join work second.mp4 2>log
check "and gives the same" same "$(entries second.mp4 v stream=width) $(tones_of second.mp4)" "96 500"
check "-map 0:p:2" convert two.ts second.mp4 -map 0:p:2
check "gives the second" same "$(entries second.mp4 v stream=width) $(tones_of second.mp4)" "96 500"

hlg_clip 1 -an 1.ts
ff -f lavfi -i color=white:s=90x160:d=1 -vf hdr_convert=hlg:from=sdr:format=yuv420p10 "${x264[@]}" 2.ts
both
check "a video that turns upright" convert both.ts padded.mp4 sdr
check "says so" said "changes its shape"
ff -i padded.mp4 -ss 1.5 -frames:v 1 -c:v ffv1 padded.mkv
check "and has bars at its sides" near "$(viewed padded.mkv 3)" "0 0 0 230 230 230 0 0 0" 26

# Each field is flat, and the two differ: woven, the rows alternate.
fields="nullsrc=s=160x96:r=50:d=1,format=yuv420p,geq=lum=40+3*N:cb=128:cr=128,tinterlace=interleave_top"
comb() {
    ff -i "$1" -vf "select=eq(n\\,$2),crop=2:2:32:16,format=yuv420p" -frames:v 1 -f rawvideo - | od -An -tu1 | awk '{ print $3 - $1 }'
}
hlg_clip 1 -an -s 160x96 -aspect 160:96 1.ts
ff -f lavfi -i "$fields" -vf setfield=tff,hdr_convert=hlg:from=sdr:format=yuv420p10 -c:v libx264 -flags +ildct -crf 1 2.ts
both
check "a video that turns interlaced" convert both.ts smooth.mkv -c:v ffv1
check "is deinterlaced" near "$(comb smooth.mkv 35) $(comb both.ts 35)" "0 3" 1
ff -f lavfi -i "$fields" -vf setfield=tff,hdr_convert=hlg:from=sdr:format=yuv420p10,separatefields -c:v libx265 \
    -x265-params log-level=error:interlace=tff:lossless=1 halves.ts
check "HEVC whose fields are pictures" convert halves.ts woven.mp4 sdr -crf 1
check "is woven" same "$(entries woven.mp4 v stream=width,height,avg_frame_rate,nb_frames)" "160 96 25/1 25"
check "with its fields in their order" near "$(comb woven.mp4 10)" 3 1

check "fragmented HLS" convert h.mov list.m3u8 hdr10 -hls_segment_type fmp4
check "is hvc1" same "$(entries init.mp4 v stream=codec_tag_string)" hvc1
check "DASH" convert h.mov list.mpd hdr10
check "names its codec" grep -q 'codecs="hvc1' list.mpd

check "a live input" refuses "hdr-ffmpeg -i udp://127.0.0.1:9 -vf hdr_convert=web" hdr-convert udp://127.0.0.1:9 live.mp4
if [[ $(hdr-ffmpeg -hide_banner -demuxers) == *" imf "* ]]; then
    mkdir package && cp "$top"/tests/data/imf/* package && ff -i h.mov -c copy -r 25 package/video.mxf
    check "an IMF playlist" convert package/CPL.xml imf.mkv hlg -c:v ffv1
    check "gives the part that it lists" same "$(frames_of imf.mkv)" "$(frames_of h.mov -vf trim=start_frame=5:end_frame=15)"
else
    echo "SKIPPED: IMF, which this FFmpeg does not read"
fi
finish
