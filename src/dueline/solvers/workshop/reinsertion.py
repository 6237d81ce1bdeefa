"""Ruin and recreate: takes out a few orders that meet on a machine, and puts each step back where it costs least."""

import math
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.random_numbers import Rng, draw_below, draw_uniform
from dueline.solvers.workshop.arrays import (
    Workshop,
    compute_mean_duration,
    compute_mean_rate,
    price_earliness,
    price_lateness,
)
from dueline.solvers.workshop.open_time import add_wait, fit_soonest, look_up_end, look_up_open
from dueline.solvers.workshop.passes import ListSchedule, find_ready_time, pass_backward, pass_forward
from dueline.solvers.workshop.reach import Reach

_MOST_STEPS_AN_ORDER, _FEW_STEPS = 16, 5
# What a unit of a machine's time, of an order's slack and of any push count for, as shares of a typical cost rate.
_WORTH_OF_WORK, _WORTH_OF_SLACK, _LEAST_PUSH_COST, _NOISE = 0.2, 0.15, 0.7, 0.1
# In job lengths: how long before it must an order goes back in, and how little slack passes a push on.
_MEAN_LEAD, _NEAR = 12.0, 0.7
_OUT = 2**32 - 1  # as the next on the machine


class Reinsertion(NamedTuple):
    """`rate` is a typical cost of a unit of time, and `duration` a typical job's."""

    reach: Reach
    removed: Ints
    rank: Floats  # by slot, its place in the list; jobs go back in at fractions
    push_cost: Floats  # of each unit of time that a job is pushed past its latest start
    rate: float
    duration: float


def create_reinsertion(shop: Workshop, reach: Reach, table: ListSchedule) -> Reinsertion:
    """Allocate the working arrays of `reinsert`."""
    rank = np.where(table.slots["place"] > 0, len(table.order), -1.0)
    removed = np.zeros(2 * _MOST_STEPS_AN_ORDER, np.int64)
    return Reinsertion(reach, removed, rank, np.zeros(len(rank)), compute_mean_rate(shop), compute_mean_duration(shop))


@routine
def _is_among(job: int, jobs: Ints) -> bool:
    found = False
    for other in jobs:
        found |= other == job
    return found


@routine
def _take_order(shop: Workshop, table: ListSchedule, reinsertion: Reinsertion, count: int, job: int, most: int) -> int:
    """Add a job and the steps linked to it, nearest first, to the removed. Those then stand in the list's order."""
    slots, removed, first, seen = table.slots, reinsertion.removed, count, count
    most = min(count + most, len(removed))
    if slots[job].next != _OUT and count < most:
        removed[count], slots[job].next, count = job, _OUT, count + 1
    while seen < count:
        job, seen = removed[seen], seen + 1
        for links in (shop.before, shop.after):
            for arc in range(links.first[job], links.first[job + 1]):
                other = links.items[arc]
                if slots[other].next != _OUT:
                    if count < most:
                        removed[count], slots[other].next, count = other, _OUT, count + 1
                elif _is_among(other, removed[:first]):
                    first = 0  # linked to steps taken before, so only the list's own order is safe
    for index in range(first + 1, count):
        while index > first and slots[removed[index - 1]].place > slots[removed[index]].place:
            removed[index - 1], removed[index] = removed[index], removed[index - 1]
            index -= 1
    return count


@routine
def _ruin(shop: Workshop, table: ListSchedule, reinsertion: Reinsertion, job: int, rng: Rng) -> tuple[int, int]:
    """Return how many jobs are out, and the first place that has changed."""
    order, slots, jobs = table.order, table.slots, len(table.order)
    count, place = 0, int(slots[job].place)
    step, more = 1 if draw_uniform(rng) < 0.5 else -1, draw_below(rng, 2)
    most = _MOST_STEPS_AN_ORDER if draw_uniform(rng) < 0.5 else 1 + draw_below(rng, _FEW_STEPS)
    if draw_uniform(rng) < 0.5:
        count = _take_order(shop, table, reinsertion, count, job, most)
    while more > 0 and 0 <= place + step < jobs:
        place += step
        if shop.durations[job, slots[order[place]].machine] < np.inf and draw_uniform(rng) < 0.6:
            count, more = _take_order(shop, table, reinsertion, count, order[place], most), more - 1
    count = _take_order(shop, table, reinsertion, count, job, most)

    first = jobs
    for job in reinsertion.removed[:count]:
        first = min(first, int(slots[job].place))
    kept = first
    for job in order[first:]:
        order[kept], kept = job, kept + (slots[job].next != _OUT)
    for job in reinsertion.removed[:count]:
        slots[job].ready, slots[job].start, slots[job].not_before = -np.inf, np.inf, 0.0
    return count, first


