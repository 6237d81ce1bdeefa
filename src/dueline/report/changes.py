"""What has changed since the earlier plan, in words and as a table."""

import numpy as np

from dueline.model.changes import list_changes, summarize_changes
from dueline.model.result import Result
from dueline.report.plan import Plan
from dueline.report.tables import Column
from dueline.report.wording import Times, figure, plain


def summary(result: Result) -> list[str]:
    """The counts, and what steadiness cost."""
    if (changes := result.changes) is None or result.schedule is None:
        return []
    if not changes.steady_cost:
        return [summarize_changes(changes), "Keeping it steady cost nothing."]
    best = figure((result.cost or 0) - changes.steady_cost)
    return [
        summarize_changes(changes),
        f"Keeping it steady cost {figure(changes.steady_cost)}: with more moves, a plan costs {best}.",
    ]


def lists(result: Result, most: int) -> list[tuple[str, str]]:
    return [] if result.changes is None or result.schedule is None else list_changes(result.changes, most)


def move_columns(plan: Plan, most: int) -> list[Column]:
    """Where the first moved jobs were, and where they are."""
    changes, problem = plan.result.changes, plan.problem
    if changes is None or not changes.moved:
        return []
    moved = set(changes.moved)
    jobs = [job for job in plan.sequence.tolist() if problem.name[job] in moved][:most]
    was = [changes.was[problem.name[job]] for job in jobs]
    starts = np.array([[each.start for each in was], plan.start[jobs]])
    times = Times.covering(problem, min(starts.min(), plan.begins), max(starts.max(), plan.last))
    return [
        Column("job", "Moved", [plain(problem.name[job]) for job in jobs]),
        Column("was_on", "Was on", [plain(each.machine) for each in was]),
        Column("was_at", times.heading("Was to start"), times.cells(starts[0])),
        Column("machine", "Now on", [plain(problem.machine_names[plan.machine[job]]) for job in jobs]),
        Column("start", times.heading("Now starts"), times.cells(starts[1])),
    ]
