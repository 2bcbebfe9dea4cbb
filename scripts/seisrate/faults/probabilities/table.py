"""The table `probabilities`: the probability of an earthquake on each source, on each system and in the region.

`equations.py` has the equations. Arrays end with an axis for the window and an axis for the threshold.
"""

import json
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array, weighted_fractiles
from seisrate.faults.probabilities.background import BackgroundFit, background_fits
from seisrate.faults.probabilities.draws import QUIET, SourceBranches, draw_branches
from seisrate.faults.probabilities.equations import (
    poisson_ln_none,
    renewal_ln_none,
    renewal_probability,
    system_probability,
    to_ln_none,
    to_probability,
)
from seisrate.faults.rates.distributions import Distributions
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.messages import Message
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, joint_kind
from seisrate.tables.frames import Piece, stack_columns
from seisrate.wording import some

_DRAWS = 2000
_SEED = 0
_LIMITS = (0.05, 0.95)
_PLACEHOLDERS_NOTE = "rests on placeholders"


@dataclass(frozen=True)
class _Probability:
    """The probability on one source or system, in the background, or in the region."""

    name: str
    kind: str
    time_dependent: Array
    """The mean over the tree."""
    poisson: Array
    """The same, with no regard to the time since the last earthquake."""
    limits: Array
    """The 5% and the 95% points of the time-dependent probability."""
    drawn_ln_none: Array
    """ln(probability of none) on each of the whole branches that were drawn. For a rupture, it is its system's."""


class _Total:
    """Adds up ln(probability of none) over the parts of the region, which are taken as independent."""

    def __init__(self, window_count: int, threshold_count: int):
        self._time_dependent = np.zeros((window_count, threshold_count))
        self._poisson = np.zeros((window_count, threshold_count))
        self._drawn = np.zeros((_DRAWS, window_count, threshold_count))

    def add(self, probability: _Probability, thresholds: Array) -> None:
        """Add a part. `thresholds` says which of the part's own stands for each of the region's."""
        self._time_dependent += to_ln_none(probability.time_dependent[..., thresholds])
        self._poisson += to_ln_none(probability.poisson[..., thresholds])
        self._drawn += probability.drawn_ln_none[..., thresholds]

    def with_background(self, background: _Probability) -> _Probability:
        """Return the probability on any of the parts or in a background, and leave the total as it is."""
        total = deepcopy(self)
        total.add(background, np.arange(background.poisson.shape[-1]))
        return total.probability()

    def probability(self) -> _Probability:
        """Return the probability on any of the parts."""
        time_dependent = to_probability(self._time_dependent)
        return _Probability(
            "region", "region", time_dependent, to_probability(self._poisson), _limits(self._drawn), self._drawn
        )


