"""Read the work's files with its options."""

from dataclasses import replace
from typing import NamedTuple

from dueline.app.earlier_plan import EarlierPlan, adapt_options, interpret_reading
from dueline.app.reading import InputReport
from dueline.app.work.edits import PromiseEdit
from dueline.app.work.listing import ListedJob, list_jobs
from dueline.app.work.options import to_inputs
from dueline.app.work.state import Work, open_plan
from dueline.files.problems.jobs.statuses import ONLY_FOR_REPLAN
from dueline.files.problems.progress import read_progress
from dueline.files.problems.reading import read_quietly
from dueline.files.problems.record import Reading
from dueline.files.tables.options import ReadOptions, SavedContext
from dueline.model.errors import DuelineWarning, InputError, PlanWarning, collect_notices
from dueline.model.in_force import PlanInForce
from dueline.model.problem import Problem
from dueline.model.problem_json import build_time_keys
from dueline.model.reported_progress import ReportedProgress


class Export(NamedTuple):
    """What the work's files say, with none of the planner's facts.

    Attributes:
        problem: The jobs that they do not have as done or cancelled.
        progress: What they say of the progress of the work.
        jobs: Every job, to compare with another export.
        files: The names of the files that list the jobs.
        now: The present, where the plan has no clock; else 0.
        earlier: The plan that the day began with. On the first day it has no jobs.
    """

    problem: Problem
    progress: ReportedProgress
    jobs: tuple[ListedJob, ...]
    files: frozenset[str]
    now: float
    earlier: PlanInForce


# Every change needs the export, and reading it can take longer than planning the change.
_last_read: tuple[object, Export] | None = None


def read_export(work: Work) -> Export:
    """Read the work's files, or raise the `InputError` that says why they cannot be used."""
    global _last_read
    if not work.files:
        raise InputError("There is nothing to plan yet. Bring a file first.", code="no-files")
    key, last = (work.files, work.options, work.earlier, _list_promised(work)), _last_read
    if last is not None and last[0] == key:
        return last[1]
    export = _build_export(work)
    if work.options.start or export.problem.clock is None:  # else the start is "now", which moves on
        _last_read = key, export
    return export


def inspect_work(work: Work) -> InputReport:
    """Report how each sheet, column and row of the work's files is read."""
    return InputReport.from_reading(_read_files(work)[0])


def _list_promised(work: Work) -> tuple[str, ...]:
    return tuple(sorted({fact.edit.order for fact in work.log if isinstance(fact.edit, PromiseEdit)}))


def _read_files(work: Work) -> tuple[Reading, float]:
    """Read as `inspect` does; or as `replan` does, where the work is under way. The number is `Export.now`."""

    def read(saved: SavedContext, options: ReadOptions) -> Reading:
        options = replace(options, saved=saved._replace(promised=_list_promised(work)))
        return read_quietly([file.open() for file in work.files], options)

    options = to_inputs(work.files, work.options).options
    if work.earlier is not None:
        options, now = adapt_options(open_plan(work.earlier), options)
        return read(options.saved, options), now
    reading = read(SavedContext(), options)
    return read(SavedContext(jobs=frozenset()), options) if _has_progress(reading) else reading, 0.0


def _has_progress(reading: Reading) -> bool:
    """Whether the files have actual times, or a job that is running or partly done: only `replan` reads those."""
    columns = (column for table in reading.tables for column in table.columns)
    has_times = any(column.evidence == ONLY_FOR_REPLAN and any(column.cells) for column in columns)
    return has_times or (reading.work is not None and "running" in (reading.work.states or ()))


def _build_export(work: Work) -> Export:
    notices: list[DuelineWarning] = []
    with collect_notices([]):
        reading, now = _read_files(work)
    if (problem := reading.problem) is None:
        raise reading.refusal or AssertionError("a reading ends with a problem or a refusal")
    plan = work.earlier or {"jobs": [], **build_time_keys(problem.unit, problem.clock)}
    with collect_notices(notices):
        earlier = EarlierPlan(open_plan(plan), reading.options)
        if work.earlier is not None:
            problem, progress = interpret_reading(reading, earlier, now)
        else:
            progress = read_progress(reading)
        in_force = earlier.match_to(problem)
    if reading.options.saved.jobs is None:
        # As for `solve`, the waits after the steps that a first list has as done are over.
        progress = replace(progress, left_out=[each._replace(wait=0.0) for each in progress.left_out])
    warnings = dict.fromkeys([*problem.warnings, *(str(each) for each in notices if isinstance(each, PlanWarning))])
    tables = [table for table in reading.tables if table.kind == "jobs"]
    files = frozenset(table.origin.file for table in tables) or frozenset(file.name for file in work.files)
    return Export(
        problem.replace(warnings=warnings), progress, list_jobs(reading, problem, progress), files, now, in_force
    )
