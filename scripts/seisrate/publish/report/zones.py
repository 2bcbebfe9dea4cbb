"""The report's section on the zones."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from seisrate.publish.report.page import Block, Folded, Heading, Paragraph, Section, Table
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import Column, table
from seisrate.publish.results import Results
from seisrate.recurrence.totals import a_values

_MOST_ZONES = 2000


def zones_section(results: Results, zones: pd.DataFrame, pictures: Pictures, remarks: Sequence[str]) -> Section:
    """Return the maps, the table and the curves of each entry. `remarks` are what the run said of the counting."""
    blocks: list[Block] = []
    for entry, rows in zones.groupby("entry", sort=False):
        figures = pictures.of("zones", about=str(entry))
        sheets = [figure for figure in figures if "/curves-" in figure.file]
        failed = results["diagnostics"].query("is_warning").merge(rows[["fit", "zone"]], on="fit")
        blocks.append(Heading(str(entry)))
        blocks += [
            Paragraph(f"{remark.removeprefix(f'{entry}: ')}.") for remark in remarks if remark.startswith(f"{entry}: ")
        ]
        blocks += [figure for figure in figures if figure not in sheets]
        blocks.append(_zones_table(rows.assign(failed=rows.zone.map(failed.groupby("zone").size()).fillna(0))))
        blocks += sheets
        if len(failed):
            columns = [Column("zone", "Zone"), Column("detail", "Finding")]
            findings = table(failed, columns, most_rows=400, all_in="recurrence/diagnostics.parquet")
            blocks.append(Folded("The checks that zones fail", [findings]))
    return Section("Zones", blocks)


def _zones_table(zones: pd.DataFrame) -> Table:
    columns = [
        Column("zone", "Zone"),
        Column("b_group", "Group"),
        Column("count", "Events", ","),
        Column("a_value", "a", ".2f"),
        Column("b_value", "b", ".3f"),
        Column("b_sigma", "±", ".3f"),
        Column("m_max", "Maximum M", "g"),
        Column("annual_rate_m5", "M ≥ 5 a year"),
        Column("annual_rate_m5_low", "90% from"),
        Column("annual_rate_m5_high", "to"),
        Column("area_km2", "Area (km²)", ",.0f"),
        Column("rate_m5_per_10000_km2", "Rate for each 10,000 km²"),
        Column("failed", "Checks failed", ".0f"),
    ]
    return replace(
        table(zones.assign(a_value=a_values(zones)), columns, _MOST_ZONES, all_in="recurrence/fits.parquet"),
        is_sortable=True,
    )
