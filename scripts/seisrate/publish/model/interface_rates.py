"""The table `interface_rates`: an interface's rate from convergence times coupling, beside that from the catalog.

An interface fault and a fit of the interface's events are two measures of the same earthquakes. So the table also says
which fits the faults stand for, and the source model then leaves those out.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from scipy import special

from seisrate.arrays import Array
from seisrate.earth.distances import local_km
from seisrate.faults.rates.distributions import Distributions
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.hazard.sources.ruptures import traces_by_id
from seisrate.messages import Message
from seisrate.publish.fit_areas import FitOutline
from seisrate.publish.model.fault_projections import Projection, fault_projections
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.totals import entry_names, fits_named, total_rate
from seisrate.recurrence.kinds_of_events import joint_kind
from seisrate.recurrence.zone_rows import fits_in
from seisrate.study.site_hazard.source_kinds import class_of_region
from seisrate.tables.frames import from_rows
from seisrate.wording import figures, some

NEAR_KM = 20
"""An event is a fault's if it lies this near to the fault's surface projection. It is about an epicentre's error."""
_MOST_EVENTS = 0.8
"""The faults stand for a fit if they have this share of its events, and a distribution of magnitudes."""
_LEAST_SHARE = 0.01
_MAGNITUDES = np.arange(5.0, 10.0)


@dataclass(frozen=True)
class InterfaceRate:
    """One row of the table, which says what each field means."""

    source: str
    magnitude: float
    convergence_rate: float
    fit: str | None = None
    event_share: float = np.nan
    catalog_rate: float = np.nan
    catalog_rate_low: float = np.nan
    catalog_rate_high: float = np.nan
    replaces_fit: bool = False
    events: str | None = None


def interface_rates(results: ResultTables) -> pd.DataFrame:
    """Return the table.

    catalog rate = the fit's rate × the share of its events that are nearest to this fault, and within `NEAR_KM`
    """
    faults = _interface_faults(results)
    projections = _projections(results, faults)
    branches = results["branches"].merge(faults[["source", "name"]]).dropna(subset="method")
    has_one_size = branches.mfd_model.eq("single").groupby(branches.name).any()
    rows = {name: list[InterfaceRate]() for name in projections}
    for fit, fitted, slab in _interface_fits(results):
        on_its_slab = faults.name[faults.slab.isna() | (faults.slab == slab)] if slab else faults.name
        shares = _event_shares(results, fitted, {name: projections[name] for name in on_its_slab})
        replaced_share = sum(of_all for name, (_, of_all) in shares.items() if not has_one_size[name])
        for name, (of_each_fit, of_all) in shares.items():
            if of_all >= _LEAST_SHARE:
                row = InterfaceRate(name, np.nan, np.nan, fit, of_all, replaces_fit=replaced_share >= _MOST_EVENTS)
                on_fault = fitted.assign(annual_rate=fitted.annual_rate * of_each_fit)
                rows[name] += _rows_by_magnitude(row, branches[branches.name == name], on_fault)
    for name in rows:
        if not rows[name]:
            pairs = zip(*_convergence_rates(branches[branches.name == name]), strict=True)
            rows[name] = [InterfaceRate(name, magnitude, rate) for magnitude, rate in pairs]
    return from_rows("interface_rates", [row for of_fault in rows.values() for row in of_fault])


def _rows_by_magnitude(row: InterfaceRate, branches: pd.DataFrame, fitted: pd.DataFrame) -> list[InterfaceRate]:
    magnitudes, convergence_rates = _convergence_rates(branches)
    rates, ln_sigmas = total_rate(fitted, magnitudes)
    rates[(magnitudes < fitted.m_min.max()) | (magnitudes >= fitted.m_max.max())] = np.nan
    events = joint_kind(fitted.events)
    factors = np.exp(special.ndtri(0.95) * ln_sigmas)
    rows = []
    for magnitude, convergence_rate, rate, factor in zip(magnitudes, convergence_rates, rates, factors, strict=True):
        of_catalog = replace(row, catalog_rate=rate, catalog_rate_low=rate / factor, catalog_rate_high=rate * factor)
        rows.append(replace(of_catalog, magnitude=magnitude, convergence_rate=convergence_rate, events=events))
    return rows


