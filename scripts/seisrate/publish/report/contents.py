"""The sections of report.html, in order: the results, how they were reached, and what they were made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd
import yaml

from seisrate.catalog.magnitudes.relations import Relation
from seisrate.messages import Message
from seisrate.publish.figures.overview import StudyOutlines
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.report.answer import answer_section
from seisrate.publish.report.catalog import catalog_section, ledger_section, relations_section
from seisrate.publish.report.classes import classes_section
from seisrate.publish.report.evaluation import evaluation_section
from seisrate.publish.report.faults import faults_section
from seisrate.publish.report.first_screen import first_screen
from seisrate.publish.report.grids import alternatives_section, grids_section
from seisrate.publish.report.hazard import hazard_section
from seisrate.publish.report.methods.section import methods_section
from seisrate.publish.report.page import Block, Code, Folded, Heading, Paragraph, ReportSection, render
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.recurrence import recurrence_section
from seisrate.publish.report.tables import ShownColumn, table
from seisrate.publish.report.zones import zones_section
from seisrate.publish.results import StoredTables
from seisrate.publish.zone_table import zone_table
from seisrate.study.study import Study
from seisrate.version import __version__

COLUMNS_NEEDED = {
    "ledger": ["source", "fate", "step", "reason"],
    "conversions": ["relation", "scale", "rank", "value", "sigma", "weight"],
}
"""The report uses only these columns of its two largest tables. Reading no others saves memory."""

_UNREAD_COLUMN_NAMES_TO_A_ROW = 6
_MOST_LETTERS_OF_SETTINGS = 300_000


@dataclass(frozen=True)
class Provenance:
    """What the build recorded about itself."""

    file_hashes: Mapping[str, str]
    """The SHA-256 of each input file, by its name."""
    settings: object
    """The study as the receipts hold it, with no absolute path. It is only printed."""
    warnings: Sequence[Message]
    source_columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each source, what each of its columns was read as."""
    summaries: Mapping[str, list[Message]] = field(default_factory=dict)
    """What each job said at the end of the run."""
    versions: Mapping[str, str] = field(default_factory=dict)
    """Of Python, and of each package that a job computed with."""
    relations: Sequence[Relation] = ()
    """Those that the study names, but for its derived ones."""


def report_html(
    study: Study,
    results: StoredTables,
    areas: Sequence[FitArea],
    outlines: StudyOutlines,
    pictures: Pictures,
    provenance: Provenance,
) -> str:
    """Return the whole report as one page that needs no other file."""
    sections = [
        answer_section(study, results, areas),
        evaluation_section(results, pictures),
        methods_section(study, results, areas, provenance.summaries.get("build_source_model", [])),
    ]
    if not results["ledger"].empty:
        sections.append(ledger_section(results))
        sections.append(catalog_section(results, pictures, provenance.relations))
    sections.append(classes_section(results, pictures))
    sections.append(relations_section(results, pictures))
    zone_notes = [*provenance.summaries.get("mark_complete", []), *provenance.summaries.get("resolve_fits", [])]
    sections.append(zones_section(results, zone_table(results, areas), pictures, zone_notes))
    sections.append(recurrence_section(results, pictures, provenance.summaries.get("cross_check_fits", [])))
    sections.append(grids_section(results, pictures, provenance.summaries.get("smooth_grids", [])))
    sections.append(alternatives_section(results, pictures, [entry.name for entry in study.recurrence]))
    sections.append(faults_section(results, pictures))
    sections.append(hazard_section(study, results, pictures))
    sections.append(_inputs_section(provenance))
    opening = [study.description] if study.description else []
    return render(study.name, opening, sections, first_screen(study, results, outlines, provenance.warnings))


def _inputs_section(provenance: Provenance) -> ReportSection:
    files = pd.DataFrame(provenance.file_hashes.items(), columns=["file", "hash"])
    files_table = table(
        files, [ShownColumn("file", "File"), ShownColumn("hash", "SHA-256")], most_rows=300, all_in="provenance/"
    )

    settings = yaml.safe_dump(provenance.settings, sort_keys=False, allow_unicode=True, default_flow_style=None)
    if len(settings) > _MOST_LETTERS_OF_SETTINGS:
        settings = settings[:_MOST_LETTERS_OF_SETTINGS] + "\n... the rest is in provenance/write_report.json"

    versions = ", ".join(f"{package} {version}" for package, version in sorted(provenance.versions.items()))
    made_by = Paragraph(
        f"Made by seisrate {__version__}, with {versions}. `seisrate explain` traces an event, "
        "and `seisrate verify` checks these results."
    )
    blocks: list[Block] = [made_by, files_table]
    if provenance.source_columns:
        blocks += [Heading("The columns of each catalog"), _columns_table(provenance.source_columns)]
    blocks += [Folded("The settings, with every default written out", [Code(settings)])]
    return ReportSection("Inputs and settings", blocks)


def _columns_table(source_columns: Mapping[str, Mapping[str, str]]) -> Block:
    """List each source's columns: those that were read with their meaning, and then the others, a few to a row."""
    rows = []
    for source, roles in source_columns.items():
        unread = [column_name for column_name, role in roles.items() if role == "not read"]
        rows += [(source, column_name, role) for column_name, role in roles.items() if column_name not in unread]
        for first in range(0, len(unread), _UNREAD_COLUMN_NAMES_TO_A_ROW):
            rows.append((source, ", ".join(unread[first : first + _UNREAD_COLUMN_NAMES_TO_A_ROW]), "not read"))
    columns = [ShownColumn("source", "Source"), ShownColumn("column_name", "Column"), ShownColumn("role", "Read as")]
    return table(
        pd.DataFrame(rows, columns=["source", "column_name", "role"]), columns, most_rows=300, all_in="provenance/"
    )
