"""Decides a plan's unit and clock from all of its inputs, and puts every value on that scale."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.headers import RATES
from dueline.files.cells.table import Column, Table, make_option_error
from dueline.files.cells.typed_values import format_cell
from dueline.files.cells.unit_names import UNIT_NAMES
from dueline.files.tables.options import JOB_OPTIONS, ReadOptions
from dueline.files.tables.values import MOMENTS, UNTIMED, Kind, Values, is_span
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.errors import InputError, notify, warn
from dueline.model.fields import JOB_COLUMNS
from dueline.model.hours import DAY
from dueline.model.notices import Remedy
from dueline.model.text import enquote

_ON_THE_CLOCK = (Kind.TIME_OF_DAY, Kind.DATE, Kind.DATE_AND_TIME)
# For these, a date with no time is the end of that day. A field whose default is infinite is an upper limit.
_ENDINGS = ("due", "end", *(name for name, field in JOB_COLUMNS.items() if field.default == np.inf))
_WORK = ("duration", "piece_time", "setup_time", "rate")
_SERIAL_OF_1970 = 25_569
_LONGEST_CLOSURE_DAYS = 3_660


def build_option_columns(options: ReadOptions) -> list[Column]:
    """The options that are written like cells, so that they are read like cells."""
    columns = []
    for field in (*JOB_OPTIONS, "start"):
        value = getattr(options, field)
        if value is not None and not (field == "start" and str(value).strip().lower() == "now"):
            cell = resolve_relative_day(format_cell(value), options.timezone)
            columns.append(Column.from_option(f"--{field.replace('_', '-')}", [cell], field))
    if options.days_off:
        several = isinstance(options.days_off, Iterable) and not isinstance(options.days_off, str)
        text = ",".join(map(format_cell, options.days_off if several else [options.days_off]))
        stretches = [each.strip() for each in re.split("[,;\n]", text) if each.strip()]
        # Two cells for each stretch: its first day and its last.
        cells = [each.split("..", 1)[side].strip() for each in stretches for side in (0, -1)]
        columns.append(Column.from_option("--days-off", cells, "days_off"))
    return columns


def resolve_relative_day(cell: str, zone_name: str | None) -> str:
    """Put the date in the place of a leading "today" or "tomorrow"."""
    if not (found := re.match(r"\s*(today|tomorrow)\b", cell, re.I)):
        return cell.strip() if cell != cell.strip() else cell
    today = datetime.now(zones.find_zone(zone_name) if zone_name else None).date()
    return f"{today + timedelta(days=found[1].lower() == 'tomorrow')}{cell[found.end() :].rstrip()}"


def _find_next_time(clock: Clock, times_of_day: Floats, lookback: float, *, ending: bool) -> Floats:
    start = zones.to_wall_seconds(clock.start) - lookback
    today = start // DAY * DAY + times_of_day
    return today + DAY * ((today <= start) if ending else (today < start))


class TimeCell(NamedTuple):
    """One cell: what it holds, its seconds on the wall clock, and its number in the plan's time."""

    kind: Kind
    wall: float
    number: float


def read_cells(table: Table, field: str, timescale: "Timescale") -> list[TimeCell]:
    """The field's cells, which are blank if it has no column."""
    if (column := table.get_column(field)) is None:
        return [TimeCell(Kind.BLANK, np.nan, np.nan)] * len(table.rows)
    kinds = map(Kind, timescale.get_kinds(column).astype(int).tolist())
    return list(map(TimeCell, kinds, timescale.to_walls(column).tolist(), timescale.to_numbers(column).tolist()))


def warn_if_minutes(column: Column, timescale: "Timescale", most_hours: float) -> None:
    """Bare numbers are in the plan's unit, but a setup or a stop of 90 is seldom in hours."""
    too_long = (timescale.get_kinds(column) == Kind.BARE) & (timescale.to_numbers(column) > most_hours)
    if timescale.unit == "h" and column.unit is None and too_long.any():
        at = int(too_long.argmax())
        value = str(column.cells[at])
        text = f": {value} was taken for hours. Put the unit in the header, or give ", Remedy("column_units"), "."
        warn(column.cite(at), text, code="taken-for-hours", place=column.locate(at), value=value)