def rating_fit_warnings(rates: pd.DataFrame, results: ResultTables, has_alternatives: bool) -> list[Message]:
    """Return the warnings of the faults that take their rate from a fit. One with no trace cannot be checked."""
    sources = results["sources"].assign(name=results["sources"].system.fillna(results["sources"].source))
    branches = results["branches"].dropna(subset="fit").merge(sources[["source", "name"]])
    warnings = []
    for name, fit in branches.dropna(subset="planes")[["name", "fit"]].drop_duplicates().to_numpy():
        share = rates.event_share[(rates.source == name) & (rates.fit == fit)].max()
        if not share >= _MOST_EVENTS:
            text = (
                f"it has all the rate of the fit {fit}, but only {np.nan_to_num(share):.0%} of that fit's events lie "
                "on it, so its rate is too high. Narrow the fit's `region`, `classes` or `slab`"
            )
            warnings.append(Message("fit_beyond_fault", text, name))
    if has_alternatives and len(branches):
        text = (
            f"the rate of {some(branches.name.unique().tolist())} is that of the study's own fit under every one of "
            "`catalog.alternatives`, so its spread is too narrow. Weigh their rates in the fault's tree if they matter"
        )
        warnings.append(Message("fit_without_alternatives", text))
    return warnings


def describe_interface_rates(rates: pd.DataFrame) -> list[str]:
    """Return a line for each fault and fit, at the smallest magnitude that has both rates."""
    lines = []
    for _, rows in rates.groupby(["source", "fit"], sort=False, dropna=False):
        row = rows.sort_values("catalog_rate", key=pd.isna, kind="stable").iloc[0]
        parts = []
        if pd.notna(row.convergence_rate):
            parts.append(f"{figures(row.convergence_rate)} from convergence")
        if pd.notna(row.catalog_rate):
            interval = f"{figures(row.catalog_rate_low)} to {figures(row.catalog_rate_high)}"
            parts.append(f"{figures(row.catalog_rate)} ({interval}) from the fit {row.fit}")
        lacks = "" if pd.notna(row.fit) else ". No fit of `classes: [interface]` has its events, to compare with"
        if parts:
            lines.append(f"Interface {row.source}, M ≥ {row.magnitude:g} a year: {', and '.join(parts)}{lacks}")
    return lines


def replacing_faults(rates: pd.DataFrame, area: FitOutline) -> str | None:
    """Return in words the faults that stand for a fit, if any do."""
    names = rates.source[rates.fit.isin([area.fit.entry, area.fit.name]) & rates.replaces_fit].unique().tolist()
    return some([f"'{name}'" for name in names]) if names else None


def shared_event_warnings(rates: pd.DataFrame, area: FitOutline) -> list[Message]:
    """Return a warning if a fit that stays in the source model has some of its events on interface faults."""
    rows = rates[rates.fit.isin([area.fit.entry, area.fit.name])].drop_duplicates("source")
    if rows.empty:
        return []
    text = (
        f"{rows.event_share.sum():.0%} of its events lie on {some(rows.source.tolist())}, and both are in the source "
        "model, so those earthquakes count twice. Give the fit a `region` that the faults fill or "
        "one beside them, or make it `faults.background`"
    )
    return [Message("counted_twice", text, rows.fit.iloc[0])]


def _interface_faults(results: ResultTables) -> pd.DataFrame:
    """Return the rated sources that are on an interface or take a fit's rate, each with the `name` of its system."""
    sources, branches = results["sources"], results["branches"]
    is_interface = sources.slab.notna() | (sources.tectonic_region.fillna("").map(class_of_region) == "interface")
    is_from_catalog = sources.source.isin(branches.source[branches.method == "catalog"])
    is_rated = sources.source.isin(list(rows_by_source(sources, branches)))
    return sources[(is_interface | is_from_catalog) & is_rated].assign(name=sources.system.fillna(sources.source))


