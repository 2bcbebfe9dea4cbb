"""Pass on the one message of a run that bad input has stopped, to processes that cannot see its terminal."""

import json
import os
from contextlib import suppress
from pathlib import Path

from seisrate.errors import InputError

ERROR_FILE_VARIABLE = "SEISRATE_ERROR_FILE"
"""`seisrate.run` names a file here, to which the build and its jobs add their errors."""


def as_input_error(error: InputError | OSError) -> InputError:
    """Return a file that cannot be opened or written as the bad input that it is."""
    if isinstance(error, InputError):
        return error
    return InputError(f"{error.strerror}.", [str(error.filename or Path.cwd())])


def save_error(error: InputError, *paths: Path) -> None:
    """Add an error to these files, and to that of any `seisrate.run` which is waiting for this build."""
    callers_file = os.environ.get(ERROR_FILE_VARIABLE)
    for path in [*paths, Path(callers_file)] if callers_file else paths:
        with suppress(OSError), path.open("a", encoding="utf-8") as file:
            file.write(json.dumps({"kind": error.kind, "cause": error.cause, "subject": error.subject}) + "\n")


def saved_error(path: Path) -> InputError | None:
    """Return the first error in such a file, or None if it holds none."""
    try:
        saved = json.loads(path.read_text("utf-8").partition("\n")[0])
    except (OSError, ValueError):
        return None
    error = InputError(saved["cause"], saved["subject"])
    error.kind = saved["kind"]
    return error
