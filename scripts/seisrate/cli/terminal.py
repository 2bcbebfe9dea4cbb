"""Tables and users' text on a terminal."""

import re

import pandas as pd

from seisrate.earth.time_arrays import iso_times


def say(*lines: str) -> None:
    """Control characters in a user's file must not reach the terminal."""
    print(re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f]", " ", "\n".join(lines)))


def when(times: pd.Series) -> list[str]:
    return iso_times(times, "ms").str.replace("T", " ").str.replace(r"\.?0{1,3}$", "", regex=True).tolist()


def as_text(frame: pd.DataFrame, widest: int = 48) -> list[str]:
    columns = []
    for name, column in frame.items():
        cells = (
            when(column)
            if column.dtype.kind == "M"
            else [f"{value:.7g}" if isinstance(value, float) else str(value) for value in column]
        )
        cells = [
            str(name),
            *("" if blank else " ".join(cell.split()) for cell, blank in zip(cells, column.isna(), strict=True)),
        ]
        cells = [cell if len(cell) <= widest else cell[: widest - 1] + "…" for cell in cells]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if column.dtype.kind in "iuf" else cell.ljust(width) for cell in cells])
    return ["  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True)]
