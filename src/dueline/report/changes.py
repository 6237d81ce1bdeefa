"""What has changed since the earlier plan, in words and as a table."""

import numpy as np

from dueline.model.changes import list_changes, summarize_changes
from dueline.model.result import Result
from dueline.report.plan import ReportPlan
from dueline.report.tables import ReportColumn, build_text_column
from dueline.report.wording import TimeFormat, escape_text, format_figure


def describe_changes(result: Result) -> list[str]:
    """Count the changes, and say what keeping the plan steady cost."""
    if (changes := result.changes) is None or result.schedule is None:
        return []
    extra, best = (
        format_figure(changes.steady_cost or 0),
        format_figure((result.cost or 0) - (changes.steady_cost or 0)),
    )
    price = f"{extra}: with more moves, a plan costs {best}" if changes.steady_cost else "nothing"
    return [summarize_changes(changes), f"Keeping it steady cost {price}."]


def describe_changes_in_full(result: Result, most: int) -> list[str]:
    """Say what has changed, and name up to `most` jobs for each kind of change."""
    return [*describe_changes(result), *(f"{title}: {names}." for title, names in list_changed_jobs(result, most))]


def list_changed_jobs(result: Result, most: int) -> list[tuple[str, str]]:
    """List each kind of change with its title and the names of up to `most` jobs."""
    return [] if result.changes is None or result.schedule is None else list_changes(result.changes, most)


def build_move_columns(plan: ReportPlan, most: int) -> list[ReportColumn]:
    """Build the table of where the first moved jobs were, and where they are now."""
    changes, problem = plan.result.changes, plan.problem
    if changes is None or not changes.moved:
        return []
    moved = set(changes.moved)
    jobs = [job for job in plan.sequence.tolist() if problem.name[job] in moved][:most]
    was = [changes.was[problem.name[job]] for job in jobs]
    starts = np.array([[each.start for each in was], plan.start[jobs]])
    times = TimeFormat.for_span(problem, min(starts.min(), plan.begins), max(starts.max(), plan.last))
    return [
        build_text_column("job", "Moved", problem.name, jobs),
        ReportColumn("was_on", "Was on", [escape_text(each.machine) for each in was]),
        ReportColumn("was_at", times.format_heading("Was to start"), times.format_cells(starts[0])),
        build_text_column("machine", "Now on", problem.machine_names, plan.machine[jobs]),
        ReportColumn("start", times.format_heading("Now starts"), times.format_cells(starts[1])),
    ]
