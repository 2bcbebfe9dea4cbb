"""Find the rows at the end of a table that are no events: a row of totals, and footnotes."""

import re

from seisrate.files.cells import ALIGNED
from seisrate.files.grid import CellGrid
from seisrate.files.words import plain_words
from seisrate.readers.columns.headers import vocabulary

_MOST_CLOSING_ROWS = 30
_FEWEST_WORDS_OF_A_FOOTNOTE = 3
_DATE_OR_PLACE = re.compile(r"\d[.,]\d+\W+\d+[.,]\d")
_WRITTEN_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d|\d[-/.]\d\d?[-/.]\d{4}")


def without_closing_rows(grid: CellGrid) -> CellGrid:
    """Return the grid without its closing rows, and with a note that names their lines."""
    row_count = len(grid.line)
    kept_count = row_count
    while kept_count > max(1, row_count - _MOST_CLOSING_ROWS) and _is_closing_row(grid, kept_count - 1):
        kept_count -= 1
    if kept_count == row_count:
        return grid
    first_text = grid.text[kept_count].as_py()[:40]
    kept = grid.first_rows(kept_count)
    kept.notes.append(
        f"ends in totals or footnotes from line {grid.line[kept_count]} on ({first_text!r}), which were not read"
    )
    return kept


def _is_closing_row(grid: CellGrid, row: int) -> bool:
    filled_cells = [cell.strip() for cell in grid.row(row) if cell and cell.strip()]
    line = " ".join(filled_cells)
    words = plain_words(line)
    if not words:
        return False
    is_one_text = len(filled_cells) == 1 or grid.header.delimiter in ALIGNED
    if words[0] in vocabulary().totals:
        # An event's row may start with such a word too, as the name of a place. That row has a date.
        return is_one_text or not _WRITTEN_DATE.search(line)
    is_prose = sum(word.isalpha() for word in words) >= _FEWEST_WORDS_OF_A_FOOTNOTE and not line[0].isdigit()
    return is_one_text and is_prose and not _DATE_OR_PLACE.search(line)
