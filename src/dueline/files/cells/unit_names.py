"""Units of time, in the words that people use for them."""

from dueline.files.cells.lexicon import fold, meanings

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}


def unit_named(word: str) -> str | None:
    return meanings("units").get(fold(word.strip(" .()[]")))
