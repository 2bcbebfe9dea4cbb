"""Surface offset where a line, such as a pipe, crosses a fault.

The procedure follows Abrahamson (2008), at second hand. Only characteristic earthquakes count.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array, weighted_fractiles
from seisrate.errors import InputError, located
from seisrate.faults.probabilities.draws import QUIET, SourceBranches, draw_branches
from seisrate.faults.tables.branch_rows import rate_fractiles
from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE, rests_on_placeholders, select_branches
from seisrate.study.hazard import Offset
from seisrate.tables.columns import FRACTILES
from seisrate.tables.frames import stack_columns

_CURVE_LOG_DISPLACEMENTS = np.linspace(-2, 1.5, 71)
"""The points of a curve, as log10 of metres: twenty to a decade, from 1 cm to 32 m."""
_SYSTEM_DRAWS = 20_000
_SYSTEM_SEED = 0
_SEARCH_DECADES = 20.0
"""A displacement is sought within this many powers of ten of 1 m."""
_BISECTIONS = 45


@dataclass(frozen=True)
class Earthquakes:
    """The earthquakes that break the surface at a crossing.

    Rates add up along the last axis of both arrays. An axis before it runs over alternative branches of the tree.
    """

    annual_rate: Array
    log_average_m: Array
    """log10 of the average displacement AD, in metres."""


def average_displacement(magnitude: Array, is_strike_slip: Array) -> Array:
    """Return an earthquake's average surface displacement AD, in metres (Wells and Coppersmith, 1994, at second hand).

    log10 AD = 0.9 M - 6.32 for strike slip. Any other style takes their law for all styles, 0.69 M - 4.80.

    >>> average_displacement(np.array([7.0, 7.0]), is_strike_slip=np.array([True, False])).round(3)
    array([0.955, 1.072])
    """
    strike_slip_law = 0.9 * magnitude - 6.32
    all_styles_law = 0.69 * magnitude - 4.80
    return 10 ** np.where(is_strike_slip, strike_slip_law, all_styles_law)


def rate_exceeding(earthquakes: Earthquakes, log_displacement_m: Array | float, sigma: float) -> Array:
    """Return the annual rate of offsets above a displacement D, which is given as log10 of metres.

    rate = Σ (1/T) (1 - Φ(log10(D / AD) / σ)), summed over the earthquakes, where 1/T is the rate of each.
    It assumes that each earthquake breaks the surface, and that its offset is lognormal about AD wherever along the
    rupture the crossing lies. So half of them exceed AD:

    >>> one_metre_each_century = Earthquakes(annual_rate=np.array([0.01]), log_average_m=np.array([0.0]))
    >>> float(rate_exceeding(one_metre_each_century, log_displacement_m=0.0, sigma=0.39))
    0.005
    """
    log_displacement = np.asarray(log_displacement_m)[..., None]
    exceedance_probability = special.ndtr((earthquakes.log_average_m - log_displacement) / sigma)
    return (earthquakes.annual_rate * exceedance_probability).sum(axis=-1)


def displacement_at(earthquakes: Earthquakes, annual_rate: float, sigma: float) -> Array:
    """Return the displacement in metres that is exceeded at `annual_rate`, by bisection of `rate_exceeding`.

    It is 0 where the earthquakes themselves are no more frequent than that.

    >>> one_metre_each_century = Earthquakes(annual_rate=np.array([0.01]), log_average_m=np.array([0.0]))
    >>> round(float(displacement_at(one_metre_each_century, annual_rate=1 / 200, sigma=0.39)), 6)
    1.0
    """
    rate_of_breaking = earthquakes.annual_rate.sum(axis=-1)
    log_displacement = np.full(rate_of_breaking.shape, -_SEARCH_DECADES)
    step = _SEARCH_DECADES
    for _ in range(_BISECTIONS):
        takes_step = rate_exceeding(earthquakes, log_displacement + step, sigma) > annual_rate
        log_displacement = log_displacement + step * takes_step
        step /= 2
    return np.where(rate_of_breaking > annual_rate, 10**log_displacement, 0.0)


@dataclass(frozen=True)
class _CrossingTree:
    """The logic tree of one crossing."""

    mean: Earthquakes
    """The earthquakes of all branches together, each rate multiplied by the weight of its branch."""
    branches: Earthquakes
    """A row for each branch, and a column for each rupture that reaches the crossing."""
    weights: Array
    has_placeholders: bool


def offset_hazard(
    sources: pd.DataFrame, branches: pd.DataFrame, crossings: Sequence[Offset]
) -> dict[str, pd.DataFrame]:
    """Return the tables `offset` and `offset_curves`, from the fault tables `sources` and `branches`.

    The main result is read from the mean of the branches' rates. The fractiles are of the branches' own results.
    """
    offset_rows = []
    curve_rows = []
    for crossing in crossings:
        with located(f"hazard.offset[{crossing.name}]"):
            tree = _crossing_tree(sources, branches, crossing)
        for years in crossing.return_periods_years:
            offset_rows.append(_offset_row(crossing, tree, years))
        for log_displacement in _CURVE_LOG_DISPLACEMENTS:
            curve_rows.append(_curve_row(crossing, tree, log_displacement))
    return {
        "offset": stack_columns("offset", offset_rows),
        "offset_curves": stack_columns("offset_curves", curve_rows),
    }


def _crossing_tree(sources: pd.DataFrame, branches: pd.DataFrame, crossing: Offset) -> _CrossingTree:
    ruptures = list(select_branches(sources, branches, [crossing.source], crossing.segment).values())
    if len(ruptures) > 1 and crossing.segment is None:
        raise InputError("is a system. Say which `segment` is crossed.")

    rates = [_rate_at_crossing(rupture) for rupture in ruptures]
    log_averages = [_log_average_m(rupture, crossing.average_displacement_m) for rupture in ruptures]
    weights = np.concatenate([rupture.weight for rupture in ruptures])
    mean = Earthquakes(np.concatenate(rates) * weights, np.concatenate(log_averages))

    if len(ruptures) == 1:
        by_branch = Earthquakes(np.column_stack(rates), np.column_stack(log_averages))
    else:
        by_branch = _draw_system_branches(ruptures, rates, log_averages)
        weights = np.full(_SYSTEM_DRAWS, 1 / _SYSTEM_DRAWS)
    return _CrossingTree(mean, by_branch, weights, rests_on_placeholders(ruptures))


def _rate_at_crossing(branches: pd.DataFrame) -> Array:
    """Return each branch's rate at the crossing, which a floating rupture reaches with its share of the length."""
    is_share_unknown = branches.floating_fraction.isna() & (branches.characteristic_rate > 0)
    if is_share_unknown.any():
        raise InputError(
            f"'{branches.source.iloc[0]}' floats, so its segments need their geometry "
            "to say how often it reaches the crossing. Add it."
        )
    return (branches.characteristic_rate * branches.floating_fraction.fillna(1)).to_numpy()


