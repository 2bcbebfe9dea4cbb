"""The sites of an entry of `hazard.ground_motion`, with their ground: from a list, a profile, a grid or a table."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.distances import points_between, wrap_longitude
from seisrate.earth.regions import Shape, contains
from seisrate.errors import InputError, located
from seisrate.files.reach import Reach
from seisrate.files.rows import Row, read_rows
from seisrate.files.text_tables import header_key
from seisrate.messages import Message
from seisrate.paths import Locate
from seisrate.progress import keeping_warnings, log
from seisrate.study.hazard import GroundMotion
from seisrate.study.outlines import shape
from seisrate.study.site_hazard.site_keys import MOST_SITES
from seisrate.wording import some

UNREAD_LABELS = "unread_labels"
"""The kind of the message for unread columns that only describe the sites. A run gives it as a note."""

_WORDS_OF_GROUND = re.compile("class|categ|type|soil|rock|ground|geol|nehrp|ec8|vs", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[\d.,]+")
_COLUMN_NAMES = {
    "longitude": ["longitude", "lon", "long", "lng"],
    "latitude": ["latitude", "lat"],
    "vs30": ["vs30", "vs30_m_s", "vs30_mps", "vs_30"],
    "z1_m": ["z1_m", "z1pt0", "z1"],
    "z2p5_km": ["z2p5_km", "z2pt5", "z2p5"],
    "name": ["name", "site", "site_name", "site_id", "custom_site_id", "station", "id"],
}
_UNITS = {
    "longitude": {"deg": 1.0},
    "latitude": {"deg": 1.0},
    "vs30": {"m s": 1.0, "km s": 1000.0},
    "z1_m": {"m": 1.0, "km": 1000.0},
    "z2p5_km": {"km": 1.0, "m": 0.001},
}
SITE_LIMITS = {
    "longitude": Reach(-180, 360),
    "latitude": Reach(-90, 90),
    "vs30": Reach(50, 5000),
    "z1_m": Reach(0.01, 10_000),
    "z2p5_km": Reach(0.001, 10),
}
_GROUND = ("vs30", "z1_m", "z2p5_km")
_MOST_NODES_TRIED = 50 * MOST_SITES
"""Of the box around a region, which may be thin and slanting."""
_ROUNDING_ERROR = 1e-6


def list_sites(entry: GroundMotion, locate: Locate = Path) -> pd.DataFrame:
    """Return the entry's rows of the table `sites`. A site that does not state its ground has the entry's."""
    with located(entry.place):
        if isinstance(entry.sites, str):
            with located(entry.sites):
                sites = _read_sites(locate(entry.sites), entry)
        else:
            points = _points(entry, locate)
            sites = pd.DataFrame({"longitude": points[:, 0], "latitude": points[:, 1], "label": None})
            sites = sites.assign(**{name: getattr(entry, name) for name in _GROUND})
        if len(sites) > MOST_SITES:
            raise _too_many_sites(len(sites))
    return sites.astype(dict.fromkeys(_GROUND, float)).assign(
        name=entry.name,
        site=np.arange(1, len(sites) + 1),
        longitude=wrap_longitude(sites.longitude.to_numpy(float)),
    )


def _too_many_sites(count: float) -> InputError:
    return InputError(
        f"has about {count:,.0f} sites, and the most is {MOST_SITES:,}. Space them wider, or share them among several "
        "entries."
    )


def _points(entry: GroundMotion, locate: Locate) -> Array:
    if entry.profile is not None:
        return points_between(np.array(entry.profile.start), np.array(entry.profile.end), entry.profile.count)
    if entry.site_grid is not None:
        return _nodes_in(shape(entry.site_grid.region, locate), entry.site_grid.spacing_degrees)
    return np.array(entry.sites)


def _nodes_in(region: Shape, spacing: float) -> Array:
    """Return rows of (longitude, latitude), from west to east and then from south to north."""
    west, south, east, north = region.bounds
    column_count = int((east - west) / spacing + _ROUNDING_ERROR) + 1
    row_count = int((north - south) / spacing + _ROUNDING_ERROR) + 1
    if column_count * row_count > _MOST_NODES_TRIED:
        raise _too_many_sites(region.area / spacing**2)
    row, column = np.divmod(np.arange(row_count * column_count), column_count)
    nodes = np.column_stack([west + spacing * column, south + spacing * row]).round(9)
    nodes = nodes[contains(region, wrap_longitude(nodes[:, 0]), nodes[:, 1])]
    if len(nodes) == 0:
        raise InputError("site_grid: its region holds no node. Lower `spacing_degrees`.")
    return nodes


def _read_sites(path: Path, entry: GroundMotion) -> pd.DataFrame:
    required = ["longitude", "latitude"] + (["vs30"] if entry.vs30 is None else [])
    messages: list[Message] = []
    with keeping_warnings(messages):
        rows = read_rows(path, _COLUMN_NAMES, required, others="warn", units=_UNITS, exact_only=["name"])
    for message in messages:
        is_harmless = message.kind == "unread_columns" and _are_only_labels(rows)
        log.warning(Message(UNREAD_LABELS, message.text, message.subject, message.lead) if is_harmless else message)
    if not rows:
        raise InputError("holds no site.")
    sites = []
    for row in rows:
        with located(f"line {row.line}"):
            sites.append(_site_in(row, entry))

    has_vs30_column = "vs30" in rows[0].columns
    for column_name in [] if has_vs30_column else dict.fromkeys(name for row in rows for name in row.unread):
        if "vs30" in header_key(column_name):
            raise InputError(f"has the column '{column_name}', but none named 'vs30'. Rename it, or remove it.")
    without_vs30 = [str(row.line) for row in rows if has_vs30_column and row.number("vs30") is None]
    if without_vs30:
        text = f"has no Vs30 on line {some(without_vs30)}. The entry's {entry.vs30:g} m/s is used there"
        log.warning(Message("site_without_vs30", text, path.name, lead=f"{path.name} "))
    return pd.DataFrame(sites)


def _are_only_labels(rows: Sequence[Row]) -> bool:
    """Return whether the unread columns say nothing of the ground: by their names, and as they hold no number."""
    for row in rows:
        for column_name, cell in row.unread.items():
            if _WORDS_OF_GROUND.search(column_name) or _NUMBER.fullmatch(cell):
                return False
    return True


def _site_in(row: Row, entry: GroundMotion) -> dict[str, str | float | None]:
    site: dict[str, str | float | None] = {"label": row.cells.get("name")}
    for name, limits in SITE_LIMITS.items():
        value = row.number(name, limits)
        if value is not None and not limits.holds(value):
            raise InputError(
                f"{name} is {value:g}, but should lie from {limits.low:g} to {limits.high:g}. Check its column and "
                "its unit. Leave the cell empty if it is not known."
            )
        if value is None and name in _GROUND:
            value = getattr(entry, name)
        if value is None and name in ("longitude", "latitude", "vs30"):
            raise InputError(f"{name} is blank. Fill it in.")
        site[name] = value
    return site
