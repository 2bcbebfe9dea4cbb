"""Break a name into plain words, so that its accents, letter case and punctuation do not count."""

import re
import unicodedata

_LETTERS_WITHOUT_ACCENT_FORM = str.maketrans({"ı": "i", "ß": "ss", "ø": "o", "ł": "l", "º": " "})


def without_accents(text: str) -> str:
    """Return the text with each accented letter replaced by its plain one.

    >>> without_accents("Profondità, Länge, Yıl")
    'Profondita, Lange, Yil'
    """
    decomposed = unicodedata.normalize("NFKD", text.translate(_LETTERS_WITHOUT_ACCENT_FORM))
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def plain_words(text: str) -> list[str]:
    """Return the words in lower case. A capital after two small letters starts a new word.

    >>> plain_words("LatitudeS"), plain_words("Heure d'origine (TU)"), plain_words("mB")
    (['latitude', 's'], ['heure', 'd', 'origine', 'tu'], ['mb'])
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", without_accents(text))
    return re.findall(r"[^\W_]+", spaced.lower())
