"""The report's section on methods, with the terms that the report uses and the works that it cites."""

from collections.abc import Sequence

import yaml

from seisrate.paths import resource
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.report.methods.catalog import alternative_methods, catalog_methods
from seisrate.publish.report.methods.faults import fault_methods
from seisrate.publish.report.methods.fits import fit_methods
from seisrate.publish.report.methods.hazard import hazard_methods
from seisrate.publish.report.page import Block, Heading, Items, Paragraph, ReportSection, TableBlock
from seisrate.publish.results import ResultTables, StoredTables
from seisrate.study.study import Study
from seisrate.wording import listed, some


def methods_section(
    study: Study, results: StoredTables, areas: Sequence[FitArea], export_summary: Sequence[str]
) -> ReportSection:
    """Return the section. Every sentence in it follows from the study's settings or its tables."""
    texts = catalog_methods(study, results) | fit_methods(study, areas) | alternative_methods(study)
    texts |= fault_methods(study, results) | hazard_methods(study, results)
    if export_summary and (study.recurrence or study.faults):
        texts["What goes to OpenQuake"] = [_hand_over(study, results, export_summary[0])]
    entries = study.hazard.ground_motion if study.hazard else []
    if study.catalog or len(results["traces"]) or any(EntryResults(entry, results).is_map for entry in entries):
        lines = "Shores and borders" if study.has_borders else "No political border is drawn. Shores"
        texts["Maps"] = [f"{lines} are those of Wessel and Smith (1996). A scale is true at the middle of its map."]
    blocks: list[Block] = []
    for title, paragraphs in texts.items():
        blocks += [Heading(title), *map(Paragraph, paragraphs)]
    if not blocks:
        return ReportSection("Methods", [])

    terms = yaml.safe_load(resource("terms.yaml").read_text("utf-8"))
    rows = []
    for table_name, meanings in terms.items():
        if results.row_count(table_name):
            rows += meanings.items()
    blocks += [Heading("Terms"), TableBlock(["Term", "Meaning"], [False, False], list(dict(rows).items()))]

    all_text = " ".join([study.description or "", *(text for paragraphs in texts.values() for text in paragraphs)])
    references = _references_in(all_text)
    if references:
        note = Paragraph("† seisrate's authors know this work only at second hand.")
        blocks += [Heading("References"), Items(references), note]
    return ReportSection("Methods", blocks)


def _hand_over(study: Study, results: ResultTables, summary: str) -> str:
    nrml = study.export.nrml
    text = f"{summary}."
    if nrml.background:
        choices = [f"{some(choice.names)} ({choice.weight:g})" for choice in nrml.background]
        text += f" Its backgrounds are weighted alternatives: {listed(choices)}."
    if study.recurrence:
        mechanisms = nrml.nodal_planes(None)
        planes = [
            f"a strike of {strike:g}°, a dip of {dip:g}° and a rake of {rake:g}°"
            + (f" ({weight:.3g})" if len(mechanisms) > 1 else "")
            for strike, dip, rake, weight in mechanisms
        ]
        text += (
            f" Unless a fit states its own, earthquakes off the faults are given {'; or '.join(planes)}. They lie "
            f"from {nrml.upper_depth_km:g} to {nrml.lower_depth_km:g} km, in the tectonic region "
            f"{nrml.tectonic_region}. These are settings, not results."
        )
    if any(fit.follows_slab for fit in study.recurrence) or any(grid.slab for grid in study.grids or []):
        text += (
            " Intraslab and interface sources have their own tectonic regions and mechanisms. One that names a slab "
            "and states no depths follows the slab's top, in bands of depth."
        )
    if results["branches"].aperiodicity.notna().any():
        text += " A fault under a renewal model goes as Poisson, at its mean rate."
    return f"{text} export/notes.txt says what each file lacks."


def _references_in(text: str) -> list[str]:
    works = yaml.safe_load(resource("references.yaml").read_text("utf-8"))
    references = []
    for kind, mark in (("read", ""), ("second_hand", " †")):
        references += [reference + mark for citation, reference in works[kind].items() if citation in text]
    return sorted(references, key=str.casefold)
