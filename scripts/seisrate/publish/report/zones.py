"""The report's section on the zones."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from seisrate.messages import Message
from seisrate.publish.plain_words import counted_words
from seisrate.publish.report.page import Block, Folded, Heading, Paragraph, ReportSection, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import ShownColumn, table
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.totals import a_values

_MOST_ZONES = 2000


def zones_section(
    results: ResultTables, zones: pd.DataFrame, pictures: Pictures, notes: Sequence[Message]
) -> ReportSection:
    """Return the maps, the table and the curves of each entry. `notes` are what the run said of the counting."""
    blocks: list[Block] = []
    for entry, rows in zones.groupby("entry", sort=False):
        figures = pictures.of("zones", about=str(entry))
        sheets = [figure for figure in figures if "/curves-" in figure.file]
        failed = results["diagnostics"].query("is_warning").merge(rows[["fit", "zone"]], on="fit")
        blocks.append(Heading(str(entry)))
        kind = counted_words(results["fits"][results["fits"].fit.isin(rows.fit)])
        blocks.append(Paragraph(f"Its counts and rates are of {kind}."))
        blocks += [Paragraph(f"{note.text}.") for note in notes if note.subject == entry]
        blocks += [figure for figure in figures if figure not in sheets]
        blocks.append(_zones_table(rows.assign(failed=rows.zone.map(failed.groupby("zone").size()).fillna(0))))
        blocks += sheets
        if len(failed):
            columns = [ShownColumn("zone", "Zone"), ShownColumn("detail", "Finding")]
            findings = table(failed, columns, most_rows=400, all_in="recurrence/diagnostics.parquet")
            blocks.append(Folded("The checks that zones fail", [findings]))
    return ReportSection("Zones", blocks)


def _zones_table(zones: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("zone", "Zone"),
        ShownColumn("b_group", "Group"),
        ShownColumn("count", "Events", ","),
        ShownColumn("a_value", "a", ".2f"),
        ShownColumn("b_value", "b", ".3f"),
        ShownColumn("b_sigma", "±", ".3f"),
        ShownColumn("m_max", "Maximum M", "g"),
        ShownColumn("annual_rate_m5", "M ≥ 5 a year"),
        ShownColumn("annual_rate_m5_low", "90% from"),
        ShownColumn("annual_rate_m5_high", "to"),
        ShownColumn("area_km2", "Area (km²)", ",.0f"),
        ShownColumn("rate_m5_per_10000_km2", "Rate for each 10,000 km²"),
        ShownColumn("failed", "Checks failed", ".0f"),
    ]
    return replace(
        table(zones.assign(a_value=a_values(zones)), columns, _MOST_ZONES, all_in="recurrence/fits.parquet"),
        is_sortable=True,
    )
