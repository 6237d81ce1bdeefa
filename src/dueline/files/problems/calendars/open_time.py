"""The rows of a calendar as the time in which each machine is open, on the wall clock."""

import re
from dataclasses import dataclass, field

from dueline.files.cells.table import BLANKS, Faults, Table
from dueline.files.cells.weekdays import find_weekdays, translate_hours
from dueline.files.problems.calendars.shifts import BY_STOPS, ON_DAY, is_shift
from dueline.files.tables.states import NOT_A_FLAG, is_up, parse_flag, parse_flags
from dueline.files.tables.timescale import Timescale, read_cells
from dueline.files.tables.values import Kind
from dueline.model.clock import UNIT_SECONDS
from dueline.model.errors import InputError, notify, warn
from dueline.model.hours import ALWAYS_OPEN, DAY, Week, parse_hours
from dueline.model.typed_hours import normalize_hours

Stretch = tuple[float, float]
_EVERY_DAY = list(range(7))
# A break of 30 is in minutes, and one of 0.5 or 1 in hours.
_LONGEST_BREAK_IN_HOURS = 4


@dataclass
class OpenTime:
    """`weekly` has shifts by their weekday, in seconds from its midnight. `counted` is in the plan's time.

    `dated` stretches, `stops`, whole days `off`, and the midnights of the `days` that have a row count from 1970.
    """

    weekly: list[tuple[int, Stretch]] = field(default_factory=list)
    dated: list[Stretch] = field(default_factory=list)
    counted: list[Stretch] = field(default_factory=list)
    stops: list[Stretch] = field(default_factory=list)
    off: list[Stretch] = field(default_factory=list)
    days: set[float] = field(default_factory=set)

    def __bool__(self) -> bool:
        return bool(self.weekly or self.dated or self.counted)

    def add(self, other: "OpenTime") -> None:
        """Add all the shifts and stops of another."""
        self.weekly += other.weekly
        self.dated += other.dated
        self.counted += other.counted
        self.stops += other.stops
        self.off += other.off
        self.days |= other.days