@routine
def _price_pushes(shop: Workshop, table: ListSchedule, reinsertion: Reinsertion, stop: int, steepness: float) -> None:
    slots, near, push_cost = table.slots, _NEAR * reinsertion.duration, reinsertion.push_cost
    for place in range(stop - 1, -1, -1):
        job = table.order[place]
        slot, own, later = slots[job], shop.jobs[job], table.ties[job].later
        by_machine = push_cost[slot.next] * (slots[slot.next].start - slot.end < near)
        by_order = push_cost[later] * (slots[later].start - slot.end < own.wait + near)
        pushed = price_lateness(shop, job, slot.end + near) - price_lateness(shop, job, slot.end)
        pushed += steepness * max(slot.end + near - own.latest_end, slot.start + near - own.fixed_start, 0.0)
        push_cost[job] = max(max(by_machine, by_order) + pushed / near, _LEAST_PUSH_COST * reinsertion.rate)
        reinsertion.rank[job] = slot.place
    for machine, first in enumerate(table.last):
        slots[len(table.order) + machine].next = first


@routine
def _bound_rank(shop: Workshop, table: ListSchedule, reinsertion: Reinsertion, job: int) -> tuple[float, float]:
    """The ranks that the job must stay between, for the steps of its order."""
    lowest, highest = -1.0, float(len(table.order))
    for arc in range(shop.before.first[job], shop.before.first[job + 1]):
        lowest = max(lowest, reinsertion.rank[shop.before.items[arc]])
    for arc in range(shop.after.first[job], shop.after.first[job + 1]):
        highest = min(highest, reinsertion.rank[shop.after.items[arc]])
    return lowest, highest


@inline
def _price_gap(
    shop: Workshop,
    table: ListSchedule,
    reinsertion: Reinsertion,
    job: int,
    machine: int,
    previous: int,
    done: float,
) -> float:
    """What it costs others, and the job in earliness, if it can be done at that open time after the slot `previous`."""
    own, on, before = shop.jobs[job], shop.machines[machine], table.slots[previous]
    after = table.slots[before.next]
    setup_out = shop.setups[on.table, own.family, after.family]
    setups = shop.setups[on.table, before.family, own.family] + setup_out
    used = shop.durations[job, machine] + setups - shop.setups[on.table, before.family, after.family]
    room = after.worked - setup_out - done
    cost = _WORTH_OF_WORK * reinsertion.rate * used + reinsertion.push_cost[before.next] * max(-room, 0.0)
    if own.early_cost > 0 and room < np.inf:
        cost += price_earliness(shop, job, look_up_end(shop.calendars, on.calendar, done + max(room, 0.0)))
    return float(cost)


@routine
def _choose_gap(
    shop: Workshop,
    table: ListSchedule,
    reinsertion: Reinsertion,
    job: int,
    ready: float,
    steepness: float,
    rng: Rng,
) -> None:
    """Set the job's machine, the slot before it there, and its soonest end."""
    slots, rank, reach, slot, own = table.slots, reinsertion.rank, reinsertion.reach, table.slots[job], shop.jobs[job]
    lowest, highest = _bound_rank(shop, table, reinsertion, job)
    least, noise = np.inf, _NOISE * reinsertion.rate * reinsertion.duration
    for machine in shop.able.items[shop.able.first[job] : shop.able.first[job + 1]]:
        on, duration = shop.machines[machine], shop.durations[job, machine]
        previous, opens = len(shop.jobs) + machine, look_up_open(shop.calendars, on.calendar, ready)
        while True:
            before = slots[previous]
            is_last = rank[before.next] >= highest
            if is_last or (rank[before.next] > lowest and slots[before.next].end > ready):
                done = max(before.soonest_worked + shop.setups[on.table, before.family, own.family], opens) + duration
                if own.no_pause:
                    done = (
                        fit_soonest(shop.calendars, on.calendar, duration, True, done - duration, ready)[0] + duration
                    )
                end = look_up_end(shop.calendars, on.calendar, done)
                cost = reach.urgency[job] * max(end - reach.needed[job], 0.0)
                cost += _WORTH_OF_SLACK * reinsertion.rate * (end - ready)
                cost += steepness * max(end - own.latest_end, end - duration - own.fixed_start, 0.0)
                if cost >= least:
                    break
                cost += _price_gap(shop, table, reinsertion, job, machine, previous, done) + noise * draw_uniform(rng)
                if cost < least:
                    least, slot.machine, slot.previous = cost, machine, previous
                    slot.soonest_worked, slot.soonest_end = done, end
                if is_last:
                    break
            previous = before.next


