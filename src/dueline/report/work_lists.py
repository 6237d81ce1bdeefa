"""What each machine does, in turn: its jobs, and the setups and stops between them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from dueline.model.text import pluralize
from dueline.report import answer
from dueline.report.plan import ReportPlan
from dueline.report.tables import ReportColumn, build_duration_column, list_rows
from dueline.report.wording import escape_text

_LISTED = (
    *("job", "order", "family", "start", "end", "takes", "due", "promise"),
    *("late", "note", "change", "next", "extra"),
)


class SetupOrStop(NamedTuple):
    """A line between the jobs of a work list. Its `kind` is "changeover" or "stop"."""

    kind: str
    text: str
    start: str
    end: str
    takes: str = ""


class WorkList(NamedTuple):
    """One machine's sheet. Each of the `entries` has a job's cells, and the setups and stops before or within it."""

    machine: str
    summary: str
    columns: list[ReportColumn]
    entries: list[tuple[tuple[str, ...], list[SetupOrStop]]]


def build_work_lists(plan: ReportPlan, columns: list[ReportColumn]) -> list[WorkList]:
    """Build a list for each machine that has work. The rows of `columns` must go by machine and then time."""
    times, interludes, lists = plan.times, _list_setups_and_stops(plan), []
    after_end = [each.key for each in columns].index("end") + 1
    columns = [*columns[:after_end], build_duration_column(plan, plan.sequence), *columns[after_end:]]
    due = f" Due at {answer.format_due_date(plan)}." if plan.has_one_date else ""
    for machine in np.flatnonzero(np.diff(plan.bounds)).tolist():
        jobs, rows = plan.get_jobs_on(machine), slice(*plan.bounds[machine : machine + 2])
        first, last = plan.setup_span[0][jobs[0]], plan.end[jobs[-1]]
        span = f"from {times.format_moment(first)} to {times.format_moment(last, ending=last > first)}"
        own = [each._replace(cells=each.cells[rows]) for each in columns if each.key in _LISTED]
        own = [each for each in own if any(each.cells) or each.key == "takes"]
        entries = list(zip(list_rows(own), (interludes.get(job, []) for job in jobs.tolist()), strict=True))
        name = escape_text(plan.problem.machine_names[machine])
        lists.append(WorkList(name, f"{pluralize(len(jobs), 'job')}, {span}.{due}", own, entries))
    return lists


def _list_setups_and_stops(plan: ReportPlan) -> dict[int, list[SetupOrStop]]:
    """By job. A stop stands before the first job that ends after it has begun."""
    times, found = plan.times, defaultdict[int, list[SetupOrStop]](list)
    for machine, stops in plan.stops.items():
        jobs = plan.get_jobs_on(machine)
        places = np.searchsorted(plan.end[jobs], stops[:, 0] + plan.noise, side="right").tolist()
        spans = zip(*times.format_stretches(*stops.T), strict=True)
        for at, span in zip(places, spans, strict=True):
            if at < len(jobs):
                found[int(jobs[at])].append(SetupOrStop("stop", "Down", *span))
    jobs = np.flatnonzero(plan.setup)
    starts, ends = times.format_stretches(plan.setup_span[0][jobs], plan.setup_span[1][jobs])
    for job, start, end in zip(jobs.tolist(), starts, ends, strict=True):
        text = f"Setup {escape_text(plan.describe_changeover(job))}"
        found[job].append(SetupOrStop("changeover", text, start, end, times.format_length(plan.setup[job], days=False)))
    return found
