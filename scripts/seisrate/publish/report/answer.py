"""The report's first section: the hazard, the rates, the probabilities, and what the intervals mean."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from seisrate.publish.fit_areas import FitArea
from seisrate.publish.model.cap_account import describe_cap
from seisrate.publish.plain_words import counted_words, variant_words
from seisrate.publish.report.ground_motion import headline_blocks
from seisrate.publish.report.hazard import offset_table
from seisrate.publish.report.page import Block, Heading, Paragraph, ReportSection, TableBlock
from seisrate.publish.report.probabilities import percent, probability_blocks
from seisrate.publish.report.tables import COUNTS, M_AT_LEAST, ShownColumn, table
from seisrate.publish.results import ResultTables, StoredTables
from seisrate.publish.zone_table import detailed_fits
from seisrate.recurrence.checks.cross_checks import b_positive_meaning
from seisrate.recurrence.fitting.rates import quoted_b_sigma
from seisrate.recurrence.fitting.totals import a_values, entry_names, fits_named, total_rate
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, holds_dependent_events
from seisrate.study.faults import Background
from seisrate.study.study import Study
from seisrate.tables.recurrence import WITHOUT_N_STAR
from seisrate.wording import counted

_MAGNITUDES = (5.0, 6.0, 7.0)
_WINDOW_YEARS = 50
_Z_90 = 1.645
_MOST_ZONES_LISTED = 12


def answer_section(study: Study, results: StoredTables, areas: Sequence[FitArea]) -> ReportSection:
    """Return the section. What the study goes furthest to find stands first: ground motion, probabilities, rates."""
    blocks = headline_blocks(study, results)
    probabilities = results["probabilities"]
    if not probabilities.empty:
        blocks.append(Heading("The probability of one or more earthquakes"))
        # The section on the faults has those of single sources.
        totals = probabilities[probabilities.kind != "source"]
        region_first = totals.sort_values("kind", key=lambda kind: kind != "region", kind="stable", ignore_index=True)
        blocks += [*probability_blocks(region_first), Paragraph(_what_the_probabilities_hold(study, results))]

    if not results["fits"].empty:
        blocks.append(Heading(f"Rates of {counted_words(results['fits'])}, from the catalog alone"))
        if not probabilities.empty:
            note = (
                "These ignore the faults, and run to each fit's own maximum. "
                "So their probabilities differ from those above."
            )
            blocks.append(Paragraph(note))
        blocks.append(_rates_table(results, areas))
        if holds_dependent_events(results["fits"].events):
            blocks.append(Paragraph(f"A row marked ‡ {CLUSTERED_NOTE}."))
        blocks += [Paragraph("They follow log10 N = a − b M, cut off at the maximum magnitude."), _lines_table(results)]
        blocks += _b_positive_paragraphs(results)
        if study.simulate:
            truth = (
                "The simulated truth, for the whole region, "
                f"is b = {study.simulate.b_value:g} and {study.simulate.annual_rate_m5:g} mainshocks of M ≥ 5 a year, "
                f"with no earthquake above M {study.simulate.m_max:g}."
            )
            blocks.append(Paragraph(truth))

    if study.catalog and not study.recurrence:
        events = results["declustered"]
        blocks.append(
            Paragraph(
                f"The catalog holds {counted(len(events), 'event')}, with "
                f"{counted(int(events.is_mainshock.sum()), 'mainshock')}. The study fits no rate to them."
            )
        )

    if not results["offset"].empty:
        blocks += [Heading("Surface offset"), offset_table(results["offset"])]

    return ReportSection("Results", blocks + _interval_blocks(study, results))


def _what_the_probabilities_hold(study: Study, results: ResultTables) -> str:
    background = study.faults.background if study.faults else None
    if background is None:
        text = "The region's probability holds only the listed faults."
    else:
        text = _how_they_are_combined(background) + f" {describe_cap(results['source_parts'], background)}."
    if background is not None and study.other_choices:
        text += (
            " Rows for all choices weight the study's own choice of magnitudes and declustering with its alternatives,"
            " and their ranges hold the differences between those too."
        )
    if background is not None:
        fitted = fits_named(results["fits"], background.fit)
        first_edge = fitted.m_min[fitted.annual_rate > 0].max()
        if results["probabilities"].magnitude.min() < first_edge:
            text += (
                f" The catalog's bins start at M {first_edge:g}, "
                "so its part of any probability below that is extrapolated."
            )
    if background is not None:
        text += f" The catalog's rates are of {counted_words(fitted)}."
    sources = results["sources"].dropna(subset="annual_rate")
    certain_count = (sources.n_branches == 1).sum()
    if certain_count:
        text += (
            f" No uncertainty is stated for {certain_count:,} of {counted(len(sources), 'fault source')}. "
            "So the ranges are too narrow, and a value without one is not certain."
        )
    return text


def _how_they_are_combined(background: Background) -> str:
    cap = f"M {background.m_max:g}"
    if background.combine == "add":
        text = (
            f"The region's probability adds all the faults' earthquakes to the catalog's below {cap}. "
            "Any earthquake of the catalog that broke a listed fault is so counted twice."
        )
    else:
        text = f"The region's probability rests on the catalog below {cap}, and on the faults from there up."
    if background.within_km is not None:
        text += " Away from the faults, the catalog's rates run on to their own maximum magnitude."
    return text


def _sensitivity_sentences(results: ResultTables) -> list[str]:
    """Say how far other methods move the rate of each fit that the report details. Leaving N* out is no such method."""
    sentences = []
    for name in detailed_fits(results["fits"]).fit:
        variants = results.of("sensitivity", "fit", name).dropna(subset="annual_rate_m5")
        variants = variants[~variants.variant.str.startswith(WITHOUT_N_STAR)].set_index("variant").annual_rate_m5
        if len(variants) > 1 and variants.iloc[0] > 0:
            ratios = variants / variants.iloc[0]
            rate = "extrapolated rate" if results.of("fits", "fit", name).m_min.item() > 5 else "rate"
            sentences.append(
                f"For {name}, the other methods that were tried give from {ratios.min():.2f} times the {rate} of M ≥ 5 "
                f"({variant_words(ratios.idxmin())}) to {ratios.max():.2f} times ({variant_words(ratios.idxmax())})."
            )
    return [" ".join([*sentences, "The section Recurrence has them all."])] if sentences else []


def _rates_table(results: ResultTables, areas: Sequence[FitArea]) -> TableBlock:
    """Give each entry a row for each magnitude. An entry with zones has the sum of them."""
    rows = []
    for entry, fitted in results["fits"].groupby(entry_names(results["fits"]), sort=False):
        tabulated = results["rates"][results["rates"].fit.isin(fitted.fit)]
        combined = results.of("combined_rates", "fit", entry)
        highest_maximum = max(value for area in areas if area.fit.entry == entry for value, _ in area.fit.maxima)
        for magnitude in _MAGNITUDES:
            cells = rate_at(magnitude, fitted, tabulated)
            if fitted.m_max.max() <= magnitude < highest_maximum:
                cells["note"] = (
                    f"the heaviest maximum is {fitted.m_max.max():g}; the source model reaches {highest_maximum:g}"
                )
            rows.append({"fit": entry, "magnitude": magnitude, **cells})
        for row in combined[combined.magnitude.isin(_MAGNITUDES)].to_dict("records"):
            rows.append({**row, "note": "the mean of the study's alternatives"})

    rates = pd.DataFrame(
        rows, columns=["fit", "magnitude", "annual_rate", "annual_rate_low", "annual_rate_high", "note"]
    )
    rates["return_period_years"] = 1 / rates.annual_rate.where(rates.annual_rate > 0)
    rates["probability"] = (-np.expm1(-_WINDOW_YEARS * rates.annual_rate)).map(percent, na_action="ignore")
    rates["events"] = rates.fit.map(results["fits"].groupby(entry_names(results["fits"])).events.first())
    rates.loc[rates.events == "all", "probability"] += " ‡"
    columns = [
        ShownColumn("fit", "Fit"),
        *_kind_column(results),
        ShownColumn("magnitude", M_AT_LEAST, "g"),
        ShownColumn("annual_rate", "Annual rate"),
        ShownColumn("annual_rate_low", "90% from"),
        ShownColumn("annual_rate_high", "to"),
        ShownColumn("return_period_years", "Return period (years)"),
        ShownColumn("probability", f"Probability in {_WINDOW_YEARS} years (%)", is_numeric=True),
        ShownColumn("note", "Note"),
    ]
    return table(rates, columns, most_rows=750, all_in="recurrence/rates.parquet")


def _kind_column(results: ResultTables) -> list[ShownColumn]:
    """The heading gives the kind of rate, unless the study has both."""
    return [COUNTS] if results["fits"].events.nunique() > 1 else []


def rate_at(magnitude: float, fitted: pd.DataFrame, tabulated: pd.DataFrame) -> dict[str, Any]:
    """Return the cells of one row, given an entry's rows of `fits` and of `rates`."""
    with_events = fitted[fitted.annual_rate > 0]
    first_edge = (with_events if len(with_events) else fitted).m_min.max()
    if magnitude < first_edge:
        return {"note": f"not fitted: the bins start at M {first_edge:g}"}
    if magnitude >= fitted.m_max.max():
        return {"annual_rate": 0.0, "note": f"the maximum magnitude is set to {fitted.m_max.max():g}"}
    if len(fitted) == 1:
        row = tabulated.loc[(tabulated.magnitude - magnitude).abs().idxmin()]
        return row[["annual_rate", "annual_rate_low", "annual_rate_high"]].to_dict()

    (rate,), (ln_sigma,) = total_rate(fitted, [magnitude])
    cells = {"annual_rate": rate, "note": f"the sum of {len(fitted):,} zones"}
    if rate == 0:  # With no event in any zone, the widest of their bounds holds for them all.
        return cells | {"annual_rate_high": tabulated.annual_rate_high[tabulated.magnitude == magnitude].max()}
    factor = np.exp(_Z_90 * ln_sigma)
    return cells | {"annual_rate_low": rate / factor, "annual_rate_high": rate * factor}


