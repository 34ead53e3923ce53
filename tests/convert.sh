#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert: its targets, and what it keeps.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265 libvpx-vp9 libopus libaom-av1 libwebp

everything_in() {
    hdr-ffprobe -v error -show_streams -show_format -show_chapters "$1"
}

printf '1\n00:00:00,000 --> 00:00:00,200\nHello\n' >words.srt
printf ';FFMETADATA1\ntitle=Holiday\ncreation_time=2021-07-04T12:00:00Z\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=2\ntitle=Arrival\n' >notes.txt
ff -f lavfi -i "nullsrc=s=130x66:d=0.2,format=gbrp,geq=r=200:g=60:b=40" -f lavfi -i sine=d=0.2 -i words.srt -i notes.txt \
    -map 0 -map 1 -map 1 -map 2 -map 2 -map_metadata 3 -vf hdr_convert=hlg:from=sdr:format=yuv420p10 "${x265[@]}" -crf 5 \
    -c:a:0 aac -c:a:1 pcm_s16le -metadata:s:a:1 language=fra -disposition:s 0 source.mkv
touch -d 2021-07-04 source.mkv

check "web" convert source.mkv web.mp4
check "progress" contains "$(cat log)" "5 of 5 frames, 0:00:00 left"
check "web is the default" same "$(tags_of web.mp4)" "tv bt709 bt709 bt709"
check "its colour" near "$(viewed web.mp4)" "200 60 40" 3
everything=$(everything_in web.mp4)
for text in pix_fmt=yuv420p codec_name=mov_text language=fra title=Holiday title=Arrival creation_time=2021-07-04T12:00:00; do
    check "$text" contains "$everything" $text
done
check "the file's date" same "$(stat -c %y web.mp4)" "$(stat -c %y source.mkv)"
audio_sums() {
    ff -i "$1" -map 0:a:0 -c copy -f md5 -
}
check "audio is copied" same "$(audio_sums web.mp4)" "$(audio_sums source.mkv)"
check "to Matroska" convert source.mkv web.mkv
for file in web.mp4 web.mkv; do
    check "no subtitles become the default in $file" same "$(entries $file s stream_disposition=default)" "0 0"
done
check "to a transport stream" convert source.mkv bare.ts hlg
check "what cannot be kept is said" contains "$(cat log)" "leaving out stream 3 (subtitle, "

for extension in png jpg webp tiff gif avif webm; do
    check "to $extension" convert source.mkv "out.$extension"
    [[ $extension == gif || $extension == webm ]] || check "$extension is silent" same "-$(cat log)" -
    check "$extension" near "$(viewed "out.$extension")" "200 60 40" 4
done
check "the example" exits 0 "$top/examples/convert-file" source.mkv named.jpg sdr -v error
check "a picture by the fixed mapping" near "$(viewed named.jpg)" "200 60 40" 4
check "a JPEG, smaller" convert out.jpg small.jpg --size 33
check "has its colour" near "$(entries small.jpg v stream=width,height) $(viewed small.jpg)" "65 33 200 60 40" 4
ff -f lavfi -i testsrc2=s=160x90 -frames:v 1 -update 1 -q:v 2 photograph.jpg
check "an untagged JPEG" convert photograph.jpg again.jpg
check "needs no word" same "-$(cat log)" -
check "numbered pictures" convert source.mkv 'frame-%d.png' -update 0 -frames:v 3
check "are all there" same "$(echo frame-*)" "frame-1.png frame-2.png frame-3.png"
check "a playlist" convert source.mkv list.m3u8 -g 1 -hls_time 0.02 -vf fps=50
check "starts at the start" contains "$(cat list.m3u8)" $'\nlist0.ts'
check "segments" convert source.mkv 'part-%d.ts' web -f segment -map 0:a:0
check "have picture and sound" contains "$(entries part-0.ts '' stream=codec_name)" "h264 aac"
key=000102030405060708090a0b0c0d0e0f
check "an encrypted output" convert source.mkv secret.mp4 -encryption_scheme cenc-aes-ctr -encryption_key $key -encryption_kid $key
check "opens with its key" same "$(frame_sums -decryption_key $key -i secret.mp4)" "$(frame_sums -i web.mp4)"
check "bare HEVC" convert source.mkv bare.hevc
check "is HEVC" same "$(entries bare.hevc v stream=codec_name)" hevc

