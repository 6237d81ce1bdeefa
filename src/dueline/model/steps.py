"""Jobs as the steps of orders."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.calendars import build_shop_calendar
from dueline.model.columns import Floats, Ints, parse_label
from dueline.model.errors import InputError
from dueline.model.notices import Part
from dueline.model.precedence import Arcs, sort_links
from dueline.model.problem import Problem
from dueline.model.text import enquote, suggest


class Orders(NamedTuple):
    """The orders' names as they first appear, and each job's place among them."""

    names: tuple[str, ...]
    of_job: Ints


def get_arcs(problem: Problem) -> Arcs:
    """Return the links between steps, as a column of earlier jobs and a column of later ones."""
    return problem._arcs


def is_last(problem: Problem) -> NDArray[np.bool_]:
    """Which jobs no other comes after."""
    return ~np.isin(np.arange(problem.job_count), get_arcs(problem).before)


def group_orders(problem: Problem) -> Orders:
    """A job with no `order` is in that of a step after it, else of one before it, else in one of its own name."""
    labels = list(problem.order or [None] * problem.job_count)
    links = sort_links(get_arcs(problem), problem.job_count)
    for before, later in reversed(links):
        labels[before] = labels[before] or labels[later]
    for before, later in links:
        labels[later] = labels[later] or labels[before]
    for job in np.flatnonzero(is_last(problem)).tolist():
        labels[job] = labels[job] or problem.name[job]
    for before, later in reversed(links):
        labels[before] = labels[before] or labels[later]
    number = {name: index for index, name in enumerate(dict.fromkeys(labels))}
    return Orders(tuple(map(str, number)), np.array([number[name] for name in labels], np.int64))


def is_last_of_order(problem: Problem, orders: Orders) -> NDArray[np.bool_]:
    """Which jobs no other job of the same order comes after."""
    before, later = get_arcs(problem)
    return ~np.isin(np.arange(problem.job_count), before[orders.of_job[before] == orders.of_job[later]])


def find_reachable(problem: Problem, names: Iterable[str], *, backwards: bool = False) -> set[str]:
    """Name the jobs that come after any of these, however far; or `backwards`, those that come before."""
    neighbours: dict[str, list[str]] = {}
    for later, earlier in zip(problem.name, problem.after or (), strict=False):
        for before in earlier:
            neighbours.setdefault(later if backwards else before, []).append(before if backwards else later)
    found, waiting = set[str](), list(names)
    while waiting:
        new = set(neighbours.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def find_order(orders: Orders, problem: Problem, given: str, option: Part) -> int:
    """Find the index of the order that an `option` names, in any letter case, or refuse the name."""
    names, name = orders.names, parse_label(given, "order")
    if name in names:
        return names.index(name)
    if len(alike := [at for at, each in enumerate(names) if each.casefold() == name.strip().casefold()]) == 1:
        return alike[0]
    if name in problem.name:
        order = enquote(names[orders.of_job[problem.name.index(name)]])
        raise InputError(
            option, f": {enquote(name)} is a step of the order {order}. Give that order.", code="not-an-order"
        )
    remedy = f"{suggest(name, names) if names else 'There are no jobs.'} A new order needs its rows in the list."
    raise InputError(option, f": there is no order {enquote(name)} to plan. {remedy}", code="unknown-order")


def compute_ready_times(problem: Problem, end: Floats) -> Floats:
    """When the jobs after each job may start. A wait is real time, so it runs on while the shop is closed."""
    waits = (problem.wait > 0) & np.isfinite(end)
    if problem.clock is None or not problem.clock.pauses or not waits.any():
        return end + problem.wait
    shop = build_shop_calendar(problem.clock, float((end + problem.wait)[waits].max()))
    return np.where(waits, shop.to_open_time(shop.to_end(np.where(waits, end, 0.0)) + problem.wait), end)
