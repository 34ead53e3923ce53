# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck disable=SC2034,SC2154 # generated.sh's parts share their variables
# The requests of generated.sh. draw_request sets target, output, encoder, options, choices and way, and facts for the oracle.

pick_from_list() {
    # shellcheck disable=SC2086 # a list
    pick ${1//,/ }
}

# The slower encoders are made quick, and the older ones are given enough bits for the pattern.
choose_encoder() {
    local name usable=()
    for name in ${1//,/ }; do
        ! has_encoder "$name" || usable+=("$name")
    done
    ((${#usable[@]})) || return 0
    pick "${usable[@]}" && encoder=(-c:v "$picked")
    case $picked in
    libx26?) encoder+=(-preset ultrafast) ;;
    libvpx*) encoder+=(-deadline realtime -cpu-used 8 -b:v 4M) ;;
    libaom-av1) encoder+=(-usage realtime -cpu-used 8) ;;
    libsvtav1) encoder+=(-preset 12) ;;
    mpeg?video | mpeg4) encoder+=(-q:v 2) ;;
    esac
    [ "$2" = - ] || { pick_from_list "$2" && encoder+=(-profile:v "$picked"); }
}

draw_picture() {
    pick_from_list "$1" && output=out.$picked
    pick still still sdr pq && target=$picked
    facts+=(is_picture=1)
    if [ "$output" = out.gif ]; then
        return
    elif [[ $output != *.avif ]] && one_in 4; then
        output=out-%d.${output#*.} options+=(-update 0 -frames:v 2) facts+=(most_frames=2)
    else
        facts+=(most_frames=1)
    fi
}

# With a container that the format is delivered in, and options that make its encoder quick.
draw_named_format() {
    named=$1 choices+=(--as "$1")
    case $1 in
    same) picked=${input##*.} ;;
    h264 | hevc) pick mp4 mkv mov ts ;;
    av1 | vp9) pick mp4 mkv webm ;;
    ffv1) pick mkv mkv mov nut ;;
    *) pick mxf mxf mov mov mkv ;;
    esac
    output=out.$picked
    case $1 in
    same) [[ $traits != libx26* ]] || encoder=(-preset ultrafast) ;;
    h264 | hevc) encoder=(-preset ultrafast) ;;
    vp9) encoder=(-deadline realtime -cpu-used 8) ;;
    av1) encoder=(-usage realtime -cpu-used 8) ;;
    avc-intra) encoder=(-preset ultrafast) facts+=(has_raster=1) ;;
    xdcam) facts+=(has_raster=1) && { one_in 6 || { pick sdr sdr web && target=$picked; }; } ;;
    esac
    [[ $1 != xdcam || $input == *.jpg || ! $traits =~ \ (50|60000/1001)( |$) ]] || has_fields || facts+=(interlaces=1)
}

has_fields() {
    has interlaced || has half_frames || has changes_fields
}

draw_format() {
    local name encoders variants extensions format
    pick "${profiles[@]}"
    read -r name encoders variants extensions format <<<"$picked"
    pick web web sdr sdr hlg pq hdr10 && target=$picked
    if [[ $input != *.@(png|jpg|gif|heic) ]] && one_in 12; then
        draw_named_format same
    elif [ "$format" != - ] && { [ "$encoders" = - ] || one_in 2; }; then
        draw_named_format "$format"
    elif one_in 3; then
        # The command chooses the encoder.
        pick mp4 mp4 mp4 mp4 mov mkv mkv webm mxf mxf ts m2ts m3u8 mpd y4m nut avi && output=out.$picked
        case $picked in y4m) ;; webm) options+=(-deadline realtime -cpu-used 8) ;; *) options+=(-preset ultrafast) ;; esac
    elif [ "$extensions" != - ]; then
        draw_picture "$extensions"
    else
        choose_encoder "$encoders" "$variants"
        ((${#encoder[@]})) || name=h264
        case $name in
        h264 | hevc | av1) pick mp4 mp4 mkv mov ts ;;
        vp?) pick webm webm mkv mp4 ;;
        mpeg2) pick mkv ts mxf mxf mpg mov ;;
        mpeg?) pick mkv ts avi mov ;;
        prores* | dnx*) pick mov mov mov mxf mxf mkv ;;
        *) pick mkv mkv mov mov nut avi ;;
        esac
        output=out.$picked
    fi
}

