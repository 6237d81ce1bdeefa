"""Why orders are late, as a workbook says it."""

from dataclasses import dataclass

from dueline.analysis.delays import DelayAnalysis
from dueline.analysis.orders import OrderBook
from dueline.analysis.timetable import Timetable
from dueline.analysis.why_late import LatenessExplainer, select_jobs_to_explain
from dueline.model.problem import Problem
from dueline.model.text import format_number


@dataclass(frozen=True)
class _SheetTimes:
    """Times as the sheets' own columns have them: lengths in the plan's unit, and dates in ISO order."""

    problem: Problem

    def format_span(self, length: float) -> str:
        return f"{format_number(float(f'{length:.6g}'))} {self.problem.unit or ''}".rstrip()

    def format_moment(self, time: float, *, ending: bool = False) -> str:
        clock = self.problem.clock
        return self.format_span(time) if clock is None else f"{clock.moment(time, ending=ending):%Y-%m-%d %H:%M}"


def explain_lateness(plan: Timetable, book: OrderBook | None) -> dict[str, str]:
    """The two main causes, by the name of each late order or job, the latest first."""
    why = LatenessExplainer(DelayAnalysis(plan), book, _SheetTimes(plan.problem))
    return {why.get_name(job): " ".join(why.explain(job)[:2]) for job in select_jobs_to_explain(plan, book).tolist()}
