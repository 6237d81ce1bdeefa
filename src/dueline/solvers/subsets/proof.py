"""The optimum of a small problem, or the jobs that make it impossible."""

from collections.abc import Generator
from typing import TypeVar

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.run import Step, Worker
from dueline.solvers.core.shop import Shop, list_durations
from dueline.solvers.core.timing import Plan, time_all, time_plan
from dueline.solvers.subsets.one_machine import MOST_JOBS, fill, solve_all_subsets, unpack_order
from dueline.solvers.subsets.sharing import add_machine, group_useful_machines, share_jobs

KERNELS = (fill, add_machine, time_all)
Answer = TypeVar("Answer")


def estimate_work(shop: Shop) -> float:
    """Estimate the work of solving a shop by subsets, which is inf if it has too many jobs."""
    jobs, families = len(shop.jobs), len(shop.setups) - 1
    if jobs > MOST_JOBS:
        return np.inf
    groups = group_useful_machines(shop)
    extensions = 2**jobs * jobs / 2 * min(families, jobs / 2 + 1)
    return float(len(groups) * extensions * 35 * jobs + (sum(map(len, groups)) - 1) * 3**jobs)


def run_to_end(steps: Generator[Step, None, Answer]) -> Answer:
    """Run a method to its end here and now."""
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            answer: Answer = stop.value
            return answer


def prove(shop: Shop) -> Worker:
    """Yield the optimum and its bound, or an infinite bound and the jobs to blame. Yield neither if memory runs out."""
    found = yield from find_optimum(shop)
    if found is not None:
        total, plan = found
        yield (Step(0.0, plan, plan.cost) if plan else Step(0.0, bound=np.inf, conflict=find_smallest_conflict(total)))


def find_optimum(shop: Shop) -> Generator[Step, None, tuple[Floats, Plan | None] | None]:
    """Return the least cost of every subset, and the best plan if there is one. None if memory ran out."""
    machines, tables = [], []
    for group in group_useful_machines(shop):
        table = yield from solve_all_subsets(shop, group[0])
        if table is None:
            return None
        machines += group
        tables += [table] * len(group)
    total, shares = yield from share_jobs([cost for cost, _ in tables], largest=False)
    if total[-1] == np.inf:
        return total, None
    queues = [unpack_order(share, int(orders[share])) for share, (_, orders) in zip(shares, tables, strict=True)]
    order = np.array([job for queue in queues for job in queue])
    machine = np.empty(len(order), np.int64)
    machine[order] = np.repeat(machines, [len(queue) for queue in queues])
    return total, time_plan(shop, order, machine)


def find_smallest_conflict(total: Floats) -> Ints:
    """Return the smallest set of jobs that has no plan, whichever of the others join it.

    With setups, one more job can make a set possible, by bridging a long changeover.
    """
    jobs = len(total).bit_length() - 1
    hopeless = total == np.inf
    for job in range(jobs):
        halves = hopeless.reshape(-1, 2, 1 << job)
        halves[:, 0] &= halves[:, 1]
    subset = min(np.flatnonzero(hopeless).tolist(), key=int.bit_count)
    return np.flatnonzero(subset >> np.arange(jobs) & 1)


def minimise_makespan(shop: Shop) -> float:
    """Return the earliest time by which all jobs can be done, where only the machines limit them."""
    finishes = []
    for group in group_useful_machines(shop):
        load = np.zeros(1)
        for duration in list_durations(shop, group[0]):
            load = np.append(load, load + duration)
        load[1:] += shop.machines["available_from"][group[0]]
        finishes += [load] * len(group)
    return float(run_to_end(share_jobs(finishes, largest=True))[0][-1])
