"""Plan the work again after an edit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dueline.app.planning import PlanTask, solve_task
from dueline.app.work.edits import DowntimeEdit, FixEdit, StatusEdit
from dueline.app.work.facts import Fact
from dueline.app.work.moments import parse_moment
from dueline.app.work.objections import insist_on_fix
from dueline.app.work.planning import build_task, list_newly_missed
from dueline.app.work.recording import append_fact
from dueline.app.work.search import Search
from dueline.app.work.shop import derive_shop
from dueline.app.work.state import Work
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import list_names
from dueline.model.times import compute_setups, get_durations, has_setups
from dueline.quoting.accepting import improve_quoted_plan
from dueline.replanning.searching import add_changes
from dueline.solvers.core.limits import parse_limits

_LONGER = 4


def plan_change(work: Work, before: Result, fact: Fact | None, search: Search) -> tuple[Work, Result]:
    """Plan the work after one fact was added or taken back, and free the fixed jobs that stand in its way.

    This is the one place where a fixed job is freed. The newest fact wins: a job whose fixed start it makes impossible
    loses that start, until the fact is taken back. A new fix frees no other job, and is refused if it cannot be kept.

    Args:
        work: The work, which has the change already.
        before: The plan before the change.
        fact: The new fact, or None if one was taken back.
        search: The search that this runs in.

    Returns:
        The work with those jobs freed, and its plan.

    Raises:
        InputError: There is no plan with this change.
    """
    seconds, edit = _allow_seconds(before), fact and fact.edit

    def solve(tried: Work) -> Result:
        task = build_task(derive_shop(tried), before)
        result = solve_task(task, time_limit=seconds, on_progress=search.report)
        # The planner is not to be asked to break a promise only because the search was short.
        if list_newly_missed(before, result) and result.schedule is not None and not search.is_stopped:
            longer = solve_task(task, time_limit=_LONGER * seconds, on_progress=search.report)
            result = result if longer.schedule is None else longer
        return result

    # These need no search to be found, which would double the wait.
    freed = _find_fixed_during(edit, before) if isinstance(edit, DowntimeEdit) else []
    if isinstance(edit, StatusEdit) and has_setups(before.problem) and _map_fixed_starts(before.problem):
        freed = _find_short_of_setup(build_task(derive_shop(work), before))
    tried = _free_jobs(work, freed, fact)
    result = solve(tried)
    if isinstance(edit, FixEdit):
        limits = {"time_limit": _LONGER * seconds, "on_progress": search.report}
        result = insist_on_fix(edit, build_task(derive_shop(tried), before), result, before, limits)
    elif unkept := _find_unkept(tried, result):
        tried = _free_jobs(work, freed + unkept, fact)
        result = solve(tried)
    if result.schedule is None:
        raise InputError(f"There is no plan with this change, so it was not made. {result.message}", code="no-plan")
    return tried, result


def plan_quoted(work: Work, before: Result, order: str, quoted: Schedule, search: Search) -> Result:
    """Plan the work after an order was promised a quoted date, from the quote's own plan for that date."""
    if before.changes and before.changes.past_limit:
        # The quote's plan misses those hard limits too, so only the search for the nearest plan can take it on.
        return plan_change(work, before, None, search)[1]
    task = build_task(derive_shop(work), before)
    limits = parse_limits(2 * _allow_seconds(before), on_progress=search.report)
    assert task.rest is not None
    result = improve_quoted_plan(task.problem, order, quoted, task.rest.earlier, task.steady or 0.0, limits)
    return add_changes(result, task.rest)


def restore_plan(work: Work, before: Result, old: Result) -> Result | None:
    """Return an `old` plan as the one that follows `before`, if it was made for the work as that now stands."""
    rest = derive_shop(work).find_remaining_work(before)
    if old.problem != rest.problem or old.schedule is None:
        return None
    return add_changes(replace(old, problem=rest.problem.replace(warnings=old.problem.warnings)), rest)


def _allow_seconds(before: Result) -> float:
    """A user waits for a change, so it gets one second, and a little more in a large shop."""
    return min(1.0 + max(before.problem.job_count - 300, 0) / 500, 8.0)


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
    fixed = _map_fixed_starts(derive_shop(work).problem)
    starts = {} if result.schedule is None else dict(zip(result.problem.name, result.schedule.start, strict=True))
    return [name for name in named if name in fixed and abs(starts.get(name, np.inf) - fixed[name]) > 1e-6]


def _free_jobs(work: Work, names: Sequence[str], cause: Fact | None) -> Work:
    """Overrule the fixed start of each job. A machine that the files fix stays."""
    if not names:
        return work
    shop, names = derive_shop(work), list(dict.fromkeys(names))
    for name in names:
        machine = shop.listed[name].fixed[0] if name in shop.listed else None
        work = append_fact(work, shop, FixEdit(name, machine), cause)
    return work.replace(label=f"{work.label}, so {list_names(names)} cannot stay fixed")


def _map_fixed_starts(problem: Problem) -> dict[str, float]:
    return {problem.name[job]: problem.fixed_start[job] for job in np.flatnonzero(~np.isnan(problem.fixed_start))}
