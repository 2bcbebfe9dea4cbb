"""`seisrate show`: a table, its columns and its lineage."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from seisrate.cli.terminal import as_text, say
from seisrate.errors import InputError, suggest
from seisrate.paths import sha256
from seisrate.pipeline.receipts import read_receipts
from seisrate.publish.safe_text import csv_chunks
from seisrate.tables.layout import TABLES
from seisrate.tables.parquet import read_provenance, read_table

_ROWS = 20


def _find(path: Path) -> Path:
    """A table's bare name will do if only one build has it."""
    if path.exists() or path.parent != Path():
        return path
    found = sorted(Path("results").glob(f"*/**/{path.stem}.parquet"))
    if len(found) != 1:
        hint = f"Name one of: {', '.join(map(str, found))}" if found else f"Give its path. {suggest(path.stem, TABLES)}"
        raise InputError(f"there {'is more than one' if found else 'is no'} table '{path}' under results/. {hint}")
    return found[0]


def _lineage(
    root: Path, inputs: dict[str, str], makers: dict[str, dict], seen: set[str], depth: int = 1
) -> Iterator[str]:
    for name, recorded in inputs.items():
        maker, line = makers.get(name), f"{'  ' * depth}{name}  {recorded[:12]}"
        if maker is None:
            yield f"{line}  ({'an earlier table, not here' if name.endswith('.parquet') else 'raw file'})"
        elif not (root / name).is_file() or sha256(root / name) != recorded:
            yield f"{line}  (has changed or gone since)"
        else:
            yield f"{line}  from {maker['job']}" + " (above)" * (maker["job"] in seen)
            if maker["job"] not in seen:
                seen.add(maker["job"])
                yield from _lineage(root, maker["files"] | maker["inputs"], makers, seen, depth + 1)


def show_table(path: Path, as_csv: bool) -> None:
    path = _find(path)
    frame, provenance = read_table(path), read_provenance(path)
    if as_csv:
        sys.stdout.writelines(csv_chunks(frame))
        return
    table, parents = TABLES[provenance["table"]], path.resolve().parents
    root = parents[min(table.pattern.count("/"), len(parents) - 1)]
    makers = {name: receipt for receipt in read_receipts(root).values() for name in receipt["outputs"]}
    settings = json.dumps(provenance["settings"], ensure_ascii=False)
    say(
        f"{path}: {len(frame):,} rows, one for each {table.row}",
        *as_text(frame[:_ROWS]),
        *[f"  ... and {len(frame) - _ROWS:,} more; --csv prints all"] * (len(frame) > _ROWS),
        "\nColumns",
        *(f"  {column.name}{f' [{column.unit}]' * bool(column.unit)}: {column.meaning}" for column in table.columns),
        f"\nLineage: made by {provenance['step']} (seisrate {provenance['version']}), with",
        f"  {settings[:1500]}{'...' * (len(settings) > 1500)}",
        "from these files (SHA-256)" if provenance["inputs"] else "and no file",
        *_lineage(root, provenance["inputs"], makers, set()),
    )
