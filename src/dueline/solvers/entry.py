"""`solve`: checks its arguments, and hands the problem to the method that `choice.py` picks."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from dueline.model.columns import parse_number
from dueline.model.due_dates import When, parse_promises
from dueline.model.errors import DuelineWarning, InputError, collect_notices, give_notice, notify, require, warn
from dueline.model.problem import Problem
from dueline.model.result import Result, list_calendar_warnings
from dueline.model.schedule import Schedule
from dueline.model.text import list_names, pluralize
from dueline.model.times import has_setups
from dueline.model.transforms import with_promises
from dueline.solvers.choice import solve_by_best_method
from dueline.solvers.core.limits import Limits, Progress, build_progress, parse_limits

_MOST_STEADYING_SECONDS = 2.5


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
    steady: float | None = None,
    promises: Mapping[str, When | str | None] | None = None,
) -> Result:
    """Find the plan of least cost, and a lower bound on the cost of any plan.

    The run ends at a proof, or at the first limit that it reaches. Ctrl-C also ends it, and the best plan so far
    is returned. The same `seed` and `threads` give the same plan, unless the clock ends the run.

    Args:
        problem: The jobs and machines.
        time_limit: Seconds to search; compiling a solver on its first use is not counted. With none, the run also
            ends when it stops making progress, and within 10 s unless `max_iterations` is given.
        seed: The seed of the search's random numbers.
        threads: How many threads to use. Default: one for each core.
        gap: Stop once the plan is proven to be within this share of the best, such as 0.01 for 1%.
        max_iterations: A limit on work that is counted and not timed, so that a run repeats exactly.
        start_from: An earlier plan to begin from. Its jobs and machines are matched by name. Of equally good
            plans, one that moves few of its jobs is chosen. If it is valid as it stands, the result is never dearer.
        on_progress: Is called with a `Progress` as the run goes on.
        steady: With `start_from`: the share by which the plan may cost more than the best found, in order to
            move fewer jobs. It never has more late jobs for that.
        promises: By order, a date to promise, or None to drop a promise that the problem has. The plan keeps every
            promise if one is found that does, and its status and bound are then among such plans. Otherwise it
            misses them by the least, with a warning for each.

    Returns:
        The plan with its cost and bound. Where hard limits leave no plan, or none was found in time, the
        result's `status` and `message` say so, and nothing is raised.

    Raises:
        InputError: An argument cannot be used, or the problem has a field that no solver honours.
    """
    began = time.perf_counter()
    require(problem, Problem, "solve")
    if start_from is not None:
        require(start_from, Schedule, "start_from")
    limits = parse_limits(time_limit, seed, threads, gap, max_iterations, on_progress)
    _warn_of_missing_families(problem)

    if start_from is None and steady is not None:
        raise InputError("steady: there is no earlier plan to keep to. Give start_from, or leave steady out.")
    if (dates := parse_promises(promises, problem.clock)) or promises:
        problem = with_promises(problem, dict.fromkeys(map(str, promises or ())) | dates)
    result = solve_from(problem, limits, start_from, start_from, parse_number(steady or 0, "steady", least=0), began)
    for text in list_calendar_warnings(problem, result.schedule):
        warn(text, code="past-calendar")
    return result


def solve_from(
    problem: Problem,
    limits: Limits,
    start: Schedule | None,
    earlier: Schedule | None,
    steady: float,
    began: float | None = None,
) -> Result:
    """Solve as `solve` does, where the plan to begin from need not be the plan to stay close to.

    Args:
        problem: The jobs and machines.
        limits: Those of the whole search.
        start: The plan to begin from. If it is valid as it stands, the result is never dearer.
        earlier: The plan of which few jobs should move.
        steady: The share of the cost that may be spent on that.
        began: When the clock started, if not now.
    """
    began = time.perf_counter() if began is None else began
    if problem.promises:
        from dueline.solvers.promises import keep_promises

        def search(plain: Problem, own: Limits, plan: Schedule | None, is_steady: bool) -> Result:
            return solve_from(plain, own, plan, earlier, steady * is_steady)

        return keep_promises(problem, limits, start, search)
    if start is None:
        return solve_by_best_method(problem, limits, None, began)
    from dueline.solvers.start_plan import find_valid_plan, keep_cheaper
    from dueline.solvers.steady import reduce_moves

    kept_back = min(limits.seconds * (0.3 if steady else 0.1), _MOST_STEADYING_SECONDS) if earlier else 0.0
    notices: list[DuelineWarning] = []
    with collect_notices(notices):
        found = solve_by_best_method(problem, replace(limits, seconds=limits.seconds - kept_back), start, began)
    valid = find_valid_plan(problem, start)
    result = keep_cheaper(found, valid)
    for notice in notices if result is found else ():  # else they are about a plan that is not returned
        give_notice(notice)
    if earlier is not None:
        seconds = max(limits.seconds - found.runtime, kept_back / 2)
        result = reduce_moves(result, earlier, steady, replace(limits, seconds=seconds), valid)
    if limits.on_progress and result is not found:
        limits.on_progress(build_progress(result))
    return result


def _warn_of_missing_families(problem: Problem) -> None:
    if not has_setups(problem):
        return
    is_loose = np.array([family is None for family in problem.family or (None,) * problem.job_count], bool)
    if problem.durations.ndim == 2:
        able, for_all = np.isfinite(problem.durations), any(problem.setups.values())
        changes_over = np.array([for_all or any((machine.setups or {}).values()) for machine in problem.machines])
        # A saw that never meets a colour needs none, though the setups are given for all machines.
        if not is_loose.all():
            changes_over &= able[~is_loose].any(axis=0)
        is_loose &= able[:, changes_over].any(axis=1)
    if loose := [problem.name[job] for job in np.flatnonzero(is_loose)]:
        notify(
            f"No family is given for {pluralize(len(loose), 'job')} ({list_names(loose)}). Such a job needs no "
            "setup before or after it, which lets a machine skip a changeover. Give every job a family.",
            code="no-family",
            jobs=loose,
        )
