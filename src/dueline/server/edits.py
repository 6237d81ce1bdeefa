"""The changes that a planner makes on the page. Each turns a problem into another; the files stay as they are."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import Meta, field

from dueline.model.clock import UNIT_SECONDS
from dueline.model.errors import InputError, warn
from dueline.model.problem import Problem
from dueline.model.steps import orders_of
from dueline.model.text import quoted, suggestion
from dueline.server.choices import Record
from dueline.server.moments import Moment, in_words, time_of, wall_of

Length = Annotated[float, Meta(ge=0)]


class _Edit(Record, frozen=True, tag_field="kind"):
    pass


class Fix(_Edit, frozen=True, tag="fix"):
    """With neither a machine nor a start, it frees a job that the files fix."""

    job: str
    machine: str | None = None
    start: Moment | None = None

    def applied(self, problem: Problem) -> Problem:
        job = _index(self.job, problem.name, "job")
        machines, starts = list(problem.fixed_machine or [None] * problem.job_count), problem.fixed_start.copy()
        machines[job], starts[job] = self.machine, np.nan if self.start is None else time_of(problem, self.start)
        return problem.replace(fixed_machine=machines, fixed_start=starts)

    def __str__(self) -> str:
        where = "" if self.machine is None else f" on {self.machine}"
        when = "" if self.start is None else f" at {in_words(self.start)}"
        return f"{self.job} is fixed{where}{when}" if where or when else f"{self.job} is free to move"


class Due(_Edit, frozen=True, tag="due"):
    """With no job, it is the date of all that have one."""

    job: str | None
    due: Moment

    def applied(self, problem: Problem) -> Problem:
        time = time_of(problem, self.due)
        if problem.due is None or problem.due_from is None:
            return problem.replace(due=time)
        jobs = ~np.isnan(problem.due)
        if self.job is not None:
            jobs = np.arange(problem.job_count) == _index(self.job, problem.name, "job")
        due = np.where(jobs, time, problem.due)
        opens = np.where(problem.due_from < problem.due, problem.due_from + due - problem.due, np.nan)
        stated = problem.due_at or [None] * problem.job_count
        wall = None if problem.clock is None else wall_of(self.due)
        due_at = wall and [wall if own else each for own, each in zip(jobs.tolist(), stated, strict=True)]
        return problem.replace(due=_with_blanks(due), due_from=_with_blanks(opens), due_at=due_at)

    def __str__(self) -> str:
        return f"{'Everything' if self.job is None else self.job} is due at {in_words(self.due)}"


class Down(_Edit, frozen=True, tag="down"):
    machine: str
    start: Moment
    end: Moment

    def applied(self, problem: Problem) -> Problem:
        at, machines = _index(self.machine, problem.machine_names, "machine"), list(problem.machines)
        stop = time_of(problem, self.start), time_of(problem, self.end)
        if stop[1] < stop[0] or self.start == self.end:
            raise InputError(f"The stop ends at {in_words(self.end)}, which is not after its start. Give a later end.")
        machines[at] = replace(machines[at], closed=[*machines[at].closed, stop])
        return problem.replace(machines=machines)

    def __str__(self) -> str:
        return f"{self.machine} is down from {in_words(self.start)} to {in_words(self.end)}"


class Status(_Edit, frozen=True, tag="status"):
    """A running job is on a `machine`, and may have some time `remaining`. `replan` is told the state itself."""

    job: str
    state: Literal["open", "running", "done"]
    machine: str | None = None
    remaining: Length | None = None

    def applied(self, problem: Problem) -> Problem:
        _index(self.job, problem.name, "job")
        return problem if self.machine is None or problem.due is None else Fix(self.job, self.machine).applied(problem)

    def __str__(self) -> str:
        return f"{self.job} is {'not begun' if self.state == 'open' else self.state}"


class Step(Record, frozen=True):
    """`durations` has the time on each machine that can do it, `after` the indices of earlier steps, and `extra` its
    cells in the user's own columns.
    """

    durations: Annotated[dict[str, Length], Meta(min_length=1)]
    after: tuple[Annotated[int, Meta(ge=0)], ...] = ()
    family: str | None = None
    wait: Length = 0.0
    no_pause: bool = False
    extra: dict[str, str] = field(default_factory=dict)


class Rush(_Edit, frozen=True, tag="rush"):
    """An order that the files do not have. Its steps' times are in `unit`. With no date it is wanted at once."""

    order: str
    steps: Annotated[tuple[Step, ...], Meta(min_length=1)]
    due: Moment | None = None
    unit: Literal["s", "min", "h", "d"] | None = None

    def applied(self, problem: Problem) -> Problem:
        if not self.order.strip() or self.order in (*orders_of(problem).names, *problem.name):
            raise InputError(f"The name {quoted(self.order)} is empty or taken. Give the order a name of its own.")
        if problem.due is None:
            raise InputError("The other jobs have no due date. Give them one with --due.")
        document = problem.to_dict()
        document["jobs"] += self._jobs(problem)
        return Problem.from_dict(document | {"version": 2}).replace(warnings=problem.warnings, basis=problem.basis)

    def _jobs(self, problem: Problem) -> list[dict[str, Any]]:
        count, followed = len(self.steps), {at for step in self.steps for at in step.after}
        if max(followed, default=0) >= count:
            raise InputError(f"A step of {quoted(self.order)} comes after one that it does not have. Add it again.")
        scale = UNIT_SECONDS[self.unit] / UNIT_SECONDS[problem.unit] if self.unit and problem.unit else 1.0
        names = [f"{self.order}/{at + 1}" for at in range(count)] if count > 1 else [self.order]
        # It is as urgent as the most urgent order, and no more eager to end early than the least.
        dated = {"due": 0.0 if self.due is None else time_of(problem, self.due)}
        if problem.job_count:
            dated |= {"late_cost": problem.late_cost.max().item(), "early_cost": problem.early_cost.min().item()}
        return [
            {
                "name": names[at],
                "order": self.order if count > 1 or problem.order else None,
                "durations": {machine: time * scale for machine, time in step.durations.items()},
                "after": [names[before] for before in step.after] or None,
                "family": step.family,
                "wait": step.wait * scale,
                "no_pause": step.no_pause,
                "extra": step.extra or None,
                **({} if at in followed else dated),
            }
            for at, step in enumerate(self.steps)
        ]

    def __str__(self) -> str:
        return f"Rush order {self.order} is " + (
            "wanted at once" if self.due is None else f"due at {in_words(self.due)}"
        )


