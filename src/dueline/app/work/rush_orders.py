"""Copy an order's steps for a rush order, and quote the dates that can be promised for an order."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

import dueline
from dueline.app.work.edits import DueEdit, Edit, RushOrder, RushStep
from dueline.app.work.moments import Moment, to_moments
from dueline.app.work.reading import read_edited_problem
from dueline.app.work.search import Search
from dueline.app.work.state import Work
from dueline.model.errors import InputError, collect_notices
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.steps import group_orders
from dueline.model.text import enquote
from dueline.model.times import get_time_factors


def list_steps(work: Work, order: str) -> list[RushStep]:
    """List the steps of an order, for a rush order to be made like it."""
    with collect_notices([]):
        problem = read_edited_problem(work)
    names, of_job = group_orders(problem)
    if order not in names:
        raise InputError(f"There is no order {enquote(order)}. Choose one from the list.", code="unknown-order")
    jobs = np.flatnonzero(of_job == names.index(order)).tolist()
    place = {problem.name[job]: at for at, job in enumerate(jobs)}
    machines, factors = problem.machine_names, get_time_factors(problem) if problem.durations.ndim == 1 else 1.0
    return [
        RushStep(
            {machine: time for machine, time in zip(machines, times, strict=True) if time < np.inf},
            tuple(place[name] for name in (problem.after[job] if problem.after else ()) if name in place),
            problem.family[job] if problem.family else None,
            problem.wait[job].item(),
            bool(problem.no_pause[job]),
            {title: cells[job] for title, cells in problem.extra.items() if cells[job]},
        )
        for job, times in ((job, (problem.durations[job] * factors).tolist()) for job in jobs)
    ]


class QuotedDates(NamedTuple):
    """A quote that is open to be accepted.

    Attributes:
        order: The name of an order of the plan, or a new order.
        quote: What was found for it.
        dates: The quote's date and then its earlier dates, each rounded up to the minute. None stands for no date.
    """

    order: str | RushOrder
    quote: dueline.OrderQuote
    dates: list[Moment | None]

    def find_plan(self, edit: Edit) -> Schedule | None:
        """Return the plan that keeps a date, if the edit promises that date to the order as it was quoted."""
        schedules = [self.quote.schedule, *(each.schedule for each in self.quote.earlier)]
        plans = dict(zip(self.dates, schedules, strict=True))
        if isinstance(edit, RushOrder) and isinstance(self.order, RushOrder):
            return plans.get(edit.due) if replace(self.order, due=edit.due) == edit else None
        return plans.get(edit.due) if isinstance(edit, DueEdit) and isinstance(self.order, str) else None


def quote_dates(result: Result, order: str | RushOrder, search: Search) -> QuotedDates:
    """Find the dates that can be promised for an order of this plan, or for a new one."""
    problem, name = (result.problem, order) if isinstance(order, str) else (order.apply(result.problem), order.order)
    quote = dueline.quote_order(problem, name, start_from=result.schedule, on_progress=search.report)
    times = np.array([np.nan if quote.date is None else quote.date, *(each.date for each in quote.earlier)])
    return QuotedDates(order, quote, list(map(_round_up_to_minute, to_moments(problem, times, ending=True))))


def _round_up_to_minute(moment: Moment | None) -> Moment | None:
    return str((np.datetime64(moment) + np.timedelta64(59, "s")).astype("M8[m]")) if isinstance(moment, str) else moment
