#!/usr/bin/env bash
# Runs an audit as a Slurm job array and then merges it, in a job of its own.
#
#   audit.sh TASKS OUT PATH... [flags of faultline audit]
#
# It waits, and exits as the merge does. The reports go in OUT, which all nodes must see, as they must
# the netlists. Run it again to do only what is left.
#
#   FAULTLINE    the binary (default: faultline)
#   FAIL_UNDER   the percentage for the merge's --fail-under
#   BASELINE     the folder for the merge's --baseline
#   CPUS         cores for each task (default: 1)
#
# Slurm's own SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and SBATCH_MEM_PER_NODE work too.
set -euo pipefail

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 TASKS OUT PATH... [flags of faultline audit]" >&2
  exit 2
fi
tasks=$1 out=$2 cpus=${CPUS:-1}
shift 2
if ! faultline=$(command -v "${FAULTLINE:-faultline}"); then
  echo "$0: cannot find ${FAULTLINE:-faultline}; set FAULTLINE to its path" >&2
  exit 2
fi

shards=()
for ((i = 0; i < tasks; i++)); do
  shards+=("$out/shard-$i")
  # A task that dies must leave its shard missing, and not as an earlier run left it.
  rm -f -- "$out/shard-$i/report.json"
done
mkdir -p -- "$out"
: >"$out/merge.log"

# The arguments reach the jobs as arguments, so no shell reads them again.
array=$(
  sbatch --parsable --job-name=faultline-audit --array="0-$((tasks - 1))" --cpus-per-task="$cpus" \
    --output="$out/shard-%a.log" /dev/stdin "$out" "$tasks" "$faultline" audit --jobs "$cpus" "$@" <<'TASK'
#!/bin/sh
out=$1 tasks=$2
shift 2
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$tasks" -o "$out/shard-$SLURM_ARRAY_TASK_ID"
TASK
)
array=${array%%;*}
echo "Submitted the array as job $array; its logs are $out/shard-*.log." >&2

# afterany, since a task with a bad file exits 1, and a task that failed is for the merge to name.
status=0
sbatch --quiet --wait --job-name=faultline-merge --dependency="afterany:$array" --output="$out/merge.log" \
  /dev/stdin "$faultline" audit --merge "${shards[@]}" -o "$out" ${FAIL_UNDER:+--fail-under "$FAIL_UNDER"} \
  ${BASELINE:+--baseline "$BASELINE"} <<'MERGE' || status=$?
#!/bin/sh
exec "$@"
MERGE
cat -- "$out/merge.log"
exit "$status"
