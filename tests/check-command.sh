#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-check as a command: its arguments, folders, errors and report.
# shellcheck source=tests/check/common.sh
. "$(dirname "$0")/check/common.sh"

# flashing EXPRESSION: HLG that fails R 103 in the frames where this holds.
flashing() {
    echo "hdr_convert=hlg:tonemap=bt2446a:format=yuv420p10,geq='if(($1)*lt(X,W/4),1010,p(X,Y))':'p(X,Y)':'p(X,Y)':i=nearest"
}
mkdir -p deliveries/later
ff -filter_complex "$(scene 160x90 1),$(flashing 0)" -c:v ffv1 deliveries/sound.mkv
ff -filter_complex "$(scene 160x90 4),$(flashing 'eq(N,70)')" "${x265[@]}" -g 20 deliveries/later/spoilt.mp4

check "for a person" exits 4 hdr-check deliveries/later/spoilt.mp4 >said
check "it names the verdict, the place and the mend" same "$(grep -c -e 'spoilt.mp4: fail$' -e '^    00:00:02:20  In 1 frame' \
    -e 'hdr-convert deliveries/later/spoilt.mp4 spoilt-mended.mp4 hlg:limit=r103 --as same$' said)" 3

while IFS='|' read -r arguments text; do
    # shellcheck disable=SC2086 # several words
    check "$arguments" exits 2 hdr-check $arguments
    check "says why" said "$text"
done <<'ROWS'
--json|give a file
deliveries --expect web|sdr, hlg, pq or hdr10
deliveries --expect|sdr, hlg, pq or hdr10
deliveries --report deliveries/sound.mkv|ends in .html
deliveries --as prores|no option --as
deliveries --from pq|from=VALUE
deliveries from=sepia|not a value of from
deliveries tonemap=clip|no override tonemap
deliveries web:from=pq|converts nothing
ROWS

echo 'no video' >text.mp4 && : >empty.mov && ff -f lavfi -i sine=d=0.1 sound.wav
for row in 'text.mp4 is not a video' 'empty.mov is empty' 'sound.wav has no video' 'missing.mov: No such file' '- is a pipe'; do
    check "$row" refuses "$row" hdr-check "${row%%[ :]*}"
done
examine text.mp4
check "JSON has the error, and no pass" same "$status $(json_value 'j["verdict"], "not a video" in j["error"]' <found.json)" "1 ('fail', True)"
check "a report that cannot be written" refuses "there is no folder" hdr-check deliveries --report no/such.html
[ ! -w /dev/full ] || check "an answer that cannot be written" exits 1 hdr-check deliveries/sound.mkv >/dev/full

examine deliveries --report both.html
check "a folder" same "$status $(json_value 'j["input"] + " " + j["verdict"]' <found.json | paste -sd,)" \
    "4 deliveries/later/spoilt.mp4 fail,deliveries/sound.mkv pass"
check "has one report" same "$(grep -c '<article' both.html) $(grep -o '1 failed, 0 suspect and 1 passed' both.html)" "2 1 failed, 0 suspect and 1 passed"
cp text.mp4 deliveries
examine deliveries
check "goes on after a file that cannot be read" same "$status $(wc -l <found.json)" "1 3"

ff -i deliveries/sound.mkv -frames:v 3 -vf format=gbrp10 frame%03d.dpx
examine frame%03d.dpx from=hlg -framerate 50
check "an image sequence" same "$status $(json_value 'j["frames"], j["frame_rate"], j["transfer"]' <found.json)" "0 (3, '50/1', 'hlg')"
ff -filter_complex "$(scene 160x90 0.2),format=uyvy422" -c:v rawvideo packed.mov
examine packed.mov
check "a pixel format that the core does not read" same "$(json_value 'j["frames"], j["MaxCLL"]' <found.json)" "(5, $(stats_of null MaxCLL -i packed.mov))"

# inspect FILE EXPRESSION: of a report, with its tags, its text and its pictures.
inspect() {
    python3 -c 'import base64, html.parser, sys
class Page(html.parser.HTMLParser):
    tags, text, links = [], "", []
    def handle_starttag(self, tag, attributes):
        self.tags += [tag] + [name for name, _ in attributes if name.startswith("on")]
        self.links += [value for name, value in attributes if name in ("src", "href")]
    def handle_data(self, data):
        self.text += data
page = Page()
page.feed(open(sys.argv[1], encoding="utf-8").read())
pictures = [base64.b64decode(link.split(",")[1]) for link in page.links if link.startswith("data:")]
for number, picture in enumerate(pictures):
    open(f"picture{number}.jpg", "wb").write(picture)
print(eval(sys.argv[2], {"tags": page.tags, "text": page.text, "links": page.links, "pictures": pictures}))' "$@"
}

# Only the frame that fails has a left quarter above 1000 cd/m², which is red in false colour.
ff -i deliveries/later/spoilt.mp4 -c copy spoilt.ts
ff -i deliveries/later/spoilt.mp4 -c copy spoilt.hevc
for file in deliveries/later/spoilt.mp4 spoilt.ts spoilt.hevc; do
    rm -f picture*.jpg
    examine $file --report one.html
    check "the report of $file has two pictures" same "$(inspect one.html 'len(pictures)')" 2
    check "of the frame that fails" near "$(viewed picture1.jpg 8 | cut -d' ' -f1-3)" "224 48 32" 12
done
check "it opens with the verdict, and what to ask" same \
    "$(inspect one.html '0 < text.index("Fail") < text.index("What to ask of the supplier") < text.index("Light over time") < text.index("00:00:02:20 In 1 frame")')" True

name='<img src=x onerror=alert(1)>"'\''&amp;'$'\xff''.mkv'
ff -i deliveries/later/spoilt.mp4 -c copy -metadata 'title=</dd><script>alert(2)</script>' "$name"
examine "$name" --report names.html
check "names and tags stay text" same "$(inspect names.html '("<img src=x onerror=alert(1)>" in text, "</dd><script>alert(2)" in text,
    "script" in tags, "onerror" in tags, [link for link in links if not link.startswith(("#", "data:image/jpeg"))])')" "(True, True, False, False, [])"
check "and the command quotes them" contains "$(found r103 commands)" "hdr-convert \\'<img"

# Two hours, in which every other frame fails.
ff -filter_complex "$(scene 32x18 2 5),$(flashing 'mod(N,2)'),loop=3599:10,setpts=N/5/TB" -r 5 -c:v ffv1 long.mkv
examine long.mkv --report long.html
check "thousands of findings" same "$(json_value 'len(j["findings"]), j["findings"][-1]["to"]' <found.json)" "(18000, '01:59:59:04')"
check "make a small report" holds "$(stat -c %s long.html) < 3000000 && $(inspect long.html 'len(pictures)') > 2"
check "and no stump" test -z "$(stumps)"

# peak_memory FRAMES: in KiB.
peak_memory() {
    ff -stream_loop -1 -i deliveries/sound.mkv -frames:v "$1" -vf scale=32:18 -c:v ffv1 memory.mkv
    python3 -c 'import os, subprocess
print(os.wait4(subprocess.Popen(["hdr-check", "memory.mkv"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).pid, 0)[2].ru_maxrss)'
}
check "memory is flat" holds "$(peak_memory 20000) - $(peak_memory 2000) < 2000"
finish
