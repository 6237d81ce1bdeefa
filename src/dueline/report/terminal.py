"""The plan as text. Every `dueline solve` runs this, so it imports nothing heavy."""

import numpy as np

from dueline.model.columns import Ints
from dueline.model.result import Result
from dueline.report import answer, changes, lateness
from dueline.report.monospace import blocks, clipped, table, wrapped
from dueline.report.plan import Plan
from dueline.report.strip import strip_chart
from dueline.report.tables import Column, job_columns, load_columns, order_columns

MOST_ROWS = 60
MOST_MACHINES = 6
# A workshop's machines do different work, so one does not stand for another.
MOST_IN_WORKSHOP = 18
FEW_ROWS = 20
LONGEST_NAME = 40


def render(result: Result, *, explain: bool = False, full: bool = False, chart: bool = False, width: int = 80) -> str:
    """The cost and what is proven, tables of jobs, orders and load, notes and warnings. Has no final newline.

    A large plan is cut short unless `full`. `chart` puts a chart of `width` columns above the table.
    """
    # These come last, where a long table cannot push them off the screen.
    warnings = wrapped([f"Warning: {text}" for text in answer.warnings(result)], width)
    if result.schedule is None:
        return blocks([answer.headline(result)], wrapped(answer.reasons(result), width), warnings)
    plan = Plan(result, explain=explain)
    jobs = plan.sequence if full else sample(plan)
    timing = answer.timing(plan)
    notes = [answer.tally(plan), " ".join(answer.workshop(plan)), " ".join(timing[:2]), *timing[2:]]
    notes += answer.reading_notes(plan)
    if len(jobs) < len(plan.sequence):
        notes.append(f"Only {len(jobs)} jobs are shown. Use --all or -o plan.csv for the whole plan.")
    return blocks(
        [answer.headline(result), *([] if plan.orders is None else [answer.lateness(plan)])],
        strip_chart(plan, width) if chart and len(jobs) else [],
        _rows(plan, jobs, full),
        _orders(plan, full),
        _load(plan, full),
        wrapped(notes, width),
        wrapped(lateness.causes_in_brief(plan), width),
        wrapped(lateness.late_by_choice(plan), width),
        *_changes(plan, full, width),
        wrapped(answer.explanation(plan), width),
        warnings,
    )


def sample(plan: Plan) -> Ints:
    """All jobs of a small plan; else the first and last few on each of the first machines."""
    if len(plan.sequence) <= MOST_ROWS:
        return plan.sequence
    busy = np.flatnonzero(np.diff(plan.bounds))[: MOST_IN_WORKSHOP if plan.shows_load else MOST_MACHINES].tolist()
    few = 18 // max(len(busy), 2)
    runs = (plan.jobs_on(machine) for machine in busy)
    return np.concatenate([run if len(run) <= 2 * few + 1 else np.append(run[:few], run[-few:]) for run in runs])


def _rows(plan: Plan, jobs: Ints, full: bool) -> list[str]:
    if not len(jobs):
        return []
    header, *rows = _table(job_columns(plan, jobs), full)
    if len(jobs) == len(plan.sequence):
        return [header, *rows]
    ranks = plan.bounds[plan.machine[jobs]] + plan.position[jobs]
    skipped = (np.diff(ranks, append=len(plan.sequence) + 1) - 1).tolist()
    lines = [header]
    for row, count in zip(rows, skipped, strict=True):
        lines += [row, f"... {count:,} more"] if count else [row]
    return lines


def _orders(plan: Plan, full: bool) -> list[str]:
    if (book := plan.orders) is None:
        return []
    orders, rest = _first(book.by_urgency, full, "orders")
    return _table(order_columns(plan, book, orders), full) + rest


def _load(plan: Plan, full: bool) -> list[str]:
    if not plan.shows_load:
        return []
    machines, rest = _first(np.argsort(-plan.load.share, kind="stable"), full, "machines")
    return _table(load_columns(plan, machines), full) + rest


def _changes(plan: Plan, full: bool, width: int) -> list[list[str]]:
    most = len(plan.sequence) + len(plan.result.changes.was) if full and plan.result.changes else FEW_ROWS
    lists = [f"{title}: {names}." for title, names in changes.lists(plan.result, most)]
    moves = changes.move_columns(plan, most)
    return [wrapped([*changes.summary(plan.result), *lists], width), _table(moves, full) if moves else []]


def _first(rows: Ints, full: bool, things: str) -> tuple[Ints, list[str]]:
    """The rows to show, and a line for the rest."""
    if full or len(rows) <= MOST_ROWS:
        return rows, []
    return rows[:FEW_ROWS], [f"... {len(rows) - FEW_ROWS:,} more {things}"]


def _table(columns: list[Column], full: bool) -> list[str]:
    def cut(column: Column) -> Column:
        return column._replace(cells=[clipped(cell, LONGEST_NAME) for cell in column.cells])

    return table([column if full or column.key == "note" else cut(column) for column in columns])
