# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck disable=SC2034,SC2154 # generated.sh's parts share their variables
# Running a case of generated.sh. run_case fails with the reason, or prints the outcome as its last line.

wrong() {
    echo "$*"
    return 1
}

# attempt COMMAND...: sets status, and adds what the command says to the log. One that hangs is stopped.
attempt() {
    echo "${*@Q}" >&4
    status=0
    timeout -k 10 300 "$@" 2>>log </dev/null || status=$?
}

convert_to() {
    attempt hdr-convert "../$input" "$1" "$target" "${encoder[@]}" "${options[@]}" "${choices[@]}" "${@:2}"
}

muxer() {
    case $output in *.mkv) echo matroska ;; *.ts) echo mpegts ;; *) echo "${output#*.}" ;; esac
}

farm() {
    [[ ${encoder[*]} == *-c:v* || $named ]] || encoder=(-c:v libx264 -preset ultrafast "${encoder[@]}")
    pick 7 12 20
    attempt env ENCODER="${encoder[*]}" DECODE="$(! has damage || echo 1)" hdr-farm plan work "../$input" "$target" "$picked" "${choices[@]}"
    ((status)) && return
    attempt hdr-farm chunk work 1 1
    ((status)) && has damage && return
    ((!status)) || wrong "a chunk failed, although the plan was accepted" || return
    attempt hdr-farm join work "$output"
    # The chunks are not lost if the join names a container that works.
    if ((status == 1)) && grep -q 'join to \.mkv' log && [ "$output" != out.mkv ]; then
        output=out.mkv
        attempt hdr-farm join work "$output"
    fi
}

run_folder() {
    mkdir card && cp "../$input" card
    attempt hdr-convert card results "$target" "${encoder[@]}" "${options[@]}" "${choices[@]}"
    output=results/${input%.*}.mp4
    # A folder has only status 1 for a damaged file.
    [ ! -e "$output" ] || ! grep -q 'is damaged' log || status=3
    ((status)) && return
    attempt hdr-convert card results "$target" "${encoder[@]}" "${options[@]}" "${choices[@]}"
    grep -q '0 converted, 1 already done' log || wrong "a second run does not find it done" || return
    printf other >>"card/$input"
    ! hdr-convert card results "$target" "${encoder[@]}" "${options[@]}" "${choices[@]}" 2>&1 | grep '1 already done' || wrong "another file is taken as done"
}

run_way() {
    case $way in
    file) convert_to "$output" ;;
    url) convert_to "file://$PWD/$output" ;;
    farm) farm ;;
    folder) run_folder ;;
    pipe) convert_to - -f "$(muxer)" > >(cat >"$output") && wait $! ;;
    descriptor) convert_to pipe:3 -f "$(muxer)" 3>"$output" ;;
    replacing)
        echo precious >"${output/\%d/1}"
        convert_to "$output" -y
        ((!status)) || same "$(cat "${output/\%d/1}")" precious || return
        ((status != 1)) || rm "${output/\%d/1}"
        ((status != 3)) || output=$(sed -n 's/.*What could be converted is in //p' log)
        ;;
    dry_run)
        convert_to "$output" --dry-run
        same "$(ls -A)" log || return
        convert_to "$output"
        ;;
    existing)
        echo precious >"${output/\%d/1}"
        convert_to "file:$output"
        same "$status $(cat "${output/\%d/1}")" "1 precious" && rm "${output/\%d/1}" && : >log && convert_to "$output"
        ;;
    full_disk)
        room=1 on_full_disk convert_to "$output" -nostats
        ! grep -q 'File too large' log || same "$(ls -A)" log || return
        : >log
        convert_to "$output" -y
        ;;
    esac
}

