"""The values of a study that are names of files."""

from collections.abc import Callable
from typing import Any

_FILE_KEYS = ("path", "geojson", "edits", "trace", "events_file", "relations")
_NOT_FILES = ("as_reported", "utah", "global", "derived")


def with_files_renamed(settings: Any, rename: Callable[[str], str], key: str = "") -> Any:
    if isinstance(settings, dict):
        return {
            name: with_files_renamed(item, rename, key if name == "value" else name) for name, item in settings.items()
        }
    if isinstance(settings, list):
        return [with_files_renamed(item, rename, key) for item in settings]
    is_file = isinstance(settings, str) and key in _FILE_KEYS and not (key == "relations" and settings in _NOT_FILES)
    return rename(settings) if is_file else settings


def named_files(settings: Any) -> list[str]:
    found: list[str] = []

    def note(name: str) -> str:
        found.append(name)
        return name

    with_files_renamed(settings, note)
    return found
