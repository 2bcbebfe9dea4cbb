"""Compare the results of a released seisrate with those of this tree.

Parquet files are read with pyarrow alone, so that neither version's own reader can hide a difference.
"""

import json
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

RELATIVE_TOLERANCE = 1e-9
"""Room for a sum taken in another order, or on another processor, and for nothing else."""
ABSOLUTE_TOLERANCE = 1e-15
GLOSSARY_SHEET = "about"
_WRONG_DATES_AND_SIGNS = [
    "hours_off",
    "days_off",
    "month_off",
    "year_off",
    "julian_calendar",
    "wrong_sign",
    "coordinates_swapped",
]
ADDED_KINDS = {
    "first": {"sensitivity": ["completeness"], "diagnostics": ["depth"], "review": _WRONG_DATES_AND_SIGNS},
    "second": {"review": _WRONG_DATES_AND_SIGNS},
}
"""The kinds of row that each table has gained since a release."""
PROPOSED_STARTS = "the proposed starts"
"""A difference in only this variant of `sensitivity` goes by its name, so that a correction need not cover them all."""
CORRECTIONS = Path(__file__).with_name("corrections.yaml")


@dataclass(frozen=True)
class Difference:
    file: str
    column: str
    """Empty if the difference is in the file as a whole."""
    detail: str

    def __str__(self):
        if self.column:
            return f"{self.file}, column {self.column}: {self.detail}"
        return f"{self.file}: {self.detail}"


def unequal_rows(released, current):
    """True for each row on which two columns differ. Two missing values are equal."""
    if released.dtype.kind == "f":
        is_close = np.isclose(current, released, RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE, equal_nan=True)
        return ~is_close
    is_equal = (released == current) | (released.isna() & current.isna())
    return ~is_equal.to_numpy(bool)


def table_differences(name, released, current):
    """Every released column must be there, with its type and its values, row for row. New columns may join them."""
    if name.endswith("sensitivity.parquet"):  # It has a row for each variant, and new variants may join them.
        current = released[["fit", "variant"]].merge(current, on=["fit", "variant"])
    if len(released) != len(current):
        return [Difference(name, "", f"had {len(released):,} rows, and now has {len(current):,}")]
    differences = []
    for column in released.columns:
        if column not in current.columns:
            differences.append(Difference(name, column, "is gone"))
            continue
        if released[column].dtype != current[column].dtype:
            detail = f"was {released[column].dtype}, and is now {current[column].dtype}"
            differences.append(Difference(name, column, detail))
            continue
        rows = np.flatnonzero(unequal_rows(released[column], current[column]))
        if len(rows):
            was = released[column].iloc[rows[0]]
            now = current[column].iloc[rows[0]]
            detail = f"{len(rows):,} rows differ; row {rows[0] + 1} was {was!r}, and is now {now!r}"
            is_proposal = name.endswith("sensitivity.parquet") and set(released.variant.iloc[rows]) == {PROPOSED_STARTS}
            differences.append(Difference(name, PROPOSED_STARTS if is_proposal else column, detail))
    return differences


def read_tables(released_path, current_path, release):
    """A table whose rows are of several kinds may gain new kinds. The rows of the released kinds are compared."""
    released = pd.read_parquet(released_path)
    current = pd.read_parquet(current_path)
    kinds = ADDED_KINDS.get(release, {}).get(released_path.stem)
    if kinds:
        current = current[~current.kind.isin(kinds)].reset_index(drop=True)
    if released_path.stem == "review":  # Its order is a ranking, which has changed.
        pair = ["event_id", "other_event_id"]
        return released.sort_values(pair, ignore_index=True), current.sort_values(pair, ignore_index=True)
    return released, current


def without_nulls(value):
    """A key that is null and a key that is left out say the same."""
    if isinstance(value, dict):
        return {name: without_nulls(item) for name, item in value.items() if item is not None}
    return value


def receipt_differences(name, released, current):
    """What a job was told and what it said. Its hashes change with any edit to the code."""
    differences = []
    for part in ("settings", "files", "summary", "warnings"):
        if without_nulls(released[part]) != without_nulls(current[part]):
            differences.append(
                Difference(name, part, f"was {released[part]!r:.300}, and is now {current[part]!r:.300}")
            )
    return differences


def workbook_differences(name, released, current):
    """Sheet by sheet. The sheet that explains the columns may be reworded."""
    released_sheets = pd.read_excel(released, sheet_name=None, header=None, engine="calamine")
    current_sheets = pd.read_excel(current, sheet_name=None, header=None, engine="calamine")
    differences = []
    for sheet, cells in released_sheets.items():
        if sheet != GLOSSARY_SHEET and not cells.equals(current_sheets.get(sheet)):
            differences.append(Difference(name, "", f"has other cells in the sheet {sheet}"))
    return differences


def folder_differences(released, current, release, every_file=False):
    """Each released file must still be written, and each table must be equal.

    With `every_file`, the exports, figures and report must have the same bytes, and each job the same summary and
    warnings. That suits a change that should alter nothing at all.
    """
    differences = []
    for old in sorted(path for path in released.rglob("*") if path.is_file()):
        name = old.relative_to(released).as_posix()
        new = current / name
        if not new.is_file():
            differences.append(Difference(name, "", "is no longer written"))
        elif old.suffix == ".parquet":
            differences += table_differences(name, *read_tables(old, new, release))
        elif every_file and name.startswith("provenance/"):
            differences += receipt_differences(name, json.loads(old.read_bytes()), json.loads(new.read_bytes()))
        elif every_file and old.suffix == ".xlsx":
            differences += workbook_differences(name, old, new)
        elif every_file and old.read_bytes() != new.read_bytes():
            differences.append(Difference(name, "", "has other bytes"))
    return differences


def read_corrections(release, path=CORRECTIONS):
    """What has been corrected since a release: the entries under its name, and under those of later releases."""
    by_release = yaml.safe_load(path.read_text("utf-8"))
    names = list(by_release)
    corrections = [correction for name in names[names.index(release) :] for correction in by_release[name]]
    for correction in corrections:
        if not {"study", "reason"} <= set(correction) or ("file" in correction) == ("refused" in correction):
            raise ValueError(f"{path}: {correction} needs `study`, `reason`, and either `file` or `refused`")
        if "refused" in correction and (not correction["refused"] or set("*?[") & set(correction["study"])):
            raise ValueError(f"{path}: {correction} needs a phrase under `refused`, and the whole name of one study")
    return corrections


def correction_for(study, difference, corrections):
    """The declared correction that accounts for a difference, or None."""
    for correction in corrections:
        if "file" not in correction:
            continue
        if not fnmatchcase(study, correction["study"]) or not fnmatchcase(difference.file, correction["file"]):
            continue
        if "columns" not in correction or difference.column in correction["columns"]:
            return correction
    return None


def refusal_for(study, printed, corrections):
    """The declared refusal that accounts for what a failed build printed, or None. A crash is no refusal."""
    _, is_refused, message = printed.partition("Error: ")
    if not is_refused or "Traceback" in printed:
        return None
    for correction in corrections:
        if correction["study"] == study and "refused" in correction and correction["refused"] in message:
            return correction
    return None


def unused(study, corrections, applied):
    """A line for each entry that names this study and accounts for nothing."""
    lines = []
    for correction in corrections:
        if correction["study"] != study or correction in applied:
            continue
        if "refused" in correction:
            lines.append(f"is listed in corrections.yaml as refused with '{correction['refused']}', but is not")
        else:
            lines.append(f"{correction['file']}: is listed in corrections.yaml, but does not differ")
    return lines
