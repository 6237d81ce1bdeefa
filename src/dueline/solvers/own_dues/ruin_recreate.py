"""Ruin and recreate under simulated annealing, with string removals and greedy insertion with blinks."""

import math
from typing import Any, NamedTuple

import numpy as np

from dueline.solvers.core.kernel import inline, kernel
from dueline.solvers.core.random_numbers import Rng, draw_uniform
from dueline.solvers.own_dues.ruin import RemovedJobs, ruin
from dueline.solvers.own_dues.time_warp import HEAD, TAIL, price_between
from dueline.solvers.own_dues.window import ACCEPTED, BEST, NOW, Window
from dueline.solvers.own_dues.window_curves import (
    copy_plan,
    find_place,
    get_setup,
    locate_curve,
    mark_changed,
    reprice,
    update_curves,
)

_BLINKS = 0.01


class Insertion(NamedTuple):
    """`charged` is the cost that it adds, and the price of the machine time that it takes."""

    charged: float
    added: float
    machine: int
    place: int
    end: float


@inline
def _bound_places(window: Window, machine: int, job: int, own: Any, most_cost: float) -> tuple[int, int]:
    """From where the job was, to wherever it costs no more than `most_cost` itself."""
    was = window.end[NOW, job]
    soonest = max(own.first, own.due_from - most_cost / (own.early_cost + 1e-300)) - own.duration
    latest = max(min(own.last, own.due + most_cost / (own.late_cost + 1e-300)), was)
    first = last = find_place(window, machine, min(soonest, was))
    while window.end[NOW, window.queues[NOW, machine, last]] < latest:
        last += 1
    return first, last


@inline
def _find_insertion(window: Window, job: int, budget: float, time_price: float, rng: Rng) -> tuple[Insertion, int]:
    """Return the best insertion that adds less than `budget`, and the work that finding it took."""
    best, work = Insertion(np.inf, np.inf, -1, 0, 0.0), 0
    for machine in range(window.lines.shape[1]):
        own = window.terms[HEAD, machine, job]
        cost = window.lines[NOW, machine].cost
        queue = window.queues[NOW, machine]
        if own.duration == np.inf:
            continue
        first, last = _bound_places(window, machine, job, own, min(budget, best.charged - time_price * own.duration))
        work += 55 * update_curves(window, machine, first, last) + 35 * (last - first) + 70
        for place in range(first, last + 1):
            before, after = queue[np.uint32(place - 1)], queue[np.uint32(place)]
            into, out = get_setup(window, before, job), get_setup(window, job, after)
            charge = time_price * (into + own.duration + out - get_setup(window, before, after))
            limit = cost + min(budget, best.charged - charge)
            new, end = price_between(
                window.curves, locate_curve(before, HEAD), into, own, out, locate_curve(after, TAIL), limit
            )
            if new < limit and draw_uniform(rng) > _BLINKS:
                best = Insertion(new - cost + charge, new - cost, machine, place, end)
    return best, work


@inline
def _insert(window: Window, job: int, at: Insertion) -> None:
    line, queue = window.lines[NOW, at.machine], window.queues[NOW, at.machine]
    for place in range(line.length, at.place, -1):
        queue[place] = queue[place - 1]
    queue[at.place], window.end[NOW, job] = job, at.end
    line.length, line.cost = line.length + 1, line.cost + at.added
    mark_changed(line, at.place, at.place + 1)


@inline
def _sum_costs(window: Window, plan: int) -> float:
    cost = 0.0
    for machine in range(window.lines.shape[1]):
        cost += window.lines[plan, machine].cost
    return cost


@kernel
def anneal(
    window: Window, removed: RemovedJobs, rng: Rng, temperature: float, time_price: float, most_work: float
) -> float:
    """Return the work done. With none to do, prices the plan that a new window holds.

    A price on machine time, drawn by lot up to `time_price`, keeps room for the jobs that are still out.
    """
    work = 0.0
    for machine in range(0 if most_work else window.lines.shape[1]):
        reprice(window, machine, 1)
        window.lines[ACCEPTED, machine].cost = window.lines[BEST, machine].cost = window.lines[NOW, machine].cost
    while work < most_work:
        allowed = _sum_costs(window, ACCEPTED) - temperature * math.log(1 - draw_uniform(rng))
        count, curves = ruin(window, removed, rng)
        budget = allowed - _sum_costs(window, NOW)
        price = time_price * draw_uniform(rng)
        work = work + 500 + 55 * curves
        for index in range(count):
            insertion, done = _find_insertion(window, removed.jobs[index], budget, price, rng)
            budget, work = budget - insertion.added, work + done
            if insertion.machine < 0:
                break
            _insert(window, removed.jobs[index], insertion)
        copy_plan(window, NOW if budget >= 0 else ACCEPTED, ACCEPTED if budget >= 0 else NOW)
        if _sum_costs(window, NOW) < _sum_costs(window, BEST):
            copy_plan(window, NOW, BEST)
    return work
