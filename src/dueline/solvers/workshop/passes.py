"""Times a list of jobs in two passes.

Forwards, every job ends as soon as it can, which settles what is late. Backwards, every job ends as late as it can
without making any job later than that or than its date. A job's `not_before` lets it be late by choice.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.kernel import inline, record, routine
from dueline.solvers.workshop.arrays import (
    Lists,
    Workshop,
    get_excess,
    get_setup,
    measure_overrun,
    price_earliness,
    price_lateness,
)
from dueline.solvers.workshop.open_time import (
    Span,
    add_wait,
    fit_latest,
    fit_soonest,
    look_up_end,
    look_up_open,
    subtract_wait,
    to_open_time,
)

# Numbers of jobs and machines are unsigned, which spares each lookup a test for counting from the end.
Numbers = NDArray[np.uint32]
NO_MACHINE = 2**32 - 1
SLOT = record(
    machine=np.uint32,
    family=np.uint32,
    place=np.uint32,  # in the list
    previous=np.uint32,  # on the machine
    next=np.uint32,
    not_before=float,
    # From the forward pass: its end in open time and in the plan's, the end of its wait, and the cost up to here.
    soonest_worked=float,
    soonest_end=float,
    ready=float,
    cost_so_far=float,
    # From the backward pass: its start in open time, and its times.
    worked=float,
    start=float,
    end=float,
)
# What the passes need to know of a job, and no move changes. A plain job has at most one step on either side, and
# nothing to heed but its costs and its latest end.
JOB_FACTS = record(earlier=np.uint32, later=np.uint32, not_after=float, is_plain=np.bool_)


class ListSchedule(NamedTuple):
    """A list of jobs with their machines and times. `order` respects `after` and each machine's sequence.

    `slots` has one for each job, one for the opening of each machine, one for when each is needed again, and a last
    one that stands for the step before a first step and after a last.
    """

    order: Numbers
    slots: Annotated[NDArray[np.void], SLOT]
    ties: Annotated[NDArray[np.void], JOB_FACTS]
    last: Numbers  # by machine, the slot that a pass met last


def _get_first_links(links: Lists, none: int) -> Numbers:
    return np.where(np.diff(links.first) > 0, np.append(links.items, none)[links.first[:-1]], none)


def create_table(shop: Workshop) -> ListSchedule:
    """Allocate a `ListSchedule` for a workshop, with no machines chosen yet."""
    jobs, machines = shop.jobs, shop.machines
    slots, ties = np.zeros(len(jobs) + 2 * len(machines) + 1, SLOT), np.zeros(len(jobs), JOB_FACTS)
    slots["family"][:-1] = np.concatenate([jobs["family"], machines["family"], machines["next_family"]])
    slots["place"][len(jobs) + len(machines) :], slots["start"][-1] = len(jobs), np.inf
    ties["earlier"] = _get_first_links(shop.before, len(slots) - 1)
    ties["later"] = _get_first_links(shop.after, len(slots) - 1)
    limit = np.minimum(np.where(jobs["late_cost"] > 0, jobs["aim"], np.inf), jobs["latest_end"])
    ties["not_after"] = np.where(jobs["fixed_start"] < np.inf, -np.inf, limit)
    has_no_lone_fee = (jobs["late_fee"] == 0) | (jobs["late_cost"] > 0)
    is_chained = (np.diff(shop.before.first) <= 1) & (np.diff(shop.after.first) <= 1)
    is_simple = (jobs["fixed_start"] == np.inf) & ~jobs["no_pause"] & has_no_lone_fee & shop.durations.all(axis=1)
    # On whole times, no job can end a sliver after a pause.
    ties["is_plain"] = is_chained & is_simple & (shop.calendars.sliver == 1 and not shop.calendars.rounding)
    return ListSchedule(np.arange(len(jobs), dtype=np.uint32), slots, ties, np.zeros(len(machines), np.uint32))


@routine
def mark_machines(shop: Workshop, table: ListSchedule) -> None:
    """Fill in the slots that stand for each machine's opening, and for when it is needed again."""
    for machine, own in enumerate(shop.machines):
        opening = table.slots[len(shop.jobs) + machine]
        opening.soonest_end = opening.start = opening.end = own.available_from
        opening.soonest_worked = to_open_time(shop.calendars, own.calendar, own.available_from)
        closing = table.slots[len(shop.jobs) + len(shop.machines) + machine]
        closing.start = closing.end = own.needed_at
        closing.worked = to_open_time(shop.calendars, own.calendar, own.needed_at)


