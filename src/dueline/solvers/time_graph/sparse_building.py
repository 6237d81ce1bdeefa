"""Builds the graph on anchored nodes alone, with the rules for arcs that `building.py` has."""

from collections.abc import Generator

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.run import Step
from dueline.solvers.time_graph.anchors import MOST_PAIRS, find_anchored_nodes, is_swap_better, price_ends
from dueline.solvers.time_graph.discretisation import Grids, TimeGrid, convert_to_ticks
from dueline.solvers.time_graph.graph import IDLE, NEVER, SINK, SOURCE, Graph, create_graph
from dueline.solvers.time_graph.times import build_guide

Arcs = list[tuple[Ints, Ints]]


def _list_tight_arcs(grid: TimeGrid, job: Ints, end: Ints, family: Ints) -> Generator[Step, None, Arcs]:
    """From each node to those that start as soon as their setup is done."""
    arcs = []
    for following, own in enumerate(grid.jobs):
        heads = np.flatnonzero(job == following)
        wanted = end + grid.setups[family, own["family"]] + own["duration"]
        place = np.searchsorted(end[heads], wanted)
        tails = np.flatnonzero((np.append(end[heads], -1)[place] == wanted) & (job != following))
        tails = tails[
            (job[tails] < 0) | ~is_swap_better(grid, job[tails].clip(0), end[tails], np.full(len(tails), following))
        ]
        arcs.append((tails, heads[place[tails]]))
        yield Step(1e5 + 50 * len(job))
    return arcs


def _list_pauses(grid: TimeGrid, job: Ints, end: Ints, family: Ints) -> tuple[Ints, Arcs]:
    """Idle nodes, numbered after the others and the sink: their times, and the arcs into and out of them.

    After each family, a chain of them leads past every node that may follow a pause.
    """
    own, sink = job.clip(0), len(job)
    cost, jobs = price_ends(grid, own, end), grid.jobs[own]
    may_pause = (job < 0) | (end == jobs["last"]) | (price_ends(grid, own, end + 1) >= cost)
    openers = np.flatnonzero((job >= 0) & ((end == jobs["first"]) | (price_ends(grid, own, end - 1) > cost)))
    times, arcs, count = [], [(np.flatnonzero(may_pause), np.full(may_pause.sum(), sink))], sink + 1
    for before in np.unique(family[may_pause]):
        setup_starts = end[openers] - jobs["duration"][openers] - grid.setups[before, family[openers]]
        order = np.argsort(setup_starts, kind="stable")
        order = order[setup_starts[order] > grid.opens]
        chain, tails = count + np.arange(len(order)), np.flatnonzero(may_pause & (family == before))
        place = np.searchsorted(setup_starts[order], end[tails], side="right")
        joins = place < len(chain)
        arcs += [(tails[joins], chain[place[joins]]), (chain[:-1], chain[1:]), (chain, openers[order])]
        times.append(setup_starts[order])
        count += len(chain)
    return np.concatenate(times), arcs


def _build_part(grids: Grids, group: int, job: Ints, end: Ints) -> Generator[Step, None, Graph]:
    """One group's graph."""
    grid = grids[group]
    cost, family = price_ends(grid, job, end), np.append(len(grid.setups) - 1, grid.jobs["family"][job])
    job, end = np.append(SOURCE, job), np.append(grid.opens, end)
    idle, arcs = _list_pauses(grid, job, end, family)
    arcs += yield from _list_tight_arcs(grid, job, end, family)
    time = np.concatenate([end, [grid.horizon + 1], idle])
    place = np.argsort(np.argsort(time, kind="stable"))
    tails, heads = (place[np.concatenate(column)] for column in zip(*arcs, strict=True))

    graph = create_graph(len(time), len(heads), 1)
    graph.nodes["job"][place] = np.concatenate([job, [SINK], np.full(len(idle), IDLE)])
    graph.nodes["cost"][place] = np.concatenate([[0], cost, np.zeros(len(idle) + 1)])
    graph.nodes["time"][place] = convert_to_ticks(grids, group, time)
    graph.nodes["time"][-1] = NEVER
    graph.heads[:] = heads[np.argsort(tails, kind="stable")]
    graph.first_arc[1:] = np.cumsum(np.bincount(tails, minlength=len(time)))
    yield Step(200.0 * (len(time) + len(heads)))
    return graph


def build_sparse(grids: Grids, coarse: Grids, prices: Floats, gap: float) -> Generator[Step, None, Graph | None]:
    """Build the graph of paths on `grids` within `gap` of the shortest on `coarse`. Return None if it is too large."""
    parts = []
    for group, grid in enumerate(grids):
        guide, work = build_guide(coarse[group], prices)
        yield Step(work)
        nodes = yield from find_anchored_nodes(grid, guide, prices, gap)
        if nodes is None or len(nodes[0]) * len(grid.setups) > MOST_PAIRS // len(grids):
            return None
        parts.append((yield from _build_part(grids, group, *nodes)))
    sources = np.cumsum([0] + [len(part.nodes) for part in parts])
    arcs = np.cumsum([0] + [len(part.heads) for part in parts])
    return Graph(
        nodes=np.concatenate([part.nodes for part in parts], dtype=parts[0].nodes.dtype),
        first_arc=np.concatenate(
            [[0], *(part.first_arc[1:] + first for part, first in zip(parts, arcs, strict=False))]
        ),
        heads=np.concatenate([part.heads + int(first) for part, first in zip(parts, sources, strict=False)]),
        sources=sources[:-1],
        onward=np.empty(sources[-1]),
    )
