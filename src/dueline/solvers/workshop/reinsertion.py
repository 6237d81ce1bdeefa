"""Ruin and recreate: takes out a few orders that meet on a machine, and puts each step back where it costs least."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.random_numbers import Rng, below, uniform
from dueline.solvers.workshop.arrays import Workshop, early_cost_at, late_cost_at, overrun_by
from dueline.solvers.workshop.list_scheduling import Reach
from dueline.solvers.workshop.open_time import UNKNOWN, after_wait, latest
from dueline.solvers.workshop.passes import Timetable, backward, forward, meet_first_jobs, ready_time, run_after

_MOST_ORDERS, _MOST_STEPS_AN_ORDER = 2, 12
# What a unit of a machine's time and of an order's slack count for, as shares of a typical cost rate.
_WORTH_OF_WORK, _WORTH_OF_SLACK, _NOISE = 0.2, 0.05, 0.1
# An order goes back in about this many job lengths before it must.
_MEAN_LEAD = 8.0
_OUT = -2


class Recreation(NamedTuple):
    """`rate` is a typical cost of a unit of time, and `duration` a typical job's."""

    reach: Reach
    removed: Ints
    precedes: Ints  # for a job that is out, the job that it must stay ahead of in the list, or -1
    push_cost: Floats  # of each unit of time that a job is pushed past its latest start
    rate: float
    duration: float


@routine
def _take_order(shop: Workshop, table: Timetable, removed: Ints, count: int, job: int) -> int:
    """Adds a job and the steps linked to it, nearest first, to the removed. Those then stand in the list's order."""
    slots, first, seen = table.slots, count, count
    if slots[job].next != _OUT:
        removed[count], slots[job].next, count = job, _OUT, count + 1
    while seen < count:
        job, seen = removed[seen], seen + 1
        for links in (shop.before, shop.after):
            for arc in range(links.first[job], links.first[job + 1]):
                other = links.items[arc]
                if slots[other].next != _OUT and count - first < _MOST_STEPS_AN_ORDER:
                    removed[count], slots[other].next, count = other, _OUT, count + 1
    # An order that is cut short may be linked to any other, and then only the list's own order is safe.
    first = 0 if count - first >= _MOST_STEPS_AN_ORDER or first >= _MOST_STEPS_AN_ORDER else first
    for index in range(first + 1, count):
        while index > first and slots[removed[index - 1]].place > slots[removed[index]].place:
            removed[index - 1], removed[index] = removed[index], removed[index - 1]
            index -= 1
    return count


@routine
def _ruin(shop: Workshop, table: Timetable, recreation: Recreation, job: int, rng: Rng) -> tuple[int, int]:
    """Returns how many jobs are out, and the first place that has changed."""
    order, slots, jobs = table.order, table.slots, len(table.order)
    count, place = 0, slots[job].place
    step, more = 1 if uniform(rng) < 0.5 else -1, below(rng, _MOST_ORDERS)
    if uniform(rng) < 0.5:
        count = _take_order(shop, table, recreation.removed, count, job)
    while more > 0 and 0 <= place + step < jobs:
        place += step
        if shop.durations[job, slots[order[place]].machine] < np.inf and uniform(rng) < 0.6:
            count, more = _take_order(shop, table, recreation.removed, count, order[place]), more - 1
    count = _take_order(shop, table, recreation.removed, count, job)

    for place in range(jobs - 1, -1, -1):
        job = order[place]
        if slots[job].next == _OUT:
            recreation.precedes[job] = -1
            for arc in range(shop.after.first[job], shop.after.first[job + 1]):
                later, known = shop.after.items[arc], recreation.precedes[job]
                later = recreation.precedes[later] if slots[later].next == _OUT else later
                if later >= 0 and (known < 0 or slots[later].place < slots[known].place):
                    recreation.precedes[job] = later
    kept, first = 0, jobs
    for place, job in enumerate(order):
        if slots[job].next == _OUT:
            first = min(first, place)
            slots[job].ready, slots[job].start, slots[job].not_before = -np.inf, np.inf, 0.0
        else:
            order[kept], slots[job].place, kept = job, kept, kept + 1
    return count, first


@routine
def _price_pushes(shop: Workshop, table: Timetable, recreation: Recreation, stop: int, steepness: float) -> None:
    slots, near = table.slots, 0.5 * recreation.duration
    for place in range(stop - 1, -1, -1):
        job = table.order[place]
        slot, own, onward = slots[job], shop.jobs[job], 0.0
        if slots[slot.next].worked - slot.worked < shop.durations[job, slot.machine] + near:
            onward = recreation.push_cost[slot.next]
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            later = shop.after.items[arc]
            if slots[later].start - slot.end < own.wait + near:
                onward = max(onward, recreation.push_cost[later])
        pushed = late_cost_at(shop, job, slot.end + near) - late_cost_at(shop, job, slot.end)
        pushed += steepness * overrun_by(shop, job, slot.start + near, slot.end + near)
        recreation.push_cost[job] = max(onward + pushed / near, 0.5 * recreation.rate)


