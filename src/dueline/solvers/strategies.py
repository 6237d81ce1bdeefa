"""Each search, put together with its bounds. `choice.py` says which problem gets which."""

import itertools
from functools import partial

from dueline.solvers.common_due import bounds as lanes
from dueline.solvers.common_due import search as lane_search
from dueline.solvers.common_due.shape import ratio_orders
from dueline.solvers.core.run import ShopRun, Step
from dueline.solvers.core.strategy import NO_PROOF, Proof, Strategy
from dueline.solvers.own_dues import search as queue_search
from dueline.solvers.own_dues.capacity_relaxation import capacity_bounds
from dueline.solvers.own_dues.dispatch import dispatched_near
from dueline.solvers.subsets import proof as subsets
from dueline.solvers.subsets.conflicts import local_conflicts
from dueline.solvers.time_graph import proof as time_graph
from dueline.solvers.time_graph.ladder import is_within_reach


def by_subsets(run: ShopRun) -> Strategy:
    def solve() -> None:
        for step in subsets.prove(run.shop):
            run.take(step)

    return Strategy("dynamic programming over subsets", subsets.KERNELS, solve)


def by_lanes(run: ShopRun, proof: Proof) -> Strategy:
    def solve() -> None:
        orders = ratio_orders(run.shop)
        run.take(Step(0.0, lanes.first_plan(run.shop, orders)))
        searches = [lane_search.search(run, stream) for stream in range(run.limits.threads)]
        run.race(searches, itertools.chain(lanes.bounds(run, orders), proof.steps))

    if lanes.can_enumerate(run.shop):
        return Strategy("lane search, enumeration", lanes.KERNELS + lanes.ONE_MACHINE_KERNELS + proof.kernels, solve)
    return Strategy("lane search, relaxation" + proof.name, lanes.KERNELS + proof.kernels, solve)


def by_queues(run: ShopRun, proof: Proof) -> Strategy:
    def solve() -> None:
        run.take(Step(0.0, queue_search.first_plan(run.shop)))
        searches = [queue_search.search(run, stream) for stream in range(run.limits.threads)]
        run.race(searches, itertools.chain(capacity_bounds(run.shop), proof.steps))

    return Strategy("sequence search" + proof.name, queue_search.kernels_for(run.shop) + proof.kernels, solve)


def graph_proof(run: ShopRun, *, dispatching: bool = False) -> Proof:
    """With `dispatching`, the times that its prices suggest are made into plans."""
    planner = partial(dispatched_near, run.shop) if dispatching else None
    if not is_within_reach(run.shop):
        return NO_PROOF
    return Proof(", graph of times", time_graph.kernels_for(run.shop), time_graph.prove(run, planner))


def subsets_proof(run: ShopRun) -> Proof:
    return Proof(", subsets", subsets.KERNELS, subsets.prove(run.shop))


def with_local_conflicts(run: ShopRun, proof: Proof) -> Proof:
    return Proof(proof.name, proof.kernels + subsets.KERNELS, itertools.chain(local_conflicts(run), proof.steps))
