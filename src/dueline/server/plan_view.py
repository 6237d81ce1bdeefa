"""A plan as the plain values that the page shows. The words are the report's; scripts/types.js describes the keys."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dueline.app.values import Notice, Result, list_names
from dueline.app.work.jobs import describe_jobs
from dueline.app.work.moments import format_moment, to_moment, to_moments
from dueline.app.work.state import Work
from dueline.app.writing import list_formats
from dueline.report import answer, lateness
from dueline.report.chart_data import build_chart_data
from dueline.report.plan import ReportPlan
from dueline.report.tables import ReportColumn, build_page_columns
from dueline.report.wording import escape_text
from dueline.server.change_view import build_change_view

_EMPTY_VIEW: dict[str, Any] = {"warnings": [], "formats": [], "reasons": [], "schedule": None}


class _PlanFromStart(ReportPlan):
    @cached_property
    def extent(self) -> tuple[float, float]:
        """The chart's span. It goes back to the start unless that squeezes the work, so a job can be dragged there."""
        (first, last), start = super().extent, min(each.available_from for each in self.problem.machines)
        return start if 0 < first - start <= 2 * (last - first) else first, last


def build_plan_view(
    result: Result, work: Work | None = None, notices: Sequence[Notice] = (), assumed: Sequence[str] = ()
) -> dict[str, Any]:
    """Build the view of a result.

    Args:
        result: The plan, or why there is none.
        work: The work that it belongs to. With it, the view also tells the last change.
        notices: Those of the reading. A result keeps its warnings as text, and these give them their remedies back.
        assumed: The names of the jobs that are only assumed to be running.
    """
    view = _EMPTY_VIEW | {"warnings": _list_warnings(result, notices), "formats": list_formats(result)}
    if result.schedule is None:
        return view | {"headline": answer.format_headline(result), "reasons": answer.list_reasons(result)}
    if not result.problem.job_count:
        return view | {"headline": "Nothing is left to plan."}
    plan = _PlanFromStart(result, weekdays=True)
    late, number = lateness.list_causes(plan).items(), np.argsort(plan.sequence).tolist()
    jobs = describe_jobs(plan)
    marked = [at for at, name in enumerate(jobs["name"]) if name in assumed]
    progress = ReportColumn("progress", "Progress", ["assumed running" * (name in assumed) for name in jobs["name"]])
    chart = build_chart_data(plan, build_page_columns(plan) + [progress] * bool(marked))
    by_choice = map(Notice.to_dict, lateness.describe_late_by_choice(plan))
    remarks = [*answer.describe_workshop(plan), *answer.list_time_notes(plan)]
    schedule = {
        "chart": chart | {"labels": _strip_shared_prefix(chart["labels"])},
        "jobs": jobs,
        "assumed": marked,
        "promises": _list_promises(plan, jobs["order"]),
        "machines": plan.problem.machine_names,
        "start": to_moments(plan.problem, np.zeros(1))[0],
        "unit": plan.problem.unit,
        "key": answer.label_states(plan),
        "lateness": answer.describe_lateness(plan),
        "late": [{"job": number[job], "name": name, "by": by, "why": why} for job, (name, by, why) in late],
        "certainty": answer.describe_certainty(result),
        "proven": result.status == "optimal",
        "notes": [*answer.describe_timing(plan), *by_choice, *remarks],
        "changes": work and build_change_view(plan, work, assumed),
    }
    return view | {"headline": f"Plan for {answer.describe_size(plan.problem, plan.order_count)}", "schedule": schedule}


def build_failed_plan_view(error: Notice) -> dict[str, Any]:
    """Build the view that stands for a plan which cannot be shown."""
    return _EMPTY_VIEW | {"headline": "The plan cannot be shown.", "reasons": [error.to_dict()]}


def _list_promises(plan: ReportPlan, orders: list[str]) -> list[dict[str, Any]]:
    """List the promises, the missed ones first, each with the job that ends its order."""
    last = {orders[at]: at for at in np.argsort(plan.end[plan.sequence], kind="stable").tolist()}
    found = []
    for each in sorted(plan.result.promises, key=lambda promise: promise.kept):
        date, end = (to_moment(plan.problem, time or 0.0, ending=True) for time in (each.date, each.end))
        said = date if each.date_at is None else each.date_at.isoformat()[:19]
        outcome = "and kept" if each.kept else f"but missed. It ends {format_moment(end)}"
        text = f"is promised for {format_moment(said)}, {outcome}."
        date = said if "T" in str(said) else date
        found.append({"job": last[each.order], "order": each.order, "date": date, "kept": each.kept, "text": text})
    return found


def _list_warnings(result: Result, notices: Sequence[Notice]) -> list[object]:
    """List the warnings. That of a plan which breaks hard limits comes first, and says why and what to do."""
    known: dict[str, object] = {str(notice): notice.to_dict() for notice in notices}
    warnings = list(map(known.get, result.warnings, answer.list_warnings(result)))
    if result.changes is None or not result.changes.past_limit:
        return warnings
    broken = f"This plan misses the hard limit of {list_names(result.changes.past_limit)}"
    why = " ".join(map(escape_text, result.message.splitlines()))
    return [f"{broken}, as none was found that keeps it. {why} Or undo the change that led here.", *warnings[1:]]


def _strip_shared_prefix(labels: list[str]) -> list[str]:
    """A bar has more room for 4101 than for WO-4101, where all begin so."""
    found = re.match(r"\D+(?=\d)", labels[0])
    is_shared = found and len(found[0]) > 1 and all(re.match(rf"{re.escape(found[0])}\d\d", each) for each in labels)
    return [each.removeprefix(found[0]) for each in labels] if found and is_shared else labels
