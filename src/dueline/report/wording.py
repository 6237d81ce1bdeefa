"""Numbers, times and names as every report writes them."""

import math
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.due_dates import to_wall_times
from dueline.model.hours import DAY
from dueline.model.problem import Problem
from dueline.model.text import pluralize

# Not strftime, which follows the locale of whichever program has imported us.
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
UNIT_NAMES = {"s": "second", "min": "minute", "h": "hour", "d": "day", None: "unit of time"}

_UNSAFE_LETTERS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")

Rounding = Callable[[float], int]


def round_up(value: float) -> int:
    """Round up, but not for rounding noise."""
    return math.ceil(value - 1e-6)


def round_down(value: float) -> int:
    """Round down, but not for rounding noise."""
    return math.floor(value + 1e-6)


def format_figure(value: float, rounding: Rounding = round) -> str:
    """Format up to three decimals, or four digits of a small value. A lower bound needs `round_down`."""
    if not 1e-300 < abs(value) < math.inf:
        return f"{value + 0.0:.4g}"
    power = math.floor(math.log10(abs(value)))
    if not -9 <= power < 15:
        return f"{rounding(value / 10.0 ** (power - 3)) * 10.0 ** (power - 3):.4g}"
    decimals = max(min(3, 8 - power), 3 - power, 0)
    text = f"{rounding(value * 10**decimals) / 10**decimals:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_percent(share: float) -> str:
    """Format a share to two digits, rounded up, since it is quoted as "at most"."""
    if share <= 0:
        return "0%"
    decimals = max(0, 1 - math.floor(math.log10(100 * share)))
    return f"{format_figure(round_up(100 * share * 10**decimals) / 10**decimals)}%"


def escape_text(text: str) -> str:
    """Put a user's text on one line, and spell out anything that could steer a terminal or reorder a line."""
    if text.isprintable():
        return text
    return "".join(ascii(letter)[1:-1] if _is_control(letter) else letter for letter in text)


