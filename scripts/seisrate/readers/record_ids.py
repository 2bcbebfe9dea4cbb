"""Ids that survive added rows and revised magnitudes, and the repeats within one source."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from seisrate.arrays import Array, text
from seisrate.earth.distances import distance_km
from seisrate.earth.time_arrays import ticks
from seisrate.earth.times import DAY

_DIGITS = 13
_REVISED_KM = 100


def _mix(*columns: Any) -> Array:
    """A 64-bit hash of integer columns, by the SplitMix64 finaliser. Stored ids rest on it: never change it."""
    state = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        state = state + np.uint64(0x9E3779B97F4A7C15) + np.asarray(column).astype(np.uint64)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state ^= state >> np.uint64(31)
    return state


def _fixed(values: Any) -> Array:
    return np.round(np.nan_to_num(np.asarray(values, float), nan=-9999) * 1e5).astype(np.int64)


def _place_ids(origins: pd.DataFrame) -> pd.Series:
    hashed = _mix(ticks(origins.time), _fixed(origins.latitude), _fixed(origins.longitude))
    letters = np.full((len(hashed), _DIGITS + 1), ord("h"), np.uint8)
    for place in range(_DIGITS):
        letters[:, place + 1] = np.frombuffer(b"0123456789abcdef", np.uint8)[
            (hashed >> np.uint64(4 * place)) & np.uint64(15)
        ]
    offsets = np.arange(len(hashed) + 1, dtype=np.int64) * (_DIGITS + 1)
    ids = pa.LargeStringArray.from_buffers(len(hashed), pa.py_buffer(offsets), pa.py_buffer(letters))
    return text(ids).set_axis(origins.index)


def _content(origins: pd.DataFrame, measures: pd.DataFrame) -> Array:
    """Equal for records that say the same."""
    own = measures[measures.row.isin(origins.index)]
    labels = pd.util.hash_pandas_object(own[["scale", "agency"]], index=False)
    sizes = np.zeros(len(origins), np.uint64)
    np.add.at(sizes, origins.index.get_indexer(own.row), _mix(labels, _fixed(own.value)))
    kinds = pd.util.hash_pandas_object(origins.event_type, index=False)
    return _mix(
        ticks(origins.time), *(_fixed(origins[name]) for name in ("latitude", "longitude", "depth_km")), kinds, sizes
    )


def assign_ids(origins: pd.DataFrame, measures: pd.DataFrame) -> tuple[pd.Series, pd.Series, list[str]]:
    """Each row's `record_id` and `repeat_of`, and warnings.

    Of rows that share an agency's id the newest keeps it: by `updated`, then by the later file.
    If they are over a day apart the id is a placeholder, and each takes its own hash as a suffix.
    """
    has_id = origins.agency_id.notna()
    ids = origins.agency_id.copy() if has_id.all() else origins.agency_id.fillna(_place_ids(origins))
    repeat_of = pd.Series(None, index=origins.index, dtype="str")
    shared = origins[ids.duplicated(keep=False)].assign(id=ids, has_id=has_id)
    if shared.empty:
        return ids, repeat_of, []
    shared["ticks"] = ticks(shared.time)
    times = shared.groupby("id").ticks
    is_placeholder = times.transform("max") - times.transform("min") > DAY
    shared["id"] = shared.id.mask(is_placeholder, shared.id + "~" + _place_ids(shared))
    shared["content"] = _content(shared, measures)
    # Rows are the same record if they share a true id, or else only if they say the same.
    shared["identity"] = shared.content * (is_placeholder | ~shared.has_id).to_numpy(np.uint64)
    shared["age"] = shared.file_number * (shared.identity == 0)
    shared = shared.sort_values(["updated", "age", "content"], ascending=False, kind="stable")
    count = shared.groupby("id").cumcount()
    shared["record_id"] = shared.id.mask(count > 0, shared.id + "~" + (count + 1).astype("str"))
    kept = shared.groupby(["id", "identity"]).record_id.transform("first")
    ids[shared.index] = shared.record_id
    repeat_of[shared.index] = kept.mask(kept == shared.record_id)
    newest = shared.groupby(["id", "identity"])[["updated", "age", "content"]].transform("first")
    unsettled = shared[
        (shared.updated == newest.updated) & (shared.age == newest.age) & (shared.content != newest.content)
    ]
    places = shared.groupby(["id", "identity"])[["longitude", "latitude"]].transform("first")
    far = shared[distance_km(shared.longitude, shared.latitude, places.longitude, places.latitude) > _REVISED_KM]
    warnings = []
    if len(far):
        warnings.append(
            f"{len(far):,} rows (such as id {far.id.iloc[0]}) were taken as old versions of a row over "
            f"{_REVISED_KM} km "
            "away. If the ids mean nothing, set `columns: {id: null}`"
        )
    if len(unsettled):
        warnings.append(
            f"{len(unsettled):,} rows (such as id {unsettled.id.iloc[0]}) share an id with a different row, "
            "and nothing "
            "says which is newer; one of each was kept. If the ids mean nothing, set `columns: {id: null}`"
        )
    return ids, repeat_of, warnings
