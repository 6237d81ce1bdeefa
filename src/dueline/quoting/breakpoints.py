"""The dates at which the least cost can turn: 0, and a machine's opening plus the time of some of the jobs.

Every answer of a quote is such a date, so a proof need only rule out the others among these.
"""

import numpy as np

from dueline.model.columns import Floats
from dueline.model.problem import Problem
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.core.scaling import find_common_step

MOST_LISTED = 1 << 19


class Breakpoints:
    """The dates at which the slope of the least cost can change.

    For a few jobs they are listed. For more they are the multiples of the durations' common step, or else any date.
    """

    def __init__(self, problem: Problem, tolerance: float) -> None:
        self.tolerance = tolerance
        self.listed: Floats | None = None
        self.step: float | None = None
        self.opens, self.factors = get_openings(problem), get_time_factors(problem)
        if problem.durations.ndim == 1:
            self.opens, self.factors = np.unique([self.opens, self.factors], axis=1)
        if problem.job_count <= 19 and len(self.opens) << problem.job_count <= MOST_LISTED:
            table = problem.durations if problem.durations.ndim == 2 else problem.durations[:, None]
            sums = self.opens[None, :]
            for times in table * self.factors:
                sums = np.concatenate([sums, sums + times])
            self.listed = np.unique(np.append(sums, [-np.inf, 0, np.inf]))
        else:
            self.step = find_common_step(problem.durations.ravel())

    @property
    def is_discrete(self) -> bool:
        """Whether only some dates can be breakpoints."""
        return self.listed is not None or self.step is not None

    def find_after(self, dates: Floats) -> Floats:
        """Find the first possible breakpoint after each date."""
        if self.listed is not None:
            return self.listed[np.searchsorted(self.listed, dates + self.tolerance, side="right")]
        if self.step is None:
            return np.maximum(dates, 0)
        steps = self.step * self.factors
        counts = np.maximum(np.floor((dates[:, None] + self.tolerance - self.opens) / steps) + 1, 0)
        return np.where(dates < -self.tolerance, 0, (self.opens + counts * steps).min(axis=1))

    def find_before(self, dates: Floats) -> Floats:
        """Find the last possible breakpoint before each date; -inf where there is none."""
        if self.listed is not None:
            return self.listed[np.searchsorted(self.listed, dates - self.tolerance) - 1]
        if self.step is None:
            return np.where(dates > 0, dates, -np.inf)
        steps = self.step * self.factors
        counts = np.ceil((dates[:, None] - self.tolerance - self.opens) / steps) - 1
        latest = np.where(counts >= 0, self.opens + counts * steps, 0).max(axis=1)
        return np.where(dates > self.tolerance, latest, -np.inf)

    def find_between(self, low: float, high: float, share: float = 0.5) -> float | None:
        """A date to try strictly between two, about `share` of the way along; None where none is left."""
        aim = np.array([max(low, 0) + share * (high - max(low, 0))])
        if not self.is_discrete:
            middle = 0.0 if low < 0 else (low + high) / 2
            return middle if high - max(low, 0) > 1e-6 * high else None
        for date in (self.find_before(aim + 2 * self.tolerance)[0], self.find_before(aim)[0], self.find_after(aim)[0]):
            if low + self.tolerance < date < high - self.tolerance:
                return float(date)
        return None
