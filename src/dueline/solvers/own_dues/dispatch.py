"""First plans from priority rules, in about linear time."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.bitset import flip, next_member, words_for
from dueline.solvers.core.kernel import inline, kernel
from dueline.solvers.core.shop import Shop, duration_on, extreme_durations, no_family_yet
from dueline.solvers.core.timing import Plan, timed
from dueline.solvers.own_dues.board import mean_duration

_MOST_LOOKS = 8_000_000
_MOST_MACHINES_A_LOOK = 32


class Rule(NamedTuple):
    """Jobs join a pool at their `call` times. Of the first few by `rank`, the one that wastes least goes next."""

    by_call: Ints
    call: Floats
    by_rank: Ints
    rank: Ints
    weight: Floats  # waste counts less for a weightier job
    looks: int
    setup_weight: float


class Desk(NamedTuple):
    pool: Ints
    free: Floats
    family: Ints
    order: Ints
    machine: Ints


def dispatched(shop: Shop, *, by_ratio: bool, foresight: float = 0.0, setup_weight: float = 0.0) -> Plan:
    """Among the jobs due within `foresight` jobs' time: the most urgent, or the dearest for its duration."""
    jobs, shortest = shop.jobs, extreme_durations(shop)[0]
    date, ahead = np.minimum(jobs["due"], jobs["latest_end"]), foresight * mean_duration(shop)
    weight, priority = np.ones(len(jobs)), np.minimum(jobs["latest_end"], date + ahead)
    if by_ratio:
        weight = jobs["late_cost"] + (1e-6 * jobs["late_cost"].mean() or 1.0)
        weight[jobs["latest_end"] < np.inf] = 1e3 * weight.max()
        priority = shortest / weight
    return _by_rule(shop, np.maximum(jobs["release"], date - shortest - ahead), priority, weight, setup_weight)


def dispatched_near(shop: Shop, ends: Floats) -> Plan:
    """The jobs in the order that rough end times suggest."""
    shortest = extreme_durations(shop)[0]
    starts = ends - shortest * (0.5 if len(shop.machines) == 1 else 1.0)
    return _by_rule(shop, starts, starts, np.ones(len(ends)), 0.0)


def dispatched_around(shop: Shop, ends: Floats) -> Plan:
    """The same where the times may have drifted: the jobs that mind least run sooner or later, to absorb that."""
    jobs, shortest = shop.jobs, extreme_durations(shop)[0]
    rate = jobs["early_cost"] + jobs["late_cost"]
    rate = rate + (1e-6 * rate.mean() or 1.0)
    ease = shortest / rate
    leeway = 0.003 * shortest.sum() / len(shop.machines) * np.minimum(ease / (np.quantile(ease, 0.8) or 1.0), 1) ** 2
    return _by_rule(shop, ends - shortest - shortest.mean() / 2 - leeway, ease, rate, 2.0 * shop.setups.any())


def _by_rule(shop: Shop, call: Floats, priority: Floats, weight: Floats, setup_weight: float) -> Plan:
    jobs, machines, by_rank = len(shop.jobs), len(shop.machines), np.argsort(priority, kind="stable")
    rank = np.empty_like(by_rank)
    rank[by_rank] = np.arange(jobs)
    affordable = _MOST_LOOKS // (jobs * min(machines, _MOST_MACHINES_A_LOOK))
    looks = min(max(affordable, 1), 48) if setup_weight else 1
    rule = Rule(np.argsort(call, kind="stable"), call, by_rank, rank, weight, looks, setup_weight)

    free, family = shop.machines["available_from"].copy(), np.full(machines, no_family_yet(shop))
    desk = Desk(np.zeros(words_for(jobs), np.int64), free, family, np.empty_like(rank), np.empty_like(rank))
    dispatch(shop, rule, desk)
    return timed(shop, desk.order, desk.machine)


@inline
def _best_machine(shop: Shop, rule: Rule, desk: Desk, job: int, first: int, now: float) -> tuple[float, int]:
    """The least waste of running `job` next: the wait for it, its setup and its duration."""
    least, chosen, machines = np.inf, -1, len(desk.free)
    for turn in range(machines):
        if turn >= _MOST_MACHINES_A_LOOK and chosen >= 0:
            break
        machine = first + turn if first + turn < machines else first + turn - machines
        setup = shop.setups[desk.family[machine], shop.jobs[job].family]
        start = max(desk.free[machine] + setup, shop.jobs[job].release, now)
        waste = start - now + rule.setup_weight * setup + duration_on(shop, job, machine)
        least, chosen = (waste, machine) if waste < least else (least, chosen)
    return least, chosen


@kernel
def dispatch(shop: Shop, rule: Rule, desk: Desk) -> None:
    machines, called, lowest, now = len(desk.free), 0, 0, -np.inf
    for place in range(len(desk.order)):
        first, soonest = place * _MOST_MACHINES_A_LOOK % machines, np.inf
        for turn in range(min(machines, _MOST_MACHINES_A_LOOK)):
            soonest = min(soonest, desk.free[(first + turn) % machines])
        now = max(now, soonest)
        while called < len(desk.order) and (called == place or rule.call[rule.by_call[called]] <= now):
            flip(desk.pool, rule.rank[rule.by_call[called]])
            lowest, called = min(lowest, rule.rank[rule.by_call[called]]), called + 1

        least, job, machine = np.inf, -1, -1
        rank = lowest = next_member(desk.pool, lowest)
        for look in range(min(rule.looks, called - place)):
            rank = next_member(desk.pool, rank + 1) if look else rank
            waste, best = _best_machine(shop, rule, desk, rule.by_rank[rank], first, soonest)
            if waste / rule.weight[rule.by_rank[rank]] < least:
                least, job, machine = waste / rule.weight[rule.by_rank[rank]], rule.by_rank[rank], best
        own = shop.jobs[job]
        start = max(desk.free[machine] + shop.setups[desk.family[machine], own.family], own.release)
        start = max(start, rule.call[job]) if own.early_cost > 0 else start
        desk.free[machine], desk.family[machine] = start + duration_on(shop, job, machine), own.family
        desk.order[place], desk.machine[job] = job, machine
        flip(desk.pool, rule.rank[job])
