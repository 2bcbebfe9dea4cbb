"""Fit b and the rate."""

from seisrate.pipeline.job import Job, run
from seisrate.recurrence.rates import fit_recurrence
from seisrate.study.recurrence import Fit
from seisrate.wording import figures


def main(job: Job) -> None:
    fits, truth = [Fit.model_validate(fit) for fit in job.settings["fits"]], job.settings["truth"]
    tables = fit_recurrence(job.read("periods"), job.read("n_star"), fits)
    job.write_all(tables)
    rates = (
        tables["rates"].assign(off=lambda rows: (rows.magnitude - 5).abs()).sort_values("off").drop_duplicates("fit")
    )
    for row in tables["fits"].merge(rates, on="fit", suffixes=("_first", "")).itertuples():
        job.say(
            f"{row.fit}: b = {row.b_value:.4f} ± {row.b_sigma:.4f}; "
            f"M ≥ {row.magnitude:g} {figures(row.annual_rate, 4)} a year "
            f"(90%: {figures(row.annual_rate_low)} to {figures(row.annual_rate_high)}), from {row.count:,} events"
        )
        if abs(row.b_value - row.n_star_b) > max(0.2, 2 * row.b_sigma):
            job.warn([f"{row.fit}: N* uses b = {row.n_star_b:g}, far from the fit's; consider `b_value: fitted`"])
    if truth:
        job.say(
            f"The simulated truth, for the whole region: b = {truth['b_value']:g}; "
            f"M ≥ 5 {truth['annual_rate_m5']:g} a year"
        )


run(main, globals()["snakemake"])
