"""Writes the two pages that come from the code: `make docs`."""

import json
from pathlib import Path
from typing import Literal, get_args, get_origin

from seisrate.study.load import SHORT_FORMS, models_in
from seisrate.study.study import Study
from seisrate.tables.layout import TABLES

ROOT = Path(__file__).resolve().parents[1]
MARK = "<!-- `make docs` writes the rest of this page from the code. -->\n"


def choices(annotation):
    return (
        [*get_args(annotation)]
        if get_origin(annotation) is Literal
        else [word for part in get_args(annotation) for word in choices(part)]
    )


def keys():
    places, lines = {Study: ""}, []
    for model in (waiting := [Study]):
        lines += [f"\n## {f'`{places[model]}`' if places[model] else 'Top level'}\n"]
        earlier = waiting[: waiting.index(model)]
        same = [
            name
            for name, field in model.model_fields.items()
            if any(field.description == getattr(other.model_fields.get(name), "description", None) for other in earlier)
        ]
        same = same if len(same) > 3 else []
        lines += [f"As above: {', '.join(f'`{name}`' for name in same)}.\n"] * bool(same)
        lines += ["| Key | Default | Meaning |", "|---|---|---|"] * (len(same) < len(model.model_fields))
        for name, field in model.model_fields.items():
            inner = next(models_in(field.annotation), SHORT_FORMS.get(name) if "Any" in str(field.annotation) else None)
            if inner and inner not in places:
                places[inner] = f"{places[model]}.{name}".lstrip(".")
                waiting.append(inner)
            default = (
                "required"
                if field.is_required()
                else ""
                if field.default in (None, [], {})
                else f"`{json.dumps(field.default)}`".replace('"', "")
            )
            words = choices(field.annotation)
            more = f" One of {', '.join(f'`{word}`' for word in words)}." * (len(words) > 1)
            more += f" Keys: [`{places[inner]}`](#{places[inner].replace('.', '')})." if inner else ""
            lines += [f"| `{name}` | {default} | {field.description}{more} |"] * (name not in same)
    return lines


def tables():
    lines, columns = ["\n## Tables\n", "| File | One row for each | Columns |", "|---|---|---|"], {}
    for table in TABLES.values():
        listed = " ".join(f"`{column.name}`?" if column.is_optional else f"`{column.name}`" for column in table.columns)
        lines.append(f"| `{table.pattern}.parquet` | {table.row} | {listed} |")
        columns |= {(column.name, column.meaning): column for column in table.columns}
    lines += ["\n## Columns\n", "| Column | Type | Unit | Meaning |", "|---|---|---|---|"]
    for (name, _), column in sorted(columns.items()):
        values = f" One of {', '.join(f'`{value}`' for value in column.values)}." * bool(column.values)
        lines.append(f"| `{name}` | {column.type} | {column.unit} | {column.meaning}{values} |")
    return lines


def pages():
    made = {ROOT / "config/README.md": keys(), ROOT / "docs/tables.md": tables()}
    return {path: path.read_text().split(MARK)[0] + MARK + "\n".join(lines) + "\n" for path, lines in made.items()}


if __name__ == "__main__":
    for path, content in pages().items():
        path.write_text(content)
