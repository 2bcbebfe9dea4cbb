"""The report's sections on the grids and on the alternatives."""

from collections.abc import Sequence

from seisrate.messages import Message
from seisrate.publish.plain_words import counted_words
from seisrate.publish.report.page import Block, Heading, Paragraph, ReportSection
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import ShownColumn, table
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.alternatives import most_telling


def grids_section(results: ResultTables, pictures: Pictures, notes: Sequence[Message]) -> ReportSection:
    """Return each grid's total, map and skill. `notes` are what the run said of the grids."""
    blocks: list[Block] = []
    for name in results["cells"].grid.unique():
        said = [note.text for note in notes if note.subject == name]
        sentences = " ".join(f"{note[0].upper()}{note[1:]}." for note in said)
        blocks += [Heading(name), Paragraph(sentences), *pictures.of("grids", about=name)]
    if len(results["skill"]):
        columns = [
            ShownColumn("grid", "Grid or trial"),
            ShownColumn("learn_end", "Scored from", "g"),
            ShownColumn("count", "Events", ","),
            ShownColumn("log_likelihood", "Log likelihood", ".2f"),
            ShownColumn("gain_per_event", "Gain for each event", ".3f"),
        ]
        note = Paragraph(
            "A trial is named for its kernel: fixed, with its distance in km, or adaptive, with the number of its "
            "neighbour. The gain grows with the empty area of a region, so compare only the rows of one grid."
        )
        blocks += [Heading("Skill"), note, table(results["skill"], columns, all_in="grids/skill.parquet")]
    return ReportSection("Grids", blocks)


def alternatives_section(results: ResultTables, pictures: Pictures, entries: Sequence[str]) -> ReportSection:
    """Return what each choice of magnitudes and declustering does to each entry's rate."""
    columns = [
        ShownColumn("alternative", "Choice"),
        ShownColumn("weight", "Weight", ".3g"),
        ShownColumn("differs_in", "It differs in"),
        ShownColumn("b_value", "b", ".3f"),
        ShownColumn("annual_rate_m5", "M ≥ 5 a year"),
        ShownColumn("rate_ratio", "Over the study's own", ".2f"),
    ]
    blocks: list[Block] = []
    for entry in entries if len(results["choices"]) else []:
        choices = results.of("choices", "fit", entry)
        blocks += [Heading(entry), Paragraph(f"Its rates are of {counted_words(choices)}.")]
        telling = most_telling(choices)
        if telling is not None:
            change = f"{telling.rate_ratio - 1:+.0%}"
            blocks.append(
                Paragraph(f"The choice that matters most is {telling.alternative}: {change} in the rate of M ≥ 5.")
            )
        blocks += [*pictures.of("alternatives", about=entry), table(choices, columns)]
    return ReportSection("Alternatives", blocks)
