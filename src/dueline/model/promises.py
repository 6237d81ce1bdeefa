"""Promises: dates for orders that a plan keeps before it looks at cost, and hands on to the next plan."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

from dueline.model.columns import Floats
from dueline.model.due_dates import When, to_time
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.steps import find_order, group_orders, is_last_of_order

# As in `check`: a saved plan has six decimals.
_TOLERANCE = 2e-6


@dataclass(frozen=True, kw_only=True)
class Promise:
    """A date that was promised for an order, and how a plan stands to it.

    Attributes:
        order: The order's name, or that of a job that belongs to no order.
        date: The promised date, as a time of the problem.
        date_at: The same on the wall clock, as it was given: a moment, or a whole day. None without a clock.
        end: When the order ends in the plan; None if there is no plan.
        kept: Whether the order ends by the date.
    """

    order: str
    date: float
    date_at: datetime.date | None
    end: float | None
    kept: bool

    def to_dict(self) -> dict[str, Any]:
        """Write the promise as it stands in a plan file.

        Returns:
            `order`, `date` and `kept`, and `date_at` where there is a clock.
        """
        dated = {} if self.date_at is None else {"date_at": self.date_at.isoformat()}
        return {"order": self.order, "date": self.date, **dated, "kept": self.kept}


def list_promises(problem: Problem, schedule: Schedule | None) -> tuple[Promise, ...]:
    """List the problem's promises, the earliest first, each with how the plan stands to it."""
    if not problem.promises:
        return ()
    orders, found = group_orders(problem), []
    for name, when in problem.promises.items():
        index, time = find_order(orders, problem, name, "promises"), to_time(when, problem.clock)
        end = None if schedule is None else float(schedule.end[orders.of_job == index].max())
        kept = end is not None and end <= time + _TOLERANCE
        found.append(Promise(order=orders.names[index], date=time, date_at=_to_date(problem, when), end=end, kept=kept))
    return tuple(sorted(found, key=lambda each: each.date))


def _to_date(problem: Problem, when: When) -> datetime.date | None:
    """A number is rounded up to the second, so that a plan which keeps it also keeps the date."""
    if isinstance(when, datetime.date):
        return when
    if problem.clock is None:
        return None
    moment = problem.clock.moment(when, ending=True).replace(tzinfo=None)
    return moment.replace(microsecond=0) + datetime.timedelta(seconds=bool(moment.microsecond))


def compute_promised_ends(problem: Problem) -> Floats:
    """Compute the promised date of each job that ends a promised order, and `inf` for every other job."""
    if not problem.promises:
        return np.full(problem.job_count, np.inf)
    orders = group_orders(problem)
    dates = np.full(len(orders.names), np.inf)
    for name, when in problem.promises.items():
        dates[find_order(orders, problem, name, "promises")] = to_time(when, problem.clock)
    return np.where(is_last_of_order(problem, orders), dates[orders.of_job], np.inf)
