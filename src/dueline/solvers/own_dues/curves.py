"""Prices a move where machines may idle, by joining the cost curves of a queue's head and tail.

A head's least cost, as a function of when it must be done, is `least` plus hinges `weight * max(0, time - t)`,
sorted by time. A tail's is the same with time running backwards. Curves are worked out when first needed, and
a long one merges hinges far from its job's present end, so a price is a guide and never the final cost.
"""

from typing import NamedTuple

import numpy as np

from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.shop import duration_on
from dueline.solvers.own_dues.board import Board, Rewrite, is_same_kind


class Draft(NamedTuple):
    """The curve being worked on. Its hinges lie after the stored ones, with `offset` taken off their times."""

    hinges: int
    least: float
    soonest: float
    offset: float


@inline
def _draft_place(board: Board) -> int:
    return len(board.curves) * board.hinges_a_curve


@inline
def _insert(board: Board, count: int, time: float, weight: float) -> int:
    first = _draft_place(board)
    place = first + count
    while place > first and board.hinges[place - 1].time > time:
        board.hinges[place] = board.hinges[place - 1]
        place -= 1
    board.hinges[place].time, board.hinges[place].weight = time, weight
    return count + 1


@inline
def _press(board: Board, draft: Draft, time: float, rate: float) -> Draft:
    """Charges `rate` for each unit after `time`, which draws that much weight of later hinges back to it."""
    count, least, drawn = draft.hinges, draft.least, 0.0
    if time < draft.soonest:
        least, time = least + rate * (draft.soonest - time), draft.soonest
    time -= draft.offset
    while count > 0 and rate > 0:
        top = board.hinges[_draft_place(board) + count - 1]
        if top.time <= time:
            break
        taken = min(rate, top.weight)
        least, drawn, rate = least + taken * (top.time - time), drawn + taken, rate - taken
        top.weight -= taken
        count -= top.weight <= 0
    count = _insert(board, count, time, drawn) if drawn > 0 else count
    return Draft(count, least, draft.soonest, draft.offset)


@inline
def _append(board: Board, draft: Draft, job: int, setup: float, duration: float) -> Draft:
    own, count, offset = board.shop.jobs[job], draft.hinges, draft.offset + setup + duration
    soonest = max(draft.soonest + setup, own.release) + duration
    if own.early_cost > 0 and own.due_from > soonest:
        count = _insert(board, count, own.due_from - offset, own.early_cost)
    draft = _press(board, Draft(count, draft.least, soonest, offset), own.due, own.late_cost)
    return draft if own.latest_end == np.inf else _press(board, draft, own.latest_end, board.overrun_rate)


@inline
def _prepend(board: Board, draft: Draft, job: int, setup: float, duration: float) -> Draft:
    own, count, offset = board.shop.jobs[job], draft.hinges, draft.offset + setup + duration
    if own.late_cost > 0:
        count = _insert(board, count, duration - own.due - offset, own.late_cost)
    if own.latest_end < np.inf:
        count = _insert(board, count, duration - own.latest_end - offset, board.overrun_rate)
    draft = _press(board, Draft(count, draft.least, -np.inf, offset), duration - own.due_from, own.early_cost)
    return _press(board, draft, -own.release, np.inf) if own.release > 0 else draft


@inline
def _take_up(board: Board, curve: int) -> Draft:
    own = board.curves[curve]
    for index in range(own.count):
        board.hinges[_draft_place(board) + index] = board.hinges[curve * board.hinges_a_curve + index]
    return Draft(own.count, own.least, own.soonest, 0.0)


@inline
def _store(board: Board, draft: Draft, curve: int, focus: float) -> None:
    hinges, low, high = board.hinges, _draft_place(board), _draft_place(board) + draft.hinges - 1
    while low <= high and hinges[low].time + draft.offset <= draft.soonest:
        low += 1
    while high - low >= board.hinges_a_curve:
        from_below = 2 * (focus - draft.offset) > hinges[low + 1].time + hinges[high - 1].time
        gone, kept = (hinges[low], hinges[low + 1]) if from_below else (hinges[high], hinges[high - 1])
        kept.weight += gone.weight
        kept.time += (gone.time - kept.time) * gone.weight / kept.weight
        low, high = low + from_below, high - (not from_below)
    for index in range(high + 1 - low):
        stored = hinges[curve * board.hinges_a_curve + index]
        stored.time, stored.weight = hinges[low + index].time + draft.offset, hinges[low + index].weight
    own = board.curves[curve]
    own.count, own.least, own.soonest = high + 1 - low, draft.least, draft.soonest


