#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Usage: generated.sh [COUNT [FIRST]]
# Converts inputs that are drawn from a list of traits, to outputs that are drawn from the profile table. A case passes if
# all is kept, or the loss was named, or the request was refused at the start for a true reason. A case's number is its
# seed, so "generated.sh 1 NUMBER" repeats it. With KEEP=FOLDER, the files of the cases that fail are left there.
count=${1:-150} first=${2:-0} keep=${KEEP:+$(realpath "$KEEP")}
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

need_encoders libx264 libx265 libvpx-vp9 libopus

# Making an input takes as long as converting it, so each serves several cases.
cases_per_input=3

oracle() {
    "${HDRTV_BUILD:-$top/build}/tests/oracle" "$@"
}

# roll BOUND: sets rolled to a number below it. Bash's own RANDOM differs between its versions.
roll() {
    state=$(((state * 1103515245 + 12345) % 2 ** 31))
    state=$((state ^ state >> 13))
    rolled=$(((state >> 7) % $1))
}

seed() {
    state=$(($1 * 2654435761 % 2 ** 31))
    roll 1 && roll 1
}

one_in() {
    roll "$1" && ((rolled == 0))
}

# pick CHOICE...: sets picked.
pick() {
    roll $# && picked=${*:rolled+1:1}
}

# shellcheck source=tests/generated/inputs.sh
. "$top/tests/generated/inputs.sh"
# shellcheck source=tests/generated/requests.sh
. "$top/tests/generated/requests.sh"
# shellcheck source=tests/generated/outcomes.sh
. "$top/tests/generated/outcomes.sh"

mapfile -t profiles < <(oracle profiles)
has_encoder libx264

# run_input NUMBER: the cases of one input. Each prints its outcome, and what went wrong if it fails.
run_input() {
    local number
    mkdir "input-$1" && cd "input-$1"
    seed $((2 * $1))
    make_input 2>log || { echo "FAILED: input $1 ($traits) could not be made: $(cat log)" && return; }
    for ((number = cases_per_input * $1; number < cases_per_input * ($1 + 1); number++)); do
        ((number >= first && number < first + count)) || continue
        seed $((2 * number + 1))
        mkdir "$number"
        if (cd "$number" && draw_request && run_case) >"$number.txt" 2>&1; then
            echo "$(tail -n 1 "$number.txt") $number"
        else
            echo "FAILED: case $number: $input ($traits)"$'\n'"$(sed 's/^/    /' "$number.txt" "$number/log")"
            [ -z "$keep" ] || cp -R "$PWD" "$keep"
        fi
    done
}

workers=$(getconf _NPROCESSORS_ONLN)
for ((worker = 0; worker < workers; worker++)); do
    for ((n = first / cases_per_input + worker; cases_per_input * n < first + count; n += workers)); do
        (run_input "$n") || echo "FAILED: input $n"
        rm -rf "input-$n"
    done >"results-$worker" &
done
wait

cat results-* >results
grep -vE '^(converted|farmed|refused|damaged) [0-9]+$' results || true
for outcome in converted farmed refused damaged; do
    echo "$outcome: $(grep -c "^$outcome " results)"
done | paste -sd' '
passed=$(grep -cE '^(converted|farmed|refused|damaged) ' results || true)
failed=$((count - passed))
# Refusals must not stand in for the work.
if ((count >= 100 && 2 * $(grep -cE '^(converted|farmed) ' results) < count)); then
    echo "FAILED: fewer than half of the cases were converted" && exit 1
fi
finish
