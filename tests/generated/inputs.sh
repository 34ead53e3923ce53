# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck disable=SC2034,SC2154 # generated.sh's parts share their variables
# The inputs of generated.sh. make_input sets input to a file's name, and traits to what it is like.

# Extension | the video's encoder | pixel formats | audio encoders | the traits that it can have.
common="anamorphic offset"
boxed="hdr $common timecode chapters tags language subtitles cover second_video phone uneven held turned damage"
matroska="hdr $common timecode chapters tags language subtitles attachment second_video two_eyes uneven damage"
recorded="$common language programmes damage"
formats=(
    "mp4|libx264 -preset ultrafast -bf 2 -crf 10|yuv420p10 yuv420p yuv422p10|aac ac3|$boxed interlaced full_range captions afd fragments"
    "mp4|libx265 -preset ultrafast -crf 10 -x265-params log-level=error|yuv420p10|aac eac3|$boxed full_range fragments"
    "mov|libx264 -preset ultrafast -crf 10|yuv420p10 yuv422p10|aac pcm_s16le|$boxed interlaced camera_log rtmd"
    "mov|prores_ks|yuv422p10|pcm_s24le|$boxed interlaced labelled"
    "mov|prores_ks|yuv422p10 yuva444p10|pcm_s24le pcm_s16be|$boxed interlaced labelled"
    "mov|v210|yuv422p10|pcm_s24le|hdr $common timecode labelled"
    "mkv|ffv1 -level 3|yuv422p10 yuv444p12 yuva444p10 gbrp10|pcm_s16le flac|$matroska interlaced full_range odd"
    "mkv|libx264 -preset ultrafast -bf 2 -crf 10|yuv420p10|aac ac3 pcm_s24le|$matroska interlaced captions afd"
    "mkv|libx265 -preset ultrafast -crf 10 -x265-params log-level=error:repeat-headers=1|yuv420p10|flac eac3|$matroska hdr10plus"
    "webm|libvpx-vp9 -deadline realtime -crf 10 -b:v 0|yuv420p10|libopus|hdr $common chapters tags language uneven odd damage"
    "mxf|dnxhd -profile:v dnxhr_hqx|yuv422p10|pcm_s24le|hdr timecode damage"
    "mxf|mpeg2video -q:v 2 -bf 2|yuv422p|pcm_s24le pcm_s16le|timecode interlaced"
    "ts|libx264 -preset ultrafast -bf 2 -crf 10|yuv420p10|aac ac3|hdr $recorded interlaced captions changing"
    "ts|libx264 -preset ultrafast -crf 10|yuv420p10|aac|hdr $recorded changing"
    "ts|libx265 -preset ultrafast -crf 10 -x265-params log-level=error|yuv420p10|aac mp2|hdr $recorded half_frames"
    "ts|mpeg2video -q:v 2 -bf 2|yuv420p|mp2 ac3|$recorded interlaced"
    "mpg|mpeg2video -q:v 2|yuv420p|mp2|anamorphic"
    "avi|mpeg4 -q:v 2 -bf 2|yuv420p|pcm_s16le ac3|anamorphic"
    "wmv|wmv2 -q:v 2|yuv420p|wmav2|damage"
    "ogv|libvpx -deadline realtime -crf 4 -b:v 4M|yuv420p|libopus|damage"
    "gif|gif|rgb24||held"
    "png|apng -f apng|rgb24 rgba||"
    "jpg|mjpeg -q:v 1 -update 1|yuvj420p yuvj444p||exif gain_map icc"
)

# These have what no encoder here can write.
real_clips=(hlg_dv84_iphone14.mp4 stereo_vr180.mov pq_av1_container_metadata.mp4 iphone_p3.heic)

has() {
    [[ " $traits " == *" $1 "* ]]
}

