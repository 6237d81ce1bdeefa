"""Prices on the graph of times, from coarse grids to fine ones, and then tries to close the gap."""

import itertools
import math

import numpy as np

from dueline.model.columns import Floats
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.shop import Shop, bound_durations
from dueline.solvers.time_graph import closing
from dueline.solvers.time_graph.ascent import Ascent, AveragedAscent
from dueline.solvers.time_graph.cutoff import Cutoff
from dueline.solvers.time_graph.discretisation import Grids, count_cells, drop_costs, find_least_durations
from dueline.solvers.time_graph.first_prices import estimate_marginal_costs
from dueline.solvers.time_graph.grid_choice import choose_grids
from dueline.solvers.time_graph.pricing import Planner, is_slow_to_narrow, price_on_times
from dueline.solvers.time_graph.times import find_shortest_path

_FEW_JOBS, _MOST_JOBS_TO_STEER = 40, 2_000
_PRICE_TO_COST = 5  # a typical job's price, over its share of the cost
_REST = 25 * MILLISECOND
# Where the graph of times leaves this much of a gap on a large grid, the threads are better spent on the search.
_HOPELESS_GAP, _WIDE_GAP = 0.35, 0.1
_SMALL_GRID = 100_000
_WORK_WITHOUT_RESTS = 2_000 * MILLISECOND
# Pricing thousands of jobs is this much slower than its counted work. Uncounted, that keeps the search waiting.
_OUT_OF_CACHE = 1.7


def list_kernels(shop: Shop) -> tuple[object, ...]:
    """List every kernel that `prove` could call for this shop."""
    return find_shortest_path, *closing.list_kernels(shop)


def prove(run: ShopRun, planner: Planner | None = None) -> Worker:
    """Yield rising bounds, and any better plans, until the best plan is proven or nothing more can be gained."""
    yield Step(0.0, rest=1.0 if run.cost < math.inf else _REST)  # the search gives the prices a better start
    if run.cost == math.inf:
        yield from _refute(run)
    while run.cost == math.inf:
        yield Step(0.0, rest=_REST)
    assert run.plan is not None
    if len(run.shop.jobs) > _MOST_JOBS_TO_STEER:
        yield from _price_many_jobs(Cutoff(run), planner)
        return
    prices = estimate_marginal_costs(run.shop, run.plan)
    yield from _price_all_grids(Cutoff(run), choose_grids(run.shop, run.units.whole_times, prices), prices, planner)


def _refute(run: ShopRun) -> Worker:
    """Where nothing costs anything, a bound above 0 means that there is no plan."""
    jobs = len(run.shop.jobs)
    finest = choose_grids(run.shop, run.units.whole_times, np.full(jobs, np.inf))[-1:]
    costless = [list(map(drop_costs, grids)) for grids in finest]
    for step in _price_all_grids(Cutoff(run, 1.0), costless, np.zeros(jobs), None):
        yield step._replace(bound=math.inf if step.bound > 0.5 else 0.0)
        if run.cost < math.inf:
            return


def _price_all_grids(cutoff: Cutoff, levels: list[Grids], prices: Floats, planner: Planner | None) -> Worker:
    stride = 0.5
    for grids in levels[:-1]:
        ascent = Ascent(prices, find_least_durations(grids), stride=stride, finest=0.01, patience=3)
        yield from _add_rests(cutoff.run, price_on_times(cutoff, grids, ascent, planner))
        prices, stride = ascent.best_prices, 0.1
    if levels:
        yield from _price_finest_grids(cutoff, levels[-1], prices, stride, planner)


def _price_finest_grids(cutoff: Cutoff, grids: Grids, prices: Floats, stride: float, planner: Planner | None) -> Worker:
    """Try again with more patience while that gains, and whenever the search has narrowed the gap."""
    bound, patience = -math.inf, 3
    is_small = count_cells(grids) <= _SMALL_GRID or len(prices) <= _FEW_JOBS
    while True:
        ascent = Ascent(prices, find_least_durations(grids), stride=stride, finest=0.02 / patience, patience=patience)
        yield from _add_rests(cutoff.run, price_on_times(cutoff, grids, ascent, planner))
        gain, bound, prices, cost = ascent.best - bound, ascent.best, ascent.best_prices, cutoff.cost
        if bound > cutoff.goal:
            return
        gains = gain > 0.05 * (cost - bound)
        patience = min(3 * patience, 100) if gains else patience
        if is_slow_to_narrow(grids) and gain > 0.25 * (cost - bound) and bound > (1 - _WIDE_GAP) * cost:
            continue
        promising = is_small or bound > (1 - _HOPELESS_GAP) * cost
        if promising and (yield from closing.close_gap(cutoff, grids, prices, bound)):
            return
        yield Step(0.0, rest=5 * _REST if gains and not promising else _REST)
        while not gains and cutoff.cost > cost - 0.1 * (cost - max(bound, 0)):
            yield Step(0.0, rest=4 * _REST)


def _price_many_jobs(cutoff: Cutoff, planner: Planner | None) -> Worker:
    """Raise the prices from 0, in longer and longer ascents. The early plans are too poor to suggest any."""
    run, jobs = cutoff.run, len(cutoff.run.shop.jobs)
    levels = choose_grids(run.shop, run.units.whole_times, np.full(jobs, _PRICE_TO_COST * cutoff.cost / jobs))
    rates = run.shop.jobs["early_cost"] + run.shop.jobs["late_cost"]
    scale = float(rates.mean() * bound_durations(run.shop)[0].mean())  # the cost of being off by one job
    prices, bound, trials = np.zeros(jobs), 0.0, 100
    for grids in itertools.chain(levels, itertools.cycle(levels[-1:])):
        stride = 0.5 * math.sqrt(scale * max(cutoff.cost - bound, 0.0) / jobs / trials)
        ascent = AveragedAscent(prices, find_least_durations(grids), stride=stride + 1e-300, trials=trials)
        yield from _even_out(price_on_times(cutoff, grids, ascent, planner))
        if not ascent.settled or (trials > 1_000 and ascent.best - bound < 0.02 * (cutoff.cost - bound)):
            return
        prices, bound, trials = ascent.prices, max(bound, ascent.best), trials * 3 // 2


def _even_out(steps: Worker) -> Worker:
    """A round is as long as its longest step. After a shorter one, the search would wait for a second."""
    longest = 0.0
    for step in steps:
        longest = max(longest, _OUT_OF_CACHE * step.work)
        yield step._replace(work=longest)


def _add_rests(run: ShopRun, steps: Worker) -> Worker:
    """Slow pricing would keep a thread from the search for the whole run."""
    work = 0.0
    for step in steps:
        yield step
        work += step.work * (run.work > _WORK_WITHOUT_RESTS)
        if work > 4 * _REST:
            yield Step(0.0, rest=2 * work)
            work = 0.0