@inline
def _head(board: Board, machine: int, kept: int) -> int:
    return int(board.queues[machine, kept - 1]) if kept > 0 else 2 * len(board.end) + machine


@inline
def _tail(board: Board, machine: int, first: int) -> int:
    if first == board.lines[machine].length:
        return len(board.curves) - 1
    return len(board.end) + int(board.queues[machine, first])


@routine
def bring_up(board: Board, machine: int, kept: int, first: int) -> None:
    """Works out a machine's heads of up to `kept` jobs, and its tails from place `first` on."""
    shop, line, queue = board.shop, board.lines[machine], board.queues[machine]
    for place in range(line.heads, kept):
        job = queue[place]
        setup = shop.setups[board.families[machine, place], shop.jobs[job].family]
        draft = _take_up(board, _head(board, machine, place))
        _store(board, _append(board, draft, job, setup, duration_on(shop, job, machine)), job, board.end[job])
    for place in range(line.length - line.tails - 1, first - 1, -1):
        job, setup = queue[place], 0.0
        if place + 1 < line.length:
            setup = shop.setups[shop.jobs[job].family, shop.jobs[queue[place + 1]].family]
        draft, duration = _take_up(board, _tail(board, machine, place + 1)), duration_on(shop, job, machine)
        draft = _prepend(board, draft, job, setup, duration)
        _store(board, draft, len(board.end) + job, duration - board.end[job])
    line.heads, line.tails = max(line.heads, kept), max(line.tails, line.length - first)


@inline
def _joined(board: Board, draft: Draft, setup: float, tail: int, limit: float) -> float:
    """The least of head plus tail: the hinges that push hardest against each other cancel in pairs."""
    cost, ours, weight, time = draft.least + board.curves[tail].least, draft.hinges, 0.0, 0.0
    for index in range(board.curves[tail].count - 1, -1, -1):
        theirs = board.hinges[tail * board.hinges_a_curve + index]
        against = theirs.weight
        while against > 0:
            if weight == 0:
                ours -= 1
                top = board.hinges[_draft_place(board) + ours]
                time, weight = top.time + draft.offset, top.weight
                if ours < 0 or time <= draft.soonest:
                    time, weight = draft.soonest, np.inf
            overlap, paired = time + setup + theirs.time, min(weight, against)
            if overlap <= 0 or cost >= limit:
                return float(cost)
            cost, weight, against = cost + paired * overlap, weight - paired, against - paired
    return float(cost)


@inline
def least_apart(board: Board, rewrite: Rewrite) -> float:
    """A lower bound on the rewritten machine's cost: its head and tail, each with the machine to itself."""
    least = board.curves[_head(board, rewrite.machine, rewrite.kept)].least
    if is_same_kind(board, rewrite.machine, rewrite.tail.machine):
        least += board.curves[_tail(board, rewrite.tail.machine, rewrite.tail.first)].least
    return float(least)


@inline
def curved_cost(board: Board, rewrite: Rewrite, limit: float) -> float:
    """The rewritten machine's cost, or any value from `limit` up once it is sure to reach that."""
    shop, machine, tail = board.shop, rewrite.machine, rewrite.tail
    has_curve = is_same_kind(board, machine, tail.machine)
    ending = _tail(board, tail.machine, tail.first if has_curve else tail.stop)
    draft = _take_up(board, _head(board, machine, rewrite.kept))
    family = board.families[machine, rewrite.kept]
    for index in range(3 if has_curve else 4):
        stretch = rewrite.middle[index] if index < 3 else tail
        for place in range(stretch.first, stretch.stop):
            job = board.queues[stretch.machine, place]
            duration = duration_on(shop, job, machine)
            if duration == np.inf or draft.least + board.curves[ending].least >= limit:
                return np.inf
            draft = _append(board, draft, job, shop.setups[family, shop.jobs[job].family], duration)
            family = shop.jobs[job].family
    if tail.first == tail.stop or not has_curve:
        return draft.least
    setup = shop.setups[family, shop.jobs[board.queues[tail.machine, tail.first]].family]
    return _joined(board, draft, setup, ending, limit)
