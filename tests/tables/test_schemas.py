"""Each key and each rule accepts a sound table and refuses a broken one. So does the schema that people are given."""

import io

import numpy as np
import pandas as pd
import pytest
from pandera.errors import SchemaError, SchemaErrors

import seisrate
from helpers import ROOT
from seisrate.tables.layout import TABLES
from seisrate.tables.parquet import read_table, write_table
from seisrate.tables.schemas import SchemaViolation

STORED = ROOT / "tests/compat/version_1/results/stored"

HISTOGRAM = "log_eta,count,log_threshold\n-5.1,3,-5\n-4.9,4,-5"
AS_CSV = {
    "links": "event_id,earlier_id,centre_id,days_apart,km_apart,log_eta,log_threshold\nb,a,a,1,2,-6,-5",
    "mechanisms": "record_id,strike,dip,rake,mrr\na,40,55,90,1e17",
    "ranked_review": "kind,event_id,other_event_id,detail,time,by_chance,record,other_record,stake\n"
    "year_off,a:1,b:1,a year off,2000-01-01,0.001,a:1,b:1,0.1",
    "neighbour_distances": HISTOGRAM,
    "varied_distances": HISTOGRAM,
    "m_max": "fit,method,m_max,m_observed,m_observed_sigma,largest_of,m_max_1,m_max_2,m_max_3,m_max_4,m_max_5\n"
    "a,epri,7,5.8,0.2,100,6,6.5,7,7.5,8\na,kijko_sellevoll,,5.8,0.2,100,,,,,",
    "b_positive": "fit,b_value,difference_count,rounding\na,1,30,0.1",
    "detection": "fit,year,m_half_detected,detection_spread,b_value\na,1900,5,0.2,1\na,2000,3,0.2,1",
    "depths": "fit,upper_depth_km,lower_depth_km,count\na,0,5,3\na,,,1",
    "magnitude_basis": "fit,m_low,scale,agency,relation,rank,count,weighted_count,n_star\n"
    "a,3,ML,,r,2,2,1.7,1.6\na,3,MC,UU,c,2,1,0.3,0.2",
    "blast_places": "name,west,east,south,north,from_hour,to_hour,cell_degrees,day_count,night_count,p_value,count,"
    "exclusion_zone\nq,179.9,-179.9,1,1.1,10,14,0.05,30,1,1e-8,33,{}",
    "combined_rates": "fit,magnitude,annual_rate,annual_rate_low,annual_rate_high\na,5,0.2,0.1,0.3\na,6,0.02,0.01,0.03",
    "choices": "fit,alternative,weight,differs_in,annual_rate_m5\na,own,0,-,0.1\na,other,1,rule,0.2",
    "cells": "grid,longitude,latitude,m_min,m_max,b_value,annual_rate\ng,1,2,5,7,1,0.1",
    "model_counts": "model,kind,fit,period,is_independent,m_low,m_high,observed,expected,expected_low,expected_high,"
    "observed_above,expected_above,expected_above_low,expected_above_high\n"
    "a,fit,a,fitted,False,3,4,9,10,5,16,11,11,6,17\na,fit,a,fitted,False,4,5,2,1,0,3,2,1,0,3",
    "model_tests": "model,kind,period,is_independent,test,result,p_value,level,is_warning,log_likelihood,"
    "count_without_rate,detail\ng,grid,held_out,True,spatial,failed,0,0.05,True,-inf,1,one event had no rate",
    "moment_rates": "model,kind,fit,events,m_min,moment_rate,catalog_moment_rate,simulated_low,simulated_median,"
    "simulated_high,share_with_less\na,fit,a,mainshocks,3,2e17,4e16,2e16,6e16,7e17,0.3",
    "skill": "grid,learn_end,count,log_likelihood,gain_per_event\ng,2000,10,-inf,0",
    "zones": "fit,entry,zone,fit_keys,outline\nall,all,,{},\nz/a,z,a,{},{}",
    "source_parts": "source,kind,part,in_region,share\nf,fault,whole,True,1\n"
    "z,fit,capped,True,0.25\nz,fit,uncapped,True,0.75",
    "cap": "m_cap,outline\n6.5,",
    "model_files": "model_file,alternative,weight\nsource_model.xml,own,\nlow.xml,own,0.4\nhigh.xml,own,0.6",
    "model_sources": "alternative,source_id,name,kind,tectonic_region,weight,rake,"
    "upper_depth_km,lower_depth_km,geometry"
    "\n,fault1_1,f,fault,crust,1,-90,0,15,[]\nown,grid1,g,grid,crust,1,0,0,15,",
    "model_rates": "model_file,source_id,magnitude,annual_rate\n,fault1_1,7,0.001\nlow.xml,grid1,5.05,0.1",
    "model_job": "longitude,latitude,mesh_km,spacing_km\n-112,40,2,10",
    "model_notes": "note\nit holds no source",
    "slabs": "slab,longitude,latitude,top_km,dip,strike,longitude_step,latitude_step,interface_bottom_km\n"
    "s,122,24,30,20,270,0.05,0.05,47",
    "class_edits": "event_id,field,value,edit,reason\na:1,tectonic_class,interface,edits.csv,a tsunami",
    "classes": "event_id,tectonic_class,slab,slab_offset_km,reason,is_guess\na:1,interface,s,-2,near the top,True",
    "interface_rates": "source,magnitude,fit,catalog_rate,catalog_rate_low,catalog_rate_high,replaces_fit\n"
    "f,6,a,0.2,0.1,0.3,True",
    "sites": "name,site,longitude,latitude,vs30\ng,1,-112,40,760",
    "hazard_sources": "name,source,kind,tectonic_region,n_branches,annual_rate,smallest_magnitude,largest_magnitude\n"
    "g,f,fault,crust,3,0.01,5,7",
    "source_curves": "name,site,period_s,source,sa_g,annual_rate\ng,1,0,f,0.1,0.01\ng,1,0,f,0.2,0.001",
    "fractiles": "name,site,period_s,fractile,sa_g,annual_rate\ng,1,0,0.5,0.1,0.01\ng,1,0,0.5,0.2,0.001",
    "disaggregation": "name,site,period_s,sa_g,magnitude_low,distance_low_km,epsilon_low,share\n"
    "g,1,0,0.1,5,0,-1,0.4\ng,1,0,0.1,5,0,0,0.6",
    "disaggregation_means": "name,site,period_s,sa_g,magnitude,distance_km,epsilon,annual_rate,mode_magnitude_low,"
    "mode_distance_low_km,mode_epsilon_low,mode_share,beyond_edges\ng,1,0,0.1,6,20,0.5,0.001,6,10,0,0.2,0",
    "tornado": "name,site,period_s,annual_rate,node,choice,weight,sa_g\n"
    "g,1,0,0.001,models,a,0.4,0.2\ng,1,0,0.001,models,b,0.6,0.3",
}
"""The tables that the first release did not write."""

