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


def create_run(problem):
    return ShopRun(*build_shop(problem), parse_limits(max_iterations=10**9, threads=1), time.perf_counter())


def _find_highest_bound(run, worker, work=30 * MILLISECOND):
    """The highest bound that a worker claims, before the run could cap it at its best cost."""
    highest = 0.0
    for step in worker:
        run.take(step)
        highest, work = max(highest, step.bound, run.bound), work - step.work - step.rest / 10
        if work <= 0 or run.proven:
            break
    return run.units.to_cost(highest)


def _start_from_poor_plan(problem):
    """A proof that starts from the optimum would seem right whatever it pruned."""
    run = create_run(problem)
    load(*queues.list_kernels(run.shop))
    table = run.shop.durations[:, run.shop.machines["column"]]
    run.take(Step(0.0, time_plan(run.shop, np.arange(problem.job_count), table.argmin(axis=1))))
    return run


def bound_by_lanes(problem, most_pools=1000):
    run = _start_from_poor_plan(problem)
    load(*lanes.KERNELS)
    return _find_highest_bound(
        run, lanes.raise_lane_bound(run.shop, pools.pool_machines(run.shop, most_pools), sort_all_by_ratio(run.shop))
    )


def bound_by_slots(problem):
    run = _start_from_poor_plan(problem)
    load(*lanes.KERNELS)
    pooled = slot_prices.pool_for_slots(run.shop)
    return (
        0.0
        if pooled is None
        else _find_highest_bound(run, slot_prices.raise_slot_bound(run.shop, pooled, sort_all_by_ratio(run.shop)))
    )


def bound_by_enumeration(problem):
    run = _start_from_poor_plan(problem)
    load(*lanes.KERNELS, *lanes.ONE_MACHINE_KERNELS)
    if not lanes.can_enumerate(run.shop):
        return 0.0
    relaxing = lanes.raise_lane_bound(run.shop, pools.pool_machines(run.shop, 1), sort_all_by_ratio(run.shop))
    while True:  # its plans are withheld, so that the enumeration has to find the optimum
        try:
            next(relaxing)
        except StopIteration as stop:
            return _find_highest_bound(run, enumeration.prove(run, stop.value), math.inf)


def bound_by_graph(problem, step=None, work=30 * MILLISECOND):
    """`step` forces grids of that share of the mean duration. Otherwise they are exact, or fine if that is too much."""
    run = _start_from_poor_plan(problem)
    shop, whole = run.shop, run.units.whole_times
    begins, ends = overload.bound_span(shop)
    wanted = max((step or 0) * bound_durations(shop)[0].mean(), (ends - begins) / 1000) or 1.0
    ladder = [build_grids(shop, whole, wanted, by_family=len(shop.jobs) % 4 != 0 or not step)]
    load(*time_graph.list_kernels(shop))
    with mock.patch.object(time_graph, "choose_grids", return_value=ladder):
        return _find_highest_bound(run, time_graph.prove(run), work)


def bound_by_dense_graph(problem, step=None):
    with mock.patch.object(closing, "_MOST_JOBS_TO_ANCHOR", 0):
        return bound_by_graph(problem, step)


def bound_by_anchored_graph(problem, step=0.1, work=100 * MILLISECOND):
    with mock.patch.object(closing, "_MOST_STEPS_A_JOB", -1):
        return bound_by_graph(problem, step, work)


def bound_by_split_graph(problem):
    """On a small graph the first beam search is a proof, which would hide a wrong split."""
    with mock.patch.object(narrowing, "_MOST_MACHINES_FOR_BEAM", 0):
        return bound_by_graph(problem)


def bound_by_branching(problem, work=100 * MILLISECOND):
    """With beams of one state, for the same reason."""
    with mock.patch.object(narrowing, "_FIRST_WIDTH", 1), mock.patch.object(closing, "_WIDTH_BEFORE_BRANCHING", 0):
        return bound_by_graph(problem, None, work)


def bound_by_averaging(problem):
    with mock.patch.object(time_graph, "_MOST_JOBS_TO_STEER", 0):
        return bound_by_graph(problem, 0.2)


def bound_by_capacity(problem):
    run = _start_from_poor_plan(problem)
    return _find_highest_bound(run, raise_capacity_bound(run.shop))


def bound_by_lone_jobs(problem):
    shop, units = build_shop(problem)
    return units.to_cost(float(overload.bound_job_costs(shop, overload.find_soonest_ends(shop)).sum()))


def compute_all_bounds(problem):
    """Every bound that applies, by name."""
    found = {
        "lone jobs": bound_by_lone_jobs(problem),
        "capacity": bound_by_capacity(problem),
        "graph": bound_by_dense_graph(problem),
        "anchored graph": bound_by_anchored_graph(problem),
        "averaged": bound_by_averaging(problem),
        "branching": bound_by_branching(problem),
        "split graph": bound_by_split_graph(problem),
        "coarse graph": bound_by_dense_graph(problem, 0.4),
    }
    if has_common_due(problem) and not (problem.no_late and is_lane_missing(problem)):
        found |= {
            "lanes": bound_by_lanes(problem),
            "pooled lanes": bound_by_lanes(problem, 1),
            "slots": bound_by_slots(problem),
            "enumeration": bound_by_enumeration(problem),
        }
    return found


def is_lane_missing(problem):
    """`solve` calls such a problem infeasible before it looks at lanes."""
    shop, _ = build_shop(problem)
    return bool((overload.find_soonest_ends(shop) > shop.jobs["due"]).any())


def solve_by_subsets(problem):
    """For problems too large for brute force, which checks this method on the small ones."""
    limits = parse_limits(threads=1)
    cost = solve_by_search(
        problem, limits, None, time.perf_counter(), lambda run, _: strategies.build_subset_strategy(run)
    ).cost
    return math.inf if cost is None else cost


def search(problem, *, lanes_first=True, proof=True, iterations=300, **limits):
    """`solve` without the polynomial methods and the method of subsets."""

    def choose(run, common_due):
        method = strategies.build_lane_strategy if common_due and lanes_first else strategies.build_sequence_strategy
        return method(run, strategies.build_graph_proof(run) if proof else NO_PROOF)

    limits = parse_limits(max_iterations=iterations, **({"threads": 1} | limits))
    return solve_by_search(problem, limits, None, time.perf_counter(), choose)
