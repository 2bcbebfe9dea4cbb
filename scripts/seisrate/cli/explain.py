"""`seisrate explain`: one event, from its raw lines to its N*. `explain_site` does the same for a site's hazard."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from seisrate.arrays import arrow_text
from seisrate.catalog.classes.selection import CLASS_COLUMNS, is_selected, labels_of
from seisrate.catalog.links import Links
from seisrate.catalog.merge.matching import pair_windows
from seisrate.cli.explain_site import site_stories
from seisrate.cli.find_lines import find_lines, rows_where
from seisrate.cli.find_sites import after_name, find_sites
from seisrate.cli.terminal import say, table_lines, time_texts
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.earth.times import SECOND
from seisrate.errors import InputError, suggest
from seisrate.history.receipts import counterpart
from seisrate.history.results import ResultsFolder
from seisrate.messages import Message
from seisrate.pipeline.outdated import describe_outdated, find_outdated
from seisrate.pipeline.plan import plan, results_folder
from seisrate.pipeline.staleness import changed_settings, changes_by_job, root_causes
from seisrate.recurrence.zone_rows import fits_in
from seisrate.study.catalog import Catalog
from seisrate.study.study import Study
from seisrate.wording import counted, figures, some

_MOST_EVENTS_TOLD = 4
"""If more events than this answer to the query, only the largest is explained."""
_MOST_EVENTS_LISTED = 30
_MOST_LINES_LEFT_OUT = 20
_MOST_LINES_OF_A_RECORD = 12
_MOST_FITS = 12


def explain_query(study: Study, data_dir: Path, query: str) -> None:
    """Print the story of the lines of the catalog that answer to a query or, if none does, that of the sites."""
    results = ResultsFolder(results_folder(study))
    query = query.strip()
    entry_names = [entry.name for entry in study.hazard.ground_motion] if study.hazard else []
    named = [name for name in entry_names if after_name(query, name) is not None]

    if study.catalog is not None and results.has("ledger"):
        lines = find_lines(results, [source.name for source in study.catalog.sources], query)
        if len(lines):
            _warn_if_stale(results, study, data_dir)
            _explain_lines(results, lines, study.catalog)
            if named:
                say("", f"{named[0]} names a ground motion too. For that: seisrate explain STUDY {named[0]} site 1")
            return

    found = find_sites(results, query)
    if not found:
        raise _nothing_answers(results, study, query, entry_names, is_entry=bool(named))
    _warn_if_stale(results, study, data_dir)
    say("\n\n".join("\n".join(site_stories(results, asked)) for asked in found))


def _nothing_answers(
    results: ResultsFolder, study: Study, query: str, entry_names: list[str], is_entry: bool
) -> InputError:
    if is_entry or (entry_names and study.catalog is None and not results.has("ground_motion")):
        return InputError(
            f"{results.folder} holds no finished hazard for '{query}'. Build it here first: seisrate run STUDY hazard"
        )
    sites = f"name an entry of `hazard.ground_motion`. {suggest(query, entry_names)}"
    if entry_names and study.catalog is None:
        return InputError(f"no site answers to '{query}'. Give its label, or {sites}")
    if study.catalog is None or not results.has("ledger"):
        text = f"{results.folder} holds no finished catalog. Build it here first: seisrate run STUDY decluster"
        return InputError(f"{text}\nFor a site, {sites}" if entry_names else text)
    text = f"no line answers to '{query}'. Give an id, a UTC time such as 1975-03-28 02:31, or FILE:LINE."
    return InputError(f"{text} For a site, {sites}" if entry_names else text)


def _warn_if_stale(results: ResultsFolder, study: Study, data_dir: Path) -> None:
    changes = _changes(results, study, data_dir)
    if changes:
        say(f"Warning: the study has changed since these results were built, or its files have: {'; '.join(changes)}.")
    elif (outdated := find_outdated(results.folder)).files:
        say(f"Warning: {describe_outdated(outdated)}")


def _explain_lines(results: ResultsFolder, lines: pd.DataFrame, catalog: Catalog) -> None:
    """Print what became of these lines of the ledger, and the story of each of their events."""
    for _, line in lines[lines.event_id.isna()][:_MOST_LINES_LEFT_OUT].iterrows():
        say("", *_raw_text(results, line), f"Left out by the step {line.step}: {line.reason}")

    events = _events_largest_first(results, lines.event_id.dropna())
    if len(events) > 1:
        listed = events[["event_id", "time", "latitude", "longitude", "magnitude"]][:_MOST_EVENTS_LISTED]
        say(f"{len(events):,} events answer to that, the largest first:", *table_lines(listed, widest=80))
    if len(events) > _MOST_EVENTS_TOLD:
        events = events[:1]
    for event_id in events.event_id:
        say(*_story(results, event_id, catalog))


def _changes(results: ResultsFolder, study: Study, data_dir: Path) -> list[str]:
    """Return what the user has changed since the results were built."""
    changes: dict[str, Message] = {}
    for job, stamp in plan(study, data_dir).items():
        receipt = counterpart(job, results.receipts)
        if receipt is None:
            continue
        if receipt.stamp == stamp.digest:
            changes |= changes_by_job({job: receipt}, {job: stamp}, data_dir)  # There may be a newer snapshot.
            continue
        keys = changed_settings(receipt, stamp)
        new_files = [name for name, sha256 in stamp.files.items() if sha256 not in receipt.files.values()]
        if keys:
            changes[job] = Message("settings", f"its settings have changed ({some(keys)})")
        elif new_files and receipt.files:
            changes[job] = Message("files", f"its input files have changed ({some(new_files)})")
    return root_causes(changes)


def _events_largest_first(results: ResultsFolder, event_ids: pd.Series) -> pd.DataFrame:
    is_wanted = pc.field("event_id").isin(arrow_text(event_ids.unique()))
    magnitudes = rows_where(results, "declustered", is_wanted)[["event_id", "magnitude"]]
    events = rows_where(results, "merged", is_wanted).merge(magnitudes, how="left")
    return events.sort_values("magnitude", ascending=False, kind="stable")


def _rows_of(results: ResultsFolder, table: str, event_id: str) -> pd.DataFrame:
    return rows_where(results, table, pc.field("event_id") == event_id)


def _story(results: ResultsFolder, event_id: str, catalog: Catalog) -> Iterator[str]:
    """Follow an event through the steps, until one leaves it out."""
    merged = _rows_of(results, "merged", event_id)
    origin = merged.iloc[0]
    place = (
        "with no location"
        if origin[["latitude", "longitude"]].isna().any()
        else f"{origin.latitude:g}, {origin.longitude:g}"
    )
    yield f"\nEvent {event_id}: {time_texts(merged.time)[0]} UTC, {place}"
    yield from _records(results, merged, catalog)
    yield from _review_cases(results, event_id)
    conversions = _rows_of(results, "conversions", event_id)
    yield from _measures(conversions)

    classes = _rows_of(results, "classes", event_id)
    if len(classes):
        yield from _tectonic_class(classes.iloc[0])

    declustered = _rows_of(results, "declustered", event_id)
    if declustered.empty:
        line = _rows_of(results, "ledger", event_id).query("step != 'merge'").iloc[0]
        yield f"Left out by the step {line.step}: {line.reason}"
        return
    event = declustered.iloc[0]
    yield _magnitude(event, conversions)
    yield _role(results, event)
    if pd.notna(event.parent_id) and results.has("links"):
        yield _link(results, event_id)
    yield from _counting(results, event)


def _raw_text(results: ResultsFolder, line: pd.Series) -> Iterator[str]:
    """Yield the place and the text of a line of the ledger, and the reader's note on it."""
    if line.step == "ingest":
        is_here = (pc.field("file") == line.file) & (pc.field("line") == line.line)
        record = rows_where(results, "rejected", is_here, line.source).iloc[0]
    else:
        record = rows_where(results, "records", pc.field("record_id") == line.record_id, line.source).iloc[0]
    label = line.source if pd.isna(line.record_id) else f"{line.source}:{line.record_id}"
    yield f"  {label}  ({line.file}, line {line.line})"
    for text in record.text.splitlines()[:_MOST_LINES_OF_A_RECORD]:
        yield f"      {text}"
    if pd.notna(record.get("note")):
        yield f"      note: {record.note}"