if [ "$(lavfi_major)" -ge 9 ]; then
    ff -display_rotation 90 -i source.mkv -map 0:v -c copy turned.mov
else
    ff -i source.mkv -map 0:v -c copy -metadata:s:v rotate=90 turned.mov
fi
check "a rotated clip" convert turned.mov upright.mp4 --size 1080
check "is upright, and not enlarged" same "$(entries upright.mp4 v stream=width,height)" "66 130"
check "and is not turned again" lacks "$(probe upright.mp4)" rotation=
check "--size and -vf" convert turned.mov smaller.mp4 --size=32 -vf lutyuv=126:128:128
check "scale it" same "$(entries smaller.mp4 v stream=width,height,sample_aspect_ratio)" "32 64 1:1"
check "and filter the SDR" near "$(viewed smaller.mp4)" "128 128 128" 1

check "--dry-run" exits 0 hdr-convert --dry-run source.mkv "it's dry.mp4" >command.sh
check "makes nothing" test ! -e "it's dry.mp4"
sh command.sh 2>/dev/null </dev/null
check "but its command does" same "$(frame_sums -i "it's dry.mp4")" "$(frame_sums -i web.mp4)"
check "--version" contains "$(hdr-convert --version)" $'\nFFmpeg '
check "help" contains "$(hdr-convert --help)$(hdr-farm --help)" "hdr-farm join"

# The brightest component is BT.2020's red: 203 (0.627 R + 0.329 G + 0.043 B) of the patch's light.
use_german
LC_ALL=$german check "hdr10, where numbers have commas" convert source.mkv tv.mp4 hdr10 -x265-params keyint=2
check "MaxCLL and MaxFALL" near "$(probe tv.mp4 | sed -n 's/^max_\(content\|average\)=//p' | sed -n 1,2p | xargs)" "74 74" 1
check "the user's own settings of x265" grep -qa keyint=2 tv.mp4
check "pq of that" convert tv.mp4 same.mp4 pq
check "and a trim" convert tv.mp4 trimmed.mp4 pq:peak=1000:target_peak=600
for case in tv:{max_luminance=10000000/10000,red_x=35400/50000,blue_y=2300/50000,codec_tag_string=hvc1} \
    same:{max_luminance=10000000/10000,max_content=7} trimmed:max_luminance=6000000/10000; do
    check "$case" contains "$(probe "${case%%:*}.mp4")" "${case#*:}"
done

# Thin lines of 100% HLG red and white, whose chroma overshoots in 4:2:0; and 109% white, which is 1811 cd/m².
max_cll() {
    convert "$1" levels.mp4 "${@:2}" -preset ultrafast && probe levels.mp4 | sed -n 's/^max_content=//p' | sed -n 1p
}
for top in 940 1019; do
    ff -filter_complex "nullsrc=s=128x128:d=0.08,format=gbrp10,geq=r=$top:g='if(mod(X,3),$top,64)':b='if(mod(X,3),$top,64)',
        hdr_convert=hlg:from=hlg:in_primaries=bt2020:in_range=tv:format=yuv444p12" -c:v ffv1 lines-$top.mkv
done
check "MaxCLL is measured before chroma is subsampled" near "$(max_cll lines-940.mkv hdr10)" 1000 3
check "and so with the user's filters" near "$(max_cll lines-940.mkv hdr10 -vf hflip)" 1000 3
check "super-whites" near "$(max_cll lines-1019.mkv hdr10)" 1811 5
check "are said to pass the mastering peak" said "above the mastering peak of 1000. After hdr10, add :tonemap=clip:target_peak=1000"
for options in "" "--size 96"; do
    # shellcheck disable=SC2086 # a list of options
    check "which holds them, $options" same "$(max_cll lines-1019.mkv hdr10:tonemap=clip:target_peak=1000 $options) $(grep -c mastering log)" "1000 0"