def probabilities(
    parts: pd.DataFrame,
    sources: pd.DataFrame,
    branches: pd.DataFrame,
    windows_years: Sequence[float],
    thresholds: Sequence[float],
    weighted_fits: Sequence[tuple[float, pd.DataFrame]] = (),
    background_name: str = "",
    unrated: Sequence[str] = (),
    has_region: bool = False,
) -> tuple[pd.DataFrame, list[Message]]:
    """Return the table, and warnings.

    `parts` is the table `source_parts`. It says which faults and fits the region's total counts, and between which
    magnitudes. A source's own rows hold all its earthquakes. If the study `has_region`, each branch counts in the
    total by its `region_share`. `unrated` names the faults that the total should hold, but cannot.

    If there is a background, `weighted_fits` has the weight and the table `fits` of each choice of magnitudes and
    declustering, the study's own first.
    """
    windows = np.unique(windows_years).astype(float)
    magnitudes = np.unique(thresholds).astype(float)
    counted = parts[(parts.kind == "fault") & parts.in_region].merge(sources[["source", "system"]], on="source")
    m_low = dict(zip(_fault_or_system(counted), counted.m_low.fillna(magnitudes[0]), strict=True))
    notes = _notes(sources, set(m_low), unrated)
    rng = np.random.default_rng(_SEED)

    # The faults' probabilities are also worked out where they start to count, which stands for every threshold below.
    starts = sorted(set(m_low.values()))
    with_starts = np.append(magnitudes, starts)
    every_threshold = np.arange(len(magnitudes))

    pieces = []
    total = _Total(len(windows), len(magnitudes))
    if has_region:
        for probability in _fault_probabilities(sources, branches, np.ones(len(branches)), windows, with_starts, rng):
            pieces.append(_columns(probability, windows, magnitudes, notes))
    for probability in _fault_probabilities(
        sources, branches, branches.region_share.fillna(1).to_numpy(), windows, with_starts, rng
    ):
        if not has_region:
            pieces.append(_columns(probability, windows, magnitudes, notes))
        if probability.name in m_low:
            start = m_low[probability.name]
            total.add(probability, np.where(magnitudes < start, len(magnitudes) + starts.index(start), every_threshold))
    if weighted_fits:
        weights = np.array([weight for weight, _ in weighted_fits])
        backgrounds = []
        for _, fits in weighted_fits:
            # Each choice draws from the same point of the sequence, as it would in a study of its own.
            its_fits = background_fits(parts, fits)
            backgrounds.append(_background_probability(background_name, its_fits, windows, magnitudes, deepcopy(rng)))
        regions = [total.with_background(background) for background in backgrounds]
        for by_choice in (backgrounds, regions):
            pieces.append(_columns(by_choice[0], windows, magnitudes, notes, _over_choices(by_choice, weights)))
    else:
        pieces.append(_columns(total.probability(), windows, magnitudes, notes))

    warnings = []
    without_trace = branches.source[branches.region_share.isna() & (branches.characteristic_rate > 0)].unique()
    unplaced = sources.source[sources.source.isin(without_trace) & sources.source.isin(counted.source)]
    if has_region and len(unplaced):
        warnings.append(
            Message(
                "no_trace_for_region",
                f"there is no trace to set against `faults.region` for {some(unplaced.tolist())}. Each counts whole, "
                "so the region's total is too high if any lies outside. Give it a `trace`, or leave it out with "
                "`in_region`",
            )
        )
    table = stack_columns("probabilities", pieces)
    return _with_kinds_of_events(table, sources, parts), warnings


