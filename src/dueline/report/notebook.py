"""A result as a notebook shows it: words, the chart and the first rows, with no script."""

from dueline.model.result import Result
from dueline.report import answer
from dueline.report.pictures.gantt import picture
from dueline.report.plan import Plan
from dueline.report.templating import embedded, filled

MOST_ROWS = 30


def notebook_html(result: Result) -> str:
    headline = answer.headline(result)
    if result.schedule is None:
        return filled("notebook.html", headline=headline, notes=answer.reasons(result), chart=None)
    plan = Plan(result)
    columns = plan.columns(plan.order[:MOST_ROWS])
    return filled(
        "notebook.html",
        headline=headline,
        notes=[answer.tally(plan), *answer.timing(plan), *plan.times.notes()],
        chart=embedded(picture(result, ".svg")) if plan.problem.job_count else None,
        columns=columns,
        rows=list(zip(*(column.cells for column in columns), strict=True)),
        total=plan.problem.job_count,
    )
