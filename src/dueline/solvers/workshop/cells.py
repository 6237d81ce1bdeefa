"""Cuts a workshop's time into the cells on which the relaxation puts its prices."""

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, Workshop, compute_mean_duration, get_pieces
from dueline.solvers.workshop.priced_orders import NODE, Forest
from dueline.solvers.workshop.priced_setups import find_least_setups
from dueline.solvers.workshop.reach import Reach, find_trees

# The cells of all jobs on all their machines: as many as are cheap, and as many as there may be.
_FEW_CELLS, _MOST_CELLS = 5_000_000, 12_000_000
MOST_PRICES = 2_000_000
_MOST_CELLS_A_JOB, _FEWEST_CELLS_A_JOB = 64, 22


def _find_windows(shop: Workshop, reach: Reach, plan: Plan, root: Ints, width: float) -> tuple[Floats, Floats]:
    """For each job, the stretch in which its order pays prices: near its dates and its place in the plan."""

    def over_tree(extreme: np.ufunc, values: Floats) -> Floats:
        found = values.copy()
        extreme.at(found, root, values)
        return found[root]

    is_dated = (shop.jobs["early_cost"] > 0) | (shop.jobs["late_cost"] > 0)
    aim = np.where(is_dated, np.maximum(shop.jobs["aim"], reach.end), plan.end)
    opens, typical = over_tree(np.minimum, reach.start), compute_mean_duration(shop)
    first = over_tree(np.minimum, np.minimum(plan.start, aim))
    last = over_tree(np.maximum, np.maximum(plan.end, aim))
    # Before its window an order pays nothing, and steps with no early cost would flee there. So that side is wide.
    least, can_flee = 25 * typical, over_tree(np.minimum, shop.jobs["early_cost"]) == 0
    lead = max(least, _FEW_CELLS * width / len(shop.able.items) - (last - first).mean() - least)
    furthest = min(plan.end.max() + 4 * typical, shop.horizon)
    first = np.maximum(opens, first - np.where(can_flee, lead, least))
    return first, np.maximum(np.minimum(last + least, furthest), opens)


def _choose_width(shop: Workshop, least: float) -> float:
    """Of the whole widths near `least`, the one that cuts least off the durations."""
    durations = shop.durations[shop.durations < np.inf][:2000]
    widths = np.unique(np.ceil(least * np.linspace(1, 2, 400)))
    return float(widths[((durations[:, None] % widths).mean(axis=0) + 0.05 * widths).argmin()])


def build_forest(shop: Workshop, reach: Reach, plan: Plan, width: float | None = None) -> Forest:
    """Lay out the orders' trees on cells around a plan's times. `width` forces that of the cells."""
    is_whole, (parent, root) = not shop.calendars.rounding, find_trees(shop, reach)
    if width is None:
        width = compute_mean_duration(shop) / _MOST_CELLS_A_JOB
        width = 1.0 if is_whole and width <= 1 else compute_mean_duration(shop) / _FEWEST_CELLS_A_JOB
        first, last = _find_windows(shop, reach, plan, root, width)
        spans = float((last - first) @ np.diff(shop.able.first))
        width = max(width, spans / _MOST_CELLS, last.max() * len(shop.machines) / MOST_PRICES)
    width = _choose_width(shop, width) if is_whole and width > 1 else max(width, float(is_whole))
    first, last = _find_windows(shop, reach, plan, root, width)
    nodes = np.zeros(len(shop.jobs), NODE)
    nodes["parent"], nodes["first"], nodes["soonest_end"] = parent, first // width, reach.end
    cells = nodes["cells"] = np.maximum(last // width - nodes["first"] + 1, 2).astype(np.int64)
    order = reach.order[np.argsort(root[reach.order], kind="stable")]
    nodes["scratch_at"][order] = (np.arange(len(order)) - np.searchsorted(root[order], root[order])) * cells[order]
    entries = cells * np.diff(shop.able.first)
    nodes["ready_at"], nodes["starts_at"] = np.cumsum(cells) - cells, np.cumsum(entries) - entries
    values, feeds = np.zeros((2, (nodes["scratch_at"] + cells).max()))
    setups, starts = find_least_setups(shop), np.zeros(entries.sum(), np.int32)
    tables = starts, np.zeros_like(starts) if setups.any() else starts, np.zeros(cells.sum(), np.int32)
    return Forest(nodes, order, width, width - is_whole, setups, *tables, values, feeds)


def tabulate_instants(shop: Workshop, forest: Forest) -> tuple[NDArray[np.bool_], Floats]:
    """Return, by machine and cell, whether it can be at work just before the cell begins, and its open time by then."""
    begins = np.arange((forest.nodes["first"] + forest.nodes["cells"]).max()) * forest.width
    is_open: NDArray[np.bool_] = begins > shop.machines["available_from"][:, None]
    worked = np.tile(begins, (len(shop.machines), 1))
    for machine, calendar in enumerate(shop.machines["calendar"].tolist()):
        if calendar != ALWAYS_OPEN:
            pieces = get_pieces(shop.calendars, calendar)
            own = np.searchsorted(pieces["closes"], begins)
            is_open[machine] &= pieces["opens"][own] < begins
            worked[machine] -= pieces["lost"][own]
    return is_open, worked
