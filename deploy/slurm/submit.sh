#!/bin/bash
# Runs a study on Slurm: a job array tabulates the shards, and one job merges and analyses them once all have succeeded.
#
#   submit.sh STUDY SHARDS OUT [--set KEY=VALUE]...
#
# ATRISK names the program (default: atrisk on the PATH). Slurm's own SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT
# and SBATCH_MEM_PER_NODE apply to both jobs. Prints the id of the last job, as ID;CLUSTER where sbatch names a cluster.
set -euo pipefail

if [[ $# -lt 3 || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 STUDY SHARDS OUT [--set KEY=VALUE]..." >&2
  exit 2
fi

study=$1 shards=$2 out=${3%/}
shift 3
here=$(dirname "$(realpath "$0")")
work=$out.shards
ATRISK=$(command -v "${ATRISK:-atrisk}") || { echo "atrisk was not found. Put it on the PATH, or set ATRISK to it." >&2; exit 2; }
ATRISK=$(realpath --no-symlinks "$ATRISK")

# In the name of a log Slurm reads % as the start of a pattern, and drops a backslash along with every pattern.
if [[ $work == *\\* ]]; then
  echo "Slurm cannot write logs to a folder with a backslash in its name. Choose another OUT." >&2
  exit 2
fi
logs=${work//%/%%}/logs
mkdir -p -- "$work/logs"

# The program goes as an argument, since a site may pass no environment to its jobs.
array=$(sbatch --parsable --array="1-$shards" --output="$logs/shard-%a.log" "$here/shard.sbatch" "$ATRISK" "$study" "$shards" "$work" "$@")

# With several clusters sbatch prints ID;CLUSTER. An id means that job only there, so the job that waits for it must go there too.
IFS=';' read -r id cluster <<<"$array"
sbatch --parsable ${cluster:+"--clusters=$cluster"} --dependency="afterok:$id" --kill-on-invalid-dep=yes --output="$logs/finish.log" \
  "$here/finish.sbatch" "$ATRISK" "$study" "$shards" "$work" "$out" "$@"
