"""What the report says about near-fault hazard: surface offset, the hanging-wall model and ground motion."""

import pandas as pd

from seisrate.publish.figures.style import MOST_DRAWN
from seisrate.publish.report.page import Block, Folded, Heading, Section, Table
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import Column, table
from seisrate.publish.results import Results

_SITE_COLUMNS = [
    Column("site", "Site", "d"),
    Column("longitude", "Long.", ".3f"),
    Column("latitude", "Lat.", ".3f"),
]


def offset_table(offset: pd.DataFrame) -> Table:
    """Return the displacement at each crossing and return period."""
    columns = [
        Column("source", "Crossing"),
        Column("return_period_years", "Return period (years)", ",g"),
        Column("displacement_m", "Offset (m)", ".3f"),
        Column("displacement_p05_m", "5%", ".3f"),
        Column("displacement_p95_m", "95%", ".3f"),
        Column("note", "Note"),
    ]
    return table(offset, columns)


def hazard_section(results: Results, pictures: Pictures) -> Section:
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
    return Section("Near-fault hazard", blocks)


def _coefficients_table(hanging_wall: pd.DataFrame) -> Table:
    columns = [
        Column("period_s", "Period (s)", "g"),
        Column("branch", "Branch", "d"),
        Column("c1", "C1", ".3f"),
        Column("c2", "C2", ".3f"),
        Column("c3", "C3", ".3f"),
        Column("c4", "C4", ".3f"),
        Column("rms", "Misfit", ".3f"),
    ]
    return table(hanging_wall, columns, most_rows=100, all_in="hazard/hanging_wall.parquet")


def _accelerations_table(ground_motion: pd.DataFrame) -> Table:
    mean_of_models = ground_motion[ground_motion.model == "mean"]
    columns = [
        *_SITE_COLUMNS,
        Column("branch", "Branch"),
        Column("sa_g", "Acceleration (g)", ".3f"),
        Column("note", "Note"),
    ]
    return table(mean_of_models, columns, most_rows=150, all_in="hazard/ground_motion.parquet")


def _shares_table(shares: pd.DataFrame) -> Table:
    columns = [
        *_SITE_COLUMNS,
        Column("source", "Source"),
        Column("distance_km", "Distance (km)", ".1f"),
        Column("annual_rate", "At annual rate"),
        Column("sa_g", "g", ".3f"),
        Column("share", "Share", ".1%"),
    ]
    return table(shares, columns, most_rows=150, all_in="hazard/shares.parquet")
