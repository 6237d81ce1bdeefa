"""Refuse a fix that cannot be kept, and say why."""

from collections.abc import Collection
from datetime import timedelta
from functools import partial

import numpy as np

from dueline.app.work.edits import FixEdit
from dueline.app.work.moments import format_moment, parse_wall_time, to_moments
from dueline.model.check import RULES, find_breaches, word_objection
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import list_names
from dueline.model.transforms import select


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


def refuse_unkept_fix(fix: FixEdit, result: Result, before: Result) -> None:
    """Refuse a fix for which the search found no plan that keeps every rule."""
    was_past = before.changes.past_limit if before.changes else ()
    past = [name for name in (result.changes.past_limit if result.changes else ()) if name not in was_past]
    if result.schedule is not None and not past:
        return
    problem = result.problem
    job = problem.name.index(fix.job)
    if result.schedule is not None and fix.job in past and result.schedule.start[job] >= problem.release[job]:
        soonest = _format_time(problem, result.schedule.start[job])
        earlier = problem.after[job] if problem.after else ()
        cause = f"it must wait for {list_names(earlier)}" if earlier else "its machine is not ready for it"
        raise _make_refusal(fix, f"{cause}. The soonest start that was found is {soonest}")
    raise InputError(f"{fix.job} stays where it was. {result.message}", code="fix-not-kept")


def _format_time(problem: Problem, time: float) -> str:
    return format_moment(to_moments(problem, np.array([time]))[0] or 0)


def _make_refusal(fix: FixEdit, why: str) -> InputError:
    when = "" if fix.start is None else f" at {format_moment(fix.start)}"
    return InputError(f"{fix.job} cannot go on {fix.machine}{when}: {why}.", code="fix-impossible")
