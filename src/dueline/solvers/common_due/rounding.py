"""From shares of lanes to a lane for each job, and the shares to start from."""

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.pools import Pools, assign_machine_lanes
from dueline.solvers.common_due.shape import EARLY, LATE, build_plan, get_rates, sort_by_ratio
from dueline.solvers.core.kernel import FloatTable, IntTable, kernel
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan


def guess_shares(shop: Shop, pools: Pools) -> Floats:
    """Return starting shares, in which the jobs that mind lateness most fill the room before the due date."""
    lanes, work = pools.lanes, shop.durations.min(axis=1)
    early_rate, late_rate = get_rates(shop, EARLY), get_rates(shop, LATE)
    keenest = sort_by_ratio(early_rate, late_rate)
    wanted = work.sum() * late_rate.sum() / (early_rate.sum() + late_rate.sum() or 1.0)
    side = np.full(len(work), LATE)
    side[keenest[np.cumsum(work[keenest]) <= min(wanted, lanes["room"].sum())]] = EARLY

    durations = shop.durations.T
    fitness = np.divide(work, durations, out=np.ones(durations.shape), where=durations > work) ** 4
    fitness = np.where(durations < np.inf, fitness + 1e-9, 0)
    shares: Floats = np.where(lanes["side"][:, None] == side, 1.0, 1e-20)
    shares *= lanes["pace"][:, None]
    shares *= fitness[lanes["column"]]
    shares /= shares.sum(axis=0)
    return shares


def round_shares(shop: Shop, pools: Pools, orders: IntTable, shares: Floats) -> Plan:
    """Round so that each lane's load stays near its share of the load, all the way out from the due date."""
    work, sides = shop.durations.min(axis=1), pools.lanes["side"]
    outwards = [sort_by_ratio(work, get_rates(shop, side)) for side in (EARLY, LATE)] if len(orders) > 2 else orders
    early_share = shares[sides == EARLY].sum(axis=0)
    is_early = early_share > 0.5
    torn = outwards[EARLY][(np.abs(early_share - 0.5) < 0.5 - 1e-6)[outwards[EARLY]]]
    choose_sides(torn, work, early_share, is_early)

    pooled_lane = np.empty(len(work), np.int64)
    for side, on_side in ((EARLY, is_early), (LATE, ~is_early)):
        jobs = outwards[side][on_side[outwards[side]]]
        choose_lanes(shop, pools, np.flatnonzero(sides == side), jobs, shares, np.zeros(len(sides)), pooled_lane)
    return build_plan(shop, assign_machine_lanes(shop, pools, orders, pooled_lane))


@kernel
def choose_sides(jobs: Ints, work: Floats, early_share: Floats, is_early: NDArray[np.bool_]) -> None:
    """Set `is_early` for these jobs in turn, so that the early work stays near the sum of their early shares."""
    owed = 0.0
    for job in jobs:
        owed += work[job] * early_share[job]
        is_early[job] = owed > work[job] / 2
        owed -= work[job] * is_early[job]


@kernel
def choose_lanes(
    shop: Shop, pools: Pools, lanes: Ints, jobs: Ints, shares: FloatTable, owed: Floats, pooled_lane: Ints
) -> None:
    """Give each job to the one of `lanes` that is owed most work, among those that have a share of it."""
    for job in jobs:
        total = 0.0
        for lane in lanes:
            total += shares[lane, job]
        most, chosen, taken = -np.inf, -1, 0.0
        for lane in lanes:
            if shares[lane, job] > 0:
                duration = shop.durations[job, pools.lanes[lane].column]
                owed[lane] += duration * shares[lane, job] / total
                claim = (owed[lane] - duration / 2) * pools.lanes[lane].factor
                if claim > most:
                    most, chosen, taken = claim, lane, duration
        owed[chosen] -= taken
        pooled_lane[job] = chosen
