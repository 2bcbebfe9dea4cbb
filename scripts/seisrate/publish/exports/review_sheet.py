"""The sheet of suspected duplicates: both records of each pair side by side, and an empty column for the verdict."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from seisrate.arrays import positions, text
from seisrate.catalog.merge.records import full_ids
from seisrate.earth.distances import distance_km
from seisrate.earth.time_arrays import iso_times

_MOST_MEASURES = 6
_SIDES = {"record": "record", "other": "other_record"}
"""The column of `ranked_review` for each side of the sheet."""


def records_under_review(
    ranked: pd.DataFrame, sources: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]]
) -> pd.DataFrame:
    """Return the records that the pairs name, as their sources have them, with their measures as text, by full id."""
    wanted = pd.concat([ranked.record, ranked.other_record])
    pieces = []
    for name, (records, measures) in sources.items():
        own_ids = wanted[wanted.str.startswith(f"{name}:")].str.removeprefix(f"{name}:")
        records = records[positions(records.record_id, among=own_ids) >= 0].assign(source=name)
        measures = measures[positions(measures.record_id, among=own_ids) >= 0]
        measures = measures.groupby("record_id").head(_MOST_MEASURES).reset_index(drop=True)
        words = measures.scale + " " + text(measures.value.to_numpy()) + (" " + measures.agency).fillna("")
        pieces.append(records.assign(measures=records.record_id.map(words.groupby(measures.record_id).agg("; ".join))))
    records = pd.concat(pieces, ignore_index=True)
    return records.set_index(full_ids(records))


def review_sheet(ranked: pd.DataFrame, records: pd.DataFrame, declustered: pd.DataFrame) -> pd.DataFrame:
    """Return the sheet. Its times end in Z, so that a spreadsheet keeps them as text, with all their digits."""
    first, second = (records.loc[ranked[column]].reset_index(drop=True) for column in _SIDES.values())
    km = distance_km(first.longitude, first.latitude, second.longitude, second.latitude)
    sheet = pd.DataFrame({"rank": np.arange(1, len(ranked) + 1), "verdict": "", "reason": "", "kind": ranked.kind})
    event_ids = (ranked.event_id, ranked.other_event_id.fillna(ranked.event_id))
    # Looking for the catalog's events among these few is far quicker than the reverse.
    declustered = declustered[positions(declustered.event_id, among=pd.concat(event_ids)) >= 0]
    sides = {}
    for (side, column), record, event_id in zip(_SIDES.items(), (first, second), event_ids, strict=True):
        is_located = record.latitude.notna() & record.longitude.notna()
        role = np.append(declustered.role, "left out")[positions(event_id, among=declustered.event_id)]
        sides[side] = {
            "": ranked[column],
            "_time": iso_times(record.time, "ms").str.removesuffix(".000") + "Z",
            "_precision": record.time_precision,
            "_latitude": record.latitude.where(is_located),
            "_longitude": record.longitude.where(is_located),
            "_depth_km": record.depth_km,
            "_measures": text(record.measures.astype("str")),
            "_role": text(role),
            "_line": record.file + ":" + record.line.astype("str"),
        }
    for suffix in sides["record"]:
        for side, columns in sides.items():
            sheet[side + suffix] = columns[suffix]
    return sheet.assign(
        km_apart=np.round(km, 1),
        by_chance=ranked.by_chance.map(lambda value: float(f"{value:.2g}")),
        stake_percent=(100 * ranked.stake).round(3),
        fit=ranked.get("fit"),
        detail=ranked.detail,
    )
