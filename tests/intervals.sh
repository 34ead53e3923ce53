#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr_stats' interval_file.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"
need_encoders libx264
command -v python3 >/dev/null || skip_all "there is no python3"

# column KEY FILE
column() {
    json_value "j['$1']" <"$2" | paste -sd' '
}

# clip SIZE SECONDS OPTION...: PQ at 100 cd/m² (code 509), with 1000 (723) in frame 30, and code 4 in frames 50 to 52.
clip() {
    ff -f lavfi -i "nullsrc=s=$1:r=25:d=$2,format=yuv420p10,geq='if(eq(N,30),723,if(between(N,50,52),4,509))':512:512" \
        -vf setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc:range=tv "${@:3}"
}

clip 64x36 2.4 -c:v ffv1 whole.mkv
ff -i whole.mkv -vf hdr_stats=interval_file=lines -f null -
check "a line for each second, and for the rest" same "$(column frames lines)" "25 25 10"
check "their times" same "$(column first_time lines) $(column last_time lines)" "0.0 1.0 2.0 0.96 1.96 2.36"
check "their peaks" near "$(column MaxCLL lines)" "100 1000 100" 5
check "their failures" same "$(column r103_failed_frames lines)" "0 0 3"
ff -i whole.mkv -vf hdr_stats=interval_file=lines:interval=1.2 -f null -
check "another run appends, at its own interval" same "$(column frames lines)" "25 25 10 30 30"
use_german
check "the standard output, in any locale" same \
    "$(LC_ALL=$german ff -i whole.mkv -vf hdr_stats=interval_file=- -f null - | column last_time /dev/stdin)" "0.96 1.96 2.36"
check "an interval of nothing" fails ff -i whole.mkv -vf hdr_stats=interval_file=lines:interval=0 -f null -
check "a path that cannot be written" contains "$(log_of error -i whole.mkv -vf hdr_stats=interval_file=no/such -f null -)" "Cannot write"
[ ! -w /dev/full ] ||
    check "a full disk" contains "$(log_of error -i whole.mkv -vf hdr_stats=interval_file=/dev/full -f null -)" "Cannot write"

# The input stays open after its last frame, as a live one does.
mkfifo feed
ff -probesize 32 -analyzeduration 0 -threads 1 -i - -vf hdr_stats=from=pq:interval_file=live -f null - <feed &
exec 5>feed
clip 64x36 4 -c:v ffv1 -f nut - >&5
for _ in $(seq 300); do [ "$(grep -sc . live)" = 3 ] || sleep 0.1; done
check "lines come while the stream goes on" same "$(column frames live)" "25 25 25"
exec 5>&-
wait $!
check "and the last at its end" same "$(column frames live)" "25 25 25 25"

clip 64x36 1.4 "${x264[@]}" first.ts
clip 128x72 1.6 "${x264[@]}" -output_ts_offset 1.4 second.ts
cat first.ts second.ts >both.ts
ff -i both.ts -vf hdr_stats=interval_file=sizes -f null -
check "a change of size loses no frame" same "$(column frames sizes), $(column width sizes)" "25 10 15 25, 64 64 128 128"
check "and the intervals run on" same "$(column first_time sizes)" "0.0 1.0 1.4 2.0"
ff -reinit_filter 0 -i both.ts -vf hdr_stats=interval_file=one-graph -f null -
check "it is the same within one graph" cmp sizes one-graph

mkfifo monitor
cat monitor >watched &
check "a pipe as the file" timeout 60 hdr-ffmpeg -nostdin -v error -i both.ts -vf hdr_stats=interval_file=monitor -f null -
wait $!
check "whose reader gets every line" cmp sizes watched
finish
