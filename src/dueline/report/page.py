"""The report: one HTML file that needs no network. Only its chart and its tables of jobs and orders need scripts."""

import numpy as np

from dueline.analysis.why_late import late_jobs
from dueline.model.errors import notify
from dueline.model.result import Result
from dueline.report import answer, changes, lateness
from dueline.report.chart_data import chart_data
from dueline.report.plan import Plan
from dueline.report.tables import lateness_column, load_columns, page_columns, rows_of
from dueline.report.templating import bundled, filled
from dueline.report.wording import plain
from dueline.report.work_lists import work_lists

MOST_NAMED_LATE = 8
MOST_FOR_MAIL = 50_000
MOST_LOADS = 200
MOST_CHANGES = 50
MOST_UPRIGHT_COLUMNS = 8


def page(result: Result, *, explain: bool = False) -> str:
    """The answer in words, a chart, tables of orders, machines and jobs, and a work list for each machine."""
    warnings = answer.warnings(result)
    if result.schedule is None:
        return filled("no_plan.html", title=answer.headline(result), warnings=warnings, reasons=answer.reasons(result))
    plan = Plan(result, explain=explain, weekdays=True)
    if plan.problem.job_count > MOST_FOR_MAIL:
        notify(f"A report of {plan.problem.job_count:,} jobs is slow to open. A .csv or .png file is lighter.")
    columns = page_columns(plan)
    lists = work_lists(plan, columns)
    late = late_jobs(plan, plan.orders)
    named = late[:MOST_NAMED_LATE]
    busiest = np.argsort(-plan.load.share, kind="stable")[:MOST_LOADS]
    load = load_columns(plan, busiest)
    return filled(
        "plan.html",
        title=f"Plan for {answer.size(plan)}",
        warnings=warnings,
        timing=answer.timing(plan),
        late_count=len(late),
        lateness=answer.lateness(plan),
        latest=list(zip((_called(plan, job) for job in named), lateness_column(plan, named).cells, strict=True)),
        by_choice=lateness.late_by_choice(plan),
        causes=lateness.causes(plan),
        near_misses=answer.near_misses(plan),
        unit="" if plan.problem.clock or not plan.problem.unit else f" {plan.problem.unit}",
        changes=changes.summary(result),
        changed=changes.lists(result, MOST_CHANGES),
        moves=(moves := changes.move_columns(plan, MOST_CHANGES)),
        move_rows=rows_of(moves) if moves else [],
        certainty=answer.certainty(result),
        bottleneck=answer.bottleneck(plan) if plan.shows_load else [],
        notes=[*answer.explanation(plan), " ".join(answer.reading_notes(plan))],
        states=answer.key_to_states(plan),
        has_closures=bool(plan.calendars or (plan.unavailable > plan.extent[0]).any()),
        load=load,
        load_rows=list(zip(rows_of(load), plan.load.share[busiest].tolist(), strict=True)),
        work_lists=lists,
        prints_wide=any(len(each.columns) > MOST_UPRIGHT_COLUMNS for each in lists),
        data=chart_data(plan, columns),
        script=bundled("report.js"),
    )


def _called(plan: Plan, job: int) -> str:
    """A late job's name, or its order's. A bare number gets a word before it."""
    book = plan.orders
    word, name = ("Job", plan.problem.name[job]) if book is None else ("Order", book.names[book.of_job[job]])
    return f"{word} {name}" if name.isdigit() else plain(name)
