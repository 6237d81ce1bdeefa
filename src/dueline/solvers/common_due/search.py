"""Simulated annealing over moves and swaps of jobs between lanes."""

import math
from collections.abc import Generator

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.common_due.ledger import (
    NOBODY,
    Ledger,
    Totals,
    changed,
    least_cost,
    ledger_of,
    machine_cost,
    record_change,
    unchanged,
)
from dueline.solvers.common_due.shape import EARLY, allows_late, has_early_lane, lanes_in, plan_from, rooms
from dueline.solvers.core.kernel import inline, kernel, routine
from dueline.solvers.core.random_numbers import Rng, below, new_rng, uniform
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.scaling import misses
from dueline.solvers.core.shop import Shop, duration_on, extreme_durations

_TRIALS_A_STEP = 10_000
_MOST_CROSSINGS_A_STEP = 500_000
# On a large problem the relaxation gains far more, and setting up a search would only hold it back.
_HEAD_START_A_JOB = 10_000
_COOLING = 0.02
_MOST_TREE_NODES = 2_000_000


@inline
def _propose(ledger: Ledger, lanes: Ints, rng: Rng) -> tuple[int, int, int]:
    """A job, a lane for it, and the job that it would swap with. Near neighbours in ratio order matter most."""
    job, draw = below(rng, len(ledger.lane_of)), uniform(rng)
    if draw < 0.2:
        return job, lanes[below(rng, len(lanes))], NOBODY
    row = ledger.lanes[ledger.lane_of[job]].row
    reach = len(ledger.lane_of) if draw < 0.25 else (8 if draw < 0.5 else 2) * len(lanes)
    rank = ledger.ranks[row, job] + below(rng, 2 * reach + 1) - reach
    other = ledger.orders[row, min(max(rank, 0), len(ledger.lane_of) - 1)]
    return job, ledger.lane_of[other], other


@inline
def _both_sides(ledger: Ledger, lane: int, totals: Totals, other: int, others: Totals) -> tuple[Totals, Totals]:
    beside = others if other == lane ^ 1 else unchanged(ledger, lane ^ 1)
    return (totals, beside) if lane & 1 == EARLY else (beside, totals)


@routine
def _try(ledger: Ledger, job: int, target: int, other: int, allowance: float) -> float:
    """Makes the move if it adds less than `allowance` to the cost. Returns what it added."""
    source = ledger.lane_of[job]
    here, there = source >> 1, target >> 1
    if source == target or duration_on(ledger.shop, job, there) == np.inf:
        return 0.0
    if other != NOBODY and duration_on(ledger.shop, other, here) == np.inf:
        return 0.0
    left, joined = changed(ledger, source, job, other), changed(ledger, target, other, job)
    our_early, our_late = _both_sides(ledger, source, left, target, joined)
    their_early, their_late = _both_sides(ledger, target, joined, source, left)
    before, theirs = ledger.costs[here], 0.0
    if here != there:
        before, theirs = before + ledger.costs[there], least_cost(ledger, there, their_early, their_late)
    ours = machine_cost(ledger, here, our_early, our_late, before + allowance - theirs)
    if here != there and ours + theirs < before + allowance:
        theirs = machine_cost(ledger, there, their_early, their_late, before + allowance - ours)
    if ours + theirs >= before + allowance:
        return 0.0
    record_change(ledger, source, left)
    record_change(ledger, target, joined)
    ledger.costs[there], ledger.costs[here] = theirs, ours
    return float(ours + theirs - before)


@inline
def _keeps_limits(ledger: Ledger) -> bool:
    for machine in range(len(ledger.rooms) if ledger.overrun_rate > 0 else 0):
        if misses(ledger.lanes[2 * machine].load, max(ledger.rooms[machine], 0.0)):
            return False
    return True


