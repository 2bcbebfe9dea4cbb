#!/usr/bin/env bash
# Builds the default study through a real one-node SLURM on loopback, and compares it with a local build.
# Run it as root, on a machine that is not part of a cluster, after:
#   apt-get install slurmctld slurmd slurm-client munge && .venv/bin/pip install '.[slurm]'
set -euo pipefail
seisrate="$(cd "$(dirname "$0")/.." && pwd)/.venv/bin/seisrate"
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; echo "Logs and results are in $work"' EXIT
cd "$work"
chmod 755 .
mkdir bin state spool local cluster

export SLURM_CONF=$work/slurm.conf
host=$(hostname -s)
cat > slurm.conf <<CONF
ClusterName=loopback
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MinJobAge=3600
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=$host Default=YES State=UP
CONF

# The executor clears SLURM's variables inside a job, and srun would then look for a system-wide configuration.
printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v srun)" > bin/srun
chmod +x bin/srun
export PATH=$work/bin:$PATH

mungekey --create --keyfile munge.key
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" > munged.log 2>&1 &
sleep 1
slurmctld -D > slurmctld.log 2>&1 &
slurmd -D > slurmd.log 2>&1 &
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && break
    sleep 1
done
[ "$(sinfo --noheader --format %T)" = idle ] || { tail slurmctld.log slurmd.log; exit 1; }

(cd cluster && "$seisrate" run --profile slurm --slurm-status-command squeue)
(cd local && "$seisrate" run > /dev/null 2>&1)
diff -r local/results cluster/results
echo "$(squeue --noheader --states COMPLETED | wc -l) SLURM jobs gave the same bytes as a local run."
