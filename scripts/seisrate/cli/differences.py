"""The inputs, settings and numbers that differ between two builds, as lines for `seisrate diff`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from seisrate.history.hazard_entries import GROUND_MOTION_JOB, with_periods
from seisrate.history.receipts import Receipt, alternative_of, counterpart
from seisrate.history.results import ResultsFolder
from seisrate.pipeline.staleness import changed_keys, flattened, shared_settings
from seisrate.recurrence.fitting.rates import quoted_b_sigma

MOST_LINES = 50
_NOT_COMPARED = (
    "fetch_source",
    "compute_hazard_block",
    "rank_review",
    "build_source_model",
    "draw_figures",
    "export_results",
    "write_report",
)
_PARTS_OF_OTHER_JOBS = ("ingest_source", "fetch_source", "compute_hazard_block")
"""Steps whose jobs come and go with a source or with the number of sites. Later tables hold what they give."""
_PLACES = {"decluster_events": "decluster"}
"""For a step whose settings are a whole section of the study: its name."""


@dataclass(frozen=True)
class _Comparison:
    """Which numbers of a table are compared."""

    heading: str
    table: str
    keys: list[str]
    columns: list[str]
    only: str | None = None
    """A condition on the rows, as `DataFrame.query` takes it."""


_COMPARISONS = [
    _Comparison("Bins", "bins", ["fit", "m_low"], ["years", "count", "n_star"]),
    _Comparison("Fits", "fits", ["fit"], ["b_value", "b_sigma", "m_min", "annual_rate"]),
    _Comparison("Rates of M ≥ 5", "rates", ["fit", "magnitude"], ["annual_rate"], only="magnitude == 5"),
    _Comparison("Alternatives", "choices", ["fit", "alternative"], ["weight", "b_value", "annual_rate_m5"]),
    _Comparison("Weighted rates of M ≥ 5", "combined_rates", ["fit", "magnitude"], ["annual_rate"], "magnitude == 5"),
    _Comparison("Fault sources", "sources", ["source"], ["magnitude", "annual_rate"]),
    _Comparison(
        "Probabilities", "probabilities", ["source", "years", "magnitude"], ["probability"], "kind == 'region'"
    ),
    _Comparison(
        "Probabilities over the alternatives",
        "probabilities",
        ["source", "years", "magnitude"],
        ["combined_probability"],
        "kind == 'region' and combined_probability.notna() and combined_probability != probability",
    ),
    _Comparison("Offsets", "offset", ["source", "return_period_years"], ["displacement_m"]),
    _Comparison("Hanging-wall models", "hanging_wall", ["period_s", "branch"], ["c1", "c2", "c3", "c4"]),
    _Comparison(
        "Ground motions",
        "ground_motion",
        ["name", "longitude", "latitude", "repeat", "period_s", "branch"],
        ["sa_g"],
        "model == 'mean'",
    ),
]


@dataclass(frozen=True)
class Listing:
    """The changes of one kind."""

    heading: str
    lines: list[str]
    count: int | None = None
    """How many changes there are, if that is not the number of lines."""
    is_summed_up: bool = False
    """Whether the lines account for all of them."""
    is_headline: bool = False
    """Whether a page shows it unfolded."""

    @property
    def heading_with_count(self) -> str:
        """Such as `Added: 3`."""
        return f"{self.heading}: {self.count or len(self.lines):,}"

    @property
    def shown(self) -> list[str]:
        """The first lines, and how many more there are."""
        more = (self.count or len(self.lines)) - MOST_LINES
        if more <= 0 or self.is_summed_up:
            return self.lines
        return [*self.lines[:MOST_LINES], f"... and {more:,} more"]


def not_compared(old: ResultsFolder, new: ResultsFolder) -> list[str]:
    """Return a line on the jobs that only one build has, if there are any."""
    in_only_one = [job for job in old.receipts if counterpart(job, new.receipts) is None]
    in_only_one += [job for job in new.receipts if counterpart(job, old.receipts) is None]
    jobs = sorted(job for job in in_only_one if not job.startswith(_PARTS_OF_OTHER_JOBS))
    return [f"Built in only one, so not compared: {', '.join(jobs)}"] if jobs else []


# Inputs and settings


def input_listings(old: ResultsFolder, new: ResultsFolder) -> list[Listing]:
    """Return the files, the settings and the versions of the dependencies that differ."""
    old_receipts = _comparable_receipts(old, new)
    new_receipts = _comparable_receipts(new, old)
    old_files, old_settings, old_versions = _inputs_of(old_receipts)
    new_files, new_settings, new_versions = _inputs_of(new_receipts)
    if "build_source_model" in old.receipts and "build_source_model" in new.receipts:
        old_settings |= flattened(old.receipts["build_source_model"].settings["nrml"], "export.nrml")
        new_settings |= flattened(new.receipts["build_source_model"].settings["nrml"], "export.nrml")
    if not old_receipts or not new_receipts:  # One of them then has no version to compare.
        old_settings["seisrate's version"] = new_settings["seisrate's version"]
    files = []
    for name in changed_keys(old_files, new_files):
        if name not in old_files:
            files.append(f"{name}: added")
        elif name not in new_files:
            files.append(f"{name}: removed")
        else:
            files.append(f"{name}: changed")
    settings = []
    for key in changed_keys(old_settings, new_settings):
        settings.append(f"{key}: {old_settings.get(key, 'unset')} -> {new_settings.get(key, 'unset')}")
    upgrades = []
    for package in changed_keys(old_versions, new_versions):
        if package in old_versions and package in new_versions:
            upgrades.append(f"{package}: {old_versions[package]} -> {new_versions[package]}")
    by_heading = {"Inputs": files, "Settings": settings, "Dependencies": upgrades}
    return [Listing(heading, lines, is_headline=True) for heading, lines in by_heading.items()]


def _comparable_receipts(results: ResultsFolder, other: ResultsFolder) -> list[Receipt]:
    """Return the receipts of the sources, and of the jobs that compute something and are in both builds."""
    other_keys = {key for receipt in _computing(other, results) for key in receipt.settings}
    return [replace(receipt, settings=shared_settings(receipt, other_keys)) for receipt in _computing(results, other)]


def _computing(results: ResultsFolder, other: ResultsFolder) -> Iterator[Receipt]:
    for job, receipt in results.receipts.items():
        is_in_both = counterpart(job, other.receipts) is not None
        if receipt.step == "ingest_source" or (is_in_both and receipt.step not in _NOT_COMPARED):
            yield receipt


def _inputs_of(receipts: list[Receipt]) -> tuple[dict[str, str], dict[str, str], dict[str, str]]:
    """Return the hashes of the user's files, the settings by their places, and the versions of the dependencies."""
    files: dict[str, str] = {}
    settings: dict[str, str] = {}
    versions: dict[str, str] = {}
    for receipt in receipts:
        files |= receipt.files
        place = _PLACES.get(receipt.step, "")
        if receipt.step == "ingest_source" or alternative_of(receipt.job):  # Each of these has the same keys.
            place = receipt.job
        settings |= {key: value for key, value in flattened(receipt.settings, place).items() if value != "[]"}
        versions |= receipt.dependencies
    settings["seisrate's version"] = max((receipt.version for receipt in receipts), default="")
    return files, settings, versions