# Whether ffmpeg itself, asked for the video alone, fails or makes something that it cannot read back.
peer_fails() {
    local name=peer.${output##*.}
    ! ff -i "../$input" -map 0:v:0 -filter:v "hdr_convert=$target" "${encoder[@]}" -frames:v 4 "$name" 2>/dev/null ||
        [[ $(oracle count "$name") != [1-9]*" 0" ]]
}

# Whether the input's rate and fields are none that XDCAM or AVC-Intra has. Only the latter has 24000/1001.
lacks_broadcast_rate() {
    has uneven || has real || { has half_frames && [ "$way" = farm ]; } || [[ $input == *.@(gif|png|jpg) ]] ||
        { has 24000/1001 && { [ "$named" = xdcam ] || has_fields; }; } || { has_fields && { has 50 || has 60000/1001; }; }
}

is_true_refusal() {
    case $(cat log) in
    *"cannot hold HDR"*) [[ $named = xdcam && $target == @(hlg|pq|hdr10)* ]] ;;
    *"HDR needs 10"*) [[ $named = same && ! $traits =~ p1[02]\  && $target == @(hlg|pq|hdr10)* ]] ;;
    *"cannot hold interlaced"*) [[ $named == @(dnxhr|hevc|av1|vp9) ]] && { has_fields || [[ ${facts[*]} == *interlaces* ]]; } ;;
    *"cannot hold "*" frames a second"*) [[ ${facts[*]} == *has_raster* ]] && lacks_broadcast_rate ;;
    *"to be repeated or dropped, which a farm"*) [[ ${facts[*]} == *has_raster* ]] && { has uneven || has changing || has damage || [[ $input == *.@(gif|png|jpg) ]]; } ;;
    *"is more than --size"* | *"fixed size and bit rate"*) [[ ${facts[*]} == *has_raster* && ${options[*]} =~ --size|-b ]] ;;
    *"needs at least 256x120"*) [[ $named = dnxhr || ($named = same && $traits == dnxhd*) ]] && { has odd || [[ ${options[*]} == *--size* ]]; } ;;
    *"--audio names channel 2"*) [[ $(entries "../$input" a stream=channels) == 1?( 1) ]] && [[ $traits =~ \ 1xmono( |$) ]] ;;
    *"cannot make the track"*"can encode"* | *"cannot use stream"*"can encode"*) [[ $output == *.@(y4m|ogv) && ${choices[*]} == *--audio* ]] ;;
    *"holds linear light"*) [[ $output =~ exr|hdr|pfm|phm ]] ;;
    *"no video encoder"* | *"no extension that FFmpeg knows"*) peer_fails ;;
    *"needs FFmpeg 7.1"*) [[ $input == *.heic ]] && (($(lavfi_major) < 10)) ;;
    *"have no timestamp"*) [[ $input =~ avi|mpg ]] ;;
    *"is a picture of its own"*) has half_frames ;;
    *"timestamps of"*"jump"* | *"share a timestamp"*) has changing || has damage ;;
    *) [[ ${encoder[*]} == *-c:v* || $input == *.heic ]] && peer_fails ;;
    esac
}

judge_failure() {
    local left
    left=$(find . -name 'out*' -size +0)
    [[ -z $left || $way =~ pipe|descriptor ]] || wrong "it failed, but left $left" || return
    if has damage && [[ $(oracle count "../$input") == "0 "* || $way = farm ]]; then
        echo damaged
    elif grep -qE 'Converting.*: [1-9]|was not made|is not whole' log; then
        wrong "it failed only after the work"
    elif is_true_refusal; then
        echo refused
    else
        wrong "it was refused without a true reason"
    fi
}

# A recording that stops early cannot be told from a whole one. Nor can damage that no decoder notices.
judge_damage() {
    local decoded errors
    read -r decoded errors < <(oracle count "../$input")
    if ((status == 3)); then
        [[ $(oracle count "$output") == [1-9]* || -d $output || $output == *.mpd ]] || wrong "nothing was kept" || return
    elif ((decoded < whole_frames)) && [[ ! ${facts[*]} =~ start|end|most_frames && ! $traits =~ programmes ]] && ! { has cut && [[ $input == *.ts ]]; }; then
        wrong "status 0, although only $decoded of $whole_frames frames decode, with $errors errors" || return
    fi
    echo damaged
}

# What the oracle cannot see: a photograph's segments, and a second view.
judge_by_name() {
    ! has exif || grep -qas 2021:07:04 "${output/\%d/1}" || said Exif || return
    ! has gain_map || said "gain map" || return
    [[ $input != stereo_vr180.mov || ${facts[*]} == *is_picture* ]] || said "second layer" || return
    [[ $input != *.heic ]] || grep -qas Apple "${output/\%d/1}" || said Exif || return
    ! has icc || [[ $(probe "$output") == *"ICC profile"* ]] || said ICC
}

run_case() {
    local before
    before=$(cksum <"../$input")
    run_way 4>&1 || return
    same "$(cksum <"../$input") $(stumps)" "$before " || return
    ! grep -vE '^(hdr-(convert|farm): |(Reading|Measuring|Converting|Verifying|Listing|Decoding|Joining)[: ]|  )' log || wrong "that is chatter" || return
    if ((status == 1)); then
        judge_failure
    elif has damage && [[ $status == [03] ]]; then
        judge_damage
    elif ((status)); then
        wrong "status $status"
    else
        judge_by_name && oracle judge "../$input" "$output" log "${facts[@]}" && if [ "$way" = farm ]; then echo farmed; else echo converted; fi
    fi
}
