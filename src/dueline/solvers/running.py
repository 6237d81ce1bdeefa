"""Runs a search on jobs of one step: from a `Problem` to a run, and from the run to a `Result`."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from dueline.model.cost import total_cost
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule, positions_in
from dueline.solvers import no_plan
from dueline.solvers.core.kernel import load
from dueline.solvers.core.limits import Limits, Progress
from dueline.solvers.core.overload import least_costs, soonest_ends
from dueline.solvers.core.run import Run, Step
from dueline.solvers.core.shop import shop_of
from dueline.solvers.core.strategy import Strategy
from dueline.solvers.core.timing import Plan, timed
from dueline.solvers.core.warm_start import carried_over
from dueline.solvers.positional.exact import has_common_due
from dueline.solvers.positional.lanes import lanes_of, timetable


def solve_by_search(
    problem: Problem,
    limits: Limits,
    start_from: Schedule | None,
    began: float,
    choose: Callable[[Run, bool], Strategy],
) -> Result:
    run = Run(*shop_of(problem), limits, began)
    common = has_common_due(problem)
    strategy = choose(run, common)
    has_limits = bool((run.shop.jobs["latest_end"] < np.inf).any())
    _load(run, strategy.kernels + no_plan.KERNELS * (has_limits and common))

    reason = None
    if has_limits:
        reason = (no_plan.shortfall if common else no_plan.plain_conflict)(problem, run.shop, run.units)
    if reason is None:
        run.take(Step(0.0, bound=float(least_costs(run.shop, soonest_ends(run.shop)).sum())))
        if start_from is not None and (earlier := carried_over(problem, run.shop, start_from)):
            run.take(Step(0.0, timed(run.shop, *earlier)))
        strategy.solve()

    if run.plan is not None and not run.plan.overrun:
        outcome = _plan_outcome(problem, run, run.plan)
    else:
        outcome = _no_plan_outcome(problem, run, reason)
    runtime = time.perf_counter() - run.began
    if limits.on_progress:
        limits.on_progress(Progress("solving", outcome["cost"], outcome["lower_bound"], runtime))
    return Result(problem=problem, method=strategy.name, runtime=runtime, interrupted=run.interrupted, **outcome)


def _load(run: Run, kernels: tuple[Any, ...]) -> None:
    """Compiling is not charged to the run. Loading is, but may not take more than half of its time."""

    def announce() -> None:
        if run.limits.on_progress:
            run.limits.on_progress(Progress("compiling", None, 0.0, 0.0))

    began = time.perf_counter()
    compiled = load(*kernels, announce=announce)
    took = time.perf_counter() - began
    if compiled:
        run.began += took
    run.deadline += took if compiled else max(0.0, took - run.limits.seconds / 2)


def _plan_outcome(problem: Problem, run: Run, plan: Plan) -> dict[str, Any]:
    position = positions_in(plan.order, plan.machine)
    if problem.due is None:
        late = plan.start + plan.end > 2 * run.shop.jobs["due"][0]
        schedule = timetable(problem, lanes_of(problem, plan.machine, late, np.where(late, position, -position)))
        assert schedule is not None  # a free due date always leaves room
    else:
        start, end = run.units.times(plan.start), run.units.times(plan.end)
        schedule = Schedule._solved(problem, plan.machine, start, end, position, problem.common_due)
    cost = total_cost(problem, schedule.end, schedule.due)
    return {
        "status": "optimal" if run.proven else "feasible",
        "cost": cost,
        "lower_bound": cost if run.proven else min(run.units.cost(run.bound), cost),
        "due": schedule.due,
        "schedule": schedule,
    }


def _no_plan_outcome(problem: Problem, run: Run, reason: no_plan.Reason | None) -> dict[str, Any]:
    if reason is None and run.proven and has_common_due(problem):
        reason = no_plan.shortfall(problem, run.shop, run.units, proven=True)
    if reason is None and run.proven:
        reason = no_plan.proven_conflict(problem, run.shop, run.conflict)
    proven = reason is not None
    if reason is None:
        assert run.plan is not None  # every strategy starts with a plan or ends with a proof
        reason = no_plan.missed_limits(problem, run, run.plan)
    return {
        "status": "infeasible" if proven else "unknown",
        "cost": None,
        "lower_bound": 0.0 if proven else run.units.cost(run.bound),
        "due": problem.common_due,
        "schedule": None,
        "message": reason.message,
        "conflicts": tuple(problem.name[job] for job in reason.jobs.tolist()),
    }
