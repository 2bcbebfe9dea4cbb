"""The one error that a user is meant to see, and help with writing its messages."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

_MOST_WORDS_LISTED = 30


class InputError(ValueError):
    """Something that the user can put right. The message names the place, the cause and the remedy.

    Its `kind` is the name of its class. `subject` holds its places from the outside in, such as a source, a
    file and a line, and `cause` is the rest of the message.
    """

    def __init__(self, cause: str = "", subject: Sequence[str] = ()):
        super().__init__(": ".join([*subject, str(cause)]))
        self.kind = type(self).__name__
        self.cause = cause
        self.subject = tuple(subject)

    def repeats(self, other: "InputError") -> bool:
        """Return whether this is the other error again, with at most some more places in front of it."""
        inner_places = self.subject[max(len(self.subject) - len(other.subject), 0) :]
        return self.cause == other.cause and inner_places == other.subject


class TruncatedFile(InputError):
    """A file that is not well formed, as one is when its download has broken off."""


class KeyNeeded(InputError):
    """A file that can be read only if its source states one more key, which the message names."""


class InputWarning(UserWarning):
    """Something suspect in what a function of the Python interface was given. Its one argument is a `Message`."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the subject of any InputError raised inside the block. It keeps its kind.

    >>> with located("edits.csv"), located("line 4"):
    ...     raise InputError("there is no such event.")
    Traceback (most recent call last):
    seisrate.errors.InputError: edits.csv: line 4: there is no such event.
    """
    try:
        yield
    except InputError as error:
        raise type(error)(error.cause, [place, *error.subject]) from None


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
