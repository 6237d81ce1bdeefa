"""A plan laid over its problem, with the times that the rules judge."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.calendars import Calendar, build_calendars
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats, Ints
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.text import enquote, format_number
from dueline.model.times import find_previous_jobs, get_durations

_FURTHEST_SECONDS = 1e8


class Breach(NamedTuple):
    """A job that breaks a rule, and the `text` that says how.

    Where the rule has them, `other` is the index of the job in its way and `limit` is the time that it misses.
    """

    job: int
    text: str
    other: int = -1
    limit: float = np.nan


class Placement:
    """Each column has an entry for each job. Any plan can be laid out, however wrong it is.

    Attributes:
        on_a_machine: The plan has the job on one of the problem's machines.
        machine: That machine, or else 0.
        duration: The job's time there; `inf` where the machine cannot run it.
        start: As planned.
        end: As planned, or the soonest end where the plan gives none.
        placed: The job has a machine and finite times. Most rules judge no other.
        due: The common due date, where the problem leaves it to the plan.
        tolerance: By how much a time may be off.
        calendars: The jobs on each calendar that is ever closed.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self.on_a_machine = (schedule.machine >= 0) & (schedule.machine < len(problem.machines))
        self.machine = np.where(self.on_a_machine, schedule.machine, 0)
        self.duration = get_durations(problem, self.machine)
        self.start = schedule.start
        self.end = self._complete_ends()
        self.placed = self.on_a_machine & np.isfinite(self.start) & np.isfinite(self.end)
        self.due = self._find_best_due() if problem.due is None and schedule.due is None else schedule.due
        # Six decimals are enough for a typed plan, unless the jobs themselves are that short.
        longest = self.duration.max(initial=0, where=np.isfinite(self.duration))
        self.tolerance = 2e-6 * min(1.0, longest) + 1e-12 * np.fmax(np.abs(self.end), np.abs(self.start))

    def _complete_ends(self) -> Floats:
        """Also writes out the calendars, which must reach as far as the ends."""
        stated, until = self.schedule.end, 0.0
        end = np.where(np.isnan(stated), self.start + self.duration, stated)
        self.calendars: dict[Calendar, Ints] = {}
        while (last := np.fmax(self.start, end).max(initial=1e-9, where=np.isfinite(self.start + end))) > until:
            until = 2 * float(last)
            own = build_calendars(self.problem, until)
            kinds = [each for each in dict.fromkeys(own) if len(each.closed)]
            self.calendars = {
                kind: np.flatnonzero(np.array([each is kind for each in own])[self.machine]) for kind in kinds
            }
            soonest = self.to_end(self.to_open_time(self.start) + self.duration)
            end = np.where(np.isnan(stated) & (self.duration > 0), soonest, end)
        return end

    def _find_best_due(self) -> float:
        """The date that suits the plan best, for a plan that does not state one: a weighted median."""
        jobs = np.flatnonzero(self.placed)
        if self.problem.no_late or not len(jobs):
            return float(self.end[jobs].max(initial=0))
        jobs = jobs[np.argsort(self.end[jobs])]
        early, late = self.problem.early_cost[jobs], self.problem.late_cost[jobs]
        turning = np.searchsorted(np.cumsum(early + late), late.sum())
        return float(self.end[jobs[min(int(turning), len(jobs) - 1)]])

    def to_open_time(self, times: Floats) -> Floats:
        """Convert each job's time to how long its machine has been open by then."""
        return self._convert(Calendar.to_open_time, times)

    def to_end(self, open_times: Floats) -> Floats:
        """Convert each job's open time back, to the moment at which its machine has been open that long."""
        return self._convert(Calendar.to_end, open_times)

    def _convert(self, convert: Callable[[Calendar, Floats], Floats], times: Floats) -> Floats:
        converted = times.copy()
        for calendar, jobs in self.calendars.items():
            jobs = jobs[np.isfinite(times[jobs])]
            converted[jobs] = convert(calendar, times[jobs])
        return converted

    @cached_property
    def worked(self) -> Floats:
        """The open time between each job's start and end."""
        return self.to_open_time(self.end) - self.to_open_time(self.start)

    @cached_property
    def at_work(self) -> tuple[Floats, Floats]:
        """A moment just after each job's start, and one just before its end. It must be at work at both."""
        inward = np.minimum(2 * self.tolerance, self.duration / 2)
        return self.start + inward, self.end - inward

    @cached_property
    def _running_order(self) -> Ints:
        """Placed jobs by machine and time. Positions decide, unless the times contradict them."""
        jobs = np.flatnonzero(self.placed)
        position, middle = self.schedule.position, self.start + self.end
        order = jobs[np.lexsort((middle[jobs], position[jobs], self.machine[jobs]))]
        previous = find_previous_jobs(order, self.machine)
        stale = np.isin(self.machine, self.machine[(previous >= 0) & self.is_before(middle, middle[previous])])
        if stale.any():
            order = order[np.lexsort((np.where(stale, middle, 0)[order], self.machine[order]))]
        return order

    @cached_property
    def previous(self) -> Ints:
        """The job before each job on its machine, or -1."""
        return find_previous_jobs(self._running_order, self.machine)

    @cached_property
    def blocker(self) -> Ints:
        """A job before each job on its machine that is still running when it starts, or -1."""
        previous, last = self.previous, self.previous.copy()
        if ((previous >= 0) & self.is_before(self.end, self.end[previous])).any():
            for job in self._running_order.tolist():
                before = previous[job]
                if before >= 0 and last[before] >= 0 and self.end[last[before]] > self.end[before]:
                    last[job] = last[before]
        return np.where((last >= 0) & self.is_before(self.start, self.end[last]), last, -1)

    def is_before(self, first: Floats, second: Floats) -> NDArray[np.bool_]:
        """Tell for each placed job whether its `first` time is before its `second`, by more than the tolerance."""
        return self.placed & (first < second - self.tolerance)

    def report(self, broken: NDArray[np.bool_], text: str, **columns: Any) -> Iterator[Breach]:
        """Give a breach for each job that is `broken`, with its own values filled into the `text`.

        The text may use `{start}`, `{end}` and the `columns`, which hold numbers or names. A column called `other`
        holds indices of jobs, and one called `limit` holds times.
        """
        columns = {"start": self.start, "end": self.end} | columns
        for job in np.flatnonzero(broken).tolist():
            values = {key: column[job] for key, column in columns.items()}
            other, limit = int(values.get("other", -1)), values.get("limit", np.nan)
            values["other"] = self.problem.name[other] if other >= 0 else ""
            words = {
                key: enquote(value) if isinstance(value, str) else format_number(value) for key, value in values.items()
            }
            # Between two shifts, what ends does so at the first one's close.
            is_ending = {"start": False, "end": True, "limit": "{end}" in text or "until {limit}" in text}
            for key in (key for key in is_ending if f"{{{key}}}" in text):
                words[key] = self._format_time(float(values[key]), ending=is_ending[key])
            yield Breach(job, text.format(**words), other, limit)

    def _format_time(self, time: float, *, ending: bool) -> str:
        """As a date, where there is a clock and the time is near enough to have one."""
        clock = self.problem.clock
        if clock is None or not abs(time) * UNIT_SECONDS[clock.unit] < _FURTHEST_SECONDS:
            return format_number(time)
        moment = clock.moment(time, ending=ending) + timedelta(seconds=0.5)
        return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(":00")
