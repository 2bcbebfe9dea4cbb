"""Numbers, counts and lists as people read them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def figures(value: float, count: int = 3) -> str:
    """Return a number with at least `count` significant figures. One that is not finite is left blank.

    >>> figures(0.038671, 4), figures(24106.2), figures(1.2e-7), figures(float("nan"))
    ('0.03867', '24,106', '1.20e-07', '')
    """
    if not math.isfinite(value):
        return ""
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e8:
        return f"{value:.{count - 1}e}"
    power_of_ten = math.floor(math.log10(abs(value)))
    decimals = max(count - 1 - power_of_ten, 0)
    return f"{value:,.{decimals}f}"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, whose plural must end in s or es.

    >>> counted(1, "event"), counted(1200, "event")
    ('1 event', '1,200 events')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}{'es' if noun.endswith('ch') else 's'}"


def years(count: float) -> str:
    """Return a span of time.

    >>> years(1.0), years(2.5)
    ('1 year', '2.5 years')
    """
    return "1 year" if count == 1 else f"{count:g} years"


def agreeing(count: int, singular: str, plural: str) -> str:
    """Return a count with the words that agree with it.

    >>> agreeing(1, "row has", "rows have"), agreeing(1200, "row has", "rows have")
    ('1 row has', '1,200 rows have')
    """
    return f"{count:,} {singular if count == 1 else plural}"


def listed(phrases: Sequence[str], last_word: str = "and") -> str:
    """Return phrases as a list in a sentence.

    >>> listed(["a"]), listed(["a", "b", "c"], "or")
    ('a', 'a, b or c')
    """
    if len(phrases) < 2:
        return "".join(phrases)
    return f"{', '.join(phrases[:-1])} {last_word} {phrases[-1]}"


def tally(reasons: "pd.Series", most: int = 6) -> str:
    """Return how many reasons there are in all, and how many of each of the `most` commonest.

    >>> import pandas as pd
    >>> tally(pd.Series(["far", "far", "old"]))
    '3 (far: 2; old: 1)'
    """
    if reasons.count() == 0:
        return "none"
    return f"{len(reasons):,} ({commonest(reasons, most)})"


def commonest(reasons: "pd.Series", most: int = 6) -> str:
    """Return the part of a tally that stands in its brackets."""
    counts = reasons.value_counts()
    listed = [f"{reason}: {count:,}" for reason, count in counts[:most].items()]
    if len(counts) > most:
        listed.append(f"other reasons: {counts[most:].sum():,}")
    return "; ".join(listed)


def some(names: Sequence[str], most: int = 5) -> str:
    """Return the first few names, and how many more there are.

    >>> some(["a", "b", "c", "d"], most=2)
    'a, b and 2 more'
    """
    listed = ", ".join(names[:most])
    if len(names) > most:
        return f"{listed} and {len(names) - most:,} more"
    return listed
