"""What has changed since the earlier plan, as saved plans say it beside their rows."""

from typing import Any

import numpy as np

from dueline.files.plans.plan_table import PlanColumn, build_change_columns, to_dates
from dueline.model.changes import format_limits_alarm, label_changes, list_changes, summarize_changes
from dueline.model.result import Result, build_basis
from dueline.model.text import format_number

_MOST_NAMED = 10


def describe_changes(result: Result) -> dict[str, str]:
    """For a format with one table, which has no rows for the jobs that are done."""
    if (changes := result.changes) is None:
        return {}
    cost = f"Keeping it steady cost {format_number(round(changes.steady_cost, 6))}."
    gone = [f"{title}: {names}." for title, names in list_changes(changes, _MOST_NAMED) if title in ("Done", "Removed")]
    return {
        "plan_changes": " ".join(filter(None, [format_limits_alarm(changes), summarize_changes(changes), cost, *gone]))
    }


def list_change_facts(result: Result) -> list[tuple[str, Any]]:
    """List the summary sheet's rows about the goal, the margin and the changes since the earlier plan."""
    options = build_basis(result.problem).options
    rows: list[tuple[str, Any]] = [(name.capitalize(), options[name]) for name in ("goal", "margin") if name in options]
    if (changes := result.changes) is None:
        return rows
    return [
        *rows,
        ("Changes", f"{format_limits_alarm(changes)} {summarize_changes(changes)}".strip()),
        ("Cost of steadiness", changes.steady_cost),
    ]


def build_changes_sheet(result: Result) -> dict[str, PlanColumn]:
    """A row for each job of either plan for which anything has changed."""
    changes, schedule, problem = result.changes, result.schedule, result.problem
    if changes is None or schedule is None or not (names := list(label_changes(changes))):
        return {}
    machines = dict(zip(problem.name, (problem.machine_names[at] for at in schedule.machine.tolist()), strict=True))
    starts = dict(zip(problem.name, schedule.start.tolist(), strict=True))
    now_at = np.array([starts.get(name, np.nan) for name in names])
    return {
        "name": names,
        **build_change_columns(changes, names, problem.clock),
        "now_on": [machines.get(name, "") for name in names],
        "now_at": now_at if problem.clock is None else to_dates(problem.clock, now_at),
    }