@routine
def copy_table(source: ListSchedule, target: ListSchedule, first: int) -> None:
    """Copy the list and its slots, from place `first` on."""
    for place in range(np.uint64(first), np.uint64(len(source.order))):
        job = target.order[place] = source.order[place]
        target.slots[job] = source.slots[job]


@inline
def meet_first_jobs(table: ListSchedule, stop: int) -> None:
    """Set `last` as if a pass had come as far as `stop`."""
    for machine in range(len(table.last)):
        table.last[machine] = len(table.order) + machine
    for place in range(stop):
        table.last[table.slots[table.order[place]].machine] = table.order[place]


@inline
def find_ready_time(shop: Workshop, table: ListSchedule, job: int) -> float:
    """Return when the job's release and earlier steps let it start."""
    ready = max(shop.jobs[job].release, table.slots[job].not_before)
    for arc in range(shop.before.first[job], shop.before.first[job + 1]):
        ready = max(ready, table.slots[shop.before.items[arc]].ready)
    return float(ready)


@inline
def run_after(shop: Workshop, table: ListSchedule, job: int, machine: int, previous: int, ready: float) -> Span:
    """Return the job's soonest run on a machine after the slot `previous`."""
    before = table.slots[previous]
    set_up = before.soonest_worked + get_setup(shop, job, machine, before.family, previous >= len(shop.jobs))
    calendar, duration = shop.machines[machine].calendar, shop.durations[job, machine]
    return fit_soonest(
        shop.calendars, calendar, duration, shop.jobs[job].no_pause, set_up, max(ready, before.soonest_end)
    )


@inline
def find_free_end(shop: Workshop, table: ListSchedule, job: int) -> float:
    """Return the end past which the job would cost more, after a forward pass."""
    own, end, limit = shop.jobs[job], table.slots[job].soonest_end, table.ties[job].not_after
    if own.late_fee > 0 and get_excess(shop, end, own.due) == 0:
        limit = min(limit, own.due)
    return float(max(end, limit))


@inline
def sum_machine_overruns(shop: Workshop, table: ListSchedule) -> float:
    """Return the time by which machines are not ready when they are needed again, after a forward pass."""
    overrun = 0.0
    for machine, own in enumerate(shop.machines):
        if own.needed_at < np.inf:
            slot, closing = table.slots[table.last[machine]], table.slots[len(shop.jobs) + len(shop.machines) + machine]
            overrun += get_excess(
                shop, slot.soonest_worked + shop.setups[own.table, slot.family, closing.family], closing.worked
            )
    return overrun


@inline
def _push_plain_job(shop: Workshop, table: ListSchedule, job: int, steepness: float) -> float:
    slot, own, calendars = table.slots[job], shop.jobs[job], shop.calendars
    before, on = table.slots[slot.previous], shop.machines[slot.machine]
    ready = max(own.release, slot.not_before, table.slots[table.ties[job].earlier].ready)
    set_up = before.soonest_worked + shop.setups[on.table, before.family, slot.family]
    slot.soonest_worked = max(set_up, look_up_open(calendars, on.calendar, ready)) + shop.durations[job, slot.machine]
    end = slot.soonest_end = look_up_end(calendars, on.calendar, slot.soonest_worked)
    return float(
        own.late_cost * max(end - own.aim, 0.0)
        + own.late_fee * (end > own.due)
        + steepness * max(end - own.latest_end, 0.0)
    )


@inline
def _push_any_job(shop: Workshop, table: ListSchedule, job: int, steepness: float) -> float:
    slot = table.slots[job]
    worked, start, end = run_after(shop, table, job, slot.machine, slot.previous, find_ready_time(shop, table, job))
    slot.soonest_worked, slot.soonest_end = worked + shop.durations[job, slot.machine], end
    return price_lateness(shop, job, end) + steepness * measure_overrun(shop, job, start, end)


