"""Refuse a fix that cannot be kept, and say why."""

from datetime import timedelta

import numpy as np

import dueline
from dueline.app.work.edits import FixEdit
from dueline.app.work.moments import format_moment, parse_wall_time, to_moments
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.selection import job_keywords
from dueline.model.text import list_names

_BROKEN = {
    "machine": "{machine} cannot do this job",
    "release": "it may not start before {release}",
    "available_from": "{machine} is not available yet",
    "closed": "{machine} is closed then",
    "no_pause": "it must not pause, and {machine} would close before it ends",
    "latest_end": "it would end after its hard limit",
    "no_late": "it would be late, and no job may be",
    "overlap": "{machine} is taken then by {other}, which is fixed too",
    "after": "it would be out of turn with {other}, a step of its order that is fixed too",
}


def refuse_impossible_fix(fix: FixEdit, result: Result) -> None:
    """Refuse at once what no moving of other jobs could mend."""
    if fix.machine is None or result.schedule is None:
        return
    problem = fix.apply(result.problem)
    job = problem.name.index(fix.job)
    machine = result.schedule.machine.copy()
    machine[job] = problem.machine_names.index(fix.machine)
    start = np.where(np.isnan(problem.fixed_start), result.schedule.start, problem.fixed_start)
    facts = {"machine": fix.machine, "release": format_moment(to_moments(problem, problem.release[[job]])[0] or 0)}

    # A clock that counts working time has no number for a moment at which the shop is closed.
    if problem.clock and fix.start is not None:
        opens = problem.clock.moment(problem.fixed_start[job]).replace(tzinfo=None)
        if opens - parse_wall_time(fix.start) > timedelta(seconds=1):
            raise _refusal(fix, f"the shop is closed then, and opens at {format_moment(opens.isoformat())}")

    def broken(jobs: list[int]) -> list[str]:
        part = problem.replace(**job_keywords(problem, jobs) | _dated(problem, jobs))
        return [each.rule for each in dueline.check(part, Schedule(machine[jobs], start[jobs])).violations]

    for rule in broken([job]):
        if rule in _BROKEN and (fix.start is not None or rule == "machine"):
            raise _refusal(fix, _BROKEN[rule].format(**facts))
    linked = problem.after or [()] * problem.job_count
    for other in np.flatnonzero(~np.isnan(problem.fixed_start)).tolist() if fix.start is not None else ():
        is_linked = fix.job in linked[other] or problem.name[other] in linked[job]
        shares_machine = machine[other] == machine[job] and bool(problem.fixed_machine and problem.fixed_machine[other])
        if other != job and (is_linked or shares_machine):
            for rule in {"after", *["overlap"] * bool(shares_machine)}.intersection(broken([job, other])):
                raise _refusal(fix, _BROKEN[rule].format(other=problem.name[other], **facts))


def refuse_unkept_fix(fix: FixEdit, result: Result, before: Result) -> None:
    """Refuse a fix for which the search found no plan that keeps every rule."""
    was_past = before.changes.past_limit if before.changes else ()
    past = [name for name in (result.changes.past_limit if result.changes else ()) if name not in was_past]
    if result.schedule is not None and not past:
        return
    problem, why = result.problem, result.message
    job = problem.name.index(fix.job)
    if result.schedule is not None and fix.job in past and result.schedule.start[job] >= problem.release[job]:
        soonest = format_moment(to_moments(problem, result.schedule.start[[job]])[0] or 0)
        earlier = problem.after[job] if problem.after else ()
        cause = f"it must wait for {list_names(earlier)}" if earlier else "its machine is not ready for it"
        why = f"{cause}. The soonest start that was found is {soonest}"
        raise _refusal(fix, why)
    raise InputError(f"{fix.job} stays where it was. {why}")


def _dated(problem: Problem, jobs: list[int]) -> dict[str, object]:
    """An earlier step has no date, which a job on its own must have."""
    assert problem.due is not None
    far = 1e9 + float(np.nanmax(problem.due))
    return {"due": np.nan_to_num(problem.due[jobs], nan=far), "due_from": None, "due_at": None}


def _refusal(fix: FixEdit, why: str) -> InputError:
    when = "" if fix.start is None else f" at {format_moment(fix.start)}"
    return InputError(f"{fix.job} cannot go on {fix.machine}{when}: {why}.")
