"""Make a plan: from nothing, from an earlier plan, or for the work that an earlier plan has left.

Planning takes two calls, so that a front end can refuse a bad output before a long search. `read_plan_task` or
`read_replan_task` reads the files, and `solve_task` searches.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple

import dueline
from dueline.app.reading import Inputs, refuse_unknown_keywords
from dueline.files.problems.reading import read_problem
from dueline.files.tables.options import SavedContext
from dueline.model.errors import InputError
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.result import Result

if TYPE_CHECKING:
    from dueline.replanning.remaining_work import RemainingWork

DEFAULT_STEADY = 0.1
"""The share by which a new plan may cost more than the best, so that fewer jobs move."""


class PlanTask(NamedTuple):
    """A problem that is read and ready to be planned.

    Attributes:
        problem: The jobs to plan.
        rest: How they stand to an earlier plan, if there is one.
        steady: The share of the cost that may be spent on moving fewer jobs of that plan.
        allow_nearest: Whether a plan that misses hard limits is better than none, as it is once work is under way.
    """

    problem: Problem
    rest: "RemainingWork | None" = None
    steady: float | None = None
    allow_nearest: bool = False


def read_plan_task(
    inputs: Inputs, start_from: Any = None, steady: float | None = None, promises: Mapping[str, Any] | None = None
) -> PlanTask:
    """Read all the jobs, to be planned from nothing or with an earlier plan as the search's start.

    Args:
        inputs: The jobs and the options.
        start_from: An earlier plan, as a file, a frame or a `Result`. None of its jobs counts as done.
        steady: The share of the cost that may be spent on moving fewer jobs of that plan.
        promises: By order, a date to promise, or an empty value to drop a promise of that plan.

    Raises:
        InputError: A file cannot be used, or `steady` is given with no earlier plan.
    """
    if start_from is not None:
        from dueline.app.earlier_plan import read_all_work

        rest = read_all_work(inputs, start_from, promises)
        return PlanTask(rest.problem, rest, steady)
    if steady is not None:
        advice = "Give ", Remedy("start_from", placeholder="PLAN"), ", or use dueline replan."
        raise InputError(Remedy("steady"), " needs an earlier plan. ", advice, code="steady-without-plan")
    if not promises:
        return PlanTask(read_problem(*inputs))
    from dueline.app.promises import add_promises, list_promised_orders

    options = replace(inputs.options, saved=SavedContext(promised=list_promised_orders({}, promises)))
    return PlanTask(add_promises(read_problem(inputs.jobs, options), None, promises, options))


def read_replan_task(inputs: Inputs, plan: Any, steady: float | None = DEFAULT_STEADY, **progress: Any) -> PlanTask:
    """Read today's jobs beside the plan in force, and leave out what is done.

    Args:
        inputs: Today's jobs and the options, whose `start` is the moment to plan from.
        plan: The plan in force, as a file, a frame or a `Result`.
        steady: The share of the cost that may be spent on moving fewer jobs.
        **progress: `freeze`, `status`, `remaining`, `amend` and `promises`, as `replan` takes them.

    Raises:
        InputError: The jobs or the plan cannot be used.
    """
    from dueline.app.earlier_plan import read_remaining_work

    rest = read_remaining_work(inputs.jobs, plan, inputs.options, **progress)
    return PlanTask(rest.problem, rest, steady, allow_nearest=True)


def solve_task(task: PlanTask, **limits: Any) -> Result:
    """Search for the task's plan. Where there is an earlier plan, the result's `changes` compare the two.

    Args:
        task: What to plan.
        **limits: The keywords of `dueline.solve` that limit and watch the search.
    """
    if task.rest is None:
        return dueline.solve(task.problem, **limits)
    from dueline.replanning.searching import solve_remaining_work

    return solve_remaining_work(task.rest, steady=task.steady, allow_nearest=task.allow_nearest, **limits)


def replan(
    jobs: Problem | str | os.PathLike[str] | Any,
    plan: Result | str | os.PathLike[str] | Any,
    *,
    start: str | datetime | date | float | None = None,
    freeze: str | float | timedelta | None = None,
    steady: float | None = DEFAULT_STEADY,
    status: Mapping[str, str] | None = None,
    remaining: Mapping[str, float] | None = None,
    amend: Callable[[Problem], Problem] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    gap: float = 0.0,
    max_iterations: int | None = None,
    on_progress: "Callable[[dueline.Progress], object] | None" = None,
    promises: Mapping[str, str | float | date | None] | None = None,
    **options: Any,
) -> Result:
    """Plan the work that is left at `start`, and move few jobs of the plan in force.

    Jobs that are done are left out, and running jobs stay on their machines. A job's state comes from `status`, or
    else from the Status column, or else from its times in `plan`. The hours, unit, time zone, goal and margin carry
    over from `plan`. Machines, setups and calendars must be given again.

    Args:
        jobs: Today's whole list: a `Problem`, or anything that `read` takes.
        plan: The plan in force: a `Result`, or a plan's file or frame.
        start: The moment to plan from: a date and time, or a number where the plan has no clock. By default it is
            now, or the earlier plan's start if that is later. For a `Problem`, the default is its clock's start.
        freeze: Fix the jobs that were to start within this time of `start`, such as "4h".
        steady: The share by which the plan may cost more than the best found, so that fewer jobs move.
        status: By job name, a word such as "done", "running" or "open".
        remaining: By job name, the time that a job still needs.
        amend: A function that changes today's problem after it is read, and before any job is left out of it.
        time_limit: The most seconds to search for. By default the search ends at a proof, a stall or after 10 s.
        seed: The seed of the search.
        threads: How many cores to use. By default, all.
        gap: Stop once the cost is proven to be within this share of the best.
        max_iterations: A limit on work that, unlike `time_limit`, repeats exactly.
        on_progress: A function that is called with a `Progress` as the search goes on.
        promises: By order, a date to promise, or None to drop a promise. The others carry over from `plan`.
        **options: The keywords of `read`, for `jobs` that are not yet a `Problem`.

    Returns:
        The plan of the jobs that are left. Its `changes` list what is new, done, moved and newly late. If no plan
        keeps every hard limit, it is the nearest that was found, and `changes.past_limit` names the jobs that miss one.

    Raises:
        InputError: The jobs, the plan or an option cannot be used.

    Example:
        result = dueline.replan("orders.xlsx", "monday.xlsx", start="2027-03-02 06:00", freeze="4h")
    """
    refuse_unknown_keywords("replan", options)
    inputs = Inputs.from_keywords(jobs, options | {"start": start})
    task = read_replan_task(
        inputs, plan, steady, freeze=freeze, status=status, remaining=remaining, amend=amend, promises=promises
    )
    limits = {"seed": seed, "threads": threads, "gap": gap, "max_iterations": max_iterations}
    return solve_task(task, time_limit=time_limit, on_progress=on_progress, **limits)
