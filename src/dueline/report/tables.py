"""The tables of jobs, orders and machines, without the columns that a plan has no use for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dueline.analysis.orders import OrderBook, next_machines, shared_columns
from dueline.analysis.timetable import UNDATED
from dueline.model.changes import label_changes
from dueline.model.columns import Floats, Ints
from dueline.model.times import get_durations
from dueline.report.plan import Plan
from dueline.report.shifts import shifts
from dueline.report.wording import figure, one_line, plain


class Column(NamedTuple):
    """A column of a table. `values` holds the numbers behind the cells, NaN for none, and is None for text."""

    key: str
    title: str
    cells: list[str]
    values: Floats | None = None


def job_columns(plan: Plan, jobs: Ints, *, with_shifts: bool = False) -> list[Column]:
    problem, rows = plan.problem, jobs.tolist()
    machines = [plain(name) for name in problem.machine_names]
    columns = [
        Column("machine", "Machine", [machines[machine] for machine in plan.machine[jobs].tolist()]),
        Column("job", "Job", [plain(problem.name[job]) for job in rows]),
    ]
    if problem.order is not None:
        orders = [problem.order[job] or "" for job in rows]
        if any(order and plan.label(job) != plain(order) for job, order in zip(rows, orders, strict=True)):
            columns.append(Column("order", "Order", list(map(plain, orders))))
    if problem.family is not None:
        columns.append(Column("family", "Family", [plain(problem.family[job] or "") for job in rows]))
    if plan.setup.any():
        columns.append(_lengths(plan, "setup", plan.setup[jobs]))
    columns += _span(plan, plan.start[jobs], plan.end[jobs])
    if (plan.due_from < plan.due).any():
        columns.append(_moments(plan, "due_from", plan.due_from[jobs], ending=False))
    if not plan.has_one_date:
        columns.append(_due_dates(plan, jobs))
    costs = np.where(plan.state[jobs] == UNDATED, np.nan, plan.cost[jobs])
    columns += [_lengths(plan, "early", plan.earliness[jobs]), lateness_column(plan, jobs), figures("cost", costs)]
    if plan.is_workshop and any(notes := [_note(plan, job) for job in rows]):
        columns.append(Column("note", "Note", notes))
    if plan.result.changes is not None:
        labels = label_changes(plan.result.changes)
        for name, shift in shifts(plan.result).items() if with_shifts else ():
            labels[name] = ", ".join(filter(None, [labels.get(name), "starts later" if shift > 0 else "starts sooner"]))
        if any(changed := [labels.get(problem.name[job], "") for job in rows]):
            columns.append(Column("change", "Change", changed))
    return columns + _explaining_columns(plan, jobs)


def page_columns(plan: Plan) -> list[Column]:
    """All jobs, with what a page has room for: shifts in time, the steps before and after, and the user's columns."""
    problem, rows = plan.problem, plan.sequence.tolist()
    columns = job_columns(plan, plan.sequence, with_shifts=True)
    if problem.after is not None:
        onward = next_machines(plan)
        columns.append(Column("after", "After", [plain(", ".join(problem.after[job])) for job in rows]))
        columns.append(Column("next", "Goes to", [plain(onward[job]) for job in rows]))
    extras = problem.extra.items()
    return columns + [Column("extra", plain(title), [one_line(cells[job]) for job in rows]) for title, cells in extras]


def order_columns(plan: Plan, book: OrderBook, orders: Ints, *, extras: bool = False) -> list[Column]:
    rows = orders.tolist()
    costs = np.where((book.state == UNDATED) & (book.cost == 0), np.nan, book.cost)
    starts, ends = _span(plan, book.start[orders], book.end[orders])
    shared = shared_columns(plan, book).items() if extras else ()
    # What is asked first comes first, as a phone shows only three columns at a time.
    columns = [
        Column("order", "Order", [plain(book.names[order]) for order in rows]),
        _due_dates(plan, book.deciding[orders]),
        ends,
        lateness_column(plan, book.deciding[orders]),
        _lengths(plan, "early", book.earliness[orders]),
        *(Column("extra", plain(title), [one_line(cells[at]) for at in rows]) for title, cells in shared),
        starts,
        figures("steps", book.steps[orders].astype(float)),
        figures("cost", costs[orders]),
    ]
    if book.fee.any():
        columns.append(figures("fee", np.where(book.fee > 0, book.fee, np.nan)[orders])._replace(title="Of which fee"))
    return columns