def _with_kinds_of_events(table: pd.DataFrame, sources: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """Say which kind of earthquakes each row's fits count, and note the rows that are too high for it."""
    counted = parts[parts.in_region]
    kinds = {("region", "region"): joint_kind(counted.events)}
    kinds |= {("source", name): kind for name, kind in zip(sources.source, sources.events, strict=True)}
    kinds |= {("system", name): joint_kind(ruptures) for name, ruptures in sources.groupby("system").events}
    of_background = joint_kind(counted.events[counted.kind == "fit"])
    events = [kinds.get(row, of_background) for row in zip(table.kind, table.source, strict=True)]
    table = table.assign(events=pd.Series(events, dtype="str"))

    is_clustered = table.events.isin(["all", "mixed"])
    with_note = (table.note + "; ").fillna("") + CLUSTERED_NOTE
    return table.assign(note=table.note.mask(is_clustered, with_note))


def _fault_or_system(sources: pd.DataFrame) -> pd.Series:
    """Return each source's system, or its own name if it has none."""
    return sources.system.fillna(sources.source)


def _limits(drawn_ln_none: Array) -> Array:
    return np.quantile(to_probability(drawn_ln_none), _LIMITS, axis=0, method="inverted_cdf")


def _fault_probabilities(
    sources: pd.DataFrame,
    branches: pd.DataFrame,
    share: Array,
    windows: Array,
    thresholds: Array,
    rng: np.random.Generator,
) -> Iterator[_Probability]:
    """Yield the probability on each source, and after a system's ruptures the probability on the system.

    `share` is the part of each branch's earthquakes that counts.
    """
    distributions = Distributions.of(branches)
    weight = branches.weight.to_numpy()
    shared_branch = branches.shared_branch.to_numpy()
    renewal_probabilities = _renewal_probabilities(branches, windows)

    for group, rows_by_name in _group_sources(sources, rows_by_source(sources, branches)).items():
        ruptures = [SourceBranches(shared_branch[rows], weight[rows]) for rows in rows_by_name.values()]
        drawn_ln_none = np.zeros((_DRAWS, len(windows), len(thresholds)))
        time_dependent_probabilities = []
        poisson_probabilities = []
        for rows, drawn_rows in zip(rows_by_name.values(), draw_branches(ruptures, _DRAWS, rng), strict=True):
            ln_none = poisson_ln_none(share[rows, None] * distributions[rows].above(thresholds), windows)
            poisson_probabilities.append(to_probability(ln_none))
            is_renewal = ~np.isnan(renewal_probabilities[rows, 0])
            if is_renewal.any():
                renewal = rows.start + np.flatnonzero(is_renewal)
                ln_none[is_renewal] = renewal_ln_none(
                    distributions[renewal], renewal_probabilities[renewal], share[renewal], windows, thresholds
                )
            time_dependent_probabilities.append(to_probability(ln_none))
            drawn_ln_none += ln_none[drawn_rows] * (drawn_rows != QUIET)[:, None, None]

        for number, name in enumerate(rows_by_name):
            weights = ruptures[number].weight
            time_dependent = np.tensordot(weights, time_dependent_probabilities[number], axes=1)
            poisson = np.tensordot(weights, poisson_probabilities[number], axes=1)
            limits = weighted_fractiles(time_dependent_probabilities[number], weights, _LIMITS)
            yield _Probability(name, "source", time_dependent, poisson, limits, drawn_ln_none)
        is_system = list(rows_by_name) != [group]
        if is_system:
            time_dependent = system_probability(ruptures, time_dependent_probabilities)
            poisson = system_probability(ruptures, poisson_probabilities)
            yield _Probability(group, "system", time_dependent, poisson, _limits(drawn_ln_none), drawn_ln_none)


def _renewal_probabilities(branches: pd.DataFrame, windows: Array) -> Array:
    """Return `renewal_probability` by branch and window. It is NaN on the branches that are Poisson."""
    probabilities = np.full((len(branches), len(windows)), np.nan)
    renewal = branches.reset_index(drop=True).dropna(subset="aperiodicity")
    for (years, spread), rows in renewal.groupby(["elapsed_years", "elapsed_spread"], dropna=False):
        elapsed = np.array([[years, 1.0]] if pd.isna(spread) else json.loads(spread))
        mean_years = 1 / rows.characteristic_rate.to_numpy()
        probabilities[rows.index] = renewal_probability(mean_years, rows.aperiodicity.to_numpy(), elapsed, windows)
    return probabilities


def _group_sources(sources: pd.DataFrame, rows: dict[str, slice]) -> dict[str, dict[str, slice]]:
    """Return the rows of the rated sources, grouped by their system. A lone fault is a group of its own."""
    groups: dict[str, dict[str, slice]] = {}
    for name, group in zip(sources.source, _fault_or_system(sources), strict=True):
        if name in rows:
            groups.setdefault(group, {})[name] = rows[name]
    return groups


def _background_probability(
    name: str, fits: Sequence[BackgroundFit], windows: Array, thresholds: Array, rng: np.random.Generator
) -> _Probability:
    """Return the Poisson probability at the mean rates, with limits from their errors. A group's zones draw one b."""
    ln_none = np.zeros((1, len(windows), len(thresholds)))
    drawn_ln_none = np.zeros((_DRAWS, len(windows), len(thresholds)))
    b_deviates: dict[str, Array] = {}
    for background in fits:
        if background.fit.annual_rate == 0:
            continue
        deviates = rng.normal(size=(_DRAWS, 2))
        if pd.notna(background.fit.b_group):
            deviates[:, 0] = b_deviates.setdefault(background.fit.b_group, deviates[:, 0])
        ln_none += poisson_ln_none(background.mean_rates(thresholds)[None], windows)
        drawn_ln_none += poisson_ln_none(background.drawn_rates(thresholds, deviates), windows)
    (as_fitted,) = to_probability(ln_none)
    return _Probability(name, "background", as_fitted, as_fitted, _limits(drawn_ln_none), drawn_ln_none)


def _over_choices(by_choice: Sequence[_Probability], weights: Array) -> _Probability:
    """Return the probability over the catalog's choices, each of which holds for all the zones at once.

        probability = Σ weight of a choice × the probability under that choice

    The limits are fractiles of all the choices' draws together, each draw with the weight of its choice.
    """
    own = by_choice[0]
    time_dependent = _weighted_mean(np.array([choice.time_dependent for choice in by_choice]), weights)
    poisson = _weighted_mean(np.array([choice.poisson for choice in by_choice]), weights)
    drawn_ln_none = np.concatenate([choice.drawn_ln_none for choice in by_choice])
    limits = weighted_fractiles(to_probability(drawn_ln_none), np.repeat(weights, _DRAWS), _LIMITS)
    return _Probability(own.name, own.kind, time_dependent, poisson, limits, drawn_ln_none)


def _weighted_mean(by_choice: Array, weights: Array) -> Array:
    """Where the choices all agree, as above the cap, the mean is their value with no rounding error."""
    all_agree = (by_choice == by_choice[0]).all(axis=0)
    return np.where(all_agree, by_choice[0], np.tensordot(weights, by_choice, axes=1))


def _notes(sources: pd.DataFrame, counted: set[str], unrated: Sequence[str]) -> dict[tuple[str, str], str | None]:
    """Return the note on each probability that has one, by its kind and its name."""
    notes: dict[tuple[str, str], str | None] = {}
    for name in sources.source[sources.placeholders.notna()]:
        notes["source", name] = _PLACEHOLDERS_NOTE
    for name, ruptures in sources.groupby("system"):
        notes["system", name] = _note_on_sum(ruptures)
    notes["region", "region"] = _note_on_sum(sources[_fault_or_system(sources).isin(counted)], unrated)
    return notes


def _note_on_sum(sources: pd.DataFrame, unrated: Sequence[str] = ()) -> str | None:
    notes = []
    left_out = list(dict.fromkeys([*sources.source[sources.moment_rate.isna()], *unrated]))
    if left_out:
        notes.append(f"leaves out {some(left_out, 3)}")
    if sources.placeholders.notna().any():
        notes.append(_PLACEHOLDERS_NOTE)
    return "; ".join(notes) or None


def _columns(
    probability: _Probability,
    windows: Array,
    magnitudes: Array,
    notes: dict[tuple[str, str], str | None],
    combined: _Probability | None = None,
) -> Piece:
    """Return its rows. `combined` is the same over the catalog's choices, if it rests on the catalog."""

    def as_column(values: Array) -> Array:
        without_cap = values[:, : len(magnitudes)]
        return without_cap.clip(0, 1).ravel() + 0.0  # Adding 0 turns -0 into 0.

    combined = combined or probability
    low, high = probability.limits
    combined_low, combined_high = combined.limits
    return {
        "source": probability.name,
        "kind": probability.kind,
        "years": np.repeat(windows, len(magnitudes)),
        "magnitude": np.tile(magnitudes, len(windows)),
        "probability": as_column(probability.time_dependent),
        "poisson_probability": as_column(probability.poisson),
        "probability_low": as_column(low),
        "probability_high": as_column(high),
        "note": notes.get((probability.kind, probability.name)),
        "combined_probability": as_column(combined.time_dependent),
        "combined_probability_low": as_column(combined_low),
        "combined_probability_high": as_column(combined_high),
        "combined_poisson_probability": as_column(combined.poisson),
    }
