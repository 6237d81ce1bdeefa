"""The slow twin of the workshop's solvers: lists every run of every job on whole times, and tries them together.

It shares no code with them, and learns the clock's hours from `Clock.moment` alone.
"""

import itertools
import math
import re
from datetime import timedelta
from typing import NamedTuple

import numpy as np


class Runs(NamedTuple):
    """Each way to run one job: `begun` and `done` are in its machine's open time, and `ready` is after its wait."""

    cost: np.ndarray
    machine: np.ndarray
    start: np.ndarray
    end: np.ndarray
    begun: np.ndarray
    done: np.ndarray
    ready: np.ndarray


class Workshop:
    """With `far_side`, a job may end at the very end of a pause: the limit that plans on finer times come near."""

    def __init__(self, problem, *, far_side=False):
        self.problem, self.far_side, self._gaps = problem, far_side, {}
        self.jobs, self.family = range(problem.job_count), problem.family or [None] * problem.job_count
        ends = [end for machine in problem.machines for _, end in machine.closed]
        calm = np.nanmax([0, *problem.due, *problem.release, *problem.fixed_start, *ends, 4])
        each = 5 + 4 * bool(problem.setups or any(machine.setups for machine in problem.machines))
        self.horizon = int(calm + problem.wait.sum() + (each + 7 * bool(problem.clock)) * problem.job_count)
        self.opens = [problem.clock.moment(time) for time in range(self.horizon + 30)] if problem.clock else None
        self.is_open = [[self._works(own, time) for time in range(self.horizon)] for own in problem.machines]
        self.worked = [np.cumsum([0, *row]) for row in self.is_open]
        self.runs = [Runs(*np.array(sorted(self._runs_of(job))).reshape(-1, 7).T) for job in self.jobs]

    def _works(self, machine, time):
        shifts = re.findall(r"(\d+):00-(\d+):00", machine.hours or "")
        on_duty = not shifts or any(int(a) <= self.opens[time].hour < int(b) for a, b in shifts)
        return on_duty and not any(a <= time < b for a, b in machine.closed)

    def _ready(self, job, end):
        wait = self.problem.wait[job]
        if self.opens is None or not wait:
            return end + wait
        ended = self.opens[end - 1] + timedelta(hours=1) if end else self.problem.clock.start
        return next(time for time in itertools.count(end) if self.opens[time] >= ended + timedelta(hours=wait))

    def _ends(self, job, machine, start):
        duration, worked = self.problem.durations[job, machine], self.worked[machine]
        if duration == 0 or not self.is_open[machine][start]:
            return [start] if duration == 0 else []
        ends = np.flatnonzero(worked == worked[start] + duration).tolist()
        if not ends or not self.problem.no_pause[job]:
            may_wait = self.far_side and math.isnan(self.problem.fixed_start[job])
            return ends[:1] + [end for end in ends[1:][-1:] if may_wait and end < self.horizon]
        overnight = self.opens and self.opens[ends[0] - 1] - self.opens[start] != timedelta(hours=duration - 1)
        return ends[:1] if ends[0] - start == duration and not overnight else []

    def _runs_of(self, job):
        problem = self.problem
        for machine, own in enumerate(problem.machines):
            if problem.fixed_machine and problem.fixed_machine[job] not in (None, own.name):
                continue
            for start in range(int(max(problem.release[job], own.available_from)), self.horizon):
                if not math.isnan(problem.fixed_start[job]) and start != problem.fixed_start[job]:
                    continue
                for end in self._ends(job, machine, start):
                    if end <= problem.latest_end[job] and not (problem.no_late and end > problem.due[job]):
                        worked = self.worked[machine]
                        yield (
                            self.cost(job, end),
                            machine,
                            start,
                            end,
                            worked[start],
                            worked[end],
                            self._ready(job, end),
                        )

    def cost(self, job, end):
        problem = self.problem
        if math.isnan(problem.due[job]):
            return 0.0
        padded = end + problem.margin[job]
        return (
            problem.early_cost[job] * max(problem.due_from[job] - padded, 0)
            + problem.late_cost[job] * max(padded - problem.due[job], 0)
            + problem.late_fee[job] * (end > problem.due[job])
        )

    def setup(self, machine, before, job):
        own = self.problem.machines[machine]
        if before is None and self.problem.fixed_start[job] == own.available_from and self.family[job] == own.family:
            return 0
        if before is not None and self.family[before] is None:
            return 0
        pair = (own.family if before is None else self.family[before], self.family[job])
        return {**self.problem.setups, **(own.setups or {})}.get(pair, 0)

    def keeps_setups(self, machine, queue):
        """`queue` has a job and the place of its run, for each in turn."""
        before, free = None, self.worked[machine][int(self.problem.machines[machine].available_from)]
        ended = 0
        for job, at in queue:
            run = self.runs[job]
            if run.begun[at] < free + self.setup(machine, before, job) or run.start[at] < ended:
                return False
            before, free, ended = job, run.done[at], run.end[at]
        return True

    def _least_gap(self, machine, before, job):
        """Whatever runs between two jobs, they are at least this far apart."""
        if (machine, before, job) not in self._gaps:
            others = [at for at in self.jobs if at not in (before, job) and machine in self.runs[at].machine]
            ways = [way for size in range(len(others) + 1) for way in itertools.permutations(others, size)]
            self._gaps[machine, before, job] = min(
                sum(self.setup(machine, a, b) for a, b in itertools.pairwise([before, *way, job]))
                + sum(self.problem.durations[other, machine] for other in way)
                for way in ways
            )
        return self._gaps[machine, before, job]

    def goes_with(self, job, at, other):
        """Which of the other job's runs may stand beside this run, setups aside."""
        own, theirs, names = Runs(*(column[at] for column in self.runs[job])), self.runs[other], self.problem.name
        machine, after = int(own.machine), self.problem.after or [()] * len(names)
        fits = theirs.machine != machine
        fits |= (own.end <= theirs.start) & (own.done + self._least_gap(machine, job, other) <= theirs.begun)
        fits |= (theirs.end <= own.start) & (theirs.done + self._least_gap(machine, other, job) <= own.begun)
        fits &= (theirs.start >= own.ready) | (names[job] not in after[other])
        return fits & ((own.start >= theirs.ready) | (names[other] not in after[job]))

    def _is_plan(self, chosen, machines):
        for machine in machines:
            own = [(job, at) for job, at in chosen if self.runs[job].machine[at] == machine]
            if not any(self.keeps_setups(machine, queue) for queue in itertools.permutations(own)):
                return False
        return True

    def optimum(self, chosen=(), left=None, spent=0.0, best=math.inf):
        """The least cost, or inf where there is no plan."""
        if left is None:
            left = {job: self._after_a_first_setup(job) for job in self.jobs}
        if not left:
            return spent if self._is_plan(chosen, range(len(self.is_open))) else best
        if not all(options.any() for options in left.values()):
            return best
        if len(left) == 1:  # the last job must stand wherever a setup is still missing
            ((job, options),) = left.items()
            wanting = [at for at in range(len(self.is_open)) if not self._is_plan(chosen, [at])]
            left = {job: options & np.all([self.runs[job].machine == at for at in wanting], axis=0)}
        least = {job: self.runs[job].cost[options.argmax()] for job, options in left.items()}
        job = max(left, key=lambda job: (self.runs[job].cost[-1] > 0, -left[job].sum()))
        for at in np.flatnonzero(left[job]):
            cost = spent + self.runs[job].cost[at]
            if cost + sum(least.values()) - least[job] >= best:
                break
            rest = {other: left[other] & self.goes_with(job, at, other) for other in left if other != job}
            best = self.optimum((*chosen, (job, at)), rest, cost, best)
        return best

    def _after_a_first_setup(self, job):
        runs, machines = self.runs[job], enumerate(self.problem.machines)
        soonest = [self.worked[at][int(own.available_from)] + self._least_gap(at, None, job) for at, own in machines]
        return runs.begun >= np.array(soonest)[runs.machine.astype(int)]

    def allows(self, schedule):
        """Whether a plan on whole times keeps every rule."""
        chosen = []
        for job, runs in enumerate(self.runs):
            same = (runs.machine == schedule.machine[job]) & (runs.start == schedule.start[job])
            chosen += [(job, at) for at in np.flatnonzero(same & (runs.end == schedule.end[job]))]
        chosen.sort(key=lambda run: schedule.position[run[0]])
        pairs = itertools.combinations(chosen, 2)
        queues = [[run for run in chosen if schedule.machine[run[0]] == at] for at in range(len(self.is_open))]
        return (
            len(chosen) == len(self.jobs)
            and all(self.goes_with(job, at, other)[theirs] for (job, at), (other, theirs) in pairs)
            and all(self.keeps_setups(machine, queue) for machine, queue in enumerate(queues))
        )
