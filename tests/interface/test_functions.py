"""`read_events`, `decluster` and `fit_weichert`, on frames as people have them."""

import matplotlib
import numpy as np
import pandas as pd
import pytest

import seisrate
from helpers import shared, table
from recurrence.catalogs import steady_catalog
from seisrate import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::seisrate.InputWarning")

ORIGIN = ["time", "longitude", "latitude", "magnitude"]
FIT = {"completeness": {3: 1950}, "end": 2010, "bin_width": 0.5, "m_max": 7}
WASATCH_FRONT = {
    "region": {"west": -113.25, "east": -110.75, "south": 39.0, "north": 42.5},
    "completeness": {2.85: 1986, 3.55: 1978, 4.25: 1958, 4.95: 1900, 5.65: 1880, 6.35: 1850},
    "end": 2012.75,
    "bin_width": 0.7,
    "m_max": 7.75,
}


@pytest.fixture
def events():
    return steady_catalog(2000)[[*ORIGIN, "sigma"]]


def test_the_calls_give_the_pipelines_fit_of_the_published_utah_catalog(built):
    measures = [{"column": "BEM", "scale": "M", "sigma_column": "sigM", "rounding_column": "Round"}]
    with pytest.warns(InputWarning, match="2 unreadable rows were left out|5 rows only repeat"):
        events = seisrate.read_events(shared("data/utah/bem.csv"), measures=measures, allow_rejected=2)
    events = seisrate.decluster(events, windows="table")
    fit = seisrate.fit_weichert(events[events.is_mainshock], **WASATCH_FRONT)
    assert round(fit.b_value, 4) == 1.0695
    assert round(fit.rate_above(5.0), 5) == 0.03867

    bins = table(built("utah-published"), "bins").query("fit == 'wasatch_front'").drop(columns="fit")
    pd.testing.assert_frame_equal(fit.bins, bins)


AS_PEOPLE_HAVE_THEM = {
    "shuffled": lambda frame: frame.sample(frac=1, random_state=0),
    "repeated index": lambda frame: frame.set_axis(np.arange(len(frame)) % 3),
    "indexed by time": lambda frame: frame.set_index("time", drop=False),
    "zoned": lambda frame: frame.assign(time=frame.time.dt.tz_localize("UTC").dt.tz_convert("Asia/Kathmandu")),
    "nanoseconds": lambda frame: frame.astype({"time": "datetime64[ns]"}),
    "text": lambda frame: frame.astype({"time": "str", "magnitude": "str"}),
    "objects": lambda frame: frame.astype(object),
    "arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "nullable": lambda frame: frame.convert_dtypes(),
    "east of 180": lambda frame: frame.assign(longitude=frame.longitude + 360),
}


@pytest.mark.parametrize("change", AS_PEOPLE_HAVE_THEM)
def test_any_frame_gives_the_pipelines_numbers_and_is_left_alone(built, change):
    expected = seisrate.open_results(built("default")).table("declustered")
    frame = AS_PEOPLE_HAVE_THEM[change](expected[[*ORIGIN, "sigma"]].assign(row=expected.index))
    untouched = frame.copy(deep=True)

    marked = seisrate.decluster(frame)
    pd.testing.assert_frame_equal(marked[frame.columns], frame)
    assert marked.role.tolist() == expected.role.take(frame.row.astype(int)).tolist()

    keys = {"completeness": {3: 1981, 4: 1963}, "end": 2012, "bin_width": 0.5, "m_max": 7.5}
    mainshocks = marked[marked.is_mainshock]
    fit = seisrate.fit_weichert(mainshocks, **keys)
    assert fit.b_value == pytest.approx(seisrate.fit_weichert(expected[expected.is_mainshock], **keys).b_value)
    pd.testing.assert_frame_equal(frame, untouched)


def test_a_zoned_time_is_counted_in_its_utc_year():
    local = pd.to_datetime(["1999-12-31 20:00", "2005-06-01 00:00", "2009-12-31 20:00"]).tz_localize("America/Denver")
    frame = pd.DataFrame({"time": local, "magnitude": [3.21, 3.73, 4.27]})
    fit = seisrate.fit_weichert(frame, **FIT | {"completeness": {3: 2000}})
    assert fit.bins["count"][:3].tolist() == [1, 1, 0]


def test_clusters_are_named_by_the_callers_ids_whatever_the_order_of_a_tie():
    frame = pd.DataFrame({"event_id": [30, 20, 10], "time": "1900-01-01", "magnitude": [4, 5, 5]})
    frame = frame.assign(longitude=10, latitude=45)
    for rows in (frame, frame[::-1]):
        marked = seisrate.decluster(rows).sort_values("event_id")
        assert marked.cluster_id.tolist() == [10, 10, 10]
        assert marked.parent_id.fillna(0).tolist() == [0, 10, 10]
    assert seisrate.decluster(frame[:0]).role.tolist() == []


def test_n_star_comes_with_sigma_and_takes_its_sign_from_the_convention(events):
    plain = seisrate.fit_weichert(events[ORIGIN], **FIT)
    factor = np.exp((np.log(10) * 0.2) ** 2 / 2)
    assert seisrate.fit_weichert(events, **FIT).rate_above(4) == pytest.approx(plain.rate_above(4) / factor)
    expected = seisrate.fit_weichert(events, **FIT, convention="expected")
    assert expected.rate_above([4, 7]) == pytest.approx([plain.rate_above(4) * factor, 0])
    assert "without N*" in repr(plain)
    assert "with N* for expected magnitudes" in repr(expected)


