"""A Lagrangian relaxation of the machines' capacity.

Let any number of jobs run at once, but put a price on each machine's time. A real plan pays no more than the machines
could earn, so for any prices the orders' cheapest ways, less that, are a lower bound.
"""

import math
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.workshop.arrays import Workshop, compute_mean_duration, compute_mean_rate, drop_sliver
from dueline.solvers.workshop.cells import MOST_PRICES, build_forest, tabulate_instants
from dueline.solvers.workshop.priced_orders import Forest, price_orders, tabulate
from dueline.solvers.workshop.priced_setups import FamilyRows, maximise_revenue, split_by_family
from dueline.solvers.workshop.reach import Reach

KERNELS = (tabulate, price_orders, maximise_revenue)
_FIRST_STRIDE = 0.03
# How much of the last direction is kept. The choice between families jumps about more from turn to turn.
_MEMORY, _MEMORY_BY_FAMILY = 0.85, 0.95
_WORTH_A_COST = 3.0
# After this many turns with no gain, it goes back to the best prices.
_PATIENCE = 40


class CapacityRows(NamedTuple):
    """The rows of prices. `rows` is by job and machine as in `shop.able`; `by_family` lists machines with several."""

    rows: Ints
    is_open: NDArray[np.bool_]  # by row and cell; elsewhere a price is wasted
    by_family: list[FamilyRows]

    def maximise(self, prices: Floats) -> tuple[float, Floats]:
        """Solve the machines' subproblem: return the most that they can earn, and -1 for each cell that earns it."""
        use, earned = np.full(prices.shape, -1.0), prices.sum(axis=1)
        for rows in self.by_family:
            own = slice(rows.first_row, rows.first_row + len(rows.changeovers))
            use[own] = earned[own] = 0.0
            earned[rows.first_row] = maximise_revenue(rows, prices, use)
        return float(earned.sum()), use


def raise_lagrangian_bound(
    run: Run,
    shop: Workshop,
    reach: Reach,
    suggest: Callable[[Floats], None],
    width: float | None = None,
    turns: int = 10**6,
) -> Worker:
    """Yield bounds from prices by machine, and then by family too.

    `width` forces that of the cells, and `turns` limits each stage. Now and then `suggest` is given the starts of
    the orders' cheapest ways, from which good plans can be made.
    """
    assert run.plan is not None
    forest, relaxed = build_forest(shop, reach, run.plan, width), drop_sliver(shop)
    for first in range(0, len(shop.jobs), 200):
        tabulate(relaxed, forest, first, min(first + 200, len(shop.jobs)))
        yield Step(20.0 * len(forest.starts) * min(1, 200 / len(shop.jobs)))
    is_open, worked = tabulate_instants(shop, forest)
    # Where lateness is dear but avoided, time is worth far less than its rate.
    worth = min(
        compute_mean_rate(shop),
        _WORTH_A_COST * run.plan.cost / (compute_mean_duration(shop) * len(shop.jobs)) or math.inf,
    )
    stride, ascend = _FIRST_STRIDE * worth * forest.width, partial(_ascend, run, relaxed, forest, suggest, turns)
    prices = yield from ascend(CapacityRows(shop.able.items, is_open, []), np.zeros(is_open.shape), stride, _MEMORY)
    rows, machines, by_family = split_by_family(shop, forest.setups, is_open, worked, MOST_PRICES // is_open.shape[1])
    if by_family:
        yield from ascend(
            CapacityRows(rows, is_open[machines], by_family), prices[machines], stride / 2, _MEMORY_BY_FAMILY
        )


def _ascend(
    run: Run,
    shop: Workshop,
    forest: Forest,
    suggest: Callable[[Floats], None],
    turns: int,
    capacity: CapacityRows,
    prices: Floats,
    stride: float,
    memory: float,
) -> Generator[Step, None, Floats]:
    """Move the prices along the subgradient, averaged with the last direction, and return the best."""
    best_prices, direction = prices, np.zeros(prices.shape)
    work = 1e5 + 1.5 * len(forest.starts) + 3.0 * len(forest.ready) + 12.0 * prices.size
    work += sum(5.0 * rows.revenue.size * len(rows.changeovers) for rows in capacity.by_family)
    best, failures, marks = -math.inf, 0, [-math.inf] * 3
    for turn in range(turns):
        earned, use = capacity.maximise(prices)
        paid = price_orders(shop, forest, capacity.rows, np.cumsum(prices, axis=1), use)
        if paid == math.inf:
            break
        bound = paid - earned - 1e-15 * (len(shop.jobs) + prices.shape[1]) * (paid + float(prices.sum()))
        failures = 0 if bound > best else failures + 1
        stride *= 1.05 if bound > best else 0.85 if failures % 5 == 0 or (turn == failures and turn % 2) else 1.0
        best, best_prices = (bound, prices) if bound > best else (best, best_prices)
        starts = (forest.nodes["first"] + forest.nodes["start"]) * forest.width
        direction += (1 - memory if turn else 1.0) * (use * capacity.is_open - direction)
        slope = np.where(prices > 0, direction, np.maximum(direction, 0.0))
        spread = math.sqrt(np.square(slope).sum() / max(np.count_nonzero(slope), 1))
        prices = np.maximum(prices + stride / (spread or 1.0) * slope, 0.0)
        if failures % _PATIENCE == _PATIENCE - 1:
            prices, direction[:] = best_prices, 0.0
        yield Step(work, bound=max(best, 0.0), share=partial(suggest, starts) if turn % 3 == 2 else None)
        if turn % 50 == 0:
            marks = [*marks[1:], best]
            if not spread or (best - marks[0] <= 0.003 * (min(run.cost, 2 * best) - best) and turn >= 300):
                break
    return best_prices
