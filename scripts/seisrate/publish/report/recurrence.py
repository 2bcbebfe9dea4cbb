"""What the report says about the magnitude-frequency fits."""

from collections.abc import Sequence

import pandas as pd

from seisrate.messages import Message
from seisrate.publish.plain_words import CHECKS, RANKS, counted_words, relation_words, variant_words
from seisrate.publish.report.page import Block, Folded, Heading, Paragraph, ReportSection, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import M_AT_LEAST, ShownColumn, table
from seisrate.publish.results import ResultTables
from seisrate.publish.zone_table import detailed_fits
from seisrate.recurrence.checks.cross_checks import b_positive_meaning
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE
from seisrate.tables.recurrence import METHOD_NAMES
from seisrate.wording import counted, listed


def recurrence_section(results: ResultTables, pictures: Pictures, notes: Sequence[Message]) -> ReportSection:
    """Return the section that shows each fit, with its bins, its checks and its sensitivity.

    `notes` are what the run said of the cross-checks.
    """
    fit_count = len(results["fits"])
    fit_names = detailed_fits(results["fits"]).fit.tolist()
    blocks: list[Block] = []
    if len(fit_names) < fit_count:
        note = f"Details of {len(fit_names)} of the {fit_count} fits. The tables in recurrence/ hold all."
        blocks.append(Paragraph(note))
    blocks += [Paragraph(f"{note}.") for note in notes if note.kind in ("m_max_unsolved", "m_max_exceeded")]
    for name in fit_names:
        blocks += _fit_blocks(name, results, pictures)
    neighbours = pictures.of("recurrence", about="/neighbours")
    if neighbours:
        blocks += [Heading("Nearest neighbours, as tried in the sensitivity"), *neighbours]
    if not results["blast_places"].empty:
        blocks += _blast_blocks(results["blast_places"])
    return ReportSection("Recurrence", blocks)


def _blast_blocks(places: pd.DataFrame) -> list[Block]:
    note = Paragraph(
        "The events of these places keep working hours, as a quarry's do. None has been removed. "
        "recurrence/blast_zones.yaml has an exclusion zone for each. The hours are local solar time."
    )
    columns = [
        ShownColumn("name", "Place"),
        ShownColumn("from_hour", "From hour", "d"),
        ShownColumn("to_hour", "To", "d"),
        ShownColumn("count", "Events in those hours", ","),
        ShownColumn("day_count", "Days with events", ","),
        ShownColumn("night_count", "Nights", ","),
    ]
    most_events_first = places.sort_values("count", ascending=False, kind="stable")
    shown = table(most_events_first, columns, most_rows=15, all_in="recurrence/blast_places.parquet")
    return [Heading("Possible blasts"), note, shown]


def _fit_blocks(name: str, results: ResultTables, pictures: Pictures) -> list[Block]:
    def rows_of_fit(table_name: str) -> pd.DataFrame:
        return results.of(table_name, "fit", name)

    figures = pictures.of("recurrence", about=name)
    fit = rows_of_fit("fits").iloc[0]
    errors = "The slope b is fixed, so the intervals leave its error out."
    if fit.b_sigma > 0:
        allowed_for = ["the events' unequal weights"]
        if fit.events == "all":
            allowed_for.append("their clusters")
        if pd.notna(fit.completeness_share):
            allowed_for.append("the error of the estimated years")
        errors = (
            f"Weichert's error of b is {fit.b_sigma:.3f}. The intervals and the branches use "
            f"{fit.b_sigma_sandwich:.3f}, which allows for {listed(allowed_for)}."
        )
    if pd.notna(fit.completeness_share):
        errors += f" The choice of years makes {fit.completeness_share:.0%} of the variance of ln rate near M 5."
    if fit.m_min > REFERENCE_MAGNITUDE:
        errors += f" The bins start at M {fit.m_min:g}, so each rate of M ≥ 5 below is extrapolated."
    return [
        Heading(name),
        Paragraph(f"Its counts and rates are of {counted_words(rows_of_fit('fits'))}."),
        *figures[:1],
        _bins_table(rows_of_fit("bins"), rows_of_fit("proposed_completeness")),
        Paragraph(errors),
        *_basis_blocks(rows_of_fit("magnitude_basis")),
        _checks_table(rows_of_fit("diagnostics")),
        _cross_checks_table(rows_of_fit("b_positive"), rows_of_fit("m_max")),
        *figures[1:],
        Folded("Sensitivity as a table", [_sensitivity_table(rows_of_fit("sensitivity"))]),
        Folded("Branches for a logic tree", [_branches_table(rows_of_fit("rate_branches"))]),
    ]


def _bins_table(bins: pd.DataFrame, proposed_completeness: pd.DataFrame) -> TableBlock:
    """Set each bin's counts and the start that was used beside the start that the catalog itself suggests."""
    rows = bins.merge(proposed_completeness.drop(columns="count"), on=["fit", "m_low"])
    columns = [
        ShownColumn("m_low", "M from", "g"),
        ShownColumn("m_high", "to", "g"),
        ShownColumn("given_start_year", "Start", "g"),
        ShownColumn("years", "Years", "g"),
        ShownColumn("count", "Count", ","),
        ShownColumn("n_star", "Σ N*", ".2f"),
        ShownColumn("expected", "Fitted", ".2f"),
        ShownColumn("start_year", "Proposed start", "g"),
        ShownColumn("note", "The proposal rests on"),
    ]
    return table(rows, columns, most_rows=80)


