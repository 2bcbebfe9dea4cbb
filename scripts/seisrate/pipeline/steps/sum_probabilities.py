"""Give the chance of an earthquake on each source, on each system and in the region."""

from dataclasses import dataclass

from seisrate.errors import InputError, suggest
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.base import Region
from seisrate.study.faults import Background
from seisrate.study.study import Study
from seisrate.wording import years

_HEADLINE_MAGNITUDE = 6.75
_HEADLINE_YEARS = 50


@dataclass(frozen=True)
class Settings:
    """The windows and magnitudes to give chances for, and what the region's total counts."""

    windows_years: list[float]
    thresholds: list[float]
    in_region: list[str] | None
    background: Background | None
    region: Region | None = None


def settings_from(study: Study) -> Settings | None:
    """Take the keys of `faults` that `rate_faults` does not use."""
    if study.faults is None:
        return None
    return Settings(
        windows_years=study.faults.windows_years,
        thresholds=study.faults.thresholds,
        in_region=study.faults.in_region,
        background=study.faults.background,
        region=study.faults.region,
    )


def work(job: Job, settings: Settings) -> None:
    """Write the chances, and sum them up by the region's that is nearest to M 6.75 in 50 years."""
    from seisrate.faults.probabilities.table import probabilities
    from seisrate.recurrence.fitting.totals import fits_named

    background_fits = None
    if settings.background:
        fits = job.read("fits")
        name = settings.background.fit
        background_fits = fits_named(fits, name)
        if background_fits.empty:
            raise InputError(f"faults.background.fit: there is no fit '{name}'. {suggest(name, fits.fit)}")
    chances, warnings = probabilities(
        job.read("sources"),
        job.read("branches"),
        settings.windows_years,
        settings.thresholds,
        background_fits,
        settings.background,
        settings.in_region,
        job.read("skipped").source.tolist(),
        has_region=settings.region is not None,
    )
    job.write("probabilities", chances)
    job.warn(warnings)

    region = chances[chances.kind == "region"]
    distances = region.assign(
        in_magnitude=(region.magnitude - _HEADLINE_MAGNITUDE).abs(),
        in_years=(region.years - _HEADLINE_YEARS).abs(),
    )
    row = distances.sort_values(["in_magnitude", "in_years"]).iloc[0]
    summary = f"The chance of M ≥ {row.magnitude:g} in {years(row.years)} in the region is {row.probability:.1%}"
    if isinstance(row.note, str):
        summary += f" ({row.note})"
    job.say(summary)


STEP = Step("sum_probabilities", Settings, settings_from, work)
