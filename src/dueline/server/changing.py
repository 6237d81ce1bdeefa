"""Plans the rest after a change. The planner's latest word wins over a start that was fixed before it."""

from collections.abc import Sequence

import numpy as np

from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import listed
from dueline.model.times import durations_on, has_setups, setups_before
from dueline.replanning.rest import Rest
from dueline.server import planning
from dueline.server.edits import Down, Edit, Fix, Status, edited, with_edit
from dueline.server.moments import time_of
from dueline.server.objections import refuse_unkept
from dueline.server.reading import problem_of
from dueline.server.search import Search
from dueline.server.work import Work


def planned_again(
    work: Work, before: Result, edit: Edit | None, quoted: Schedule | None, search: Search
) -> tuple[Work, Result]:
    """`work` has the `edit` already. It comes back with the jobs freed that could not stay fixed."""
    given = work.plan or {}, search, planning.seconds_for_a_change(before.problem)
    # These need no search to be found, which would double the wait.
    freed = _starting_in(edit, before) if isinstance(edit, Down) else []
    if isinstance(edit, Status) and has_setups(before.problem) and _fixed_starts(before.problem):
        freed = _short_of_setup(planning.rest_after(work, work.plan or {}))
    tried = _freed(work, freed)
    result = None if quoted is None else planning.replanned_as_quoted(tried, *given, quoted)
    if result is None or result.schedule is None:
        result = planning.replanned(tried, *given)
    if isinstance(edit, Fix):
        refuse_unkept(edit, result, before)
    elif unkept := _unkept(tried, result):
        tried = _freed(work, freed + unkept)
        result = planning.replanned(tried, *given)
    if result.schedule is None:
        raise InputError(f"There is no plan with this change, so it was not made. {result.message}")
    return tried, result


def _starting_in(stop: Down, before: Result) -> list[str]:
    """The jobs that must start on a machine while it is down, but for one that is running."""
    problem, running = before.problem, before.changes.running if before.changes else ()
    first, last = time_of(problem, stop.start), time_of(problem, stop.end)
    jobs = np.flatnonzero((problem.fixed_start >= first) & (problem.fixed_start < last)).tolist()
    names = [problem.name[job] for job in jobs if _only_machine(problem, job) == stop.machine]
    return [name for name in names if name not in running]


def _short_of_setup(rest: Rest) -> list[str]:
    """The jobs that must start before their machine can be changed over from the work that is now done."""
    problem, names = rest.problem, []
    for job in np.flatnonzero(~np.isnan(problem.fixed_start)).tolist():
        if (name := _only_machine(problem, job)) is None or problem.name[job] in rest.changes.running:
            continue
        machine = np.full(problem.job_count, problem.machine_names.index(name))
        setup = setups_before(problem, np.full(problem.job_count, -1), machine)[job]
        # Where another job fits in between, the changeover from that one may be shorter.
        needed = min(setup, durations_on(problem, machine).min())
        if problem.fixed_start[job] - problem.machines[machine[0]].available_from < needed - 1e-6:
            names.append(problem.name[job])
    return names


def _only_machine(problem: Problem, job: int) -> str | None:
    if problem.fixed_machine and problem.fixed_machine[job]:
        return problem.fixed_machine[job]
    able = np.flatnonzero(np.isfinite(problem.durations[job] + np.zeros(len(problem.machines))))
    return problem.machine_names[able[0]] if len(able) == 1 else None


def _unkept(work: Work, result: Result) -> list[str]:
    """The jobs whose fixed starts a plan could not keep, or that stand in the way of any plan."""
    named = result.conflicts if result.schedule is None or not result.changes else result.changes.past_limit
    if not named:
        return []
    # The nearest plan's own problem has these starts loosened.
    fixed = _fixed_starts(edited(problem_of(work), work.edits))
    starts = {} if result.schedule is None else dict(zip(result.problem.name, result.schedule.start, strict=True))
    return [name for name in named if name in fixed and abs(starts.get(name, np.inf) - fixed[name]) > 1e-6]


def _freed(work: Work, names: Sequence[str]) -> Work:
    """A fix of the planner's is dropped. One of the files is overruled, but the machine that they name stays."""
    if not names:
        return work
    problem = problem_of(work)
    in_files = _fixed_starts(problem)
    edits = tuple(each for each in work.edits if not (isinstance(each, Fix) and each.job in names))
    for name in filter(in_files.__contains__, names):
        machine = problem.fixed_machine[problem.name.index(name)] if problem.fixed_machine else None
        edits = with_edit(edits, Fix(name, machine))
    return work.changed(label=f"{work.label}, so {listed(names)} cannot stay fixed", edits=edits)


def _fixed_starts(problem: Problem) -> dict[str, float]:
    return {problem.name[job]: problem.fixed_start[job] for job in np.flatnonzero(~np.isnan(problem.fixed_start))}
