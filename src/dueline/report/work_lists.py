"""What each machine does, in turn: its jobs, and the setups and stops between them."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dueline.analysis.stops import find_listed_stops, place_stops
from dueline.model.columns import Floats
from dueline.model.text import pluralize
from dueline.report import answer
from dueline.report.monospace import measure_width
from dueline.report.plan import ReportPlan
from dueline.report.tables import ReportColumn, build_duration_column, list_rows
from dueline.report.wording import TimeFormat, escape_text

_LISTED = (
    *("job", "order", "family", "start", "end", "takes", "due", "promise"),
    *("late", "note", "change", "next", "extra"),
)
_MOST_UPRIGHT_COLUMNS = 8
# The letters that fit across a sheet of A4 or Letter in the lists' type, beside the box to tick.
_UPRIGHT_LETTERS, _SIDEWAYS_LETTERS = 90, 125
_PADDING_LETTERS = 2
# A cell of the plan's own that is longer than this may wrap between its words.
_LONGEST_UNWRAPPED = 16


class SetupOrStop(NamedTuple):
    """A line between the jobs of a work list. Its `kind` is "changeover" or "stop"."""

    kind: str
    text: str
    start: str
    end: str
    takes: str = ""


class ListedJob(NamedTuple):
    """A job's row, with the setups and stops before or within it, and the titles and values that go under it."""

    cells: tuple[str, ...]
    before: list[SetupOrStop]
    below: list[tuple[str, str]]


class WorkList(NamedTuple):
    """One machine's sheet. `later_stops` come after its last job."""

    machine: str
    summary: str
    columns: list[ReportColumn]
    entries: list[ListedJob]
    later_stops: list[SetupOrStop]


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
        shown, spilled = _fit_to_sheet([each for each in own if any(each.cells) or each.key == "takes"])
        entries = []
        for at, cells in enumerate(list_rows(shown)):
            below = [(each.title, each.cells[at]) for each in spilled if each.cells[at]]
            entries.append(ListedJob(cells, interludes.get((machine, at), []), below))
        name, summary = escape_text(plan.problem.machine_names[machine]), f"{pluralize(len(jobs), 'job')}, {span}.{due}"
        lists.append(WorkList(name, summary, shown, entries, interludes.get((machine, len(jobs)), [])))
    return lists


def is_wide(work_list: WorkList) -> bool:
    """Whether a list must be printed sideways."""
    columns = work_list.columns
    return len(columns) > _MOST_UPRIGHT_COLUMNS or sum(map(_count_letters, columns)) > _UPRIGHT_LETTERS


def _fit_to_sheet(columns: list[ReportColumn]) -> tuple[list[ReportColumn], list[ReportColumn]]:
    """Part the columns into those of the table, and the user's own that would not fit on paper whole."""
    if columns[-1].key != "extra":
        return columns, []
    fitting = int((np.cumsum(list(map(_count_letters, columns))) <= _SIDEWAYS_LETTERS).sum())
    count = max(fitting, sum(each.key != "extra" for each in columns))
    return columns[:count], columns[count:]


def _count_letters(column: ReportColumn) -> int:
    """How wide a column is on paper."""
    longest = max(map(measure_width, set(column.cells)))
    cells = longest if column.key in ("job", "extra") else min(longest, _LONGEST_UNWRAPPED)
    return max([cells, *map(measure_width, column.title.split())]) + _PADDING_LETTERS


def _choose_time_format(plan: ReportPlan, stops: Floats) -> TimeFormat:
    """A stop may lie outside the plan's days, where an hour or a weekday alone would be taken for one of those."""
    wider = TimeFormat.for_span(plan.problem, min(plan.begins, stops.min()), max(plan.last, stops.max()))
    return replace(plan.times, days=max(plan.times.days, wider.days))


def _list_setups_and_stops(plan: ReportPlan) -> dict[tuple[int, int], list[SetupOrStop]]:
    """By machine and the number of jobs above them, in the order in which they begin."""
    times, found = plan.times, defaultdict[tuple[int, int], list[tuple[float, SetupOrStop]]](list)
    for machine, stops in find_listed_stops(plan).items():
        spans = zip(*_choose_time_format(plan, stops).format_stretches(*stops.T), strict=True)
        for at, begins, span in zip(place_stops(plan, machine, stops), stops[:, 0].tolist(), spans, strict=True):
            found[machine, at].append((begins, SetupOrStop("stop", "Down", *span)))
    jobs = np.flatnonzero(plan.setup)
    starts, ends = times.format_stretches(plan.setup_span[0][jobs], plan.setup_span[1][jobs])
    places = (np.argsort(plan.sequence) - plan.bounds[plan.machine]).tolist()
    for job, start, end in zip(jobs.tolist(), starts, ends, strict=True):
        text = f"Setup {escape_text(plan.describe_changeover(job))}"
        setup = SetupOrStop("changeover", text, start, end, times.format_length(plan.setup[job], days=False))
        found[int(plan.machine[job]), places[job]].append((plan.setup_span[0][job], setup))
    return {place: [line for _, line in sorted(lines)] for place, lines in found.items()}
