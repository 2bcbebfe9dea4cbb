"""Every relation that ships: its equation, sigma, range, period and kind of regression."""

from functools import cache

import numpy as np
import pytest

from seisrate.catalog.magnitudes.relations import chain
from seisrate.catalog.reading.relation_files import read_relations

GLOBAL_SETS = [
    "global",
    "di_giacomo_2015",
    "di_giacomo_2015_linear",
    "weatherill_2016",
    "weatherill_2016_isc_mb",
    "gruenthal_2009",
]

# Arabasz (WGUEP, 2013), from his two tables. Each sigma is that of M, at the end of the chain.
UTAH = {
    "CR-1": ("ML", lambda ml: 0.791 * ml + 0.851, 0.14),
    "CR-2": ("ML", lambda ml: ml, 0.28),
    "CR-3": ("MC", lambda mc: 0.929 * mc + 0.227, 0.22),
    "CR-4": ("MC", lambda mc: mc, 0.30),
    "CR-5": ("MC", lambda mc: mc, 0.31),
    "CR-6": ("ML", lambda ml: ml - 0.11, 0.29),
    "CR-7": ("ML", lambda ml: ml + 0.09, 0.28),
    "CR-8": ("mb", lambda mb: 1.078 * mb - 0.427, 0.21),
    "CR-9": ("mb", lambda mb: 1.088 * mb - 0.652, 0.45),
    "CR-10": ("mb", lambda mb: 1.697 * mb - 3.557, 0.56),
    "CR-11": ("mb", lambda mb: 1.162 * mb - 0.740, 0.30),
    "CR-12": ("FA", lambda area: 0.645 + 0.345 * np.log(area) + 0.0018 * np.sqrt(area), 0.35),
    "CR-13": ("I0", lambda intensity: 0.764 * intensity + 0.229, 0.5),
    "CR-14": ("I0", lambda intensity: 0.386 * intensity + 2.126, 0.5),
    "CR-15": ("A_VII", lambda area: 1.619 * np.log10(area) + 0.802, 0.35),
    "CR-16": ("A_VI", lambda area: 1.341 * np.log10(area) + 0.535, 0.35),
    "CR-17": ("A_V", lambda area: 1.445 * np.log10(area) - 0.809, 0.35),
    "CR-18": ("A_IV", lambda area: 1.306 * np.log10(area) - 0.345, 0.35),
}

# Scordilis (2006), Di Giacomo and others (2015), Weatherill and others (2016), and Gruenthal and others (2009).
# All are at second hand, from public transcriptions. The columns are Mw, the range of x, sigma and the regression.
GLOBAL = {
    "S06-mb": (lambda x: 0.85 * x + 1.03, (3.5, 6.2), 0.29, "least_squares"),
    # Scordilis leaves a gap from Ms 6.1 to 6.2. The two lines meet in its middle.
    "S06-Ms-low": (lambda x: 0.67 * x + 2.07, (3.0, 6.15), 0.17, "least_squares"),
    "S06-Ms-high": (lambda x: 0.99 * x + 0.08, (6.15, 8.2), 0.20, "least_squares"),
    "DG15-mb": (lambda x: np.exp(-4.664 + 0.859 * x) + 4.555, (4.0, 6.5), 0.3, "least_squares"),
    "DG15-Ms": (lambda x: np.exp(-0.222 + 0.233 * x) + 2.863, (3.5, 8.0), 0.2, "least_squares"),
    "DG15-mb-linear": (lambda x: 1.38 * x - 1.79, (4.0, 6.5), 0.3, "orthogonal"),
    "DG15-Ms-low": (lambda x: 0.67 * x + 2.13, (3.5, 6.47), 0.2, "orthogonal"),
    "DG15-Ms-high": (lambda x: 1.10 * x - 0.67, (6.47, 8.0), 0.2, "orthogonal"),
    # This slope is unconfirmed: one transcription has 1.048.
    "W16-ISC-mb": (lambda x: 1.084 * x - 0.142, (3.5, 7.0), 0.317, "orthogonal"),
    "W16-NEIC-mb": (lambda x: 1.159 * x - 0.659, (3.5, 7.0), 0.283, "orthogonal"),
    "W16-ISC-Ms-low": (lambda x: 0.616 * x + 2.369, (3.5, 6.0), 0.147, "orthogonal"),
    "W16-ISC-Ms-high": (lambda x: 0.994 * x + 0.100, (6.0, 8.0), 0.174, "orthogonal"),
    "W16-NEIC-Ms-low": (lambda x: 0.723 * x + 1.798, (3.5, 6.47), 0.159, "orthogonal"),
    "W16-NEIC-Ms-high": (lambda x: 1.005 * x - 0.026, (6.47, 8.0), 0.187, "orthogonal"),
    "W16-NEIC-Msz-low": (lambda x: 0.707 * x + 1.933, (3.5, 6.47), 0.179, "orthogonal"),
    "W16-NEIC-Msz-high": (lambda x: 0.950 * x + 0.359, (6.47, 8.0), 0.204, "orthogonal"),
    # This range is our choice.
    "G09-ML": (lambda x: 0.0376 * x**2 + 0.646 * x + 0.53, (1, 6), 0.29, "orthogonal"),
}


