"""The one table reader: lines or a sheet, however they were saved, to a header and cells of text."""

import csv
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.arrays import Array, arrow_text
from seisrate.errors import InputError
from seisrate.files.archives import RawFile
from seisrate.files.encodings import decode
from seisrate.files.sheets import CELL, read_sheets

MAX_LINE_LENGTH = 1_000_000
SPACES, WIDE_SPACES = " ", "  "
_DELIMITERS = (CELL, ",", ";", "\t", "|", SPACES, WIDE_SPACES)
_HEADER_WITHIN = 300
_NEUTRAL = r"utc|gmt|z|km|deg(?:rees?)?|°|°? ?[ne]|deg ?[ne]|dd|s|sec|wgs ?84|[ymdhs:/. -]{6,}"
_COMMENT = r"^\s*(#($|[^N]|N($|[^/]))|%|//)"
csv.field_size_limit(MAX_LINE_LENGTH * 50)


def header_key(title: str) -> str:
    """A header without its case, punctuation, and any unit that changes nothing.

    >>> header_key(" Depth (km)"), header_key("Depth [m]"), header_key("#Event_ID")
    ('depth', 'depthm', 'eventid')
    """
    bare = re.sub(rf"(?<=\w)\s*[(\[](?:{_NEUTRAL})[)\]]", "", title.lower())
    return re.sub(r"[\W_]+", "", bare)


@dataclass
class Header:
    row: int
    """Its index among the lines; -1 in a file that has none."""
    titles: list[str]
    delimiter: str
    score: int = 0

    @property
    def keys(self) -> list[str]:
        """A repeated title is told apart by its count: `unc`, `unc#2`."""
        bare = [header_key(title) for title in self.titles]
        return [key + f"#{bare[:at].count(key) + 1}" * (key in bare[:at]) for at, key in enumerate(bare)]


@dataclass
class Grid:
    header: Header
    line: Array
    text: pa.Array
    cells: pa.Array
    problems: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def widths(self) -> Array:
        return np.diff(self.cells.offsets.to_numpy())

    def column(self, index: int) -> pa.Array:
        """Trimmed text, null where a row is too short."""
        slots = pa.array(self.cells.offsets.to_numpy()[:-1] + index, mask=self.widths <= index)
        return pc.utf8_trim_whitespace(self.cells.values.take(slots))

    def find(self, title: str) -> int | None:
        """A column by its exact title, or failing that by its key."""
        stem, mark, count = title.rpartition("#")
        key = f"{header_key(stem)}#{count}" if stem and mark and count.isdigit() else header_key(title)
        for names, name in ((self.header.titles, title), (self.header.keys, key)):
            if name in names:
                return names.index(name)
        return None


def _matches(lines: pa.Array, pattern: str) -> Array:
    return pc.match_substring_regex(lines, pattern).to_numpy(zero_copy_only=False)


def read_lines(file: RawFile, encoding: str | None = None) -> tuple[pa.Array, list[str]]:
    content, notes = decode(file.read(), encoding)
    if "\0" in content[:4096]:
        raise InputError("is not a text file, or not a format that seisrate reads; see docs/formats.md.")
    lines = pc.split_pattern(pa.array([content], pa.large_string()), "\n").values
    too_long = np.flatnonzero(pc.binary_length(lines).to_numpy() > MAX_LINE_LENGTH)
    if len(too_long):
        raise InputError(f"line {too_long[0] + 1}: is over {MAX_LINE_LENGTH:,} bytes long. Is this a table?")
    return lines, notes


def _split_one(line: str, delimiter: str) -> list[str]:
    if delimiter == CELL:
        return line.split(CELL)
    if delimiter == WIDE_SPACES:
        return re.split(r"\s{2,}|\t", line.strip())
    line = " ".join(line.split()) if delimiter == SPACES else line
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def find_header(lines: pa.Array, known: Collection[str]) -> Header | None:
    """The line, and the delimiter, that show the most of the `known` header keys."""
    best, best_rank = None, (0, 0)
    top = lines[:_HEADER_WITHIN]
    for row in np.flatnonzero(_matches(top, r"\pL") & ~_matches(top, r"^\W{0,3}\d{3}")):
        line = top[row].as_py().lstrip("#%/ ")
        for delimiter in (mark for mark in _DELIMITERS if mark in line):
            titles = [title.strip() for title in _split_one(line[:20_000], delimiter)]
            keys = {header_key(title) for title in titles if not re.fullmatch(r"[-+\d.:/ ]*", title)}
            score = len(keys.intersection(known))
            rank = (score, -len(titles) if delimiter in (SPACES, WIDE_SPACES) else 0)
            if score and (best is None or rank > best_rank):
                while not titles[-1]:
                    titles.pop()
                best, best_rank = Header(int(row), titles, delimiter, score), rank
    return best


