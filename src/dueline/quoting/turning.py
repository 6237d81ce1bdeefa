"""The dates at which the least cost can turn: 0, and a machine's opening plus the time of some of the jobs.

Every answer of a quote is such a date, so a proof need only rule out the others among these.
"""

import numpy as np

from dueline.model.columns import Floats
from dueline.model.problem import Problem
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.core.scaling import common_step

MOST_LISTED = 1 << 19


class TurningDates:
    """Lists them for a few jobs. For more, takes the multiples of the durations' common step, or any date."""

    def __init__(self, problem: Problem, blur: float) -> None:
        self.blur = blur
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
            self.step = common_step(problem.durations.ravel())

    @property
    def discrete(self) -> bool:
        return self.listed is not None or self.step is not None

    def after(self, dates: Floats) -> Floats:
        """No turning date lies between each date and its answer."""
        if self.listed is not None:
            return self.listed[np.searchsorted(self.listed, dates + self.blur, side="right")]
        if self.step is None:
            return np.maximum(dates, 0)
        steps = self.step * self.factors
        counts = np.maximum(np.floor((dates[:, None] + self.blur - self.opens) / steps) + 1, 0)
        return np.where(dates < -self.blur, 0, (self.opens + counts * steps).min(axis=1))

    def before(self, dates: Floats) -> Floats:
        """As `after`, looking back; -inf where there is none."""
        if self.listed is not None:
            return self.listed[np.searchsorted(self.listed, dates - self.blur) - 1]
        if self.step is None:
            return np.where(dates > 0, dates, -np.inf)
        steps = self.step * self.factors
        counts = np.ceil((dates[:, None] - self.blur - self.opens) / steps) - 1
        latest = np.where(counts >= 0, self.opens + counts * steps, 0).max(axis=1)
        return np.where(dates > self.blur, latest, -np.inf)

    def between(self, low: float, high: float, share: float = 0.5) -> float | None:
        """A date to try strictly between two, about `share` of the way along; None where none is left."""
        aim = np.array([max(low, 0) + share * (high - max(low, 0))])
        if not self.discrete:
            middle = 0.0 if low < 0 else (low + high) / 2
            return middle if high - max(low, 0) > 1e-6 * high else None
        for date in (self.before(aim + 2 * self.blur)[0], self.before(aim)[0], self.after(aim)[0]):
            if low + self.blur < date < high - self.blur:
                return float(date)
        return None