def _lines_table(results: ResultTables) -> TableBlock:
    """Give a row to each fit with its own b, and to each group of zones. A group's 10^a is the sum of its zones'."""
    fits = results["fits"].merge(results["b_positive"][["fit", "b_positive", "b_positive_sigma"]], on="fit", how="left")
    fits = fits.assign(entry=entry_names(fits), a_value=a_values(fits))
    fits["b_sigma"] = [quoted_b_sigma(fit) for _, fit in fits.iterrows()]
    is_fixed = (fits.b_sigma == 0) & fits.b_value.notna()
    fits = fits.assign(b_sigma=fits.b_sigma.mask(is_fixed), note=np.where(is_fixed, "b is fixed", ""))
    fits["b_group"] = fits.b_group.mask(is_fixed)
    is_ungrouped = fits.zone.notna() & fits.b_group.isna()
    is_listed = fits.zone.isna() | (is_ungrouped & (is_ungrouped.sum() <= _MOST_ZONES_LISTED))
    rows = fits[is_listed].to_dict("records")
    for (entry, group), zones in fits[~is_listed].groupby(["entry", "b_group"], sort=False, dropna=False):
        row = {"fit": entry, "events": zones.events.iloc[0], "count": zones["count"].sum()}
        row["note"] = "each zone has its own; see Zones"
        if pd.notna(group):
            row |= zones.iloc[0][["b_value", "b_sigma", "b_value_uncorrected"]].to_dict()
            row["a_value"] = np.log10((10**zones.a_value).sum(min_count=1))
            row["m_max"] = zones.m_max.max() if zones.m_max.nunique() == 1 else np.nan
            row["note"] = f"the zones of the group {group}"
        rows.append(row)
    columns = [
        ShownColumn("fit", "Fit"),
        *_kind_column(results),
        ShownColumn("count", "Events counted", ","),
        ShownColumn("a_value", "a", ".3f"),
        ShownColumn("b_value", "b", ".3f"),
        ShownColumn("b_sigma", "±", ".3f"),
        ShownColumn("m_max", "Maximum M", "g"),
        ShownColumn("b_value_uncorrected", "b without N*", ".3f"),
        ShownColumn("b_positive", "b-positive", ".2f"),
        ShownColumn("b_positive_sigma", "±", ".2f"),
        ShownColumn("note", "Note"),
    ]
    lines = pd.DataFrame(rows, columns=[column.name for column in columns])
    return table(lines, columns, most_rows=250, all_in="recurrence/fits.parquet")


