"""Check an edit against the work, and add it to the log."""

from dataclasses import replace

import msgspec
import numpy as np

from dueline.app.work.edits import DueEdit, Edit, FixEdit, PromiseEdit, RushOrder, StatusEdit
from dueline.app.work.facts import Fact
from dueline.app.work.moments import to_moment
from dueline.app.work.objections import refuse_impossible_fix
from dueline.app.work.shop import Shop, derive_shop
from dueline.app.work.state import Work
from dueline.model.errors import InputError
from dueline.model.in_force import list_job_keys
from dueline.model.result import Result
from dueline.model.steps import group_orders
from dueline.model.text import enquote
from dueline.model.times import tabulate_durations
from dueline.model.transforms import select


def record_edit(work: Work, present: Result, edit: Edit) -> Work | None:
    """Return the work with the edit as its latest fact, or None if the work says as much already.

    Raises:
        InputError: The edit names what is not there, or asks for what no plan could do.
    """
    shop = derive_shop(work)
    edit = _complete_mark(edit, shop, present) if isinstance(edit, StatusEdit) else edit
    if _is_known(edit, shop, work.day):
        return None
    problem, chosen = shop.problem, None
    if problem.due is None:
        # Edits need a due date, so the one that was chosen for this plan holds from here on.
        chosen = DueEdit(None, to_moment(problem, present.due or 0.0, ending=True))
        problem = chosen.apply(problem)
    if isinstance(edit, RushOrder):
        edit.refuse_taken_name({job.order for job in shop.export.jobs} | {job.key.name for job in shop.export.jobs})
    edit.apply(problem)
    _refuse_finished(edit, present)
    if isinstance(edit, FixEdit):
        refuse_impossible_fix(
            edit, present if chosen is None else replace(present, problem=chosen.apply(present.problem))
        )
    work = append_fact(work.replace(label=str(edit)), shop, edit)
    return work if chosen is None else append_fact(work, shop, chosen, cause=work.log[-1])


def append_fact(work: Work, shop: Shop, edit: Edit, cause: Fact | None = None) -> Work:
    """Add an edit to the log as the planner's word of today."""
    job = edit.job if isinstance(edit, FixEdit | DueEdit | StatusEdit) else None
    _, order, step = next((key for key in list_job_keys(shop.problem) if key.name == job), (None, None, None))
    number, as_of = 1 + max((fact.number for fact in work.log), default=0), to_moment(shop.problem, shop.export.now)
    fact = Fact(number, edit, as_of, work.day, "planner", order, step, None if cause is None else cause.number)
    return work.replace(log=(*work.log, fact))


def _complete_mark(mark: StatusEdit, shop: Shop, present: Result) -> StatusEdit:
    """Where the planner does not say, a job is on the machine that its plan shows, with all that is left of it."""
    is_planned = mark.job in present.problem.name
    problem = present.problem if is_planned else shop.problem
    if mark.job not in problem.name or (mark.state == "open" and mark.remaining is None):
        return mark
    if mark.state == "done" and not is_planned:  # this only confirms what was assumed
        return StatusEdit(mark.job, "done")
    job = problem.name.index(mark.job)
    times = dict(zip(problem.machine_names, tabulate_durations(select(problem, [job]))[0].tolist(), strict=True))
    if is_planned and present.schedule is not None:
        planned = problem.machine_names[present.schedule.machine[job]]
    else:
        planned = shop.find_last_machine(mark.job) or min(times, key=times.__getitem__)
    if times.get(machine := mark.machine or planned) == np.inf:
        raise InputError(f"{machine} cannot do {mark.job}. Choose another machine.", code="machine-cannot")
    left = None if mark.state == "done" else times.get(machine) if mark.remaining is None else mark.remaining
    return msgspec.structs.replace(mark, machine=machine, remaining=left)


def _is_known(edit: Edit, shop: Shop, day: int) -> bool:
    """Whether the edit only repeats a fact that holds, as the second click of a double click does."""
    for fact, _, outcome, _ in shop.verdicts:
        said = fact.edit
        if fact.source != "planner" or outcome != "holds":
            continue
        if not (isinstance(edit, StatusEdit) and isinstance(said, StatusEdit)):
            if said == edit:
                return True
        elif said.job == edit.job and said.state == edit.state and said.job not in shop.implied:
            return said.state == "done" or (said == edit and fact.day == day)
    return False


def _refuse_finished(edit: Edit, present: Result) -> None:
    """A fact that the plan could not show must not be listed as if it held."""
    problem = present.problem
    running = [name for name, each in problem.basis.standing.begun.items() if each.running] if problem.basis else []
    if isinstance(edit, FixEdit) and edit.job in running:
        text = f"{edit.job} is running, so it stays where it is. To move the rest of it, interrupt it first."
        raise InputError(text, code="job-is-running", job=edit.job)
    name = edit.order if isinstance(edit, PromiseEdit) else edit.job if isinstance(edit, FixEdit | DueEdit) else None
    if name is not None and name not in (*problem.name, *group_orders(problem).names):
        raise InputError(f"{enquote(name)} is done. If it is not, mark it as not begun first.", code="job-is-done")
