"""The few numbers that a study was made to find, each with its interval."""

import numpy as np
import pandas as pd

from seisrate.hazard.curves.levels import level_at, poisson_rate
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.plain_words import counted_words, measure_words
from seisrate.publish.report.answer import rate_at
from seisrate.publish.report.caveats import entry_caveats, probability_caveats
from seisrate.publish.report.page import Headline, Headlines
from seisrate.publish.report.probabilities import percent
from seisrate.publish.results import ResultTables, StoredTables
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE
from seisrate.recurrence.fitting.totals import entry_names
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS
from seisrate.study.study import Study
from seisrate.wording import counted, figures, some, years

_Z_90 = 1.645
_MOST_ROWS = 4
_MOST_ENTRIES = 2
_USUAL_YEARS = 50
_USUAL_THRESHOLD = 6.5
_ALL_BUT_CERTAIN = 0.9995


def headlines(study: Study, results: StoredTables) -> list[Headlines]:
    """Return the groups that the study has. What it goes furthest to find stands first."""
    entries = study.hazard.ground_motion if study.hazard else []
    groups = [_ground_motion(EntryResults(entry, results), study) for entry in entries[:1]]
    if not entries:
        groups += _offsets(results["offset"])
    groups += _probabilities(study, results)
    if len(results["fits"]):
        groups += _fitted_rates(study, results, _MOST_ENTRIES if len(groups) > 1 else _MOST_ROWS)
    elif len(groups) < 2:
        groups += _fault_rates(results["sources"])
    if study.catalog and not study.recurrence:
        events = results["declustered"]
        rows = [Headline("Events", f"{len(events):,}"), Headline("Mainshocks", f"{events.is_mainshock.sum():,}")]
        groups.append(Headlines("The catalog", "", rows))
    return groups


def _between(low: str, high: str) -> str:
    return "" if low == high or not (low and high) else f"{low} to {high}"


def _of_many(shown_count: int, count: int, noun: str) -> list[str]:
    return [f"shows {shown_count} of {counted(count, noun)}"] if shown_count < count else []


def _note(clauses: list[str]) -> str:
    return f"This {'; it '.join(clauses)}." if clauses else ""


def _ground_motion(shown: EntryResults, study: Study) -> Headlines:
    """One site gets a row for each period. Several get one each, or the strongest and the weakest do."""
    entry = shown.entry
    title = f"{entry.name}: shaking (g), {shown.probability_words}"
    clauses = entry_caveats(shown, study)
    if entry.sources is not None:
        clauses.append(f"is from {some(entry.sources, 3)} alone")
    if study.hazard and len(study.hazard.ground_motion) > 1:
        clauses.append(f"is the first of {len(study.hazard.ground_motion)} entries")
    first_period = shown.periods[0]
    if len(shown.sites) == 1:
        cases = [(measure_words(period_s), shown.ranked_sites[0], period_s) for period_s in shown.periods]
    elif len(shown.sites) <= _MOST_ROWS:
        cases = [
            (f"{measure_words(first_period)}, {_name(shown, site)}", site, first_period) for site in shown.sites.site
        ]
    else:
        ends = {"highest": shown.ranked_sites[0], "lowest": shown.ranked_sites[-1]}
        cases = [
            (f"{measure_words(first_period)}, {word} of {len(shown.sites):,} sites", site, first_period)
            for word, site in ends.items()
        ]

    fractiles = sorted(entry.fractiles or [])
    has_range = len(fractiles) > 1
    curves = shown.rows("fractiles", {site for _, site, _ in cases})
    means = shown.means.set_index(["site", "period_s"]).sa_g
    rows = []
    for words, site, period_s in cases:
        interval = ""
        if has_range:
            at_site = curves[(curves.site == site) & (curves.period_s == period_s)]
            low, high = (_level_g(shown, at_site[at_site.fractile == fractiles[end]]) for end in (0, -1))
            interval = _between(low, high)
        rows.append(Headline(words, figures(means[site, period_s]), interval))
    if not has_range:
        clauses.append("is the mean alone; two `fractiles` would give its range")
    interval_words = f"{100 * fractiles[0]:g}% to {100 * fractiles[-1]:g}%" if has_range else ""
    return Headlines(title, interval_words, rows, _note(clauses))


def _name(shown: EntryResults, site: int) -> str:
    label = shown.sites.label[site]
    return f"site {site}" if pd.isna(label) else label


def _level_g(shown: EntryResults, curve: pd.DataFrame) -> str:
    """Read a fractile's curve at the entry's probability. A curve whose levels do not reach it gives nothing."""
    annual_rate = poisson_rate(shown.entry.probability, shown.entry.years)
    if not curve.annual_rate.min() <= annual_rate <= curve.annual_rate.max() or len(curve) < 2:
        return ""
    return figures(level_at(curve.annual_rate.to_numpy()[None], curve.sa_g.to_numpy(), annual_rate)[0], 2)


def _offsets(offset: pd.DataFrame) -> list[Headlines]:
    rows = [
        Headline(
            f"{row.source}, once in {row.return_period_years:,g} years",
            f"{row.displacement_m:.2f}",
            _between(f"{row.displacement_p05_m:.2f}", f"{row.displacement_p95_m:.2f}"),
        )
        for row in offset[:_MOST_ROWS].itertuples()
    ]
    note = _note(_of_many(len(rows), len(offset), "offset"))
    return [Headlines("Surface offset (m)", "5% to 95%", rows, note)] if rows else []


