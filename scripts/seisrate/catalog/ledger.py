"""What became of every input line."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from seisrate.arrays import first_true, pick, positions, text

_OUTCOMES = (
    ("dropped", "merge"),
    ("duplicate", "merge"),
    ("duplicate", "merge"),
    ("culled", "cull"),
    ("unsized", "magnitudes"),
    ("mainshock", "decluster"),
    ("dependent", "decluster"),
)


def ledger(
    sources: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]],
    members: pd.DataFrame,
    excluded: pd.DataFrame,
    unsized: pd.DataFrame,
    declustered: pd.DataFrame,
) -> pd.DataFrame:
    """`sources` holds each source's records and rejected lines; `members` has the records in that order."""
    lines = pd.concat([records[["file", "line"]] for records, _ in sources.values()], ignore_index=True)
    role = declustered.role
    ends = pd.concat(
        [
            excluded.reason,
            unsized.reason,
            (role + " of " + declustered.cluster_id).mask(role == "mainshock", "independent"),
        ]
    )
    end = positions(members.event_id, pd.concat([excluded.event_id, unsized.event_id, declustered.event_id]))
    is_mainshock = np.concatenate([np.zeros(len(excluded) + len(unsized), bool), role == "mainshock", [False]])[end]
    how = members.match
    outcome = first_true(
        [
            (how == "dropped").to_numpy(),
            (how == "repeat").to_numpy(),
            (how != "preferred").to_numpy(),
            end < len(excluded),
            end < len(excluded) + len(unsized),
            is_mainshock,
            ~is_mainshock,
        ]
    )
    early = ["dropped", "repeats another line of its source", "the same earthquake as a more preferred record"]
    reason = pick(pd.concat([text(early), ends]), np.where(outcome < len(early), outcome, end + len(early)))
    if members.note.notna().any():
        reason = reason + ("; " + members.note).fillna("")
    fates, steps = zip(*_OUTCOMES, strict=True)
    read = lines.assign(
        **members[["source", "record_id", "event_id"]],
        fate=pick(fates, outcome),
        step=pick(steps, outcome),
        reason=reason,
    )
    rejected = [
        unread[["file", "line", "reason"]].assign(source=name, fate="rejected", step="ingest")
        for name, (_, unread) in sources.items()
        if len(unread)
    ]
    return pd.concat([read, *rejected], ignore_index=True) if rejected else read