def _records(results: ResultsFolder, merged: pd.DataFrame, catalog: Catalog) -> Iterator[str]:
    """Yield each of the event's records, and how it came to belong to the event."""
    event_id = merged.event_id.iloc[0]
    members = _rows_of(results, "members", event_id)
    number = {source.name: number for number, source in enumerate(catalog.sources)}
    own_windows = {number[source.name]: source.windows for source in catalog.sources if source.windows}
    yield "Raw lines"
    for _, line in _rows_of(results, "ledger", event_id).merge(members, on=["source", "record_id"]).iterrows():
        yield from _raw_text(results, line)
        if line.match == "preferred":
            how = "gives the origin, as the most preferred record"
        elif line.match == "window":
            sources = Links(*(np.array([number.get(name, -1)]) for name in (line.source, merged.source.iloc[0])))
            window = pair_windows(ticks(merged.time), sources, catalog.merge.windows, own_windows)
            apart = f"{line.seconds_apart:g} s and {line.km_apart:.1f} km"
            how = f"merged: {apart} from the origin; its era's window is {window.ticks[0] / SECOND:g} s and "
            how += f"{window.km[0]:g} km"
        elif line.match == "time":
            how = f"merged by its time alone, {line.seconds_apart:g} s from the origin: no other event fits it"
        elif line.match == "measure":
            how = "gives another measure of a record of its source"
        elif line.match == "edit":
            how = "merged by an edit"
        else:
            how = "repeats another line of its source, so its measures are not used"
        if pd.notna(line.note):
            how += f"; {line.note}"
        yield f"      {how}"


