"""Keep a problem's promises first, and then look at cost.

One search finds the least time past the promises, in all: as a rule that is none, and is found at once. A second
finds the cheapest plan in which no order is further past its promise than that.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dueline.analysis.promises import warn_of_missed_promises
from dueline.model.columns import Floats
from dueline.model.cost import is_past
from dueline.model.errors import collect_notices
from dueline.model.problem import Problem
from dueline.model.promises import compute_promised_ends
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.transforms import get_end_limits, with_objective
from dueline.solvers.core.limits import Limits, Progress
from dueline.solvers.start_plan import find_valid_plan

# Takes a problem with no promises, limits, a plan to start from, and whether cost may be given up for steadiness.
SearchFunction = Callable[[Problem, Limits, Schedule | None, bool], Result]

_SHARE_FOR_PROMISES = 0.5


def keep_promises(problem: Problem, limits: Limits, start: Schedule | None, search: SearchFunction) -> Result:
    """Find the cheapest plan that keeps every promise, or else one that misses them by the least, with warnings."""
    promised, plain = compute_promised_ends(problem), problem.replace(promises=None)
    closest, spent, is_interrupted = find_valid_plan(_limit_ends(plain, promised), start), 0.0, False
    if closest is None:
        has_date = np.isfinite(promised)
        overruns = with_objective(
            plain, due=np.where(has_date, promised, 0.0), late_cost=has_date * 1.0, latest_end=get_end_limits(plain)
        )
        with collect_notices([]):
            first = search(
                overruns, _hide_costs(replace(limits, seconds=limits.seconds * _SHARE_FOR_PROMISES)), start, False
            )
        if first.schedule is None:
            return replace(first, problem=problem, lower_bound=0.0, due=problem.common_due)
        closest, spent, is_interrupted = first.schedule, first.runtime, first.interrupted
        limits = replace(limits, seconds=0.0 if is_interrupted else max(limits.seconds - spent, 0.0))
    widened = np.where(is_past(closest.end, promised), closest.end, promised)
    result = search(_limit_ends(plain, widened), limits, closest, True)
    result = replace(
        result, problem=problem, runtime=spent + result.runtime, interrupted=is_interrupted or result.interrupted
    )
    if all(promise.kept for promise in result.promises):
        return result
    # The bound holds for limits that were widened to fit one plan, and not for other ways to miss the promises.
    return warn_of_missed_promises(replace(result, status="feasible", lower_bound=0.0, time_step=None))


def _limit_ends(problem: Problem, ends: Floats) -> Problem:
    return problem.replace(latest_end=np.minimum(problem.latest_end, ends))


def _hide_costs(limits: Limits) -> Limits:
    """The first search has costs of its own, which would mean nothing to the caller."""
    if (report := limits.on_progress) is None:
        return limits
    return replace(
        limits, on_progress=lambda progress: report(Progress(progress.stage, None, 0.0, progress.elapsed)), gap=0.0
    )
