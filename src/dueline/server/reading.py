"""Reads the work's files with its options, and with no edits."""

from dueline.files.problems.reading import reading_of
from dueline.files.problems.record import Reading
from dueline.files.problems.settings import options_from
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.replanning.opening import options_after
from dueline.server.choices import opened
from dueline.server.work import Work, plan_file


def reading_for(work: Work) -> Reading:
    """As `inspect` has it; or as `replan` does, where the work goes on from an earlier plan."""
    options = options_from(work.options.keywords())
    if work.earlier is not None:
        options = options_after(plan_file(work.earlier), options)
    return reading_of(opened(work.files), options)


def problem_of(work: Work) -> Problem:
    if not work.files:
        raise InputError("There is nothing to plan yet. Bring a file first.")
    reading = reading_for(work)
    if reading.problem is None:
        raise InputError(str(reading.refusal))
    return reading.problem
