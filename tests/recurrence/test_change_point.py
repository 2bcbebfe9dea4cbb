import numpy as np
import pytest

from seisrate.errors import InputError
from seisrate.recurrence.change_point import estimate_starts


def history(rng, rate, start, before, first=1900, end=2010):
    """Simulated: all events from `start`, and a share of them before."""
    years = rng.uniform(first, end, rng.poisson(rate * (end - first)))
    return years[(years >= start) | (rng.random(len(years)) < before)]


@pytest.mark.parametrize(
    ("rate", "start", "before"), [(4, 1985, 0.3), (4, 1960, 0.3), (4, 1985, 0), (20, 2005, 0.3), (50, 1970, 0.1)]
)
def test_the_start_is_within_three_years(rate, start, before):
    rng, found = np.random.default_rng(0), []
    for _ in range(300):
        years = history(rng, rate, start, before)
        found += estimate_starts(years, np.zeros(len(years), int), np.array([3, 4]), 1900, 2010)
    near, covered = np.mean([(abs(own.year - start) <= 3, own.low <= start <= own.high) for own in found], axis=0)
    print(f"{rate} a year from {start}, {before:.0%} before: {near:.1%} within 3 years; {covered:.1%} covered")
    assert near >= 0.9 and covered >= 0.85


def test_the_last_of_several_rises_and_never_later_for_a_larger_bin():
    rng = np.random.default_rng(1)
    years = [
        np.append(history(rng, 20, 1940, 0), history(rng, 40, 1980, 0)),
        history(rng, 10, 1995, 0),
        history(rng, 5, 1930, 0),
        [2000.0],
    ]
    starts = estimate_starts(
        np.concatenate(years), np.repeat(range(4), [len(own) for own in years]), np.arange(3, 8), 1900, 2010
    )
    assert [start.year for start in starts] == pytest.approx([1980, 1980, 1930, 1930], abs=1)
    assert "(1; 10 are needed)" in starts[3].note


def test_too_few_events():
    with pytest.raises(InputError, match="has 3 mainshocks, and 10 are needed"):
        estimate_starts(np.array([2000.0, 2001, 2002]), np.zeros(3, int), np.array([3, 4]), 1900, 2010)
