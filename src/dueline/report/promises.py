"""A plan's promises, in words and as columns of a table."""

from dataclasses import replace
from datetime import datetime

from dueline.analysis.proofs import format_verdict
from dueline.model.clock import UNIT_SECONDS
from dueline.model.promises import Promise
from dueline.report.plan import ReportPlan
from dueline.report.wording import TimeFormat, escape_text


def rank_promises(plan: ReportPlan) -> list[Promise]:
    """List the promises as a reader wants them: the missed ones first, and then by date."""
    return sorted(plan.promises, key=lambda promise: promise.kept)


def describe_promise(plan: ReportPlan, promise: Promise) -> str:
    """Say for when an order is promised, whether that is kept, and when the order ends."""
    times = _choose_time_format(plan, promise)
    date, end = times.format_due_moment(promise.date, promise.date_at), promise.end or 0.0
    word = "time " if plan.problem.unit is None else ""
    return (
        f"The promise of {escape_text(promise.order)} for {word}{date} is {format_verdict(promise)}: "
        f"it ends at {times.format_moment(end, ending=True)}."
    )


def describe_promises(plan: ReportPlan, most: int) -> list[str]:
    """Give a sentence for each of up to `most` promises, the missed ones first."""
    ranked = rank_promises(plan)
    rest = [f"{len(ranked) - most:,} more are not listed."] * (len(ranked) > most)
    return [*(describe_promise(plan, promise) for promise in ranked[:most]), *rest]


def format_promise_cell(plan: ReportPlan, promise: Promise) -> str:
    """Format a promise for a table, as in "Fri 5 Mar 12:00, kept"."""
    times = _choose_time_format(plan, promise)
    date = times.format_due_cell(promise.date_at) if promise.date_at else times.format_cells([promise.date])[0]
    return f"{date}, {format_verdict(promise)}"


def _choose_time_format(plan: ReportPlan, promise: Promise) -> TimeFormat:
    """With seconds, where whole minutes would seem to contradict the verdict."""
    clock, date = plan.problem.clock, promise.date_at
    is_close = clock and not promise.kept and ((promise.end or 0.0) - promise.date) * UNIT_SECONDS[clock.unit] < 60
    return replace(plan.times, seconds=True) if is_close or (isinstance(date, datetime) and date.second) else plan.times
