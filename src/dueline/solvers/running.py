"""Runs a search on jobs of one step: from a `Problem` to a run, and from the run to a `Result`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dueline.model.cost import get_due_window
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule, number_positions
from dueline.solvers import no_plan, outcome, reasons
from dueline.solvers.core.limits import Limits
from dueline.solvers.core.overload import bound_job_costs, find_soonest_ends
from dueline.solvers.core.run import ShopRun, Step
from dueline.solvers.core.scaling import is_beyond, snap_to_dates
from dueline.solvers.core.shop import Shop, Units, build_shop
from dueline.solvers.core.strategy import Strategy
from dueline.solvers.core.timing import Plan, time_plan
from dueline.solvers.core.warm_start import carry_over
from dueline.solvers.positional.exact import has_common_due
from dueline.solvers.positional.lanes import build_lanes, time_lanes


def solve_by_search(
    problem: Problem,
    limits: Limits,
    start_from: Schedule | None,
    began: float,
    choose: Callable[[ShopRun, bool], Strategy],
) -> Result:
    """Run the strategy that `choose` picks, which is told whether the jobs share a due date."""
    run = ShopRun(*build_shop(problem), limits, began)
    run.schedule_of = partial(_build_schedule, problem, run.shop, run.units)
    common = has_common_due(problem)
    strategy = choose(run, common)
    has_limits = bool((run.shop.jobs["latest_end"] < np.inf).any())
    outcome.prepare(run, strategy.kernels + no_plan.KERNELS * (has_limits and common))

    reason = None
    if has_limits:
        reason = (no_plan.explain_shortfall if common else no_plan.find_plain_conflict)(problem, run.shop, run.units)
    if reason is None:
        run.take(Step(0.0, bound=float(bound_job_costs(run.shop, find_soonest_ends(run.shop)).sum())))
        if start_from is not None and (earlier := carry_over(problem, run.shop, start_from)):
            run.take(Step(0.0, time_plan(run.shop, *earlier)))
        strategy.solve()

    if run.plan is not None and not run.plan.overrun:
        return outcome.report_plan(problem, run, strategy.name, run.schedule_of(run.plan))
    if reason is None and run.proven and common:
        reason = no_plan.explain_shortfall(problem, run.shop, run.units, proven=True)
    if reason is None and run.proven:
        reason = no_plan.explain_proven_conflict(problem, run.shop, run.conflict)
    if reason is not None:
        return outcome.report_no_plan(problem, run, strategy.name, reason, proven=True)
    assert run.plan is not None  # every strategy starts with a plan or ends with a proof
    end, latest = run.plan.end, run.shop.jobs["latest_end"]
    reason = reasons.explain_missed_limits(problem, run.units, np.where(is_beyond(end, latest), end - latest, 0.0))
    return outcome.report_no_plan(problem, run, strategy.name, reason, proven=False)


def _build_schedule(problem: Problem, shop: Shop, units: Units, plan: Plan) -> Schedule:
    position = number_positions(plan.order, plan.machine)
    if problem.due is None:
        late = plan.start + plan.end > 2 * shop.jobs["due"][0]
        schedule = time_lanes(problem, build_lanes(problem, plan.machine, late, np.where(late, position, -position)))
        assert schedule is not None  # a free due date always leaves room
        return schedule
    start = units.to_times(plan.start)
    end = np.maximum(snap_to_dates(units.to_times(plan.end), get_due_window(problem, None)), start)
    return Schedule._from_solver(problem, plan.machine, start, end, position, problem.common_due)
