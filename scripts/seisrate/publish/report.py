"""report.html: the answer first, then how it was reached."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import yaml

from seisrate.publish import report_catalog, report_faults
from seisrate.publish.page import Block, Pictures, Section, folded, heading, paragraph, render, table
from seisrate.publish.results import Results
from seisrate.version import __version__

_MOST_WARNINGS = 100
_MOST_SETTINGS_LETTERS = 300_000


def _answer(results: Results, study: Mapping[str, Any], warnings: list[str]) -> Section:
    blocks: list[Block | None] = []
    if rates := report_catalog.rates_table(results):
        blocks += [heading("Recurrence"), rates]
        if truth := study.get("simulate"):
            blocks.append(
                paragraph(
                    "The simulated truth, for the whole region, "
                    f"is b = {truth['b_value']:g} and {truth['annual_rate_m5']:g} a year of M ≥ 5."
                )
            )
    if len(chances := results["probabilities"]):
        blocks += [
            heading("Probability of one or more earthquakes"),
            *report_faults.probabilities_table(chances[chances.kind != "source"]),
        ]
    if offsets := report_faults.offset_table(results):
        blocks += [heading("Surface offset"), offsets]
    if warnings:
        more = [f"... and {len(warnings) - _MOST_WARNINGS:,} more, in provenance/"] * (len(warnings) > _MOST_WARNINGS)
        blocks.append({"kind": "warnings", "lines": warnings[:_MOST_WARNINGS] + more})
    return Section("Results", blocks)


def _provenance(study: Mapping[str, Any], files: Mapping[str, str]) -> Section:
    settings = yaml.safe_dump(study, sort_keys=False, allow_unicode=True, default_flow_style=None)
    if len(settings) > _MOST_SETTINGS_LETTERS:
        settings = settings[:_MOST_SETTINGS_LETTERS] + "\n... the rest is in provenance/write_report.json"
    return Section(
        "Inputs and settings",
        [
            table(
                pd.DataFrame(files.items(), columns=["file", "hash"]),
                {"file": "File", "hash": "SHA-256"},
                300,
                "provenance/",
            ),
            folded("The settings, with every default written out", [{"kind": "code", "text": settings}]),
            paragraph(
                f"Made by seisrate {__version__}. `seisrate explain` traces an event, "
                "and `seisrate verify` checks these results."
            ),
        ],
    )


def report(
    study: Mapping[str, Any], results: Results, pictures: Pictures, files: Mapping[str, str], warnings: list[str]
) -> str:
    lead = [
        study.get("description"),
        "The catalogs are simulated: none of their earthquakes is real." * ("simulate" in study),
    ]
    sections = [
        _answer(results, study, warnings),
        *(
            [report_catalog.lines_section(results), report_catalog.catalog_section(results, pictures)]
            if len(results["ledger"])
            else []
        ),
        report_catalog.relations_section(results, pictures),
        report_catalog.recurrence_section(results, pictures),
        report_faults.faults_section(results, pictures),
        report_faults.hazard_section(results, pictures),
        _provenance(study, files),
    ]
    return render(study["name"], list(filter(None, lead)), sections)
