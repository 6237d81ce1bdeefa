"""The words for why there is no plan."""

import math
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.problem import Problem
from dueline.model.text import enquote, format_number, list_names, pluralize
from dueline.solvers.core.shop import Units

_MOST_LISTED = 5


class Reason(NamedTuple):
    """Why there is no plan, in words, and the numbers of the jobs to blame."""

    message: str
    jobs: Ints


def format_span(problem: Problem, units: Units, time: float) -> str:
    """Write a length of time with its unit. It is never rounded up, so that "at least" stays true."""
    span = float(units.to_times(np.array(time))) * (1 + 1e-9)
    digits = max(0, 5 - math.floor(math.log10(span)))
    shown = format_number(math.floor(span * 10**digits) / 10**digits)
    return f"{shown} {problem.unit or ('unit of time' if shown == '1' else 'units of time')}"


def name_jobs(problem: Problem, jobs: Ints) -> str:
    """Write "job" or "jobs", followed by their names."""
    return f"job{'s' * (len(jobs) > 1)} " + list_names([problem.name[job] for job in jobs.tolist()])


def explain_conflict(problem: Problem, jobs: Ints) -> Reason:
    """Say that no plan keeps the hard limits of these jobs together."""
    is_fixed = ~np.isnan(problem.fixed_start[jobs])
    if is_fixed.any():
        what = "fixed starts" if is_fixed.all() else "fixed starts and hard limits"
        remedy = "Move one of them, or leave it free."
    else:
        what, remedy = "hard limits", "Move one of their limits or releases, or add a machine."
    return Reason(f"No plan keeps the {what} of {name_jobs(problem, jobs)} together. {remedy}", jobs)


def explain_missed_limits(problem: Problem, units: Units, overruns: Floats) -> Reason:
    """Say which limits the nearest plan misses. `overruns` has the time by which each job does."""
    late = np.flatnonzero(overruns)
    worst = late[np.argsort(-overruns[late], kind="stable")[:_MOST_LISTED]]
    shown = ", ".join(f"{enquote(problem.name[job])} by {format_span(problem, units, overruns[job])}" for job in worst)
    more = f" and {len(late) - len(worst):,} more" if len(late) > len(worst) else ""
    return Reason(
        "No plan that keeps every hard limit was found, though one may exist. The nearest plan misses "
        f"{pluralize(len(late), 'limit')}: {shown}{more}. Allow more time for the search, or move those limits.",
        late,
    )
