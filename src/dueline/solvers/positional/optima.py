"""Counts and lists all optimal orders.

An order fixes each job's multiplier, whichever side of the due date its innermost job is said to be on.
So the optimal orders are the ways to choose how many jobs each machine gets, times the ways to fill
those slots with longer jobs never on larger multipliers.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dueline.model.capabilities import list_lacking
from dueline.model.columns import Ints
from dueline.model.errors import InputError, require
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.text import enquote
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.capabilities import ONE_STEP
from dueline.solvers.positional.exact import find_shared_costs
from dueline.solvers.positional.lanes import build_lanes, time_lanes
from dueline.solvers.positional.slots import TIE, build_series, find_cheapest_slots, list_slots


class _Ties(NamedTuple):
    """Jobs from the longest, beside slots from the cheapest. Equal neighbours share a group or a level."""

    job: Ints
    group: Ints
    level: Ints
    machine: Ints  # of the slots below the last level, then of every slot that could be on it
    late: Ints
    depth: Ints
    settled: int  # how many slots lie below the last level

    def list_spare_slots(self) -> dict[int, list[int]]:
        """Return the one or two slots that each machine offers on the last level."""
        slots: dict[int, list[int]] = {}
        for slot in range(self.settled, len(self.machine)):
            slots.setdefault(int(self.machine[slot]), []).append(slot)
        return slots


def explain_uncountable(problem: Problem) -> str | None:
    """Return what keeps the optimal orders from being counted, if anything."""
    costs = find_shared_costs(problem)
    if used := list_lacking(problem, ONE_STEP):
        return f"plain jobs of one step, and this problem uses {' and '.join(map(enquote, used))}"
    if problem.due is not None:
        return "a free due date, and this problem gives one"
    if problem.durations.ndim == 2:
        return "identical or proportional machines, and this problem has durations by machine"
    if costs is None and problem.job_count:
        return "one early cost and one late cost for all jobs, and here they differ by job"
    if costs and 0 in costs:
        return f"positive costs, and {'early_cost' if costs[0] == 0 else 'late_cost'} is 0"
    if not problem.durations.all():
        return f"positive durations, and job {enquote(problem.name[problem.durations.argmin()])} has duration 0"
    return None


def _find_ties(problem: Problem) -> _Ties:
    if reason := explain_uncountable(problem):
        raise InputError(f"Optimal orders are defined for {reason}. Use solve for one best plan.")
    costs = find_shared_costs(problem)
    if costs is None:
        none = np.empty(0, np.int64)
        return _Ties(none, none, none, none, none, none, 0)
    offer = build_series(get_time_factors(problem), get_openings(problem), *costs)
    cheaper, tied = find_cheapest_slots(offer, problem.job_count)
    lane, depth = list_slots(np.zeros_like(cheaper), cheaper)
    multiplier = offer.get_multipliers(lane, depth)
    order = np.argsort(multiplier, kind="stable")
    rising = np.append(multiplier[order], np.full(problem.job_count - len(lane), np.inf))
    level = np.append(0, np.cumsum(rising[1:] > rising[:-1] * (1 + TIE)))
    job = np.argsort(-problem.durations, kind="stable")
    group = np.append(0, np.cumsum(np.diff(problem.durations[job]) != 0))
    lane, depth = np.append(lane[order], tied), np.append(depth[order], cheaper[tied])
    return _Ties(job, group, level, offer.machine[lane], offer.late[lane].astype(np.int64), depth, len(order))


def _factorise(ties: _Ties) -> tuple[int, Counter[int]]:
    """The ways to share the last level among machines, and the power of each factorial in the rest."""
    powers = Counter(np.bincount(ties.group).tolist()) + Counter(np.bincount(ties.level).tolist())
    powers.subtract(np.bincount(ties.group + ties.level).tolist())
    offers = Counter(map(len, ties.list_spare_slots().values()))
    return _count_shares(len(ties.job) - ties.settled, offers[1], offers[2]), powers


def _count_shares(jobs: int, singles: int, doubles: int) -> int:
    """The coefficient of x**jobs in (1 + x)**singles * (1 + x + x*x)**doubles, by its recurrence."""
    s, d = singles, doubles
    older, old, ways = 0, 0, 1
    for k in range(jobs):
        total = (s + d - 2 * k) * ways + (s + 3 * d - 2 * (k - 1)) * old + (s + 2 * d - (k - 2)) * older
        older, old, ways = old, ways, total // (k + 1)
    return ways


def count_optimal_schedules(problem: Problem) -> int:
    """Count the optimal orders exactly. Two plans are one order if every machine runs the same sequence.

    Args:
        problem: It needs identical or proportional machines, a free due date, positive costs that all jobs share,
            and positive durations.

    Returns:
        The number of plans that `optimal_schedules` would yield.

    Raises:
        InputError: The problem is of another kind.
    """
    require(problem, Problem, "count_optimal_schedules")
    ways, powers = _factorise(_find_ties(problem))
    above = math.prod(math.factorial(size) ** power for size, power in powers.items() if power > 0)
    below = math.prod(math.factorial(size) ** -power for size, power in powers.items() if power < 0)
    return int(ways * above // below)


def estimate_digits(problem: Problem) -> float:
    """Return the count's logarithm to base 10, for counts too long to be worth working out."""
    ways, powers = _factorise(_find_ties(problem))
    return math.log10(ways) + sum(power * math.lgamma(size + 1) for size, power in powers.items()) / math.log(10)


