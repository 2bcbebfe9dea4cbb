"""A fault's files by pinned download, and a trace from some of a file's features."""

import hashlib
import json

import pytest

from helpers import run, serving, table, write_study


def section(number, south, north):
    line = {"type": "LineString", "coordinates": [[0, south], [0, north]]}
    return {"type": "Feature", "properties": {"ID": number}, "geometry": line}


SECTIONS = {"type": "FeatureCollection", "features": [section(1, 0, 0.2), section(2, 0.2, 0.5), section(3, 1, 2)]}
CONTENT = json.dumps(SECTIONS).encode()


def study_with(url, sha256):
    geometry = {"trace": {"path": "sections.geojson", "where": {"ID": [1, 2]}}, "dip": 90, "lower_depth_km": 10}
    fault = {"name": "a", "style": "strike_slip", "geometry": geometry, "magnitude": 7, "rate": {"slip_mm_yr": 1}}
    download = {"path": "sections.geojson", "url": f"{url}/sections.geojson", "sha256": sha256}
    return {"name": "s", "faults": {"sources": [fault], "downloads": [download]}}


def test_a_file_is_kept_only_if_it_has_its_hash(tmp_path):
    with serving(lambda *_: (200, CONTENT)) as url:
        write_study(tmp_path, study_with(url, "0" * 64))
        assert "SHA-256" in run(tmp_path, "run", "faults", fails=True)
        assert not (tmp_path / "sections.geojson").exists()
        write_study(tmp_path, study_with(url, hashlib.sha256(CONTENT).hexdigest()))
        run(tmp_path, "run", "faults")
    assert table(tmp_path / "results/s", "branches").length_km[0] == pytest.approx(0.5 * 111.195, rel=1e-3)
