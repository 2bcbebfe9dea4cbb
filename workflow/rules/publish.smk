# The source model, figures, files for other programs, and the report.
# `build.if_planned` keeps those of the tables that this study has.

from seisrate.pipeline.steps.hazard import TABLES_BY_SITE
from seisrate.study.export import (
    BRANCH_FOLDER,
    EXPORT_FILES,
    GRID_FOLDER,
    GRID_FORMATS,
    GROUND_MOTION_TREE_FILE,
    JOB_FILE,
    SOURCE_TREE_FILE,
)

SITE_TABLES = [f"hazard/{table}.parquet" for table in ("sites", "hazard_sources", *TABLES_BY_SITE)]
TABLES_DRAWN = {
    "catalog": build.if_planned(
        "catalog/declustered.parquet",
        "catalog/neighbour_distances.parquet",
        "faults/traces.parquet",
        *(["recurrence/zones.parquet"] if any(entry.zones for entry in study.recurrence) else []),
    ),
    "classes": build.if_planned(
        "catalog/declustered.parquet",
        "catalog/classes.parquet",
        "catalog/slabs.parquet",
    ),
    "relations": build.if_planned(
        "relations/relation_fits.parquet",
        "relations/pairs.parquet",
    ),
    "recurrence": build.if_planned(
        "catalog/slabs.parquet",
        "recurrence/zones.parquet",
        "recurrence/completeness.parquet",
        "recurrence/periods.parquet",
        "recurrence/bins.parquet",
        "recurrence/fits.parquet",
        "recurrence/rates.parquet",
        "recurrence/proposed_completeness.parquet",
        "recurrence/detection.parquet",
        "recurrence/depths.parquet",
        "recurrence/sensitivity.parquet",
        "recurrence/varied_distances.parquet",
    ),
    "zones": build.if_planned(
        "catalog/slabs.parquet",
        "recurrence/zones.parquet",
        "recurrence/bins.parquet",
        "recurrence/fits.parquet",
        "recurrence/rates.parquet",
        "faults/traces.parquet",
    ),
    "grids": build.if_planned(
        "catalog/slabs.parquet",
        "recurrence/zones.parquet",
        "recurrence/fits.parquet",
        "grids/cells.parquet",
        "grids/skill.parquet",
        "faults/traces.parquet",
        *GRID_SELECTION,
    ),
    "alternatives": build.if_planned(
        "alternatives/combined_rates.parquet",
        "alternatives/choices.parquet",
    ),
    "faults": build.if_planned(
        "faults/sources.parquet",
        "faults/branches.parquet",
        "faults/mfds.parquet",
        "faults/traces.parquet",
        "model/source_parts.parquet",
        *([f"recurrence/{table}.parquet" for table in ("zones", "fits", "bins")] if HAS_BACKGROUND else []),
    ),
    "evaluation": build.if_planned("evaluation/model_counts.parquet"),
    "hazard": build.if_planned(
        "hazard/offset.parquet",
        "hazard/offset_curves.parquet",
        "hazard/hanging_wall.parquet",
        "hazard/hanging_wall_terms.parquet",
        *SITE_TABLES,
        *(["faults/traces.parquet"] if study.hazard and study.hazard.ground_motion else []),
    ),
}
FIGURE_PARTS = [part for part in TABLES_DRAWN if f"draw_figures.{part}" in build.stamps]
JOBS_REPORTED = [job for job in build.stamps if job not in ("export_results", "write_report")]
HAS_SOURCE_MODEL = "nrml" in study.export_formats()
HAS_GRID_BACKGROUND = bool(study.export.nrml.background_grid_names)
HAS_GRID_FILES = bool(study.grids) and any(kind in GRID_FORMATS for kind in study.export.formats)
OPENQUAKE_FILES = [JOB_FILE, SOURCE_TREE_FILE, GROUND_MOTION_TREE_FILE]


def memory_for_some_sites(wildcards, input):
    """Return a job's memory in MB, if it reads only some rows of the tables of site hazard, however large they are."""
    all_mb = input.size_mb
    site_files = [Path(file) for file in input if str(file).endswith(tuple(SITE_TABLES))]
    site_mb = sum(file.stat().st_size for file in site_files) / 2**20
    return 1000 + int(12 * (all_mb - site_mb) + min(12 * site_mb, 1000))


