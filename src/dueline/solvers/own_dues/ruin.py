"""Takes a few strings of jobs that run at about the same time out of a window's queues."""

from typing import NamedTuple

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline
from dueline.solvers.core.random_numbers import Rng, draw_below, draw_uniform
from dueline.solvers.own_dues.time_warp import HEAD
from dueline.solvers.own_dues.window import ACCEPTED, NOW, Window
from dueline.solvers.own_dues.window_curves import find_place, mark_changed, reprice

_MOST_STRINGS, _LONGEST_STRING = 4, 6
_TAIL_EXCHANGES = 0.2
_LONGEST_FIRST, _DEAREST_FIRST, _ORDERS = 0, 1, 3


class RemovedJobs(NamedTuple):
    """The jobs that are out, in the order in which they go back, which is that of their keys."""

    jobs: Ints
    keys: Floats


@inline
def _set_aside(window: Window, removed: RemovedJobs, count: int, job: int, order: int, rng: Rng) -> None:
    own, key = window.terms[HEAD, 0, job], -0.5 - draw_uniform(rng)
    if order == _LONGEST_FIRST:
        key *= window.shortest[job]
    elif order == _DEAREST_FIRST:
        key *= own.early_cost + 0.1 * own.late_cost
    while count > 0 and removed.keys[count - 1] > key:
        removed.jobs[count], removed.keys[count] = removed.jobs[count - 1], removed.keys[count - 1]
        count -= 1
    removed.jobs[count], removed.keys[count] = job, key


@inline
def _take_tail(window: Window, machine: int, place: int, giver: int, length: int) -> None:
    """From `place` on, the machine runs the last `length` entries that the giver had before the ruin."""
    first = window.lines[ACCEPTED, giver].length - length
    for index in range(length):
        window.queues[NOW, machine, place + index] = window.queues[ACCEPTED, giver, first + index]
    window.lines[NOW, machine].length = place + length


@inline
def _exchange_tails(window: Window, one: int, place: int, other: int, other_place: int) -> None:
    ours, theirs = window.lines[NOW, one], window.lines[NOW, other]
    given, taken = ours.length - place, theirs.length - other_place
    _take_tail(window, one, place, other, taken)
    _take_tail(window, other, other_place, one, given)
    ours.tails, theirs.tails = theirs.tails, ours.tails


@inline
def ruin(window: Window, removed: RemovedJobs, rng: Rng) -> tuple[int, int]:
    """Remove a few strings of jobs, and perhaps exchange two machines' tails.

    Return how many jobs are out, and how many curves had to be worked out.
    """
    machines, time = window.lines.shape[1], window.end[NOW, draw_below(rng, len(removed.jobs))]
    order, count, curves = draw_below(rng, _ORDERS), 0, 0
    machine, stride, place = draw_below(rng, machines), 1 if draw_uniform(rng) < 0.5 else machines - 1, 0
    for turn in range(1 + draw_below(rng, min(machines, _MOST_STRINGS))):
        earlier, earlier_place, machine = machine, place, (machine + stride) % machines
        line, queue = window.lines[NOW, machine], window.queues[NOW, machine]
        size = min(1 + draw_below(rng, _LONGEST_STRING * (1 + (machines == 1))), line.length - 2)
        place = max(min(find_place(window, machine, time) - draw_below(rng, size + 1), line.length - 1 - size), 1)
        for index in range(size):
            _set_aside(window, removed, count + index, queue[place + index], order, rng)
        count, line.length = count + size, line.length - size
        for index in range(place, line.length):
            queue[index] = queue[index + size]
        mark_changed(line, place, place)
        if turn == 1 and line.kind == window.lines[NOW, earlier].kind and draw_uniform(rng) < _TAIL_EXCHANGES:
            _exchange_tails(window, earlier, earlier_place, machine, place)
            curves += reprice(window, earlier, earlier_place)
        curves += reprice(window, machine, place)
    return count, curves