def find_table(
    file: RawFile, known: Collection[str], encoding: str | None = None, sheet: str | None = None
) -> tuple[pa.Array, Header | None, list[str]]:
    """The lines of the file, or of the one sheet that holds such a table; their header; and notes."""
    if not file.is_workbook:
        lines, notes = read_lines(file, encoding)
        return lines, find_header(lines, known), notes
    sheets = {name: arrow_text(rows) for name, rows in read_sheets(file, sheet).items()}
    headers = {name: header for name, rows in sheets.items() if (header := find_header(rows, known))}
    best = max((header.score for header in headers.values()), default=0)
    likely = [name for name, header in headers.items() if header.score >= min(best, 3)]
    if len(likely) > 1:
        raise InputError(f"has tables on several sheets ({', '.join(likely)}). Name one with `sheet`.")
    name = likely[0] if likely else next(iter(sheets))
    return sheets[name], headers.get(name), []


def _join_broken_rows(lines: pa.Array, is_row: Array, header: Header) -> pa.Array:
    """Join a quoted cell that runs over lines. The later lines stop being rows."""
    odd = np.flatnonzero(pc.count_substring(lines, '"').to_numpy() % 2)
    joined, width = {}, len(header.titles)
    for first, last in zip(odd, odd[1:], strict=False):
        if is_row[first] and last - first <= 50:
            pieces = lines[first : last + 1].to_pylist()
            stands_alone = sum(piece.count(header.delimiter) >= width - 1 for piece in pieces) > 1
            if not stands_alone and len(_split_one(" ".join(pieces), header.delimiter)) >= width:
                joined[first] = " ".join(pieces)
                is_row[first + 1 : last + 1] = False
    if not joined:
        return lines
    return pc.replace_with_mask(lines, np.isin(np.arange(len(lines)), list(joined)), arrow_text(list(joined.values())))


def _split_delimited(rows: pa.Array, delimiter: str) -> pa.Array:
    quoted = pc.match_substring(rows, '"')
    if delimiter == CELL or not pc.any(quoted).as_py():
        return pc.split_pattern(rows, delimiter)
    texts = rows.filter(quoted).to_pylist()
    cells = [CELL.join(row) for row in csv.reader(texts, delimiter=delimiter, skipinitialspace=True)]
    if len(cells) != len(texts):  # A quote that is never closed has swallowed the rows after it.
        cells = [CELL.join(_split_one(line, delimiter)) for line in texts]
    marked = pc.replace_with_mask(pc.replace_substring(rows, delimiter, CELL), quoted, arrow_text(cells))
    return pc.split_pattern(marked, CELL)


def _without_padding_tabs(rows: pa.Array, width: int) -> pa.Array:
    """Tabs are doubled to line columns up. A row with too many cells is read so if that gives it the right number."""
    single = pc.replace_substring_regex(pc.utf8_trim_whitespace(rows), r"\t+", "\t")
    has_surplus = pc.greater_equal(pc.count_substring(pc.utf8_rtrim_whitespace(rows), "\t"), width)
    fits = pc.equal(pc.count_substring(single, "\t"), width - 1)
    return pc.if_else(pc.and_(fits, has_surplus), single, rows)


def _split_by_position(rows: Sequence[str], title_line: str, width: int) -> pa.Array | None:
    """Columns are cut where every line, the header too, has a space."""
    length = max(map(len, [*rows, title_line]))
    if length > 5000:
        return None
    filled = np.zeros(length, bool)
    for line in [*rows, title_line]:
        filled[: len(line)] |= np.frombuffer(line.encode("utf-32-le"), np.uint32) != 32
    runs = [match.span() for match in re.finditer(b"\x01+", filled.tobytes())]
    starts = [start for start, stop in runs if title_line[start:stop].strip()]
    if len(starts) != width or starts[0] != runs[0][0]:
        return None
    cuts = list(zip(starts, [*starts[1:], length], strict=True))
    return pa.array([[line[start:stop] for start, stop in cuts] for line in rows], pa.list_(pa.large_string()))


