"""Builds the graph from the nodes that could still beat the best plan, and the arcs that some best plan may use.

An arc is left out if swapping its two jobs is allowed and cheaper, or if so is shifting its job into the idle
time beside it. Ties go to the sooner end, then to the earlier due date, so that some best plan is always kept.
"""

from collections.abc import Generator
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, kernel
from dueline.solvers.core.run import Step
from dueline.solvers.time_graph.discretisation import Grids, TimeGrid, convert_to_ticks, price_on_grid
from dueline.solvers.time_graph.graph import IDLE, NEVER, SINK, SOURCE, Graph, create_graph, trim
from dueline.solvers.time_graph.labels import LabelTable, get_value_without
from dueline.solvers.time_graph.times import build_guide

MOST_ARCS = 60_000_000
MOST_NODES = 8_000_000
_NODES_A_STEP = 20_000


class PartialGraph(NamedTuple):
    """One group's part of the graph while it is built.

    `node_at` is by start time and job, and then, for idle steps, by end time and the family before.
    `behind` is the shortest way to a node, itself included, less the group's shortest path.
    """

    gap: float
    node_at: Annotated[NDArray[np.int32], 2]
    behind: Floats
    family: NDArray[np.int32]
    rank: Ints


@kernel
def place_nodes(
    grid: TimeGrid,
    draft: PartialGraph,
    prices: Floats,
    shortest: float,
    before: LabelTable,
    after: LabelTable,
    graph: Graph,
    count: int,
) -> int:
    """Append the group's nodes to the `count` that there are. Return the new count, or -1 when out of room."""
    jobs, families, opens = len(prices), len(grid.setups), grid.opens
    count = _add_node(draft, graph, count, SOURCE, opens, families - 1, 0.0, -np.inf)
    for end in range(opens, grid.horizon + 1):
        if count + jobs + families + 1 > len(graph.nodes):
            return -1
        for family in range(families if end > opens else 0):
            draft.node_at[end, jobs + family] = count
            count = _add_node(draft, graph, count, IDLE, end, family, 0.0, -np.inf)
        # Jobs of no duration come last, so that arcs within one time lead forwards too.
        for turn in range(2 * jobs):
            job = turn if turn < jobs else turn - jobs
            duration, family = grid.jobs[job].duration, grid.jobs[job].family
            if (duration == 0) != (turn >= jobs) or not grid.jobs[job].first <= end <= grid.jobs[job].last:
                continue
            cost = price_on_grid(grid, job, end)
            behind = get_value_without(before[family, end - duration], job) + cost - prices[job] - shortest
            ahead = get_value_without(after[family, grid.horizon - end], job)
            if behind + ahead <= draft.gap:
                draft.node_at[end - duration, job], graph.onward[count] = count, ahead + cost - prices[job]
                count = _add_node(draft, graph, count, job, end, family, cost, behind)
    return _add_node(draft, graph, count, SINK, grid.horizon + 1, 0, 0.0, 0.0)


@inline
def _add_node(
    draft: PartialGraph, graph: Graph, count: int, job: int, end: int, family: int, cost: float, behind: float
) -> int:
    node = graph.nodes[count]
    node.cost, node.job, node.time = cost, job, end
    draft.family[count], draft.behind[count] = family, behind
    return count + 1


@inline
def _is_swap_better(grid: TimeGrid, draft: PartialGraph, job: int, end: int, following: int, cost: float) -> bool:
    """Whether `job`, which ends at `end`, and the one that follows at once should change places."""
    own, theirs = grid.jobs[job].duration, grid.jobs[following].duration
    if own == 0 or theirs == 0:
        return own == theirs and following < job
    if end + theirs > grid.jobs[job].last or end - own + theirs < grid.jobs[following].first:
        return False
    swapped = price_on_grid(grid, following, end - own + theirs) + price_on_grid(grid, job, end + theirs)
    return bool(swapped < cost * (1 - 1e-13) or (swapped == cost and draft.rank[following] < draft.rank[job]))


@kernel
def link_nodes(grid: TimeGrid, draft: PartialGraph, graph: Graph, first: int, stop: int, sink: int) -> bool:
    """Write the arcs out of the nodes from `first` up to `stop`. Say whether there was room."""
    jobs = len(grid.jobs)
    arcs = graph.first_arc[first]
    has_setups = grid.setups.size > 2 or grid.setups.sum() > 0
    for node in range(first, stop):
        if arcs + jobs + 2 > len(graph.heads):
            return False
        job = graph.nodes[node].job
        end = graph.nodes[node].time
        cost = graph.nodes[node].cost
        family = draft.family[node]
        for following in range(jobs if job != SINK else 0):
            start = end + grid.setups[family, grid.jobs[following].family]
            head = draft.node_at[start, following] if start <= grid.horizon and following != job else -1
            if head < 0 or draft.behind[node] + graph.onward[head] > draft.gap:
                continue
            ends, then = graph.nodes[head].time, graph.nodes[head].cost
            if job == IDLE and ends > grid.jobs[following].first and price_on_grid(grid, following, ends - 1) <= then:
                continue
            if job < 0 or has_setups or not _is_swap_better(grid, draft, job, end, following, cost + then):
                graph.heads[arcs], arcs = head, arcs + 1
        if job != SINK and not (job >= 0 and end < grid.jobs[job].last and price_on_grid(grid, job, end + 1) < cost):
            if end < grid.horizon:
                graph.heads[arcs], arcs = draft.node_at[end + 1, jobs + family], arcs + 1
            if job != IDLE:
                graph.heads[arcs], arcs = sink, arcs + 1
        graph.first_arc[node + 1] = arcs
    return True


def build(grids: Grids, prices: Floats, gap: float) -> Generator[Step, None, Graph | None]:
    """Build the graph of paths within `gap` of the shortest on the graph of times. Return None if it is too large."""
    jobs = len(prices)
    room = min(MOST_NODES, sum((grid.horizon + 3) * (jobs + len(grid.setups)) for grid in grids))
    graph, count = create_graph(room, min(MOST_ARCS, room * (jobs + 2)), len(grids)), 0
    behind, family = np.empty(room), np.empty(room, np.int32)
    rank = np.argsort(np.argsort(grids[0].jobs["due"], kind="stable"))
    for group, grid in enumerate(grids):
        guide, work = build_guide(grid, prices)
        draft = PartialGraph(
            gap, np.full((grid.horizon + 1, jobs + len(grid.setups)), -1, np.int32), behind, family, rank
        )
        graph.sources[group] = count
        stop = place_nodes(grid, draft, prices, guide.shortest, guide.before, guide.after, graph, count)
        yield Step(work + 16 * draft.node_at.size)
        if stop < 0 or (stop - count) ** 2 / (grid.horizon + 1) > 5 * MOST_ARCS:
            return None
        for first in range(count, stop, _NODES_A_STEP):
            if not link_nodes(grid, draft, graph, first, min(first + _NODES_A_STEP, stop), stop - 1):
                return None
            yield Step(6 * jobs * min(_NODES_A_STEP, stop - first))
        graph.nodes["time"][count:stop] = convert_to_ticks(grids, group, graph.nodes["time"][count:stop])
        graph.nodes["time"][stop - 1], count = NEVER, stop
    return trim(graph, count)
