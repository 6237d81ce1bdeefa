"""A pass through the plan in time order, which makes the best move near each job in turn."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import IntTable, inline, routine
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import Rng, draw_below, draw_uniform
from dueline.solvers.own_dues.curves import update_curves
from dueline.solvers.own_dues.moves import make_move, price_across, price_within, skip_dear_setups
from dueline.solvers.own_dues.search_state import Scratch, SearchState, Stretch, is_same_kind

Rows = Sequence[Sequence[int]]

TO_THE_END = 1 << 40
WORK_A_STEP = 2 * MILLISECOND
_MOST_PARTNERS = 7  # other machines tried for each job
_LONGEST_FOREIGN_TAIL = 40  # on a machine of another kind, a tail is priced job by job


class Moves(NamedTuple):
    """What a sweep tries. A row has the sizes of the two stretches, the reach, and the stride between places."""

    within: IntTable
    across: IntTable
    most_setup: float  # moves that add more are not worth pricing
    level: int  # its bit in `SearchState.looked`, or 0 to try every job
    rigid: bool  # whether marks price the moves, or curves


def build_moves(
    state: SearchState, within: Rows, across: Rows, *, added_setups: float, level: int, rigid: bool = False
) -> Moves:
    """Tabulate a sweep's moves. A row that gives no stride tries every place. `added_setups` is in mean setups."""
    most_setup = added_setups * float(state.shop.setups.mean()) or math.inf
    return Moves(_tabulate(within), _tabulate(across), most_setup, level, rigid or state.packed)


def _tabulate(rows: Rows) -> IntTable:
    return np.array([(*row, 1)[:4] for row in rows], dtype=np.int64).reshape(-1, 4)


class Choice(NamedTuple):
    """The best move so far. Its `merit` is what it saves, plus its noise."""

    merit: float
    one: Stretch
    other: Stretch
    costs: tuple[float, float]
    work: float


@inline
def _draw_noise(rng: Rng, temperature: float) -> float:
    """With this added to their savings, moves win as often as the temperature says that they should."""
    return -temperature * math.log(1 - draw_uniform(rng)) if temperature > 0 else 0.0


@routine
def _search_within(state: SearchState, moves: Moves, at: Stretch, rng: Rng, temperature: float, best: Choice) -> Choice:
    machine, line, work = at.machine, state.lines[at.machine], best.work
    for size, other_size, reach, stride in moves.within:
        own = Stretch(machine, at.first, at.first + size)
        if own.stop > line.length:
            continue
        # Stretches of one size meet once, from the earlier of the two.
        low = own.stop if size == other_size else max(own.first - reach - other_size, 0)
        high = min(own.stop + reach, line.length - other_size)
        if not moves.rigid:
            update_curves(state, machine, own.first, min(low, own.first))
        place = low - 1 - draw_below(rng, stride) if stride > 1 else low - 1
        while place < high:
            place = first = min(place + stride, high)
            if moves.most_setup < np.inf:
                place = skip_dear_setups(state, own, machine, other_size, first, high, moves.most_setup)
            work += 3 * (place - first + 1)
            if own.first - max(other_size, 1) < place < own.stop + (other_size == 0):
                continue
            other = Stretch(machine, place, place + other_size)
            one, other = (own, other) if place > own.first else (other, own)
            noise = _draw_noise(rng, temperature)
            work += 35 if state.packed else 60 if moves.rigid else 60 + 35 * (other.stop - one.first)
            limit = line.cost + noise - best.merit
            cost = price_within(state, one, other, limit, moves.rigid)
            if cost < limit:
                best = Choice(line.cost + noise - cost, one, other, (cost, 0.0), 0.0)
    return Choice(best.merit, best.one, best.other, best.costs, work)


