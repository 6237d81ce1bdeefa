"""The first plan and the bounds for a common due date, cheapest first."""

from collections.abc import Generator

import numpy as np

from dueline.solvers.common_due import enumeration, lane_state, pools, proof, rounding, search, shape, slot_prices
from dueline.solvers.common_due.relaxation import Relaxation, build_relaxation, compute_tangent, loosen, relax
from dueline.solvers.core.kernel import IntTable
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan, time_all

KERNELS = (
    time_all,
    shape.arrange,
    pools.spread,
    rounding.choose_sides,
    rounding.choose_lanes,
    slot_prices.fill_slots,
    relax,
    compute_tangent,
    lane_state.enter_jobs,
    search.anneal,
)
ONE_MACHINE_KERNELS = (enumeration.descend,)

_MOST_SHARES = 4_000_000
_QUICK_SHARES = 400_000
_MOST_STEPS, _COARSE_STEPS = 6_000, 80
_NO_SLOPES = np.empty((0, 0))


def _build_pools(shop: Shop) -> pools.Pools:
    return pools.pool_machines(shop, max(1, _MOST_SHARES // (2 * len(shop.jobs))))


def build_first_plan(shop: Shop, orders: IntTable) -> Plan:
    """Round the starting shares of the lanes to a plan. `orders` are from `sort_all_by_ratio`."""
    pooled = _build_pools(shop)
    return rounding.round_shares(shop, pooled, orders, rounding.guess_shares(shop, pooled))


def can_enumerate(shop: Shop) -> bool:
    """Tell whether the enumeration applies: one machine that opens before the due date, and jobs may be late."""
    return len(shop.machines) == 1 and shape.can_be_late(shop) and bool(shape.compute_rooms(shop)[0] > 0)


def raise_bounds(run: ShopRun, orders: IntTable) -> Worker:
    """Yield the slot bound, then the lane bound, and then on one machine the proof by enumeration."""
    if slot_pools := slot_prices.pool_for_slots(run.shop):
        yield from slot_prices.raise_slot_bound(run.shop, slot_pools, orders)
    pooled = _build_pools(run.shop)
    # Fewer pools give a looser bound much sooner.
    for most in (1, 8):
        coarse = pools.pool_machines(run.shop, most)
        if len(pooled.lanes) * len(run.shop.jobs) > _QUICK_SHARES and 2 * len(coarse.lanes) <= len(pooled.lanes):
            yield from raise_lane_bound(run.shop, coarse, orders, _COARSE_STEPS)
    relaxation = yield from raise_lane_bound(run.shop, pooled, orders)
    if can_enumerate(run.shop):
        yield Step(0.0, rest=1.0)  # so that the run takes in the plans found so far
        yield from proof.prove(run, relaxation)


def raise_lane_bound(
    shop: Shop, pooled: pools.Pools, orders: IntTable, most_steps: int = _MOST_STEPS
) -> Generator[Step, None, Relaxation]:
    """Yield bounds, and plans rounded from the relaxation, until more steps would gain next to nothing."""
    jobs = len(shop.jobs)
    relaxation = build_relaxation(shop, pooled, orders, rounding.guess_shares(shop, pooled))
    step_work = (22 + min(jobs // 4_000, 100)) * relaxation.shares.size  # large tables miss the cache
    at_a_time = 10 if 10 * step_work < 5 * MILLISECOND else 1
    # Rounding the shares costs about a job's duration times its rate for each job, so no more is needed.
    fine_enough = 1e-3 * float(relaxation.durations.min(axis=0).mean() * relaxation.rates.mean())
    fine_enough *= 1 if len(shop.machines) == 1 else jobs
    loosest = 1 + 0.03 * jobs / len(shop.machines) if shop.durations.shape[1] == 1 else 0.4
    best, next_plan, looseness = -np.inf, 10, 1.0
    for steps in range(10, most_steps + 1, 10):
        # Stiff steps settle the lanes' loads; loose ones then settle single jobs.
        wanted = min(0.1 + steps / 80, loosest)
        loosen(relaxation, wanted / looseness)
        looseness = wanted
        for _ in range(10 // at_a_time):
            relax(relaxation, at_a_time)
            yield Step(3e4 + step_work * at_a_time)
        bound, value = compute_tangent(relaxation, relaxation.shares, _NO_SLOPES)
        yield Step(1e5 + step_work, bound=bound)
        best = max(best, bound)
        settled = abs(value - best) <= fine_enough
        if settled or steps >= next_plan:
            next_plan *= 2
            yield Step(3e5 + step_work + 500 * jobs, rounding.round_shares(shop, pooled, orders, relaxation.shares))
        if settled:
            break
    return relaxation
