"""The one error that a user is meant to see, and help with writing its messages."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

REFUSED = 3
"""The exit status of a job that has printed the message of an InputError."""

_MOST_WORDS_LISTED = 30


class InputError(ValueError):
    """Something that the user can put right. The message names the place, the cause and the remedy."""


class InputWarning(UserWarning):
    """Something doubtful in what a function of the Python interface was given. The result was returned all the same."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any InputError raised inside the block.

    >>> with located("edits.csv"), located("line 4"):
    ...     raise InputError("there is no such event.")
    Traceback (most recent call last):
    seisrate.errors.InputError: edits.csv: line 4: there is no such event.
    """
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggest(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known word nearest to `word`, or lists the known words if none is near.

    >>> suggest("m_mx", ["m_max", "name"])
    "Did you mean 'm_max'?"
    >>> suggest("depth", ["m_max", "name"])
    'Choose from: m_max, name.'
    """
    by_lower_case = {name.lower(): name for name in known}
    if not by_lower_case:
        return "None is defined."
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    names = list(by_lower_case.values())
    if len(names) > _MOST_WORDS_LISTED:
        names = [*names[:_MOST_WORDS_LISTED], "..."]
    return f"Choose from: {', '.join(names)}."