done
check "a brighter display needs no word" same "$(max_cll lines-1019.mkv hdr10:mastering_peak=2000 | cut -c1-2) $(grep -c mastering log)" "18 0"

check "hdr10 to WebM" convert source.mkv tv.webm hdr10
if [ "$(lavfi_major)" -ge 10 ]; then
    check "has its static metadata" contains "$(probe tv.webm)" max_luminance=1000/1
else
    check "says that it has no static metadata" said "does not state its mastering display, MaxCLL, MaxFALL"
fi

check "hlg by x264" convert source.mkv avc.mp4 hlg -c:v libx264
check "web by x265" convert source.mkv hevc.mp4 -vcodec libx265
check "the tag follows the encoder" same "$(entries avc.mp4 v stream=codec_tag_string) $(entries hevc.mp4 v stream=codec_tag_string)" "avc1 hvc1"
check "the index is first" same "$(grep -aom1 'moov\|mdat' hevc.mp4 | sed -n 1p)" moov

ff -i source.mkv -f lavfi -i sine=d=0.2:r=48000 -map 0:v -map 1 -map 1 -c:v copy -af 'aformat=channel_layouts=5.1(side)' \
    -c:a:0 eac3 -c:a:1 dca -strict experimental surround.mkv
for case in mp4:web:"aac 5.1 aac 5.1" webm:web:"opus 5.1 opus 5.1" mkv:hlg:"eac3 5.1(side) dts 5.1(side)"; do
    IFS=: read -r extension target audio <<<"$case"
    check "surround to $extension" convert surround.mkv "round.$extension" "$target"
    check "is $audio" same "$(entries "round.$extension" a stream=codec_name,channel_layout)" "$audio"
done
check "the standard output" exits 0 hdr-convert surround.mkv - web -f matroska >piped
check "has the audio" same "$(entries piped a stream=codec_name)" "aac aac"
check "-f overrules the extension" convert surround.mkv named.mp4 -f matroska
check "so it is Matroska" contains "$(entries named.mp4 v format=format_name)" matroska

ff -f lavfi -i "testsrc2=s=64x36:r=120:d=2,select='if(lt(t,1),not(mod(n,4)),not(mod(n,5)))'" -fps_mode passthrough \
    -vf hdr_convert=hlg:from=sdr "${x265[@]}" uneven.mp4
check "a varying rate" convert uneven.mp4 still-uneven.mp4
check "keeps its 54 frames at their times" same "$(times_of still-uneven.mp4 v | wc -w) $(times_of still-uneven.mp4 v)" "54 $(times_of uneven.mp4 v)"
ff -f lavfi -i testsrc2=s=64x36:r=24000/1001:d=1 "${x264[@]}" film.mkv
check "Matroska's rounded times" convert film.mkv film.mp4 sdr
check "are steady again in MP4" same "$(entries film.mp4 v stream=avg_frame_rate)" 24000/1001

# Each field is flat, and the two differ: woven, the rows alternate.
ff -f lavfi -i "nullsrc=s=64x32:r=50:d=0.4,format=yuv420p,geq=lum=40+8*N:cb=128:cr=128,tinterlace=interleave_top" \
    -vf setfield=tff,hdr_convert=hlg:from=sdr:format=yuv420p10 -c:v libx264 -flags +ildct -crf 1 fields.mkv
