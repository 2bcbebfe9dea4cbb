"""Australia's zones, fitted with `completeness: estimate` in bins of several widths."""

import numpy as np
import pandas as pd

from seisrate.errors import InputError
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.fitting.rates import fit_recurrence
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.recurrence.zone_rows import fits_in

WIDTHS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7)


def rates_m5_by_width(results, is_each_alone=False):
    """The rows of `rates` at M 5, with their `width`, for the zones that have a rate at every width.

    `results` is the folder of the study, built as far as its declustering and its zones.
    """
    events = pd.read_parquet(results / "catalog/declustered.parquet")
    published = fits_in(pd.read_parquet(results / "recurrence/zones.parquet"))
    found = []
    for width in WIDTHS:
        keys = {"completeness": "estimate", "bin_width": width} | ({"b_group": None} if is_each_alone else {})
        zones = [zone.model_copy(update=keys | {"m_min": zone.first_edge}) for zone in published]
        periods, marked, _, _ = mark_complete(events, zones, start=1840)
        for chosen in [[zone] for zone in zones] if is_each_alone else [zones]:
            names = [zone.name for zone in chosen]
            its_periods = periods[periods.fit.isin(names)]
            try:
                n_star = weigh_events(its_periods, marked[marked.fit.isin(names)], chosen, "observed")
                rates = fit_recurrence(its_periods, n_star, chosen)["rates"]
            except InputError:
                if not is_each_alone:
                    raise
                continue
            found.append(rates.query("magnitude == 5 and annual_rate > 0").assign(width=width))
    return pd.concat(found).groupby("fit").filter(lambda rows: len(rows) == len(WIDTHS))


def widest_departures(rates):
    """Each zone's farthest estimate from that of another width, in half-widths of the latter's 90% interval."""
    pairs = rates.merge(rates[["fit", "annual_rate"]], on="fit", suffixes=("", "_other"))
    departure = np.log(pairs.annual_rate_other / pairs.annual_rate) / np.log(pairs.annual_rate_high / pairs.annual_rate)
    return departure.abs().groupby(pairs.fit).max()
