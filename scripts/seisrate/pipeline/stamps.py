"""A stamp is everything that a job depends on, apart from the results of earlier jobs."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property

from seisrate.pipeline.inputs import portable, portable_settings


def digest(value: object) -> str:
    """Return the SHA-256 of anything that JSON can hold, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Stamp:
    """What a job depends on. A job whose receipt has another stamp's digest is stale."""

    settings: dict[str, object]
    files: dict[str, str | None]
    """The hash of each of the user's files, or None for one that cannot be read."""
    code: str
    """The hash of the code and the resources that the step can reach."""
    dependencies: dict[str, str]
    """The version of Python, and of each package that this code computes with."""

    @cached_property
    def digest(self) -> str:
        """One hash of it all. It stays the same if the study and its data are moved to another folder."""
        files = [(portable(name), sha256) for name, sha256 in self.files.items()]
        return digest([portable_settings(self.settings), files, self.code, self.dependencies])
