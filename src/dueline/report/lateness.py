"""What reports say of lateness: why each order is late, and whether that was a choice."""

from dueline.analysis.why_late import WhyLate, explained_jobs, late_jobs
from dueline.model.text import pluralize
from dueline.report.plan import Plan
from dueline.report.tables import lateness_column
from dueline.report.wording import plain

_MOST_IN_BRIEF = 5
_REMEDY = "To change that, give --goal on-time, raise --late-cost or use --no-late."


def causes(plan: Plan) -> list[tuple[str, str, str]]:
    """For each late order, the latest first: its name, how late it is, and why."""
    jobs, why = explained_jobs(plan, plan.orders), WhyLate(plan.holdups, plan.orders, plan.times)
    return [
        (plain(why.name(job)), late, plain(" ".join(why.sentences(job))))
        for job, late in zip(jobs.tolist(), lateness_column(plan, jobs).cells, strict=True)
    ]


def causes_in_brief(plan: Plan) -> list[str]:
    """The main cause for each of the latest few. What is late by choice has a note of its own."""
    jobs, why = explained_jobs(plan, plan.orders), WhyLate(plan.holdups, plan.orders, plan.times)
    if len(jobs) and late_by_choice(plan):
        jobs = jobs[~plan.holdups.by_choice[jobs]]
    lines = [plain(f"Why {why.name(job)} is late: {why.sentences(job)[0]}") for job in jobs[:_MOST_IN_BRIEF].tolist()]
    return lines + ["The report (-o plan.html) has the reasons for the others."] * (len(jobs) > _MOST_IN_BRIEF)


def late_by_choice(plan: Plan) -> list[str]:
    """Default costs make lateness as welcome as earliness, which surprises most people."""
    problem, late = plan.problem, late_jobs(plan, plan.orders)
    late = late[(problem.early_cost[late] == 1) & (problem.late_cost[late] == 1)]
    # A date that is still to be chosen can always be later.
    count = int(plan.holdups.by_choice[late].sum()) if len(late) and problem.due is not None else len(late)
    if not count:
        return []
    ends = f"{pluralize(count, 'job' if plan.orders is None else 'order')} {'ends' if count == 1 else 'end'} late"
    return [f"{ends} by choice: by default, being early costs as much as being late. {_REMEDY}"]
