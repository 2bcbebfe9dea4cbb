"""A person's decisions about records, applied on every build."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions
from seisrate.earth.distances import wrap_longitude
from seisrate.errors import InputError, located, suggest
from seisrate.files.rows import Row, read_rows, read_time
from seisrate.readers import names
from seisrate.tables.layout import TABLES

ACTIONS = ("merge", "split", "drop", "correct")
_FIELDS = {name: [name] for name in ("action", "record", "other", "field", "value", "reason")}
_PLACES = ("latitude", "longitude", "depth_km")


@dataclass(frozen=True)
class Edit:
    action: str
    record: str
    reason: str
    other: str | None = None
    field: str | None = None
    value: str | float | None = None
    place: str = "edit"


@dataclass
class Decisions:
    """The edits, by row of the records."""

    merges: list[tuple[int, int, Edit]] = field(default_factory=list)
    splits: list[tuple[int, int]] = field(default_factory=list)
    alone: list[int] = field(default_factory=list)
    dropped: list[int] = field(default_factory=list)
    notes: dict[int, str] = field(default_factory=dict)


def _edit(row: Row, place: str) -> Edit:
    cells = row.cells
    action = cells.get("action", "").lower()
    if action not in ACTIONS:
        raise InputError(f"unknown action '{action}'. {suggest(action, ACTIONS)}")
    needs = {"merge": ["other"], "correct": ["field", "value"]}.get(action, [])
    for name in ("record", "reason", *needs):
        if name not in cells:
            raise InputError(f"`{action}` needs a `{name}`. Fill it in.")
    for name in sorted(set(cells) - {"action", "record", "reason", *needs, *(["other"] * (action == "split"))}):
        raise InputError(f"`{action}` takes no `{name}`. Leave it empty.")
    what = {"depth": "depth_km"}.get(cells.get("field", "").lower(), cells.get("field"))
    if what and what.lower() in ("time", "event_type", "magnitude", *_PLACES):
        what = what.lower()
    value = cells.get("value") if what in (None, "time", "event_type") else row.number("value")
    if action == "correct" and value is None:
        raise InputError("`correct` needs a `value`. Fill it in.")
    return Edit(action, cells["record"], cells["reason"], cells.get("other"), what, value, place)


def read_edits(path: Path, name: str) -> list[Edit]:
    with located(name):
        rows = read_rows(path, _FIELDS, ["action", "record", "reason"], others="warn")
    edits = []
    for row in rows:
        with located(place := f"{name}, line {row.line}"):
            edits.append(_edit(row, place))
    return edits


def _resize(measures: pd.DataFrame, record_id: str, row: int, what: str, value: float) -> pd.DataFrame:
    """A measure that the record lacks is added, if its scale is a known one."""
    own = measures[measures.row == row]
    scale = names.UNKNOWN_SCALE if what == "magnitude" else names.scale_name(what)
    found = own.index[own.is_preferred if what == "magnitude" else own.scale == scale]
    if len(found) > 1:
        raise InputError(
            f"the record has {len(found)} measures on the scale {scale}. Correct `magnitude`, the preferred one."
        )
    if not len(found) and scale not in names.aliases("scales").values():
        known = ["time", *_PLACES, "event_type", "magnitude", *names.aliases("scales").values()]
        raise InputError(f"unknown field '{what}'. {suggest(what, known)}")
    low, high = names.size_range(scale)
    if not low <= value <= high:
        raise InputError(f"{what} {value:g} is outside {low:g} to {high:g}. Correct it.")
    if len(found):
        return measures.assign(value=measures.value.mask(measures.index == found[0], value))
    is_magnitude = scale not in names.NOT_MAGNITUDES
    added = {"record_id": record_id, "row": row, "scale": scale, "agency": None, "value": value, "sigma": np.nan}
    added |= {"rounding": 0.1 if is_magnitude else 1.0, "is_preferred": is_magnitude and not own.is_preferred.any()}
    return pd.concat([measures, pd.DataFrame([added]).astype(measures.dtypes)], ignore_index=True)


def _correct(records: pd.DataFrame, measures: pd.DataFrame, row: int, edit: Edit) -> pd.DataFrame:
    what, value = str(edit.field), edit.value
    if what == "time":
        time, records.loc[row, "time_precision"] = read_time(str(value))
        records.loc[row, "time"] = np.datetime64(time, "us")
    elif what == "event_type":
        if (kind := names.event_type_name(str(value))) not in (known := names.aliases("event_types").values()):
            raise InputError(f"unknown event type '{value}'. {suggest(kind, known)}")
        records.loc[row, what] = kind
    elif what in _PLACES:
        number = float(wrap_longitude(np.array(value)) if what == "longitude" else np.array(value))
        column = TABLES["records"].column(what)
        if not column.low <= number <= column.high or abs(float(np.array(value))) > 1000:
            raise InputError(f"{what} {value} is out of range. Correct it.")
        records.loc[row, what] = number
    else:
        return _resize(measures, records.record_id[row], row, what, float(np.array(value)))
    return measures


def apply_edits(
    records: pd.DataFrame, measures: pd.DataFrame, original: Array, edits: list[Edit]
) -> tuple[pd.DataFrame, Decisions]:
    """Corrects `records` in place; returns the corrected measures and the other decisions.

    An edit to a repeat goes to its `original` row.
    """
    decisions = Decisions()
    if not edits:
        return measures, decisions
    named = [name for edit in edits for name in (edit.record, edit.other or edit.record)]
    rows = positions(named, records.source + ":" + records.record_id).reshape(-1, 2)
    for edit, found in zip(edits, rows, strict=True):
        with located(edit.place):
            if found.min() < 0:
                raise InputError(
                    f"there is no record '{edit.record if found[0] < 0 else edit.other}'. Write it as "
                    "source:record_id, as `seisrate explain` prints it; if it has gone, remove the edit."
                )
            row, other = map(int, original[found])
            if edit.other and row == other:
                raise InputError("names the same record twice. Correct `other`.")
            if edit.action == "correct":
                measures = _correct(records, measures, row, edit)
            elif edit.action == "drop":
                decisions.dropped.append(row)
            elif edit.action == "merge":
                decisions.merges.append((row, other, edit))
            elif edit.other:
                decisions.splits.append((row, other))
            else:
                decisions.alone.append(row)
        what = f"correct {edit.field} to {edit.value}" if edit.action == "correct" else edit.action
        decisions.notes[row] = "; ".join(filter(None, [decisions.notes.get(row), f"edit ({what}): {edit.reason}"]))
    return measures, decisions
