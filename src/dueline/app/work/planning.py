"""Make the work's first plan, or search longer for a better one."""

from dataclasses import replace
from functools import partial

from dueline.app.planning import DEFAULT_STEADY, PlanTask, read_replan_task, solve_task
from dueline.app.work.edits import StatusEdit, apply_edits, drop_invalid_edits
from dueline.app.work.options import to_inputs
from dueline.app.work.reading import has_progress, read_files, read_problem
from dueline.app.work.search import Search
from dueline.app.work.state import Document, Work, open_plan
from dueline.model.errors import DuelineWarning, collect_notices
from dueline.model.problem import Problem
from dueline.model.problem_json import build_time_keys
from dueline.model.result import Result

_LONG_SEARCH_SECONDS = 30.0
_PREVIEW_SECONDS = 0.3


def read_task(work: Work, plan: Document | None, steady: float | None = DEFAULT_STEADY) -> PlanTask:
    """Read the work that is left after a plan, with the edits applied."""
    states = [edit for edit in work.edits if isinstance(edit, StatusEdit)]
    return read_replan_task(
        to_inputs(work.files, work.options),
        open_plan(plan or {}),
        steady,
        amend=partial(apply_edits, edits=work.edits),
        status={edit.job: edit.state for edit in states},
        remaining={edit.job: edit.remaining for edit in states if edit.remaining is not None},
    )


def make_plan(work: Work, search: Search) -> tuple[Work, Result]:
    """Plan the work without regard to its present plan.

    Returns:
        The work, with its start settled and without the edits that no longer apply, and the result.
    """
    problem, dropped = read_problem(work), list[DuelineWarning]()
    with collect_notices(dropped):
        work = work.replace(edits=drop_invalid_edits(problem, work.edits))
    if problem.clock is not None:
        # "Now" must stay the same moment for as long as this plan is worked on.
        work = work.replace(options=work.options.replace({"start": f"{problem.clock.start:%Y-%m-%d %H:%M:%S}"}))
    result = _solve_work(work, problem, search)
    if dropped:
        warnings = (*result.problem.warnings, *map(str, dropped))
        result = replace(result, problem=result.problem.replace(warnings=warnings))
    return work, result


def improve_plan(work: Work, search: Search) -> Result:
    """Search for a cheaper plan than the work's own, however many jobs it moves."""
    return _solve_with_preview(read_task(work, work.plan, 0.0), search, _LONG_SEARCH_SECONDS)


def _solve_work(work: Work, problem: Problem, search: Search) -> Result:
    if work.earlier is not None:
        return _solve_with_preview(read_task(work, work.earlier), search)
    if any(isinstance(edit, StatusEdit) for edit in work.edits) or has_progress(read_files(work)):
        # The work is under way, though there was no plan for it.
        empty = {"jobs": [], **build_time_keys(problem.unit, problem.clock)}
        return replace(_solve_with_preview(read_task(work, empty, None), search), changes=None)
    search.problem = apply_edits(problem, work.edits)
    return solve_task(PlanTask(search.problem), on_progress=search.report)


def _solve_with_preview(task: PlanTask, search: Search, seconds: float | None = None) -> Result:
    """Search briefly first, to have a plan to show while the full search runs."""
    preview = solve_task(task, time_limit=_PREVIEW_SECONDS, on_progress=search.report)
    if search.is_stopped or preview.status in ("optimal", "infeasible"):
        return preview
    if preview.schedule is not None and not (preview.changes and preview.changes.past_limit):
        search.problem, search.best = preview.problem, preview
    result = solve_task(task, time_limit=seconds, on_progress=search.report)
    return preview if result.schedule is None and preview.schedule is not None else result
