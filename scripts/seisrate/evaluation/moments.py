"""The moment rate of a model beside that of the catalog, above the fit's first edge.

    catalog's moment rate = Σ over the counted events of N* × M₀ / (the years of the event's bin)

Most of the moment is in the largest earthquakes, and most catalogs are too short to hold their share of them. So the
catalog's rate is to be judged against the range of simulated catalogs of the same periods, and not against the mean.
Their magnitudes have the errors of the real ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.evaluation.forecasts import Forecast, moment_of_bins, narrow_edges, seeded
from seisrate.evaluation.observed import Observed
from seisrate.faults.rates.distributions import seismic_moment
from seisrate.recurrence.completeness.bins import bin_of

_NEGLIGIBLE_COUNT = 1e-8


@dataclass(frozen=True)
class MomentComparison:
    """All are in N m a year."""

    of_model: float
    of_faults: float
    simulated: Array
    """That of a catalog from each version of the model."""
    of_rows: Array
    """What each counted row adds to the catalog's."""
    event: Array
    """That row's event."""

    @classmethod
    def of(cls, observed: Observed, forecast: Forecast) -> "MomentComparison":
        """Return the comparison for one fit."""
        whole = forecast if forecast.faults is None else forecast + forecast.faults
        edges = narrow_edges(observed.bins)
        own_bin = bin_of(edges[:-1], observed.bins.edges)
        years = observed.bins.years[own_bin]
        expected = whole.versions @ observed.scatter(whole.edges, edges) * years
        can_occur = expected.max(axis=0) > _NEGLIGIBLE_COUNT
        counts = seeded("moment", observed.fit.name).poisson(expected[:, can_occur])
        simulated = counts @ (observed.mean_n_star[own_bin] * moment_of_bins(edges) / years)[can_occur]

        rows = observed.rows
        of_rows = rows.n_star * seismic_moment(rows.magnitude) / observed.bins.years[observed.bin_number]
        of_faults = 0.0 if forecast.faults is None else forecast.faults.moment_rate
        return cls(whole.moment_rate, of_faults, simulated, of_rows, rows.event)

    @classmethod
    def pooled(cls, zones: Sequence["MomentComparison"]) -> "MomentComparison":
        """Return the sum over zones."""
        return cls(
            of_model=sum(zone.of_model for zone in zones),
            of_faults=sum(zone.of_faults for zone in zones),
            simulated=np.sum([zone.simulated for zone in zones], axis=0),
            of_rows=np.concatenate([zone.of_rows for zone in zones]),
            event=np.concatenate([zone.event for zone in zones]),
        )

    def columns(self, catalog: pd.DataFrame) -> dict[str, object]:
        """Return its row of the table `moment_rates`."""
        low, median, high = np.quantile(self.simulated, [0.05, 0.5, 0.95])
        of_catalog = self.of_rows.sum()
        largest_id = None
        largest_magnitude = np.nan
        largest_share = np.nan
        if len(self.event):
            magnitude = catalog.magnitude.to_numpy()[self.event]
            largest = self.event[magnitude.argmax()]
            largest_id = catalog.event_id.iloc[largest]
            largest_magnitude = magnitude.max()
            largest_share = self.of_rows[self.event == largest].sum() / of_catalog
        return {
            "moment_rate": [self.of_model],
            "fault_moment_rate": self.of_faults or np.nan,
            "catalog_moment_rate": of_catalog,
            "simulated_low": low,
            "simulated_median": median,
            "simulated_high": high,
            "share_with_less": (self.simulated < of_catalog).mean(),
            "largest_event_id": largest_id,
            "largest_magnitude": largest_magnitude,
            "largest_share": largest_share,
        }
