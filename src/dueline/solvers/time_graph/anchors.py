"""The nodes of an exact graph for times that are too fine to list, real numbers included.

In some best plan, every block of jobs that run without a pause has an *anchor*: a job that ends on one of its dates
or as soon as it can. Any other block could shift. So only the ends that a chain of jobs links to an anchor are needed.
"""

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.cost import compute_end_cost
from dueline.solvers.core.run import Step
from dueline.solvers.time_graph.discretisation import TimeGrid
from dueline.solvers.time_graph.times import Guide

MOST_PAIRS = 6_000_000  # of a node and a job to follow it
_PAIRS_A_STEP = 200_000


def price_ends(grid: TimeGrid, job: Ints, end: Ints) -> Floats:
    """Return the cost of each `job` at its `end` on the grid."""
    terms = (grid.jobs[field][job] for field in ("due_from", "due", "early_cost", "late_cost"))
    return compute_end_cost(end.astype(float), *terms)


def _can_end(grid: TimeGrid, job: Ints, end: Ints) -> NDArray[np.bool_]:
    return np.logical_and(grid.jobs["first"][job] <= end, end <= grid.jobs["last"][job])


def is_swap_better(grid: TimeGrid, job: Ints, end: Ints, following: Ints) -> NDArray[np.bool_]:
    """Tell whether `job` and the one that follows at once should change places. Ties go to the earlier due date."""
    if grid.setups.any():
        return np.zeros(len(job), bool)
    own, theirs = grid.jobs["duration"][job], grid.jobs["duration"][following]
    cost = price_ends(grid, job, end) + price_ends(grid, following, end + theirs)
    swapped = price_ends(grid, following, end - own + theirs) + price_ends(grid, job, end + theirs)
    rank = np.argsort(np.argsort(grid.jobs["due"], kind="stable"))
    pays = (swapped < cost * (1 - 1e-13)) | ((swapped == cost) & (rank[following] < rank[job]))
    return pays & _can_end(grid, job, end + theirs) & _can_end(grid, following, end - own + theirs)  # type: ignore[no-any-return]


def _bound_beyond(guide: Guide, grid: TimeGrid, job: Ints, end: Ints, *, onward: bool) -> Floats:
    """Return a lower bound on the path from each node to the end if `onward`, or else from the start to the node.

    Times are rounded towards the shorter path, so that the bound stays valid.
    """
    coarse = guide.grid
    steps = (end * grid.step + (grid.begins - coarse.begins)) / coarse.step
    if onward:
        table, time = guide.after, coarse.horizon - np.clip(np.floor(steps - 1e-3), 0, coarse.horizon)
    else:
        start = np.floor(steps + 1e-3) - coarse.jobs["duration"][job]
        table, time = guide.before, np.clip(start, coarse.opens, coarse.horizon)
    labels = table[coarse.jobs["family"][job], time.astype(np.int64)]
    least: Floats = np.where(labels["job"] == job, labels["other_value"], labels["value"])
    return least


def _list_anchors(grid: TimeGrid) -> tuple[Ints, Ints]:
    jobs = grid.jobs
    dates = [
        rounded(np.clip(jobs[field], -1, grid.horizon + 1))
        for field in ("due_from", "due")
        for rounded in (np.floor, np.ceil)
    ]
    opening = grid.opens + grid.setups[-1, jobs["family"]] + jobs["duration"]
    end = np.concatenate([np.array(dates, np.int64).ravel(), jobs["first"], jobs["last"], opening])
    job = np.arange(len(end)) % len(jobs)
    return job[_can_end(grid, job, end)], end[_can_end(grid, job, end)]


def _list_neighbours(grid: TimeGrid, job: Ints, end: Ints, *, onward: bool) -> tuple[Ints, Ints, Ints]:
    """Each job that may run right after one of these nodes, or right before: which node, the job, and its end."""
    family, duration = grid.jobs["family"], grid.jobs["duration"]
    if onward:
        ends = end[:, None] + grid.setups[family[job]][:, family] + duration
    else:
        ends = (end - duration[job])[:, None] - grid.setups.T[family[job]][:, family]
    every = np.arange(len(family))
    node, other = np.nonzero(_can_end(grid, every, ends) & (job[:, None] != every))
    return node, other, ends[node, other]


def _follow_chains(
    grid: TimeGrid, guide: Guide, prices: Floats, gap: float, *, onward: bool
) -> Generator[Step, None, Ints | None]:
    """The nodes on chains from an anchor, in one direction of time, as `end * jobs + job`. None if too many."""
    jobs, (job, end) = len(prices), _list_anchors(grid)
    # Of the shortest way found between a node, itself included, and the side of time that the chain comes from.
    length = _bound_beyond(guide, grid, job, end, onward=not onward) + price_ends(grid, job, end) - prices[job]
    near = length + _bound_beyond(guide, grid, job, end, onward=onward) <= guide.shortest + gap
    new, new_lengths, known, lengths = (end * jobs + job)[near], length[near], np.empty(0, np.int64), np.empty(0)
    for _ in range(jobs):
        nodes, lengths = np.append(known, new), np.append(lengths, new_lengths)
        order = np.lexsort((lengths, nodes))
        best = order[np.diff(nodes[order], prepend=-1) > 0]
        fresh = best[best >= len(known)]
        if len(best) * jobs > MOST_PAIRS:
            return None
        yield Step(1e5 + 150 * len(nodes))
        found = [(new[:0], new_lengths[:0])]
        for first in range(0, len(fresh), _PAIRS_A_STEP // jobs):
            some = fresh[first : first + _PAIRS_A_STEP // jobs]
            end, job = np.divmod(nodes[some], jobs)
            node, other, ends = _list_neighbours(grid, job, end, onward=onward)
            length = lengths[some][node] + price_ends(grid, other, ends) - prices[other]
            near = length + _bound_beyond(guide, grid, other, ends, onward=onward) <= guide.shortest + gap
            node, other, ends, length = node[near], other[near], ends[near], length[near]
            kept = ~is_swap_better(grid, *((job[node], end[node], other) if onward else (other, ends, job[node])))
            found.append(((ends * jobs + other)[kept], length[kept]))
            yield Step(2e5 + 60 * len(some) * jobs)
        known, lengths = nodes[best], lengths[best]
        new, new_lengths = (np.concatenate(column) for column in zip(*found, strict=True))
        if not len(new):
            break
    return known


def find_anchored_nodes(
    grid: TimeGrid, guide: Guide, prices: Floats, gap: float
) -> Generator[Step, None, tuple[Ints, Ints] | None]:
    """Return the jobs and ends, in order of time, that a path within `gap` of the shortest may need."""
    nodes = np.empty(0, np.int64)
    for onward in (True, False):
        if (more := (yield from _follow_chains(grid, guide, prices, gap, onward=onward))) is None:
            return None
        nodes = np.union1d(nodes, more)
    return nodes % len(prices), nodes // len(prices)
