"""Simulated annealing over moves and swaps of jobs between lanes."""

import math
from collections.abc import Generator

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.lane_state import (
    NOBODY,
    LaneState,
    Totals,
    bound_machine,
    build_lane_state,
    get_totals,
    price_change,
    price_machine,
    record_change,
)
from dueline.solvers.common_due.shape import EARLY, build_plan, can_be_late, compute_rooms, has_early_lane, read_lanes
from dueline.solvers.core.kernel import inline, kernel, routine
from dueline.solvers.core.random_numbers import Rng, create_rng, draw_below, draw_uniform
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, bound_durations, get_duration

_TRIALS_A_STEP = 10_000
_MOST_CROSSINGS_A_STEP = 500_000
# On a large problem the relaxation gains far more, and setting up a search would only hold it back.
_HEAD_START_A_JOB = 10_000
_COOLING = 0.02
_MOST_TREE_NODES = 2_000_000


@inline
def _propose(state: LaneState, lanes: Ints, rng: Rng) -> tuple[int, int, int]:
    """A job, a lane for it, and the job that it would swap with. Near neighbours in ratio order matter most."""
    job, draw = draw_below(rng, len(state.lane_of)), draw_uniform(rng)
    if draw < 0.2:
        return job, lanes[draw_below(rng, len(lanes))], NOBODY
    row = state.lanes[state.lane_of[job]].row
    reach = len(state.lane_of) if draw < 0.25 else (8 if draw < 0.5 else 2) * len(lanes)
    rank = state.ranks[row, job] + draw_below(rng, 2 * reach + 1) - reach
    other = state.orders[row, min(max(rank, 0), len(state.lane_of) - 1)]
    return job, state.lane_of[other], other


@inline
def _get_both_sides(state: LaneState, lane: int, totals: Totals, other: int, others: Totals) -> tuple[Totals, Totals]:
    beside = others if other == lane ^ 1 else get_totals(state, lane ^ 1)
    return (totals, beside) if lane & 1 == EARLY else (beside, totals)


@routine
def _try_move(state: LaneState, job: int, target: int, other: int, allowance: float) -> float:
    """Make the move if it adds less than `allowance` to the cost. Return what it added."""
    source = state.lane_of[job]
    here, there = source >> 1, target >> 1
    if source == target or get_duration(state.shop, job, there) == np.inf:
        return 0.0
    if other != NOBODY and get_duration(state.shop, other, here) == np.inf:
        return 0.0
    left, joined = price_change(state, source, job, other), price_change(state, target, other, job)
    our_early, our_late = _get_both_sides(state, source, left, target, joined)
    their_early, their_late = _get_both_sides(state, target, joined, source, left)
    before, theirs = state.costs[here], 0.0
    if here != there:
        before, theirs = before + state.costs[there], bound_machine(state, there, their_early, their_late)
    ours = price_machine(state, here, our_early, our_late, before + allowance - theirs)
    if here != there and ours + theirs < before + allowance:
        theirs = price_machine(state, there, their_early, their_late, before + allowance - ours)
    if ours + theirs >= before + allowance:
        return 0.0
    record_change(state, source, left)
    record_change(state, target, joined)
    state.costs[there], state.costs[here] = theirs, ours
    return float(ours + theirs - before)


@inline
def _is_within_limits(state: LaneState) -> bool:
    for machine in range(len(state.rooms) if state.overrun_rate > 0 else 0):
        if is_beyond(state.lanes[2 * machine].load, max(state.rooms[machine], 0.0)):
            return False
    return True


@kernel
def anneal(
    state: LaneState,
    lanes: Ints,
    rng: Rng,
    temperature: float,
    trials: int,
    best: Ints,
    above_best: float,
) -> float:
    """Try up to `trials` moves at one temperature, and keep in `best` the cheapest lanes that keep the limits.

    Return how much more the present lanes cost than `best`.
    """
    next_copy = state.crossings[0] = 0
    for trial in range(trials):
        if state.crossings[0] > _MOST_CROSSINGS_A_STEP:
            break
        job, target, other = _propose(state, lanes, rng)
        above_best += _try_move(state, job, target, other, -temperature * math.log(1 - draw_uniform(rng)))
        # Copying is paced, or a large plan that improves at every trial would do nothing else.
        if above_best < -1e-6 * temperature and trial >= next_copy and _is_within_limits(state):
            for each in range(len(best)):
                best[each] = state.lane_of[each]
            above_best, next_copy = 0.0, trial + len(best) // 32
    return above_best