draw_traits() {
    local trait
    traits=$video_encoder
    for trait in $possible; do
        case $trait in
        hdr) one_in 5 || traits+=" $trait" ;;
        labelled | changing | timecode | exif | icc) ! one_in 2 || traits+=" $trait" ;;
        damage | camera_log | rtmd) ! one_in 10 || traits+=" $trait" ;;
        *) ! one_in 5 || traits+=" $trait" ;;
        esac
    done
    # The first of each pair rules the second out.
    for trait in turned:interlaced turned:second_video changing:programmes changing:damage changing:interlaced changing:offset \
        odd:interlaced held:uneven phone:cover camera_log:hdr rtmd:subtitles rtmd:timecode half_frames:programmes captions:afd \
        {phone,damage,cover,chapters,held}:fragments; do
        ! has "${trait%:*}" || traits=${traits/ ${trait#*:}/}
    done
}

# add_track CHANNELS LAYOUT: each channel has a tone of its own, from 0.1 s to 0.1 s before the end.
add_track() {
    local expressions=() k
    for ((k = 0; k < $1; k++)); do
        if [[ $k = 3 && $2 == [567].1* ]]; then frequency=60; else frequency=$((400 + 100 * tone++)); fi
        expressions+=("0.25*sin(2*PI*$frequency*t)*between(t\\,0.1\\,$seconds-0.1)")
    done
    sources+=(-f lavfi -i "aevalsrc=$(IFS='|' && echo "${expressions[*]}")$([ "$2" = discrete ] || echo ":c=$2"):s=48000:d=$seconds")
    outputs+=(-map $((++last_source)))
    traits+=" $1x$2"
}

add_sound() {
    local layouts=(1:mono 2:stereo 2:stereo) count label
    [ -n "$audio_encoders" ] && ! one_in 8 || return 0
    # shellcheck disable=SC2086 # a list of encoders
    pick $audio_encoders
    outputs+=(-c:a "$picked") traits+=" $picked"
    case $picked:$extension in
    pcm*:mkv | pcm*:mov | pcm*:mxf) layouts+=(6:5.1 8:discrete 10:discrete 12:discrete 16:discrete 3:discrete 2:downmix) ;;
    aac:ts) layouts+=(6:5.1 '6:5.1(side)' 3:3.0) ;;
    aac:* | flac:*) layouts+=(6:5.1 '6:5.1(side)' 8:7.1 3:3.0) ;;
    *ac3:*) layouts+=('6:5.1(side)' 4:4.0) ;;
    libopus:*) layouts+=(6:5.1) ;;
    esac
    if has labelled; then
        for label in FL FR FC LFE SL SR DL DR; do add_track 1 $label; done
    elif has programmes; then
        add_track 2 stereo && add_track 2 stereo
    else
        pick "${layouts[@]}" && add_track "${picked%%:*}" "${picked#*:}"
        pick 0 0 1 3
        for ((count = picked; count > 0 && tone < 20; count--)); do add_track 1 mono; done
    fi
    ! has language || outputs+=(-metadata:s:a:0 language=swe)
    ! has offset || outputs+=(-af asetpts=PTS+0.06/TB)
}

add_subtitles() {
    pick plain plain overlapping late empty
    traits+=" ${picked}_subtitles"
    case $picked in
    overlapping) printf '1\n00:00:00,100 --> 00:00:00,400\nCueA\n\n2\n00:00:00,100 --> 00:00:00,600\nCueB\n' ;;
    late) printf '1\n00:50:00,000 --> 00:50:02,000\nCueA\n' ;;
    empty) printf '1\n00:00:00,100 --> 00:00:00,400\nQQQQ\n' ;;
    *) printf '1\n00:00:00,100 --> 00:00:00,300\nCueA\n\n2\n00:00:00,400 --> 00:00:00,600\nCueB\n' ;;
    esac >words.srt
    # ffmpeg itself would spoil these two in MP4.
    [[ $extension = mkv || ! $picked =~ late|overlapping ]] || return 0
    sources+=(-i words.srt)
    outputs+=(-map $((++last_source)) -c:s "$([ "$extension" = mkv ] && echo subrip || echo mov_text)" -disposition:s forced)
    ! has empty_subtitles || edits+='s/\x00\x04QQQQ/\x00\x00\x00\x00\x00\x00/;'
}

