"""A plan as the plain values that the page shows. The words are the report's; scripts/types.js describes the keys."""

from datetime import datetime
from typing import Any

import numpy as np

from dueline import writing
from dueline.analysis.why_late import explained_jobs
from dueline.model.changes import Changes, change_labels
from dueline.model.result import Result
from dueline.model.steps import orders_of
from dueline.model.text import counted
from dueline.report import answer, changes, lateness
from dueline.report.bars import Bars
from dueline.report.chart_data import chart_data
from dueline.report.plan import Plan
from dueline.report.tables import further_columns, job_columns, rows_of
from dueline.report.wording import figure
from dueline.server.moments import moments_of

_MOST_NAMED = 6
_MOST_MOVES = 200


def plan_view(result: Result, cost_before: float | None = None) -> dict[str, Any]:
    view = {"warnings": answer.warnings(result), "formats": formats_for(result)}
    if result.schedule is None:
        return view | {"headline": answer.headline(result), "reasons": answer.reasons(result), "board": None}
    if not result.problem.job_count:
        return view | {"headline": "Nothing is left to plan.", "reasons": [], "board": None}
    plan = Plan(result, weekdays=True)
    number = np.argsort(plan.sequence)
    late = zip(number[explained_jobs(plan, plan.orders)].tolist(), lateness.causes(plan), strict=True)
    board = {
        "chart": chart_data(plan, job_columns(plan, plan.sequence) + further_columns(plan, plan.sequence)),
        "jobs": _jobs(plan),
        "machines": plan.problem.machine_names,
        "start": moments_of(plan.problem, np.zeros(1))[0],
        "unit": plan.problem.unit,
        "key": answer.key_to_states(plan),
        "lateness": answer.lateness(plan),
        "late": [{"job": job, "name": name, "by": by, "why": why} for job, (name, by, why) in late],
        "remarks": [*lateness.late_by_choice(plan), *answer.workshop(plan)],
        "certainty": answer.certainty(result),
        "proven": result.status == "optimal",
        "timing": answer.timing(plan),
        "notes": answer.reading_notes(plan),
        "changes": _changes(plan, cost_before),
    }
    return view | {"headline": f"Plan for {answer.size(plan)}", "reasons": [], "board": board}


def no_plan(error: str) -> dict[str, Any]:
    return {"warnings": [], "formats": [], "headline": "The plan cannot be shown.", "reasons": [error], "board": None}


def formats_for(result: Result) -> list[str]:
    if result.schedule is None:
        return list(writing.WITHOUT_A_PLAN)
    return [suffix for suffix in writing.SUFFIXES if suffix != ".ics" or result.problem.clock is not None]


def _jobs(plan: Plan) -> dict[str, Any]:
    """What an edit needs to know of each job, in the chart's order."""
    problem, jobs = plan.problem, plan.sequence
    orders, of_job = orders_of(problem)
    due = moments_of(problem, plan.due, ending=True)
    for job, stated in enumerate(problem.due_at or ()):
        if isinstance(stated, datetime):
            due[job] = stated.isoformat()[:19]
    able = np.isfinite(problem.durations[jobs]) if problem.durations.ndim == 2 else None
    labels = change_labels(plan.result.changes) if plan.result.changes else {}
    return {
        "name": [problem.name[job] for job in jobs.tolist()],
        "order": [orders[order] for order in of_job[jobs].tolist()],
        "start": moments_of(problem, plan.start[jobs]),
        "due": [due[job] for job in jobs.tolist()],
        "able": None if able is None else [np.flatnonzero(row).tolist() for row in able],
        "change": [labels.get(problem.name[job], "") for job in jobs.tolist()],
    }


def _changes(plan: Plan, cost_before: float | None) -> dict[str, Any] | None:
    result = plan.result
    if result.changes is None:
        return None
    steadiness = changes.summary(result)[-1]
    columns = changes.move_columns(plan, _MOST_MOVES)
    return {
        "counts": _count_words(result.changes),
        "cost": [*_cost_words(cost_before, result.cost or 0.0), *[steadiness] * bool(result.changes.steady_cost)],
        "lists": [(title, names.replace('"', "")) for title, names in changes.lists(result, _MOST_NAMED)],
        "titles": [column.title for column in columns],
        "moves": rows_of(columns),
        "shadows": _shadows(plan),
    }


def _count_words(changes: Changes) -> str:
    counts = {"newly late": changes.newly_late, "new": changes.new, "done": changes.done, "gone": changes.removed}
    moved = f"{counted(len(changes.moved), 'job')} moved" if changes.moved else "No job changed its machine or turn"
    others = ", ".join(f"{len(names):,} {word}" for word, names in counts.items() if names)
    return f"{moved}; {others}." if others else f"{moved}."


def _cost_words(before: float | None, after: float) -> list[str]:
    if before is None:
        return []
    if figure(before) == figure(after):
        return [f"The cost stays at {figure(after)}."]
    way = "rose" if after > before else "fell"
    return [f"The cost {way} by {figure(abs(after - before))}, from {figure(before)} to {figure(after)}."]


def _shadows(plan: Plan) -> list[tuple[int, int, float, float]]:
    """Each moved job, with the machine and the places on the chart that it came from."""
    changes, problem = plan.result.changes, plan.problem
    assert changes is not None
    machine = {name: at for at, name in enumerate(problem.machine_names)}
    number = {problem.name[job]: at for at, job in enumerate(plan.sequence.tolist())}
    moved = [name for name in changes.moved if changes.was[name].machine in machine]
    was = [changes.was[name] for name in moved]
    left, right = Bars(plan).axis.spans(np.array([each.start for each in was]), np.array([each.end for each in was]))
    return [
        (number[name], machine[each.machine], first, last)
        for name, each, first, last in zip(moved, was, left.tolist(), right.tolist(), strict=True)
    ]
