"""The proof for one machine: lists every choice of lanes whose priced cost is near the least.

A plan that is better than the best known has such a choice: its own, or, if a job straddles the due date,
one of the two that put that job in a lane. Like jobs are one variable, the number of them that are early.
"""

from collections.abc import Generator
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.shape import EARLY, LATE, find_straddler, write_order
from dueline.solvers.common_due.straddler_bound import StraddlerBound, bound_straddling
from dueline.solvers.core.kernel import FloatTable, IntTable, inline, kernel, record, routine
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import ShopRun, Step
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import time_plan

# One variable. The next values to try are `down` and `up`; `spent` is the cost of the choices above it.
LEVEL = record(
    group=np.int64, relaxed=float, least=np.int64, most=np.int64, slope=float, folded=float, curvature=float,
    offset=float, centre=float, spent=float, down=np.int64, up=np.int64, moved=np.int64,
    duration=float, rates=float,
)  # fmt: skip
_WORK_A_STEP = 3 * MILLISECOND


class Groups(NamedTuple):
    """Like jobs: each job's group, and its turn to be early within it."""

    of: Ints
    turn: Ints
    early: Ints  # how many of each group are


class Tree(NamedTuple):
    """Level k adds `curvature * (shift - centre)**2`, where the centre moves with the shifts above it."""

    levels: Annotated[NDArray[np.void], LEVEL]
    pull: FloatTable
    moved_level: Ints  # the levels above whose shift is not 0
    moved_by: Floats
    straddler: StraddlerBound
    groups: Groups
    orders: IntTable  # of the jobs that take time
    instant: Ints
    lanes: IntTable
    best_order: Ints


@inline
def _open(tree: Tree, depth: int, spent: float, moved: int) -> None:
    level = tree.levels[depth]
    centre = level.offset
    for index in range(moved):
        centre -= tree.pull[depth, tree.moved_level[index]] * tree.moved_by[index]
    level.centre, level.spent, level.moved = centre, spent, moved
    level.down = int(np.floor(min(max(level.relaxed + centre, level.least - 1), level.most)))
    level.up = level.down + 1


@inline
def _take_next_count(tree: Tree, depth: int) -> int:
    """The untried value nearest to the level's centre, or -1."""
    level = tree.levels[depth]
    centre = level.relaxed + level.centre
    if level.down >= level.least and (level.up > level.most or centre - level.down <= level.up - centre):
        level.down -= 1
        return int(level.down + 1)
    level.up += 1
    return int(level.up - 1) if level.up - 1 <= level.most else -1


@inline
def _bound_straddling_at_leaf(tree: Tree, moved: int) -> float:
    excess, imbalance = tree.straddler.excess, tree.straddler.imbalance
    for index in range(moved):
        level, shift = tree.levels[tree.moved_level[index]], tree.moved_by[index]
        excess, imbalance = excess + shift * level.duration, imbalance - shift * level.rates
    return bound_straddling(tree.straddler, excess, imbalance)


@routine
def _try_leaf(shop: Shop, tree: Tree, limit: float) -> float:
    """The cost of the present choice with its best straddler. Record its order if that is below `limit`."""
    early = late = 0
    for job in tree.orders[EARLY]:
        tree.lanes[EARLY, early] = job
        early += tree.groups.turn[job] < tree.groups.early[tree.groups.of[job]]
    for job in tree.orders[LATE]:
        tree.lanes[LATE, late] = job
        late += tree.groups.turn[job] >= tree.groups.early[tree.groups.of[job]]
    early_lane, late_lane = tree.lanes[EARLY, :early], tree.lanes[LATE, :late]
    cost, straddler = find_straddler(shop, 0, early_lane, late_lane, tree.instant, limit)
    if cost < limit:
        write_order(shop, 0, early_lane, late_lane, tree.instant, straddler, tree.best_order)
    return cost


@kernel
def descend(
    shop: Shop, tree: Tree, depth: int, fresh: bool, reach: float, affordable: float, cost: float
) -> tuple[int, float, float]:
    """Go on from `depth` through choices that spend at most `reach`, until one costs less than `cost`.

    A plan may spend up to `affordable`. Return the depth to go on from, which is -1 at the end, the least cost,
    and the work done.
    """
    work = 0.0
    if fresh:
        _open(tree, 0, 0.0, 0)
    while depth >= 0 and work < _WORK_A_STEP:
        level, count = tree.levels[depth], _take_next_count(tree, depth)
        shift = count - level.relaxed
        spent = level.spent + level.curvature * (shift - level.centre) ** 2
        work += 8
        if count < 0 or spent > reach:
            depth -= 1
            continue
        spent += level.slope * shift - level.folded * shift * shift
        if spent > reach:
            continue
        tree.groups.early[level.group] = count
        tree.moved_level[level.moved], tree.moved_by[level.moved] = depth, shift
        if depth + 1 < len(tree.levels):
            depth, work = depth + 1, work + level.moved
            _open(tree, depth, spent, level.moved + (shift != 0))
            continue
        work += 40
        if spent + _bound_straddling_at_leaf(tree, level.moved + 1) > affordable:
            continue
        found, work = _try_leaf(shop, tree, cost), work + 6 * len(shop.jobs)
        if found < cost:
            return depth, found, work
    return depth, cost, work


def explore(run: ShopRun, tree: Tree, base: float, ceiling: float, cost: float) -> Generator[Step, None, float]:
    """Try every choice whose priced cost, `base` and what it spends, is at most `ceiling`. Return the best cost."""
    depth, fresh = 0, True
    while depth >= 0:
        cost = min(cost, run.cost)
        reach = (min(ceiling, run.get_cutoff(cost)) - base) * (1 + 1e-7)
        affordable = (run.get_cutoff(cost) - base) * (1 + 1e-7)
        depth, found, work = descend(run.shop, tree, depth, fresh, reach, affordable, cost)
        plan = time_plan(run.shop, tree.best_order, np.zeros_like(tree.best_order)) if found < cost else None
        cost, fresh = found, False
        yield Step(work + 5e4, plan)
    return cost