def _split_aligned(rows: pa.Array, lines: pa.Array, header: Header) -> pa.Array:
    trimmed = pc.utf8_trim_whitespace(rows)
    if header.delimiter == WIDE_SPACES:
        cells = pc.split_pattern_regex(trimmed, r"\s{2,}|\t")
    elif pc.any(pc.match_substring(trimmed, '"')).as_py():
        cells = _split_delimited(pc.replace_substring_regex(trimmed, r"\s+", " "), SPACES)
    else:
        cells = pc.ascii_split_whitespace(trimmed)
    width = len(header.titles)
    if header.row < 0 or (np.diff(cells.offsets.to_numpy()) == width).all():
        return cells
    title_line = re.sub(r"^[#%/]+", lambda mark: " " * len(mark[0]), lines[header.row].as_py())
    by_position = _split_by_position(rows.to_pylist(), title_line, width)
    return cells if by_position is None else by_position


def _check_widths(grid: Grid, least: int, most: int | None) -> None:
    """A row with a cell too few or too many may be shifted, and would be read wrongly."""
    widths, is_short = grid.widths, grid.widths < least
    if is_short.sum() >= max(2, len(widths) / 20) and grid.header.delimiter not in (SPACES, WIDE_SPACES):
        last_cells = grid.column(least - 1)
        if not pc.any(pc.equal(last_cells, "")).as_py():
            grid.notes.append(f"has {is_short.sum():,} short rows, which were read as ending in blank cells")
            is_short[:] = False
    is_long = np.zeros(len(widths), bool)
    if most is not None and (widths > most).any():
        over = np.flatnonzero(widths > most)
        is_long[over] = [any(cell.strip() for cell in row[most:]) for row in grid.cells.take(over).to_pylist()]
    for row in np.flatnonzero(is_short | is_long):
        grid.problems[int(row)] = f"has {widths[row]} cells where {least} are expected"


def read_grid(lines: pa.Array, header: Header, least: int | None = None, is_open_ended: bool = False) -> Grid:
    """The rows under `header`, without blank rows, rules, comments and repeats of the header."""
    is_comment = _matches(lines, _COMMENT)
    is_row = ~_matches(lines, rf"^[\s\p{{Z}},;|\"=+:_{CELL}-]*$") & ~is_comment
    is_row[: header.row + 1] = is_comment[: header.row + 1] = False
    if header.row >= 0:
        is_row &= pc.not_equal(lines, lines[header.row]).to_numpy(zero_copy_only=False)
        below = lines[header.row + 1 : header.row + 2].to_pylist()
        if below and all(
            re.fullmatch(rf"[(\[]?(?:{_NEUTRAL}|-)?[)\]]?", cell.strip().lower())
            for cell in _split_one(below[0], header.delimiter)
        ):
            is_row[header.row + 1] = False
    is_aligned = header.delimiter in (SPACES, WIDE_SPACES)
    if not is_aligned and header.delimiter != CELL:
        lines = _join_broken_rows(lines, is_row, header)
    rows = lines.filter(is_row)
    even = _without_padding_tabs(rows, len(header.titles)) if header.delimiter == "\t" and not is_open_ended else rows
    cells = _split_aligned(rows, lines, header) if is_aligned else _split_delimited(even, header.delimiter)
    shown = pc.replace_substring(rows, CELL, "\t") if header.delimiter == CELL else rows
    grid = Grid(header, np.flatnonzero(is_row) + 1, shown, cells)
    _check_widths(grid, least or len(header.titles), None if is_open_ended else len(header.titles))
    hidden = np.flatnonzero(is_comment)[_matches(lines.filter(is_comment), r"\d\.\d+[^\pL]+-?\d+\.\d")]
    if len(hidden) and header.row >= 0:
        grid.notes.append(
            f"has {len(hidden):,} rows commented out (the first on line {hidden[0] + 1}), which were not read"
        )
    return grid
