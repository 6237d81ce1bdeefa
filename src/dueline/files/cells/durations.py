"""Durations as people write them: 90, 1:30, 1h30, 2h 15m, 1d 2h, 26 hours."""

import re
from collections.abc import Sequence

from dueline.files.cells.lexicon import get_words
from dueline.files.cells.numbers import make_mark_error, match_number, require_in_range, swap_mark, to_ascii_signs
from dueline.files.cells.table import CellError
from dueline.files.cells.unit_names import find_unit
from dueline.model.clock import UNIT_SECONDS
from dueline.model.notices import Remedy

DAYS_UNDER_HOURS = "is in days, which with ", Remedy("hours"), " could mean one shift or 24 hours. Give it in hours."
NOT_A_DURATION = "is not a duration. Write it as 90, 1:30 or 1h 30m."

_LONGEST = 100
_COLONS = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?(?: ?([^\W\d]+)\.?)?")
_PART = re.compile(r"([0-9.,]+(?:[ \xa0\u202f][0-9]{3}(?:[.,][0-9]+)?)*)\s*([^\W\d_]+)\.?,?\s*")
_ISO = re.compile(r"P(?:([0-9.]+)D)?(?:T(?:([0-9.]+)H)?(?:([0-9.]+)M)?(?:([0-9.]+)S)?)?")
_FRACTION = re.compile(r"(?:([0-9]+) +)?([1-7])/([2-8]) ?([^\W\d_]+)\.?")
_FRACTION_SIGNS = str.maketrans({"¼": " 1/4", "½": " 1/2", "¾": " 3/4"})
_NEXT_SMALLER = {"h": "min", "min": "s"}


def parse_duration(cell: str, mark: str, *, minutes_first: bool = False, days: bool = True) -> tuple[float, bool]:
    """A bare number and False, or seconds and True where the cell carries its own unit. May be negative."""
    if (value := match_number(cell, mark)) is not None:
        return value, False
    text = to_ascii_signs(cell)
    sign, text = (-1, text[1:].lstrip()) if text.startswith("-") else (1, text)
    parts = _parse_parts(text, mark, minutes_first)
    if parts is None:
        if match_number(cell, swap_mark(mark)) is not None or _parse_parts(text, swap_mark(mark), False):
            raise make_mark_error(mark)
        raise CellError(NOT_A_DURATION)
    if parts.get("d") and not days:
        raise CellError(DAYS_UNDER_HOURS)
    return sign * require_in_range(sum(amount * UNIT_SECONDS[unit] for unit, amount in parts.items())), True


def is_duration(cell: str) -> bool:
    """Tell whether a cell reads as a number or a duration, with either decimal mark."""
    for mark in ".,":
        try:
            parse_duration(cell, mark)
        except CellError:
            continue
        return True
    return False


def _parse_parts(text: str, mark: str, minutes_first: bool) -> dict[str, float] | None:
    """The amount of each unit. Units must get smaller from left to right."""
    if len(text) > _LONGEST:
        return None
    if iso := _ISO.fullmatch(text):
        pairs = zip(("d", "h", "min", "s"), iso.groups(), strict=True)
        return _collect_parts([(unit, match_number(each, ".")) for unit, each in pairs if each])
    if fraction := _FRACTION.fullmatch(text.translate(_FRACTION_SIGNS).lstrip()):
        whole, above, below = (int(each or 0) for each in fraction.group(1, 2, 3))
        return _collect_parts([(find_unit(fraction[4]), whole + above / below)])
    text = _drop_small_words(text)
    found: list[tuple[str | None, float | None]] = []
    place = 0
    while not (colons := _COLONS.fullmatch(text, place)) and (part := _PART.match(text, place)):
        found.append((find_unit(part[2]), match_number(part[1], mark)))
        place = part.end()
    if colons:
        named = colons[4] and find_unit(colons[4])
        if colons[4] and named not in ("h", "min"):
            return None
        short = not colons[3] and (named == "min" or (minutes_first and not named))
        amounts = [float(each.replace(",", ".")) for each in colons.group(1, 2, 3) if each]
        found += zip(("min", "s") if short else ("h", "min", "s"), amounts, strict=False)
    elif found and re.fullmatch(r"[0-5]?[0-9]", text[place:]) and text[place - 1] != ",":
        found.append((_NEXT_SMALLER.get(found[-1][0] or ""), float(text[place:])))
    elif place < len(text):
        return None
    return _collect_parts(found)


def _drop_small_words(text: str) -> str:
    """The text less an "and" between its parts. A closing "half" after hours is their minutes, and 90' is minutes."""
    if text.endswith(get_words("times.half")) and (last := re.search(r"([^\W\d_]+) ?.$", text)):
        return text[:-1] + "30" if find_unit(last[1]) in _NEXT_SMALLER else text
    if text.endswith(("'", "’", "′")):
        return text[:-1] + "min"
    if text.count(" ") < 2:
        return text
    return re.sub(
        r"(?<=[^\d\s]) (\w+) (?=[0-9])", lambda word: " " if word[1] in get_words("times.and") else word[0], text
    )


def _collect_parts(found: Sequence[tuple[str | None, float | None]]) -> dict[str, float] | None:
    parts = {unit: amount for unit, amount in found if unit is not None and amount is not None}
    sizes = [UNIT_SECONDS[unit] for unit in parts]
    return parts if found and len(parts) == len(found) and sizes == sorted(sizes, reverse=True) else None
