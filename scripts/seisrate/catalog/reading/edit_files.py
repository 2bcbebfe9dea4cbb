"""Read the table of edits."""

from pathlib import Path

from seisrate.catalog.merge.edits import ACTIONS, FIELDS, Edit
from seisrate.errors import InputError, located, suggest
from seisrate.files.rows import Row, read_rows

_TEXT_FIELDS = ("time", "event_type")
_COLUMNS = ("action", "record", "other", "field", "value", "reason")
_ALWAYS_NEEDED = ("action", "record", "reason")
_ALSO_NEEDED = {"merge": ("other",), "split": (), "drop": (), "correct": ("field", "value")}


def read_edits(path: Path, name: str) -> list[Edit]:
    """Return the edits in a file. `name` is what messages call the file."""
    with located(name):
        rows = read_rows(path, {column: [column] for column in _COLUMNS}, _ALWAYS_NEEDED, others="warn")
    edits = []
    for row in rows:
        place = f"{name}, line {row.line}"
        with located(place):
            edits.append(_parse_edit(row, place))
    return edits


def _parse_edit(row: Row, place: str) -> Edit:
    action = row.cells.get("action", "").lower()
    if action not in ACTIONS:
        raise InputError(f"unknown action '{action}'. {suggest(action, ACTIONS)}")
    _check_filled_cells(row, action)

    field = None
    value: str | float | None = None
    if action == "correct":
        field = _field_name(row.cells["field"])
        value = row.cells["value"] if field in _TEXT_FIELDS else row.number("value")
        if value is None:
            raise InputError("`correct` needs a `value`. Fill it in.")
    return Edit(
        action=action,
        record=row.cells["record"],
        reason=row.cells["reason"],
        other=row.cells.get("other"),
        field=field,
        value=value,
        place=place,
    )


def _check_filled_cells(row: Row, action: str) -> None:
    """Refuse a row that lacks a cell which its action needs, or fills one which the action would ignore."""
    needed = [*_ALWAYS_NEEDED, *_ALSO_NEEDED[action]]
    for column in needed:
        if column not in row.cells:
            raise InputError(f"`{action}` needs a `{column}`. Fill it in.")
    allowed = [*needed, "other"] if action == "split" else needed
    for column in sorted(row.cells):
        if column not in allowed:
            raise InputError(f"`{action}` takes no `{column}`. Leave it empty.")


def _field_name(word: str) -> str:
    if word.lower() == "depth":
        return "depth_km"
    if word.lower() in FIELDS:
        return word.lower()
    return word  # The name of a scale, in which case matters: mb is not mB.
