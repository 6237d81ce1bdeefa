"""The first plan for jobs with their own dates, and which search goes on from it."""

import math
from types import ModuleType

import numpy as np

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import create_rng
from dueline.solvers.core.run import ShopRun, Worker
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan, time_all
from dueline.solvers.own_dues import annealing, memetic, neighbourhoods
from dueline.solvers.own_dues.deadline_beam import search_beams
from dueline.solvers.own_dues.dispatch import dispatch, dispatch_by_date
from dueline.solvers.own_dues.search_state import compute_mean_duration, is_packed

_MOST_JOBS_FOR_MEMETIC = 200
_MOST_JOBS_FOR_WINDOWS, _MOST_BACKLOG = 2_000, 3
_MOST_JOBS_FOR_TWO_RULES = 50_000
_MOST_JOBS_FOR_BEAMS, _WORK_BEFORE_BEAMS = 5_000, 50 * MILLISECOND


def _measure_backlog(shop: Shop) -> float:
    """How late the jobs are on average, in mean durations, if all machines work as one through the due dates."""
    due, opens = shop.jobs["due"], shop.machines["available_from"].mean()
    order = np.argsort(due)
    ends = opens + np.cumsum(shop.durations.min(axis=1)[order]) / (1 / shop.machines["factor"]).sum()
    return float(np.maximum(ends - np.maximum(due[order], opens), 0).mean()) / compute_mean_duration(shop)


def _choose_search(shop: Shop) -> ModuleType:
    """Ruin and recreate measures best where machines have time to spare and jobs a choice among them."""
    jobs, may_idle = len(shop.jobs), not is_packed(shop)
    has_choice = len(shop.machines) > 1 and may_idle
    if jobs <= _MOST_JOBS_FOR_WINDOWS and has_choice and _measure_backlog(shop) <= _MOST_BACKLOG:
        return neighbourhoods
    return memetic if jobs <= _MOST_JOBS_FOR_MEMETIC else annealing


def list_kernels(shop: Shop) -> tuple[object, ...]:
    """List the kernels that the first plan and the search for this shop call."""
    return time_all, dispatch, *_choose_search(shop).KERNELS


def build_first_plan(shop: Shop) -> Plan:
    """Return the better plan of two dispatching rules, or that of one for a very large problem."""
    plans = [dispatch_by_date(shop, by_ratio=False)]
    if len(shop.jobs) <= _MOST_JOBS_FOR_TWO_RULES:
        plans.append(dispatch_by_date(shop, by_ratio=True, foresight=2.0, setup_weight=2.0))
    return min(plans, key=lambda plan: (plan.overrun, plan.cost))


def search(run: ShopRun, stream: int) -> Worker:
    """Start the search that suits the shop. Each thread has its own `stream` of random numbers."""
    steps: Worker = _choose_search(run.shop).search(run, create_rng(run.limits.seed, stream), stream)
    needs_beams = run.cost == math.inf and stream == 0 and len(run.shop.jobs) <= _MOST_JOBS_FOR_BEAMS
    return _interleave_beams(run, steps) if needs_beams else steps


def _interleave_beams(run: ShopRun, steps: Worker) -> Worker:
    """While no plan keeps the hard limits, beams get half of the work."""
    beams, credit = search_beams(run), -_WORK_BEFORE_BEAMS
    for step in steps:
        yield step
        credit += step.work
        while credit > 0 and run.cost == math.inf and not run.is_closing() and (beam := next(beams, None)):
            credit -= beam.work
            yield beam
