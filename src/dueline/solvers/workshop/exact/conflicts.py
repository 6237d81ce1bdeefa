"""Finds the jobs to blame where a workshop has no plan."""

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.detours import shorten_by_detours
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, has_limit, measure_overruns, select_jobs
from dueline.solvers.workshop.exact.proof import has_no_plan
from dueline.solvers.workshop.reach import Reach, compute_reach

_A_TRY = 100 * MILLISECOND
_SIZES = (2, 5, 12, 30)
_MOST_MISSES_TRIED = 4
_MOST_FAMILIES = 200


def reduce_conflict(run: Run, shop: Workshop) -> Ints:
    """Return jobs whose limits leave no plan together. Each limit is dropped in turn, while time allows."""
    jobs = shop.jobs.copy()
    for job in np.flatnonzero(has_limit(shop)):
        if run.is_closing():
            break
        eased = shop._replace(jobs=jobs.copy())
        eased.jobs["latest_end"][job], eased.jobs["fixed_start"][job] = shop.horizon, np.inf
        if has_no_plan(run, eased, compute_reach(eased), _A_TRY)[0]:
            jobs = eased.jobs
    return np.flatnonzero(has_limit(shop._replace(jobs=jobs)))


def _shorten_setups(shop: Workshop) -> Workshop:
    """A job that is left out may have been the quickest way from one family to another."""
    families = shop.setups.shape[2]
    if families > _MOST_FAMILIES:
        return shop._replace(setups=np.zeros_like(shop.setups))
    shortest = np.full(families, np.inf)
    np.minimum.at(shortest, shop.jobs["family"], shop.durations.min(axis=1))
    return shop._replace(setups=shorten_by_detours(shop.setups, shortest))


def _list_rivals(shop: Workshop, plan: Plan, missed: int, size: int) -> Ints:
    """The job, its nearest earlier steps, and the jobs with limits that compete for its machines nearest in time."""
    competes = ((shop.durations < np.inf) & (shop.durations[missed] < np.inf)).any(axis=1)
    rivals = np.flatnonzero(competes & has_limit(shop))
    wanted = np.minimum(shop.jobs["fixed_start"], shop.jobs["latest_end"] - (plan.end - plan.start))
    until = wanted + plan.end - plan.start
    apart = np.maximum(wanted[rivals] - until[missed], wanted[missed] - until[rivals])
    jobs = dict.fromkeys([missed, *rivals[np.argsort(apart, kind="stable")[:size]].tolist()])
    for _ in range(size):
        jobs |= dict.fromkeys(before for job in jobs for before in shop.before.get(job))
    return np.array(list(jobs)[: 2 * size])


def find_local_conflicts(run: Run, shop: Workshop, reach: Reach) -> Worker:
    """Look, around the limits that the nearest plan misses, for a few jobs that have no plan even on their own."""
    relaxed = _shorten_setups(shop)._replace(jobs=shop.jobs.copy())
    relaxed.jobs["release"] = reach.start
    for size in _SIZES:
        for turn in range(_MOST_MISSES_TRIED):
            plan = run.plan
            assert plan is not None
            missed = np.flatnonzero(measure_overruns(shop, plan.start, plan.end) * has_limit(shop))
            if turn >= len(missed):
                break
            jobs = _list_rivals(
                shop, plan, int(missed[turn * len(missed) // min(len(missed), _MOST_MISSES_TRIED)]), size
            )
            part = select_jobs(relaxed, jobs)
            impossible, work = has_no_plan(run, part, compute_reach(part), _A_TRY)
            if impossible:
                yield Step(work, bound=np.inf, conflict=np.sort(jobs[reduce_conflict(run, part)]))
                return
            yield Step(work, rest=work)