def _review_cases(results: ResultsFolder, event_id: str) -> Iterator[str]:
    names_event = (pc.field("event_id") == event_id) | (pc.field("other_event_id") == event_id)
    for case in rows_where(results, "review", names_event).itertuples():
        other = case.other_event_id if case.event_id == event_id else case.event_id
        with_other = f", with {other}" if pd.notna(other) else ""
        yield f"  To review ({case.kind}){with_other}: {case.detail}"


def _measures(conversions: pd.DataFrame) -> Iterator[str]:
    if conversions.empty:
        return
    rounded = conversions.round({"magnitude": 3, "sigma": 3, "weight": 3}).rename(columns={"magnitude": "M"})
    columns = ["source", "scale", "agency", "value", "relation", "rank", "M", "sigma", "weight", "reason"]
    is_shifted = conversions["shift"].fillna(0).any()
    if set(conversions.relation.dropna()) == {"as_reported"}:
        yield "Measures (none is converted or ranked: the preferred magnitude of the most preferred record is M)"
        columns.remove("rank")
    else:
        yield "Measures (rank 1 is measured Mw, 2 instrumental, 3 felt, 4 a last resort; only the best rank counts)"
    yield from table_lines(rounded[columns], widest=60)
    if is_shifted:
        shifts = ", ".join(f"{shift:+.3f}" for shift in conversions["shift"].dropna())
        yield f"  These M include the shift of βσ² that the study's `convention` asks for: {shifts}"


def _magnitude(event: pd.Series, conversions: pd.DataFrame) -> str:
    used = [f"{row.scale} {row.value:g} of {row.source}" for row in conversions[conversions.weight > 0].itertuples()]
    sigma = f" ± {event.sigma:.3g}" if pd.notna(event.sigma) else ""
    return f"M = {event.magnitude:.2f}{sigma}, from {' and '.join(used)} ({event.basis})"


def _tectonic_class(row: pd.Series) -> Iterator[str]:
    slab = f", slab {row.slab}" if pd.notna(row.slab) else ""
    yield f"Class: {row.tectonic_class}{slab}{' (a guess)' if row.is_guess else ''}. Reason: {row.reason}"
    if pd.notna(row.depth_km):
        basis = "which is a fixed one" if row.depth_basis == "fixed" else f"that of the {row.depth_basis}"
        mechanism = f"the mechanism of {row.mechanism_from}" if pd.notna(row.mechanism_from) else "no mechanism"
        yield f"  It goes by a depth of {row.depth_km:g} km, {basis}, and by {mechanism}"
    if pd.notna(row.slab_offset_km):
        side = "below" if row.slab_offset_km > 0 else "above"
        yield f"  Offset: {abs(row.slab_offset_km):.1f} km {side} the slab's top, there {row.top_km:.1f} km deep"


