#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Verification reports a loss for which it has no code of its own. Each row takes away what keeps one kind of content.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# This stand-in edits each of ffmpeg's arguments, on a line of its own, with the sed script in FORGET.
stand_in forgetful hdr-convert <<'SCRIPT'
mapfile -t arguments < <(printf '%s\n' "$@" | sed "$FORGET")
exec "$real" "${arguments[@]}"
SCRIPT

printf '1\n00:00:00,100 --> 00:00:00,500\nHello\n' >words.srt
printf ';FFMETADATA1\ntitle=Holiday\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=Arrival\n' >notes.txt
ff -f lavfi -i testsrc2=s=160x96:d=0.6 -f lavfi -i "$(tones 6)" -i words.srt -i notes.txt -map 0 -map 1 -map 2 -map_metadata 3 \
    -vf setfield=tff,hdr_convert=hlg:from=sdr:format=yuva444p10 -c:v ffv1 -c:a flac -metadata:s:a language=fra \
    -disposition:a visual_impaired -metadata timecode=10:00:00:00 -metadata:s:v stereo_mode=top_bottom \
    -attach words.srt -metadata:s:t mimetype=font/ttf -t 0.6 full.mkv

master="out.mkv hlg -c:v ffv1"
while IFS='|' read -r status arguments script report; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$report: as it is" exits 0 hdr-convert full.mkv $arguments -y
    check "nothing is reported" lacks "$(cat log)" "$report"
    # shellcheck disable=SC2086
    FORGET=$script check "without what keeps it" exits "$status" forgetful/hdr-convert full.mkv $arguments -y
    check "it is" said "$report"
done <<ROWS
0|$master|/^-map_chapters/{n;s/.*/-1/}|lacks the input's chapters
0|$master|s/^timecode=.*/timecode=/|lacks the input's time code
0|$master|/^-map_metadata$/{n;s/.*/-1/}|lacks these tags of the input: title
0|$master|/^-map_metadata:s:1/,+1d|language of stream 1
0|$master|/^-disposition:1/{n;s/.*/0/}|flag 'visual_impaired' of stream 1
1|$master|/^-map$/{N;/0:3/d};/^-map_metadata:s:3/,+1d|lacks the input's stream 3 (attachment
1|out.mp4 hlg|/^-map$/{N;/0:2/d};/^-map_metadata:s:2/,+1d|lacks the input's stream 2 (subtitle
0|$master|s/yuva444p10/yuv444p10/|lacks the input's alpha
0|$master|s/yuva444p10/yuva420p10/|has 4:2:0 as its subsampling, not 4:4:4
0|$master|s/yuva444p10le/yuva444p/|has 8 as its depth, not 10
0|out.mp4 sdr|/^-flags:0/,+1d;s/hdr_convert=sdr/&,setfield=prog/|lacks the input's field order
0|out.mp4|/^-ch_layout:1/{n;s/.*/stereo/}|has 2 as its number of channels of stream 1, not 6
0|out.mp4 hlg|/^-strict/,+1d|lacks the input's stereo 3D arrangement
0|out.mp4|s/hdr_convert=web/&,setsar=2/|as its aspect ratio
ROWS
finish
