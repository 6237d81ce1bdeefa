"""Reads the work's files with its options, and with no edits."""

from dataclasses import replace

from dueline.files.problems.reading import reading_of
from dueline.files.problems.record import Reading
from dueline.files.problems.settings import options_from
from dueline.files.tables.options import Saved
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.replanning.opening import options_after
from dueline.server.choices import opened
from dueline.server.work import Work, plan_file


def reading_for(work: Work) -> Reading:
    """As `inspect` has it; or as `replan` does, where the work is under way."""
    options = options_from(work.options.keywords())
    if work.earlier is not None:
        return reading_of(opened(work.files), options_after(plan_file(work.earlier), options))
    reading = reading_of(opened(work.files), options)
    if tells_of_progress(reading):
        return reading_of(opened(work.files), replace(options, saved=Saved(jobs=frozenset())))
    return reading


def tells_of_progress(reading: Reading) -> bool:
    """Whether the files have a job that is running or partly done, which only `replan` takes account of."""
    columns = (column for table in reading.tables for column in table.columns)
    has_remainders = any("remaining" in (column.field, column.doubt) and any(column.cells) for column in columns)
    return has_remainders or (reading.work is not None and "running" in (reading.work.states or ()))


def problem_of(work: Work) -> Problem:
    if not work.files:
        raise InputError("There is nothing to plan yet. Bring a file first.")
    reading = reading_for(work)
    if reading.problem is None:
        raise InputError(str(reading.refusal))
    return reading.problem
