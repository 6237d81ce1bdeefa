"""The lane bound: jobs may be shared between lanes, and each early lane's room has a price.

With x a lane's shares, w its cost rates and p its durations, the lane costs `x'Qx / 2` plus a linear term,
where `Q[i, j] = min(w[i] * p[j], w[j] * p[i])`. That is convex, so its tangent at any point gives a bound.
Douglas-Rachford splitting finds a good point: it takes turns between each lane's own best shares, which one
sweep in and one sweep out give exactly, and making each job's shares add up to 1.
"""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats
from dueline.solvers.common_due.pools import Pools
from dueline.solvers.common_due.shape import EARLY, LATE, get_rates
from dueline.solvers.core.kernel import FloatTable, IntTable, inline, kernel, routine
from dueline.solvers.core.shop import Shop

_OVERSHOOT = 1.7
_COUPLING, _DURATION, _FREE, _PER_PRICE = range(4)


class Relaxation(NamedTuple):
    """Tables have a row for each pooled lane and a column for each job."""

    pools: Pools
    orders: IntTable
    durations: FloatTable  # a row for each column of the shop's durations
    rates: FloatTable  # a row for each side
    stiffness: Floats  # how hard each job is held to its last shares
    aim: FloatTable  # the splitting's state: -inf where the lane cannot take the job
    shares: FloatTable  # a job's add up to 1
    prices: Floats
    cheapest: Floats
    sweep: FloatTable


def build_relaxation(shop: Shop, pools: Pools, orders: IntTable, shares: Floats) -> Relaxation:
    """Set up the splitting from starting `shares`, shape (pooled lanes, jobs)."""
    jobs, durations = len(shop.jobs), np.ascontiguousarray(shop.durations.T)
    rate = np.array([get_rates(shop, EARLY), get_rates(shop, LATE)])
    # A job's gradient is about its cost rate times the length of a lane.
    length = durations.min(axis=0).sum() / pools.lanes["pace"].sum() or 1.0
    stiffness = length * (rate.sum(axis=0) + (0.05 * rate.mean() or 1.0))
    aim = np.where(np.isfinite(durations)[pools.lanes["column"]], shares, -np.inf)
    scratch = np.zeros(len(shares)), np.empty(jobs), np.empty((jobs, 4))
    return Relaxation(pools, orders, durations, rate, stiffness, aim, shares, *scratch)


def loosen(relaxation: Relaxation, by: float) -> None:
    """Let jobs move `by` times further in a step, without losing what is known of the gradients."""
    relaxation.stiffness[:] /= by
    relaxation.aim[:] = by * relaxation.aim - (by - 1) * relaxation.shares


@inline
def _price_own_share(relaxation: Relaxation, lane: int, rate: float, duration: float) -> float:
    pooled = relaxation.pools.lanes[lane]
    return float(rate * ((pooled.side - 0.5) * pooled.factor * duration + pooled.delay))


@kernel
def relax(relaxation: Relaxation, steps: int) -> None:
    """Take that many Douglas-Rachford steps, which update `shares` and `prices` in place."""
    for _ in range(steps):
        for lane in range(len(relaxation.prices)):
            _sweep_inwards(relaxation, lane)
            _sweep_outwards(relaxation, lane)
        for job in range(len(relaxation.stiffness)):
            _share_out(relaxation, job)


@routine
def _sweep_inwards(relaxation: Relaxation, lane: int) -> None:
    """Eliminate jobs from the outside in: the rate beyond a job is linear in the load inside it."""
    pooled, sweep = relaxation.pools.lanes[lane], relaxation.sweep
    order, durations = relaxation.orders[2 * pooled.column + pooled.side], relaxation.durations[pooled.column]
    per_load = beyond = beyond_per_price = 0.0
    for place in range(len(order) - 1, -1, -1):
        job = order[place]
        duration = durations[job]
        rate = relaxation.rates[pooled.side, job]
        stiffness = relaxation.stiffness[job]
        if duration == np.inf:
            continue
        pull = stiffness * (2 * relaxation.shares[lane, job] - relaxation.aim[lane, job])
        coupling = rate / pooled.pace + duration * per_load
        scale = 1 / (duration * coupling + stiffness)
        free = (pull - _price_own_share(relaxation, lane, rate, duration) - duration * beyond) * scale
        per_price = duration * (1 - beyond_per_price) * scale
        sweep[place, _COUPLING], sweep[place, _DURATION] = coupling * scale, duration
        sweep[place, _FREE], sweep[place, _PER_PRICE] = free, per_price
        per_load -= coupling * coupling * scale
        beyond, beyond_per_price = beyond + coupling * free, beyond_per_price + coupling * per_price


