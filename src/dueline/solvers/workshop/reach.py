"""What the links between steps say of each job, whatever the machines have to do."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.precedence import sort_topologically
from dueline.solvers.core.kernel import kernel
from dueline.solvers.workshop.arrays import Workshop, drop_sliver, list_arcs
from dueline.solvers.workshop.open_time import add_wait, fit_soonest, to_open_time


class Reach(NamedTuple):
    """What each job's own steps allow, with the machines to themselves. `order` respects `after`.

    No plan has a job start or end sooner than `start` and `end`. If it ends after `needed`, it or a later step
    is late, at about `urgency` for each unit of time.
    """

    order: Ints
    start: Floats
    end: Floats
    needed: Floats
    urgency: Floats


def compute_reach(shop: Workshop) -> Reach:
    """Work out each job's soonest start and end, and when later steps need it."""
    jobs = len(shop.jobs)
    reach = Reach(sort_topologically(list_arcs(shop), jobs), *np.zeros((4, jobs)))
    find_reach(drop_sliver(shop), reach, shop.durations.min(axis=1))
    return reach


@kernel
def find_reach(shop: Workshop, reach: Reach, shortest: Floats) -> None:
    """Fill in `reach` by one pass along its `order` and one back. `shortest` has each job's least duration."""
    for job in reach.order:
        own = shop.jobs[job]
        ready = own.release
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            before = shop.before.items[arc]
            ready = max(ready, add_wait(shop.calendars, min(reach.end[before], shop.horizon), shop.jobs[before].wait))
        reach.start[job] = reach.end[job] = np.inf
        for option in range(shop.able.first[job], shop.able.first[job + 1]):
            machine = shop.able.items[option]
            on, duration = shop.machines[machine], shop.durations[job, machine]
            opens = to_open_time(shop.calendars, on.calendar, on.available_from)
            _, start, end = fit_soonest(
                shop.calendars, on.calendar, duration, own.no_pause, opens, max(ready, on.available_from)
            )
            reach.start[job], reach.end[job] = min(reach.start[job], start), min(reach.end[job], end)
    for job in reach.order[::-1]:
        own = shop.jobs[job]
        urgency = own.late_cost + own.late_fee / max(shortest[job], 1.0)
        needed = min(own.aim if urgency > 0 else np.inf, own.latest_end, own.fixed_start + shortest[job])
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            later = shop.after.items[arc]
            needed = min(needed, reach.needed[later] - shortest[later] - own.wait)
            urgency = max(urgency, own.late_cost + reach.urgency[later])
        reach.needed[job], reach.urgency[job] = needed, urgency


def find_trees(shop: Workshop, reach: Reach) -> tuple[Ints, Ints]:
    """Return each job's parent and root. A job that several come after keeps its link to the most pressing."""
    parent, root = np.full(len(shop.jobs), -1), np.arange(len(shop.jobs))
    for job in reach.order[::-1].tolist():
        if later := shop.after.get(job):
            parent[job] = min(later, key=reach.needed.__getitem__)
            root[job] = root[parent[job]]
    return parent, root
