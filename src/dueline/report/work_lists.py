"""What each machine does, in turn: its jobs, and the setups and stops between them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from dueline.model.text import pluralize
from dueline.report import answer
from dueline.report.plan import Plan
from dueline.report.tables import Column, duration_column, rows_of
from dueline.report.wording import plain

_LISTED = ("job", "order", "family", "start", "end", "takes", "due", "late", "note", "change", "next", "extra")


class Interlude(NamedTuple):
    """A line for a "changeover" or a "stop"."""

    kind: str
    text: str
    start: str
    end: str
    takes: str = ""


class Entry(NamedTuple):
    """A job's cells, and what comes before it or breaks into it."""

    cells: tuple[str, ...]
    interludes: list[Interlude]


class WorkList(NamedTuple):
    machine: str
    summary: str
    columns: list[Column]
    entries: list[Entry]


def work_lists(plan: Plan, columns: list[Column]) -> list[WorkList]:
    """One for each machine that has work, with the `columns` that it fills. Their rows go by machine and then time."""
    times, interludes, lists = plan.times, _interludes(plan), []
    after_end = [each.key for each in columns].index("end") + 1
    columns = [*columns[:after_end], duration_column(plan, plan.sequence), *columns[after_end:]]
    due = f" Due at {answer.due_date(plan)}." if plan.has_one_date else ""
    for machine in np.flatnonzero(np.diff(plan.bounds)).tolist():
        jobs, rows = plan.jobs_on(machine), slice(*plan.bounds[machine : machine + 2])
        first, last = plan.setup_span[0][jobs[0]], plan.end[jobs[-1]]
        span = f"from {times.moment(first)} to {times.moment(last, ending=last > first)}"
        own = [each._replace(cells=each.cells[rows]) for each in columns if each.key in _LISTED]
        own = [each for each in own if any(each.cells) or each.key == "takes"]
        entries = [
            Entry(cells, interludes.get(job, [])) for job, cells in zip(jobs.tolist(), rows_of(own), strict=True)
        ]
        name = plain(plan.problem.machine_names[machine])
        lists.append(WorkList(name, f"{pluralize(len(jobs), 'job')}, {span}.{due}", own, entries))
    return lists


def _interludes(plan: Plan) -> dict[int, list[Interlude]]:
    """By job. A stop stands before the first job that ends after it has begun."""
    times, found = plan.times, defaultdict[int, list[Interlude]](list)
    for machine, stops in plan.stops.items():
        jobs = plan.jobs_on(machine)
        places = np.searchsorted(plan.end[jobs], stops[:, 0] + plan.noise, side="right").tolist()
        spans = zip(times.cells(stops[:, 0]), times.cells(stops[:, 1], ending=True), strict=True)
        for at, span in zip(places, spans, strict=True):
            if at < len(jobs):
                found[int(jobs[at])].append(Interlude("stop", "Down", *span))
    jobs = np.flatnonzero(plan.setup)
    starts, ends = times.cells(plan.setup_span[0][jobs]), times.cells(plan.setup_span[1][jobs], ending=True)
    for job, start, end in zip(jobs.tolist(), starts, ends, strict=True):
        text, takes = f"Setup {plain(plan.changeover(job))}", times.length(plan.setup[job], days=False)
        found[job].append(Interlude("changeover", text, start, end, takes))
    return found
