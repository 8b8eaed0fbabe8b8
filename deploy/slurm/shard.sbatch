#!/bin/bash
#SBATCH --job-name=atrisk-shard
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=01:00:00
# One task of the array that submit.sh starts: tabulates one shard.
set -euo pipefail

atrisk=$1 study=$2 shards=$3 work=$4
shift 4
exec "$atrisk" tabulate "$study" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$work/$SLURM_ARRAY_TASK_ID" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
