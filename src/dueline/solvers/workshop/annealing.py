"""Simulated annealing over lists of jobs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, routine
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import Rng, draw_below, draw_uniform
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop
from dueline.solvers.workshop.critical_paths import LATER, CriticalPaths, create_paths, find_critical_paths
from dueline.solvers.workshop.min_cost_flow import Network, create_network
from dueline.solvers.workshop.neighbourhoods import delay, move_or_swap
from dueline.solvers.workshop.passes import (
    ListSchedule,
    copy_table,
    create_table,
    mark_machines,
    pass_backward,
    pass_forward,
    sort_by_start,
)
from dueline.solvers.workshop.reach import Reach
from dueline.solvers.workshop.reinsertion import Reinsertion, create_reinsertion, reinsert
from dueline.solvers.workshop.steadiness import Steadiness, count_late_jobs, count_moves, ignore_moves, send_home
from dueline.solvers.workshop.timing import EXACTLY, drop_idle_delays, fill, time_exactly, time_table

CURRENT, BEST = 0, 1
STRICTNESS = 20.0
_CRITICAL_SHARE, _DELAY_SHARE, _REINSERTION_SHARE, _RETIMING_SHARE = 0.9, 0.02, 0.12, 1 / 150
# Finding the critical paths takes as long as several moves, so it waits for this many changes of the plan.
_STALE = 4
# How much more steeply cost counts beyond what a steady plan may cost.
_BEYOND = 4.0
_A_STAGE = 3 * MILLISECOND


class Annealer(NamedTuple):
    """`costs` are those of `current` and `best`, with each unit of time past a hard limit counted at `steepness`.

    With steadiness, the best is the plan within its limits that has the fewest moves, and its cost is that number
    plus a fraction that grows with its true cost.
    """

    shop: Workshop
    current: ListSchedule
    trial: ListSchedule
    best: ListSchedule
    costs: Floats
    network: Network
    reinsertion: Reinsertion
    carried: Ints
    steepness: float
    steadiness: Steadiness
    paths: CriticalPaths
    has_early_costs: bool


def create_annealer(shop: Workshop, reach: Reach) -> Annealer:
    """Allocate an annealer for a workshop. `start_annealer` then gives it a plan."""
    current, trial, best = (create_table(shop) for _ in range(3))
    scratch = create_network(shop), create_reinsertion(shop, reach, trial), np.zeros(len(shop.jobs), np.int64)
    paths, has_early_costs = create_paths(trial), bool(shop.jobs["early_cost"].any())
    return Annealer(shop, current, trial, best, np.zeros(2), *scratch, 0.0, ignore_moves(), paths, has_early_costs)


def start_annealer(annealer: Annealer, order: Ints, machine: Ints, not_before: Floats, strictness: float) -> Annealer:
    """Load a list of jobs. Missing a hard limit costs `strictness` times as much as a typical job's being late."""
    fill(annealer.trial, order, machine, not_before)
    annealer.costs[:] = np.inf
    annealer.reinsertion.push_cost[:] = steepness = strictness * annealer.reinsertion.rate
    annealer.reinsertion.push_cost[-1] = 0.0
    return annealer._replace(steepness=steepness)


def estimate_loss(annealer: Annealer, plan: Plan) -> float:
    """Estimate what a poor move costs: a job's delay by its own length, or less in a plan that costs little."""
    jobs, delay = annealer.shop.jobs, annealer.reinsertion.rate * annealer.reinsertion.duration
    dated = int(np.count_nonzero(jobs["late_cost"] + jobs["early_cost"] + jobs["late_fee"])) or 1
    return min(delay, math.sqrt(delay * (plan.cost + annealer.steepness * plan.overrun) / dated))


def cool(annealer: Annealer, rng: Rng, hottest: float, moves: float) -> Iterator[float]:
    """Anneal from a temperature down to nothing, and yield the work of each stage."""
    a_move = 400.0 + 12.0 * len(annealer.carried)
    stages = int(moves * a_move / _A_STAGE) + 1
    for stage in range(stages, 0, -1):
        anneal(annealer, rng, hottest * stage / stages, hottest * (stage - 1) / stages, int(moves / stages) + 1)
        yield 3e4 + a_move * moves / stages


def time_best_plan(annealer: Annealer) -> Plan:
    """Return the best list that the annealer has met, with its best timing."""
    return time_table(annealer.shop, annealer.best, annealer.network, EXACTLY)