def optimal_schedules(problem: Problem) -> Iterator[Schedule]:
    """List all the plans of least cost, for jobs whose common due date is left free.

    Plans in which every machine runs the same sequence are listed once. `count_optimal_schedules` says how many
    there are.

    Args:
        problem: Jobs of one step with no `due`, positive durations, and one positive early cost and late cost for
            all. The machines may differ in speed, but a job may not have a duration for each machine.

    Returns:
        An iterator that makes each `Schedule` only when it is asked for, since there may be very many. Each has
        its chosen date in `due`.

    Raises:
        InputError: The problem is of another kind. The message says what stands in the way.

    Example:
        plans = list(dueline.optimal_schedules(dueline.Problem(durations=[2, 3, 4, 5], machines=2)))
    """
    require(problem, Problem, "optimal_schedules")
    return _generate_schedules(problem, _find_ties(problem))


def _generate_schedules(problem: Problem, ties: _Ties) -> Iterator[Schedule]:
    count = problem.job_count
    level_of_job, turn = ties.level.tolist(), list(range(count))
    # An odometer whose wheels are permutations: of the levels within a group, and of the turns within a level.
    wheels = [(turn, run) for run in _find_runs(ties.level)] + [(level_of_job, run) for run in _find_runs(ties.group)]
    for spare in _generate_shares(list(ties.list_spare_slots().values()), count - ties.settled):
        slots = np.array([*range(ties.settled), *spare], dtype=np.int64)
        while True:
            slot = np.empty(count, np.int64)
            slot[ties.job[np.argsort(level_of_job, kind="stable")]] = slots[turn]
            schedule = time_lanes(
                problem, build_lanes(problem, ties.machine[slot], ties.late[slot] > 0, -ties.depth[slot])
            )
            assert schedule is not None  # a free due date always leaves room
            yield schedule
            if not any(_advance(values, run) for values, run in wheels):
                break


def _find_runs(labels: Ints) -> list[range]:
    edges = np.flatnonzero(np.diff(labels, prepend=-1, append=-1)).tolist()
    return [range(first, stop) for first, stop in pairwise(edges) if stop > first + 1]


def _advance(values: list[int], run: range) -> bool:
    """Step to the next distinct permutation in place; after the last, return to the first and say False."""
    pivot = next((at for at in reversed(run[:-1]) if values[at] < values[at + 1]), run.start - 1)
    if pivot >= run.start:
        larger = next(at for at in reversed(run) if values[at] > values[pivot])
        values[pivot], values[larger] = values[larger], values[pivot]
    values[pivot + 1 : run.stop] = values[pivot + 1 : run.stop][::-1]
    return pivot >= run.start


def _generate_shares(offers: list[list[int]], jobs: int) -> Iterator[list[int]]:
    """Each way to choose how many of its last-level slots each machine fills, as the slots filled."""
    room_from = np.append(np.cumsum([len(offer) for offer in offers][::-1])[::-1], 0).tolist()
    pending: list[tuple[int, int, int]] = [(0, 0, 0)]
    chosen: list[int] = []
    while pending:
        machine, filled, taken = pending.pop()
        chosen[filled - taken :] = offers[machine - 1][:taken] if taken else []
        if filled == jobs:
            yield list(chosen)
        elif filled + room_from[machine] >= jobs:
            most = min(len(offers[machine]), jobs - filled)
            pending += [(machine + 1, filled + more, more) for more in range(most + 1)]