@inline
def _gap_cost(
    shop: Workshop, table: Timetable, recreation: Recreation, job: int, machine: int, following: int, worked: float
) -> float:
    """What it costs others, and the job in earliness, if it starts at `worked` at the soonest, before `following`."""
    own, on, duration = shop.jobs[job], shop.machines[machine], shop.durations[job, machine]
    before, after = table.slots[table.last[machine]], table.slots[following]
    setup_in, setup_out = (
        shop.setups[on.table, before.family, own.family],
        shop.setups[on.table, own.family, after.family],
    )
    used = duration + setup_in + setup_out - shop.setups[on.table, before.family, after.family]
    room = after.worked - setup_out - duration - worked
    cost = _WORTH_OF_WORK * recreation.rate * used + (recreation.push_cost[following] * -room if room < 0 else 0.0)
    if own.early_cost > 0:
        free_until = worked + duration + max(room, 0.0)
        cost += early_cost_at(
            shop, job, latest(shop.calendars, on.calendar, duration, False, free_until, own.aim, after.piece)[2]
        )
    return float(cost)


@routine
def _recreate(
    shop: Workshop,
    table: Timetable,
    recreation: Recreation,
    job: int,
    stop: int,
    wish: float,
    steepness: float,
    rng: Rng,
) -> int:
    """Puts a job into the list's `stop` places, not before the time `wish` if that is free. Returns its place."""
    order, slots, reach, jobs = table.order, table.slots, recreation.reach, len(table.order)
    slot, lowest = slots[job], 0
    for arc in range(shop.before.first[job], shop.before.first[job + 1]):
        if slots[shop.before.items[arc]].next != _OUT:
            lowest = max(lowest, slots[shop.before.items[arc]].place + 1)
    highest = stop if recreation.precedes[job] < 0 else slots[recreation.precedes[job]].place
    ready, least, chosen = max(ready_time(shop, table, job)[0], wish), np.inf, lowest
    meet_first_jobs(table, lowest)
    open_machines = shop.able.first[job + 1] - shop.able.first[job]
    for place in range(lowest, stop + len(shop.machines)):
        following = order[place] if place < stop else jobs + len(shop.machines) + place - stop
        machine = slots[following].machine if place < stop else place - stop
        previous = table.last[machine]
        if previous < 0 or shop.durations[job, machine] == np.inf:
            continue
        if slots[following].end > ready or place >= highest:
            worked, start, end, piece = run_after(shop, table, job, machine, previous, ready)
            cost = reach.urgency[job] * max(end - reach.needed[job], 0.0) + _WORTH_OF_SLACK * recreation.rate * (
                end - ready
            )
            cost += steepness * overrun_by(shop, job, start, end)
            if cost < least:
                total = cost + _gap_cost(shop, table, recreation, job, machine, following, worked)
                total += _NOISE * recreation.rate * recreation.duration * uniform(rng)
                if total < least:
                    least, chosen, slot.machine = total, max(lowest, slots[previous].place + 1), machine
                    slot.worked, slot.start, slot.end, slot.next = worked, start, end, following
                    slot.soonest_piece, slot.piece = piece, UNKNOWN
            if cost >= least or place >= highest:
                table.last[machine], open_machines = -1, open_machines - 1
                if open_machines == 0:
                    break
                continue
        table.last[machine] = following
    slot.soonest_worked, slot.soonest_end = slot.worked + shop.durations[job, slot.machine], slot.end
    slot.ready = after_wait(shop.calendars, slot.end, shop.jobs[job].wait)
    recreation.push_cost[job] = reach.urgency[job] if slot.end >= reach.needed[job] else 0.5 * recreation.rate
    for place in range(stop, chosen, -1):
        order[place] = order[place - 1]
        slots[order[place]].place = place
    order[chosen], slot.place = job, chosen
    return int(chosen)


@routine
def reinsert(shop: Workshop, table: Timetable, recreation: Recreation, job: int, steepness: float, rng: Rng) -> int:
    """Returns the first place that has changed."""
    count, first = _ruin(shop, table, recreation, job, rng)
    stop = len(table.order) - count
    forward(shop, table, first, stop, steepness, np.inf)
    backward(shop, table, stop, np.inf)
    _price_pushes(shop, table, recreation, stop, steepness)
    lead = 0.0
    for index in range(count):
        job = recreation.removed[index]
        if shop.before.first[job] == shop.before.first[job + 1]:
            lead = _MEAN_LEAD * recreation.duration * -np.log(1 - uniform(rng))
        wish = recreation.reach.needed[job] - recreation.duration - lead
        wish = wish if recreation.reach.urgency[job] > 0 else 0.0
        first = min(first, _recreate(shop, table, recreation, job, stop + index, wish, steepness, rng))
    return first
