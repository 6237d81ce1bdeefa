"""The plan that is nearest to hard limits that cannot all be kept.

One search finds the least time past the limits, in all. A second finds the cheapest plan with no job further past.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from dueline.model.cost import compute_total_cost, is_past
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.times import get_time_factors
from dueline.model.transforms import get_end_limits, with_objective

# Takes a problem, a plan to start from, and whether to keep steady.
SearchFunction = Callable[[Problem, Schedule, bool], Result]


def find_nearest_plan(
    problem: Problem, earlier: Schedule, held: set[str], search: SearchFunction
) -> tuple[Result, list[str]] | None:
    """Find the plan, and the jobs whose limits it breaks. Fixed starts give way last, never those of `held` jobs."""
    loose = np.array([name not in held for name in problem.name]) & ~np.isnan(problem.fixed_start)
    attempts = [problem] * bool(np.isfinite(get_end_limits(problem)).any())
    attempts += [_soften_fixed_starts(problem, loose)] if loose.any() else []
    for softened in attempts:
        closest = search(_price_overruns(softened), earlier, False).schedule
        if closest is None:
            continue
        result = _find_cheapest_within(softened, closest, earlier, search)
        assert result.schedule is not None
        broken = is_past(result.schedule.end, get_end_limits(problem)) | is_past(
            result.schedule.start, problem.fixed_start
        )
        return result, [problem.name[job] for job in np.flatnonzero(broken)]
    return None


def _soften_fixed_starts(problem: Problem, loose: NDArray[np.bool_]) -> Problem:
    """A fixed start becomes a release, and a limit on the end that only a start on time can keep."""
    soonest = problem.fixed_start + problem.durations.reshape(problem.job_count, -1).min(axis=1) * _get_least_factor(
        problem
    )
    return problem.replace(
        fixed_start=np.where(loose, np.nan, problem.fixed_start),
        release=np.where(loose, np.fmax(problem.fixed_start, problem.release), problem.release),
        latest_end=np.where(loose, np.fmin(soonest, problem.latest_end), problem.latest_end),
    )


def _get_least_factor(problem: Problem) -> float:
    return float(get_time_factors(problem).min())


def _price_overruns(problem: Problem) -> Problem:
    limits = get_end_limits(problem)
    limited = np.isfinite(limits)
    return with_objective(
        problem, due=np.where(limited, limits, 0.0), late_cost=limited.astype(float), latest_end=None, promises=None
    )


def _find_cheapest_within(problem: Problem, closest: Schedule, earlier: Schedule, search: SearchFunction) -> Result:
    widened = problem.replace(no_late=False, latest_end=np.maximum(get_end_limits(problem), closest.end))
    result = search(widened, earlier, True)
    if result.schedule is not None:
        return result
    cost = compute_total_cost(widened, closest.end, None)
    return replace(result, status="feasible", schedule=closest, cost=cost, lower_bound=0.0, message="", conflicts=())
