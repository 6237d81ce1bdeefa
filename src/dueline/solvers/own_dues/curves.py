"""Prices a move where machines may idle, by joining the cost curves of a queue's head and tail.

A head's least cost, as a function of when it must be done, is `least` plus hinges `weight * max(0, time - t)`,
sorted by time. A tail's is the same with time running backwards. Curves are worked out when first needed, and
a long one merges hinges far from its job's present end, so a price is a guide and never the final cost.
"""

from typing import NamedTuple

import numpy as np

from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.shop import get_duration
from dueline.solvers.own_dues.search_state import Rewrite, SearchState, is_same_kind


class Draft(NamedTuple):
    """The curve being worked on. Its hinges lie after the stored ones, with `offset` taken off their times."""

    hinges: int
    least: float
    soonest: float
    offset: float


@inline
def _locate_draft(state: SearchState) -> int:
    return len(state.curves) * state.hinges_a_curve


@inline
def _insert(state: SearchState, count: int, time: float, weight: float) -> int:
    first = _locate_draft(state)
    place = first + count
    while place > first and state.hinges[place - 1].time > time:
        state.hinges[place] = state.hinges[place - 1]
        place -= 1
    state.hinges[place].time, state.hinges[place].weight = time, weight
    return count + 1


@inline
def _press(state: SearchState, draft: Draft, time: float, rate: float) -> Draft:
    """Charge `rate` for each unit after `time`, which draws that much weight of later hinges back to it."""
    count, least, drawn = draft.hinges, draft.least, 0.0
    if time < draft.soonest:
        least, time = least + rate * (draft.soonest - time), draft.soonest
    time -= draft.offset
    while count > 0 and rate > 0:
        top = state.hinges[_locate_draft(state) + count - 1]
        if top.time <= time:
            break
        taken = min(rate, top.weight)
        least, drawn, rate = least + taken * (top.time - time), drawn + taken, rate - taken
        top.weight -= taken
        count -= top.weight <= 0
    count = _insert(state, count, time, drawn) if drawn > 0 else count
    return Draft(count, least, draft.soonest, draft.offset)


@inline
def _append(state: SearchState, draft: Draft, job: int, setup: float, duration: float) -> Draft:
    own, count, offset = state.shop.jobs[job], draft.hinges, draft.offset + setup + duration
    soonest = max(draft.soonest + setup, own.release) + duration
    if own.early_cost > 0 and own.due_from > soonest:
        count = _insert(state, count, own.due_from - offset, own.early_cost)
    draft = _press(state, Draft(count, draft.least, soonest, offset), own.due, own.late_cost)
    return draft if own.latest_end == np.inf else _press(state, draft, own.latest_end, state.overrun_rate)


@inline
def _prepend(state: SearchState, draft: Draft, job: int, setup: float, duration: float) -> Draft:
    own, count, offset = state.shop.jobs[job], draft.hinges, draft.offset + setup + duration
    if own.late_cost > 0:
        count = _insert(state, count, duration - own.due - offset, own.late_cost)
    if own.latest_end < np.inf:
        count = _insert(state, count, duration - own.latest_end - offset, state.overrun_rate)
    draft = _press(state, Draft(count, draft.least, -np.inf, offset), duration - own.due_from, own.early_cost)
    return _press(state, draft, -own.release, np.inf) if own.release > 0 else draft


@inline
def _take_up(state: SearchState, curve: int) -> Draft:
    own = state.curves[curve]
    for index in range(own.count):
        state.hinges[_locate_draft(state) + index] = state.hinges[curve * state.hinges_a_curve + index]
    return Draft(own.count, own.least, own.soonest, 0.0)


@inline
def _store(state: SearchState, draft: Draft, curve: int, focus: float) -> None:
    hinges, low, high = state.hinges, _locate_draft(state), _locate_draft(state) + draft.hinges - 1
    while low <= high and hinges[low].time + draft.offset <= draft.soonest:
        low += 1
    while high - low >= state.hinges_a_curve:
        from_below = 2 * (focus - draft.offset) > hinges[low + 1].time + hinges[high - 1].time
        gone, kept = (hinges[low], hinges[low + 1]) if from_below else (hinges[high], hinges[high - 1])
        kept.weight += gone.weight
        kept.time += (gone.time - kept.time) * gone.weight / kept.weight
        low, high = low + from_below, high - (not from_below)
    for index in range(high + 1 - low):
        stored = hinges[curve * state.hinges_a_curve + index]
        stored.time, stored.weight = hinges[low + index].time + draft.offset, hinges[low + index].weight
    own = state.curves[curve]
    own.count, own.least, own.soonest = high + 1 - low, draft.least, draft.soonest


