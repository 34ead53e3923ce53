#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: archive.sh ARCHIVE
# One of build-portable's, on x86-64 Linux: that in an empty root, arm64 under qemu, and Windows under Wine.
archive=$(realpath "$1")
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

place='/some whére'
mkdir ".$place"
case $archive in
*.zip) unzip -q "$archive" -d ".$place" ;;
*) tar -xf "$archive" -C ".$place" ;;
esac
folder=$place/$(ls ".$place")

check "its size" holds "$(stat -c %s "$archive") <= 60000000"
check "its licence" contains "$(cat ".$folder/SOURCES.txt")" "General Public License"
for file in licences/{ffmpeg/COPYING.GPLv2,x264/COPYING,x265/COPYING,zlib/LICENSE} include/hdrtv.h lib/libhdrtv.a; do
    check "$file" test -s ".$folder/$file"
done
check "the library's names" same "$(nm -g --defined-only ".$folder/lib/libhdrtv.a" | awk 'NF == 3 && $3 !~ /^\./ { print substr($3, 1, 6) }' | sort -u)" hdrtv_

case $archive in
*windows*)
    check "it needs no DLL of MinGW's" same \
        "$(objdump -p ".$folder"/bin/* ".$folder"/lib/*.dll | grep -oE 'Name: (lib.*|KERNEL32)' | sort -u)" 'Name: KERNEL32'
    check "what differs on Windows" "$top/tests/windows.sh" ".$folder/bin"
    start_wine
    run_through "$PWD$folder/bin" .exe wine
    ;;
*arm64*)
    # Without binfmt_misc, an emulated program can start only the machine's own.
    mv ".$folder/bin/hdr-ffmpeg" ".$folder/bin/emulated"
    printf '#!/bin/sh\nexec qemu-aarch64 "%s" "$@"\n' "$PWD$folder/bin/emulated" >".$folder/bin/hdr-ffmpeg"
    chmod +x ".$folder/bin/hdr-ffmpeg"
    run_through "$PWD$folder/bin" '' qemu-aarch64
    cp ".$folder/bin/hdr-ffmpeg" "$HDRTV_BIN"
    ;;
*)
    # This folder is the root, and FATE's is inside it.
    export TMPDIR=$scratch
    # shellcheck disable=SC2016 # the inner shell expands these
    run_through "$folder/bin" '' sh -c 'exec unshare -r --root="$0" --wd="/${PWD#"$0"}" "$@"' "$scratch"
    ;;
esac

check "FATE" "$top/fate/run.sh"

ff -filter_complex bt2111src=duration=0.08:format=yuv420p10,scale=320:180 -filter_complex sine=d=0.08 -c:v ffv1 -c:a flac bars.mkv
for output in a.{mp4,mkv,mov,webm,ts,gif,jpg,png,webp,avif,tiff} 'b.mp4 hdr10' 'c.mp4 hlg' 'd.mp4 sdr -c:v libx265 -pix_fmt yuv420p' 'e.webm pq'; do
    # shellcheck disable=SC2086 # a name, and what follows it
    check "$output" exits 0 hdr-convert bars.mkv $output
done
check "hdr-check" exits 4 hdr-check b.mp4 --expect hlg --report b.html >/dev/null
check "its report" grep -q data:image/jpeg b.html
check "x265 in 10 bits" contains "$(entries b.mp4 v stream=codec_name,pix_fmt | tr -d '\r')" "hevc yuv420p10le"

for clip in "$media"/*.{mp4,avif} "$media"/dolby/sparks_dovi_5.mp4; do
    [ -e "$clip" ] || continue
    cp "$clip" "clip.${clip##*.}"
    check "${clip##*/}" exits 0 hdr-convert "clip.${clip##*.}" "out.$([[ $clip == *.avif ]] && echo jpg || echo mp4)" -y --size 360 -t 0.5
done
finish
