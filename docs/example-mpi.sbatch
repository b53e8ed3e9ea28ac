#!/bin/bash
# sbatch example-mpi.sbatch distances.bin result.bin [options]
# One fit over eight nodes, which must all see these files. Memory and CPUs are those of each node.
# A run that meets the time limit saves itself and goes back into the queue.
#SBATCH --job-name=smacofss
#SBATCH --nodes=8
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --mem=64G
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# The signal reaches the ranks that srun starts, not this shell. Without --kill-on-bad-exit, the
# others would wait for a rank that was killed. `srun --mpi=list` shows what your Slurm has.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  "${SMACOFSS:-./smacofss-mpi}" "$@" --accelerate --checkpoint "$2.checkpoint"
status=$?
if [ "$status" -eq 75 ]; then scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
