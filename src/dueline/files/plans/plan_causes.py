"""Why orders are late, as a workbook says it."""

from dueline.analysis.delays import DelayAnalysis
from dueline.analysis.orders import OrderBook
from dueline.analysis.timetable import Timetable
from dueline.analysis.why_late import LatenessExplainer, PlainTimes, select_jobs_to_explain


def explain_lateness(plan: Timetable, book: OrderBook | None) -> dict[str, str]:
    """The two main causes, by the name of each late order or job, the latest first."""
    why = LatenessExplainer(DelayAnalysis(plan), book, PlainTimes(plan.problem))
    return {why.get_name(job): " ".join(why.explain(job)[:2]) for job in select_jobs_to_explain(plan, book).tolist()}
