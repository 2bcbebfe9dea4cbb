import pytest

from helpers import ROOT
from seisrate.cli.shipped import show_shipped, write_study
from seisrate.errors import InputError
from seisrate.study.load import load_study


def test_two_new_studies_have_their_own_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = [tmp_path / "north/v1", tmp_path / "south/v1", tmp_path / "2024: #1", tmp_path]
    for folder in folders:
        write_study(folder, None)
    names = [load_study(folder / "study.yaml")[0].name for folder in folders]
    assert names == ["north-v1", "south-v1", "2024: #1", "my-study"]
    with pytest.raises(InputError, match="is already there"):
        write_study(folders[0], None)


def test_a_shipped_study_comes_with_its_files(tmp_path):
    write_study(tmp_path, "default")
    assert (tmp_path / "default-zones.geojson").read_bytes() == (ROOT / "config/default-zones.geojson").read_bytes()
    with pytest.raises(InputError, match="wasatch-front"):
        write_study(tmp_path / "other", "wasatch")


def test_the_relations_can_be_printed(capsys):
    show_shipped("relations/utah")
    assert capsys.readouterr().out == (ROOT / "resources/relations/utah.csv").read_text()
