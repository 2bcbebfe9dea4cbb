"""The shared studies and the real catalogs, against published values and independent calculations."""

import numpy as np
import pandas as pd
import pytest

from helpers import ROOT, run, shared, table
from seisrate.earth.distances import distance_km
from seisrate.earth.time_arrays import ticks
from seisrate.readers.ingest import read_catalog
from seisrate.study.load import load_study


def test_utah_published(built):
    results = built("utah-published", "recurrence")
    events, bins = table(results, "declustered"), table(results, "bins").query("fit == 'wasatch_front'")
    front = events[events.longitude.between(-113.25, -110.75) & events.latitude.between(39, 42.5)]
    assert (len(events), events.is_mainshock.sum(), len(front), front.is_mainshock.sum()) == (5380, 2430, 1157, 660)
    assert bins["count"].tolist() == [183, 39, 10, 4, 2, 1, 0]
    assert bins.n_star.round(3).tolist() == [171.811, 37.684, 9.530, 3.220, 1.933, 0.788, 0]
    fits, rates = table(results, "fits"), table(results, "rates").query("magnitude == 5")
    assert fits[["b_value", "b_sigma"]].round(4).iloc[0].tolist() == [1.0695, 0.0585]
    assert fits[["annual_rate", "b_value_uncorrected", "annual_rate_uncorrected"]].round(3).iloc[0].tolist() == [
        7.713,
        1.064,
        8.185,
    ]
    assert (
        rates.annual_rate.round(5).tolist() == [0.03867, 0.03249]
        and round(rates.annual_rate_uncorrected.iloc[0], 5) == 0.04215
    )
    ledger = table(results, "ledger")
    assert sorted(ledger.line) == list(range(2, 5390))
    assert dict(ledger.fate.value_counts()) == {
        "dependent": 2950,
        "mainshock": 2430,
        "duplicate": 5,
        "rejected": 2,
        "culled": 1,
    }


def test_the_shipped_copy_reads_the_same_records(built, tmp_path):
    study = ROOT / "config" / "utah-published.yaml"
    run(tmp_path, "run", study, "ingest", "--config", f"data_dir={shared('data')}")
    for name in ("records", "measures"):
        assert table(tmp_path / "results/utah-published", name, "bem").equals(
            table(built("utah-published", "recurrence"), name, "bem")
        )
    assert load_study(study)[0].recurrence == load_study(shared("studies/utah-published.yaml"))[0].recurrence[:1]


def test_the_usgs_declustering(built):
    events = table(built("usgs-declustering", "decluster"), "declustered")
    events = events[events.longitude.between(-100, -70) & events.latitude.between(30, 47)]
    theirs = "nshm:" + read_catalog(shared("data/nshm/2014_emm.c3.txt")).records.record_id.str.split("~").str[0]
    differing = (events.event_id.str.split("~").str[0].isin(theirs) != events.is_mainshock).sum()
    print(f"{differing} of {len(events)} differ")
    assert len(events) == 6183 - 1 and differing <= 50  # One row is a repeat.


def test_utah_raw_finds_the_published_events(built):
    ours, published = (table(built(name, "recurrence"), "uniform") for name in ("utah-raw", "utah-published"))
    published, time, differences = published[published.magnitude >= 3.55], ticks(ours.time), []
    for event, at in zip(published.itertuples(), ticks(published.time), strict=True):
        seconds = np.abs(time - at) / 1e6
        near = (seconds <= (3600 if event.time.year <= 1962 else 60)) & (
            distance_km(event.longitude, event.latitude, ours.longitude, ours.latitude) <= 100
        )
        differences += [ours.magnitude[np.where(near, seconds, np.inf).argmin()] - event.magnitude] * bool(near.any())
    found, close = len(differences) / len(published), np.mean(np.abs(differences) <= 0.25 + 1e-9)
    print(f"{found:.1%} of {len(published)} found; {close:.1%} within 0.25; median {np.median(differences):.2f}")
    # 1,039 raw rows, less those that are repeats, unreadable or outside the region.
    assert len(published) == 1036 and found >= 0.9 and close >= 0.8


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("day_month_swapped", "1934-03-12 15:05", "1934-12-03 15:05"),
        ("local_time", "1880-07-11 22:00", "1880-07-12 05:00"),
        ("same_time_far_apart", "1987-09-25 04:27", "1987-09-25 04:28"),
    ],
)
def test_the_look_alikes_are_flagged_and_the_edits_settle_them(built, kind, first, second):
    def flagged(results):
        minute = table(results, "merged").set_index("event_id").time.dt.floor("min")
        review = table(results, "review").set_index("kind").loc[[kind]]
        return (
            (review.event_id.map(minute) == pd.Timestamp(first))
            & (review.other_event_id.map(minute) == pd.Timestamp(second))
        ).sum()

    assert (flagged(built("utah-raw", "recurrence")), flagged(built("utah"))) == (1, 0)


def test_explaining_pocatello_valley(built):
    printed = run(built("utah").parents[1], "explain", ROOT / "config/utah.yaml", "1975-03-28", "02:31")
    assert all(
        name in printed
        for name in ("utah/ushis.csv, line 3332", "utah/sra.csv, line 10218", "nshm/2014_wmm.c3.txt, line 2807")
    )
    assert "M = 6.14 ± 0.15, from Mw 6.14 of ushis" in printed and "a measure of better rank is present" in printed
    assert "Role: mainshock" in printed and "N* = 0.942" in printed
