"""The two searches over dates: where waiting stops saving, and where it stops paying."""

import math

import numpy as np

from dueline.model.columns import Floats
from dueline.quoting.answers import BestDate, Milestone
from dueline.quoting.cost_curve import CostCurve

# Ends a search among dates that have no common step, even with no time limit.
MOST_SOLVES = 2000


def find_no_saving_date(curve: CostCurve) -> Milestone:
    """The earliest date at which the least cost is reached, as far as it is known."""
    enough = curve.add_tolerance(curve.floor)
    date = min(plan.settles for plan in curve.plans if plan.floor <= enough)
    dearer = [tried for tried, bound in curve.bounds.items() if bound > enough and tried < date]
    not_before = float(curve.dates.find_after(np.array([max([curve.impossible_until, *dearer])]))[0])
    if curve.problem.no_late:
        not_before = max(not_before, curve.finish.not_before)
    reached = not_before >= date - curve.dates.tolerance
    return Milestone(
        date=date,
        not_before=date if reached else not_before,
        proven=reached and curve.floor_bound == curve.floor,
    )


def search_no_saving(curve: CostCurve, deadline: float) -> None:
    """Bisects, and every other time tries the date just before the best one, which often ends the search."""
    for turn in range(MOST_SOLVES):
        best = find_no_saving_date(curve).date
        tried = [date for date in curve.bounds if date < best - curve.dates.tolerance]
        date = curve.dates.find_between(max([curve.impossible_until, *tried]), best, 0.5 if turn % 2 else 1)
        if date is None or not curve.solve_at(date, deadline, max(2, 5 - turn)):
            return


class BestDateSearch:
    """Branch and bound over the stretches between the dates solved so far."""

    def __init__(self, curve: CostCurve, wait_cost: float) -> None:
        self.curve, self.wait_cost = curve, wait_cost
        self._totals: list[tuple[float, float]] = []

    def run(self, deadline: float) -> None:
        """Solve at the most promising dates until the best is proven, or the `deadline` comes."""
        curve = self.curve
        for turn in range(MOST_SOLVES):
            date = self._choose_date(*self._find_best())
            if date is None or not curve.solve_at(date, deadline, max(3, 8 - turn)):
                return

    def build_answer(self) -> BestDate:
        """Return the best date so far, with a bound on its total."""
        total, date = self._find_best()
        edges, stretches = self._bound_stretches()
        solved = edges[1:-1]
        points = self.curve.compute_bounds(solved) + self.wait_cost * solved
        bound = float(min(stretches.min(), points.min(initial=math.inf)))
        proven = total <= self.curve.add_tolerance(bound)
        return BestDate(date=date, total=total, lower_bound=total if proven else bound, proven=proven)

    def _find_best(self) -> tuple[float, float]:
        """The least total of any plan, and the earliest date that has it."""
        for plan in self.curve.plans[len(self._totals) :]:
            date = plan.find_best_date(self.wait_cost)
            self._totals.append((plan.compute_cost(date) + self.wait_cost * date, date))
        enough = self.curve.add_tolerance(min(self._totals)[0])
        return min((pair for pair in self._totals if pair[0] <= enough), key=lambda pair: pair[1])

    def _bound_stretches(self) -> tuple[Floats, Floats]:
        """The edges of the stretches, and a bound on the total at the breakpoints inside each."""
        curve, opening = self.curve, self.curve.impossible_until
        edges = np.array([opening, *sorted(date for date in curve.bounds if date > opening), math.inf])
        firsts = curve.dates.find_after(edges[:-1])
        lasts = np.append(curve.dates.find_before(edges[1:-1]), math.inf)
        inside = (firsts <= lasts) & (firsts < math.inf)
        firsts, lasts = firsts[inside], lasts[inside]
        bounds = curve.compute_bounds(edges[1:][inside])
        if not curve.problem.no_late and curve.steepest > self.wait_cost:
            # The bound falls from the stretch's start until it meets the one from its end.
            from_start = curve.compute_bounds(firsts)
            dates = np.minimum(firsts + (from_start - bounds) / curve.steepest, lasts)
            bounds = np.maximum(bounds, from_start - curve.steepest * (dates - firsts))
        else:
            dates, bounds = firsts, bounds if curve.problem.no_late else curve.compute_bounds(firsts)
        totals = np.full(len(inside), math.inf)
        totals[inside] = bounds + self.wait_cost * dates
        return edges, totals

    def _choose_date(self, total: float, best: float) -> float | None:
        """The middle of the most promising stretch that could still hold a better date."""
        edges, bounds = self._bound_stretches()
        reach = find_no_saving_date(self.curve).date
        for stretch in np.argsort(bounds, kind="stable").tolist():
            if total <= self.curve.add_tolerance(bounds[stretch]):
                break
            low, high = edges[stretch : stretch + 2].tolist()
            # The best date's own bound helps most, so it is solved first.
            if low + self.curve.dates.tolerance < best < high - self.curve.dates.tolerance:
                return best
            date = self.curve.dates.find_between(low, min(high, reach + 3 * self.curve.dates.tolerance))
            if date is not None:
                return date
        return None
