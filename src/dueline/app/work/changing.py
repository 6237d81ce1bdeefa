"""Plan the work again after an edit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dueline.app.planning import PlanTask, solve_task
from dueline.app.quoting import accept_quote
from dueline.app.work.edits import DowntimeEdit, Edit, FixEdit, StatusEdit, add_edit
from dueline.app.work.moments import parse_moment
from dueline.app.work.objections import refuse_unkept_fix
from dueline.app.work.planning import read_task
from dueline.app.work.reading import read_edited_problem, read_problem
from dueline.app.work.search import Search
from dueline.app.work.state import Work
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import list_names
from dueline.model.times import compute_setups, get_durations, has_setups


def plan_change(
    work: Work, before: Result, edit: Edit | None, quoted_plan: Schedule | None, search: Search
) -> tuple[Work, Result]:
    """Plan the work after one edit was made or taken back, and free the fixed jobs that stand in its way.

    This is the one place where a fixed job is freed. The newest edit wins: a job whose fixed start it makes impossible
    loses that start. A new fix frees no other job, and is refused if it cannot be kept.

    Args:
        work: The work, which has the edit already.
        before: The plan before the edit.
        edit: The edit, or None if one was taken back.
        quoted_plan: The quote's own plan, if the edit accepts a quoted date.
        search: The search that this runs in.

    Returns:
        The work with those jobs freed, and its plan.

    Raises:
        InputError: There is no plan with this change.
    """
    # A user waits for a change, so it gets one second, and a little more in a large shop.
    seconds = min(1.0 + max(before.problem.job_count - 300, 0) / 500, 8.0)
    limits: dict[str, Any] = {"time_limit": seconds, "on_progress": search.report}
    # These need no search to be found, which would double the wait.
    freed = _find_fixed_during(edit, before) if isinstance(edit, DowntimeEdit) else []
    if isinstance(edit, StatusEdit) and has_setups(before.problem) and _map_fixed_starts(before.problem):
        freed = _find_short_of_setup(read_task(work, work.plan))
    tried = _free_jobs(work, freed)
    task = read_task(tried, work.plan)
    result = solve_task(task, **limits) if quoted_plan is None else accept_quote(task, quoted_plan, **limits)
    if isinstance(edit, FixEdit):
        refuse_unkept_fix(edit, result, before)
    elif unkept := _find_unkept(tried, result):
        tried = _free_jobs(work, freed + unkept)
        result = solve_task(read_task(tried, work.plan), **limits)
    if result.schedule is None:
        raise InputError(f"There is no plan with this change, so it was not made. {result.message}", code="no-plan")
    return tried, result


def _find_fixed_during(stop: DowntimeEdit, before: Result) -> list[str]:
    """Name the jobs that must start on a machine while it is down, but for one that is running."""
    problem, running = before.problem, before.changes.running if before.changes else ()
    first, last = parse_moment(problem, stop.start), parse_moment(problem, stop.end)
    jobs = np.flatnonzero((problem.fixed_start >= first) & (problem.fixed_start < last)).tolist()
    names = [problem.name[job] for job in jobs if _find_only_machine(problem, job) == stop.machine]
    return [name for name in names if name not in running]


def _find_short_of_setup(task: PlanTask) -> list[str]:
    """Name the jobs that must start before their machine can be changed over from the work that is done."""
    problem, running, names = task.problem, task.rest.changes.running if task.rest else (), []
    for job in np.flatnonzero(~np.isnan(problem.fixed_start)).tolist():
        if (name := _find_only_machine(problem, job)) is None or problem.name[job] in running:
            continue
        machine = np.full(problem.job_count, problem.machine_names.index(name))
        setup = compute_setups(problem, np.full(problem.job_count, -1), machine)[job]
        # Where another job fits in between, the changeover from that one may be shorter.
        needed = min(setup, get_durations(problem, machine).min())
        if problem.fixed_start[job] - problem.machines[machine[0]].available_from < needed - 1e-6:
            names.append(problem.name[job])
    return names


def _find_only_machine(problem: Problem, job: int) -> str | None:
    if problem.fixed_machine and problem.fixed_machine[job]:
        return problem.fixed_machine[job]
    able = np.flatnonzero(np.isfinite(problem.durations[job] + np.zeros(len(problem.machines))))
    return problem.machine_names[able[0]] if len(able) == 1 else None


def _find_unkept(work: Work, result: Result) -> list[str]:
    """Name the jobs whose fixed starts a plan could not keep, or that stand in the way of any plan."""
    named = result.conflicts if result.schedule is None or not result.changes else result.changes.past_limit
    if not named:
        return []
    # The nearest plan's own problem has these starts loosened.
    fixed = _map_fixed_starts(read_edited_problem(work))
    starts = {} if result.schedule is None else dict(zip(result.problem.name, result.schedule.start, strict=True))
    return [name for name in named if name in fixed and abs(starts.get(name, np.inf) - fixed[name]) > 1e-6]


def _free_jobs(work: Work, names: Sequence[str]) -> Work:
    """Drop the user's fix of each job. A fixed start in the files is overruled, but their machine stays."""
    if not names:
        return work
    problem = read_problem(work)
    in_files = _map_fixed_starts(problem)
    edits = tuple(each for each in work.edits if not (isinstance(each, FixEdit) and each.job in names))
    for name in filter(in_files.__contains__, names):
        machine = problem.fixed_machine[problem.name.index(name)] if problem.fixed_machine else None
        edits = add_edit(edits, FixEdit(name, machine))
    return work.replace(label=f"{work.label}, so {list_names(names)} cannot stay fixed", edits=edits)


def _map_fixed_starts(problem: Problem) -> dict[str, float]:
    return {problem.name[job]: problem.fixed_start[job] for job in np.flatnonzero(~np.isnan(problem.fixed_start))}
