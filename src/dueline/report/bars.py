"""Where a plan's bars lie on the time axis, and where closed time breaks them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.steps import compute_ready_times
from dueline.report.plan import ReportPlan
from dueline.report.time_axis import TimeAxis, find_overlaps


class Pieces(NamedTuple):
    """Parts of bars, by machine and then time."""

    job: Ints
    left: Floats
    right: Floats


class Bars:
    """The left and right edge of each job's bar on the time `axis`, in the problem's job order."""

    def __init__(self, plan: ReportPlan) -> None:
        self.plan = plan
        stretches = [calendar.closed for calendar in plan.calendars.values()]
        everywhere = len(stretches) == len(plan.problem.machines)
        idle = find_overlaps(np.concatenate(stretches), len(stretches)) if everywhere else None
        self.axis = TimeAxis(plan.problem.clock, *plan.extent, idle)
        self.left, self.right = self.axis.locate_spans(plan.start, plan.end)

    @cached_property
    def setups(self) -> tuple[Floats, Floats]:
        """The left and right edge of the setup before each job."""
        return self.axis.locate_spans(*self.plan.setup_span)

    @cached_property
    def ready(self) -> Floats:
        """Where each job's wait ends."""
        ready = self.axis.locate(compute_ready_times(self.plan.problem, self.plan.end), ending=True)
        return np.where(self.plan.problem.wait > 0, ready, self.right)

    @cached_property
    def closed(self) -> dict[int, Floats]:
        """For each machine with closed time of its own: that and the shop's, merged."""
        axis, closed = self.axis, {}
        for machine, calendar in self.plan.calendars.items():
            own = calendar.closed[(calendar.closed[:, 1] > axis.first) & (calendar.closed[:, 0] < axis.last)]
            places = np.column_stack([axis.locate(own[:, 0], ending=True), axis.locate(own[:, 1])])
            closed[machine] = find_overlaps(np.concatenate([places, axis.bands]), 1)
        return closed

    @cached_property
    def stops(self) -> list[tuple[int, float, float]]:
        """The machine, left and right of each stop that the chart reaches."""
        spans = {machine: self.axis.locate_spans(*own.T) for machine, own in self.plan.stops.items()}
        return [
            (machine, left, right)
            for machine, (lefts, rights) in spans.items()
            for left, right in zip(lefts.tolist(), rights.tolist(), strict=True)
            if right > left
        ]

    def cut_pieces(self, left: Floats, right: Floats) -> Pieces:
        """Cut a stretch for each job into the parts that lie in its machine's open time."""
        plan = self.plan
        if not self.closed:
            return self._cut(plan.sequence, left, right, self.axis.bands)
        machines = range(len(plan.problem.machines))
        parts = [self._cut(plan.get_jobs_on(at), left, right, self.closed.get(at, self.axis.bands)) for at in machines]
        return Pieces(*map(np.concatenate, zip(*parts, strict=True)))

    def _cut(self, jobs: Ints, left: Floats, right: Floats, closed: Floats) -> Pieces:
        unseen = 1e-8 * (self.axis.right - self.axis.left)
        first = np.searchsorted(closed[:, 1], left[jobs] + unseen, side="right")
        breaks = np.maximum(np.searchsorted(closed[:, 0], right[jobs] - unseen) - first, 0)
        breaks[right[jobs] <= left[jobs]] = 0
        owner = np.repeat(np.arange(len(jobs)), breaks + 1)
        rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
        closes, opens = np.append(closed[:, 0], np.inf), np.append(-np.inf, closed[:, 1])
        job, stretch = jobs[owner], first[owner] + rank
        lefts = np.where(rank == 0, left[job], opens[stretch])
        return Pieces(job, lefts, np.maximum(np.where(rank == breaks[owner], right[job], closes[stretch]), lefts))
