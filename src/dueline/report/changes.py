"""What has changed since the earlier plan, in words and as a table."""

import numpy as np

from dueline.model.changes import list_changes, summarize_changes
from dueline.model.result import Result
from dueline.report.plan import ReportPlan
from dueline.report.tables import ReportColumn
from dueline.report.wording import TimeFormat, escape_text, format_figure


def describe_changes(result: Result) -> list[str]:
    """The counts, and what steadiness cost."""
    if (changes := result.changes) is None or result.schedule is None:
        return []
    if not changes.steady_cost:
        return [summarize_changes(changes), "Keeping it steady cost nothing."]
    best = format_figure((result.cost or 0) - changes.steady_cost)
    return [
        summarize_changes(changes),
        f"Keeping it steady cost {format_figure(changes.steady_cost)}: with more moves, a plan costs {best}.",
    ]


def list_changed_jobs(result: Result, most: int) -> list[tuple[str, str]]:
    return [] if result.changes is None or result.schedule is None else list_changes(result.changes, most)


def build_move_columns(plan: ReportPlan, most: int) -> list[ReportColumn]:
    """Where the first moved jobs were, and where they are."""
    changes, problem = plan.result.changes, plan.problem
    if changes is None or not changes.moved:
        return []
    moved = set(changes.moved)
    jobs = [job for job in plan.sequence.tolist() if problem.name[job] in moved][:most]
    was = [changes.was[problem.name[job]] for job in jobs]
    starts = np.array([[each.start for each in was], plan.start[jobs]])
    times = TimeFormat.for_span(problem, min(starts.min(), plan.begins), max(starts.max(), plan.last))
    return [
        ReportColumn("job", "Moved", [escape_text(problem.name[job]) for job in jobs]),
        ReportColumn("was_on", "Was on", [escape_text(each.machine) for each in was]),
        ReportColumn("was_at", times.format_heading("Was to start"), times.format_cells(starts[0])),
        ReportColumn("machine", "Now on", [escape_text(problem.machine_names[plan.machine[job]]) for job in jobs]),
        ReportColumn("start", times.format_heading("Now starts"), times.format_cells(starts[1])),
    ]
