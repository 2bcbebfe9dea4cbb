"""Small invented studies that once went wrong. Their right values come from an independent calculation."""

from pathlib import Path

import yaml
from lxml import etree

from helpers import run, table, write_study

CASES = Path(__file__).with_name("cases")


def assert_fits(results, **expected):
    """Each fit's count, b and rate of M ≥ 5, to the last figure given."""
    fits = table(results, "fits").set_index("fit")
    rates = table(results, "rates").query("magnitude == 5").set_index("fit").annual_rate
    for name, (count, b_value, rate) in expected.items():
        assert (fits["count"][name], round(fits.b_value[name], 4), float(f"{rates[name]:.4g}")) == (
            count,
            b_value,
            rate,
        )


def test_rounded_magnitudes_on_the_edges(tmp_path):
    printed = run(tmp_path, "run", CASES / "rounded.yaml", "recurrence")
    rates = table(tmp_path / "results/rounded", "rates").query("magnitude == 5").annual_rate
    assert rates.round(3).tolist() == [1.994, 1.776, 1.777]
    (warning,) = [line for line in printed.splitlines() if "Warning" in line]
    assert all(words in warning for words in ("from_4_5:", "12% too high", "at 4.45", "`rounding: spread`"))


def test_a_table_off_the_edges(tmp_path):
    printed = run(tmp_path, "run", CASES / "table-off-edges.yaml", "recurrence")
    assert "its start, 1970, applies from M 4.1" in printed
    assert_fits(tmp_path / "results/table-off-edges", all=(253, 1.0140, 0.07608))


def test_a_table_that_starts_below_the_first_bin(tmp_path):
    run(tmp_path, "run", CASES / "table-below-first.yaml", "recurrence")
    assert_fits(tmp_path / "results/table-below-first", all=(166, 0.9984, 0.07956))


def test_a_crust_above_a_slab(tmp_path):
    study = yaml.safe_load((CASES / "depth.yaml").read_text()) | {"data_dir": str(CASES)}
    write_study(tmp_path, study)
    printed = run(tmp_path, "run", "diagnostics", "recurrence")
    results = tmp_path / "results/depth"
    assert_fits(results, crust=(333, 1.0351, 0.04452), slab=(167, 0.9458, 0.03432))
    assert "slab: 167 of its 167 mainshocks are deeper than 25 km" in printed
    assert table(results, "diagnostics").query("kind == 'depth'").fit.tolist() == ["slab"]

    study["recurrence"][1] |= {"upper_depth_km": 80, "lower_depth_km": 150}
    write_study(tmp_path, study)
    assert "deeper than" not in run(tmp_path, "run", "export")
    model = etree.parse(results / "export/source_model.xml")
    assert [element.text for element in model.iter("{*}lowerSeismoDepth")] == ["15", "150"]
