"""The report's sections on the catalog: what became of each line, the events, and the relations derived from them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from seisrate.catalog.magnitudes.relations import Relation
from seisrate.earth.time_arrays import iso_times
from seisrate.publish.plain_words import RANKS, key_words, relation_words
from seisrate.publish.report.page import Block, Heading, Paragraph, ReportSection, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import COUNTS, ShownColumn, table
from seisrate.publish.results import ResultTables
from seisrate.tables.catalog import FATES
from seisrate.wording import agreeing, counted

_FATES_OF_LINES_LEFT_OUT = ["culled", "unsized", "unmatched", "filtered", "dropped", "rejected"]
_LARGEST_EVENTS_SHOWN = 15


def ledger_section(results: ResultTables) -> ReportSection:
    """Return the section that accounts for every input line, from the raw files to the counts of the fits."""
    ledger = results["ledger"]
    events = results["declustered"]
    totals = Paragraph(
        f"{agreeing(len(ledger), 'input line gives', 'input lines give')} {counted(len(events), 'event')} with a "
        f"magnitude, of which {agreeing(events.is_mainshock.sum(), 'is a mainshock', 'are mainshocks')}. "
        "catalog/ledger.parquet has the fate of every line."
    )
    blocks = [totals, _fates_table(ledger), _reasons_table(ledger), _counts_table(results["bins"])]
    return ReportSection("From lines to events", blocks)


def _fates_table(ledger: pd.DataFrame) -> TableBlock:
    """Count each source's lines by their fate, with the totals in a last row."""
    line_counts = ledger.groupby(["source", "fate"], sort=False).size().unstack(fill_value=0)
    fates = [fate for fate in reversed(FATES) if fate in line_counts]
    line_counts["lines"] = line_counts.sum(axis=1)
    totals = line_counts.sum()
    rows = line_counts.reset_index()
    rows.loc[len(rows)] = ["all", *totals]

    columns = [ShownColumn("source", "Source"), ShownColumn("lines", "Lines", ",")]
    columns += [ShownColumn(fate, fate.capitalize(), ",") for fate in fates]
    return table(rows, columns, most_rows=70)


def _reasons_table(ledger: pd.DataFrame) -> TableBlock:
    left_out = ledger[ledger.fate.isin(_FATES_OF_LINES_LEFT_OUT)]
    line_counts = left_out.groupby(["step", "reason"]).size()
    commonest_first = line_counts.sort_values(ascending=False, kind="stable").reset_index(name="lines")
    columns = [
        ShownColumn("step", "Left out by", words=key_words),
        ShownColumn("reason", "Because"),
        ShownColumn("lines", "Lines", ","),
    ]
    return table(commonest_first, columns, most_rows=20, all_in="catalog/ledger.parquet")


def _counts_table(bins: pd.DataFrame) -> TableBlock:
    totals = bins.groupby(["fit", "events"], sort=False, dropna=False)[["count", "n_star"]].sum().reset_index()
    columns = [
        ShownColumn("fit", "Fit"),
        replace(COUNTS, header="It counts"),
        ShownColumn("count", "In its region and periods", ","),
        ShownColumn("n_star", "Σ N*", ".1f"),
    ]
    return table(totals, columns, most_rows=20, all_in="recurrence/bins.parquet")


def catalog_section(results: ResultTables, pictures: Pictures, relations: Sequence[Relation]) -> ReportSection:
    """Return the section on the homogenised catalog, with the pairs of events that a person should look at."""
    events = results["declustered"]
    blocks = [
        *pictures.of("catalog"),
        Heading("Relations used"),
        Paragraph(
            "Each goes by the name in its own table. Where one follows another, it converts that one's result. "
            "From and To are the range of the measures, on their own scale."
        ),
        _relations_used_table(results["conversions"]),
        _equations_table(results["conversions"], relations),
        Heading("The largest events"),
        _largest_events_table(events),
        Heading("Pairs to review"),
        *_review_blocks(results["review"], results["ranked_review"]),
    ]
    return ReportSection("Catalog", blocks)


def _relations_used_table(conversions: pd.DataFrame) -> TableBlock:
    """Sum up, for each relation and scale, the measures that went into some event's magnitude."""
    used = conversions[conversions.weight > 0]
    uses = used.groupby(["relation", "scale"]).agg(
        count=("value", "size"),
        lowest=("value", "min"),
        highest=("value", "max"),
        sigma=("sigma", "median"),
        rank=("rank", "min"),
    )
    best_first = uses.sort_values(["rank", "count"], ascending=[True, False], kind="stable").reset_index()
    # Where the study converts nothing, no measure is a last resort.
    best_first["rank"] = best_first["rank"].mask(best_first.relation == "as_reported")
    columns = [
        ShownColumn("relation", "Relation", words=relation_words),
        ShownColumn("scale", "Scale"),
        ShownColumn("rank", "Kind", words=RANKS.__getitem__),
        ShownColumn("count", "Measures", ","),
        ShownColumn("lowest", "From", "g"),
        ShownColumn("highest", "To", "g"),
        ShownColumn("sigma", "Median sigma", ".2f"),
    ]
    return table(best_first, columns)


