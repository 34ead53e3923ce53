#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# hdr-farm on a real Slurm of one node, in a network namespace that has loopback only. It needs root.
if [ -z "${HDRTV_IN_NAMESPACE-}" ]; then
    HDRTV_IN_NAMESPACE=1 exec unshare --net "$0"
fi
# shellcheck source=tests/common.sh
. "$(dirname "$0")/common.sh"

# getaddrinfo refuses to work where 127.0.0.1 is the only address.
ip link set lo up
ip address add 127.0.0.2/8 dev lo

chmod 755 "$scratch"
mkdir state spool
export SLURM_CONF=$scratch/slurm.conf
node=$(hostname -s)
cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=4
NodeName=$node NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
echo CgroupPlugin=cgroup/v1 >cgroup.conf
head -c 128 /dev/urandom >munge.key && chmod 600 munge.key

daemons=()
trap 'kill "${daemons[@]}"; wait; rm -rf "$scratch"' EXIT
start() {
    "$@" >"$1.log" 2>&1 &
    daemons+=($!)
}

# eventually COMMAND...
eventually() {
    for _ in {1..300}; do
        ! "$@" 2>/dev/null || return 0
        sleep 0.1
    done
    tail ./*.log
    return 1
}

node_is_idle() {
    [ "$(sinfo -h -o %t)" = idle ]
}

start munged -F -f --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" --pid-file="$scratch/munged.pid" --seed-file="$scratch/seed"
eventually test -S munge.socket
start slurmctld -D
start slurmd -D
eventually node_is_idle

ff -f lavfi -i testsrc2=s=320x180:d=8 -f lavfi -i sine=d=8 -vf hdr_convert=hlg:from=sdr:format=yuv420p10 "${x265[@]}" -g 25 -c:a aac film.mp4
work="caf"$'\xc3\xa9'" 100%"
# Slow enough to be caught at it.
ENCODER='-c:v ffv1 -vf realtime' hdr-farm plan "$work" film.mp4 web 40

is_converting() {
    compgen -G "$work/partial-2-*" >/dev/null
}
LC_ALL=C hdr-farm slurm "$work" 2>first.log &
step=$!
eventually is_converting
scancel --batch --signal=KILL "$(squeue -h -o %F | sed -n 1p)_2"
check "with a task killed, the step fails" fails wait $step
check "and says what to do" contains "$(cat first.log)" "run this step again"
check "that task's chunks are missing" same "$(hdr-farm status "$work")" "120 of 200 frames"
check "the step again" exits 0 hdr-farm slurm "$work"
check "join" exits 0 hdr-farm join "$work" joined.mkv
check "the frames of a single run" same "$(frame_sums -i joined.mkv)" "$(frame_sums -i film.mp4 -vf hdr_convert=web)"
finish