def _b_positive_paragraphs(results: ResultTables) -> list[Block]:
    paragraphs: list[Block] = []
    for row in results["b_positive"].merge(detailed_fits(results["fits"])[["fit"]]).itertuples():
        meaning = b_positive_meaning(row.b_positive, row.b_positive_sigma, row.b_value)
        if meaning:
            paragraphs.append(Paragraph(f"For {row.fit}, b-positive is a cross-check of b, and {meaning}."))
    return paragraphs


def _interval_blocks(study: Study, results: ResultTables) -> list[Block]:
    texts = []
    if not results["fits"].empty:
        text = (
            "A rate's 90% interval holds the error of counting few earthquakes, and the error of b. It does not hold "
            "the choice of magnitude relations, declustering, given years of completeness or maximum magnitude, nor "
            "any change of the true rate with time."
        )
        if results["fits"].completeness_share.notna().any():
            text += " Where those years are estimated, it holds the spread among tables that fit about as well."
        if (results["fits"].b_sigma[results["fits"].b_value.notna()] == 0).any():
            text += " Where b is fixed, it leaves the error of b out, and is too narrow for large magnitudes."
        if holds_dependent_events(results["fits"].events):
            text += " That of a rate of all earthquakes is widened for their clustering."
        if study.other_choices:
            text += " The intervals of the mean of the alternatives also hold the choices that the study weights."
        texts += [text, *_sensitivity_sentences(results)]
    if not results["probabilities"].empty:
        text = (
            "A probability's 5% to 95% range holds the epistemic uncertainty in the faults' logic trees, and the "
            "counting error and the maxima of any background. It does not hold what the study states as one value, "
            "nor faults that it leaves out."
        )
        texts.append(text)
    if study.hazard and any(entry.fractiles for entry in study.hazard.ground_motion):
        texts.append(
            "The fractiles of a hazard curve, in the section Hazard, hold the nodes of the logic tree that the Methods "
            "list. They do not hold what the study states as one value, nor sources that it leaves out."
        )
    return [Heading("What the intervals hold"), *map(Paragraph, texts)] if texts else []
