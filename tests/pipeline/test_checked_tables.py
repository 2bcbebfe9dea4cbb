"""Every table of a build goes through pandera, and one that fails stops the run."""

import json
import shutil
from collections import Counter

import pandera.pandas as pandera

from helpers import ROOT, compute, fresh_copy, hashes, run, run_snakemake
from seisrate.pipeline.steps.hazard import TABLES_BY_SITE


def test_each_table_of_the_default_study_goes_through_pandera(built, tmp_path, monkeypatch):
    validated = Counter()
    validate = pandera.DataFrameSchema.validate

    def counting(schema, frame, *others, **keywords):
        validated[schema.name] += 1
        return validate(schema, frame, *others, **keywords)

    monkeypatch.setattr(pandera.DataFrameSchema, "validate", counting)
    for name in ("default.yaml", "default-zones.geojson"):
        shutil.copy(ROOT / "config" / name, tmp_path)
    compute(
        tmp_path,
        "default.yaml",
        also=["rank_review", "cross_check_fits", "diagnose_fits", "vary_fits", "evaluate_model", "build_source_model"],
    )
    written = Counter(path.stem for path in built("default").rglob("*.parquet"))
    assert validated == written + Counter(TABLES_BY_SITE)  # Those are written in pieces, after an empty one.


def test_a_bad_value_stops_the_run_with_the_finding_the_table_and_the_rule(small, tmp_path):
    product = fresh_copy(tmp_path)
    script = product / "scripts/fit_recurrence.py"
    script.write_text(
        script.read_text().replace("job.write_all(", 'tables["fits"]["annual_rate"] = -1.5; job.write_all(')
    )
    before = hashes(small / "results/small/recurrence")
    printed = run_snakemake(small, product, fails=True)

    assert "Error: rule fit_recurrence: table fits: fails its pandera schema: column 'annual_rate' fails" in printed
    assert "annual_rate = -1.5" in printed and printed.count("Error") == 1
    assert hashes(small / "results/small/recurrence") == before


def test_snakemakes_report_shows_each_rules_script(built, tmp_path):
    folder = shutil.copytree(built("tree").parents[1], tmp_path / "work")
    run(folder, "run", "study.yaml", "--report", "snakemake.html")
    page = (folder / "snakemake.html").read_text()
    for name in ("decluster_with_evidence", "weigh_events", "model_tables", "openquake_files"):
        assert name in page
    assert json.dumps("decluster_alternative") in page
