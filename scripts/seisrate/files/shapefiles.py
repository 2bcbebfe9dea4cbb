"""A shapefile is several files with one name. This module tells which belong together."""

from collections.abc import Collection
from pathlib import Path

COMPANION_SUFFIXES = (".shx", ".dbf", ".prj", ".cpg")
"""The index, the attributes, the projection and the encoding."""

_UNREAD_SUFFIXES = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".fix", ".xml", ".shp.xml")
"""Spatial indexes and metadata that GIS programs add."""


def companion_names(name: str, among: Collection[str]) -> dict[str, str]:
    """Return the files that a shapefile needs beside it, by their suffixes. Any other file needs none.

    >>> companion_names("a.SHP", among=["a.SHP", "a.DBF", "b.dbf"])
    {'.dbf': 'a.DBF'}
    """
    if not name.lower().endswith(".shp"):
        return {}
    stem = name[: -len(".shp")]
    return {other[len(stem) :].lower(): other for other in among if _suffix_after(stem, other) in COMPANION_SUFFIXES}


def companions_on_disk(path: Path) -> dict[str, Path]:
    """Return the files beside `path` that belong to it, by their suffixes."""
    if path.suffix.lower() != ".shp" or not path.parent.is_dir():
        return {}
    names = companion_names(path.name, among=[other.name for other in path.parent.iterdir()])
    return {suffix: path.with_name(name) for suffix, name in sorted(names.items())}


def without_parts_of_shapefiles(names: Collection[str]) -> list[str]:
    """Return the names, less those of the files that are only a part of one of the shapefiles among them.

    >>> without_parts_of_shapefiles(["a.shp", "a.dbf", "a.shp.xml", "b.xml"])
    ['a.shp', 'b.xml']
    """
    stems = [name[: -len(".shp")] for name in names if name.lower().endswith(".shp")]
    part_suffixes = (*COMPANION_SUFFIXES, *_UNREAD_SUFFIXES)
    return [name for name in names if not any(_suffix_after(stem, name) in part_suffixes for stem in stems)]


def _suffix_after(stem: str, name: str) -> str | None:
    return name[len(stem) :].lower() if name.startswith(stem) else None
