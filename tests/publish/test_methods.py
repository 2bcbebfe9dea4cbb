"""The answer and the methods of a study that is unlike those that ship. Its catalog is simulated."""

import lxml.html
import pytest

from helpers import run, small_study, tree, write_study
from study.zone_helpers import zone_file


@pytest.fixture(scope="module")
def sections(tmp_path_factory):
    """The text of the results and of the methods."""
    folder = tmp_path_factory.mktemp("unusual")
    study = small_study(folder, export={"formats": ["nrml"]})
    study["catalog"]["magnitudes"] |= {"relations": "global", "convention": "expected"}
    own_table = {"completeness_magnitudes": "3;4", "completeness_starts": "2000;1990"}
    zones = zone_file(folder, {"name": "W", "end": 2010, "fixed_b": 0.8, "max_depth_km": 15}, {"name": "E"} | own_table)
    study["recurrence"][0] |= {"zones": {"path": zones}, "m_max": tree((6.9, 0.6), (7.5, 0.4))}
    plane = {
        "trace": [[1, 1], [1, 1.4]],
        "dip": 50,
        "lower_depth_km": 14,
        "aseismic_factor": tree((0, 0.5), (0.4, 0.5)),
    }
    creeping = {"style": "normal", "magnitude": {"scaling": "wc94_area", "shift": 0.3}, "rate": {"slip_mm_yr": 1}}
    renewal = {"method": "bpt", "recurrence_years": 300, "aperiodicity": 0.3, "elapsed_years": 400}
    study["faults"] = {
        "sources": [
            {"name": "F1", "seismogenic_probability": 0.5, "geometry": plane, **creeping},
            {"name": "F2", "magnitude": 7, "rate": renewal},
            {"name": "F3", "magnitude": 7},
        ]
    }
    write_study(folder, study)
    run(folder, "run", "report")
    page = lxml.html.parse(folder / "results/small/report.html").getroot()
    return {section.findtext(".//h2"): " ".join(section.itertext()) for section in page.iter("section")}


def test_every_setting_that_moves_a_rate_is_told(sections):
    expected = {
        "Results": ["the heaviest maximum is 6.9; the source model reaches 7.5", "b is fixed"],
        "Methods": [
            "In E, the catalog is taken as complete for M 3 from 2000 and M 4 from 1990.",
            "In W, counting ends at 2010.",
            "In W, events at 15 km or deeper are left out.",
            "In W, the slope is held at b = 0.8.",
            "is lowered by βσ²",
            "The study rates 2 fault sources",
            "It gives no rate for F3.",
            "The share of the area that creeps is 0 or 0.4 for F1.",
            "magnitude is 0.3 for F1.",
            "at all is 0.5 for F1.",
            "goes as Poisson",
        ],
        "Faults": ["Aperiodicity 0.3, a given mean, 400 years elapsed"],
    }
    assert [words for title, listed in expected.items() for words in listed if words not in sections[title]] == []
    assert "each zone has its own" not in sections["Results"]
