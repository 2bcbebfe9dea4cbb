"""One run at a time in a folder. The system drops the lock when the run dies, so none is ever left behind."""

import fcntl
import os
import uuid
from pathlib import Path

from seisrate.errors import InputError

STATE = Path(".snakemake", "seisrate")
_TOKEN = "SEISRATE_RUN"
_held: list[int] = []


def acquire() -> None:
    if _held:
        return
    STATE.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(STATE / "lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        owner = os.read(descriptor, 200).decode().split(" ")[0]
        os.close(descriptor)
        raise InputError(
            f"another run (process {owner}) is building in {Path.cwd()}. Wait for it, or work in another folder."
        ) from None
    os.environ[_TOKEN] = f"{os.getpid()} {uuid.uuid4().hex}".ljust(60)
    os.write(descriptor, os.environ[_TOKEN].encode())
    _held.append(descriptor)


def is_superseded() -> bool:
    """For a job that outlived its run: has another run begun since?"""
    try:
        return _TOKEN in os.environ and (STATE / "lock").read_text().split() != os.environ[_TOKEN].split()
    except OSError:
        return False
