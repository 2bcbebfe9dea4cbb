"""Write the two pages that come from the code, config/README.md and docs/tables.md. `make docs` runs this."""

import json
from pathlib import Path
from typing import Literal, get_args, get_origin

import yaml

from seisrate.study.load import section_under
from seisrate.study.study import Study
from seisrate.tables.layout import TABLES

ROOT = Path(__file__).resolve().parents[1]
MARK = "<!-- `make docs` writes the rest of this page from the code. -->\n"
MOST_KEYS_REPEATED = 3
"""A section that shares more keys than this with earlier ones names them, and does not explain them again."""


def in_backticks(words):
    return ", ".join(f"`{word}`" for word in words)


def allowed_words(annotation):
    """The words of every `Literal` within a key's annotation."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    words = []
    for part in get_args(annotation):
        words += allowed_words(part)
    return words


def section_places():
    """Each section's model, with the first place where it occurs, such as `catalog.merge`. Outer sections go first."""
    places = {Study: ""}
    waiting = [Study]
    while waiting:
        model = waiting.pop(0)
        for name in model.model_fields:
            inner = section_under(model, name)
            if inner is not None and inner not in places:
                places[inner] = f"{places[model]}.{name}".lstrip(".")
                waiting.append(inner)
    return places


def default_cell(field):
    if field.is_required():
        return "required"
    if field.default in (None, [], {}):
        return ""
    without_quotes = json.dumps(field.default).replace('"', "")
    return f"`{without_quotes}`"


def key_row(model, name, places):
    field = model.model_fields[name]
    meaning = field.description
    words = allowed_words(field.annotation)
    if len(words) > 1:
        meaning += f" One of {in_backticks(words)}."
    inner = section_under(model, name)
    if inner is not None:
        anchor = places[inner].replace(".", "")
        meaning += f" Keys: [`{places[inner]}`](#{anchor})."
    return f"| `{name}` | {default_cell(field)} | {meaning} |"


def key_reference():
    """The lines of config/README.md: a table of keys for each section of a study."""
    places = section_places()
    explained = set()
    lines = []
    for model, place in places.items():
        title = f"`{place}`" if place else "Top level"
        lines.append(f"\n## {title}\n")

        meanings = {name: field.description for name, field in model.model_fields.items()}
        repeated = [name for name in meanings if (name, meanings[name]) in explained]
        explained.update(meanings.items())
        to_explain = list(meanings)
        if len(repeated) > MOST_KEYS_REPEATED:
            lines.append(f"As above: {in_backticks(repeated)}.\n")
            to_explain = [name for name in meanings if name not in repeated]

        if to_explain:
            lines += ["| Key | Default | Meaning |", "|---|---|---|"]
            lines += [key_row(model, name, places) for name in to_explain]
    return lines


def table_reference():
    """The lines of docs/tables.md: every table, its rules, and then every column."""
    lines = ["\n## Tables\n", "| File | One row for each | Columns |", "|---|---|---|"]
    columns = {}
    for table in TABLES.values():
        names = []
        for column in table.columns:
            names.append(f"`{column.name}`?" if column.is_optional else f"`{column.name}`")
            columns[column.name, column.meaning] = column
        lines.append(f"| `{table.pattern}.parquet` | {table.row} | {' '.join(names)} |")

    lines += ["\n## Rules\n", "| Table | No two rows have the same | Rules |", "|---|---|---|"]
    for table in TABLES.values():
        if table.key or table.rules:
            key = in_backticks(column.name for column in table.key)
            lines.append(f"| `{table.name}` | {key} | {'<br>'.join(rule.text for rule in table.rules)} |")

    lines += ["\n## Columns\n", "| Column | Type | Unit | Meaning |", "|---|---|---|---|"]
    for _, column in sorted(columns.items()):
        meaning = column.meaning
        if column.values:
            meaning += f" One of {in_backticks(column.values)}."
        lines.append(f"| `{column.name}` | {column.type} | {column.unit} | {meaning} |")
    return lines


def reference_list():
    works = yaml.safe_load((ROOT / "resources/references.yaml").read_text())
    lines = []
    for title, kind in (("Read by us, whole or in extracts", "read"), ("Known to us at second hand", "second_hand")):
        lines += ["", f"## {title}", "", *(f"- {reference}" for reference in works[kind].values())]
    return lines


def pages():
    """What each page should hold: its own opening, down to MARK, and then the generated lines."""
    generated = {
        ROOT / "config/README.md": key_reference(),
        ROOT / "docs/tables.md": table_reference(),
        ROOT / "docs/references.md": reference_list(),
    }
    contents = {}
    for path, lines in generated.items():
        opening = path.read_text().split(MARK)[0]
        contents[path] = opening + MARK + "\n".join(lines) + "\n"
    return contents


if __name__ == "__main__":
    for path, content in pages().items():
        path.write_text(content)
