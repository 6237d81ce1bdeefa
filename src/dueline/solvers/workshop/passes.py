"""Times a list of jobs in two passes.

Forwards, every job ends as soon as it can, which settles what is late. Backwards, every job ends as late as it can
without making any job later than that or than its date. A job's `not_before` lets it be late by choice.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import inline, record, routine
from dueline.solvers.workshop.arrays import Workshop, early_cost_at, excess, late_cost_at, overrun_by, setup_before
from dueline.solvers.workshop.open_time import UNKNOWN, Span, after_wait, before_wait, latest, soonest, worked_by

SLOT = record(
    machine=np.int32,
    family=np.int32,
    place=np.int32,  # in the list
    previous=np.int32,  # on the machine
    next=np.int32,
    held_by=np.int32,  # the job that keeps it from starting sooner, or -1
    soonest_piece=np.int32,
    piece=np.int32,
    not_before=float,
    # From the forward pass: its end in open time and in the plan's, the end of its wait, and the cost up to here.
    soonest_worked=float,
    soonest_end=float,
    ready=float,
    cost_so_far=float,
    ends_by=float,  # ending later would cost more
    # From the backward pass: its start in open time, and its times.
    worked=float,
    start=float,
    end=float,
)


class Timetable(NamedTuple):
    """`order` respects `after` and each machine's sequence.

    `slots` has one for each job, then one for the opening of each machine, and one for when each is needed again.
    """

    order: Ints
    slots: Annotated[NDArray[np.void], SLOT]
    last: Ints  # by machine, the slot that a pass met last


def new_timetable(shop: Workshop) -> Timetable:
    jobs, machines = len(shop.jobs), len(shop.machines)
    slots = np.zeros(jobs + 2 * machines, SLOT)
    slots["family"] = np.concatenate([shop.jobs["family"], shop.machines["family"], shop.machines["next_family"]])
    slots["place"][jobs:] = np.repeat([-1, np.iinfo(np.int32).max], machines)
    slots["soonest_piece"] = slots["piece"] = UNKNOWN
    return Timetable(np.arange(jobs), slots, np.zeros(machines, np.int64))


@routine
def mark_machines(shop: Workshop, table: Timetable) -> None:
    for machine, own in enumerate(shop.machines):
        opening = table.slots[len(shop.jobs) + machine]
        opening.soonest_end = opening.start = opening.end = own.available_from
        opening.soonest_worked = worked_by(shop.calendars, own.calendar, own.available_from)
        closing = table.slots[len(shop.jobs) + len(shop.machines) + machine]
        closing.start = closing.end = own.needed_at
        closing.worked = worked_by(shop.calendars, own.calendar, own.needed_at)


@routine
def copy_timetable(source: Timetable, target: Timetable) -> None:
    for job in range(len(source.order)):
        target.order[job], target.slots[job] = source.order[job], source.slots[job]


@inline
def meet_first_jobs(table: Timetable, stop: int) -> None:
    """Sets `last` as if a pass had come as far as `stop`."""
    for machine in range(len(table.last)):
        table.last[machine] = len(table.order) + machine
    for place in range(stop):
        table.last[table.slots[table.order[place]].machine] = table.order[place]


@inline
def ready_time(shop: Workshop, table: Timetable, job: int) -> tuple[float, int]:
    """When the job's release and earlier steps let it start, and the step that is last to."""
    ready, held_by = max(shop.jobs[job].release, table.slots[job].not_before), -1
    for arc in range(shop.before.first[job], shop.before.first[job + 1]):
        if table.slots[shop.before.items[arc]].ready >= ready:
            ready, held_by = table.slots[shop.before.items[arc]].ready, shop.before.items[arc]
    return ready, held_by


@inline
def run_after(shop: Workshop, table: Timetable, job: int, machine: int, previous: int, ready: float) -> Span:
    """The job's soonest run on a machine after the slot `previous`."""
    before = table.slots[previous]
    set_up = before.soonest_worked + setup_before(shop, job, machine, before.family, previous >= len(shop.jobs))
    calendar, duration = shop.machines[machine].calendar, shop.durations[job, machine]
    ready = max(ready, before.soonest_end)
    return soonest(shop.calendars, calendar, duration, shop.jobs[job].no_pause, set_up, ready, before.soonest_piece)


