#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr_diff, hdr_scope, and the files of plot_file and lut_file.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

ff -filter_complex bt2111src=d=0.08,scale=640:360 -c:v ffv1 hlg.mkv
ff -i hlg.mkv -vf hdr_convert=pq:format=yuv444p12 -c:v ffv1 pq.mkv

figure() {
    sed -n "s/.*DeltaE_ITP.* $1=\([0-9.]*\).*/\1/p" <<<"$log"
}
log=$(log_of info -i hlg.mkv -i pq.mkv -filter_complex hdr_diff=stats_file=diff.txt -f null -)
check "HLG against its own PQ" holds "$(figure mean) < 1 && $(figure mean) > 0"
check "a line for each frame" same "$(sed 's/:[0-9.]*//g' diff.txt | uniq -c | xargs)" "2 n mean p99 max above_1"
check "no scaler comes between" lacks "$(log_of verbose -i hlg.mkv -i pq.mkv -filter_complex '[1]hdr_convert=sdr:range=pc[b];[0][b]hdr_diff' -f null -)" auto_scale
log=$(log_of info -i hlg.mkv -i hlg.mkv -filter_complex hdr_diff=ref_from=pq -f null -)
check "the second input's overrides" holds "$(figure mean) > 20"
check "the first input passes" same "$(frame_sums -i hlg.mkv -i pq.mkv -filter_complex hdr_diff)" "$(frame_sums -i hlg.mkv)"
check "two sizes" contains "$(log_of error -i hlg.mkv -i pq.mkv -filter_complex '[1]scale=320:180[b];[0][b]hdr_diff' -f null -)" \
    "640x360 and 320x180"

for mode in false_colour waveform; do
    ff -i pq.mkv -vf hdr_scope=$mode -c:v ffv1 scope.mkv
    check "$mode is SDR" same "$(tags_of scope.mkv)" "tv bt709 bt709 bt709"
    check "$mode on any thread count" same "$(frame_sums -filter_threads 5 -i pq.mkv -vf hdr_scope=$mode)" \
        "$(frame_sums -filter_threads 1 -i pq.mkv -vf hdr_scope=$mode)"
done

# Two hours of 100 cd/m², with 1000 for one frame, and a minute that fails R 103.
programme="nullsrc=s=2x2:r=1:d=7200,format=yuv444p10,geq=lum='if(eq(N,1800),723,if(between(T,3600,3660),4,509))':cb=512:cr=512"
ff -filter_complex_threads 1 -filter_complex "$programme,hdr_stats=from=pq:plot_file=plot.svg:plot_title='<b> & co'" -f null -
check "a small plot" holds "$(wc -c <plot.svg) < 24000"
check "its text is escaped" contains "$(cat plot.svg)" ">&lt;b&gt; &amp; co<"
# The axis has five decades up from y = 348 to 64, and two hours from x = 64 to 928.
check "its peak" contains "$(grep 'id="peak"' plot.svg)" H280V121H281V178
check "its one failure" near "$(sed -n 's/.*"r103" x="\([0-9]*\)".* width="\([0-9]*\)".*/\1 \2/p' plot.svg)" "496 7" 1

for filter in hdr_stats=plot_file hdr_convert=lut_file 'split,hdr_diff=stats_file'; do
    check "$filter where it cannot be written" contains \
        "$(log_of error -filter_complex "bt2111src,$filter=no/such" -f null -)" "Cannot write"
done
for options in web still sdr:tonemap=adaptive sdr:peak=scene sdr:tonemap=st2094-40; do
    check "no LUT of $options" contains "$(log_of error -i pq.mkv -vf hdr_convert=$options:lut_file=no.cube -f null -)" "one fixed function"
done
ff -i hlg.mkv -vf setparams=color_trc=log100,hdr_convert=lut_file=no.cube -f null - 2>/dev/null || true
check "a failure leaves no part of a file" same "$(echo no.* ./*.partial)" "no.* ./*.partial"

# colours TAG TOP PRIMARIES: 50,000 that fill the cube, as planar floats from 0 to TOP.
colours() {
    echo "nullsrc=s=250x200:d=0.04,format=gbrpf32,geq=r=$2*X/249:g=$2*Y/199:b='$2*mod(53*X+97*Y,211)/210',setparams=color_trc=$1:color_primaries=$3"
}
floats() {
    ff -filter_complex_threads 1 -filter_complex "$1" -f rawvideo - | od -An -v -tf4 -w4
}

# lut_error SOURCE-TAG TOP PRIMARIES OPTIONS: the mean, the 99th percentile and the largest, in 10-bit codes.
lut_error() {
    rm -f made.cube
    floats "$(colours "${@:1:3}"),hdr_convert=$4:limit=nominal:lut_file=made.cube" >exact
    floats "$(colours "${@:1:3}"),lut3d=made.cube:interp=tetrahedral" | paste exact - | awk '{ e = 876 * ($1 - $2); print NF != 2 || /nan|inf/ ? 9999 : e < 0 ? -e : e }' OFMT=%.3f |
        sort -n | awk '{ e[NR] = $1; sum += $1 } END { if (NR == 150000) printf "%.2f %.2f %.1f", sum / NR, e[int(0.99 * NR)], e[NR] }'
}

while read -r tag top primaries options most; do
    read -r mean p99 largest <<<"$(lut_error "$tag" "$top" "$primaries" "$options")"
    echo "LUT of $tag to $options, in codes: mean $mean, 99% within $p99, largest $largest"
    check "the LUT of $tag to $options" holds "$mean < $most"
done <<'LUTS'
arib-std-b67 1 bt2020 pq 0.2
smpte2084 0.75 bt2020 hlg 0.3
bt709 1 bt709 hlg 0.2
arib-std-b67 1 bt2020 sdr 1
smpte2084 0.75 bt2020 sdr:peak=1000 1.5
LUTS

# BT.2408's reference white is code 721 in HLG and 573 in PQ; -2% and 109% pass too.
ff -i hlg.mkv -vf hdr_convert=pq:lut_file=codes.cube:lut_range=tv:lut_size=129 -frames:v 1 -f null -
through_lut() {
    first_sample u2 -filter_complex "nullsrc=s=2x2,format=gbrp10,geq=r=$1:g=$1:b=$1,$2"
}
check "a LUT of codes" near "$(through_lut 721 lut3d=codes.cube)" 573 1
for code in 48 1019; do
    check "and its $code" near "$(through_lut $code lut3d=codes.cube)" "$(through_lut $code hdr_convert=pq:from=hlg:in_range=tv:in_primaries=bt2020)" 2
done
if command -v ociochecklut >/dev/null; then
    check "OpenColorIO reads it" near "$(ociochecklut codes.cube 0.704790 0.704790 0.704790 | xargs)" "0.5598 0.5598 0.5598" 0.001
else
    echo "SKIPPED: OpenColorIO, which is not installed"
fi
finish
