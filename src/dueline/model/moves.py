"""What an earlier plan says about today's jobs, and which of them a new plan has moved."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Ints
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.text import pluralize


class Matches(NamedTuple):
    """For each job, its row in the earlier plan and its machine there as one of today's; -1 where there is none.

    `order` lists the jobs that have such a machine, by machine and then time.
    """

    row: Ints
    machine: Ints
    order: Ints


def match_jobs(problem: Problem, earlier: Schedule) -> Matches:
    """Jobs and machines are matched by name, or by order where the earlier plan has no names."""
    row = _find_places(problem.name, earlier.name, len(earlier))
    if not (row >= 0).any():
        return Matches(row, row.copy(), row[:0])
    # A plan that was read beside today's list has an entry with no start for each new job.
    row[np.isnan(earlier.start[row])] = -1
    today = np.arange(len(problem.machines))
    if earlier.machine_names is not None:
        today = _find_places(earlier.machine_names, problem.machine_names, len(problem.machines))
    was_on = earlier.machine[row]
    known = (row >= 0) & (was_on >= 0) & (was_on < len(today)) & np.isfinite(earlier.start[row])
    machine = np.where(known, today[np.where(known, was_on, 0)], -1)

    kept = np.flatnonzero(machine >= 0)
    middle = earlier.start[row] + np.fmax(earlier.end[row], earlier.start[row])
    by_position = kept[np.lexsort((earlier.position[row][kept], machine[kept]))]
    steps = np.diff(middle[by_position])[np.diff(machine[by_position]) == 0]
    # Positions settle ties between jobs of no duration, but times that were edited overrule them.
    in_step = (steps >= -1e-9 * np.abs(middle[kept]).max(initial=0)).all()
    order = by_position if in_step else by_position[np.lexsort((middle[by_position], machine[by_position]))]
    return Matches(row, machine, order)


def _find_places(names: tuple[str, ...], others: tuple[str, ...] | None, count: int) -> Ints:
    """Where each name stands among the `count` others, or -1."""
    if others is None and count != len(names):
        raise InputError(
            f"start_from: the plan has {pluralize(count, 'job')} and no names, but the problem has "
            f"{len(names):,}. Give the Schedule its jobs' names."
        )
    index = {name: place for place, name in enumerate(names if others is None else others)}
    return np.array([index.get(name, -1) for name in names], dtype=np.int64)


def find_moved_jobs(problem: Problem, earlier: Schedule, schedule: Schedule) -> NDArray[np.bool_]:
    """Of the jobs in both plans, those on another machine, or outside a longest common subsequence on theirs."""
    return mark_moved(match_jobs(problem, earlier), schedule.machine, schedule.position)


def mark_moved(earlier: Matches, machine: Ints, position: Ints) -> NDArray[np.bool_]:
    """Mark the jobs that are on another machine than before, or out of their machine's earlier order."""
    moved: NDArray[np.bool_] = earlier.row >= 0
    stayed = earlier.order[machine[earlier.order] == earlier.machine[earlier.order]]
    # With the machine as the leading digit, one rising run covers all machines.
    ranks = machine[stayed] * (position.max(initial=0) + 1) + position[stayed]
    moved[stayed[_find_longest_rising_run(ranks.tolist())]] = False
    return moved


def _find_longest_rising_run(values: list[int]) -> list[int]:
    """The places of a longest increasing subsequence, by patience sorting."""
    tops: list[int] = []
    places: list[int] = []
    before = []
    for place, value in enumerate(values):
        pile = bisect_left(tops, value)
        tops[pile : pile + 1], places[pile : pile + 1] = [value], [place]
        before.append(places[pile - 1] if pile else -1)
    run = places[-1:]
    while run and before[run[-1]] >= 0:
        run.append(before[run[-1]])
    return run
