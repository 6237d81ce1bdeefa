"""What a new order is made of, and the date that can be promised for an order."""

from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

import dueline
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.steps import orders_of
from dueline.model.text import quoted
from dueline.model.times import time_factors
from dueline.report import order_quote
from dueline.report.tables import rows_of
from dueline.server.edits import Due, Edit, Rush, Step
from dueline.server.moments import Moment, moments_of
from dueline.server.search import Search

_MOST_NAMED = 3


def steps_of(problem: Problem, order: str) -> list[Step]:
    """The steps of an order, for another to be made like it."""
    names, of_job = orders_of(problem)
    if order not in names:
        raise InputError(f"There is no order {quoted(order)}. Choose one from the list.")
    jobs = np.flatnonzero(of_job == names.index(order)).tolist()
    place = {problem.name[job]: at for at, job in enumerate(jobs)}
    factors = time_factors(problem) if problem.durations.ndim == 1 else 1.0
    return [
        Step(
            {
                machine: time
                for machine, time in zip(
                    problem.machine_names, (problem.durations[job] * factors).tolist(), strict=True
                )
                if time < np.inf
            },
            tuple(place[name] for name in (problem.after[job] if problem.after else ()) if name in place),
            problem.family[job] if problem.family else None,
            problem.wait[job].item(),
            bool(problem.no_pause[job]),
            {title: cells[job] for title, cells in problem.extra.items() if cells[job]},
        )
        for job in jobs
    ]


class Promise(NamedTuple):
    """A quote in words, and for each date that it offers a plan that keeps it."""

    order: str | Rush
    view: dict[str, Any]
    plans: dict[Moment | None, Schedule | None]

    def plan_for(self, edit: Edit) -> Schedule | None:
        """None unless the edit promises one of the dates to the order as it was quoted."""
        if isinstance(edit, Rush) and isinstance(self.order, Rush):
            return self.plans.get(edit.due) if replace(self.order, due=edit.due) == edit else None
        return self.plans.get(edit.due) if isinstance(edit, Due) and isinstance(self.order, str) else None


def promise(result: Result, order: str | Rush, search: Search) -> Promise:
    """For an order of the plan, or a new one. Each date is rounded up to the minute."""
    problem, name = (result.problem, order) if isinstance(order, str) else (order.applied(result.problem), order.order)
    found = dueline.quote_order(problem, name, start_from=result.schedule, on_progress=search.report)
    dates = np.array([np.nan if found.date is None else found.date, *(each.date for each in found.earlier)])
    moments = [_whole_minute(each) for each in moments_of(problem, dates, ending=True)]
    rows = rows_of(order_quote.earlier_columns(found, _MOST_NAMED)) if found.earlier else []
    view = {
        "order": name,
        "headline": order_quote.headline(found),
        "lines": [order_quote.certainty(found), *order_quote.remarks(found)],
        "date": moments[0],
        "earlier": [
            {"date": date, "text": text, "harm": harm} for date, (text, harm) in zip(moments[1:], rows, strict=True)
        ],
    }
    plans = [found.schedule, *(each.schedule for each in found.earlier)]
    return Promise(order, view, dict(zip(moments, plans, strict=True)))


def _whole_minute(moment: Moment | None) -> Moment | None:
    return str((np.datetime64(moment) + np.timedelta64(59, "s")).astype("M8[m]")) if isinstance(moment, str) else moment
