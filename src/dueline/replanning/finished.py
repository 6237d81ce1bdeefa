"""The finished work, whether its rows are marked, deleted or still there, and what is left of its waits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dueline.analysis.matching import normalize_name
from dueline.model.basis import JobKey
from dueline.model.errors import notify
from dueline.model.reported_progress import ActualEnd, ReportedProgress
from dueline.model.steps import get_arcs
from dueline.model.text import list_names
from dueline.replanning.progress import JobStates
from dueline.replanning.today import TOLERANCE, Today


class FinishedJob(NamedTuple):
    """A job that is done. `row` is its row in the plan, or -1, and it `frees` jobs of the problem.

    The list may say when it really `ended`, and on which `machine`.
    """

    key: JobKey
    row: int
    family: str | None
    wait: float
    frees: list[int]
    ended: ActualEnd | None = None
    machine: str | None = None


def list_finished_jobs(today: Today, reported: ReportedProgress, progress: JobStates) -> list[FinishedJob]:
    """List the jobs that are done: those in the problem, those marked and left out, and those deleted from the list."""
    problem, plan, followers = today.problem, today.plan, _Followers(today)
    index = {name: job for job, name in enumerate(problem.name)}
    later: dict[int, list[int]] = {}
    for first, then in zip(*(column.tolist() for column in get_arcs(problem)), strict=True):
        later.setdefault(first, []).append(then)

    def describe(row: int, key: JobKey, family: str | None, wait: float | None, frees: list[int]) -> FinishedJob:
        if row < 0:
            return FinishedJob(key, row, family, wait or 0.0, frees)
        # The last step of a list has no wait, though it had one while its order had more.
        wait = float(np.nan_to_num(plan.wait[row]) * today.ratio) if wait is None else wait
        return FinishedJob(key, row, family or plan.family[row], wait, frees or followers.list_jobs(row))

    found = []
    for job in sorted(progress.done - progress.cancelled):
        family = problem.family[job] if problem.family else None
        found.append(describe(int(today.row[job]), today.keys[job], family, problem.wait[job], later.get(job, [])))
    marked = today.find_rows([each.key for each in reported.left_out]).tolist()
    for row, each in zip(marked, reported.left_out, strict=True):
        if not each.cancelled:
            frees = [index[name] for name in each.frees if name in index]
            told = describe(row, each.key, each.family, each.wait, frees)
            found.append(told._replace(ended=each.ended, machine=each.machine))
    for row in sorted(
        set(np.flatnonzero(today.job < 0).tolist()) - set(marked) - _find_deleted_orders(today, reported)
    ):
        # A row that is gone before its time is a cancelled job, unless its order goes on without it.
        if today.since_start[row] > TOLERANCE or followers.has_next_step(row, progress):
            found.append(describe(row, plan.jobs[row], None, None, []))
    return found


def _find_deleted_orders(today: Today, reported: ReportedProgress) -> set[int]:
    """Find the rows of the orders that are gone before their planned end, from a list that keeps what is finished."""
    if all(each.cancelled for each in reported.left_out):
        return set()
    listed = {normalize_name(key.order or key.name) for key in (*today.keys, *(each.key for each in reported.left_out))}
    orders = [normalize_name(key.order or key.name) for key in today.plan.jobs]
    listed.update(orders[row] for row in np.flatnonzero(today.job >= 0).tolist())
    gone = {orders[row] for row in np.flatnonzero(today.until_end > TOLERANCE).tolist()} - listed
    return {row for row, order in enumerate(orders) if order in gone}


def find_ready_times(
    today: Today, finished: list[FinishedJob], progress: JobStates, known_done: set[JobKey]
) -> dict[str, float]:
    """When each job is free of the waits of finished steps, where that is still to come."""
    ready: dict[int, float] = {}
    waits = [
        (job, today.find_end_of_wait(each.row, each.wait, each.ended))
        for each in finished
        if each.wait and (each.ended or each.key not in known_done)
        for job in each.frees
    ]
    # An actual end replaces what the plan in force had assumed of that wait.
    timed = {job for each in finished if each.ended for job in each.frees}
    timed -= {job for each in finished if each.wait and not each.ended for job in each.frees}
    for job, time in [*waits, *(each for each in _list_earlier_waits(today) if each[0] not in timed)]:
        if (
            time > max(today.now + TOLERANCE, ready.get(job, 0.0))
            and job not in progress.done
            and job not in progress.begun
        ):
            ready[job] = today.restore_precision(time)
    names = {today.problem.name[job]: time for job, time in sorted(ready.items())}
    if names:
        notify(
            f"Held until the wait after a finished step is over: {list_names(list(names))}.",
            code="waiting",
            jobs=list(names),
        )
    return names


def _list_earlier_waits(today: Today) -> Iterator[tuple[int, float]]:
    for row, key in enumerate(today.plan.jobs):
        if key.name in today.earlier.ready and today.job[row] >= 0:
            yield int(today.job[row]), float(today.convert_times(np.array([today.earlier.ready[key.name]]))[0])


class _Followers:
    """The jobs that come after a row of the plan. Where it lists no links, those are its order's later steps."""

    def __init__(self, today: Today) -> None:
        self._today, plan = today, today.plan
        self._linked: dict[str, list[int]] = {}
        self._of_order: dict[str | float, list[int]] = {}
        for row, key in enumerate(plan.jobs):
            for name in plan.after[row] if plan.after else ():
                self._linked.setdefault(name, []).append(row)
            if key.order:
                self._of_order.setdefault(normalize_name(key.order), []).append(row)

    def _list_rows_beside(self, row: int) -> list[int]:
        order = self._today.plan.jobs[row].order
        return [each for each in self._of_order[normalize_name(order)] if each != row] if order else []

    def _list_rows_after(self, row: int) -> list[int]:
        today = self._today
        if today.plan.after is not None:
            return self._linked.get(today.plan.jobs[row].name, [])
        is_a_step = today.plan.jobs[row].step or today.plan.wait[row] > 0
        return [
            each
            for each in self._list_rows_beside(row)
            if is_a_step and today.start[each] >= today.end[row] - TOLERANCE
        ]

    def list_jobs(self, row: int) -> list[int]:
        return [job for job in self._today.job[self._list_rows_after(row)].tolist() if job >= 0]

    def has_next_step(self, row: int, progress: JobStates) -> bool:
        """Whether a later step is still listed, and no earlier one is left to do."""
        today = self._today
        earlier = [int(today.job[each]) for each in self._list_rows_beside(row) if row in self._list_rows_after(each)]
        if any(job >= 0 and job not in progress.done for job in earlier):
            return False
        reached = [row]
        for each in reached:
            reached += [later for later in self._list_rows_after(each) if later not in reached]
        return bool((today.job[reached] >= 0).any())
