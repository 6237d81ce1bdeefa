"""A result's plan, job by job: its place in its machine's sequence, its setup, its pauses and its timing."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dueline.model.calendars import Calendar, build_calendars
from dueline.model.capabilities import list_workshop_fields
from dueline.model.columns import Floats, Ints
from dueline.model.cost import get_due_window, is_past
from dueline.model.due_dates import compute_due_walls, count_days_late
from dueline.model.errors import InputError
from dueline.model.hours import DAY
from dueline.model.promises import Promise
from dueline.model.result import Result
from dueline.model.steps import group_orders
from dueline.model.times import compute_setups, find_previous_jobs, get_openings, has_setups

EARLY, ON_TIME, LATE, UNDATED = range(4)
STATE_NAMES = ("early", "on time", "late", "with no date")


class Timetable:
    """A result's plan, as columns in the problem's job order. `due` is NaN for an earlier step with no date."""

    def __init__(self, result: Result) -> None:
        if result.schedule is None:
            raise InputError(f"There is no plan to show. {result.message}")
        self.result, self.problem = result, result.problem
        self.machine, self.position = result.schedule.machine, result.schedule.position
        self.start, self.end = result.schedule.start, result.schedule.end
        self.due_from, self.due = get_due_window(result.problem, result.due)
        self.opens = get_openings(result.problem)
        self.first = float(self.start.min()) if len(self.start) else 0.0
        self.last = float(self.end.max(initial=0))
        # Sums of fractional durations miss a date by rounding noise, which is not lateness.
        self.noise = 1e-12 * self.last + 1e-10 * (self.last - self.first)

    def _drop_noise(self, lengths: Floats) -> Floats:
        return np.where(lengths > self.noise, lengths, 0.0)

    @cached_property
    def is_workshop(self) -> bool:
        """Whether the problem has steps, calendars or any other field of version 2."""
        return bool(list_workshop_fields(self.problem))

    @cached_property
    def earliness(self) -> Floats:
        """How early each job ends, without rounding noise."""
        return self._drop_noise(self.result.earliness)

    @cached_property
    def tardiness(self) -> Floats:
        """How late each job ends, without rounding noise."""
        # However slight it is, lateness that costs a fee is shown.
        fined = (self.problem.late_fee > 0) & is_past(self.end, self.due)
        return np.where(fined, self.result.tardiness, self._drop_noise(self.result.tardiness))

    @cached_property
    def due_wall(self) -> Floats:
        """With a clock: each due date as it was given, in seconds since 1970 on the wall clock."""
        assert self.problem.clock is not None
        return compute_due_walls(self.problem.clock, self.due, self.problem.due_at)

    @cached_property
    def days_late(self) -> Ints:
        """How many dates after its due date each job ends, where its tardiness does not show that; else 0.

        A quarter of an hour of working time may be a whole weekend to the customer.
        """
        clock, days, late = self.problem.clock, np.zeros(len(self.end), np.int64), np.flatnonzero(self.tardiness)
        if clock is not None and len(late):
            hidden = clock.pauses or bool(self.calendars) or self.due_wall[late] % DAY == 0
            days[late] = hidden * count_days_late(clock, self.due_wall[late], self.end[late])
        return days

    @cached_property
    def state(self) -> Ints:
        """For each job, one of EARLY, ON_TIME, LATE and UNDATED."""
        return np.select([np.isnan(self.due), self.earliness > 0, self.tardiness > 0], [UNDATED, EARLY, LATE], ON_TIME)

    @cached_property
    def in_margin(self) -> NDArray[np.bool_]:
        """The jobs that are on time, but end after the moment that they aim for."""
        return np.where(self.state == ON_TIME, self.end > self.due - self.problem.margin + self.noise, False)

    @cached_property
    def cost(self) -> Floats:
        """What each job costs, without rounding noise."""
        return np.where((self.state == ON_TIME) & ~self.in_margin, 0.0, self.result.job_cost)

    @cached_property
    def fee(self) -> Floats:
        """The part of `cost` that is a flat fee."""
        return self.problem.late_fee * is_past(self.end, self.due)

    @cached_property
    def promises(self) -> tuple[Promise, ...]:
        """The plan's promises, the earliest first."""
        return self.result.promises

    @cached_property
    def promise_of(self) -> Ints:
        """For each job, the index in `promises` of its order's promise, or -1."""
        if not self.promises:
            return np.full(len(self.end), -1)
        names, of_job = group_orders(self.problem)
        index = {promise.order: at for at, promise in enumerate(self.promises)}
        return np.array([index.get(name, -1) for name in names])[of_job]

    @cached_property
    def promised(self) -> Floats:
        """For each job, the date for which its order is promised, or NaN."""
        return np.array([*(promise.date for promise in self.promises), np.nan])[self.promise_of]

    @cached_property
    def promised_jobs(self) -> list[int]:
        """For each of `promises`, the job that ends its order."""
        jobs = np.flatnonzero(self.promise_of >= 0)
        last = {int(self.promise_of[job]): job for job in jobs[np.argsort(self.end[jobs], kind="stable")].tolist()}
        return [last[at] for at in range(len(self.promises))]

    @cached_property
    def fixed(self) -> list[str]:
        """What was fixed for each job: "machine", "start", "machine and start" or nothing."""
        machines = self.problem.fixed_machine or [None] * self.problem.job_count
        pairs = zip(machines, np.isnan(self.problem.fixed_start).tolist(), strict=True)
        return [" and ".join(["machine"] * (machine is not None) + ["start"] * (not free)) for machine, free in pairs]

    @cached_property
    def sequence(self) -> Ints:
        """The jobs by machine and then time."""
        return np.argsort(self.machine * (len(self.machine) + 1) + self.position, kind="stable")

    @cached_property
    def bounds(self) -> Ints:
        """Where each machine's jobs begin in `sequence`, and where the last one's end."""
        return np.append(0, np.cumsum(np.bincount(self.machine, minlength=len(self.problem.machines))))

    def get_jobs_on(self, machine: int) -> Ints:
        """Return a machine's jobs in the order in which they run."""
        return self.sequence[self.bounds[machine] : self.bounds[machine + 1]]

    @cached_property
    def previous(self) -> Ints:
        """The job before each job on its machine, or -1."""
        return find_previous_jobs(self.sequence, self.machine)

    @cached_property
    def calendars(self) -> dict[int, Calendar]:
        """The calendar of each machine that ever closes, as far past the plan's end as a chart reaches."""
        calendars = build_calendars(self.problem, 1.5 * self.last + 1) if self.is_workshop else []
        return {at: each for at, each in enumerate(calendars) if len(each.closed)}

    @cached_property
    def paused(self) -> Floats:
        """How long each job stands still because its machine is closed."""
        paused = np.zeros(len(self.start))
        for machine, calendar in self.calendars.items():
            jobs = self.get_jobs_on(machine)
            start, end = self.start[jobs], self.end[jobs]
            paused[jobs] = end - start - (calendar.to_open_time(end) - calendar.to_open_time(start))
        return self._drop_noise(paused)

    def find_pauses(self, job: int) -> Floats:
        """Find the stretches within a job in which its machine is closed."""
        if not self.paused[job]:
            return np.empty((0, 2))
        closed = self.calendars[int(self.machine[job])].closed
        within = (closed[:, 1] > self.start[job] + self.noise) & (closed[:, 0] < self.end[job] - self.noise)
        return closed.compress(within, axis=0)

    @cached_property
    def setup(self) -> Floats:
        """The length of the setup before each job."""
        if not has_setups(self.problem):
            return np.zeros(len(self.start))
        return compute_setups(self.problem, self.previous, self.machine)

    @cached_property
    def setup_span(self) -> tuple[Floats, Floats]:
        """Each setup's start and end: right before its job, in its machine's open time."""
        starts, ends = self.start - self.setup, self.start.copy()
        for machine, calendar in self.calendars.items():
            jobs = self.get_jobs_on(machine)
            jobs = jobs[self.setup[jobs] > 0]
            worked = calendar.to_open_time(self.start[jobs])
            starts[jobs], ends[jobs] = calendar.to_start(worked - self.setup[jobs]), calendar.to_end(worked)
        return starts, ends

    def describe_changeover(self, job: int) -> str:
        """Say what the setup before a job is from and to, such as "black to white"."""
        family, before = self.problem.family, int(self.previous[job])
        assert family is not None
        old = family[before] if before >= 0 else self.problem.machines[self.machine[job]].family
        return f"for {family[job]}" if old is None or old == family[job] else f"{old} to {family[job]}"

    @cached_property
    def begins(self) -> float:
        """When the first work starts, be it a setup."""
        return float(self.setup_span[0].min()) if self.setup.any() else self.first
