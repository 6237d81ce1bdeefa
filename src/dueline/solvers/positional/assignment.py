"""Jobs to slots as an assignment problem, for machines that are not proportional or do not start together."""

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.problem import Problem
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.positional.lanes import Lanes, build_lanes
from dueline.solvers.positional.slots import list_slots


def estimate_seconds(problem: Problem) -> float:
    """Return a cautious guess that depends on size alone, so that the choice of method can be repeated."""
    return 8e-10 * problem.job_count**2 * (problem.job_count + 2 * len(problem.machines))


def assign_lanes(problem: Problem, early_cost: float, late_cost: float | None) -> Lanes:
    """Return the best plan if every machine that is available before the due date has room enough."""
    from scipy.optimize import linear_sum_assignment

    count, machines = problem.job_count, len(problem.machines)
    durations = problem.durations.reshape(count, -1) * get_time_factors(problem)
    wait = np.zeros(machines) if problem.common_due is None else get_openings(problem) - problem.common_due
    late = np.arange(2 * machines) >= machines
    rate = np.where(late, late_cost or 0.0, early_cost)
    is_open = np.where(late, late_cost is not None, np.tile((wait < 0) | (problem.due is None), 2))
    delay = np.where(late, np.tile(np.maximum(wait, 0), 2) * rate, 0.0)

    # A lane's slots only get dearer, so one whose last slot stays empty needs no more of them.
    length = is_open * _estimate_lengths(durations, rate, is_open)
    while True:
        lane, depth = list_slots(np.zeros_like(length), length)
        time = durations[:, lane % machines]
        able = np.isfinite(time)
        cost = np.where(able, time, 0) * (rate[lane] * (depth + late[lane])) + delay[lane]
        slot = linear_sum_assignment(np.where(able, cost, np.inf))[1]
        full = is_open & (np.bincount(lane[slot], minlength=2 * machines) == length) & (length < count)
        if not full.any() or not cost[np.arange(count), slot].any():
            return build_lanes(problem, lane[slot] % machines, late[lane[slot]], -depth[slot])
        length[full] = np.minimum(2 * length[full], count)


def _estimate_lengths(durations: Floats, rate: Floats, is_open: Floats) -> Ints:
    """Each lane's length in a greedy plan, with some to spare; so every job has a slot that it can take."""
    times = np.tile(durations, 2)
    able = np.isfinite(times) & is_open
    times = np.where(able, times, 0)
    length = np.zeros(len(rate), np.int64)
    for job in np.argsort(-durations.min(axis=1)):
        length[np.where(able[job], times[job] * rate * (length + 0.5), np.inf).argmin()] += 1
    return np.minimum(length + length // 3 + 3, len(durations))
