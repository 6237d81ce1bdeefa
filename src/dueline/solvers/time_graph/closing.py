"""Closes the gap that the graph of times leaves: builds the graph of jobs, as far as memory allows, and exhausts it."""

import math
from collections.abc import Generator

from dueline.model.columns import Floats
from dueline.solvers.core.run import Step, Worker
from dueline.solvers.core.shop import Shop
from dueline.solvers.time_graph.ascent import bound_rounding
from dueline.solvers.time_graph.beam import extend
from dueline.solvers.time_graph.branching import branch_and_bound
from dueline.solvers.time_graph.building import build, link_nodes, place_nodes
from dueline.solvers.time_graph.cutoff import Cutoff
from dueline.solvers.time_graph.discretisation import Grids, build_exact_grids, count_cells, cut_short, drop_costs
from dueline.solvers.time_graph.graph import price, prune, split
from dueline.solvers.time_graph.narrowing import Narrowing
from dueline.solvers.time_graph.sparse_building import build_sparse

_MOST_JOBS, _MOST_JOBS_TO_ANCHOR = 400, 70
_MOST_CELLS, _MOST_FINE_CELLS = 12_000_000, 5_000_000
# Up to so many steps to a mean duration, every end time can have its node.
_MOST_STEPS_A_JOB = 150
_MOST_ARCS_TO_BRANCH, _WIDTH_BEFORE_BRANCHING = 300_000, 1_000


def list_kernels(shop: Shop) -> tuple[object, ...]:
    """List the kernels that closing the gap could call for this shop."""
    if len(shop.jobs) > _MOST_JOBS:
        return ()
    return place_nodes, link_nodes, price, prune, extend, *[split] * (len(shop.machines) == 1)


def close_gap(cutoff: Cutoff, grids: Grids, prices: Floats, bound: float) -> Generator[Step, None, bool]:
    """Say whether the graph's problem is solved. A graph that is too large is cut down to its cheaper paths."""
    goal, solved = cutoff.goal, False
    for share in (1.0, 0.7, 0.45, 0.3) if len(prices) <= _MOST_JOBS else ():
        cutoff.ceiling = math.inf if share == 1 else bound + share * (goal - bound)
        if cutoff.ceiling <= cutoff.run.bound:
            break
        narrowing = yield from _build_graph(cutoff, grids, prices, cutoff.goal - bound + bound_rounding(prices))
        if narrowing is not None:
            yield from _exhaust(narrowing)
            solved = narrowing.exhausted and cutoff.cost <= cutoff.ceiling
            break
    cutoff.ceiling = math.inf
    return solved


def _is_fine(grids: Grids) -> bool:
    return any(
        grid.jobs["duration"][grid.jobs["duration"] <= grid.horizon].sum() > _MOST_STEPS_A_JOB * len(grid.jobs)
        for grid in grids
    )


def _build_graph(cutoff: Cutoff, grids: Grids, prices: Floats, gap: float) -> Generator[Step, None, Narrowing | None]:
    """Build the graph of jobs, or return None if it is too large. No job can cost more than its price and the gap."""
    grids = [cut_short(grid, prices + gap) for grid in grids]
    exact = build_exact_grids(cutoff.run.shop, cutoff.run.units.whole_times)
    exact = exact if cutoff.has_costs else list(map(drop_costs, exact))
    is_fine = _is_fine(exact)
    if is_fine and len(prices) <= _MOST_JOBS_TO_ANCHOR and all(grid.jobs["duration"].all() for grid in exact):
        graph = yield from build_sparse(exact, grids, prices, gap)
        if graph is not None:
            return Narrowing(cutoff, exact, graph, prices)
    # Jobs of no duration are put in one fixed order, which setups could make the wrong one.
    is_ordered = all(grid.jobs["duration"].all() or not grid.setups.any() for grid in grids)
    if is_ordered and count_cells(grids) <= (_MOST_FINE_CELLS if is_fine and len(grids) > 1 else _MOST_CELLS):
        graph = yield from build(grids, prices, gap)
        if graph is not None:
            return Narrowing(cutoff, grids, graph, prices)
    return None


def _exhaust(narrowing: Narrowing) -> Worker:
    def suits_branching() -> bool:
        """Among like machines alone, wider beams do better."""
        is_small = len(narrowing.graph.heads) <= _MOST_ARCS_TO_BRANCH
        return is_small and len(narrowing.grids) > 1 and narrowing.width > _WIDTH_BEFORE_BRANCHING

    yield from narrowing.reprice(stride=0.3, finest=0.02, patience=3)
    if narrowing.copies.sum() == 1:
        yield from narrowing.split_and_search()
        return
    yield from narrowing.widen_beam(until=suits_branching)
    if suits_branching() and not narrowing.exhausted:
        yield from branch_and_bound(narrowing)
        yield from narrowing.widen_beam()
