"""The first plan for jobs with their own dates, and which search goes on from it."""

import math
from types import ModuleType

import numpy as np

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import new_rng
from dueline.solvers.core.run import ShopRun, Worker
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan, time_all
from dueline.solvers.own_dues import annealing, memetic, neighbourhoods
from dueline.solvers.own_dues.board import mean_duration, never_idles
from dueline.solvers.own_dues.deadline_beam import plans_within_limits
from dueline.solvers.own_dues.dispatch import dispatch, dispatched

_MOST_JOBS_FOR_MEMETIC = 200
_MOST_JOBS_FOR_WINDOWS, _MOST_BACKLOG = 2_000, 3
_MOST_JOBS_FOR_TWO_RULES = 50_000
_MOST_JOBS_FOR_BEAMS, _WORK_BEFORE_BEAMS = 5_000, 50 * MILLISECOND


def _backlog(shop: Shop) -> float:
    """How late the jobs are on average, in mean durations, if all machines work as one through the due dates."""
    due, opens = shop.jobs["due"], shop.machines["available_from"].mean()
    order = np.argsort(due)
    ends = opens + np.cumsum(shop.durations.min(axis=1)[order]) / (1 / shop.machines["factor"]).sum()
    return float(np.maximum(ends - np.maximum(due[order], opens), 0).mean()) / mean_duration(shop)


def _method_for(shop: Shop) -> ModuleType:
    """Windows measure better where machines have time to spare and jobs a choice among them."""
    jobs, may_idle = len(shop.jobs), not never_idles(shop)
    if jobs <= _MOST_JOBS_FOR_WINDOWS and len(shop.machines) > 1 and may_idle and _backlog(shop) <= _MOST_BACKLOG:
        return neighbourhoods
    return memetic if jobs <= _MOST_JOBS_FOR_MEMETIC else annealing


def kernels_for(shop: Shop) -> tuple[object, ...]:
    return time_all, dispatch, *_method_for(shop).KERNELS


def first_plan(shop: Shop) -> Plan:
    plans = [dispatched(shop, by_ratio=False)]
    if len(shop.jobs) <= _MOST_JOBS_FOR_TWO_RULES:
        plans.append(dispatched(shop, by_ratio=True, foresight=2.0, setup_weight=2.0))
    return min(plans, key=lambda plan: (plan.overrun, plan.cost))


def search(run: ShopRun, stream: int) -> Worker:
    steps: Worker = _method_for(run.shop).search(run, new_rng(run.limits.seed, stream), stream)
    needs_beams = run.cost == math.inf and stream == 0 and len(run.shop.jobs) <= _MOST_JOBS_FOR_BEAMS
    return _with_beams(run, steps) if needs_beams else steps


def _with_beams(run: ShopRun, steps: Worker) -> Worker:
    """While no plan keeps the hard limits, beams get half of the work."""
    beams, credit = plans_within_limits(run), -_WORK_BEFORE_BEAMS
    for step in steps:
        yield step
        credit += step.work
        while credit > 0 and run.cost == math.inf and not run.is_closing() and (beam := next(beams, None)):
            credit -= beam.work
            yield beam
