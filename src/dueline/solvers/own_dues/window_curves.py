"""Keeps the curves of a window's heads and tails, each worked out when first needed."""

from typing import Any

import numpy as np

from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.own_dues.hinges import HEAD, TAIL, cost_between, extend
from dueline.solvers.own_dues.window import NOW, Window


@inline
def curve_of(entry: int, side: int) -> int:
    return 2 * entry + side


@inline
def setup_between(window: Window, before: int, after: int) -> float:
    return float(window.setups[np.uint32(window.family[np.uint32(before)]), np.uint32(window.family[np.uint32(after)])])


@inline
def changed(line: Any, first: int, stop: int) -> None:
    """Notes that a queue is new from place `first` up to `stop`."""
    line.heads, line.tails = min(line.heads, first), min(line.tails, line.length - stop)


@inline
def place_at(window: Window, machine: int, time: float) -> int:
    """Roughly, the place of the first job that ends no sooner than `time`."""
    place = 1
    while window.end[NOW, np.uint32(window.queues[NOW, machine, place])] < time:
        place += 1
    return place


@routine
def bring_up(window: Window, machine: int, first: int, last: int) -> int:
    """Works out the curves on both sides of the gaps before places `first` to `last`. Returns how many that took."""
    line, queue, terms = window.lines[NOW, machine], window.queues[NOW, machine], window.terms
    for place in range(line.heads, last):
        before, job = queue[place - 1], queue[place]
        setup = setup_between(window, before, job)
        extend(window.curves, curve_of(before, HEAD), curve_of(job, HEAD), terms[HEAD, machine, job], setup)
    for place in range(line.length - line.tails - 1, first - 1, -1):
        job, after = queue[place], queue[place + 1]
        setup = setup_between(window, job, after)
        extend(window.curves, curve_of(after, TAIL), curve_of(job, TAIL), terms[TAIL, machine, job], setup)
    known = line.heads + line.tails
    line.heads, line.tails = max(line.heads, last), max(line.tails, line.length - first)
    return int(line.heads + line.tails - known)


@routine
def reprice(window: Window, machine: int, place: int) -> int:
    """Sets the machine's cost from the curves that meet before `place`. Returns how many had to be worked out."""
    curves = bring_up(window, machine, place, place)
    before, after = window.queues[NOW, machine, place - 1], window.queues[NOW, machine, place]
    head, tail, blank = curve_of(before, HEAD), curve_of(after, TAIL), window.terms[HEAD, machine, -1]
    setup = setup_between(window, before, after)
    window.lines[NOW, machine].cost = cost_between(window.curves, head, setup, blank, 0.0, tail, np.inf)[0]
    return curves


@routine
def copy_plan(window: Window, source: int, target: int) -> None:
    """The curves of a head or tail that both plans share stay up to date."""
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
