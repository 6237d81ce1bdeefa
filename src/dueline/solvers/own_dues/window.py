"""Some machines' jobs within a stretch of time, taken out of a plan to be searched, and put back."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import FloatTable, record
from dueline.solvers.core.shop import Shop, get_first_row
from dueline.solvers.core.timing import Plan, time_plan
from dueline.solvers.own_dues.time_warp import (
    HEAD,
    MOST_FOLDED,
    TAIL,
    TERMS,
    Curves,
    create_curves,
    fold,
    tabulate_terms,
)

# `heads` and `tails` count the places from each end of the queue whose curves are up to date.
LINE = record(length=np.int64, cost=float, heads=np.int64, tails=np.int64, kind=np.int64)
NOW, ACCEPTED, BEST = 0, 1, 2


class Window(NamedTuple):
    """Jobs are numbered afresh. After them come a stand-in for each machine's head, and then one for each tail.

    Every queue starts and ends with one of those. An entry's head curve is number 2 * entry, and its tail the next.
    """

    terms: Annotated[NDArray[np.void], TERMS, 3]  # the last job is a blank
    shortest: Floats  # of each job's durations
    family: Ints
    setups: FloatTable
    curves: Curves
    lines: Annotated[NDArray[np.void], LINE, 2]  # these three for the plans NOW, ACCEPTED and BEST
    queues: Annotated[NDArray[np.int64], 3]
    end: FloatTable  # of each entry when it was last placed


class Cut(NamedTuple):
    """For each of the `machines`, its queue from place `first` up to `stop`."""

    machines: Ints
    queues: list[Ints]
    first: list[int]
    stop: list[int]

    @property
    def parts(self) -> list[Ints]:
        """The jobs that are cut out of each machine's queue."""
        return [queue[first:stop] for queue, first, stop in zip(self.queues, self.first, self.stop, strict=True)]


def split_queues(plan: Plan, machines: int) -> list[Ints]:
    """Return each machine's jobs in time order."""
    return np.split(plan.order, np.cumsum(np.bincount(plan.machine, minlength=machines))[:-1])


def cut_around(plan: Plan, queues: list[Ints], machines: Ints, time: float, size: int) -> Cut:
    """Return the `size` jobs on these machines that are next in turn to `time`."""
    chosen = [queues[machine] for machine in machines]
    middles = [(plan.start[queue] + plan.end[queue]) / 2 for queue in chosen]
    ordered = np.sort(np.concatenate(middles))
    low = max(min(int(np.searchsorted(ordered, time)) - size // 2, len(ordered) - size), 0)
    begins, ends = ordered[low], ordered[min(low + size, len(ordered)) - 1]
    first = [int(np.searchsorted(own, begins)) for own in middles]
    stop = [min(int(np.searchsorted(own, ends, "right")), at + size) for own, at in zip(middles, first, strict=True)]
    return Cut(machines, chosen, first, stop)


def build_window(shop: Shop, plan: Plan, cut: Cut, warp_cost: float) -> Window:
    """Copy the jobs of a cut into a window, with the rest of each queue folded into a head and a tail."""
    parts, count, none = cut.parts, len(cut.machines), get_first_row(shop)
    jobs = np.concatenate(parts)
    size, terms = len(jobs), tabulate_terms(shop, np.append(jobs, 0), cut.machines)
    terms[:, :, -1] = (0.0, -np.inf, -np.inf, 0.0, np.inf, 0.0, np.inf)
    curves = create_curves(2 * (size + 2 * count) + 1, (MOST_FOLDED + 4 * size + 4) | 1, warp_cost)
    lines, queues = np.zeros((3, count), LINE), np.zeros((3, count, size + 2), np.int64)
    family, taken = np.append(shop.jobs["family"][jobs], np.full(2 * count, none)), 0
    for line, (machine, queue, first, stop) in enumerate(zip(*cut, strict=True)):
        entries = [size + line, *range(taken, taken + stop - first), size + count + line]
        queues[:, line, : len(entries)], taken = entries, taken + stop - first
        lines[:, line] = (len(entries), 0.0, 1, 1, shop.machines["kind"][machine])
        for side, entry, rest in ((HEAD, entries[0], queue[:first]), (TAIL, entries[-1], queue[stop:][::-1])):
            family[entry] = shop.jobs["family"][rest[-1]] if len(rest) else none
            _fold_rest(shop, plan, machine, rest, side, curves, 2 * entry + side)
    used, family = np.unique(family, return_inverse=True)
    setups = shop.setups[np.ix_(used, np.minimum(used, none - 1))] * (used < none)
    end = np.concatenate([plan.end[jobs], np.full(count, -np.inf), np.full(count, np.inf)])
    return Window(terms, shop.durations[jobs].min(axis=1), family, setups, curves, lines, queues, np.tile(end, (3, 1)))


def _fold_rest(shop: Shop, plan: Plan, machine: int, jobs: Ints, side: int, curves: Curves, curve: int) -> None:
    """`jobs` run from the far end of the queue towards the window."""
    family, terms = shop.jobs["family"][jobs], tabulate_terms(shop, jobs, np.array([machine]))[side, 0]
    if side == HEAD:
        setups = shop.setups[np.append(get_first_row(shop), family)[:-1], family]
        fold(curves, curve, float(shop.machines["available_from"][machine]), terms, setups, plan.end[jobs])
    else:
        fold(curves, curve, -np.inf, terms, np.append(0.0, shop.setups[family[1:], family[:-1]]), -plan.start[jobs])


def get_best_cost(window: Window) -> float:
    """Return the cost of the window's best plan, less what the heads and tails cost even on their own."""
    outside = window.curves.spans["least"][2 * len(window.shortest) : -1].sum()
    return float(window.lines["cost"][BEST].sum() - outside)


def put_back(shop: Shop, plan: Plan, cut: Cut, window: Window) -> Plan | None:
    """Return the window's best queues in a plan that may have changed since the cut. None if it has changed there."""
    queues, jobs, count = split_queues(plan, len(shop.machines)), np.concatenate(cut.parts), len(cut.machines)
    heads, tails = [], []
    for machine, part, old, first in zip(cut.machines, cut.parts, cut.queues, cut.first, strict=True):
        queue = queues[machine]
        if len(part):
            at = int(np.argmax(queue == part[0])) if len(queue) else 0
        else:
            at = int(np.argmax(queue == old[first - 1])) + 1 if first and len(queue) else 0
        if not np.array_equal(queue[at : at + len(part)], part):
            return None
        heads.append(queue[:at])
        tails.append(queue[at + len(part) :])
    for line, machine in enumerate(cut.machines):
        entries = window.queues[BEST, line, 1 : window.lines[BEST, line]["length"]]
        queues[machine] = np.concatenate([heads[line], jobs[entries[:-1]], tails[entries[-1] - len(jobs) - count]])
    order, machine = np.concatenate(queues), np.empty_like(plan.machine)
    machine[order] = np.repeat(np.arange(len(queues)), [len(queue) for queue in queues])
    return time_plan(shop, order, machine)
