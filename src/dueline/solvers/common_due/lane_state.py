"""Lanes kept so that the cost of a job joining or leaving one takes O(log n) to work out."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.shape import EARLY, LATE, can_be_late, compute_rooms, get_rate, sort_all_by_ratio
from dueline.solvers.core.bitset import count_words, find_next_member, flip
from dueline.solvers.core.kernel import IntTable, inline, kernel, record
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, get_duration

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


class LaneState(NamedTuple):
    """Each job's lane, with the running totals that price a change to it."""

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


def build_lane_state(shop: Shop, lane_of: Ints, overrun_rate: float) -> LaneState:
    """Put each job in the lane that `lane_of`, shape (jobs,), gives it."""
    jobs, machines = len(shop.jobs), len(shop.machines)
    orders = sort_all_by_ratio(shop)
    ranks = np.empty_like(orders)
    np.put_along_axis(ranks, orders, np.arange(jobs)[None], axis=1)
    lanes = np.zeros(2 * machines, _LANE)
    lanes["row"] = (2 * shop.machines["column"][:, None] + [EARLY, LATE]).ravel()
    trees = np.zeros((2 * machines, jobs + 1), _NODE)
    members = np.zeros((2 * machines, count_words(jobs)), np.int64)
    rate = 0.0 if can_be_late(shop) else overrun_rate
    state = LaneState(
        shop,
        lane_of.copy(),
        lanes,
        orders,
        ranks,
        trees,
        members,
        compute_rooms(shop),
        np.empty(machines),
        np.zeros(16, np.int64),
        rate,
    )
    enter_jobs(state)
    return state


@kernel
def enter_jobs(state: LaneState) -> None:
    """Fill an empty state's totals, trees and costs from its `lane_of`."""
    for job, lane in enumerate(state.lane_of):
        record_change(state, lane, price_change(state, lane, NOBODY, job))
    for machine in range(len(state.costs)):
        early, late = get_totals(state, 2 * machine), get_totals(state, 2 * machine + 1)
        state.costs[machine] = price_machine(state, machine, early, late, np.inf)


@inline
def _price_joining(state: LaneState, lane: int, job: int, duration: float, rate: float) -> float:
    """What the lane's cost grows by when `job` takes its place in ratio order."""
    inner_load, outer_rate = 0.0, state.lanes[lane].rate
    node = state.ranks[state.lanes[lane].row, job]
    while node > 0:
        inner_load += state.trees[lane, node].load
        outer_rate -= state.trees[lane, node].rate
        node &= node - 1
    return float(rate * (inner_load + (lane & 1) * duration) + duration * outer_rate)


@inline
def get_totals(state: LaneState, lane: int) -> Totals:
    """Return a lane's totals as they stand."""
    own = state.lanes[lane]
    return Totals(own.load, own.rate, own.cost, np.int64(NOBODY), np.int64(NOBODY))  # type: ignore[arg-type]


@inline
def price_change(state: LaneState, lane: int, leaver: int, joiner: int) -> Totals:
    """Return a lane's totals with one job taken out and one put in. Either may be `NOBODY`."""
    load, rate, cost = state.lanes[lane].load, state.lanes[lane].rate, state.lanes[lane].cost
    freed = lost = 0.0
    if leaver != NOBODY:
        freed, lost = get_duration(state.shop, leaver, lane >> 1), get_rate(state.shop, leaver, lane & 1)
        cost -= _price_joining(state, lane, leaver, freed, lost) - freed * lost
    if joiner != NOBODY:
        taken, gained = get_duration(state.shop, joiner, lane >> 1), get_rate(state.shop, joiner, lane & 1)
        cost += _price_joining(state, lane, joiner, taken, gained) - min(lost * taken, gained * freed)
        load, rate = load + taken, rate + gained
    return Totals(load - freed, rate - lost, cost, leaver, joiner)


@inline
def record_change(state: LaneState, lane: int, totals: Totals) -> None:
    """Make the change to a lane that `price_change` priced."""
    own = state.lanes[lane]
    own.load, own.rate, own.cost = totals.load, totals.rate, totals.cost
    for job, sign in ((totals.leaver, -1.0), (totals.joiner, 1.0)):
        if job != NOBODY:
            load, rate = get_duration(state.shop, job, lane >> 1), get_rate(state.shop, job, lane & 1)
            flip(state.members[lane], state.ranks[own.row, job])
            node = state.ranks[own.row, job] + 1
            while node < state.trees.shape[1]:
                state.trees[lane, node].load += sign * load
                state.trees[lane, node].rate += sign * rate
                node += node & -node
    if totals.joiner != NOBODY:
        state.lane_of[totals.joiner] = lane


@inline
def bound_machine(state: LaneState, machine: int, early: Totals, late: Totals) -> float:
    """Return the machine's cost if its jobs moved as far as its room makes or lets them, and none crossed the date."""
    room, cost = state.rooms[machine], early.cost + late.cost
    excess = early.load - room
    if state.overrun_rate > 0:
        return float(cost + state.overrun_rate * excess if is_beyond(early.load, max(room, 0.0)) else cost)
    return float(cost + excess * (late.rate - early.rate) if excess > 0 or late.rate > early.rate else cost)


@inline
def price_machine(state: LaneState, machine: int, early: Totals, late: Totals, limit: float) -> float:
    """Return `bound_machine` plus what the jobs that cross the date add. Give up once that passes `limit`."""
    cost, excess = bound_machine(state, machine, early, late), early.load - state.rooms[machine]
    if state.overrun_rate > 0 or state.rooms[machine] <= 0 or (excess <= 0 and late.rate <= early.rate):
        return cost
    side, totals = (EARLY, early) if excess > 0 else (LATE, late)
    lane, shift, gain_rate = 2 * machine + (side & 1), abs(excess), late.rate - early.rate
    distance, rank = 0.0, _find_next_rank(state, lane, totals, 0)
    while rank >= 0 and cost < limit:
        job = state.orders[state.lanes[lane].row, rank]
        duration, own = get_duration(state.shop, job, machine), state.shop.jobs[job]
        state.crossings[0] += 1
        distance += side * duration
        if distance >= shift:
            break
        if side == LATE and gain_rate <= own.early_cost + own.late_cost:
            return float(cost + gain_rate * (shift - distance))  # moving any sooner would not pay
        cost += (own.early_cost + own.late_cost) * (shift - distance)
        gain_rate -= own.early_cost + own.late_cost
        distance += (1 - side) * duration
        rank = _find_next_rank(state, lane, totals, rank + 1)
    return cost


@inline
def _find_next_rank(state: LaneState, lane: int, totals: Totals, first: int) -> int:
    ranks = state.ranks[state.lanes[lane].row]
    rank = find_next_member(state.members[lane], first)
    if totals.leaver != NOBODY and rank == ranks[totals.leaver]:
        rank = find_next_member(state.members[lane], rank + 1)
    if totals.joiner != NOBODY and ranks[totals.joiner] >= first and not 0 <= rank < ranks[totals.joiner]:
        return int(ranks[totals.joiner])
    return rank