@routine
def _change(annealer: Annealer, rng: Rng) -> int:
    """Make one move on the trial, and return the first place of the list that has changed."""
    shop, trial, steadiness, paths = annealer.shop, annealer.trial, annealer.steadiness, annealer.paths
    is_critical = paths.known[0] > 0 and draw_uniform(rng) < _CRITICAL_SHARE
    entry = paths.entries[draw_below(rng, paths.known[0])] if is_critical else draw_below(rng, 2 * len(trial.order))
    job, step = entry >> 1, 1 if entry & 1 == LATER else -1
    if steadiness.price > 0:
        if draw_uniform(rng) < 0.2:
            return send_home(shop, trial, steadiness, rng, annealer.carried)
        if len(steadiness.new) and draw_uniform(rng) < 0.4:
            job = steadiness.new[draw_below(rng, len(steadiness.new))]
    kind = draw_uniform(rng)
    if kind < _REINSERTION_SHARE:
        return reinsert(shop, trial, annealer.reinsertion, job, annealer.steepness, rng)
    if kind < _REINSERTION_SHARE + _DELAY_SHARE and annealer.has_early_costs:
        trial.slots[job] = annealer.current.slots[job]  # a rejected move may have left its own times there
        return delay(shop, trial, job, rng)
    return move_or_swap(shop, trial, job, step, rng, annealer.carried)


@routine
def _score_trial(annealer: Annealer, cost: float, moves: int) -> tuple[float, float]:
    """What the trial counts as for the annealing, and as a best plan."""
    steadiness = annealer.steadiness
    if steadiness.price == 0 or cost == np.inf:
        return cost, cost
    too_late = max(count_late_jobs(annealer.shop, annealer.trial, steadiness) - steadiness.most_late, 0)
    too_dear = max(cost - steadiness.most_cost, 0.0)
    typical = annealer.reinsertion.rate * annealer.reinsertion.duration
    score = cost + steadiness.price * moves + _BEYOND * too_dear + 2 * min(steadiness.price, 5 * typical) * too_late
    return score, np.inf if too_late or too_dear else moves + cost / (2 * steadiness.most_cost + 1e-300)


@kernel
def anneal(annealer: Annealer, rng: Rng, hottest: float, coolest: float, tries: int) -> None:
    """Try `tries` moves while the temperature falls from `hottest` to `coolest`, and keep the best list."""
    shop, trial, costs, jobs = annealer.shop, annealer.trial, annealer.costs, len(annealer.shop.jobs)
    mark_machines(shop, trial)
    changes = 0
    for turn in range(tries):
        temperature = hottest + (coolest - hottest) * turn / tries
        most = costs[CURRENT] - temperature * math.log(1 - draw_uniform(rng))
        # Moves are priced with the delays as they stand, so those are renewed now and then.
        retimes = costs[CURRENT] == np.inf or (annealer.has_early_costs and draw_uniform(rng) < _RETIMING_SHARE)
        first = 0 if retimes else _change(annealer, rng)
        if first == jobs:
            continue
        moves = count_moves(trial, annealer.steadiness) if annealer.steadiness.price > 0 else 0
        room, cost = most - annealer.steadiness.price * moves, np.inf
        if retimes:
            if costs[CURRENT] < np.inf and draw_uniform(rng) < 0.7:
                for slot in trial.slots:
                    slot.not_before = 0.0
            cost = time_exactly(shop, trial, annealer.network, annealer.steepness)
        elif room >= 0:
            cost = pass_forward(shop, trial, first, jobs, annealer.steepness, room)
            if cost <= room and annealer.has_early_costs:
                cost += pass_backward(shop, trial, jobs, room - cost)
        score, merit = _score_trial(annealer, cost, moves)
        if merit < costs[BEST]:
            copy_table(trial, annealer.best, 0)
            costs[BEST] = merit
        if score <= most:
            changes += 1
            if annealer.has_early_costs:
                drop_idle_delays(trial)
            if changes >= _STALE or retimes:
                if not annealer.has_early_costs:
                    pass_backward(shop, trial, jobs, np.inf)
                sort_by_start(shop, trial)
                find_critical_paths(shop, trial, annealer.paths, annealer.has_early_costs)
                changes = 0
            copy_table(trial, annealer.current, 0)
            costs[CURRENT] = score
        else:
            copy_table(annealer.current, trial, first)
