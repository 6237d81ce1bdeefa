"""A Lagrangian relaxation of the machines' capacity.

Let any number of jobs run at once, but put a price on each machine's time. A real plan pays no more than the price of
all open time, so for any prices the orders' cheapest ways, less that, are a lower bound. It ignores setups.
"""

import itertools
import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import (
    ALWAYS_OPEN,
    Workshop,
    mean_duration,
    pieces_of,
    typical_rate,
    without_sliver,
)
from dueline.solvers.workshop.priced_orders import NODE, Forest, cheapest_ways, tabulate
from dueline.solvers.workshop.reach import Reach, trees_of

KERNELS = (tabulate, cheapest_ways)
# The cells of all jobs on all their machines: as many as are cheap, and as many as there may be.
_FEW_CELLS, _MOST_CELLS = 2_000_000, 12_000_000
_MOST_PRICES = 2_000_000
_MOST_CELLS_A_JOB, _FEWEST_CELLS_A_JOB = 64, 22
_MEMORY, _FIRST_STRIDE = 0.85, 0.03
_WORTH_A_COST = 3.0
# After this many turns with no gain, it goes back to the best prices.
_PATIENCE = 40


def _windows(shop: Workshop, reach: Reach, plan: Plan, root: Ints, width: float) -> tuple[Floats, Floats]:
    """For each job, the stretch in which its order pays prices: near its dates and its place in the plan."""

    def over_tree(extreme: np.ufunc, values: Floats) -> Floats:
        found = values.copy()
        extreme.at(found, root, values)
        return found[root]

    is_dated = (shop.jobs["early_cost"] > 0) | (shop.jobs["late_cost"] > 0)
    aim = np.where(is_dated, np.maximum(shop.jobs["aim"], reach.end), plan.end)
    opens, typical = over_tree(np.minimum, reach.start), mean_duration(shop)
    first = over_tree(np.minimum, np.minimum(plan.start, aim))
    last = over_tree(np.maximum, np.maximum(plan.end, aim))
    margin = max(25 * typical, (_FEW_CELLS * width / len(shop.able.items) - (last - first).mean()) / 2)
    furthest = min(plan.end.max() + 4 * typical, shop.horizon)
    return np.maximum(opens, first - margin), np.maximum(np.minimum(last + margin, furthest), opens)


def _even_width(shop: Workshop, least: float) -> float:
    """Of the whole widths near `least`, the one that cuts least off the durations."""
    durations = shop.durations[shop.durations < np.inf][:2000]
    widths = np.unique(np.ceil(least * np.linspace(1, 2, 400)))
    return float(widths[((durations[:, None] % widths).mean(axis=0) + 0.05 * widths).argmin()])


