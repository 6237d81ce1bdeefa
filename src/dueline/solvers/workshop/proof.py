"""Proves a small workshop's best plan, or that it has none, with CP-SAT."""

import math
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from ortools.sat.python import cp_model

from dueline.model.precedence import Arcs, topological_order
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run, Step
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, arcs_in
from dueline.solvers.workshop.cp_model import WorkshopModel
from dueline.solvers.workshop.list_scheduling import Reach, listed_by
from dueline.solvers.workshop.timing import best_timed

# About what one unit of CP-SAT's deterministic time takes.
_A_UNIT = 2000 * MILLISECOND
_BUILDING = 3 * MILLISECOND


def solved(run: Run, model: WorkshopModel, work: float) -> tuple[cp_model.CpSolver, object, float]:
    """The solver, its status and its work. It runs on one thread, for counted work, so that it repeats."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, run.limits.seed % 2**31
    solver.parameters.max_deterministic_time, solver.parameters.catch_sigint_signal = work / _A_UNIT, False
    with ThreadPoolExecutor(1, "dueline") as pool:
        status = pool.submit(solver.solve, model.model)
        while wait([status], 0.01).not_done:
            if run.is_closing():
                solver.stop_search()
    return solver, status.result(), _BUILDING + solver.deterministic_time * _A_UNIT


def _plan_from(model: WorkshopModel, reach: Reach, solver: cp_model.CpSolver) -> Plan:
    shop = model.shop
    machine, start, end, follows = model.solution(solver)
    if follows:  # among jobs of no duration, times alone do not give the sequence
        arcs = Arcs(*np.concatenate([arcs_in(shop), np.transpose(follows)], axis=1))
        order = topological_order(arcs, len(start))
        reach = reach._replace(order=order) if len(order) == len(start) else reach
    return best_timed(shop, listed_by(shop, reach, start + end), machine, start)


def prove(run: Run, shop: Workshop, reach: Reach, work: float, *, sliver: int = 0) -> tuple[Step, bool]:
    """Looks for a plan below the run's best. Also says whether it got to the end, so that more work would be no use."""
    cost = run.cost
    model = WorkshopModel(shop, reach, run.to_beat(cost), sliver=sliver)
    solver, status, spent = solved(run, model, work)
    if status in (cp_model.UNKNOWN, cp_model.MODEL_INVALID):  # invalid where its numbers are too large
        return Step(spent), status == cp_model.MODEL_INVALID
    if status == cp_model.INFEASIBLE:
        return Step(spent, bound=cost, rest=1.0), True
    bound = min(solver.best_objective_bound * model.cost_unit, cost)
    return Step(spent, _plan_from(model, reach, solver), bound, rest=1.0), status == cp_model.OPTIMAL


def has_no_plan(run: Run, shop: Workshop, reach: Reach, work: float) -> tuple[bool, float]:
    """Whether that is proven, and the work that it took."""
    _, status, spent = solved(run, WorkshopModel(shop, reach, math.inf, costs=False), work)
    return status == cp_model.INFEASIBLE, spent
