# No `cores` here: it would also cap the CPUs of every Slurm job.
show-failed-logs: true
rerun-incomplete: true
printshellcmds: true