EVENTS = pd.DataFrame(
    {
        "event_id": ["fore", "main", "after", "alone"],
        "time": pd.to_datetime(["2000-01-01", "2000-01-02", "2000-01-03", "2010-01-01"]),
        "magnitude": [4.0, 6.0, 4.0, 5.0],
        "is_mainshock": [False, True, False, True],
        "role": ["foreshock", "mainshock", "aftershock", "mainshock"],
        "cluster_id": ["main", "main", "main", "alone"],
        "parent_id": ["main", None, "main", None],
    }
).assign(source="s", time_precision="day", latitude=40.0, longitude=-112.0, event_type="earthquake", rounding=0.1)


def sound(name):
    if name == "declustered":
        return EVENTS.assign(basis="Mw")
    if name in AS_CSV:
        return pd.read_csv(io.StringIO(AS_CSV[name]))
    return read_table(min(STORED.rglob(f"{name}.parquet")))


def write(name, rows):
    write_table(name, rows, io.BytesIO(), {})


def failed_checks(name, rows):
    with pytest.raises(SchemaErrors) as raised:
        seisrate.schema(name).validate(rows, lazy=True)
    assert {error.reason_code.name for error in raised.value.schema_errors} == {"DATAFRAME_CHECK"}
    return [error.check.error for error in raised.value.schema_errors]


