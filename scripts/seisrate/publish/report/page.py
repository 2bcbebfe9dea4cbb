"""The pieces that the report is made of, and the page that holds them.

A piece holds plain text, never HTML. The template escapes all of it, so a user's name for something stays text.
"""

import base64
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import jinja2

from seisrate.paths import resource

_MOST_HEADINGS = 12
_CODE = re.compile(r"`([^`\n]+)`")
"""Messages put keys and commands in backticks. Splitting a text at these leaves the code in every second piece."""


class Block:
    """One piece of a section. Its `kind` tells the template how to show it."""

    kind: ClassVar[str]


@dataclass(frozen=True)
class Heading(Block):
    """A heading within a section."""

    kind = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph(Block):
    """A paragraph of running text."""

    kind = "paragraph"
    text: str


@dataclass(frozen=True)
class Code(Block):
    """Text whose lines and spaces are kept."""

    kind = "code"
    text: str


@dataclass(frozen=True)
class Items(Block):
    """A list, such as of references."""

    kind = "items"
    lines: list[str]


@dataclass(frozen=True)
class Warnings(Block):
    """A list of warnings, in a box that stands out."""

    kind = "warnings"
    lines: list[str]
    title: str = "Warnings"


@dataclass(frozen=True)
class Folded(Block):
    """Blocks that stay hidden until the reader opens their title, or prints the page."""

    kind = "folded"
    title: str
    blocks: list[Block]
    is_open: bool = False


@dataclass(frozen=True)
class Figure(Block):
    """A figure with its caption."""

    kind = "figure"
    caption: str
    file: str
    """Its path in the results folder, without `.png` or `.svg`. It is empty if the figure has no files."""
    address: str | None
    """The picture, as a `data_address`. None if the page has no room for it. The caption then only names its file."""
    key: Mapping[str, str] = field(default_factory=dict)
    """The name for each number that stands for one in its PNG file."""


@dataclass(frozen=True)
class TableBlock(Block):
    """A table whose cells are already text. `tables.table` makes one. A table with no rows is not shown."""

    kind = "table"
    headers: list[str]
    is_numeric: list[bool]
    """For each column, whether it holds numbers, which are set to the right."""
    rows: list[tuple[str, ...]]
    footnote: str = ""
    is_sortable: bool = False
    """Whether the reader may sort and filter it."""


@dataclass(frozen=True)
class ReportSection:
    """A part of the report, which folds away beneath the table of contents. A section with no blocks is not shown."""

    title: str
    blocks: list[Block]

    @property
    def headings(self) -> list[tuple[int, str]]:
        """Its first headings for the table of contents, each with its number among the blocks."""
        numbered = enumerate(self.blocks, start=1)
        return [(number, block.text) for number, block in numbered if isinstance(block, Heading)][:_MOST_HEADINGS]


@dataclass(frozen=True)
class Headline:
    """One of the numbers on the first screen."""

    what: str
    value: str
    interval: str = ""


@dataclass(frozen=True)
class Headlines:
    """Numbers of one kind."""

    title: str
    interval: str
    """What their intervals are, such as "5% to 95%"."""
    rows: list[Headline]
    note: str = ""


@dataclass(frozen=True)
class FirstScreen:
    """What stands above the table of contents."""

    mark: str
    """What no reader may miss, such as that the data are simulated."""
    figures: list[Figure]
    headlines: list[Headlines]
    warnings: list[Block]


def data_address(picture: bytes) -> str:
    """Return a PNG or an SVG as an address that holds it, so that the page needs no other file."""
    media_type = "image/png" if picture.startswith(b"\x89PNG") else "image/svg+xml"
    return f"data:{media_type};base64,{base64.b64encode(picture).decode()}"


def render(title: str, opening: list[str], sections: list[ReportSection], first: FirstScreen | None = None) -> str:
    """Return the page as HTML. `opening` stands under its title. Without a first screen, its sections start open."""
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["parted_at_code"] = _CODE.split
    template = environment.from_string(resource("templates/report.html.jinja").read_text("utf-8"))
    script = resource("templates/report.js").read_text("utf-8")
    return template.render(
        title=title,
        opening=opening,
        first=first,
        sections=[section for section in sections if section.blocks],
        style=resource("templates/report.css").read_text("utf-8"),
        script=script,
        # The page lets the browser run this one script, known by its hash, and nothing else.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
