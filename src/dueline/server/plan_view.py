"""A plan as the plain values that the page shows. The words are the report's; scripts/types.js describes the keys."""

import re
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from dueline import writing
from dueline.analysis.why_late import explained_jobs
from dueline.model.result import Result
from dueline.model.steps import orders_of
from dueline.model.text import listed
from dueline.model.times import available_from
from dueline.report import answer, lateness
from dueline.report.chart_data import chart_data
from dueline.report.plan import Plan
from dueline.report.tables import page_columns
from dueline.report.wording import plain
from dueline.server.change_view import change_view
from dueline.server.moments import moments_of
from dueline.server.work import Work


class _FromTheStart(Plan):
    @cached_property
    def extent(self) -> tuple[float, float]:
        """Back to the plan's start unless that squeezes the work, so that a job can be dragged there."""
        (first, last), start = super().extent, float(available_from(self.problem).min())
        return start if 0 < first - start <= 2 * (last - first) else first, last


def plan_view(result: Result, work: Work | None = None) -> dict[str, Any]:
    view = {"warnings": _warnings(result), "formats": formats_for(result)}
    if result.schedule is None:
        return view | {"headline": answer.headline(result), "reasons": answer.reasons(result), "board": None}
    if not result.problem.job_count:
        return view | {"headline": "Nothing is left to plan.", "reasons": [], "board": None}
    plan = _FromTheStart(result, weekdays=True)
    number = np.argsort(plan.sequence)
    late = zip(number[explained_jobs(plan, plan.orders)].tolist(), lateness.causes(plan), strict=True)
    chart = chart_data(plan, page_columns(plan))
    board = {
        "chart": chart | {"labels": _without_prefix(chart["labels"])},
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
        "changes": work and change_view(plan, work),
    }
    return view | {"headline": f"Plan for {answer.size(plan)}", "reasons": [], "board": board}


def no_plan(error: str) -> dict[str, Any]:
    return {"warnings": [], "formats": [], "headline": "The plan cannot be shown.", "reasons": [error], "board": None}


def formats_for(result: Result) -> list[str]:
    if result.schedule is None:
        return list(writing.WITHOUT_A_PLAN)
    return [suffix for suffix in writing.SUFFIXES if suffix != ".ics" or result.problem.clock is not None]


def _warnings(result: Result) -> list[str]:
    """A plan that breaks hard limits says so first. Here it also says why, and what to do."""
    warnings = answer.warnings(result)
    if result.changes is None or not result.changes.past_limit:
        return warnings
    broken = f"This plan misses the hard limit of {listed(result.changes.past_limit)}, as none was found that keeps it."
    why = " ".join(map(plain, result.message.splitlines()))
    return [f"{broken} {why} Or undo the change that led here.", *warnings[1:]]


def _without_prefix(labels: list[str]) -> list[str]:
    """A bar has more room for 4101 than for WO-4101, where all begin so."""
    found = re.match(r"\D+(?=\d)", labels[0])
    is_shared = found and len(found[0]) > 1 and all(re.match(rf"{re.escape(found[0])}\d\d", each) for each in labels)
    return [each.removeprefix(found[0]) for each in labels] if found and is_shared else labels


def _jobs(plan: Plan) -> dict[str, Any]:
    """What an edit needs to know of each job, in the chart's order."""
    problem, jobs = plan.problem, plan.sequence
    orders, of_job = orders_of(problem)
    due = moments_of(problem, plan.due, ending=True)
    for job, stated in enumerate(problem.due_at or ()):
        if isinstance(stated, datetime):
            due[job] = stated.isoformat()[:19]
    able = np.isfinite(problem.durations[jobs]) if problem.durations.ndim == 2 else None
    return {
        "name": [problem.name[job] for job in jobs.tolist()],
        "order": [orders[order] for order in of_job[jobs].tolist()],
        "start": moments_of(problem, plan.start[jobs]),
        "due": [due[job] for job in jobs.tolist()],
        "able": None if able is None else [np.flatnonzero(row).tolist() for row in able],
    }
