"""Prices a move as if each job kept the idle time before it. That is exact where machines never idle.

A stretch of jobs that shifts by s costs at least what it did, plus s times the slope of its cost. Prefix sums
give that in O(1), and it rules out nearly every move; the rest are worked out job by job.
"""

from typing import Any, NamedTuple

import numpy as np

from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.shop import cost_at, duration_on
from dueline.solvers.own_dues.board import Board, Rewrite, Stretch, is_same_kind

# After some jobs: the time, the last family, and the cost.
State = tuple[float, Any, float]


class Estimate(NamedTuple):
    """A lower bound on a rewritten machine's cost, and the shifts that it rests on."""

    cost: float
    shifts: tuple[float, float, float, float]


@inline
def _cost_with_penalty(board: Board, job: int, duration: float, end: float) -> float:
    own = board.shop.jobs[job]
    if board.packed:
        return float(own.late_cost * max(end - own.due, 0.0))
    if own.release + duration > end * (1 + 1e-12):
        return np.inf
    return float(cost_at(board.shop, job, end) + board.overrun_rate * max(end - own.latest_end, 0.0))


@routine
def set_marks(board: Board, machine: int, first: int) -> None:
    """Brings a machine's marks, ends and cost up to date from place `first` on."""
    shop, marks, line = board.shop, board.marks[machine], board.lines[machine]
    marks[0].end, marks[0].cost, marks[0].slope = shop.machines[machine].available_from + line.lead, 0.0, 0.0
    for place in range(first, line.length):
        job, before, mark = board.queues[machine, place], marks[place], marks[place + 1]
        own, duration = shop.jobs[job], duration_on(shop, job, machine)
        mark.end = before.end + shop.setups[board.families[machine, place], own.family] + board.wait[job] + duration
        mark.slack, mark.late_cost = own.due - mark.end, own.late_cost
        mark.cost = before.cost + _cost_with_penalty(board, job, duration, mark.end)
        mark.slope = before.slope + own.late_cost * (mark.slack < 0) - own.early_cost * (mark.end < own.due_from)
        board.end[job] = mark.end
    line.cost = marks[line.length].cost + board.haste * marks[line.length].end


@inline
def _follow(board: Board, machine: int, stretch: Stretch, state: State) -> tuple[State, float]:
    """End, family and least cost after running a stretch next; and its shift, or 0 if the cost is exact."""
    shop, (end, family, cost) = board.shop, state
    if stretch.stop - stretch.first <= 1 or not is_same_kind(board, machine, stretch.machine):
        for place in range(stretch.first, stretch.stop):
            job = board.queues[stretch.machine, place]
            duration = duration_on(shop, job, machine)
            end += shop.setups[family, shop.jobs[job].family] + board.wait[job] + duration
            cost, family = cost + _cost_with_penalty(board, job, duration, end), shop.jobs[job].family
        return (end, family, cost), 0.0
    before, last = board.marks[stretch.machine, stretch.first], board.marks[stretch.machine, stretch.stop]
    was_after = board.families[stretch.machine, stretch.first]
    leading = board.families[stretch.machine, stretch.first + 1]
    shift = end + shop.setups[family, leading] - before.end - shop.setups[was_after, leading]
    cost += last.cost - before.cost + shift * (last.slope - before.slope)
    return (last.end + shift, np.int64(board.families[stretch.machine, stretch.stop]), cost), shift


@inline
def estimate(board: Board, rewrite: Rewrite) -> Estimate:
    machine, kept = rewrite.machine, board.marks[rewrite.machine, rewrite.kept]
    state = (kept.end, np.int64(board.families[machine, rewrite.kept]), kept.cost)
    state, first = _follow(board, machine, rewrite.middle[0], state)
    state, second = _follow(board, machine, rewrite.middle[1], state)
    state, third = _follow(board, machine, rewrite.middle[2], state)
    state, last = _follow(board, machine, rewrite.tail, state)
    return Estimate(state[2] + board.haste * state[0], (first, second, third, last))


@inline
def exact_cost(board: Board, rewrite: Rewrite, known: Estimate, limit: float) -> float:
    """Adds what the estimate leaves out: jobs shifted across their dates. Gives up on reaching `limit`."""
    cost = known.cost
    for index in range(4):
        stretch, shift = rewrite.middle[index] if index < 3 else rewrite.tail, known.shifts[index]
        for place in range(stretch.first, stretch.stop if shift != 0 else 0):
            mark = board.marks[stretch.machine, place + 1]
            if board.packed:
                cost += mark.late_cost * max(mark.slack - shift if mark.slack < 0 else shift - mark.slack, 0.0)
            else:
                before, job = board.marks[stretch.machine, place], board.queues[stretch.machine, place]
                cost += _cost_with_penalty(board, job, duration_on(board.shop, job, stretch.machine), mark.end + shift)
                cost -= mark.cost - before.cost + shift * (mark.slope - before.slope)
            if cost >= limit:
                return float(cost)
    return cost
