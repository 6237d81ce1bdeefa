"""Read the work's files with its options."""

from dataclasses import replace

from dueline.app.earlier_plan import adapt_options
from dueline.app.work.edits import apply_edits
from dueline.app.work.options import to_inputs
from dueline.app.work.state import Work, open_plan
from dueline.files.problems.reading import read_quietly
from dueline.files.problems.record import Reading
from dueline.files.tables.options import SavedContext
from dueline.model.errors import InputError
from dueline.model.problem import Problem


def read_files(work: Work) -> Reading:
    """Read the files as `inspect` does; or as `replan` does, where the work is under way."""
    inputs = to_inputs(work.files, work.options)
    if work.earlier is not None:
        return read_quietly(inputs.jobs, adapt_options(open_plan(work.earlier), inputs.options))
    reading = read_quietly(*inputs)
    if has_progress(reading):
        files, options = to_inputs(work.files, work.options)
        return read_quietly(files, replace(options, saved=SavedContext(jobs=frozenset())))
    return reading


def has_progress(reading: Reading) -> bool:
    """Whether the files have a job that is running or partly done, which only `replan` takes account of."""
    columns = (column for table in reading.tables for column in table.columns)
    has_remainders = any("remaining" in (column.field, column.doubt) and any(column.cells) for column in columns)
    return has_remainders or (reading.work is not None and "running" in (reading.work.states or ()))


def read_problem(work: Work) -> Problem:
    """Read the problem that the files give, with no edits."""
    if not work.files:
        raise InputError("There is nothing to plan yet. Bring a file first.", code="no-files")
    reading = read_files(work)
    if reading.problem is None:
        raise reading.refusal or AssertionError("a reading ends with a problem or a refusal")
    return reading.problem


def read_edited_problem(work: Work) -> Problem:
    """Read the whole problem, done jobs included, and apply the edits to it."""
    return apply_edits(read_problem(work), work.edits)
