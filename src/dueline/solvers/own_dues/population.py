"""A small population of local optima, improved by crossing two of them and descending from the child."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import IntTable, inline, kernel, routine
from dueline.solvers.core.random_numbers import Rng, draw_below, draw_uniform
from dueline.solvers.core.shop import get_duration
from dueline.solvers.own_dues.moves import load_plan, retime
from dueline.solvers.own_dues.search_state import Scratch, SearchState, put
from dueline.solvers.own_dues.sweep import Moves, sweep

ANY_MACHINE = -1


class PopulationArrays(NamedTuple):
    """A member is the jobs in order of their starts, and a machine for each. The last row is for the child."""

    orders: IntTable
    machines: IntTable
    scores: Floats
    cursors: Ints
    free: Floats  # when each machine is, while jobs are dealt
    taken: Ints
    kinship: int  # how many pairs two members may differ in and still be kin
    redeals: bool  # whether a start order alone says which machines are best


@routine
def _deal(state: SearchState, population: PopulationArrays, order: Ints, machine: Ints) -> None:
    """Put the jobs into the state in turn. One with no machine yet goes where it ends nearest to its due date."""
    shop = state.shop
    load_plan(state, order[:0], machine)
    for each in range(len(population.free)):
        population.free[each] = shop.machines[each].available_from
    for job in order:
        own, best, chosen, ends = shop.jobs[job], np.inf, 0, 0.0
        wanted = own.due_from if own.early_cost > 0 else -np.inf
        for each in (
            range(len(population.free)) if machine[job] == ANY_MACHINE else range(machine[job], machine[job] + 1)
        ):
            setup = shop.setups[state.families[each, state.lines[each].length], own.family]
            end = max(population.free[each] + setup, own.release) + get_duration(shop, job, each)
            if max(end, wanted) - 1e-6 * end < best:
                best, chosen, ends = max(end, wanted) - 1e-6 * end, each, max(end, wanted)
        population.free[chosen] = ends
        put(state, chosen, state.lines[chosen].length, job)
        state.lines[chosen].length += 1


@routine
def _read_off(state: SearchState, cursors: Ints, order: Ints, machine: Ints) -> None:
    cursors[:] = 0
    for place in range(len(order)):
        soonest, chosen = np.inf, 0
        for each, cursor in enumerate(cursors):
            if cursor < state.lines[each].length:
                job = state.queues[each, cursor]
                start = state.end[job] - get_duration(state.shop, job, each)
                soonest, chosen = (start, each) if start < soonest else (soonest, chosen)
        order[place] = state.queues[chosen, cursors[chosen]]
        machine[order[place]] = chosen
        cursors[chosen] += 1


@inline
def _cross(population: PopulationArrays, mother: int, father: int, rng: Rng) -> None:
    """A stretch of the mother's start order stays in place, and the other jobs fill the rest in the father's."""
    order, machine, jobs = population.orders[-1], population.machines[-1], len(population.taken)
    first, stop = draw_below(rng, jobs + 1), draw_below(rng, jobs + 1)
    first, stop = min(first, stop), max(first, stop)
    population.taken[:] = 0
    for place in range(first, stop):
        job = order[place] = population.orders[mother, place]
        population.taken[job], machine[job] = 1, population.machines[mother, job]
    place = 0
    for job in population.orders[father]:
        if not population.taken[job]:
            place = stop if place == first else place
            order[place], machine[job] = job, population.machines[father, job]
            place += 1


@inline
def _mutate(population: PopulationArrays, rng: Rng, times: int, reach: int) -> None:
    """Move short stretches of the child's order by up to `reach` places, to whichever machine suits."""
    order, machine = population.orders[-1], population.machines[-1]
    for _ in range(times):
        one = draw_below(rng, len(order))
        other = min(max(one + draw_below(rng, 2 * reach + 1) - reach, 0), len(order) - 1)
        for offset in range(min(1 + draw_below(rng, 3), abs(one - other), len(order) - max(one, other))):
            order[one + offset], order[other + offset] = order[other + offset], order[one + offset]
            machine[order[one + offset]] = machine[order[other + offset]] = ANY_MACHINE


