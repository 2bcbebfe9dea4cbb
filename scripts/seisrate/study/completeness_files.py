"""Read a completeness table from a file: the proposal that `diagnostics` writes, or a table of the user's own."""

import ast
import re
from contextlib import suppress
from pathlib import Path

from seisrate.errors import InputError, suggest
from seisrate.files.encodings import decode
from seisrate.study import yaml_text

_BETWEEN_DOCUMENTS = re.compile(r"^(?=---\s*$)", re.MULTILINE)
_HEADING = re.compile(r"""^# For the fit ('.*'|".*")\s*$""", re.MULTILINE)
_COLUMNS = {
    "fit": ["fit"],
    "magnitude": ["magnitude", "m_low", "mag", "m"],
    "start": ["start", "start_year", "year"],
}


def heading(fit_name: str) -> str:
    """Return the comment by which a proposal tells one fit's table from another's."""
    return f"# For the fit {fit_name!r}"


def read_completeness(path: Path, fit_name: str) -> object:
    """Return a fit's rows as a study writes them. They are not checked here.

    A file with the tables of several fits must have one for this fit. A file with only one serves any fit.
    """
    if not path.is_file():
        raise InputError(
            "there is no such file. Write a list of {magnitude, start}, `estimate`, or the path of a table. Paths are "
            "relative to `data_dir`, or after `study:` to the study file."
        )
    if path.suffix.lower() in (".yaml", ".yml"):
        return _read_yaml(path, fit_name)

    rows_by_fit = _read_parquet(path) if path.suffix.lower() == ".parquet" else _read_table(path)
    if len(rows_by_fit) == 1:
        return next(iter(rows_by_fit.values()))
    if fit_name not in rows_by_fit:
        raise InputError(f"has no rows for the fit '{fit_name}'. {suggest(fit_name, rows_by_fit)}")
    return rows_by_fit[fit_name]


def read_tables_of_zones(path: Path, entry_name: str) -> dict[str, object]:
    """Return the rows that a file has for each zone of an entry, by the zone's name. It may have none."""
    if not path.is_file():
        return {}
    rows_by_fit: dict[str, object] = {}
    if path.suffix.lower() in (".yaml", ".yml"):
        for text, values in _documents(path):
            named = _HEADING.search(text)
            if named:
                with suppress(SyntaxError, ValueError):
                    rows_by_fit[str(ast.literal_eval(named[1]))] = values
        rows_by_fit = {name: _rows_in(values) for name, values in rows_by_fit.items()}
    else:
        rows_by_fit |= _read_parquet(path) if path.suffix.lower() == ".parquet" else _read_table(path)
    prefix = f"{entry_name}/"
    return {name.removeprefix(prefix): rows for name, rows in rows_by_fit.items() if name.startswith(prefix)}


def _documents(path: Path) -> list[tuple[str, object]]:
    """Return the text and the values of each document in a YAML file."""
    content, _ = decode(path.read_bytes())
    documents = []
    lines_before = 0
    for text in _BETWEEN_DOCUMENTS.split(content):
        values, _ = yaml_text.parse("\n" * lines_before + text)  # So that a message has the file's own line number.
        lines_before += text.count("\n")
        if values is not None:
            documents.append((text, values))
    return documents


def _read_yaml(path: Path, fit_name: str) -> object:
    chosen = _documents(path)
    if len(chosen) > 1:
        chosen = [(text, values) for text, values in chosen if heading(fit_name) in text]
    if len(chosen) != 1:
        raise InputError(f'needs one table under the line "{heading(fit_name)}", and has {len(chosen)}.')
    return _rows_in(chosen[0][1])


def _rows_in(values: object) -> object:
    if isinstance(values, dict) and list(values) == ["completeness"]:
        values = values["completeness"]
    if not isinstance(values, list):
        raise InputError("should hold `completeness:` and under it a list of {magnitude, start}, and nothing else.")
    return values


def _read_table(path: Path) -> dict[str, list[object]]:
    from seisrate.files.rows import read_rows

    rows_by_fit: dict[str, list[object]] = {}
    for row in read_rows(path, _COLUMNS, required=["magnitude", "start"]):
        cells = {name: row.cells[name].replace(",", ".") for name in ("magnitude", "start") if name in row.cells}
        rows_by_fit.setdefault(row.cells.get("fit", ""), []).append(cells)
    return rows_by_fit


def _read_parquet(path: Path) -> dict[str, list[object]]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        rows = pq.read_table(path, columns=["fit", "m_low", "start_year"]).to_pylist()
    except pa.ArrowException:
        raise InputError("is not a Parquet table with the columns `fit`, `m_low` and `start_year`.") from None
    rows_by_fit: dict[str, list[object]] = {}
    for row in rows:
        rows_by_fit.setdefault(row["fit"], []).append({"magnitude": row["m_low"], "start": row["start_year"]})
    return rows_by_fit
