import numpy as np

from recurrence.catalogs import a_fit, fit_tables, steady_catalog
from recurrence.gradual import CATALOGS
from seisrate.recurrence.checks.diagnostics import diagnose, proposal_yaml
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.study import yaml_text


def diagnosed(events, fit):
    tables = fit_tables(events, fit)
    return diagnose(events, tables["periods"], tables["bins"], [fit], start=1950)


def kinds_of_warning(events, fit):
    return set(diagnosed(events, fit)["diagnostics"].query("is_warning").kind)


def catalog_complete_from_1980():
    """Until 1980, four in five of the events below M 3.5 are missed."""
    events = steady_catalog()
    is_missed = (events.time.dt.year < 1980) & (events.magnitude < 3.5) & (events.index % 5 > 0)
    return events[~is_missed].reset_index(drop=True)


def test_a_sound_catalog_raises_no_warning():
    assert kinds_of_warning(steady_catalog(), a_fit((3, 1950))) == set()


def test_a_table_that_starts_too_early_is_caught():
    kinds = kinds_of_warning(catalog_complete_from_1980(), a_fit((3, 1950)))
    assert {"completeness", "steady_rate", "goodness_of_fit"} <= kinds


def test_the_proposal_can_be_pasted_and_is_what_estimate_uses():
    events = catalog_complete_from_1980()
    proposed = diagnosed(events, a_fit((3, 1950)))["proposed_completeness"]
    pasted = a_fit(**yaml_text.parse(proposal_yaml(proposed))[0])
    assert pasted.start_years()[:2] == [1980, 1950]
    assert kinds_of_warning(events, pasted) == set()

    estimated = mark_complete(events, [a_fit(completeness="estimate", m_min=3)], start=1950).periods
    assert estimated.start_year.tolist() == pasted.start_years()


def test_clustering_and_a_floor_are_caught():
    events = steady_catalog().query("magnitude >= 2.95").reset_index(drop=True)
    # Every fourth event is moved to one of 20 moments.
    moved = np.arange(0, len(events), 4)
    events.loc[moved, "time"] = events.time[moved % 80].to_numpy()
    assert {"poisson_in_time", "magnitude_floor"} <= kinds_of_warning(events, a_fit((3, 1950)))


def test_a_start_before_the_catalog_is_caught_in_a_sparse_bin():
    assert "completeness" in kinds_of_warning(steady_catalog(count=6000), a_fit((3, 1950), (4.5, 1800)))


def test_each_bin_that_starts_too_early_is_named():
    catalog = CATALOGS["long and larger"]
    fit = catalog.fit(
        completeness=[
            {"magnitude": 4.45, "start": 1920},
            {"magnitude": 4.75, "start": 1468},
            {"magnitude": 5.65, "start": 1820},
        ]
    )
    tests = diagnosed(catalog.simulate(np.random.default_rng(0)), fit)["diagnostics"]
    named = [detail.split(" is counted")[0] for detail in tests.detail[tests.kind == "completeness"]]
    assert named == ["M 4.75 to 5.05", "M 5.05 to 5.35", "M 5.35 to 5.65"]