def _is_control(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") or letter in _UNSAFE_LETTERS


def join_lines(text: str) -> str:
    """Escape a text whose line breaks mean nothing, and turn those into spaces."""
    return escape_text(" ".join(text.splitlines()))


def shorten(text: str, most: int) -> str:
    """Escape a text and cut it to at most `most` letters, with an ellipsis if it is cut."""
    text = escape_text(text)
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def to_datetime(seconds: float) -> datetime:
    """Convert seconds since 1970 on the wall clock."""
    return zones.EPOCH + timedelta(seconds=seconds)


def format_day(wall: date) -> str:
    """Format a day as "Mon 1 Mar"."""
    return f"{WEEKDAYS[wall.weekday()]} {wall.day} {MONTHS[wall.month - 1]}"


def format_hour(wall: datetime, seconds: bool) -> str:
    """Format a time of day as "08:00", or with `seconds` as "08:00:00"."""
    return f"{wall.hour:02}:{wall.minute:02}" + (f":{wall.second:02}" if seconds else "")


@dataclass(frozen=True)
class TimeFormat:
    """Writes one report's times: as numbers, or on the clock with as much of the date as they need."""

    unit: str | None
    clock: Clock | None
    days: int = 1
    seconds: bool = False
    weekdays: bool = False

    @classmethod
    def for_span(cls, problem: Problem, first: float, last: float, *, weekdays: bool = False) -> Self:
        """Choose the format for a report whose times run from `first` to `last`."""
        clock = problem.clock
        if clock is None:
            return cls(problem.unit, None)
        begin, end = to_wall_times(clock, np.array([first, last]), ending=False)
        brief = 0 < (last - first) * UNIT_SECONDS[clock.unit] < 30 * problem.job_count / len(problem.machines)
        days = end // DAY - (begin - (first != 0)) // DAY + 1  # a first midnight may be shown as 24:00
        return cls(clock.unit, clock, int(days), clock.unit == "s" or brief, weekdays)

    def format_cells(self, times: ArrayLike, *, ending: bool = False, rounding: Rounding = round) -> list[str]:
        """Format times for a table. With `ending`, a time between two shifts ends the first."""
        values = np.asarray(times, dtype=float)
        if self.clock is None:
            return [format_figure(time, rounding) for time in values.tolist()]
        return [self._format_cell(*each) for each in self._split_day_and_hour(self.clock, values, ending, rounding)]

    def format_stretches(self, start: Floats, end: Floats, rounding: Rounding = round) -> tuple[list[str], list[str]]:
        """Format starts and ends for a table. The ends are rounded by `rounding`."""
        starts, ends = self.format_cells(start), self.format_cells(end, ending=True, rounding=rounding)
        # At a shift's boundary, a job of no duration would otherwise end before it starts.
        return starts, [last if lasts else first for first, last, lasts in zip(starts, ends, end > start, strict=True)]

    def format_promise(self, time: float) -> str:
        """Format a date that can be kept. It is rounded up, so that it still can."""
        return self.format_moment(time, ending=True, rounding=round_up)

    def format_bound(self, time: float) -> str:
        """Format a date before which nothing is possible. It is rounded down, so that this stays true."""
        return self.format_moment(time, ending=True, rounding=round_down)

    def format_moment(self, time: float, *, ending: bool = False, rounding: Rounding = round) -> str:
        """Format a time for a sentence."""
        if self.clock is None:
            return self.format_span(time, rounding)
        ((day, hour),) = self._split_day_and_hour(self.clock, np.array([time]), ending, rounding)
        return f"{hour} on {format_day(day)} {day.year}"

    def format_span(self, length: float, rounding: Rounding = round) -> str:
        """Format a length of time for a sentence."""
        return self.format_length(length, rounding) + (f" {self.unit}" if self.unit and not self.clock else "")

    def format_length(self, length: float, rounding: Rounding = round, *, days: bool = True) -> str:
        """Format a length of time for a table. Without `days`, the largest unit is the hour."""
        if self.clock is None or not length:
            return format_figure(length, rounding)
        exact = length * UNIT_SECONDS[self.clock.unit]
        if exact < 60:
            return f"{format_figure(exact if exact < 1 else rounding(exact))} s"
        rest = rounding(exact) if self.seconds else rounding(exact / 60) * 60
        parts = []
        # A day of working time would be read as one shift, or as 24 hours.
        for unit in ("d", "h", "min", "s") if days and not self.clock.pauses else ("h", "min", "s"):
            count, rest = divmod(rest, UNIT_SECONDS[unit])
            parts += [f"{count:,} {unit}"] if count else []
        return " ".join(parts)

    def format_lateness(self, length: float, days: int) -> str:
        """Format lateness for a table. A quarter of an hour of work may be three `days` to the customer."""
        text = self.format_length(length)
        if self.clock is None or not days:
            return text
        if self.clock.pauses:
            return f"{pluralize(days, 'day')} ({text} of working time)"
        return text if length * UNIT_SECONDS[self.clock.unit] >= DAY else f"{text} (the next day)"

    def format_due_cell(self, given: date) -> str:
        """Format a due date as it was given, for a table. It always has its day, as it may lie outside the plan."""
        year = f" {given.year}" if self.days > 300 or (self.clock and given.year != self.clock.start.year) else ""
        hour = f" {format_hour(given, self.seconds)}" if isinstance(given, datetime) else ""
        return format_day(given) + year + hour

    def format_due_moment(self, time: float, given: date | None, rounding: Rounding = round) -> str:
        """Format a due date for a sentence, as it was given if that is known."""
        if given is None:
            return self.format_moment(time, ending=True, rounding=rounding)
        day = f"{format_day(given)} {given.year}"
        return f"{format_hour(given, self.seconds)} on {day}" if isinstance(given, datetime) else f"the end of {day}"

    def format_heading(self, title: str) -> str:
        """Add the unit to a column's title, where its times are plain numbers."""
        return f"{title} ({self.unit})" if self.unit and not self.clock else title

    def list_notes(self) -> list[str]:
        """List what a reader must know to understand the times."""
        if self.clock is None:
            return []
        notes = []
        if self.clock.pauses:
            hours = f" ({escape_text(self.clock.hours)})" if self.clock.hours else ""
            notes.append(f"Only working time counts{hours}: a job pauses while the shop is closed.")
        zone = f" Times are in {self.clock.timezone}." if self.clock.timezone else ""
        return [*notes, f"Costs are per {UNIT_NAMES[self.unit]}.{zone}"]

    def _split_day_and_hour(
        self, clock: Clock, times: zones.Seconds, ending: bool, rounding: Rounding
    ) -> Iterator[tuple[datetime, str]]:
        """Each time's day and hour. What is due on Monday ends at 24:00 on Monday, not on Tuesday."""
        step = 1 if self.seconds else 60
        for time, exact in zip(times.tolist(), to_wall_times(clock, times, ending=ending).tolist(), strict=True):
            wall = rounding(exact / step) * step
            hour = format_hour(to_datetime(wall), self.seconds)
            if ending and wall % DAY == 0 and time != 0:
                wall, hour = wall - DAY, "24" + hour[2:]
            yield to_datetime(wall), hour

    def _format_cell(self, wall: datetime, hour: str) -> str:
        if self.days == 1:
            return hour
        if self.days <= 7:
            return f"{WEEKDAYS[wall.weekday()]} {hour}"
        year = f" {wall.year}" if self.days > 300 else ""
        return f"{format_day(wall)[0 if self.weekdays else 4 :]}{year} {hour}"