def _log_average_m(branches: pd.DataFrame, measured_average_m: float | None) -> Array:
    """Return each branch's log10 AD: of the measured average if there is one, and otherwise from the magnitude."""
    if measured_average_m is not None:
        return np.log10(np.full(len(branches), measured_average_m))
    # A branch on which the fault never breaks has no magnitude. Its rate is 0, so any number will serve.
    magnitude = branches.magnitude.fillna(0).to_numpy()
    is_strike_slip = (branches["style"] == "strike_slip").to_numpy()
    return np.log10(average_displacement(magnitude, is_strike_slip))


def _draw_system_branches(ruptures: list[pd.DataFrame], rates: list[Array], log_averages: list[Array]) -> Earthquakes:
    """Return a seeded sample of a system's branches, since its ruptures have too many combinations to list."""
    trees = [SourceBranches(rupture.shared_branch.to_numpy(), rupture.weight.to_numpy()) for rupture in ruptures]
    drawn_rows = draw_branches(trees, _SYSTEM_DRAWS, np.random.default_rng(_SYSTEM_SEED))
    drawn_rates = []
    drawn_log_averages = []
    for rate, log_average, rows in zip(rates, log_averages, drawn_rows, strict=True):
        occurs = rows != QUIET
        drawn_rates.append(np.where(occurs, rate[rows], 0.0))
        drawn_log_averages.append(log_average[rows])
    return Earthquakes(np.column_stack(drawn_rates), np.column_stack(drawn_log_averages))


def _offset_row(crossing: Offset, tree: _CrossingTree, return_period_years: float) -> dict[str, object]:
    annual_rate = 1 / return_period_years
    row: dict[str, object] = {
        "source": crossing.name,
        "return_period_years": [return_period_years],
        "displacement_m": displacement_at(tree.mean, annual_rate, crossing.sigma),
    }
    by_branch = displacement_at(tree.branches, annual_rate, crossing.sigma)
    fractiles = weighted_fractiles(by_branch, tree.weights, list(FRACTILES.values()))
    for percent, displacement in zip(FRACTILES, fractiles, strict=True):
        row[f"displacement_p{percent}_m"] = displacement
    row["note"] = _offset_note(tree, annual_rate)
    return row


def _offset_note(tree: _CrossingTree, annual_rate: float) -> str | None:
    notes = []
    rate_of_breaking = tree.mean.annual_rate.sum()
    if rate_of_breaking == 0:
        notes.append("no offset: the fault breaks here on no branch")
    elif rate_of_breaking <= annual_rate:
        notes.append(f"no offset: the fault breaks here only once in {1 / rate_of_breaking:,.1f} years")
    if tree.has_placeholders:
        notes.append(PLACEHOLDER_NOTE)
    return "; ".join(notes) or None


def _curve_row(crossing: Offset, tree: _CrossingTree, log_displacement_m: float) -> dict[str, object]:
    by_branch = rate_exceeding(tree.branches, log_displacement_m, crossing.sigma)
    return {
        "source": crossing.name,
        "displacement_m": [10**log_displacement_m],
        "annual_rate": rate_exceeding(tree.mean, log_displacement_m, crossing.sigma),
        **rate_fractiles(by_branch, tree.weights),
    }
