"""The best start times for given sequences, and the `Plan` that solvers pass around.

The least cost of the first jobs, as a function of when the last of them may end, is convex and never rises.
It is a sum of hinges `weight * max(0, time - end)`, kept in a heap with the latest on top.
"""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import FloatTable, inline, kernel, routine
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, get_duration, get_first_row, price_end

TIME, WEIGHT = 0, 1


class Plan(NamedTuple):
    """`order` has each machine's jobs in time order. `overrun` is the time by which hard limits are missed."""

    order: Ints
    machine: Ints
    start: Floats
    end: Floats
    cost: float
    overrun: float

    @property
    def rank(self) -> tuple[float, float]:
        """The lower, the better."""
        return self.overrun, self.cost


def create_heap(jobs: int) -> Floats:
    """Make the scratch array that timing a queue of up to that many jobs needs."""
    return np.empty((3 * jobs + 1, 2))


def time_plan(shop: Shop, order: Ints, machine: Ints) -> Plan:
    """Return the best plan in which each machine runs its jobs in the order that they have in `order`."""
    order = order[np.argsort(machine[order].astype(np.min_scalar_type(len(shop.machines))), kind="stable")]
    start, end = np.empty(len(order)), np.empty(len(order))
    cost, overrun = time_all(shop, order, machine, create_heap(len(order)), start, end)
    return Plan(order, machine.copy(), start, end, cost, overrun)


@kernel
def time_all(
    shop: Shop, order: Ints, machine: Ints, heap: FloatTable, start: Floats, end: Floats
) -> tuple[float, float]:
    """Fill in `start` and `end` for an `order` that is grouped by machine. Return the cost and the overrun."""
    cost = overrun = 0.0
    first = 0
    for stop in range(1, len(order) + 1):
        if stop == len(order) or machine[order[stop]] != machine[order[first]]:
            own = time_queue(shop, machine[order[first]], order[first:stop], heap, start, end)
            cost, overrun, first = cost + own[0], overrun + own[1], stop
    return cost, overrun


@routine
def time_queue(
    shop: Shop, machine: int, queue: Ints, heap: FloatTable, start: Floats, end: Floats
) -> tuple[float, float]:
    """Fill in `start` and `end` for one machine's jobs: least overrun, then least cost, then soonest."""
    size, work = 0, 0.0  # hinges are stored less the work so far, so that none has to be moved
    soonest, family = shop.machines[machine].available_from, get_first_row(shop)
    for job in queue:
        own, duration = shop.jobs[job], get_duration(shop, job, machine)
        setup = shop.setups[family, own.family]
        work += setup + duration
        soonest, family = max(soonest + setup, own.release) + duration, own.family
        if own.early_cost > 0 and own.due_from > soonest:
            size = _push(heap, size, own.due_from - work, own.early_cost)
        size = _press(heap, size, max(own.due, soonest) - work, own.late_cost)
        size = _press(heap, size, max(own.latest_end, soonest) - work, np.inf)
        end[job] = max(heap[0, TIME] + work, soonest) if size else soonest

    for place in range(len(queue) - 1, 0, -1):
        job, before = queue[place], queue[place - 1]
        setup = shop.setups[shop.jobs[before].family, shop.jobs[job].family]
        end[before] = min(end[before], end[job] - get_duration(shop, job, machine) - setup)
    return _settle(shop, machine, queue, start, end)


@inline
def _settle(shop: Shop, machine: int, queue: Ints, start: Floats, end: Floats) -> tuple[float, float]:
    """Clear the times of rounding errors, and add up cost and overrun."""
    cost = overrun = 0.0
    free, family = shop.machines[machine].available_from, get_first_row(shop)
    for job in queue:
        own, duration = shop.jobs[job], get_duration(shop, job, machine)
        start[job] = max(free + shop.setups[family, own.family], own.release, end[job] - duration)
        free, family = start[job] + duration, own.family
        for date in (own.latest_end, own.due_from, own.due):
            if abs(free - date) <= 4e-15 * free:
                free = max(date, start[job])
        end[job] = free
        cost += price_end(shop, job, free)
        overrun += free - own.latest_end if is_beyond(free, own.latest_end) else 0.0
    return cost, overrun


@routine
def _press(heap: FloatTable, size: int, time: float, rate: float) -> int:
    """Charge `rate` for ending after `time`, which draws that much weight of later hinges back to it."""
    drawn = 0.0
    while size > 0 and rate > 0 and heap[0, TIME] > time:
        taken = min(rate, heap[0, WEIGHT])
        drawn, rate = drawn + taken, rate - taken
        heap[0, WEIGHT] -= taken
        if heap[0, WEIGHT] <= 0:
            size = _pop(heap, size)
    return _push(heap, size, time, drawn) if drawn > 0 else size


@routine
def _push(heap: FloatTable, size: int, time: float, weight: float) -> int:
    place = size
    while place > 0 and heap[(place - 1) >> 1, TIME] < time:
        parent = (place - 1) >> 1
        heap[place, TIME], heap[place, WEIGHT] = heap[parent, TIME], heap[parent, WEIGHT]
        place = parent
    heap[place, TIME], heap[place, WEIGHT] = time, weight
    return size + 1


@inline
def _pop(heap: FloatTable, size: int) -> int:
    size -= 1
    time, weight = heap[size, TIME], heap[size, WEIGHT]
    place, child = 0, 1
    while child < size:
        if child + 1 < size and heap[child + 1, TIME] > heap[child, TIME]:
            child += 1
        if heap[child, TIME] <= time:
            break
        heap[place, TIME], heap[place, WEIGHT] = heap[child, TIME], heap[child, WEIGHT]
        place, child = child, 2 * child + 1
    heap[place, TIME], heap[place, WEIGHT] = time, weight
    return size
