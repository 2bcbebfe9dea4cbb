"""A source of a study, as the reader takes it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisrate.errors import located
from seisrate.readers.ingest import Ingested, read_files, refuse_rejected
from seisrate.study.sources import Reading


def read_source(source: Mapping[str, Any], files: Mapping[str, Path]) -> Ingested:
    reading = Reading.model_validate({key: value for key, value in source.items() if key in Reading.model_fields})
    with located(f"source '{source['name']}'"):
        found = read_files(files, reading)
        refuse_rejected(found.rejected, reading.allow_rejected)
    return found