def to_weekday(wall: float) -> int:
    """Return the weekday of seconds on the wall clock, with Monday as 0."""
    return int(wall // DAY + 3) % 7  # day 0 was a Thursday


def is_on_clock(table: Table) -> bool:
    """Tell whether a calendar speaks of weekdays, so that the plan needs a clock."""
    return any(table.get_filled(field) for field in ("hours", "weekday", *ON_DAY))


def read_open_times(table: Table, timescale: Timescale, faults: Faults) -> dict[str, OpenTime]:
    """By the cell that names the machine."""
    reader = _ShiftReader(table, timescale, faults)
    found: dict[str, OpenTime] = {}
    for at, cell in enumerate(table.get_cells("machine")):
        reader.add(at, found.setdefault(cell, OpenTime()))
    return found


def _to_times_of_day(values: list[tuple[float, Kind]], seconds: int) -> list[tuple[float, Kind]]:
    """Beside a day, 480 under "Start (min)" counts from its midnight."""
    return [
        (value * seconds, Kind.TIME_OF_DAY) if kind == Kind.BARE and 0 <= value * seconds <= DAY else (value, kind)
        for value, kind in values
    ]


def _parse_day_numbers(cell: str, monday: int) -> list[int]:
    """The days of "3", "1-5" or "0|1|2"."""
    runs = re.findall("([0-7])(?: ?- ?([0-7]))?", cell)
    starts = [(int(first) - monday, (int(last or first) - int(first)) % 7) for first, last in runs]
    return sorted({(first + step) % 7 for first, more in starts for step in range(more + 1)})


class _ShiftReader:
    def __init__(self, table: Table, timescale: Timescale, faults: Faults) -> None:
        self._table, self._faults = table, faults
        self._column = {str(column.field): column for column in table.columns}
        self._has_days = bool(table.get_filled("date", "weekday"))
        self._value, self._numbers = {}, {}
        for name in ("date", "start", "end", "break_start", "break_end", "break"):
            cells = read_cells(table, name, timescale)
            self._value[name] = [(cell.wall, cell.kind) for cell in cells]
            self._numbers[name] = [cell.number for cell in cells]
            unit = self._column[name].unit if name in self._column else None
            if unit in UNIT_SECONDS and name != "break" and self._has_days:
                self._value[name] = _to_times_of_day(self._value[name], UNIT_SECONDS[unit])
        self._weeks: dict[str, Week | None] = {}
        self._works = self._mark_working_rows()
        self._weekdays = {} if table.get_filled("date") else self._parse_weekdays()
        # A shift with no days of its own is worked on those of the shop.
        shop = parse_hours(timescale.clock.hours) if timescale.clock and timescale.clock.hours else ALWAYS_OPEN
        self._usual_days = [day for day in _EVERY_DAY if shop[day]]

    def add(self, at: int, own: OpenTime) -> None:
        """Add all the shifts and stops of another."""
        (date, dated), (start, opens), (end, closes) = (self._value[each][at] for each in ("date", "start", "end"))
        if dated not in (Kind.BLANK, Kind.DATE, Kind.DATE_AND_TIME):
            return self._report("date", at, "is not a date. Write it as 2027-03-31.")
        day = start // DAY * DAY if opens >= Kind.DATE else date // DAY * DAY if dated else None
        if day is not None:
            own.days.add(day)
        if not opens and not closes:
            return self._add_typed(at, day, own)
        if not opens or not closes:
            return self._report("end" if opens else "start", at, "leaves half a shift. Give its start and its end.")
        if Kind.BARE in (opens, closes) or (opens == closes == Kind.SPAN and not self._has_days):
            return self._add_counted(at, day, own)
        if opens < Kind.DATE <= closes and day is None:
            return self._report("start", at, "has no date, but the end has one. Give both a date.")
        start += (day or 0) * (opens < Kind.DATE)
        # 23:59 is how systems without a 24:00 write it.
        end = end + DAY if closes == Kind.DATE else end // DAY * DAY + DAY if end % DAY >= DAY - 60 else end
        if closes < Kind.DATE:
            end += day or 0
            if end == start and start % DAY == 0 and self._is_day_off(at):
                return None
            end += DAY * (end <= start)
        if end <= start:
            return self._report("end", at, "is not after the shift's start. Swap them, or mend the date.")
        if not self._works[at]:
            own.stops += [(start, end)] * (day is not None)
        elif day is not None:
            own.dated += self._subtract_breaks(at, (start, end))
        else:
            own.weekly += [
                (each, part) for part in self._subtract_breaks(at, (start, end)) for each in self._list_days(at)
            ]
        return None

    def _add_typed(self, at: int, day: float | None, own: OpenTime) -> None:
        """A row with no start and end: hours as text, hours under each day, or a day off."""
        hours = self._column["hours"].cells[at] if "hours" in self._column else ""
        if not self._works[at] or (day is not None and hours in BLANKS and self._column.keys() & {"end", "hours"}):
            own.off += [] if day is None else [(day, day + DAY)]
        elif hours not in BLANKS and (week := self._parse_week("hours", at)):
            if day is not None:
                shifts = [(day + opens, day + closes) for opens, closes in week[to_weekday(day)]]
                own.dated += [part for shift in shifts for part in self._subtract_breaks(at, shift)]
            else:
                days = self._list_days(at) if len(set(week)) == 1 and hours[0].isdigit() else _EVERY_DAY
                own.weekly += [
                    (each, part) for each in days for shift in week[each] for part in self._subtract_breaks(at, shift)
                ]
        for each, name in enumerate(ON_DAY):
            if name in self._column and is_shift(self._column[name].cells[at]) and (week := self._parse_week(name, at)):
                own.weekly += [(each, shift) for shift in week[each]]

    def _add_counted(self, at: int, day: float | None, own: OpenTime) -> None:
        first, last = (self._numbers[each][at] for each in ("start", "end"))
        if day is not None or self._has_days:
            field = "start" if self._value["start"][at][1] == Kind.BARE else "end"
            self._report(field, at, "is no time of day. Write it as 06:00.")
        elif last < first:
            self._report("end", at, "is before the start. Swap them.")
        elif self._works[at]:
            own.counted.append((first, last))

    def _is_day_off(self, at: int) -> bool:
        """From midnight to midnight is a whole day, or else how an export writes a day off."""
        if self._column.keys() & {"working", "day_off"} or len(set(self._column["end"].cells)) == 1:
            return False
        start, end = self._column["start"], self._column["end"]
        text = f"{start.origin}: a shift from {start.cells[at]} to {end.cells[at]} was taken for a day off. "
        warn(text, "For a whole day, write 00:00 and 24:00.", code="empty-shift", place=start.locate())
        return True

    def _subtract_breaks(self, at: int, shift: Stretch) -> list[Stretch]:
        opens, closes = shift
        (first, kind), (last, ends), (length, span) = (
            self._value[each][at] for each in ("break_start", "break_end", "break")
        )
        if span == Kind.BARE:
            unit = self._column["break"].unit or ("h" if length <= _LONGEST_BREAK_IN_HOURS else "min")
            length *= UNIT_SECONDS.get(unit, 60)
        pauses: list[Stretch] = []
        if kind and (ends or span):
            pauses = [(first, last if ends else first + length)]
        elif kind or ends:
            self._report("break_start" if kind else "break_end", at, "is half a break. Give its start and its end.")
        elif "break_hours" in self._column and self._column["break_hours"].cells[at] not in BLANKS:
            pauses = list((self._parse_week("break_hours", at) or [()])[0])
        elif span and length >= closes - opens:
            self._report("break", at, "is no shorter than its shift. Give the unit in the header, as in Break (min).")
        elif span and length:
            column = self._column["break"]
            text = f"{column.describe()} does not say when a break is, so each was put in "
            text += "the middle of its shift. Give the columns Break start and Break end."
            warn(text, code="break-time-guessed", place=column.locate())
            middle = (opens + closes - length) // 120 * 60
            pauses = [(middle, middle + length)]
        parts = [shift]
        for first, last in pauses:
            begins = opens + (first - opens) % DAY
            ends_at = begins + (last - first) % DAY
            cut = [piece for a, b in parts for piece in ((a, min(b, begins)), (max(a, ends_at), b))]
            parts = [(a, b) for a, b in cut if a < b] if ends_at > begins else parts
        return parts

    def _list_days(self, at: int) -> list[int]:
        flags = [(day, self._column[name].cells[at]) for day, name in enumerate(ON_DAY) if name in self._column]
        if flags:
            return [day for day, cell in flags if parse_flag(cell)]
        cell = self._column["weekday"].cells[at] if "weekday" in self._column else ""
        return self._weekdays.get(cell, self._usual_days)

    def _parse_weekdays(self) -> dict[str, list[int]]:
        if (column := self._table.get_filled("weekday")) is None:
            return {}
        cells = [cell for cell in dict.fromkeys(column.cells) if cell not in BLANKS]
        digits = set("".join(cells))
        if all(re.fullmatch("[0-7]([-|,;/ ]+[0-7])*", cell) for cell in cells) and not {"0", "7"} <= digits:
            monday = int("0" not in digits)
            text = f"{column.describe()}: {monday} was taken for Monday. If it is not, "
            text += "write the names of the days."
            (notify if monday else warn)(text, code="weekday-numbers", place=column.locate(), monday=monday)
            return {cell: _parse_day_numbers(cell, monday) for cell in cells}
        named = find_weekdays(cells)
        self._faults.add_values(
            column, {cell: "is no day of the week. Write Mon, or Mon-Fri." for cell in cells if not named.get(cell)}
        )
        return {cell: list(named.get(cell) or ()) for cell in cells}

    def _mark_working_rows(self) -> list[bool]:
        works = [True] * len(self._table.rows)
        if column := self._table.get_filled("working"):
            states = {cell: is_up(cell) for cell in set(column.cells)}
            if column.evidence == BY_STOPS:
                states = {cell: state is not False for cell, state in states.items()}
            # In a column of ticks, an empty cell is a no.
            states[""] = False in states.values() or not any(parse_flag(cell) for cell in states)
            self._faults.add_values(column, {cell: NOT_A_FLAG for cell in states if states[cell] is None})
            works = [bool(states[cell]) for cell in column.cells]
        if column := self._table.get_filled("day_off"):
            works = [each and not off for each, off in zip(works, parse_flags(column, self._faults), strict=True)]
        return works

    def _parse_week(self, field: str, at: int) -> Week | None:
        cell = self._column[field].cells[at]
        if cell not in self._weeks:
            try:
                self._weeks[cell] = parse_hours(normalize_hours(translate_hours(cell)))
            except InputError as error:
                self._weeks[cell] = None
                reason = error.notice.facts["reason"] + "."
                self._report(field, at, f"cannot be read as hours: {reason} Write them as Mon-Fri 08:00-16:00.")
        return self._weeks[cell]

    def _report(self, field: str, at: int, reason: str) -> None:
        self._faults.add(self._column[field], [at], reason)
