"""Each search, put together with its bounds. `choice.py` says which problem gets which."""

import itertools
from functools import partial

from dueline.solvers.common_due import bounds as lanes
from dueline.solvers.common_due import search as lane_search
from dueline.solvers.common_due.shape import sort_all_by_ratio
from dueline.solvers.core.run import ShopRun, Step
from dueline.solvers.core.strategy import NO_PROOF, Proof, Strategy
from dueline.solvers.own_dues import search as queue_search
from dueline.solvers.own_dues.capacity_relaxation import raise_capacity_bound
from dueline.solvers.own_dues.dispatch import dispatch_in_order
from dueline.solvers.subsets import proof as subsets
from dueline.solvers.subsets.conflicts import find_local_conflicts
from dueline.solvers.time_graph import proof as time_graph
from dueline.solvers.time_graph.grid_choice import is_within_reach


def build_subset_strategy(run: ShopRun) -> Strategy:
    """Solve a small problem by dynamic programming alone."""

    def solve() -> None:
        for step in subsets.prove(run.shop):
            run.take(step)

    return Strategy("dynamic programming over subsets", subsets.KERNELS, solve)


def build_lane_strategy(run: ShopRun, proof: Proof) -> Strategy:
    """Anneal the lanes around a common due date, beside the lane bounds and then `proof`."""

    def solve() -> None:
        orders = sort_all_by_ratio(run.shop)
        run.take(Step(0.0, lanes.build_first_plan(run.shop, orders)))
        searches = [lane_search.search(run, stream) for stream in range(run.limits.threads)]
        run.race(searches, itertools.chain(lanes.raise_bounds(run, orders), proof.steps))

    if lanes.can_enumerate(run.shop):
        return Strategy("lane search, enumeration", lanes.KERNELS + lanes.ONE_MACHINE_KERNELS + proof.kernels, solve)
    return Strategy("lane search, relaxation" + proof.name, lanes.KERNELS + proof.kernels, solve)


def build_sequence_strategy(run: ShopRun, proof: Proof) -> Strategy:
    """Search each machine's sequence, beside the capacity bound and then `proof`."""

    def solve() -> None:
        run.take(Step(0.0, queue_search.build_first_plan(run.shop)))
        searches = [queue_search.search(run, stream) for stream in range(run.limits.threads)]
        run.race(searches, itertools.chain(raise_capacity_bound(run.shop), proof.steps))

    return Strategy("sequence search" + proof.name, queue_search.list_kernels(run.shop) + proof.kernels, solve)


def build_graph_proof(run: ShopRun, *, dispatching: bool = False) -> Proof:
    """Prove by the graph of times, if it fits. With `dispatching`, its prices also suggest plans."""
    planner = partial(dispatch_in_order, run.shop) if dispatching else None
    if not is_within_reach(run.shop):
        return NO_PROOF
    return Proof(", graph of times", time_graph.list_kernels(run.shop), time_graph.prove(run, planner))


def build_subset_proof(run: ShopRun) -> Proof:
    """Prove by dynamic programming over subsets, beside a search."""
    return Proof(", subsets", subsets.KERNELS, subsets.prove(run.shop))


def add_conflict_search(run: ShopRun, proof: Proof) -> Proof:
    """Look for a few jobs whose hard limits conflict, before going on with `proof`."""
    return Proof(proof.name, proof.kernels + subsets.KERNELS, itertools.chain(find_local_conflicts(run), proof.steps))
