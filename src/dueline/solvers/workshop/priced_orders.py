"""Each order's cheapest way through the shop on its own, at given prices for the machines' time.

Time is cut into cells. A job that ends in a cell pays the least that it could there, and the price of each cell's
beginning that its run and its least setup must cover. An order is a tree of steps, which dynamic programming solves
from its first steps on. Its first cell stands for all earlier ones and its last for all later ones, and neither has a
price.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import FloatTable, Indices, inline, kernel, record
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, Workshop, get_excess
from dueline.solvers.workshop.open_time import add_wait, find_piece, fit_latest, fit_soonest, to_open_time, to_start

# `first` and `cells` are its order's window. The offsets lead into `values` and `feeds`, `ready`, and `starts`.
NODE = record(
    parent=np.int64,
    first=np.int64,
    cells=np.int64,
    scratch_at=np.int64,
    ready_at=np.int64,
    starts_at=np.int64,
    soonest_end=float,
    start=np.int64,  # the cell in which its cheapest way starts
)
_BARRED = -1
_TOLERANCE = 1e-9


class Forest(NamedTuple):
    """Cell c holds the ends from `c * width` to `c * width + reach`. `order` lists each tree, its last step last."""

    nodes: Annotated[NDArray[np.void], NODE]
    order: Ints
    width: float
    reach: float
    setups: Floats  # by job and machine, as in `shop.able`: the least before it
    starts: Indices  # by job, machine and cell of its end: the latest cell of its start
    holds: Indices  # the same for the start of its setup
    ready: Indices  # by job and cell of its end: the first cell in which the next step may start
    values: Floats  # by job and cell of its end: the least cost of it and the steps before it
    feeds: Floats  # by job and cell of its start: the least cost of the steps before it


@inline
def _find_start_cell(
    shop: Workshop, forest: Forest, job: int, machine: int, cell: int, limit: float, setup: float
) -> int:
    own, on, calendars = shop.jobs[job], shop.machines[machine], shop.calendars
    begins = cell * forest.width
    ends = min(begins + forest.reach, limit)
    worked, start, end = fit_latest(calendars, on.calendar, shop.durations[job, machine], own.no_pause, np.inf, ends)
    if on.calendar != ALWAYS_OPEN and not own.no_pause:
        # A job can end as near after a pause as it likes.
        reopens = calendars.pieces[find_piece(calendars, on.calendar, ends)].opens
        end = max(end, reopens) if reopens <= ends else end
    if get_excess(shop, begins, end) > 0 or max(own.release, on.available_from) - start > calendars.rounding * ends:
        return _BARRED
    start = min(start, to_start(calendars, on.calendar, worked - setup)) if setup > 0 else start
    return max(min(math.floor(start / forest.width + _TOLERANCE), cell) - forest.nodes[job].first, 0)


@kernel
def tabulate(shop: Workshop, forest: Forest, first: int, stop: int) -> None:
    """Fill in `starts` and `ready` for the jobs from `first` up to `stop`."""
    for job in range(first, stop):
        node, own, at = forest.nodes[job], shop.jobs[job], forest.nodes[job].starts_at
        for option in range(shop.able.first[job], shop.able.first[job + 1]):
            machine, limit = shop.able.items[option], own.latest_end if own.latest_end < shop.horizon else np.inf
            if own.fixed_start < np.inf:
                calendar, duration = shop.machines[machine].calendar, shop.durations[job, machine]
                worked = to_open_time(shop.calendars, calendar, own.fixed_start)
                limit = min(limit, fit_soonest(shop.calendars, calendar, duration, False, worked, own.fixed_start)[2])
            for cell in range(node.cells):
                forest.starts[at + cell] = _find_start_cell(shop, forest, job, machine, node.first + cell, limit, 0.0)
            may_be_first = get_excess(shop, node.soonest_end, node.first * forest.width + forest.reach) == 0
            may_be_last = get_excess(shop, (node.first + node.cells - 1) * forest.width, limit) == 0
            forest.starts[at] = 0 if may_be_first else _BARRED
            forest.starts[at + node.cells - 1] = node.cells - 1 if may_be_last else _BARRED
            for cell in range(node.cells):
                forest.holds[at + cell] = forest.starts[at + cell]
                if forest.setups[option] > 0 and 0 < cell < node.cells - 1:
                    forest.holds[at + cell] = _find_start_cell(
                        shop, forest, job, machine, node.first + cell, limit, forest.setups[option]
                    )
            at += node.cells
        for cell in range(1, node.cells):
            ready = add_wait(shop.calendars, (node.first + cell) * forest.width, own.wait) / forest.width
            forest.ready[node.ready_at + cell] = min(
                max(math.floor(ready + _TOLERANCE / 2) - node.first, cell), node.cells - 1
            )


@inline
def _price_job(shop: Workshop, forest: Forest, rows: Ints, paid: FloatTable, job: int) -> None:
    node, own = forest.nodes[job], shop.jobs[job]
    values = forest.values[node.scratch_at : node.scratch_at + node.cells]
    feeds = forest.feeds[node.scratch_at : node.scratch_at + node.cells]
    for cell in range(node.cells):
        values[cell] = np.inf
    for option in range(shop.able.first[job + 1] - shop.able.first[job]):
        price = paid[rows[shop.able.first[job] + option], node.first :]
        at = node.starts_at + option * node.cells
        starts, holds = forest.starts[at:], forest.holds[at:]
        for cell in range(np.uint64(node.cells)):
            if starts[cell] != _BARRED:
                held = price[cell] - price[np.uint64(holds[cell])]
                values[cell] = min(values[cell], feeds[np.uint64(starts[cell])] + held)
    if own.early_cost + own.late_cost + own.late_fee > 0:
        for cell in range(node.cells):
            begins = (node.first + cell) * forest.width
            early = own.early_cost * max(own.aim_from - begins - forest.reach, 0.0) * (cell < node.cells - 1)
            late = own.late_cost * max(begins - own.aim, 0.0) + own.late_fee * (get_excess(shop, begins, own.due) > 0)
            values[cell] += early + late * (cell > 0)


@inline
def _feed_parent(forest: Forest, job: int) -> None:
    node = forest.nodes[job]
    feeds, cell, least = forest.feeds[forest.nodes[node.parent].scratch_at :], 0, np.inf
    for start in range(node.cells):
        while cell < node.cells and forest.ready[node.ready_at + cell] <= start:
            least, cell = min(least, forest.values[node.scratch_at + cell]), cell + 1
        feeds[start] += least


@inline
def _follow(shop: Workshop, forest: Forest, rows: Ints, paid: FloatTable, job: int, use: FloatTable) -> float:
    """Pick the job's cell and machine, given its parent's, and count the cells that it covers. Return its value."""
    node, least, end = forest.nodes[job], np.inf, 0
    for cell in range(node.cells):
        if node.parent >= 0 and forest.ready[node.ready_at + cell] > forest.nodes[node.parent].start:
            break
        value = forest.values[node.scratch_at + cell]
        if value < least or (value == least and node.parent >= 0):
            least, end = value, cell
    cheapest, chosen, first_held, node.start = np.inf, 0, 0, 0
    for option in range(shop.able.first[job + 1] - shop.able.first[job]):
        at, row = node.starts_at + option * node.cells + end, rows[shop.able.first[job] + option]
        if forest.starts[at] != _BARRED:
            held = paid[row, node.first + end] - paid[row, node.first + forest.holds[at]]
            value = forest.feeds[node.scratch_at + forest.starts[at]] + held
            if value < cheapest:
                cheapest, chosen, first_held, node.start = value, row, forest.holds[at], forest.starts[at]
    for cell in range(node.first + first_held + 1, node.first + end + 1):
        use[chosen, cell] += 1.0
    return least


@kernel
def price_orders(shop: Workshop, forest: Forest, rows: Ints, paid: FloatTable, use: FloatTable) -> float:
    """Return the total cost of the orders' cheapest ways, and add to `use` the jobs that cover each cell.

    `paid` has the running sums of the prices. `rows` says, by job and machine as in `shop.able`, which row applies.
    """
    total, first = 0.0, 0
    for stop, root in enumerate(forest.order):
        if forest.nodes[root].parent >= 0:
            continue
        for cell in range(forest.nodes[root].scratch_at + forest.nodes[root].cells):
            forest.feeds[cell] = 0.0
        for job in forest.order[first : stop + 1]:
            _price_job(shop, forest, rows, paid, job)
            if job != root:
                _feed_parent(forest, job)
        for place in range(stop, first - 1, -1):
            value = _follow(shop, forest, rows, paid, forest.order[place], use)
            total += value if place == stop else 0.0
        first = stop + 1
    return total
