"""Reduces the number of moved jobs in a long plan, by annealing one window of it at a time."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.random_numbers import create_rng
from dueline.solvers.core.run import Run
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.annealing import BEST, STRICTNESS, cool, create_annealer, start_annealer
from dueline.solvers.workshop.arrays import Workshop, compute_mean_duration, compute_mean_rate
from dueline.solvers.workshop.reach import compute_reach
from dueline.solvers.workshop.steadiness import Steadiness, build_steadiness
from dueline.solvers.workshop.timing import AS_GIVEN, read_delays, time_plan, time_table
from dueline.solvers.workshop.windows import Improving, choose_window_size, replace_window

_SWEEPS = 10
# The price of a move, as a share of what a typical job's delay by its own length costs.
_PRICE, _FALLING_PRICES = 1.5, (1.2, 0.35, 0.1)

Room = tuple[float, int]
"""How much dearer a window may become, and how many more of its jobs late."""


class SteadyWindows:
    """Anneals one window after another towards few moves, until its `work` is spent."""

    def __init__(self, run: Run, shop: Workshop, steadiness: Steadiness, work: float) -> None:
        self.run, self.shop, self.steadiness, self.work = run, shop, steadiness, work
        self.rng, self.generator = create_rng(run.limits.seed, 0), np.random.default_rng(run.limits.seed)
        self.typical = compute_mean_rate(shop) * compute_mean_duration(shop)

    def _is_over(self) -> bool:
        return self.work <= 0 or self.run.is_closing()

    def _count_late(self, plan: Plan, jobs: Ints | slice = slice(None)) -> int:
        is_late = plan.end - self.shop.jobs["due"][jobs] > self.shop.calendars.rounding * plan.end
        return int(is_late @ self.steadiness.is_dated[jobs])

    def _is_allowed(self, plan: Plan) -> bool:
        limits = self.steadiness
        return not plan.overrun and plan.cost <= limits.most_cost and self._count_late(plan) <= limits.most_late

    def _anneal(self, jobs: Ints, price: float, room: Room | None, part: Workshop, plan: Plan) -> Improving:
        """Anneal one window towards the least cost, with each moved job charged at `price`.

        With `room`, which is the extra cost and the extra late jobs allowed, seek the fewest moves within it instead.
        """
        whole = self.steadiness
        steadiness = build_steadiness(whole.home[jobs], whole.rank[jobs], whole.is_dated[jobs], len(part.machines))
        if room:
            steadiness = steadiness._replace(
                most_cost=plan.cost + room[0], most_late=self._count_late(plan, jobs) + room[1]
            )
        annealer = start_annealer(
            create_annealer(part, compute_reach(part)),
            plan.order,
            plan.machine,
            read_delays(part, plan),
            5 * STRICTNESS,
        )
        annealer = annealer._replace(steadiness=steadiness._replace(price=price * self.typical))
        yield from cool(annealer, self.rng, 0.3 * min(price, 1.0) * self.typical, _SWEEPS * len(jobs))
        table = annealer.best if room and annealer.costs[BEST] < np.inf else annealer.current
        return time_table(part, table, annealer.network, AS_GIVEN)

    def _list_windows(self) -> Iterator[tuple[int, int]]:
        size, jobs = choose_window_size(self.shop), len(self.shop.jobs)
        for first in range(-self.generator.integers(size // 2), jobs - size // 3, 2 * size // 3):
            if not self._is_over():
                yield max(first, 0), min(first + size, jobs)

    def _change_window(self, plan: Plan, first: int, stop: int, price: float, room: Room | None) -> Plan:
        improving = replace_window(
            self.shop, plan, first, stop, partial(self._anneal, plan.order[first:stop], price, room)
        )
        while True:
            try:
                self.work -= next(improving)
            except StopIteration as end:
                found: Plan = end.value
                return found

    def _add_moves(self, plan: Plan) -> Plan:
        """Lower the price of moving a job step by step, until the plan is within the limits on cost and late jobs."""
        for price in _FALLING_PRICES:
            for first, stop in self._list_windows():
                if not self._is_allowed(plan):
                    plan = min(plan, self._change_window(plan, first, stop, price, None), key=lambda each: each.rank)
        return plan

    def _undo_moves(self, plan: Plan) -> Plan:
        """One sweep that takes moves back, and leaves some of the allowance for the later windows."""
        for first, stop in self._list_windows():
            share = min(2 * (stop - first) / (len(plan.order) - first), 1.0)
            room = share * (self.steadiness.most_cost - plan.cost), self.steadiness.most_late - self._count_late(plan)
            found = self._change_window(plan, first, stop, _PRICE, room)
            plan = found if self._is_allowed(found) else plan
        return plan

    def generate_plans(
        self, unmoved: Plan, best: Plan, moves_in: Callable[[Plan], int], barren_sweeps: int
    ) -> Iterator[Plan]:
        """Yield plans within the limits, until `barren_sweeps` sweeps in a row have saved no move."""
        plan = unmoved
        if not self._is_allowed(plan):
            # The way down comes first, since it gains from its first window on.
            yield (plan := self._undo_moves(time_plan(self.shop, best.order, best.machine, best.start, AS_GIVEN)))
            if self._is_allowed(other := self._add_moves(unmoved)):
                yield (plan := min(plan, other, key=moves_in))
        fewest, barren = moves_in(plan), 0
        while barren < barren_sweeps and not self._is_over():
            yield (plan := self._undo_moves(plan))
            moves = moves_in(plan)
            fewest, barren = min(moves, fewest), 0 if moves < fewest else barren + 1 if moves else barren_sweeps
