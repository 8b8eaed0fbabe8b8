#!/bin/bash
#SBATCH --job-name=atrisk-finish
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=01:00:00
# The job that submit.sh makes wait for the array: merges the shards and runs the analyses.
set -euo pipefail

atrisk=$1 study=$2 shards=$3 work=$4 out=$5
shift 5

# Named one by one, as a glob would take in the folders of an earlier run that had more shards.
tables=()
for ((shard = 1; shard <= shards; shard++)); do
  tables+=("$work/$shard")
done

"$atrisk" merge "${tables[@]}" --out "$work/merged" --threads "${SLURM_CPUS_PER_TASK:-1}" --quiet
exec "$atrisk" analyze "$study" --table "$work/merged" --out "$out" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
