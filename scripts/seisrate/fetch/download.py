"""Patient HTTP, and the download of a pinned file."""

import time
from pathlib import Path
from typing import Any

import requests

from seisrate.errors import InputError
from seisrate.files.archives import MAX_UNPACKED_BYTES
from seisrate.paths import sha256, written_whole
from seisrate.progress import log
from seisrate.version import __version__

WAITS_SECONDS = (0.2, 0.5, 1, 2, 4, 8, 16)
_PASSING = (429, 500, 502, 503, 504)
_TIMEOUT_SECONDS = (20, 300)


def get(url: str, path: Path, query: dict[str, Any] | None = None) -> int:
    """Save the reply at `path` and return its status. Passing faults are tried again, with back-off."""
    headers = {"User-Agent": f"seisrate/{__version__}"}
    for wait in (*WAITS_SECONDS, None):
        asked = ""
        try:
            with requests.get(url, query, headers=headers, timeout=_TIMEOUT_SECONDS, stream=True) as reply:
                if reply.status_code not in _PASSING:
                    with path.open("wb") as file:
                        for chunk in reply.iter_content(1 << 20):
                            file.write(chunk)
                            if file.tell() > MAX_UNPACKED_BYTES:
                                raise InputError(f"{url}: sends over {MAX_UNPACKED_BYTES >> 30} GB. Check the address.")
                    return reply.status_code
                cause, asked = f"HTTP {reply.status_code}", reply.headers.get("Retry-After", "")
        except requests.RequestException as error:
            cause = type(error).__name__
        if wait is not None:
            log.info(f"{url}: {cause}; trying again")
            time.sleep(min(float(asked), 120) if asked.isdecimal() else wait)
    raise InputError(f"{url}: failed {len(WAITS_SECONDS) + 1} times ({cause}). Check the address, or try again later.")


def download(url: str, path: Path, expected_sha256: str) -> None:
    """A file that is already there is never written over."""
    if path.exists():
        return
    with written_whole(path) as scratch:
        if (status := get(url, scratch)) != 200:
            raise InputError(f"{url}: gives HTTP {status}. Check `url`, or put the file at {path}.")
        if (found := sha256(scratch)) != expected_sha256.lower():
            raise InputError(f"{url}: has SHA-256 {found}, not the study's {expected_sha256}. Nothing was saved.")
