"""A plan, machine by machine: how much of its open time each is busy."""

import numpy as np

from dueline.analysis.timetable import Timetable
from dueline.model.columns import Floats


class Load:
    """Columns with an entry for each machine. Open time counts from the plan's first work to its last."""

    def __init__(self, plan: Timetable) -> None:
        count = len(plan.problem.machines)
        self.jobs = np.diff(plan.bounds)
        self.work: Floats = np.bincount(plan.machine, plan.end - plan.start - plan.paused, count).astype(float)
        self.setup: Floats = np.bincount(plan.machine, plan.setup, count).astype(float)
        opens = np.clip(plan.opens, plan.begins, plan.last)
        self.open: Floats = plan.last - opens
        for machine, calendar in plan.calendars.items():
            self.open[machine] = np.ptp(calendar.to_open_time(np.array([opens[machine], plan.last])))
        busy = np.divide(self.work + self.setup, self.open, out=np.zeros(count), where=self.open > 0)
        self.share: Floats = np.minimum(busy, 1.0)

    @property
    def bottleneck(self) -> int | None:
        """The machine with the highest share; among equals, the one with most work. None with nothing to compare."""
        if len(self.share) < 2 or not self.share.any():
            return None
        return int(np.lexsort((-self.work, -self.share.round(9)))[0])
