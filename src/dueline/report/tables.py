"""The tables of jobs, orders and machines, without the columns that a plan has no use for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dueline.analysis.orders import OrderBook, find_order_columns, list_next_machines
from dueline.analysis.timetable import UNDATED
from dueline.model.changes import label_changes
from dueline.model.columns import Floats, Ints
from dueline.model.times import get_durations
from dueline.report.plan import ReportPlan
from dueline.report.promises import format_promise_cell
from dueline.report.time_shifts import find_time_shifts
from dueline.report.wording import Rounding, TimeFormat, escape_text, format_figure, join_lines


class ReportColumn(NamedTuple):
    """A column of a table. `values` holds the numbers behind the cells, NaN for none, and is None for text."""

    key: str
    title: str
    cells: list[str]
    values: Floats | None = None


def build_text_column(key: str, title: str, texts: Sequence[str | None], rows: Iterable[int]) -> ReportColumn:
    """Build a column of a user's own words, from those of the `texts` that `rows` picks."""
    return ReportColumn(key, title, [escape_text(texts[row] or "") for row in rows])


def build_span_columns(times: TimeFormat, start: Floats, end: Floats, rounding: Rounding = round) -> list[ReportColumn]:
    """Build the columns Start and End. The ends are rounded by `rounding`."""
    both = zip(("start", "end"), times.format_stretches(start, end, rounding), (start, end), strict=True)
    return [ReportColumn(key, times.format_heading(key.capitalize()), cells, values) for key, cells, values in both]


def build_job_columns(plan: ReportPlan, jobs: Ints, *, with_shifts: bool = False) -> list[ReportColumn]:
    """Build the table of these jobs. `with_shifts` also marks those that only start sooner or later."""
    problem, rows = plan.problem, jobs.tolist()
    machines = [escape_text(name) for name in problem.machine_names]
    columns = [
        ReportColumn("machine", "Machine", [machines[machine] for machine in plan.machine[jobs].tolist()]),
        build_text_column("job", "Job", problem.name, rows),
    ]
    if problem.order is not None:
        orders = [problem.order[job] or "" for job in rows]
        if any(order and plan.format_label(job) != escape_text(order) for job, order in zip(rows, orders, strict=True)):
            columns.append(ReportColumn("order", "Order", list(map(escape_text, orders))))
    if problem.family is not None:
        columns.append(build_text_column("family", "Family", problem.family, rows))
    if plan.setup.any():
        columns.append(_build_length_column(plan, "setup", plan.setup[jobs]))
    columns += build_span_columns(plan.times, plan.start[jobs], plan.end[jobs])
    if (plan.due_from < plan.due).any():
        columns.append(_build_time_column(plan, "due_from", plan.due_from[jobs], ending=False))
    if not plan.has_one_date:
        columns.append(_build_due_column(plan, jobs))
    columns += _build_promise_columns(plan, jobs)
    costs = np.where(plan.state[jobs] == UNDATED, np.nan, plan.cost[jobs])
    early = _build_length_column(plan, "early", plan.earliness[jobs])
    columns += [early, build_lateness_column(plan, jobs), _build_number_column("cost", costs)]
    if plan.is_workshop and any(notes := [_describe_job(plan, job) for job in rows]):
        columns.append(ReportColumn("note", "Note", notes))
    if plan.result.changes is not None:
        labels = label_changes(plan.result.changes)
        for name, shift in find_time_shifts(plan.result).items() if with_shifts else ():
            labels[name] = ", ".join(filter(None, [labels.get(name), "starts later" if shift > 0 else "starts sooner"]))
        if any(changed := [labels.get(problem.name[job], "") for job in rows]):
            columns.append(ReportColumn("change", "Change", changed))
    return columns + _build_multiplier_columns(plan, jobs)


def build_page_columns(plan: ReportPlan) -> list[ReportColumn]:
    """Build the table of all jobs for a page, which adds shifts in time, linked steps and the user's columns."""
    problem, rows = plan.problem, plan.sequence.tolist()
    columns = build_job_columns(plan, plan.sequence, with_shifts=True)
    if problem.after is not None:
        columns.append(ReportColumn("after", "After", [escape_text(", ".join(problem.after[job])) for job in rows]))
        columns.append(build_text_column("next", "Goes to", list_next_machines(plan), rows))
    return columns + _build_extra_columns(problem.extra, rows)


def build_order_columns(plan: ReportPlan, book: OrderBook, orders: Ints, *, extras: bool = False) -> list[ReportColumn]:
    """Build the table of these orders. `extras` adds the user's columns that describe a whole order."""
    rows = orders.tolist()
    costs = np.where((book.state == UNDATED) & (book.cost == 0), np.nan, book.cost)
    starts, ends = build_span_columns(plan.times, book.start[orders], book.end[orders])
    # What is asked first comes first, as a phone shows only three columns at a time.
    columns = [
        build_text_column("order", "Order", book.names, rows),
        _build_due_column(plan, book.deciding[orders]),
        ends,
        build_lateness_column(plan, book.deciding[orders]),
        *_build_promise_columns(plan, book.deciding[orders]),
        _build_length_column(plan, "early", book.earliness[orders]),
        *_build_extra_columns(find_order_columns(plan, book) if extras else {}, rows),
        starts,
        _build_number_column("steps", book.steps[orders].astype(float)),
        _build_number_column("cost", costs[orders]),
    ]
    if book.fee.any():
        fees = np.where(book.fee > 0, book.fee, np.nan)[orders]
        columns.append(_build_number_column("fee", fees)._replace(title="Of which fee"))
    return columns


