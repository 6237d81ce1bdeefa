"""The report: one HTML file that needs no network. Only its chart and its tables of jobs and orders need scripts."""

import numpy as np

from dueline.analysis.proofs import has_missed_promise, summarize_promises
from dueline.analysis.why_late import find_late_jobs
from dueline.model.errors import notify
from dueline.model.result import Result
from dueline.report import answer, changes, lateness
from dueline.report.chart_data import build_chart_data
from dueline.report.plan import ReportPlan
from dueline.report.promises import describe_promise, rank_promises
from dueline.report.tables import build_lateness_column, build_load_columns, build_page_columns, list_rows
from dueline.report.templating import bundle_script, fill_template
from dueline.report.wording import escape_text
from dueline.report.work_lists import build_work_lists, is_wide

MOST_NAMED_LATE = 8
MOST_FOR_MAIL = 50_000
MOST_LOADS = 200
MOST_CHANGES = 50


def render_page(result: Result, *, explain: bool = False) -> str:
    """Render the answer in words, a chart, tables of orders, machines and jobs, and each machine's work list."""
    warnings = answer.list_warnings(result)
    if result.schedule is None:
        title, reasons = answer.format_headline(result), answer.list_reasons(result)
        return fill_template("no_plan.html", title=title, warnings=warnings, reasons=reasons)
    plan = ReportPlan(result, explain=explain, weekdays=True)
    if plan.problem.job_count > MOST_FOR_MAIL:
        text = f"A report of {plan.problem.job_count:,} jobs is slow to open. A .csv or .png file is lighter."
        notify(text, code="large-report")
    columns = build_page_columns(plan)
    lists = build_work_lists(plan, columns)
    late = find_late_jobs(plan, plan.orders)
    named = late[:MOST_NAMED_LATE]
    names = [_name_late_job(plan, job) for job in named]
    busiest = np.argsort(-plan.load.share, kind="stable")[:MOST_LOADS]
    load = build_load_columns(plan, busiest)
    return fill_template(
        "plan.html",
        title=f"Plan for {answer.describe_size(plan.problem, plan.order_count)}",
        warnings=warnings,
        timing=answer.describe_timing(plan),
        late_count=len(late),
        lateness=answer.describe_lateness(plan),
        latest=list(zip(names, build_lateness_column(plan, named).cells, strict=True)),
        misses_promise=has_missed_promise(result),
        promise_summary=summarize_promises(plan.promises),
        promises=[(each.kept, describe_promise(plan, each)) for each in rank_promises(plan)],
        by_choice=lateness.describe_late_by_choice(plan),
        causes=lateness.list_causes(plan).values(),
        near_misses=answer.describe_near_misses(plan),
        unit="" if plan.problem.clock or not plan.problem.unit else f" {plan.problem.unit}",
        changes=changes.describe_changes(result),
        changed=changes.list_changed_jobs(result, MOST_CHANGES),
        moves=changes.build_move_columns(plan, MOST_CHANGES),
        certainty=answer.describe_certainty(result),
        bottleneck=answer.describe_bottleneck(plan) if plan.shows_load else [],
        notes=[*answer.describe_multipliers(plan), " ".join(answer.list_time_notes(plan))],
        states=answer.label_states(plan),
        has_closures=bool(plan.calendars or (plan.unavailable > plan.extent[0]).any()),
        load=load,
        load_rows=list(zip(list_rows(load), plan.load.share[busiest].tolist(), strict=True)),
        work_lists=lists,
        prints_wide=any(map(is_wide, lists)),
        data=build_chart_data(plan, columns),
        script=bundle_script("report.js"),
    )


def _name_late_job(plan: ReportPlan, job: int) -> str:
    """A late job's name, or its order's. A bare number gets a word before it."""
    book = plan.orders
    word, name = ("Job", plan.problem.name[job]) if book is None else ("Order", book.names[book.of_job[job]])
    return f"{word} {name}" if name.isdigit() else escape_text(name)
