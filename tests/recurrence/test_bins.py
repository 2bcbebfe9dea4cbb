import numpy as np
import pytest
from pydantic import ValidationError

from helpers import quakes
from recurrence.catalogs import a_fit, fit_tables
from seisrate.recurrence.completeness.bins import bin_of


def test_an_edge_belongs_to_the_bin_above_and_the_last_edge_to_the_last_bin():
    assert bin_of(np.array([2.99, 3, 7]), np.array(a_fit().edges())).tolist() == [-1, 0, 7]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_one_event_on_each_edge_gives_one_in_each_bin(dtype):
    magnitude = (np.arange(30, 71) / 10).astype(dtype)
    tables = fit_tables(quakes(np.full(41, 2005), magnitude), a_fit(bin_width=0.1, m_max=7.1, fixed_b=1))
    assert tables["bins"]["count"].tolist() == [1] * 41


def test_a_completeness_table_may_be_in_any_order():
    assert a_fit((4, 1950), (3, 2000)) == a_fit((3, 2000), (4, 1950))


def test_a_row_inside_a_bin_applies_from_the_next():
    fit = a_fit((3, 2000), (4.1, 1980), (4.2, 1950))
    assert fit.start_years() == [2000] * 3 + [1950] * 5
    assert [note.split("applies ")[1] for note in fit.rows_off_edges()] == ["to no bin", "from M 4.5"]


def test_m_min_may_not_be_below_the_table():
    with pytest.raises(ValidationError, match="below the first magnitude of completeness"):
        a_fit((3, 2000), m_min=2.5)