def _equations_table(conversions: pd.DataFrame, relations: Sequence[Relation]) -> TableBlock:
    used = {name for chain in conversions.relation[conversions.weight > 0].unique() for name in chain.split(">")}
    rows = [(each.id, _equation(each), each.regression, each.sigma) for each in relations if each.id in used]
    columns = [
        ShownColumn("relation", "Relation", words=relation_words),
        ShownColumn("equation", "Equation"),
        ShownColumn("regression", "Regression", words=key_words),
        ShownColumn("sigma", "Its own sigma", ".2f"),
    ]
    return table(pd.DataFrame(rows, columns=[column.name for column in columns]), columns)


def _equation(relation: Relation) -> str:
    """Write out `Relation.convert`, with no term that is 0 and no factor that is 1.

    >>> _equation(Relation("CR-8", "mb", intercept=-0.427, slope=1.078)), _equation(Relation("Mw", "Mw", 0, 1))
    ('M = 1.078 mb − 0.427', 'M = Mw')
    """
    x = relation.scale
    terms: dict[str, list[tuple[float | None, str]]] = {
        "linear": [(relation.slope, x)],
        "quadratic": [(relation.square_slope, f"{x}²"), (relation.slope, x)],
        "exponential": [(relation.slope, x)],
        "log10": [(relation.slope, f"log10 {x}")],
        "felt_area": [(relation.slope, f"ln {x}"), (relation.sqrt_slope, f"√{x}")],
    }
    right_side = _sum_of([*terms[relation.form], (relation.intercept, "")])
    if relation.form == "exponential":
        right_side = _sum_of([(1, f"exp({right_side})"), (relation.constant, "")])
    return f"M = {right_side}"


def _sum_of(terms: Sequence[tuple[float | None, str]]) -> str:
    text = ""
    for factor, symbol in terms:
        if factor:
            term = symbol if abs(factor) == 1 and symbol else f"{abs(factor):g} {symbol}".strip()
            text += f" − {term}" if factor < 0 else f" + {term}"
    return re.sub("^ − ", "−", text.removeprefix(" + ")) or "0"


def _largest_events_table(events: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("time", "Time (UTC)"),
        ShownColumn("latitude", "Lat.", ".2f"),
        ShownColumn("longitude", "Long.", ".2f"),
        ShownColumn("magnitude", "M", ".2f"),
        ShownColumn("sigma", "±", ".2f"),
        ShownColumn("basis", "By the relations", words=relation_words),
        ShownColumn("role", "Role"),
        ShownColumn("event_id", "Event"),
    ]
    largest = events.nlargest(_LARGEST_EVENTS_SHOWN, "magnitude").reset_index(drop=True)
    times = map(_as_precise_as_known, iso_times(largest.time, unit="s"), largest.time_precision)
    return table(largest.assign(time=list(times)), columns)


def _as_precise_as_known(iso_time: str, precision: str) -> str:
    """Cut off the parts of a time that its source does not give.

    >>> [_as_precise_as_known("1693-01-11T13:00:00", precision) for precision in ("year", "day", "hour", "second")]
    ['1693', '1693-01-11', '1693-01-11 13 h', '1693-01-11 13:00:00']
    """
    unknown_letters = {"year": 15, "month": 12, "day": 9, "hour": 6, "minute": 3}.get(precision, 0)
    known = iso_time[: len(iso_time) - unknown_letters].replace("T", " ")
    return f"{known} h" if precision == "hour" else known


def _review_blocks(review: pd.DataFrame, ranked: pd.DataFrame) -> list[Block]:
    note = Paragraph(
        f"catalog/review.parquet has {counted(len(review), 'row')}, of which {len(ranked):,} bear on this study and "
        "are no mere coincidence. review/duplicates.html shows those, and review/duplicates.csv takes the verdicts."
    )
    columns = [
        ShownColumn("time", "Time (UTC)"),
        ShownColumn("magnitude", "Size", ".1f"),
        ShownColumn("event_id", "Event"),
        ShownColumn("other_event_id", "Other"),
        ShownColumn("detail", "Why"),
    ]
    return [note, table(ranked, columns, most_rows=15, all_in="catalog/ranked_review.parquet")]


def relations_section(results: ResultTables, pictures: Pictures) -> ReportSection:
    """Return the section on the conversion relations that the study derives."""
    title = "Derived relations"
    if results["relation_fits"].empty:
        return ReportSection(title, [])
    columns = [
        ShownColumn("relation", "Relation"),
        ShownColumn("scale", "Scale"),
        ShownColumn("method", "Method", words=key_words),
        ShownColumn("count", "Pairs", ","),
        ShownColumn("intercept", "Intercept", ".4f"),
        ShownColumn("intercept_sigma", "±", ".4f"),
        ShownColumn("slope", "Slope", ".4f"),
        ShownColumn("slope_sigma", "±", ".4f"),
        ShownColumn("sqrt_slope", "√ term", ".3g"),
        ShownColumn("residual_sigma", "Residual sigma", ".3f"),
        ShownColumn("sigma", "Sigma", ".3f"),
    ]
    targets = [ShownColumn("relation", "Relation"), ShownColumn("fitted_to", "Fitted to the magnitudes of (pairs)")]
    note = Paragraph(
        "A compiler's Mw is mostly converted already, and a relation that is fitted to it copies that conversion. "
        "`target_sources` and `target_agencies` choose whose is used. "
        "relations/derived.csv holds the relations in the form that a study takes. `relations: derived` adopts them."
    )
    fits = results["relation_fits"]
    return ReportSection(title, [table(fits, columns), table(fits, targets), note, *pictures.of("relations")])
