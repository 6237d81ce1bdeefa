"""The clock: from dates to a plan's numbers (working time since its start) and back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dueline.model import zones
from dueline.model.errors import InputError
from dueline.model.hours import ALWAYS_OPEN, DAY, parse_hours
from dueline.model.notices import Remedy
from dueline.model.typed_hours import normalize_hours, normalize_saved_hours
from dueline.model.zones import EPOCH, Seconds

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": DAY}
_KEYS = ("start", "unit", "timezone", "hours", "days_off")


@dataclass(frozen=True)
class Clock:
    """Ties a problem's times to dates. A time is the working time since `start`: closed hours do not count.

    Example:
        >>> Clock(datetime(2027, 3, 1, 8), "h", hours="Mon-Fri 08:00-16:00").moment(10)
        datetime.datetime(2027, 3, 2, 10, 0)

    Attributes:
        start: The date of time 0.
        unit: What one unit of time is: "s", "min", "h" or "d".
        timezone: An IANA name, or an offset such as "+02:00". Without one, every day has 24 hours.
        hours: The shop's working hours, such as "Mon-Fri 08:00-16:00". Default: always open.
        days_off: The days on which no shift starts.

    Raises:
        InputError: A value cannot be used.
    """

    start: datetime
    unit: str
    timezone: str | None = None
    hours: str | None = None
    days_off: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.start, datetime) or not 2 <= self.start.year <= 9998:
            raise InputError(f"The clock's start must be a date and time, not {self.start!r}.")
        if not isinstance(self.unit, str) or self.unit not in UNIT_SECONDS:
            raise InputError(f"The clock's unit must be s, min, h or d, not {self.unit!r}.")
        if not isinstance(self.hours, str | None):
            raise InputError(f"The clock's hours must be text, not {self.hours!r}.")
        object.__setattr__(self, "timezone", zones.parse_zone(self.timezone))
        object.__setattr__(self, "days_off", _parse_days_off(self.days_off))
        if self.hours is not None:
            object.__setattr__(self, "hours", normalize_hours(self.hours, with_days_off=bool(self.days_off)))
            if self.unit == "d":
                raise InputError(
                    ("With ", Remedy("hours"), ", a day could mean one shift or 24 hours. "),
                    ("Give durations in hours or minutes, and ", Remedy("unit", "h"), " or min."),
                )
        if self.timezone is None and self.start.tzinfo is not None:
            object.__setattr__(self, "timezone", zones.get_zone_name(self.start))
        object.__setattr__(self, "start", self._to_moment(self._to_instant(self.start)))

    @property
    def zone(self) -> tzinfo | None:
        """The time zone, or None where the clock has none."""
        return None if self.timezone is None else zones.find_zone(self.timezone)

    @property
    def pauses(self) -> bool:
        """Whether the shop is ever closed, so that working time differs from elapsed time."""
        return self.hours is not None or bool(self.days_off)

    def to_time(self, moment: datetime) -> float:
        """Convert a date to a time of the plan.

        Args:
            moment: The date. One with no zone is taken to be in the clock's.

        Returns:
            The working time since the start; negative before it.

        Raises:
            InputError: The date has a zone, and the clock has none.
        """
        return float(self.times_at(np.array([self._to_instant(moment)]))[0])

    def moment(self, time: float, *, ending: bool = False) -> datetime:
        """Convert a time of the plan to a date.

        Args:
            time: The working time since the start.
            ending: For a time between two shifts, give the close of the first, and not the opening of the second.

        Returns:
            The date, to the millisecond.

        Raises:
            InputError: The date is outside the years 1 to 9999.
        """
        return self._to_moment(float(self.instants([time], ending=ending)[0]))

    def iso(self, times: ArrayLike, *, ending: bool = False) -> list[str]:
        """Convert many times to dates as text.

        Args:
            times: Times of the plan.
            ending: As for `moment`.

        Returns:
            Each date in ISO 8601, to the second.
        """
        instants = np.round(self.instants(times, ending=ending))
        offsets = zones.find_offsets(self.zone, instants)
        walls: list[str] = (instants + offsets).astype("datetime64[s]").astype("U19").tolist()
        if self.zone is None:
            return walls
        endings = {offset: zones.format_offset(offset) for offset in np.unique(offsets).tolist()}
        return [wall + endings[by] for wall, by in zip(walls, offsets.tolist(), strict=True)]

    def elapsed(self, times: ArrayLike, *, ending: bool = False) -> Seconds:
        """Convert working time to real time.

        Args:
            times: Times of the plan.
            ending: As for `moment`.

        Returns:
            The real time since the start, closed hours included, in the clock's unit.
        """
        return (self.instants(times, ending=ending) - self._origin) / UNIT_SECONDS[self.unit]

    def closed(self, first: float, last: float) -> list[tuple[datetime, datetime]]:
        """List the stretches in which the shop is closed.

        Args:
            first: The time of the plan from which to look.
            last: The time up to which to look.

        Returns:
            The dates at which each stretch begins and ends.
        """
        if not self.pauses:
            return []
        begin, end = self.instants([first, last], ending=True)
        shifts = self._list_shifts_around(np.array([begin, end]))
        closes = np.maximum(shifts.closes[:-1], begin)
        opens = np.minimum(shifts.opens[1:], end)
        gaps = np.column_stack([closes, opens])[closes < opens].tolist()
        return [(self._to_moment(close), self._to_moment(reopen)) for close, reopen in gaps]

    def times_at(self, instants: Seconds) -> Seconds:
        """Convert many instants to times of the plan, as `to_time` does one date.

        Args:
            instants: Seconds since 1970; in UTC if the clock has a zone.

        Returns:
            The working time since the start at each.
        """
        if not self.pauses or not instants.size:
            return (instants - self._origin) / UNIT_SECONDS[self.unit]
        return self._list_shifts_around(instants).to_open_time(instants) / UNIT_SECONDS[self.unit]

    def instants(self, times: ArrayLike, *, ending: bool = False) -> Seconds:
        """Convert many times of the plan to instants: the inverse of `times_at`.

        Args:
            times: Times of the plan.
            ending: As for `moment`.

        Returns:
            Seconds since 1970, to the millisecond.
        """
        # Rounding keeps a sum such as 7.999999999 h from falling on the wrong side of a night.
        worked = np.round(np.asarray(times, dtype=float) * UNIT_SECONDS[self.unit], 3)
        instants = _require_within_calendar(self._origin + worked)
        if not self.pauses or not worked.size:
            return instants
        reach = np.array([min(worked.min(), 0) - DAY, max(worked.max(), 0) + DAY])
        while not (shifts := self._list_shifts_around(self._origin + reach)).can_hold(worked):
            reach *= np.where([shifts.worked[0] >= worked.min(), True], 2, 1)
            _require_within_calendar(self._origin + reach / 2)
        shift = np.searchsorted(shifts.worked, worked, side="left" if ending else "right") - 1
        instants = shifts.opens[shift] + (worked - shifts.worked[shift])
        return _require_within_calendar(np.where(worked < 0, instants, np.maximum(instants, self._origin)))

    def to_dict(self) -> dict[str, Any]:
        """Write the clock as the `clock` object of problem and plan files.

        Returns:
            Plain values for `json.dump`.
        """
        days_off = [day.isoformat() for day in self.days_off]
        values = (self.start.isoformat(), self.unit, self.timezone, self.hours, days_off)
        return dict(zip(_KEYS, values, strict=True))

    @classmethod
    def from_dict(cls, data: object) -> Clock:
        """Build the clock that `to_dict` wrote.

        Args:
            data: The `clock` object of a problem or plan file.

        Returns:
            The clock.

        Raises:
            InputError: A key is missing or unknown, or a value cannot be used.
        """
        if not isinstance(data, Mapping) or "start" not in data or "unit" not in data:
            raise InputError('"clock" must be an object with at least "start" and "unit".')
        for key in data:
            if key not in _KEYS:
                raise InputError(f'"clock" has an unknown key "{key}". Use {", ".join(_KEYS)}.')
        try:
            start = datetime.fromisoformat(data["start"])
        except (TypeError, ValueError):
            raise InputError(
                f"The clock's start {data['start']!r} is not a date. Write it as 2027-03-01T08:00."
            ) from None
        days_off = data.get("days_off") or ()
        hours = normalize_saved_hours(data["hours"]) if isinstance(data.get("hours"), str) else data.get("hours")
        return cls(start, data["unit"], data.get("timezone"), hours, days_off)

    @property
    def _origin(self) -> float:
        return self._to_instant(self.start)

    def _to_instant(self, moment: datetime) -> float:
        wall = zones.to_wall_seconds(moment)
        if (offset := moment.utcoffset()) is None:
            return float(zones.to_instants(self.zone, np.array([wall]))[0])
        if self.zone is None:
            raise InputError(f"{moment.isoformat()} has a time zone, so give the clock one too.")
        return wall - offset.total_seconds()

    def _to_moment(self, instant: float) -> datetime:
        moment = EPOCH + timedelta(seconds=round(instant, 3))
        return moment if self.zone is None else moment.replace(tzinfo=UTC).astimezone(self.zone)

    def _list_shifts_around(self, instants: Seconds) -> _Shifts:
        # Whole blocks of days, so that nearby questions share one cached answer.
        first = int(min(instants.min(), self._origin) // DAY) // 64 * 64 - 64
        last = int(max(instants.max(), self._origin) // DAY) // 64 * 64 + 128
        return _build_shifts(self, self._origin, first, last)


def list_open_stretches(clock: Clock, last: float) -> Seconds:
    """The instants at which the shop opens and closes, from the start until some days after the instant `last`."""
    shifts = clock._list_shifts_around(np.array([last]))
    return np.maximum(np.column_stack([shifts.opens, shifts.closes])[shifts.closes > clock._origin], clock._origin)


class _Shifts(NamedTuple):
    """Open stretches in time order, with the working seconds from time 0 to each opening."""

    opens: Seconds
    closes: Seconds
    worked: Seconds

    def to_open_time(self, instants: Seconds) -> Seconds:
        shift = np.searchsorted(self.opens, instants, side="right") - 1
        return self.worked[shift] + np.minimum(instants, self.closes[shift]) - self.opens[shift]

    def can_hold(self, worked: Seconds) -> bool:
        return bool(self.worked[0] < worked.min() and worked.max() < self.worked[-1])


@lru_cache(maxsize=4)
def _build_shifts(clock: Clock, origin: float, first_day: int, last_day: int) -> _Shifts:
    days = np.arange(first_day, last_day)
    days = days[~np.isin(days, [(day - EPOCH.date()).days for day in clock.days_off])]
    week = ALWAYS_OPEN if clock.hours is None else parse_hours(clock.hours)
    # An empty shift leads, so that every instant has one before it. Day 0 was a Thursday.
    walls = [np.full((1, 2), (first_day - 1.0) * DAY)]
    for weekday, shifts in enumerate(week):
        midnights = days[(days + 3) % 7 == weekday, None] * float(DAY)
        walls += [midnights + shift for shift in shifts]
    spans = zones.to_instants(clock.zone, np.concatenate(walls).ravel()).reshape(-1, 2)
    opens, closes = spans[np.argsort(spans[:, 0], kind="stable")].T
    # Where shifts overlap, the later one takes over when the earlier one closes.
    closes = np.maximum.accumulate(closes)
    opens = np.maximum(opens, np.append(-np.inf, closes[:-1]))
    worked = np.append(0.0, np.cumsum(closes - opens)[:-1])
    before_start = _Shifts(opens, closes, worked).to_open_time(np.array([origin]))
    return _Shifts(opens, closes, np.round(worked - before_start, 3))


def _require_within_calendar(instants: Seconds) -> Seconds:
    if not np.all((instants >= zones.FIRST_SECOND) & (instants <= zones.LAST_SECOND)):
        raise InputError("The plan's dates fall outside the years 1 to 9999. Check ", Remedy("unit"), ".")
    return instants


def _parse_days_off(days: object) -> tuple[date, ...]:
    remedy = "List days off as dates such as 2027-12-25."
    if isinstance(days, str | Mapping) or not isinstance(days, Iterable):
        raise InputError(f"{days!r} is not a list of days off. {remedy}")
    dates = set()
    for day in days:
        try:
            dates.add(date.fromisoformat(day.isoformat()[:10] if isinstance(day, date) else day))
        except (TypeError, ValueError):
            raise InputError(f"The day off {day!r} is not a date. {remedy}") from None
    return tuple(sorted(dates))
