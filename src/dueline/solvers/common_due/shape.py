"""From a lane for each job to a plan, and back.

Lane `2 * machine` holds the jobs that end by the due date and lane `2 * machine + 1` the rest. Some optimum
has each lane sorted outwards by duration over cost, but for one job of any ratio that straddles the date.
"""

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, kernel, routine
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, get_duration, list_durations
from dueline.solvers.core.timing import Plan, time_plan
from dueline.solvers.positional.ranking import sort_with_order

EARLY, LATE = 0, 1
# In a larger plan the choice of straddler is too small a share of the cost to be worth a second timing.
_MOST_JOBS_TO_POLISH = 20_000


def compute_rooms(shop: Shop) -> Floats:
    """Return the time that each machine has before the due date; negative where it opens later."""
    room: Floats = shop.jobs["due"][0] - shop.machines["available_from"]
    return room


def can_be_late(shop: Shop) -> bool:
    """Tell whether jobs may end after the due date."""
    return bool(shop.jobs["latest_end"][0] == np.inf)


def has_early_lane(shop: Shop) -> NDArray[np.bool_]:
    """Mark the machines that open before the due date, or on it where no job may be late."""
    return compute_rooms(shop) > 0 if can_be_late(shop) else compute_rooms(shop) >= 0


def get_rates(shop: Shop, side: int) -> Floats:
    """Return every job's cost rate on one side of the due date, `EARLY` or `LATE`."""
    return np.ascontiguousarray(shop.jobs["late_cost" if side == LATE else "early_cost"])


def sort_by_ratio(durations: Floats, rate: Floats) -> Ints:
    """Return the jobs by rising duration over cost rate, which is their order from the due date outwards."""
    ratio = np.divide(durations, rate, out=np.where(durations > 0, np.inf, 0.0), where=rate > 0)
    return sort_with_order(ratio)[0]


def sort_all_by_ratio(shop: Shop) -> Ints:
    """Return the ratio orders, shape (2 * columns of durations, jobs). A lane's row is `2 * column + side`."""
    return np.array(
        [sort_by_ratio(column, get_rates(shop, side)) for column in shop.durations.T for side in (EARLY, LATE)]
    )


def read_lanes(shop: Shop, plan: Plan) -> Ints:
    """Return each job's lane in a plan, shape (jobs,)."""
    if not can_be_late(shop):
        return 2 * plan.machine
    late = is_beyond(plan.end, shop.jobs["due"][0]) | (compute_rooms(shop) <= 0)[plan.machine]
    lanes: Ints = 2 * plan.machine + late
    return lanes


def _sort_outwards(shop: Shop, lane: Ints) -> Ints:
    """All jobs, in ratio order for the lanes that they are in."""
    rate = np.where(lane & 1, shop.jobs["late_cost"], shop.jobs["early_cost"])
    return sort_by_ratio(list_durations(shop, lane >> 1), rate)


def build_plan(shop: Shop, lane: Ints) -> Plan:
    """Turn a lane for each job into a timed plan, with the best straddler on each machine."""
    outwards = _sort_outwards(shop, lane)
    late = (lane[outwards] & 1).astype(bool)
    plan = time_plan(shop, np.append(outwards[~late][::-1], outwards[late]), lane >> 1)
    if len(lane) > _MOST_JOBS_TO_POLISH or not can_be_late(shop):
        return plan
    lane = read_lanes(shop, plan)
    part = np.where(list_durations(shop, plan.machine) > 0, lane & 1, 2) + 3 * plan.machine
    outwards = _sort_outwards(shop, lane)
    by_part = outwards[np.argsort(part[outwards], kind="stable")]
    order = np.empty_like(lane)
    arrange(shop, by_part, np.searchsorted(part[by_part], np.arange(3 * len(shop.machines) + 1)), order)
    return min(plan, time_plan(shop, order, plan.machine), key=lambda each: each.cost)


@kernel
def arrange(shop: Shop, by_part: Ints, first: Ints, order: Ints) -> None:
    """Write every machine's best running order. Each has three parts: early, late, and of no duration."""
    for machine in range(len(shop.machines)):
        edges = first[3 * machine :]
        early, late, instant = by_part[edges[0] : edges[1]], by_part[edges[1] : edges[2]], by_part[edges[2] : edges[3]]
        straddler = find_straddler(shop, machine, early, late, instant, np.inf)[1]
        write_order(shop, machine, early, late, instant, straddler, order[edges[0] : edges[3]])


@routine
def _sum_lane(shop: Shop, machine: int, lane: Ints, side: int) -> tuple[float, float, float]:
    """A lane's load, its total cost rate, and its cost if it touches the due date."""
    load = rate = cost = 0.0
    for job in lane:
        duration = get_duration(shop, job, machine)
        own = get_rate(shop, job, side)
        cost += own * (load + side * duration)
        load, rate = load + duration, rate + own
    return load, rate, cost


@inline
def get_rate(shop: Shop, job: int, side: int) -> float:
    """Return one job's cost rate on one side of the due date."""
    return float(shop.jobs[job].late_cost if side == LATE else shop.jobs[job].early_cost)


@routine
def find_straddler(shop: Shop, machine: int, early: Ints, late: Ints, instant: Ints, limit: float) -> tuple[float, int]:
    """Return the least cost below `limit` with any one job across the due date, and that job, or -1 for none."""
    room = shop.jobs[0].due - shop.machines[machine].available_from
    load, early_rate, early_cost = _sum_lane(shop, machine, early, EARLY)
    _, late_rate, late_cost = _sum_lane(shop, machine, late, LATE)
    best, straddler = limit if is_beyond(load, room) else min(limit, early_cost + late_cost), -1
    for side in range(2):
        inner, outer_rate = 0.0, late_rate if side == LATE else early_rate
        for job in late if side == LATE else early:
            duration, own = get_duration(shop, job, machine), get_rate(shop, job, side)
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
    """Fill `order` from both ends; jobs of no duration go on the cheaper side of the straddler."""
    front, back = 0, len(order) - 1
    before = shop.jobs[0].due - shop.machines[machine].available_from
    for job in early[::-1]:
        if job != straddler:
            order[front], front = job, front + 1
            before -= get_duration(shop, job, machine)
    for job in late[::-1]:
        if job != straddler:
            order[back], back = job, back - 1
    after = get_duration(shop, straddler, machine) - before if straddler >= 0 else 0.0
    for job in instant:
        if before * shop.jobs[job].early_cost <= after * shop.jobs[job].late_cost or straddler < 0:
            order[front], front = job, front + 1
        else:
            order[back], back = job, back - 1
    if straddler >= 0:
        order[front] = straddler
