"""Tables and users' text on a terminal."""

import re
from collections.abc import Sequence

import pandas as pd

from seisrate.earth.time_arrays import iso_times

_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(*lines: str) -> None:
    """Print lines. Control characters from a user's file become spaces, so that they cannot act on the terminal."""
    print(_CONTROL_CHARACTERS.sub(" ", "\n".join(lines)))


def conclude(problems: list[str], notes: list[str], warnings: Sequence[str] = ()) -> None:
    """Print what a check has found, and end the process with status 1 if there is any problem."""
    if not problems:
        verdict = (
            "No problem found that would stop a build, but read the warnings." if warnings else "No problem found."
        )
    elif len(problems) == 1:
        verdict = "1 problem found."
    else:
        verdict = f"{len(problems)} problems found."
    say(
        *(f"Problem: {problem}" for problem in problems),
        *(f"Warning: {warning}" for warning in warnings),
        *notes,
        verdict,
    )
    if problems:
        raise SystemExit(1)


def time_texts(times: pd.Series) -> list[str]:
    """Return times such as `1975-03-28 02:31:06.25`, to the millisecond and without trailing zeros."""
    texts = iso_times(times, "ms").str.replace("T", " ")
    return texts.str.replace(r"\.?0{1,3}$", "", regex=True).tolist()


def table_lines(frame: pd.DataFrame, widest: int = 48) -> list[str]:
    """Return a table as lines of aligned text, with its header. A cell is cut to `widest` characters."""
    columns = [_aligned_cells(column, widest) for _, column in frame.items()]
    return ["  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _aligned_cells(column: pd.Series, widest: int) -> list[str]:
    if column.dtype.kind == "M":
        texts = time_texts(column)
    else:
        texts = [f"{value:.7g}" if isinstance(value, float) else str(value) for value in column]

    cells = [str(column.name)]
    for text, is_missing in zip(texts, column.isna(), strict=True):
        cells.append("" if is_missing else " ".join(text.split()))
    cells = [cell if len(cell) <= widest else cell[: widest - 1] + "…" for cell in cells]

    width = max(len(cell) for cell in cells)
    is_number = column.dtype.kind in "iuf"
    return [cell.rjust(width) if is_number else cell.ljust(width) for cell in cells]
