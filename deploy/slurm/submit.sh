#!/bin/bash
# Runs a study on Slurm: a job array tabulates the shards, and one job merges and analyses them once all have succeeded.
#
#   submit.sh STUDY SHARDS OUT [--set KEY=VALUE]...
#
# ATRISK names the program (default: atrisk on the PATH). Slurm's own SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT
# and SBATCH_MEM_PER_NODE apply to both jobs. Prints the id of the last job.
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
mkdir -p "$work/logs"

# The program goes as an argument, since a site may pass no environment to its jobs. With several clusters sbatch prints ID;CLUSTER.
array=$(sbatch --parsable --array="1-$shards" --output="$work/logs/shard-%a.log" "$here/shard.sbatch" "$ATRISK" "$study" "$shards" "$work" "$@")
last=$(sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes --output="$work/logs/finish.log" \
  "$here/finish.sbatch" "$ATRISK" "$study" "$shards" "$work" "$out" "$@")
echo "${last%%;*}"
