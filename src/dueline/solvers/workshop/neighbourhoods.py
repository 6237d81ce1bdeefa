"""Small changes to a list of jobs. Each returns the first place of the list that it has changed."""

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.random_numbers import Rng, draw_below, draw_uniform
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, Workshop
from dueline.solvers.workshop.open_time import find_piece, to_start
from dueline.solvers.workshop.passes import ListSchedule

_SWAP_SHARE, _GENTLE_SHARE = 0.25, 0.6
_CARRIED = 2**32 - 1  # as a place


@routine
def carry(shop: Workshop, table: ListSchedule, job: int, to: int, carried: Ints, gently: bool) -> int:
    """Take a job past the one at place `to`, and with it the steps of its order that are in the way.

    If `gently`, those pass no job on the other machines, but take it along.
    """
    order, slots = table.order, table.slots
    origin = int(slots[job].place)
    step = 1 if to > origin else -1
    links = shop.before if to > origin else shop.after
    free, count, is_stirred = origin, 0, table.last
    for machine in range(len(is_stirred)):
        is_stirred[machine] = False
    for place in range(origin, to + step, step):
        other = order[np.uint64(place)]
        tie = table.ties[other]
        linked = tie.earlier if step > 0 else tie.later
        comes_along = (other == job) | (is_stirred[slots[other].machine] > 0) | (slots[linked].place == _CARRIED)
        if not tie.is_plain:
            for arc in range(links.first[other], links.first[other + 1]):
                comes_along |= slots[links.items[arc]].place == _CARRIED
        if comes_along:
            carried[count], slots[other].place = other, _CARRIED
            is_stirred[slots[other].machine] = gently and slots[other].machine != slots[job].machine
            count += 1
        else:
            order[free], slots[other].place = other, free
            free += step
    for index in range(count):
        order[free], slots[carried[index]].place = carried[index], free
        free += step
    slots[job].not_before = 0.0
    return int(min(origin, to))


@inline
def _find_neighbour(table: ListSchedule, place: int, machine: int, step: int, count: int) -> int:
    """The place of the machine's `count`-th job from a place in one direction, or of its last that way."""
    found = place
    place += step
    while count > 0 and 0 <= place < len(table.order):
        is_met = table.slots[table.order[np.uint64(place)]].machine == machine
        found, count, place = place if is_met else found, count - is_met, place + step
    return found


@routine
def move_or_swap(shop: Workshop, table: ListSchedule, job: int, step: int, rng: Rng, carried: Ints) -> int:
    """Carry a job past a few others, or to another machine; or let it change places with a job near it.

    On its own machine it goes towards the list's end if `step` is 1, and towards its beginning if that is -1.
    """
    slot, options = table.slots[job], shop.able.first[job + 1] - shop.able.first[job]
    home, origin = int(slot.machine), int(slot.place)
    machine = shop.able.items[shop.able.first[job] + draw_below(rng, options)]
    swaps = draw_uniform(rng) < _SWAP_SHARE
    distance = int(machine == home or swaps)
    while draw_uniform(rng) < 0.5:
        distance += 1
    step = step if machine == home or draw_uniform(rng) < 0.5 else -step
    to = _find_neighbour(table, origin, machine, step, distance)
    if to == origin and machine == home:
        return len(table.order)
    other = table.order[to]
    slot.machine = machine
    gently = draw_uniform(rng) < _GENTLE_SHARE
    first = carry(shop, table, job, to, carried, gently)
    if swaps and other != job and shop.durations[other, home] < np.inf and (machine != home or distance > 1):
        table.slots[other].machine = home
        first = min(first, carry(shop, table, other, origin, carried, gently))
    return first


@routine
def delay(shop: Workshop, table: ListSchedule, job: int, rng: Rng) -> int:
    """Drop a job's delay, or try one that the flow cannot find: past its machine's next pause, or past its fee."""
    slot, calendars = table.slots[job], shop.calendars
    calendar, duration = shop.machines[slot.machine].calendar, shop.durations[job, slot.machine]
    if slot.not_before > 0 and draw_uniform(rng) < 0.7:
        slot.not_before = 0.0
    elif calendar != ALWAYS_OPEN and draw_uniform(rng) < 0.7:
        pause = calendars.pieces[find_piece(calendars, calendar, slot.end)].worked
        slot.not_before = min(to_start(calendars, calendar, pause + calendars.sliver - duration), shop.horizon)
    else:
        beyond_rounding = max(calendars.sliver, 4 * calendars.rounding * slot.end)
        slot.not_before = to_start(calendars, calendar, slot.worked + beyond_rounding)
    return int(slot.place)
