import numpy as np
import pytest

from seisrate.errors import InputError
from seisrate.recurrence.change_point import estimate_starts

FIRST = 1900
END = 2010


def simulated_years(rng, rate, start, share_before=0):
    """The years of all the events from `start` on, and of a share of those before."""
    years = rng.uniform(FIRST, END, rng.poisson(rate * (END - FIRST)))
    is_recorded = (years >= start) | (rng.random(len(years)) < share_before)
    return years[is_recorded]


def starts_of(*years_by_bin):
    bins = np.repeat(range(len(years_by_bin)), [len(years) for years in years_by_bin])
    edges = 3 + np.arange(len(years_by_bin) + 1)
    return estimate_starts(np.concatenate(years_by_bin), bins, edges, FIRST, END)


@pytest.mark.parametrize(
    ("rate", "start", "share_before"), [(4, 1985, 0.3), (4, 1960, 0.3), (4, 1985, 0), (20, 2005, 0.3), (50, 1970, 0.1)]
)
def test_the_start_is_within_three_years(rate, start, share_before):
    rng = np.random.default_rng(0)
    estimates = []
    for _ in range(300):
        estimates += starts_of(simulated_years(rng, rate, start, share_before))
    near = np.mean([abs(estimate.year - start) <= 3 for estimate in estimates])
    covered = np.mean([estimate.low <= start <= estimate.high for estimate in estimates])
    print(f"{rate} a year from {start}, {share_before:.0%} before: {near:.1%} within 3 years; {covered:.1%} covered")
    assert near >= 0.9
    assert covered >= 0.85


def test_the_last_of_several_rises_and_never_later_for_a_larger_bin():
    rng = np.random.default_rng(1)
    two_rises = np.append(simulated_years(rng, 20, 1940), simulated_years(rng, 40, 1980))
    later_than_below = simulated_years(rng, 10, 1995)
    earlier_than_below = simulated_years(rng, 5, 1930)
    one_event = [2000.0]
    starts = starts_of(two_rises, later_than_below, earlier_than_below, one_event)
    assert [start.year for start in starts] == pytest.approx([1980, 1980, 1930, 1930], abs=1)
    assert "(1; 10 are needed)" in starts[3].note


def test_too_few_events():
    with pytest.raises(InputError, match="has 3 mainshocks, and 10 are needed"):
        starts_of([2000.0, 2001, 2002])
