# shellcheck shell=bash disable=SC2154 # hdr-farm sets the rest
# SPDX-License-Identifier: LGPL-2.1-or-later
# Part of hdr-farm: the plan step.

seconds_of() {
    awk "BEGIN { printf \"%.6f\", $1 * $time_base }"
}

# The timestamp, decoding time and flags of each video packet, in the file's order.
list_packets() {
    hdr-ffprobe -v quiet -select_streams V:0 -show_entries packet=pts,dts,flags -of csv=p=0 "$input" | grep ,
}

decoded() {
    probe "$input" V:0 frame=best_effort_timestamp -threads 0 "$@"
}

is_recording() {
    [[ $(probe_one "$input" V:0 format=format_name) =~ ^mpeg(ts)?$ ]]
}

# ffmpeg closes up such jumps in a single run, but cannot seek across them.
refuse_jumps() {
    local at
    at=$(awk -F, -v longest="$(is_recording && awk "BEGIN { print 10 / ($time_base) }")" '
        $2 == "N/A" { next }
        seen++ && ($2 < last || (longest && $2 - last > longest)) { print last; exit }
        { last = $2 + 0 }' CONVFMT=%.0f OFMT=%.0f "$1")
    [ -z "$at" ] || die "the timestamps of $input jump after $(seconds_of "$at") s. Remux it first: hdr-ffmpeg -i INPUT -c copy remuxed.mkv"
}

# list_frames SCRATCH-FILE: the timestamps of the frames that a single run decodes, in order.
# Each packet is taken for a frame, but a recording's ends are decoded: it may start and stop anywhere.
list_frames() {
    local packets=$1 head last_keys
    list_packets >"$packets" || die "$input has no video"
    grep -qv ^N/A "$packets" || die "$input has no timestamps to cut at: remux it into MP4 or Matroska first"
    refuse_jumps "$packets"
    head=$(awk -F, '$3 ~ /K/ { exit } END { print NR + 32 }' "$packets")
    last_keys=$(awk -F, '$3 ~ /K/ { older = newer; newer = $1 } END { print older, newer }' "$packets")

    if [ "${DECODE-}" = 1 ] || grep -q ^N/A "$packets" || ! {
        decoded -read_intervals "%+#$head" | sed 's/^/head,/'
        if is_recording && [[ $last_keys != \ * ]]; then
            echo "end,${last_keys#* }"
            decoded -read_intervals "$(seconds_of "(${last_keys% *})")%" | sed 's/^/tail,/'
        fi
    } | awk -F, -v head="$head" '
        $1 == "head" || $1 == "tail" { shown[$2]; next }
        $1 == "end" { end = $2; next }
        $3 ~ /K/ && key == "" { key = $1 }
        $3 ~ /D/ { next }
        $1 in shown || !(FNR <= head || (end != "" && $1 >= end + 0)) { print $1; next }
        # A packet without a frame after the first key frame is a second field, or damage.
        FNR <= head && key != "" && $1 > key + 0 { exit 1 }' - "$packets" >"$packets.list"; then
        say "decoding all of $input to list its frames"
        decoded >"$packets.list"
    fi
    [ -s "$packets.list" ] || die "no frame of $input can be decoded"
    [ -z "$(sort -n "$packets.list" | uniq -d)" ] || die "frames of $input share a timestamp, so it cannot be cut: convert it in one run"
    sort -n "$packets.list"
    rm "$packets.list"
}

# cut_chunks PACKETS FRAMES LEAD-SECONDS: a line for each chunk, as docs/farms.md has them.
cut_chunks() {
    awk -F, '$3 ~ /K/ && $1 != "N/A" { print $1 }' "$1" | sort -n | awk -v size="$2" -v lead="$3" -v base="$time_base" '
        BEGIN { split(base, part, "/"); tick = part[1] / part[2] }
        FILENAME == "-" { key[++keys] = $1; next }
        { frame[++frames] = $1 }
        END {
            for (first = early = 1; first <= frames; first += size) {
                last = first + size > frames ? frames : first + size
                while (early < first && (frame[first] - frame[early + 1]) * tick >= lead) early++
                while (k < keys && key[k + 1] <= frame[early] + 0) k++
                # Seeking one key frame early also serves open GOPs.
                printf "%s %d %s %.6f %s\n", frame[first], (first + size > frames ? frames + 1 - first : size),
                    (k > 2 ? sprintf("%.6f", key[k - 1] * tick) : "-"), (frame[last] - frame[first]) * tick, frame[early]
            }
        }' - frames
}

# try_frame FILTERS OUTPUT [INPUT-OPTION...]: codes one frame as a single run would, and prints the log.
try_frame() {
    # shellcheck disable=SC2086 # a list of options
    hdr-ffmpeg -nostdin -nostats -y "${@:3}" -i "$input" -map 0:V:0 -vf "$1" -frames:v 1 $encoder "$2" 2>&1
}

# Static metadata may be at the start alone, where only the first chunk would see it.
settle_peak() {
    local first later start seek
    first=$(peak_in "$1") peak=$(lost_container_peak "$input" "$1")
    read -r start _ seek _ < <(awk '$3 != "-" { print; exit } END { print }' chunks)
    if [[ -z $peak && ${first#* } =~ ^(MaxCLL|mastering) ]]; then
        local from=(-copyts)
        [ "$seek" = - ] || from+=(-seek_timestamp 1 -noaccurate_seek -ss "$seek")
        later=$(peak_in "$(hdr-ffmpeg -nostdin "${from[@]}" -i "$input" -map 0:V:0 -vf "trim=start_pts=$start,$filter" -frames:v 1 -f null - 2>&1)")
        [ "${later#* }" = "${first#* }" ] || peak=${first%% *}
    fi
    has_option "$filter" peak || filter+=${peak:+:peak=$peak}
    peak=${peak:-${first%% *}}
}

# What a single run takes from its first frame, and a container that keeps exact timestamps.
settle_output() {
    local format tag value
    format=$(probe_one trial.mkv V:0 stream=pix_fmt)
    size=$(probe trial.mkv V:0 stream=width,height | paste -sdx)
    for tag in color_range:color_range color_space:colorspace color_transfer:color_trc color_primaries:color_primaries \
        chroma_location:chroma_sample_location; do
        value=$(probe_one trial.mkv V:0 "stream=${tag%:*}")
        tags+=${value:+ -${tag#*:} ${value/gbr/rgb}}
    done
    has_option "$filter" format || ! try_frame "$filter:format=$format" trial.mkv >/dev/null || filter+=:format=$format
    for container in mov mp4 nut; do
        ! try_frame "$filter" "trial.$container" >/dev/null || break
    done
}

plan() {
    local frames=${3:-250} log lead=0 peak size tags='' container
    [[ $frames =~ ^[1-9][0-9]*$ ]] || die "FRAMES must be a positive number, not '$frames'"
    [[ ! -e $work/settings && ! -e $work/seam-1 ]] || die "$work already holds a plan: remove it, or use another folder"
    input=$(realpath -e "$1" 2>/dev/null) || die "cannot read $1"
    filter=hdr_convert=$2 encoder=${ENCODER:--c:v ffv1 -level 3}
    mkdir -p "$work"
    cd "$work" || exit

    log=$(try_frame "$filter" trial.mkv) || die "$filter fails on $1, with $encoder: $(tail -n 6 <<<"$log")"
    time_base=$(probe_one "$input" V:0 stream=time_base)
    list_frames packets >frames
    # An adaptive curve depends on the 2 seconds before its frame.
    [[ ! $log$filter =~ adaptive|=(web|still)(:|$) ]] || lead=2
    cut_chunks packets "$frames" $lead >chunks
    settle_peak "$log"
    settle_output
    rm -f packets trial.{mkv,mov,mp4,nut}

    printf 'version=2\ninput=%q\nfilter=%q\nencoder=%q\ncontainer=%q\nsize=%q\ntags=%q\n' \
        "$input" "$filter" "$encoder" "$container" "$size" "$tags" >partial-settings
    mv partial-settings settings
    echo "$(wc -l <chunks) chunks${peak:+, peak $peak}"
}
