"""Read raw catalogs into records and size measures.

A file goes through three stages, which `ingest.py` runs in turn:

1. Its format's reader sorts the file's own text into fields (`detect.py`, `table.py`, `formats/`), as `RawRows`.
2. `interpret.py` turns that text into origins and measures, or into a reason for rejecting a row.
3. The rows of all a source's files are put together, and get their ids (`record_ids.py`) and their rounding
   (`measures.py`).
"""
