"""Numbers, names and lists as messages show them."""

import json
from collections.abc import Iterable, Sequence

LONGEST_VALUE = 60


def format_number(value: float) -> str:
    """Enough digits to tell values apart, and too few to show rounding noise."""
    return f"{value + 0.0:.12g}"


def enquote(value: object) -> str:
    """A user's value on one line, with control characters escaped and a long tail cut."""
    if isinstance(value, float):
        return "NaN" if value != value else format_number(value)
    if isinstance(value, int) and value.bit_length() > 4 * LONGEST_VALUE:
        return "a number of over 70 digits"
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
    text = text if len(text) <= LONGEST_VALUE else text[:LONGEST_VALUE] + "..."
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def list_names(names: Sequence[str], most: int = 10) -> str:
    """Join names for a sentence. Those beyond the first `most` are only counted."""
    shown = ", ".join(enquote(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def pluralize(count: int, noun: str) -> str:
    """Put a count before its noun: "1 job", "2 jobs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggest(word: object, known: Iterable[str]) -> str:
    """The remedy for a word that is not among the known ones."""
    from difflib import get_close_matches

    known = list(known)
    spelled = {each.lower(): each for each in known}
    nearest = get_close_matches(str(word).lower(), spelled, n=1)
    return f"Did you mean {enquote(spelled[nearest[0]])}?" if nearest else f"Use one of {list_names(known, 15)}."
