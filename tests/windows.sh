#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: windows.sh BIN-FOLDER [DIGEST.EXE]
# shellcheck disable=SC1003,SC2016 # these backslashes and dollars are meant
# What differs on Windows, under Wine: names, replacing files, starting ffmpeg and stopping it.
bin=$(realpath "$1") digest=${2:+$(realpath "$2")}
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

start_wine
run_through "$bin" .exe wine
[ -z "$digest" ] || check "the bits of every other machine" wine "$digest"

# 75% of HLG is 58% of PQ, which is code 573 (BT.2408).
grey=format=yuv420p10,geq=lum=721:cb=512:cr=512,setparams=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc:range=tv
mkdir 'Mes vidéos' 'Mes vidéos/été 日本'
input='Mes vidéos/été 日本/à la plage.mkv'
ff -filter_complex "nullsrc=s=64x36:d=0.2,$grey" -c:v ffv1 "$input"

is_pq() {
    near "$(first_sample u2 -i "$1")" 573 1 && contains "$(hdr-ffprobe -v error -show_streams "$1")" smpte2084
}
check "spaces and accents" exits 0 hdr-convert "$input" 'Mes vidéos/résultat.mkv' pq -c:v ffv1 -metadata 'title=a "b" \" c\'
check "the picture" is_pq 'Mes vidéos/résultat.mkv'
check "progress" contains "$(cat log)" "5 of 5 frames"
check "arguments arrive whole" contains "$(hdr-ffprobe -v error -show_format 'Mes vidéos/résultat.mkv')" 'title=a "b" \" c\'
check "the file's date" same "$(stat -c %Y 'Mes vidéos/résultat.mkv')" "$(stat -c %Y "$input")"

full="Z:${PWD//\//\\}"
check "a drive and backslashes" exits 0 hdr-convert "$full\\${input//\//\\}" "$full\\Mes vidéos\\drive.mkv" pq -c:v ffv1
check "an existing file is kept" exits 1 hdr-convert "$input" 'Mes vidéos\drive.mkv' sdr -c:v ffv1
check "and is as it was" is_pq 'Mes vidéos/drive.mkv'
check "or replaced, when asked" exits 0 hdr-convert "$input" 'Mes vidéos\drive.mkv' hdr10 -c:v ffv1 -y
check "the input, under another name" refuses "the output is the input" hdr-convert "$input" 'MES VIDÉOS\été 日本\à la plage.MKV' -y

# On Windows, a file that a program has open cannot be replaced. This reader waits for its output to be taken.
mkfifo paused && exec 5<>paused
hdr-ffmpeg -nostdin -v error -i 'Mes vidéos/drive.mkv' -vf scale=2048:2048 -f rawvideo - >paused &
head -c 1 <&5 >/dev/null
check "an output that a player holds" exits 1 hdr-convert "$input" 'Mes vidéos\drive.mkv' pq -c:v ffv1 -y
check "has its result named" said "The result is in Mes vidéos/drive.new.mkv"
check "and kept" is_pq 'Mes vidéos/drive.new.mkv'
cat <&5 >/dev/null &
wait -n && kill $! && exec 5<&-
rm 'Mes vidéos/drive.new.mkv'

for _ in new replaced; do
    ff -i "$input" -vf 'hdr_stats=stats_file=mesuré 日本.json,hdr_convert=pq:lut_file=tâble 日本.cube' -f null -
    check "stats_file" contains "$(cat 'mesuré 日本.json')" '"MaxCLL": 204'
    check "lut_file" contains "$(head 'tâble 日本.cube')" LUT_3D_SIZE
done

ff -i "$input" -vf 'hdr_stats=interval_file=à la seconde.json' -f null -
ff -i "$input" -vf 'hdr_stats=interval_file=à la seconde.json' -f null -
check "interval_file grows" same "$(grep -c '"frames": 5' 'à la seconde.json')" 2

# It is large enough for several threads.
ff -filter_complex "nullsrc=s=640x360:d=0.2,${grey/721/1010}" -c:v ffv1 -timecode 10:00:00:00 'Mes vidéos/trop clair.mkv'
check "hdr-check passes a sound file" exits 0 hdr-check "$input" --expect hlg >/dev/null
check "and fails another" exits 4 hdr-check 'Mes vidéos\trop clair.mkv' --json --report 'Mes vidéos\rapport 日本.html' >found
check "with its time codes" contains "$(cat found)" '"check": "r103", "level": "fail", "from": "10:00:00:00", "to": "10:00:00:04"'
check "its share" contains "$(cat found)" '"max_r103_share": 1,'
check "and its report" contains "$(cat 'Mes vidéos/rapport 日本.html')" data:image/jpeg
rm 'Mes vidéos/trop clair.mkv' 'Mes vidéos/rapport 日本.html'

ENCODER='-c:v ffv1' check "the farm" exits 0 hdr-farm plan 'travail\à faire' "$input" pq
check "a chunk" exits 0 hdr-farm chunk 'travail\à faire' 1
check "its progress" contains "$(hdr-farm status 'travail\à faire')" "5 of 5"

# Wine turns SIGINT into Ctrl-C. The filter is slow, so that the run is still going.
set -m
hdr-convert "$input" 'Mes vidéos\drive.mkv' sdr -y -c:v ffv1 -vf "scale=4096:4096,geq=lum='sin(X)*sin(Y)':cb=0:cr=0" 2>log &
set +m
for _ in $(seq 200); do [ -n "$(stumps)" ] || sleep 0.1; done
check "it has begun" test -n "$(stumps)"
kill -INT $!
check "an interrupted run fails" fails wait $!
check "and says so" contains "$(cat log)" interrupted
check "leaves no stump" test -z "$(stumps)"
check "and harms nothing" is_pq 'Mes vidéos/drive.mkv'

if has_encoder libx264; then
    mkdir 'Mes vidéos/$RECYCLE.BIN' && cp "$input" 'Mes vidéos/$RECYCLE.BIN'
    check "a folder" exits 0 hdr-convert 'Mes vidéos\' 'sortie\été'
    check "keeps its tree" test -s 'sortie/été/été 日本/à la plage.mp4'
    check "and passes over the recycle bin" test ! -e 'sortie/été/$RECYCLE.BIN'
    check "the farm joins" exits 0 hdr-farm join 'travail\à faire' 'sortie\joint.mkv'
    check "its picture" is_pq sortie/joint.mkv
fi
finish
