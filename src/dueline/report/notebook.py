"""A result as a notebook shows it: words, the chart and the first rows of each table, with no script."""

import numpy as np

from dueline.model.result import Result
from dueline.report import answer, lateness
from dueline.report.changes import describe_changes_in_full
from dueline.report.pictures.gantt import render_picture
from dueline.report.plan import ReportPlan
from dueline.report.promises import describe_promises
from dueline.report.tables import ReportColumn, build_job_columns, build_load_columns, build_order_columns
from dueline.report.templating import embed_svg, fill_template

MOST_ROWS = 30


def render_notebook(result: Result) -> str:
    """Render a result as a piece of HTML."""
    chart, tables, notes = None, {}, answer.list_reasons(result)
    if result.schedule is not None:
        plan = ReportPlan(result)
        notes = [answer.describe_counts(plan), *answer.describe_workshop(plan), *answer.describe_timing(plan)]
        notes += [*describe_promises(plan, MOST_ROWS), *answer.list_time_notes(plan), *lateness.summarize_causes(plan)]
        notes += [*map(str, lateness.describe_late_by_choice(plan)), *describe_changes_in_full(result, MOST_ROWS)]
        if plan.problem.job_count:
            chart, tables = embed_svg(render_picture(result, ".svg")), _build_tables(plan)
    headline, warnings = answer.format_headline(result), answer.list_warnings(result)
    return fill_template("notebook.html", headline=headline, warnings=warnings, notes=notes, chart=chart, tables=tables)


def _build_tables(plan: ReportPlan) -> dict[str, list[ReportColumn]]:
    tables, machines = {}, np.arange(len(plan.problem.machines))
    if (book := plan.orders) is not None:
        tables[_format_title("orders", len(book.names))] = build_order_columns(plan, book, book.by_urgency[:MOST_ROWS])
    if plan.shows_load:
        tables[_format_title("machines", len(machines))] = build_load_columns(plan, machines[:MOST_ROWS])
    return tables | {_format_title("jobs", len(plan.sequence)): build_job_columns(plan, plan.sequence[:MOST_ROWS])}


def _format_title(things: str, total: int) -> str:
    rest = "; dueline.to_frame gives them all" if things == "jobs" else ""
    return f"All {things}" if total <= MOST_ROWS else f"The first {MOST_ROWS} {things}{rest}"
