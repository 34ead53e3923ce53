# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# What the tests of dynamic metadata share.
# shellcheck source=tests/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../common.sh"
need_encoders libx265
command -v python3 >/dev/null || skip_all "there is no python3"

# shellcheck disable=SC2034 # for the scripts
quick=(-preset ultrafast -x265-params keyint=12:min-keyint=12:bframes=3 -nostats)

streams() {
    python3 "$top/tests/dynamic/streams.py" "$@"
}

# numbered_clip SYSTEM FILE: 40 frames, whose luma states their number, between borders of 16 rows.
numbered_clip() {
    local transfer=smpte2084 parameters=log-level=error:keyint=16:bframes=3:b-adapt=0:open-gop=1
    [ "$1" = pq ] && parameters+=':master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)'
    [ "$1" = pq ] || transfer=arib-std-b67
    ff -f lavfi -i "nullsrc=s=256x144:r=25:d=1.6,format=yuv420p10,geq='if(between(Y,16,127),300+10*N,64)':512:512" \
        -vf setparams=color_trc=$transfer:color_primaries=bt2020:colorspace=bt2020nc:range=tv \
        -c:v libx265 -preset ultrafast -crf 4 -x265-params "$parameters" "$2"
}

# The number that each picture of such a clip shows.
pictures_of() {
    ff -i "$1" -map 0:v:0 -vf crop=2:2,format=yuv420p10le -fps_mode passthrough -f rawvideo - | od -An -v -tu2 -w12 |
        awk '{ print int(($1 - 295) / 10) }' | paste -sd' '
}

# follows FILE FIELD...: each frame's metadata states the number that its picture shows.
follows() {
    local pictures field
    pictures=$(pictures_of "$1")
    for field in "${@:2}"; do same "$(streams list "$field" "$1")" "$pictures" || return 1; done
}

# all_have FIELD FILE VALUE
all_have() {
    same "$(streams list "$1" "$2" | tr ' ' '\n' | uniq | paste -sd' ')" "$3"
}

# The profile and the compatibility that the container states; nothing without a record.
record_of() {
    entries "$1" v:0 stream_side_data=dv_profile,dv_bl_signal_compatibility_id
}

# Each peak that peak=scene takes, and where from.
peaks() {
    log_of verbose -i "$1" -vf hdr_convert=peak=scene -f null - | grep -o 'peak [0-9.]* ([^)]*)' | paste -sd' '
}

has_none() {
    all_have hdr10plus "$1" - && all_have rpu "$1" - && [ -z "$(record_of "$1")" ]
}

# Each skips where its program is missing.
check_mediainfo() {
    command -v mediainfo >/dev/null || { echo "SKIPPED: mediainfo, which is not installed" && return; }
    check "mediainfo knows $1 for $2" contains "$(mediainfo "$1")" "$2"
}

# check_libdovi COUNT FILE [SOURCE]
check_libdovi() {
    [[ -e ${HDRTV_LIBDOVI-} || $(PATH=$PATH:/sbin ldconfig -p 2>/dev/null) == *libdovi.so* ]] ||
        { echo "SKIPPED: libdovi, which is not installed" && return; }
    check "libdovi agrees with $2" same "$(streams libdovi "${@:2}")" "$1"
}

# farm INPUT OUTPUT PLAN-ARGUMENT...
farm() {
    rm -rf work
    ENCODER="-c:v libx265 -preset ultrafast" exits 0 hdr-farm plan work "$1" "${@:3}" >/dev/null &&
        exits 0 hdr-farm chunk work 1 1 && exits 0 hdr-farm join work "$2"
}
