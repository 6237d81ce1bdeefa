"""Counts a list's moves from an earlier plan, for an annealing that is to make few of them."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import routine
from dueline.solvers.core.random_numbers import Rng, draw_below
from dueline.solvers.workshop.arrays import Workshop, get_excess
from dueline.solvers.workshop.neighbourhoods import carry
from dueline.solvers.workshop.passes import ListSchedule

_DRAWS = 8


class Steadiness(NamedTuple):
    """A move costs `price`, and none is counted where that is 0. A plan must keep to `most_cost` and `most_late`.

    `home` is each job's earlier machine or -1, and `rank` its place in the earlier plan by machine and then time.
    """

    price: float
    most_cost: float
    most_late: int
    home: Ints
    rank: Ints
    first_rank: Ints  # by machine
    new: Ints  # the jobs with no home
    is_dated: Ints
    tops: Ints


def ignore_moves() -> Steadiness:
    """Make the `Steadiness` of an annealing that does not count moves."""
    none = np.empty(0, np.int64)
    return Steadiness(0.0, np.inf, 0, none, none, none, none, none, none)


def build_steadiness(home: Ints, earlier_rank: Ints, is_dated: Ints, machines: int) -> Steadiness:
    """Make a `Steadiness` with no limits yet. `earlier_rank` need only rise along each machine's earlier queue."""
    order, rank = np.lexsort((earlier_rank, home))[np.count_nonzero(home < 0) :], np.full(len(home), -2)
    rank[order] = np.arange(len(order))
    first_rank, new = np.searchsorted(home[order], np.arange(machines)), np.flatnonzero(home < 0)
    return Steadiness(1.0, np.inf, len(home), home, rank, first_rank, new, is_dated, np.zeros(len(home), np.int64))


@routine
def count_moves(table: ListSchedule, steadiness: Steadiness) -> int:
    """Count the moved jobs: those with a home, less each machine's longest rising run of ranks (patience sorting)."""
    tops, stop, kept = steadiness.tops, table.last, 0
    for machine in range(len(stop)):
        stop[machine] = steadiness.first_rank[machine]
    for job in table.order:
        machine, rank = steadiness.home[job], steadiness.rank[job]
        if machine == table.slots[job].machine:
            pile = stop[machine]
            while pile > steadiness.first_rank[machine] and tops[pile - 1] > rank:
                pile -= 1
            tops[pile] = rank
            if pile == stop[machine]:
                stop[machine], kept = pile + 1, kept + 1
    return len(table.order) - len(steadiness.new) - kept


@routine
def count_late_jobs(shop: Workshop, table: ListSchedule, steadiness: Steadiness) -> int:
    """Count the jobs that end after their due dates, after a forward pass."""
    late = 0
    for job in table.order:
        late += steadiness.is_dated[job] * (get_excess(shop, table.slots[job].soonest_end, shop.jobs[job].due) > 0)
    return late


@routine
def send_home(shop: Workshop, table: ListSchedule, steadiness: Steadiness, rng: Rng, carried: Ints) -> int:
    """Take a job back to its earlier machine and place. Return the first place of the list that has changed."""
    job = 0
    for _ in range(_DRAWS):
        job = draw_below(rng, len(table.order))
        home, slot = steadiness.home[job], table.slots[job]
        follows = slot.previous < len(table.order) and steadiness.rank[slot.previous] == steadiness.rank[job] - 1
        if home >= 0 and (home != slot.machine or not follows):
            break
    home, origin = steadiness.home[job], int(table.slots[job].place)
    if home < 0:
        return len(table.order)
    # Its nearest neighbours of then that are still at home.
    before = after = -1
    for other in table.order:
        if other != job and steadiness.home[other] == home == table.slots[other].machine:
            rank = steadiness.rank[other]
            if rank < steadiness.rank[job] and (before < 0 or rank > steadiness.rank[before]):
                before = other
            if rank > steadiness.rank[job] and (after < 0 or rank < steadiness.rank[after]):
                after = other
    to = origin
    if before >= 0 and table.slots[before].place > origin:
        to = table.slots[before].place
    elif after >= 0 and table.slots[after].place < origin:
        to = table.slots[after].place
    table.slots[job].machine = home
    return carry(shop, table, job, to, carried, False)
