#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# examples/farm gives the frames of a single run, also after a chunk was killed.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

[[ $(parallel --version 2>/dev/null) == GNU* ]] || skip_all "GNU parallel is not installed"
farm=$top/examples/farm
export PARALLEL_HOME=$scratch

# Open GOPs that the chunks do not line up with, at a rate that milliseconds do not divide.
ff -f lavfi -i testsrc2=s=320x180:r=30000/1001:d=2.4 -f lavfi -i sine=d=2.4 -vf hdr_convert=pq:from=sdr:white=2000 \
    -c:v libx265 -preset ultrafast -x265-params log-level=error:keyint=11:open-gop=1:max-cll=2500,400 "a programme.mp4"
ff -i "a programme.mp4" -c copy programme.ts
single=$(frame_sums -i "a programme.mp4" -vf hdr_convert=sdr)

check "the peak is settled" same "$("$farm" plan work "a programme.mp4" sdr 17)" "5 chunks, peak 2500"

# This stand-in is killed with its chunk half written.
mkdir dying
cat >dying/hdr-ffmpeg <<'STAND_IN'
#!/bin/bash
echo half a chunk >"${!#}"
kill -KILL $PPID $$
STAND_IN
chmod +x dying/hdr-ffmpeg
(PATH=$scratch/dying:$PATH "$farm" chunk work 3 || true) 2>/dev/null
check "a killed chunk leaves only a partial file" same "$(cd work && echo *.mkv | cut -d- -f1-2)" partial-3
check "joining too early is refused" contains "$("$farm" join work early.mkv 2>&1)" "chunk 1 is missing"

"$farm" chunk work 2
finished=$(stat -c %y work/chunk-2.mkv)
"$farm" parallel work --jobs 2
check "a finished chunk is not made again" same "$(stat -c %y work/chunk-2.mkv)" "$finished"
"$farm" join work joined.mkv
check "the frames" same "$(frame_sums -i joined.mkv -fps_mode passthrough)" "$single"
check "the tags" same "$(tags_of joined.mkv)" "tv bt709 bt709 bt709"
check "the audio" contains "$(hdr-ffprobe -v error -show_streams joined.mkv)" codec_name=aac
check "the length" holds "($(hdr-ffprobe -v error -show_entries format=duration -of csv=p=0 joined.mkv) - 2.4) ^ 2 < 0.002"

"$farm" plan ts programme.ts sdr 30 >/dev/null
"$farm" parallel ts 2>/dev/null
"$farm" join ts from-ts.mkv
check "the frames of a transport stream" same "$(frame_sums -i from-ts.mkv -fps_mode passthrough)" "$single"
finish
