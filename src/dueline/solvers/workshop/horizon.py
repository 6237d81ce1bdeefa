"""How far ahead a workshop's calendars must be written out."""

import math
from typing import NamedTuple

import numpy as np

from dueline.model.calendars import find_furthest_time
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.hours import DAY, parse_hours
from dueline.model.machine import mark_open_minutes
from dueline.model.problem import Problem

# A machine that is closed for longer than this many times all the work is closed for good.
_FOR_GOOD = 1e6
_YEAR_OF_WEEKS = 53
_MOST_SPARE_WEEKS = 10 * _YEAR_OF_WEEKS


class Horizon(NamedTuple):
    """If `is_safe`, some best plan ends by `time`. `scale` is the size of the times that matter."""

    time: float
    is_safe: bool
    scale: float


def find_horizon(problem: Problem, durations: Floats, longest_setup: Floats) -> Horizon:
    """Find a time by which some best plan ends.

    After the last date, closed stretch and day off, waiting gains nothing and every week is like the next.
    From there, at worst, the jobs run one after another, each on the machine and in the shifts that suit it least.
    """
    assert problem.due is not None
    work = durations.max(axis=1, initial=0, where=durations < np.inf) + longest_setup
    dates = (problem.due, problem.release, problem.fixed_start, [each.available_from for each in problem.machines])
    calm = max(float(np.nanmax(np.append(column, 0.0))) for column in dates)
    serial = float(work.sum() + problem.wait.sum())
    scale = calm + serial or 1.0
    reopens = max((end for each in problem.machines for _, end in each.closed), default=0.0)
    calm = max(calm, reopens, *(each.hours_from for each in problem.machines), _find_last_day_off(problem))
    needed = enough = calm + serial
    week, least_open = _measure_week(problem)
    if week:
        # Each job may have to wait for a shift, and then for one that is long enough.
        weeks = work.sum() / least_open + 2 * problem.job_count + 1
        needed = calm + problem.wait.sum() + weeks * week
        enough = min(needed, calm + problem.wait.sum() + (2 * work.sum() / least_open + _MOST_SPARE_WEEKS) * week)
    time = min(enough * (1 + 1e-9) or 1.0, _FOR_GOOD * scale if reopens > _FOR_GOOD * scale else math.inf)
    time = min(time, find_furthest_time(problem)) if is_clock_needed(problem) else time
    return Horizon(float(time), bool(time >= needed), scale)


def has_overnight_waits(problem: Problem) -> bool:
    """Tell whether waits go on while the shop is closed, so that they must be counted in real time."""
    return problem.clock is not None and problem.clock.pauses and bool(problem.wait.any())


def is_clock_needed(problem: Problem) -> bool:
    """Tell whether the calendars must be written out from the problem's clock."""
    return bool(_measure_week(problem)[0]) or has_overnight_waits(problem)


def _measure_week(problem: Problem) -> tuple[float, float]:
    """The plan's time in a week, and the least that any machine is open in it; 0 where weeks do not matter."""
    clock = problem.clock
    hours = {each.hours for each in problem.machines} - {None}
    if clock is None or not (hours or (clock.pauses and problem.no_pause.any())):
        return 0.0, 0.0

    def open_for(text: str | None) -> float:
        seconds = 7 * DAY if text is None else 60 * int(mark_open_minutes(parse_hours(text)).sum())
        return seconds / UNIT_SECONDS[clock.unit]

    return open_for(clock.hours), min(map(open_for, {clock.hours, *hours}))


def _find_last_day_off(problem: Problem) -> float:
    clock = problem.clock
    if clock is None or not clock.days_off or not is_clock_needed(problem):
        return 0.0
    days = (clock.days_off[-1] - clock.start.date()).days + 3
    return float(clock.times_at(clock.instants([0.0]) + days * DAY)[0])