def test_keywords_may_be_numpy_numbers_and_dates(events):
    keys = {"completeness": {np.float32(3): np.int64(1950)}, "end": pd.Timestamp("2010-01-01 09:00+09:00")}
    assert seisrate.fit_weichert(events, **FIT | keys).b_value == seisrate.fit_weichert(events, **FIT).b_value


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.rename(columns={"magnitude": "Magnitude"}), "no column `magnitude`.* Magnitude"),
        (lambda frame: frame.set_index("time"), "`time` is the index"),
        (lambda frame: frame.assign(time=1975.5), "`time` holds numbers"),
        (lambda frame: frame.assign(time="01/02/2003"), "`time` at index 0: '01/02/2003' is not a date"),
        (lambda frame: frame.assign(time=frame.time.shift()), "`time` is empty in 1 of 2,000 rows"),
        (lambda frame: frame.assign(magnitude=frame.magnitude.shift()), "`magnitude` is empty"),
        (lambda frame: frame.assign(magnitude=-999), "`magnitude` at index 0: '-999' is outside"),
        (lambda frame: frame.assign(magnitude=np.inf), "`magnitude` at index 0: 'inf' is outside"),
        (lambda frame: frame.assign(magnitude="big"), "`magnitude` at index 0: 'big' is not a number"),
        (lambda frame: pd.concat([frame, frame.time], axis=1), "more than one column `time`"),
        (lambda frame: frame.to_dict(), "should be a pandas DataFrame"),
    ],
)
def test_bad_columns(events, change, message):
    with pytest.raises(InputError, match=message):
        seisrate.decluster(change(events))
    with pytest.raises(InputError, match=message):
        seisrate.fit_weichert(change(events), **FIT)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: seisrate.decluster(frame, windows="tabel"), "windows: should be 'table'"),
        (lambda frame: seisrate.decluster(frame, window="table"), "window: unknown key. Did you mean 'windows'"),
        (lambda frame: seisrate.decluster(frame.assign(latitude=-112)), "`latitude` at index 0"),
        (lambda frame: seisrate.decluster(frame.assign(event_id="a")), "`event_id` 'a' stands more than once"),
        (lambda frame: seisrate.fit_weichert(frame.assign(sigma=-1), **FIT), "`sigma` at index 0"),
        (lambda frame: seisrate.fit_weichert(frame[:0], **FIT), "has no rows"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT, rounding="spread"), "no column `rounding`"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT, convention="true"), "convention: should be"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT, region="gone.json"), "gone.json"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT | {"bin_width": 0}), "bin_width: should be"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT | {"m_max": 4}), "above `m_max`"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT | {"completeness": {}}), "completeness"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT | {"completeness": {3: 2015}}), "completeness starts"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT | {"m_min": 2}), "below the first magnitude of completeness"),
        (lambda frame: seisrate.fit_weichert(frame, **FIT, b_prior=1.0), "b_prior: takes a dictionary.* mean, sigma"),
        (lambda frame: seisrate.read_events("gone.csv"), "gone.csv: cannot be read"),
        (lambda frame: seisrate.read_events("gone.csv", timezone="UTC"), "Did you mean 'time_zone'"),
    ],
)
def test_bad_keywords_and_values(events, call, message):
    with pytest.raises(InputError, match=message):
        call(events)


@pytest.mark.parametrize(
    ("columns", "keys", "message"),
    [
        ({"is_mainshock": np.arange(2000) > 4}, {}, "5 events are not mainshocks"),
        ({"sigma": [0.2, np.nan] * 1000}, {}, "have no `sigma`"),
        ({"scale": "E[M]"}, {}, "N\\* has the other sign"),
        ({"basis": "CR-1"}, {}, "lost their study's convention"),
        ({"event_id": np.arange(2000) // 2}, {}, "1,000 rows have the `event_id` of another"),
        ({"magnitude": lambda frame: frame.magnitude.round(1)}, {}, "rounded to 0.1"),
        ({}, {"completeness": {1: 1950}, "n_star_b": "fitted"}, "depart from Gutenberg-Richter"),
        ({}, {"end": None}, "counting ends at the last event.*Give the fit.* an `end`"),
    ],
)
def test_warnings_point_at_the_callers_line(events, columns, keys, message):
    with pytest.warns(InputWarning, match=message) as caught:
        seisrate.fit_weichert(events.assign(**columns), **FIT | keys)
    assert caught[0].filename == __file__


def test_read_events_has_one_row_an_event_and_says_what_it_left(tmp_path):
    (tmp_path / "a.csv").write_text(
        "id,time,latitude,longitude,mag,magType,magError,type,updated\n"
        "b,2001-01-02T00:00:00Z,40,-112,3.0,ml,,earthquake,2001-01-03T00:00:00Z\n"
        "b,2001-01-02T00:00:00Z,40,-112,3.4,mw,0.1,earthquake,2002-01-03T00:00:00Z\n"
        "a,2001-01-01T00:00:00Z,40,-112,,,,quarry blast,2001-01-03T00:00:00Z\n"
    )
    with pytest.warns(InputWarning) as caught:
        events = seisrate.read_events(tmp_path / "a.csv")
    assert events.event_id.tolist() == ["a", "b"]
    assert events.loc[1, ["magnitude", "sigma", "scale"]].tolist() == [3.4, 0.1, "Mw"]
    told = " ".join(str(warning.message) for warning in caught)
    for note in ("1 row only repeats", "1 event has no magnitude", "blast: 1"):
        assert note in told


def test_a_fit_shows_itself_in_a_notebook_and_leaves_matplotlib_alone(events):
    fit = seisrate.fit_weichert(events, **FIT)
    assert f"b = {fit.b_value:.4f}" in fit._repr_html_()
    figure = fit.plot()
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert matplotlib.rcParams["font.size"] == matplotlib.rcParamsDefault["font.size"]
    assert figure.axes[1].lines[0].get_ydata() == pytest.approx(fit.rates.annual_rate)
