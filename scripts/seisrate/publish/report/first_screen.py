"""The report's first screen: the map, the rates with their data, the headline numbers and the weightiest warnings."""

from collections.abc import Sequence

from seisrate.messages import Message
from seisrate.publish.figures.overview import StudyOutlines, overview_figures
from seisrate.publish.figures.saving import picture
from seisrate.publish.figures.style import look
from seisrate.publish.report.headlines import headlines
from seisrate.publish.report.page import Block, Figure, FirstScreen, Folded, Items, Paragraph, Warnings, data_address
from seisrate.publish.report.ranked_warnings import rank_warnings
from seisrate.publish.results import StoredTables
from seisrate.study.study import Study
from seisrate.wording import counted

_MOST_WARNINGS = 100


def first_screen(
    study: Study, results: StoredTables, outlines: StudyOutlines, warnings: Sequence[Message]
) -> FirstScreen:
    """Return it. Its figures are drawn here, since a job of their own would take longer to start than they to draw."""
    figures = []
    with look():
        for drawing in overview_figures(study, results, outlines):
            content = picture(drawing, study.simulate is not None and drawing.has_background, study.has_borders)
            figures.append(Figure(drawing.caption, file="", address=data_address(content)))
    mark = "The catalogs are simulated: none of their earthquakes is real." if study.simulate else ""
    return FirstScreen(mark, figures, headlines(study, results), _warning_blocks(warnings))


def _warning_blocks(warnings: Sequence[Message]) -> list[Block]:
    if not warnings:
        return [Paragraph("The run gave no warning.")]
    ranked = rank_warnings(warnings)
    folded: list[Block] = []
    if ranked.weighty:
        title = f"{counted(len(ranked.weighty), 'more warning')} that could change them"
        folded.append(Folded(title, [_listed(ranked.weighty)]))
    if ranked.others:
        title = f"{counted(len(ranked.others), 'warning')} on cross-checks, other outputs or unused input"
        folded.append(Folded(title, [_listed(ranked.others)]))
    if not ranked.leading:
        return folded
    return [Warnings(list(map(_sentence, ranked.leading)), "Warnings that could change these numbers"), *folded]


def _sentence(warning: Message) -> str:
    """A line that starts with a user's name for something keeps its case."""
    line = str(warning) if warning.lead else warning[:1].upper() + warning[1:]
    return line if line.endswith((".", "?")) else f"{line}."


def _listed(warnings: Sequence[Message]) -> Items:
    lines = list(map(_sentence, warnings[:_MOST_WARNINGS]))
    if len(warnings) > _MOST_WARNINGS:
        lines.append(f"... and {len(warnings) - _MOST_WARNINGS:,} more, in provenance/")
    return Items(lines)
