"""Refuse a file that cannot fit in memory, before much of it has been read."""

import os
import resource
from contextlib import suppress
from pathlib import Path

from seisrate.errors import InputError

BYTES_PER_BYTE = 3
BYTES_PER_LINE = 200
"""Reading takes at least this much memory for each byte and for each line of a table. Most files take more."""

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_limit() -> int:
    """Return the most bytes that this process may use: the machine's memory, or a lower limit that is set on it."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        soft_limit, _ = resource.getrlimit(kind)
        if soft_limit != resource.RLIM_INFINITY:
            limits.append(soft_limit)
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)


def too_large() -> InputError:
    """Return the error for input that needs more memory than there is."""
    gigabytes = memory_limit() / 2**30
    return InputError(
        f"is too large to read in the {gigabytes:.1f} GB of memory that this process may use. "
        "Cut it down to the region and the magnitudes that you need, or run with more memory."
    )
