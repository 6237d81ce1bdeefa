"""What a list says about the progress of its jobs: Status, Remaining, the actual times and the rows that are done."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.files.cells.headers import ACTUAL_TIMES, to_key
from dueline.files.cells.table import BLANKS, DASHES, Column, Faults
from dueline.files.problems.actual_times import ActualTimes, read_actual_times
from dueline.files.problems.jobs.job_rows import FinishedRow, JobRows
from dueline.files.problems.record import Reading
from dueline.files.tables.states import parse_job_state
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import parse_columns
from dueline.model.basis import JobKey
from dueline.model.columns import parse_number
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.reported_progress import ActualEnd, LeftOutJob, ReportedProgress
from dueline.model.text import enquote, suggest

_MOST_UNLISTED = 5_000


def read_progress(reading: Reading, now: float = 0.0) -> ReportedProgress:
    """Collect each job's status and remaining time, and the finished jobs, from a reading that has a problem.

    `now` is the present, where the problem has no clock.
    """
    work, problem, timescale = reading.work, reading.problem, reading.timescale
    assert problem is not None
    gone = sorted((reading.options.saved.jobs or set()) - {*problem.name})
    if work is None or timescale is None:
        return ReportedProgress(unlisted=tuple(gone[-_MOST_UNLISTED:]))
    links = to_key(" ".join({*work.jobs.get_cells("after"), *work.jobs.get_cells("before")}))
    unlisted = tuple(name for name in gone if links and to_key(name.rpartition("/")[2]) in links)
    remaining = {}
    if column := work.jobs.get_filled("remaining"):
        times = zip(problem.name, timescale.to_numbers(column).tolist(), strict=True)
        remaining = {name: time for name, time in times if not np.isnan(time)}
    status = {}
    # A column of ticks says what is done, and nothing of what is running.
    has_words = any(table.get_filled("status") for table in reading.tables if table.kind in ("jobs", "routing"))
    has_words = has_words or (work.whole is not None and work.whole.get_filled("actual_start") is not None)
    for name, state, cell in zip(problem.name, work.states or (), work.jobs.get_cells("status"), strict=False):
        is_unsaid = not has_words or (cell in BLANKS and name in remaining)
        status[name] = "running" if state == "running" else "unfinished" if is_unsaid else "open"
    left_out = [_describe_left_out(each, reading, problem) for each in work.finished]
    progress = ReportedProgress(status, remaining, left_out, unlisted[-_MOST_UNLISTED:])
    if work.whole is None or work.whole.get_filled(*ACTUAL_TIMES) is None:
        return progress
    return _add_actual_times(progress, work, problem, read_actual_times(work.whole, problem, reading.options, now))


def _add_actual_times(
    progress: ReportedProgress, work: JobRows, problem: Problem, actual: ActualTimes
) -> ReportedProgress:
    """Of a step that has a row for each of its machines, the row with the time also says where it ran."""
    assert work.whole is not None
    known = {to_key(name): name for name in problem.machine_names}
    cells = zip(work.whole.get_cells("fixed_machine"), work.whole.get_cells("machine"), strict=True)
    machines = [known.get(to_key(fixed)) or known.get(to_key(allowed)) for fixed, allowed in cells]
    started, running_on, left_out = {}, {}, list(progress.left_out)
    for name, rows in zip(problem.name, work.rows, strict=True):
        for at in (at for at in rows if progress.status[name] == "running" and not np.isnan(actual.start[at])):
            started[name] = float(actual.start[at])
            if len(rows) > 1 and (machine := machines[at]):
                running_on[name] = machine
    for place, job in enumerate(work.finished):
        for at in (at for at in job.rows if not np.isnan(actual.end[at])):
            ended = ActualEnd(float(actual.end[at]), float(actual.ago[at]))
            left_out[place] = left_out[place]._replace(ended=ended, machine=machines[at])
    return replace(progress, left_out=left_out, started=started, machine=running_on)


def _describe_left_out(job: FinishedRow, reading: Reading, problem: Problem) -> LeftOutJob:
    spelled = {family.casefold(): family for family in dict.fromkeys(problem.family or ()) if family}
    family = None if job.family in DASHES else spelled.get(job.family.casefold(), job.family)
    wait = _read_wait(job.wait, reading, problem) if job.wait and job.frees and job.state == "done" else None
    return LeftOutJob(JobKey(job.name, job.order, job.step), job.state == "cancelled", family, wait, job.frees)


def _read_wait(column: Column, reading: Reading, problem: Problem) -> float | None:
    options, faults = replace(reading.options, unit=problem.unit), Faults()
    parsed = parse_columns([column], options, faults)
    faults.raise_if_any()
    return float(np.nan_to_num(Timescale(parsed, options, problem.clock).to_numbers(column)[0]))


def add_progress(
    problem: Problem, told: ReportedProgress, status: Mapping[Any, str], remaining: Mapping[Any, Any]
) -> ReportedProgress:
    """With a caller's word on some jobs."""
    known = {*problem.name, *(each.key.name for each in told.left_out)}
    for field, given in (("status", status), ("remaining", remaining)):
        if not isinstance(given, Mapping):
            text = f"{field}: {enquote(given)} is no mapping. Give each value under its job's name."
            raise InputError(text, code="not-a-mapping", option=field)
        for name in given:
            if str(name) not in known:
                text = f"{field}: there is no job {enquote(name)}. {suggest(name, problem.name)}"
                raise InputError(text, code="unknown-job", option=field, job=str(name))
    states = {}
    for name, word in status.items():
        if (state := parse_job_state(word) if isinstance(word, str) else None) is None:
            text = f"status of {enquote(name)}: {enquote(word)} is not known. Use open, running, done or cancelled."
            raise InputError(text, code="bad-status", job=str(name))
        states[str(name)] = "open" if state == "on_hold" else state
    times = {str(name): parse_number(time, f"remaining of {enquote(name)}") for name, time in remaining.items()}
    for name in (name for name, time in times.items() if time < 0):
        text = f"remaining of {enquote(name)}: {enquote(times[name])} is negative. Give 0 or more."
        raise InputError(text, code="negative-remaining", job=name)
    return replace(told, status={**told.status, **states}, remaining={**told.remaining, **times})
