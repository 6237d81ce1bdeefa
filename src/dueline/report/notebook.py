"""A result as a notebook shows it: words, the chart and the first rows of each table, with no script."""

import numpy as np

from dueline.model.result import Result
from dueline.report import answer, changes, lateness
from dueline.report.pictures.gantt import render_picture
from dueline.report.plan import ReportPlan
from dueline.report.tables import ReportColumn, build_job_columns, build_load_columns, build_order_columns, list_rows
from dueline.report.templating import embed_svg, fill_template

MOST_ROWS = 30


def render_notebook(result: Result) -> str:
    words = {"headline": answer.format_headline(result), "warnings": answer.list_warnings(result)}
    if result.schedule is None:
        return fill_template("notebook.html", **words, notes=answer.list_reasons(result), chart=None, tables=[])
    plan = ReportPlan(result)
    notes = [
        answer.describe_counts(plan),
        *answer.describe_workshop(plan),
        *answer.describe_timing(plan),
        *answer.list_time_notes(plan),
    ]
    notes += [*lateness.summarize_causes(plan), *map(str, lateness.describe_late_by_choice(plan))]
    notes += [
        *changes.describe_changes(result),
        *(f"{title}: {names}." for title, names in changes.list_changed_jobs(result, MOST_ROWS)),
    ]
    if not plan.problem.job_count:
        return fill_template("notebook.html", **words, notes=notes, chart=None, tables=[])
    tables = [
        (_format_title(title, columns, total), columns, list_rows(columns))
        for title, columns, total in _build_tables(plan)
    ]
    return fill_template(
        "notebook.html", **words, notes=notes, chart=embed_svg(render_picture(result, ".svg")), tables=tables
    )


def _build_tables(plan: ReportPlan) -> list[tuple[str, list[ReportColumn], int]]:
    tables, machines = [], len(plan.problem.machines)
    if (book := plan.orders) is not None:
        tables.append(("orders", build_order_columns(plan, book, book.by_urgency[:MOST_ROWS]), len(book.names)))
    if plan.shows_load:
        tables.append(("machines", build_load_columns(plan, np.arange(min(machines, MOST_ROWS))), machines))
    return [*tables, ("jobs", build_job_columns(plan, plan.sequence[:MOST_ROWS]), plan.problem.job_count)]


def _format_title(things: str, columns: list[ReportColumn], total: int) -> str:
    if len(columns[0].cells) == total:
        return f"All {things}"
    return f"The first {MOST_ROWS} {things}" + ("; dueline.to_frame gives them all" if things == "jobs" else "")
