"""Solve the work that is left, and say what has changed since the plan in force."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.analysis.timetable import LATE, Timetable
from dueline.model.errors import collect_notices, warn
from dueline.model.moves import find_moved_jobs
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import list_names
from dueline.replanning.nearest import find_nearest_plan
from dueline.replanning.remaining_work import RemainingWork
from dueline.solvers.entry import solve

# Each search for the nearest plan gets this share of the time limit, if less is left.
_LEAST_SHARE = 0.25


def solve_remaining_work(rest: RemainingWork, *, steady: float | None, allow_nearest: bool, **limits: Any) -> Result:
    """Plan the work that is left, starting from the plan in force.

    Args:
        rest: The work, and the plan in force for it.
        steady: The share of the cost that may be spent on moving fewer jobs.
        allow_nearest: If no plan keeps every hard limit, whether to return the one that misses them least.
        **limits: The keywords of `solve` that limit and watch the search.

    Returns:
        The result, with its `changes`.
    """
    began, seconds = time.perf_counter(), limits.pop("time_limit", None)

    def search(problem: Problem, earlier: Schedule, is_steady: bool, time_limit: float | None = seconds) -> Result:
        start_from = earlier if (earlier.machine >= 0).any() else None
        share = steady if is_steady and start_from is not None else None
        return solve(problem, start_from=start_from, steady=share, time_limit=time_limit, **limits)

    def search_again(problem: Problem, earlier: Schedule, is_steady: bool) -> Result:
        left = seconds and max(
            (began + seconds - time.perf_counter()) / (1 if is_steady else 2), _LEAST_SHARE * seconds
        )
        with collect_notices([]):
            return search(problem, earlier, is_steady, left)

    result = search(rest.problem, rest.earlier, True)
    broken: list[str] = []
    if allow_nearest and result.schedule is None and not result.interrupted:
        held = {*rest.changes.running, *rest.changes.frozen}
        if nearest := find_nearest_plan(rest.problem, rest.earlier, held, search_again):
            found, broken = nearest
            found = _mark_as_nearest(found, result, broken) if broken else replace(found, problem=rest.problem)
            result = replace(found, runtime=time.perf_counter() - began)
    return add_changes(result, rest, broken)


def _mark_as_nearest(nearest: Result, failed: Result, broken: list[str]) -> Result:
    none = "No plan keeps" if failed.status == "infeasible" else "No plan was found in time that keeps"
    text = f"{none} every hard limit. This is the nearest plan with them soft: it breaks those of {list_names(broken)}."
    warn(text, code="hard-limits-missed", jobs=broken)
    problem = nearest.problem.replace(warnings=(text, *nearest.problem.warnings))
    # Its bound holds for limits that were widened to fit it, which proves nothing about other ways to miss them.
    unproven: dict[str, Any] = {"status": "feasible", "lower_bound": 0.0}
    return replace(nearest, problem=problem, message=failed.message, conflicts=failed.conflicts, **unproven)


def add_changes(result: Result, rest: RemainingWork, broken: Sequence[str] = ()) -> Result:
    """Give a result its `changes` against the plan in force. `broken` names the jobs that miss a hard limit."""
    if result.schedule is None:
        return replace(result, changes=rest.changes)
    names = result.problem.name
    moved = find_moved_jobs(result.problem, rest.earlier, result.schedule)
    late = (names[job] for job in np.flatnonzero(Timetable(result).state == LATE))
    changes = replace(
        rest.changes,
        moved=tuple(names[job] for job in np.flatnonzero(moved)),
        newly_late=tuple(name for name in late if name not in rest.was_late),
        past_limit=tuple(broken),
        steady_cost=result.steady_cost,
    )
    return replace(result, changes=changes)
