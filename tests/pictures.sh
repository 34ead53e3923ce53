#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-convert on pictures: their colours, shapes, transparency and tags.
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265

need_encoders libaom-av1 libwebp libvpx-vp9

bytes() {
    for number in "${@:2}"; do
        for ((shift = 8 * $1 - 8; shift >= 0; shift -= 8)); do printf '%b' "\\x$(printf %02x $((number >> shift & 255)))"; done
    done
}

# with_segment MARKER JPEG: the JPEG, with the standard input as its first segment.
with_segment() {
    cat >segment
    bytes 1 0xff 0xd8 0xff "$1" && bytes 2 $(($(stat -c %s segment) + 2)) && cat segment && tail -c +3 "$2"
}

ff -f lavfi -i "nullsrc=s=64x32,format=gbrp,geq=r=180:g=90:b=60" -vf hdr_convert=still:from=sdr:matrix=bt470bg:range=pc \
    -frames:v 1 -update 1 -q:v 1 plain.jpg

# An ICC profile that has only Display P3's red and green colorants, in steps of 1/65536.
{ printf 'ICC_PROFILE\0\1\1' && head -c 128 /dev/zero && bytes 4 2 && printf rXYZ && bytes 4 156 20 && printf gXYZ && bytes 4 176 20 &&
    printf 'XYZ ' && bytes 4 0 33758 15807 -69 && printf 'XYZ ' && bytes 4 0 19135 45367 2745; } | with_segment 0xe2 plain.jpg >p3.jpg
# By the matrix of SMPTE EG 432-1's primaries to BT.709's, with a gamma of 2.4.
for extension in webp avif tiff; do
    check "Display P3, to $extension" convert p3.jpg "p3.$extension"
    check "is converted" near "$(viewed "p3.$extension")" "193 83 49" 4
    check "without a word" same "-$(cat log)" -
done
ff -i plain.jpg -vf hdr_convert=sdr:from=sdr:range=tv:format=yuv420p -c:v ffv1 subsampled.mkv
for case in plain.jpg:tv subsampled.mkv:pc; do
    check "a range that WebP lacks, for $case" convert "${case%:*}" range.webp "sdr:assume=sdr:range=${case#*:}"
    check "is named" said "ignoring the option range"
    check "and the picture is right" near "$(viewed range.webp)" "180 90 60" 3
done
check "to PNG" convert p3.jpg p3.png
check "it keeps its profile" contains "$(probe p3.png)" "ICC profile"
check "and its values" near "$(viewed p3.png)" "180 90 60" 3
{ printf 'ICC_PROFILE\0\1\1' && head -c 132 /dev/zero; } | with_segment 0xe2 plain.jpg >strange.jpg
check "a profile that is not understood" convert strange.jpg strange.webp
check "is named" said "lacks the input's ICC profile"

# Exif with two tags: an orientation of 6, which is a quarter turn, and a date.
{ printf 'Exif\0\0MM\0*' && bytes 4 8 && bytes 2 2 0x112 3 && bytes 4 1 0x60000 && bytes 2 0x132 2 && bytes 4 20 38 0 &&
    printf '2021:07:04 12:00:00\0'; } | with_segment 0xe1 plain.jpg >turned.jpg
check "a turned JPEG with a date" convert turned.jpg upright.jpg
check "is upright" same "$(entries upright.jpg v stream=width,height)" "32 64"
check "keeps its date" contains "$(probe upright.jpg)" "DateTime=2021:07:04 12:00:00"
check "and is not turned again" same "$(ff -i upright.jpg -f framecrc - | sed -n 's/^#dimensions 0: //p')" 32x64
check "to TIFF" convert turned.jpg upright.tiff
check "its Exif is named" said "leaving out the Exif"
check "to PNG" convert turned.jpg upright.png
if [ "$(lavfi_major)" -ge 12 ]; then
    check "it is kept" grep -qa 2021:07:04 upright.png
else
    check "it is named" said "leaving out the Exif"
