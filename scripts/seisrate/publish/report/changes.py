"""The page that `seisrate diff` writes: why each fit has moved, and then all that has changed."""

from collections.abc import Mapping, Sequence

import pandas as pd

from seisrate.history.attribution.causes import Attribution
from seisrate.history.attribution.event_changes import CAUSES
from seisrate.history.attribution.wording import describe_fit, moved_fits, parts_of, percent
from seisrate.publish.figures.saving import picture
from seisrate.publish.figures.style import MOST_DRAWN, look
from seisrate.publish.figures.waterfall import draw_waterfall
from seisrate.publish.report.page import Block, Figure, Heading, Items, Paragraph, ReportSection, Warnings, data_address
from seisrate.publish.report.tables import ShownColumn, table

_MOST_FITS_LISTED = 1000


def causes_section(
    attribution: Attribution, causes: Mapping[str, str], events: Mapping[str, Sequence[str]], is_simulated: bool
) -> ReportSection:
    """Return the section on the fits. `causes` says what each consists of, and `events` has each fit's weightiest."""
    fits = moved_fits(attribution)
    if fits.empty:
        return ReportSection("Why the fits moved", [Paragraph("No fit has moved.")])
    blocks: list[Block] = [
        Paragraph(
            f"Each fit is made again with one more kind of change at a time, in this order: {', '.join(CAUSES)}. So "
            "the parts sum to the whole. Each refit declusters again, and roles that change count with their cause."
        ),
        Items([f"{cause}: {description}" for cause, description in causes.items()]),
    ]
    if attribution.notes:
        blocks.append(Warnings(attribution.notes))
    if len(fits) > 1:
        blocks.append(_overview(fits))
    if len(fits) > MOST_DRAWN:
        blocks.append(Paragraph(f"The {MOST_DRAWN} fits that moved most follow. `--causes` writes the parts of all."))
    for _, fit in fits[:MOST_DRAWN].iterrows():
        with look():
            drawing = draw_waterfall(fit, attribution.causes[attribution.causes.fit == fit.fit])
            address = data_address(picture(drawing, is_simulated))
        parts = parts_of(attribution, fit)
        blocks += [Heading(fit.fit), *map(Paragraph, describe_fit(fit)), Figure(drawing.caption, "", address)]
        blocks.append(table(parts, [ShownColumn(name, name, is_numeric=name != "cause") for name in parts.columns]))
        if events[fit.fit]:
            blocks += [Paragraph("The events that move its rate most, each by itself:"), Items(list(events[fit.fit]))]
    return ReportSection("Why the fits moved", blocks)


def _overview(fits: pd.DataFrame) -> Block:
    is_outside = (fits.new_rate_m5 < fits.low_rate_m5) | (fits.new_rate_m5 > fits.high_rate_m5)
    fits = fits.assign(
        change=[percent(new - old, old) for old, new in zip(fits.old_rate_m5, fits.new_rate_m5, strict=True)],
        verdict=is_outside.map({True: "outside", False: "within"}).where(fits.low_rate_m5.notna(), ""),
    )
    columns = [
        ShownColumn("fit", "Fit"),
        ShownColumn("old_b", "Old b", ".3f"),
        ShownColumn("new_b", "New b", ".3f"),
        ShownColumn("old_rate_m5", "Old M ≥ 5 a year"),
        ShownColumn("new_rate_m5", "New M ≥ 5 a year"),
        ShownColumn("change", "Change", is_numeric=True),
        ShownColumn("verdict", "The old rate's 90% interval"),
    ]
    return table(fits, columns, most_rows=_MOST_FITS_LISTED)
