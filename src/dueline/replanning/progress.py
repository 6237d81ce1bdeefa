"""What is done and what is running: as the planner tells it, and else as the plan in force would have it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dueline.model.basis import BegunJob
from dueline.model.errors import notify, warn
from dueline.model.precedence import sort_topologically
from dueline.model.reported_progress import ReportedProgress
from dueline.model.steps import get_arcs
from dueline.model.text import enquote, format_number, list_names, pluralize
from dueline.replanning.today import TOLERANCE, Today

_MOST_LISTED = 40


@dataclass
class JobStates:
    """Jobs by their index in the problem. `cancelled` jobs are among the `done`, but free nothing and set no family.

    `assumed` are the jobs that are done or running on nobody's word.
    """

    done: set[int] = field(default_factory=set)
    cancelled: set[int] = field(default_factory=set)
    begun: dict[int, BegunJob] = field(default_factory=dict)
    assumed: set[int] = field(default_factory=set)

    @property
    def running(self) -> dict[int, str]:
        """The machine of each running job."""
        return {job: str(each.machine) for job, each in self.begun.items() if each.running}


def infer_job_states(today: Today, reported: ReportedProgress) -> JobStates:
    """Work out which jobs are done and which have begun, and give notice of all that was assumed."""
    inference = _StateInference(today, reported)
    for job in inference.order:
        inference.settle(job)
    inference.give_notices()
    states = inference.progress
    states.assumed = {job for job in (*states.done, *states.running) if not inference.is_reported_under_way(job)}
    states.assumed -= states.cancelled
    return states


def _list_earlier_steps(today: Today) -> list[list[int]]:
    before: list[list[int]] = [[] for _ in range(today.problem.job_count)]
    for first, later in zip(*(column.tolist() for column in get_arcs(today.problem)), strict=True):
        before[later].append(first)
    return before


class _StateInference:
    def __init__(self, today: Today, reported: ReportedProgress) -> None:
        self.today, self.problem, self.progress = today, today.problem, JobStates()
        self.before = _list_earlier_steps(today)
        self.states = [reported.status.get(name) for name in self.problem.name]
        self.left = [reported.remaining.get(name) for name in self.problem.name]
        self.started = [reported.started.get(name) for name in self.problem.name]
        self.said_machine = {name: self.problem.machine_names.index(each) for name, each in reported.machine.items()}
        self.done_before = today.done_before
        if reported.done_before is not None:
            self.done_before = {job for job, name in enumerate(self.problem.name) if name in reported.done_before}
        self.assumed_done: list[int] = []
        self.assumed_running: list[int] = []
        self.behind: list[int] = []
        self.interrupted: list[int] = []
        # Machines that are busy, or on which a job has overrun, so that those after it cannot have begun.
        self.held_up: set[int] = set()
        linked = sort_topologically(get_arcs(self.problem), self.problem.job_count).tolist()
        self.implied = self._find_implied_done(linked)
        self.order = self._sort_by_start(linked)
        self.taken = self._reserve_machines()

    def _reserve_machines(self) -> dict[int, int]:
        """A job that is said to be running has its machine before one that is only assumed to be."""
        running = [job for job, state in enumerate(self.states) if state == "running" and self.left[job] != 0]
        turn = {name: at for at, name in enumerate(self.said_machine)}
        running.sort(key=lambda job: (turn.get(self.problem.name[job], -1), -self.order.index(job)))
        return {self._find_machine(job): job for job in running}

    def is_reported_under_way(self, job: int) -> bool:
        return self.states[job] in ("running", "done") or self.left[job] == 0

    def _find_implied_done(self, linked: Sequence[int]) -> set[int]:
        implied: set[int] = set()
        for job in reversed(linked):
            if job in implied or self.is_reported_under_way(job):
                implied.update(
                    each for each in self.before[job] if (self.states[each], self.left[each]) == (None, None)
                )
        return implied

    def _sort_by_start(self, linked: list[int]) -> list[int]:
        """As planned, and each step after those before it."""
        place = np.append(np.argsort(self.today.in_order), -1)[self.today.row].tolist()
        for job in linked:
            place[job] = max([place[job], *(place[each] for each in self.before[job])])
        return sorted(linked, key=place.__getitem__)

    def settle(self, job: int) -> None:
        today, state, left, row = self.today, self.states[job], self.left[job], int(self.today.row[job])
        if state in ("done", "cancelled") or left == 0:
            self.progress.done.add(job)
            self.progress.cancelled.update([job] * (state == "cancelled"))
            return
        machine, has_begun = self._find_machine(job), row >= 0 and today.since_start[row] > TOLERANCE
        whole = today.get_duration(job, machine) if machine >= 0 else self._get_least_duration(job)
        if state == "running":
            self._run(job, machine, self._measure_left_of_running(job, machine, whole) if left is None else left)
        elif left is not None and abs(left - whole) > TOLERANCE:
            if state != "open" and (has_begun or left < whole):
                self._run(job, machine, left)
            else:
                self._set_aside(job, machine, left)
        elif state == "open" or left is not None:
            self.behind += [job] * bool(has_begun)
        elif job in self.implied or (job in self.done_before and state is None):
            self._assume_done(job)
        elif has_begun and self._could_begin(job):
            self._follow_the_plan(job, machine, may_be_done=state is None)
        else:
            self.behind += [job] * bool(has_begun)
            if row >= 0 and (begun := today.earlier.begun.get(today.plan.jobs[row].name)):
                self.progress.begun[job] = BegunJob(begun.left * today.ratio, begun.machine)
                if begun.running and not has_begun:
                    self._run(job, machine, begun.left * today.ratio)

    def _could_begin(self, job: int) -> bool:
        return self.today.machine[self.today.row[job]] not in self.held_up and self._is_free(job)

    def _is_free(self, job: int) -> bool:
        return self.progress.done.issuperset(self.before[job])

    def _assume_done(self, job: int) -> None:
        self.progress.done.add(job)
        self.assumed_done.append(job)

    def _follow_the_plan(self, job: int, machine: int, *, may_be_done: bool) -> None:
        row = int(self.today.row[job])
        left = self._measure_left_by_plan(row)
        if left <= TOLERANCE and may_be_done:
            self._assume_done(job)
            return
        if self.today.machine[row] >= 0:
            self.held_up.add(int(self.today.machine[row]))
        was_begun = self.today.plan.jobs[row].name in self.today.earlier.begun
        if left <= TOLERANCE or (left >= self.today.duration[row] - TOLERANCE and not was_begun):
            self.behind.append(job)
        elif machine != self.today.machine[row] or machine < 0:
            self._run(
                job, -1, left if was_begun else left * self._get_least_duration(job) / self._get_planned_length(row)
            )
        else:
            self._run(job, machine, left)
            self.assumed_running += [job] * self.progress.begun[job].running

    def _get_least_duration(self, job: int) -> float:
        return float(np.min(self.problem.durations[job] * self.today.factors))

    def _get_planned_length(self, row: int) -> float:
        today = self.today
        return float(
            today.duration[row] if np.isfinite(today.duration[row]) else today.since_start[row] + today.until_end[row]
        )

    def _measure_left_by_plan(self, row: int) -> float:
        """Today's calendar may have stops that the plan did not know, and lack those that are over."""
        today, machine = self.today, int(self.today.machine[row])
        start, end, duration = today.start[row], today.end[row], today.duration[row]
        if today.until_end[row] <= TOLERANCE:
            if machine < 0 or self.problem.machines[machine].hours_from:
                return 0.0
            paused = today.since_start[row] + today.until_end[row] - duration
            if not today.measure_closed_time(machine, start, end, stops_only=True) > paused + TOLERANCE:
                return 0.0
        ahead = today.until_end[row] - today.measure_closed_time(machine, today.now, end)
        worked = today.since_start[row] - today.measure_closed_time(machine, start, today.now)
        if machine >= 0 and self.problem.machines[machine].hours_from:
            # A dated calendar need not go back into the past.
            worked = today.since_start[row]
        return today.restore_precision(np.fmin(np.fmax(ahead, duration - worked), duration))

    def _measure_left_of_running(self, job: int, machine: int, whole: float) -> float:
        row, started = int(self.today.row[job]), self.started[job]
        if started is not None:
            return self._measure_left_since(job, machine, whole, started)
        if (
            row >= 0
            and self.today.since_start[row] > -TOLERANCE
            and (left := self._measure_left_by_plan(row)) > TOLERANCE
        ):
            self.assumed_running.append(job)
            return left
        warn(
            f"{enquote(self.problem.name[job])} is running, and {self.today.plan.label} does not show how far it has "
            f"got, so all its {self._format_length(whole)} are planned. Give it a Remaining time.",
            code="running-not-as-planned",
        )
        return whole

    def _measure_left_since(self, job: int, machine: int, whole: float, started: float) -> float:
        today = self.today
        worked = today.now - started
        # A dated calendar need not go back into the past.
        if machine >= 0 and not self.problem.machines[machine].hours_from:
            worked -= today.measure_closed_time(machine, started, today.now)
        if whole - worked > TOLERANCE:
            return today.restore_precision(whole - worked)
        warn(
            f"By its actual start, {enquote(self.problem.name[job])} should have ended, so all its "
            f"{self._format_length(whole)} are planned again. Give it a Remaining time, or an Actual end.",
            code="running-overdue",
            job=self.problem.name[job],
        )
        return whole

    def _find_machine(self, job: int) -> int:
        """Where it is said to be or is fixed, else where it was planned, else the only machine that can run it."""
        problem, row = self.problem, int(self.today.row[job])
        if problem.name[job] in self.said_machine:
            return self.said_machine[problem.name[job]]
        if problem.fixed_machine and (fixed := problem.fixed_machine[job]):
            return problem.machine_names.index(fixed)
        if row >= 0 and np.isfinite(self.today.get_duration(job, int(self.today.machine[row]))):
            return int(self.today.machine[row])
        if row >= 0 and self.today.machine[row] < 0:
            return -1
        able = np.flatnonzero(np.isfinite(np.broadcast_to(problem.durations[job], len(problem.machines))))
        return int(able[0]) if len(able) == 1 else -1

    def _run(self, job: int, machine: int, left: float) -> None:
        names, row = self.problem.name, int(self.today.row[job])
        if machine < 0 and row >= 0:
            why = f"its machine {enquote(self.today.plan.machine[row])} cannot go on with it"
        elif machine < 0:
            why = "no Fixed machine says where"
        elif self.taken.get(machine, job) != job and self.states[job] is None and self.left[job] is None:
            self.interrupted.append(job)
            self._set_aside(job, machine, left)
            return
        elif self.taken.get(machine, job) != job:
            why = f"so is {enquote(names[self.taken[machine]])} on the same machine"
        elif not self._is_free(job):
            why = "a step before it is not done"
        else:
            self.taken[machine] = job
            self.held_up.add(machine)
            self.progress.begun[job] = BegunJob(left, self.problem.machine_names[machine], running=True)
            return
        warn(
            f"{enquote(names[job])} is running, but {why}. Its remaining {self._format_length(left)} are planned anew.",
            code="running-set-aside",
            job=names[job],
        )
        self._set_aside(job, machine, left)

    def _set_aside(self, job: int, machine: int, left: float) -> None:
        self.progress.begun[job] = BegunJob(left, self.problem.machine_names[machine] if machine >= 0 else None)

    def _format_length(self, length: float) -> str:
        return f"{format_number(round(length, 3))} {self.problem.unit or 'units of time'}"

    def give_notices(self) -> None:
        label, names, begun = self.today.plan.label, self.problem.name, self.progress.begun
        if fresh := [names[job] for job in sorted(self.assumed_done) if job not in self.done_before]:
            notify(
                f"Assumed done, by the times of {label}: {list_names(fresh, _MOST_LISTED)}. A Status column overrules.",
                code="assumed-done",
                jobs=fresh,
            )
        if older := [names[job] for job in self.assumed_done if job in self.done_before]:
            notify(
                f"Left out {pluralize(len(older), 'job')} that {label} had as done already: {list_names(older)}.",
                code="done-already",
                jobs=older,
            )
        if running := [job for job in self.assumed_running if begun[job].running]:
            each = (
                f"{enquote(names[job])} on {begun[job].machine}, {self._format_length(begun[job].left)} left"
                for job in running
            )
            notify(
                f"Assumed running as in {label}: {'; '.join(each)}. A Remaining column overrules.",
                code="assumed-running",
                jobs=[names[job] for job in running],
            )
        if paused := [names[job] for job in self.interrupted]:
            text = f"Taken as interrupted, as another job is running on the machine: {list_names(paused)}."
            notify(text, code="interrupted", jobs=paused)
        if self.behind:
            behind = list_names([names[job] for job in self.behind], _MOST_LISTED)
            notify(
                f"Taken as not begun, though {label} has them start before now: {behind}.",
                code="not-begun",
                jobs=[names[job] for job in self.behind],
            )
