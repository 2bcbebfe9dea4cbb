"""The figures that have been drawn, put into the page so that the report is one file."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from seisrate.publish.report.page import Figure, data_address

_MOST_PICTURE_BYTES = 6_000_000


@dataclass(frozen=True)
class _Caption:
    """One entry of a captions.json."""

    name: str
    caption: str
    about: str | None
    """What the figure belongs to, such as a fit's name."""
    key: dict[str, str]
    """To the numbers that stand for names in its PNG. The page then shows the SVG, which has the names."""


class Pictures:
    """The figures of a results folder. They go into the page until it would grow too large, and are named after that.

    `folder` is `figures/`, and `parts` are the folders in it that the study has, such as `catalog` and `faults`.
    """

    def __init__(self, folder: Path, parts: Iterable[str]):
        self._folder = folder
        self._bytes_used = 0
        self._captions = {part: _read_captions(folder / part / "captions.json") for part in parts}

    def of(self, part: str, about: str | None = None) -> list[Figure]:
        """Return the figures of one part of the study: all of them, or only those about one thing."""
        figures = []
        for entry in self._captions.get(part, []):
            if about is None or entry.about == about:
                address = self._encode_if_room(self._folder / part / f"{entry.name}.{'svg' if entry.key else 'png'}")
                figures.append(Figure(entry.caption, f"figures/{part}/{entry.name}", address, entry.key))
        return figures

    @property
    def stand_in_count(self) -> int:
        """The number of figures whose PNG has numbers in the place of names."""
        return sum(bool(entry.key) for entries in self._captions.values() for entry in entries)

    def _encode_if_room(self, path: Path) -> str | None:
        content = path.read_bytes()
        self._bytes_used += len(content)
        if self._bytes_used > _MOST_PICTURE_BYTES:
            return None
        return data_address(content)


def _read_captions(path: Path) -> list[_Caption]:
    entries = json.loads(path.read_text("utf-8"))
    return [_Caption(entry["name"], entry["caption"], entry["about"], entry.get("key", {})) for entry in entries]
