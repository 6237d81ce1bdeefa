"""Chooses among equally cheap plans, so that no machine has to start much sooner than the others.

The least lead time on several machines is a partition problem: these steps shorten it, and prove nothing.
"""

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.problem import Problem
from dueline.model.times import get_openings
from dueline.solvers.positional.lanes import Lanes, Layout, build_lanes
from dueline.solvers.positional.slots import TIE, SlotSeries, list_slots

# Beyond this many jobs the snake alone is very nearly even.
_MOST_JOBS_TO_SWAP = 20_000
_MOST_PAIRS = 400_000


def deal_in_snake_order(slot: Ints, layout: Layout, factor: Floats) -> Ints:
    """Change the order of slots so that every second round of jobs is dealt to like machines in reverse."""
    mirror = None
    for rows, slots, length in layout.list_blocks():
        own = factor[layout.machine[rows]]
        if len(own) > 1 and own[0] == own[-1] and not layout.late[rows.start]:
            mirror = np.arange(len(slot)) if mirror is None else mirror
            table = mirror[slots].reshape(-1, length)
            table[:, 1::2] = table[::-1, 1::2]
    return slot if mirror is None else mirror.take(slot, mode="clip")


def balance_lanes(problem: Problem, lanes: Lanes, offer: SlotSeries, *, free: bool) -> Lanes:
    """Swap jobs between slots of equal multiplier while that relieves the machine that starts first.

    `free` says that all slots cost the same.
    """
    layout = lanes.layout
    if problem.job_count > _MOST_JOBS_TO_SWAP or len(problem.machines) == 1 or (free and layout.late[0]):
        return lanes
    # Each lane's next slot takes part as a vacancy, which holds job -1 and no work.
    lane, depth = list_slots(np.zeros_like(layout.length), layout.length + 1)
    vacant = depth == layout.length[lane]
    job, work = np.full(len(lane), -1), np.zeros(len(lane))
    slot = np.cumsum(layout.length)[lane[~vacant]] - 1 - depth[~vacant]
    job[~vacant], work[~vacant] = np.argsort(lanes.slot)[slot], lanes.duration[slot]
    multiplier = offer.get_multipliers(lane, depth) * (not free)
    level = _group_ties(multiplier)

    machine, late = layout.machine[lane], layout.late[lane]
    _relieve(job, work, level, machine, np.where(late, 0.0, lanes.factor[machine]), get_openings(problem))
    held = np.flatnonzero(job >= 0)
    slot_of = held[np.argsort(job[held])]
    return build_lanes(problem, machine[slot_of], late[slot_of], -depth[slot_of])


def _group_ties(multiplier: Floats) -> Ints:
    order = np.argsort(multiplier)
    rising = multiplier[order]
    level = np.zeros(len(order), np.int64)
    level[order[1:]] = np.cumsum(rising[1:] > rising[:-1] * (1 + TIE))
    return level


def _relieve(job: Ints, work: Floats, level: Ints, machine: Ints, weight: Floats, opens: Floats) -> None:
    """Swap entries of `job` and `work` in place. `weight` is what a unit of work in a slot adds to the lead."""
    by_level = np.argsort(level, kind="stable")
    level_start = np.searchsorted(level[by_level], np.arange(level.max() + 2))
    pairs_left = _MOST_PAIRS
    while pairs_left > 0:
        lead = opens + np.bincount(machine, weight * work, len(opens))
        used = np.bincount(machine, job >= 0, len(opens)) > 0
        first = int(np.where(used, lead, -np.inf).argmax())
        own = np.flatnonzero((machine == first) & (job >= 0))
        mates = level_start[level[own] + 1] - level_start[level[own]]
        own = own[:: 1 + 20 * int(mates.sum()) // _MOST_PAIRS]
        index, place = list_slots(level_start[level[own]], level_start[level[own] + 1])
        ours, theirs = own[index], by_level[place]
        moved = work[ours] - work[theirs]
        relieved = lead[first] - moved * (weight[ours] - (machine[theirs] == first) * weight[theirs])
        if (job[machine == first] >= 0).sum() == 1:
            relieved[(job[theirs] < 0) & (machine[theirs] != first)] = -np.inf  # the machine drops out
        burdened = np.where(machine[theirs] == first, relieved, lead[machine[theirs]] + moved * weight[theirs])
        worst = np.maximum(relieved, burdened)
        best = int(worst.argmin())
        if worst[best] >= lead[first] * (1 - TIE):
            return
        swap = [ours[best], theirs[best]]
        job[swap], work[swap] = job[swap[::-1]], work[swap[::-1]]
        pairs_left -= len(ours) + len(job) // 4 + 500
