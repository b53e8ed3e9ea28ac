if study.text_inputs:

    rule write_input:
        input:
            unpack(study.sources),
            engine=ENGINE_FILE,
        output:
            f"{OUT}/{{dataset}}/{{analysis}}/in.dat",
        log:
            f"{OUT}/logs/{{dataset}}/{{analysis}}/write_input.log",
        localrule: True
        params:
            reading=study.reading,
            settings=study.written_settings,
        script:
            "../scripts/write_input.py"

else:

    rule convert:
        input:
            unpack(study.sources),
            engine=ENGINE_FILE,
        output:
            study.fit_input,
        log:
            f"{OUT}/logs/{{dataset}}/convert.log",
        resources:
            mem_mb=study.convert_memory,
        params:
            arguments=study.convert_arguments,
        shell:
            "{ENGINE:q} --convert --threads {threads} {params.arguments:q} {output:q} 2>{log:q}"


rule fit:
    input:
        unpack(study.fit_sources),
        engine=ENGINE_FILE,
    output:
        study.result,
    log:
        f"{OUT}/logs/{{dataset}}/{{analysis}}/fit.log",
    threads: study.fit_threads
    resources:
        mem_mb=study.fit_memory,
    params:
        flags=study.fit_flags,
    shell:
        "OMP_NUM_THREADS={threads} {ENGINE:q} {params.flags:q} -- {input.data:q} {output:q} 2>{log:q}"