add_extras() {
    ! has subtitles || add_subtitles
    if has rtmd; then
        # Sony's sample has the time code from its byte 13. This one starts as a subtitle's.
        printf '1\n00:00:00,000 --> 00:00:00,500\nabcdefghijkABCDE\n' >words.srt
        sources+=(-i words.srt) outputs+=(-map $((++last_source)) -c:s mov_text -tag:s tx3g)
        edits+='s/ABCDE/\x07\x08\x09\x00\x0b/; s/tx3g/rtmd/; s/sbtl/meta/;'
    fi
    if has chapters; then
        pick 6 90
        printf ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=3\ntitle=One\n[CHAPTER]\nTIMEBASE=1/10\nSTART=3\nEND=%d\ntitle=Two\n' "$picked" >chapters.txt
        sources+=(-i chapters.txt) outputs+=(-map_chapters $((++last_source)))
    fi
    if has second_video || has programmes; then
        oracle pattern "${size%x*}" "${size#*x}" 100 "$frames" >second.raw
        sources+=(-f rawvideo -pix_fmt gbrap16 -s "$size" -framerate "$rate" -i second.raw)
        outputs+=(-map $((++last_source)) -filter:v:1 "$filters")
    fi
    if has cover; then
        local place=1
        ! has second_video || place=2
        sources+=(-f lavfi -i color=s=32x32:d=0.04)
        outputs+=(-map $((++last_source)) "-c:v:$place" png "-disposition:v:$place" attached_pic)
    fi
    ! has attachment || { echo font >font.ttf && outputs+=(-attach font.ttf -metadata:s:t mimetype=font/ttf); }
}

add_tags() {
    if has timecode; then
        pick 10:00:00:00 09:59:59:20
        outputs+=(-timecode "$([[ $rate == [36]0000/* ]] && echo "${picked%:*};${picked##*:}" || echo "$picked")")
    fi
    ! has tags || outputs+=(-metadata title=Holiday -metadata comment=Sunny -metadata creation_time=2021-07-04T12:00:00Z)
    ! has phone || outputs+=(-metadata com.apple.quicktime.location.ISO6709=+48.8577+002.2950/ -movflags use_metadata_tags)
    ! has camera_log || outputs+=(-metadata com.dji.camera.ColorGammaSxS=D-Log -movflags use_metadata_tags)
    ! has two_eyes || outputs+=(-metadata:s:v:0 stereo_mode=top_bottom)
}

# Each of these replaces the start of the message in which the encoder names itself, or the track's matrix. HDR10+
# has a limit to its size, so it takes 255 bytes from that message and leaves the rest.
add_edits() {
    local x264='\x06\x05\(\xff*.\)\xdc\x45\xe9\xbd\xe6\xd9\x48\xb7\x96\x2c\xd8\x20\xd9\x23' zero='\x00\x00\x00\x00' one='\x00\x01\x00\x00'
    local x265='\x05\xff\(\xff*.\)\x2c\xa2\xde\x09\xb5\x17\x47\xdb\xbb\x55\xa4\xfe\x7f\xc2\xfc\x4ex265 (\(.\{232\}\).'
    ! has captions || edits+="s/$x264/\x06\x04\1\xb5\x001GA94\x03A\xff\xfc\x94\x2c\xff/;"
    ! has afd || edits+="s/$x264/\x06\x04\1\xb5\x001DTG1A\xfa\xff\xff\xff\xff\xff/;"
    [[ $system != pq ]] || ! has hdr10plus ||
        edits+="s/$x265/\x04\xfe\xb5\x00<\x00\x01\x04\x01@\x00\x0c\x80\x0f\xdc\x07\xee\x03\xf7\x00}\x03\xff\x1f\2\x05\1/;"
    ! has turned ||
        edits+="s/$one$zero$zero$zero$one$zero$zero$zero@\(\x00\x00\x00\x00[^\x00]\)/$zero$one$zero\xff\xff\x00\x00$zero$zero$zero$zero@\1/;"
}

draw_video() {
    pick 25 25 50 24000/1001 30000/1001 60000/1001 && rate=$picked
    frames=$((${rate%/*} * 7 / 10))
    [[ $rate != */* ]] || frames=$((frames / 1001))
    frames=$((frames / 2 * 2))
    seconds=$(awk "BEGIN { print $frames / ($rate) }")
    [ "$extension" != jpg ] || frames=1
    size=256x128
    ! has odd || size=255x127
    # shellcheck disable=SC2086 # a list of formats
    pick $pixel_formats && format=$picked
    system=sdr
    [[ $format != *1[02] ]] || ! has hdr || { pick hlg hlg pq && system=$picked; }
    traits+=" $system $format $rate"

    filters=setparams=color_primaries=bt709:color_trc=bt709:colorspace=gbr:range=pc
    ! has turned || filters+=,transpose=cclock
    if has interlaced || has half_frames; then
        pick tff bff && filters+=,setfield=$picked
        has half_frames || outputs+=(-flags:v +ildct+ilme)
    fi
    case $format in
    yuvj*) filters+=",hdr_convert=still:from=sdr:matrix=bt470bg:range=pc" ;;
    rgb*) filters+=",format=$format" ;;
    *) filters+=",hdr_convert=$system:from=sdr:format=$format$(! has full_range || echo :range=pc)" ;;
    esac
    ! has half_frames || { filters+=,separatefields && video+=":interlace=$picked"; }
    ! has anamorphic || filters+=,setsar=4/3
    if has uneven; then
        filters+=",settb=1/1000,setpts=PTS+mod(N\\,3)*3+gt(N\\,9)*50"
        outputs+=(-fps_mode passthrough -enc_time_base:v 1:1000)
    fi
    [ "$extension" != gif ] || filters+=",split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none"
}