Edit = Fix | Due | Down | Status | Rush


def with_edit(edits: Sequence[Edit], edit: Edit) -> tuple[Edit, ...]:
    """A later word on the same job takes the place of the earlier."""
    job = getattr(edit, "job", "")
    outdated = (Status, Fix) if isinstance(edit, Status) else (type(edit),)
    if isinstance(edit, Due) and edit.job is None:
        # Other edits may need a date to be there.
        return (edit, *(each for each in edits if not isinstance(each, Due)))
    return (*(each for each in edits if not (isinstance(each, outdated) and getattr(each, "job", 0) == job)), edit)


def edited(problem: Problem, edits: Sequence[Edit]) -> Problem:
    for edit in edits:
        problem = edit.applied(problem)
    return problem


def still_fitting(problem: Problem, edits: Sequence[Edit]) -> tuple[Edit, ...]:
    """Those that can be made to files which have changed since. The others are dropped, with a warning."""
    kept = []
    for edit in edits:
        try:
            problem = edit.applied(problem)
            kept.append(edit)
        except InputError as error:
            warn(f"Your change no longer holds: {edit}. {error}")
    return tuple(kept)


def still_ahead(problem: Problem, edits: Sequence[Edit]) -> tuple[Edit, ...]:
    """Those that outlive a new export and a later start. What is done is known from the plan by then."""
    names, kept = {*orders_of(problem).names, *problem.name}, []
    for edit in edits:
        ends = edit.end if isinstance(edit, Down) else edit.start if isinstance(edit, Fix) else None
        is_over = isinstance(edit, Status) or (isinstance(edit, Rush) and edit.order in names)
        with suppress(InputError):
            is_over |= ends is not None and time_of(problem, ends) < 0
        if not is_over:
            kept.append(edit)
    return tuple(kept)


def _index(name: str, names: Sequence[str], kind: str) -> int:
    if name not in names:
        raise InputError(f"There is no {kind} {quoted(name)}. {suggestion(name, names)}")
    return names.index(name)


def _with_blanks(values: Any) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]
