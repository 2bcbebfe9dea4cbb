"""Magnitudes whose steps do not go evenly into the bins, as after a conversion of values in tenths."""

import numpy as np
import pytest

from helpers import compute, table, write_study
from seisrate.catalog.simulate import gutenberg_richter


def test_the_warning_names_spread_and_spread_finds_the_truth(tmp_path):
    """The simulated mb has b = 1, so with a slope of 0.85 the moment magnitude has b = 1 / 0.85."""
    count = 9000
    sizes = gutenberg_richter(np.random.default_rng(3), count, 1, 3.85, 6.25)
    days = np.datetime64("1990-01-01T01:00") + np.arange(count) * np.timedelta64(1753, "m")
    rows = [f"{day},{n % 60 * 2 - 60},{n // 60 * 2 - 150},{sizes[n]:.1f}" for n, day in enumerate(days)]
    (tmp_path / "a.csv").write_text("\n".join(["time,lat,lon,mb", *rows]))
    fit = {"bin_width": 0.1, "m_max": 6.6, "completeness": [{"magnitude": 4.7, "start": 1990}]}
    study = {
        "name": "s",
        "period": {"start": 1990, "end": 2020},
        "catalog": {"sources": [{"name": "a", "path": "a.csv"}], "magnitudes": {"relations": "global"}},
        "recurrence": [{"name": "plain", **fit}, {"name": "spread", "rounding": "spread", **fit}],
    }
    write_study(tmp_path, study)
    compute(tmp_path, also=["diagnose_fits"])
    details = table(tmp_path / "results/s", "diagnostics").groupby("fit").detail.sum()
    assert "`rounding: spread`" in details["plain"] and "`rounding: spread`" not in details["spread"]
    fits = table(tmp_path / "results/s", "fits").set_index("fit")
    assert fits.b_value["spread"] == pytest.approx(1 / 0.85, abs=0.04)  # About two standard errors.