# encode FILE FIRST-NUMBER
encode() {
    # shellcheck disable=SC2086 # the encoder and its options
    oracle pattern "${size%x*}" "${size#*x}" "$2" "$frames" |
        ff -f rawvideo -pix_fmt gbrap16 -s "$size" -framerate "$rate" -i pipe:0 "${sources[@]}" -map 0 -filter:v:0 "$filters" \
            -g 8 -c:v $video "${outputs[@]}" "$1"
}

# A recording whose second part has other audio, another shape, or fields.
change_midway() {
    mv "$input" 1.ts
    pick audio shape fields && traits+=" changes_$picked"
    case $picked in
    audio) outputs+=(-ac:a:0 6) ;;
    shape) size=128x192 ;;
    fields) filters+=,setfield=tff && outputs+=(-flags:v +ildct+ilme) ;;
    esac
    encode 2.ts "$frames"
    printf 'file 1.ts\nfile 2.ts\n' >list
    ff -f concat -i list -map 0 -c copy "$input"
}

# with_segment MARKER FORMAT: adds a segment to the JPEG. Its contents are what printf makes of the format.
with_segment() {
    # shellcheck disable=SC2059 # the format is the data
    printf "$2" >segment
    { printf '\xff\xd8\xff%b\0%b' "\\x$1" "\\x$(printf %02x $(($(stat -c %s segment) + 2)))" && cat segment && tail -c +3 "$input"; } >longer
    mv longer "$input"
}

add_segments() {
    ! has exif || with_segment e1 'Exif\0\0MM\0*\0\0\0\10\0\1\1\62\0\2\0\0\0\24\0\0\0\32\0\0\0\0002021:07:04 12:00:00\0'
    ! has gain_map || with_segment e2 'MPF\0MM\0*\0\0\0\10\0\0\0\0\0\0'
    ! has icc || with_segment e2 "ICC_PROFILE\\0\\1\\1$(printf '\\0%.0s' {1..132})"
}

spoil() {
    local bytes
    bytes=$(stat -c %s "$input")
    whole_frames=$(oracle count "$input" | cut -d' ' -f1)
    pick cut zeroed && traits+=" $picked"
    case $picked in
    cut) truncate -s $((bytes * 7 / 10)) "$input" ;;
    zeroed) dd if=/dev/zero of="$input" bs=1 seek=$((bytes / 2)) count=300 conv=notrunc status=none ;;
    esac
}

make_input() {
    sources=() outputs=() edits='' last_source=0 tone=0 traits=''
    if pick "${real_clips[@]}" && one_in 40 && [ -e "$media/$picked" ]; then
        input=$picked traits=real
        cp "$media/$input" .
        return
    fi
    pick "${formats[@]}"
    IFS='|' read -r extension video pixel_formats audio_encoders possible <<<"$picked"
    input=input.$extension video_encoder=${video%% *}
    draw_traits && draw_video && add_sound && add_extras && add_tags && add_edits || return
    ! has programmes || if has 2xstereo; then
        outputs+=(-program program_num=1:st=0:st=1 -program program_num=2:st=3:st=2)
    else
        outputs+=(-program program_num=1:st=0 -program program_num=2:st=1)
    fi
    ! has held || case $extension in
    gif) outputs+=(-final_delay 300) ;;
    *) outputs+=(-bsf:v:0 "setts=pts=PTS:duration=if(eq(N\\,$frames-1)\\,40*DURATION\\,DURATION)") ;;
    esac
    ! has damage || [[ $extension != m[op][4v] ]] || has phone || has camera_log || outputs+=(-movflags faststart)
    ! has fragments || outputs+=(-movflags frag_keyframe+delay_moov)
    encode "$input" 0 || return
    ! has changing || change_midway || return
    [ -z "$edits" ] || LC_ALL=C sed -i "$edits" "$input"
    add_segments
    ! has damage || spoil
}