@routine
def _link_in(shop: Workshop, table: ListSchedule, reinsertion: Reinsertion, job: int) -> None:
    """Into its chosen gap, with a rank and times for the steps that follow. Those of the rest are left as they are."""
    slot, rank, reach = table.slots[job], reinsertion.rank, reinsertion.reach
    before = table.slots[slot.previous]
    slot.next, before.next = before.next, job
    slot.worked, slot.end = slot.soonest_worked - shop.durations[job, slot.machine], slot.soonest_end
    slot.ready = add_wait(shop.calendars, slot.end, shop.jobs[job].wait)
    lowest, highest = _bound_rank(shop, table, reinsertion, job)
    lowest, highest = max(lowest, rank[slot.previous]), min(highest, rank[slot.next])
    rank[job] = lowest + min(highest - lowest, 1.0) / 2
    is_pressed = slot.end >= reach.needed[job]
    reinsertion.push_cost[job] = reach.urgency[job] if is_pressed else _LEAST_PUSH_COST * reinsertion.rate


@routine
def _merge(table: ListSchedule, reinsertion: Reinsertion, count: int, first: int) -> int:
    """Put the removed into the list by their ranks. Return the first place that has changed."""
    order, removed, rank = table.order, reinsertion.removed, reinsertion.rank
    for index in range(1, count):
        while index > 0 and rank[removed[index - 1]] > rank[removed[index]]:
            removed[index - 1], removed[index] = removed[index], removed[index - 1]
            index -= 1
    place = len(order)
    while count > 0 or place > first:
        place -= 1
        if count > 0 and (place < count or rank[removed[count - 1]] > rank[order[place - count]]):
            order[place], count = removed[count - 1], count - 1
        else:
            order[place] = order[place - count]
        table.slots[order[place]].place = place
    return place


@routine
def reinsert(
    shop: Workshop, table: ListSchedule, reinsertion: Reinsertion, job: int, steepness: float, rng: Rng
) -> int:
    """Take out the orders around a job and put them back. Return the first place of the list that has changed."""
    count, first = _ruin(shop, table, reinsertion, job, rng)
    stop = len(table.order) - count
    pass_forward(shop, table, first, stop, steepness, np.inf)
    pass_backward(shop, table, stop, np.inf)
    _price_pushes(shop, table, reinsertion, stop, steepness)
    # Until it is back, a job has the rank of the first step that it must stay ahead of.
    for index in range(count - 1, -1, -1):
        job = reinsertion.removed[index]
        reinsertion.rank[job] = _bound_rank(shop, table, reinsertion, job)[1]
    lead, reach = 0.0, reinsertion.reach
    for index, job in enumerate(reinsertion.removed[:count]):
        if index == 0 or table.ties[job].earlier != reinsertion.removed[index - 1]:
            lead = reinsertion.duration * (1 - _MEAN_LEAD * math.log(1 - draw_uniform(rng)))
        wish = min(reach.needed[job] - lead, shop.horizon) if reach.urgency[job] > 0 else 0.0
        wish = wish if shop.calendars.rounding else float(math.floor(wish))
        _choose_gap(shop, table, reinsertion, job, max(find_ready_time(shop, table, job), wish), steepness, rng)
        _link_in(shop, table, reinsertion, job)
    return _merge(table, reinsertion, count, first)
