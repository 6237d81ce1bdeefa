"""A memetic algorithm, for up to a few hundred jobs: populations of local optima, each larger than the last."""

import itertools
import math

import numpy as np

from dueline.solvers.core.random_numbers import Rng
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.timing import Plan, time_plan
from dueline.solvers.own_dues.population import PopulationArrays, evolve
from dueline.solvers.own_dues.search_state import SearchState, create_state
from dueline.solvers.own_dues.sweep import TO_THE_END, WORK_A_STEP, Moves, build_moves

KERNELS = (evolve,)
_FIRST_SIZE, _GROWTH, _LARGEST_SIZE = 10, 1.5, 200
_BARREN_CHILDREN_A_MEMBER = 20
_LONGEST_BLOCK = 19


def list_descent_moves(state: SearchState) -> tuple[Moves, Moves, Moves]:
    """Return three levels of moves for a descent: from single moves and swaps to blocks and exchanges of tails."""
    jobs, has_setups = len(state.end), state.shop.setups.any()
    # A curve takes as long to price as the move is long, so far places are left to the marks.
    within, across = (jobs, jobs) if state.packed else (5, 2)
    singles, singles_across = [(1, 0, within), (1, 1, within)], [(1, 0, across), (1, 1, across)]
    blocks = [(size, 0, within) for size in range(2, 1 + (_LONGEST_BLOCK if has_setups else 3))]
    swaps = [
        (size, other, within)
        for size in range(2, 5 if has_setups and state.packed else 3)
        for other in range(1, size + 1)
    ]
    pairs = [(2, 0, 2), (2, 1, 3), (2, 2, 2), (3, 2, 1), (3, 1, 1), (TO_THE_END, TO_THE_END, 2)]
    if has_setups:
        pairs += [(size, 0, across) for size in range(3, 7)] + [(3, 3, 2)]
    far = [(1, 0, jobs), (1, 1, jobs), *([(2, 0, jobs), (3, 0, jobs)] if has_setups else [])]
    if state.packed:
        return (
            build_moves(state, singles, singles_across, added_setups=2.0, level=1),
            build_moves(state, blocks, pairs, added_setups=0.5, level=2),
            build_moves(state, swaps, [], added_setups=0.5, level=4),
        )
    return (
        build_moves(state, far, [], added_setups=2.0, level=1, rigid=True),
        build_moves(state, singles, singles_across, added_setups=2.0, level=2),
        build_moves(state, blocks[:7] + swaps, pairs, added_setups=0.5, level=4),
    )


def _create_population(state: SearchState, size: int) -> PopulationArrays:
    shop, jobs, machines = state.shop, len(state.end), len(state.queues)
    return PopulationArrays(
        orders=np.empty((size + 1, jobs), np.int64),
        machines=np.empty((size + 1, jobs), np.int64),
        scores=np.full(size, np.inf),
        cursors=np.empty(machines, np.int64),
        free=np.empty(machines),
        taken=np.empty(jobs, np.int64),
        kinship=jobs // 10,
        redeals=state.packed and not shop.setups.any() and not shop.machines["kind"].any(),
    )


def _set_first_member(population: PopulationArrays, plan: Plan) -> None:
    population.orders[0] = plan.order[np.argsort(plan.start[plan.order], kind="stable")]
    population.machines[0] = plan.machine


def search(run: ShopRun, rng: Rng, _stream: int) -> Worker:
    """Breed a population until it stalls, and then start again with a larger one."""
    state, scratch = create_state(run.shop, len(run.shop.jobs))
    levels, size = list_descent_moves(state), _FIRST_SIZE
    # Quick children are many, and most of them find nothing.
    patience = _BARREN_CHILDREN_A_MEMBER * (5 if run.shop.setups.any() else 1)
    for era in itertools.count():
        population = _create_population(state, size)
        assert run.plan is not None
        _set_first_member(population, adopted := run.plan)
        # Only the first era has the run's best plan as a member, or every one would end where that is.
        members, barren, best = min(era, 1), 0, math.inf
        while barren < patience * size:
            if era == 0 and run.cost < best and run.plan is not adopted:
                _set_first_member(population, adopted := run.plan)
                children, work = evolve(state, scratch, population, levels, rng, 0, 1.0)[1:]
            else:
                members, children, work = evolve(state, scratch, population, levels, rng, members, WORK_A_STEP)
            fittest, plan, barren = int(population.scores.argmin()), None, barren + children
            if population.scores[fittest] < best:
                best, barren = population.scores[fittest], 0
                if best < run.cost:
                    plan = time_plan(run.shop, population.orders[fittest], population.machines[fittest])
            yield Step(work + 3e4, plan)
        size = min(math.ceil(_GROWTH * size), _LARGEST_SIZE)
