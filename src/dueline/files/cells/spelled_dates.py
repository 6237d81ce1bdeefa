"""Dates with the words and signs of a language, reduced to a day, a month, a year and a time."""

import re
from functools import cache

from dueline.files.cells.day_times import build_mark_patterns, insert_colons
from dueline.files.cells.lexicon import get_meanings, get_words, index_words

_SHORTEST_MONTH = 3
_BEFORE_REIWA = 2018


@cache
def index_months() -> dict[str, int]:
    """Each month's number by its names and their beginnings. "jui" begins two in French, and so names none."""
    found: dict[str, set[int]] = {}
    for name, month in index_words("times.months").items():
        for length in range(_SHORTEST_MONTH, len(name) + 1):
            found.setdefault(name[:length], set()).add(month + 1)
    return {name: min(numbers) for name, numbers in found.items() if len(numbers) == 1}


def simplify_date(text: str) -> str:
    """Folded text such as "martes, 2 de marzo de 2027 a las 18h30" as "2 marzo 2027 18:30"."""
    text = re.sub(r"\b([ap])\. ?m\b\.?", r"\1m", text)
    if not text.isascii():
        text = re.sub("令和([0-9]{1,2})", lambda year: str(int(year[1]) + _BEFORE_REIWA), text)
        text = insert_colons(_compile_marked_date().sub(r"\1-\2-\3 ", text))
    # "mar" is a Tuesday as well as March.
    first = re.match(r"([^\W\d]+)\.?,? (?=[0-9].*?([^\W\d]{3,})|[0-9]+[-./])", text)
    if first and first[1] in _list_fillers() and (first[2] is None or first[2] in index_months()):
        text = text[first.end() :]
    text = re.sub(r"\b([0-9]{1,2})(?:er|o|°)(?= )", r"\1", re.sub(r"\ba las?\b", " ", text))
    text = re.sub(r"\(?([^\W\d]+(?:'\w+|-feira)?)\.?\)?,?", _drop_filler, text)
    return " ".join(insert_colons(text).split())


def simplify_time(text: str) -> str:
    """A time with no date. "8h30" and "8:30 hours" stay as they are, being durations."""
    if re.search(r"[0-9] ?[hu]\b|[0-9]h[0-9]", text) or not get_meanings("units").keys().isdisjoint(text.split()):
        return text
    time = simplify_date(text)
    return f"{time}:00" if time.isdigit() and text.startswith(time) else time  # "8 Uhr"


def _drop_filler(word: re.Match[str]) -> str:
    return " " if word[1] in _list_fillers() and word[1] not in index_months() else word[0]


@cache
def _list_fillers() -> frozenset[str]:
    weekdays = (day for day in index_words("times.weekdays") if len(day) > 1 or not day.isascii())
    return frozenset((*weekdays, *get_words("times.fillers")))


@cache
def _compile_marked_date() -> re.Pattern[str]:
    year, month, day = build_mark_patterns("times.date_marks")
    return re.compile(rf"([0-9]{{4}}) ?{year} ?([0-9]{{1,2}}) ?{month} ?([0-9]{{1,2}}) ?{day}")
