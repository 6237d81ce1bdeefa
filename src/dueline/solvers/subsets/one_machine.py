"""The best order and cost of every subset of the jobs on one machine."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, routine
from dueline.solvers.core.run import Step
from dueline.solvers.core.shop import Shop, get_duration
from dueline.solvers.subsets.envelope import PIECE, Pieces, append_job, write_lower_envelope

MOST_JOBS = 16  # an order is sixteen jobs of four bits
_MOST_PIECES = 12_000_000
_SCRATCH = 1 << 15
_WORK_PER_PIECE = 14


class SubsetTable(NamedTuple):
    """State `subset * len(setups) + family` holds the function of a subset whose last job is of that family."""

    pieces: Pieces
    first: Ints  # each state's pieces end where the next state's begin
    scratch: Pieces
    cost: Floats
    order: Ints


def solve_all_subsets(shop: Shop, machine: int) -> Generator[Step, None, tuple[Floats, Ints] | None]:
    """Return each subset's least cost and its order, or None if the functions outgrow their memory."""
    subsets, families = 1 << len(shop.jobs), len(shop.setups)
    table = SubsetTable(
        np.empty(min(_MOST_PIECES, 2000 * subsets * families + _SCRATCH), PIECE),
        np.zeros(subsets * families + 1, np.int64),
        np.empty(2 * _SCRATCH, PIECE),
        np.zeros(subsets),
        np.zeros(subsets, np.int64),
    )
    opens = shop.machines["available_from"][machine]
    table.pieces[0] = (opens, opens, 0.0, 0.0, 0)
    table.first[families] = 1
    for first in range(1, subsets, 512):
        pieces = fill(shop, machine, table, first, min(first + 512, subsets))
        if pieces < 0:
            return None
        yield Step(_WORK_PER_PIECE * pieces)
    return table.cost, table.order


def unpack_order(subset: int, order: int) -> list[int]:
    """Return a subset's jobs in running order, from four bits each."""
    return [(order >> 4 * place) & 15 for place in reversed(range(subset.bit_count()))]


@kernel
def fill(shop: Shop, machine: int, table: SubsetTable, first: int, stop: int) -> int:
    """Work out the subsets from `first` up to `stop`. Return the pieces handled, or -1 when out of room."""
    families, handled = len(shop.setups), 0
    for subset in range(first, stop):
        table.cost[subset] = np.inf
        for family in range(families):
            state = subset * families + family
            count, read = _fill_state(shop, machine, table, subset, family)
            if count < 0:
                return -1
            handled += read + 1
            table.first[state + 1] = table.first[state] + count
            last = table.pieces[table.first[state + 1] - 1]
            if count > 0 and last.value < table.cost[subset]:
                table.cost[subset], table.order[subset] = last.value, last.order
    return handled


@routine
def _fill_state(shop: Shop, machine: int, table: SubsetTable, subset: int, family: int) -> tuple[int, int]:
    families, count, read = len(shop.setups), 0, 0
    own = table.pieces[table.first[subset * families + family] :]
    extended, merged = table.scratch[:_SCRATCH], table.scratch[_SCRATCH:]
    for job in range(len(shop.jobs)):
        if not (subset >> job & 1 and shop.jobs[job].family == family and get_duration(shop, job, machine) < np.inf):
            continue
        for previous in range(families):
            state = (subset ^ 1 << job) * families + previous
            before = table.pieces[table.first[state] : table.first[state + 1]]
            if len(before) == 0:
                continue
            if 2 * count + 6 * len(before) + 16 > min(_SCRATCH, len(own)):
                return -1, read
            setup, duration = shop.setups[previous, family], get_duration(shop, job, machine)
            length = append_job(shop, before, job, setup, duration, extended)
            count = write_lower_envelope(own[:count], extended[:length], merged)
            for index in range(count):
                own[index] = merged[index]
            read += len(before) + count
    return count, read