draw_excerpt() {
    case $rolled in
    0) options+=(-ss 0.21) facts+=(start=0.21) ;;
    1) options+=(-ss 0.21 -t 0.3) facts+=(start=0.21 end=0.51) ;;
    2) options+=(-to 0.41) facts+=(end=0.41) ;;
    3) options+=(-frames:v 6) facts+=(most_frames=6) ;;
    esac
}

draw_filters() {
    case $rolled in
    0) encoder+=(-vf 'vflip,vflip') ;;
    1) encoder+=(-vf lut3d) ;;
    2) encoder+=(-vf '[in]split[a][b];[a]nullsink;[b]null[out]') ;;
    3) [[ $traits =~ \ (50|60000/1001)( |$) && $named != xdcam ]] && ! has uneven && ! has interlaced && ! has half_frames && ! has changing && ! has odd &&
        [[ $way != farm && $input != *.@(jpg|gif) ]] && encoder+=(-vf interlace=lowpass=0) && facts+=(interlaces=1) ;;
    esac
}

draw_options() {
    roll 16 && draw_excerpt
    ! one_in 6 || options+=(--size 96) facts+=(size=96)
    roll 16
    case $rolled:$output in
    [01]:*.m[op][4v]) options+=(-movflags +faststart) ;;
    [0-7]:*.m3u8) options+=(-hls_segment_type fmp4) ;;
    2:*) options+=(-b 2M) ;;
    3:*) options+=(-an) facts+=(keeps_sound=0) ;;
    4:*.m[kop][v4]) options+=(-c:a aac) ;;
    5:*.m[ko]v) options+=(-c:a pcm_s24le) ;;
    esac
}

draw_sound() {
    case $rolled in
    0) choices+=(--audio 1+2) facts+=(channels=2) ;;
    1) choices+=(--audio 1 --audio 2) facts+=(channels=2) ;;
    2) has programmes || has damage || has changing || [[ $way = folder || $input == *.@(ts|mpg) ]] || choices+=(--audio-from "../$input") ;;
    esac
}

draw_request() {
    encoder=() options=() choices=() facts=() named=''
    draw_format
    pick file file file file file file farm farm farm url existing replacing pipe descriptor folder dry_run full_disk
    way=$picked
    if [[ ${facts[*]} == *is_picture* || $output =~ m3u8|mpd ]]; then
        [[ $way != farm && $way != pipe && $way != descriptor ]] || way='file'
    fi
    [[ $way != folder || ($output == *.mp4 && $input != *.@(png|jpg|heic)) ]] || way='file'
    # FFmpeg cannot write libaom's header into a pipe.
    [[ ! $way =~ pipe|descriptor || $named != av1 ]] || way='file'
    [[ ! $way =~ pipe|descriptor || $output =~ mkv|mp4|webm|\.ts|nut ]] || way='file'

    if has real; then
        [ "$way" != farm ] || way='file'
        options+=(--size 256) facts+=(has_pattern=0)
        [[ ${facts[*]} == *most_frames* ]] || options+=(-frames:v 1) facts+=(most_frames=1)
    elif [[ ${facts[*]} != *is_picture* ]]; then
        roll 14 && draw_filters
        [[ $way = farm || $input = *.jpg ]] || draw_options
        roll 12
        [[ ! $traits =~ \ [0-9]+x || ${options[*]} == *-an* ]] || has changes_audio || draw_sound
    fi
    [[ ! $way =~ folder|farm || -z $named ]] || choices+=(--ext "${output#*.}")
    ! has half_frames || facts+=(has_half_frames=1)
    # The pattern is no camera's log, so its levels come out differently.
    ! has camera_log || facts+=(is_log=1)
    if has programmes; then
        roll 3
        if ((rolled == 0)); then
            choices+=(--program 2) facts+=(programme=2)
        elif ((rolled == 1)) && [ "$way" != farm ]; then
            options+=(-map 0:p:2) facts+=(programme=2)
        else
            facts+=(programme=1)
        fi
    fi
    # This sends the output through the remux that adds dynamic metadata.
    [[ $target != @(pq|hdr10) || ($named != hevc && ${encoder[*]} != *libx265*) || $output != *.@(mp4|mkv|mov) ||
        $way == @(pipe|descriptor) ]] || choices+=(--dynamic hdr10plus)
    facts+=("target=$target")
    [[ $target != @(sdr|hlg|pq) ]] || ! one_in 8 || target+=:range=pc
    [[ ! $input =~ avi|wmv|ogv|gif|png|jpg|heic ]] || target+=:assume=sdr
}
