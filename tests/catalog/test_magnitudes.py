import numpy as np
import pytest

from helpers import convert_with, merged
from seisrate.catalog.magnitudes.relations import Relation
from seisrate.catalog.reading.relation_files import read_relations, relations_csv
from seisrate.errors import InputError
from seisrate.study.catalog import Magnitudes

BETA = np.log(10)


def converted(*measures, year=2000, place="40,-112", relations="utah", **settings):
    """One event, with each measure ("value,scale,agency") from a source of its own."""
    rows = {f"s{n}": [f"x,{year}-01-01T00:00:00,{place},{measure}"] for n, measure in enumerate(measures)}
    found = merged(header="id,time,latitude,longitude,mag,magtype,agency", **rows)
    relations = read_relations(relations) if isinstance(relations, str) else relations
    return convert_with(found.events, found.measures, relations, Magnitudes(**settings))


def event(*measures, **keys):
    return converted(*measures, **keys).uniform.iloc[0]


@pytest.mark.parametrize(
    ("measure", "year", "basis", "magnitude", "sigma"),
    [
        ("VI,I0,", 1900, "CR-13", 4.81, 0.5),
        ("VII,I0,", 1900, "CR-13", 5.58, 0.5),
        ("IV,I0,", 1900, "CR-14", 3.67, 0.5),
        ("4,ml,SLC", 2000, "CR-1", 4.02, 0.14),
        ("4,ML,UU", 1970, "CR-2>CR-1", 4.02, 0.28),
        ("4,MD,uu", 2000, "CR-3", 3.94, 0.22),
        ("4,MC,UU", 1978, "CR-4>CR-1", 4.02, 0.30),
        ("4,MC,UU", 1970, "CR-5>CR-1", 4.02, 0.31),
        ("4,ML,NEIC", 2000, "CR-6>CR-1", 3.93, 0.29),
        ("4,mb,us", 2000, "CR-8", 3.89, 0.21),
        ("4,mb,GS", 1985, "CR-9>CR-1", 3.78, 0.45),
        ("4,mb,GS", 1970, "CR-10>CR-1", 3.41, 0.56),
        ("4,mb,ISC", 1970, "CR-11", 3.91, 0.30),
        ("1000,A_VII,", 1900, "CR-15", 5.66, 0.35),
        ("4,mB,GS", 2000, "as-M", 4, 0.3),
        ("4,ML,", 2000, "as-M", 4, 0.3),
        ("3.5,mb,GS", 2000, "as-M", 3.5, 0.3),
        ("5,Mww,GS", 2000, "Mw", 5, 0.1),
        ("5,Mw,GS", 1980, "Mw-early", 5, 0.15),
    ],
)
def test_the_utah_relations(measure, year, basis, magnitude, sigma):
    found = event(measure, year=year)
    assert (found.basis, found.magnitude, round(found.sigma, 2)) == (basis, magnitude, sigma)


def test_a_relation_has_a_region():
    assert event("4,ML,GS", place="43,-112").basis == "CR-7>CR-1"


def test_the_best_rank_wins_and_the_preferred_mw():
    found = converted("VII,I0,", "4,ML,UU", "5.1,Mw,A", "5.3,Mw,B")
    assert found.uniform.magnitude[0] == 5.1 and found.conversions.weight.tolist() == [0, 0, 1, 0]


def test_inverse_variance_counts_a_repeat_once():
    found = event("4,ML,UU", "4.1,ml,SLC", "3,MC,UU")
    weights = np.array([0.14, 0.22]) ** -2.0
    assert found.magnitude == round(np.average([4.015, 3.014], weights=weights), 2)
    assert found.sigma == pytest.approx(weights.sum() ** -0.5, abs=1e-6)


def test_the_conventions_differ_by_beta_sigma_squared_once_term_b_is_in():
    observed, expected = (
        event("VII,I0,", "10000,FA,", year=1910, convention=name) for name in ("observed", "expected")
    )
    assert round(observed.sigma, 3) == 0.287 and round(BETA * observed.sigma**2, 2) == 0.19
    assert observed.magnitude - expected.magnitude == pytest.approx(0.19, abs=0.0101)


@pytest.mark.parametrize(
    ("regression", "convention", "sign"),
    [
        ("orthogonal", "observed", 0),
        ("orthogonal", "expected", -1),
        ("least_squares", "observed", 1),
        ("least_squares", "expected", 0),
    ],
)
def test_each_kind_of_regression_is_shifted_rightly(regression, convention, sign):
    found = event("4,ML,A", relations=[Relation("r", "ML", regression=regression, sigma=0.3)], convention=convention)
    assert found.magnitude == round(4 + sign * BETA * 0.09, 2)


def test_as_reported_is_never_shifted():
    found = event("4.3,ML,A", "5,Mw,B", relations=None, convention="expected", default_sigma=0.2)
    assert (found.magnitude, found.sigma, found.rounding) == (4.3, 0.2, 0.1)
    assert "no sigma" in converted("4.3,ML,A", relations=None).warnings[0]


@pytest.mark.parametrize("missing", ["", "NaN", "-9.99", "null"])
def test_a_missing_magnitude_is_a_reason(missing):
    assert converted(f"{missing},ML,UU").unsized.reason.tolist() == ["no magnitude"]


def test_the_global_set():
    assert event("5,mb,ISC", "5.2,mb,GS", relations="global", convention="expected").magnitude == 5.28
    assert event("7,Ms,ISC", relations="global", convention="expected").magnitude == 7.01


def test_a_set_reads_back_as_it_was_written(tmp_path):
    (path := tmp_path / "own.csv").write_text(relations_csv(read_relations("utah")))
    assert read_relations(str(path)) == read_relations("utah")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("r,ML,0,one,orthogonal,0.2,2,", "line 2: slope 'one' is not a number"),
        ("r,ML,0,1,orthogonl,0.2,2,", "Did you mean 'orthogonal'"),
        ("r,ML,0,1,orthogonal,,2,", "needs a sigma"),
        ("r,ML,0,1,orthogonal,0.2,2,r", "closes a circle"),
        ("r,ML,0,10,orthogonal,0.2,2,", "into M 40.0"),
    ],
)
def test_bad_relations(tmp_path, row, message):
    (path := tmp_path / "own.csv").write_text(f"id,scale,intercept,slope,regression,sigma,rank,feeds\n{row}\n")
    with pytest.raises(InputError, match=message):
        converted("4,ML,A", relations=str(path))


def test_a_chain_never_guesses_between_two_relations():
    relations = [
        Relation("R1", "mb", sigma=0.2),
        Relation("R1", "ML", sigma=0.1),
        Relation("R2", "MC", sigma=0.1, feeds="R1"),
    ]
    with pytest.raises(InputError, match="two relations have that id"):
        converted("3,MC,A", relations=relations)


def test_measures_that_fit_no_relation_are_announced():
    assert "fit 1 measure of ML, from 4 to 4. Such measures are taken as M" in converted("4,ML,").warnings[0]
    assert (
        "without a magnitude"
        in converted("IX,I0,", relations=[Relation("r", "I0", max=7, sigma=0.5, rank=3)]).warnings[0]
    )
