"""Write the catalog, the rate tables and a source model for other programs."""

from seisrate.pipeline.job import Job, run
from seisrate.progress import progress
from seisrate.publish.catalog_exports import WRITERS, Labels, shortcomings
from seisrate.publish.nrml import source_model
from seisrate.publish.results import Results
from seisrate.publish.workbook import MOST_ROWS, SHEETS, workbook
from seisrate.study.base import Region
from seisrate.study.export import EXPORT_FILES, Nrml
from seisrate.study.outlines import shape


def export(kind: str, job: Job, results: Results) -> list[str]:
    settings = job.settings
    title = settings["name"] + " (simulated catalogs)" * settings["is_simulated"]
    with job.writing(f"export/{EXPORT_FILES[kind]}") as path:
        if kind == "xlsx":
            tables = {name: results[name] for name in SHEETS if len(results[name])}
            path.write_bytes(workbook(title, {name: rows for name, rows in tables.items() if len(rows) <= MOST_ROWS}))
            return [
                f"{name} is left out: it has over {MOST_ROWS:,} rows"
                for name, rows in tables.items()
                if len(rows) > MOST_ROWS
            ]
        if kind == "nrml":
            areas = {
                name: fit["region"] and shape(Region(**fit["region"]), job.locate)
                for name, fit in settings["fits"].items()
            }
            content, notes = source_model(
                title, results, areas, settings["background"], Nrml(**settings["export"]["nrml"])
            )
            path.write_bytes(content)
            return notes
        labels = Labels(
            settings["convention"],
            1.0 if settings["b_value"] == "fitted" else settings["b_value"],
            settings["is_simulated"],
        )
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(WRITERS[kind](results["declustered"], labels))
        return shortcomings(results["declustered"], kind)


def main(job: Job) -> None:
    results, kinds = (
        Results(job.has, job.read),
        [kind for kind, name in EXPORT_FILES.items() if job.declares(f"export/{name}")],
    )
    notes = [
        f"{EXPORT_FILES[kind]}: {note}" for kind in progress(kinds, "exporting") for note in export(kind, job, results)
    ]
    general = ["The catalogs are simulated."] * job.settings["is_simulated"]
    general += ["The catalog files hold every event, dependent or not, each with its role."] * job.has("declustered")
    job.write_text("export/notes.txt", "".join(f"{line}\n" for line in [*general, *notes] or ["Nothing was left out."]))
    job.say(
        f"Exported {len(kinds)} files" + f"; export/notes.txt has {len(notes):,} notes on what they lack" * bool(notes)
    )


run(main, globals()["snakemake"])
