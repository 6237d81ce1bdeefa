"""Shares the jobs among machines, given what every subset costs on each."""

from collections.abc import Generator, Sequence

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel
from dueline.solvers.core.run import Step
from dueline.solvers.core.shop import Shop, group_machines


def group_useful_machines(shop: Shop) -> list[list[int]]:
    """Return groups of interchangeable machines, with no more in a group than there are jobs."""
    return [group[: len(shop.jobs)] for group in group_machines(shop)]


def share_jobs(costs: Sequence[Floats], *, largest: bool) -> Generator[Step, None, tuple[Floats, list[int]]]:
    """Return the least total of every subset, and each machine's share of the whole set.

    The total is the sum of the machines' costs, or else the `largest` of them.
    """
    total, choices = costs[0], []
    for own in costs[1:]:
        before, total = total, np.empty(len(own))
        choices.append(np.zeros(len(own), np.int64))
        for first in range(0, len(own), 4096):
            yield Step(add_machine(before, own, largest, first, total, choices[-1]))
    left, shares = len(total) - 1, []
    for choice in reversed(choices):
        shares.append(int(choice[left]))
        left ^= shares[-1]
    return total, [left, *reversed(shares)]


@kernel
def add_machine(before: Floats, own: Floats, largest: bool, first: int, total: Floats, choice: Ints) -> int:
    """Fill the next 4096 entries of `total` and `choice`, the new machine's share. Return the work done."""
    work = 0
    for subset in range(first, min(first + 4096, len(own))):
        best, share = before[subset], subset
        while share:
            rest = before[subset ^ share]
            value = max(rest, own[share]) if largest else rest + own[share]
            if value < best:
                best, choice[subset] = value, share
            share, work = (share - 1) & subset, work + 1
        total[subset] = best
    return work
