"""Make the work's first plan, or search longer for a better one."""

from dataclasses import replace

from dueline.app.planning import DEFAULT_STEADY, PlanTask, solve_task
from dueline.app.work.reading import read_export
from dueline.app.work.search import Search
from dueline.app.work.shop import Shop, derive_shop
from dueline.app.work.state import Work
from dueline.model.result import Result

_LONG_SEARCH_SECONDS = 30.0
_PREVIEW_SECONDS = 0.3


def build_task(shop: Shop, latest: Result | None, steady: float | None = DEFAULT_STEADY) -> PlanTask:
    """Make the task of planning what is left, close to the `latest` plan or else to the day's first."""
    rest = shop.find_remaining_work(latest)
    return PlanTask(rest.problem, rest, steady, allow_nearest=True)


def make_plan(work: Work, search: Search) -> tuple[Work, Result]:
    """Plan the work without regard to its present plan, unless that alone keeps a promise.

    Returns:
        The work, with its start settled, and the result.
    """
    if (clock := read_export(work).problem.clock) is not None:
        # "Now" must stay the same moment for as long as this plan is worked on.
        work = work.replace(options=work.options.replace({"start": f"{clock.start:%Y-%m-%d %H:%M:%S}"}))
    shop, present = derive_shop(work), work.load_result()
    if work.earlier is not None:
        result = _solve_with_preview(build_task(shop, None), search)
    elif shop.is_under_way:
        result = replace(_solve_with_preview(build_task(shop, None, None), search), changes=None)
    else:
        search.problem = shop.problem
        result = solve_task(PlanTask(shop.problem), on_progress=search.report)
    if present is not None and present.schedule is not None and list_newly_missed(present, result):
        result = _solve_with_preview(build_task(shop, present, 0.0), search)
    return work, result


def improve_plan(work: Work, present: Result, search: Search) -> Result:
    """Search for a cheaper plan than the present one, however many jobs it moves."""
    return _solve_with_preview(build_task(derive_shop(work), present, 0.0), search, _LONG_SEARCH_SECONDS)


def list_newly_missed(before: Result, after: Result) -> list[str]:
    """Name the orders whose promise the plan `after` misses, though the plan `before` did not miss that date."""
    missed = {(each.order, each.date) for each in before.promises if not each.kept}
    return [each.order for each in after.promises if not each.kept and (each.order, each.date) not in missed]


def _solve_with_preview(task: PlanTask, search: Search, seconds: float | None = None) -> Result:
    """Search briefly first, to have a plan to show while the full search runs."""
    preview = solve_task(task, time_limit=_PREVIEW_SECONDS, on_progress=search.report)
    if search.is_stopped or preview.status in ("optimal", "infeasible"):
        return preview
    if preview.schedule is not None and not (preview.changes and preview.changes.past_limit):
        search.problem, search.best = preview.problem, preview
    result = solve_task(task, time_limit=seconds, on_progress=search.report)
    is_worse = result.schedule is None or list_newly_missed(preview, result)
    return preview if is_worse and preview.schedule is not None else result
