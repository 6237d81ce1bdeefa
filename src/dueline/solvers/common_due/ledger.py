"""Lanes kept so that the cost of a job joining or leaving one takes O(log n) to work out."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.shape import EARLY, LATE, allows_late, rate_of, ratio_orders, rooms
from dueline.solvers.core.bitset import flip, next_member, words_for
from dueline.solvers.core.kernel import IntTable, inline, kernel, record
from dueline.solvers.core.scaling import misses
from dueline.solvers.core.shop import Shop, duration_on

NOBODY = -1
_LANE = record(load=float, rate=float, cost=float, row=np.int64)
_NODE = record(load=float, rate=float)


class Totals(NamedTuple):
    """A lane, or what it would be with one job fewer and one more. `cost` is for a lane that touches the date."""

    load: float
    rate: float
    cost: float
    leaver: int
    joiner: int


class Ledger(NamedTuple):
    shop: Shop
    lane_of: Ints
    lanes: Annotated[NDArray[np.void], _LANE]
    orders: IntTable  # a lane's `row` here and in `ranks` has its ratio order
    ranks: IntTable
    trees: Annotated[NDArray[np.void], _NODE, 2]  # a Fenwick tree for each lane, by rank
    members: IntTable  # a set of ranks for each lane
    rooms: Floats
    costs: Floats  # of each machine
    crossings: Ints  # counts the jobs looked at near the due date, which can be most of the work
    overrun_rate: float  # what a unit of time too many costs where no job may be late; else 0


def ledger_of(shop: Shop, lane_of: Ints, overrun_rate: float) -> Ledger:
    jobs, machines = len(shop.jobs), len(shop.machines)
    orders = ratio_orders(shop)
    ranks = np.empty_like(orders)
    np.put_along_axis(ranks, orders, np.arange(jobs)[None], axis=1)
    lanes = np.zeros(2 * machines, _LANE)
    lanes["row"] = (2 * shop.machines["column"][:, None] + [EARLY, LATE]).ravel()
    trees = np.zeros((2 * machines, jobs + 1), _NODE)
    members = np.zeros((2 * machines, words_for(jobs)), np.int64)
    rate = 0.0 if allows_late(shop) else overrun_rate
    ledger = Ledger(
        shop,
        lane_of.copy(),
        lanes,
        orders,
        ranks,
        trees,
        members,
        rooms(shop),
        np.empty(machines),
        np.zeros(16, np.int64),
        rate,
    )
    enter_jobs(ledger)
    return ledger


@kernel
def enter_jobs(ledger: Ledger) -> None:
    for job, lane in enumerate(ledger.lane_of):
        record_change(ledger, lane, changed(ledger, lane, NOBODY, job))
    for machine in range(len(ledger.costs)):
        early, late = unchanged(ledger, 2 * machine), unchanged(ledger, 2 * machine + 1)
        ledger.costs[machine] = machine_cost(ledger, machine, early, late, np.inf)


@inline
def _cost_of_joining(ledger: Ledger, lane: int, job: int, duration: float, rate: float) -> float:
    """What the lane's cost grows by when `job` takes its place in ratio order."""
    inner_load, outer_rate = 0.0, ledger.lanes[lane].rate
    node = ledger.ranks[ledger.lanes[lane].row, job]
    while node > 0:
        inner_load += ledger.trees[lane, node].load
        outer_rate -= ledger.trees[lane, node].rate
        node &= node - 1
    return float(rate * (inner_load + (lane & 1) * duration) + duration * outer_rate)


@inline
def unchanged(ledger: Ledger, lane: int) -> Totals:
    own = ledger.lanes[lane]
    return Totals(own.load, own.rate, own.cost, np.int64(NOBODY), np.int64(NOBODY))  # type: ignore[arg-type]


