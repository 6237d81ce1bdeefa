"""The one definition of cost.

A job with a due date pays `early_cost` for each unit of time by which it ends before `due_from - margin`,
`late_cost` for each by which it ends after `due - margin`, and `late_fee` once if it ends after `due`.
A job with no due date costs nothing, and a plan costs the sum over its jobs.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from dueline.model.capabilities import list_workshop_fields
from dueline.model.columns import Floats
from dueline.model.problem import Problem

Time = TypeVar("Time", float, Floats)

COST_CAPABILITIES = frozenset({"due", "due_from", "early_cost", "late_cost", "late_fee", "margin"})
# Totals go block by block, which keeps the working arrays in the processor's cache.
_BLOCK = 1 << 14


def compute_end_cost(end: Time, due_from: Time, due: Time, early_cost: Time, late_cost: Time) -> Time:
    """What a job costs when it ends at `end`. Takes columns or single jobs: the kernels compile it too."""
    return early_cost * np.maximum(due_from - end, 0.0) + late_cost * np.maximum(end - due, 0.0)  # type: ignore[no-any-return]


def get_due_window(problem: Problem, chosen_due: float | None) -> tuple[Floats, Floats]:
    """Each job's `due_from` and `due`; `chosen_due` stands for both where the due date is free."""
    if problem.due is not None and problem.due_from is not None:
        return problem.due_from, problem.due
    due = np.broadcast_to(np.nan if chosen_due is None else chosen_due, problem.job_count)
    return due, due


def is_past(end: Floats, due: Floats) -> NDArray[np.bool_]:
    """Whether a job is late by more than rounding, which a fee must not be charged for."""
    return end - due > np.minimum(1e-6, 1e-11 * np.abs(due)) + 1e-15 * np.abs(due)


def compute_job_costs(problem: Problem, end: Floats, chosen_due: float | None) -> Floats:
    """Compute what each job costs if it ends at `end`. `chosen_due` is the date, where that is free."""
    due_from, due = get_due_window(problem, chosen_due)
    if not list_workshop_fields(problem):
        return compute_end_cost(end, due_from, due, problem.early_cost, problem.late_cost)
    costs = compute_end_cost(
        end, due_from - problem.margin, due - problem.margin, problem.early_cost, problem.late_cost
    )
    return np.where(np.isnan(due), 0.0, costs + problem.late_fee * is_past(end, due))


def compute_total_cost(problem: Problem, end: Floats, chosen_due: float | None) -> float:
    """Compute the sum of `compute_job_costs`."""
    if list_workshop_fields(problem):
        return float(compute_job_costs(problem, end, chosen_due).sum())
    columns = (end, *get_due_window(problem, chosen_due), problem.early_cost, problem.late_cost)
    blocks = (slice(first, first + _BLOCK) for first in range(0, len(end), _BLOCK))
    return float(sum(compute_end_cost(*(column[block] for column in columns)).sum() for block in blocks))
