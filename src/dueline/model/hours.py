"""The form of working hours: `Mon-Fri 08:00-12:00,13:00-17:00; Sat 22:00-06:00`.

Saved clocks hold this form, so its meaning never changes. `typed_hours.py` reads what people mean by it.
"""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from dueline.model.errors import InputError
from dueline.model.notices import Remedy

DAY = 86_400

Shift = tuple[int, int]
"""Seconds from the midnight that begins the shift's day to its opening and to its close."""

Week = tuple[tuple[Shift, ...], ...]
"""The shifts that start on each day, Monday first."""

ALWAYS_OPEN: Week = (((0, DAY),),) * 7

_DAY_NAMES = (
    "monday mo пн понеділок понедельник",
    "tuesday tu вт вівторок вторник",
    "wednesday we ср середа среда",
    "thursday th чт четвер четверг",
    "friday fr пт п'ятниця пятница",
    "saturday sa сб субота суббота",
    "sunday su нд вс неділя воскресенье",
)
_DAY_GROUPS = {
    "daily": range(7),
    "weekdays": range(5),
    "weekends": (5, 6),
    "weekend": (5, 6),
}
_TIME = r"([0-9]{1,2})(?:[:.]([0-9]{2}))?\s*([ap]m)?"
_TO = r"\s*(?:[-\u2013\u2014]|\bto\b)\s*"
_WORD = r"([^\W\d_][^\W\d_']*(?:'\w+)?)\.?"
_PIECE = rf"[\s,;:&]*(?:{_TIME}{_TO}{_TIME}(\s*\+1(?![0-9:]))?|{_WORD}(?:{_TO}{_WORD})?)[\s,;]*"


class TypedShift(NamedTuple):
    """A shift as it was written. An hour is plain if it has two digits, or am or pm."""

    shift: Shift
    text: str
    opening_is_plain: bool
    close_is_plain: bool


class DayGroup(NamedTuple):
    """Days and the shifts written after them. Days that are `closed` have none."""

    days: list[int]
    pieces: list[TypedShift]


@lru_cache(maxsize=32)
def parse_hours(text: str) -> Week:
    """Each shift starts on each day of its group, or with `+1` on the day after."""
    groups = parse_groups(text)
    closed = {day for group in groups if not group.pieces for day in group.days}
    week: list[set[Shift]] = [set() for _ in range(7)]
    for days, pieces in groups:
        for day in set(days) - closed:
            week[day].update(piece.shift for piece in pieces)
    if not any(week):
        raise build_hours_error(text, "a shift is missing")
    return tuple(tuple(sorted(shifts)) for shifts in week)


def parse_groups(text: str) -> list[DayGroup]:
    """Read groups of days, each followed by its shifts. Shifts with no days apply daily."""
    groups = [DayGroup(list(range(7)), [])]
    awaiting_shift = False
    wording, place = text.strip().casefold(), 0
    while place < len(wording):
        piece = re.compile(_PIECE).match(wording, place)
        if piece is None:
            raise build_hours_error(text, f'"{wording[place:]}" is neither a day nor a shift')
        place = piece.end()
        if piece[8] == "closed" and awaiting_shift:
            awaiting_shift = False
        elif piece[8]:
            days = groups.pop().days if awaiting_shift else []
            groups.append(DayGroup(days + _parse_days(piece[8], piece[9], text), []))
            awaiting_shift = True
        else:
            plain = (
                bool(half) or len(hour) == 2 or hour == "0" for hour, half in (piece.group(1, 3), piece.group(4, 6))
            )
            groups[-1].pieces.append(TypedShift(_parse_shift(piece, text), piece[0].strip(" ,;:&"), *plain))
            awaiting_shift = False
    if awaiting_shift:
        raise build_hours_error(text, "a shift is missing")
    return groups if groups[0].pieces else groups[1:]


def format_hours(week: Week) -> str:
    """The week in the form that `parse_hours` reads, with each day once and its shifts in order."""
    groups = []
    for shifts, run in groupby(range(7), week.__getitem__):
        first, *rest = (_DAY_NAMES[day][:3].title() for day in run)
        if shifts:
            groups.append(f"{'-'.join([first, *rest[-1:]])} {','.join(map(_format_shift, shifts))}")
    return "; ".join(groups)


def _format_shift(shift: Shift) -> str:
    opens, closes = shift[0] % DAY, shift[1] % DAY or DAY
    times = "-".join(f"{seconds // 3600:02}:{seconds // 60 % 60:02}" for seconds in (opens, closes))
    return times + "+1" * (shift[0] >= DAY)


def _parse_days(first: str, last: str | None, text: str) -> list[int]:
    if first in _DAY_GROUPS and last is None:
        return list(_DAY_GROUPS[first])
    begin, end = _parse_weekday(first, text), _parse_weekday(last or first, text)
    return [(begin + step) % 7 for step in range((end - begin) % 7 + 1)]


def _parse_weekday(word: str, text: str) -> int:
    for day, names in enumerate(_DAY_NAMES):
        if word in names.split() or (len(word) >= 3 and names.split()[0].startswith(word)):
            return day
    raise build_hours_error(text, f'"{word}" is not a day of the week')


def _parse_shift(piece: re.Match[str], text: str) -> Shift:
    opens = _parse_time_of_day(piece[1], piece[2], piece[3], text)
    closes = _parse_time_of_day(piece[4], piece[5], piece[6], text)
    # "9-5" and "1-5pm" would otherwise pass for shifts of 20 and 16 hours.
    short_form = not (piece[2] or piece[3] or piece[5] or piece[6])
    if (short_form and closes < opens < DAY // 2) or bool(piece[3]) != bool(piece[6]):
        raise build_hours_error(text, f'"{piece[0].strip(" ,;")}" could be morning or afternoon')
    opens %= DAY
    midnight = DAY if piece[7] else 0
    return midnight + opens, midnight + (closes if closes > opens else closes + DAY)


def _parse_time_of_day(hour: str, minute: str | None, half: str | None, text: str) -> int:
    hours, minutes = int(hour), int(minute or 0)
    if minutes > 59 or hours * 60 + minutes > 24 * 60 or (half and not 1 <= hours <= 12):
        raise build_hours_error(text, f"{hour}:{minute or '00'}{half or ''} is not a time of day")
    if half:
        hours = hours % 12 + (12 if half == "pm" else 0)
    return hours * 3600 + minutes * 60


def build_hours_error(text: str, reason: str) -> InputError:
    """Build the error for working hours that cannot be read."""
    return InputError(
        f'Cannot read the working hours "{text}": {reason}. Write ',
        Remedy("hours"),
        " as 'Mon-Fri 08:00-12:00,13:00-17:00; Sat 08:00-12:00'.",
        reason=reason,
    )
