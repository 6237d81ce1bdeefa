"""What each machine does, in turn: its jobs, and the setups between them."""

from typing import NamedTuple

import numpy as np

from dueline.model.text import counted
from dueline.report import answer
from dueline.report.plan import Plan
from dueline.report.tables import Column, rows_of
from dueline.report.wording import plain

_LISTED = ("job", "order", "family", "start", "end", "due", "late", "note", "change", "next", "extra")


class Entry(NamedTuple):
    """A job's cells, and its setup in words, with that setup's start and end, if it has one."""

    cells: tuple[str, ...]
    setup: tuple[str, str, str] | None


class WorkList(NamedTuple):
    machine: str
    summary: str
    columns: list[Column]
    entries: list[Entry]


def work_lists(plan: Plan, columns: list[Column]) -> list[WorkList]:
    """One for each machine that has work, with the `columns` that it fills. Their rows go by machine and then time."""
    times, setups, lists = plan.times, _setups(plan), []
    due = f" Due at {answer.due_date(plan)}." if plan.has_one_date else ""
    for machine in np.flatnonzero(np.diff(plan.bounds)).tolist():
        jobs, rows = plan.jobs_on(machine), slice(*plan.bounds[machine : machine + 2])
        first, last = plan.setup_span[0][jobs[0]], plan.end[jobs[-1]]
        span = f"from {times.moment(first)} to {times.moment(last, ending=last > first)}"
        own = [each._replace(cells=each.cells[rows]) for each in columns if each.key in _LISTED]
        own = [each for each in own if any(each.cells)]
        entries = [Entry(cells, setups.get(job)) for job, cells in zip(jobs.tolist(), rows_of(own), strict=True)]
        name = plain(plan.problem.machine_names[machine])
        lists.append(WorkList(name, f"{counted(len(jobs), 'job')}, {span}.{due}", own, entries))
    return lists


def _setups(plan: Plan) -> dict[int, tuple[str, str, str]]:
    jobs, times = np.flatnonzero(plan.setup), plan.times
    starts, ends = times.cells(plan.setup_span[0][jobs]), times.cells(plan.setup_span[1][jobs], ending=True)
    return {
        job: (f"Setup {plain(plan.changeover(job))}, {times.span(plan.setup[job])}", start, end)
        for job, start, end in zip(jobs.tolist(), starts, ends, strict=True)
    }
