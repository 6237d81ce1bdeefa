"""Branch and bound on a small graph of several machines: on which group runs a job, or on when it ends."""

import heapq
import itertools
from copy import deepcopy

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Step, Worker
from dueline.solvers.time_graph.discretisation import convert_to_ticks
from dueline.solvers.time_graph.graph import Graph
from dueline.solvers.time_graph.narrowing import Narrowing

_MOST_ARCS_OPEN = 10_000_000
# After so much work, the search gets the thread back half of the time.
_WORK_WITHOUT_REST = 4_000 * MILLISECOND


def _choose_branch(part: Narrowing) -> list[NDArray[np.bool_]]:
    """A dear job's nodes in two sets, which the recent shortest paths use about equally. Empty if they all agree."""
    nodes, jobs, grids = part.graph.nodes, len(part.prices), part.grids
    job, group, time = np.concatenate(part.recent, axis=1)
    runs = np.bincount(job, minlength=jobs)
    weight = (np.abs(part.prices) + 1e-3 * np.abs(part.prices).mean() + 1e-300) / np.maximum(runs, 1)
    by_group = np.bincount(group * jobs + job, minlength=len(grids) * jobs).reshape(-1, jobs)
    group_doubt = np.minimum(by_group, runs - by_group) * weight

    durations = np.min(
        [convert_to_ticks(grids, index, grid.jobs["duration"]) for index, grid in enumerate(grids)], axis=0
    )
    mean = np.bincount(job, time, jobs) / np.maximum(runs, 1)
    later, spread = np.bincount(job, time > mean[job], jobs), np.bincount(job, np.abs(time - mean[job]), jobs)
    time_doubt = np.minimum(np.minimum(later, runs - later), spread / (durations + 1)) * weight
    if group_doubt.max() > time_doubt.max():
        chosen_group, chosen = divmod(int(group_doubt.argmax()), jobs)
        side = part.graph.sources.searchsorted(np.arange(len(nodes)), "right") - 1 == chosen_group
    elif time_doubt.max() > 0:
        chosen = int(time_doubt.argmax())
        side = nodes["time"] > mean[chosen]
    else:
        return []
    return [(nodes["job"] == chosen) & side, (nodes["job"] == chosen) & ~side]


def _drop_nodes(graph: Graph, dropped: NDArray[np.bool_]) -> Graph:
    copy = deepcopy(graph)
    copy.nodes["cost"][dropped] = np.inf
    return copy


def _bound(part: Narrowing) -> Worker:
    yield from part.reprice(stride=0.5, finest=0.1, patience=2)
    if part.can_search():
        yield from part.search()


def branch_and_bound(root: Narrowing) -> Worker:
    """Take the part with the lowest bound first. Mark `root` as exhausted if it gets through."""
    cutoff, serial, work = root.cutoff, itertools.count(), 0.0
    open_parts, arcs = [(root.bound, next(serial), root)], len(root.graph.heads)
    while open_parts and open_parts[0][0] <= cutoff.goal:
        lowest, _, part = heapq.heappop(open_parts)
        sides, arcs, began = _choose_branch(part), arcs - len(part.graph.heads), work
        children = [Narrowing(cutoff, part.grids, _drop_nodes(part.graph, side), part.prices) for side in sides]
        for step in itertools.chain(*map(_bound, children)) if children else part.widen_beam():
            work += step.work
            yield step._replace(bound=cutoff.limit_bound(lowest))  # a part's own bound says nothing of the others
        if not (children or part.exhausted) or arcs > _MOST_ARCS_OPEN:
            return
        for child in children:
            if not child.exhausted:
                heapq.heappush(open_parts, (max(child.bound, lowest), next(serial), child))
                arcs += len(child.graph.heads)
        if work > _WORK_WITHOUT_REST:
            yield Step(0.0, rest=work - began)
    root.exhausted = True
    yield Step(0.0, bound=cutoff.limit_bound(np.inf))
