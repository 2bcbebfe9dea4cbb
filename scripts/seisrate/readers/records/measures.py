"""What can be said of a source's size measures only when all of them are seen together.

Each function takes the measures of a whole source, with the columns `row`, `scale`, `agency`, `value`, `sigma` and
`rounding`, in order of row and then of preference.
"""

import numpy as np
import pandas as pd

from seisrate.arrays import Array, run_starts
from seisrate.readers.names import NOT_MAGNITUDES, scale_key

LARGEST_SIGMA = 2
"""A magnitude's standard error above this is a code for none, such as 9.9."""

_NEAR_ZERO = 0.55
_MANY_ZEROS = 5
_TENTHS_TOLERANCE = 1e-4


def unify_letter_case(measures: pd.DataFrame) -> pd.DataFrame:
    """Return the measures with one spelling, the commonest, for each scale that is written in several letter cases."""
    counts = measures.scale.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    commonest: dict[str, str] = {}
    respelt = {}
    for scale in counts.index:
        spelling = commonest.setdefault(scale_key(scale), scale)
        if spelling != scale:
            respelt[scale] = spelling
    if not respelt:
        return measures
    return measures.assign(scale=measures.scale.replace(respelt))


def is_zero_code(measures: pd.DataFrame) -> pd.Series:
    """Return whether each measure is a 0 that stands for no magnitude, and not for a magnitude of 0.

    Real magnitudes of 0 have neighbours at 0.1, -0.2 and so on. So the zeros of a scale are codes if they outnumber
    its other values within 0.55 of zero. Fewer than five zeros prove little, and are codes only if the scale has no
    other value below 1.

    >>> is_zero_code(pd.DataFrame({"scale": ["mb", "mb", "ML", "ML"], "value": [0, 4.5, 0, 0.2]})).tolist()
    [True, False, False, False]
    """
    is_zero = measures.value == 0
    if not is_zero.any():
        return is_zero

    is_code = pd.Series(False, index=measures.index)
    for _, values in measures[measures.value < 1].groupby("scale").value:
        zeros = values[values == 0]
        others = values[values != 0]
        near_zero_count = (others.abs() < _NEAR_ZERO).sum()
        is_enough_to_tell = len(zeros) >= _MANY_ZEROS or others.empty
        if len(zeros) > near_zero_count and is_enough_to_tell:
            is_code[zeros.index] = True
    return is_code


def is_sigma_code(measures: pd.DataFrame) -> pd.Series:
    """Return whether each measure is a magnitude whose sigma is too large to be a standard error."""
    return (measures.sigma > LARGEST_SIGMA) & ~measures.scale.isin(NOT_MAGNITUDES)


def is_preferred(measures: pd.DataFrame) -> Array:
    """Return whether each measure is the first magnitude of its row. An intensity or an area is never preferred."""
    magnitudes = np.flatnonzero(~measures.scale.isin(NOT_MAGNITUDES))
    is_first_of_row = run_starts(measures.row.to_numpy()[magnitudes])
    preferred = np.zeros(len(measures), bool)
    preferred[magnitudes[is_first_of_row]] = True
    return preferred


def infer_rounding(measures: pd.DataFrame, year: Array) -> pd.Series:
    """Return the step that each measure was reported in: the stated one, or else the one that its digits show.

    A magnitude of 3.10 may be rounded to 0.1 or to 0.01. It is taken as rounded to 0.1 if most magnitudes of the same
    scale, agency and decade are whole tenths too. Intensities and areas have a step of 1. `year` is the year of each
    measure's event.

    >>> values = pd.DataFrame({"scale": "ML", "agency": "UU", "value": [3.1, 3.1, 3.14, 2.87], "rounding": np.nan})
    >>> infer_rounding(values, year=np.array([1975, 2001, 2002, 2003])).tolist()
    [0.1, 0.01, 0.01, 0.01]
    """
    tenths = measures.value * 10
    is_whole_tenths = (tenths - tenths.round()).abs() < _TENTHS_TOLERANCE
    decade = year // 10
    share_in_tenths = is_whole_tenths.groupby([measures.scale, measures.agency.fillna(""), decade]).transform("mean")

    step = np.where(is_whole_tenths & (share_in_tenths > 0.5), 0.1, 0.01)
    step[measures.scale.isin(NOT_MAGNITUDES).to_numpy()] = 1.0
    return measures.rounding.where(measures.rounding.notna(), step)
