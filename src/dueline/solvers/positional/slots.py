"""The slots that machines offer around a due date, and the cheapest of them.

With time factor h, early cost a and late cost b, the early lane's multipliers are 0, ha, 2ha, ... from
its first job inwards, and the late lane's are hb, 2hb, ... from its last job inwards.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints

# Multipliers this near to each other are equal: 1.2 * 3 and 1.8 * 2 differ only by rounding.
TIE = 1e-12


class SlotSeries(NamedTuple):
    """Lanes whose multipliers are `step * first`, `step * (first + 1)`, ... Earlier lanes win ties."""

    machine: Ints
    late: NDArray[np.bool_]
    step: Floats
    first: Floats

    def get_multipliers(self, lane: Ints, depth: Ints) -> Floats:
        """Return the multiplier of the slot at each `depth`, counted from its `lane`'s outer end."""
        return self.step[lane] * (self.first[lane] + depth)


def build_series(factor: Floats, opens: Floats, early_cost: float | None, late_cost: float | None) -> SlotSeries:
    """List the lanes: late ones and fast machines first, for a short lead time. A cost of None closes a side."""
    machines = np.lexsort((opens, factor))
    sides = [(late, cost) for late, cost in ((True, late_cost), (False, early_cost)) if cost is not None]
    if any(cost == 0 for _, cost in sides):
        # Every slot on a side that costs nothing is best, so they are ranked by when they would end.
        free = next(late for late, cost in sides if cost == 0)
        return SlotSeries(machines, np.full(len(machines), free), factor[machines], np.ones(len(machines)))
    late = np.repeat([late for late, _ in sides], len(machines))
    step = np.concatenate([cost * factor[machines] for _, cost in sides])
    return SlotSeries(np.tile(machines, len(sides)), late, step, late.astype(np.float64))


def list_slots(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Return the lane and depth of every slot from depth `first` up to `stop`, which hold a value for each lane."""
    lane = np.repeat(np.arange(len(first)), stop - first)
    return lane, np.arange(len(lane)) + np.repeat(stop - np.cumsum(stop - first), stop - first)


def find_cheapest_slots(offer: SlotSeries, count: int) -> tuple[Ints, Ints]:
    """Find where the `count` smallest multipliers lie.

    Return how many slots of each lane are cheaper than the dearest of them, and the lanes, in order,
    whose next slot ties with that one.
    """
    # A lane has about level / step slots up to any level, so only a few slots around the limit need a look.
    density, lanes = (1 / offer.step).sum(), len(offer.step)

    def slots_up_to(level: float) -> Ints:
        slots: Floats = np.clip(np.floor(level / offer.step) + 1 - offer.first, 0, count)
        return slots.astype(np.int64)

    certain = slots_up_to((count - lanes - 2) / density)
    lane, depth = list_slots(certain, slots_up_to((count + lanes + 2) / density))
    multiplier = offer.get_multipliers(lane, depth)
    missing = count - int(certain.sum())
    dearest = np.partition(multiplier, missing - 1)[missing - 1]
    cheaper = multiplier < dearest * (1 - TIE)
    tied = ~cheaper & (multiplier <= dearest * (1 + TIE))
    return certain + np.bincount(lane[cheaper], minlength=lanes), lane[tied]
