#!/bin/bash
# sbatch example.sbatch distances.bin result.bin [options]
# A run that meets the time limit saves itself and goes back into the queue.
#SBATCH --job-name=smacofss
#SBATCH --cpus-per-task=16
#SBATCH --mem=16G
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# The signal reaches the steps that srun starts, not this shell.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" "${SMACOFSS:-./smacofss-static}" "$@" \
  --accelerate --checkpoint "$2.checkpoint"
status=$?
if [ "$status" -eq 75 ]; then scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
