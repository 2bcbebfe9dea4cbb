"""Take the rates of the study's own choice and of its alternatives together."""

from seisrate.messages import Message
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import CombineSettings
from seisrate.recurrence.fitting.alternatives import combine_choices, most_telling
from seisrate.wording import figures


def main(job: Job, settings: CombineSettings) -> None:
    """Write the mean rates with their intervals, and say which choice matters most."""
    own, *others = settings.choices
    alternatives = [None, *(choice.name for choice in others)]
    all_fitted = [job.read("fits", alternative=name) for name in alternatives]
    all_rates = [job.read("rates", alternative=name) for name in alternatives]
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
        text = (
            "the weights of `catalog.alternatives` leave none for the study's own choice. recurrence/ and "
            "source_model.xml show that choice, but the combined rates and the logic tree lack it. If it should "
            "count, lower the others' weights"
        )
        job.warn([Message("no_weight_for_own_choice", text)])


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