def _probabilities(study: Study, results: ResultTables) -> list[Headlines]:
    """Take the window nearest to 50 years, and the two thresholds nearest to M 6.5 that are in doubt."""
    region = results.of("probabilities", "kind", "region").query("probability > 0")
    if region.empty:
        return []
    window_years = min(region.years, key=lambda window: abs(window - _USUAL_YEARS))
    region = region[region.years == window_years]
    if (region.probability < _ALL_BUT_CERTAIN).any():
        region = region[region.probability < _ALL_BUT_CERTAIN]
    nearest = (region.magnitude - _USUAL_THRESHOLD - 0.01).abs().nsmallest(2).index
    rows = []
    for row in region.loc[nearest].sort_values("magnitude").itertuples():
        interval = _between(percent(row.combined_probability_low), percent(row.combined_probability_high))
        rows.append(
            Headline(f"At least one M ≥ {row.magnitude:g} in the region", percent(row.combined_probability), interval)
        )
    clauses = probability_caveats(study, results)
    if study.faults and study.faults.background is None:
        clauses.append("holds only the listed faults")
    if (results["sources"].n_branches == 1).any():
        clauses.append("takes some faults' rates as certain, so its true range is wider")
    if not np.allclose(region.probability, region.combined_probability):
        clauses.append("is over all the study's choices of magnitudes and declustering")
    return [Headlines(f"Probability (%) in {years(window_years)}", "5% to 95%", rows, _note(clauses))]


def _fitted_rates(study: Study, results: ResultTables, most_entries: int) -> list[Headlines]:
    """Give the first entries their rate and b, in a group for each kind of rate."""
    entries = list(results["fits"].groupby(entry_names(results["fits"]), sort=False))
    rows_by_kind: dict[str, list[Headline]] = {}
    for entry, fitted in entries[:most_entries]:
        rows = rows_by_kind.setdefault(counted_words(fitted), [])
        magnitude = _headline_magnitude(fitted)
        rows += _rate_rows(str(entry), fitted, magnitude, results)
        if len(entries) == 1 and magnitude + 1 < fitted.m_max.max():
            rows += _rate_rows(str(entry), fitted, magnitude + 1, results)
        rows += _b_rows(str(entry), fitted)
    notes = [_note(_of_many(min(most_entries, len(entries)), len(entries), "fit"))]
    if study.simulate:
        truth = study.simulate
        notes.append(
            f"The simulated truth is {truth.annual_rate_m5:g} mainshocks of M ≥ 5 a year, and b = {truth.b_value:g}."
        )
    groups: list[Headlines] = []
    for kind, rows in rows_by_kind.items():
        note = " ".join(notes).strip() if len(groups) + 1 == len(rows_by_kind) else ""
        groups.append(Headlines(f"Fitted rates of {kind}", "90% interval", rows, note))
    return groups


def _headline_magnitude(fitted: pd.DataFrame) -> float:
    """Return M 5, or the nearest half unit that was fitted."""
    with_events = fitted[fitted.annual_rate > 0]
    first_edge = (with_events if len(with_events) else fitted).m_min.max()
    magnitude = min(REFERENCE_MAGNITUDE, np.ceil(2 * fitted.m_max.max()) / 2 - 0.5)
    return max(magnitude, np.ceil(2 * first_edge) / 2)


def _rate_rows(entry: str, fitted: pd.DataFrame, magnitude: float, results: ResultTables) -> list[Headline]:
    own = rate_at(magnitude, fitted, results["rates"][results["rates"].fit.isin(fitted.fit)])
    cases = {f"{entry}: M ≥ {magnitude:g} a year": own}
    combined = results.of("combined_rates", "fit", entry)
    for row in combined[combined.magnitude == magnitude].to_dict("records"):
        cases[f"{entry}: the same, over its alternatives"] = row
    rows = []
    for words, cells in cases.items():
        rate, low, high = (cells.get(f"annual_rate{end}", np.nan) for end in ("", "_low", "_high"))
        rows.append(Headline(words, figures(rate), _between(figures(np.nan_to_num(low)), figures(high))))
    return rows


def _b_rows(entry: str, fitted: pd.DataFrame) -> list[Headline]:
    fitted = fitted[fitted.annual_rate > 0]
    if fitted.empty:
        return []
    if fitted.b_value.nunique() > 1:
        span = f"{fitted.b_value.min():.2f}–{fitted.b_value.max():.2f}"
        return [Headline(f"{entry}: b, from zone to zone", span)]
    b_value, error = fitted.b_value.iloc[0], _Z_90 * fitted.b_sigma_sandwich.max()
    interval = f"{b_value - error:.2f} to {b_value + error:.2f}" if error > 0 else "fixed"
    return [Headline(f"{entry}: b", f"{b_value:.2f}", interval)]


def _fault_rates(sources: pd.DataFrame) -> list[Headlines]:
    active = sources[sources.annual_rate > 0]
    rows = []
    for row in active.nlargest(_MOST_ROWS, "annual_rate").itertuples():
        interval = _between(figures(row.annual_rate_p05), figures(row.annual_rate_p95))
        mark = " (placeholders)" if pd.notna(row.placeholders) else ""
        if pd.notna(row.events):
            mark += f" ({KINDS_IN_WORDS[row.events]})"
        rows.append(Headline(f"{row.source}{mark}", figures(row.annual_rate), interval))
    note = f"These are the most active of {len(active):,} sources." if len(rows) < len(active) else ""
    return [Headlines("Earthquakes a year on the faults", "5% to 95%", rows, note)] if rows else []