def rising(rows):
    return np.linspace(0.01, 0.02, len(rows))


def too_light(rows):
    return rows.weight * (1 - 1e-6)


BREAKS = [  # The table, words of the rule, and the columns that break it.
    ("zones", "has an `outline`", {"outline": None}),
    ("model_counts", "is above", {"m_high": 3.0}),
    ("model_counts", "≤", {"expected_low": 20.0}),
    ("model_counts", "does not rise", {"expected_above": rising}),
    ("model_tests", "only a test that failed", {"result": "passed"}),
    ("moment_rates", "≤", {"simulated_median": 1e18}),
    ("model_files", "sums to 1", {"weight": too_light}),
    ("source_parts", "sums to 1", {"share": 0.5}),
    ("model_sources", "is above", {"lower_depth_km": 0.0}),
    ("model_sources", "only a grid", {"geometry": None}),
    ("records", "names a record", {"repeat_of": "nobody"}),
    ("members", "or dropped record", {"match": "dropped"}),
    ("members", "or dropped record", {"event_id": None}),
    ("members", "a preferred", {"match": "window"}),
    ("conversions", "sums to", {"weight": too_light}),
    ("conversions", "has a `magnitude`", {"magnitude": np.nan}),
    ("declustered", "agrees", {"role": "mainshock"}),
    ("declustered", "has no `parent_id`", {"parent_id": "main"}),
    ("declustered", "has no `parent_id`", {"parent_id": None}),
    ("declustered", "names a mainshock", {"cluster_id": ["main", "main", "fore", "alone"]}),
    ("declustered", "names a mainshock", {"cluster_id": "main"}),
    ("declustered", "the parent", {"parent_id": ["main", None, "nobody", None]}),
    ("declustered", "the parent", {"parent_id": ["alone", None, "main", None]}),
    ("declustered", "the parent", {"magnitude": [4.0, 6.0, 6.1, 5.0]}),
    ("declustered", "the parent", {"role": ["aftershock", "mainshock", "aftershock", "mainshock"]}),
    ("declustered", "the parent", {"role": ["foreshock", "mainshock", "foreshock", "mainshock"]}),
    ("declustered", "is no mainshock", {"dependent_flag": "a: Ind is 0"}),
    ("links", "itself", {"earlier_id": "b"}),
    ("links", "is above", {"log_eta": -5}),
    ("ledger", "no `record_id`", {"record_id": None}),
    ("ledger", "no `event_id`", {"fate": "dropped"}),
    ("periods", "≤ `m_high`", {"m_high": 0}),
    ("periods", "is above", {"end_year": lambda rows: rows.start_year}),
    ("periods", "at most", {"years": lambda rows: rows.end_year - rows.start_year + 0.001}),
    ("bins", "≤ `m_high`", {"m_high": 0}),
    ("fits", "is above", {"m_max": lambda rows: rows.m_min}),
    ("fits", "has a `b_value`", {"b_value": np.nan}),
    ("interface_rates", "≤", {"catalog_rate_low": 0.25}),
    ("rates", "≤", {"annual_rate_low": lambda rows: rows.annual_rate * 1.000001}),
    ("rates", "≤", {"annual_rate_high": 0}),
    ("rates", "`annual_rate` does not rise", {"annual_rate": rising}),
    ("rates", "`annual_rate_uncorrected` does not rise", {"annual_rate_uncorrected": rising}),
    ("rate_branches", "sums to", {"weight": too_light}),
    ("rate_branches", "sums to", {"weight": 0}),
    ("rate_branches", "is above", {"m_max": 0}),
    ("m_max", "`m_observed` ≤", {"m_max": 5.7}),
    ("m_max", "`m_max_1` ≤", {"m_max_5": 7.4}),
    ("depths", "is above", {"lower_depth_km": 0}),
    ("magnitude_basis", "≤", {"weighted_count": 2.1}),
    ("blast_places", "`north` is above", {"north": 1}),
    ("blast_places", "`to_hour` is above", {"to_hour": 10}),
    ("proposed_completeness", "≤", {"start_year_low": 1990, "start_year_high": 1980}),
    ("combined_rates", "≤", {"annual_rate_high": 0}),
    ("combined_rates", "does not rise", {"annual_rate": rising}),
    ("choices", "sums to", {"weight": 0.6}),
    ("cells", "≤", {"m_max": 4}),
    ("sources", "≤", {"annual_rate_p50": 1}),
    ("sources", "one over", {"recurrence_years": 1}),
    ("branches", "sums to", {"weight": too_light}),
    ("branches", "one over", {"recurrence_years": 1}),
    ("mfds", "is above", {"m_high": lambda rows: rows.m_low}),
    ("mfds", "≤", {"annual_rate_p05": 1}),
    ("rate_table", "sums to", {"weight": too_light, "segment": None, "note": None}),
    ("nodes", "≤", {"low_rate": 1}),
    ("probabilities", "`probability_low` ≤", {"probability_low": 1}),
    ("probabilities", "`combined_probability_low` ≤", {"combined_probability_low": 1, "combined_probability_high": 0}),
    ("probabilities", "`combined_probability` does not rise", {"combined_probability": rising}),
    ("probabilities", "`combined_poisson_probability` does not rise", {"combined_poisson_probability": rising}),
    ("probabilities", "`probability` does not rise", {"probability": rising}),
    ("probabilities", "`poisson_probability` does not rise", {"poisson_probability": rising}),
    ("offset", "≤", {"displacement_p84_m": 100}),
    ("offset_curves", "≤", {"annual_rate_p16": 1}),
    ("offset_curves", "does not rise", {"annual_rate": rising}),
    ("hanging_wall", "sums to", {"weight": too_light}),
    ("hazard_curves", "does not rise", {"annual_rate": rising}),
    ("shares", "sums to", {"share": 0.123}),
    ("hazard_sources", "≤", {"smallest_magnitude": 8}),
    ("source_curves", "does not rise", {"annual_rate": rising}),
    ("fractiles", "does not rise", {"annual_rate": rising}),
    ("disaggregation", "sums to", {"share": 0.123}),
    ("tornado", "sums to", {"weight": too_light}),
]


