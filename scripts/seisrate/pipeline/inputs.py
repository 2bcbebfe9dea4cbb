"""The user's files that a study names: where they are, and what to call them in a result."""

import glob
import hashlib
import json
import os
from pathlib import Path
from typing import Any

from seisrate.errors import InputError
from seisrate.paths import sha256, slug
from seisrate.study.paths import named_files, with_files_renamed

SIMULATED = {"historical": "historical.csv", "regional": "regional.txt", "national": "national.csv"}


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def portable(name: str) -> str:
    """Results hold no absolute path."""
    return os.path.basename(name) if os.path.isabs(os.path.expanduser(name)) else name


def portable_settings(settings: Any) -> Any:
    return with_files_renamed(settings, portable)


def on_disk(data_dir: Path, name: str) -> Path:
    return data_dir / os.path.expanduser(name)


def find_file(data_dir: Path, name: str) -> Path:
    if not (path := on_disk(data_dir, name)).is_file():
        raise InputError(f"there is no file {path}. Paths are relative to `data_dir`.")
    return path


def matching_files(data_dir: Path, pattern: str) -> list[str]:
    """The name itself if nothing matches, so that the step can say what is missing."""
    if on_disk(data_dir, pattern).is_file():
        return [pattern]
    found = glob.glob(os.path.expanduser(pattern), root_dir=data_dir, recursive=True)
    return sorted(name for name in found if (data_dir / name).is_file()) or [pattern]


def short_names(names: list[str]) -> dict[str, str]:
    """Each of a source's files by the name that its records carry."""
    if not os.path.isabs(names[0]):
        return {name: name for name in names}
    shared = os.path.commonpath([os.path.dirname(name) for name in names])
    return {os.path.relpath(name, shared): name for name in names}


def hash_of(data_dir: Path, name: str) -> str | None:
    try:
        return sha256(on_disk(data_dir, name))
    except (OSError, ValueError):
        return None


def snapshot_folder(data_dir: Path, source: dict[str, Any]) -> str:
    """Each query has its own, so that a changed region or period is never answered from an old snapshot."""
    query = {name: value for name, value in source["fdsn"].items() if name != "max_events"}
    outlines = [hash_of(data_dir, name) for name in named_files(query)]
    return f"snapshots/{slug(source['name'])}-{digest([query, outlines])[:8]}"


def fetched_files(data_dir: Path, source: dict[str, Any]) -> dict[str, str] | None:
    """The files of a pinned download or of the newest snapshot, with the hashes that they must have."""
    if "url" in source:
        return {source["path"]: source["sha256"].lower()} if on_disk(data_dir, source["path"]).is_file() else None
    folder = snapshot_folder(data_dir, source)
    manifests = sorted((data_dir / folder).glob("[0-9][0-9][0-9][0-9]/manifest.json"))
    if not manifests:
        return None
    try:
        files = json.loads(manifests[-1].read_text())["files"]
    except (ValueError, KeyError):
        raise InputError(f"{manifests[-1]}: is damaged. Take a new snapshot with `seisrate update`.") from None
    return {f"{folder}/{manifests[-1].parent.name}/{name}": found for name, found in files.items()}


def is_as_fetched(data_dir: Path, source: dict[str, Any], recorded: dict[str, str]) -> bool:
    """Whether the files that a fetch step recorded are still there, unchanged, and the newest."""
    now = {portable(name): hash_of(data_dir, name) for name in fetched_files(data_dir, source) or []}
    return bool(now) and now.items() <= recorded.items()