fi
printf 'MPF\0MM\0*\0\0\0\10\0\0\0\0\0\0' | with_segment 0xe2 plain.jpg >ultra.jpg
check "a JPEG with a gain map" convert ultra.jpg flat.jpg
check "has that named" said "a gain map"

ff -f lavfi -i "nullsrc=s=64x32:d=0.2,format=gbrap,geq=r=180:g=90:b=60:a=4*X" -vf hdr_convert=hlg:from=sdr:format=yuva444p10 -c:v prores_ks alpha.mov
for file in alpha.webm alpha.jpg alpha.gif alpha.mp4; do
    check "alpha, to $file" convert alpha.mov $file
    check "is named" said "alpha (transparency)"
done
for arguments in alpha.png "alpha.mkv hlg -c:v ffv1" "kept.mov pq -c:v prores_ks"; do
    # shellcheck disable=SC2086 # a list of arguments
    check "alpha, to $arguments" convert alpha.mov $arguments
    check "is kept" near "$(ff -i "${arguments%% *}" -vf format=rgba,crop=1:1:32:0 -frames:v 1 -f rawvideo - | od -An -tu1 -j3)" 128 2
done

hlg_master -vf hdr_convert=hlg:from=sdr:format=yuv422p10,scale=240:180 anamorphic.mov
for extension in webp png; do
    check "wide pixels, to $extension" convert anamorphic.mov "square.$extension"
    check "become square" same "$(entries "square.$extension" v stream=width,height)" "320 180"
done

if [ "$(lavfi_major)" -ge 10 ]; then
    # Matroska's PixelCropRight, 60, takes the place of two elements of the same length: FlagInterlaced and DisplayUnit.
    hlg_clip 0.2 -an -vf hdr_convert=hlg:from=sdr:format=yuv420p10,setsar=0 -write_crc32 0 wide.mkv
    LC_ALL=C sed 's/\x9a\x81\x02\x54\xb2\x81\x04/\x54\xdd\x84\x00\x00\x00\x3c/' wide.mkv >cropped.mkv
    check "a container's cropping, with --size" convert cropped.mkv cropped.mp4 --size 36
    check "keeps the shape" same "$(entries cropped.mp4 v stream=width,height,sample_aspect_ratio)" "40 36 1:1"
fi

ff -f lavfi -i testsrc2=s=64x36:d=0.4 -vf hdr_convert=hlg:from=sdr:format=yuv420p10 -c:v libaom-av1 -cpu-used 8 animated.avif
check "an animated AVIF" convert animated.avif animated.mp4
check "has all its frames" same "$(entries animated.mp4 v stream=nb_frames)" 10

if [ ! -e "$media/iphone_p3.heic" ] || [ "$(lavfi_major)" -lt 10 ]; then
    echo "SKIPPED: HEIC, for want of the real clips or of FFmpeg 7.1"
else
    check "a phone's HEIC" convert "$media/iphone_p3.heic" phone.jpg --size 120
    check "keeps its Exif" contains "$(probe phone.jpg)" "Make=Apple"
    hdr-convert "$media/iphone_p3.heic" told.jpg still:from=sdr:in_primaries=smpte432 --size 120 2>/dev/null
    check "and is taken for Display P3" same "$(frame_sums -i phone.jpg)" "$(frame_sums -i told.jpg)"
fi
# Browsers, like FFmpeg, show a frame whose delay is under 2 hundredths of a second for 10.
for times in N/60 '(N/45+mod(N\,3)*0.004)'; do
    ff -f lavfi -i testsrc2=s=64x36:r=60:d=1 -vf "settb=1/1000,setpts=$times/TB" -fps_mode passthrough -enc_time_base 1:1000 -c:v ffv1 quick.mkv
    check "frames at $times, to GIF" convert quick.mkv quick.gif still:assume=sdr
    check "play at their speed" near "$(times_of quick.gif v | awk '{ print $NF }')" "$(times_of quick.mkv v | awk '{ print $NF }')" 0.05
    check "which is named" said "changing the frame rate"
done

finish
