"""The pieces that the report is made of, and the page itself. All text is escaped by the template."""

import base64
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from seisrate.earth.time_arrays import iso_times
from seisrate.paths import resource
from seisrate.wording import figures

Block = dict[str, Any]
_MOST_PICTURE_BYTES = 6_000_000


@dataclass
class Section:
    title: str
    blocks: list[Block | None] = field(default_factory=list)


def paragraph(words: str) -> Block:
    return {"kind": "paragraph", "text": words}


def heading(words: str) -> Block:
    return {"kind": "heading", "text": words}


def folded(title: str, blocks: list[Block | None]) -> Block:
    return {"kind": "folded", "text": title, "blocks": blocks}


def _cells(column: pd.Series, style: str) -> list[str]:
    if column.dtype.kind == "M":
        return iso_times(column, "s").str.replace("T", " ").tolist()
    if column.dtype.kind in "iuf":
        return ["" if pd.isna(value) else format(value, style) if style else figures(value) for value in column]
    return ["" if pd.isna(value) else str(value)[:400] for value in column]


def table(frame: pd.DataFrame, columns: Mapping[str, str], most: int = 60, whole: str = "") -> Block | None:
    """`columns` maps each to its title, and after a `|` its format. `whole` is where the rest of a long table is."""
    if frame.empty:
        return None
    titles, styles = zip(*(title.partition("|")[::2] for title in columns.values()), strict=True)
    cells = [_cells(frame[name][:most], style) for name, style in zip(columns, styles, strict=True)]
    more = f"The first {most} of {len(frame):,} rows{f'; all are in {whole}' if whole else ''}." * (len(frame) > most)
    numeric = [frame[name].dtype.kind in "iuf" for name in columns]
    return {"kind": "table", "titles": titles, "rows": list(zip(*cells, strict=True)), "numeric": numeric, "text": more}


class Pictures:
    """The figure files, put into the page until it would grow too large, and linked after that."""

    def __init__(self, folder: Path, parts: list[str]):
        self._folder, self._room = folder, _MOST_PICTURE_BYTES
        self._listed = {part: json.loads((folder / part / "captions.json").read_text("utf-8")) for part in parts}

    def of(self, part: str, about: str | None = None) -> list[Block | None]:
        blocks: list[Block | None] = []
        for entry in self._listed.get(part, []):
            if about in (None, entry["about"]):
                content = (self._folder / part / f"{entry['name']}.png").read_bytes()
                self._room -= len(content)
                picture = base64.b64encode(content).decode() if self._room >= 0 else None
                blocks.append(
                    {
                        "kind": "figure",
                        "picture": picture,
                        "text": entry["caption"],
                        "file": f"figures/{part}/{entry['name']}",
                    }
                )
        return blocks


def render(title: str, lead: list[str], sections: list[Section]) -> str:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string(resource("templates/report.html.jinja").read_text("utf-8"))
    return template.render(title=title, lead=lead, sections=[section for section in sections if any(section.blocks)])
