"""A quote for one order: in words, as a table and as a page. Dates to promise are rounded up."""

from dataclasses import replace
from typing import Any

import numpy as np

from dueline.analysis.proofs import describe_time_step
from dueline.model.cost import is_past
from dueline.model.due_dates import compute_due_walls, count_days_late
from dueline.model.problem import Problem
from dueline.model.steps import group_orders
from dueline.quoting.order_answers import LateOrder, OrderQuote
from dueline.report.monospace import format_table, join_blocks, wrap
from dueline.report.tables import ReportColumn, build_span_columns, build_text_column
from dueline.report.wording import TimeFormat, escape_text, join_lines, round_up
from dueline.solvers.core.limits import Progress

_MOST_NAMED = 6


def _choose_time_format(quote: OrderQuote) -> TimeFormat:
    """A date for a customer is never a weekday alone."""
    times = TimeFormat.for_span(quote.problem, 0.0, quote.date or 0.0, weekdays=True)
    return replace(times, days=max(times.days, 8), seconds=times.unit == "s")


def _find_steps(quote: OrderQuote) -> list[int]:
    names, of_job = group_orders(quote.problem)
    return [int(job) for job in np.flatnonzero(of_job == names.index(quote.order))]


def format_headline(quote: OrderQuote) -> str:
    """Say when the order can be ready, or that there is no date."""
    if quote.date is None:
        scope = _describe_scope(quote) if quote.proven else ""
        return f"No date {'can be promised' if quote.proven else 'was found'} for {escape_text(quote.order)}{scope}."
    date = _choose_time_format(quote).format_promise(quote.date)
    return f"{escape_text(quote.order)} can be ready by {date}."


def _describe_scope(quote: OrderQuote) -> str:
    """The plans that the proof and the bound cover, with a space before; empty if they cover all."""
    return f" among plans {describe_time_step(quote.time_step, quote.problem.unit)}" if quote.time_step else ""


def describe_certainty(quote: OrderQuote) -> str:
    """Say whether the date is proven to be the earliest, or why there is none."""
    if quote.date is None:
        return join_lines(quote.message)
    harm = "late, or later than it is anyway" if quote.late_anyway else "late"
    if quote.proven:
        return f"That makes no other order {harm}. It is proven to be the earliest such date{_describe_scope(quote)}."
    bound = _choose_time_format(quote).format_bound(quote.not_before)
    floor = f", but none is before {bound}{_describe_scope(quote)}" if 0 < quote.not_before < quote.date else ""
    return f"That makes no other order {harm}. It is not proven to be the earliest such date{floor}."


def list_remarks(quote: OrderQuote) -> list[str]:
    """Compare the date with the one that was asked for, and name the orders that are late whatever happens."""
    problem, times, lines = quote.problem, _choose_time_format(quote), []
    dated = [] if problem.due is None else [job for job in _find_steps(quote) if problem.due[job] > 0]
    if dated and problem.due is not None and quote.date is not None:
        job = max(dated, key=problem.due.__getitem__)
        asked = times.format_due_moment(problem.due[job], problem.due_at[job] if problem.due_at else None)
        verdict = "cannot be kept" if quote.proven and not quote.time_step else "is missed"
        if is_past(np.array(quote.date), problem.due[job]):
            lines.append(f"Its own due date, {asked}, {verdict} on these terms.")
        else:
            lines.append(f"That keeps its own due date, {asked}.")
    if quote.late_anyway:
        lines.append(f"Late even without it: {_describe_late_orders(quote, quote.late_anyway, _MOST_NAMED)}.")
    return lines


def _describe_late_orders(quote: OrderQuote, orders: tuple[LateOrder, ...], most: int) -> str:
    """Each with how late it is in all."""
    problem, times, parts = quote.problem, _choose_time_format(quote), []
    for late in orders[:most]:
        by = times.format_span(late.end - late.due)
        if problem.clock is not None:
            given = problem.due_at and [problem.due_at[problem.name.index(late.job)]]
            due = compute_due_walls(problem.clock, np.array([late.due]), given)
            days = int(count_days_late(problem.clock, due, np.array([late.end]))[0])
            by = times.format_lateness(late.end - late.due, days)
        parts.append(f"{escape_text(late.order)} by {by}")
    return ", ".join(parts) + (f" and {len(orders) - most:,} more" if len(orders) > most else "")


