#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# --audio and --audio-from: which channel arrives where, and when.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

# samples_of FILE TRACK CHANNEL: a checksum of its 24 bits.
samples_of() {
    ff -i "$1" -map "0:a:$2" -af "pan=mono|c0=c$3" -c:a pcm_s24le -f md5 -
}

# onset FILE CHANNEL: the time of its first loud sample.
onset() {
    ff -i "$1" -map 0:a:0 -af "aresample=48000:async=1:first_pts=0,pan=mono|c0=c$2" -f s16le - | od -An -v -td2 -w2 |
        awk '$1 > 1000 && !at { at = NR } END { print at / 48000 }'
}

broadcast_master testsrc2=s=160x90,hdr_convert=hlg:from=sdr 25 10:00:00:00 -c:v prores master.mov

check "web of mono tracks" convert master.mov all.mp4
check "says what to type" said "browsers play only the first of the 16 audio tracks, which is mono: add --audio 1+2"
check "and says once that they are encoded" same "$(grep -c encoding log)" 1
check "that advice" convert master.mov stereo.mp4 --audio 1+2
check "gives stereo, and no more advice" same "$(tones_of stereo.mp4) $(grep -c browsers log)" "400 500 0"
check "and names the rest" said "14 of the 16 channels, which --audio does not name"

check "tracks of 1, 2, 6, 8 and 3 channels" convert master.mov many.mov hlg --as same --audio 16 --audio 2+1 --audio 3+4+5+6+7+8 \
    --audio 9+10+11+12+13+14+15+16 --audio=1+1+5
check "have their tones" same "$(tones_of many.mov)" "1900 500 400 $(seq -s' ' 600 100 1900) 400 400 800"
check "and their layouts" contains "$(entries many.mov a stream=channel_layout)" "mono stereo 5.1 7.1"
check "and every bit" same "$(samples_of many.mov 2 3)" "$(samples_of master.mov 5 0)"
check "channels count across tracks" convert many.mov across.mxf hlg --audio 3+10 --audio 5+4
check "of any width" same "$(tones_of across.mxf)" "400 1200 700 600"
check "-af acts on each new track" convert master.mov quiet.mkv sdr --audio 1+2 --audio 3 -af volume=0
check "and so they are silent" same "$(tones_of quiet.mkv)" "0 0 0"
check "--audio none" convert master.mov mute.mp4 --audio none
check "leaves the video alone" same "$(frames_of mute.mp4 | wc -l) frames$(tones_of mute.mp4)" "20 frames"

# The labels are against the order that is asked for. The second track starts late, is shorter, and has another rate.
ff -i master.mov -f lavfi -i sine=500:r=44100:d=0.6 -map 0:v -map 0:a:0 -map 1 -c:v copy -c:a:0 pcm_s24le -c:a:1 pcm_s16le \
    -filter:a:0 channelmap=0:FR -filter:a:1 volume=3,channelmap=0:FL,asetpts=PTS+0.15/TB unlike.mov
check "unlike tracks" convert unlike.mov merged.mkv sdr --audio 1+2
check "keep the order that is asked for" same "$(tones_of merged.mkv)" "400 500"
check "and their starts" near "$(onset merged.mkv 0) $(onset merged.mkv 1)" "0 0.15" 0.002
check "and the longer one's bits and length" same "$(samples_of merged.mkv 0 0)" "$(samples_of master.mov 0 0)"

ff -f lavfi -i "$(tones 4)" -t 0.8 -c:a pcm_s24le mix.wav
check "--audio-from" convert master.mov dubbed.mov hlg --as same --audio-from mix.wav
check "replaces the sound" same "$(tones_of dubbed.mov) $(samples_of dubbed.mov 0 2)" "400 500 600 700 $(samples_of mix.wav 0 2)"
check "and says so" said "leaving out the input's own sound"
check "with --audio" convert master.mov dubbed.mp4 --audio-from mix.wav --audio 4+3
check "counts that file's channels" same "$(tones_of dubbed.mp4)" "700 600"
ff -f lavfi -i "aevalsrc=0.3*sin(2*PI*400*t)*gte(t\,0.5):s=48000:d=2" -c:a pcm_s16le long.wav
check "a sound of another length" convert master.mov long.mkv sdr --audio-from long.wav
check "is named" said "ends at 2.00 s, but the video at 0.80 s"
check "an excerpt" convert master.mov later.mkv --audio-from long.wav --audio 1+1 -ss 0.2 -c:a pcm_s16le
check "is cut from both files" near "$(onset later.mkv 1)" 0.3 0.002

# The frame at 0.396 s is rounded to 0.417 s. FFmpeg 9.0 drops it, and most times hangs.
hlg_clip 0.7 -r 24000/1001 -map 0 -map 1 -map 1 film.ts
for _ in 1 2 3 4; do
    check "an excerpt whose last frame is rounded past its end" exits 0 timeout -k 5 60 hdr-convert film.ts part.ts -y -to 0.41 --audio 1+2
done

stand_in stand-in hdr-convert <<'SCRIPT'
exec "$real" "${@/amerge=inputs=2/amerge=inputs=2,atrim=end=0.2}"
SCRIPT
check "a new track is verified" exits 3 stand-in/hdr-convert master.mov cut.mkv sdr --audio 1+2

while IFS='|' read -r cause arguments; do
    # shellcheck disable=SC2086 # a list of arguments
    check "$arguments" refuses "$cause" hdr-convert $arguments
done <<'CASES'
channel 17, but master.mov has only 16|master.mov o.mp4 --audio 1+17
has no sound|mute.mp4 o.mp4 --audio 1
has no track of 3 channels|master.mov o.mp4 --audio 1+2+3
Leave out -c:a copy|master.mov o.mov --audio 1+2 -c:a copy
cannot read the sound of absent.wav|master.mov o.mp4 --audio-from absent.wav
mute.mp4 has no sound|master.mov o.mp4 --audio-from mute.mp4
which is an input|master.mov dubbed.mov --audio-from dubbed.mov -y
CASES
finish