def forest_of(shop: Workshop, reach: Reach, plan: Plan, width: float | None = None) -> Forest:
    """`width` forces that of the cells."""
    is_whole, (parent, root) = not shop.calendars.rounding, trees_of(shop, reach)
    if width is None:
        width = mean_duration(shop) / _MOST_CELLS_A_JOB
        width = 1.0 if is_whole and width <= 1 else mean_duration(shop) / _FEWEST_CELLS_A_JOB
        first, last = _windows(shop, reach, plan, root, width)
        spans = float((last - first) @ np.diff(shop.able.first))
        width = max(width, spans / _MOST_CELLS, last.max() * len(shop.machines) / _MOST_PRICES)
    width = _even_width(shop, width) if is_whole and width > 1 else max(width, float(is_whole))
    first, last = _windows(shop, reach, plan, root, width)
    nodes = np.zeros(len(shop.jobs), NODE)
    nodes["parent"], nodes["first"], nodes["soonest_end"] = parent, first // width, reach.end
    cells = nodes["cells"] = np.maximum(last // width - nodes["first"] + 1, 2).astype(np.int64)
    order = reach.order[np.argsort(root[reach.order], kind="stable")]
    nodes["scratch_at"][order] = (np.arange(len(order)) - np.searchsorted(root[order], root[order])) * cells[order]
    entries = cells * np.diff(shop.able.first)
    nodes["ready_at"], nodes["starts_at"] = np.cumsum(cells) - cells, np.cumsum(entries) - entries
    values, feeds = np.zeros((2, (nodes["scratch_at"] + cells).max()))
    tables = np.zeros(entries.sum(), np.int32), np.zeros(cells.sum(), np.int32)
    return Forest(nodes, order, width, width - is_whole, *tables, values, feeds)


def _open_cells(shop: Workshop, forest: Forest) -> NDArray[np.bool_]:
    """By machine and cell, whether it can be at work just before the cell begins. Elsewhere a price is wasted."""
    begins = np.arange((forest.nodes["first"] + forest.nodes["cells"]).max()) * forest.width
    is_open: NDArray[np.bool_] = begins > shop.machines["available_from"][:, None]
    for machine, calendar in enumerate(shop.machines["calendar"].tolist()):
        if calendar != ALWAYS_OPEN:
            pieces = pieces_of(shop.calendars, calendar)
            is_open[machine] &= pieces["opens"][np.searchsorted(pieces["closes"], begins)] < begins
    return is_open


def lagrangian_bounds(
    run: Run, shop: Workshop, reach: Reach, suggest: Callable[[Floats], None], width: float | None = None
) -> Worker:
    """Moves the prices along the subgradient, averaged with the last direction.

    Now and then `suggest` is given the jobs' recent mean starts, from which good plans can be made.
    """
    assert run.plan is not None
    forest = forest_of(shop, reach, run.plan, width)
    relaxed = without_sliver(shop)
    for first in range(0, len(shop.jobs), 200):
        tabulate(relaxed, forest, first, min(first + 200, len(shop.jobs)))
        yield Step(20.0 * len(forest.starts) * min(1, 200 / len(shop.jobs)))
    is_open = _open_cells(shop, forest)
    prices = best_prices = np.zeros(is_open.shape)
    direction = np.zeros(is_open.shape)
    work = 1e5 + 2.0 * len(forest.starts) + 4.0 * len(forest.ready) + 14.0 * prices.size
    best, failures, starts = -math.inf, 0, np.zeros(len(shop.jobs))
    # Where lateness is dear but avoided, time is worth far less than its rate.
    worth = min(typical_rate(shop), _WORTH_A_COST * run.plan.cost / (mean_duration(shop) * len(shop.jobs)) or math.inf)
    stride, marks = _FIRST_STRIDE * worth * forest.width, [best] * 3
    for turn in itertools.count():
        use, refund = np.full(prices.shape, -1.0), float(prices.sum())
        paid = cheapest_ways(relaxed, forest, np.cumsum(prices, axis=1), use)
        if paid == math.inf:
            return
        bound = paid - refund - 1e-15 * (len(shop.jobs) + is_open.shape[1]) * (paid + refund)
        failures = 0 if bound > best else failures + 1
        stride *= 1.05 if bound > best else 0.85 if failures % 5 == 0 or (turn == failures and turn % 2) else 1.0
        best, best_prices = (bound, prices) if bound > best else (best, best_prices)
        starts += ((forest.nodes["first"] + forest.nodes["start"]) * forest.width - starts) / min(turn + 1, 30)
        direction += (1 - _MEMORY if turn else 1.0) * (use * is_open - direction)
        slope = np.where(prices > 0, direction, np.maximum(direction, 0.0))
        spread = math.sqrt(np.square(slope).sum() / max(np.count_nonzero(slope), 1))
        prices = np.maximum(prices + stride / (spread or 1.0) * slope, 0.0)
        if failures % _PATIENCE == _PATIENCE - 1:
            prices, direction[:] = best_prices, 0.0
        yield Step(work, bound=max(best, 0.0), share=partial(suggest, starts.copy()) if turn % 20 == 19 else None)
        if turn % 50 == 0:
            marks = [*marks[1:], best]
            if not spread or (best - marks[0] <= 0.003 * (min(run.plan.cost, 2 * best) - best) and turn >= 300):
                return
