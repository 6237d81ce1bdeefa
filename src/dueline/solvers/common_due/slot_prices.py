"""The slot bound, for jobs that share their costs: the paper's method with a price on each early lane's room.

A machine that opens after the due date keeps its plain multipliers. Adding the cost of its wait after the
cheapest slots are chosen would overstate the bound.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.pools import Pools, assign_machine_lanes, pool_machines
from dueline.solvers.common_due.shape import EARLY, LATE, build_plan, get_rates
from dueline.solvers.core.kernel import IntTable, kernel
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Step
from dueline.solvers.core.shop import Shop
from dueline.solvers.positional.ranking import sort_with_order

_MOST_POOLS = 60
_DILATION = 2.5


class Slots(NamedTuple):
    """The arrays in which `fill_slots` gives each job a slot."""

    pools: Pools
    work: Floats  # the durations, longest first
    step: Floats  # between a lane's multipliers
    multiplier: Floats
    load: Floats
    lane: Ints  # of each entry of `work`


def pool_for_slots(shop: Shop) -> Pools | None:
    """Pool the machines for this bound. Return None where it does not apply."""
    shared = all(np.ptp(get_rates(shop, side)) == 0 for side in (EARLY, LATE)) and shop.durations.shape[1] == 1
    pools = pool_machines(shop, _MOST_POOLS)
    return pools if shared and pools.exact else None


@kernel
def fill_slots(slots: Slots, prices: Floats) -> float:
    """Give each job in turn the cheapest slots left, and return the bound."""
    lanes, multiplier = slots.pools.lanes, slots.multiplier
    paid = cost = 0.0
    for lane in range(len(lanes)):
        multiplier[lane], slots.load[lane] = prices[lane] + lanes[lane].side * slots.step[lane], 0.0
        paid += prices[lane] * lanes[lane].room
    first = 0
    while first < len(slots.work):
        cheapest = 0
        for lane in range(1, len(lanes)):
            cheapest = lane if multiplier[lane] < multiplier[cheapest] else cheapest
        for place in range(first, min(first + lanes[cheapest].count, len(slots.work))):
            cost += multiplier[cheapest] * slots.work[place]
            slots.load[cheapest] += slots.work[place]
            slots.lane[place] = cheapest
        multiplier[cheapest] += slots.step[cheapest]
        first += lanes[cheapest].count
    return cost - paid - 2e-16 * (8 + len(slots.work)) * (cost + paid)


def raise_slot_bound(shop: Shop, pools: Pools, orders: IntTable) -> Iterator[Step]:
    """Yield the bound as the prices improve, and now and then the plan that the best prices give."""
    lanes, jobs = pools.lanes, len(shop.jobs)
    shortest_first, work = sort_with_order(np.ascontiguousarray(shop.durations[:, 0]))
    step = lanes["factor"] * np.where(lanes["side"] == LATE, get_rates(shop, LATE)[0], get_rates(shop, EARLY)[0])
    slots = Slots(pools, work[::-1].copy(), step, np.empty(len(lanes)), np.empty(len(lanes)), np.empty(jobs, np.int64))
    priced, each = np.flatnonzero(lanes["side"] == EARLY), 0.03 * MILLISECOND + jobs * (4 + len(lanes))

    def plan_at(prices: Floats) -> Step:
        bound, pooled_lane = fill_slots(slots, prices), np.empty(jobs, np.int64)
        pooled_lane[shortest_first[::-1]] = slots.lane
        return Step(400 * jobs, build_plan(shop, assign_machine_lanes(shop, pools, orders, pooled_lane)), bound)

    best, best_prices, planned = -np.inf, np.zeros(len(lanes)), 0
    climb = _climb(len(priced), step.max() * jobs / len(shop.machines) / 8)
    point = next(climb)
    for trial in range(200 + 150 * len(priced)):
        prices = np.zeros(len(lanes))
        prices[priced] = np.maximum(point, 0)
        bound = fill_slots(slots, prices)
        if bound > best:
            best, best_prices = bound, prices
        excess = np.where(point < 0, work.sum(), slots.load[priced] - lanes["room"][priced])
        yield Step(each, bound=bound)
        if trial >= 2 * planned + 60:
            planned = trial
            yield plan_at(best_prices)
        try:
            point = climb.send(excess)
        except StopIteration:
            break
    yield plan_at(best_prices)


def _climb(size: int, stride: float) -> Generator[Floats, Floats, None]:
    """Shor's r-algorithm for a concave function with kinks: yields points, and is sent their slopes."""
    point, space, shortest = np.zeros(size), np.eye(size), 1e-13 * stride
    slope = yield point
    while (seen := np.linalg.norm(space.T @ slope)) > 0:
        direction = space @ (space.T @ slope) / seen
        if stride * np.linalg.norm(direction) <= shortest:
            return
        before, strides = slope, 0
        while direction @ slope > 0 and strides < 60:
            point, strides = point + stride * direction, strides + 1
            stride *= 1.0 if strides < 3 else 1.5
            slope = yield point
        stride *= 0.9 if strides == 1 else 1.0
        turn = space.T @ (slope - before)
        if not turn.any():
            return
        turn /= np.linalg.norm(turn)
        space = space + (1 / _DILATION - 1) * np.outer(space @ turn, turn)
