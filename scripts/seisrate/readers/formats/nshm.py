"""USGS National Seismic Hazard Model catalogs, with the original measure in each comment."""

import math
import re

import pyarrow as pa
import pyarrow.compute as pc

from seisrate.files.archives import RawFile
from seisrate.files.text_tables import SPACES, Header, read_grid, read_lines
from seisrate.readers.names import EXPECTED_M, UNKNOWN_SCALE, renamed
from seisrate.readers.raw import RawMeasures, RawRows
from seisrate.study.sources import Reading

_COLUMNS = ["magnitude", "longitude", "latitude", "depth", "year", "month", "day", "hour", "minute", "second"]
_ROW = re.compile(r"^ *-?\d\.\d+ +-?\d+\.\d+ +-?\d+\.\d+ +(?:-?[\d.]+|nan) +-?\d{1,4}(?: +\d\d?){4} +[\d.]+", re.M)
_MEASURE = re.compile(r"(?:[A-Z&]+,)?(\d+\.\d+(?:E\+\d+)?)(mblg|mfa|mw[mad](?![a-z])|[A-Za-z][A-Za-z_])([A-Za-z&]*)")


def recognises(head: str) -> bool:
    return "lon(dE),lat(dN)" in head or bool(_ROW.match(head.lstrip("\n")) and "|" in head)


def original_measure(comment: str) -> tuple[str, str, str]:
    """Value, scale and agency. With no value before a scale there is no measurement.

    >>> original_measure("PDE|3.10mlGS"), original_measure("NCE|io=04.0"), original_measure("PCH|mw5.00")
    (('3.10', 'ml', 'GS'), ('04.0', 'I0', ''), ('', '', ''))
    """
    origin, bar, rest = comment.rpartition("|")
    if bar and (match := re.fullmatch(r"(?:\w+,)?(io|lnfa)=(\d\d?(?:\.\d*)?)", rest)):
        return (match[2], "I0", "") if match[1] == "io" else (f"{math.exp(float(match[2])):.0f}", "FA", "")
    if not bar or not (match := _MEASURE.match(rest)):
        return "", "", ""
    value, scale, agency = match.groups()
    if "E" in value:  # A moment in dyne-cm.
        value = f"{(math.log10(float(value)) - 16.05) / 1.5:.2f}" if float(value) else ""
    if scale == "mwm" and not agency:
        agency = origin.split("|")[0]
    return value, "Mfa" if scale == "fa" else scale, agency


def read(file: RawFile, reading: Reading) -> RawRows:
    lines, notes = read_lines(file, reading.encoding)
    top = lines[:100].to_pylist()
    first = next((n for n, line in enumerate(top) if re.match(r"\s*-?\d[\d.]*\s+-?\d[\d.]*\s", line)), len(top))
    stated = re.search(r"format:.*", "\n".join(top[:first]))
    has_sigma = (
        "mwsig" in stated[0] if stated else any(re.match(r"(?:\s*[-\d.]+){12}\s", line) for line in top[first:][:5])
    )
    titles = _COLUMNS + ["sigma", "n_star"] * has_sigma
    grid = read_grid(lines[first:], Header(-1, titles, SPACES), is_open_ended=True)
    fields = {title: grid.column(index) for index, title in enumerate(_COLUMNS)}
    comment = grid.column(len(titles)).fill_null("")
    fields["event_type"] = pc.if_else(pc.starts_with(comment, "*"), "non-tectonic", "earthquake")
    value, scale, agency = (pa.array(renamed(comment, lambda word, n=n: original_measure(word)[n])) for n in range(3))  # type: ignore[misc]
    measures = [
        RawMeasures(
            fields.pop("magnitude"),
            EXPECTED_M if has_sigma else UNKNOWN_SCALE,
            sigma=grid.column(10) if has_sigma else None,
        ),
        RawMeasures(value, scale, agency, title="the comment's measure"),
    ]
    return RawRows("nshm", grid.line + first, grid.text, fields, measures, grid.problems, notes)
