"""What the report says about hazard: surface offset, the hanging-wall model and ground motion."""

import pandas as pd

from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.style import MOST_DRAWN
from seisrate.publish.report.ground_motion import entry_blocks
from seisrate.publish.report.page import Block, Folded, Heading, Paragraph, ReportSection, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import ShownColumn, table
from seisrate.publish.results import StoredTables
from seisrate.study.study import Study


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


def hazard_section(study: Study, results: StoredTables, pictures: Pictures) -> ReportSection:
    """Return the section with the figures and tables of each kind of hazard that the study has."""
    blocks: list[Block] = []
    if not results["offset"].empty:
        blocks.append(Heading("Surface offset"))
        blocks += pictures.of("hazard", about="offset")
    if not results["hanging_wall"].empty:
        blocks.append(Heading("The hanging-wall model"))
        blocks += pictures.of("hazard", about="hanging_wall")
        blocks.append(Folded("Coefficients", [_coefficients_table(results["hanging_wall"])]))
    entries = study.hazard.ground_motion if study.hazard else []
    for entry in entries[:MOST_DRAWN]:
        blocks += entry_blocks(EntryResults(entry, results), pictures, study)
    if len(entries) > MOST_DRAWN:
        blocks.append(Paragraph(f"These are the first {MOST_DRAWN} of {len(entries)} entries; all are in hazard/."))
    return ReportSection("Hazard", blocks)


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
