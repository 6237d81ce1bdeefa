"""`quote_order`: the earliest end of one order that harms no other, and what earlier ends would do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dueline.model.check import check
from dueline.model.columns import Floats, parse_number
from dueline.model.cost import is_past
from dueline.model.errors import InputError, require
from dueline.model.moves import match_jobs
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.quoting.budget import QuoteBudget
from dueline.quoting.order_answers import EarlierDate, LateOrder, OrderQuote
from dueline.quoting.quoted_order import QuotedOrder
from dueline.replanning.freezing import freeze_jobs
from dueline.solvers.core.limits import Limits, Progress, parse_limits

# How far from the soonest end towards the last date shown each earlier date is sought.
_TARGETS = (0.75, 0.5, 0.0)
_MOST_SHOWN = 4
# How much more the others' lateness weighs than the order's end.
_WEIGHTS = (100.0, 1e4, 1e6)
# Beyond this many times the date, the tolerance of a proof on the cost would hide a better date.
_LARGEST_PENALTY = 1e5


def quote_order(
    problem: Problem,
    order: str,
    *,
    start_from: Schedule | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    freeze: float | None = None,
) -> OrderQuote:
    """Find the earliest date to promise for one order, without making another late.

    An order that is late even without this one may not end later than it then does. No date is offered that
    breaks another order's promise. Ctrl-C returns what is known.

    Args:
        problem: All orders, with the one to quote among them. Its own dates and costs play no part.
        order: The order's name, or that of a job that belongs to no order.
        start_from: The plan in force, on the problem's clock. Among equally late plans, it settles who is late anyway.
        time_limit: The seconds for the whole quote. With none, it ends within 10 s.
        seed: The seed of the searches.
        threads: How many cores to use. Default: as for `solve`.
        on_progress: Called now and then with a `Progress`, whose `cost` is the best date so far, and whose
            `lower_bound` is a date before which the order cannot end.
        freeze: Keep in place the jobs that `start_from` starts within this time, in the problem's unit.

    Returns:
        An `OrderQuote` with the date, a plan that keeps it, and what earlier dates would do to other orders. Dates are
        numbers, like all times of the problem; `problem.clock.moment(date, ending=True)` gives the day and hour.

    Raises:
        InputError: There is no such order, or the problem has a field that a quote cannot honour.
    """
    require(problem, Problem, "quote_order")
    if start_from is not None:
        require(start_from, Schedule, "start_from")
    if freeze is not None:
        problem = _freeze(problem, start_from, parse_number(freeze, "freeze", least=0))
    search = _OrderSearch(QuotedOrder(problem, order), parse_limits(time_limit, seed, threads, on_progress=on_progress))
    try:
        search.run(start_from)
    except KeyboardInterrupt:
        search.budget.interrupted = True
    return search.build_answer()


def _freeze(problem: Problem, in_force: Schedule | None, length: float) -> Problem:
    if in_force is None:
        raise InputError("freeze: there is no plan in force. Give start_from, or leave freeze out.")
    row, machine, _ = match_jobs(problem, in_force)
    now = problem.basis.standing.now if problem.basis else 0.0
    return freeze_jobs(problem, Schedule(machine, np.append(in_force.start, np.nan)[row]), now, now + length).problem


class _DatedPlan(NamedTuple):
    date: float
    schedule: Schedule


class _OrderSearch:
    """`limits` is how late each other job may end. Every plan found is kept, and judged by them at the end."""

    def __init__(self, quoted: QuotedOrder, limits: Limits) -> None:
        self.quoted, self.budget = quoted, QuoteBudget(limits, self._get_date_and_bound)
        self.limits = quoted.due
        self.found: list[_DatedPlan] = []
        self.bound = 0.0  # holds whatever the limits are
        self.bound_within = 0.0
        self.is_least_late = self.limits_are_settled = self.is_impossible = False
        self.message = f"No plan was found in time. Give a longer {Remedy('time_limit')}."

    def run(self, in_force: Schedule | None) -> None:
        quoted, budget = self.quoted, self.budget
        least_late = self._find_least_late(in_force)
        if least_late.schedule is None:
            self.is_impossible = least_late.status == "infeasible"
            self.message = f"The other orders have no plan, even without this one. {least_late.message}"
            return
        self._take_limits(least_late.schedule)
        quoted.widen_promises(least_late.schedule)
        self.is_least_late = least_late.status == "optimal"
        may_tie = self.is_least_late and bool(least_late.cost) and not self._is_no_later_than(in_force)
        self.limits_are_settled = self.is_least_late and not may_tie
        start = quoted.append_to(least_late.schedule)
        self._keep_limits(0.6, start)
        if may_tie and budget.left:
            self._settle_ties(least_late)
        if budget.left and (rushed := self._rush(least_late.schedule)):
            self._try_earlier_dates(rushed)
        if budget.left and not self._is_earliest():
            self._keep_limits(1.0, start)

    def _find_least_late(self, in_force: Schedule | None) -> Result:
        if in_force is not None and in_force.name is None and len(in_force) == self.quoted.problem.job_count:
            in_force = self.quoted.extract_plan(in_force)
        return self.budget.solve_near(self.quoted.without, 0.35, in_force)

    def _take_limits(self, others: Schedule) -> None:
        self.limits, rows = self.quoted.due.copy(), self.quoted.others
        self.limits[rows] = np.where(is_past(others.end, self.limits[rows]), others.end, self.limits[rows])

    def _is_no_later_than(self, in_force: Schedule | None) -> bool:
        """Whether the plan in force is itself a least late one, which then settles who is late."""
        if in_force is None:
            return False
        names = self.quoted.problem.name
        ends = dict(zip(in_force.name or names, in_force.end.tolist(), strict=False))
        promised = np.array([ends.get(name, -np.inf) for name in names])
        return not is_past(self.limits, np.fmax(self.quoted.due, promised)).any()

    def _solve(self, problem: Problem, share: float, start: Schedule | None) -> Result:
        result = self.budget.solve(problem, share, start)
        if result.schedule is not None:
            self.found.append(_DatedPlan(self.quoted.get_end(result.schedule), result.schedule))
        return result

    def _keep_limits(self, share: float, start: Schedule) -> None:
        best = self._find_best()
        result = self._solve(self.quoted.build_with_limits(self.limits), share, best.schedule if best else start)
        self.bound_within = max(self.bound_within, result.lower_bound)
        if result.status == "infeasible":
            self.bound_within = np.inf
            self.message = "With this order, no plan keeps the other orders' dates and every hard limit."

    def _settle_ties(self, least_late: Result) -> None:
        """Of equally late plans without the order, the one that suits it best counts.

        Lateness above the least is priced, not forbidden. That is a Lagrangian relaxation, so each solve gives a bound.
        """
        quoted, least = self.quoted, least_late.cost or 0.0
        for factor in _WEIGHTS:
            best, weight = self._find_best(), float(np.ceil(factor / quoted.least_cost))
            if not self.budget.left or (best and weight * least > _LARGEST_PENALTY * max(best.date, 1e-300)):
                return
            result = self._solve(quoted.build_with_penalty(quoted.due, weight), 0.5, best.schedule if best else None)
            if result.schedule is None:
                return
            self.bound = max(self.bound, result.lower_bound - weight * least)
            others = quoted.extract_plan(result.schedule, quoted.others)
            verdict = check(quoted.without, others)
            is_tied = not verdict.violations and verdict.cost <= least * (1 + 1e-12)
            if is_tied and (best is None or self.found[-1].date < best.date):
                self._take_limits(others)
                self.bound_within = 0.0
            if is_tied or result.status != "optimal" or self._is_proven():
                return

    def _rush(self, others: Schedule) -> _DatedPlan | None:
        """The soonest end, whatever it does to the others."""
        rushed = self._solve(self.quoted.build_with_penalty(self.limits, 0.0), 0.1, others if len(others) else None)
        if rushed.status == "infeasible":
            self.is_impossible, self.message = True, rushed.message
        self.bound = max(self.bound, rushed.lower_bound)
        return None if rushed.schedule is None else self.found[-1]

    def _try_earlier_dates(self, rushed: _DatedPlan) -> None:
        quoted, best, soonest = self.quoted, self._find_best(), rushed.date
        latest = best.date if best else soonest
        weight = float(np.ceil(_WEIGHTS[0] / quoted.least_cost))
        for turn, share in enumerate(_TARGETS):
            if not self.budget.left or (not is_past(np.array(latest), np.array(soonest)) and (turn or best)):
                return
            target = _interpolate(soonest, latest, share)
            problem = quoted.build_with_penalty(self.limits, weight, target)
            start = min((each for each in self.found if each.date <= target), key=self._measure_harm).schedule
            result = self._solve(problem, 1 / (len(_TARGETS) - turn + (not self._is_earliest())), start)
            latest = target if result.schedule is None else self.found[-1].date

    def _measure_harm(self, found: _DatedPlan) -> float:
        quoted, end = self.quoted, found.schedule.end[: len(self.limits)]
        excess = np.where(is_past(end, self.limits), end - self.limits, 0.0)
        return float(quoted.late_cost @ excess + quoted.late_fee @ ((excess > 0) & (self.limits == quoted.due)))

    def _find_best(self) -> _DatedPlan | None:
        return min(
            (each for each in self.found if not self._measure_harm(each)), key=lambda each: each.date, default=None
        )

    def _reaches(self, bound: float) -> bool:
        best = self._find_best()
        return bound == np.inf if best is None else best.date <= bound + 1e-9 * best.date

    def _is_earliest(self) -> bool:
        """For the limits as they stand."""
        return self.is_impossible or self._reaches(max(self.bound, self.bound_within))

    def _get_bound(self) -> float:
        return max(self.bound, self.bound_within if self.limits_are_settled else 0.0)

    def _is_proven(self) -> bool:
        return self.is_impossible or (self.is_least_late and self._reaches(self._get_bound()))

    def _get_date_and_bound(self) -> tuple[float | None, float]:
        best = self._find_best()
        return (None, self.bound) if best is None else (best.date, min(self._get_bound(), best.date))

    def _list_late_orders(self, end: Floats, limits: Floats) -> tuple[LateOrder, ...]:
        """Each order that has a job past its limit, by the latest of those jobs against its date; the latest first."""
        quoted, late = self.quoted, np.flatnonzero(is_past(end, limits))
        found: dict[str, LateOrder] = {}
        for job in late[np.argsort((quoted.due - end)[late], kind="stable")].tolist():
            order, name = quoted.orders.names[quoted.orders.of_job[job]], quoted.problem.name[job]
            found.setdefault(order, LateOrder(order=order, job=name, due=float(quoted.due[job]), end=float(end[job])))
        return tuple(found.values())

    def _list_earlier_dates(self, date: float) -> tuple[EarlierDate, ...]:
        """A date is left out if an earlier one does no more harm."""
        kept, least = [], np.inf
        for each in sorted(self.found, key=lambda each: (round(each.date, 9), self._measure_harm(each))):
            if each.date < date * (1 - 1e-9) and self._measure_harm(each) < least:
                least, plan = self._measure_harm(each), self.quoted.extract_plan(each.schedule)
                kept.append(
                    EarlierDate(date=each.date, late=self._list_late_orders(plan.end, self.limits), schedule=plan)
                )
        shown = np.unique(np.linspace(0, len(kept) - 1, min(len(kept), _MOST_SHOWN)).round()).astype(int)
        return tuple(kept[index] for index in shown[::-1])

    def build_answer(self) -> OrderQuote:
        best, proven = self._find_best(), self._is_proven()
        date, not_before = self._get_date_and_bound()
        return OrderQuote(
            problem=self.quoted.problem,
            order=self.quoted.name,
            date=date,
            proven=proven,
            not_before=date if proven and date is not None else not_before,
            late_anyway=self._list_late_orders(self.limits, self.quoted.due),
            earlier=self._list_earlier_dates(np.inf if date is None else date),
            schedule=None if best is None else self.quoted.extract_plan(best.schedule),
            runtime=self.budget.spent,
            message=self.message if best is None else "",
            interrupted=self.budget.interrupted,
            time_step=self.budget.time_step,
        )


def _interpolate(soonest: float, latest: float, share: float) -> float:
    """A time that far between the two. It is whole if they are, since whole times are quicker to prove."""
    target = soonest + share * (latest - soonest)
    return float(np.floor(target)) if soonest.is_integer() and latest.is_integer() else target
