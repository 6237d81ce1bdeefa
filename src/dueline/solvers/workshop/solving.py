"""Runs the search and the proofs on a workshop: from a `Problem` to a run, and from the run to a `Result`."""

import itertools
import math
from collections.abc import Callable, Generator
from importlib import import_module
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats
from dueline.model.errors import notify
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule, positions_in
from dueline.model.text import number
from dueline.solvers import outcome, reasons
from dueline.solvers.core.limits import MILLISECOND, Limits
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop import lagrangian, list_scheduling, no_plan, search, windows
from dueline.solvers.workshop.annealing import anneal
from dueline.solvers.workshop.arrays import Workshop, has_limit, overruns
from dueline.solvers.workshop.list_scheduling import Reach, plans_by_rules, reach_of
from dueline.solvers.workshop.timing import find_room, retime, tidied
from dueline.solvers.workshop.translation import workshop_of
from dueline.solvers.workshop.warm_start import carried_over

_KERNELS = (retime, find_room, anneal, *list_scheduling.KERNELS, *lagrangian.KERNELS)
_FIRST_TRY = 400 * MILLISECOND


class Methods(NamedTuple):
    """`window` is the size of one, None for a size that suits, and 0 to anneal the workshop whole."""

    window: int | None
    relaxation: bool
    cp_sat: bool
    cp_sat_first: bool

    @property
    def name(self) -> str:
        parts = ["list annealing" + " by windows" * (self.window != 0)]
        return ", ".join(parts + ["Lagrangian relaxation"] * self.relaxation + ["CP-SAT"] * self.cp_sat)


def solve_workshop(
    problem: Problem, limits: Limits, start_from: Schedule | None, began: float, choose: Callable[[int], Methods]
) -> Result:
    """`choose` is given the number of jobs."""
    shop, units, horizon = workshop_of(problem)
    run, methods = Run(units, limits, began, len(shop.jobs)), choose(len(shop.jobs))
    methods = methods if horizon.is_safe else methods._replace(cp_sat=False, cp_sat_first=False)
    uses_cp_sat = methods.cp_sat or has_limit(shop).any()
    outcome.prepare(run, _KERNELS, lambda: uses_cp_sat and import_module("dueline.solvers.workshop.conflicts"))
    if reason := no_plan.fixed_where_unable(problem, shop):
        return outcome.without_plan(problem, run, methods.name, reason, proven=True)
    reach = reach_of(shop)
    if reason := no_plan.lone_conflict(problem, shop, reach, units, horizon):
        return outcome.without_plan(problem, run, methods.name, reason, proven=True)

    run.take(Step(0.0, bound=_lone_cost(shop, reach)))
    if start_from is not None and (earlier := carried_over(problem, shop, units, reach, start_from)):
        run.take(Step(0.0, earlier))
    for plan in plans_by_rules(shop, reach):
        run.take(Step(0.0, plan))
        if run.proven or run.is_closing():
            break
    searches = [
        search.search(run, shop, reach, stream)
        if methods.window == 0
        else windows.search(run, shop, reach, stream, methods.window)
        for stream in range(limits.threads)
    ]
    proofs = _Proofs(run, shop, reach, methods)
    run.race(searches, proofs.steps())

    assert run.plan is not None
    if not run.plan.overrun:
        if proofs.unreachable is not None and proofs.unreachable <= run.to_beat(run.bound):
            notify(_on_whole_steps(problem, run, proofs.unreachable))
        return outcome.with_plan(problem, run, methods.name, _schedule_of(problem, run, tidied(shop, run.plan)))
    if run.proven:
        blamed = np.flatnonzero(has_limit(shop)) if run.conflict is None else run.conflict
        return outcome.without_plan(problem, run, methods.name, reasons.conflict(problem, blamed), proven=True)
    reason = reasons.missed_limits(problem, units, overruns(shop, run.plan.start, run.plan.end))
    return outcome.without_plan(problem, run, methods.name, reason, proven=False)


class _Proofs:
    """`unreachable` is a cost below the best plan's that plans come ever nearer to, if there is one."""

    def __init__(self, run: Run, shop: Workshop, reach: Reach, methods: Methods) -> None:
        self.run, self.shop, self.reach, self.methods = run, shop, reach, methods
        self.unreachable: float | None = None

    def steps(self) -> Worker:
        run, exhausted = self.run, not self.methods.cp_sat
        if self.methods.cp_sat_first:
            exhausted = yield from self._by_cp_sat(_FIRST_TRY)
        yield from self._conflicts()
        if self.methods.relaxation:
            yield from lagrangian.lagrangian_bounds(run, self.shop, self.reach)
        for turn in itertools.count():
            if exhausted and run.cost < math.inf:
                return
            # The searches stand still while CP-SAT runs, so it waits for them to have had their share.
            work = _FIRST_TRY * 2.5**turn
            yield Step(0.0, rest=work * (0.2 if self.methods.cp_sat_first or run.cost == math.inf else 4))
            yield from self._conflicts()
            exhausted = exhausted or (yield from self._by_cp_sat(work))

    def _conflicts(self) -> Worker:
        if self.run.cost == math.inf and has_limit(self.shop).any():
            from dueline.solvers.workshop.conflicts import local_conflicts

            yield from local_conflicts(self.run, self.shop, self.reach)

    def _by_cp_sat(self, work: float) -> Generator[Step, None, bool]:
        from dueline.solvers.workshop.conflicts import fewest_to_blame
        from dueline.solvers.workshop.proof import prove

        run, shop = self.run, self.shop
        for sliver in (0, int(shop.calendars.sliver))[self.unreachable is not None :]:
            step, exhausted = prove(run, shop, self.reach, work, sliver=sliver)
            if step.bound == math.inf:
                step = step._replace(conflict=fewest_to_blame(run, shop))
            yield step if sliver <= 1 else step._replace(bound=0.0)
            if not exhausted or shop.calendars.rounding:
                return exhausted
            self.unreachable = step.bound if self.unreachable is None else self.unreachable
        return True


def _lone_cost(shop: Workshop, reach: Reach) -> float:
    jobs, end = shop.jobs, reach.end * (1 - shop.calendars.rounding)
    late = jobs["late_cost"] * np.maximum(end - jobs["aim"], 0) + jobs["late_fee"] * (end > jobs["due"])
    early = jobs["early_cost"] * np.maximum(jobs["aim_from"] - jobs["latest_end"], 0) * (end <= jobs["aim_from"])
    return float((late + early).sum())


def _on_whole_steps(problem: Problem, run: Run, unreachable: float) -> str:
    step = reasons.span_of(problem, run.units, 1.0)
    return (
        f"The proof is for plans in whole steps of {step}. Leaving a job less than that to do after a pause "
        f"could bring the cost nearer to {number(run.units.cost(unreachable))}."
    )


def _schedule_of(problem: Problem, run: Run, plan: Plan) -> Schedule:
    assert problem.due is not None
    assert problem.due_from is not None
    aims = (problem.due_from - problem.margin, problem.due - problem.margin, problem.due, problem.latest_end)
    start = _snapped(run.units.times(plan.start), (problem.release, problem.fixed_start))
    end = np.maximum(_snapped(run.units.times(plan.end), aims), start)
    position = positions_in(plan.order[np.argsort(plan.machine[plan.order], kind="stable")], plan.machine)
    return Schedule._solved(problem, plan.machine, start, end, position, problem.common_due)


def _snapped(times: Floats, dates: tuple[Floats, ...]) -> Floats:
    """A time that misses one of the user's by rounding is that one."""
    for date in dates:
        times = np.where(np.abs(times - date) <= 2e-13 * times, date, times)
    return times
