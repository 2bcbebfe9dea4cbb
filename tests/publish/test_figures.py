"""What every figure must do: write any name, leave borders off, and leave room for recent years."""

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from matplotlib.text import Text

from helpers import ROOT, table
from seisrate.pipeline.step import as_json
from seisrate.pipeline.steps.publish import FIGURES
from seisrate.publish.figures.completeness import BinHistory, counts_figure
from seisrate.publish.figures.fault_totals import totals_figure
from seisrate.publish.figures.maps import View, draw_labels, finish_map
from seisrate.publish.figures.observed import observed_above
from seisrate.publish.figures.saving import picture, save
from seisrate.publish.figures.style import Drawing, look, panels
from seisrate.publish.figures.time_axis import year_axis
from seisrate.publish.results import ResultTables
from seisrate.recurrence.zone_rows import fits_in
from seisrate.study.load import load_study

LACKING = ["山腳斷層", "ひずみ", "양산 단층", "خليج العقبة", "แม่จัน", "हिमालय"]
WRITTEN = ["Байкал", "Κόρινθος"]


def test_a_name_in_any_script_is_text_in_the_svg_and_never_a_box_in_the_png(tmp_path, recwarn):
    with look():
        figure, (axes, on_map) = panels(2, columns=2, height=2)
        axes.set_yticks(range(6), [*LACKING[2:], *WRITTEN])
        axes.plot([], label=f"of which {LACKING[1]}")
        axes.legend()
        draw_labels(on_map, View(0, 1, 0, 1), [(LACKING[0], np.array([0.5, 0.5]))])
        key = save(Drawing("names", figure, ""), tmp_path, is_simulated=False, has_borders=True)
        figure.draw_without_rendering()
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]
    in_svg = " ".join(text.text for text in etree.parse(tmp_path / "names.svg").iter("{*}text"))
    assert all(name in in_svg for name in LACKING + WRITTEN)

    stand_ins = {name: number for number, name in key.items()}
    assert sorted(stand_ins) == sorted(LACKING) and len(set(stand_ins.values())) == len(LACKING)
    in_png = {text.get_text() for text in figure.findobj(Text)}
    assert {*WRITTEN, stand_ins[LACKING[0]], stand_ins[LACKING[3]], f"of which {stand_ins[LACKING[1]]}"} <= in_png


def test_borders_can_be_left_off_and_shores_stay():
    def is_blank(view, has_borders):
        """Whether a map has no line but its scale."""
        figure, (axes,) = panels(height=1.5, width=1.5)
        finish_map(axes, view)
        picture(Drawing("map", figure, ""), is_simulated=False, has_borders=has_borders)
        return sum(np.isfinite(line.get_xdata()).any() for line in axes.lines) == 1

    sahara, sicily = View(24, 26, 21, 23), View(12, 16, 36, 39)  # Egypt, Libya and Sudan meet in the first.
    assert (is_blank(sahara, True), is_blank(sahara, False), is_blank(sicily, False)) == (False, True, False)


def test_only_a_study_that_leaves_borders_off_records_it():
    usual, _ = load_study(ROOT / "config/default.yaml")
    without, _ = load_study(ROOT / "config/default.yaml", {"maps": {"borders": False}})
    assert "maps" not in as_json(usual)
    assert not any("omits_borders" in as_json(settings) for settings in FIGURES.jobs(usual).values())
    assert all(as_json(settings)["omits_borders"] for settings in FIGURES.jobs(without).values())


def share_of_width(axes, year):
    return (axes.transData + axes.transAxes.inverted()).transform([year, 0])[0]


def test_four_thousand_years_leave_room_for_the_last_century():
    _, (axes,) = panels()
    year_axis(axes, -2149, 2020)
    assert share_of_width(axes, 2020) - share_of_width(axes, 1920) > 0.3
    labels = dict(zip(axes.get_xticks(), (label.get_text() for label in axes.get_xticklabels()), strict=True))
    assert labels[2000] == "2000" and labels[-1999] == "2000 BC"


def test_every_bins_start_is_well_inside_an_even_axis():
    starts = [2005, 1964, 1900, 1000]
    years = np.linspace(-2149, 2019.9, 5000)
    histories = [BinHistory(4 + number, 5 + number, start, 2020, (), years) for number, start in enumerate(starts)]
    figure = counts_figure(histories, pd.DataFrame({"start_year": [-2149] * 4}))
    for axes, start in zip(figure.axes, reversed(starts), strict=True):
        assert axes.get_xscale() == "linear" and 0.3 < share_of_width(axes, start) < 0.75
        steady, count = (collection.get_segments()[0] for collection in axes.collections[:2])
        assert np.interp(steady[:, 0], *count.T) == pytest.approx(steady[:, 1], abs=0.03)


def test_zones_with_bins_of_their_own_are_summed():
    fits = pd.DataFrame({"fit": ["a", "b"], "annual_rate": 1.0, "b_value": 1.0, "m_min": [4.0, 3.8]})
    pieces = []
    for fit in fits.itertuples():
        edges = fit.m_min + np.arange(6)
        count = -np.diff(10 ** (7 - edges))
        pieces.append(pd.DataFrame({"fit": fit.fit, "m_low": edges[:-1], "m_high": edges[1:], "count": count}))
    bins = pd.concat(pieces).assign(n_star=lambda bins: bins["count"], years=10)
    observed = observed_above(fits, bins)
    assert observed.magnitude.tolist()[:3] == [4, 4.5, 5] and observed.is_cut.all()
    assert observed.rate[:3].tolist() == pytest.approx([200, 63.2, 20], rel=0.001)


@pytest.mark.parametrize(("classes", "panel_count"), [(None, 1), (["crustal"], 2)])
def test_interfaces_stand_apart_from_counts_that_lack_them(built, monkeypatch, classes, panel_count):
    results = built("default")
    sources = table(results, "sources")
    sources.loc[0, "tectonic_region"] = "Subduction Interface"
    fits = [fit.model_copy(update={"classes": classes}) for fit in fits_in(table(results, "zones"))]
    monkeypatch.setattr("seisrate.publish.figures.fault_totals.fits_in", lambda _: fits)
    tables = ResultTables(lambda _: True, lambda name: sources if name == "sources" else table(results, name))
    figure = totals_figure(tables).figure
    first_rates = {line.get_label(): line.get_ydata()[0] for axes in figure.axes for line in axes.lines}
    assert len(figure.axes) == panel_count
    if classes:
        assert first_rates["all interfaces"] == pytest.approx(sources.annual_rate[0])
        assert first_rates["other faults"] == pytest.approx(sources.annual_rate[1:].sum())
    else:
        assert first_rates["all faults"] == pytest.approx(sources.annual_rate.sum())
