"""The plan in force laid over today's problem: which row is which job, and where the present cuts each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dueline.analysis.matching import matches, name_matches
from dueline.model.basis import JobKey, WorkState
from dueline.model.calendars import Calendar, build_calendars
from dueline.model.columns import Floats, Ints
from dueline.model.in_force import PlanInForce, list_job_keys
from dueline.model.problem import Problem
from dueline.model.times import get_time_factors
from dueline.model.transforms import shift_machine
from dueline.replanning.clocks import converted, tidy, time_of, unit_ratio

# Dates are saved to the second, and numbers to nine decimals.
HAIR = 1e-7


class Today:
    """Columns have an entry for each row of the plan, on the problem's clock. -1 is for no job, row or machine.

    `now` is 0 on a clock. Without one, the numbers keep their origin and `now` says how far time has got.
    """

    def __init__(self, problem: Problem, plan: PlanInForce, now: float = 0.0) -> None:
        self.problem, self.plan, self.now = problem, plan, now
        self.earlier = plan.basis.standing if plan.basis else WorkState()
        self.ratio = unit_ratio(plan.unit, problem.unit)
        self.factors = get_time_factors(problem)
        self.keys = list_job_keys(problem)
        # Jobs that were done before the plan take part, or one of them could be taken for a step beside it.
        found = one_each(matches([*plan.jobs, *self.earlier.done], self.keys))
        self.job, self.done_before = found[: len(plan.jobs)], set(found[len(plan.jobs) :].tolist()) - {-1}
        self.row = np.full(problem.job_count + 1, -1)
        self.row[self.job] = np.arange(len(self.job))
        self.row = self.row[:-1]
        self.machine = name_matches(plan.machine, problem.machine_names)

        self.duration = plan.duration * self.ratio
        for row in np.flatnonzero(np.isnan(self.duration)).tolist():
            begun = self.earlier.begun.get(plan.jobs[row].name)
            self.duration[row] = begun.left * self.ratio if begun else self.time_on(self.job[row], self.machine[row])
        usable = np.where(np.isfinite(self.duration), self.duration, 0.0)
        self._own_end = np.where(np.isnan(plan.end), plan.start + usable / self.ratio, plan.end)
        self.start, self.end = self.converted(plan.start), self.converted(self._own_end, ending=True)
        # By the plan's own hours, which are those that were worked.
        own_now = time_of(plan.clock, problem.clock.start) if plan.clock and problem.clock else now / self.ratio
        self.knew_of_stops = plan.basis is not None and plan.basis.stops_until > own_now
        self.since_start = (own_now - plan.start) * self.ratio
        self.until_end = (self._own_end - own_now) * self.ratio
        self.in_order: list[int] = np.lexsort((plan.position, np.round(plan.start, 7))).tolist()

        self._back = max(0.0, -float(self.start.min(initial=0)))
        self._calendars = _calendars_from(problem, -self._back, 2 * float(self.end.max(initial=0)) + 1)
        self._stops = [Calendar(shift_machine(machine, -self._back).closed) for machine in problem.machines]

    def converted(self, times: Floats, *, ending: bool = False, plus: Floats | float = 0.0) -> Floats:
        if self.plan.clock is None or self.problem.clock is None:
            return times * self.ratio + plus
        return converted(times, self.plan.clock, self.problem.clock, ending=ending, plus=plus)

    def tidy(self, time: float) -> float:
        return max(float(tidy(time, self.problem.unit)), 0.0)

    def rows_of(self, keys: Sequence[JobKey]) -> Ints:
        """The rows of jobs that are not in the problem."""
        spare = np.flatnonzero(self.job < 0)
        rows: Ints = np.append(spare, -1)[one_each(matches(keys, [self.plan.jobs[row] for row in spare]))]
        return rows

    def time_on(self, job: int, machine: int) -> float:
        """How long the whole job takes there today; NaN if either is unknown."""
        if job < 0 or machine < 0:
            return np.nan
        durations = self.problem.durations
        if durations.ndim == 2:
            return float(durations[job, machine])
        return float(durations[job] * self.factors[machine])

    def closed_between(self, machine: int, first: float, last: float, *, stops_only: bool = False) -> float:
        """How long a machine is closed between two times, which may be past."""
        if machine < 0 or last <= first:
            return 0.0
        calendar = (self._stops if stops_only else self._calendars)[machine]
        worked = calendar.worked(np.maximum([first + self._back, last + self._back], 0.0))
        return float(last - max(first, -self._back) - (worked[1] - worked[0]))

    def ready_after(self, row: int, wait: float) -> float:
        """When a finished job's wait is over. It is taken to have ended as planned, or else just now."""
        if row >= 0 and self.until_end[row] <= HAIR:
            return float(self.converted(self._own_end[[row]], ending=True, plus=wait)[0])
        clock = self.problem.clock
        if clock is None:
            return self.now + wait
        never_closed = replace(clock, hours=None, days_off=())
        return float(converted(np.array([wait]), never_closed, clock)[0])


def one_each(found: Ints) -> Ints:
    """Matches in which only the first of those that share a place keeps it."""
    first = np.zeros(len(found), bool)
    first[np.unique(found, return_index=True)[1]] = True
    return np.where(first, found, -1)


def _calendars_from(problem: Problem, origin: float, until: float) -> list[Calendar]:
    """The machines' calendars, counted from an earlier time."""
    clock = problem.clock and replace(problem.clock, start=problem.clock.moment(origin))
    machines = [shift_machine(machine, origin) for machine in problem.machines]
    return build_calendars(Problem(durations=[], machines=machines, due=0, clock=clock), until - origin)
