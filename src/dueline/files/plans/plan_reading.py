"""`read_plan`: a saved plan, matched by name to the jobs and machines of a problem."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.analysis.matching import match_job_keys, match_names
from dueline.files.plans.plan_loading import LoadedPlan, load_plan
from dueline.files.plans.plan_matching import list_row_keys, list_row_machines
from dueline.files.plans.plan_times import read_plan_times, rescale_times
from dueline.files.tables.options import ReadOptions
from dueline.model.check import Check, Violation, check
from dueline.model.errors import DuelineWarning, give_notice, notify, require
from dueline.model.in_force import list_job_keys
from dueline.model.notices import Location, Part, Remedy
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule, number_positions
from dueline.model.text import enquote, list_names

_MOST_NOTICES = 5


def read_plan(
    path: str | os.PathLike[str] | Any,
    problem: Problem,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
) -> Schedule:
    """Read a saved plan, edited or not, for `check` or `start_from`.

    Jobs are matched by order and step, or else by name. Jobs and machines that do not match are told of through
    `DuelineWarning`.

    Args:
        path: A JSON, CSV or workbook file, an open file, or a pandas or Polars frame.
        problem: The problem that the plan is for.
        date_order: "dmy", "mdy" or "ymd", for dates that do not show it.
        encoding: The encoding of a text file that is not in UTF-8.

    Returns:
        The schedule, with times counted from the problem's start. A job that the plan lacks is on machine -1, which
        `check` reports.

    Raises:
        InputError: The file is no plan, is damaged, or has cells that cannot be used.
    """
    require(problem, Problem, "read_plan")
    schedule, misfits = _match_plan(load_plan(path, ReadOptions(date_order=date_order, encoding=encoding)), problem)
    for misfit in misfits[:_MOST_NOTICES]:
        give_notice(misfit)
    if more := len(misfits[_MOST_NOTICES:]):
        notify(f"The plan and the problem differ in {more:,} more jobs.", code="more-misfits", count=more)
    return schedule


def check_loaded_plan(plan: LoadedPlan, problem: Problem) -> tuple[Check, Schedule]:
    """As `check`, and with the jobs that are missing, unknown, repeated or on unknown machines named; and the plan."""
    schedule, misfits = _match_plan(plan, problem)
    verdict = check(problem, schedule)
    violations = [Violation(**each.notice.facts, message=str(each)) for each in misfits]
    violations += [each for each in verdict.violations if each.machine or not each.job]
    return Check(verdict.cost, violations), schedule


def add_saved_hours(problem: Problem, plan: LoadedPlan) -> Problem:
    """Gives the machines that have no hours those that the plan was made for, as --hours then gave them."""
    machines = [replace(each, hours=each.hours or plan.machine_hours.get(str(each.name))) for each in problem.machines]
    changed = [str(new.name) for old, new in zip(problem.machines, machines, strict=True) if old.hours != new.hours]
    if not changed or problem.clock is None or problem.clock.hours is not None:
        return problem
    file = plan.table.origin.file
    text = f"{file}: took the hours of {list_names(changed)} from the plan; see ", Remedy("hours"), "."
    notify(text, code="hours-from-plan", place=Location(file), machines=changed)
    return problem.replace(machines=machines)


def _match_plan(plan: LoadedPlan, problem: Problem) -> tuple[Schedule, list[DuelineWarning]]:
    """Return the plan in the problem's job order, and a note for each way in which the two fail to fit.

    A note's facts are the rule, the job and the machine of a `Violation`.
    """
    table = plan.table
    start, end, stated_position, closed = read_plan_times(plan, problem)
    keys, machines = list_row_keys(table, problem), list_row_machines(table, problem)
    names = [key.name for key in keys]
    job_of, machine_of = match_job_keys(keys, list_job_keys(problem)), match_names(machines, problem.machine_names)

    # Written backwards, so that the first of repeated rows stays. Unknown jobs land in the spare last slot.
    row_of = np.full(problem.job_count + 1, -1)
    row_of[job_of[::-1]] = np.arange(len(names))[::-1]
    row_of = row_of[:-1]
    misfits = []

    def add_misfit(code: str, rule: str, job: str, row: int | None, *fault: Part) -> None:
        number, machine = (None, None) if row is None else (table.rows[row], str(machines[row]))
        text = f"Job {enquote(job)} " if number is None else f"Job {enquote(job)} in row {number} "
        place = table.origin.location._replace(row=number)
        misfits.append(DuelineWarning(text, fault, ".", code=code, place=place, rule=rule, job=job, machine=machine))

    for job in np.flatnonzero(row_of < 0).tolist():
        add_misfit("job-not-in-plan", "jobs", problem.name[job], None, "is missing from the plan")
    first_row = np.append(row_of, -1)[job_of]
    for row in np.flatnonzero((first_row != np.arange(len(names))) | (machine_of < 0)).tolist():
        if first_row[row] == row:
            fault = f"is on {enquote(str(machines[row]))}, which is not among the machines (see "
            add_misfit("unknown-machine-in-plan", "machine", names[row], row, fault, Remedy("machines"), ")")
        elif job_of[row] < 0:
            add_misfit("unknown-job-in-plan", "jobs", names[row], row, "is not among the jobs")
        else:
            add_misfit("job-planned-twice", "jobs", names[row], row, "is planned twice")
    for row, words in sorted(closed.items()):
        add_misfit("planned-while-closed", "closed", names[row], row, f"{words}, while the shop is closed")

    machine_index = np.append(machine_of, -1)[row_of]
    start, end, stated_position = (np.append(each, np.nan)[row_of] for each in (start, end, stated_position))
    # Edits leave positions out of date, so they only order jobs that start together.
    order = np.lexsort((stated_position, np.round(start, 7), machine_index))
    due = np.array([plan.saved.due], dtype=float)
    schedule = Schedule(
        machine_index,
        start,
        end,
        number_positions(order, machine_index),
        None if plan.saved.due is None else rescale_times(due, plan, problem, ending=True)[0].item(),
        problem.name,
        problem.machine_names,
    )
    return schedule, misfits