@routine
def pass_forward(shop: Workshop, table: ListSchedule, first: int, stop: int, steepness: float, most: float) -> float:
    """Return the cost of lateness, plus `steepness` times the overrun of hard limits; or inf, once that is over `most`.

    It takes the list's places up to `stop`. Those before `first` must be as an earlier pass left them.
    """
    meet_first_jobs(table, first)
    cost = table.slots[table.order[first - 1]].cost_so_far if first > 0 else 0.0
    for place in range(np.uint64(first), np.uint64(stop)):
        job = table.order[place]
        slot = table.slots[job]
        slot.previous, table.last[slot.machine] = table.last[slot.machine], job
        if table.ties[job].is_plain:
            cost += _push_plain_job(shop, table, job, steepness)
        else:
            cost += _push_any_job(shop, table, job, steepness)
        slot.ready, slot.cost_so_far = add_wait(shop.calendars, slot.soonest_end, shop.jobs[job].wait), cost
        if cost > most:
            return np.inf
    return cost + steepness * sum_machine_overruns(shop, table)


@inline
def _pull_plain_job(shop: Workshop, table: ListSchedule, job: int, free_until: float) -> None:
    slot, tie, calendars = table.slots[job], table.ties[job], shop.calendars
    calendar, needed = shop.machines[slot.machine].calendar, table.slots[tie.later].start
    limit = min(tie.not_after, subtract_wait(calendars, needed, shop.jobs[job].wait))
    done = max(min(free_until, look_up_open(calendars, calendar, limit)), slot.soonest_worked)
    slot.worked = done - shop.durations[job, slot.machine]
    slot.start = look_up_end(calendars, calendar, slot.worked + 1) - 1
    slot.end = look_up_end(calendars, calendar, done)


@inline
def _pull_any_job(shop: Workshop, table: ListSchedule, job: int, free_until: float) -> None:
    slot, own, needed = table.slots[job], shop.jobs[job], np.inf
    for arc in range(shop.after.first[job], shop.after.first[job + 1]):
        needed = min(needed, table.slots[shop.after.items[arc]].start)
    limit = min(
        find_free_end(shop, table, job), table.slots[slot.next].start, subtract_wait(shop.calendars, needed, own.wait)
    )
    # A job that is already past a limit stays where it is.
    limit, free_until = max(limit, slot.soonest_end), max(free_until, slot.soonest_worked)
    calendar, duration = shop.machines[slot.machine].calendar, shop.durations[job, slot.machine]
    slot.worked, slot.start, slot.end = fit_latest(shop.calendars, calendar, duration, own.no_pause, free_until, limit)


@routine
def pass_backward(shop: Workshop, table: ListSchedule, stop: int, most: float) -> float:
    """Return the cost of earliness after a forward pass; or inf, once that is over `most`."""
    for machine in range(len(table.last)):
        table.last[machine] = len(shop.jobs) + len(table.last) + machine
    cost = 0.0
    for place in range(stop - 1, -1, -1):
        job = table.order[place]
        slot = table.slots[job]
        slot.next, table.last[slot.machine] = table.last[slot.machine], job
        following = table.slots[slot.next]
        free_until = following.worked - shop.setups[shop.machines[slot.machine].table, slot.family, following.family]
        if table.ties[job].is_plain:
            _pull_plain_job(shop, table, job, free_until)
        else:
            _pull_any_job(shop, table, job, free_until)
        cost += price_earliness(shop, job, slot.end)
        if cost > most:
            return np.inf
    return cost


@routine
def sort_by_start(shop: Workshop, table: ListSchedule) -> None:
    """Put neighbours in time next to each other in the list, by an insertion sort. No sequence changes."""
    order, slots = table.order, table.slots
    for place in range(len(order) - 1, 0, -1):
        slots[order[place]].cost_so_far -= slots[order[place - 1]].cost_so_far
    for place in range(1, len(order)):
        job, to = order[place], place
        while to > 0 and get_excess(shop, slots[order[to - 1]].start, slots[job].start) > 0:
            order[to] = order[to - 1]
            to -= 1
        order[to] = job
    cost = 0.0
    for place, job in enumerate(order):
        cost += slots[job].cost_so_far
        slots[job].place, slots[job].cost_so_far = place, cost
