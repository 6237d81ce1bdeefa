"""Due dates as the customer was given them.

Working time cannot tell Saturday from Friday's closing time, so a problem keeps such dates beside its numbers.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats, Ints, is_single, parse_label, parse_number, require_length
from dueline.model.errors import InputError
from dueline.model.hours import DAY
from dueline.model.text import enquote

# A moment on the wall clock, or a whole day. None where the number says it all.
GivenDates = tuple[date | None, ...]
# Version 1 of the problem file has no key for them, but any job may have extra text.
HEADER = "dueline due_at"
# A time of the problem, a moment on the wall clock, or the end of a whole day.
When = float | date


def parse_due_at(values: Any, due: Floats | None, clock: Clock | None) -> GivenDates | None:
    """Only the dates that the clock would lose are kept, and only while they stand for the job's `due`."""
    if values is None or due is None or clock is None or not clock.pauses:
        return None
    items = [values] * len(due) if is_single(values) else list(require_length(values, "due_at", len(due)))
    parsed = {item: _parse_date(item, clock, "due_at") for item in dict.fromkeys(map(_require_date, items))}
    given = [parsed[item] for item in items]
    walls = _convert_to_walls(given)
    rows = np.flatnonzero(~np.isnan(walls) & ~np.isnan(due))
    times = clock.times_at(zones.to_instants(clock.zone, walls[rows]))
    rows = rows[np.abs(times - due[rows]) * UNIT_SECONDS[clock.unit] < 1]
    lost = np.zeros(len(due), bool)
    lost[rows] = np.abs(to_wall_times(clock, due[rows], ending=True) - walls[rows]) >= 1
    return tuple(each if is_lost else None for each, is_lost in zip(given, lost, strict=True)) if lost.any() else None


def _require_date(item: object) -> object:
    if not isinstance(item, str | date | None):
        raise InputError(f"due_at: {enquote(item)} is not a date. Write 2027-03-05 or 2027-03-05T10:00.")
    return item


def parse_promises(given: object, clock: Clock | None) -> dict[str, When]:
    """Check the promised date of each order. An order whose date is None has no promise."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"promises: {enquote(given)} is no mapping. Give each date under its order's name.")
    promises: dict[str, When] = {}
    for order, when in (given or {}).items():
        name, place = parse_label(order, "promises"), f"promise of {enquote(order)}"
        if when is None or when == "":
            continue
        if not isinstance(when, str | date):
            promises[name] = parse_number(when, place)
        elif clock is None:
            raise InputError(f"{place}: {enquote(str(when))} needs a problem with a clock. Give it one, or a number.")
        elif parsed := _parse_date(when, clock, place):
            promises[name] = parsed
    return promises


def to_time(when: When, clock: Clock | None) -> float:
    """Convert a date to a time on the clock. A number is one already."""
    if not isinstance(when, date):
        return when
    assert clock is not None
    return float(clock.times_at(zones.to_instants(clock.zone, _convert_to_walls([when])))[0])


def _parse_date(item: Any, clock: Clock, place: str) -> date | None:
    if isinstance(item, str):
        try:
            item = (date if len(item) <= 10 else datetime).fromisoformat(item) if item else None
        except ValueError:
            raise InputError(f"{place}: {enquote(item)} is not a date. Write 2027-03-05 or 2027-03-05T10:00.") from None
    if isinstance(item, datetime) and item.tzinfo is not None:
        item = (item.astimezone(clock.zone) if clock.zone else item).replace(tzinfo=None)
    return item  # type: ignore[no-any-return]


def is_whole_day(given: date | None) -> bool:
    """Whether a due date was given as a day, with no time."""
    return given is not None and not isinstance(given, datetime)


def _convert_to_walls(given: Sequence[date | None]) -> Floats:
    """A whole day stands for its end."""
    walls: dict[date | None, float] = {None: np.nan}
    for each in filter(None, dict.fromkeys(given)):
        moment = each if isinstance(each, datetime) else datetime.combine(each, time())
        walls[each] = zones.to_wall_seconds(moment) + DAY * is_whole_day(each)
    return np.array([walls[each] for each in given], dtype=float)


def to_wall_times(clock: Clock, times: Floats, *, ending: bool) -> Floats:
    """Times of the plan as seconds since 1970 on the wall clock."""
    instants = clock.instants(times, ending=ending)
    return instants + zones.find_offsets(clock.zone, instants)


def compute_due_walls(clock: Clock, due: Floats, given: Sequence[date | None] | None) -> Floats:
    """`to_wall_times` for due dates, as they were given. NaN for no date."""
    walls = np.where(np.isnan(due), np.nan, np.round(to_wall_times(clock, np.nan_to_num(due), ending=True)))
    stated = walls if given is None else _convert_to_walls(given)
    return np.where(np.isnan(stated), walls, stated)


def list_due_dates(clock: Clock, due: Floats, given: GivenDates | None) -> list[date | None]:
    """Every job's date, for another clock to pick out those that it would lose."""
    walls = compute_due_walls(clock, due, None).tolist()
    shown = [None if wall != wall else zones.EPOCH + timedelta(seconds=wall) for wall in walls]
    return [stated or each for stated, each in zip(given or [None] * len(due), shown, strict=True)]


def format_due_dates(clock: Clock, due: Floats, given: Sequence[date | None] | None) -> list[str | None]:
    """Due dates in ISO 8601, as they were given: a whole day has no time."""
    texts: list[str | None] = [*clock.iso(np.nan_to_num(due), ending=True)]
    for job, stated in enumerate(given or ()):
        if stated is not None:
            texts[job] = (stated.replace(tzinfo=clock.zone) if isinstance(stated, datetime) else stated).isoformat()
    return [text if dated else None for text, dated in zip(texts, ~np.isnan(due), strict=True)]


def count_days_late(clock: Clock, due_wall: Floats, end: Floats) -> Ints:
    """How many dates later than its due date each end is: from Friday to Monday is 3. Midnight ends a day."""
    last = np.ceil(np.round(to_wall_times(clock, end, ending=True)) / DAY)
    days: Ints = np.fmax(last - np.ceil(due_wall / DAY), 0).astype(np.int64)
    return days
