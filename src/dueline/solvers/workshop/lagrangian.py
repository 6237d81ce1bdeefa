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
from dueline.solvers.workshop.arrays import Workshop, mean_duration, typical_rate, without_sliver
from dueline.solvers.workshop.cells import MOST_PRICES, forest_of, instants_of
from dueline.solvers.workshop.priced_orders import Forest, cheapest_ways, tabulate
from dueline.solvers.workshop.priced_setups import Seller, best_sale, by_family
from dueline.solvers.workshop.reach import Reach

KERNELS = (tabulate, cheapest_ways, best_sale)
_FIRST_STRIDE = 0.03
# How much of the last direction is kept. Sales by family jump about more from turn to turn.
_MEMORY, _MEMORY_BY_FAMILY = 0.85, 0.95
_WORTH_A_COST = 3.0
# After this many turns with no gain, it goes back to the best prices.
_PATIENCE = 40


class Market(NamedTuple):
    """`rows` of prices by job and machine as in `shop.able`. A row that no seller has is sold whole."""

    rows: Ints
    is_open: NDArray[np.bool_]  # by row and cell; elsewhere a price is wasted
    sellers: list[Seller]

    def sold(self, prices: Floats) -> tuple[float, Floats]:
        """The most that the machines can earn, and minus 1 for each cell that they sell for it."""
        use, earned = np.full(prices.shape, -1.0), prices.sum(axis=1)
        for seller in self.sellers:
            own = slice(seller.first_row, seller.first_row + len(seller.changeovers))
            use[own] = earned[own] = 0.0
            earned[seller.first_row] = best_sale(seller, prices, use)
        return float(earned.sum()), use


def lagrangian_bounds(
    run: Run,
    shop: Workshop,
    reach: Reach,
    suggest: Callable[[Floats], None],
    width: float | None = None,
    turns: int = 10**6,
) -> Worker:
    """By machine, and then by family too. `width` forces that of the cells, and `turns` limits each stage.

    Now and then `suggest` is given the starts of the cheapest ways, from which good plans can be made.
    """
    assert run.plan is not None
    forest, relaxed = forest_of(shop, reach, run.plan, width), without_sliver(shop)
    for first in range(0, len(shop.jobs), 200):
        tabulate(relaxed, forest, first, min(first + 200, len(shop.jobs)))
        yield Step(20.0 * len(forest.starts) * min(1, 200 / len(shop.jobs)))
    is_open, worked = instants_of(shop, forest)
    # Where lateness is dear but avoided, time is worth far less than its rate.
    worth = min(typical_rate(shop), _WORTH_A_COST * run.plan.cost / (mean_duration(shop) * len(shop.jobs)) or math.inf)
    stride, ascend = _FIRST_STRIDE * worth * forest.width, partial(_ascent, run, relaxed, forest, suggest, turns)
    prices = yield from ascend(Market(shop.able.items, is_open, []), np.zeros(is_open.shape), stride, _MEMORY)
    rows, machines, sellers = by_family(shop, forest.setups, is_open, worked, MOST_PRICES // is_open.shape[1])
    if sellers:
        yield from ascend(Market(rows, is_open[machines], sellers), prices[machines], stride / 2, _MEMORY_BY_FAMILY)


def _ascent(
    run: Run,
    shop: Workshop,
    forest: Forest,
    suggest: Callable[[Floats], None],
    turns: int,
    market: Market,
    prices: Floats,
    stride: float,
    memory: float,
) -> Generator[Step, None, Floats]:
    """Moves the prices along the subgradient, averaged with the last direction, and returns the best."""
    best_prices, direction = prices, np.zeros(prices.shape)
    work = 1e5 + 1.5 * len(forest.starts) + 3.0 * len(forest.ready) + 12.0 * prices.size
    work += sum(5.0 * seller.revenue.size * len(seller.changeovers) for seller in market.sellers)
    best, failures, marks = -math.inf, 0, [-math.inf] * 3
    for turn in range(turns):
        earned, use = market.sold(prices)
        paid = cheapest_ways(shop, forest, market.rows, np.cumsum(prices, axis=1), use)
        if paid == math.inf:
            break
        bound = paid - earned - 1e-15 * (len(shop.jobs) + prices.shape[1]) * (paid + float(prices.sum()))
        failures = 0 if bound > best else failures + 1
        stride *= 1.05 if bound > best else 0.85 if failures % 5 == 0 or (turn == failures and turn % 2) else 1.0
        best, best_prices = (bound, prices) if bound > best else (best, best_prices)
        starts = (forest.nodes["first"] + forest.nodes["start"]) * forest.width
        direction += (1 - memory if turn else 1.0) * (use * market.is_open - direction)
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
