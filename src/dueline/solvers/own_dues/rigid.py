"""Prices a move as if each job kept the idle time before it. That is exact where machines never idle.

A stretch of jobs that shifts by s costs at least what it did, plus s times the slope of its cost. Prefix sums
give that in O(1), and it rules out nearly every move; the rest are worked out job by job.
"""

from typing import Any, NamedTuple

import numpy as np

from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.shop import get_duration, price_end
from dueline.solvers.own_dues.search_state import Rewrite, SearchState, Stretch, is_same_kind

# After some jobs: the time, the last family, and the cost.
Prefix = tuple[float, Any, float]


class Estimate(NamedTuple):
    """A lower bound on a rewritten machine's cost, and the shifts that it rests on."""

    cost: float
    shifts: tuple[float, float, float, float]


@inline
def _price_with_penalty(state: SearchState, job: int, duration: float, end: float) -> float:
    own = state.shop.jobs[job]
    if state.packed:
        return float(own.late_cost * max(end - own.due, 0.0))
    if own.release + duration > end * (1 + 1e-12):
        return np.inf
    return float(price_end(state.shop, job, end) + state.overrun_rate * max(end - own.latest_end, 0.0))


@routine
def set_marks(state: SearchState, machine: int, first: int) -> None:
    """Bring a machine's marks, ends and cost up to date from place `first` on."""
    shop, marks, line = state.shop, state.marks[machine], state.lines[machine]
    marks[0].end, marks[0].cost, marks[0].slope = shop.machines[machine].available_from + line.lead, 0.0, 0.0
    for place in range(first, line.length):
        job, before, mark = state.queues[machine, place], marks[place], marks[place + 1]
        own, duration = shop.jobs[job], get_duration(shop, job, machine)
        mark.end = before.end + shop.setups[state.families[machine, place], own.family] + state.wait[job] + duration
        mark.slack, mark.late_cost = own.due - mark.end, own.late_cost
        mark.cost = before.cost + _price_with_penalty(state, job, duration, mark.end)
        mark.slope = before.slope + own.late_cost * (mark.slack < 0) - own.early_cost * (mark.end < own.due_from)
        state.end[job] = mark.end
    line.cost = marks[line.length].cost + state.end_cost * marks[line.length].end


@inline
def _follow(state: SearchState, machine: int, stretch: Stretch, prefix: Prefix) -> tuple[Prefix, float]:
    """End, family and least cost after running a stretch next; and its shift, or 0 if the cost is exact."""
    shop, (end, family, cost) = state.shop, prefix
    if stretch.stop - stretch.first <= 1 or not is_same_kind(state, machine, stretch.machine):
        for place in range(stretch.first, stretch.stop):
            job = state.queues[stretch.machine, place]
            duration = get_duration(shop, job, machine)
            end += shop.setups[family, shop.jobs[job].family] + state.wait[job] + duration
            cost, family = cost + _price_with_penalty(state, job, duration, end), shop.jobs[job].family
        return (end, family, cost), 0.0
    before, last = state.marks[stretch.machine, stretch.first], state.marks[stretch.machine, stretch.stop]
    was_after = state.families[stretch.machine, stretch.first]
    leading = state.families[stretch.machine, stretch.first + 1]
    shift = end + shop.setups[family, leading] - before.end - shop.setups[was_after, leading]
    cost += last.cost - before.cost + shift * (last.slope - before.slope)
    return (last.end + shift, np.int64(state.families[stretch.machine, stretch.stop]), cost), shift


@inline
def estimate(state: SearchState, rewrite: Rewrite) -> Estimate:
    """Bound a rewritten machine's cost from below, in O(1) between machines of one kind."""
    machine, kept = rewrite.machine, state.marks[rewrite.machine, rewrite.kept]
    prefix = (kept.end, np.int64(state.families[machine, rewrite.kept]), kept.cost)
    prefix, first = _follow(state, machine, rewrite.middle[0], prefix)
    prefix, second = _follow(state, machine, rewrite.middle[1], prefix)
    prefix, third = _follow(state, machine, rewrite.middle[2], prefix)
    prefix, last = _follow(state, machine, rewrite.tail, prefix)
    return Estimate(prefix[2] + state.end_cost * prefix[0], (first, second, third, last))


@inline
def price_exactly(state: SearchState, rewrite: Rewrite, known: Estimate, limit: float) -> float:
    """Add what the estimate leaves out: jobs shifted across their dates. Give up on reaching `limit`."""
    cost = known.cost
    for index in range(4):
        stretch, shift = rewrite.middle[index] if index < 3 else rewrite.tail, known.shifts[index]
        for place in range(stretch.first, stretch.stop if shift != 0 else 0):
            mark = state.marks[stretch.machine, place + 1]
            if state.packed:
                cost += mark.late_cost * max(mark.slack - shift if mark.slack < 0 else shift - mark.slack, 0.0)
            else:
                before, job = state.marks[stretch.machine, place], state.queues[stretch.machine, place]
                cost += _price_with_penalty(
                    state, job, get_duration(state.shop, job, stretch.machine), mark.end + shift
                )
                cost -= mark.cost - before.cost + shift * (mark.slope - before.slope)
            if cost >= limit:
                return float(cost)
    return cost
