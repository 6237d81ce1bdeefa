"""Of the plans that cost little more than the best, finds one that moves few jobs from an earlier plan."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dueline.model.columns import Ints
from dueline.model.cost import compute_total_cost, get_due_window, is_past
from dueline.model.moves import Matches, mark_moved, match_jobs
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.times import get_time_factors
from dueline.solvers.core.limits import Limits

_MOST_JOBS_TO_SEARCH, _MOST_LIKE_MACHINES = 20_000, 2_000


def reduce_moves(best: Result, earlier: Schedule, share: float, limits: Limits, start: Schedule | None) -> Result:
    """Find a plan that moves fewer jobs of `earlier` than `best` does.

    It may cost that `share` more than `best`, but no more than a valid `start`, and may have no more late jobs.
    `limits` are for this step.
    """
    problem, began = best.problem, time.perf_counter()
    if best.schedule is None or best.cost is None or not problem.job_count:
        return best
    known = match_jobs(problem, earlier)
    most_cost, most_late = best.cost * (1 + share + 1e-10), _count_late_jobs(problem, best.schedule)
    if start is not None:
        most_cost = min(most_cost, max(compute_total_cost(problem, start.end, start.due), best.cost) * (1 + 1e-10))

    def rank(schedule: Schedule) -> tuple[int, float, int]:
        moves = int(mark_moved(known, schedule.machine, schedule.position).sum())
        cost = compute_total_cost(problem, schedule.end, schedule.due)
        if cost > most_cost or _count_late_jobs(problem, schedule) > most_late:
            return problem.job_count + 1, cost, 0
        return moves, float(f"{cost:.10g}"), int((schedule.machine != known.machine).sum())

    chosen = min(best.schedule, _match_old_machines(problem, best.schedule, known), start or best.schedule, key=rank)
    interrupted, unavoidable = best.interrupted, int((known.row >= 0).sum()) - len(known.order)
    # With no time, the search is still loaded, so that such a run compiles all that a longer one would use.
    if (rank(chosen)[0] > unavoidable or not limits.seconds) and problem.job_count <= _MOST_JOBS_TO_SEARCH:
        from dueline.solvers.workshop.steady_search import SteadySearch

        limits = replace(
            limits, seconds=0 if interrupted else limits.seconds, may_compile=not interrupted, needs_plan=False
        )
        try:
            search = SteadySearch(problem, chosen, earlier, known, limits)
            began += search.compiling
            for found in search.generate_plans(most_cost, most_late, barren_rounds=12 if share else 4):
                chosen = min(chosen, found, key=rank)
        except KeyboardInterrupt:
            interrupted = True

    cost = compute_total_cost(problem, chosen.end, chosen.due)
    is_optimal = best.status == "optimal" and cost <= best.cost * (1 + 1e-9)
    return replace(
        best,
        status="optimal" if is_optimal else "feasible",
        cost=cost,
        lower_bound=cost if is_optimal else min(best.lower_bound, cost),
        steady_cost=cost - best.cost if cost > best.cost * (1 + 1e-9) else 0.0,
        schedule=chosen,
        runtime=best.runtime + time.perf_counter() - began,
        interrupted=interrupted,
    )


def _count_late_jobs(problem: Problem, schedule: Schedule) -> int:
    return int(is_past(schedule.end, get_due_window(problem, schedule.due)[1]).sum())


def _group_like_machines(problem: Problem) -> Iterator[Ints]:
    """Groups of machines that could exchange all their work."""
    pinned, factors = set(problem.fixed_machine or ()), get_time_factors(problem)
    groups: dict[object, list[int]] = {}
    for index, machine in enumerate(problem.machines):
        if machine.name not in pinned:
            pace = problem.durations[:, index].tobytes() if problem.durations.ndim == 2 else factors[index]
            groups.setdefault((pace, replace(machine, name=None, speed=None, time_factor=None)), []).append(index)
    return (np.array(group) for group in groups.values() if 1 < len(group) <= _MOST_LIKE_MACHINES)


def _match_old_machines(problem: Problem, schedule: Schedule, known: Matches) -> Schedule:
    """The same plan, with the work of like machines exchanged so that most jobs are where they were."""
    if (schedule.machine == known.machine)[known.order].all():
        return schedule
    from scipy.optimize import linear_sum_assignment

    renamed = np.arange(len(problem.machines))
    for group in _group_like_machines(problem):
        inside = np.isin(schedule.machine, group) & np.isin(known.machine, group)
        now, then = (np.searchsorted(group, machine[inside]) for machine in (schedule.machine, known.machine))
        shared = np.bincount(now * len(group) + then, minlength=len(group) ** 2).reshape(len(group), -1)
        renamed[group] = group[linear_sum_assignment(shared, maximize=True)[1]]
    times = (schedule.start, schedule.end, schedule.position, schedule.due)
    return Schedule._from_solver(problem, renamed[schedule.machine], *times)
