"""`accept_quote`: the plan that keeps a quoted date, with that date as a promise."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dueline.model.check import check
from dueline.model.columns import parse_number
from dueline.model.errors import InputError, collect_notices, require
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.steps import group_orders
from dueline.model.text import enquote, format_number, list_names
from dueline.model.transforms import with_promises
from dueline.quoting.order_answers import OrderQuote
from dueline.solvers.core.limits import Limits, Progress, attach_plan, parse_limits
from dueline.solvers.entry import solve_from

_SHARE_FOR_THE_BOUND = 0.25


def accept_quote(
    quote: OrderQuote,
    date: float | None = None,
    *,
    start_from: Schedule | None = None,
    steady: float = 0.0,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Promise a quoted date, and make a plan that keeps it.

    The search starts from the quote's own plan. It lowers the cost, but makes no other order later than the quote said.

    Args:
        quote: What `quote_order` returned.
        date: The quote's `date`, which is the default, or that of one of its `earlier` entries.
        start_from: The plan in force. Of equally good plans, one that moves few of its jobs is chosen.
        steady: With `start_from`: the share by which the plan may cost more than the best found, to move fewer jobs.
        time_limit: The seconds to search. With none, it ends within 10 s.
        seed: The seed of the search.
        threads: How many cores to use. Default: as for `solve`.
        on_progress: Called now and then with a `Progress`.

    Returns:
        The plan. Its `promises` hold the date, and `replan` carries them over.

    Raises:
        InputError: The quote has no such date, or the date breaks a hard limit of the order itself.
    """
    require(quote, OrderQuote, "accept_quote")
    plans = {quote.date: quote.schedule} | {each.date: each.schedule for each in quote.earlier}
    date = quote.date if date is None else date
    if (plan := plans.get(date)) is None:
        offered = [format_number(each) for each in plans if each is not None]
        remedy = f"Give one of {list_names(offered)}." if offered else quote.message
        raise InputError(f"The quote for {enquote(quote.order)} has no such date to accept. {remedy}", code="no-date")
    problem = with_promises(quote.problem, {quote.order: date})
    limits = parse_limits(time_limit, seed, threads, on_progress=on_progress)
    return improve_quoted_plan(problem, quote.order, plan, start_from, parse_number(steady, "steady", least=0), limits)


def improve_quoted_plan(
    problem: Problem, order: str, quoted: Schedule, earlier: Schedule | None, steady: float, limits: Limits
) -> Result:
    """Lower the cost of a quote's plan, with no other order late, or later than it is in that plan.

    Args:
        problem: The quote's problem, with the order's promise.
        order: The quoted order.
        quoted: The quote's plan for the promised date.
        earlier: The plan in force, to stay close to.
        steady: The share of the cost that may be spent on that.
        limits: Those of the search.
    """
    assert problem.due is not None
    if violations := check(problem, quoted).violations:
        text = f"The quoted date cannot be promised. {violations[0]} Change that limit, or promise no date."
        raise InputError(text, code="quote-breaks-limit", job=violations[0].job)
    orders = group_orders(problem)
    is_held = (orders.of_job != orders.names.index(order)) & ~np.isnan(problem.due)
    latest_end = np.fmin(problem.latest_end, np.where(is_held, np.fmax(problem.due, quoted.end), np.inf))
    for_the_plan = _hide_bound(replace(limits, seconds=limits.seconds * (1 - _SHARE_FOR_THE_BOUND)))
    result = solve_from(problem.replace(latest_end=latest_end), for_the_plan, quoted, earlier, steady)
    assert result.cost is not None

    # That search's bound holds only within the quote's limits, so another finds one for the problem itself.
    seconds = 0.0 if result.interrupted else limits.seconds * _SHARE_FOR_THE_BOUND
    with collect_notices([]):
        free = solve_from(problem, replace(limits, seconds=seconds, on_progress=None), result.schedule, None, 0.0)
    is_optimal = free.lower_bound >= result.cost * (1 - 1e-9) and free.status == "optimal"
    return replace(
        result,
        problem=problem.replace(warnings=result.problem.warnings),
        status="optimal" if is_optimal else "feasible",
        lower_bound=result.cost if is_optimal else min(free.lower_bound, result.cost),
        time_step=free.time_step,
        runtime=result.runtime + free.runtime,
    )


def _hide_bound(limits: Limits) -> Limits:
    """A bound within the quote's limits is none for the problem, so progress must not report it."""
    if (report := limits.on_progress) is None:
        return limits

    def report_without_bound(progress: Progress) -> object:
        return report(attach_plan(replace(progress, lower_bound=0.0), lambda: progress.schedule))

    return replace(limits, on_progress=report_without_bound)