def rule_with(name, words):
    (text,) = [rule.text for rule in TABLES[name].rules if words in rule.text]
    return text


@pytest.mark.parametrize("name", TABLES)
def test_a_sound_table_passes_in_any_order_and_with_any_index(name):
    rows = sound(name).sample(frac=1, random_state=0)
    rows.index = [7] * len(rows)
    assert seisrate.schema(name).validate(rows).shape == rows.shape


@pytest.mark.parametrize(("name", "words", "columns"), BREAKS)
def test_a_rule_refuses_a_table_that_breaks_it(name, words, columns):
    broken = sound(name).assign(**columns).sample(frac=1, random_state=0)
    assert rule_with(name, words) in failed_checks(name, broken)
    with pytest.raises(SchemaViolation, match='the rule ".*" fails: row'):
        write(name, broken)


def test_a_repeated_index_does_not_hide_which_rule_fails():
    broken = sound("depths").assign(lower_depth_km=-1).set_axis([7, 7])
    assert failed_checks("depths", broken) == [rule_with("depths", "is above")]


def test_every_rule_is_tried():
    tried = {(name, rule_with(name, words)) for name, words, _ in BREAKS}
    assert tried == {(table.name, rule.text) for table in TABLES.values() for rule in table.rules}


@pytest.mark.parametrize("name", [table.name for table in TABLES.values() if table.key])
def test_a_key_refuses_a_repeated_row(name):
    rows = sound(name)
    with pytest.raises(SchemaViolation, match="the key is repeated: row 0 has"):
        write(name, pd.concat([rows, rows[:1]]))