@routine
def _trust_parents(state: SearchState, population: PopulationArrays, mother: int, father: int) -> None:
    """Spare the descent the jobs whose neighbours are those that they had in a parent, a local optimum.

    That is a fair guess only with setups, where a job's cost turns on its neighbours more than on its time.
    """
    child, places, jobs = population.orders[-1], population.taken, len(population.taken)
    for place, job in enumerate(child):
        places[job], state.looked[job] = place, 0
    for order in (population.orders[mother], population.orders[father]):
        for place in range(1, jobs - 1):
            at = places[order[place]]
            if places[order[place - 1]] == at - 1 and places[order[place + 1]] == at + 1:
                state.looked[order[place]] = -1


@routine
def _descend(
    state: SearchState, scratch: Scratch, cursors: Ints, levels: tuple[Moves, Moves, Moves], rng: Rng
) -> tuple[float, float]:
    """Simple moves until none helps, then the wider ones, and back. Return the score and the work done."""
    score, best, level, work = retime(state, scratch), np.inf, 0, 0.0
    while level < len(levels):
        cursors[:] = 0
        done, made, _ = sweep(state, scratch, levels[level], cursors, rng, 0.0, np.inf)
        best, work = min(best, score), work + done + 30 * len(state.end)
        score = retime(state, scratch) if made else score
        level = 0 if score < best or (made and state.packed) else level + 1
    return score, work


@routine
def _find_rival(population: PopulationArrays, score: float) -> int:
    """The member that the child replaces, or -1: the worst of its near kin if it has any, else the worst of all.

    Kin run mostly the same pairs of jobs in a row. Letting only the best of them stay keeps the members apart.
    """
    scores, follower, jobs = population.scores, population.taken, len(population.taken)
    for place in range(jobs):
        follower[population.orders[-1, place - 1]] = population.orders[-1, place]
    worst, worst_kin = 0, -1
    for member, order in enumerate(population.orders[:-1]):
        apart = 0
        for place in range(jobs):
            apart += follower[order[place - 1]] != order[place]
        if apart <= population.kinship or abs(scores[member] - score) <= 1e-12 * score:
            if scores[member] < score:
                return -1
            worst_kin = member if worst_kin < 0 or scores[member] > scores[worst_kin] else worst_kin
        worst = member if scores[member] > scores[worst] else worst
    return worst_kin if worst_kin >= 0 else worst if score < scores[worst] else -1


@kernel
def evolve(
    state: SearchState,
    scratch: Scratch,
    population: PopulationArrays,
    levels: tuple[Moves, Moves, Moves],
    rng: Rng,
    founders: int,
    most_work: float,
) -> tuple[int, int, float]:
    """Add children for a while. Until it is full, the population grows from `founders` by shaking the first.

    Return the members, how many children were bred, and the work done.
    """
    scores, jobs = population.scores, len(population.taken)
    work, children, has_setups = 0.0, 0, levels[0].most_setup < np.inf
    while work < most_work:
        growing = founders < len(scores)
        mother = 0 if growing else draw_below(rng, founders)
        father = mother if growing else (mother + 1 + draw_below(rng, founders - 1)) % founders
        _cross(population, mother, father, rng)
        if growing and founders > 0:
            _mutate(population, rng, jobs, jobs if state.packed else min(jobs, 6 * len(population.free)))
        elif not growing and draw_uniform(rng) < (0.7 if has_setups else 0.3):
            _mutate(population, rng, 1 + draw_below(rng, 3), jobs if state.packed else 8 * len(population.free))
        if population.redeals or (growing and founders > 0):
            population.machines[-1, :] = ANY_MACHINE
        _deal(state, population, population.orders[-1], population.machines[-1])
        if has_setups and not growing:
            _trust_parents(state, population, mother, father)
        score, done = _descend(state, scratch, population.cursors, levels, rng)
        work, children = work + done + 20 * jobs * len(population.free), children + 1

        _read_off(state, population.cursors, population.orders[-1], population.machines[-1])
        rival = founders if growing else _find_rival(population, score)
        if rival >= 0:
            scores[rival], founders = score, founders + growing
            for job in range(jobs):
                population.orders[rival, job] = population.orders[-1, job]
                population.machines[rival, job] = population.machines[-1, job]
    return founders, children, work
