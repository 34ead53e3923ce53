# shellcheck shell=bash disable=SC2154 # hdr-farm sets the rest
# SPDX-License-Identifier: LGPL-2.1-or-later
# Part of hdr-farm: the join step.

# For the concat demuxer. Its durations are in microseconds, so they come from rounded times, and no error adds up.
list_chunks() {
    awk -v base="$time_base" -v container="$container" '
        BEGIN { split(base, part, "/"); tick = part[1] / part[2] }
        NR == FNR { start[FNR] = $1; chunks = FNR; next }
        FNR == 1 { origin = $1 }
        n < chunks && (!n || $1 >= start[n + 1] + 0) {
            now = int(($1 - origin) * tick * 1e6 + 0.5)
            if (n) printf "duration %.6f\n", (now - before) / 1e6
            do n++; while (n < chunks && $1 >= start[n + 1] + 0)
            printf "file chunk-%d.%s\n", n, container
            before = now
        }' chunks frames
}

verify_chunks() {
    local n why
    while read -r n; do
        [ -e "chunk-$n.$container" ] || die "chunk $n is missing: run the conversion step again"
        if [ "$version" = 1 ]; then
            frames_of "$n" >partial-0-join.frames
            why=$(same_times "chunk-$n.$container" partial-0-join.frames) ||
                die "chunk $n is wrong: $why. Remove $work/chunk-$n.$container, and run the conversion step again."
        fi
    done < <(sed -n 's/^file chunk-\([0-9]*\).*/\1/p' list)

    for ((n = 2; n <= chunks && version > 1; n++)); do
        [ "$(tail -n 1 "seam-$((n - 1))")" = "$(head -n 1 "seam-$n")" ] ||
            die "chunk $n does not start with the frame that a single run gives. Either the input's key frames are not" \
                "clean starts, or its metadata changes between them: set peak in OPTIONS, or convert it in one run."
    done
}

# The input's time that a single run makes zero.
programme_start() {
    if is_recording; then
        { probe "$input" V:0 stream=start_time && probe "$input" a stream=start_time; } | sort -g | sed -n 1p
    else
        probe_one "$input" V:0 format=start_time
    fi
}

first_audio_time() {
    hdr-ffprobe -v quiet -select_streams "a:$2" -show_entries packet=pts_time -read_intervals %+#1 -of default=nw=1:nk=1 "$1"
}

# verify_sync FILE STREAMS: each audio stream starts as long after the first frame as it does in the input.
verify_sync() {
    local video i found right
    video=$(probe "$1" V:0 packet=pts_time -read_intervals %+#64 | sort -g | sed -n 1p)
    for ((i = 0; i < $2; i++)); do
        right=$(first_audio_time "$input" $i) found=$(first_audio_time "$1" $i)
        [[ $right == *[0-9] ]] || continue
        awk -v found="$found" -v video="$video" -v right="$right" -v first="$(seconds_of "($(sed -n 1p frames))")" '
            BEGIN { printf "%.3f", error = found - video - (right - first); exit error ^ 2 > 0.0025 ^ 2 }' >partial-0-join.sync ||
            die "audio stream $i would be $(cat partial-0-join.sync) s out of sync in this container: join to .mkv or .mov"
    done
}

join() {
    local partial=${1%/*}/partial-${1##*/} start streams metadata=() i why
    [ ! "$1" -ef "$input" ] || die "the output is the input: give it another name"
    list_chunks >list
    verify_chunks

    start=$(programme_start) streams=$(probe "$input" a stream=index | sort -u | wc -l)
    for ((i = 0; i < streams; i++)); do metadata+=("-map_metadata:s:a:$i" "1:s:a:$i"); done
    # shellcheck disable=SC2064 # it is gone from scope by then
    trap "rm -f $(printf %q "$partial")" EXIT
    # The second output keeps the input's video in use, or ffmpeg 5.1 would start a transport stream at its audio.
    # shellcheck disable=SC2086 # a list of options
    hdr-ffmpeg -nostdin -v error -y -copyts \
        -itsoffset "$(awk "BEGIN { printf \"%.6f\", $(sed -n 1p frames) * $time_base - (${start:-0}) }")" -f concat -i list \
        -itsoffset "$(awk "BEGIN { printf \"%.6f\", -(${start:-0}) }")" -i "$input" -map 0:v -map '1:a?' -c copy $tags \
        -map_metadata 1 -map_chapters 1 -map_metadata:s:v 1:s:V:0 -metadata:s:v encoder= "${metadata[@]}" "$partial" \
        -map 1:V:0 -c copy -f null - ||
        die "joining failed, for the reason above"

    why=$(same_times "$partial" frames) || die "the joined file would be wrong: $why. Join to .mkv or .mov."
    verify_sync "$partial" "$streams"
    mv "$partial" "$1"
    rm -f partial-[0-9]*-*
}
