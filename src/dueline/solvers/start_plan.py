"""A plan that was given as a start is never replaced by a dearer one."""

from dataclasses import replace

import numpy as np

from dueline.model.check import find_breaches
from dueline.model.cost import compute_total_cost
from dueline.model.moves import match_jobs
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule, number_positions


def find_valid_plan(problem: Problem, start: Schedule | None) -> Schedule | None:
    """Return the start as a plan of this problem, if it has all its jobs and keeps all its rules as it stands."""
    if start is None or not problem.job_count or (problem.due is None and start.due is None):
        return None
    row, machine, order = match_jobs(problem, start)
    if len(order) < problem.job_count:
        return None
    position, due = number_positions(order, machine), start.due if problem.due is None else None
    # The ends are worked out anew, as durations and calendars may have changed.
    plan, breaches = find_breaches(problem, Schedule(machine, start.start[row], None, position, due))
    if breaches:
        return None
    return Schedule._from_solver(problem, machine, np.array(plan.start), np.array(plan.end), position, due)


def keep_cheaper(result: Result, start: Schedule | None) -> Result:
    """Return the result, or the `start` from `find_valid_plan` in its place if that is cheaper or the only plan."""
    if start is None:
        return result
    problem = result.problem
    cost = compute_total_cost(problem, start.end, start.due)
    # A saved plan's rounding can make it seem a little cheaper than one that is proven best.
    is_proven = result.status == "optimal" and result.time_step is None
    rounding = 1e-6 * float(problem.early_cost.sum() + problem.late_cost.sum()) * is_proven
    if result.cost is not None and result.cost <= cost * (1 + 1e-9) + rounding:
        return result
    is_bounded = result.time_step is None and result.status != "infeasible" and result.lower_bound <= cost
    return replace(
        result,
        status="feasible" if cost else "optimal",
        cost=cost,
        lower_bound=result.lower_bound if is_bounded else 0.0,
        due=problem.common_due if start.due is None else start.due,
        schedule=start,
        message="",
        conflicts=(),
        time_step=None,
    )
