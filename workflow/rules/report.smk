rule outcome_table:
    input:
        results=study.results,
        published=config.get("published", []),
    output:
        multiext(f"{OUT}/tables/{{dataset}}", ".md", ".csv"),
    log:
        f"{OUT}/logs/{{dataset}}/outcome_table.log",
    resources:
        mem_mb=study.reading_memory,
    params:
        title=study.title,
        analyses=study.analysis_names,
    script:
        "../scripts/outcome_table.py"


rule plots:
    input:
        study.result,
        metadata=study.coloring_metadata,
    output:
        **study.figures,
    log:
        f"{OUT}/logs/{{dataset}}/{{analysis}}/plots.log",
    resources:
        mem_mb=study.reading_memory,
    params:
        title=study.title,
        color=study.color,
        fitlines=study.dist_dhat_fitlines,
    script:
        "../scripts/plots.py"


use rule plots as subject_weights_plot with:
    output:
        subject_weights=study.subject_figure,
    log:
        f"{OUT}/logs/{{dataset}}/{{analysis}}/subject_weights_plot.log",


rule page:
    input:
        study.result,
        metadata=study.metadata,
    output:
        study.page,
    log:
        f"{OUT}/logs/{{dataset}}/{{analysis}}/page.log",
    resources:
        mem_mb=study.reading_memory,
    params:
        title=study.title,
        color=study.color,
    script:
        "../scripts/page.py"


rule report:
    input:
        study.report_files(),
        template=ROOT / "workflow/report/template.html",
        captions=ROOT / "workflow/report/captions.toml",
    output:
        f"{OUT}/report.html",
    log:
        f"{OUT}/logs/report.log",
    localrule: True
    params:
        title=config["title"],
        sections=study.sections(),
    script:
        "../scripts/report.py"
