"""A result as a notebook shows it: words, the chart and the first rows of each table, with no script."""

import numpy as np

from dueline.model.result import Result
from dueline.report import answer, changes, lateness
from dueline.report.pictures.gantt import picture
from dueline.report.plan import Plan
from dueline.report.tables import Column, job_columns, load_columns, order_columns, rows_of
from dueline.report.templating import embedded, filled

MOST_ROWS = 30


def notebook_html(result: Result) -> str:
    words = {"headline": answer.headline(result), "warnings": answer.warnings(result)}
    if result.schedule is None:
        return filled("notebook.html", **words, notes=answer.reasons(result), chart=None, tables=[])
    plan = Plan(result)
    notes = [answer.tally(plan), *answer.workshop(plan), *answer.timing(plan), *answer.reading_notes(plan)]
    notes += [*lateness.causes_in_brief(plan), *lateness.late_by_choice(plan)]
    notes += [*changes.summary(result), *(f"{title}: {names}." for title, names in changes.lists(result, MOST_ROWS))]
    if not plan.problem.job_count:
        return filled("notebook.html", **words, notes=notes, chart=None, tables=[])
    tables = [(_title(title, columns, total), columns, rows_of(columns)) for title, columns, total in _tables(plan)]
    return filled("notebook.html", **words, notes=notes, chart=embedded(picture(result, ".svg")), tables=tables)


def _tables(plan: Plan) -> list[tuple[str, list[Column], int]]:
    tables, machines = [], len(plan.problem.machines)
    if (book := plan.orders) is not None:
        tables.append(("orders", order_columns(plan, book, book.by_urgency[:MOST_ROWS]), len(book.names)))
    if plan.shows_load:
        tables.append(("machines", load_columns(plan, np.arange(min(machines, MOST_ROWS))), machines))
    return [*tables, ("jobs", job_columns(plan, plan.sequence[:MOST_ROWS]), plan.problem.job_count)]


def _title(things: str, columns: list[Column], total: int) -> str:
    if len(columns[0].cells) == total:
        return f"All {things}"
    return f"The first {MOST_ROWS} {things}" + ("; dueline.to_frame gives them all" if things == "jobs" else "")
