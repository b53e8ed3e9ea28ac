# snakemake --workflow-profile workflow/profiles/slurm --configfile my-study.yaml
executor: slurm
jobs: 100
cores: 32 # the most CPUs for one job without ranks; lower it if your nodes have fewer
retries: 3 # a stopped fit resumes from its checkpoint, with more memory
rerun-incomplete: true
show-failed-logs: true
latency-wait: 30
default-resources:
  mem_mb: 1500
  runtime: 240
  # slurm_account: my-account
  # slurm_partition: my-partition
set-resources:
  fit_on_ranks:
    mpi: "'srun --mpi=pmix --kill-on-bad-exit'" # `srun --mpi=list` shows what your Slurm has
  timing_table: &alone
    slurm_extra: "'--exclusive'"
  iris_timing_table: *alone
