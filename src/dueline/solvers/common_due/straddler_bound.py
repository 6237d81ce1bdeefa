"""A quick bound on what it costs that a choice of lanes does not fill the room exactly.

Let the early lane exceed its room by e, and let v be the late lane's rate less the early lane's, less the room's
price. With an early job as the straddler, the plan costs at least the priced cost, plus `e * v`, plus the *disorder*
of taking that job out of ratio order. A late straddler mirrors that. Most choices fail on this alone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats
from dueline.solvers.common_due.relaxation import Relaxation
from dueline.solvers.common_due.shape import EARLY, LATE
from dueline.solvers.core.kernel import FloatTable, inline


class StraddlerBound(NamedTuple):
    """`excess` and `imbalance` are e and v at the relaxed solution."""

    excess: float
    imbalance: float
    price: float
    durations: Floats  # rising
    disorder: FloatTable  # by side, the least among the jobs from that duration up


def build_straddler_bound(relaxation: Relaxation, early_share: Floats, is_free: NDArray[np.bool_]) -> StraddlerBound:
    """Tabulate the disorder against the jobs that are fixed, so that it holds for every choice of the others."""
    lane = relaxation.pools.lanes[EARLY]
    duration, price = relaxation.durations[0] / lane["pace"], float(relaxation.prices[EARLY] * lane["pace"])
    rates, shares = relaxation.rates * (duration > 0), (early_share, 1 - early_share)
    shortest_first, disorder = np.argsort(duration), np.full((2, len(duration) + 1), np.inf)
    for side, order in enumerate(relaxation.orders):
        fixed = (shares[side] * ~is_free)[order]
        own = np.empty(len(order))
        inner_rate, inner_load = np.cumsum(fixed * rates[side, order]), np.cumsum(fixed * duration[order])
        own[order] = duration[order] * inner_rate * (1 - 1e-12) - rates[side, order] * inner_load
        own[~is_free & (shares[side] == 0)] = np.inf
        disorder[side, :-1] = np.minimum.accumulate(own[shortest_first][::-1])[::-1]
    excess = float((early_share * duration).sum() - lane["room"] / lane["pace"])
    imbalance = float((shares[LATE] * rates[LATE] - early_share * rates[EARLY]).sum()) - price
    return StraddlerBound(excess, imbalance, price, duration[shortest_first], disorder)


@inline
def bound_straddling(straddler: StraddlerBound, excess: float, imbalance: float) -> float:
    """Return the least that a straddler adds to the priced cost of a choice with this e and v."""
    tolerance = 1e-12 * len(straddler.durations) * straddler.durations[-1]
    shortest, stop = 0, len(straddler.durations)
    while shortest < stop:
        middle = (shortest + stop) >> 1
        shortest, stop = (
            (middle + 1, stop) if straddler.durations[middle] < abs(excess) - tolerance else (shortest, middle)
        )
    if excess > tolerance:
        return float(straddler.disorder[EARLY, shortest] + excess * imbalance - tolerance * abs(imbalance))
    straddling = straddler.disorder[LATE, shortest] + excess * imbalance
    return float(min(straddling, -excess * straddler.price) - tolerance * (2 * abs(imbalance) + straddler.price))
