"""Which jobs lie on the paths that make others late or early, and which way each would have to go to help."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.workshop.arrays import Workshop, get_excess, price_earliness, price_lateness
from dueline.solvers.workshop.passes import ListSchedule

SOONER, LATER = 0, 1


class CriticalPaths(NamedTuple):
    """The first `known[0]` of `entries` are twice a job's number, plus the way that it should go."""

    entries: Ints
    known: Ints
    is_marked: Ints  # by slot


def create_paths(table: ListSchedule) -> CriticalPaths:
    """Allocate an empty list of critical jobs for a list schedule."""
    entries, is_marked = np.zeros(4 * len(table.order) + 1, np.int64), np.zeros(len(table.slots), np.int64)
    return CriticalPaths(entries, np.zeros(1, np.int64), is_marked)


@inline
def _add(paths: CriticalPaths, count: int, job: int, way: int, if_so: bool) -> int:
    paths.entries[count] = 2 * job + way
    return count + if_so


@inline
def _has_choice(shop: Workshop, job: int) -> bool:
    return bool(shop.able.first[job + 1] - shop.able.first[job] > 1)


@routine
def _trace_late_jobs(shop: Workshop, table: ListSchedule, paths: CriticalPaths) -> int:
    slots, is_marked, count = table.slots, paths.is_marked, 0
    for job in table.order[::-1]:
        slot, own, earlier = slots[job], shop.jobs[job], table.ties[job].earlier
        is_late = (price_lateness(shop, job, slot.soonest_end) > 0) | (slot.soonest_end > own.latest_end)
        if not table.ties[job].is_plain:
            is_late |= get_excess(shop, slot.start, own.fixed_start) > 0
            for other in shop.before.items[shop.before.first[job] : shop.before.first[job + 1]]:
                earlier = other if slots[other].ready > slots[earlier].ready else earlier
        is_critical, before = is_late | (is_marked[job] > 0), slots[slot.previous]
        set_up = before.soonest_end + shop.setups[shop.machines[slot.machine].table, before.family, slot.family]
        is_queued = is_critical & (slot.previous < len(shop.jobs)) & (set_up >= max(slots[earlier].ready, own.release))
        is_marked[slot.previous] |= is_queued
        is_marked[earlier] |= is_critical & ~is_queued
        is_marked[job] = 0
        count = _add(paths, count, job, SOONER, is_queued | (is_critical & _has_choice(shop, job)))
        count = _add(paths, count, slot.previous, LATER, is_queued)
    return count


@routine
def _trace_early_jobs(shop: Workshop, table: ListSchedule, paths: CriticalPaths, count: int) -> int:
    slots, is_marked = table.slots, paths.is_marked
    for job in table.order:
        slot, later = slots[job], table.ties[job].later
        is_critical, after = (price_earliness(shop, job, slot.end) > 0) | (is_marked[job] > 0), slots[slot.next]
        set_up = after.start - shop.setups[shop.machines[slot.machine].table, slot.family, after.family]
        is_queued = is_critical & (slot.next < len(shop.jobs)) & (set_up <= slots[later].start - shop.jobs[job].wait)
        is_marked[slot.next] |= is_queued
        is_marked[later] |= is_critical & ~is_queued
        is_marked[job] = 0
        count = _add(paths, count, job, LATER, is_queued | (is_critical & _has_choice(shop, job)))
        count = _add(paths, count, slot.next, SOONER, is_queued)
    return count


@routine
def find_critical_paths(shop: Workshop, table: ListSchedule, paths: CriticalPaths, has_early_costs: bool) -> None:
    """Fill `paths` after both passes. It does not branch on what is critical, which the processor cannot foresee."""
    count = _trace_late_jobs(shop, table, paths)
    paths.known[0] = _trace_early_jobs(shop, table, paths, count) if has_early_costs else count
