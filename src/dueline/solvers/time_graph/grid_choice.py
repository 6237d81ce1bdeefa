"""Which grids to price on. Coarse ones find the prices quickly, and the finest that is affordable gives the bound."""

import numpy as np

from dueline.model.columns import Floats
from dueline.solvers.core.overload import bound_span
from dueline.solvers.core.shop import Shop, bound_durations, group_machines
from dueline.solvers.time_graph.discretisation import Grids, build_grids, find_machine_step

MOST_LOOKS = 20_000_000  # at a job or a family, in one pricing
_MOST_JOBS, _MOST_GROUPS = 50_000, 24
_MOST_STEPS = 1_000_000
_MOST_DETOURS, _MOST_FAMILY_CELLS = 100_000_000, 6_000_000
# Steps, as shares of the mean duration. A grid that is not exact proves nothing, so it need not be very fine.
_COARSEST, _COARSEST_FIRST_STEP, _FINEST_INEXACT = 1 / 2, 1 / 15, 1 / 250
_REFINEMENT = 5


def is_within_reach(shop: Shop) -> bool:
    """Tell whether the shop has few enough jobs and kinds of machine for the graph of times."""
    return len(shop.jobs) <= _MOST_JOBS and len(group_machines(shop)) <= _MOST_GROUPS


def _sum_time_below_price(shop: Shop, prices: Floats, begins: float, ends: float) -> float:
    """For how long the jobs cost less than their prices, in all."""
    jobs, prices = shop.jobs, np.maximum(prices, 1e-300)
    with np.errstate(divide="ignore", over="ignore"):
        first = np.maximum(np.maximum(jobs["release"], begins), jobs["due_from"] - prices / jobs["early_cost"])
        last = np.minimum(np.minimum(jobs["latest_end"], ends), jobs["due"] + prices / jobs["late_cost"])
    return float(np.maximum(last - first, 0).sum())


def choose_grids(shop: Shop, whole_times: bool, prices: Floats) -> list[Grids]:
    """Return sets of grids, from coarse to fine. There are none where any that is fine enough would be too large."""
    groups, (begins, ends) = group_machines(shop), bound_span(shop)
    usual, span, families = float(bound_durations(shop)[0].mean()), ends - begins, len(shop.setups)
    # How many steps each unit of time may have, on all grids together.
    density = 1 / max(_sum_time_below_price(shop, prices, begins, ends) / MOST_LOOKS, span / _MOST_STEPS, 1e-300)
    with_families = _MOST_FAMILY_CELLS / max(span * families, 1e-290)
    exact = sum(1 / find_machine_step(shop, group[0]) for group in groups) if whole_times else np.inf
    useful = min(exact, len(groups) / (_COARSEST_FIRST_STEP * usual or 1.0))
    by_family = len(groups) * families**3 <= _MOST_DETOURS and with_families >= useful
    density = min(density, with_families) if by_family else density

    step = 0.0 if exact <= density else max(len(groups) / density, _FINEST_INEXACT * usual)
    if step > _COARSEST * usual or not (step or exact <= density):
        return []
    levels = [build_grids(shop, whole_times, step, by_family=by_family)]
    step = len(groups) / sum(1 / grid.step for grid in levels[0])
    while 0 < (step := _REFINEMENT * step) <= _COARSEST_FIRST_STEP * usual:
        levels.insert(0, build_grids(shop, whole_times, step, by_family=by_family))
    return levels