def _basis_blocks(basis: pd.DataFrame) -> list[Block]:
    """Show what the counted magnitudes rest on: for the whole fit, and folded away for each bin."""
    if basis.empty:
        return []
    groups = basis.groupby(["rank", "scale", "agency", "relation"], dropna=False)
    whole = groups.agg(weighted_count=("weighted_count", "sum"), m_low=("m_low", "min"), last=("m_low", "max"))
    whole = whole.sort_values("weighted_count", ascending=False, kind="stable").reset_index()
    whole["share"] = whole.weighted_count / whole.weighted_count.sum()
    # Where the study converts nothing, no measure is a last resort.
    whole, basis = (rows.assign(rank=rows["rank"].mask(rows.relation == "as_reported")) for rows in (whole, basis))
    is_combined = (basis.weighted_count != basis["count"]).any()
    columns = [
        ShownColumn("scale", "Scale"),
        ShownColumn("agency", "Agency"),
        ShownColumn("relation", "Relation", words=relation_words),
        ShownColumn("rank", "Kind", words=RANKS.__getitem__),
        ShownColumn("weighted_count", "Events", ",.1f" if is_combined else ",.0f"),
    ]
    whole_columns = [
        *columns,
        ShownColumn("share", "Share", ".0%"),
        ShownColumn("m_low", "Lowest bin", "g"),
        ShownColumn("last", "Highest bin", "g"),
    ]
    note = "The magnitudes that it counts rest on these measures."
    if is_combined:
        note += " An event whose M combines several is shared among them, by their weights."
    file = "recurrence/magnitude_basis.parquet"
    by_bin = table(
        basis[basis["count"] > 0], [ShownColumn("m_low", "M from", "g"), *columns], most_rows=100, all_in=file
    )
    return [
        Paragraph(note),
        table(whole, whole_columns, most_rows=6, all_in=file),
        Folded("The same for each bin", [by_bin]),
    ]


def _checks_table(diagnostics: pd.DataFrame) -> TableBlock:
    rows = diagnostics.assign(verdict=diagnostics.is_warning.map({True: "warning", False: ""}))
    return table(
        rows,
        [
            ShownColumn("kind", "Check", words=CHECKS.__getitem__),
            ShownColumn("detail", "Finding"),
            ShownColumn("verdict", ""),
        ],
    )


def _cross_checks_table(b_positive: pd.DataFrame, m_max: pd.DataFrame) -> TableBlock:
    rows = []
    for row in b_positive.itertuples():
        value = "too few events" if pd.isna(row.b_positive) else f"{row.b_positive:.3f} ± {row.b_positive_sigma:.3f}"
        ground = f"{counted(row.difference_count, 'rise')} in magnitude; the fit's b is {row.b_value:.3f}"
        meaning = b_positive_meaning(row.b_positive, row.b_positive_sigma, row.b_value)
        rows.append(("b-positive", value, f"{ground}, and {meaning}" if meaning else ground))
    for row in m_max.itertuples():
        value = "no solution" if pd.isna(row.m_max) else f"{row.m_max:.2f} ± {row.m_max_sigma:.2f}"
        ground = (
            f"M {row.m_observed:g}, as the largest of the {row.largest_of:,.0f} earthquakes, recorded or not, "
            "that the fit expects in its bin's years"
        )
        if pd.isna(row.m_max):
            ground += ". A law with no upper limit would give as much, so the catalog sets none. No rate uses this"
        if pd.notna(row.m_max_1):
            points = (row.m_max_1, row.m_max_2, row.m_max_3, row.m_max_4, row.m_max_5)
            ground = f"the study's prior; its five points are {', '.join(f'{point:.2f}' for point in points)}"
        rows.append((f"Maximum magnitude, {METHOD_NAMES[row.method]}", value, ground))
    columns = [
        ShownColumn("name", "Cross-check"),
        ShownColumn("value", "Estimate"),
        ShownColumn("ground", "It rests on"),
    ]
    return table(pd.DataFrame(rows, columns=["name", "value", "ground"]), columns)


def _sensitivity_table(sensitivity: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("variant", "Variant", words=variant_words),
        ShownColumn("b_value", "b", ".3f"),
        ShownColumn("annual_rate_m5", "Annual rate of M ≥ 5"),
        ShownColumn("note", ""),
    ]
    return table(sensitivity, columns)


def _branches_table(rate_branches: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("weight", "Weight", ".4f"),
        ShownColumn("b_value", "b", ".3f"),
        ShownColumn("m_min", M_AT_LEAST, "g"),
        ShownColumn("annual_rate", "Annual rate"),
        ShownColumn("annual_rate_m5", "Annual rate of M ≥ 5"),
    ]
    return table(rate_branches, columns)
