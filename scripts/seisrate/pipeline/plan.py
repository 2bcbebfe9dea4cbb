"""What each job of a study depends on besides other jobs: its settings, the user's files and the code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from seisrate.paths import slug
from seisrate.pipeline import inputs
from seisrate.pipeline.code_hash import code_hash
from seisrate.study.base import plain
from seisrate.study.export import EXPORT_FILES
from seisrate.study.paths import named_files
from seisrate.study.study import Study

Settings = dict[str, Any]


@dataclass
class Stamp:
    """A job sees only what is here, so nothing else can make its result stale."""

    settings: Settings
    files: dict[str, str | None]
    code: str

    @cached_property
    def digest(self) -> str:
        files = [(inputs.portable(name), found) for name, found in self.files.items()]
        return inputs.digest([inputs.portable_settings(self.settings), files, self.code])


def results_folder(study: Study) -> Path:
    return Path("results", slug(study.name))


def resolved_sources(study: Study) -> list[Settings]:
    """With a service's region and period filled in from the rest of the study."""
    sources = plain(study.catalog.sources) if study.catalog else []
    for source in sources:
        if "fdsn" in source and study.catalog:
            source["fdsn"] = plain({"region": study.catalog.region, **plain(study.period), **source["fdsn"]})
            source["fdsn"] = {name: value for name, value in source["fdsn"].items() if value is not None}
    return sources


def is_fetched(source: Settings) -> bool:
    return "url" in source or "fdsn" in source


def figure_parts(study: Study) -> list[str]:
    has = {"catalog": study.catalog, "relations": study.derive_relations, "recurrence": study.recurrence}
    return [part for part, section in {**has, "faults": study.faults, "hazard": study.hazard}.items() if section]


def export_files(study: Study) -> list[str]:
    has = {"xlsx": study.recurrence or study.faults or study.hazard, "nrml": study.recurrence or study.faults}
    return [
        "notes.txt",
        *(EXPORT_FILES[kind] for kind in dict.fromkeys(study.export.formats) if has.get(kind, study.catalog)),
    ]


def hanging_wall_periods(study: Study) -> list[float]:
    return sorted(set(study.hazard.hanging_wall.periods_s)) if study.hazard and study.hazard.hanging_wall else []


def _catalog_jobs(study: Study, whole: Settings) -> Iterator[tuple[str, Settings]]:
    catalog, sources = whole["catalog"], resolved_sources(study)
    names = [source["name"] for source in sources]
    for source in sources:
        if is_fetched(source):
            origin = {key: value for key, value in source.items() if key in ("name", "path", "url", "sha256", "fdsn")}
            yield f"fetch_source.{slug(source['name'])}", origin
        yield f"ingest_source.{slug(source['name'])}", source
    yield "merge_records", {"sources": names, "merge": catalog["merge"]}
    yield "cull_events", {"region": catalog.get("region"), "period": whole["period"], "cull": catalog["cull"]}
    magnitudes = {key: value for key, value in catalog["magnitudes"].items() if key != "rounding"}
    has_own_file = any(named_files(magnitudes))
    yield "convert_magnitudes", {"magnitudes": magnitudes, "regions": whole["regions"] if has_own_file else {}}
    yield "decluster_events", catalog["decluster"]
    yield "write_ledger", {"sources": names}


def _recurrence_jobs(study: Study, whole: Settings) -> Iterator[tuple[str, Settings]]:
    fits, catalog = {"fits": plain(study.resolved_fits())}, whole["catalog"]
    convention, start = {"convention": catalog["magnitudes"]["convention"]}, {"start": study.period.start}
    yield (
        "mark_complete",
        fits | start | {"region": catalog.get("region"), "minimum": catalog["magnitudes"].get("minimum")},
    )
    yield "weigh_events", fits | convention
    yield "fit_recurrence", fits | {"truth": whole.get("simulate")}
    yield "diagnose_fits", fits | start
    yield "vary_fits", fits | convention | {"decluster": catalog["decluster"]}


def _fault_jobs(study: Study, whole: Settings) -> Iterator[tuple[str, Settings]]:
    faults, hazard = whole.get("faults", {}), whole.get("hazard", {})
    summing = ("windows_years", "thresholds", "in_region", "background")
    if faults:
        yield "rate_faults", {key: value for key, value in faults.items() if key not in summing}
        yield "sum_probabilities", {key: faults.get(key) for key in summing}
    if hazard.get("offset"):
        yield "compute_offset", {"offset": hazard["offset"]}
    if hanging_wall_periods(study):
        yield "fit_hanging_wall", {"periods_s": hanging_wall_periods(study)}
    if hazard.get("ground_motion"):
        yield "compute_ground_motion", {"ground_motion": hazard["ground_motion"]}


def _publishing_jobs(study: Study, whole: Settings) -> Iterator[tuple[str, Settings]]:
    catalog, faults = whole.get("catalog", {}), whole.get("faults", {})
    label = {"is_simulated": study.simulate is not None}
    outlines = {fit["name"]: {"region": fit.get("region") or catalog.get("region")} for fit in whole["recurrence"]}
    own = {
        "catalog": {
            "region": catalog.get("region"),
            "fits": outlines,
            "zones": catalog.get("cull", {}).get("exclusion_zones"),
        },
        "recurrence": {"truth": whole.get("simulate")},
        "hazard": {"ground_motion": whole.get("hazard", {}).get("ground_motion", [])},
    }
    for part in figure_parts(study):
        yield f"draw_figures.{part}", label | own.get(part, {})
    magnitudes = {key: catalog.get("magnitudes", {}).get(key) for key in ("convention", "b_value")}
    exported = {"name": study.name, "export": whole["export"], "fits": outlines, "background": faults.get("background")}
    yield "export_results", label | exported | magnitudes
    yield "write_report", {"study": {key: value for key, value in whole.items() if key != "data_dir"}}


def job_settings(study: Study) -> dict[str, Settings]:
    """By job, in the order of the work. A job is a rule, or `rule.wildcard`."""
    whole = plain(study)
    jobs = {"simulate_catalogs": whole["simulate"]} if study.simulate else {}
    jobs |= dict(_catalog_jobs(study, whole)) if study.catalog else {}
    jobs |= {"derive_relations": {"derivations": whole["derive_relations"]}} if study.derive_relations else {}
    jobs |= dict(_recurrence_jobs(study, whole)) if study.recurrence else {}
    return jobs | dict(_fault_jobs(study, whole)) | dict(_publishing_jobs(study, whole))


def plan(study: Study, data_dir: Path) -> dict[str, Stamp]:
    hashes: dict[str, str | None] = {}
    stamps = {}
    for job, settings in job_settings(study).items():
        rule = job.split(".")[0]
        if rule == "write_report":
            names = []
        elif rule in ("fetch_source", "ingest_source") and is_fetched(settings):
            # Their files may not be there yet, so the fetch step's list stands for them.
            names = list(named_files(settings.get("fdsn")))
        elif rule == "ingest_source":
            names = inputs.matching_files(data_dir, settings["path"]) if "path" in settings else []
        else:
            names = sorted(set(named_files(settings)))
        hashes |= {name: inputs.hash_of(data_dir, name) for name in names if name not in hashes}
        stamps[job] = Stamp(settings, {name: hashes[name] for name in names}, code_hash(rule))
    return stamps
