# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Installing Debian and Ubuntu packages, for quickstart and CI.

build_packages=(build-essential autoconf automake libtool pkg-config dpkg-dev xz-utils nasm check
    ffmpeg libavfilter-dev libavformat-dev libavcodec-dev libavutil-dev)
# So that the private libavfilter keeps zscale, drawtext, subtitles and the VAAPI filters.
build_packages+=(libzimg-dev libfreetype-dev libfontconfig-dev libfribidi-dev libharfbuzz-dev libass-dev libva-dev)

# install_missing LOG PACKAGE...
install_missing() {
    local log=$1 package missing=() as_root=()
    shift
    for package; do
        [[ $(dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    echo "Installing: ${missing[*]}"
    if [ "$(id -u)" -ne 0 ]; then
        command -v sudo >/dev/null || { echo "That needs root, and there is no sudo. Install them as root." >&2 && return 1; }
        as_root=(sudo)
    fi
    # An unreachable third-party source need not stop the install.
    "${as_root[@]}" apt-get update >"$log" 2>&1 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}" 2>&1 |
        tee -a "$log" | awk '/^(Get:|Setting up)/ && ++n % 25 == 0 { print "  " $0; fflush() }'
    [ "${PIPESTATUS[0]}" -eq 0 ] || { tail -n 5 "$log" >&2 && echo "apt-get failed; its log is $log" >&2 && return 1; }
}

# install_filter_libraries LOG: what the private libavfilter needs to have every filter of the installed one.
install_filter_libraries() {
    local has name packages package wanted=()
    has=$(ffmpeg -hide_banner -buildconf 2>&1 | xargs)
    [[ $(ffmpeg -hide_banner -filters) != *scale_cuda* ]] || has+=" --enable-cuda"
    while read -r name _ packages; do
        [[ "$has " == *" --enable-$name "* ]] || continue
        for package in $packages; do
            ! apt-cache show "$package" >/dev/null 2>&1 || wanted+=("$package")
        done
    done <"$(dirname "${BASH_SOURCE[0]}")/filter-libraries"
    install_missing "$1" "${wanted[@]}"
}
