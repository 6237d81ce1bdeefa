"""A machine's open time as the model has it: closed stretches up to some time, and weekly hours from then on."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from dueline.files.problems.calendars.open_time import OpenTime, Stretch, to_weekday
from dueline.model import zones
from dueline.model.clock import Clock
from dueline.model.hours import DAY, Shift, format_hours
from dueline.model.machine import is_within_hours

_WEEK = 7 * DAY


def is_within_shop(own: OpenTime, hours: str) -> bool:
    """Whether a machine is open only while the shop is."""
    shifts = [*own.weekly, *(shift for stretch in own.dated for shift in _split_into_shifts(stretch))]
    return not shifts or is_within_hours(_format_shifts(shifts), hours)


def build_hours_keywords(own: OpenTime, clock: Clock | None) -> dict[str, Any]:
    """`closed`, `hours` and `hours_from` for a machine. Past its last dated row it repeats its last week."""
    closed = _find_gaps(own.counted, 0, max(last for _, last in own.counted)) if own.counted else []
    if clock is None:
        return {"closed": closed}
    closed += _to_plan_time(own.stops, clock)
    if not own.dated:
        return {"closed": closed + _to_plan_time(own.off, clock), "hours": _format_shifts(own.weekly) or None}
    start = zones.to_wall_seconds(clock.start)
    until = max(max(own.days) + DAY, *(last for _, last in own.dated))
    if own.weekly:
        # Dated rows are the exceptions to a week.
        days = [day for day in np.arange(start // DAY - 1, until // DAY + 1) * DAY if day not in own.days]
        usual = [(day + a, day + b) for day in days for weekday, (a, b) in own.weekly if weekday == to_weekday(day)]
        stretches, week = own.dated + usual, own.weekly
    else:
        stretches, week = own.dated, _find_last_week(own.dated, until)
    closed += _to_plan_time(_find_gaps(stretches, start, until), clock)
    (_, hours_from), *_ = _to_plan_time([(start, until)], clock) or [(0, 0)]
    return {"closed": closed, "hours": _format_shifts(week), "hours_from": hours_from}


def _find_last_week(stretches: Sequence[Stretch], until: float) -> list[tuple[int, Stretch]]:
    """The shifts of the last week that has any."""
    until -= (until - max(last for _, last in stretches)) // _WEEK * _WEEK
    inside = [(max(first, until - _WEEK), last) for first, last in stretches if last > until - _WEEK]
    return [shift for stretch in inside for shift in _split_into_shifts(stretch)]


def _split_into_shifts(stretch: Stretch) -> list[tuple[int, Stretch]]:
    """A stretch as shifts of at most a day, each under the weekday on which it starts."""
    first, last = stretch[0], min(stretch[1], stretch[0] + _WEEK)
    shifts = []
    while first < last:
        midnight = first // DAY * DAY
        close = last if last - first <= DAY else midnight + DAY
        shifts.append((to_weekday(first), (first - midnight, close - midnight)))
        first = close
    return shifts


def _format_shifts(shifts: Iterable[tuple[int, Stretch]]) -> str:
    week: list[set[Shift]] = [set() for _ in range(7)]
    for day, (opens, closes) in shifts:
        first = round(opens / 60) * 60
        week[day].add((first, min(first + DAY, max(first + 60, round(closes / 60) * 60))))
    return format_hours(tuple(tuple(sorted(each)) for each in week))


def _find_gaps(stretches: Iterable[Stretch], first: float, last: float) -> list[Stretch]:
    """The time from `first` to `last` that no stretch covers."""
    gaps = []
    for opens, closes in [*sorted(stretches), (last, last)]:
        if first < min(opens, last):
            gaps.append((first, min(opens, last)))
        first = max(first, closes)
    return gaps


def _to_plan_time(stretches: Sequence[Stretch], clock: Clock) -> list[Stretch]:
    if not stretches:
        return []
    times = clock.times_at(zones.to_instants(clock.zone, np.array(stretches, float).ravel()))
    return [(first, last) for first, last in np.maximum(times, 0).reshape(-1, 2).tolist() if first < last]
