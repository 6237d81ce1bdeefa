"""Setups in the relaxation.

The least setup that a job needs, whatever comes before it, is priced with the job. For the rest, each family has its
own prices on a machine, which gives each instant to one family at most, and none of those that a changeover takes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.detours import shorten_by_detours
from dueline.solvers.core.kernel import FloatTable, IntTable, kernel
from dueline.solvers.workshop.arrays import Workshop, build_lists

_MOST_FAMILIES = 16


class FamilyRows(NamedTuple):
    """A machine whose families have the rows of prices from `first_row` on, and the cells in which it is open.

    More than `changeovers[f, g]` of open time lies between an instant given to f and a later one given to g.
    """

    first_row: int
    changeovers: FloatTable
    cells: Ints
    worked: Floats  # by then
    revenue: FloatTable  # by instant and family: the most up to there, if it is given to that family
    previous: IntTable  # the last entry before that, as its place in `revenue`, or -1
    cursors: IntTable


def _list_machines_with_setups(shop: Workshop) -> Iterator[tuple[int, Ints, Ints]]:
    """Yield each machine that has setups, with its places in `shop.able` and the jobs at those places."""
    if len(machines := np.flatnonzero(shop.setups.max(axis=(1, 2))[shop.machines["table"]])):
        places = build_lists(shop.able.items, np.arange(len(shop.able.items)), len(shop.machines))
        for machine in machines.tolist():
            options = places.items[places.first[machine] : places.first[machine + 1]]
            yield machine, options, np.searchsorted(shop.able.first, options, side="right") - 1


def find_least_setups(shop: Workshop) -> Floats:
    """Return the least setup that each job needs on each of its machines, in the order of `shop.able`."""
    least = np.zeros(len(shop.able.items))
    for machine, options, jobs in _list_machines_with_setups(shop):
        own = shop.machines[machine]
        families, index, counts = np.unique(shop.jobs["family"][jobs], return_inverse=True, return_counts=True)
        setups = shop.setups[own["table"]][np.ix_(np.append(families, own["family"]), families)]
        alone = np.flatnonzero(counts == 1)
        setups[alone, alone] = np.inf
        may_be_running = shop.jobs["fixed_start"][jobs] == own["available_from"]
        least[options] = setups.min(axis=0)[index] * ~may_be_running
    return least


def _create_rows(first_row: int, changeovers: Floats, cells: Ints, worked: Floats) -> FamilyRows:
    shape, cursors = (len(cells), len(changeovers)), np.zeros(changeovers.shape, np.int64)
    return FamilyRows(first_row, changeovers, cells, worked[cells], np.zeros(shape), np.zeros(shape, np.int64), cursors)


def split_by_family(
    shop: Workshop, least: Floats, is_open: NDArray[np.bool_], worked: Floats, most_rows: int
) -> tuple[Ints, Ints, list[FamilyRows]]:
    """Give each family its own row of prices, on the machines where that can be done.

    Return the row for each entry of `shop.able`, the machine of each row, and the machines that have several rows.
    """
    counts, row_within = np.ones(len(shop.machines), np.int64), np.zeros(len(least), np.int64)
    by_family = []
    for machine, options, jobs in _list_machines_with_setups(shop):
        families, index = np.unique(shop.jobs["family"][jobs], return_inverse=True)
        if len(families) > min(_MOST_FAMILIES, most_rows - counts.sum()):
            continue
        shortest, priced = np.full(len(families), np.inf), np.zeros(len(families))
        np.minimum.at(shortest, index, shop.durations[jobs, machine])
        np.maximum.at(priced, index, least[options])
        setups = shop.setups[shop.machines["table"][machine]][np.ix_(families, families)]
        unpriced = np.maximum(setups - priced, 0.0) * (1 - np.eye(len(setups)))
        if (changeovers := shorten_by_detours(unpriced, shortest)).any():
            changeovers -= 10 * shop.calendars.rounding * (worked[machine, -1] + changeovers)
            first_row, cells = int(counts[:machine].sum()), np.flatnonzero(is_open[machine])
            by_family.append(_create_rows(first_row, changeovers, cells, worked[machine]))
            counts[machine], row_within[options] = len(families), index
    rows = (np.cumsum(counts) - counts)[shop.able.items] + row_within
    return rows, np.repeat(np.arange(len(counts)), counts), by_family


@kernel
def maximise_revenue(rows: FamilyRows, prices: FloatTable, use: FloatTable) -> float:
    """Return the most that the machine can earn, by dynamic programming. The cells that earn it are taken off `use`."""
    revenue, families, most, entry = rows.revenue, len(rows.changeovers), 0.0, -1
    for before in range(families):
        for family in range(families):
            rows.cursors[before, family] = 0
    for instant, cell in enumerate(rows.cells):
        for family in range(families):
            earned, last = 0.0, -1
            for before in range(families):
                # The cursor counts the instants after which there is time to change over.
                cursor = rows.cursors[before, family]
                latest = rows.worked[instant] - rows.changeovers[before, family]
                while cursor < instant and rows.worked[cursor] < latest:
                    cursor += 1
                rows.cursors[before, family] = cursor
                if cursor > 0 and revenue[cursor - 1, before] >= earned:
                    earned, last = revenue[cursor - 1, before], (cursor - 1) * families + before
            revenue[instant, family] = earned + prices[rows.first_row + family, cell]
            rows.previous[instant, family] = last
            if revenue[instant, family] >= most:
                most, entry = revenue[instant, family], instant * families + family
    while entry >= 0:
        instant, family = entry // families, entry % families
        use[rows.first_row + family, rows.cells[instant]] -= 1.0
        entry = rows.previous[instant, family]
    return most
