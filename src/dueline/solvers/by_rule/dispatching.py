"""Puts each job in turn where it ends soonest, and then holds back those that would be early."""

import math
from itertools import pairwise

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.steps import arcs
from dueline.model.times import available_from
from dueline.solvers.by_rule.floor import NO_JOB, Floor

_MOST_MACHINES_TRIED = 4


class Dispatch:
    """`order` must respect `after`. The plan may break hard limits, which is for `check` to find."""

    def __init__(self, floor: Floor, order: Ints) -> None:
        problem = floor.problem
        self._floor, self._free = floor, available_from(problem).astype(float)
        self.machine = np.zeros(problem.job_count, np.int64)
        self.start, self.end = np.zeros((2, problem.job_count))
        self.queues: list[list[int]] = [[] for _ in problem.machines]
        # Each machine's jobs of a fixed start that are not in its queue yet, with the next one last.
        self._pinned: list[list[int]] = [[] for _ in problem.machines]
        self._later: dict[int, list[int]] = {}
        for before, later in zip(*(column.tolist() for column in arcs(problem)), strict=True):
            self._later.setdefault(before, []).append(later)

        is_pinned, ready = ~np.isnan(problem.fixed_start), problem.release.tolist()
        self._pin(np.flatnonzero(is_pinned))
        for job in order.tolist():
            if not is_pinned[job]:
                self._place(job, ready[job])
            for later in self._later.get(job, ()):
                ready[later] = max(ready[later], floor.ready_after(job, self.end[job]))
        for queue, pinned in zip(self.queues, self._pinned, strict=True):
            queue += reversed(pinned)

    def _pin(self, jobs: Ints) -> None:
        """Each goes to the machine that holds it up least."""
        floor, fixed = self._floor, self._floor.problem.fixed_start
        for job in sorted(jobs.tolist(), key=lambda job: (fixed[job], floor.durations(job).min())):
            runs = []
            for machine in np.flatnonzero(floor.durations(job) < np.inf).tolist() or [0]:
                last = self._pinned[machine][0] if self._pinned[machine] else NO_JOB
                runs.append((*self._run_after(last, job, machine, fixed[job]), machine))
            _, end, machine = min(runs)
            self.machine[job], self.start[job], self.end[job] = machine, fixed[job], end
            self._pinned[machine].insert(0, job)

    def _run_after(self, last: int, job: int, machine: int, ready: float) -> tuple[float, float]:
        floor = self._floor
        free = floor.problem.machines[machine].available_from if last == NO_JOB else self.end[last]
        return floor.soonest_run(job, machine, max(ready, floor.after(machine, free, floor.setup(machine, last, job))))

    def _place(self, job: int, ready: float) -> None:
        roughly = np.maximum(self._free, ready) + self._floor.durations(job)
        likely = [each for each in np.argsort(roughly)[:_MOST_MACHINES_TRIED].tolist() if roughly[each] < math.inf]
        end, start, passed, machine = min(self._offer(job, machine, ready) for machine in likely or [0])
        self.queues[machine] += [*(self._pinned[machine].pop() for _ in range(passed)), job]
        self.machine[job], self.start[job], self.end[job], self._free[machine] = machine, start, end, end

    def _offer(self, job: int, machine: int, ready: float) -> tuple[float, float, int, int]:
        """Its end and start there, and how many pinned jobs it must let go first."""
        floor, queue, passed = self._floor, self.queues[machine], 0
        start, end = self._run_after(queue[-1] if queue else NO_JOB, job, machine, ready)
        for pinned in reversed(self._pinned[machine]):
            if floor.after(machine, end, floor.setup(machine, job, pinned)) <= self.start[pinned]:
                break
            (start, end), passed = self._run_after(pinned, job, machine, ready), passed + 1
        return end, start, passed, machine

    def hold_back(self, limits: Floats) -> None:
        """Ends each job as near to its limit as the jobs behind it allow."""
        floor, problem = self._floor, self._floor.problem
        following = {job: after for queue in self.queues for job, after in pairwise(queue)}
        for job in np.argsort(-(self.start + self.end), kind="stable").tolist():
            machine, limit = int(self.machine[job]), limits[job]
            for later in self._later.get(job, ()):
                limit = min(limit, self.start[later] - problem.wait[job])
            if (after := following.get(job)) is not None:
                limit = min(limit, floor.before(machine, self.start[after], floor.setup(machine, job, after)))
            is_movable = self.end[job] < limit < math.inf and math.isnan(problem.fixed_start[job])
            if is_movable and (run := floor.latest_run(job, machine, limit)):
                self.start[job], self.end[job] = run
