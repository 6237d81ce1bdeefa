"""Simulated annealing over lists of jobs."""

import math
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, routine
from dueline.solvers.core.random_numbers import Rng, below, uniform
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, mean_duration
from dueline.solvers.workshop.list_scheduling import Reach
from dueline.solvers.workshop.min_cost_flow import Network, new_network
from dueline.solvers.workshop.neighbourhoods import critical_job, delay, move_or_swap
from dueline.solvers.workshop.passes import Timetable, backward, copy_timetable, forward, mark_machines, sort_by_start
from dueline.solvers.workshop.reinsertion import Recreation, reinsert
from dueline.solvers.workshop.timing import best_timed, delays_in, drop_idle_delays, time_exactly, timetable_of

TUNE = np.array([3, 0.2, 0.05, 0.3, 5, 1, 0.25, 0.03, 0.6, 200, 0, 0, 0, 0, 0, 0.0])

CURRENT, BEST = 0, 1


class Annealer(NamedTuple):
    """`costs` are those of `current` and `best`, with each unit of time past a hard limit counted at `steepness`."""

    shop: Workshop
    current: Timetable
    trial: Timetable
    best: Timetable
    costs: Floats
    network: Network
    recreation: Recreation
    carried: Ints
    steepness: float


def typical_rate(shop: Workshop) -> float:
    jobs = shop.jobs
    rates = jobs["late_cost"] + jobs["early_cost"] + jobs["late_fee"] / mean_duration(shop)
    return float(rates[rates > 0].mean()) if rates.any() else 1.0


def new_annealer(shop: Workshop, reach: Reach, plan: Plan, strictness: float) -> Annealer:
    """Missing a hard limit costs `strictness` times as much as a typical job's being late."""
    jobs, rate = len(shop.jobs), typical_rate(shop)
    tables = [timetable_of(shop, plan.order, plan.machine, delays_in(shop, plan)) for _ in range(3)]
    push_cost = np.full(len(tables[0].slots), strictness * rate)
    removed, precedes = np.zeros((2, jobs), np.int64)
    recreation = Recreation(reach, removed, precedes, push_cost, rate, mean_duration(shop), TUNE)
    scratch = (new_network(shop), recreation, np.zeros(jobs, np.int64))
    return Annealer(shop, tables[0], tables[1], tables[2], np.full(2, np.inf), *scratch, strictness * rate)


def best_plan(annealer: Annealer) -> Plan:
    slots = annealer.best.slots[: len(annealer.shop.jobs)]
    return best_timed(annealer.shop, annealer.best.order, slots["machine"], slots["not_before"])


@routine
def _accept(annealer: Annealer, cost: float) -> None:
    sort_by_start(annealer.shop, annealer.trial)
    drop_idle_delays(annealer.trial)
    copy_timetable(annealer.trial, annealer.current)
    annealer.costs[CURRENT] = cost
    if cost < annealer.costs[BEST]:
        copy_timetable(annealer.trial, annealer.best)
        annealer.costs[BEST] = cost


@kernel
def anneal(annealer: Annealer, rng: Rng, temperature: float, moves: int) -> int:
    """Tries that many moves, and returns how many it took."""
    shop, trial, jobs, taken = annealer.shop, annealer.trial, len(annealer.shop.jobs), 0
    tune = annealer.recreation.tune
    mark_machines(shop, trial)
    for move in range(moves):
        most = annealer.costs[CURRENT] - temperature * math.log(1 - uniform(rng))
        job = critical_job(shop, trial, rng) if uniform(rng) < tune[8] else below(rng, jobs)
        kind, cost = uniform(rng), np.inf
        if move % int(tune[9]) == 0:
            if annealer.costs[CURRENT] < np.inf:
                for slot in trial.slots:
                    slot.not_before = 0.0
            cost = time_exactly(shop, trial, annealer.network, annealer.steepness)
        elif kind < tune[7]:
            delay(shop, trial, job, rng)
            cost = time_exactly(shop, trial, annealer.network, annealer.steepness)
        else:
            if kind < tune[7] + tune[6]:
                first = reinsert(shop, trial, annealer.recreation, job, annealer.steepness, rng)
            else:
                first = move_or_swap(shop, trial, job, rng, annealer.carried)
            if first == jobs:
                continue
            cost = forward(shop, trial, first, jobs, annealer.steepness, most)
            if cost <= most:
                cost += backward(shop, trial, jobs, most - cost)
        if cost <= most:
            taken += cost != annealer.costs[CURRENT]
            _accept(annealer, cost)
        else:
            copy_timetable(annealer.current, trial)
    return taken