class Timescale:
    """`unit` and `clock` are None where the inputs are bare numbers. Machines with weekly hours are `on_clock`."""

    def __init__(
        self,
        parsed: Mapping[Column, Values],
        options: ReadOptions,
        clock: Clock | None = None,
        *,
        on_clock: bool = False,
    ) -> None:
        self._parsed = parsed
        self._options = options
        self._given = {column.field: column for column in parsed if column.is_option}
        dated = [column for column, values in parsed.items() if values.any(*_ON_THE_CLOCK)]
        asked = options.start is not None or options.timezone or options.hours is not None or options.days_off
        asked = asked or on_clock
        self.unit = options.unit or (clock.unit if clock else self._choose_unit(bool(dated or asked)))
        self.clock = clock
        if clock is None and (dated or asked):
            self.clock = self._build_clock()
        for column in parsed:
            if column.field in MOMENTS and not column.is_option:
                self._refuse_serial_dates(column)

    def to_numbers(self, column: Column, *, before: Floats | None = None) -> Floats:
        """The column in the plan's unit, with NaN for blanks. A time of day falls no later than `before`."""
        value, kind, _ = self._parsed[column]
        second = 1 / UNIT_SECONDS[self.unit or "s"]
        own = UNIT_SECONDS["min" if column.unit == "mm:ss" else column.unit or self.unit or "s"]
        plan = UNIT_SECONDS[self.unit or "s"]
        if column.field in UNTIMED:
            return value
        if column.field in RATES:
            return value if own == plan or self.unit is None else value * plan / own
        result = np.where(kind == Kind.SPAN, value / plan, value if own == plan else value * own / plan)
        if self.clock is not None and (dated := kind >= Kind.TIME_OF_DAY).any():
            result[dated] = self._to_times(self.clock, column, dated, 0)
            if before is not None and (past := (kind == Kind.TIME_OF_DAY) & (result > before + second / 2)).any():
                result[past] = self._to_times(self.clock, column, past, -DAY)
        return result

    def get_option(self, field: str) -> Column | None:
        """The option that gives this field, as a column of one cell."""
        return self._given.get(field)

    def get_kinds(self, column: Column) -> Floats:
        """What each cell turned out to hold."""
        return self._parsed[column].kind

    def to_walls(self, column: Column) -> Floats:
        """The column as seconds on the plan's wall clock: since 1970 for dates, and since midnight for times of day."""
        value, kind, offset = self._parsed[column]
        stated = ~np.isnan(offset) & (kind >= Kind.DATE)
        if self.clock is None or not stated.any():
            return value
        instants = np.where(stated, value - offset, 0)
        return np.where(stated, instants + zones.find_offsets(self.clock.zone, instants), value)

    def to_due_dates(self, column: Column) -> list[date | None]:
        """Each cell's date as it was given, where working time could lose it; else None."""
        if self.clock is None or not self.clock.pauses:
            return [None] * len(column.cells)
        kinds, walls = self.get_kinds(column), self.to_walls(column)
        upcoming = _find_next_time(self.clock, walls, self._options.saved.lookback, ending=True)
        walls = np.where(kinds == Kind.TIME_OF_DAY, upcoming, walls)
        cells = list(zip(walls.tolist(), kinds.tolist(), strict=True))
        dates: dict[tuple[float, float], date] = {}
        for wall, kind in dict.fromkeys(cell for cell in cells if cell[1] in _ON_THE_CLOCK):
            moment = zones.EPOCH + timedelta(seconds=round(wall))
            dates[wall, kind] = moment.date() if kind == Kind.DATE else moment
        return [dates.get(cell) for cell in cells]

    def _to_times(self, clock: Clock, column: Column, where: NDArray[np.bool_], shift: int) -> Floats:
        walls, kind, offset = (each[where] for each in self._parsed[column])
        ending = column.field in _ENDINGS
        next_such = _find_next_time(clock, walls, self._options.saved.lookback, ending=ending) + shift
        walls = np.where(kind == Kind.TIME_OF_DAY, next_such, walls + DAY * (ending & (kind == Kind.DATE)))
        stated = ~np.isnan(offset) & (clock.zone is not None)
        return clock.times_at(np.where(stated, walls - offset, zones.to_instants(clock.zone, walls)))

    def _choose_unit(self, has_clock: bool) -> str | None:
        work = [each for each in self._parsed if each.field in _WORK or each.is_on_machine]
        rest = [each for each in self._parsed if each.field not in (*_WORK, "break") and not each.is_on_machine]
        others = [each for each in rest if each.field in MOMENTS or is_span(each)]
        work.sort(key=lambda column: _WORK.index(column.field) if column.field in _WORK else 0)
        unit = next((column.unit for column in work if column.unit in UNIT_SECONDS), None)
        if unit is None and any(self._parsed[each].any(Kind.SPAN) or each.unit for each in work):
            unit = "min"
        bare = next((each for each in work if not each.unit and self._parsed[each].any(Kind.BARE)), None)
        unit = unit or next((column.unit for column in others if column.unit in UNIT_SECONDS), None)
        if unit is None and (has_clock or any(self._parsed[column].any(Kind.SPAN) for column in others)):
            if bare is None:
                return "min"
            found = f"{bare.describe()}: its numbers have no unit, but other times do or are on the clock. "
            advice = "Give ", Remedy("unit"), " s, min, h or d, or put the unit in the header."
            raise InputError(found, advice, code="no-unit", place=bare.locate())
        if unit is not None and bare is not None:
            text = f"{bare.origin}: bare numbers in {enquote(bare.header)} are {UNIT_NAMES[unit]}; see "
            notify(text, Remedy("unit"), ".", code="unit-assumed", place=bare.locate(), unit=unit)
        return unit

    def _build_clock(self) -> Clock:
        zone_name = self._options.timezone or self._find_stated_zone()
        start = self._find_start(None if zone_name is None else zones.find_zone(zone_name))
        clock = Clock(start, str(self.unit), zone_name, self._options.hours, self._list_days_off())
        if self._options.start is None:
            now = f"{clock.start:%Y-%m-%d %H:%M}"
            text = f"The plan starts now, at {now}. Give ", Remedy("start"), " for another time."
            notify(text, code="starts-now", start=now)
        return clock

    def _find_stated_zone(self) -> str | None:
        """With no --timezone, the zone or offset that the start or else the first such cell states."""
        if isinstance(self._options.start, datetime) and self._options.start.tzinfo is not None:
            return zones.get_zone_name(self._options.start)
        for column in sorted(self._parsed, key=lambda column: column.field != "start"):
            offsets = self._parsed[column].offset
            if len(stated := offsets[~np.isnan(offsets)]):
                name = dict(column.origin.zones).get(column.header) or zones.format_offset(stated[0])
                if column.is_option and isinstance(given := getattr(self._options, str(column.field)), datetime):
                    name = zones.get_zone_name(given)
                if column.field != "start":
                    stating = "UTC offset" if name[0] in "+-" else "time zone"
                    source = column.cite() if column.is_option else str(column.origin)
                    text = f" states the {stating} {name}, so all times use it; see ", Remedy("timezone"), "."
                    notify(source, text, code="timezone-stated", place=column.locate(), timezone=name)
                return name
        return None

    def _find_start(self, zone: tzinfo | None) -> datetime:
        now = datetime.now(zone)
        if (column := self._given.get("start")) is None:
            # Through the timestamp, as adding to a wall time goes wrong at a clock change.
            return datetime.fromtimestamp(-(-now.timestamp() // 60) * 60, zone)
        wall, kind, offset = (float(each[0]) for each in self._parsed[column])
        if kind not in _ON_THE_CLOCK:
            raise column.make_error(0, "is not a date. Write it as 2027-03-01 08:00.", code="bad-option")
        if kind == Kind.TIME_OF_DAY:
            this_minute = zones.to_wall_seconds(now) // 60 * 60
            wall = this_minute + (wall - this_minute) % DAY
        start = zones.EPOCH + timedelta(seconds=wall)
        return start if np.isnan(offset) else start.replace(tzinfo=timezone(timedelta(seconds=offset)))

    def _list_days_off(self) -> tuple[datetime, ...]:
        if (column := self._given.get("days_off")) is None:
            return ()
        value, kind, _ = self._parsed[column]
        if (undated := kind < Kind.DATE).any():
            reason = "is not a date. Write 2027-01-01,2027-12-24..2027-12-26."
            raise column.make_error(int(undated.argmax()), reason, code="bad-option")
        if (timed := value % DAY > 0).any():
            reason = "has a time of day, but only whole days can be off. "
            advice = "List a shorter stop in a file for ", Remedy("downtime"), ", with the columns From and To."
            raise column.make_error(int(timed.argmax()), reason, advice, code="bad-option")
        days = []
        for index, (first, last) in enumerate((value // DAY).astype(int).reshape(-1, 2).tolist()):
            if not 0 <= last - first <= _LONGEST_CLOSURE_DAYS:
                given = "..".join(column.cells[2 * index : 2 * index + 2])
                raise make_option_error("days_off", given, "runs backwards or for years. Put the earlier day first.")
            days += [zones.EPOCH + timedelta(days=day) for day in range(first, last + 1)]
        return tuple(days)

    def _refuse_serial_dates(self, column: Column) -> None:
        """46458 and 20270312 are dates that have lost their format, if they fall near the plan's start."""
        value, kind, _ = self._parsed[column]
        bare = value[kind == Kind.BARE]
        if column.unit or not len(bare):
            return
        near = self.clock.start if self.clock else datetime.now()
        serial = zones.to_wall_seconds(near) / DAY + _SERIAL_OF_1970
        if (np.abs(bare - serial) < 1100).all() or (np.abs(bare // 10_000 - near.year) < 3).all():
            advice = "Format the column as dates, or put the unit of these numbers in its header."
            reason = f"looks like a date stored as a serial number. {advice}"
            error = column.make_error(int((kind == Kind.BARE).argmax()), reason, code="serial-date")
            if self.clock is not None:
                raise error
            notify(error.notice, code="serial-date", place=error.notice.place, **error.notice.facts)
