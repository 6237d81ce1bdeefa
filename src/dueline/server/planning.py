"""From the work to its plan, by the library's own `read`, `solve` and `replan`."""

from dataclasses import replace
from functools import partial
from typing import Any

import dueline
from dueline.files.problems.settings import options_from
from dueline.model.problem import Problem
from dueline.model.problem_json import time_keys
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.replanning.opening import rest_from
from dueline.replanning.rest import Rest
from dueline.replanning.searching import with_changes
from dueline.server.choices import opened
from dueline.server.edits import Status, edited
from dueline.server.reading import reading_for, tells_of_progress
from dueline.server.search import Search
from dueline.server.work import Document, Work, plan_file

LONGER_SECONDS = 30.0
_GLANCE_SECONDS = 0.3
_STEADY = 0.1


def seconds_for_a_change(problem: Problem) -> float:
    """A planner waits for a change, so it gets one second, and a little more in a large shop."""
    return min(1.0 + max(problem.job_count - 300, 0) / 500, 8.0)


def first_plan(work: Work, problem: Problem, search: Search) -> Result:
    if work.earlier is not None:
        return watched_replan(work, work.earlier, search, None, _STEADY)
    if any(isinstance(edit, Status) for edit in work.edits) or tells_of_progress(reading_for(work)):
        # The work is under way, though there was no plan for it.
        empty = {"jobs": [], **time_keys(problem.unit, problem.clock)}
        return replace(watched_replan(work, empty, search, None, None), changes=None)
    search.problem = edited(problem, work.edits)
    return dueline.solve(search.problem, on_progress=search.report)


def watched_replan(work: Work, plan: Document, search: Search, seconds: float | None, steady: float | None) -> Result:
    """A glance comes first, as only a result says which jobs are left to be drawn."""
    glance = replanned(work, plan, search, _GLANCE_SECONDS, steady)
    if search.is_stopped or glance.status in ("optimal", "infeasible"):
        return glance
    if glance.schedule is not None and not (glance.changes and glance.changes.past_limit):
        search.problem, search.best = glance.problem, glance
    result = replanned(work, plan, search, seconds, steady)
    return glance if result.schedule is None and glance.schedule is not None else result


def replanned(
    work: Work, plan: Document, search: Search, seconds: float | None, steady: float | None = _STEADY
) -> Result:
    limits: dict[str, Any] = {"steady": steady, "time_limit": seconds, "on_progress": search.report}
    return dueline.replan(opened(work.files), plan_file(plan), **_told(work), **limits, **work.options.keywords())


def replanned_as_quoted(work: Work, plan: Document, search: Search, seconds: float, quoted: Schedule) -> Result:
    """A short search from the old plan might not find the plan that keeps a promise, so it starts from that one."""
    rest = rest_after(work, plan)
    result = dueline.solve(rest.problem, start_from=quoted, time_limit=seconds, on_progress=search.report)
    return with_changes(result, rest, [])


def rest_after(work: Work, plan: Document) -> Rest:
    return rest_from(opened(work.files), plan_file(plan), options_from(work.options.keywords()), **_told(work))


def _told(work: Work) -> dict[str, Any]:
    """The edits, as keywords of `replan`."""
    states = [edit for edit in work.edits if isinstance(edit, Status)]
    return {
        "amend": partial(edited, edits=work.edits),
        "status": {edit.job: edit.state for edit in states},
        "remaining": {edit.job: edit.remaining for edit in states if edit.remaining is not None},
    }