@inline
def _locate_head(state: SearchState, machine: int, kept: int) -> int:
    return int(state.queues[machine, kept - 1]) if kept > 0 else 2 * len(state.end) + machine


@inline
def _locate_tail(state: SearchState, machine: int, first: int) -> int:
    if first == state.lines[machine].length:
        return len(state.curves) - 1
    return len(state.end) + int(state.queues[machine, first])


@routine
def update_curves(state: SearchState, machine: int, kept: int, first: int) -> None:
    """Work out a machine's heads of up to `kept` jobs, and its tails from place `first` on."""
    shop, line, queue = state.shop, state.lines[machine], state.queues[machine]
    for place in range(line.heads, kept):
        job = queue[place]
        setup = shop.setups[state.families[machine, place], shop.jobs[job].family]
        draft = _take_up(state, _locate_head(state, machine, place))
        _store(state, _append(state, draft, job, setup, get_duration(shop, job, machine)), job, state.end[job])
    for place in range(line.length - line.tails - 1, first - 1, -1):
        job, setup = queue[place], 0.0
        if place + 1 < line.length:
            setup = shop.setups[shop.jobs[job].family, shop.jobs[queue[place + 1]].family]
        draft, duration = _take_up(state, _locate_tail(state, machine, place + 1)), get_duration(shop, job, machine)
        draft = _prepend(state, draft, job, setup, duration)
        _store(state, draft, len(state.end) + job, duration - state.end[job])
    line.heads, line.tails = max(line.heads, kept), max(line.tails, line.length - first)


@inline
def _join(state: SearchState, draft: Draft, setup: float, tail: int, limit: float) -> float:
    """The least of head plus tail: the hinges that push hardest against each other cancel in pairs."""
    cost, ours, weight, time = draft.least + state.curves[tail].least, draft.hinges, 0.0, 0.0
    for index in range(state.curves[tail].count - 1, -1, -1):
        theirs = state.hinges[tail * state.hinges_a_curve + index]
        against = theirs.weight
        while against > 0:
            if weight == 0:
                ours -= 1
                top = state.hinges[_locate_draft(state) + ours]
                time, weight = top.time + draft.offset, top.weight
                if ours < 0 or time <= draft.soonest:
                    time, weight = draft.soonest, np.inf
            overlap, paired = time + setup + theirs.time, min(weight, against)
            if overlap <= 0 or cost >= limit:
                return float(cost)
            cost, weight, against = cost + paired * overlap, weight - paired, against - paired
    return float(cost)


@inline
def bound_apart(state: SearchState, rewrite: Rewrite) -> float:
    """Return a lower bound on the rewritten machine's cost: its head and tail, each with the machine to itself."""
    least = state.curves[_locate_head(state, rewrite.machine, rewrite.kept)].least
    if is_same_kind(state, rewrite.machine, rewrite.tail.machine):
        least += state.curves[_locate_tail(state, rewrite.tail.machine, rewrite.tail.first)].least
    return float(least)


@inline
def price_by_curves(state: SearchState, rewrite: Rewrite, limit: float) -> float:
    """Return the rewritten machine's cost, or any value from `limit` up once it is sure to reach that."""
    shop, machine, tail = state.shop, rewrite.machine, rewrite.tail
    has_curve = is_same_kind(state, machine, tail.machine)
    ending = _locate_tail(state, tail.machine, tail.first if has_curve else tail.stop)
    draft = _take_up(state, _locate_head(state, machine, rewrite.kept))
    family = state.families[machine, rewrite.kept]
    for index in range(3 if has_curve else 4):
        stretch = rewrite.middle[index] if index < 3 else tail
        for place in range(stretch.first, stretch.stop):
            job = state.queues[stretch.machine, place]
            duration = get_duration(shop, job, machine)
            if duration == np.inf or draft.least + state.curves[ending].least >= limit:
                return np.inf
            draft = _append(state, draft, job, shop.setups[family, shop.jobs[job].family], duration)
            family = shop.jobs[job].family
    if tail.first == tail.stop or not has_curve:
        return draft.least
    setup = shop.setups[family, shop.jobs[state.queues[tail.machine, tail.first]].family]
    return _join(state, draft, setup, ending, limit)
