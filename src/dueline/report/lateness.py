"""What reports say of lateness: why each order is late, and whether that was a choice."""

from dueline.analysis.why_late import LatenessExplainer, find_late_jobs, select_jobs_to_explain
from dueline.model.notices import Notice, Remedy
from dueline.model.text import pluralize
from dueline.report.plan import ReportPlan
from dueline.report.tables import build_lateness_column
from dueline.report.wording import escape_text

_MOST_IN_BRIEF = 5


def list_causes(plan: ReportPlan) -> dict[int, tuple[str, str, str]]:
    """List each late order by its deciding job, the latest first: its name, how late it is, and why."""
    jobs, why = select_jobs_to_explain(plan, plan.orders), LatenessExplainer(plan.delays, plan.orders, plan.times)
    return {
        job: (escape_text(why.get_name(job)), late, escape_text(" ".join(why.explain(job))))
        for job, late in zip(jobs.tolist(), build_lateness_column(plan, jobs).cells, strict=True)
    }


def summarize_causes(plan: ReportPlan) -> list[str]:
    """Give the main cause for each of the latest few. What is late by choice has a note of its own."""
    jobs, why = select_jobs_to_explain(plan, plan.orders), LatenessExplainer(plan.delays, plan.orders, plan.times)
    if len(jobs) and describe_late_by_choice(plan):
        jobs = jobs[~plan.delays.by_choice[jobs]]
    causes = [f"Why {why.get_name(job)} is late: {why.explain(job)[0]}" for job in jobs[:_MOST_IN_BRIEF].tolist()]
    lines = list(map(escape_text, causes))
    return lines + ["The report (-o plan.html) has the reasons for the others."] * (len(jobs) > _MOST_IN_BRIEF)


def describe_late_by_choice(plan: ReportPlan) -> list[Notice]:
    """Give a note if jobs are late only because, by default, being early costs as much."""
    problem, late = plan.problem, find_late_jobs(plan, plan.orders)
    late = late[(problem.early_cost[late] == 1) & (problem.late_cost[late] == 1)]
    # A date that is still to be chosen can always be later.
    count = int(plan.delays.by_choice[late].sum()) if len(late) and problem.due is not None else len(late)
    if not count:
        return []
    ends = f"{pluralize(count, plan.noun)} {'ends' if count == 1 else 'end'} late"
    cause = f"{ends} by choice: by default, being early costs as much as being late. "
    advice = "To change that, give ", Remedy("goal", "on-time"), ", raise ", Remedy("late_cost"), " or use "
    return [Notice.from_parts("late-by-choice", "note", cause, advice, Remedy("no_late"), ".", count=count)]
