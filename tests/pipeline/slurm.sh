#!/bin/sh
# slurm.sh FOLDER COMMAND...: run a command beside a one-node Slurm that lives in FOLDER.
# Start it as root under `unshare --net --mount`, so that nothing outside sees the cluster.
set -eu
state=$1
shift
mkdir -p "$state/etc" "$state/munge" "$state/state" "$state/spool"
cat >"$state/etc/slurm.conf" <<EOF
ClusterName=crowdcore
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$state/munge/socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$state/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES
EOF

ip link set lo up
ip addr add 127.0.0.2/8 dev lo          # name look-ups fail with only 127.0.0.1
mount --bind "$state/etc" /etc/slurm    # job steps drop SLURM_CONF, and look here

stop() {
    for pid in $(cat "$state/node.pid" "$state/controller.pid" "$state/munge.pid"); do
        kill "$pid" && timeout 5 tail --pid="$pid" -s 0.2 -f /dev/null || true
    done
}
trap stop EXIT

mungekey --create --keyfile "$state/munge/key"
munged --key-file="$state/munge/key" --socket="$state/munge/socket" --pid-file="$state/munge.pid" \
    --log-file="$state/munge/log" --seed-file="$state/munge/seed"
slurmctld -L "$state/controller.log"
slurmd -N localhost -L "$state/node.log"
timeout 60 sh -c 'until sinfo --noheader --format=%t 2>/dev/null | grep -qx idle; do sleep 1; done'
"$@"
