"""Solves a model on real times with SCIP. CP-SAT would creep through a very fine grid, and could not be stopped."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from ortools.linear_solver import pywraplp

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run
from dueline.solvers.workshop.exact.model import ALWAYS, Answer, Model, Terms, solve_until_closing

_A_NODE_AND_ROW = 0.004 * MILLISECOND
# Its tolerances suit numbers of these sizes.
_LARGEST_TIME, _TYPICAL_COST = 1e3, 1e5
_SETTINGS = """
misc/catchctrlc = FALSE
limits/gap = 0
limits/totalnodes = {nodes}
separating/maxroundsroot = 3
separating/maxrounds = 0
"""


if not pywraplp.Solver.SupportsProblemType(pywraplp.Solver.SCIP_MIXED_INTEGER_PROGRAMMING):
    raise ImportError("This build of OR-Tools has no SCIP.")


def _spell_out(model: Model) -> None:
    """Add rows in place of the resources and circuits."""
    for tasks in model.resources:
        for one, other in itertools.combinations(tasks, 2):
            ahead, behind = model.add_flag(), model.add_flag()
            model.add_row({ahead: 1, behind: 1, one.is_present: -1, other.is_present: -1}, -1)
            model.add_gap(one.start, other.start, one.duration, when=ahead)
            model.add_gap(other.start, one.start, other.duration, when=behind)
    for arcs, side in itertools.product(model.circuits, (0, 1)):
        for node in sorted({arc[side] for arc in arcs}):
            model.add_row({arc[2]: 1 for arc in arcs if arc[side] == node}, 1, 1)
    # Times rule out a second loop, unless no job in it takes any. Then Miller, Tucker and Zemlin's ranks do.
    if any(task.duration == 0 for tasks in model.resources for task in tasks):
        span = max(model.high)
        for arcs in model.circuits:
            ranks = {tail: model.add_time(0, span) for tail, _, _ in arcs}
            for tail, head, flag in arcs:
                if head not in (tail, arcs[0][0]):
                    model.add_gap(ranks[tail], ranks[head], span / len(ranks), when=flag)


def _list_big_m_rows(model: Model) -> Iterator[tuple[Terms, float, float]]:
    for terms, low, high, when in model.rows:
        if when == ALWAYS:
            yield terms, low, high
            continue
        least = sum(rate * (model.low if rate > 0 else model.high)[at] for at, rate in terms.items())
        most = sum(rate * (model.high if rate > 0 else model.low)[at] for at, rate in terms.items())
        if low > least:
            yield terms | {when: least - low}, least, math.inf
        if high < most:
            yield terms | {when: most - high}, -math.inf, most


def solve(run: Run, model: Model, most: float, work: float) -> Answer:
    """Minimise the model's cost within about that much `work`. `most` is the cost of a known solution, or inf."""
    _spell_out(model)
    is_flag = np.array(model.is_flag)
    time_unit = float(np.max(model.high, initial=0, where=~is_flag) or 1.0) / _LARGEST_TIME
    unit = np.where(is_flag, 1.0, time_unit).tolist()
    solver = pywraplp.Solver.CreateSolver("SCIP")
    bounds = zip(model.low, model.high, unit, model.is_flag, strict=True)
    variables = [solver.Var(low / size, high / size, whole, "") for low, high, size, whole in bounds]
    for terms, low, high in _list_big_m_rows(model):
        size = 1.0 if is_flag[list(terms)].all() else time_unit
        row = solver.Constraint(low / size, high / size)
        for at, rate in terms.items():
            row.SetCoefficient(variables[at], float(rate * unit[at] / size))
    dearest = max((rate * model.high[at] for at, rate in model.cost.items()), default=0.0)
    cost_unit = (most if 0 < most < math.inf else dearest or 1.0) / _TYPICAL_COST
    for at, rate in model.cost.items():
        solver.Objective().SetCoefficient(variables[at], float(rate * unit[at] / cost_unit))

    a_node = _A_NODE_AND_ROW * solver.NumConstraints()
    solver.SetSolverSpecificParametersAsString(_SETTINGS.format(nodes=1 + int(min(work / a_node, 1e12))))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    parameters.SetDoubleParam(parameters.PRIMAL_TOLERANCE, 1e-8)
    status = solve_until_closing(run, lambda: solver.Solve(parameters), solver.InterruptSolve)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        # With a known solution, "infeasible" could only come from rounding.
        is_impossible = status == solver.INFEASIBLE and most == math.inf
        return Answer(None, math.inf if is_impossible else 0.0, status != solver.NOT_SOLVED, 20 * a_node)
    values = np.multiply([variable.solution_value() for variable in variables], unit)
    bound = solver.Objective().BestBound() * cost_unit
    bound = bound if bound <= most * (1 + 1e-6) else 0.0  # it has lost the known solution
    return Answer(values, bound, status == solver.OPTIMAL, a_node * (20 + solver.nodes()))
