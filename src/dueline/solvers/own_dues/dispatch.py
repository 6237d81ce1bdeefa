"""First plans from priority rules, in about linear time."""

from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.bitset import count_words, find_next_member, flip
from dueline.solvers.core.kernel import inline, kernel
from dueline.solvers.core.shop import Shop, bound_durations, get_duration, get_first_row
from dueline.solvers.core.timing import Plan, time_plan
from dueline.solvers.own_dues.search_state import compute_mean_duration

_MOST_LOOKS = 8_000_000
_MOST_MACHINES_A_LOOK = 32


class DispatchRule(NamedTuple):
    """Jobs join a pool at their `call` times. Of the first few by `rank`, the one that wastes least goes next."""

    by_call: Ints
    call: Floats
    by_rank: Ints
    rank: Ints
    weight: Floats  # waste counts less for a weightier job
    looks: int
    setup_weight: float


class DispatchState(NamedTuple):
    """The waiting jobs as a set of ranks, each machine's free time and family, and the plan so far."""

    pool: Ints
    free: Floats
    family: Ints
    order: Ints
    machine: Ints


def dispatch_by_date(shop: Shop, *, by_ratio: bool, foresight: float = 0.0, setup_weight: float = 0.0) -> Plan:
    """Make a plan that next runs, of the jobs due within `foresight` jobs' time, the most urgent or the dearest."""
    jobs, shortest = shop.jobs, bound_durations(shop)[0]
    date, ahead = np.minimum(jobs["due"], jobs["latest_end"]), foresight * compute_mean_duration(shop)
    weight, priority = np.ones(len(jobs)), np.minimum(jobs["latest_end"], date + ahead)
    if by_ratio:
        weight = jobs["late_cost"] + (1e-6 * jobs["late_cost"].mean() or 1.0)
        weight[jobs["latest_end"] < np.inf] = 1e3 * weight.max()
        priority = shortest / weight
    return _apply_rule(shop, np.maximum(jobs["release"], date - shortest - ahead), priority, weight, setup_weight)


def dispatch_in_order(shop: Shop, ends: Floats) -> Plan:
    """Make a plan with the jobs in the order that rough end times suggest."""
    shortest = bound_durations(shop)[0]
    starts = ends - shortest * (0.5 if len(shop.machines) == 1 else 1.0)
    return _apply_rule(shop, starts, starts, np.ones(len(ends)), 0.0)


def dispatch_with_leeway(shop: Shop, ends: Floats) -> Plan:
    """As `dispatch_in_order`, but the jobs that mind least may run sooner or later, to absorb drift in the times."""
    jobs, shortest = shop.jobs, bound_durations(shop)[0]
    rate = jobs["early_cost"] + jobs["late_cost"]
    rate = rate + (1e-6 * rate.mean() or 1.0)
    ease = shortest / rate
    leeway = 0.003 * shortest.sum() / len(shop.machines) * np.minimum(ease / (np.quantile(ease, 0.8) or 1.0), 1) ** 2
    return _apply_rule(shop, ends - shortest - shortest.mean() / 2 - leeway, ease, rate, 2.0 * shop.setups.any())


def _apply_rule(shop: Shop, call: Floats, priority: Floats, weight: Floats, setup_weight: float) -> Plan:
    jobs, machines, by_rank = len(shop.jobs), len(shop.machines), np.argsort(priority, kind="stable")
    rank = np.empty_like(by_rank)
    rank[by_rank] = np.arange(jobs)
    affordable = _MOST_LOOKS // (jobs * min(machines, _MOST_MACHINES_A_LOOK))
    looks = min(max(affordable, 1), 48) if setup_weight else 1
    rule = DispatchRule(np.argsort(call, kind="stable"), call, by_rank, rank, weight, looks, setup_weight)

    free, family = shop.machines["available_from"].copy(), np.full(machines, get_first_row(shop))
    state = DispatchState(np.zeros(count_words(jobs), np.int64), free, family, np.empty_like(rank), np.empty_like(rank))
    dispatch(shop, rule, state)
    return time_plan(shop, state.order, state.machine)


@inline
def _choose_machine(
    shop: Shop, rule: DispatchRule, state: DispatchState, job: int, first: int, now: float
) -> tuple[float, int]:
    """The least waste of running `job` next: the wait for it, its setup and its duration."""
    least, chosen, machines = np.inf, -1, len(state.free)
    for turn in range(machines):
        if turn >= _MOST_MACHINES_A_LOOK and chosen >= 0:
            break
        machine = first + turn if first + turn < machines else first + turn - machines
        setup = shop.setups[state.family[machine], shop.jobs[job].family]
        start = max(state.free[machine] + setup, shop.jobs[job].release, now)
        waste = start - now + rule.setup_weight * setup + get_duration(shop, job, machine)
        least, chosen = (waste, machine) if waste < least else (least, chosen)
    return least, chosen


@kernel
def dispatch(shop: Shop, rule: DispatchRule, state: DispatchState) -> None:
    """Fill in the state's `order` and `machine`, one job at a time, as the rule says."""
    machines, called, lowest, now = len(state.free), 0, 0, -np.inf
    for place in range(len(state.order)):
        first, soonest = place * _MOST_MACHINES_A_LOOK % machines, np.inf
        for turn in range(min(machines, _MOST_MACHINES_A_LOOK)):
            soonest = min(soonest, state.free[(first + turn) % machines])
        now = max(now, soonest)
        while called < len(state.order) and (called == place or rule.call[rule.by_call[called]] <= now):
            flip(state.pool, rule.rank[rule.by_call[called]])
            lowest, called = min(lowest, rule.rank[rule.by_call[called]]), called + 1

        least, job, machine = np.inf, -1, -1
        rank = lowest = find_next_member(state.pool, lowest)
        for look in range(min(rule.looks, called - place)):
            rank = find_next_member(state.pool, rank + 1) if look else rank
            waste, best = _choose_machine(shop, rule, state, rule.by_rank[rank], first, soonest)
            if waste / rule.weight[rule.by_rank[rank]] < least:
                least, job, machine = waste / rule.weight[rule.by_rank[rank]], rule.by_rank[rank], best
        own = shop.jobs[job]
        start = max(state.free[machine] + shop.setups[state.family[machine], own.family], own.release)
        start = max(start, rule.call[job]) if own.early_cost > 0 else start
        state.free[machine], state.family[machine] = start + get_duration(shop, job, machine), own.family
        state.order[place], state.machine[job] = job, machine
        flip(state.pool, rule.rank[job])
