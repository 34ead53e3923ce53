#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Dynamic metadata that is damaged, missing or cannot be had; and a remux that fails.
# shellcheck source=tests/dynamic/common.sh
. "$(dirname "$0")/dynamic/common.sh"

numbered_clip pq plain.mp4
streams add plain.mp4 both.hevc hdr10plus 8
convert both.hevc both.mp4 pq "${quick[@]}"

# spoil FILE START EXPRESSION: in both.hevc, the expression replaces the tenth unit u that starts with these bytes.
spoil() {
    python3 -c 'import sys
units = open("both.hevc", "rb").read().split(b"\0\0\0\1")
place = [i for i, u in enumerate(units) if u.startswith(bytes.fromhex(sys.argv[2]))][9]
u = eval(sys.argv[3], {"u": units[place]})
units[place:place + 1] = [u] if u else []
open(sys.argv[1], "wb").write(b"\0\0\0\1".join(units))' "$@"
}

spoil flipped.hevc 7c01 'u[:-12] + bytes([u[-12] ^ 16]) + u[-11:]'
check "an RPU with a wrong bit" convert flipped.hevc flipped.mp4 pq "${quick[@]}"
check "is named" said "leaving out the Dolby Vision metadata: in flipped.hevc it is damaged, as its checksum shows, at 0.3"
check "and none is written" all_have rpu flipped.mp4 -
check "nor a record" test -z "$(record_of flipped.mp4)"
check "while HDR10+ stays" follows flipped.mp4 average
check "with --dynamic dolby" convert flipped.hevc measured.mp4 pq --dynamic dolby "${quick[@]}"
check "it is measured" said "measuring the Dolby Vision metadata anew"
check "and has no trims" all_have level2 measured.mp4 -

spoil gap.hevc 7c01 None
check "a frame without an RPU" convert gap.hevc gap.mp4 pq "${quick[@]}"
check "is named" said "every frame needs it, and only 39 of 40 have it"
check "also in an excerpt" convert gap.hevc gap.mp4 pq -t 1 "${quick[@]}"
check "where it is found later" said "leaving out the Dolby Vision metadata: every frame needs it"
check "and none is written" all_have rpu gap.mp4 -

spoil short.hevc 4e0104 'u[:30] + b"\x80"'
check "HDR10+ that is cut short" convert short.hevc short.mp4 pq "${quick[@]}"
check "is named" said "leaving out the HDR10+ metadata: in short.hevc it is cut short"
check "and none is written" all_have hdr10plus short.mp4 -
check "while Dolby Vision stays" follows short.mp4 number

spoil sparse.hevc 4e0104 None
check "HDR10+ that is not sent again" convert sparse.hevc sparse.mp4 pq "${quick[@]}"
check "holds as a decoder has it" same "$(streams list average sparse.mp4)" \
    "$(entries sparse.hevc v frame_side_data=average_maxrgb | sed 's|/100000||g')"

ff -i plain.mp4 -c copy plain.hevc
cat both.hevc plain.hevc >half.hevc
check "HDR10+ that stops" convert half.hevc half.mp4 pq "${quick[@]}"
check "is named" said "only 40 of 80 frames have HDR10+"
check "and is not spread" same "$(streams list average half.mp4)" "$(seq -s ' ' 0 39)$(printf ' -%.0s' {1..40})"

numbered_clip hlg plain-hlg.mp4
streams add plain-hlg.mp4 hlg.hevc 8
cat both.hevc hlg.hevc >mixed.hevc
check "8.1 that turns into 8.4" convert mixed.hevc mixed.mp4 pq "${quick[@]}"
check "is named" said "Dolby Vision metadata: in a part of the programme, the conversion changes the light"
check "and left out" has_none mixed.mp4

# The parser puts what follows the end of a sequence into the next packet.
python3 -c 'data = open("both.hevc", "rb").read()
last = data.rindex(b"\0\0\0\1\x7c\1")
open("ended.hevc", "wb").write(2 * (data[:last] + b"\0\0\0\1\x48\1" + data[last:]))'
check "RPUs after the ends of two sequences" convert ended.hevc ended.mp4 pq "${quick[@]}"
check "go with their frames" follows ended.mp4 number
check "of which there are 80" same "$(pictures_of ended.mp4 | wc -w)" 80

ff -i both.mp4 -c copy -bsf:v "noise=amount=0:drop=eq(n\,6)" -fflags +genpts holed.mkv
# FFmpeg's versions differ in whether they take the gap for damage.
hdr-convert holed.mkv holed.mp4 pq "${quick[@]}" 2>log || check "a source that lacks a frame" same $? 3
check "each frame after a gap has the metadata of its time" same "$(streams list number holed.mp4)" \
    "$(times_of holed.mp4 v | tr ' ' '\n' | awk '{ print int($1 * 25 + 0.5) }' | paste -sd' ')"

# A record says nothing of the frames.
sed 's/\x7c\x01\x19\x08/\x7a\x01\x19\x08/g' both.mp4 >hollow.mp4
check "a record without RPUs" convert hollow.mp4 filled.mp4 pq "${quick[@]}"
check "is named" said "Dolby Vision metadata: the frames that are converted do not have it"
check "and not passed on" same "$(record_of hollow.mp4), $(record_of filled.mp4)" "8 1, "

check "a wrong value" exits 2 hdr-convert both.mp4 no.mp4 --dynamic hdr10
check "gets the right ones" said "keep, hdr10plus, dolby or none"
check "HDR10+ for HLG" refuses "only for PQ" hdr-convert both.mp4 no.mp4 hlg --dynamic hdr10plus
check "Dolby Vision for SDR" refuses "only for HDR" hdr-convert both.mp4 no.mp4 web --dynamic dolby
check "for another codec" refuses "--as hevc" hdr-convert both.mp4 no.mkv pq --as ffv1 --dynamic hdr10plus
check "for a pipe" refuses "a pipe" hdr-convert both.mp4 - pq -f matroska --dynamic hdr10plus
check "for a farm's FFV1" refuses "--as hevc" hdr-farm plan refused both.mp4 hdr10 --dynamic hdr10plus
check "--dry-run" exits 0 hdr-convert both.mp4 no.mp4 pq --dry-run >printed
check "says what its command lacks" said "a real run then adds the HDR10+ metadata"
check "and that command runs" bash -c "$(cat printed) </dev/null 2>/dev/null"

# The encoded file fits into the room, and the one with metadata does not.
convert both.mp4 bare.mp4 pq "${quick[@]}" --dynamic none
echo older >older.mp4
room=$(($(wc -c <bare.mp4) / 1024 + 3))
check "a disk that fills in the remux" on_full_disk refuses "cannot write older.mp4" hdr-convert both.mp4 older.mp4 pq "${quick[@]}" -y
check "harms nothing" same "$(cat older.mp4)$(stumps)" older

# The signal comes as the remux opens its file. A first run finds which call that is.
if command -v strace >/dev/null && strace -o /dev/null true; then
    strace -o calls -e trace=openat hdr-convert both.mp4 traced.mp4 pq "${quick[@]}"
    call=$(grep -n 'partial.*O_TRUNC' calls | tail -n 1 | cut -d: -f1)
    check "an interrupt in the remux" exits 143 strace -o /dev/null -e trace=openat -e "inject=openat:signal=TERM:when=$call" \
        hdr-convert both.mp4 older.mp4 pq "${quick[@]}" -y
    check "harms nothing" same "$(cat older.mp4)$(stumps)" older
else
    echo "SKIPPED: an interrupted remux, for want of strace"
fi
finish
