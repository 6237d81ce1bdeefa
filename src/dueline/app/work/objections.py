"""Refuse a fix that cannot be kept, and say why."""

from collections.abc import Collection
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from dueline.app.planning import PlanTask
from dueline.app.work.edits import FixEdit
from dueline.app.work.moments import format_moment, parse_wall_time, round_up_moment, to_moment
from dueline.model.check import RULES, find_breaches, word_objection
from dueline.model.cost import is_past
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import list_names
from dueline.model.transforms import get_end_limits, select, with_objective
from dueline.replanning.searching import add_changes
from dueline.solvers.entry import solve

_TOLERANCE = 1e-6


def refuse_impossible_fix(fix: FixEdit, result: Result) -> None:
    """Refuse at once what no moving of other jobs could mend."""
    if fix.machine is None or result.schedule is None:
        return
    problem = fix.apply(result.problem)
    job = problem.name.index(fix.job)
    machine = result.schedule.machine.copy()
    machine[job] = problem.machine_names.index(fix.machine)
    start = np.where(np.isnan(problem.fixed_start), result.schedule.start, problem.fixed_start)

    # A clock that counts working time has no number for a moment at which the shop is closed.
    if problem.clock and fix.start is not None:
        opens = problem.clock.moment(problem.fixed_start[job]).replace(tzinfo=None)
        if opens - parse_wall_time(fix.start) > timedelta(seconds=1):
            raise _make_refusal(fix, f"the shop is closed then, and opens at {format_moment(opens.isoformat())}")

    def check_jobs(jobs: list[int], rules: Collection[str]) -> None:
        plan, breaches = find_breaches(select(problem, jobs), Schedule(machine[jobs], start[jobs]))
        for rule, breach in breaches:
            if rule.name in rules:
                # Either of two jobs may be the one that breaks the rule, but the objection is to the first.
                why = word_objection(plan, rule, breach._replace(other=len(jobs) - 1), partial(_format_time, problem))
                raise _make_refusal(fix, why)

    if fix.start is None:
        check_jobs([job], ["machine"])
        return
    # A changeover may be shorter once another job has moved in before this one.
    check_jobs([job], [rule.name for rule in RULES if rule.objection and rule.name != "setup"])
    linked = problem.after or [()] * problem.job_count
    for other in np.flatnonzero(~np.isnan(problem.fixed_start)).tolist():
        is_linked = fix.job in linked[other] or problem.name[other] in linked[job]
        shares_machine = machine[other] == machine[job] and bool(problem.fixed_machine and problem.fixed_machine[other])
        if other != job and (is_linked or shares_machine):
            check_jobs([job, other], ["after", "overlap"] if shares_machine else ["after"])


def insist_on_fix(fix: FixEdit, task: PlanTask, result: Result, before: Result, limits: dict[str, Any]) -> Result:
    """Return the result if it keeps the fix and every rule. Else search for the job's soonest start alone.

    Args:
        fix: The change.
        task: The work with that change.
        result: What the usual search found for the task.
        before: The plan before the change.
        limits: The keywords of `solve` that limit and watch a search.

    Raises:
        InputError: The job cannot start then. It names the soonest start after that, and what is in the way.
    """
    was_past = before.changes.past_limit if before.changes else ()
    past = [name for name in (result.changes.past_limit if result.changes else ()) if name not in was_past]
    if result.schedule is not None and not past:
        return result
    assert task.rest is not None
    problem, job = task.problem, task.problem.name.index(fix.job)
    found = None if fix.start is None else _find_soonest(problem, job, task.rest.earlier, limits)
    if found is None or found.schedule is None:
        raise InputError(f"{fix.job} stays where it was. {result.message}", code="fix-not-kept")
    if not is_past(found.schedule.start, problem.fixed_start)[job]:
        return add_changes(solve(problem, start_from=found.schedule, steady=task.steady, **limits), task.rest)
    soonest = format_moment(round_up_moment(problem, found.schedule.start[job], ending=False))
    which = "The soonest start" if found.status == "optimal" else "The soonest start that was found"
    raise _make_refusal(fix, f"{_describe_obstacles(problem, found.schedule, job)}. {which} is {soonest}")


def _find_soonest(problem: Problem, job: int, earlier: Schedule, limits: dict[str, Any]) -> Result:
    """Search with no cost but the job's delay past its fixed start. Other fixed jobs and hard limits hold."""
    is_job, wanted = np.arange(problem.job_count) == job, problem.fixed_start[job]
    delay = with_objective(
        problem,
        due=np.full(problem.job_count, wanted),
        late_cost=is_job * 1.0,
        fixed_start=np.where(is_job, np.nan, problem.fixed_start),
        release=np.where(is_job, np.fmax(problem.release, wanted), problem.release),
        latest_end=get_end_limits(problem),
        promises=None,
    )
    return solve(delay, start_from=earlier, **limits)


def _describe_obstacles(problem: Problem, soonest: Schedule, job: int) -> str:
    """Name the steps and the job that keep a job from its fixed start, even in the plan that has it `soonest`."""
    wanted, machine = problem.fixed_start[job], soonest.machine[job]
    steps = [problem.name.index(name) for name in (problem.after[job] if problem.after else ())]
    waited = [step for step in steps if soonest.end[step] + problem.wait[step] > wanted + _TOLERANCE]
    causes = [f"it must wait for {list_names([problem.name[step] for step in waited])}"] * bool(waited)
    ready = max((soonest.end[step] + problem.wait[step] for step in waited), default=wanted)
    ahead = np.flatnonzero((soonest.machine == machine) & (soonest.position < soonest.position[job]))
    if len(ahead) and (last := int(ahead[soonest.position[ahead].argmax()])) not in waited:
        name = problem.machine_names[machine]
        if soonest.end[last] > ready + _TOLERANCE:
            until = format_moment(to_moment(problem, soonest.end[last], ending=True))
            causes.append(f"{name} is taken by {problem.name[last]} until {until}")
        elif not waited:
            causes.append(f"{name} must first be changed over from {problem.name[last]}")
    return ", and ".join(causes) or f"{problem.machine_names[machine]} cannot be set up for it by then"


def _format_time(problem: Problem, time: float) -> str:
    return format_moment(to_moment(problem, time))


def _make_refusal(fix: FixEdit, why: str) -> InputError:
    when = "" if fix.start is None else f" at {format_moment(fix.start)}"
    return InputError(f"{fix.job} cannot go on {fix.machine}{when}: {why}.", code="fix-impossible")
