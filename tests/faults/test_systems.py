"""Which keys a rupture, or a fault of a file, takes from where."""

import pytest

from helpers import rate_section, rated, tree
from seisrate.errors import InputError
from seisrate.study.faults import Faults

COUNT = {"method": "poisson_count", "events": 5, "years": 9000}


def system(a=None, b=None, **keys):
    segments = [
        {"name": "A", "geometry": {"length_km": 30}, "rate": {"slip_mm_yr": 1}},
        {"name": "B", "geometry": {"length_km": 40}, "rate": {"slip_mm_yr": 2}},
    ]
    shared = {
        "name": "S",
        "geometry": {"dip": 50, "lower_depth_km": 15},
        "magnitude": {"scaling": "wc94_length_all"},
        "rupture_model": ["A+B"],
    }
    return rated(systems=[shared | keys | {"segments": [segments[0] | (a or {}), segments[1] | (b or {})]}])


def test_the_rate_table_states_what_the_branches_use():
    rows = system(rate=tree(({"method": "slip_rate"}, 0.4), (COUNT, 0.6)))["rate_table"].fillna({"segment": ""})
    assert rows[["segment", "method", "method_weight"]].drop_duplicates().to_numpy().tolist() == [
        ["A", "slip_rate", 0.4],
        ["B", "slip_rate", 0.4],
        ["", "poisson_count", 0.6],
    ]
    tables = system(
        a={"rate": {"recurrence_years": 500}}, rate={"method": "slip_rate", "slip_mm_yr": 1}, rupture_model={"A": 0.5}
    )
    assert (
        tables["branches"].recurrence_years[0] == 1000
        and tables["rate_table"].value[0] == 500
        and "share of 0.5" in tables["rate_table"].note[0]
    )


def test_a_long_rupture_never_takes_a_segments_magnitude():
    assert system({"magnitude": 6.7}, {"magnitude": 6.7})["branches"].magnitude[0] == pytest.approx(7.22, abs=0.005)


def test_keys_are_inherited_whole():
    own = {"rate": {"recurrence_years": 500, "slip_mm_yr": 0.2}}
    assert system(own, rupture_model=["A"], ruptures=[{"name": "A", "rate": {"note": "hi"}}], rate=COUNT)[
        "branches"
    ].recurrence_years.tolist() == [500]
    record = {"rate": {"intervals_years": [1000, 1000], "elapsed_years": 500}}
    assert "T = 2,500" in system(record, rupture_model=["A"], rate=COUNT)["rate_table"].note[0]
    assert system(rate={"vertical_mm_yr": 1, "surface_dip": 60})["branches"].slip_rule[0] == "net"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"a": {"rake": -30}, "b": {"rake": -35}}, "its segments differ in `style` or `rake`"),
        ({"geometry": {"length_km": 70}}, "every segment would take all of it"),
        (
            {"a": {"geometry": {"trace": [[1, 0], [1, 0.3]]}}, "b": {"geometry": {"trace": [[1, 0.6], [1, 0.3]]}}},
            "opposite ways",
        ),
        ({"a": {"geometry": {"trace": [[1, 0], [1, 0.3]], "dip_direction": 180}}}, "runs along `dip_direction`"),
        (
            {"ruptures": [{"name": "A+B", "segment_rates": [{"segments": "A", "rate": {"recurrence_years": 9}}]}]},
            "only slip rates",
        ),
    ],
)
def test_what_cannot_be_inherited_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        system(**keys)


def test_a_nested_node_swings_only_its_share_of_the_rate():
    rates = tree(({"annual_rate": tree((0.001, 0.5), (0.003, 0.5))}, 0.1), ({"annual_rate": 0.002}, 0.9))
    assert rated({"name": "F", "magnitude": 7, "rate": rates})["nodes"].swing[0] == pytest.approx(0.1)


def test_a_key_that_does_nothing_gives_a_warning():
    fault = {"name": "F", "magnitude": 7, "mfd": {"b_value": 1}, "rate": COUNT | {"aperiodicity": 0.5}}
    assert [line.split("`")[1] for line in rate_section(Faults(sources=[fault]))[1]] == [
        "rate.aperiodicity",
        "mfd.b_value",
    ]


def test_a_files_values_go_before_its_defaults(tmp_path):
    (path := tmp_path / "faults.csv").write_text("name,recurrence_years,dip_angle\nF,200,30\n")
    defaults = {"magnitude": 7, "rate": {"method": "slip_rate", "slip_mm_yr": 0.1}}
    tables, warnings, _ = rate_section(Faults(files=[{"path": str(path), "defaults": defaults}]))
    assert tables["branches"].recurrence_years.tolist() == [200]
    assert "not read: dip_angle" in warnings[0]
