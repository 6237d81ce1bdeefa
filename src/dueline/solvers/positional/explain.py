"""Why a plan from the paper's method is best: each job's slot, multiplier and share of the cost."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.times import get_durations, get_time_factors
from dueline.solvers.positional.exact import ASSIGNMENT, SLOTS
from dueline.solvers.positional.optima import count_optimal_schedules, estimate_digits, explain_uncountable

_MOST_DIGITS = 15


@dataclass(frozen=True)
class Explanation:
    """Columns in job order. `slot` counts from 1 at the lane's outer end; the shares add up to the cost."""

    late: NDArray[np.bool_]
    slot: Ints
    multiplier: Floats
    share: Floats
    optima: str | None


def explain(result: Result) -> Explanation | None:
    """Split a plan's cost by job. Return None where it is not a sum of durations times multipliers."""
    problem, schedule = result.problem, result.schedule
    if schedule is None or result.due is None or result.method not in (SLOTS, ASSIGNMENT):
        return None
    late = schedule.end > result.due
    slot = np.where(late, np.bincount(schedule.machine)[schedule.machine] + 1 - schedule.position, schedule.position)
    rate = np.where(late, slot * problem.late_cost, (slot - 1) * problem.early_cost)
    share = rate * get_durations(problem, schedule.machine)
    if not math.isclose(share.sum(), result.cost or 0.0, rel_tol=1e-6):
        return None  # a wait for the machine adds to the cost
    return Explanation(late, slot, rate * get_time_factors(problem)[schedule.machine], share, _format_count(problem))


def _format_count(problem: Problem) -> str | None:
    if explain_uncountable(problem):
        return None
    digits = estimate_digits(problem)
    if digits < _MOST_DIGITS:
        return f"{count_optimal_schedules(problem):,}"
    leading, _, carry = f"{10 ** (digits % 1):.1e}".partition("e")
    return f"about {leading}e+{int(digits) + int(carry)}"