def _projections(results: ResultTables, faults: pd.DataFrame) -> dict[str, list[Projection]]:
    branches = results["branches"][results["branches"].source.isin(faults.source)]
    by_source = fault_projections(faults, branches, traces_by_id(results["traces"]), magnitude=0)
    by_name: dict[str, list[Projection]] = {name: [] for name in faults.name}
    for source, name in zip(faults.source, faults.name, strict=True):
        by_name[name] += by_source.get(source, [])
    return by_name


def _interface_fits(results: ResultTables) -> list[tuple[str, pd.DataFrame, str | None]]:
    """Return the name, the rows of `fits` and the slab of each fit that rates a fault, and of each other entry.

    Of those others, only the zones that count interface events alone are taken.
    """
    fits = {fit.name: fit for fit in fits_in(results["zones"])}
    fitted = results["fits"][results["fits"].annual_rate > 0]
    by_name = {name: fits_named(fitted, name) for name in results["branches"].fit.dropna().unique()}
    rating = [name for rows in by_name.values() for name in rows.fit]
    is_wanted = np.array([name not in rating and fits[name].classes == ["interface"] for name in fitted.fit], bool)
    for entry, rows in fitted[is_wanted].groupby(entry_names(fitted[is_wanted]), sort=False):
        is_whole_entry = len(rows) == len(fits_named(fitted, str(entry)))
        by_name |= {str(entry): rows} if is_whole_entry else {name: rows[rows.fit == name] for name in rows.fit}
    groups = []
    for name, rows in by_name.items():
        slabs = {fits[fit_name].slab for fit_name in rows.fit}
        if slabs:
            groups.append((name, rows, slabs.pop() if len(slabs) == 1 else None))
    return groups


def _event_shares(
    results: ResultTables, fitted: pd.DataFrame, projections: dict[str, list[Projection]]
) -> dict[str, tuple[Array, float]]:
    """Return, for each fault, its share of the events of each fit, and of all of them."""
    counted = results["n_star"].loc[results["n_star"].fit.isin(fitted.fit), ["fit", "event_id"]].drop_duplicates()
    events = counted.merge(results["declustered"][["event_id", "longitude", "latitude"]], on="event_id")
    epicentres = events[["longitude", "latitude"]].to_numpy()
    nearest_km = np.full(len(events), float(NEAR_KM))
    nearest_fault = np.full(len(events), "", object)
    for name, of_fault in projections.items():
        for projection in of_fault:
            distance_km = shapely.distance(projection.shape_km, shapely.points(local_km(epicentres, projection.origin)))
            nearest_fault[distance_km < nearest_km] = name
            nearest_km = np.minimum(nearest_km, distance_km)
    shares = {}
    for name in projections:
        is_its = pd.Series(nearest_fault == name)
        shares[name] = (is_its.groupby(events.fit).mean().reindex(fitted.fit).to_numpy(), float(is_its.mean()))
    return shares


def _convergence_rates(branches: pd.DataFrame) -> tuple[Array, Array]:
    """Return the whole magnitudes that some sources span, and their summed mean rates on the slip-rate branches.

    `branches` are those on which they break. The slip-rate ones are given the weight of all. If a source has none,
    the rates are NaN.
    """
    rates = Distributions.of(branches).above(_MAGNITUDES)
    smallest = branches.m_min.where(branches.mfd_model != "single", np.floor(branches.magnitude)).min()
    is_spanned = (rates > 0).any(axis=0) & (smallest <= _MAGNITUDES)
    weight = branches.weight.where(branches.method == "slip_rate", 0)
    scale = branches.weight.groupby(branches.source).transform("sum") / weight.groupby(branches.source).transform("sum")
    return _MAGNITUDES[is_spanned], ((weight * scale).to_numpy() @ rates)[is_spanned]
