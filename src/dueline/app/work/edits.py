"""The changes that a user makes to what the files say. Each turns a problem into another, and the files stay as is."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import Meta, field

from dueline.analysis.matching import normalize_name
from dueline.app.work.moments import Moment, format_moment, parse_moment, parse_wall_time
from dueline.app.work.options import Record
from dueline.model.clock import UNIT_SECONDS
from dueline.model.errors import InputError
from dueline.model.keywords import replace_nan
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.steps import group_orders
from dueline.model.text import enquote, suggest
from dueline.model.transforms import append, find_shared_values, with_promises

Length = Annotated[float, Meta(ge=0)]


class _BaseEdit(Record, frozen=True, tag_field="kind"):
    pass


class FixEdit(_BaseEdit, frozen=True, tag="fix"):
    """Fixes a job on a machine, at a start, or both. With neither, it frees a job that the files fix."""

    job: str
    machine: str | None = None
    start: Moment | None = None

    def apply(self, problem: Problem) -> Problem:
        """Return the problem with the job fixed or freed."""
        job = _find_index(self.job, problem.name, "job")
        machines, starts = list(problem.fixed_machine or [None] * problem.job_count), problem.fixed_start.copy()
        machines[job], starts[job] = self.machine, np.nan if self.start is None else parse_moment(problem, self.start)
        return problem.replace(fixed_machine=machines, fixed_start=starts)

    def __str__(self) -> str:
        where = "" if self.machine is None else f" on {self.machine}"
        when = "" if self.start is None else f" at {format_moment(self.start)}"
        return f"{self.job} is fixed{where}{when}" if where or when else f"{self.job} is free to move"


class DueEdit(_BaseEdit, frozen=True, tag="due"):
    """Gives a job another due date. With no job, it sets the date of every job that has one."""

    job: str | None
    due: Moment

    def apply(self, problem: Problem) -> Problem:
        """Return the problem with the new date. A due window moves with it, and keeps its length."""
        time = parse_moment(problem, self.due)
        if problem.due is None or problem.due_from is None:
            return problem.replace(due=time)
        jobs = ~np.isnan(problem.due)
        if self.job is not None:
            jobs = np.arange(problem.job_count) == _find_index(self.job, problem.name, "job")
        due = np.where(jobs, time, problem.due)
        opens = np.where(problem.due_from < problem.due, problem.due_from + due - problem.due, np.nan)
        stated = problem.due_at or [None] * problem.job_count
        wall = None if problem.clock is None else parse_wall_time(self.due)
        due_at = wall and [wall if own else each for own, each in zip(jobs.tolist(), stated, strict=True)]
        return problem.replace(due=replace_nan(due), due_from=replace_nan(opens), due_at=due_at)

    def __str__(self) -> str:
        return f"{'Everything' if self.job is None else self.job} is due at {format_moment(self.due)}"


class DowntimeEdit(_BaseEdit, frozen=True, tag="down"):
    """Closes a machine from `start` to `end`."""

    machine: str
    start: Moment
    end: Moment

    def apply(self, problem: Problem) -> Problem:
        """Return the problem with the machine closed for that time."""
        at, machines = _find_index(self.machine, problem.machine_names, "machine"), list(problem.machines)
        stop = parse_moment(problem, self.start), parse_moment(problem, self.end)
        if stop[1] < stop[0] or self.start == self.end:
            text = f"The stop ends at {format_moment(self.end)}, which is not after its start. Give a later end."
            raise InputError(text, code="empty-stop")
        machines[at] = replace(machines[at], closed=[*machines[at].closed, stop])
        return problem.replace(machines=machines)

    def __str__(self) -> str:
        return f"{self.machine} is down from {format_moment(self.start)} to {format_moment(self.end)}"


class StatusEdit(_BaseEdit, frozen=True, tag="status"):
    """Says that a job is open, running or done. It is or was on a `machine`, where it has some time `remaining`.

    A job that is open with time remaining was interrupted, and the rest of it may be planned anywhere.
    """

    job: str
    state: Literal["open", "running", "done"]
    machine: str | None = None
    remaining: Length | None = None

    def apply(self, problem: Problem) -> Problem:
        """Return the problem as it is. What is done or running is left out later, by `shop.py`."""
        _find_index(self.job, problem.name, "job")
        if self.machine is not None:
            _find_index(self.machine, problem.machine_names, "machine")
        return problem

    def __str__(self) -> str:
        unfinished = "not begun" if self.remaining is None else "interrupted"
        where = f" on {self.machine}" if self.state == "running" and self.machine else ""
        return f"{self.job} is {unfinished if self.state == 'open' else self.state}{where}"


class RushStep(Record, frozen=True):
    """One step of a rush order.

    Attributes:
        durations: Its time on each machine that can do it.
        after: The indices of the steps that must end before it starts.
        family: Its setup family.
        wait: The time between its end and the start of a step after it.
        no_pause: Whether it must be done in one stretch.
        extra: Its cells in the user's own columns.
    """

    durations: Annotated[dict[str, Length], Meta(min_length=1)]
    after: tuple[Annotated[int, Meta(ge=0)], ...] = ()
    family: str | None = None
    wait: Length = 0.0
    no_pause: bool = False
    extra: dict[str, str] = field(default_factory=dict)


class RushOrder(_BaseEdit, frozen=True, tag="rush"):
    """Adds an order that the files do not have. Its times are in `unit`. With no date it is wanted at once."""

    order: str
    steps: Annotated[tuple[RushStep, ...], Meta(min_length=1)]
    due: Moment | None = None
    unit: Literal["s", "min", "h", "d"] | None = None

    def apply(self, problem: Problem) -> Problem:
        """Return the problem with the order's steps after its own jobs."""
        self.refuse_taken_name((*group_orders(problem).names, *problem.name))
        if problem.due is None:
            raise InputError("The other jobs have no due date. Give them one with ", Remedy("due"), ".", code="no-due")
        return append(problem, self._build_problem(problem))

    def refuse_taken_name(self, taken: Iterable[str]) -> None:
        """Refuse a name that is empty, or that is among these in any spelling."""
        if not self.order.strip() or normalize_name(self.order) in map(normalize_name, taken):
            text = f"The name {enquote(self.order)} is empty or taken. Give the order a name of its own."
            raise InputError(text, code="name-taken")

    def list_step_names(self) -> list[str]:
        """Name the steps: by the order and their place in it, or by the order alone if there is only one."""
        return [f"{self.order}/{at + 1}" for at in range(len(self.steps))] if len(self.steps) > 1 else [self.order]

    def _build_problem(self, shop: Problem) -> Problem:
        """Build a problem of the order alone, on the machines and the clock of the `shop`."""
        steps, followed = self.steps, {at for step in self.steps for at in step.after}
        if max(followed, default=0) >= len(steps):
            raise InputError(f"A step of {enquote(self.order)} comes after one that it does not have. Add it again.")
        for machine in (name for step in steps for name in step.durations):
            _find_index(machine, shop.machine_names, "machine")
        scale = UNIT_SECONDS[self.unit] / UNIT_SECONDS[shop.unit] if self.unit and shop.unit else 1.0
        names = self.list_step_names()
        # It is as urgent as the most urgent order, and no more eager to end early than the least.
        dated = {"due": 0.0 if self.due is None else parse_moment(shop, self.due)}
        if shop.job_count:
            dated |= {"late_cost": shop.late_cost.max().item(), "early_cost": shop.early_cost.min().item()}
        shared = find_shared_values(shop)
        own: dict[str, Any] = {
            "name": names,
            "order": [self.order] * len(steps) if len(steps) > 1 or shop.order else None,
            "durations": [[step.durations.get(name, np.inf) * scale for name in shop.machine_names] for step in steps],
            "after": [[names[before] for before in step.after] for step in steps],
            "family": [step.family for step in steps],
            "wait": [step.wait * scale for step in steps],
            "no_pause": [step.no_pause for step in steps],
            "extra": [step.extra for step in steps],
        }
        for key, value in dated.items():
            own[key] = [shared.get(key) if at in followed else value for at in range(len(steps))]
        return Problem(machines=shop.machines, unit=shop.unit, clock=shop.clock, **shared | own)

    def __str__(self) -> str:
        when = "wanted at once" if self.due is None else f"due at {format_moment(self.due)}"
        return f"Rush order {self.order} is {when}"


class PromiseEdit(_BaseEdit, frozen=True, tag="promise"):
    """Promises an order for a date. Plans keep that before they look at cost, whatever date an export gives."""

    order: str
    date: Moment

    def apply(self, problem: Problem) -> Problem:
        """Return the problem with the promise."""
        _find_index(self.order, group_orders(problem).names, "order")
        time = parse_moment(problem, self.date)
        return with_promises(problem, {self.order: time if problem.clock is None else parse_wall_time(self.date)})

    def __str__(self) -> str:
        return f"{self.order} is promised for {format_moment(self.date)}"


Edit = FixEdit | DueEdit | DowntimeEdit | StatusEdit | RushOrder | PromiseEdit


def _find_index(name: str, names: Sequence[str], kind: str) -> int:
    if name not in names:
        raise InputError(f"There is no {kind} {enquote(name)}. {suggest(name, names)}", code=f"unknown-{kind}")
    return names.index(name)
