"""The shifts between observed and expected magnitudes, as Arabasz (WGUEP, 2013) gives them from CEUS-SSC (2012)."""

import numpy as np
import pandas as pd
import pytest

from seisrate.catalog.magnitudes.estimates import Estimates, apply_chain
from seisrate.catalog.magnitudes.homogenise import combine
from seisrate.catalog.magnitudes.relations import Relation
from seisrate.study.catalog import Magnitudes

LN10 = np.log(10)
ML_4 = pd.DataFrame({"scale": ["ML"], "value": 4.0, "sigma": np.nan, "rounding": 0.1})


@pytest.mark.parametrize(("keys", "b_value"), [({}, 1), ({"b_value": 0.8}, 0.8), ({"b_value": "fitted"}, 1)])
@pytest.mark.parametrize(
    ("regression", "convention", "sign"),
    [("measured", "expected", -1), ("orthogonal", "expected", -1), ("least_squares", "observed", 1)],
)
def test_the_shift_is_beta_sigma_squared_at_the_studys_b(keys, b_value, regression, convention, sign):
    relation = Relation("r", "ML", regression=regression, sigma=0.3)
    conversion = apply_chain([relation], ML_4, Magnitudes(convention=convention, **keys))
    assert conversion.magnitude == pytest.approx([4 + sign * b_value * LN10 * 0.3**2])


@pytest.mark.parametrize(("convention", "signed_variance"), [("observed", 0.3**2), ("expected", -(0.4**2))])
def test_each_link_of_a_chain_is_shifted_by_its_own_kind(convention, signed_variance):
    links = [
        Relation("first", "ML", regression="least_squares", sigma=0.3),
        Relation("second", "ML", regression="orthogonal", sigma=0.4),
    ]
    conversion = apply_chain(links, ML_4, Magnitudes(convention=convention))
    assert conversion.shift == pytest.approx([LN10 * signed_variance])


def three_estimates_combined(**keys):
    """5.0 ± 0.3, 5.3 ± 0.6 and 5.6 ± 0.6 have the weights 4/6, 1/6 and 1/6. Their mean is 5.15, with σ² = 0.06."""
    estimates = Estimates.blank(labels=[], measure_count=3)
    estimates.rank[:] = 2
    estimates.magnitude[:] = [5.0, 5.3, 5.6]
    estimates.sigma[:] = [0.3, 0.6, 0.6]
    estimates.rounding[:] = [0.3, 0.6, 1.2]
    return combine(estimates, np.arange(3), np.zeros(3, int), 1, Magnitudes(**keys))


def test_observed_magnitudes_combine_by_inverse_variance():
    sizes = three_estimates_combined()
    assert sizes.magnitude == pytest.approx([5.15])
    assert sizes.sigma == pytest.approx([0.06**0.5], abs=1e-6)
    assert sizes.rounding == pytest.approx([np.sqrt(0.2**2 + 0.1**2 + 0.2**2)])


@pytest.mark.parametrize("b_value", [0.8, 1.0, 1.3])
def test_expected_magnitudes_gain_term_b_at_the_studys_b(b_value):
    """Term B is (R − 1) β σ², and M is rounded to 0.01."""
    sizes = three_estimates_combined(convention="expected", b_value=b_value)
    assert sizes.magnitude == pytest.approx([round(5.15 + 2 * b_value * LN10 * 0.06, 2)])
