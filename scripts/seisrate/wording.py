"""Numbers and counts as people read them."""

import math

import pandas as pd


def figures(value: float, count: int = 3) -> str:
    """
    >>> figures(0.038671, 4), figures(24106.2), figures(1.2e-7), figures(float("nan"))
    ('0.03867', '24,106', '1.20e-07', '')
    """
    if not math.isfinite(value) or value == 0:
        return "" if value else "0"
    if not 1e-5 <= abs(value) < 1e8:
        return f"{value:.{count - 1}e}"
    return f"{value:,.{max(count - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def tally(reasons: pd.Series, most: int = 6) -> str:
    """
    >>> tally(pd.Series(["far", "far", "old"]))
    '3 (far: 2; old: 1)'
    """
    counts = reasons.value_counts()
    listed = [f"{reason}: {count:,}" for reason, count in counts[:most].items()]
    listed += [f"other reasons: {counts[most:].sum():,}"] * (len(counts) > most)
    return f"{len(reasons):,} ({'; '.join(listed)})" if listed else "none"


def some(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
