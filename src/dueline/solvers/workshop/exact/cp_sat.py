"""Solves a model on whole times with CP-SAT, on one thread and for counted work, so that it repeats."""

import math

import numpy as np
from ortools.sat.python import cp_model

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run
from dueline.solvers.workshop.exact.model import ALWAYS, Answer, Model, solve_until_closing

# About what one unit of CP-SAT's deterministic time takes.
_A_UNIT = 2000 * MILLISECOND
_LARGEST = 2**60


def _translate(model: Model) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    built = cp_model.CpModel()
    variables = [built.new_int_var(int(low), int(high), "") for low, high in zip(model.low, model.high, strict=True)]
    for terms, low, high, when in model.rows:
        total = cp_model.LinearExpr.weighted_sum([variables[at] for at in terms], [*map(int, terms.values())])
        row = built.add_linear_constraint(total, int(max(low, -_LARGEST)), int(min(high, _LARGEST)))
        if when != ALWAYS:
            row.only_enforce_if(variables[when])
    for tasks in model.resources:
        built.add_no_overlap(
            built.new_optional_fixed_size_interval_var(variables[start], int(duration), variables[is_present], "")
            for is_present, start, duration in tasks
        )
    for arcs in model.circuits:
        built.add_circuit([(tail, head, variables[flag]) for tail, head, flag in arcs])
    return built, variables


def solve(run: Run, model: Model, most: float, work: float) -> Answer:
    """Minimise the model's cost within about that much `work`. Solutions that cost more than `most` are left out."""
    built, variables = _translate(model)
    # Rates that are not whole are rounded down, far below what a proof forgives.
    largest = sum(rate * model.high[at] for at, rate in model.cost.items()) or 1.0
    scale = 1.0 if largest < _LARGEST and all(rate % 1 == 0 for rate in model.cost.values()) else _LARGEST / largest
    rates = [int(rate * scale) for rate in model.cost.values()]
    cost = cp_model.LinearExpr.weighted_sum([variables[at] for at in model.cost], rates)
    built.minimize(cost)
    if most < math.inf:
        built.add(cost <= math.floor(min(most * scale, _LARGEST)))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, run.limits.seed % 2**31
    solver.parameters.max_deterministic_time, solver.parameters.catch_sigint_signal = work / _A_UNIT, False
    status = solve_until_closing(run, lambda: solver.solve(built), solver.stop_search)
    spent = 1e4 * len(model.rows) + solver.deterministic_time * _A_UNIT
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = np.array([solver.value(variable) for variable in variables], float)
        return Answer(values, solver.best_objective_bound / scale, status == cp_model.OPTIMAL, spent)
    return Answer(None, math.inf if status == cp_model.INFEASIBLE else 0.0, status != cp_model.UNKNOWN, spent)
