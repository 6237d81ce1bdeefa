"""A problem with only some of its jobs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dueline.model.problem import Problem

_TUPLES = ("family", "order", "step", "fixed_machine", "due_at")


def job_keywords(problem: Problem, jobs: Sequence[int]) -> dict[str, Any]:
    """Every job field of these jobs, for `Problem.replace`. Links to the jobs that are left out are dropped."""
    rows = np.array(jobs, dtype=np.int64)
    names = [problem.name[job] for job in jobs]
    kept = set(names)
    found: dict[str, Any] = {key: held[rows] for key, held in problem._given.items() if isinstance(held, np.ndarray)}
    for key in ("due", "due_from"):
        if key in found:
            found[key] = [None if date != date else date for date in found[key].tolist()]
    for key in _TUPLES:
        held = getattr(problem, key)
        found[key] = held and [held[job] for job in jobs]
    return found | {
        "name": names,
        "after": problem.after and [[name for name in problem.after[job] if name in kept] for job in jobs],
        "extra": {header: [cells[job] for job in jobs] for header, cells in problem.extra.items()},
    }
