"""Large neighbourhood search: anneals one window of the plan after another, and keeps each that comes out better."""

import math
from typing import NamedTuple

import numpy as np

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import Rng
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan
from dueline.solvers.own_dues.ruin import RemovedJobs
from dueline.solvers.own_dues.ruin_recreate import anneal
from dueline.solvers.own_dues.search_state import compute_mean_duration
from dueline.solvers.own_dues.time_warp import fold
from dueline.solvers.own_dues.window import Cut, Window, build_window, cut_around, get_best_cost, put_back, split_queues

KERNELS = (fold, anneal)
_SIZES, _MOST_MACHINES = (30, 200), 6
# Temperatures are shares of what a mean job costs when it is off by its duration; prices, of its cost rates.
_HOTTEST, _COLDEST, _TIME_PRICES = (0.12, 1.2), 0.025, (0.15, 0.9)
_LEAST_WORK_A_JOB, _AMPLE_WORK_A_JOB, _GROWTH = 0.04 * MILLISECOND, 10 * MILLISECOND, 0.35
_WORK_A_STEP = 2 * MILLISECOND

Patch = tuple[Cut, Window]


class Cooling(NamedTuple):
    """How to anneal one window: the first and last temperatures, the highest price of machine time, and the work."""

    hottest: float
    coldest: float
    time_price: float
    work: float


class _WindowSampler:
    """Draws windows, which move through the plan, and how to cool them. The effort grows with the work so far."""

    def __init__(self, shop: Shop, generator: np.random.Generator, place: float) -> None:
        self.shop, self.generator, self.place, self.spent = shop, generator, place, 0.0
        self.rate = float(shop.jobs["early_cost"].mean() + shop.jobs["late_cost"].mean()) or 1.0
        self.usual = compute_mean_duration(shop)
        self.warp_cost = self.rate * len(shop.jobs)  # no overlap could save more, unless it keeps a hard limit

    def _draw_between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.generator.random())

    def _draw_cut(self, plan: Plan) -> Cut:
        """Around a job that misses its limit, if there is one."""
        jobs, machines = len(plan.order), len(self.shop.machines)
        size = min(round(self._draw_between(*_SIZES)), jobs)
        job = np.argsort(plan.end, kind="stable")[int(self.place * jobs)]
        self.place = (self.place + 0.6 * size / jobs) % 1
        if plan.overrun:
            job = self.generator.choice(np.flatnonzero(is_beyond(plan.end, self.shop.jobs["latest_end"])))
        others = self.generator.permutation(machines)
        chosen = np.append(plan.machine[job], others[others != plan.machine[job]])[:_MOST_MACHINES]
        return cut_around(plan, split_queues(plan, machines), chosen, (plan.start[job] + plan.end[job]) / 2, size)

    def draw(self, plan: Plan) -> tuple[Cut, Window, Cooling]:
        """Draw the next window of a plan, and how to cool it."""
        # While a limit is missed, little else counts.
        rate, warp_cost = (10 * self.warp_cost,) * 2 if plan.overrun else (self.rate, self.warp_cost)
        cut, work_a_job = self._draw_cut(plan), max(_LEAST_WORK_A_JOB, _GROWTH * self.spent / len(plan.order))
        window, scale = build_window(self.shop, plan, cut, warp_cost), rate * self.usual
        work = work_a_job * len(window.shortest)
        self.spent += work
        # Heat is only of use if there is time to cool down again.
        heat = self._draw_between(*_HOTTEST) * min(work_a_job / _AMPLE_WORK_A_JOB, 1) ** 0.35
        coldest = min(_COLDEST, heat / 3)
        return cut, window, Cooling(heat * scale, coldest * scale, self._draw_between(*_TIME_PRICES) * rate, work)


def _cool(run: ShopRun, plan: Plan, patch: Patch, removed: RemovedJobs, cooling: Cooling, rng: Rng) -> Worker:
    window, stages = patch[1], max(8, math.ceil(cooling.work / _WORK_A_STEP))
    for temperature in np.geomspace(cooling.hottest, cooling.coldest, stages).tolist():
        work = anneal(window, removed, rng, temperature, cooling.time_price, cooling.work / stages)
        yield Step(work + 3e4, put_back(run.shop, plan, *patch) if run.is_closing() else None)


def _apply_patches(shop: Shop, plan: Plan, patches: list[Patch]) -> tuple[Plan, list[Patch]]:
    """The plan with those of the patches that still fit and improve it, and those patches."""
    kept = []
    for patch in patches:
        patched = put_back(shop, plan, *patch)
        if patched is not None and patched.rank < plan.rank:
            plan = patched
            kept.append(patch)
    return plan, kept


def search(run: ShopRun, rng: Rng, stream: int) -> Worker:
    """Anneal window after window. Each thread starts at another time, and merges its gains with the others'."""
    shop, unshared = run.shop, list[Patch]()
    sampler = _WindowSampler(shop, np.random.default_rng([run.limits.seed, stream]), stream / run.limits.threads)
    plan = shared = run.plan
    while True:
        assert plan is not None
        cut, window, cooling = sampler.draw(plan)
        removed = RemovedJobs(np.empty(len(window.shortest), np.int64), np.empty(len(window.shortest)))
        anneal(window, removed, rng, 0.0, 0.0, 0.0)
        before = get_best_cost(window)
        if before > 0 and len(removed.jobs):
            yield from _cool(run, plan, (cut, window), removed, cooling, rng)
        if get_best_cost(window) < before * (1 - 1e-10):
            plan, kept = _apply_patches(shop, plan, [(cut, window)])
            unshared += kept
            if not kept and not plan.overrun:
                sampler.warp_cost = min(2 * sampler.warp_cost, 1e3 * sampler.rate * len(shop.jobs))
        if run.plan is not shared and run.plan is not None:
            shared = run.plan
            merged, kept = _apply_patches(shop, shared, unshared if shared is not plan else [])
            plan, unshared = (plan, unshared) if plan.rank < merged.rank else (merged, kept)
        yield Step(MILLISECOND + 400 * len(shop.jobs), plan)
