# The fits of data sets that ask for ranks. It is a rule of its own because the Slurm plugin takes
# any job with the resource `mpi` for an MPI job, and refuses one of a single task.
if study.with_ranks:
    import re
    from functools import partial

    from smacofss._engine import mpi

    MPI_ENGINE = "./smacofss-mpi" if ROOT == Path.cwd() else str(mpi.program(Path(ENGINE)))

    ruleorder: fit_on_ranks > fit

    rule fit_on_ranks:
        input:
            unpack(study.fit_sources),
            engine=str(Path(MPI_ENGINE)),
        output:
            study.result,
        log:
            f"{OUT}/logs/{{dataset}}/{{analysis}}/fit.log",
        wildcard_constraints:
            dataset="|".join(map(re.escape, study.with_ranks)),
        threads: study.fit_threads
        resources:
            mpi=mpi.launcher(),
            tasks=study.fit_ranks,
            cpus_per_task=study.rank_cpus,
            mem_mb=study.fit_memory,
            mem_mb_per_cpu=study.cpu_memory,
        params:
            launch=partial(study.launch, MPI_ENGINE),
            flags=study.fit_flags,
        shell:
            "exec {params.launch:q} {params.flags:q} -- {input.data:q} {output:q} 2>{log:q}"
