"""Setups in the relaxation.

The least setup that a job needs, whatever comes before it, is priced with the job. For the rest, each family has its
own prices on a machine, which sells each instant to one family at most, and none of those that a changeover takes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import FloatTable, IntTable, kernel
from dueline.solvers.workshop.arrays import Workshop

_MOST_FAMILIES = 16


class Seller(NamedTuple):
    """A machine whose families have the rows of prices from `first_row` on, and the cells in which it is open.

    More than `changeovers[f, g]` of open time lies between an instant sold to f and a later one sold to g.
    """

    first_row: int
    changeovers: FloatTable
    cells: Ints
    worked: Floats  # by then
    revenue: FloatTable  # by instant and family: the most up to there, if it is sold to that family
    sold_before: IntTable  # the last sale before that, as its place in `revenue`, or -1
    cursors: IntTable


def _jobs_by_option(shop: Workshop) -> Ints:
    return np.repeat(np.arange(len(shop.jobs)), np.diff(shop.able.first))


def least_setups(shop: Workshop) -> Floats:
    """By job and machine, as in `shop.able`."""
    least, jobs = np.zeros(len(shop.able.items)), shop.jobs[["family", "fixed_start"]][_jobs_by_option(shop)]
    for machine, own in enumerate(shop.machines):
        if shop.setups[own["table"]].any():
            options = np.flatnonzero(shop.able.items == machine)
            families, index, counts = np.unique(jobs["family"][options], return_inverse=True, return_counts=True)
            setups = shop.setups[own["table"]][np.append(families, own["family"])][:, families]
            alone = np.flatnonzero(counts == 1)
            setups[alone, alone] = np.inf
            may_be_running = jobs["fixed_start"][options] == own["available_from"]
            least[options] = setups.min(axis=0, initial=np.inf)[index] * ~may_be_running
    return least


def _changeovers(setups: Floats, shortest: Floats) -> Floats:
    """By way of other families' shortest jobs, where that is quicker (Floyd and Warshall)."""
    setups = np.maximum(setups, 0.0) * (1 - np.eye(len(setups)))
    for family, duration in enumerate(shortest):
        setups = np.minimum(setups, setups[:, [family]] + duration + setups[[family]])
    return setups


def by_family(
    shop: Workshop, least: Floats, is_open: NDArray[np.bool_], worked: Floats
) -> tuple[Ints, Ints, list[Seller]]:
    """The row of prices by job and machine as in `shop.able`, each row's machine, and those that sell by family."""
    rows, jobs = np.zeros(len(least), np.int64), _jobs_by_option(shop)
    machines: list[int] = []
    sellers = []
    for machine, own in enumerate(shop.machines):
        options, count = np.flatnonzero(shop.able.items == machine), 1
        families, index = np.unique(shop.jobs["family"][jobs[options]], return_inverse=True)
        rows[options] = len(machines)
        if 1 < len(families) <= _MOST_FAMILIES:
            shortest, priced = np.full(len(families), np.inf), np.zeros(len(families))
            np.minimum.at(shortest, index, shop.durations[jobs[options], machine])
            np.maximum.at(priced, index, least[options])
            changeovers = _changeovers(shop.setups[own["table"]][np.ix_(families, families)] - priced, shortest)
            if changeovers.any():
                cells, count = np.flatnonzero(is_open[machine]), len(families)
                changeovers -= 10 * shop.calendars.rounding * (worked[machine, -1] + changeovers)
                tables = (
                    np.zeros((len(cells), count)),
                    np.zeros((len(cells), count), np.int64),
                    np.zeros((count, count), np.int64),
                )
                sellers.append(Seller(len(machines), changeovers, cells, worked[machine, cells], *tables))
                rows[options] += index
        machines += [machine] * count
    return rows, np.array(machines), sellers


@kernel
def best_sale(seller: Seller, prices: FloatTable, use: FloatTable) -> float:
    """The most that the machine can earn, by dynamic programming. What it sells is taken off `use`."""
    revenue, families, most, sale = seller.revenue, len(seller.changeovers), 0.0, -1
    for before in range(families):
        for family in range(families):
            seller.cursors[before, family] = 0
    for instant, cell in enumerate(seller.cells):
        for family in range(families):
            earned, last = 0.0, -1
            for before in range(families):
                # The cursor counts the instants after which there is time to change over.
                cursor, latest = (
                    seller.cursors[before, family],
                    seller.worked[instant] - seller.changeovers[before, family],
                )
                while cursor < instant and seller.worked[cursor] < latest:
                    cursor += 1
                seller.cursors[before, family] = cursor
                if cursor > 0 and revenue[cursor - 1, before] >= earned:
                    earned, last = revenue[cursor - 1, before], (cursor - 1) * families + before
            revenue[instant, family] = earned + prices[seller.first_row + family, cell]
            seller.sold_before[instant, family] = last
            if revenue[instant, family] >= most:
                most, sale = revenue[instant, family], instant * families + family
    while sale >= 0:
        instant, family = sale // families, sale % families
        use[seller.first_row + family, seller.cells[instant]] -= 1.0
        sale = seller.sold_before[instant, family]
    return most
