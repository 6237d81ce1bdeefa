"""A result's plan, arranged the way that every report walks through it."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.cost import due_window
from dueline.model.errors import InputError
from dueline.model.result import Result
from dueline.model.times import available_from, previous_jobs, setups_before
from dueline.report.wording import Times, figure, plain

if TYPE_CHECKING:
    from dueline.solvers.positional.explain import Explanation

EARLY, ON_TIME, LATE = range(3)
STATE_NAMES = ("early", "on time", "late")


class Column(NamedTuple):
    """A column of a table. `values` holds the numbers behind the cells, and is None for text."""

    key: str
    title: str
    cells: list[str]
    values: Floats | None = None


class Plan:
    """Columns in the problem's job order; `order` lists the jobs by machine and then time."""

    def __init__(self, result: Result, *, explain: bool = False) -> None:
        if result.schedule is None:
            raise InputError(f"There is no plan to show. {result.message}")
        self.result, self.problem, self.explaining = result, result.problem, explain
        self.machine, self.position = result.schedule.machine, result.schedule.position
        self.start, self.end = result.schedule.start, result.schedule.end
        self.due_from, self.due = due_window(result.problem, result.due)
        self.order = np.argsort(self.machine * (len(self.machine) + 1) + self.position, kind="stable")
        self.bounds = np.append(0, np.cumsum(np.bincount(self.machine, minlength=len(self.problem.machines))))
        self.busiest = int(np.diff(self.bounds).max())
        self.first = float(self.start.min()) if len(self.start) else 0.0
        self.last = float(self.end.max(initial=0))
        # Sums of fractional durations miss the due date by rounding noise, which is not lateness.
        noise = 1e-12 * self.last + 1e-10 * (self.last - self.first)
        self.earliness, self.tardiness = (np.where(by > noise, by, 0.0) for by in (result.earliness, result.tardiness))
        self.state = np.select([self.earliness > 0, self.tardiness > 0], [EARLY, LATE], ON_TIME)

    def jobs_on(self, machine: int) -> Ints:
        return self.order[self.bounds[machine] : self.bounds[machine + 1]]

    @cached_property
    def times(self) -> Times:
        return Times.covering(self.problem, self.due_from.min(initial=self.first), self.due.max(initial=self.last))

    @cached_property
    def previous(self) -> Ints:
        return previous_jobs(self.order, self.machine)

    @cached_property
    def setup(self) -> Floats:
        """The setup before each job. Reports place it right before the job."""
        return setups_before(self.problem, self.previous, self.machine)

    @cached_property
    def begins(self) -> float:
        """When the first work starts, be it a setup."""
        return float((self.start - self.setup).min()) if self.problem.setups and len(self.start) else self.first

    @cached_property
    def extent(self) -> tuple[float, float]:
        """What a chart spans: all the work, and the due dates near enough not to squeeze it."""
        reach = (self.last - self.begins) / 2 or 1.0
        dates = np.concatenate([self.due_from, self.due])
        near = dates[(dates >= self.begins - reach) & (dates <= self.last + reach)]
        first, last = float(near.min(initial=self.begins)), float(near.max(initial=self.last))
        return (first, last) if last > first else (first, first + max(1.0, 1e-6 * first))

    @cached_property
    def unavailable(self) -> Floats:
        """How far into the chart each machine is not yet there; the chart's start where it is."""
        opens = available_from(self.problem)
        return np.where(opens > 0, np.clip(opens, *self.extent), self.extent[0])

    @cached_property
    def explanation(self) -> "Explanation | None":
        if not self.explaining:
            return None
        from dueline.solvers.positional.explain import explain

        return explain(self.result)

    def columns(self, jobs: Ints) -> list[Column]:
        """The table's rows for `jobs`, without the columns that this plan has no use for."""
        problem, times, rows = self.problem, self.times, jobs.tolist()

        def moments(key: str, title: str, values: Floats, *, ending: bool) -> Column:
            return Column(key, times.heading(title), times.cells(values[jobs], ending=ending), values[jobs])

        def lengths(key: str, values: Floats) -> Column:
            cells = [times.length(value) if value else "" for value in values[jobs].tolist()]
            return Column(key, key.capitalize(), cells, values[jobs])

        machines = [plain(name) for name in problem.machine_names]
        columns = [
            Column("machine", "Machine", [machines[machine] for machine in self.machine[jobs].tolist()]),
            Column("job", "Job", [plain(problem.name[job]) for job in rows]),
        ]
        if problem.family is not None:
            columns.append(Column("family", "Family", [plain(problem.family[job] or "") for job in rows]))
        if problem.setups and self.setup.any():
            columns.append(lengths("setup", self.setup))
        starts = moments("start", "Start", self.start, ending=False)
        ends = moments("end", "End", self.end, ending=True)
        # At a shift's boundary, a job of no duration would otherwise end before it starts.
        for row in np.flatnonzero(self.end[jobs] <= self.start[jobs]).tolist():
            ends.cells[row] = starts.cells[row]
        columns += [starts, ends]
        if (self.due_from < self.due).any():
            columns.append(moments("due_from", "Due from", self.due_from, ending=False))
        if self.result.due is None:
            columns.append(moments("due", "Due", self.due, ending=True))
        costs = np.where(self.state[jobs] == ON_TIME, 0.0, self.result.job_cost[jobs])
        columns += [lengths("early", self.earliness), lengths("late", self.tardiness), figures("cost", costs)]
        return columns + self._explaining_columns(jobs)

    def _explaining_columns(self, jobs: Ints) -> list[Column]:
        why = self.explanation
        if why is None:
            return []
        places = zip(why.late[jobs].tolist(), why.slot[jobs].tolist(), strict=True)
        slots = [f"{'late' if late else 'early'} {slot}" for late, slot in places]
        durations = self.problem.durations
        sizes = durations[jobs] if durations.ndim == 1 else durations[jobs, self.machine[jobs]]
        return [
            Column("slot", "Slot", slots),
            figures("duration", sizes),
            figures("multiplier", why.multiplier[jobs]),
            figures("share", why.share[jobs]),
        ]


def figures(key: str, values: Floats) -> Column:
    return Column(key, key.capitalize(), [figure(value) for value in values.tolist()], values)
