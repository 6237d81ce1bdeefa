"""Proves a small workshop's best plan, or that it has none."""

import logging
import math
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np

from dueline.model.columns import Floats
from dueline.model.precedence import Arcs, sort_topologically
from dueline.solvers.core.run import Run, Step
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, compute_mean_duration, list_arcs
from dueline.solvers.workshop.exact.formulation import Formulation, count_pieces
from dueline.solvers.workshop.list_scheduling import sort_jobs
from dueline.solvers.workshop.reach import Reach
from dueline.solvers.workshop.timing import time_best

_MOST_STEPS_A_JOB, _MOST_STEPS = 5_000, 20_000_000
# A model with more would take longer to build than a run may be kept waiting.
_MOST_PIECES = 6_000


def is_for_cp_sat(shop: Workshop) -> bool:
    """Tell whether the times are whole and coarse enough for CP-SAT. Otherwise SCIP takes them."""
    return (
        not shop.calendars.rounding and compute_mean_duration(shop) <= _MOST_STEPS_A_JOB and shop.horizon <= _MOST_STEPS
    )


def load_solver(shop: Workshop) -> ModuleType | None:
    """Import the solver that suits a workshop, which takes some tenths of a second. Return None if it cannot load."""
    return _import_solver("cp_sat" if is_for_cp_sat(shop) else "scip")


@cache
def _import_solver(name: str) -> ModuleType | None:
    try:
        return import_module(f"{__package__}.{name}")
    except Exception:
        # OR-Tools clashes with some versions of highspy and protobuf, and not always with an ImportError.
        logging.getLogger("dueline").info("OR-Tools does not load.", exc_info=True)
        return None


def _read_plan(formulation: Formulation, reach: Reach, values: Floats) -> Plan:
    shop = formulation.shop
    machine, start, end, follows = formulation.read_plan(values)
    # SCIP is off by its tolerance. From a little too early, the flow finds the exact times.
    grain = 1e-8 * formulation.latest if shop.calendars.rounding else 0.5
    start, middle = start - grain if shop.calendars.rounding else np.rint(start), np.rint((start + end) / (grain or 1))
    if follows:  # among jobs of no duration, times alone do not give the sequence
        order = sort_topologically(Arcs(*np.concatenate([list_arcs(shop), np.transpose(follows)], axis=1)), len(start))
        reach = reach._replace(order=order) if len(order) == len(start) else reach
    return time_best(shop, sort_jobs(shop, reach, middle), machine, start)


def prove(run: Run, shop: Workshop, reach: Reach, work: float, *, sliver: float = 0.0) -> tuple[Step, bool]:
    """Look for a plan below the run's best. Also says whether more work would be of no use."""
    cost = run.cost
    if not (solver := load_solver(shop)) or count_pieces(shop, reach, cost) > _MOST_PIECES:
        return Step(0.0, rest=1.0), False
    formulation = Formulation(shop, reach, cost, sliver=sliver)
    answer = solver.solve(run, formulation.model, run.get_cutoff(cost) if is_for_cp_sat(shop) else cost, work)
    plan = None if answer.values is None else _read_plan(formulation, reach, answer.values)
    return Step(answer.work, plan, min(answer.bound, cost), rest=1.0), answer.is_final


def has_no_plan(run: Run, shop: Workshop, reach: Reach, work: float) -> tuple[bool, float]:
    """Tell whether the exact solver proves that there is no plan. Also return the work that it took."""
    if not (solver := load_solver(shop)) or count_pieces(shop, reach, math.inf) > _MOST_PIECES:
        return False, 0.0
    model = Formulation(shop, reach, math.inf).model
    model.cost.clear()
    answer = solver.solve(run, model, math.inf, work)
    return answer.bound == math.inf, answer.work
