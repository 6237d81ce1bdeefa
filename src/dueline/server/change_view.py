"""What the page says and shows of the last change to the plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.app.values import Changes, Result, list_names, pluralize
from dueline.app.work.baseline import count_changes_since
from dueline.app.work.moments import format_moment
from dueline.app.work.state import Work
from dueline.report import changes
from dueline.report.bars import Bars
from dueline.report.plan import ReportPlan
from dueline.report.tables import list_rows
from dueline.report.time_shifts import find_time_shifts
from dueline.report.wording import format_figure

_MOST_NAMED = 6
_MOST_MOVES = 200


def build_change_view(plan: ReportPlan, work: Work, assumed: Sequence[str]) -> dict[str, Any] | None:
    """Build the view of what the last change did. None for a plan that has no plan before it."""
    result = _drop_unmoved(plan.result)
    if result.changes is None:
        return None
    cost_before = work.before.cost if work.before else None
    steadiness = changes.describe_changes(result)[-1]
    shifted = find_time_shifts(result)
    # The table also has the jobs that kept their turn, as the people at the machines must still be told.
    listed = replace(result.changes, moved=(*result.changes.moved, *shifted))
    columns = changes.build_move_columns(ReportPlan(replace(result, changes=listed)), _MOST_MOVES)
    number = {plan.problem.name[job]: at for at, job in enumerate(plan.sequence.tolist())}
    return {
        "counts": _describe_counts(result.changes, len(shifted)),
        "cost": [
            *(_describe_cost(cost_before, result.cost or 0.0) or _name_earlier_plan(work)),
            *[steadiness] * bool(result.changes.steady_cost),
        ],
        "overall": _describe_all_changes(result, work),
        "lists": _list_changed_jobs(result, assumed),
        "titles": [column.title for column in columns],
        "moves": list_rows(columns),
        "unlisted": max(len(listed.moved) - _MOST_MOVES, 0),
        "fresh": [number[name] for name in result.changes.new],
        "shadows": _locate_old_places(plan, result.changes, number),
    }


def _name_earlier_plan(work: Work) -> list[str]:
    """After a change of the files or the shop, the counts are the whole day's and not that change's alone."""
    clock = work.earlier and work.earlier.get("clock")
    return [f"Counted from the plan that began {format_moment(str(clock['start'])[:19])}."] if clock else []


def _list_changed_jobs(result: Result, assumed: Sequence[str]) -> list[tuple[str, str]]:
    """Name the jobs of each kind of change. Those that are running on nobody's word stand apart."""
    assert result.changes is not None
    known = replace(result.changes, running=tuple(name for name in result.changes.running if name not in assumed))
    lists = changes.list_changed_jobs(replace(result, changes=known), _MOST_NAMED)
    lists += [("Assumed running", list_names(assumed, _MOST_NAMED))] if assumed else []
    return [(title, names.replace('"', "")) for title, names in lists]


def _drop_unmoved(result: Result) -> Result:
    """A job that others have passed is out of its old sequence, but has not moved if its machine and start stay."""
    if result.changes is None or result.schedule is None:
        return result
    problem, schedule, was = result.problem, result.schedule, result.changes.was
    places = dict(zip(problem.name, zip(schedule.machine.tolist(), schedule.start.tolist(), strict=True), strict=True))

    def has_moved(name: str) -> bool:
        machine, start = places[name]
        return bool(problem.machine_names[machine] != was[name].machine or abs(start - was[name].start) > 1e-6)

    return replace(result, changes=replace(result.changes, moved=tuple(filter(has_moved, result.changes.moved))))


def _describe_all_changes(result: Result, work: Work) -> str | None:
    """Say what all the changes come to, where that is more than the last one."""
    whole = _drop_unmoved(count_changes_since(work.baseline, result))
    if work.baseline is None or whole.changes is None or result.changes is None:
        return None
    counts = _describe_counts(whole.changes, len(find_time_shifts(whole)))
    is_same_cost = work.baseline.cost in (None, work.before and work.before.cost)
    if is_same_cost and counts == _describe_counts(result.changes, len(find_time_shifts(result))):
        return None
    return " ".join([counts, *_describe_cost(work.baseline.cost, result.cost or 0.0)])


def _describe_counts(changes: Changes, shifted: int) -> str:
    moved = len(changes.moved)
    parts = [f"{pluralize(moved, 'job')} moved"] * bool(moved)
    parts += [f"{f'{shifted:,} more' if moved else pluralize(shifted, 'job')} shifted in time"] * bool(shifted)
    counts = {"newly late": changes.newly_late, "new": changes.new, "done": changes.done, "gone": changes.removed}
    counts |= {"open again": changes.reopened, "with a new due date": changes.redated}
    others = [f"{len(names):,} {word}" for word, names in counts.items() if names]
    return ", ".join([*(parts or ["Nothing moved"]), *others]) + "."


def _describe_cost(before: float | None, after: float) -> list[str]:
    if before is None:
        return []
    old, new, by = map(format_figure, (before, after, abs(after - before)))
    way = "rose" if after > before else "fell"
    return [f"The cost stays at {new}." if old == new else f"The cost {way} by {by}, from {old} to {new}."]


def _locate_old_places(
    plan: ReportPlan, changes: Changes, number: dict[str, int]
) -> list[tuple[int, int, float, float]]:
    """List each moved job, with the machine and the span on the chart that it came from."""
    machine = {name: at for at, name in enumerate(plan.problem.machine_names)}
    moved = [name for name in changes.moved if changes.was[name].machine in machine]
    was = [changes.was[name] for name in moved]
    starts, ends = np.array([(each.start, each.end) for each in was]).reshape(-1, 2).T
    left, right = Bars(plan).axis.locate_spans(starts, ends)
    return [
        (number[name], machine[each.machine], first, last)
        for name, each, first, last in zip(moved, was, left.tolist(), right.tolist(), strict=True)
    ]
