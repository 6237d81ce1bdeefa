"""Looks for a few jobs that have no plan even on their own, around the limits that the nearest plan misses."""

import math

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop
from dueline.solvers.subsets.proof import estimate_work, find_optimum, find_smallest_conflict

_MOST_NEIGHBOURS = 12
_MOST_PLACES = 4
_WORK_A_PLACE = 60 * MILLISECOND


def find_local_conflicts(run: ShopRun) -> Worker:
    """Yield an infinite bound, with the jobs to blame, if those around a missed limit have no plan."""
    if run.cost == math.inf:
        yield Step(0.0, rest=25 * MILLISECOND)  # the search usually finds a plan by then
    assert run.plan is not None
    release, latest, end = run.shop.jobs["release"], run.shop.jobs["latest_end"], run.plan.end
    missed = np.flatnonzero(is_beyond(end, latest))
    for worst in missed[np.argsort((latest - end)[missed], kind="stable")][:_MOST_PLACES]:
        distance = np.abs(latest - latest[worst]) + np.abs(release - release[worst])
        nearest = np.argsort(distance, kind="stable")[: min(_MOST_NEIGHBOURS, np.isfinite(latest).sum())]
        while len(nearest) > 1 and estimate_work(_select_jobs(run.shop, nearest)) > _WORK_A_PLACE:
            nearest = nearest[:-1]
        found = yield from find_optimum(_select_jobs(run.shop, nearest))
        if found is not None and found[1] is None:
            yield Step(0.0, bound=math.inf, conflict=np.sort(nearest[find_smallest_conflict(found[0])]))


def _select_jobs(shop: Shop, chosen: Ints) -> Shop:
    """Some of the jobs, at no cost, and with setups no longer than a detour through another job makes them."""
    jobs = shop.jobs[chosen]
    jobs["early_cost"] = jobs["late_cost"] = 0
    families, jobs["family"] = np.unique(jobs["family"], return_inverse=True)
    rows, shortest = np.append(families, -1), shop.durations.min() * shop.machines["factor"].min()
    detour = shop.setups[rows].min(axis=1)[:, None] + shortest + shop.setups[:-1, families].min(axis=0)
    setups = np.minimum(shop.setups[rows][:, families], detour)
    return Shop(jobs, shop.machines, shop.durations[chosen], np.ascontiguousarray(setups))
