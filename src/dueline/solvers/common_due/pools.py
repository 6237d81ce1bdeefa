"""Machines pooled for the bounds: like machines always, and unlike ones where there are too many to tell apart."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.shape import EARLY, LATE, can_be_late, compute_rooms, has_early_lane
from dueline.solvers.core.kernel import IntTable, kernel, record
from dueline.solvers.core.shop import Shop

# A pool's lane stands for the same side of all its machines. `pace` is their total speed and `room` the work
# that they can do before the due date. `factor` and `delay` are those of the machine that would cost least.
POOLED_LANE = record(
    side=np.int64,
    column=np.int64,
    first=np.int64,
    count=np.int64,
    pace=float,
    factor=float,
    room=float,
    delay=float,
)


class Pools(NamedTuple):
    """Groups of machines that a bound treats as one, each with an early and a late lane where it can have them."""

    lanes: Annotated[NDArray[np.void], POOLED_LANE]
    machines: Ints  # pool by pool; a lane has `count` of them from `first` on
    exact: bool  # whether only like machines were pooled


def pool_machines(shop: Shop, most: int) -> Pools:
    """Pool like machines, and unlike ones too where that would leave more than `most` pools."""
    room, factor, column = compute_rooms(shop), shop.machines["factor"], shop.machines["column"]
    has_early = has_early_lane(shop)
    machines = np.lexsort((room, factor, has_early, column))
    must_part = (np.diff(column[machines]) != 0) | np.diff(has_early[machines])
    unlike = np.cumsum(np.append(0, must_part | (np.diff(factor[machines]) != 0) | (np.diff(room[machines]) != 0)))
    exact = bool(unlike[-1] < most)
    parts = must_part | (np.diff(unlike if exact else unlike * most // (unlike[-1] + 1)) != 0)
    first = np.flatnonzero(np.append(True, parts))

    factor, room = factor[machines], room[machines]
    lanes = np.zeros((len(first), 2), POOLED_LANE)
    lanes["side"] = EARLY, LATE
    lanes["first"], lanes["count"] = first[:, None], np.diff(first, append=len(machines))[:, None]
    lanes["column"] = column[machines][first, None]
    lanes["pace"] = np.add.reduceat(1 / factor, first)[:, None]
    lanes["factor"] = np.column_stack([np.maximum.reduceat(factor, first), np.minimum.reduceat(factor, first)])
    lanes["room"][:, EARLY] = np.add.reduceat(room / factor, first)
    lanes["delay"][:, LATE] = np.minimum.reduceat(np.maximum(-room, 0), first)
    is_open = np.column_stack([has_early[machines][first], np.full(len(first), can_be_late(shop))])
    return Pools(lanes[is_open], machines, exact)


def assign_machine_lanes(shop: Shop, pools: Pools, orders: Ints, pooled_lane: Ints) -> Ints:
    """Return each job's lane on a machine, given its lane in a pool."""
    lane = np.empty_like(pooled_lane)
    spread(shop, pools, orders, pooled_lane, np.empty(len(shop.machines)), lane)
    return lane


@kernel
def spread(shop: Shop, pools: Pools, orders: IntTable, pooled_lane: Ints, busy: Floats, lane: Ints) -> None:
    """Deal each pooled lane's jobs outwards, in turn, to those of its machines that are no busier than most."""
    for index in range(len(pools.lanes)):
        pooled = pools.lanes[index]
        busy[: pooled.count] = 0.0
        turn, work = 0, 0.0
        for job in orders[2 * pooled.column + pooled.side]:
            if pooled_lane[job] != index:
                continue
            for _ in range(pooled.count):
                turn = turn + 1 if turn + 1 < pooled.count else 0
                if busy[turn] <= work / pooled.pace * (1 + 1e-9):
                    break
            machine = pools.machines[pooled.first + turn]
            busy[turn] += shop.durations[job, pooled.column] * shop.machines[machine].factor
            work += shop.durations[job, pooled.column]
            lane[job] = 2 * machine + pooled.side
