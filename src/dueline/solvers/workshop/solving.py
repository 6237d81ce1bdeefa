"""Runs the search and the proofs on a workshop: from a `Problem` to a run, and from the run to a `Result`."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dueline.model.errors import notify
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import format_number
from dueline.solvers import outcome, reasons
from dueline.solvers.core.limits import Limits
from dueline.solvers.core.run import Run, Step
from dueline.solvers.core.warm_start import match_known_jobs
from dueline.solvers.workshop import lagrangian, list_scheduling, memetic, no_plan, windows
from dueline.solvers.workshop.annealing import anneal
from dueline.solvers.workshop.arrays import Workshop, get_own_latest_ends, has_limit
from dueline.solvers.workshop.exact.proof import load_solver
from dueline.solvers.workshop.list_scheduling import generate_first_plans
from dueline.solvers.workshop.population import Population
from dueline.solvers.workshop.proofs import Proofs
from dueline.solvers.workshop.reach import Reach, compute_reach
from dueline.solvers.workshop.timing import find_room, retime, tidy_plan
from dueline.solvers.workshop.translation import build_schedule, build_workshop
from dueline.solvers.workshop.warm_start import carry_over

_KERNELS = (retime, find_room, anneal, *list_scheduling.KERNELS, *lagrangian.KERNELS)
_WITHOUT_OR_TOOLS = (
    "OR-Tools could not be loaded, so the result may come without a proof. It may clash with a library that was "
    "imported before it, such as highspy: upgrade both, or plan in a separate process."
)


class Methods(NamedTuple):
    """Which methods a workshop gets. `window` is the size of one, or 0 to anneal the workshop whole."""

    window: int
    relaxation: bool
    exact: bool
    exact_first: bool

    @property
    def name(self) -> str:
        """The text for `Result.method`."""
        parts = ["list annealing by windows" if self.window else "memetic list annealing"]
        return ", ".join(parts + ["Lagrangian relaxation"] * self.relaxation + ["integer programming"] * self.exact)


def solve_workshop(
    problem: Problem, limits: Limits, start_from: Schedule | None, began: float, choose: Callable[[Workshop], Methods]
) -> Result:
    """Plan a workshop by the methods that `choose` picks for it. The clock started at `began`."""
    loaded = time.perf_counter() - began
    shop, units, horizon = build_workshop(problem)
    run, methods = Run(units, limits, began, len(shop.jobs)), choose(shop)
    run.schedule_of = lambda plan: build_schedule(problem, units, tidy_plan(shop, plan))
    methods = methods if horizon.is_safe else methods._replace(exact=False, exact_first=False)
    proves = methods.exact or has_limit(shop).any()
    outcome.prepare(run, _KERNELS, lambda: load_solver(shop) if proves else None, loaded)
    # After Ctrl-C, the import may have been cut short, and is not worth a second try.
    if proves and not run.interrupted and load_solver(shop) is None:
        notify(_WITHOUT_OR_TOOLS, code="no-exact-solver")
        methods = methods._replace(exact=False, exact_first=False)
    if reason := no_plan.find_unable_machine(problem, shop):
        return outcome.report_no_plan(problem, run, methods.name, reason, proven=True)
    reach = compute_reach(shop)
    no_plan.require_room_in_calendar(problem, shop, reach, units, horizon)
    if reason := no_plan.find_lone_conflict(problem, shop, reach, units, horizon):
        return outcome.report_no_plan(problem, run, methods.name, reason, proven=True)

    run.take(Step(0.0, bound=_bound_lone_cost(shop, reach)))
    if start_from is not None and (known := match_known_jobs(problem, start_from)):
        run.take(Step(0.0, carry_over(shop, units, reach, start_from, known)))
    for plan in generate_first_plans(shop, reach):
        run.take(Step(0.0, plan))
        if run.proven or run.is_closing():
            break
    population = Population()
    searches = [
        memetic.search(run, shop, reach, population, stream)
        if methods.window == 0
        else windows.search(run, shop, reach, stream, methods.window)
        for stream in range(limits.threads)
    ]
    proofs = Proofs(run, shop, reach, population.suggestions.append)
    run.race(
        searches, proofs.take_turns(relaxation=methods.relaxation, exact=methods.exact, exact_first=methods.exact_first)
    )

    assert run.plan is not None
    if not run.plan.overrun:
        result = outcome.report_plan(problem, run, methods.name, run.schedule_of(run.plan))
        if proofs.limit is None or proofs.limit > run.get_cutoff(run.bound):
            return result
        notify(_qualify_proof(problem, run, proofs.limit), code="whole-steps")
        return replace(result, time_step=float(units.time))
    if run.proven:
        blamed = np.flatnonzero(has_limit(shop)) if run.conflict is None else run.conflict
        return outcome.report_no_plan(
            problem, run, methods.name, reasons.explain_conflict(problem, blamed), proven=True
        )
    reason = no_plan.explain_overruns(problem, shop, units, run.plan)
    return outcome.report_no_plan(problem, run, methods.name, reason, proven=False)


def _bound_lone_cost(shop: Workshop, reach: Reach) -> float:
    jobs, end = shop.jobs, reach.end * (1 - shop.calendars.rounding)
    late = jobs["late_cost"] * np.maximum(end - jobs["aim"], 0) + jobs["late_fee"] * (end > jobs["due"])
    early = jobs["early_cost"] * np.maximum(jobs["aim_from"] - get_own_latest_ends(shop), 0) * (end <= jobs["aim_from"])
    return float((late + early).sum())


def _qualify_proof(problem: Problem, run: Run, limit: float) -> str:
    step = reasons.format_span(problem, run.units, 1.0)
    return (
        f"The proof is for plans in whole steps of {step}. Leaving a job less than that to do after a pause "
        f"could bring the cost nearer to {format_number(run.units.to_cost(limit))}."
    )
