"""Take the rates of the study's own choice and of its alternatives together."""

from dataclasses import dataclass

from seisrate.pipeline.alternatives import folder_of
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.choices import Choice, list_choices
from seisrate.study.study import Study
from seisrate.wording import figures


@dataclass(frozen=True)
class Settings:
    """The choices, the study's own first, and the names of the entries of `recurrence`."""

    choices: list[Choice]
    entries: list[str]


def settings_from(study: Study) -> Settings | None:
    """Take the names and the weights of `catalog.alternatives`."""
    if not study.other_choices or not study.recurrence:
        return None
    return Settings(list_choices(study.catalog), [entry.name for entry in study.recurrence])


def work(job: Job, settings: Settings) -> None:
    """Write the mean rates with their intervals, and say which choice matters most."""
    from seisrate.recurrence.fitting.alternatives import combine_choices, most_telling

    own, *others = settings.choices
    jobs = [job, *(job.within(folder_of(choice.name)) for choice in others)]
    all_fitted = [its_job.read("fits") for its_job in jobs]
    all_rates = [its_job.read("rates") for its_job in jobs]
    tables = combine_choices(settings.choices, all_fitted, all_rates)
    job.write_all(tables)

    for entry in settings.entries:
        rates = tables["combined_rates"][tables["combined_rates"].fit == entry]
        if rates.empty:
            continue
        row = rates.loc[(rates.magnitude - 5).abs().idxmin()]
        line = (
            f"{entry}, over {len(settings.choices)} choices: M ≥ {row.magnitude:g} {figures(row.annual_rate, 4)} "
            f"a year (90%: {figures(row.annual_rate_low)} to {figures(row.annual_rate_high)})"
        )
        telling = most_telling(tables["choices"][tables["choices"].fit == entry])
        if telling is not None:
            line += f"; {telling.alternative} matters most, at {telling.rate_ratio - 1:+.0%}"
        job.say(line)
    if own.weight == 0:
        job.warn(
            [
                "the weights of `catalog.alternatives` leave none for the study's own choice. recurrence/ and "
                "source_model.xml show that choice, but the combined rates and the logic tree lack it. If it should "
                "count, lower the others' weights"
            ]
        )


STEP = Step("combine_alternatives", Settings, settings_from, work)
