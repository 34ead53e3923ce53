#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# bt2111check, on faults that FFmpeg's own filters make.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

verdict_of() {
    log_of info "$@" -frames:v 1 -f null - | sed -n 's/.*verdict=[a-z]* faults=//p'
}

cases=() faults=()

judge_cases() {
    rm -f verdict-*
    run_batch -filter_complex_threads 1 || true
    for n in "${!cases[@]}"; do
        check "${faults[n]} from ${cases[n]}" same "$(sed -n '/faults=/{s/.*=//p;q;}' "verdict-$n")" "${faults[n]}"
    done
    cases=() faults=()
}

# names FAULTS BARS-OPTIONS FILTERS [CHECK-OPTIONS]
names() {
    batch "bt2111src=$2:d=0.04,$3,bt2111check${4:+=$4},metadata=print:file=verdict-${#cases[@]}" -f null -
    cases+=("bt2111src=$2,$3") faults+=("$1")
    [ ${#cases[@]} -lt 10 ] || judge_cases
}

for variant in hlg:tv pq:tv pq:pc; do
    for size in 1920x1080 3840x2160 7680x4320; do
        for depth in 10 12; do names none "$variant:$size:format=gbrp$depth" null; done
    done
    for format in yuv420p10 yuv422p12; do
        names none "$variant:label=1:format=$format" null
        names none "$variant:format=$format" scale=640:360
    done
done
for filters in scale={720:576,1280:720,3840:2160} gblur=2 setfield=tff,hdr_convert=hlg:format=yuv420p10 hdr_convert=hlg:range=pc \
    hdr_convert=hlg:matrix={ictcp,bt709} hdr_convert=hlg:format={gbrpf32,rgb48be,p010}; do
    names none hlg "$filters"
done
names none hlg hdr_convert=pq hlg
names none pq hdr_convert=hlg pq
names none pq hdr_convert=hlg:peak=10000 pq
names none pq:pc hdr_convert=pq
for format in yuv420p10 p010 yuv422p10 p210; do
    names none "hlg:format=$format" hdr_convert=pq:engine=subsampled hlg
    names none "pq:format=$format" hdr_convert=hlg:engine=subsampled pq
    names none "hlg:format=$format" "hdr_convert=sdr:engine=subsampled:format=$format" hlg
done
names none pq:format=yuv422p10 setfield=tff,hdr_convert=sdr:engine=subsampled:tonemap=clip pq
names levels hlg hdr_convert=pq
# Earlier editions' ramp runs from -7% to 109% across its whole width.
names none hlg "geq=lum='if(between(Y,720,809)*gte(X,240),4+(X-240)*1015/1680,lum(X,Y))':cb='cb(X,Y)':cr='cr(X,Y)'"

for encoder in "libx265 -crf 28 -pix_fmt yuv420p10 -x265-params log-level=error" "prores_ks -profile:v lt"; do
    has_encoder "${encoder%% *}" || continue
    for bars in hlg pq:label=1,scale=640:360; do
        # shellcheck disable=SC2086 # a list of options
        ff -filter_complex "bt2111src=$bars" -frames:v 1 -c:v $encoder coded.mov
        check "$bars through $encoder" same "$(verdict_of -i coded.mov -vf bt2111check)" none
    done
done

# In the order in which they are named, which is also one in which they can all be made.
order=(range matrix transfer super_white sub_black depth chroma_swap chroma_shift)
declare -A fault=(
    [range]="lutyuv=y=64+val*876/1023:u=512+(val-512)*896/1023:v=512+(val-512)*896/1023"
    [matrix]=setparams=colorspace=bt709
    [transfer]=setparams=color_trc=smpte2084
    [super_white]=limiter=max=940:planes=1
    [sub_black]=limiter=min=64:planes=1
    [depth]="format=yuv422p,format=yuv422p10"
    [chroma_swap]="shuffleplanes=0:2:1,format=yuv422p10"
    [chroma_shift]=chromashift=cbh=1:crh=1
)
for ((i = 0; i < ${#order[@]}; i++)); do
    first=${order[i]}
    names "$first" hlg:format=yuv422p10 "${fault[$first]}"
    for second in "${order[@]:i+1}"; do
        # Clipping shows only before the range is compressed, and 8 bits only after; a new tag must follow any scaler.
        case $first,$second in
        range,depth) names "$first,$second" hlg:format=yuv422p10 "${fault[$first]},${fault[$second]}" ;;
        *) names "$first,$second" hlg:format=yuv422p10 "${fault[$second]},${fault[$first]}" ;;
        esac
    done
done

names range hlg setparams=range=pc
names range pq scale=in_range=tv:out_range=pc,setparams=range=tv
names range pq:pc:format=gbrp10 setparams=range=tv
names transfer pq setparams=color_trc=arib-std-b67
names transfer hlg setparams=color_trc=bt709
names transfer hlg setparams=color_trc=smpte2084 hlg
names primaries hlg setparams=color_primaries=bt709
names primaries pq hdr_convert=pq:primaries=p3,setparams=color_primaries=bt2020
names primaries hlg setparams=color_primaries=bt709,hdr_convert=pq hlg
names matrix hlg setparams=colorspace=bt709,hdr_convert=pq hlg
names super_white,sub_black hlg limiter=64:940
names super_white,sub_black pq limiter=64:940
names depth hlg format=yuv420p
names depth hlg "scale=640:360,${fault[depth]}"
names depth hlg "${fault[depth]},hdr_convert=pq" hlg
names chroma_shift hlg chromashift=cbh=-1
names chroma_shift hlg:format=yuv420p10 chromashift=crv=1:cbv=1
names levels hlg "lutyuv=y=64+(val-64)*0.97"
names levels pq "lutyuv=y=val:u=512+(val-512)*0.9:v=512+(val-512)*0.9"
names chroma_swap,levels hlg "lutyuv=y=val-12,format=yuv422p10,${fault[chroma_swap]}"
for filters in hflip vflip "pad=2560:1080:320" "geq=64:512:512"; do names not_bars hlg "$filters"; done
names not_bars pattern=pluge null
check "another picture" same "$(verdict_of -filter_complex testsrc2=s=1280x720,hdr_convert=hlg:from=sdr,bt2111check)" not_bars
for clip in "$media"/hlg_* "$media"/pictures/*.mkv; do
    [ ! -e "$clip" ] || check "$clip" same "$(verdict_of -i "$clip" -vf scale=1280:720,bt2111check)" not_bars
done

if has_filter zscale; then
    names ootf hlg zscale=t=smpte2084:npl=1000 hlg
    names ootf pq zscale=t=arib-std-b67:npl=1000 pq
    names ootf,chroma_swap hlg "zscale=t=smpte2084:npl=1000,${fault[chroma_swap]}" hlg
    names primaries hlg zscale=p=bt709:npl=1000,setparams=color_primaries=bt2020
    names matrix hlg zscale=m=bt709,setparams=colorspace=bt2020nc
    names none hlg zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,tonemap=hable:desat=0,zscale=t=bt709:m=bt709:r=tv,format=yuv420p10
fi

judge_cases

mapping_of() {
    ff -filter_complex "bt2111src,$1,bt2111check=hlg,metadata=print:file=-" -frames:v 1 -f null - | sort -ru | sed -n 's/^lavfi.bt2111check.[a-z]*=//p' | xargs
}
check "Table 7, display light" same "$(mapping_of hdr_convert=sdr:tonemap=clip:coeffs=rounded)" "pass display none"
check "Table 7, scene light" same "$(mapping_of hdr_convert=sdr:tonemap=clip:light=scene:format=gbrp10)" "pass scene none"
check "BT.2390" same "$(mapping_of hdr_convert=sdr)" "pass other none"
for options in format={gbrp10,yuv420p10} limit=r103:format=yuv422p{,10} limit=nominal; do
    check "nbcu with $options" same "$(mapping_of "hdr_convert=sdr:tonemap=nbcu:$options")" "pass nbcu none"
done
check "nbcu with a wrong matrix" same "$(mapping_of hdr_convert=sdr:tonemap=nbcu,setparams=colorspace=bt470bg)" "fail nbcu matrix"
check "nbcu from PQ is named" contains \
    "$(log_of info -filter_complex bt2111src=pq:d=0.04,hdr_convert=sdr:tonemap=nbcu,bt2111check=pq -f null -)" "is NBCUniversal's mapping"
check "web" same "$(mapping_of hdr_convert=web)" "pass other none"
check "SDR with the wide primaries" same "$(mapping_of hdr_convert=web:primaries=bt2020,setparams=color_primaries=bt709)" "fail other primaries"
check "SDR with a wrong matrix" same "$(mapping_of hdr_convert=sdr:tonemap=clip,setparams=colorspace=bt470bg)" "fail display matrix"

# 75% green in BT.2020 is Y' 509.
log=$(log_of info -filter_complex "bt2111src=d=0.04,${fault[matrix]},bt2111check" -f null -)
check "the sentence has the value" contains "$log" "main green has Y'CbCr 509"
check "and the matrix" contains "$log" "coded with the matrix bt2020nc, but is read as bt709"
check "the last line" contains "$(grep bt2111check <<<"$log" | tail -n 1)" "verdict=fail faults=matrix"
ff -filter_complex bt2111src=d=0.08 -c:v ffv1 bars.mkv
check "fatal lets sound bars pass" ff -i bars.mkv -vf bt2111check=fatal=1 -f null -
check "and fails on a fault" fails ff -i bars.mkv -vf "${fault[matrix]},bt2111check=fatal=1" -f null -
check "a verdict without a frame" contains "$(log_of info -i bars.mkv -vf bt2111check=enable=0 -f null -)" verdict=fail
check "coarse coding is named" contains "$(log_of info -i bars.mkv -vf "${fault[depth]},bt2111check" -f null -)" "coarse coding"
check "a small picture" contains "$(log_of error -i bars.mkv -vf scale=320:180,bt2111check -f null -)" 640x360
finish