@cache
def by_id(*sets):
    return {relation.id: relation for name in sets for relation in read_relations(name)}


def utah_column(name):
    """One field of Arabasz's relations by their numbers, where it is not blank."""
    values = {number: getattr(by_id("utah")[f"CR-{number}"], name) for number in range(1, 19)}
    return {number: value for number, value in values.items() if value}


def test_no_relation_ships_unchecked():
    assert set(by_id("utah", *GLOBAL_SETS)) == {*UTAH, *GLOBAL, "Mw", "Mw-early", "as-M"}


@pytest.mark.parametrize("name", UTAH)
def test_arabaszs_equation_and_sigma(name):
    scale, equation, sigma = UTAH[name]
    relation = by_id("utah")[name]
    values = np.array([3.0, 5.0, 7.0]) if scale in ("ML", "MC", "mb", "I0") else np.array([3e3, 3e4, 3e5])
    variance = sum(link.sigma**2 for link in chain(relation, read_relations("utah")))

    assert relation.scale == scale
    assert relation.convert(values) == pytest.approx(equation(values))
    assert round(variance**0.5, 2) == sigma


def test_which_of_arabaszs_relations_feed_cr_1():
    assert utah_column("feeds") == dict.fromkeys([2, 4, 5, 6, 7, 9, 10], "CR-1")
    assert [utah_column("sigma")[number] for number in (2, 4, 5)] == [0.24, 0.27, 0.28]


def test_the_ranges_of_arabaszs_relations():
    """CR-8 is for mb above 3.5, and CR-9 for 3.5 and above."""
    assert utah_column("min") == {8: 3.501, 9: 3.5, 10: 3.3, 12: 3000, 13: 5}
    assert utah_column("max") == {10: 5.0, 14: 5}


def test_the_periods_of_arabaszs_relations():
    """A period ends where the next starts. Those that end with his catalog are left open."""
    assert utah_column("start") == {
        1: 1981,
        2: "1962-07-01T00:00:00",
        3: 1981,
        4: "1974-10-01T00:00:00",
        5: "1962-07-01T00:00:00",
        6: 1974,
        7: 1981,
        8: 1991,
        9: 1978,
        10: 1963,
        11: 1964,
    }
    assert utah_column("end") == {2: 1981, 4: 1981, 5: "1974-10-01T00:00:00", 9: 1991, 10: 1978}


def test_the_utah_region_and_the_extended_one():
    assert utah_column("region") == {6: "-114.25 -108.75 36.75 42.5", 7: "-115 -108 36 43.5"}


def test_instrumental_measures_outrank_felt_ones():
    assert utah_column("rank") == dict.fromkeys(range(1, 12), 2) | dict.fromkeys(range(12, 19), 3)


def test_only_the_felt_area_was_fitted_by_least_squares():
    assert [number for number, kind in utah_column("regression").items() if kind == "least_squares"] == [12]


@pytest.mark.parametrize("name", GLOBAL)
def test_a_global_relation(name):
    equation, valid_range, sigma, regression = GLOBAL[name]
    relation = by_id(*GLOBAL_SETS)[name]
    values = np.linspace(*valid_range, 4)

    assert relation.convert(values) == pytest.approx(equation(values))
    assert (relation.min, relation.max) == valid_range
    assert (relation.sigma, relation.regression, relation.rank) == (sigma, regression, 2)


@pytest.mark.parametrize("name", ["utah", *GLOBAL_SETS])
def test_the_sigmas_that_are_our_own_choice(name):
    modern, early, other = (by_id(name)[each] for each in ("Mw", "Mw-early", "as-M"))
    assert (modern.start, modern.sigma, modern.rank) == (1989, 0.10, 1)
    assert (early.end, early.sigma, early.rank) == (1989, 0.15, 1)
    assert (other.sigma, other.rank) == (0.30, 4)
    for relation in (modern, early, other):
        assert relation.regression == "measured"
        assert relation.convert(np.array([4.0, 7.0])).tolist() == [4, 7]
