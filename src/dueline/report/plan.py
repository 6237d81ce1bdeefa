"""A result's plan, with what every report adds to it: how times are written, and how far a chart reaches."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dueline.analysis.delays import DelayAnalysis
from dueline.analysis.load import Load
from dueline.analysis.orders import build_order_book
from dueline.analysis.stops import find_stops
from dueline.analysis.timetable import UNDATED, Timetable
from dueline.model.columns import Floats, find_shared_value
from dueline.model.result import Result
from dueline.report.wording import TimeFormat, escape_text

if TYPE_CHECKING:
    from dueline.solvers.positional.explain import Explanation


class ReportPlan(Timetable):
    """A plan with all that reports say of it.

    Args:
        result: A result that has a plan.
        explain: Whether the report is to show multipliers.
        weekdays: Whether it has room to name the weekday beside every date.

    Attributes:
        busiest: The most jobs that one machine has.
        orders: The plan order by order. None where every job stands alone.
        order_count: How many orders that has, or None.
        noun: What is called late or on time: "job" or "order".
        delays: What holds up the late jobs.
    """

    def __init__(self, result: Result, *, explain: bool = False, weekdays: bool = False) -> None:
        super().__init__(result)
        self.explaining, self._weekdays = explain, weekdays
        self.busiest = int(np.diff(self.bounds).max())
        self.orders = build_order_book(self)
        self.order_count = None if self.orders is None else len(self.orders.names)
        self.noun = "job" if self.orders is None else "order"
        self.delays = DelayAnalysis(self)

    @cached_property
    def has_one_date(self) -> bool:
        """Whether all jobs were given one due date. A Saturday and a Sunday are two, even if both are closed."""
        return self.result.due is not None and len(set(self.problem.due_at or ())) <= 1

    @cached_property
    def load(self) -> Load:
        """How busy each machine is."""
        return Load(self)

    @cached_property
    def shows_load(self) -> bool:
        """Whether load is worth its space. Machines that share all the work have no bottleneck."""
        return (self.is_workshop or self.orders is not None) and self.problem.job_count > 0

    @cached_property
    def common_margin(self) -> float | None:
        """The safety margin of all dated jobs, if they share one."""
        return find_shared_value(self.problem.margin[self.state != UNDATED])

    @cached_property
    def times(self) -> TimeFormat:
        """How this plan's times are written."""
        first, last = np.nanmin(self.due_from, initial=self.begins), np.nanmax(self.due, initial=self.last)
        return TimeFormat.for_span(self.problem, first, last, weekdays=self._weekdays)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """What a chart spans: all the work, and the due dates and promises near enough not to squeeze it."""
        reach = (self.last - self.begins) / 2 or 1.0
        dates = np.concatenate([self.due_from, self.due, self.promised])
        near = dates[(dates >= self.begins - reach) & (dates <= self.last + reach)]
        first, last = float(near.min(initial=self.begins)), float(near.max(initial=self.last))
        return (first, last) if last > first else (first, first + max(1.0, 1e-6 * first))

    @cached_property
    def unavailable(self) -> Floats:
        """How far into the chart each machine is not yet there; the chart's start where it is."""
        return np.where(self.opens > 0, np.clip(self.opens, *self.extent), self.extent[0])

    @cached_property
    def stops(self) -> dict[int, Floats]:
        """By machine, the stretches in which it is down: closed, though by its weekly hours it would work."""
        return find_stops(self.problem, self.extent[1])

    @cached_property
    def explanation(self) -> "Explanation | None":
        """The slots and multipliers, if they were asked for and the plan has them."""
        if not self.explaining or self.is_workshop or self.promises:
            return None
        from dueline.solvers.positional.explain import explain

        return explain(self.result)

    def format_label(self, job: int) -> str:
        """Give the text of a job's bar. Its machine tells which step it is, so ORDER/STEP is cut to the order."""
        name, order = self.problem.name[job], self.problem.order and self.problem.order[job]
        return escape_text(order if order and name.startswith(f"{order}/") else name)
