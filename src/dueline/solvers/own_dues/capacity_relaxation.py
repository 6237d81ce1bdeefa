"""A Lagrangian relaxation of capacity: a bound and a rough timetable for large problems.

Let any number of jobs run at once, charge each for its work at the price of the time that it runs in, and refund
the price of all the work that the machines could do. A real plan pays no more than the refund, so for any prices
the jobs' least charges, less the refund, are a lower bound. Sinkhorn's scaling finds the prices.
"""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats
from dueline.model.cost import compute_end_cost
from dueline.solvers.core.overload import bound_span, find_soonest_ends
from dueline.solvers.core.run import Step, Worker
from dueline.solvers.core.shop import Shop, bound_durations
from dueline.solvers.own_dues.dispatch import dispatch_with_leeway

_MOST_CELLS = 2_000_000
_FEWEST_PERIODS, _MOST_PERIODS = 16, 1_000
_SHARPENING = 0.7
_SCALINGS = 12


class Periods(NamedTuple):
    """Time cut into equal periods, with what each job would cost if it ended in each."""

    edges: Floats
    capacity: Floats  # the work that the machines can do in each
    work: Floats  # of each job
    end: Floats  # by job and period, the best time in it to end
    cost: Floats  # of that


def build_periods(shop: Shop) -> Periods | None:
    """Cut the shop's time into periods. Return None if too few fit in memory, or a job fits in none."""
    jobs, (begins, ends) = shop.jobs, bound_span(shop)
    count = min(_MOST_PERIODS, _MOST_CELLS // len(jobs), _FEWEST_PERIODS + 2 * len(jobs) // len(shop.machines))
    if count < _FEWEST_PERIODS or ends - begins <= 1e-9 * ends:
        return None
    edges = np.linspace(begins, ends, count + 1)
    opens, pace = shop.machines["available_from"], 1 / shop.machines["factor"]
    order = np.argsort(opens)
    open_by = np.searchsorted(opens[order], edges)
    paces, waits = (np.append(0, np.cumsum(column[order]))[open_by] for column in (pace, pace * opens))
    first = np.maximum(edges[:-1], find_soonest_ends(shop)[:, None] * (1 - 1e-13))
    last = np.minimum(edges[1:], jobs["latest_end"][:, None] * (1 + 1e-13))
    terms = [jobs[field][:, None] for field in ("due_from", "due", "early_cost", "late_cost")]
    end = np.clip(terms[1], first, last)
    cost = np.where(first <= last, compute_end_cost(end, *terms), np.inf)
    capacity = np.diff(edges * paces - waits) + 1e-14 * ends * pace.sum()
    return (
        Periods(edges, capacity, shop.durations.min(axis=1), end, cost) if np.isfinite(cost).any(axis=1).all() else None
    )


def compute_bound(shop: Shop, periods: Periods, prices: Floats) -> float:
    """Return the bound at these prices. A job is charged the lowest price of the periods that it could run in."""
    edges, work = periods.edges, periods.work
    reach = np.minimum(bound_durations(shop)[1] / (edges[1] - edges[0]) + 1 + 1e-6, len(prices)).astype(np.int64)
    lowest = [prices]
    for _ in range(reach.max()):
        lowest.append(np.minimum(lowest[-1], np.append(np.inf, lowest[-1][:-1])))
    charges = float((periods.cost + work[:, None] * np.array(lowest)[reach]).min(axis=1).sum())
    refund = float((prices * periods.capacity).sum())
    return charges - refund - 1e-13 * (charges + refund)


def raise_capacity_bound(shop: Shop) -> Worker:
    """Yield bounds at ever sharper prices, and towards the end the plans that those suggest."""
    periods = build_periods(shop)
    if periods is None or not periods.work.any():
        return
    edges, cells = periods.edges, periods.cost.size
    work = np.maximum(periods.work, 1e-3 * periods.work.mean())
    steepness = float(np.median((shop.jobs["early_cost"] + shop.jobs["late_cost"]) / work))
    blur, finest = steepness * (edges[-1] - edges[0]) / 4, steepness * (edges[1] - edges[0]) / 30
    rate, prices = periods.cost / work[:, None], np.zeros(len(edges) - 1)
    yield Step(40.0 * cells)
    while blur > finest:
        liking = (rate + prices) / -blur
        liking -= liking.max(axis=1, keepdims=True)
        liking = np.exp(np.maximum(liking, -200, out=liking), out=liking)
        discount, most = np.ones(len(prices)), np.exp(np.minimum(prices / blur, 3))
        for _ in range(_SCALINGS):
            demand = np.einsum("jp,j->p", liking, work / np.einsum("jp,p->j", liking, discount))
            discount = np.clip(periods.capacity / demand, 1e-3, most)
        prices, blur = np.maximum(prices - blur * np.log(discount), 0), blur * _SHARPENING
        yield Step(3e5 + 25.0 * cells, bound=compute_bound(shop, periods, prices))
        if blur < 5 * finest:
            ends = np.einsum("jp,p->j", liking * periods.end, discount) / np.einsum("jp,p->j", liking, discount)
            yield Step(2e5 + 1000 * len(work), dispatch_with_leeway(shop, ends))
