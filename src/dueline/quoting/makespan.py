"""The earliest date by which all jobs can be finished, found by asking which dates can be kept."""

import time
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Ints
from dueline.model.problem import Problem
from dueline.model.times import get_durations, get_openings, get_time_factors
from dueline.model.transforms import with_objective
from dueline.solvers.core.limits import DEFAULT_SECONDS
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.entry import solve

_MOST_TRIES = 40


class Makespan(NamedTuple):
    """Some plan is done by `date`, and none before `lower_bound`. Where the two are equal, that is proven."""

    date: float
    lower_bound: float
    runtime: float


def minimize_makespan(
    problem: Problem, *, time_limit: float | None, seed: int = 0, threads: int | None = None
) -> Makespan:
    """For jobs that only the machines limit. The problem's due date and costs play no part."""
    from dueline.solvers.core.kernel import load
    from dueline.solvers.core.shop import build_shop
    from dueline.solvers.no_plan import KERNELS, bound_makespan

    if not problem.job_count:
        return Makespan(0.0, 0.0, 0.0)
    load(*KERNELS)
    began = time.perf_counter()
    jobs = with_objective(problem, due=None, late_cost=1, no_late=True)
    shop, units = build_shop(jobs)
    step = float(units.time) * units.whole_times
    bound, date = float(units.to_times(np.array(bound_makespan(shop, units)))), _compute_greedy_makespan(jobs)

    spent, seconds = time.perf_counter() - began, DEFAULT_SECONDS if time_limit is None else time_limit
    untried, due = bound, bound  # the bound is often the answer
    for _ in range(_MOST_TRIES):
        if spent >= seconds or not is_beyond(date, untried):
            break
        result = solve(jobs.replace(due=due), time_limit=(seconds - spent) / 3, seed=seed, threads=threads)
        if result.interrupted:
            raise KeyboardInterrupt
        spent += result.runtime
        if result.schedule is None:
            untried = due + step
            bound = untried if result.status == "infeasible" else bound
        else:
            date = min(date, _compute_makespan(jobs, result.schedule.machine))
        due = untried + ((date - untried) / 2 if step == 0 else (date - untried) // (2 * step) * step)
    return Makespan(date, bound if is_beyond(date, bound) else date, spent)


def _compute_makespan(problem: Problem, machine: Ints) -> float:
    load = np.bincount(machine, get_durations(problem, machine), len(problem.machines))
    return float((get_openings(problem) + load)[machine].max())


def _compute_greedy_makespan(problem: Problem) -> float:
    """Longest job first, each to the machine that would end it soonest."""
    if problem.durations.ndim == 1 and problem.job_count > 20_000:
        schedule = solve(problem).schedule
        assert schedule is not None
        return _compute_makespan(problem, schedule.machine)
    durations, factor = problem.durations.reshape(problem.job_count, -1), get_time_factors(problem)
    free, machine = get_openings(problem), np.empty(problem.job_count, np.int64)
    for job in np.argsort(-durations.min(axis=1), kind="stable").tolist():
        ends = free + durations[job] * factor
        machine[job] = ends.argmin()
        free[machine[job]] = ends[machine[job]]
    return _compute_makespan(problem, machine)
