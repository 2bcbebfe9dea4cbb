"""Draw the figures of one part of the study."""

import json
from collections.abc import Iterator

from seisrate.pipeline.job import Job, run
from seisrate.progress import log
from seisrate.publish.figures.catalog import catalog_figures, relation_figures
from seisrate.publish.figures.faults import fault_figures
from seisrate.publish.figures.style import Drawing, save
from seisrate.publish.results import Results


def drawings(part: str, job: Job) -> Iterator[Drawing]:
    draw = {"catalog": catalog_figures, "relations": relation_figures, "faults": fault_figures}.get(part)
    if part == "recurrence":  # These two bring in SciPy, which the others can do without.
        from seisrate.publish.figures.recurrence import recurrence_figures as draw
    elif part == "hazard":
        from seisrate.publish.figures.hazard import hazard_figures as draw
    return draw(Results(job.has, job.read), job.settings, job.locate) if draw else iter(())


def main(job: Job) -> None:
    part, captions = job.name.split(".")[1], []
    with job.writing(f"figures/{part}/captions.json") as path:
        for drawing in drawings(part, job):
            save(drawing, path.parent, job.settings["is_simulated"] and part not in ("faults", "hazard"))
            captions.append({"name": drawing.name, "caption": drawing.caption, "about": drawing.about})
            if len(captions) % 10 == 0:
                log.info(f"{job.name}: {len(captions)} drawn")
        path.write_text(json.dumps(captions, indent=1), "utf-8")


run(main, globals()["snakemake"])
