#!/usr/bin/env bash
# workflow/test-slurm.sh SUFSTAT [FASTA]: starts a SLURM cluster of this one machine, runs the workflow
# on 8 shards of FASTA (by default the shipped genome), cancels one job, and stops the cluster.
#
# Run it as root on a machine that you can spare. It needs Debian's slurmctld, slurmd, slurm-client
# and munge, and the Python packages snakemake and snakemake-executor-plugin-slurm.
set -euo pipefail
sufstat=$(realpath "${1:?usage: workflow/test-slurm.sh SUFSTAT [FASTA]}")
project=$(realpath "$(dirname "$0")/..")
fasta=$(realpath "${2:-$project/datasets/lambda.fa}")
# The plugin drops SLURM_CONF, and srun would then look for a controller on the network.
conf=/etc/slurm/slurm.conf
if [ -e "$conf" ] || [ -e /etc/slurm-llnl/slurm.conf ] || [ -n "${SLURM_CONF:-}" ]; then
  echo "SLURM is configured on this machine already, so this script leaves it alone" >&2
  exit 1
fi
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"

stop() {
  local daemon pid
  [ -z "${running:-}" ] || kill "$running" 2>/dev/null || true
  [ ! -e slurmctld.pid ] || scancel --user root || true
  for daemon in slurmd slurmctld munged; do
    pid=$(cat "$daemon.pid" 2>/dev/null) || continue
    kill "$pid" || continue
    timeout 10 tail --pid "$pid" -f /dev/null || true
  done
  rm -rf "$conf" "$work"
}
trap stop EXIT

start() {
  local node
  node=$(hostname -s)
  mkdir state spool
  (umask 077 && head -c 1024 /dev/urandom >munge.key)
  munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munged.pid" \
    --log-file "$work/munged.log" --seed-file "$work/munged.seed"
  cat >"$conf" <<END
ClusterName=sufstat
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MpiDefault=none
ReturnToService=2
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=$node Default=YES State=UP
END
  slurmctld
  slurmd
  timeout 60 bash -c 'until sinfo --noheader --format %t | grep -qx idle; do sleep 1; done'
}

# Eight files of whole lines, each with a record that the others also name.
grep -v '>' "$fasta" | tr -d '\r' >letters
split --number l/8 --numeric-suffixes letters piece
for piece in piece0?; do
  { echo ">contig"; cat "$piece"; } >"$piece.fa"
  echo "$piece.fa"
done >list.txt
awk 'NR % 7 == 0 && NR < 70000 { print substr($0, 1, 3 + NR % 18) }' letters >patterns.txt
asked=(--stats 'count,nonoverlapping,gapped,first,last,records,files' --both-strands)

start
snakemake --snakefile "$project/workflow/Snakefile" --executor slurm --jobs 8 --retries 1 \
  --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 3 \
  --default-resources slurm_partition=main runtime=10 \
  --config sequences=list.txt memory=100M threads=1 patterns=patterns.txt sufstat="$sufstat" \
  build_options="--alphabet dna --gap 1:50 --qualify-names" count_options="${asked[*]}" >log 2>&1 &
running=$!
until job=$(squeue --noheader --states running --format %i | head -1) && [ -n "$job" ]; do
  kill -0 "$running" || { cat log; exit 1; }
  sleep 0.2
done
scancel "$job"
wait "$running" || { cat log; exit 1; }
running=

"$sufstat" -q build --input-list list.txt --alphabet dna --gap 1:50 --qualify-names -o one.sfs
"$sufstat" -q count one.sfs -f patterns.txt "${asked[@]}" | cmp - results/answers.tsv
# Eight builds, eight answers, one merge, and the one that was tried again.
submitted=$(grep -c 'has been submitted' log)
if ! grep -q "SLURM-job '$job' failed" log || [ "$submitted" != 18 ]; then
  cat log
  exit 1
fi
echo "SLURM: $submitted jobs, of which job $job was cancelled, gave the answers of one index"
