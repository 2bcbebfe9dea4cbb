"""The tables of ground-motion hazard: the acceleration at a probability, the curves, and each source's share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.hazard.curves.integral import Calculation, SiteHazard, check_entry, compute_hazard
from seisrate.hazard.curves.levels import LEVELS_G, level_at, poisson_rate, source_shares
from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE, rests_on_placeholders
from seisrate.messages import Message
from seisrate.study.hazard import GroundMotion
from seisrate.tables.frames import stack
from seisrate.wording import agreeing, years

_STORED_LEVELS_G = LEVELS_G[::3]
"""Unless an entry names its levels, the table of curves keeps ten to a decade."""


def ground_motion_hazard(
    sources: pd.DataFrame, branches: pd.DataFrame, traces: pd.DataFrame, entries: Sequence[GroundMotion]
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """Return the tables `ground_motion`, `hazard_curves` and `shares`, and warnings, from three tables of faults."""
    acceleration_tables = []
    curve_tables = []
    share_tables = []
    warnings = []
    for entry in entries:
        calculation = check_entry(sources, branches, entry)
        hazard = compute_hazard(calculation, traces)
        accelerations = _acceleration_table(calculation, hazard)
        acceleration_tables.append(accelerations)
        curve_tables.append(_curve_table(calculation, hazard))
        share_tables.append(_share_table(calculation, hazard))

        warnings += hazard.warnings
        unreached = accelerations[accelerations.sa_g == 0]
        if len(unreached):
            warnings.append(
                Message(
                    "no_shaking",
                    f"{agreeing(len(unreached), 'result is', 'results are')} 0; {unreached.note.iloc[0]}. "
                    "That does not mean that the sites are safe. Ask for a smaller `probability`, or add sources",
                    entry.name,
                )
            )
    tables = {
        "ground_motion": stack("ground_motion", acceleration_tables),
        "hazard_curves": stack("hazard_curves", curve_tables),
        "shares": stack("shares", share_tables),
    }
    return tables, warnings


def _acceleration_table(calculation: Calculation, hazard: SiteHazard) -> pd.DataFrame:
    """Return the acceleration at the entry's probability. Where the faults cannot reach it, give 0 and the reason."""
    entry = calculation.entry
    levels_g = level_at(hazard.curves, calculation.levels_g, poisson_rate(entry.probability, entry.years)).ravel()
    rates_of_any_shaking = hazard.curves[..., 0].ravel()
    probabilities_of_any_shaking = -np.expm1(-rates_of_any_shaking * entry.years)
    usual_note = PLACEHOLDER_NOTE if rests_on_placeholders(calculation.sources.values()) else None

    notes: list[str | None] = []
    for level, probability in zip(levels_g, probabilities_of_any_shaking, strict=True):
        if level == 0:
            notes.append(
                f"not reached: these faults give any shaking a probability of only {probability:.2g} in "
                f"{years(entry.years)}"
            )
        else:
            notes.append(usual_note)
    rows = _site_rows(calculation, branch=calculation.splits.names, model=_model_labels(entry))
    return rows.assign(sa_g=levels_g, note=notes)


def _curve_table(calculation: Calculation, hazard: SiteHazard) -> pd.DataFrame:
    stored_g = np.unique(calculation.entry.levels_g or _STORED_LEVELS_G)
    stored = np.abs(calculation.levels_g - stored_g[:, None]).argmin(axis=1)
    rows = _site_rows(
        calculation,
        branch=calculation.splits.names,
        model=_model_labels(calculation.entry),
        sa_g=stored_g,
    )
    return rows.assign(annual_rate=hazard.curves[..., stored].ravel())


def _share_table(calculation: Calculation, hazard: SiteHazard) -> pd.DataFrame:
    """Return each source's share of the mean hazard. A source that never breaks has no rows."""
    entry = calculation.entry
    annual_rate = entry.share_annual_rate or poisson_rate(entry.probability, entry.years)
    mean_curves = hazard.curves[:, -1, -1]
    levels_g = level_at(mean_curves, calculation.levels_g, annual_rate)
    shares = source_shares(list(hazard.mean_curves_by_source.values()), calculation.levels_g, levels_g)
    distances_km = np.array(list(hazard.distances_km_by_source.values()))

    rows = _site_rows(calculation, source=list(calculation.sources))
    rows = rows.assign(
        annual_rate=annual_rate,
        sa_g=np.repeat(levels_g, len(calculation.sources)),
        share=shares.T.ravel(),
        distance_km=distances_km.T.ravel(),
    )
    return rows[np.isfinite(rows.distance_km)]


def _model_labels(entry: GroundMotion) -> list[str]:
    labels = [choice.label for choice in entry.models]
    return [*labels, "mean"]


def _site_rows(calculation: Calculation, **columns: Sequence[str] | Array) -> pd.DataFrame:
    """Return a row for each site and each combination of the values of `columns`. The last column varies fastest."""
    sites = calculation.sites
    combinations = pd.MultiIndex.from_product([range(len(sites)), *columns.values()], names=["site", *columns])
    rows = combinations.to_frame(index=False)
    return rows.assign(
        name=calculation.entry.name,
        longitude=sites[rows.site, 0],
        latitude=sites[rows.site, 1],
        site=rows.site + 1,
    )
