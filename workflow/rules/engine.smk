# In a checkout the engine is built; anywhere else it is the installed package's.
if ROOT == Path.cwd():
    ENGINE = "./smacofss"

    rule engine:
        input:
            sorted(str(path) for path in Path("c").rglob("*.[ch]")),
        output:
            update("smacofss"),
        log:
            f"{OUT}/logs/engine.log",
        localrule: True
        threads: workflow.cores
        shell:
            "make -j {threads} >{log:q} 2>&1 && touch {output}"

    rule mpi_engine:
        input:
            rules.engine.input,
            rules.engine.output,  # the two builds must not run at once
        output:
            update("smacofss-mpi"),
        log:
            f"{OUT}/logs/mpi_engine.log",
        localrule: True
        threads: workflow.cores
        shell:
            "make -j {threads} mpi >{log:q} 2>&1 && touch {output}"

else:
    from smacofss import executable

    ENGINE = str(executable())

ENGINE_FILE = str(Path(ENGINE))