@routine
def _search_across(
    state: SearchState, moves: Moves, at: Stretch, near: Stretch, rng: Rng, temperature: float, best: Choice
) -> Choice:
    ours, theirs, work = state.lines[at.machine], state.lines[near.machine], best.work
    for size, other_size, reach, _ in moves.across:
        own = Stretch(at.machine, at.first, ours.length if size == TO_THE_END else at.first + size)
        foreign = not is_same_kind(state, at.machine, near.machine)
        if own.stop > ours.length or (foreign and own.stop - own.first > _LONGEST_FOREIGN_TAIL):
            continue
        low = max(near.first - reach, 0)
        high = min(near.first + reach, theirs.length - (0 if size == TO_THE_END else other_size))
        if not moves.rigid:
            update_curves(state, at.machine, own.first, own.first)
            update_curves(state, near.machine, max(high, 0), low)
        place, work = low - 1, work + 60
        while place < high:
            place += 1
            if moves.most_setup < np.inf and size != TO_THE_END:
                place = skip_dear_setups(state, own, near.machine, other_size, place, high + 1, moves.most_setup)
                if place > high:
                    break
            work += 36 if moves.rigid else 200
            other = Stretch(near.machine, place, theirs.length if size == TO_THE_END else place + other_size)
            grows = (other.stop - other.first) - (own.stop - own.first)
            if max(ours.length + grows, theirs.length - grows) > state.queues.shape[1]:
                continue
            before, noise = ours.cost + theirs.cost, _draw_noise(rng, temperature)
            costs = price_across(state, own, other, before + noise - best.merit, moves.rigid)
            if before + noise - costs[0] - costs[1] > best.merit:
                best = Choice(before + noise - costs[0] - costs[1], own, other, costs, 0.0)
    return Choice(best.merit, best.one, best.other, best.costs, work)


@inline
def _find_next_machine(state: SearchState, cursors: Ints) -> int:
    """The machine whose next job ends first, or -1 when all are through."""
    soonest, chosen = np.inf, -1
    for machine, place in enumerate(cursors):
        if place < state.lines[machine].length and state.end[state.queues[machine, place]] < soonest:
            soonest, chosen = state.end[state.queues[machine, place]], machine
    return chosen


@routine
def sweep(
    state: SearchState,
    scratch: Scratch,
    moves: Moves,
    cursors: Ints,
    rng: Rng,
    temperature: float,
    most_work: float,
) -> tuple[float, int, bool]:
    """Go on from `cursors`, a place on each machine. Return the work done, the moves made, and if it is through."""
    work, made, machines = 0.0, 0, len(cursors)
    while work < most_work:
        machine = _find_next_machine(state, cursors)
        if machine < 0:
            return work, made, True
        at = Stretch(machine, cursors[machine], cursors[machine])
        job = state.queues[machine, cursors[machine]]
        if state.looked[job] & moves.level:
            cursors[machine], work = at.first + 1, work + 5 + machines
            continue
        state.looked[job] |= moves.level
        staying = _draw_noise(rng, temperature) + 1e-11 * abs(state.lines[machine].cost) + 1e-300
        best = _search_within(state, moves, at, rng, temperature, Choice(staying, at, at, (0.0, 0.0), work + machines))
        first = draw_below(rng, machines - 1)
        for turn in range(min(_MOST_PARTNERS, machines - 1) if len(moves.across) else 0):
            partner = (machine + 1 + (first + turn) % (machines - 1)) % machines
            place = min(cursors[partner], state.lines[partner].length)
            best = _search_across(state, moves, at, Stretch(partner, place, place), rng, temperature, best)
        work = best.work + 40
        cursors[machine] += 1
        if best.merit > staying:
            make_move(state, scratch, best.one, best.other, best.costs, moves.rigid)
            length = state.lines[machine].length
            work, made = work + (4 * length if moves.rigid else 60 * min(length, 40) + length / 4), made + 1
            # Jobs that arrive ahead of a cursor get their turn; those that it has passed do not get another.
            for lost, gained in ((best.one, best.other), (best.other, best.one)):
                if lost.machine != gained.machine and lost.stop <= cursors[lost.machine]:
                    cursors[lost.machine] += min(gained.stop - gained.first, 8) - (lost.stop - lost.first)
    return work, made, False
