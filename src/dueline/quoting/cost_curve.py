"""What is known of the least cost at every due date, from solving at some of them.

The least cost never rises with the date, since a plan can be put off. So each plan serves every date, and
each bound serves all earlier dates. It serves later ones too, less the late cost of all jobs for the time
between them, unless no job may be late.
"""

import math
from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

import numpy as np

from dueline.model.columns import Floats
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result, Status
from dueline.quoting.answers import Milestone, Offer
from dueline.quoting.breakpoints import Breakpoints
from dueline.quoting.makespan import Makespan, minimize_makespan
from dueline.quoting.sequence_cost import SAME_DATE, SequenceCost
from dueline.solvers.core.limits import Limits, Progress
from dueline.solvers.entry import solve

Timed = TypeVar("Timed", Result, Makespan)

SAME_COST = 1e-9


class CostCurve:
    """The plans and bounds found so far, within one time limit. The first is the plan for a free due date."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem, self.limits = problem, limits
        self.plans: list[SequenceCost] = []
        self.bounds: dict[float, float] = {}
        self.interrupted = False
        self.steepest = float(problem.late_cost.sum())
        self._began = perf_counter()
        self._charged = self._overrun = self._floor_bound = 0.0
        free = self._solve(problem, 0.25 * limits.seconds)
        if free.schedule is None:
            raise (KeyboardInterrupt if free.interrupted else InputError(f"No date can be quoted. {free.message}"))
        self._floor_bound, horizon = free.lower_bound, self.plans[0].finish
        self._finish = Makespan(horizon, 0.0, 0.0)
        self.dates = Breakpoints(problem, SAME_DATE * horizon)
        self._noise = 10 * SAME_DATE * horizon * max(self.steepest, float(problem.early_cost.sum()))

    @property
    def spent(self) -> float:
        """The seconds that have been used, without compiling."""
        return perf_counter() - self._began

    def compute_deadline(self, share: float) -> float:
        """When `share` of the time that is left will have been spent."""
        return self.spent + share * (self.limits.seconds - self.spent)

    def find_finish(self, deadline: float) -> None:
        """Search for the earliest finish until the `deadline`."""
        seconds, limits = max(deadline - self.spent, 0), self.limits
        if self._finish.date and not self.interrupted:
            self._finish = self._charge(
                lambda: minimize_makespan(self.problem, time_limit=seconds, seed=limits.seed, threads=limits.threads)
            )

    def solve_at(self, date: float, deadline: float, solves_to_come: float) -> bool:
        """Solve at `date` in a fair share of the time until `deadline`. False where no time is left."""
        before = self.spent
        if self.interrupted or before + self._overrun >= deadline:
            return False
        # On a large problem, a few solves that get somewhere tell more than many that do not.
        left = deadline - before
        seconds = min(max(left / solves_to_come, 1e-5 * self.problem.job_count), left)
        result = self._solve(self.problem.replace(due=date), seconds)
        self.bounds[date] = math.inf if result.status == "infeasible" else result.lower_bound
        # A large problem takes some time however little it is given. A small one that
        # overran was loading the solver, which does not happen again.
        self._overrun = min(max(self.spent - before - seconds, 0), 1e-4 * self.problem.job_count)
        return True

    def _solve(self, problem: Problem, seconds: float) -> Result:
        limits = self.limits
        result = self._charge(
            lambda: solve(
                problem, time_limit=seconds, seed=limits.seed, threads=limits.threads, on_progress=self._report_progress
            )
        )
        self.interrupted |= result.interrupted
        if result.schedule is not None:
            self.plans.append(SequenceCost(problem, result.schedule))
        return result

    def _charge(self, run: Callable[[], Timed]) -> Timed:
        """A runtime leaves out compiling, which is not charged to the limit."""
        self._charged = self.spent
        outcome = run()
        self._began += max(self.spent - self._charged - outcome.runtime, 0)
        return outcome

    def _report_progress(self, progress: Progress) -> None:
        if self.limits.on_progress is not None:
            cost = self.floor if self.plans else progress.cost
            bound = self._floor_bound if self.plans else progress.lower_bound
            self.limits.on_progress(Progress(progress.stage, cost, bound, self._charged + progress.elapsed))

    def add_tolerance(self, cost: float) -> float:
        """The most that still counts as `cost`."""
        return cost * (1 + SAME_COST) + self._noise

    @property
    def floor(self) -> float:
        """The least cost found at any date."""
        return min(plan.floor for plan in self.plans)

    @property
    def floor_bound(self) -> float:
        """No date allows less. Equals `floor` where that is proven."""
        return self.floor if self.floor <= self.add_tolerance(self._floor_bound) else self._floor_bound

    @property
    def finish(self) -> Milestone:
        """The earliest finish that is known."""
        date = min(self._finish.date, *(plan.finish for plan in self.plans))
        proven = date <= self._finish.lower_bound + self.dates.tolerance
        return Milestone(date=date, not_before=date if proven else self._finish.lower_bound, proven=proven)

    @property
    def impossible_until(self) -> float:
        """No date up to this one can be promised."""
        tolerance = self.dates.tolerance
        return (self._finish.lower_bound if self.problem.no_late else 0.0) - (3 * tolerance or 1.0)

    def compute_bounds(self, dates: Floats) -> Floats:
        """Compute a lower bound on the cost at each date."""
        known, bounds = np.array([(-np.inf, 0), *sorted(self.bounds.items()), (np.inf, self._floor_bound)]).T
        bounds = np.maximum.accumulate(bounds[::-1])[::-1]
        following = np.searchsorted(known[1:], dates - self.dates.tolerance) + 1
        least: Floats = bounds[following]
        if self.problem.no_late:
            return np.where(dates <= self.impossible_until, np.inf, least)
        if self.bounds:
            preceding = np.maximum(following - 1, 1)
            since = np.clip(dates - known[preceding], 0, np.finfo(float).max ** 0.5)
            least = np.maximum(least, bounds[preceding] - self.steepest * since)
        return least

    def price_date(self, date: float) -> Offer:
        """Price a date by the best of the plans so far, with no further solve."""
        bound = float(self.compute_bounds(np.array([date]))[0])
        costs = [plan.compute_cost(date) for plan in self.plans]
        cost = min(costs)
        if cost == math.inf:
            status: Status = "infeasible" if bound == math.inf else "unknown"
            return Offer(date=date, status=status, cost=None, lower_bound=bound, late_jobs=None)
        as_good = (plan for plan, own in zip(self.plans, costs, strict=True) if own <= self.add_tolerance(cost))
        proven = cost <= self.add_tolerance(bound)
        return Offer(
            date=date,
            status="optimal" if proven else "feasible",
            cost=cost,
            lower_bound=cost if proven else bound,
            late_jobs=min(plan.count_late_jobs(date) for plan in as_good),
        )
