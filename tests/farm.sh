#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-farm gives a single run's frames, timestamps and audio sync, or fails and says why.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

[[ $(parallel --version 2>/dev/null) == GNU* ]] || skip_all "GNU parallel is not installed"
export PARALLEL_HOME=$scratch

# programme FILE SIZE RATE SECONDS [OPTION...]: open GOPs that the chunks do not line up with, and light that varies.
programme() {
    ff -f lavfi -i "testsrc2=s=$2:r=$3:d=$4" -f lavfi -i "sine=d=$4" \
        -vf "eq=eval=frame:brightness=0.2*sin(3*t)-0.2,hdr_convert=pq:from=sdr:white=2000" -c:a mp2 \
        -c:v libx265 -preset ultrafast -x265-params log-level=error:keyint=11:open-gop=1:max-cll=2500,400 "${@:5}" "$1"
}

times_of() {
    hdr-ffprobe -v error -select_streams "$2" -show_entries packet=pts_time -of default=nw=1:nk=1 "$1" | sort -g | xargs
}

farmed() {
    rm -rf work "$1"
    hdr-farm plan work "${@:2}" >/dev/null 2>&1 && hdr-farm parallel work 2>/dev/null && hdr-farm join work "$1"
}

# is_single_run FILE INPUT OPTIONS: times are within the 1 ms to which containers round the start of a stream.
is_single_run() {
    local single=single.${1##*.} exact
    exact=$(hdr-ffprobe -v quiet -select_streams v -show_entries stream=time_base -of default=nw=1:nk=1 "$2" | sed -n 1p)
    ff -v fatal -i "$2" -vf "hdr_convert=$3" -fps_mode passthrough -enc_time_base "$exact" -c:v ffv1 -c:a copy "$single"
    same "$(frame_sums -i "$1" -fps_mode passthrough)" "$(frame_sums -i "$single" -fps_mode passthrough)" &&
        near "$(times_of "$1" v) $(times_of "$1" a)" "$(times_of "$single" v) $(times_of "$single" a)" 0.0011 &&
        same "$(tags_of "$1")" "$(tags_of "$single")"
}

# like_single_run OUTPUT INPUT OPTIONS FRAMES
like_single_run() {
    farmed "$@" && is_single_run "${@:1:3}"
}

programme "a programme.mp4" 160x90 30000/1001 2.4 -c:a aac
check "the plan" same "$(hdr-farm plan work "a programme.mp4" sdr 17)" "5 chunks, peak 2500"

# This stand-in is killed with its chunk half written.
mkdir dying
cat >dying/hdr-ffmpeg <<'STAND_IN'
#!/bin/bash
for argument; do [[ $argument != partial-*.mov ]] || echo half a chunk >"$argument"; done
kill -KILL $PPID $$
STAND_IN
chmod +x dying/hdr-ffmpeg
(PATH=$scratch/dying:$PATH "$top/examples/farm" chunk work 3 || true) 2>/dev/null
check "a killed chunk leaves only a partial file" same "$(cd work && echo *.mov | cut -d- -f1-2)" partial-3
check "joining too early is refused" contains "$(hdr-farm join work early.mkv 2>&1)" "chunk 1 is missing"

hdr-farm chunk work 2
finished=$(stat -c %y work/chunk-2.mov)
check "the status" same "$(hdr-farm status work)" "17 of 72 frames"
check "the progress" contains "$(hdr-farm parallel work --jobs 2 2>&1)" "72 of 72 frames, 0:00:00 left"
check "a finished chunk is not made again" same "$(stat -c %y work/chunk-2.mov)" "$finished"
hdr-farm join work joined.mkv
check "MP4" is_single_run joined.mkv "a programme.mp4" sdr

cp work/seam-1 work/seam-3
check "a seam that differs" contains "$(hdr-farm join work wrong.mkv 2>&1)" "chunk 3 does not start with"
rm work/chunk-3.mov && hdr-farm chunk work 3
cp work/chunk-5.mov work/chunk-4.mov
check "frames that are missing" contains "$(hdr-farm join work wrong.mkv 2>&1)" "it has 59 frames, not 72"
check "and neither leaves a file" same "$(echo ./*wrong*)" "./*wrong*"

ff -i "a programme.mp4" -itsoffset 0.49 -i "a programme.mp4" -map 0:v -map 1:a -c copy late-audio.ts
ff -itsoffset 0.49 -i "a programme.mp4" -i "a programme.mp4" -map 0:v -map 1:a -c copy late-video.ts
tail -c +$((188 * 45 + 1)) late-audio.ts | head -c -1000 >off-air.ts
for recording in late-audio late-video off-air; do
    check "$recording" like_single_run joined.mkv $recording.ts sdr 30
done

check "DECODE=1 decodes" contains "$(DECODE=1 hdr-farm plan decoded off-air.ts sdr 30 2>&1)" "decoding all"
check "and finds the frames that the packets promised" same "$(cat decoded/frames)" "$(cat work/frames)"

programme small.ts 96x54 30000/1001 1 -output_ts_offset 2.6
cat late-video.ts small.ts >jumps.ts
programme large.ts 160x90 30000/1001 1 -output_ts_offset 1.5
cat large.ts small.ts >sizes.ts
check "a change of size" like_single_run joined.mkv sizes.ts sdr 20
check "timestamps that jump" contains "$(hdr-farm plan jumps jumps.ts sdr 2>&1)" "Remux it first"

programme long.mp4 160x90 25 6
check "web, which remembers" like_single_run joined.mkv long.mp4 web 55
ff -i long.mp4 -vf "select='lt(mod(n,7),5)',settb=1/90000,setpts=PTS+mod(N*37\,900)" -frames:v 40 -fps_mode passthrough \
    -enc_time_base 1:90000 "${x265[@]}" -g 8 -an uneven.mp4

ENCODER="${x264[*]}" farmed joined.mp4 uneven.mp4 web 15
check "uneven timestamps are exact" same "$(times_of joined.mp4 v)" "$(times_of uneven.mp4 v)"

programme master.mov 160x90 60000/1001 0.8 -c:a pcm_s16le -timecode '10:00:00;00' -metadata title=Master
ENCODER='-c:v libx264' farmed joined.mov master.mov sdr:format=yuv420p 20
ff -i master.mov -vf hdr_convert=sdr:format=yuv420p -c:v libx264 -c:a copy single.mov
check "60000/1001 is exact" same "$(times_of joined.mov v)" "$(times_of master.mov v)"
for entry in stream=level stream=avg_frame_rate stream_tags=timecode format_tags=title; do
    check "$entry" same "$(hdr-ffprobe -v error -select_streams v -show_entries $entry -of csv=p=0 joined.mov)" \
        "$(hdr-ffprobe -v error -select_streams v -show_entries $entry -of csv=p=0 single.mov)"
done

# This stand-in runs a job array's tasks in turn, for a cluster that allows two.
odd='a #1? {} 100%' && mkdir slurm
printf '#!/bin/sh\necho "MaxArraySize            = 3"\n' >slurm/scontrol
cat >slurm/sbatch <<'STAND_IN'
#!/bin/bash
[ "$2" = --array=1-2 ] || exit 1
for task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh -c "${!#}" || exit 1; done
STAND_IN
chmod +x slurm/*
for step in parallel slurm; do
    rm -rf "$odd"
    hdr-farm plan "$odd" "a programme.mp4" sdr 17 >/dev/null
    PATH=$scratch/slurm:$PATH hdr-farm $step "$odd" 2>/dev/null
    hdr-farm join "$odd" "$odd.mkv"
    check "$step, in a folder with an odd name" is_single_run "./$odd.mkv" "a programme.mp4" sdr
done

# Release 1.0 plans each folder, and makes some of its chunks.
for input in "a programme.mp4" late-audio.ts; do
    rm -rf old
    "$top/tests/released/farm" plan old "$input" sdr 17 >/dev/null
    for n in 1 4; do "$top/tests/released/farm" chunk old $n 2>/dev/null; done
    "$top/examples/farm" parallel old 2>/dev/null
    "$top/examples/farm" join old joined.mkv
    check "a folder of release 1.0, for $input" is_single_run joined.mkv "$input" sdr
done

if [ -e "$media/dolby/sparks_dovi_5.mp4" ]; then
    ff -i "$media/dolby/sparks_dovi_5.mp4" -c copy -frames:v 220 -strict unofficial dolby.mp4
    check "Dolby Vision 5" like_single_run joined.mkv dolby.mp4 web 190
    check "a peak in the container alone" like_single_run joined.mkv "$media/pq_av1_container_metadata.mp4" sdr 10
else
    echo "SKIPPED: Dolby Vision, for want of the real clips"
fi
finish
