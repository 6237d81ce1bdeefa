"""Weekdays and working hours in any language, put into the English that the clock reads."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache

from dueline.files.cells.day_times import insert_colons
from dueline.files.cells.lexicon import UNSPACED, fold, get_words, index_words, load_languages
from dueline.model.errors import InputError
from dueline.model.hours import Week, build_hours_error, parse_groups, parse_hours

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_ENGLISH = {"fillers": "", "daily": "daily", "workdays": "weekdays", "weekend": "weekend", "closed": "closed"}
_ENGLISH |= {"and": ",", "to": "-"}
_ALL_DAY = "00:00-24:00"
_SHORTHAND = (
    (r"[~〜−‐]", "-"),
    (r"[、・]", ","),
    (r"\b24 ?[/x] ?7\b", f"daily {_ALL_DAY}"),
    (r"\b24 ?[/x] ?5\b", f"weekdays {_ALL_DAY}"),
    (r"(?<![-0-9:.])(?<!- )\b24 ?(?:h|hrs|hours)\b(?! ?-)", _ALL_DAY),
    (r"\b([0-9]{1,2}:[0-9]{2}):00\b", r"\1"),
    (r"\b([0-2][0-9])([0-5][0-9]) ?- ?([0-2][0-9])([0-5][0-9])\b", r"\1:\2-\3:\4"),
)
_LONGEST = 2000


def translate_hours(text: str) -> str:
    """Hours such as "Mo-Do 8h-16h" as the clock reads them. What no language explains is left to its refusal."""
    with suppress(InputError):
        parse_hours(text)
        return text
    readings: dict[Week, str] = {}
    for wording in _list_translations(text):
        with suppress(InputError):
            readings.setdefault(parse_hours(wording), wording)
    if len(readings) > 1:
        raise build_hours_error(text, "its days differ from one language to another, so write them out")
    return next(iter(readings.values()), text)


def find_weekdays(cells: Iterable[str]) -> dict[str, list[int]]:
    """The days, with Monday as 0, of each cell that names some, such as "Montag" or "Mon-Fri".

    "Do" is Thursday in German and Sunday in Spanish, so the language is the one that explains the most cells.
    """
    distinct = [cell for cell in dict.fromkeys(cells) if len(cell) <= _LONGEST]
    readings = [
        {cell: days for cell in distinct if (days := _parse_days(_build_translator(language)(fold(cell))))}
        for language in _list_languages()
    ]
    most = max(map(len, readings))
    best, *rivals = (reading for reading in readings if len(reading) == most)
    return {cell: days for cell, days in best.items() if all(rival.get(cell) == days for rival in rivals)}


def _parse_days(wording: str) -> list[int]:
    with suppress(InputError):
        if wording.strip(" ,-") and not re.search("[0-9]", wording):
            return sorted({day for group in parse_groups(f"{wording} {_ALL_DAY}") for day in group.days})
    return []


def _list_translations(text: str) -> Iterator[str]:
    if len(text) <= _LONGEST:
        wording = fold(text)
        for pattern, plain in _SHORTHAND:
            wording = re.sub(pattern, plain, wording)
        yield from (_build_translator(language)(insert_colons(wording)) for language in _list_languages())


def _list_languages() -> list[str]:
    return [language for language in load_languages() if get_words("times.weekdays", language)]


@cache
def _build_translator(language: str) -> Callable[[str], str]:
    english = {word: plain for key, plain in _ENGLISH.items() for word in get_words(f"times.{key}", language)}
    english |= {word: _DAYS[day] for word, day in index_words("times.weekdays", language).items()}
    # Chinese, Japanese and Korean need no space around a word.
    spaced = rf"[^\W\d{UNSPACED}]"
    known = "|".join(map(re.escape, sorted(english, key=len, reverse=True)))
    pattern = re.compile(rf"(?<!{spaced})({known})(?!{spaced})\.?")

    def translated(text: str) -> str:
        text = " ".join(pattern.sub(lambda word: f" {english[word[1]]} ", text).replace("/", ",").split())
        return re.sub(" ?([-,;]) ?", lambda mark: "; " if mark[1] == ";" else mark[1], text).strip("- ").title()

    return translated
