"""Proves a small workshop's best plan, or that it has none."""

import math
from importlib import import_module

import numpy as np

from dueline.model.columns import Floats
from dueline.model.precedence import Arcs, sort_topologically
from dueline.solvers.core.run import Run, Step
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, arcs_in, mean_duration
from dueline.solvers.workshop.exact.formulation import Formulation, pieces_to_choose_from
from dueline.solvers.workshop.exact.model import Answer, Model
from dueline.solvers.workshop.list_scheduling import listed_by
from dueline.solvers.workshop.reach import Reach
from dueline.solvers.workshop.timing import best_timed

_MOST_STEPS_A_JOB, _MOST_STEPS = 5_000, 20_000_000
# A model with more would take longer to build than a run may be kept waiting.
_MOST_PIECES = 6_000


def suits_cp_sat(shop: Workshop) -> bool:
    return not shop.calendars.rounding and mean_duration(shop) <= _MOST_STEPS_A_JOB and shop.horizon <= _MOST_STEPS


def load_solver(shop: Workshop) -> None:
    """Importing either takes some tenths of a second, which is better spent before the clock starts."""
    import_module(f"{__package__}.{'cp_sat' if suits_cp_sat(shop) else 'scip'}")


def _solved(run: Run, shop: Workshop, model: Model, cost: float, work: float) -> Answer:
    if suits_cp_sat(shop):
        from dueline.solvers.workshop.exact import cp_sat

        return cp_sat.solve(run, model, run.to_beat(cost), work)
    from dueline.solvers.workshop.exact import scip

    return scip.solve(run, model, cost, work)


def _plan_from(formulation: Formulation, reach: Reach, values: Floats) -> Plan:
    shop = formulation.shop
    machine, start, end, follows = formulation.plan_in(values)
    # SCIP is off by its tolerance. From a little too early, the flow finds the exact times.
    grain = 1e-8 * formulation.latest if shop.calendars.rounding else 0.5
    start, middle = start - grain if shop.calendars.rounding else np.rint(start), np.rint((start + end) / (grain or 1))
    if follows:  # among jobs of no duration, times alone do not give the sequence
        order = sort_topologically(Arcs(*np.concatenate([arcs_in(shop), np.transpose(follows)], axis=1)), len(start))
        reach = reach._replace(order=order) if len(order) == len(start) else reach
    return best_timed(shop, listed_by(shop, reach, middle), machine, start)


def prove(run: Run, shop: Workshop, reach: Reach, work: float, *, sliver: float = 0.0) -> tuple[Step, bool]:
    """Looks for a plan below the run's best. Also says whether more work would be of no use."""
    cost = run.cost
    if pieces_to_choose_from(shop, reach, cost) > _MOST_PIECES:
        return Step(0.0, rest=1.0), False
    formulation = Formulation(shop, reach, cost, sliver=sliver)
    answer = _solved(run, shop, formulation.model, cost, work)
    plan = None if answer.values is None else _plan_from(formulation, reach, answer.values)
    return Step(answer.work, plan, min(answer.bound, cost), rest=1.0), answer.is_final


def has_no_plan(run: Run, shop: Workshop, reach: Reach, work: float) -> tuple[bool, float]:
    """Whether that is proven, and the work that it took."""
    if pieces_to_choose_from(shop, reach, math.inf) > _MOST_PIECES:
        return False, 0.0
    model = Formulation(shop, reach, math.inf).model
    model.cost.clear()
    answer = _solved(run, shop, model, math.inf, work)
    return answer.bound == math.inf, answer.work
