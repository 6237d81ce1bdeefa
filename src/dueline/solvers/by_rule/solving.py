"""The best valid plan of a few orders of dispatch, with the bound of each job's running alone."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from dueline.model.calendars import furthest_time
from dueline.model.check import check
from dueline.model.columns import Floats, Ints
from dueline.model.cost import due_window, total_cost
from dueline.model.moves import matches
from dueline.model.precedence import topological_order
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule, positions_in
from dueline.model.steps import arcs
from dueline.model.times import available_from, time_factors
from dueline.solvers.by_rule.dispatching import Dispatch
from dueline.solvers.by_rule.floor import Floor

_NO_PLAN = (
    "The run was stopped before it found a plan that keeps every hard limit, though one may exist. Let it run longer."
)


def solve_by_rule(problem: Problem, start_from: Schedule | None) -> Result:
    began, network = time.perf_counter(), _Network(problem)
    plans = [*_dispatched(problem, network), *([] if start_from is None else _as_it_was(problem, start_from))]
    valid = [(total_cost(problem, plan.end, plan.due), plan) for plan in plans if not check(problem, plan).violations]
    bound = network.least_cost()
    fields: dict[str, Any] = {"status": "unknown", "cost": None, "schedule": None, "due": problem.common_due}
    if valid:
        cost, plan = min(valid, key=lambda pair: pair[0])
        bound = min(bound, cost)
        fields = {"status": "optimal" if bound == cost else "feasible", "cost": cost, "schedule": plan, "due": plan.due}
    return Result(
        problem=problem,
        lower_bound=bound,
        method="dispatching rule",
        runtime=time.perf_counter() - began,
        message="" if valid else _NO_PLAN,
        interrupted=True,
        **fields,
    )


class _Network:
    """The jobs and their links, with each at its shortest and the machines left out."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.shortest = problem.durations.reshape(problem.job_count, -1).min(axis=1) * time_factors(problem).min()
        due = np.nan_to_num(due_window(problem, None)[1], nan=np.inf, posinf=np.inf)
        self.aim = due - problem.margin
        self.limit = np.fmin(problem.latest_end, problem.fixed_start + self.shortest)
        self.limit = np.minimum(self.limit, due) if problem.no_late else self.limit
        self._rank = np.argsort(topological_order(arcs(problem), problem.job_count))
        before, later = arcs(problem)
        self._links = np.column_stack([before, later])[np.argsort(self._rank[later])].tolist()

    def _needed_by(self, dates: Floats) -> Floats:
        needed = dates.copy()
        for before, later in reversed(self._links):
            needed[before] = min(needed[before], needed[later] - self.shortest[later] - self.problem.wait[before])
        return needed

    def orders(self) -> Iterator[Ints]:
        """By date, and then with hard limits first. Neither puts a job ahead of one that it comes after."""
        ties = self._rank if self._links else -self.problem.late_cost / (self.shortest + 1e-300)
        dates = self._needed_by(np.minimum(self.aim, self.limit))
        yield np.lexsort((ties, dates))
        if (self.limit < np.inf).any():
            yield np.lexsort((ties, dates, self._needed_by(self.limit)))

    def least_cost(self) -> float:
        end = np.maximum(self.problem.release, available_from(self.problem).min()) + self.shortest
        for before, later in self._links:
            end[later] = max(end[later], end[before] + self.shortest[later])
        return float((self.problem.late_cost * np.maximum(end * (1 - 1e-9) - self.aim, 0)).sum())


def _dispatched(problem: Problem, network: _Network) -> Iterator[Schedule]:
    dates = np.concatenate([network.aim, network.limit, problem.release, available_from(problem)])
    until = 2 * float(dates[np.isfinite(dates)].max() + network.shortest.sum() + problem.wait.sum()) + 1
    for order in network.orders():
        # Weekly hours must be written out as far as the plan goes, which only a plan shows.
        for reach in (until, 8 * until, 64 * until):
            plan = Dispatch(Floor(problem, reach), order)
            if plan.end.max() <= reach or reach >= furthest_time(problem):
                break
        if problem.due is not None:
            plan.hold_back(np.minimum(network.aim, network.limit) if problem.early_cost.any() else plan.end)
        position = positions_in(np.array([job for queue in plan.queues for job in queue]), plan.machine)
        due = _best_due(problem, plan.end) if problem.due is None else problem.common_due
        yield Schedule._solved(problem, plan.machine, plan.start, plan.end, position, due)


def _best_due(problem: Problem, end: Floats) -> float:
    """A weighted median of the ends."""
    jobs = np.argsort(end)
    turning = np.searchsorted(np.cumsum((problem.early_cost + problem.late_cost)[jobs]), problem.late_cost.sum())
    return float(end[jobs[-1 if problem.no_late else min(int(turning), len(jobs) - 1)]])


def _as_it_was(problem: Problem, earlier: Schedule) -> Iterator[Schedule]:
    """The earlier plan, if it has every job."""
    known = matches(problem, earlier)
    if len(known.order) == problem.job_count and np.isfinite(end := earlier.end[known.row]).all():
        due = _best_due(problem, end) if problem.due is None else problem.common_due
        position = positions_in(known.order, known.machine)
        yield Schedule._solved(problem, known.machine, earlier.start[known.row], end, position, due)