@inline
def changed(ledger: Ledger, lane: int, leaver: int, joiner: int) -> Totals:
    load, rate, cost = ledger.lanes[lane].load, ledger.lanes[lane].rate, ledger.lanes[lane].cost
    freed = lost = 0.0
    if leaver != NOBODY:
        freed, lost = duration_on(ledger.shop, leaver, lane >> 1), rate_of(ledger.shop, leaver, lane & 1)
        cost -= _cost_of_joining(ledger, lane, leaver, freed, lost) - freed * lost
    if joiner != NOBODY:
        taken, gained = duration_on(ledger.shop, joiner, lane >> 1), rate_of(ledger.shop, joiner, lane & 1)
        cost += _cost_of_joining(ledger, lane, joiner, taken, gained) - min(lost * taken, gained * freed)
        load, rate = load + taken, rate + gained
    return Totals(load - freed, rate - lost, cost, leaver, joiner)


@inline
def record_change(ledger: Ledger, lane: int, totals: Totals) -> None:
    own = ledger.lanes[lane]
    own.load, own.rate, own.cost = totals.load, totals.rate, totals.cost
    for job, sign in ((totals.leaver, -1.0), (totals.joiner, 1.0)):
        if job != NOBODY:
            load, rate = duration_on(ledger.shop, job, lane >> 1), rate_of(ledger.shop, job, lane & 1)
            flip(ledger.members[lane], ledger.ranks[own.row, job])
            node = ledger.ranks[own.row, job] + 1
            while node < ledger.trees.shape[1]:
                ledger.trees[lane, node].load += sign * load
                ledger.trees[lane, node].rate += sign * rate
                node += node & -node
    if totals.joiner != NOBODY:
        ledger.lane_of[totals.joiner] = lane


@inline
def least_cost(ledger: Ledger, machine: int, early: Totals, late: Totals) -> float:
    """The machine's cost if its jobs moved as far as its room makes or lets them, and none crossed the date."""
    room, cost = ledger.rooms[machine], early.cost + late.cost
    excess = early.load - room
    if ledger.overrun_rate > 0:
        return float(cost + ledger.overrun_rate * excess if misses(early.load, max(room, 0.0)) else cost)
    return float(cost + excess * (late.rate - early.rate) if excess > 0 or late.rate > early.rate else cost)


@inline
def machine_cost(ledger: Ledger, machine: int, early: Totals, late: Totals, limit: float) -> float:
    """`least_cost` and what the jobs that do cross the date add to it. Gives up once that passes `limit`."""
    cost, excess = least_cost(ledger, machine, early, late), early.load - ledger.rooms[machine]
    if ledger.overrun_rate > 0 or ledger.rooms[machine] <= 0 or (excess <= 0 and late.rate <= early.rate):
        return cost
    side, totals = (EARLY, early) if excess > 0 else (LATE, late)
    lane, shift, gain_rate = 2 * machine + (side & 1), abs(excess), late.rate - early.rate
    distance, rank = 0.0, _next_rank(ledger, lane, totals, 0)
    while rank >= 0 and cost < limit:
        job = ledger.orders[ledger.lanes[lane].row, rank]
        duration, own = duration_on(ledger.shop, job, machine), ledger.shop.jobs[job]
        ledger.crossings[0] += 1
        distance += side * duration
        if distance >= shift:
            break
        if side == LATE and gain_rate <= own.early_cost + own.late_cost:
            return float(cost + gain_rate * (shift - distance))  # moving any sooner would not pay
        cost += (own.early_cost + own.late_cost) * (shift - distance)
        gain_rate -= own.early_cost + own.late_cost
        distance += (1 - side) * duration
        rank = _next_rank(ledger, lane, totals, rank + 1)
    return cost


@inline
def _next_rank(ledger: Ledger, lane: int, totals: Totals, first: int) -> int:
    ranks = ledger.ranks[ledger.lanes[lane].row]
    rank = next_member(ledger.members[lane], first)
    if totals.leaver != NOBODY and rank == ranks[totals.leaver]:
        rank = next_member(ledger.members[lane], rank + 1)
    if totals.joiner != NOBODY and ranks[totals.joiner] >= first and not 0 <= rank < ranks[totals.joiner]:
        return int(ranks[totals.joiner])
    return rank