def load_columns(plan: Plan, machines: Ints) -> list[Column]:
    load = plan.load
    lengths = {"work": load.work} | ({"setups": load.setup} if load.setup.any() else {}) | {"open": load.open}
    return [
        Column("machine", "Machine", [plain(plan.problem.machine_names[at]) for at in machines.tolist()]),
        Column("load", "Load", [f"{share:.0%}" for share in load.share[machines].tolist()], load.share[machines]),
        figures("jobs", load.jobs[machines].astype(float)),
        *(_lengths(plan, key, values[machines], days=False) for key, values in lengths.items()),
    ]


def lateness_column(plan: Plan, jobs: Ints) -> Column:
    """With the days by the calendar, where they differ."""
    column = _lengths(plan, "late", plan.tardiness[jobs])
    days = plan.days_late[jobs]
    for row in np.flatnonzero(days).tolist():
        column.cells[row] = plan.times.lateness(plan.tardiness[jobs[row]], int(days[row]))
    return column


def duration_column(plan: Plan, jobs: Ints) -> Column:
    """The work alone, without its pauses."""
    column = _lengths(plan, "takes", get_durations(plan.problem, plan.machine)[jobs], days=False)
    return column._replace(title=plan.times.heading(column.title))


def figures(key: str, values: Floats) -> Column:
    return Column(key, key.capitalize(), ["" if value != value else figure(value) for value in values.tolist()], values)


def rows_of(columns: list[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in columns), strict=True))


def _moments(plan: Plan, key: str, values: Floats, *, ending: bool) -> Column:
    title = plan.times.heading(key.replace("_", " ").capitalize())
    cells = plan.times.cells(np.nan_to_num(values), ending=ending)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        cells[row] = ""
    return Column(key, title, cells, values)


def _due_dates(plan: Plan, jobs: Ints) -> Column:
    """As they were given. A weekday alone would put a date from last week into this one."""
    column, clock, given = _moments(plan, "due", plan.due[jobs], ending=True), plan.problem.clock, plan.problem.due_at
    for row, job in enumerate(jobs.tolist() if clock else ()):
        if stated := given and given[job]:
            column.cells[row] = plan.times.due_cell(stated)
        elif clock and plan.due[job] < 0 and plan.times.days > 1:
            column.cells[row] = replace(plan.times, days=max(plan.times.days, 8), weekdays=True).cells(
                [plan.due[job]], ending=True
            )[0]
    return column


def _span(plan: Plan, start: Floats, end: Floats) -> list[Column]:
    starts, ends = _moments(plan, "start", start, ending=False), _moments(plan, "end", end, ending=True)
    # At a shift's boundary, a job of no duration would otherwise end before it starts.
    for row in np.flatnonzero(end <= start).tolist():
        ends.cells[row] = starts.cells[row]
    return [starts, ends]


def _lengths(plan: Plan, key: str, values: Floats, *, days: bool = True) -> Column:
    cells = [plan.times.length(value, days=days) if value else "" for value in values.tolist()]
    return Column(key, key.capitalize(), cells, values)


def _note(plan: Plan, job: int) -> str:
    """What sets a job apart. A margin that all jobs share is said once, in the answer."""
    problem, times, notes = plan.problem, plan.times, []
    changes = plan.result.changes
    if plan.fixed[job] and not (changes and problem.name[job] in (*changes.running, *changes.frozen)):
        notes.append(f"fixed {plan.fixed[job]}")
    if plan.paused[job]:
        notes.append(f"pauses {times.span(plan.paused[job])}")
    if problem.no_pause[job]:
        notes.append("must not pause")
    if problem.wait[job]:
        notes.append(f"then waits {times.span(problem.wait[job])}")
    if plan.in_margin[job]:
        notes.append(f"in its margin of {times.span(problem.margin[job])}")
    elif problem.margin[job] and plan.state[job] != UNDATED and plan.common_margin is None:
        notes.append(f"margin {times.span(problem.margin[job])}")
    if plan.fee[job]:
        notes.append(f"fee {figure(plan.fee[job])}")
    return ", ".join(notes)


def _explaining_columns(plan: Plan, jobs: Ints) -> list[Column]:
    why = plan.explanation
    if why is None:
        return []
    places = zip(why.late[jobs].tolist(), why.slot[jobs].tolist(), strict=True)
    slots = [f"{'late' if late else 'early'} {slot}" for late, slot in places]
    durations = plan.problem.durations
    sizes = durations[jobs] if durations.ndim == 1 else durations[jobs, plan.machine[jobs]]
    return [
        Column("slot", "Slot", slots),
        figures("duration", sizes),
        figures("multiplier", why.multiplier[jobs]),
        figures("share", why.share[jobs]),
    ]
