# The finished model against the earthquakes that happened.

EVALUATION_TABLES = [f"evaluation/{table}.parquet" for table in ("model_counts", "model_tests", "moment_rates")]


rule evaluate_model:
    """Test the fits, the grids and the whole regional model against the catalog."""
    input:
        stamp=build.stamp("evaluate_model"),
        declustered=RESULTS / "catalog/declustered.parquet",
        classes=CLASSES,
        zones=RESULTS / "recurrence/zones.parquet",
        periods=RESULTS / "recurrence/periods.parquet",
        n_star=RESULTS / "recurrence/n_star.parquet",
        fits=RESULTS / "recurrence/fits.parquet",
        other_models=build.if_planned(
            "grids/cells.parquet",
            "faults/sources.parquet",
            "faults/branches.parquet",
            "faults/traces.parquet",
            "faults/interface_rates.parquet",
            "model/source_parts.parquet",
        ),
    output:
        counts=RESULTS / "evaluation/model_counts.parquet",
        tests=RESULTS / "evaluation/model_tests.parquet",
        moment_rates=RESULTS / "evaluation/moment_rates.parquet",
        receipt=RESULTS / "provenance/evaluate_model.json",
    log:
        LOGS / "evaluate_model.log",
    benchmark:
        LOGS / "evaluate_model.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    params:
        settings=build.settings("evaluate_model"),
    script:
        "../../scripts/evaluate_model.py"


# Targets


rule evaluation:
    input:
        build.target("evaluation", needs="recurrence", files=rules.evaluate_model.output + [LEDGER]),
