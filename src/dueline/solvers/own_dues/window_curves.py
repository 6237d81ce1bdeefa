"""Keeps the curves of a window's heads and tails, each worked out when first needed."""

from typing import Any

import numpy as np

from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.own_dues.time_warp import HEAD, TAIL, extend, price_between
from dueline.solvers.own_dues.window import NOW, Window


@inline
def locate_curve(entry: int, side: int) -> int:
    """Return the number of an entry's `HEAD` or `TAIL` curve."""
    return 2 * entry + side


@inline
def get_setup(window: Window, before: int, after: int) -> float:
    """Return the setup between two entries of a window."""
    return float(window.setups[np.uint32(window.family[np.uint32(before)]), np.uint32(window.family[np.uint32(after)])])


@inline
def mark_changed(line: Any, first: int, stop: int) -> None:
    """Note that a queue is new from place `first` up to `stop`."""
    line.heads, line.tails = min(line.heads, first), min(line.tails, line.length - stop)


@inline
def find_place(window: Window, machine: int, time: float) -> int:
    """Return, roughly, the place of the first job that ends no sooner than `time`."""
    place = 1
    while window.end[NOW, np.uint32(window.queues[NOW, machine, place])] < time:
        place += 1
    return place


@routine
def update_curves(window: Window, machine: int, first: int, last: int) -> int:
    """Work out the curves on both sides of the gaps before places `first` to `last`. Return how many that took."""
    line, queue, terms = window.lines[NOW, machine], window.queues[NOW, machine], window.terms
    for place in range(line.heads, last):
        before, job = queue[place - 1], queue[place]
        setup = get_setup(window, before, job)
        extend(window.curves, locate_curve(before, HEAD), locate_curve(job, HEAD), terms[HEAD, machine, job], setup)
    for place in range(line.length - line.tails - 1, first - 1, -1):
        job, after = queue[place], queue[place + 1]
        setup = get_setup(window, job, after)
        extend(window.curves, locate_curve(after, TAIL), locate_curve(job, TAIL), terms[TAIL, machine, job], setup)
    known = line.heads + line.tails
    line.heads, line.tails = max(line.heads, last), max(line.tails, line.length - first)
    return int(line.heads + line.tails - known)


@routine
def reprice(window: Window, machine: int, place: int) -> int:
    """Set the machine's cost from the curves that meet before `place`. Return how many had to be worked out."""
    curves = update_curves(window, machine, place, place)
    before, after = window.queues[NOW, machine, place - 1], window.queues[NOW, machine, place]
    head, tail, blank = locate_curve(before, HEAD), locate_curve(after, TAIL), window.terms[HEAD, machine, -1]
    setup = get_setup(window, before, after)
    window.lines[NOW, machine].cost = price_between(window.curves, head, setup, blank, 0.0, tail, np.inf)[0]
    return curves


@routine
def copy_plan(window: Window, source: int, target: int) -> None:
    """Copy one of the window's plans over another. The curves of a head or tail that both share stay up to date."""
    for machine in range(window.lines.shape[1]):
        old, new = window.lines[target, machine], window.lines[source, machine]
        queue, wanted = window.queues[target, machine], window.queues[source, machine]
        heads = tails = 0
        while heads < min(old.heads, new.length) and queue[heads] == wanted[heads]:
            heads += 1
        while tails < min(old.tails, new.length) and queue[old.length - 1 - tails] == wanted[new.length - 1 - tails]:
            tails += 1
        for place in range(heads, new.length):
            queue[place] = wanted[place]
        old.length, old.cost, old.heads, old.tails = new.length, new.cost, heads, max(tails, 1)
    for entry in range(window.end.shape[1]):
        window.end[target, entry] = window.end[source, entry]