@routine
def _sweep_outwards(relaxation: Relaxation, lane: int) -> None:
    """Read off the lane's best shares, at the least price that keeps them within its room."""
    pooled, sweep = relaxation.pools.lanes[lane], relaxation.sweep
    order, durations = relaxation.orders[2 * pooled.column + pooled.side], relaxation.durations[pooled.column]
    load = load_per_price = 0.0
    stop = 0
    for place in range(len(order)):
        if durations[order[place]] < np.inf:
            sweep[place, _FREE] -= sweep[place, _COUPLING] * load
            sweep[place, _PER_PRICE] -= sweep[place, _COUPLING] * load_per_price
            load += sweep[place, _DURATION] * sweep[place, _FREE]
            load_per_price += sweep[place, _DURATION] * sweep[place, _PER_PRICE]
            stop = place + 1
    crowded = pooled.side == EARLY and load > pooled.room and load_per_price > 0
    price = relaxation.prices[lane] = (load - pooled.room) / load_per_price if crowded else 0.0
    for place in range(stop):
        job = order[place]
        if durations[job] < np.inf:
            wish = sweep[place, _FREE] - price * sweep[place, _PER_PRICE]
            relaxation.aim[lane, job] += _OVERSHOOT * (wish - relaxation.shares[lane, job])


@inline
def _share_out(relaxation: Relaxation, job: int) -> None:
    """The nearest shares to the job's aims that are not negative and add up to 1."""
    aim, lanes = relaxation.aim, len(relaxation.prices)
    level, kept = -np.inf, lanes + 1
    for lane in range(lanes):
        level = max(level, aim[lane, job] - 1)
    while True:
        total, count = 0.0, 0
        for lane in range(lanes):
            above = aim[lane, job] > level
            total, count = total + (aim[lane, job] if above else 0.0), count + above
        if count >= kept or count == 0:
            break
        level, kept = (total - 1) / count, count
    for lane in range(lanes):
        relaxation.shares[lane, job] = max(aim[lane, job] - level, 0.0)


@kernel
def compute_tangent(relaxation: Relaxation, point: FloatTable, slopes: FloatTable) -> tuple[float, float]:
    """Return the bound that the tangent at `point` gives, and the priced cost at the point itself.

    `slopes` gets the gradient, if it has a row for each lane.
    """
    relaxation.cheapest[:] = np.inf
    below = value = 0.0
    for lane in range(len(point)):
        pooled, price = relaxation.pools.lanes[lane], relaxation.prices[lane]
        order = relaxation.orders[2 * pooled.column + pooled.side]
        durations = relaxation.durations[pooled.column]
        rate, outer_rates = relaxation.rates[pooled.side], relaxation.sweep[:, 0]
        outer_rate = load = curvature = 0.0
        for place in range(len(order) - 1, -1, -1):
            outer_rates[place] = outer_rate
            outer_rate += rate[order[place]] * point[lane, order[place]]
        for place, job in enumerate(order):
            if durations[job] < np.inf:
                load += durations[job] * point[lane, job]
                crowding = (rate[job] * load + durations[job] * outer_rates[place]) / pooled.pace
                slope = (
                    crowding + _price_own_share(relaxation, lane, rate[job], durations[job]) + price * durations[job]
                )
                relaxation.cheapest[job] = min(relaxation.cheapest[job], slope)
                curvature, value = curvature + crowding * point[lane, job], value + slope * point[lane, job]
                if len(slopes):
                    slopes[lane, job] = slope
        below += curvature / 2 + price * pooled.room
    least = size = 0.0
    for slope in relaxation.cheapest:
        least, size = least + slope, size + abs(slope)
    rounding = 4e-16 * (8 + len(relaxation.cheapest) ** 0.5) * (size + abs(below))
    return least - below - rounding, value - below
