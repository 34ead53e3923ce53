#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-farm gives a single run's frames, timestamps and audio sync, or fails and says why.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

[[ $(parallel --version 2>/dev/null) == GNU* ]] || skip_all "GNU parallel is not installed"
need_encoders libx264 libx265
export PARALLEL_HOME=$scratch

# programme FILE SIZE RATE SECONDS [OPTION...]: open GOPs that the chunks do not line up with, and light that varies.
programme() {
    ff -f lavfi -i "testsrc2=s=$2:r=$3:d=$4" -f lavfi -i "sine=d=$4" \
        -vf "eq=eval=frame:brightness=0.2*sin(3*t)-0.2,hdr_convert=pq:from=sdr:white=2000" -c:a mp2 \
        -c:v libx265 -preset ultrafast -x265-params log-level=error:keyint=11:open-gop=1:max-cll=2500,400 "${@:5}" "$1"
}

farmed() {
    rm -rf work "$1"
    hdr-farm plan work "${@:2}" >/dev/null 2>&1 && hdr-farm parallel work 2>/dev/null && exits 0 hdr-farm join work "$1"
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
stand_in dying hdr-farm <<'SCRIPT'
for argument; do [[ $argument != partial-*.mov ]] || echo half a chunk >"$argument"; done
kill -KILL $PPID $$
SCRIPT
(dying/hdr-farm chunk work 3 || true) 2>/dev/null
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

check "options that go on to another filter" like_single_run joined.mkv master.mov sdr:format=yuv420p,hflip 20
for encoder in mpeg2video:yuv420p 'dnxhd -profile:v dnxhr_lb -s 256x120:yuv422p'; do
    ENCODER="-c:v ${encoder%:*} -pix_fmt ${encoder##*:}" check "${encoder%%[ :]*} in MXF" farmed joined.mxf master.mov sdr 20
    check "has its rate and its sound" contains "$(entries joined.mxf '' stream=codec_type,r_frame_rate)" "video 60000/1001 audio"
done

# This stand-in runs a job array's tasks in turn, for a cluster that allows two.
odd="a #1? {} 100% caf"$'\xc3\xa9'"'s" && mkdir slurm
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
    LC_ALL=C PATH=$scratch/slurm:$PATH hdr-farm $step "$odd" 2>/dev/null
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

# released VERSION FOLDER: a copy, as work, of one that a release made and finished. 1.1 made version 2, and 1.2 made 3.
released() {
    rm -rf work && cp -R "$top/tests/released/work-$1/$2" work && chmod -R u+w work
    cp -f "$top/tests/released/work-2/programme.mp4" $'caf\xc3\xa9 au lait.mp4'
    sed -i "s|/tmp/released|$scratch|" work/settings
}

chunk_sums() {
    for chunk in work/chunk-?.mov; do frame_sums -i "$chunk" -fps_mode passthrough; done
}

for version in 2 3; do
    for target in web hlg:peak=1000 sdr:format=yuv420p; do
        [ -d "$top/tests/released/work-$version/${target%%:*}" ] || continue
        released $version "${target%%:*}"
        before=$(chunk_sums)
        hdr-farm parallel work 2>/dev/null && hdr-farm chunk work 1 1
        check "a finished folder of version $version, for $target" exits 0 hdr-farm join work joined.mkv
        check "joins as it is" same "$(frame_sums -i joined.mkv -fps_mode passthrough)" "$before"
        rm work/chunk-2.mov
        hdr-farm parallel work 2>/dev/null
        check "a half-done one" exits 0 hdr-farm join work joined.mkv
        check "finishes" is_single_run joined.mkv caf*.mp4 "$target"
    done
    check "the chunks of a mapping whose pixels have not moved are kept" cmp work/chunk-1.mov "$top/tests/released/work-$version/sdr/chunk-1.mov"
done
check "a chunk records its release" same "$(cut -d' ' -f1 work/release-2)" "$(hdr-farm --version | sed -n '1s/.* //p')"

echo "0.9.0 look 0" >work/release-1
check "a chunk of an older look is not done" same "$(hdr-farm status work)" "13 of 20 frames"
check "nor joined with the others" refuses "chunk 1 has the look of another release" hdr-farm join work mixed.mkv
check "it is converted again" exits 0 hdr-farm parallel work
check "with a note" contains "$(cat log)" "chunk 1 has the look of an older hdrtv"
echo "9.0.0 look 99" >work/release-1
check "one of a later look is not" refuses "made by a later hdrtv" hdr-farm chunk work 1

released 2 sdr && printf '%s\n' "encoder='-c:v ffv1 -r 25'" >>work/settings
check "a folder whose ENCODER states the rate" exits 0 hdr-farm join work joined.mkv

# shellcheck disable=SC2016 # it must not be expanded
for line in 'touch ran' 'size=$(touch ran)' 'size="`touch ran`"' 'size=1;touch ran'; do
    released 2 sdr && echo "$line" >>work/settings
    check "settings are data: $line" refuses "not NAME=VALUE" hdr-farm status work
done
check "and were not run" test ! -e ran -a ! -e work/ran
echo version=5 >work/settings
check "a later version" refuses "a later hdr-farm" hdr-farm status work

# All that ffprobe says of the streams and the file, but for what depends on where the encoder started.
description() {
    hdr-ffprobe -v error -show_chapters -read_intervals %+#1 -show_entries \
        stream=codec_name,codec_tag_string,pix_fmt,field_order,channel_layout,color_range,color_space,color_transfer,color_primaries \
        -show_entries stream_disposition:stream_tags=language,filename:format_tags=title,com.apple.quicktime.location.ISO6709 "$1"
    probe "$1" | grep -E '^(max_|min_|red_|interlaced)' | sort -u || true
}

# like_convert OUTPUT INPUT TARGET ENCODER-OPTION...
like_convert() {
    ENCODER="${*:4}" farmed "$1" "$2" "$3" 9 && exits 0 hdr-convert "$2" "single-$1" "${@:3}" -y &&
        same "$(description "$1")" "$(description "single-$1")"
}

printf '1\n00:00:00,100 --> 00:00:00,600\nHello\n' >words.srt
ff -i master.mov -i words.srt -attach words.srt -map 0:v -map 0:a -map 1 -map 1 -c copy -disposition:s 0 -metadata:s:s:1 language=deu \
    -metadata:s:t mimetype=font/ttf -metadata com.apple.quicktime.location.ISO6709=+48.8+002.3/ full.mkv
check "subtitles and fonts, as hdr-convert keeps them" like_convert joined.mkv full.mkv web "${x264[@]}"
check "and they are there" same "$(entries joined.mkv '' stream=codec_type)" "video audio subtitle subtitle attachment"
use_german
LC_ALL=$german check "PCM, a place and HDR10's metadata, likewise" like_convert joined.mp4 full.mkv hdr10:target_peak=1000 -c:v libx265 -preset ultrafast
for text in codec_tag_string=hvc1 max_luminance=10000000/10000 max_content= =+48.8+002.3/; do
    check "$text" contains "$(description joined.mp4)" $text
done
check "the index is first" same "$(grep -aom1 'moov\|mdat' joined.mp4 | sed -n 1p)" moov
check "a container that cannot hold the chunks" refuses "cannot hold the chunks' video" hdr-farm join work joined.webm

ff -f lavfi -i testsrc2=s=64x32:r=20:d=3.2,tinterlace=interleave_top -vf setfield=tff,hdr_convert=hlg:from=sdr:format=yuv420p10 \
    -c:v libx264 -flags +ildct -g 8 fields.mp4
check "fields are kept" like_convert joined.mp4 fields.mp4 sdr:format=yuv420p -c:v libx264
check "and deinterlaced for web" like_convert joined.mkv fields.mp4 web -c:v ffv1
check "to the same frames" same "$(frame_sums -i joined.mkv)" "$(frame_sums -i single-joined.mkv)"

if [ -e "$media/dolby/sparks_dovi_5.mp4" ]; then
    check "frames that share a timestamp" exits 1 hdr-farm plan twins "$media/hlg_dv84_iphone14.mp4" web
    sh -c "$(sed -n 's/.*share a timestamp.*: hdr-ffmpeg/hdr-ffmpeg -nostdin -v error/p' log)"
    check "and the mend that it names" farmed joined.mkv mended.mkv web
    ff -i "$media/dolby/sparks_dovi_5.mp4" -c copy -frames:v 220 -strict unofficial dolby.mp4
    check "Dolby Vision 5" like_single_run joined.mkv dolby.mp4 web 190
    check "a peak in the container alone" like_single_run joined.mkv "$media/pq_av1_container_metadata.mp4" sdr 10
else
    echo "SKIPPED: Dolby Vision, for want of the real clips"
fi
finish
