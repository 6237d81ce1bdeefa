"""The plan as text. Every `dueline solve` runs this, so it imports nothing heavy."""

import numpy as np

from dueline.analysis.proofs import PART_STEP_CAVEAT
from dueline.model.columns import Ints
from dueline.model.result import Result
from dueline.report import answer, changes, lateness
from dueline.report.monospace import clip, format_table, join_blocks, wrap
from dueline.report.plan import ReportPlan
from dueline.report.promises import describe_promises
from dueline.report.tables import ReportColumn, build_job_columns, build_load_columns, build_order_columns
from dueline.report.text_chart import draw_text_chart

MOST_ROWS = 60
MOST_MACHINES = 6
# A workshop's machines do different work, so one does not stand for another.
MOST_IN_WORKSHOP = 18
FEW_ROWS = 20
LONGEST_NAME = 40


def render(result: Result, *, explain: bool = False, full: bool = False, chart: bool = False, width: int = 80) -> str:
    """Render the cost and what is proven, the tables, the notes and the warnings, with no final newline.

    A large plan is cut short unless `full`. `chart` puts a chart of `width` columns above the table.
    """
    # These come last, where a long table cannot push them off the screen.
    warnings = wrap([f"Warning: {text}" for text in answer.list_warnings(result)], width)
    if result.schedule is None:
        return join_blocks([answer.format_headline(result)], wrap(answer.list_reasons(result), width), warnings)
    plan = ReportPlan(result, explain=explain)
    jobs = plan.sequence if full else _sample_jobs(plan)
    timing = answer.describe_timing(plan)
    notes = [answer.describe_counts(plan), " ".join(answer.describe_workshop(plan)), " ".join(timing[:2]), *timing[2:]]
    notes += answer.list_time_notes(plan) + [PART_STEP_CAVEAT] * bool(result.time_step)
    if len(jobs) < len(plan.sequence):
        notes.append(f"Only {len(jobs)} jobs are shown. Use --all or -o plan.csv for the whole plan.")
    return join_blocks(
        [answer.format_headline(result), *([] if plan.orders is None else [answer.describe_due_dates(plan)])],
        draw_text_chart(plan, width) if chart and len(jobs) else [],
        _format_jobs(plan, jobs, full),
        _format_orders(plan, full),
        _format_load(plan, full),
        wrap(notes, width),
        wrap(describe_promises(plan, len(plan.promises) if full else FEW_ROWS), width),
        wrap(lateness.summarize_causes(plan), width),
        wrap(map(str, lateness.describe_late_by_choice(plan)), width),
        *_format_changes(plan, full, width),
        wrap(answer.describe_multipliers(plan), width),
        warnings,
    )


def _sample_jobs(plan: ReportPlan) -> Ints:
    """All jobs of a small plan; else the first and last few on each of the first machines."""
    if len(plan.sequence) <= MOST_ROWS:
        return plan.sequence
    busy = np.flatnonzero(np.diff(plan.bounds))[: MOST_IN_WORKSHOP if plan.shows_load else MOST_MACHINES].tolist()
    few = 18 // max(len(busy), 2)
    runs = (plan.get_jobs_on(machine) for machine in busy)
    return np.concatenate([run if len(run) <= 2 * few + 1 else np.append(run[:few], run[-few:]) for run in runs])


def _format_jobs(plan: ReportPlan, jobs: Ints, full: bool) -> list[str]:
    if not len(jobs):
        return []
    header, *rows = _format_clipped_table(build_job_columns(plan, jobs), full)
    if len(jobs) == len(plan.sequence):
        return [header, *rows]
    ranks = plan.bounds[plan.machine[jobs]] + plan.position[jobs]
    skipped = (np.diff(ranks, append=len(plan.sequence) + 1) - 1).tolist()
    lines = [header]
    for row, count in zip(rows, skipped, strict=True):
        lines += [row, f"... {count:,} more"] if count else [row]
    return lines


def _format_orders(plan: ReportPlan, full: bool) -> list[str]:
    if (book := plan.orders) is None:
        return []
    orders, rest = _limit_rows(book.by_urgency, full, "orders")
    return _format_clipped_table(build_order_columns(plan, book, orders), full) + rest


def _format_load(plan: ReportPlan, full: bool) -> list[str]:
    if not plan.shows_load:
        return []
    machines, rest = _limit_rows(np.argsort(-plan.load.share, kind="stable"), full, "machines")
    return _format_clipped_table(build_load_columns(plan, machines), full) + rest


def _format_changes(plan: ReportPlan, full: bool, width: int) -> list[list[str]]:
    most = len(plan.sequence) + len(plan.result.changes.was) if full and plan.result.changes else FEW_ROWS
    words, moves = changes.describe_changes_in_full(plan.result, most), changes.build_move_columns(plan, most)
    return [wrap(words, width), _format_clipped_table(moves, full)]


def _limit_rows(rows: Ints, full: bool, things: str) -> tuple[Ints, list[str]]:
    """The rows to show, and a line for the rest."""
    if full or len(rows) <= MOST_ROWS:
        return rows, []
    return rows[:FEW_ROWS], [f"... {len(rows) - FEW_ROWS:,} more {things}"]


def _format_clipped_table(columns: list[ReportColumn], full: bool) -> list[str]:
    def cut(column: ReportColumn) -> ReportColumn:
        return column._replace(cells=[clip(cell, LONGEST_NAME) for cell in column.cells])

    return format_table([column if full or column.key == "note" else cut(column) for column in columns])
