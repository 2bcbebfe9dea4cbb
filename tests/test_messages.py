"""Errors and warnings carry their kind and subject, and what is done with them does not hang on their wording."""

import json
import pickle
from dataclasses import replace

import pandas as pd
import pytest

from seisrate.errors import InputError, TruncatedFile, located
from seisrate.history.receipts import Receipt, distinct_warnings, read_receipt
from seisrate.messages import Message
from seisrate.recurrence.fitting.rates import n_star_b_warnings
from seisrate.recurrence.zones import fold_alike
from study.zone_helpers import listed, zone_file

RECEIPT = Receipt("fit_recurrence", "fit_recurrence", "1", {}, {}, "", {}, {}, {}, [], [])


def test_an_error_keeps_its_kind_and_gains_its_places():
    with pytest.raises(TruncatedFile) as raised, located("source 'a'"), located("a.xml"):
        raise TruncatedFile("ends too soon.")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.subject, error.cause) == (("source 'a'", "a.xml"), "ends too soon.")
    assert str(error) == "source 'a': a.xml: ends too soon."
    assert error.repeats(InputError("ends too soon.", ["a.xml"]))
    assert not error.repeats(InputError("ends too soon.", ["b.xml"]))


def test_warnings_of_zones_are_folded_by_their_kind(tmp_path):
    fits = listed(zone_file(tmp_path, {"name": "a"}, {"name": "b"}, {"name": "c"})).fits
    worded_apart = [Message("one", text, f"z/{name}") for name, text in zip("abc", ["x", "y y", "z"], strict=True)]
    worded_alike = [Message(kind, "the same words", f"z/{kind}") for kind in "abc"]
    assert fold_alike(worded_apart, fits) == ["z/a: x. The like holds for b, c"]
    assert fold_alike(worded_alike, fits) == worded_alike


def test_an_alternative_adds_only_warnings_of_another_kind_or_subject():
    own = replace(RECEIPT, warnings=[Message("loose_b", "is loose", "a")])
    warnings = [Message("loose_b", "reworded", "a"), Message("loose_b", "is loose", "b")]
    other = replace(RECEIPT, job="fit_alternative.x", step="fit_alternative", warnings=warnings)
    assert distinct_warnings([own, other]) == ["a: is loose", "under the alternative x: b: is loose"]


def test_a_receipt_keeps_its_lines_as_text_with_their_kinds(tmp_path):
    note = Message("grid_total", "3 a year", "g", lead="Grid g: ")
    (path := tmp_path / "receipt.json").write_text(replace(RECEIPT, summary=[note]).as_text())
    assert json.loads(path.read_text())["summary"] == ["Grid g: 3 a year"]
    (read,) = read_receipt(path).summary
    assert (read, read.kind, read.subject, read.text) == (note, "grid_total", "g", "3 a year")


def test_a_warning_that_errs_the_other_way_is_another_kind():
    fits = pd.DataFrame({"fit": ["a", "b"], "n_star": 90.0, "count": 100, "b_value": [0.6, 1.5], "b_sigma": 0.05})
    too_low, too_high = n_star_b_warnings(fits.assign(n_star_b=1.0, events="mainshocks"))
    assert "too low" in too_low and "too high" in too_high and too_low.kind != too_high.kind
