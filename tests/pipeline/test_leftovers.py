"""What is taken out of a study leaves the results, and nothing of the user's goes with it."""

import json

from helpers import ROOT, hashes, jobs_run, run, write_study

FAULTS = {"sources": [{"name": "f", "magnitude": 7, "rate": {"annual_rate": 0.01}}]}


def test_a_removed_section_takes_only_its_own_files_away(small):
    results = small / "results/small"
    study = json.loads((small / "study.yaml").read_text())
    del study["recurrence"]
    write_study(small, study)
    (results / "recurrence/my notes.txt").write_text("mine")
    (results / "recurrence/rates.parquet").write_text("my own version")
    (results / "provenance/kept.json").write_text((results / "provenance/fit_recurrence.json").read_text())
    before = hashes(results)

    assert "fit_recurrence is stale: the study no longer asks for it" in run(small, "verify", "study.yaml", fails=True)
    run(small, "run", "decluster", "-n")
    assert hashes(results) == before

    printed = run(small, "run", "decluster")
    assert not jobs_run(printed)
    assert "rates.parquet is out of date, but was left because it has been edited" in printed
    assert {path.name for path in (results / "recurrence").iterdir()} == {"my notes.txt", "rates.parquet"}
    assert (results / "provenance/kept.json").exists()
    assert hashes(results / "catalog").items() <= {(name[8:], sha) for name, sha in before.items()}


def test_a_renamed_source_leaves_nothing_under_its_old_name(small):
    study = json.loads((small / "study.yaml").read_text())
    study["catalog"]["sources"][0]["name"] = "b"
    write_study(small, study)
    run(small, "run", "ingest")
    from_the_catalog = set(hashes(small / "results/small")) - {"recurrence/zones.parquet"}
    assert {name.rpartition("/")[0] for name in from_the_catalog} == {"catalog/ingested/b", "provenance"}


def test_results_after_a_removal_are_those_of_a_fresh_build(tmp_path):
    """This uses Snakemake alone. The user's own file is in a folder that Snakemake empties when it redraws it."""

    def build(folder, **sections):
        folder.mkdir(exist_ok=True)
        write_study(folder, {"name": "s", **sections})
        run(folder, "-s", ROOT / "Snakefile", "-c2", "--configfile", "study.yaml", program="snakemake")
        return hashes(folder / "results/s")

    before = build(tmp_path / "old", faults=FAULTS, hazard={"offset": [{"source": "f"}]})
    assert {"hazard/offset.parquet", "figures/hazard/captions.json", "export/source_model.xml"} <= set(before)
    (tmp_path / "old/results/s/figures/faults/mine.png").write_text("mine")

    less = {"faults": FAULTS | {"bin_width": 0.2}, "export": {"formats": ["xlsx"]}}
    after = build(tmp_path / "old", **less)
    assert after.pop("figures/faults/mine.png")
    assert after == build(tmp_path / "new", **less)
