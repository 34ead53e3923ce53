# shellcheck shell=sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck disable=SC2034,SC3043 # the lists are for other scripts; every sh in use has local
# Installing Debian and Ubuntu packages, and naming those of other systems.

tool_packages='build-essential autoconf automake libtool pkg-config xz-utils nasm'
build_packages="$tool_packages dpkg-dev check ffmpeg libavfilter-dev libavformat-dev libavcodec-dev libavutil-dev"
# So that the private libavfilter keeps zscale, drawtext, subtitles and the VAAPI filters.
build_packages="$build_packages libzimg-dev libfreetype-dev libfontconfig-dev libfribidi-dev libharfbuzz-dev libass-dev libva-dev"

# For an FFmpeg of our own, where the system's is too old.
codec_packages='curl ca-certificates check zlib1g-dev libx264-dev libx265-dev libdav1d-dev libaom-dev libvpx-dev libopus-dev libwebp-dev'

has() {
    command -v "$1" >/dev/null
}

processors() {
    getconf _NPROCESSORS_ONLN 2>/dev/null || nproc
}

# install_missing LOG PACKAGE...
install_missing() {
    local log="$1" package missing='' as_root=''
    shift
    for package; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep 'ok installed' >/dev/null || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0

    echo "Installing:$missing"
    if [ "$(id -u)" -ne 0 ]; then
        has sudo || { echo "That needs root, and there is no sudo. Install them as root." >&2 && return 1; }
        as_root=sudo
    fi
    # An unreachable third-party source need not stop the install.
    $as_root apt-get update >"$log" 2>&1 || true
    # shellcheck disable=SC2086 # a list of packages
    { $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing 2>&1 && echo Installed; } |
        tee -a "$log" | awk '/^(Get:|Setting up)/ && ++n % 25 == 0 { print "  " $0; fflush() }' || true
    [ "$(tail -n 1 "$log")" = Installed ] || { tail -n 5 "$log" >&2 && echo "apt-get failed; its log is $log" >&2 && return 1; }
}

# Whether the FFmpeg that apt has installed, or would install, is older than 5.1.
packaged_ffmpeg_is_too_old() {
    local version
    version=$(dpkg-query -W -f '${Version}\n' libavfilter-dev 2>/dev/null | sed -n 1p)
    [ -n "$version" ] || version=$(apt-cache show --no-all-versions libavfilter-dev 2>/dev/null | sed -n 's/^Version: //p' | sed -n 1p)
    [ -n "$version" ] && dpkg --compare-versions "${version#*:}" lt 5.1
}

# Prints those of these packages that apt knows.
known_packages() {
    local package
    for package; do
        ! apt-cache show "$package" >/dev/null 2>&1 || echo "$package"
    done
}

# install_filter_libraries LOG LIST: what the private libavfilter needs to have every filter of the installed one.
install_filter_libraries() {
    local flags name packages wanted=''
    flags=$(ffmpeg -hide_banner -buildconf 2>&1 | xargs)
    ! ffmpeg -hide_banner -filters | grep scale_cuda >/dev/null || flags="$flags --enable-cuda"
    while read -r name _ packages; do
        case "$flags " in *" --enable-$name "*) ;; *) continue ;; esac
        # shellcheck disable=SC2086 # a list of packages
        wanted="$wanted $(known_packages $packages)"
    done <"$2"
    # shellcheck disable=SC2086 # a list of packages
    install_missing "$1" $wanted
}

# The command that installs what a whole FFmpeg needs; or each system's, where none of these is at hand.
name_packages() {
    local tools='autoconf automake libtool pkgconf nasm xz curl' all manager
    all="dnf install gcc make diffutils $tools x264-devel x265-devel libdav1d-devel libaom-devel libvpx-devel opus-devel libwebp-devel zlib-devel check-devel  # x264 and x265 are in RPM Fusion
pacman -S --needed gcc make diffutils $tools x264 x265 dav1d aom libvpx opus libwebp zlib check
apk add build-base bash $tools x264-dev x265-dev dav1d-dev aom-dev libvpx-dev opus-dev libwebp-dev zlib-dev check-dev
brew install $tools x264 x265 dav1d aom libvpx opus webp check"
    for manager in dnf pacman apk brew; do
        ! has $manager || { echo "$all" | grep "^$manager " && return; }
    done
    echo "$all"
}
