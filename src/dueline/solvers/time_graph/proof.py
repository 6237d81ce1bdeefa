"""Prices on the graph of times, then builds the graph of jobs and narrows it, as far as memory allows."""

import math
from collections.abc import Callable, Generator

import numpy as np

from dueline.model.columns import Floats
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.time_graph.ascent import Ascent, rounding_error
from dueline.solvers.time_graph.beam import extend
from dueline.solvers.time_graph.building import build, link_nodes, place_nodes
from dueline.solvers.time_graph.cutoff import Cutoff
from dueline.solvers.time_graph.discretisation import COPIES, Grid, without_costs
from dueline.solvers.time_graph.first_prices import least_costs, marginal_costs
from dueline.solvers.time_graph.graph import price, prune, split
from dueline.solvers.time_graph.narrowing import Narrowing
from dueline.solvers.time_graph.times import ENDS, RUNS, new_pass, shortest_path

_MANY_JOBS, _MOST_JOBS = 120, 400
_MOST_CELLS = 12_000_000
_NAP = 25 * MILLISECOND
# Where the graph of times leaves this much of a gap on a large grid, the threads are better spent on the search.
_HOPELESS_GAP = 0.2
_SMALL_GRID = 100_000
_MEMORY = 0.98
_TRIALS_A_PLAN = 50

# Makes a plan from rough end times.
Planner = Callable[[Floats], Plan]


def _can_build(grid: Grid) -> bool:
    return len(grid.jobs) <= _MOST_JOBS and grid.durations.size * grid.horizon <= _MOST_CELLS


def _is_slow_to_narrow(grid: Grid) -> bool:
    """With no splitting to come, a graph of many jobs adds little to the bound and takes long to price."""
    return len(grid.jobs) > _MANY_JOBS and bool(grid.groups[:, COPIES].sum() > 1)


def kernels_for(grid: Grid) -> tuple[object, ...]:
    return shortest_path, *((place_nodes, link_nodes, price, prune, split, extend) if _can_build(grid) else ())


def prove(run: ShopRun, grid: Grid, planner: Planner | None = None) -> Worker:
    yield Step(0.0, rest=1.0 if run.cost < math.inf else _NAP)  # the search gives the prices a better start
    if run.cost == math.inf:
        yield from _refute(run, without_costs(grid))
    while run.cost == math.inf:
        yield Step(0.0, rest=_NAP)
    assert run.plan is not None
    yield from _bounds(Cutoff(run), grid, marginal_costs(run.shop, run.plan), planner)


def _refute(run: ShopRun, grid: Grid) -> Worker:
    """Where nothing costs anything, a bound above 0 means that there is no plan."""
    for step in _bounds(Cutoff(run, 1.0), grid, np.zeros(len(grid.jobs)), None):
        yield step._replace(bound=math.inf if step.bound > 0.5 else 0.0)
        if run.cost < math.inf:
            return


def _bounds(cutoff: Cutoff, grid: Grid, prices: Floats, planner: Planner | None) -> Worker:
    """Tries again with more patience while that gains, and whenever the search has narrowed the gap."""
    bound, patience = -math.inf, 3
    while True:
        ascent = Ascent(prices, grid.durations.min(axis=0), stride=0.5, finest=0.02 / patience, patience=patience)
        yield from _price_on_times(cutoff, grid, ascent, planner)
        gain, bound, prices, cost = ascent.best - bound, ascent.best, ascent.best_prices, cutoff.cost
        if bound > cutoff.goal:
            return
        gains = gain > 0.05 * (cost - bound)
        patience = min(3 * patience, 100) if gains else patience
        if _is_slow_to_narrow(grid) and gain > 0.25 * (cost - bound):
            continue
        promising = bound > (1 - _HOPELESS_GAP) * cost or grid.durations.size * grid.horizon <= _SMALL_GRID
        if _can_build(grid) and promising and (yield from _narrow(cutoff, grid, prices, bound)):
            return
        yield Step(0.0, rest=5 * _NAP if gains and not promising else _NAP)
        while not gains and cutoff.cost > cost - 0.1 * (cost - max(bound, 0)):
            yield Step(0.0, rest=4 * _NAP)


def _narrow(cutoff: Cutoff, grid: Grid, prices: Floats, bound: float) -> Generator[Step, None, bool]:
    """Says whether the grid's problem is solved. A graph that is too large is cut down to its cheaper paths."""
    goal = cutoff.goal
    for share in (1.0, 0.7, 0.45, 0.3):
        cutoff.ceiling = math.inf if share == 1 else bound + share * (goal - bound)
        if cutoff.ceiling <= cutoff.run.bound:
            break
        graph = yield from build(grid, prices, cutoff.goal - bound + rounding_error(prices))
        if graph is not None:
            narrowing = Narrowing(cutoff, grid, graph, prices)
            del graph
            yield from narrowing.steps()
            solved = narrowing.exhausted and cutoff.cost <= cutoff.ceiling
            cutoff.ceiling = math.inf
            return solved
    cutoff.ceiling = math.inf
    return False


def _price_on_times(cutoff: Cutoff, grid: Grid, ascent: Ascent, planner: Planner | None) -> Worker:
    way, jobs = new_pass(grid, backwards=False), len(grid.jobs)
    # No path here holds a job of no duration, so it is paid just what it costs at least.
    instant = (grid.durations == 0).any(axis=0)
    ascent.prices = np.where(instant, least_costs(grid), ascent.prices)
    recent, trial = np.zeros((2, jobs)), 0
    # Strides in proportion to a tiny gap cannot leave a kink, which matters where this is the last bound.
    least_aim = 0.02 * cutoff.cost * _is_slow_to_narrow(grid)
    while not ascent.settled and ascent.best <= cutoff.goal:
        prices, visits = ascent.prices, np.zeros((2, jobs))
        bound, work = float(prices.sum()) - rounding_error(prices), 40.0 * jobs
        for group, copies in enumerate(grid.groups[:, COPIES].tolist()):
            own = np.zeros((2, jobs))
            length, done = shortest_path(grid, group, prices, way, own)
            bound, work = bound + copies * length, work + done + 0.06 * MILLISECOND
            visits += copies * own
        ascent.learn(bound, np.where(instant, 1.0, visits[RUNS]), max(cutoff.cost, ascent.best + least_aim))
        recent, trial = _MEMORY * recent + visits, trial + 1
        yield Step(work, bound=cutoff.bound(ascent.best))
        if planner and (ascent.settled or trial % _TRIALS_A_PLAN == 0):
            # Where the recent paths put a job, on average, is a good guess at where it belongs.
            seen = recent[RUNS] > 0
            ends = np.where(seen, recent[ENDS] / np.where(seen, recent[RUNS], 1), grid.jobs["due"])
            yield Step(2e5 + 500 * jobs, planner(grid.begins + grid.step * ends))