def build_earlier_columns(quote: OrderQuote, most: int) -> list[ReportColumn]:
    """Build the table of earlier dates. Each names up to `most` of the orders that it would make late."""
    times, dates = _choose_time_format(quote), np.array([each.date for each in quote.earlier])
    cells = times.format_cells(dates, ending=True, rounding=round_up)
    late = [_describe_late_orders(quote, each.late, most) for each in quote.earlier]
    date_column = ReportColumn("date", times.format_heading("Earlier date"), cells, dates)
    return [date_column, ReportColumn("late", "Would make late", late)]


def build_step_columns(quote: OrderQuote) -> list[ReportColumn]:
    """Build the table of where and when the order is made, in the plan that keeps the date."""
    problem, plan, times = quote.problem, quote.schedule, _choose_time_format(quote)
    if plan is None:
        return []
    jobs = sorted(_find_steps(quote), key=lambda job: (plan.start[job], plan.end[job]))
    return [
        build_text_column("job", "Job", problem.name, jobs),
        build_text_column("machine", "Machine", problem.machine_names, plan.machine[jobs]),
        *build_span_columns(times, plan.start[jobs], plan.end[jobs], round_up),
    ]


def _list_notes(quote: OrderQuote) -> list[str]:
    clock = quote.problem.clock
    lines = [] if quote.date is None else ["Other work may have to move to make room."]
    if clock and clock.pauses and (quote.earlier or quote.late_anyway):
        lines.append("Lateness counts working time, but days are by the calendar.")
    return lines + ([f"Times are in {clock.timezone}."] if clock and clock.timezone else [])


def render(quote: OrderQuote, *, width: int = 80) -> str:
    """Render the quote for a terminal of this `width`."""
    return join_blocks(
        [format_headline(quote), *wrap([describe_certainty(quote), *list_remarks(quote)], width)],
        format_table(build_earlier_columns(quote, _MOST_NAMED)) if quote.earlier else [],
        format_table(build_step_columns(quote)),
        wrap(_list_notes(quote), width),
    )


def render_page(quote: OrderQuote) -> str:
    """Render the quote as an HTML page."""
    from dueline.report.templating import fill_template

    earlier = build_earlier_columns(quote, quote.problem.job_count)
    return fill_template(
        "order_quote.html",
        title=f"Quote for {escape_text(quote.order)}",
        warnings=[join_lines(text) for text in quote.warnings],
        headline=format_headline(quote),
        certainty=describe_certainty(quote),
        remarks=list_remarks(quote),
        tables={"Earlier dates": earlier, "How it is made": build_step_columns(quote)},
        notes=_list_notes(quote),
    )


def describe_progress(problem: Problem, found: Progress) -> str:
    """Say what date a search has found so far."""
    times = TimeFormat(problem.unit, problem.clock)
    return "no date yet" if found.cost is None else f"ready by {times.format_promise(found.cost)}"


def list_csv_rows(quote: OrderQuote) -> list[dict[str, Any]]:
    """List a row for the date, and one for each order that an earlier date would make late."""
    document = quote.to_dict()
    options: list[Any] = [(document, {}), *((each, late) for each in document["earlier"] for late in each["late"])]
    rows = []
    for option, late in options:
        row = {"order": quote.order, "date": option["date"], "proven": "yes" if option.get("proven") else "no"}
        row |= {"late_order": late.get("order"), "due": late.get("due"), "end": late.get("end")}
        if quote.problem.clock is not None:
            row |= {"date_at": option["date_at"], "due_at": late.get("due_at"), "end_at": late.get("end_at")}
        rows.append(row | ({"time_step": quote.time_step} if quote.time_step else {}))
    return rows