rule build_source_model:
    """Put the fits, grids and faults together as one source model, with its logic tree."""
    input:
        stamp=build.stamp("build_source_model"),
        grid_selection=build.if_planned(*GRID_SELECTION),
        slabs=SLABS,
        interface_rates=INTERFACE_RATES,
        tables=build.if_planned(
            "recurrence/zones.parquet",
            "recurrence/periods.parquet",
            "recurrence/n_star.parquet",
            "recurrence/fits.parquet",
            "faults/sources.parquet",
            "faults/skipped.parquet",
            "faults/branches.parquet",
            "faults/traces.parquet",
            "model/source_parts.parquet",
            "model/cap.parquet",
        ),
        declustered=RESULTS / "catalog/declustered.parquet" if study.recurrence else [],
        alternative_fits=expand(
            ALTERNATIVE / "recurrence/{table}.parquet",
            alternative=ALTERNATIVES if study.recurrence else [],
            table=["periods", "n_star", "fits"],
        ),
        grids=[RESULTS / "grids/cells.parquet", *ALTERNATIVE_GRIDS] if HAS_GRID_BACKGROUND else [],
    output:
        model_files=RESULTS / "model/model_files.parquet",
        model_sources=RESULTS / "model/model_sources.parquet",
        model_rates=RESULTS / "model/model_rates.parquet",
        model_job=RESULTS / "model/model_job.parquet",
        model_notes=RESULTS / "model/model_notes.parquet",
        receipt=RESULTS / "provenance/build_source_model.json",
    log:
        LOGS / "build_source_model.log",
    benchmark:
        LOGS / "build_source_model.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    params:
        settings=build.settings("build_source_model"),
    script:
        "../../scripts/build_source_model.py"


rule rank_review:
    """Rank the suspected duplicates, and lay them out as a sheet and a page."""
    input:
        stamp=build.stamp("rank_review"),
        review=RESULTS / "catalog/review.parquet",
        declustered=RESULTS / "catalog/declustered.parquet",
        records=expand(RESULTS / "catalog/ingested/{source}/records.parquet", source=build.sources),
        measures=expand(RESULTS / "catalog/ingested/{source}/measures.parquet", source=build.sources),
        fits=build.if_planned("recurrence/fits.parquet", "recurrence/bins.parquet", "recurrence/n_star.parquet"),
    output:
        ranked=RESULTS / "catalog/ranked_review.parquet",
        sheet=RESULTS / "review/duplicates.csv",
        page=report(RESULTS / "review/duplicates.html", category="catalog"),
        receipt=RESULTS / "provenance/rank_review.json",
    log:
        LOGS / "rank_review.log",
    benchmark:
        LOGS / "rank_review.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    params:
        settings=build.settings("rank_review"),
    script:
        "../../scripts/rank_review.py"


rule draw_figures:
    """Draw the figures of one part of the study."""
    input:
        stamp=build.stamp("draw_figures.{part}"),
        tables=lambda wildcards: TABLES_DRAWN[wildcards.part],
    output:
        figures=report(directory(RESULTS / "figures/{part}"), patterns=["{name}.png"], category="{part}"),
        receipt=RESULTS / "provenance/draw_figures.{part}.json",
    log:
        LOGS / "draw_figures.{part}.log",
    benchmark:
        LOGS / "draw_figures.{part}.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory_for_some_sites,
    params:
        settings=build.settings("draw_figures.{part}"),
    script:
        "../../scripts/draw_figures.py"


