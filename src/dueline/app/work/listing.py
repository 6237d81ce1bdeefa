"""What an export says of each job, kept so that the next export can be compared with it."""

from collections.abc import Sequence

import numpy as np

from dueline.analysis.matching import match_job_keys
from dueline.app.work.moments import Moment, to_moments
from dueline.app.work.options import Record
from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.lexicon import get_phrases
from dueline.files.problems.record import Reading
from dueline.model.basis import JobKey
from dueline.model.clock import UNIT_SECONDS
from dueline.model.in_force import list_job_keys
from dueline.model.problem import Problem
from dueline.model.reported_progress import ReportedProgress
from dueline.model.steps import group_orders


class ListedJob(Record, frozen=True):
    """One job of an export.

    Attributes:
        key: What it is known by.
        order: The order that it belongs to, or else its own name.
        state: "open", "running", "unfinished", "done" or "cancelled"; or empty where the export does not say.
        remaining: The time that is left of it, if the export says.
        due: Its due date, which may be a whole day.
        due_cell: That date as it was typed. A date that only moves with the plan's start has not been changed.
        fixed: Its fixed machine and start.
        work: Its least duration, in seconds if the plan has a unit.
        quantity: Its quantity as it was typed.
    """

    key: JobKey
    order: str
    state: str = ""
    remaining: float | None = None
    due: Moment | None = None
    due_cell: str = ""
    fixed: tuple[str | None, Moment | None] = (None, None)
    work: float | None = None
    quantity: str = ""

    def has_new_date(self, before: "ListedJob") -> bool:
        """Whether the export has changed the due date since `before`."""
        return None not in (self.due, before.due) and self.due != before.due and self.due_cell != before.due_cell

    def has_new_state(self, before: "ListedJob | None") -> bool:
        """Whether the export tells of progress that it did not before. An empty cell that stays empty is no news."""
        if self.state in ("", "open", "unfinished") and self.remaining is None:
            undoes = {"open": ("running", "done"), "unfinished": ("done",)}.get(self.state, ())
            return before is not None and before.state in undoes
        return before is None or (self.state, self.remaining) != (before.state, before.remaining)


def list_jobs(reading: Reading, problem: Problem, progress: ReportedProgress) -> tuple[ListedJob, ...]:
    """List the problem's jobs in its order, and then those that the export has as done or cancelled."""
    orders, table = group_orders(problem), reading.work and reading.work.jobs
    due = to_moments(problem, np.full(problem.job_count, np.nan) if problem.due is None else problem.due, ending=True)
    for job, stated in enumerate(problem.due_at or ()):
        due[job] = stated.isoformat() if stated else due[job]
    due_cells = table.get_cells("due") if table else list(map(str, due))
    quantities = table.get_cells("quantity") if table else [""] * problem.job_count
    if not any(quantities) and (titles := find_details(problem, "quantity")):  # a quantity that times nothing
        quantities = list(problem.extra[titles[0]])
    starts, machines = to_moments(problem, problem.fixed_start), problem.fixed_machine or [None] * problem.job_count
    least = problem.durations if problem.durations.ndim == 1 else problem.durations.min(axis=1)
    work = (least * UNIT_SECONDS[problem.unit or "s"]).round(6).tolist()
    jobs = []
    for job, key in enumerate(list_job_keys(problem)):
        state, remaining = progress.status.get(key.name, ""), progress.remaining.get(key.name)
        state = "done" if remaining == 0 else state
        dates = due[job], str(due_cells[job]), (machines[job], starts[job])
        jobs.append(
            ListedJob(key, orders.names[orders.of_job[job]], state, remaining, *dates, work[job], str(quantities[job]))
        )
    finished = [
        ListedJob(each.key, each.key.order or each.key.name, "cancelled" if each.cancelled else "done")
        for each in progress.left_out
    ]
    return (*jobs, *finished)


def find_details(problem: Problem, *fields: str) -> list[str]:
    """Find the titles of the columns that are only printed, and whose headers stand for one of these fields."""
    vocabulary = Vocabulary(get_phrases("jobs"))
    return [title for title in problem.extra if (meaning := vocabulary.look_up(title)) and meaning.field in fields]


def find_keys(keys: Sequence[JobKey], among: Sequence[JobKey]) -> dict[JobKey, int]:
    """Find each of the keys among the others. Those that are not there are left out."""
    distinct = list(dict.fromkeys(keys))
    return {key: at for key, at in zip(distinct, match_job_keys(distinct, among).tolist(), strict=True) if at >= 0}
