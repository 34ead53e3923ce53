#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert on folders: what is converted, and what counts as already done.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

hlg_clip 1 -g 5 -movflags +faststart hlg.mp4
ff -i hlg.mp4 -c copy hlg.mkv
ff -i hlg.mp4 -vn -c copy sound.mp4
head -c $(($(stat -c %s hlg.mkv) * 6 / 10)) hlg.mkv >short-hlg.mkv
hdr-convert hlg.mp4 whole.jpg
exits 3 hdr-convert short-hlg.mkv short.mp4

mkdir -p "in/day 1" in/.hidden
cp hlg.mp4 "in/day 1/a.MOV" && cp hlg.mkv in/b.mkv && cp whole.jpg in/b.jpeg && cp hlg.mp4 in/.hidden/c.mp4
echo notes >in/notes.txt
check "a folder" exits 0 hdr-convert in in/out --size 44 -crf 30
check "keeps its tree" same "$(find in/out -type f | sort | paste -sd,)" "in/out/b.jpg,in/out/b.mp4,in/out/day 1/a.mp4"
check "at the size" same "$(entries in/out/b.mp4 v stream=height) $(entries in/out/b.jpg v stream=height)" "44 44"
for text in "Converting 3 of 3, day 1/a.MOV: 25 of 25 frames" "passing over in/notes.txt" "3 converted, 0 already done, 1 passed over, 0 failed"; do
    check "it says: $text" contains "$(cat log)" "$text"
done

made=$(stat -c %i in/out/b.mp4)
cp hlg.mp4 in/twin.mov && cp hlg.mkv in/Twin.mkv && cp short-hlg.mkv in/short.mkv && cp sound.mp4 in/a-bad.mp4 && cp hlg.mp4 in/z.mp4
cp short.mp4 "in/out/day 1/a.mp4"
for run in first second; do
    check "a folder with failures, a $run time" exits 1 hdr-convert in in/out --size 44 -crf 30
    check "names them" contains "$(cat log)" $'5 failed:\n  a-bad.mp4\n  day 1/a.MOV\n  short.mkv\n  Twin.mkv\n  twin.mov'
done
check "it goes on after a failure" test -s in/out/z.mp4
check "skips what is done" same "$(stat -c %i in/out/b.mp4)" "$made"
check "and makes neither of two that would collide" test ! -e in/out/twin.mp4
check "a folder into itself" refuses "is the input folder" hdr-convert in in
check "or into a file" refuses "must be a folder too" hdr-convert in all.mp4

mkdir card1 card2
cp hlg.mp4 card1/a.mp4 && cp whole.jpg card1/p.jpg
hlg_clip 1 -crf 30 card2/a.mp4 && hdr-convert card2/a.mp4 card2/p.jpg -ss 0.5
touch -r card1/a.mp4 card1/* card2/*
check "a card" exits 0 hdr-convert card1 cards
before=$(cat cards/* | cksum)
check "another card, with the same names and dates" exits 1 hdr-convert card2 cards
for text in "a.mp4 exists, but was made from another file" "p.jpg exists, but was made from another file" "0 already done"; do
    check "is not done: $text" said "$text"
done
check "the first card, at another size" exits 1 hdr-convert card1 cards --size 40
check "is not done" said "other options"
cp -R card1 copied && touch copied/*
check "a copy of the first card" exits 0 hdr-convert copied cards -nostats
check "is done" said "0 converted, 2 already done"
check "and none of those changed a file" same "$(cat cards/* | cksum)" "$before"
check "an output's origin has no path" lacks "$(grep -aoh 'hdrtv_origin=.*' cards/a.mp4)" card
check "in Matroska it is a tag" exits 0 hdr-convert card1 tagged -f matroska
check "which is read" exits 1 hdr-convert card2 tagged -f matroska
check "and compared" said "a.mp4 exists, but was made from another file"

# Release 1.2 converted this clip with --size 16. It recorded no origin, but copied the date.
mkdir older older-out
cp "$top/tests/released/work-2/programme.mp4" older/clip.mp4
cp "$top/tests/released/work-3/converted.mp4" older-out/clip.mp4
touch -d '2024-05-01 12:00:00.25' older/clip.mp4 older-out/clip.mp4
check "an output of release 1.2" exits 0 hdr-convert older older-out --size 16
check "is done" said "1 already done"
touch -d '2024-05-01 12:00:00.5' older-out/clip.mp4
check "but not with another date" exits 1 hdr-convert older older-out --size 16

# Its MaxCLL is far from what a first pass measures.
mkdir graded
hlg_clip 0.2 -vf hdr_convert=pq:from=sdr:format=yuv420p10 "${x265[@]}" -x265-params log-level=error:max-cll=4000,900 graded/film.mp4
check "hdr10" exits 0 hdr-convert graded television hdr10
check "a second time" exits 0 hdr-convert graded television hdr10
check "is done" said "0 converted, 1 already done"

mkdir long && ff -stream_loop 3000 -i hlg.mp4 -c copy long/film.mp4
hdr-convert long/film.mp4 cards/live.mp4 2>/dev/null &
for _ in {1..600}; do [ -z "$(stumps)" ] || break; sleep 0.05; done
check "a folder in which another run is writing" exits 0 hdr-convert card1 cards
check "keeps that run's file" test -n "$(stumps)"
kill -KILL $! && { wait $! || true; } 2>/dev/null
touch cards/.partial-notes
check "once that run has been killed" exits 0 hdr-convert card1 cards
check "its file is cleared away, and no other" same "$(stumps)" ./cards/.partial-notes

# shellcheck disable=SC2016 # it is the folder's name
mkdir -p 'disk/$RECYCLE.BIN' 'disk/System Volume Information' && cp hlg.mp4 disk && cp hlg.mp4 disk/*BIN && cp hlg.mp4 disk/Sys*
ff -f lavfi -i testsrc2=s=32x18:d=0.2 -f apng disk/animated.png
check "a whole disk" exits 0 hdr-convert disk disk-out
check "has its system's folders passed over" same "$(cd disk-out && echo *)" "animated.jpg hlg.mp4"
check "and an animation's other frames are named" said "leaving out all frames but the first"
finish
