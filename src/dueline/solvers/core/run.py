"""One run of a solver: its limits, its best plan and bound, and the threads that improve them.

Searches and proofs are generators that do a little work and yield a `Step`. They run in rounds of counted
work, and see each other's findings only between rounds. So the clock decides when a run ends, and never
what it does until then.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from typing import NamedTuple

from dueline.model.columns import Ints
from dueline.model.schedule import Schedule
from dueline.solvers.core.limits import MILLISECOND, Limits, Progress, attach_plan
from dueline.solvers.core.shop import Shop, Units
from dueline.solvers.core.timing import Plan

ITERATION = 0.1 * MILLISECOND
_FIRST_ROUND, _FULL_ROUND, _LONGEST_ROUND = 2 * MILLISECOND, 25 * MILLISECOND, 250 * MILLISECOND
_STALL = 2500 * MILLISECOND
_REPORT_SECONDS = 0.1
_CLOSING_SECONDS_A_JOB = 6e-7
# A bound this near to the cost is a proof; the interface allows 1e-9.
_PROOF = 2e-10


class Step(NamedTuple):
    """What a search or a proof hands to the run after some `work`: perhaps a plan, perhaps a bound.

    `bound` is one that no plan cheaper than the run's best can be below. `rest` is work to sit out.
    """

    work: float
    plan: Plan | None = None
    bound: float = 0.0
    rest: float = 0.0
    conflict: Ints | None = None  # with an infinite bound, the jobs to blame
    share: Callable[[], None] | None = None  # changes what the threads have in common, so it waits for the round's end


Worker = Iterator[Step]


class Run:
    """The best plan and bound so far, in the solver's units, and the limits that end the search for better ones."""

    def __init__(self, units: Units, limits: Limits, began: float, jobs: int) -> None:
        self.units, self.limits, self.began = units, limits, began
        self._closing_seconds = _CLOSING_SECONDS_A_JOB * jobs
        self.deadline = began + limits.seconds
        self.plan: Plan | None = None  # the cheapest, or failing that the nearest to keeping the hard limits
        self.schedule_of: Callable[[Plan], Schedule] | None = None  # for reports of progress
        self._schedule: Callable[[], Schedule | None] = lambda: None
        self.bound = 0.0
        self.conflict: Ints | None = None
        self.interrupted = self._halted = False
        self.work = self._last_gain = 0.0
        self._at_last_gain = (math.inf, math.inf, 0.0)
        self._reported = -math.inf

    @property
    def cost(self) -> float:
        """The cost of the best plan that keeps every hard limit, or inf."""
        return math.inf if self.plan is None or self.plan.overrun else self.plan.cost

    @property
    def proven(self) -> bool:
        """Whether the plan is the best, or there is none."""
        return self.bound >= self.cost

    def is_closing(self) -> bool:
        """Tell whether it is time to hand over plans. That takes a while for a large one."""
        return self._halted or time.perf_counter() + self._closing_seconds >= self.deadline

    def interrupt(self) -> None:
        """End the run as soon as the workers have handed over their plans."""
        self.interrupted = self._halted = True

    def get_cutoff(self, cost: float) -> float:
        """Return the most that a plan can cost and still be better than one of `cost`."""
        return min(cost - 0.99 * self.units.whole_costs, cost * (1 - _PROOF))

    def take(self, step: Step) -> None:
        """Keep a step's plan and bound where they are better than the run's."""
        plan, best = step.plan, self.plan
        if plan is not None and (best is None or plan.rank < best.rank):
            self.plan = plan
            if self.schedule_of is not None and not plan.overrun:
                self._schedule = cache(partial(self.schedule_of, plan))
        if step.share is not None:
            step.share()
        self.conflict = step.conflict if self.conflict is None else self.conflict
        rounds_up = self.units.whole_costs and step.bound < math.inf
        self.bound = max(self.bound, float(math.ceil(step.bound - 0.01)) if rounds_up else step.bound)
        if self.bound > self.get_cutoff(self.cost):
            self.bound = self.cost

    def race(self, searches: Sequence[Worker], proof: Worker) -> None:
        """Run a search on each thread until the run is over. The proof borrows the last thread as it needs."""
        quota, wakes, rounds = _FIRST_ROUND, 0.0, 0
        with ThreadPoolExecutor(self.limits.threads, "dueline") as pool:
            try:
                while not self._is_over():
                    proving = self.work >= wakes and (len(searches) != 1 or rounds % 2 == 1)
                    workers = [*searches[:-1], proof] if proving else list(searches)
                    turns = self._run_round(pool, workers, quota, proof)
                    self.work, rounds = self.work + quota, rounds + 1
                    if proving:
                        wakes = self.work + turns[-1][-1].rest
                    # Long steps make long rounds, so that the other threads do not stand waiting.
                    longest = max(step.work for steps in turns for step in steps)
                    quota = max(min(1.3 * quota, _FULL_ROUND), min(longest, _LONGEST_ROUND))
            except KeyboardInterrupt:
                self.interrupted = True
            finally:
                self._halted = True

    def _run_round(
        self, pool: ThreadPoolExecutor, workers: Sequence[Worker], quota: float, proof: Worker
    ) -> list[list[Step]]:
        futures = [pool.submit(self._take_turn, worker, quota, worker is proof) for worker in workers]
        while True:
            try:
                self._report()
                if not wait(futures, _REPORT_SECONDS).not_done:
                    break
            except KeyboardInterrupt:
                self.interrupt()
        turns = [future.result() for future in futures]
        for steps in turns:
            for step in steps:
                self.take(step)
        return turns

    def _take_turn(self, worker: Worker, quota: float, is_proof: bool) -> list[Step]:
        steps = []
        for step in worker:
            steps.append(step)
            quota -= step.work
            if self.is_closing():
                # A search that has not noticed yet gets one more step, in which to hand over its plan.
                return steps if step.plan or is_proof else [*steps, next(worker)]
            if quota <= 0 or step.rest or step.bound > self.get_cutoff(self.cost):
                return steps
        return [*steps, Step(0.0, rest=math.inf)]

    def _is_over(self) -> bool:
        limits = self.limits
        return bool(
            self.bound >= self.cost * (1 - limits.gap)
            or self.is_closing()
            or self.work >= limits.max_iterations * ITERATION
            or (limits.stops_on_stall and self._has_stalled())
        )

    def _has_stalled(self) -> bool:
        """Progress is a hundredth off the gap or the overrun, or a ten-thousandth off the cost."""
        overrun, cost, bound = self._at_last_gain
        if self.plan is not None and (
            self.plan.overrun < 0.99 * overrun
            or self.cost < 0.9999 * cost
            or self.cost - self.bound < 0.99 * (cost - bound)
        ):
            self._at_last_gain, self._last_gain = (self.plan.overrun, self.cost, self.bound), self.work
        return self.work - self._last_gain > _STALL

    def _report(self) -> None:
        now = time.perf_counter()
        if self.limits.on_progress and now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            cost = None if self.cost == math.inf else self.units.to_cost(self.cost)
            progress = Progress("solving", cost, self.units.to_cost(self.bound), now - self.began)
            self.limits.on_progress(attach_plan(progress, self._schedule))


class ShopRun(Run):
    """A run on jobs of one step."""

    def __init__(self, shop: Shop, units: Units, limits: Limits, began: float) -> None:
        super().__init__(units, limits, began, len(shop.jobs))
        self.shop = shop
