"""Which jobs have moved since an earlier plan."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dueline.model.problem import Problem
from dueline.model.schedule import Schedule


def moved_jobs(problem: Problem, earlier: Schedule, schedule: Schedule) -> NDArray[np.bool_]:
    """Those on another machine, or outside a longest common subsequence of their machine's old and new order."""
    row_of = {name: row for row, name in enumerate(earlier.name or problem.name) if earlier.machine[row] >= 0}
    old_names = earlier.machine_names or problem.machine_names
    moved = np.zeros(problem.job_count, bool)
    stayed: dict[int, list[tuple[int, int]]] = {}
    for job in np.argsort(schedule.position, kind="stable").tolist():
        if (row := row_of.get(problem.name[job])) is not None:
            moved[job], machine = True, int(schedule.machine[job])
            if old_names[earlier.machine[row]] == problem.machine_names[machine]:
                stayed.setdefault(machine, []).append((job, int(earlier.position[row])))
    for pairs in stayed.values():
        moved[[pairs[at][0] for at in _longest_rising([position for _, position in pairs])]] = False
    return moved


def _longest_rising(values: Sequence[int]) -> list[int]:
    """The places of a longest increasing subsequence, last first, by patience sorting."""
    tops: list[int] = []
    before = []
    for at, value in enumerate(values):
        pile = bisect_left(tops, value, key=values.__getitem__)
        before.append(tops[pile - 1] if pile else -1)
        tops[pile : pile + 1] = [at]
    chain = tops[-1:]
    while chain and before[chain[-1]] >= 0:
        chain.append(before[chain[-1]])
    return chain
