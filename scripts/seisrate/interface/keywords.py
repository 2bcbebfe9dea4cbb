"""Check a function's keywords with the model that checks the same keys in a study."""

import os
import warnings
from collections.abc import Iterable, Mapping
from datetime import date

import numpy as np
import pandas as pd

from seisrate.errors import InputError, InputWarning
from seisrate.messages import Message
from seisrate.study.load import Model, parse_section, section_under

When = float | str | date | np.datetime64
"""A decimal year, or a date with or without a time of day. One that names no time zone is in UTC."""


def parse_keywords(model: type[Model], keywords: Mapping[str, object]) -> Model:
    """Return the keywords as a section of a study, or raise InputError. None counts as not given."""
    keys = {key: _as_in_a_study(value) for key, value in keywords.items() if value is not None}
    for key, value in keys.items():
        section = section_under(model, key) if key in model.model_fields else None
        entries = value if isinstance(value, list) else [value]
        if section is not None and not all(isinstance(entry, dict | str) for entry in entries):
            raise InputError(f"{key}: takes a dictionary, whose keys may be {', '.join(section.model_fields)}.")
    return parse_section(model, keys)


def _as_in_a_study(value: object) -> object:
    """Return a value in the types that YAML gives: dictionaries, lists, text and Python's own numbers."""
    if isinstance(value, date | np.datetime64):
        time = pd.Timestamp(value)
        if time.tzinfo is not None:
            time = time.tz_convert("UTC").tz_localize(None)
        return time.isoformat(timespec="microseconds")
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: _as_in_a_study(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_as_in_a_study(item) for item in value]
    return value


def warn(messages: Iterable[Message]) -> None:
    """Issue each message as an InputWarning, at the line that called the function which calls this."""
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=3)