def test_a_finding_shows_the_columns_of_its_rule():
    with pytest.raises(SchemaViolation) as raised:
        write("depths", sound("depths").assign(lower_depth_km=-1))
    assert raised.value.finding == (
        'the rule "`lower_depth_km` is above `upper_depth_km`" fails: '
        "row 0 has upper_depth_km = 0.0, lower_depth_km = -1.0"
    )


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("conversions", {"weight": 0.0}),
        ("shares", {"share": np.nan}),
        ("rate_branches", {"weight": lambda rows: rows.weight * (1 - 1e-12)}),
        ("hazard_curves", {"annual_rate": lambda rows: 1 + 1e-12 * rising(rows)}),
        ("fits", {"annual_rate": 0.0, "b_value": np.nan}),
        ("rates", {"annual_rate": 0.0, "annual_rate_low": 0.0, "annual_rate_high": np.nan}),
        ("periods", {"years": lambda rows: rows.years / 2}),
    ],
)
def test_empty_results_gaps_and_rounding_errors_are_sound(name, columns):
    rows = sound(name).assign(**columns)
    assert seisrate.schema(name).validate(rows).equals(rows)


def test_every_stored_table_reads_and_passes_its_schema():
    paths = list(STORED.rglob("*.parquet"))
    assert len(paths) == 46
    for path in paths:
        for rows in (read_table(path), pd.read_parquet(path)):
            assert seisrate.schema(path.stem).validate(rows).equals(rows)


def test_a_table_read_from_csv_is_given_its_types():
    stored = read_table(STORED / "catalog/declustered.parquet")
    rows = pd.read_csv(io.StringIO(stored.to_csv(index=False)), dtype={"role": object})
    before = rows.copy()
    pd.testing.assert_frame_equal(seisrate.schema("declustered").validate(rows), stored, check_exact=True)
    pd.testing.assert_frame_equal(rows, before)


def test_times_of_another_precision_or_zone_are_the_same_times():
    events = sound("declustered")
    for time in (events.time.dt.as_unit("ns"), events.time.dt.tz_localize("UTC").dt.tz_convert("Etc/GMT+7")):
        checked = seisrate.schema("declustered").validate(events.assign(time=time))
        assert checked.time.equals(events.time.dt.as_unit("us"))


def test_only_an_optional_column_may_be_absent():
    schema = seisrate.schema("declustered")
    assert "parent_id" not in schema.validate(sound("declustered").drop(columns="parent_id"))
    with pytest.raises(SchemaError, match="column 'role' not in dataframe"):
        schema.validate(sound("declustered").drop(columns="role"))


def test_the_schema_describes_its_columns():
    column = seisrate.schema("declustered").columns["depth_km"]
    assert (column.description, column.metadata) == ("The depth of the hypocentre.", {"unit": "km"})


def test_changing_a_schema_affects_nothing_else():
    schema = seisrate.schema("depths")
    schema.checks.clear()
    broken = sound("depths").assign(lower_depth_km=-1)
    assert len(schema.validate(broken)) == 2
    assert failed_checks("depths", broken) == ["`lower_depth_km` is above `upper_depth_km`"]
    with pytest.raises(SchemaViolation):
        write("depths", broken)


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(seisrate.InputError, match="no table 'declusterd'. Did you mean 'declustered'"):
        seisrate.schema("declusterd")
