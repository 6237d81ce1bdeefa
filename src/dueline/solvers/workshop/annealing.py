"""Simulated annealing over lists of jobs."""

import math
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, spliced
from dueline.solvers.core.random_numbers import Rng, below, uniform
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, mean_duration, typical_rate
from dueline.solvers.workshop.list_scheduling import Reach
from dueline.solvers.workshop.min_cost_flow import Network, new_network
from dueline.solvers.workshop.neighbourhoods import critical_job, delay, move_or_swap
from dueline.solvers.workshop.passes import Timetable, backward, copy_timetable, forward, mark_machines, sort_by_start
from dueline.solvers.workshop.reinsertion import Recreation, reinsert
from dueline.solvers.workshop.steadiness import Steadiness, late_jobs_in, moves_in, no_steadiness, send_home
from dueline.solvers.workshop.timing import best_timed, delays_in, drop_idle_delays, time_exactly, timetable_of

CURRENT, BEST = 0, 1
_CRITICAL_SHARE, _DELAY_SHARE, _REINSERTION_SHARE = 0.8, 0.02, 0.12
_RETIMING_EVERY = 60
# How much more steeply cost counts beyond what a steady plan may cost.
_BEYOND = 4.0


class Annealer(NamedTuple):
    """`costs` are those of `current` and `best`, with each unit of time past a hard limit counted at `steepness`.

    With steadiness, the best is the plan within its limits that has the fewest moves, and its cost is that number
    plus a fraction that grows with its true cost.
    """

    shop: Workshop
    current: Timetable
    trial: Timetable
    best: Timetable
    costs: Floats
    network: Network
    recreation: Recreation
    carried: Ints
    steepness: float
    steadiness: Steadiness


def new_annealer(shop: Workshop, reach: Reach, plan: Plan, strictness: float) -> Annealer:
    """Missing a hard limit costs `strictness` times as much as a typical job's being late."""
    jobs, rate = len(shop.jobs), typical_rate(shop)
    tables = [timetable_of(shop, plan.order, plan.machine, delays_in(shop, plan)) for _ in range(3)]
    push_cost = np.full(len(tables[0].slots), strictness * rate)
    removed, precedes = np.zeros((2, jobs), np.int64)
    recreation = Recreation(reach, removed, precedes, push_cost, rate, mean_duration(shop))
    scratch = (new_network(shop), recreation, np.zeros(jobs, np.int64))
    return Annealer(
        shop, tables[0], tables[1], tables[2], np.full(2, np.inf), *scratch, strictness * rate, no_steadiness()
    )


def best_plan(annealer: Annealer) -> Plan:
    slots = annealer.best.slots[: len(annealer.shop.jobs)]
    return best_timed(annealer.shop, annealer.best.order, slots["machine"], slots["not_before"])


@spliced
def _change(annealer: Annealer, rng: Rng) -> int:
    """Makes one move on the trial, and returns the first place of the list that has changed."""
    shop, trial, steadiness = annealer.shop, annealer.trial, annealer.steadiness
    job = critical_job(shop, trial, rng) if uniform(rng) < _CRITICAL_SHARE else below(rng, len(trial.order))
    if steadiness.price > 0:
        if uniform(rng) < 0.2:
            return send_home(shop, trial, steadiness, rng, annealer.carried)
        if len(steadiness.new) and uniform(rng) < 0.4:
            job = steadiness.new[below(rng, len(steadiness.new))]
    kind = uniform(rng)
    if kind < _DELAY_SHARE:
        return delay(shop, trial, job, rng)
    if kind < _DELAY_SHARE + _REINSERTION_SHARE:
        return reinsert(shop, trial, annealer.recreation, job, annealer.steepness, rng)
    return move_or_swap(shop, trial, job, rng, annealer.carried)


@spliced
def _scores(annealer: Annealer, cost: float, moves: int) -> tuple[float, float]:
    """What the trial counts as for the annealing, and as a best plan."""
    steadiness = annealer.steadiness
    if steadiness.price == 0 or cost == np.inf:
        return cost, cost
    too_late = max(late_jobs_in(annealer.shop, annealer.trial, steadiness) - steadiness.most_late, 0)
    too_dear = max(cost - steadiness.most_cost, 0.0)
    typical = annealer.recreation.rate * annealer.recreation.duration
    score = cost + steadiness.price * moves + _BEYOND * too_dear + 2 * min(steadiness.price, 5 * typical) * too_late
    return score, np.inf if too_late or too_dear else moves + cost / (2 * steadiness.most_cost + 1e-300)


@kernel
def anneal(annealer: Annealer, rng: Rng, temperature: float, tries: int) -> None:
    shop, trial, costs, jobs = annealer.shop, annealer.trial, annealer.costs, len(annealer.shop.jobs)
    mark_machines(shop, trial)
    for turn in range(tries):
        most = costs[CURRENT] - temperature * math.log(1 - uniform(rng))
        # Moves are priced with the delays as they stand, so those are renewed now and then.
        retimes = turn % _RETIMING_EVERY == 0
        first = 0 if retimes else _change(annealer, rng)
        if first == jobs:
            continue
        moves = moves_in(trial, annealer.steadiness) if annealer.steadiness.price > 0 else 0
        room, cost = most - annealer.steadiness.price * moves, np.inf
        if retimes:
            if costs[CURRENT] < np.inf and uniform(rng) < 0.7:
                for slot in trial.slots:
                    slot.not_before = 0.0
            cost = time_exactly(shop, trial, annealer.network, annealer.steepness)
        elif room >= 0:
            cost = forward(shop, trial, first, jobs, annealer.steepness, room)
            if cost <= room:
                cost += backward(shop, trial, jobs, room - cost)
        score, merit = _scores(annealer, cost, moves)
        if merit < costs[BEST]:
            copy_timetable(trial, annealer.best)
            costs[BEST] = merit
        if score <= most:
            sort_by_start(shop, trial)
            drop_idle_delays(trial)
            copy_timetable(trial, annealer.current)
            costs[CURRENT] = score
        else:
            copy_timetable(annealer.current, trial)
