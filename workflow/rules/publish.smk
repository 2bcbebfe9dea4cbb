from seisrate.pipeline.plan import export_files, figure_parts

FIGURE_TABLES = {
    "catalog": "declustered traces",
    "relations": "relation_fits pairs",
    "recurrence": "completeness periods bins fits rates proposed_completeness sensitivity",
    "faults": "sources branches mfds nodes",
    "hazard": "offset offset_curves hanging_wall hanging_wall_terms ground_motion hazard_curves",
}
EXPORT_TABLES = """declustered fits bins rates rate_branches sensitivity sources skipped branches traces mfds rate_table
nodes moment_budget probabilities offset hanging_wall ground_motion shares"""
REPORT_TABLES = """ledger review conversions declustered relation_fits periods bins fits rates rate_branches
proposed_completeness diagnostics sensitivity sources skipped branches rate_table nodes moment_budget probabilities
offset hanging_wall ground_motion shares"""


rule draw_figures:
    input:
        lambda wildcards: build.stamp(f"draw_figures.{wildcards.part}"),
        lambda wildcards: build.built(FIGURE_TABLES[wildcards.part]),
    output:
        report(directory(build.path("figures/{part}")), patterns=["{name}.png"], category="{part}"),
        build.receipt("draw_figures.{part}"),
    log:
        build.log("draw_figures.{part}"),
    benchmark:
        build.benchmark("draw_figures.{part}")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/draw_figures.py"


rule export_results:
    input:
        build.stamp("export_results"),
        build.built(EXPORT_TABLES),
    output:
        [build.path(f"export/{name}") for name in export_files(study)],
        build.receipt("export_results"),
    log:
        build.log("export_results"),
    benchmark:
        build.benchmark("export_results")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/export_results.py"


rule write_report:
    input:
        build.stamp("write_report"),
        build.built(REPORT_TABLES),
        [build.path(f"figures/{part}") for part in figure_parts(study)],
        [build.receipt(job) for job in build.stamps if job not in ("write_report", "export_results")],
    output:
        report(build.path("report.html"), category="report"),
        build.receipt("write_report"),
    log:
        build.log("write_report"),
    benchmark:
        build.benchmark("write_report")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/write_report.py"


rule export:
    input:
        rules.export_results.output,


rule report:
    input:
        rules.write_report.output,
