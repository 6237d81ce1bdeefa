"""Tries the polynomial methods. Each solves a problem with room enough, so a plan that fits is optimal."""

import time
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, find_shared_value
from dueline.model.cost import compute_total_cost
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.core.limits import Limits, build_progress
from dueline.solvers.positional.assignment import assign_lanes, estimate_seconds
from dueline.solvers.positional.lanes import Lanes, build_lanes, time_lanes
from dueline.solvers.positional.paper import fill_lanes
from dueline.solvers.positional.threads import is_worth_threads

SLOTS = "longest job to smallest multiplier"
ASSIGNMENT = "assignment of jobs to slots"
RATIO = "order by duration over cost"


class ExactPlan(NamedTuple):
    """An optimal plan, and the name of the polynomial method that found it."""

    schedule: Schedule
    method: str


def has_common_due(problem: Problem) -> bool:
    """Tell whether the jobs share one due date, free or given, and nothing else limits when they run."""
    if problem.due is None:
        return True
    return bool(
        problem.common_due is not None
        and problem.due_from is problem.due
        and (find_shared_value(problem.release) == 0 or problem.release.max() <= get_openings(problem).min())
        and find_shared_value(problem.latest_end) == np.inf
        and not (problem.family and any(problem.setups.values()))
    )


def find_shared_costs(problem: Problem) -> tuple[float, float | None] | None:
    """Return the early and late cost of all jobs, if they share them. The late cost is None where none may be late."""
    early, late = find_shared_value(problem.early_cost), find_shared_value(problem.late_cost)
    if early is None or (late is None and not problem.no_late):
        return None
    return early, None if problem.no_late else late


def solve_exactly(problem: Problem, seconds: float, threads: int = 1) -> ExactPlan | None:
    """Return the optimum, if a polynomial method finds it. The slowest of them is tried only if `seconds` allow."""
    if not problem.job_count:
        return _build_empty_plan(problem)
    if not has_common_due(problem):
        return None
    wait = get_openings(problem) - (np.inf if problem.common_due is None else problem.common_due)
    overdue = wait.min() >= 0
    if overdue and problem.no_late:
        return None
    costs = find_shared_costs(problem)
    if overdue and (late_cost := find_shared_value(problem.late_cost)) is not None:
        costs = (0.0, late_cost)

    if costs and problem.durations.ndim == 1 and (not overdue or wait.min() == wait.max()):
        threaded = is_worth_threads(problem.job_count, threads)
        lanes = fill_lanes(problem, None if overdue else costs[0], costs[1], threaded)
        # A late lane on a machine that opens after the due date costs more than its multipliers say.
        if overdue or costs[1] == 0 or not lanes.layout.length[wait[lanes.layout.machine] > 0].any():
            return _fit_lanes(problem, lanes, SLOTS, threaded)
    if len(problem.machines) == 1 and (overdue or problem.no_late):
        return _fit_lanes(problem, _fill_one_lane(problem, late=overdue), RATIO)
    if costs and estimate_seconds(problem) <= seconds and (overdue or _can_fit(problem, wait, *costs)):
        return _fit_lanes(problem, assign_lanes(problem, *costs), ASSIGNMENT)
    return None


def report_exact_plan(problem: Problem, exact: ExactPlan, limits: Limits, began: float) -> Result:
    """Make the `Result` of an optimal plan, and pass it to `on_progress`."""
    cost = compute_total_cost(problem, exact.schedule.end, exact.schedule.due)
    result = Result(
        problem=problem,
        status="optimal",
        cost=cost,
        lower_bound=cost,
        due=exact.schedule.due,
        method=exact.method,
        runtime=time.perf_counter() - began,
        schedule=exact.schedule,
    )
    if limits.on_progress:
        limits.on_progress(build_progress(result))
    return result


def _build_empty_plan(problem: Problem) -> ExactPlan:
    times, indices = np.empty(0), np.empty(0, np.int64)
    return ExactPlan(Schedule._from_solver(problem, indices, times, times, indices, problem.common_due or 0.0), SLOTS)


def _fit_lanes(problem: Problem, lanes: Lanes, method: str, threaded: bool = False) -> ExactPlan | None:
    schedule = time_lanes(problem, lanes, threaded)
    if schedule is not None and problem.due is not None and find_shared_value(problem.early_cost) == 0:
        schedule = _start_at_once(problem, schedule)
    return None if schedule is None else ExactPlan(schedule, method)


def _start_at_once(problem: Problem, schedule: Schedule) -> Schedule:
    """Where being early is free, no machine waits for the due date."""
    first, opens = np.zeros(len(problem.machines)), get_openings(problem)[schedule.machine]
    first[schedule.machine[schedule.position == 1]] = schedule.start[schedule.position == 1]
    start, end = (
        np.minimum(times - first[schedule.machine] + opens, times) for times in (schedule.start, schedule.end)
    )
    return Schedule._from_solver(problem, schedule.machine, start, end, schedule.position, schedule.due)


def _fill_one_lane(problem: Problem, *, late: bool) -> Lanes:
    cost = problem.late_cost if late else problem.early_cost
    ratio = np.divide(problem.durations.ravel(), cost, out=np.full(len(cost), np.inf), where=cost > 0)
    return build_lanes(problem, np.zeros(len(cost), np.int64), np.full(len(cost), late), ratio)


def _can_fit(problem: Problem, wait: Floats, early_cost: float, late_cost: float | None) -> bool:
    """False where the room before the due date is plainly too little for the assignment to be of use."""
    durations = problem.durations.reshape(problem.job_count, -1) * get_time_factors(problem)
    if late_cost is None:
        return bool((durations <= -wait * (1 + 1e-9)).any(axis=1).all() and wait.max() < 0)
    early_share = late_cost / (early_cost + late_cost) if late_cost else 0.0
    return bool(np.maximum(-wait, 0).sum() >= 0.8 * early_share * durations.min(axis=1).sum())
