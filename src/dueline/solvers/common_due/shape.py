"""From a lane for each job to a plan, and back.

Lane `2 * machine` holds the jobs that end by the due date and lane `2 * machine + 1` the rest. Some optimum
has each lane sorted outwards by duration over cost, but for one job of any ratio that straddles the date.
"""

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, kernel, routine
from dueline.solvers.core.scaling import misses
from dueline.solvers.core.shop import Shop, duration_on, durations_of
from dueline.solvers.core.timing import Plan, timed
from dueline.solvers.positional.ranking import ranked

EARLY, LATE = 0, 1
# In a larger plan the choice of straddler is too small a share of the cost to be worth a second timing.
_MOST_JOBS_TO_POLISH = 20_000


def rooms(shop: Shop) -> Floats:
    """The time that each machine has before the due date; negative where it opens later."""
    room: Floats = shop.jobs["due"][0] - shop.machines["available_from"]
    return room


def allows_late(shop: Shop) -> bool:
    return bool(shop.jobs["latest_end"][0] == np.inf)


def has_early_lane(shop: Shop) -> NDArray[np.bool_]:
    """With no room, only jobs of no duration could be early, and they do as well in a late lane if there is one."""
    return rooms(shop) > 0 if allows_late(shop) else rooms(shop) >= 0


def rates(shop: Shop, side: int) -> Floats:
    return np.ascontiguousarray(shop.jobs["late_cost" if side == LATE else "early_cost"])


def ratio_order(durations: Floats, rate: Floats) -> Ints:
    """Jobs from the due date outwards."""
    ratio = np.divide(durations, rate, out=np.where(durations > 0, np.inf, 0.0), where=rate > 0)
    return ranked(ratio)[0]


def ratio_orders(shop: Shop) -> Ints:
    """Row `2 * column + side` orders the jobs for the machines that use that column of durations."""
    return np.array([ratio_order(column, rates(shop, side)) for column in shop.durations.T for side in (EARLY, LATE)])


def lanes_in(shop: Shop, plan: Plan) -> Ints:
    if not allows_late(shop):
        return 2 * plan.machine
    late = misses(plan.end, shop.jobs["due"][0]) | (rooms(shop) <= 0)[plan.machine]
    lanes: Ints = 2 * plan.machine + late
    return lanes


def _outwards(shop: Shop, lane: Ints) -> Ints:
    """All jobs, in ratio order for the lanes that they are in."""
    rate = np.where(lane & 1, shop.jobs["late_cost"], shop.jobs["early_cost"])
    return ratio_order(durations_of(shop, lane >> 1), rate)


def plan_from(shop: Shop, lane: Ints) -> Plan:
    outwards = _outwards(shop, lane)
    late = (lane[outwards] & 1).astype(bool)
    plan = timed(shop, np.append(outwards[~late][::-1], outwards[late]), lane >> 1)
    if len(lane) > _MOST_JOBS_TO_POLISH or not allows_late(shop):
        return plan
    lane = lanes_in(shop, plan)
    shelf = np.where(durations_of(shop, plan.machine) > 0, lane & 1, 2) + 3 * plan.machine
    outwards = _outwards(shop, lane)
    shelved = outwards[np.argsort(shelf[outwards], kind="stable")]
    order = np.empty_like(lane)
    arrange(shop, shelved, np.searchsorted(shelf[shelved], np.arange(3 * len(shop.machines) + 1)), order)
    return min(plan, timed(shop, order, plan.machine), key=lambda each: each.cost)


@kernel
def arrange(shop: Shop, shelved: Ints, first: Ints, order: Ints) -> None:
    """Writes every machine's best running order. Each has three shelves: early, late, and of no duration."""
    for machine in range(len(shop.machines)):
        edges = first[3 * machine :]
        early, late, instant = shelved[edges[0] : edges[1]], shelved[edges[1] : edges[2]], shelved[edges[2] : edges[3]]
        straddler = best_straddler(shop, machine, early, late, instant, np.inf)[1]
        write_order(shop, machine, early, late, instant, straddler, order[edges[0] : edges[3]])


@routine
def _totals(shop: Shop, machine: int, lane: Ints, side: int) -> tuple[float, float, float]:
    """A lane's load, its total cost rate, and its cost if it touches the due date."""
    load = rate = cost = 0.0
    for job in lane:
        duration = duration_on(shop, job, machine)
        own = rate_of(shop, job, side)
        cost += own * (load + side * duration)
        load, rate = load + duration, rate + own
    return load, rate, cost


@inline
def rate_of(shop: Shop, job: int, side: int) -> float:
    return float(shop.jobs[job].late_cost if side == LATE else shop.jobs[job].early_cost)


@routine
def best_straddler(shop: Shop, machine: int, early: Ints, late: Ints, instant: Ints, limit: float) -> tuple[float, int]:
    """The least cost below `limit` with any one job across the due date, and that job, or -1 for none."""
    room = shop.jobs[0].due - shop.machines[machine].available_from
    load, early_rate, early_cost = _totals(shop, machine, early, EARLY)
    _, late_rate, late_cost = _totals(shop, machine, late, LATE)
    best, straddler = limit if misses(load, room) else min(limit, early_cost + late_cost), -1
    for side in range(2):
        inner, outer_rate = 0.0, late_rate if side == LATE else early_rate
        for job in late if side == LATE else early:
            duration, own = duration_on(shop, job, machine), rate_of(shop, job, side)
            outer_rate -= own
            before = room - load + (duration if side == EARLY else 0.0)
            if 0 <= before <= duration:
                after = duration - before
                cost = early_cost + late_cost - own * (inner + side * duration) - duration * outer_rate
                cost += before * (early_rate - (own if side == EARLY else 0.0))
                cost += after * (late_rate + (shop.jobs[job].late_cost if side == EARLY else 0.0))
                for other in instant[: len(instant) if cost < best else 0]:
                    cost += min(before * shop.jobs[other].early_cost, after * shop.jobs[other].late_cost)
                if cost < best:
                    best, straddler = cost, job
            inner += duration
    return best, straddler


@routine
def write_order(shop: Shop, machine: int, early: Ints, late: Ints, instant: Ints, straddler: int, order: Ints) -> None:
    """Fills `order` from both ends; jobs of no duration go on the cheaper side of the straddler."""
    front, back = 0, len(order) - 1
    before = shop.jobs[0].due - shop.machines[machine].available_from
    for job in early[::-1]:
        if job != straddler:
            order[front], front = job, front + 1
            before -= duration_on(shop, job, machine)
    for job in late[::-1]:
        if job != straddler:
            order[back], back = job, back - 1
    after = duration_on(shop, straddler, machine) - before if straddler >= 0 else 0.0
    for job in instant:
        if before * shop.jobs[job].early_cost <= after * shop.jobs[job].late_cost or straddler < 0:
            order[front], front = job, front + 1
        else:
            order[back], back = job, back - 1
    if straddler >= 0:
        order[front] = straddler