@inline
def _ends_by(shop: Workshop, job: int, end: float) -> float:
    own = shop.jobs[job]
    limit = own.aim if own.late_cost > 0 else np.inf
    if own.late_fee > 0 and excess(shop, end, own.due) == 0:
        limit = min(limit, own.due)
    return end if own.fixed_start < np.inf else max(end, min(limit, own.latest_end))


@inline
def overrun_of_machines(shop: Workshop, table: Timetable) -> float:
    """After a forward pass, the time by which machines are not ready when they are needed again."""
    overrun = 0.0
    for machine, own in enumerate(shop.machines):
        if own.needed_at < np.inf:
            slot, closing = table.slots[table.last[machine]], table.slots[len(shop.jobs) + len(shop.machines) + machine]
            overrun += excess(
                shop, slot.soonest_worked + shop.setups[own.table, slot.family, closing.family], closing.worked
            )
    return overrun


@routine
def forward(shop: Workshop, table: Timetable, first: int, stop: int, steepness: float, most: float) -> float:
    """The cost of lateness, plus `steepness` times the overrun of hard limits; or inf, once that is over `most`.

    It takes the list's places up to `stop`. Those before `first` must be as an earlier pass left them.
    """
    meet_first_jobs(table, first)
    cost = table.slots[table.order[first - 1]].cost_so_far if first > 0 else 0.0
    for place in range(first, stop):
        job = table.order[place]
        slot = table.slots[job]
        ready, held_by = ready_time(shop, table, job)
        previous, table.last[slot.machine] = table.last[slot.machine], job
        worked, start, end, slot.soonest_piece = run_after(shop, table, job, slot.machine, previous, ready)
        is_queued = start > ready or table.slots[previous].soonest_end == ready
        slot.previous, slot.held_by = previous, previous if is_queued and previous < len(shop.jobs) else held_by
        slot.soonest_worked, slot.soonest_end = worked + shop.durations[job, slot.machine], end
        slot.worked, slot.start, slot.end = worked, start, end
        slot.ready, slot.ends_by = after_wait(shop.calendars, end, shop.jobs[job].wait), _ends_by(shop, job, end)
        cost += late_cost_at(shop, job, end) + steepness * overrun_by(shop, job, start, end)
        slot.cost_so_far = cost
        if cost > most:
            return np.inf
    return cost + steepness * overrun_of_machines(shop, table)


@routine
def backward(shop: Workshop, table: Timetable, stop: int, most: float) -> float:
    """The cost of earliness after a forward pass; or inf, once that is over `most`."""
    for machine in range(len(table.last)):
        table.last[machine] = len(shop.jobs) + len(table.last) + machine
    cost = 0.0
    for place in range(stop - 1, -1, -1):
        job = table.order[place]
        slot, own, needed = table.slots[job], shop.jobs[job], np.inf
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            needed = min(needed, table.slots[shop.after.items[arc]].start)
        slot.next, table.last[slot.machine] = table.last[slot.machine], job
        following, on, duration = table.slots[slot.next], shop.machines[slot.machine], shop.durations[job, slot.machine]
        limit = min(slot.ends_by, following.start, before_wait(shop.calendars, needed, own.wait))
        free_until = following.worked - shop.setups[on.table, slot.family, following.family]
        # A job that is already past a limit stays where it is.
        limit, free_until = max(limit, slot.soonest_end), max(free_until, slot.soonest_worked)
        slot.worked, slot.start, slot.end, slot.piece = latest(
            shop.calendars, on.calendar, duration, own.no_pause, free_until, limit, following.piece
        )
        cost += early_cost_at(shop, job, slot.end)
        if cost > most:
            return np.inf
    return cost


@routine
def sort_by_start(shop: Workshop, table: Timetable) -> None:
    """Puts neighbours in time next to each other in the list, by an insertion sort. No sequence changes."""
    order, slots = table.order, table.slots
    for place in range(len(order) - 1, 0, -1):
        slots[order[place]].cost_so_far -= slots[order[place - 1]].cost_so_far
    for place in range(1, len(order)):
        job, to = order[place], place
        while to > 0 and excess(shop, slots[order[to - 1]].start, slots[job].start) > 0:
            order[to] = order[to - 1]
            to -= 1
        order[to] = job
    cost = 0.0
    for place, job in enumerate(order):
        cost += slots[job].cost_so_far
        slots[job].place, slots[job].cost_so_far = place, cost