def search(run: ShopRun, stream: int) -> Worker:
    """Reheat the best plan again and again, for longer each time and to a temperature drawn by lot."""
    shop, jobs = run.shop, len(run.shop.jobs)
    generator, rng = np.random.default_rng([run.limits.seed, stream]), create_rng(run.limits.seed, stream)
    duration = bound_durations(shop)[0].mean()
    rate = (shop.jobs["early_cost"].mean() + shop.jobs["late_cost"].mean()) / 2 or 1.0
    trials_a_job = 10.0
    while run.work < _HEAD_START_A_JOB * jobs:
        yield Step(0.0, rest=1.0)
    while True:
        assert run.plan is not None
        lanes, feasible = read_lanes(shop, run.plan), not run.plan.overrun
        # Heat is only of use if there is time to cool down again.
        hottest = min(1.0, trials_a_job / 1000) * (duration * rate or 1.0)
        temperature = hottest * 10 ** generator.uniform(-1.2, 0.2)
        temperature *= 1e-4 if generator.random() < 0.25 else 1.0  # fractional durations leave much finer gains
        overrun_rate = rate * jobs / len(shop.machines) * 10 ** generator.uniform(*((-1, 1) if feasible else (0, 4)))
        for machines in _split_machines(shop, generator):
            own = np.flatnonzero(np.isin(lanes >> 1, machines))
            if len(own):
                part = Shop(shop.jobs[own], shop.machines[machines], shop.durations[own], shop.setups)
                state = build_lane_state(
                    part, 2 * np.searchsorted(machines, lanes[own] >> 1) + (lanes[own] & 1), overrun_rate
                )
                found = yield from _cool(run, state, rng, temperature, trials_a_job * len(own))
                lanes[own] = 2 * machines[found >> 1] + (found & 1)
            if run.is_closing():
                break
        yield Step(1e5 + 500 * jobs, build_plan(shop, lanes))
        trials_a_job = min(1.6 * trials_a_job, 20_000)


def list_open_lanes(shop: Shop) -> Ints:
    """Return the numbers of the lanes that may hold jobs."""
    return np.flatnonzero(np.column_stack([has_early_lane(shop), np.full(len(shop.machines), can_be_late(shop))]))


def _split_machines(shop: Shop, generator: np.random.Generator) -> list[Ints]:
    """Groups of machines that are searched together: all of them, unless their trees would be too large."""
    machines = len(shop.machines)
    size = max(2, int(math.sqrt(_MOST_TREE_NODES * machines / (2 * len(shop.jobs)))))
    return [np.sort(group) for group in np.array_split(generator.permutation(machines), math.ceil(machines / size))]


def _cool(run: ShopRun, state: LaneState, rng: Rng, hottest: float, trials: float) -> Generator[Step, None, Ints]:
    """The best lanes found. When the run closes it returns without yielding, so that they still reach the run."""
    room, jobs = compute_rooms(state.shop), len(state.lane_of)
    late = can_be_late(state.shop)
    lanes = list_open_lanes(state.shop)
    best = state.lane_of.copy()
    above_best = 0.0 if late or not is_beyond(state.lanes["load"][::2], np.maximum(room, 0)).any() else -np.inf
    steps = max(12, int(trials / _TRIALS_A_STEP))
    each, work = int(trials / steps) + 1, 300.0 * jobs
    temperatures: Floats = np.geomspace(hottest, hottest * _COOLING, steps)
    for temperature in temperatures.tolist():
        above_best = anneal(state, lanes, rng, temperature, each, best, above_best)
        if run.is_closing():
            break
        yield Step(work + 3e4 + each * (20 + 16 * math.log2(jobs + 1)) + 10 * state.crossings[0])
        work = 0.0
    return best if above_best > -np.inf else state.lane_of
