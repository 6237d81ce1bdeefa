"""Sets up the enumeration for one machine around the relaxation's solution, and widens it until it is a proof."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.enumeration import LEVEL, Groups, Tree, explore
from dueline.solvers.common_due.relaxation import Relaxation, compute_tangent
from dueline.solvers.common_due.shape import EARLY, LATE
from dueline.solvers.common_due.straddler_bound import build_straddler_bound
from dueline.solvers.core.run import ShopRun, Step, Worker

_MOST_FREE_GROUPS = 2_500
_WIDENING = 1.25


class Centre(NamedTuple):
    """The priced cost near the relaxed solution, by group of like jobs."""

    groups: Groups
    sample: Ints  # a job of each group
    size: Ints  # the most that may be early
    relaxed: Floats
    slope: Floats
    value: float

    def bound_by_tangent(self) -> float:
        """Return the least value of the tangent at the centre, which no plan can be below."""
        return self.value + float(np.minimum(-self.slope * self.relaxed, self.slope * (self.size - self.relaxed)).sum())


def find_centre(relaxation: Relaxation) -> Centre:
    """Group like jobs, and work out the priced cost and its slopes at the relaxed solution."""
    duration, rates = relaxation.durations[0], relaxation.rates
    _, sample, group, size = np.unique(
        np.column_stack([duration, *rates]),
        axis=0,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    group = group.ravel()
    turn = np.empty_like(group)
    turn[np.argsort(group, kind="stable")] = np.arange(len(group)) - np.repeat(np.cumsum(size) - size, size)
    # A job that may be late for nothing goes last, and the leaves place those of no duration.
    most = np.where((rates[LATE, sample] > 0) & (duration[sample] > 0), size, 0)
    relaxed = np.minimum(np.bincount(group, relaxation.shares[EARLY]), most)
    relaxed = np.where(relaxed < 1e-9, 0, np.where(relaxed > most - 1e-9, most, relaxed))

    point = np.array([(relaxed / size)[group], 1 - (relaxed / size)[group]])
    slopes = np.empty_like(point)
    value = compute_tangent(relaxation, point, slopes)[1]
    groups = Groups(group, turn, np.zeros(len(size), np.int64))
    return Centre(groups, sample, most, relaxed, (slopes[EARLY] - slopes[LATE])[sample], value * (1 - 2e-14))


def build_tree(relaxation: Relaxation, centre: Centre, ceiling: float) -> tuple[Tree, float] | None:
    """Return the tree of the choices that may cost at most `ceiling`, and the cost to which its levels add."""
    slope, relaxed, gap = centre.slope, centre.relaxed, max(ceiling - centre.bound_by_tangent(), 0.0)
    at_end = ((relaxed == 0) & (slope > 0)) | ((relaxed == centre.size) & (slope < 0))
    swing = np.floor(np.minimum(gap * (1 + 1e-9) / np.where(at_end, np.abs(slope), 1e-200), centre.size))
    swing = np.where(at_end, swing, centre.size)
    is_free = swing > 0
    is_free[is_free.argmax()] = True  # a tree needs a level
    free = np.flatnonzero(is_free)
    if len(free) > _MOST_FREE_GROUPS:
        return None
    centre.groups.early[:] = np.rint(relaxed)

    levels = np.zeros(len(free), LEVEL)
    levels["group"], levels["relaxed"] = free, relaxed[free]
    levels["least"] = np.maximum(np.ceil(relaxed - swing), 0)[free]
    levels["most"] = np.minimum(np.floor(relaxed + swing), centre.size)[free]
    # On a whole number of steps from its end, a slope is at least a curvature, which prunes much sooner.
    levels["slope"] = np.where(at_end, slope, 0)[free]
    levels["folded"] = np.abs(levels["slope"]) / np.maximum(swing[free], 1)

    hessian = _compute_hessian(relaxation, centre.sample[free])
    # Jobs of equal ratios make the Hessian singular. What is added to cure that is taken off the base.
    spread = float((np.maximum(levels["relaxed"] - levels["least"], levels["most"] - levels["relaxed"]) ** 2).sum())
    padding = max(0.01 * gap / max(spread, 1.0), 1e-11 * hessian.max(), 1e-100)
    hessian[np.diag_indices(len(free))] += 2 * levels["folded"] + padding
    order = _order_surest_first(hessian)
    levels, hessian = levels[order], hessian[np.ix_(order, order)]

    factor = np.linalg.cholesky(hessian[::-1, ::-1]).T[::-1, ::-1]
    tilt = np.linalg.solve(factor.T, slope[levels["group"]] - levels["slope"])
    levels["curvature"], levels["offset"] = factor.diagonal() ** 2 / 2, -tilt / factor.diagonal()
    pull = np.ascontiguousarray(factor / factor.diagonal()[:, None])

    takes_time, jobs = relaxation.durations[0] > 0, len(centre.groups.of)
    orders = np.array([row[takes_time[row]] for row in relaxation.orders])
    moved = np.empty(len(free), np.int64), np.empty(len(free))
    leaves = np.flatnonzero(~takes_time), np.empty((2, jobs + 1), np.int64), np.empty(jobs, np.int64)
    base = centre.value - (1 + 1e-7) * float(tilt @ tilt) / 2 - padding * spread / 2
    sample, of = centre.sample[levels["group"]], centre.groups.of
    levels["duration"] = relaxation.durations[0, sample] / relaxation.pools.lanes["pace"][0]
    levels["rates"] = relaxation.rates[:, sample].sum(axis=0)
    straddler = build_straddler_bound(relaxation, (relaxed / np.bincount(of))[of], is_free[of])
    return Tree(levels, pull, *moved, straddler, centre.groups, orders, *leaves), base


def _compute_hessian(relaxation: Relaxation, jobs: Ints) -> Floats:
    duration = relaxation.durations[0, jobs] / relaxation.pools.lanes["pace"][0]
    products = [np.outer(rate[jobs], duration) for rate in relaxation.rates]
    hessian: Floats = sum(np.minimum(product, product.T) for product in products)  # type: ignore[assignment]
    return hessian


def _order_surest_first(hessian: Floats) -> Ints:
    """An order in which each variable has the least freedom left by those before it."""
    freedom = np.linalg.inv(hessian)
    left, explained = freedom.diagonal().copy(), np.zeros_like(freedom)
    order = np.empty(len(left), np.int64)
    for place in range(len(order)):
        chosen = order[place] = left.argmin()
        link = freedom[chosen] - explained[:place, chosen] @ explained[:place]
        explained[place] = link / np.sqrt(max(left[chosen], 1e-12 * abs(freedom[chosen, chosen]), 1e-300))
        left -= explained[place] ** 2
        left[chosen] = np.inf
    return order


def prove(run: ShopRun, relaxation: Relaxation) -> Worker:
    """Yield plans and bounds from passes with a rising ceiling. Each finished pass lifts the bound to its own."""
    centre, cost = find_centre(relaxation), run.cost
    bound = centre.bound_by_tangent()
    yield Step(1e6, bound=min(bound, cost))
    reach = min((cost - bound) / 4, 0.05 * float(relaxation.durations.mean() * relaxation.rates.mean()))
    reach = max(reach, 1e-12 * cost)
    while bound <= run.get_cutoff(cost):
        ceiling = min(centre.value + reach, run.get_cutoff(cost))
        built = build_tree(relaxation, centre, ceiling)
        if built is None:
            return
        size = len(built[0].levels)
        yield Step(3e5 + 1e4 * size + 0.2 * size**3)
        cost = yield from explore(run, *built, ceiling, cost)
        bound = cost if ceiling >= run.get_cutoff(cost) else ceiling
        yield Step(0.0, bound=bound)
        reach *= _WIDENING