# Bins, fits, rates and hazard


def number_listings(old: ResultsFolder, new: ResultsFolder) -> list[Listing]:
    """Return the old and the new numbers of each table that both builds have."""
    listings = []
    for comparison in _COMPARISONS:
        if old.has(comparison.table) and new.has(comparison.table):
            lines = list(_number_changes(_read(old, comparison.table), _read(new, comparison.table), comparison))
            listings.append(Listing(comparison.heading, lines, is_headline=comparison.table != "bins"))
    return listings


def _read(results: ResultsFolder, table: str) -> pd.DataFrame:
    """Sites go by their places, since their numbers move. Several at one place, on different ground, go by order."""
    rows = results.read(table)
    if table == "fits":
        return rows.assign(b_sigma=[quoted_b_sigma(fit) for fit in rows.itertuples()])
    if table != "ground_motion":
        return rows
    repeat = rows.groupby(["name", "longitude", "latitude"]).site.rank(method="dense")
    return with_periods(rows, results.receipts[GROUND_MOTION_JOB]).assign(repeat=repeat)


def _number_changes(old: pd.DataFrame, new: pd.DataFrame, comparison: _Comparison) -> Iterator[str]:
    """Yield a line for each row that has come or gone, or whose numbers differ in their first six figures."""
    if comparison.only:
        old = old.query(comparison.only)
        new = new.query(comparison.only)
    old, new = (table[comparison.keys + comparison.columns].drop_duplicates() for table in (old, new))
    both = old.merge(new, "outer", comparison.keys, suffixes=("", "_new"), indicator="side", sort=True)
    for row in both.to_dict("records"):
        label = ", ".join(_label(key, row[key]) for key in comparison.keys if (key, row[key]) != ("repeat", 1))
        if row["side"] != "both":
            fate, suffix = ("gone", "") if row["side"] == "left_only" else ("new", "_new")
            numbers = "; ".join(f"{column} {row[column + suffix]:.6g}" for column in comparison.columns)
            yield f"{label}: {fate} ({numbers})"
            continue
        moves = []
        for column in comparison.columns:
            was = row[column]
            now = row[f"{column}_new"]
            if f"{was:.6g}" != f"{now:.6g}":
                percent = f" ({now / was - 1:+.2%})" if "rate" in column and was > 0 else ""
                moves.append(f"{column} {was:.6g} -> {now:.6g}{percent}")
        if moves:
            yield f"{label}: {'; '.join(moves)}"


def _label(key: str, value: str | float) -> str:
    if key == "repeat":
        return f"site {value:.0f} of that place"
    if not isinstance(value, str):
        return f"{key} {value:.8g}"
    return f"branch {value}" if key == "branch" else value