def _role(results: ResultsFolder, event: pd.Series) -> str:
    cluster = rows_where(results, "declustered", pc.field("cluster_id") == event.cluster_id)
    if event.is_mainshock:
        return f"Role: mainshock, with {counted(len(cluster) - 1, 'dependent event')}"
    flag = f"flagged as dependent by {event.dependent_flag}" if pd.notna(event.dependent_flag) else ""
    if event.role == "flagged":
        return f"Role: {flag}"
    mainshock = cluster[cluster.event_id == event.cluster_id]
    role = f"Role: {event.role} of {event.cluster_id}"
    role += f" (M {mainshock.magnitude.iloc[0]:.2f}, {time_texts(mainshock.time)[0]})"
    if event.parent_id != event.cluster_id:
        role += f", through {event.parent_id}"
    return f"{role}; also {flag}" if flag else role


def _link(results: ResultsFolder, event_id: str) -> str:
    """Say what ties a dependent event to its cluster: its link to an earlier event, or else a later one's to it."""
    links = _rows_of(results, "links", event_id)
    if links.empty:
        links = rows_where(results, "links", pc.field("earlier_id") == event_id)
    link = links.iloc[0]
    pair = f"{link.event_id} came {figures(link.days_apart)} days after {link.earlier_id}"
    if pd.notna(link.log_eta):
        return (
            f"  Linked by nearest neighbours: {pair}, its neighbour, and {figures(link.km_apart)} km away. "
            f"log10 η is {link.log_eta:.2f}, below the threshold of {link.log_threshold:.2f}"
        )
    centre = "it" if link.centre_id == link.earlier_id else f"{link.centre_id}, then the largest of its cluster"
    return (
        f"  Linked by Reasenberg's method: {pair}, within its look-ahead of {figures(link.look_ahead_days)} days, "
        f"and {figures(link.km_apart)} km from {centre}, within a radius of {figures(link.radius_km)} km"
    )


def _counting(results: ResultsFolder, event: pd.Series) -> Iterator[str]:
    """Yield whether each fit counts the event, and with what weight."""
    periods = rows_where(results, "periods", None)
    n_star = _rows_of(results, "n_star", event.event_id)
    bins = _rows_of(results, "completeness", event.event_id).merge(n_star, how="left", on=["fit", "m_low"])
    for row in bins.merge(periods, on=["fit", "m_low"]).itertuples():
        if not row.is_complete:
            is_in_gap = row.start_year <= decimal_years(ticks(pd.Series([event.time])))[0] < row.end_year
            outcome = f"not counted, being {'in one of its `gaps`' if is_in_gap else 'outside those years'}"
        elif pd.isna(row.n_star):
            outcome = "counted"
        else:
            outcome = f"counted, N* = {row.n_star:.3f} (with b = {row.n_star_b:.3g})"
        yield (
            f"Fit {row.fit}: bin M {row.m_low:g} to {row.m_high:g}, "
            f"complete from {row.start_year:g} to {row.end_year:g}: {outcome}"
        )

    first_edges = periods.groupby("fit", sort=False).m_low.min()
    its_class = _rows_of(results, "classes", event.event_id)
    fits = {fit.name: fit for fit in fits_in(rows_where(results, "zones", None))}
    labels = [labels_of(its_class, column) for column in CLASS_COLUMNS]
    for fit, first_edge in first_edges.drop(bins.fit.unique())[:_MOST_FITS].items():
        if not event.is_mainshock and not (fit in fits and fits[fit].counts_all_events):
            cause = "dependent"
        elif event.magnitude < first_edge:
            cause = f"below the first bin, M {first_edge:g}"
        elif len(its_class) and not is_selected(labels[0], labels[1], fits[fit].classes, fits[fit].slab)[0]:
            cause = "of another class or slab"
        else:
            cause = "outside its region or its depths, or above its last bin"
        yield f"Fit {fit}: not counted, being {cause}"
