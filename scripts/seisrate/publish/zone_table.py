"""One row for each zone with all its results, as the report, the maps and the GeoPackage show them."""

from collections.abc import Sequence

import pandas as pd

from seisrate.earth.regions import area_km2
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.fit_summary import fitted_rate_above
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE, quoted_b_sigma
from seisrate.study.resolved_fits import Zone

_FROM_FITS = ["fit", "zone", "b_group", "count", "b_value", "b_sigma", "m_min", "m_max", "annual_rate", "events"]
_UNIT_AREA_KM2 = 10_000
_MOST_FITS_DETAILED = 12


def zone_table(results: ResultTables, areas: Sequence[FitArea]) -> pd.DataFrame:
    """Return the table. The area is that of the zone as it was drawn. An interval is empty if no bin holds M 5."""
    zones = [area for area in areas if isinstance(area.fit, Zone)]
    properties = pd.DataFrame(
        {
            "fit": pd.Series([zone.fit.name for zone in zones], dtype="str"),
            "entry": [zone.fit.entry for zone in zones],
            "area_km2": [area_km2(zone.outline) for zone in zones],
            "tectonic_region": [zone.kind.tectonic_region for zone in zones],
            "upper_depth_km": [float(zone.depth_range_km[0]) for zone in zones],
            "lower_depth_km": [float(zone.depth_range_km[1]) for zone in zones],
            "outline": [zone.outline for zone in zones],
        }
    )
    fitted = results["fits"]
    fitted = fitted.assign(b_sigma=[quoted_b_sigma(fit) for fit in fitted.itertuples()])
    rows = fitted[_FROM_FITS].merge(properties, on="fit")
    at_m5 = results.of("rates", "magnitude", REFERENCE_MAGNITUDE).set_index("fit")
    annual_rate_m5 = fitted_rate_above(rows, REFERENCE_MAGNITUDE)
    return rows.assign(
        annual_rate_m5=annual_rate_m5,
        annual_rate_m5_low=rows.fit.map(at_m5.annual_rate_low),
        annual_rate_m5_high=rows.fit.map(at_m5.annual_rate_high),
        rate_m5_per_10000_km2=annual_rate_m5 / rows.area_km2 * _UNIT_AREA_KM2,
    )


def detailed_fits(fits: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `fits` that get figures of their own: the first plain fits, or else the largest zone."""
    active = fits[fits.annual_rate > 0]
    if active.zone.isna().any():
        return active[active.zone.isna()][:_MOST_FITS_DETAILED]
    return active.nlargest(1, "count")
