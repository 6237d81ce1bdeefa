"""Prices to start from: what each job adds to the cost of a good plan, roughly."""

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats
from dueline.model.cost import compute_end_cost
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan
from dueline.solvers.time_graph.discretisation import TimeGrid


def estimate_marginal_costs(shop: Shop, plan: Plan) -> Floats:
    """Return a job's own cost, plus its time on the machine at the rate with which its neighbours press on it."""
    order = plan.order
    jobs, start, end = shop.jobs[order], plan.start[order], plan.end[order]
    follows = np.append(False, np.diff(plan.machine[order]) == 0)
    setup = shop.setups[np.where(follows, np.roll(jobs["family"], 1), -1), jobs["family"]]
    touches = follows & (start <= (np.roll(end, 1) + setup) * (1 + 1e-12))
    wants_later = jobs["early_cost"] * (end < jobs["due_from"]) - jobs["late_cost"] * (end > jobs["due"])
    from_before = _sum_pressure(wants_later, touches)
    from_after = _sum_pressure(-wants_later[::-1], np.roll(touches & (start > jobs["release"]), -1)[::-1])[::-1]
    own = compute_end_cost(end, jobs["due_from"], jobs["due"], jobs["early_cost"], jobs["late_cost"])
    prices = np.empty(len(order))
    prices[order] = own + (end - start + setup) * np.maximum(from_before, from_after)
    return prices


def _sum_pressure(push: Floats, touches: NDArray[np.bool_]) -> Floats:
    """How hard the jobs before each one push it, in a row that breaks where they do not touch."""
    pressure, carried = [], 0.0
    for own, linked in zip(push.tolist(), touches.tolist(), strict=True):
        pressure.append(carried * linked)
        carried = max(pressure[-1] + own, 0.0)
    return np.array(pressure)


def bound_grid_costs(grid: TimeGrid) -> Floats:
    """Return what each job costs on the grid with the machines to itself."""
    jobs, first = grid.jobs, grid.jobs["first"]
    ends = np.maximum(np.minimum([np.floor(jobs["due"]), np.ceil(jobs["due"])], jobs["last"]), first)
    least: Floats = compute_end_cost(ends, jobs["due_from"], jobs["due"], jobs["early_cost"], jobs["late_cost"]).min(
        axis=0
    )
    return least
