"""The report: one HTML file that needs no network. Only its chart and table need scripts."""

from typing import Any, NamedTuple

import numpy as np

from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.errors import notify
from dueline.model.result import Result
from dueline.model.text import counted
from dueline.report import answer
from dueline.report.plan import STATE_NAMES, Column, Plan
from dueline.report.templating import filled
from dueline.report.time_axis import TICK_STEPS, TimeAxis
from dueline.report.wording import MONTHS, WEEKDAYS, plain

MOST_NAMED_LATE = 8
MOST_FOR_MAIL = 50_000
ON_WORK_LISTS = ("job", "family", "setup", "start", "end", "due", "late", "extra")


class WorkList(NamedTuple):
    machine: str
    summary: str
    rows: list[tuple[str, ...]]


def page(result: Result, *, explain: bool = False) -> str:
    """The answer in words, a chart, a table of all jobs, and a work list for each machine."""
    if result.schedule is None:
        return filled("no_plan.html", title=answer.headline(result), reasons=answer.reasons(result))
    plan = Plan(result, explain=explain)
    if plan.problem.job_count > MOST_FOR_MAIL:
        notify(f"A report of {plan.problem.job_count:,} jobs is slow to open. A .csv or .png file is lighter.")
    columns = plan.columns(plan.order) + _extra_columns(plan)
    listed = [column for column in columns if column.key in ON_WORK_LISTS and any(column.cells)]
    late = answer.late_jobs(plan)
    axis = TimeAxis(plan.problem.clock, *plan.extent)
    return filled(
        "plan.html",
        title=f"Plan for {answer.size(plan)}",
        timing=answer.timing(plan),
        late_count=len(late),
        lateness=answer.lateness(plan),
        latest=[
            (plain(plan.problem.name[job]), plan.times.span(plan.tardiness[job])) for job in late[:MOST_NAMED_LATE]
        ],
        certainty=answer.certainty(result),
        notes=[*answer.late_by_choice(plan), *answer.explanation(plan), " ".join(plan.times.notes())],
        states=list(zip(STATE_NAMES, np.bincount(plan.state, minlength=len(STATE_NAMES)).tolist(), strict=True)),
        has_setups=bool(plan.setup.any()),
        has_closures=bool(len(axis.bands) or (plan.unavailable > axis.first).any()),
        listed=listed,
        work_lists=_work_lists(plan, listed),
        data=_chart_data(plan, axis) | {"columns": [_column_data(column) for column in columns]},
    )


def _extra_columns(plan: Plan) -> list[Column]:
    jobs = plan.order.tolist()
    return [
        Column("extra", plain(header), [plain(" ".join(cells[job].splitlines())) for job in jobs])
        for header, cells in plan.problem.extra.items()
    ]


def _work_lists(plan: Plan, columns: list[Column]) -> list[WorkList]:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    times, lists = plan.times, []
    due = f" Due at {answer.due_date(plan)}." if plan.result.due is not None else ""
    for machine in np.flatnonzero(np.diff(plan.bounds)).tolist():
        jobs = plan.jobs_on(machine)
        first, last = plan.start[jobs[0]] - plan.setup[jobs[0]], plan.end[jobs[-1]]
        span = f"from {times.moment(first)} to {times.moment(last, ending=last > first)}"
        name, own = plain(plan.problem.machine_names[machine]), slice(*plan.bounds[machine : machine + 2])
        lists.append(WorkList(name, f"{counted(len(jobs), 'job')}, {span}.{due}", rows[own]))
    return lists


def _column_data(column: Column) -> dict[str, Any]:
    return column._asdict() | {"values": None if column.values is None else _numbers(column.values)}


def _numbers(values: Floats) -> list[float]:
    """Without the rounding noise, which would only lengthen the file."""
    return [int(value) if value.is_integer() else float(f"{value:.13g}") for value in map(float, values.tolist())]


def _chart_data(plan: Plan, line: TimeAxis) -> dict[str, Any]:
    """What chart.js draws: jobs by machine and time, at their places on the time axis."""
    jobs = plan.order
    lefts, rights = line.spans(plan.start[jobs], plan.end[jobs])
    data: dict[str, Any] = {
        "machines": [plain(name) for name in plan.problem.machine_names],
        "bounds": plan.bounds.tolist(),
        "state": plan.state[jobs].tolist(),
        "stateNames": STATE_NAMES,
        "left": _numbers(lefts),
        "right": _numbers(rights),
        "opens": _numbers(line.place(plan.unavailable)),
        "places": _numbers(line.places),
        "clock": _clock_data(line),
    }
    if plan.setup.any():
        begins, ends = line.spans((plan.start - plan.setup)[jobs], plan.start[jobs])
        data |= {"setupLeft": _numbers(begins), "setupRight": _numbers(ends)}
    if (plan.due_from < plan.due).any():
        data["dueFrom"] = _numbers(np.minimum(line.place(plan.due_from), line.place(plan.due, ending=True))[jobs])
    if (due := plan.result.due) is None:
        beyond = (plan.due > line.last).astype(int) - (plan.due < line.first)
        return data | {
            "due": _numbers(line.place(plan.due[jobs], ending=True)),
            "beyond": beyond[jobs].tolist(),
        }
    place = float(line.place([due], ending=True)[0])
    beyond = int(due > line.last) - int(due < line.first)
    return data | {"dueLine": {"place": place, "beyond": beyond, "text": f"Due {answer.due_date(plan)}"}}


def _clock_data(line: TimeAxis) -> dict[str, Any] | None:
    """The shop's own offsets from UTC go along, so that the reader's time zone changes nothing."""
    if line.clock is None:
        return None
    begin, end = line.instants[[0, -1]]
    quarters = np.arange(begin // 900 * 900, end + 900, 900 * (1 + (end - begin) // (900 * 500_000)))
    offsets = zones.offsets_at(line.clock.zone, quarters)
    changes = np.append(True, offsets[1:] != offsets[:-1])
    return {
        "instants": line.instants.tolist(),
        "offsets": np.column_stack([quarters[changes], offsets[changes]]).tolist(),
        "pauses": line.clock.pauses,
        "unitSeconds": UNIT_SECONDS[line.clock.unit],
        "steps": TICK_STEPS,
        "weekdays": WEEKDAYS,
        "months": MONTHS,
    }
