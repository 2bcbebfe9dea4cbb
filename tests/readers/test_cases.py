"""Small catalogs of invented events, in the layouts that users bring, each with its right answer."""

from pathlib import Path

import pandas as pd
import pytest
import yaml

from seisrate.errors import InputError
from seisrate.readers.ingest import read_catalog

CASES = Path(__file__).with_name("cases")
ANSWERS = yaml.safe_load((CASES / "answers.yaml").read_text("utf-8"))


def cases_with(key):
    return [pytest.param(case, id=case["file"]) for case in ANSWERS if key in case]


@pytest.mark.parametrize("case", cases_with("records"))
def test_a_file_gives_its_records(case):
    found = read_catalog(CASES / case["file"], **case.get("source", {}))
    events = found.records.merge(found.measures[found.measures.is_preferred], how="left")
    assert len(events) == len(case["records"])
    for event, expected in zip(events.to_dict("records"), case["records"], strict=True):
        assert event["time"] == pd.Timestamp(expected["time"].removesuffix("Z"))
        others = {key: value for key, value in expected.items() if key != "time"}
        assert {key: None if pd.isna(event[key]) else event[key] for key in others} == pytest.approx(others)


@pytest.mark.parametrize("case", cases_with("message"))
def test_a_doubtful_file_names_the_key_that_settles_it(case):
    try:
        said = " ".join(read_catalog(CASES / case["file"], **case.get("source", {})).warnings)
    except InputError as error:
        said = str(error)
    assert all(word in said for word in case["message"])
