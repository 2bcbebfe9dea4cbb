"""What the report says about near-fault hazard: surface offset, the hanging-wall model and ground motion."""

import pandas as pd

from seisrate.publish.figures.style import MOST_DRAWN
from seisrate.publish.report.page import Block, Folded, Heading, ReportSection, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import ShownColumn, table
from seisrate.publish.results import ResultTables

_SITE_COLUMNS = [
    ShownColumn("site", "Site", "d"),
    ShownColumn("longitude", "Long.", ".3f"),
    ShownColumn("latitude", "Lat.", ".3f"),
]


def offset_table(offset: pd.DataFrame) -> TableBlock:
    """Return the displacement at each crossing and return period."""
    columns = [
        ShownColumn("source", "Crossing"),
        ShownColumn("return_period_years", "Return period (years)", ",g"),
        ShownColumn("displacement_m", "Offset (m)", ".3f"),
        ShownColumn("displacement_p05_m", "5%", ".3f"),
        ShownColumn("displacement_p95_m", "95%", ".3f"),
        ShownColumn("note", "Note"),
    ]
    return table(offset, columns)


def hazard_section(results: ResultTables, pictures: Pictures) -> ReportSection:
    """Return the section with the figures and tables of each kind of hazard that the study has."""
    blocks: list[Block] = []
    if not results["offset"].empty:
        blocks.append(Heading("Surface offset"))
        blocks += pictures.of("hazard", about="offset")
    if not results["hanging_wall"].empty:
        blocks.append(Heading("The hanging-wall model"))
        blocks += pictures.of("hazard", about="hanging_wall")
        blocks.append(Folded("Coefficients", [_coefficients_table(results["hanging_wall"])]))
    for name in results["ground_motion"].name.unique()[:MOST_DRAWN]:
        blocks.append(Heading(f"Ground motion: {name}"))
        blocks += pictures.of("hazard", about=f"motion {name}")
        blocks.append(Folded("Accelerations", [_accelerations_table(results.of("ground_motion", "name", name))]))
        blocks.append(Folded("Each source's share", [_shares_table(results.of("shares", "name", name))]))
    return ReportSection("Near-fault hazard", blocks)


def _coefficients_table(hanging_wall: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("period_s", "Period (s)", "g"),
        ShownColumn("branch", "Branch", "d"),
        ShownColumn("c1", "C1", ".3f"),
        ShownColumn("c2", "C2", ".3f"),
        ShownColumn("c3", "C3", ".3f"),
        ShownColumn("c4", "C4", ".3f"),
        ShownColumn("rms", "Misfit", ".3f"),
    ]
    return table(hanging_wall, columns, most_rows=100, all_in="hazard/hanging_wall.parquet")


def _accelerations_table(ground_motion: pd.DataFrame) -> TableBlock:
    mean_of_models = ground_motion[ground_motion.model == "mean"]
    columns = [
        *_SITE_COLUMNS,
        ShownColumn("branch", "Branch"),
        ShownColumn("sa_g", "Acceleration (g)", ".3f"),
        ShownColumn("note", "Note"),
    ]
    return table(mean_of_models, columns, most_rows=150, all_in="hazard/ground_motion.parquet")


def _shares_table(shares: pd.DataFrame) -> TableBlock:
    columns = [
        *_SITE_COLUMNS,
        ShownColumn("source", "Source"),
        ShownColumn("distance_km", "Distance (km)", ".1f"),
        ShownColumn("annual_rate", "At annual rate"),
        ShownColumn("sa_g", "g", ".3f"),
        ShownColumn("share", "Share", ".1%"),
    ]
    return table(shares, columns, most_rows=150, all_in="hazard/shares.parquet")