def build_load_columns(plan: ReportPlan, machines: Ints) -> list[ReportColumn]:
    """Build the table of how busy these machines are."""
    load = plan.load
    lengths = {"work": load.work} | ({"setups": load.setup} if load.setup.any() else {}) | {"open": load.open}
    return [
        build_text_column("machine", "Machine", plan.problem.machine_names, machines),
        ReportColumn("load", "Load", [f"{share:.0%}" for share in load.share[machines].tolist()], load.share[machines]),
        _build_number_column("jobs", load.jobs[machines].astype(float)),
        *(_build_length_column(plan, key, values[machines], days=False) for key, values in lengths.items()),
    ]


def build_lateness_column(plan: ReportPlan, jobs: Ints) -> ReportColumn:
    """Build the column of how late each job is, with the days by the calendar where they differ."""
    column = _build_length_column(plan, "late", plan.tardiness[jobs])
    days = plan.days_late[jobs]
    for row in np.flatnonzero(days).tolist():
        column.cells[row] = plan.times.format_lateness(plan.tardiness[jobs[row]], int(days[row]))
    return column


def build_duration_column(plan: ReportPlan, jobs: Ints) -> ReportColumn:
    """Build the column of how long each job takes, without its pauses."""
    column = _build_length_column(plan, "takes", get_durations(plan.problem, plan.machine)[jobs], days=False)
    return column._replace(title=plan.times.format_heading(column.title))


def _build_number_column(key: str, values: Floats) -> ReportColumn:
    cells = ["" if value != value else format_figure(value) for value in values.tolist()]
    return ReportColumn(key, key.capitalize(), cells, values)


def _build_extra_columns(extra: Mapping[str, Sequence[str]], rows: list[int]) -> list[ReportColumn]:
    return [ReportColumn("extra", escape_text(title), [join_lines(extra[title][at]) for at in rows]) for title in extra]


def list_rows(columns: list[ReportColumn]) -> list[tuple[str, ...]]:
    """Turn columns into rows of cells."""
    return list(zip(*(column.cells for column in columns), strict=True))


def _build_time_column(plan: ReportPlan, key: str, values: Floats, *, ending: bool) -> ReportColumn:
    title = plan.times.format_heading(key.replace("_", " ").capitalize())
    cells = plan.times.format_cells(np.nan_to_num(values), ending=ending)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        cells[row] = ""
    return ReportColumn(key, title, cells, values)


def _build_due_column(plan: ReportPlan, jobs: Ints) -> ReportColumn:
    """As they were given. A weekday alone would put a date from last week into this one."""
    column, times = _build_time_column(plan, "due", plan.due[jobs], ending=True), plan.times
    for row, job in enumerate(jobs.tolist() if times.clock else ()):
        if stated := plan.problem.due_at and plan.problem.due_at[job]:
            column.cells[row] = times.format_due_cell(stated)
        elif plan.due[job] < 0 and times.days > 1:
            dated = replace(times, days=max(times.days, 8), weekdays=True)
            column.cells[row] = dated.format_cells([plan.due[job]], ending=True)[0]
    return column


def _build_promise_columns(plan: ReportPlan, jobs: Ints) -> list[ReportColumn]:
    """Each step has its order's promise, since whoever works on it must know."""
    if not plan.promises:
        return []
    texts = [*(format_promise_cell(plan, promise) for promise in plan.promises), ""]
    cells = [texts[at] for at in plan.promise_of[jobs].tolist()]
    return [ReportColumn("promise", plan.times.format_heading("Promise"), cells, plan.promised[jobs])]


def _build_length_column(plan: ReportPlan, key: str, values: Floats, *, days: bool = True) -> ReportColumn:
    cells = [plan.times.format_length(value, days=days) if value else "" for value in values.tolist()]
    return ReportColumn(key, key.capitalize(), cells, values)


def _describe_job(plan: ReportPlan, job: int) -> str:
    """What sets a job apart. A margin that all jobs share is said once, in the answer."""
    problem, times, notes = plan.problem, plan.times, []
    changes = plan.result.changes
    if plan.fixed[job] and not (changes and problem.name[job] in (*changes.running, *changes.frozen)):
        notes.append(f"fixed {plan.fixed[job]}")
    if plan.paused[job]:
        notes.append(f"pauses {times.format_span(plan.paused[job])}")
    if problem.no_pause[job]:
        notes.append("must not pause")
    if problem.wait[job]:
        notes.append(f"then waits {times.format_span(problem.wait[job])}")
    if plan.in_margin[job]:
        notes.append(f"in its margin of {times.format_span(problem.margin[job])}")
    elif problem.margin[job] and plan.state[job] != UNDATED and plan.common_margin is None:
        notes.append(f"margin {times.format_span(problem.margin[job])}")
    if plan.fee[job]:
        notes.append(f"fee {format_figure(plan.fee[job])}")
    return ", ".join(notes)


def _build_multiplier_columns(plan: ReportPlan, jobs: Ints) -> list[ReportColumn]:
    why = plan.explanation
    if why is None:
        return []
    places = zip(why.late[jobs].tolist(), why.slot[jobs].tolist(), strict=True)
    slots = [f"{'late' if late else 'early'} {slot}" for late, slot in places]
    durations = plan.problem.durations
    sizes = durations[jobs] if durations.ndim == 1 else durations[jobs, plan.machine[jobs]]
    return [
        ReportColumn("slot", "Slot", slots),
        _build_number_column("duration", sizes),
        _build_number_column("multiplier", why.multiplier[jobs]),
        _build_number_column("share", why.share[jobs]),
    ]