@kernel
def anneal(
    ledger: Ledger,
    lanes: Ints,
    rng: Rng,
    temperature: float,
    trials: int,
    best: Ints,
    above_best: float,
) -> float:
    """Keeps in `best` the cheapest lanes seen that keep the limits. Returns the present cost less theirs."""
    next_copy = ledger.crossings[0] = 0
    for trial in range(trials):
        if ledger.crossings[0] > _MOST_CROSSINGS_A_STEP:
            break
        job, target, other = _propose(ledger, lanes, rng)
        above_best += _try(ledger, job, target, other, -temperature * math.log(1 - uniform(rng)))
        # Copying is paced, or a large plan that improves at every trial would do nothing else.
        if above_best < -1e-6 * temperature and trial >= next_copy and _keeps_limits(ledger):
            for each in range(len(best)):
                best[each] = ledger.lane_of[each]
            above_best, next_copy = 0.0, trial + len(best) // 32
    return above_best


def search(run: ShopRun, stream: int) -> Worker:
    """Reheats the best plan again and again, for longer each time and to a temperature drawn by lot."""
    shop, jobs = run.shop, len(run.shop.jobs)
    generator, rng = np.random.default_rng([run.limits.seed, stream]), new_rng(run.limits.seed, stream)
    duration = extreme_durations(shop)[0].mean()
    rate = (shop.jobs["early_cost"].mean() + shop.jobs["late_cost"].mean()) / 2 or 1.0
    trials_a_job = 10.0
    while run.work < _HEAD_START_A_JOB * jobs:
        yield Step(0.0, rest=1.0)
    while True:
        assert run.plan is not None
        lanes, feasible = lanes_in(shop, run.plan), not run.plan.overrun
        # Heat is only of use if there is time to cool down again.
        hottest = min(1.0, trials_a_job / 1000) * (duration * rate or 1.0)
        temperature = hottest * 10 ** generator.uniform(-1.2, 0.2)
        temperature *= 1e-4 if generator.random() < 0.25 else 1.0  # fractional durations leave much finer gains
        overrun_rate = rate * jobs / len(shop.machines) * 10 ** generator.uniform(*((-1, 1) if feasible else (0, 4)))
        for machines in _crews(shop, generator):
            own = np.flatnonzero(np.isin(lanes >> 1, machines))
            if len(own):
                part = Shop(shop.jobs[own], shop.machines[machines], shop.durations[own], shop.setups)
                ledger = ledger_of(
                    part, 2 * np.searchsorted(machines, lanes[own] >> 1) + (lanes[own] & 1), overrun_rate
                )
                found = yield from _cool(run, ledger, rng, temperature, trials_a_job * len(own))
                lanes[own] = 2 * machines[found >> 1] + (found & 1)
            if run.is_closing():
                break
        yield Step(1e5 + 500 * jobs, plan_from(shop, lanes))
        trials_a_job = min(1.6 * trials_a_job, 20_000)


def open_lanes(shop: Shop) -> Ints:
    return np.flatnonzero(np.column_stack([has_early_lane(shop), np.full(len(shop.machines), allows_late(shop))]))


def _crews(shop: Shop, generator: np.random.Generator) -> list[Ints]:
    """Groups of machines that are searched together: all of them, unless their trees would be too large."""
    machines = len(shop.machines)
    size = max(2, int(math.sqrt(_MOST_TREE_NODES * machines / (2 * len(shop.jobs)))))
    return [np.sort(crew) for crew in np.array_split(generator.permutation(machines), math.ceil(machines / size))]


def _cool(run: ShopRun, ledger: Ledger, rng: Rng, hottest: float, trials: float) -> Generator[Step, None, Ints]:
    """The best lanes found. When the run closes it returns without yielding, so that they still reach the run."""
    room, jobs = rooms(ledger.shop), len(ledger.lane_of)
    late = allows_late(ledger.shop)
    lanes = open_lanes(ledger.shop)
    best = ledger.lane_of.copy()
    above_best = 0.0 if late or not misses(ledger.lanes["load"][::2], np.maximum(room, 0)).any() else -np.inf
    steps = max(12, int(trials / _TRIALS_A_STEP))
    each, work = int(trials / steps) + 1, 300.0 * jobs
    temperatures: Floats = np.geomspace(hottest, hottest * _COOLING, steps)
    for temperature in temperatures.tolist():
        above_best = anneal(ledger, lanes, rng, temperature, each, best, above_best)
        if run.is_closing():
            break
        yield Step(work + 3e4 + each * (20 + 16 * math.log2(jobs + 1)) + 10 * ledger.crossings[0])
        work = 0.0
    return best if above_best > -np.inf else ledger.lane_of
