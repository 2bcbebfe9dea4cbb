import pytest

from recurrence.catalogs import a_fit, fit_row, fit_tables, steady_catalog
from seisrate.recurrence.checks.sensitivity import vary_fits
from seisrate.study.catalog import Decluster


def test_each_variant_is_what_that_study_would_give():
    events = steady_catalog()
    fit = a_fit((3, 1990), (4, 1950), rounding="none")
    tables = fit_tables(events, fit)
    variants = vary_fits(events, tables["periods"], [fit], Decluster(method="none"), "observed")["sensitivity"]
    variants = variants.set_index("variant")
    assert len(variants) == 20
    assert variants.b_value["as in the study"] == pytest.approx(tables["fits"].b_value[0])

    uncorrected_m5 = tables["rates"].set_index("magnitude").annual_rate_uncorrected[5]
    assert variants.annual_rate_m5["without N*, rounding none"] == pytest.approx(uncorrected_m5)

    from_second_bin = fit_row(events, a_fit((3.5, 1990), (4, 1950)))
    assert variants.b_value["first bin dropped"] == pytest.approx(from_second_bin.b_value)

    from_later = fit_row(events, a_fit((3, 2000), (4, 1980)))
    assert variants.b_value["periods half as long"] == pytest.approx(from_later.b_value)
