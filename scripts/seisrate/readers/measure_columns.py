"""Find the columns of a catalog table that hold size measures, with their scales, agencies, sigmas and rounding."""

from collections.abc import Collection, Sequence

import pyarrow as pa

from seisrate.files.grid import Grid
from seisrate.files.text_tables import Header, header_key
from seisrate.readers import names
from seisrate.readers.field_columns import (
    AMBIGUOUS_TYPE_KEY,
    ColumnRoles,
    distinct_words,
    find_common_column,
    find_stated_column,
)
from seisrate.readers.layouts import Layout, LayoutMeasure, common_titles
from seisrate.readers.raw import RawMeasures
from seisrate.study.sources import Measure, Reading

_ROLE_ENDINGS = {
    "column": "",
    "scale_column": " scale",
    "agency_column": " agency",
    "sigma_column": " sigma",
    "rounding_column": " rounding",
}
"""The keys of a Measure that name columns, and how each column's role ends: `ML`, `ML agency`, `ML sigma`."""

_MOST_REPEATED_MEASURES = 1000


def read_measure_columns(grid: Grid, layout: Layout, reading: Reading, roles: ColumnRoles) -> list[RawMeasures]:
    """Return the table's size measures as text, the preferred first, and add their columns to `roles`.

    They are those that the study states; or else those of the layout; or else those with common titles.
    """
    is_stated = reading.measures is not None
    if reading.measures is not None:
        measures = reading.measures
    elif layout.measures is not None:
        measures = [_choose_titles(measure, grid.header) for measure in layout.measures]
    else:
        measures = _general_magnitude(grid, reading, taken=roles) + _single_scale_measures(grid.header, taken=roles)

    raw_measures = []
    for measure in measures:
        raw_measure = _read_measure(grid, measure, is_stated, roles)
        if raw_measure is not None:
            raw_measures.append(raw_measure)
    if not is_stated and layout.repeats_from in grid.header.keys:
        raw_measures += _read_repeated_measures(grid, grid.header.keys.index(layout.repeats_from), roles)
    return raw_measures


def _choose_titles(measure: LayoutMeasure, header: Header) -> Measure:
    """Return a layout's measure, with each list of titles replaced by the first of them that the header has."""
    chosen: dict[str, object] = {}
    for key, value in measure.items():
        if isinstance(value, list):
            chosen[key] = _first_present(value, header)
        else:
            chosen[key] = value
    return Measure.model_validate(chosen)


def _first_present(titles: Sequence[str], header: Header) -> str | None:
    for title in titles:
        if header.find(title) is not None:
            return title
    return None


def _general_magnitude(grid: Grid, reading: Reading, taken: Collection[int]) -> list[Measure]:
    """Return the measure in a column such as `mag`, whose scale may differ from row to row, if there is one."""
    header = grid.header
    titles = {}
    for key, common_keys in common_titles().magnitude.items():
        index = find_common_column(header, common_keys, taken)
        if index is None:
            continue
        if header.keys[index] == AMBIGUOUS_TYPE_KEY and not _holds_scales(grid, index, reading):
            continue
        titles[key] = header.titles[index]
    if "column" not in titles:
        return []
    return [Measure.model_validate(titles)]


def _holds_scales(grid: Grid, index: int, reading: Reading) -> bool:
    scales = {names.scale_name(word, reading.scales) for word in distinct_words(grid, index)}
    return not scales.isdisjoint(names.aliases("scales").values())


def _single_scale_measures(header: Header, taken: Collection[int]) -> list[Measure]:
    """Return a measure for each column whose title names a scale, such as `Mw` or `intensity`."""
    measures = []
    for scale, common_keys in common_titles().scales.items():
        for index, title in enumerate(header.titles):
            if index in taken or header_key(title) not in common_keys:
                continue
            is_repeated_title = header.titles.index(title) != index
            unique_title = header.keys[index] if is_repeated_title else title
            # A key has lost its letter case, and only that tells mB from mb.
            measures.append(Measure(column=unique_title, scale="mB" if title == "mB" else scale))
    return measures


def _read_measure(grid: Grid, measure: Measure, is_stated: bool, roles: ColumnRoles) -> RawMeasures | None:
    """Return the text of one measure, or None if the table lacks its values. A column that is stated must be there."""
    columns: dict[str, pa.Array] = {}
    for key, role_ending in _ROLE_ENDINGS.items():
        title = getattr(measure, key)
        if title is None:
            continue
        if is_stated:
            index: int | None = find_stated_column(grid.header, title, study_key=f"measures.{key}")
        else:
            index = grid.header.find(title)
        if index is not None:
            columns[key] = grid.column(index)
            roles[index] = f"{measure.scale or 'magnitude'}{role_ending}".strip()
    if "column" not in columns:
        return None
    return RawMeasures(
        value=columns["column"],
        scale=columns.get("scale_column", measure.scale),
        agency=columns.get("agency_column", measure.agency),
        sigma=columns.get("sigma_column", measure.sigma),
        rounding=columns.get("rounding_column", measure.rounding),
        missing=measure.missing,
        title=measure.column,
    )


def _read_repeated_measures(grid: Grid, first_column: int, roles: ColumnRoles) -> list[RawMeasures]:
    """Return the measures of a table whose rows end in an agency, a scale and a value, again and again."""
    for index in range(first_column, len(grid.header.titles)):
        roles[index] = "magnitudes"
    longest_row = int(grid.cell_counts.max(initial=0))
    measure_count = min((longest_row - first_column) // 3, _MOST_REPEATED_MEASURES)
    measures = []
    for number in range(measure_count):
        start = first_column + 3 * number
        measures.append(
            RawMeasures(agency=grid.column(start), scale=grid.column(start + 1), value=grid.column(start + 2))
        )
    return measures
