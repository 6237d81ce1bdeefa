"""What holds a late job up: where the time goes between its release and its end."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dueline.analysis.sooner import find_sooner_ends
from dueline.analysis.timetable import LATE, Timetable
from dueline.model.calendars import Calendar
from dueline.model.columns import Floats
from dueline.model.steps import compute_ready_times, get_arcs


@dataclass
class MachineDelay:
    """The time that a job's steps lose at one machine, by what the machine does meanwhile.

    `busy` is with other `jobs`. `closed` is in the `stops`, before the steps or within them. `absent` is before the
    machine is available.
    """

    machine: int
    busy: float = 0.0
    setups: float = 0.0
    closed: float = 0.0
    absent: float = 0.0
    idle: float = 0.0
    jobs: list[int] = field(default_factory=list)
    stops: list[tuple[float, float]] = field(default_factory=list)

    @property
    def lost(self) -> float:
        """All the time that is lost at this machine."""
        return self.busy + self.setups + self.closed + self.absent + self.idle


@dataclass(frozen=True)
class JobDelay:
    """Where the time goes between a job's release and its end.

    Attributes:
        steps: The steps that lead up to the job. Each is the last thing that the next one waits for.
        release: When the first step may start, or its fixed start.
        is_fixed: Whether that is a fixed start.
        work: The time in which the steps are worked on.
        waits: The waits between them.
        queues: The time lost at each machine, the most first. With the other three, it adds up to the job's end.
    """

    steps: list[int]
    release: float
    is_fixed: bool
    work: float
    waits: float
    queues: list[MachineDelay]


class DelayAnalysis:
    """Finds what holds up the late jobs of a plan."""

    def __init__(self, plan: Timetable) -> None:
        self.plan = plan

    @cached_property
    def sooner(self) -> Floats:
        """For each job, an end that it could have with no other job made late or later."""
        return find_sooner_ends(self.plan)

    @cached_property
    def by_choice(self) -> NDArray[np.bool_]:
        """The late jobs that could be on time, with no job made late or later."""
        return np.where(self.plan.state == LATE, self.sooner <= self.plan.due + self.plan.noise, False)

    @cached_property
    def _ready(self) -> Floats:
        return compute_ready_times(self.plan.problem, self.plan.end)

    @cached_property
    def _last_awaited(self) -> dict[int, int]:
        before, later = get_arcs(self.plan.problem)
        latest_last = np.argsort(self._ready[before], kind="stable")
        return dict(zip(later[latest_last].tolist(), before[latest_last].tolist(), strict=True))

    def trace(self, job: int) -> JobDelay:
        """Account for the time between a job's release and its end."""
        plan, problem = self.plan, self.plan.problem
        steps = list(self._trace_steps(job))[::-1]
        is_fixed = not np.isnan(problem.fixed_start[steps[0]])
        release = float(plan.start[steps[0]] if is_fixed else problem.release[steps[0]])
        queues: dict[int, MachineDelay] = {}
        for step, since in zip(steps, [release, *self._ready[steps[:-1]].tolist()], strict=True):
            machine = int(plan.machine[step])
            self._add(queues.setdefault(machine, MachineDelay(machine)), step, min(since, float(plan.start[step])))
        return JobDelay(
            steps,
            release,
            is_fixed,
            work=float((plan.end[steps] - plan.start[steps] - plan.paused[steps]).sum()),
            waits=float((self._ready[steps[:-1]] - plan.end[steps[:-1]]).sum()),
            queues=sorted((each for each in queues.values() if each.lost > plan.noise), key=lambda each: -each.lost),
        )

    def measure_own_waits(self, delay: JobDelay) -> float:
        """Measure the waits that the steps would have if nothing held them up, where those are shorter.

        A wait runs on while the shop is closed, so a delay may cost it the night that would have covered it.
        """
        plan, clock = self.plan, self.plan.problem.clock
        if clock is None or not clock.pauses or delay.waits <= plan.noise:
            return delay.waits
        end, time, waits = np.full(len(plan.end), np.inf), delay.release, 0.0
        for step in delay.steps[:-1]:
            end[step] = time + plan.end[step] - plan.start[step] - plan.paused[step]
            time = float(compute_ready_times(plan.problem, end)[step])
            waits += time - float(end[step])
        return min(waits, delay.waits)

    def _trace_steps(self, job: int) -> Iterator[int]:
        problem = self.plan.problem
        yield job
        while np.isnan(problem.fixed_start[job]) and job in self._last_awaited:
            if self._ready[self._last_awaited[job]] < problem.release[job]:
                return
            job = self._last_awaited[job]
            yield job

    def _add(self, queue: MachineDelay, step: int, since: float) -> None:
        """Add what the machine does from the time that the step is ready."""
        plan, start, end = self.plan, self.plan.start[step], self.plan.end[step]
        calendar = plan.calendars.get(queue.machine) or Calendar()
        first = float(np.clip(plan.opens[queue.machine], since, start))
        ahead = plan.get_jobs_on(queue.machine)[: plan.position[step]]
        ahead = ahead[plan.end[ahead] >= first]

        def measure_open(begins: Floats, ends: Floats) -> Floats:
            opened, closed = (calendar.to_open_time(np.clip(times, first, start)) for times in (begins, ends))
            return closed - opened

        busy = measure_open(plan.start[ahead], plan.end[ahead])
        setups = float(measure_open(*(times[ahead] for times in plan.setup_span)).sum())
        is_open = float(calendar.to_open_time(start) - calendar.to_open_time(first))
        queue.absent += first - since
        queue.busy += float(busy.sum())
        queue.setups += setups
        queue.idle += max(is_open - float(busy.sum()) - setups, 0.0)
        queue.closed += float(start - first - is_open + plan.paused[step])
        queue.jobs += ahead[busy > plan.noise].tolist()
        within = (calendar.closed[:, 1] > first + plan.noise) & (calendar.closed[:, 0] < end - plan.noise)
        queue.stops += [(closes, opens) for closes, opens in calendar.closed[within].tolist()]
