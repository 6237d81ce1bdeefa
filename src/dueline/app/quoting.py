"""Quote a date to promise, and make the plan that keeps it."""

from dataclasses import replace
from typing import Any

import dueline
from dueline.app.planning import PlanTask, read_plan_task, read_replan_task
from dueline.app.reading import Inputs
from dueline.model.errors import InputError
from dueline.model.notices import Remedy
from dueline.model.result import Result


def read_quote_task(
    inputs: Inputs, order: str | None, plan: Any = None, wait_cost: float | None = None, freeze: Any = None
) -> PlanTask:
    """Read the jobs for a quote.

    Args:
        inputs: The jobs and the options.
        order: The order to quote among the others, which then needs no due date. None quotes all the jobs together.
        plan: The plan in force, for the quote of an order. The work that it has done is left out.
        wait_cost: The cost of each unit of time promised, for the quote of all the jobs.
        freeze: Keep in place the jobs that the plan in force starts within this time.

    Raises:
        InputError: A file cannot be used, or an argument is for the other kind of quote.
    """
    if freeze is not None and plan is None:
        advice = "Give ", Remedy("start_from", placeholder="PLAN"), ", or leave it out."
        raise InputError(Remedy("freeze"), " needs the plan in force. ", advice, code="option-conflict")
    if order is None:
        if plan is not None:
            advice = "Give ", Remedy("for", placeholder="NAME"), ", or leave it out."
            raise InputError(Remedy("start_from"), " is for the quote of one order. ", advice, code="option-conflict")
        return read_plan_task(inputs)
    if wait_cost is not None:
        text = Remedy("wait_cost"), " is for jobs that share one date, and not for ", Remedy("for")
        raise InputError(text, ". Leave one of them out.", code="option-conflict")
    inputs = Inputs(inputs.jobs, replace(inputs.options, undated=order))
    return read_plan_task(inputs) if plan is None else read_replan_task(inputs, plan, freeze=freeze)


def quote_task(
    task: PlanTask, order: str | None, wait_cost: float | None = None, **limits: Any
) -> "dueline.Quote | dueline.OrderQuote":
    """Find the date to promise, for what `read_quote_task` read with the same `order` and `wait_cost`."""
    if order is None:
        return dueline.quote(task.problem, wait_cost=wait_cost, **limits)
    return dueline.quote_order(task.problem, order, start_from=task.rest.earlier if task.rest else None, **limits)


def accept_task(task: PlanTask, quote: "dueline.OrderQuote", **limits: Any) -> Result:
    """Promise the date that `quote_task` found, and plan the task so as to keep it."""
    from dueline.replanning.searching import add_changes

    if task.rest is None:
        return dueline.accept_quote(quote, **limits)
    result = dueline.accept_quote(quote, start_from=task.rest.earlier, steady=task.steady or 0.0, **limits)
    return add_changes(result, task.rest)
