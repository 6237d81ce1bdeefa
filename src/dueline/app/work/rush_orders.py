"""Copy an order's steps for a rush order, and quote the dates that can be promised for an order."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

import dueline
from dueline.app.work.edits import PromiseEdit, RushOrder, RushStep
from dueline.app.work.listing import find_details
from dueline.app.work.moments import Moment, round_up_moment
from dueline.app.work.options import Record
from dueline.app.work.planning import build_task
from dueline.app.work.recording import append_fact, record_edit
from dueline.app.work.search import Search
from dueline.app.work.shop import Shop, derive_shop
from dueline.app.work.state import Work
from dueline.model.errors import InputError, collect_notices
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.steps import group_orders
from dueline.model.text import enquote, list_names
from dueline.model.times import get_time_factors


class CopiedSteps(Record, frozen=True, omit_defaults=False):
    """An order's steps, for a rush order to be made like it.

    Attributes:
        steps: Those whose times are known.
        caution: Names the steps that are missing from them, or else is empty.
    """

    steps: list[RushStep]
    caution: str


def copy_steps(work: Work, order: str) -> CopiedSteps:
    """Copy the steps of an order, without their progress."""
    with collect_notices([]):
        shop = derive_shop(work)
    steps, caution = _list_steps(shop.problem, order), ""
    if missing := _list_finished_steps(shop, order):
        caution = f"This is only what is left of {order}. Finished and not copied: {list_names(missing)}. "
        caution += "Choose an order that has not begun, or make sure that these are all the steps you need."
    return CopiedSteps(steps, caution)


def _list_finished_steps(shop: Shop, order: str) -> list[str]:
    """List the steps of an order that the export has as done or has deleted, and so gives no times for."""
    keys = [job.key for job in shop.export.jobs] + list(shop.earlier.jobs)
    keys += shop.earlier.basis.standing.done if shop.earlier.basis else ()
    known = {*shop.problem.name, *(job.key.name for job in shop.export.jobs if job.state == "cancelled")}
    return sorted({key.name for key in keys if key.order == order} - known)


def _list_steps(problem: Problem, order: str) -> list[RushStep]:
    progress = find_details(problem, "status", "done", "remaining", "actual_start", "actual_end")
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
            {title: cells[job] for title, cells in problem.extra.items() if cells[job] and title not in progress},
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

    def find_plan(self, date: Moment) -> Schedule | None:
        """Return the plan that keeps one of the dates, or None for any other date."""
        schedules = [self.quote.schedule, *(each.schedule for each in self.quote.earlier)]
        # Where two dates round to one, the later does the less harm.
        return next((plan for each, plan in zip(self.dates, schedules, strict=True) if each == date), None)

    def record_promise(self, work: Work, present: Result, date: Moment) -> Work:
        """Return the work with the order promised for that date. A rush order is added, and is due then too."""
        promise = PromiseEdit(self.quote.order, date)
        if isinstance(self.order, str):
            return record_edit(work, present, promise) or work.replace(label=str(promise))
        rush = replace(self.order, due=date)
        work = record_edit(work, present, rush) or work
        cause = next(fact for fact in reversed(work.log) if fact.edit == rush)
        return append_fact(work, derive_shop(work), promise, cause).replace(label=f"Rush order {promise}")


def quote_dates(work: Work, present: Result, order: str | RushOrder, search: Search) -> QuotedDates:
    """Find the dates that can be promised for an order of this plan, or for a new one."""
    if isinstance(order, RushOrder):
        order.refuse_taken_name(group_orders(derive_shop(work).problem).names)
        work = record_edit(work, present, order) or work
    task, name = build_task(derive_shop(work), present), order if isinstance(order, str) else order.order
    assert task.rest is not None
    quote = dueline.quote_order(task.problem, name, start_from=task.rest.earlier, on_progress=search.report)
    times = [quote.date, *(each.date for each in quote.earlier)]
    return QuotedDates(
        order, quote, [None if time is None else round_up_moment(task.problem, time, ending=True) for time in times]
    )
