#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# --json, and the formats of a folder's videos.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265
command -v python3 >/dev/null || skip_all "python3 is not installed"

hlg_clip 0.4 clip.mp4
check "--json" convert clip.mp4 tv.mkv hdr10 --json --audio 1+1 -preset ultrafast >report
check "has the outcome" same "$(json_value '[j[k] for k in ("input", "output", "status", "result", "error", "notes", "frames")]' <report)" \
    "['clip.mp4', 'tv.mkv', 0, 'converted', None, [], 10]"
check "what was found" same "$(json_value '[j["found"][k] for k in ("codec", "system", "width", "rate", "audio")]' <report)" \
    "['h264', 'hlg', 160, '25/1', [{'codec': 'aac', 'channels': 1}]]"
check "and what was chosen" same "$(json_value '[j["chosen"][k] for k in ("encoder", "system", "max_cll", "audio")]' <report)" \
    "['libx265', 'pq', $(probe tv.mkv | sed -n 's/^max_content=//p' | sed -n 1p), [{'codec': 'aac', 'channels': 2}]]"
check "a refusal" exits 1 hdr-convert clip.mp4 o.mxf pq --as xdcam --json >report
check "has its cause" contains "$(json_value 'j["status"], j["result"], j["error"]' <report)" "(1, 'failed', 'XDCAM HD422 cannot hold HDR"
hlg_clip 2 whole.mkv && head -c $(($(stat -c %s whole.mkv) / 2)) whole.mkv >cut.mkv
check "damage" exits 3 hdr-convert cut.mkv cut.mp4 --json >report
check "is a note" same "$(json_value 'j["status"], j["result"], "is damaged" in j["notes"][-1]' <report)" "(3, 'damaged', True)"
check "a dry run" exits 0 hdr-convert clip.mp4 o.mp4 --json --dry-run >report
check "has its command" same "$(json_value 'j["result"], j["command"][0], j["command"][-1]' <report)" "('planned', 'hdr-ffmpeg', 'o.mp4')"
check "the video cannot share the standard output" exits 2 hdr-convert clip.mp4 - -f nut --json

mkdir card
for name in 123 $'a"b\\c\nd\te' $'caf\xc3\xa9 \xe2\x80\xa8\xf0\x9f\x8e\xac' $'latin-\xe9\xed\xa0\x80'; do cp clip.mp4 "card/$name.mp4"; done
echo words >card/spoilt.mov
check "a folder" exits 1 hdr-convert card masters hlg --as prores --json >report
check "has a line for each file, whatever its name holds" same "$(json_value '"%s %d" % (json.dumps(j["output"]), j["status"])' <report)" \
    '"masters/123.mov" 0
"masters/a\"b\\c\nd\te.mov" 0
"masters/caf\u00e9 \u2028\ud83c\udfac.mov" 0
"masters/latin-\ufffd\ufffd\ufffd\ufffd.mov" 0
"masters/spoilt.mov" 1'
check "its notes do not repeat the name" contains "$(json_value 'j["notes"]' <report)" "['encoding stream 1"
rm card/[a-z]*
check "a second run" exits 0 hdr-convert card masters hlg --as prores --json >report
check "finds it done" same "$(json_value 'j["result"]' <report)" "already done"
check "but not with other choices" exits 1 hdr-convert card masters hlg --as prores --audio none
check "--ext" exits 0 hdr-convert card others sdr --ext mkv
check "chooses the container" same "$(entries others/123.mkv v format=format_name)" matroska,webm
check "--as same" exits 0 hdr-convert card others hlg --as same
check "keeps it" same "$(entries others/123.mp4 v stream=codec_name,profile)" "h264 High 10"
check "--ext for one file" exits 2 hdr-convert clip.mp4 o.mp4 --ext mov
check "an unknown extension" exits 2 hdr-convert card others --ext xyz

check "a farm" exits 0 hdr-farm plan work clip.mp4 web 6 --json >report
hdr-farm chunk work 1 1 && hdr-farm join work joined.mkv >>report 2>log
check "reports its plan and its join" same "$(json_value 'j["result"], j["output"], j.get("chunks"), j["frames"]' <report | paste -sd' ')" \
    "('planned', None, 2, 0) ('converted', 'joined.mkv', None, 10)"
finish
