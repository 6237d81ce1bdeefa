"""The machines' open time and setups, for one job at a time."""

from bisect import bisect_right

import numpy as np

from dueline.model.calendars import calendars, shop_breaks, shop_calendar
from dueline.model.columns import Floats
from dueline.model.problem import Problem
from dueline.model.times import has_setups, is_running, setup_between, time_factors

NO_JOB = -1


class Floor:
    """Weekly hours are written out up to `until`."""

    def __init__(self, problem: Problem, until: float) -> None:
        self.problem, self._has_setups = problem, has_setups(problem)
        shape = (problem.job_count, len(problem.machines))
        self._durations = np.broadcast_to(problem.durations.reshape(shape[0], -1), shape)
        self._factors = time_factors(problem)
        self._calendars = calendars(problem, until)
        breaks = shop_breaks(problem, until)
        self._pauses = {each: np.union1d(each.closed[:, 0], breaks).tolist() for each in set(self._calendars)}
        self._shop = shop_calendar(problem.clock, until) if problem.clock and problem.clock.pauses else None

    def durations(self, job: int) -> Floats:
        """On each machine; inf where it may not run."""
        own: Floats = self._durations[job] * self._factors
        fixed = self.problem.fixed_machine
        if fixed is not None and fixed[job] is not None:
            own[np.array(self.problem.machine_names) != fixed[job]] = np.inf
        return own

    def setup(self, machine: int, before: int, job: int) -> float:
        family, on = self.problem.family, self.problem.machines[machine]
        if not self._has_setups or family is None or (own := family[job]) is None:
            return 0.0
        if is_running(self.problem, job, on) if before == NO_JOB else family[before] is None:
            return 0.0
        return setup_between(self.problem, on, on.family if before == NO_JOB else family[before], own)

    def after(self, machine: int, time: float, work: float) -> float:
        """When that much work, begun at `time`, is done."""
        calendar = self._calendars[machine]
        if not (work and len(calendar.closed)):
            return time + work
        return float(calendar.end_at(calendar.worked(time) + work))

    def before(self, machine: int, time: float, work: float) -> float:
        """The last time at which that much work can begin and be done by `time`."""
        calendar = self._calendars[machine]
        if not (work and len(calendar.closed)):
            return time - work
        return float(calendar.start_at(calendar.worked(time) - work))

    def soonest_run(self, job: int, machine: int, ready: float) -> tuple[float, float]:
        calendar, duration = self._calendars[machine], self._durations[job, machine] * self._factors[machine]
        while True:
            start = float(calendar.start_at(calendar.worked(ready))) if duration and len(calendar.closed) else ready
            end = self.after(machine, start, duration)
            if (pause := self._forbidden_pause(job, machine, start, end)) is None:
                return start, end
            ready = pause

    def latest_run(self, job: int, machine: int, limit: float) -> tuple[float, float] | None:
        """None if it would pause and may not."""
        duration = self._durations[job, machine] * self._factors[machine]
        start = self.before(machine, limit, duration)
        end = self.after(machine, start, duration)
        return (start, end) if self._forbidden_pause(job, machine, start, end) is None else None

    def _forbidden_pause(self, job: int, machine: int, start: float, end: float) -> float | None:
        if not self.problem.no_pause[job]:
            return None
        pauses = self._pauses[self._calendars[machine]]
        following = bisect_right(pauses, start)
        return float(pauses[following]) if following < len(pauses) and pauses[following] < end * (1 - 1e-13) else None

    def ready_after(self, job: int, end: float) -> float:
        """A wait is real time, so it runs on while the shop is closed."""
        wait = float(self.problem.wait[job])
        return float(self._shop.worked(self._shop.end_at(end) + wait)) if wait and self._shop else end + wait
