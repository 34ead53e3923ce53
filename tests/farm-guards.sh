#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-farm harms no file, mixes no unlike chunks, and refuses at its plan step what cannot work.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

hlg_clip 1 -g 5 film.mp4

planned() {
    rm -rf work && exits 0 hdr-farm plan work "$@" >/dev/null
}

# farmed OUTPUT INPUT TARGET
farmed() {
    planned "${@:2}" 10 && exits 0 hdr-farm chunk work 1 1 && exits 0 hdr-farm join work "$1"
}

cp film.mp4 input.mp4
farmed joined.mkv input.mp4 sdr
hlg_clip 1 -g 5 -af volume=0.5 input.mp4
check "an input that has been replaced" refuses "is not the file that was planned" hdr-farm join work mixed.mkv
rm work/chunk-3.mov
check "gets no chunk either" refuses "is not the file that was planned" hdr-farm chunk work 3
cp film.mp4 input.mp4 && cp work/settings settings
sed -i 's/^encoding=.*/encoding="-c:v ffv1 -level 1"/' work/settings
check "settings that have been edited" refuses "settings have been edited since chunk 1" hdr-farm chunk work 3
mv work/release-? . && hdr-farm chunk work 3 && cp release-[12] work && cp settings work
check "are found out at the join too" refuses "settings have been edited since chunk 3" hdr-farm join work mixed.mkv
rm work/chunk-3.mov && hdr-farm chunk work 3
check "and once that is undone, it joins" exits 0 hdr-farm join work mixed.mkv

cp -R "$top/tests/released/work-3/sdr" older && chmod -R u+w older && rm older/chunk-2.mov
sed -i "s|^input=.*|input='$top/tests/released/work-2/programme.mp4'|; s/^encoding=.*/encoding='-c:v mpeg4 -enc_time_base 1:30000'/" older/settings
hdr-farm chunk older 2 2>/dev/null || true
check "an older folder, edited between its chunks" exits 1 hdr-farm join older older.mkv
check "is refused" said "the settings have changed"

for name in frames list chunks chunk-1.mov; do
    rm -rf mine && mkdir mine && echo precious >mine/$name
    check "a plan beside the user's own $name" refuses "has a file named $name" hdr-farm plan mine film.mp4 sdr
    check "leaves that alone" same "$(cat mine/*)" precious
done
before=$(cat input.mp4 work/* joined.mkv | cksum)
check "a join onto the input" refuses "the output is the input" hdr-farm join work input.mp4
check "by its URL" refuses "the output is the input" hdr-farm join work "file://$PWD/input.mp4"
check "onto a chunk" refuses "work folder's own files" hdr-farm join work work/chunk-2.mov
check "onto a file, with -n" refuses "already exists" hdr-farm join work joined.mkv -n
check "or with -n first" refuses "already exists" hdr-farm join work -n joined.mkv
check "changes nothing" same "$(cat input.mp4 work/* joined.mkv | cksum)" "$before"
echo old >joined.mkv && echo precious >work/list
check "without -n" exits 0 hdr-farm join work joined.mkv
check "it replaces that file, and no other" same "$(entries joined.mkv v packet=pts | wc -w) $(cat work/list)" "25 precious"

for filters in hflip yadif "drawbox=x='min(8,9)':w=40:h=40"; do
    ENCODER="-c:v ffv1 -vf $filters" check "ENCODER with -vf $filters" farmed joined.mkv film.mp4 web
    hdr-convert film.mp4 single.mkv -c:v ffv1 -vf "$filters" -y -nostats 2>/dev/null
    check "gives a single run's frames" same "$(frame_sums -i joined.mkv)" "$(frame_sums -i single.mkv)"
done
for encoder in "-vf fps=50" "-vf interlace" "-vf setpts=2*PTS"; do
    ENCODER="-c:v ffv1 $encoder" check "ENCODER with $encoder" exits 1 hdr-farm plan refused film.mp4 sdr
    check "is refused at once, and blamed" said "leave out of ENCODER"
done
ENCODER="-c:v libx264 -x264-params 'keyint=3:ref=2' -vf \"hflip, vflip\"" check "ENCODER with quotes" farmed joined.mkv film.mp4 web
check "has them taken off" grep -qa 'ref=2 .* keyint=3 ' joined.mkv
ENCODER="-vf 'hflip" check "and with one left open" refuses "quote is not closed" hdr-farm plan refused film.mp4 sdr

ff -f lavfi -i testsrc2=s=160x90:d=2 -c:v mpeg4 -bf 2 reordered.avi
ff -f lavfi -i testsrc2=s=160x90:d=2 -c:v mpeg2video plain.mpg
# Whether each frame of these gets a time differs between versions of FFmpeg.
for file in reordered.avi plain.mpg; do
    rm -rf work mended.mkv
    if ! hdr-farm plan work $file sdr:from=sdr >/dev/null 2>log && said "no timestamp"; then
        sh -c "$(sed -n 's/.*no timestamp.*: hdr-ffmpeg/hdr-ffmpeg -nostdin -v error/p' log)" && file=mended.mkv
    fi
    check "$file, as it is or with the mend that the plan step names" farmed joined.mkv $file sdr:from=sdr
    check "has every frame" same "$(entries joined.mkv v packet=pts | wc -w)" 50
done

planned film.mp4 sdr 1
mkdir other
printf '#!/bin/sh\nexit 0\n' >other/parallel
printf '#!/bin/sh\necho "MaxArraySize = 1001"\necho "SchedulerParameters = bf_continue,max_array_tasks=10"\n' >other/scontrol
printf '#!/bin/sh\necho "Submitted batch job 4711"\necho "$*" >submitted\nexec sleep 60\n' >other/sbatch
printf '#!/bin/sh\necho "$*" >cancelled\n' >other/scancel
chmod +x other/*
PATH=$scratch/other:$PATH
check "another program called parallel" refuses "is not GNU parallel" hdr-farm parallel work
hdr-farm slurm work >said 2>log &
for _ in {1..600}; do [ ! -s submitted ] || break; sleep 0.05; done
kill -TERM $! && { wait $! || true; }
check "an array keeps within max_array_tasks" contains "$(cat submitted)" "--array=1-10 "
check "and is cancelled with the command" same "$(cat cancelled said | xargs)" "4711 Submitted batch job 4711"
finish
