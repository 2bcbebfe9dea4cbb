"""Warnings and notes. Each carries its kind and its subject as data, so that no code has to read its wording."""

from typing import Self


class Message(str):
    """A warning or a note. It is the line that people read, so it can go wherever text does.

    >>> message = Message("no_end", "counting ends at the last event", subject="wasatch_front")
    >>> message, message.kind, message.subject
    ('wasatch_front: counting ends at the last event', 'no_end', 'wasatch_front')
    """

    kind: str
    """Two messages of one kind say the same thing, apart from their numbers and names."""
    subject: str
    """The fit, zone, grid, source or file that it is about. It is empty if that is the whole study."""
    lead: str
    """What stands before `text` in the line. By default it is the subject and a colon."""
    text: str

    def __new__(cls, kind: str, text: str, subject: str = "", lead: str | None = None) -> Self:
        """Put the line together."""
        if lead is None:
            lead = f"{subject}: " if subject else ""
        message = super().__new__(cls, lead + text)
        message.kind = kind
        message.subject = subject
        message.lead = lead
        message.text = text
        return message

    def __getnewargs__(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.kind, self.text, self.subject, self.lead

    def about(self, subject: str) -> "Message":
        """Return the message with a subject in front, for a caller that knows what it was working on."""
        return Message(self.kind, str(self), subject)


def about_file(name: str, note: str) -> Message:
    """Return the warning for something odd in how a file is written. `note` goes on from the file's name."""
    return Message("odd_file", note, name, lead=f"{name} ")
