"""Fit a catalog that lies between two builds, with the functions that the pipeline's own steps call."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick
from seisrate.earth.times import Moment
from seisrate.errors import InputError
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.events import EventArrays
from seisrate.recurrence.fitting.rates import fit_recurrence
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.study.catalog import Convention
from seisrate.study.resolved_fits import ResolvedFit


@dataclass(frozen=True)
class Refit:
    """A catalog with its roles, and the tables `fits`, `bins` and `n_star` of those fits that could be made.

    `fits` is indexed by `fit`. In `n_star`, an `event_id` is the event's `row` in the catalog.
    """

    catalog: EventArrays
    is_mainshock: Array
    fits: pd.DataFrame
    bins: pd.DataFrame
    n_star: pd.DataFrame


def refit(
    catalog: EventArrays, is_mainshock: Array, fits: Sequence[ResolvedFit], start: Moment | None, convention: Convention
) -> Refit:
    """Return the fits of a catalog. An entry of `recurrence` that cannot be fitted is left out."""
    columns = {name: values for name, values in vars(catalog).items() if name not in ("row", "time")}
    events = pd.DataFrame(
        {
            "event_id": catalog.row,
            "source": pick(["any"], np.zeros(len(catalog.row), int)),
            "time": catalog.time.view("datetime64[us]"),
            "is_mainshock": is_mainshock,
            "cluster_id": pick(["any"], np.zeros(len(catalog.row), int)),  # Clusters move only the errors.
            **columns,
        }
    )
    events = events.sort_values("time", kind="stable", ignore_index=True)

    def tables_of(chosen: Sequence[ResolvedFit]) -> list[dict[str, pd.DataFrame]]:
        try:
            marked = mark_complete(events, chosen, start, convention)
            n_star = weigh_events(marked.periods, marked.completeness, chosen, convention)
            return [fit_recurrence(marked.periods, n_star, chosen) | {"n_star": n_star}]
        except InputError:
            return []

    made = tables_of(fits)
    if not made:
        for entry in dict.fromkeys(fit.entry for fit in fits):
            made += tables_of([fit for fit in fits if fit.entry == entry])
    if not made:
        no_fits = pd.DataFrame(columns=["b_value", "annual_rate", "m_min", "m_max"], dtype=float)
        return Refit(catalog, is_mainshock, no_fits, pd.DataFrame(), pd.DataFrame())
    fitted, bins, n_star = (pd.concat([tables[name] for tables in made]) for name in ("fits", "bins", "n_star"))
    return Refit(catalog, is_mainshock, fitted.set_index("fit"), bins, n_star)
