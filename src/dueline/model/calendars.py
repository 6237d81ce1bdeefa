"""When machines are closed, and how to count in the time that they are open."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dueline.model.clock import UNIT_SECONDS, Clock, list_open_stretches
from dueline.model.columns import Floats
from dueline.model.hours import DAY
from dueline.model.problem import Problem

# Weekly hours are written out this far and no further, whatever times a plan holds.
_FURTHEST_SECONDS = 500 * 365 * DAY
# A sum of durations that misses a closing time by this share is taken to meet it.
_ROUNDING = 1e-13


class Calendar:
    """When one machine is closed, and the conversion between the plan's time and the machine's open time.

    Open time counts from time 0 and stands still while the machine is closed, so durations and setups simply add.

    Attributes:
        closed: A row for each closed stretch, in time order and apart. Past the last, the machine is always open.
    """

    def __init__(self, stretches: ArrayLike = ()) -> None:
        self.closed = _merge_stretches(np.maximum(np.array(stretches, dtype=float).reshape(-1, 2), 0.0))
        closes, opens = self.closed.T
        self._lost = np.append(0.0, np.cumsum(opens - closes))
        self._worked_at_close = closes - self._lost[:-1]
        self._opens, self._closes = np.append(0.0, opens), np.append(closes, np.inf)

    def to_open_time(self, time: ArrayLike) -> Floats:
        """Return how long the machine has been open by each time."""
        passed = np.searchsorted(self.closed[:, 1], time, side="right")
        worked: Floats = np.minimum(time, self._closes[passed]) - self._lost[passed]
        return worked

    def to_start(self, worked: ArrayLike) -> Floats:
        """When work goes on from that much open time: at a closed stretch, on its far side."""
        nudged = np.add(worked, _ROUNDING * np.abs(worked))
        passed = np.searchsorted(self._worked_at_close, nudged, side="right")
        time: Floats = np.where(passed > 0, np.maximum(worked + self._lost[passed], self._opens[passed]), worked)
        return time

    def to_end(self, worked: ArrayLike) -> Floats:
        """When that much open time has passed: at a closed stretch, on its near side."""
        passed = np.searchsorted(self._worked_at_close, np.multiply(worked, 1 - _ROUNDING), side="left")
        time: Floats = np.minimum(worked + self._lost[passed], self._closes[passed])
        return time

    def is_closed(self, time: Floats, tolerance: Floats | float = 0.0) -> NDArray[np.bool_]:
        """Whether each time lies in a closed stretch, by more than the tolerance from both its ends."""
        passed = np.searchsorted(self.closed[:, 1], time + tolerance, side="right")
        inside: NDArray[np.bool_] = time - tolerance > self._closes[passed]
        return inside


def _merge_stretches(stretches: Floats) -> Floats:
    stretches = stretches[stretches[:, 0] < stretches[:, 1]]
    if not len(stretches):
        return stretches
    closes, opens = stretches[np.argsort(stretches[:, 0], kind="stable")].T
    opens = np.maximum.accumulate(opens)
    apart = closes[1:] > opens[:-1]
    return np.column_stack([closes[np.append(True, apart)], opens[np.append(apart, True)]])


def find_furthest_time(problem: Problem) -> float:
    """Return the latest time up to which `build_calendars` can write out weekly hours."""
    return np.inf if problem.clock is None else _limit_reach(problem.clock, np.inf)


def _limit_reach(clock: Clock, until: float) -> float:
    """Counted so that the dates stay in range even for a shop that is seldom open."""
    years_left = min(1.0, (9998 - clock.start.year) / 1000)
    first, unit = float(clock.instants([0.0])[0]), UNIT_SECONDS[clock.unit]
    if until * unit <= 3600:
        return max(until, 0.0)
    year = float(clock.times_at(np.array([first + 364 * DAY * years_left]))[0])
    return min(until, year * _FURTHEST_SECONDS / (365 * DAY))


def build_calendars(problem: Problem, until: float) -> list[Calendar]:
    """Each machine's calendar, with its weekly hours written out up to time `until` at least."""
    made: dict[object, Calendar] = {}
    keys = [(machine.closed, machine.hours, machine.hours_from) for machine in problem.machines]
    for key in dict.fromkeys(keys):
        closed, hours, hours_from = key
        stretches = np.array(closed, dtype=float).reshape(-1, 2)
        if hours is not None and problem.clock is not None:
            off_duty = np.maximum(_list_off_duty(problem.clock, hours, until), hours_from)
            stretches = np.concatenate([stretches, off_duty])
        made[key] = Calendar(stretches)
    return [made[key] for key in keys]


def _list_off_duty(clock: Clock, hours: str, until: float) -> Floats:
    shifts = list_open_stretches(replace(clock, unit="s", hours=hours), _find_last_instant(clock, until))
    times = clock.times_at(shifts.ravel())
    return np.append(0.0, times)[:-1].reshape(-1, 2)


def _find_last_instant(clock: Clock, until: float) -> float:
    return float(clock.instants([_limit_reach(clock, until)])[0])


def build_shop_calendar(clock: Clock, until: float) -> Calendar:
    """The shop's own calendar, in real time since the start. Its open time is the plan's time."""
    origin = clock._origin
    shifts = list_open_stretches(clock, _find_last_instant(clock, until)).ravel()
    return Calendar(np.append(0.0, (shifts - origin) / UNIT_SECONDS[clock.unit])[:-1])


def list_shop_breaks(problem: Problem, until: float) -> Floats:
    """The times of the plan at which the whole shop closes for a while."""
    if problem.clock is None or not problem.clock.pauses:
        return np.empty(0)
    shop = build_shop_calendar(problem.clock, until)
    return shop.to_open_time(shop.closed[:, 0])
