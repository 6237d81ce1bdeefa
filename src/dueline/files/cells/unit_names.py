"""Units of time, in the words that people use for them."""

from dueline.files.cells.lexicon import fold, get_meanings

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}


def find_unit(word: str) -> str | None:
    """Return "s", "min", "h" or "d" for a word such as "Std." or "(mins)"; None if it is no unit of time."""
    return get_meanings("units").get(fold(word.strip(" .()[]")))
