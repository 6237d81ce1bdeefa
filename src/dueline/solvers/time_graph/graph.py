"""The graph of (end time, job or idle), and the three things done to it: price, prune and split."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import Indices, inline, kernel, record

NODE = record(cost=float, job=np.int32, time=np.int32)
IDLE, SOURCE, SINK = -1, -2, -3
NEVER = 2**31 - 1  # the time of every sink


class Graph(NamedTuple):
    """Every arc leads to a later node. Each group of machines has its own part, from a source to a sink."""

    nodes: Annotated[NDArray[np.void], NODE]
    first_arc: Ints  # a node's arcs end where the next one's begin
    heads: Indices
    sources: Ints
    onward: Floats  # the shortest way from a node, itself included, at the last prices


def create_graph(nodes: int, arcs: int, groups: int) -> Graph:
    """Allocate a graph with room for that many nodes, arcs and groups of machines."""
    first_arc = np.zeros(nodes + 1, np.int64)
    return Graph(
        np.empty(nodes, NODE),
        first_arc,
        np.empty(arcs, np.int32),
        np.zeros(groups, np.int64),
        np.empty(nodes),
    )


def trim(graph: Graph, nodes: int) -> Graph:
    """Return the graph's first `nodes` nodes and their arcs, and free the memory of the rest where that is much."""
    heads = graph.heads[: graph.first_arc[nodes]]
    heads = heads.copy() if heads.base is not None and 3 * heads.nbytes < heads.base.nbytes else heads
    return Graph(graph.nodes[:nodes], graph.first_arc[: nodes + 1], heads, graph.sources, graph.onward[:nodes])


@inline
def get_reduced_cost(graph: Graph, prices: Floats, node: int) -> float:
    """Return a node's cost less its job's price, or 0 if it has no job."""
    own = graph.nodes[node]
    return float(own.cost - prices[own.job]) if own.job >= 0 else 0.0


@inline
def find_best_head(graph: Graph, node: int) -> int:
    """Return the node after this one on its shortest way to the sink."""
    best = graph.heads[graph.first_arc[node]]
    for head in graph.heads[graph.first_arc[node] : graph.first_arc[node + 1]]:
        best = head if graph.onward[head] < graph.onward[best] else best
    return int(best)


@kernel
def price(graph: Graph, prices: Floats, copies: Ints, runs: Floats, path: Ints) -> float:
    """Return the total of the machines' shortest paths. Count their jobs in `runs`, and list those nodes in `path`."""
    for node in range(len(graph.nodes) - 1, -1, -1):
        least = 0.0 if graph.nodes[node].job == SINK else np.inf
        for arc in range(np.uint64(graph.first_arc[node]), np.uint64(graph.first_arc[node + 1])):
            least = min(least, graph.onward[np.uint32(graph.heads[arc])])
        graph.onward[node] = least + get_reduced_cost(graph, prices, node)
    total, listed = 0.0, 0
    runs[:] = 0
    for group, node in enumerate(graph.sources):
        total += copies[group] * graph.onward[node]
        while total < np.inf and graph.nodes[node].job != SINK:
            node = find_best_head(graph, node)
            if graph.nodes[node].job >= 0:
                runs[graph.nodes[node].job] += copies[group]
                path[min(listed, len(path) - 1)], listed = node, listed + 1
    return total


@kernel
def prune(graph: Graph, prices: Floats, gap: float, detour: Floats, renamed: Indices) -> int:
    """Drop, in place, whatever lies only on paths more than `gap` longer than the shortest. Return the nodes left.

    The graph must have been priced with `prices`. `detour` is left with how much longer each node's best path is.
    """
    detour[:] = np.inf
    for source in graph.sources:
        detour[source] = -graph.onward[source]
    kept = 0
    for node in range(len(graph.nodes)):
        renamed[node] = -1
        if detour[node] + graph.onward[node] <= gap:
            renamed[node], kept = kept, kept + 1
            detour[node] += get_reduced_cost(graph, prices, node)
            for head in graph.heads[graph.first_arc[node] : graph.first_arc[node + 1]]:
                detour[np.uint32(head)] = min(detour[np.uint32(head)], detour[node])

    arcs = first = 0
    for node in range(len(graph.nodes)):
        stop = graph.first_arc[node + 1]
        if renamed[node] >= 0:
            for head in graph.heads[first:stop]:
                graph.heads[arcs] = renamed[np.uint32(head)]
                arcs += (renamed[np.uint32(head)] >= 0) & (detour[node] + graph.onward[np.uint32(head)] <= gap)
            graph.nodes[renamed[node]], graph.onward[renamed[node]] = graph.nodes[node], graph.onward[node]
            graph.first_arc[renamed[node] + 1] = arcs
            detour[renamed[node]] = (
                detour[node] + graph.onward[renamed[node]] - get_reduced_cost(graph, prices, renamed[node])
            )
        first = stop
    for group, source in enumerate(graph.sources):
        graph.sources[group] = renamed[source]
    return kept


@kernel
def split(graph: Graph, job: int, first: int, last: int, renamed: Indices, out: Graph) -> int:
    """Copy one machine's graph so that every path runs `job` once. Return the nodes written.

    A node gets one copy for before the job and one for after. The job's own nodes lie from `first` to `last`.
    """
    count = 0
    for node in range(len(graph.nodes)):
        for after in range(2):
            wanted = node >= first if after else node < last and graph.nodes[node].job != job
            renamed[2 * node + after], count = count if wanted else -1, count + wanted
    arcs = 0
    for node in range(len(graph.nodes)):
        for after in range(2):
            if renamed[2 * node + after] >= 0:
                for head in graph.heads[graph.first_arc[node] : graph.first_arc[node + 1]]:
                    runs_it = graph.nodes[head].job == job
                    out.heads[arcs] = renamed[2 * head + (1 if after or runs_it else 0)]
                    arcs += out.heads[arcs] >= 0 and not (after and runs_it)
                out.nodes[renamed[2 * node + after]] = graph.nodes[node]
                out.first_arc[renamed[2 * node + after] + 1] = arcs
    return count
