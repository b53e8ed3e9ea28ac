# What the paper has beyond a grid of analyses.
if study.extras:

    rule starts_table:
        input:
            data=lambda wildcards: study.extras["starts"][wildcards.dataset],
            published=study.extras["published_starts"],
            engine=ENGINE_FILE,
        output:
            multiext(f"{OUT}/starts/{{dataset}}", ".md", ".csv"),
        log:
            f"{OUT}/logs/{{dataset}}/starts_table.log",
        script:
            "../scripts/starts_table.py"

    rule timing_table:
        input:
            inputs=study.inputs,
            published=config["published"],
            engine=ENGINE_FILE,
        output:
            multiext(f"{OUT}/timing/{{dataset}}", ".md", ".csv"),
        log:
            f"{OUT}/logs/{{dataset}}/timing_table.log",
        wildcard_constraints:
            dataset="|".join(study.datasets),
        threads: workflow.cores
        script:
            "../scripts/timing_table.py"

    use rule timing_table as iris_timing_table with:
        input:
            features=study.extras["iris"],
            engine=ENGINE_FILE,
        wildcard_constraints:
            dataset="iris",

    rule colour_circle:
        input:
            study.result.format(dataset="ekman", analysis="ordinal-primary"),
        output:
            study.colour_circle,
        log:
            f"{OUT}/logs/colour_circle.log",
        script:
            "../scripts/colour_circle.py"
