"""`solve`: checks its arguments, and hands the problem to the method that `choice.py` picks."""

import time
from collections.abc import Callable

from dueline.model.errors import notify, require, warn
from dueline.model.problem import Problem
from dueline.model.result import Result, past_calendars
from dueline.model.schedule import Schedule
from dueline.model.text import counted, listed
from dueline.model.times import has_setups
from dueline.solvers.choice import solve_by_best_method
from dueline.solvers.core.limits import Progress, checked_limits


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    gap: float = 0.0,
    max_iterations: int | None = None,
    start_from: Schedule | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """The best plan that can be found, with a lower bound on the cost of any plan.

    The run ends at a proof, on reaching `gap`, after `time_limit` seconds, or after `max_iterations` units
    of work. With no `time_limit` it also ends when progress stalls, and with no limit at all within 10 s.
    The same `seed` and `threads` give the same plan unless the clock ends the run. Ctrl-C returns the best
    plan so far. `start_from` is an earlier plan, whose jobs and machines are matched by name.
    """
    began = time.perf_counter()
    require(problem, Problem, "solve")
    if start_from is not None:
        require(start_from, Schedule, "start_from")
    limits = checked_limits(time_limit, seed, threads, gap, max_iterations, on_progress)
    _warn_of_missing_families(problem)

    result = solve_by_best_method(problem, limits, start_from, began)
    for text in past_calendars(problem, result.schedule):
        warn(text)
    return result


def _warn_of_missing_families(problem: Problem) -> None:
    if has_setups(problem):
        families = problem.family or (None,) * problem.job_count
        if loose := [name for name, family in zip(problem.name, families, strict=True) if family is None]:
            notify(
                f"No family is given for {counted(len(loose), 'job')} ({listed(loose)}). Such a job needs no "
                "setup before or after it, which lets a machine skip a changeover. Give every job a family."
            )
