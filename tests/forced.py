"""Runs each search and each bound on its own. Through `solve`, small problems would reach the exact solver first."""

import math
import time
from unittest import mock

import numpy as np

from dueline.solvers import strategies
from dueline.solvers.common_due import bounds as lanes
from dueline.solvers.common_due import pools, slot_prices
from dueline.solvers.common_due import proof as enumeration
from dueline.solvers.common_due.shape import sort_all_by_ratio
from dueline.solvers.core import overload
from dueline.solvers.core.kernel import load
from dueline.solvers.core.limits import MILLISECOND, parse_limits
from dueline.solvers.core.run import ShopRun, Step
from dueline.solvers.core.shop import bound_durations, build_shop
from dueline.solvers.core.strategy import NO_PROOF
from dueline.solvers.core.timing import time_plan
from dueline.solvers.own_dues import search as queues
from dueline.solvers.own_dues.capacity_relaxation import raise_capacity_bound
from dueline.solvers.positional.exact import has_common_due
from dueline.solvers.running import solve_by_search
from dueline.solvers.time_graph import closing, narrowing
from dueline.solvers.time_graph import proof as time_graph
from dueline.solvers.time_graph.discretisation import build_grids


def new_run(problem):
    return ShopRun(*build_shop(problem), parse_limits(max_iterations=10**9, threads=1), time.perf_counter())


def _highest(run, worker, work=30 * MILLISECOND):
    """The highest bound that a worker claims, before the run could cap it at its best cost."""
    highest = 0.0
    for step in worker:
        run.take(step)
        highest, work = max(highest, step.bound, run.bound), work - step.work - step.rest / 10
        if work <= 0 or run.proven:
            break
    return run.units.to_cost(highest)


def _with_a_poor_plan(problem):
    """A proof that starts from the optimum would seem right whatever it pruned."""
    run = new_run(problem)
    load(*queues.list_kernels(run.shop))
    table = run.shop.durations[:, run.shop.machines["column"]]
    run.take(Step(0.0, time_plan(run.shop, np.arange(problem.job_count), table.argmin(axis=1))))
    return run


def lane_bound(problem, most_pools=1000):
    run = _with_a_poor_plan(problem)
    load(*lanes.KERNELS)
    return _highest(
        run, lanes.raise_lane_bound(run.shop, pools.pool_machines(run.shop, most_pools), sort_all_by_ratio(run.shop))
    )


def slot_bound(problem):
    run = _with_a_poor_plan(problem)
    load(*lanes.KERNELS)
    pooled = slot_prices.pool_for_slots(run.shop)
    return (
        0.0
        if pooled is None
        else _highest(run, slot_prices.raise_slot_bound(run.shop, pooled, sort_all_by_ratio(run.shop)))
    )


def enumeration_bound(problem):
    run = _with_a_poor_plan(problem)
    load(*lanes.KERNELS, *lanes.ONE_MACHINE_KERNELS)
    if not lanes.can_enumerate(run.shop):
        return 0.0
    relaxing = lanes.raise_lane_bound(run.shop, pools.pool_machines(run.shop, 1), sort_all_by_ratio(run.shop))
    while True:  # its plans are withheld, so that the enumeration has to find the optimum
        try:
            next(relaxing)
        except StopIteration as stop:
            return _highest(run, enumeration.prove(run, stop.value), math.inf)


def graph_bound(problem, step=None, work=30 * MILLISECOND):
    """`step` forces grids of that share of the mean duration. Otherwise they are exact, or fine if that is too much."""
    run = _with_a_poor_plan(problem)
    shop, whole = run.shop, run.units.whole_times
    begins, ends = overload.bound_span(shop)
    wanted = max((step or 0) * bound_durations(shop)[0].mean(), (ends - begins) / 1000) or 1.0
    ladder = [build_grids(shop, whole, wanted, by_family=len(shop.jobs) % 4 != 0 or not step)]
    load(*time_graph.list_kernels(shop))
    with mock.patch.object(time_graph, "choose_grids", return_value=ladder):
        return _highest(run, time_graph.prove(run), work)


def dense_graph_bound(problem, step=None):
    with mock.patch.object(closing, "_MOST_JOBS_TO_ANCHOR", 0):
        return graph_bound(problem, step)


def anchored_graph_bound(problem, step=0.1, work=100 * MILLISECOND):
    with mock.patch.object(closing, "_MOST_STEPS_A_JOB", -1):
        return graph_bound(problem, step, work)


def split_graph_bound(problem):
    """On a small graph the first beam search is a proof, which would hide a wrong split."""
    with mock.patch.object(narrowing, "_MOST_MACHINES_FOR_BEAM", 0):
        return graph_bound(problem)


def branching_bound(problem, work=100 * MILLISECOND):
    """With beams of one state, for the same reason."""
    with mock.patch.object(narrowing, "_FIRST_WIDTH", 1), mock.patch.object(closing, "_WIDTH_BEFORE_BRANCHING", 0):
        return graph_bound(problem, None, work)


def averaged_bound(problem):
    with mock.patch.object(time_graph, "_MOST_JOBS_TO_STEER", 0):
        return graph_bound(problem, 0.2)


def capacity_bound(problem):
    run = _with_a_poor_plan(problem)
    return _highest(run, raise_capacity_bound(run.shop))


def lone_jobs_bound(problem):
    shop, units = build_shop(problem)
    return units.to_cost(float(overload.bound_job_costs(shop, overload.find_soonest_ends(shop)).sum()))


def all_bounds(problem):
    """Every bound that applies, by name."""
    found = {
        "lone jobs": lone_jobs_bound(problem),
        "capacity": capacity_bound(problem),
        "graph": dense_graph_bound(problem),
        "anchored graph": anchored_graph_bound(problem),
        "averaged": averaged_bound(problem),
        "branching": branching_bound(problem),
        "split graph": split_graph_bound(problem),
        "coarse graph": dense_graph_bound(problem, 0.4),
    }
    if has_common_due(problem) and not (problem.no_late and lacks_a_lane(problem)):
        found |= {
            "lanes": lane_bound(problem),
            "pooled lanes": lane_bound(problem, 1),
            "slots": slot_bound(problem),
            "enumeration": enumeration_bound(problem),
        }
    return found


def lacks_a_lane(problem):
    """`solve` calls such a problem infeasible before it looks at lanes."""
    shop, _ = build_shop(problem)
    return bool((overload.find_soonest_ends(shop) > shop.jobs["due"]).any())


def optimum_by_subsets(problem):
    """For problems too large for brute force, which checks this method on the small ones."""
    limits = parse_limits(threads=1)
    cost = solve_by_search(
        problem, limits, None, time.perf_counter(), lambda run, _: strategies.build_subset_strategy(run)
    ).cost
    return math.inf if cost is None else cost


def searched(problem, *, lanes_first=True, proof=True, iterations=300, **limits):
    """`solve` without the polynomial methods and the method of subsets."""

    def choose(run, common_due):
        method = strategies.build_lane_strategy if common_due and lanes_first else strategies.build_sequence_strategy
        return method(run, strategies.build_graph_proof(run) if proof else NO_PROOF)

    limits = parse_limits(max_iterations=iterations, **({"threads": 1} | limits))
    return solve_by_search(problem, limits, None, time.perf_counter(), choose)
