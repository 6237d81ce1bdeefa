"""Units of time, in the words that people use for them."""

from dueline.files.cells.lexicon import fold, get_meanings

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}


def find_unit(word: str) -> str | None:
    return get_meanings("units").get(fold(word.strip(" .()[]")))
