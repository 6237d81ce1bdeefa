"""One ascent of the prices on the graph of times."""

from collections.abc import Callable

import numpy as np

from dueline.model.columns import Floats
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.time_graph.ascent import Ascent, AveragedAscent, bound_rounding
from dueline.solvers.time_graph.cutoff import Cutoff
from dueline.solvers.time_graph.discretisation import Grids, find_least_durations
from dueline.solvers.time_graph.first_prices import bound_grid_costs
from dueline.solvers.time_graph.grid_choice import MOST_LOOKS
from dueline.solvers.time_graph.times import ENDS, RUNS, create_pass, find_shortest_path

_MANY_JOBS = 120
_MEMORY = 0.98
_TRIALS_A_PLAN = 50

# Makes a plan from rough end times.
Planner = Callable[[Floats], Plan]


def is_slow_to_narrow(grids: Grids) -> bool:
    """Tell whether there are many jobs on several machines, where their graph is slow and adds little to the bound."""
    return len(grids[0].jobs) > _MANY_JOBS and sum(grid.copies for grid in grids) > 1


def price_on_times(cutoff: Cutoff, grids: Grids, ascent: Ascent | AveragedAscent, planner: Planner | None) -> Worker:
    """Yield the bound at each trial of an ascent, and now and then a plan if there is a `planner`."""
    ways, jobs = [create_pass(grid) for grid in grids], len(ascent.prices)
    # No path here holds a job of no duration, so it is paid just what it costs at least.
    instant = find_least_durations(grids) == 0
    least = np.min([bound_grid_costs(grid) for grid in grids], axis=0)
    recent, trial = np.zeros((2, jobs)), 0
    # Strides in proportion to a tiny gap cannot leave a kink, which matters where this is the last bound.
    least_aim = 0.02 * cutoff.cost * is_slow_to_narrow(grids)
    while not ascent.settled and ascent.best <= cutoff.goal:
        prices = ascent.prices = np.where(instant, least, ascent.prices)
        visits = np.zeros((2, jobs))
        bound, work = float(prices.sum()) - bound_rounding(prices), 40.0 * jobs
        for way in ways:
            length, done = find_shortest_path(way, prices, visits)
            bound, work = bound + way.grid.copies * length, work + done + 0.06 * MILLISECOND
        ascent.learn(bound, np.where(instant, 1.0, visits[RUNS]), max(cutoff.cost, ascent.best + least_aim))
        recent, trial = _MEMORY * recent + visits, trial + 1
        yield Step(work, bound=cutoff.limit_bound(ascent.best))
        if work > 10 * MOST_LOOKS:
            return  # the prices have outgrown the grids
        if planner and (ascent.settled or trial % _TRIALS_A_PLAN == 0):
            # Where the recent paths put a job, on average, is a good guess at where it belongs.
            seen = recent[RUNS] > 0
            ends = np.where(seen, recent[ENDS] / np.where(seen, recent[RUNS], 1), cutoff.run.shop.jobs["due"])
            yield Step(2e5 + 500 * jobs, planner(ends))
