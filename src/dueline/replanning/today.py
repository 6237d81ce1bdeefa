"""The plan in force laid over today's problem: which row is which job, and where the present cuts each."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dueline.analysis.matching import match_job_keys, match_names
from dueline.model.basis import JobKey, WorkState
from dueline.model.calendars import Calendar, build_calendars
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats, Ints
from dueline.model.in_force import PlanInForce, list_job_keys
from dueline.model.problem import Problem
from dueline.model.reported_progress import ActualEnd
from dueline.model.times import get_time_factors
from dueline.model.transforms import shift_machine
from dueline.replanning.clocks import convert_times, find_time, get_unit_ratio, restore_precision

# Dates are saved to the second, and numbers to nine decimals.
TOLERANCE = 1e-7


class Today:
    """The plan in force, matched to today's problem. An index of -1 stands for no job, row or machine.

    Attributes:
        now: The present. It is 0 on a clock; without one, the numbers keep their origin and this moves on.
        earlier: How the work stood when the plan was made.
        made_at: The present of the plan in force, on the problem's clock.
        job: For each row of the plan, its job in the problem.
        row: For each job of the problem, its row in the plan.
        machine: For each row, its machine in the problem.
        start: For each row, its start on the problem's clock.
        end: For each row, its end on the problem's clock.
        since_start: For each row, the working time from its start until now; negative if that is still to come.
        until_end: For each row, the working time from now until its end.
    """

    def __init__(self, problem: Problem, plan: PlanInForce, now: float = 0.0, since: float = 0.0) -> None:
        """Lay the plan over the problem. The calendars reach back to the plan's first start, and to `since`."""
        self.problem, self.plan, self.now = problem, plan, now
        self.earlier = plan.basis.standing if plan.basis else WorkState()
        self.ratio = get_unit_ratio(plan.unit, problem.unit)
        self.factors = get_time_factors(problem)
        self.keys = list_job_keys(problem)
        # Jobs that were done before the plan take part, or one of them could be taken for a step beside it.
        found = keep_first_matches(match_job_keys([*plan.jobs, *self.earlier.done], self.keys))
        self.job, self.done_before = found[: len(plan.jobs)], set(found[len(plan.jobs) :].tolist()) - {-1}
        self.row = np.full(problem.job_count + 1, -1)
        self.row[self.job] = np.arange(len(self.job))
        self.row = self.row[:-1]
        self.machine = match_names(plan.machine, problem.machine_names)

        self.duration = plan.duration * self.ratio
        for row in np.flatnonzero(np.isnan(self.duration)).tolist():
            begun = self.earlier.begun.get(plan.jobs[row].name)
            self.duration[row] = (
                begun.left * self.ratio if begun else self.get_duration(self.job[row], self.machine[row])
            )
        usable = np.where(np.isfinite(self.duration), self.duration, 0.0)
        self._own_end = np.where(np.isnan(plan.end), plan.start + usable / self.ratio, plan.end)
        self.start, self.end = self.convert_times(plan.start), self.convert_times(self._own_end, ending=True)
        # By the plan's own hours, which are those that were worked.
        own_now = find_time(plan.clock, problem.clock.start) if plan.clock and problem.clock else now / self.ratio
        self.knew_of_stops = plan.basis is not None and plan.basis.stops_until > own_now
        self.since_start = (own_now - plan.start) * self.ratio
        self.until_end = (self._own_end - own_now) * self.ratio
        self.made_at = float(self.convert_times(np.array([self.earlier.now]))[0])
        self.in_order: list[int] = np.lexsort((plan.position, np.round(plan.start, 7))).tolist()

        self._back = max(0.0, -since, -float(self.start.min(initial=0)))
        if problem.clock is not None:
            # Whole seconds, as a date would round any other origin and move every shift by that much.
            seconds = UNIT_SECONDS[problem.clock.unit]
            self._back = math.ceil(self._back * seconds) / seconds
        self._calendars = _build_calendars_from(problem, -self._back, 2 * float(self.end.max(initial=now)) + 1)
        self._stops = [Calendar(shift_machine(machine, -self._back).closed) for machine in problem.machines]

    def convert_times(self, times: Floats, *, ending: bool = False, plus: Floats | float = 0.0) -> Floats:
        """Convert times of the plan in force to the problem's clock, each `plus` some real time."""
        if self.plan.clock is None or self.problem.clock is None:
            return times * self.ratio + plus
        return convert_times(times, self.plan.clock, self.problem.clock, ending=ending, plus=plus)

    def restore_precision(self, time: float) -> float:
        """Undo a saved plan's rounding in one time, which is never negative."""
        return max(float(restore_precision(time, self.problem.unit)), 0.0)

    def find_rows(self, keys: Sequence[JobKey]) -> Ints:
        """The rows of jobs that are not in the problem."""
        spare = np.flatnonzero(self.job < 0)
        rows: Ints = np.append(spare, -1)[
            keep_first_matches(match_job_keys(keys, [self.plan.jobs[row] for row in spare]))
        ]
        return rows

    def get_duration(self, job: int, machine: int) -> float:
        """How long the whole job takes there today; NaN if either is unknown."""
        if job < 0 or machine < 0:
            return np.nan
        durations = self.problem.durations
        if durations.ndim == 2:
            return float(durations[job, machine])
        return float(durations[job] * self.factors[machine])

    def measure_closed_time(self, machine: int, first: float, last: float, *, stops_only: bool = False) -> float:
        """How long a machine is closed between two times, which may be past."""
        if machine < 0 or last <= first:
            return 0.0
        calendar = (self._stops if stops_only else self._calendars)[machine]
        worked = calendar.to_open_time(np.maximum([first + self._back, last + self._back], 0.0))
        return float(last - max(first, -self._back) - (worked[1] - worked[0]))

    def find_end_of_wait(self, row: int, wait: float, ended: ActualEnd | None) -> float:
        """When a finished job's wait is over. If it is not known when it `ended`, it did as planned or just now."""
        if ended is not None:
            wait = max(wait - ended.ago, 0.0)
        elif row >= 0 and self.until_end[row] <= TOLERANCE:
            return float(self.convert_times(self._own_end[[row]], ending=True, plus=wait)[0])
        clock = self.problem.clock
        if clock is None:
            return self.now + wait
        never_closed = replace(clock, hours=None, days_off=())
        return float(convert_times(np.array([wait]), never_closed, clock)[0])


def keep_first_matches(found: Ints) -> Ints:
    """Matches in which only the first of those that share a place keeps it."""
    first = np.zeros(len(found), bool)
    first[np.unique(found, return_index=True)[1]] = True
    return np.where(first, found, -1)


def _build_calendars_from(problem: Problem, origin: float, until: float) -> list[Calendar]:
    """The machines' calendars, counted from an earlier time."""
    clock = problem.clock and replace(problem.clock, start=problem.clock.moment(origin))
    machines = [shift_machine(machine, origin) for machine in problem.machines]
    return build_calendars(Problem(durations=[], machines=machines, due=0, clock=clock), until - origin)
