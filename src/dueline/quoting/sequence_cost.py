"""What one plan's sequences cost at any due date, when each machine may start as late as suits it."""

import math

import numpy as np

from dueline.model.columns import Floats
from dueline.model.cost import compute_end_cost
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.times import get_durations, get_openings

# Dates this close, relative to their size, are the same date but for rounding.
SAME_DATE = 1e-13


class SequenceCost:
    """The cost falls as the date moves later, ever more slowly, and is `floor` from `settles` on.

    Take each machine's jobs back to back from its opening. Whenever the date passes the end of a job, that
    job turns from late to early and the fall slows. Once it stops, the machine moves along with the date.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        order = np.lexsort((schedule.position, schedule.machine))
        machine = schedule.machine[order]
        durations = get_durations(problem, schedule.machine)[order]
        early, late, opens = problem.early_cost[order], problem.late_cost[order], get_openings(problem)
        self._ends, self._slowing, self._anchors = (np.zeros(len(order)) for _ in range(3))
        firsts = np.flatnonzero(np.diff(machine, prepend=-1)).tolist()
        for run in map(slice, firsts, [*firsts[1:], None]):
            ends = self._ends[run] = opens[machine[run.start]] + np.cumsum(durations[run])
            fall = np.append(0, -np.cumsum(early[run] + late[run])) + late[run].sum()
            fall[fall <= 1e-12 * fall[0]] = 0
            self._slowing[run] = 0 if problem.no_late else -np.diff(fall)
            self._anchors[run] = ends[-1 if problem.no_late else np.count_nonzero(fall[1:-1])]
        self.floor = float(compute_end_cost(self._ends, self._anchors, self._anchors, early, late).sum())
        self.finish = float(self._ends.max(initial=0))
        self.earliest = self.finish if problem.no_late else -math.inf
        self.settles = max(self.earliest, float(self._ends[self._slowing > 0].max(initial=0)))

    def compute_cost(self, date: float) -> float:
        """Compute the cost at a due date; `inf` if no job may be late and one would be."""
        if date < self.earliest * (1 - SAME_DATE):
            return math.inf
        return self.floor + float((self._slowing * np.maximum(self._ends - date, 0)).sum())

    def count_late_jobs(self, date: float) -> int:
        """Count the jobs that are late at a due date."""
        return int((self._ends * (1 - SAME_DATE) > np.minimum(self._anchors, date)).sum())

    def find_best_date(self, wait_cost: float) -> float:
        """The first date at which one more unit of time saves no more than it costs."""
        latest_first = np.argsort(-self._ends)
        falls: Floats = np.cumsum(self._slowing[latest_first])
        worth_waiting_for = latest_first[falls > wait_cost]
        return max(self.earliest, float(self._ends[worth_waiting_for].max(initial=0)))
