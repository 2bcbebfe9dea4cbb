"""Fit conversion relations, and write them as a table that a study can use."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Derivation
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The relations to fit."""

    derivations: list[Derivation]


def settings_from(study: Study) -> Settings | None:
    """Take `derive_relations`."""
    if not study.derive_relations:
        return None
    return Settings(derivations=study.derive_relations)


def needs_catalog(derivations: list[Derivation]) -> bool:
    """Return whether any relation takes its pairs from the catalog, and not from a table of the user's."""
    return any(derivation.pairs is None for derivation in derivations)


def work(job: Job, settings: Settings) -> None:
    """Fit each relation to its pairs of magnitudes."""
    from seisrate.catalog.magnitudes.derive import derive
    from seisrate.catalog.reading.relation_files import relations_csv

    events = None
    measures = None
    if needs_catalog(settings.derivations):
        events = job.read("culled")
        measures = job.read("event_measures")
    derived = derive(settings.derivations, events, measures, job.locate)

    job.write("relation_fits", derived.fits)
    job.write("pairs", derived.pairs)
    job.write_text("relations/derived.csv", relations_csv(derived.relations))
    job.warn(derived.warnings)
    for fit in derived.fits.itertuples():
        job.say(
            f"Relation {fit.relation}: slope {fit.slope:.4f} ± {fit.slope_sigma:.4f}, intercept {fit.intercept:.4f}, "
            f"sigma {fit.sigma:.2f}, from {fit.count:,} pairs"
        )


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each relation that has its own table of pairs, since those can be fitted without the catalog."""
    alone = {}
    for derivation in settings.derivations:
        if derivation.pairs is not None:
            alone[f"relation {derivation.name}"] = Settings(derivations=[derivation])
    return alone


STEP = Step("derive_relations", Settings, settings_from, work, entries=entries)