rule export_results:
    """Write the catalog, the rate tables and the source model for other programs."""
    input:
        stamp=build.stamp("export_results"),
        grid_selection=build.if_planned(*GRID_SELECTION),
        slabs=SLABS,
        tables=build.if_planned(
            "catalog/declustered.parquet",
            "catalog/classes.parquet",
            "recurrence/zones.parquet",
            "recurrence/fits.parquet",
            "recurrence/bins.parquet",
            "recurrence/rates.parquet",
            "recurrence/rate_branches.parquet",
            "recurrence/magnitude_basis.parquet",
            "recurrence/sensitivity.parquet",
            "recurrence/m_max.parquet",
            "recurrence/b_positive.parquet",
            "alternatives/combined_rates.parquet",
            "alternatives/choices.parquet",
            "grids/cells.parquet",
            "grids/skill.parquet",
            "faults/sources.parquet",
            "faults/skipped.parquet",
            "faults/branches.parquet",
            "faults/mfds.parquet",
            "faults/rate_table.parquet",
            "faults/nodes.parquet",
            "faults/moment_budget.parquet",
            "faults/interface_rates.parquet",
            "faults/probabilities.parquet",
            *EVALUATION_TABLES,
            "hazard/offset.parquet",
            "hazard/hanging_wall.parquet",
            *SITE_TABLES,
            "model/source_parts.parquet",
            "model/cap.parquet",
        ),
        source_model=rules.build_source_model.output if HAS_SOURCE_MODEL else [],
        alternative_grids=ALTERNATIVE_GRIDS if HAS_GRID_BACKGROUND else [],
    output:
        notes=RESULTS / "export/notes.txt",
        files=[RESULTS / "export" / EXPORT_FILES[kind] for kind in study.export_formats() if kind in EXPORT_FILES],
        grids=[directory(RESULTS / "export" / GRID_FOLDER)] if HAS_GRID_FILES else [],
        job=[RESULTS / "export" / name for name in OPENQUAKE_FILES if HAS_SOURCE_MODEL],
        branches=[directory(RESULTS / "export" / BRANCH_FOLDER)] if HAS_SOURCE_MODEL else [],
        receipt=RESULTS / "provenance/export_results.json",
    log:
        LOGS / "export_results.log",
    benchmark:
        LOGS / "export_results.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory_for_some_sites,
    params:
        settings=build.settings("export_results"),
    script:
        "../../scripts/export_results.py"


rule write_report:
    """Put the results, the figures and their provenance on one page."""
    input:
        stamp=build.stamp("write_report"),
        slabs=SLABS,
        tables=build.if_planned(
            "catalog/ledger.parquet",
            "catalog/review.parquet",
            "catalog/ranked_review.parquet",
            "catalog/conversions.parquet",
            "catalog/declustered.parquet",
            "catalog/classes.parquet",
            "relations/relation_fits.parquet",
            "recurrence/zones.parquet",
            "recurrence/periods.parquet",
            "recurrence/n_star.parquet",
            "recurrence/bins.parquet",
            "recurrence/fits.parquet",
            "recurrence/rates.parquet",
            "recurrence/rate_branches.parquet",
            "recurrence/proposed_completeness.parquet",
            "recurrence/diagnostics.parquet",
            "recurrence/magnitude_basis.parquet",
            "recurrence/blast_places.parquet",
            "recurrence/sensitivity.parquet",
            "recurrence/m_max.parquet",
            "recurrence/b_positive.parquet",
            "alternatives/combined_rates.parquet",
            "alternatives/choices.parquet",
            "grids/cells.parquet",
            "grids/skill.parquet",
            "faults/sources.parquet",
            "faults/skipped.parquet",
            "faults/branches.parquet",
            "faults/mfds.parquet",
            "faults/traces.parquet",
            "faults/rate_table.parquet",
            "faults/nodes.parquet",
            "faults/moment_budget.parquet",
            "faults/interface_rates.parquet",
            "faults/probabilities.parquet",
            *EVALUATION_TABLES,
            "hazard/offset.parquet",
            "hazard/hanging_wall.parquet",
            *SITE_TABLES,
            "model/source_parts.parquet",
        ),
        figures=expand(RESULTS / "figures/{part}", part=FIGURE_PARTS),
        receipts=expand(RESULTS / "provenance/{job}.json", job=JOBS_REPORTED),
    output:
        page=report(RESULTS / "report.html", category="report"),
        receipt=RESULTS / "provenance/write_report.json",
    log:
        LOGS / "write_report.log",
    benchmark:
        LOGS / "write_report.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory_for_some_sites,
    params:
        settings=build.settings("write_report"),
    script:
        "../../scripts/write_report.py"


# Targets


rule review:
    input:
        build.target("review", needs="catalog", files=rules.rank_review.output + [LEDGER]),


rule export:
    input:
        rules.export_results.output,


rule report:
    input:
        rules.write_report.output,