comb() {
    ff -i "$1" -vf 'select=eq(n\,4),crop=2:2:32:16,format=yuv420p' -frames:v 1 -f rawvideo - | od -An -tu1 | awk '{ print $3 - $1 }'
}
check "interlaced to web" convert fields.mkv progressive.mp4
check "is deinterlaced" near "$(comb progressive.mp4) $(entries progressive.mp4 v frame=interlaced_frame)" "0 0 0 0 0 0 0 0 0 0 0" 0.9
check "interlaced to sdr" convert fields.mkv fields.mp4 sdr
check "keeps its fields" near "$(comb fields.mp4)" 8 2
check "and their flags" contains "$(probe fields.mp4)" $'interlaced_frame=1\ntop_field_first=1'
check "interlaced by x265" convert fields.mkv woven.mp4 hlg
check "says that it cannot" contains "$(cat log)" "libx265 cannot encode interlaced video"

ff -i source.mkv -i out.jpg -map 0:v -map 0:v -map 1 -map_chapters -1 -c copy -disposition:2 attached_pic -timecode 01:00:00:00 extras.mp4
check "cover art, a second video and time code" convert extras.mp4 extras-web.mp4 -c:v libx264
check "the second video is named, and nothing else" same "$(grep leaving log)" \
    "hdr-convert: leaving out stream 1 (video, hevc): only one video stream is converted"
check "the others are kept" contains "$(entries extras-web.mp4 v stream=codec_name:stream_disposition=attached_pic:stream_tags=timecode)" "h264 0 01:00:00:00 mjpeg 1"

# An SEI message of ATSC A/53, with one pair of caption bytes, goes before each frame's slice.
ff -i source.mkv -vf hdr_convert=web "${x264[@]}" -frames:v 1 -x264-params annexb=1 one.h264
slice=$(LC_ALL=C grep -obUaP '\x00\x00\x01\x65' one.h264 | sed -n '1s/:.*//p')
{ head -c "$slice" one.h264 && printf '\0\0\1\6\4\16\265\0\61GA94\3\101\377\374\224\54\377\200' && tail -c "+$((slice + 1))" one.h264; } >captions.h264
# ETSI TS 101 154, annex B: an active format description goes in the same kind of message.
LC_ALL=C sed 's/GA94\x03A\xff/DTG1A\xfa\xff/' captions.h264 >afd.h264
check "an active format description" convert afd.h264 afd.mp4 sdr
check "is named" said "lacks the input's active format description"
check "captions, into H.264" convert captions.h264 captions.mp4 sdr
check "are kept" contains "$(probe captions.mp4)" "A53"
check "captions, into HEVC" convert captions.h264 captions.mp4 hlg
if [ "$(lavfi_major)" -ge 9 ]; then
    check "are kept" contains "$(probe captions.mp4)" A53
else
    check "are named" said "leaving out the closed captions"
fi

if has_encoder libtheora; then
    check "Ogg, which wants an encoder's headers" convert source.mkv old.ogv -c:v libtheora -map 0:a:0
    check "has its audio" same "$(entries old.ogv a stream=codec_type)" audio
fi

if [ ! -e "$media/grid.avif" ]; then
    echo "SKIPPED: pictures in tiles, for want of the real clips"
elif [ "$(lavfi_major)" -lt 10 ]; then
    check "tiles are refused" refuses "FFmpeg 7.1 or later" hdr-convert "$media/grid.avif" grid.jpg
else
    check "tiles" convert "$media/grid.avif" grid.png
    check "are put together" same "$(entries grid.png v stream=width,height)" "1024 770"
    # The primary item's pixi box becomes an irot box of the same size, which says a quarter turn anticlockwise.
    LC_ALL=C sed 's/pixi\x00/irot\x01/; s/\x02\x04\x04\x02\x85/\x02\x04\x04\x04\x85/' "$media/grid.avif" >turned.avif
    check "tiles on their side" convert turned.avif turned.png
    check "are upright" holds "$(log_of info -i turned.png -i grid.png -filter_complex '[1]transpose=cclock[g];[0][g]psnr' -f null - |
        sed -n 's/.*average:inf.*/99/p; s/.*average:\([0-9.]*\).*/\1/p') > 35"
fi
finish
