"""One order among the others, and the problems that a quote for it puts to the solver."""

from functools import cached_property
from typing import Any

import numpy as np

from dueline.model.capabilities import LOCAL_CAPABILITIES, require_capabilities
from dueline.model.columns import Floats, Ints
from dueline.model.cost import is_past
from dueline.model.machine import Machine
from dueline.model.notices import Remedy
from dueline.model.precedence import sort_topologically
from dueline.model.problem import Problem
from dueline.model.promises import compute_promised_ends
from dueline.model.schedule import Schedule
from dueline.model.steps import find_order, get_arcs, group_orders, is_last
from dueline.model.times import tabulate_durations
from dueline.model.transforms import append, select, with_objective

# These tie the order's steps to other jobs, which the quote's problems leave as they are.
CAPABILITIES = LOCAL_CAPABILITIES | {"after", "wait", "family", "setups", "a machine's family", "a machine's setups"}
CAPABILITIES |= {"promises"}


class QuotedOrder:
    """The order to quote, among the others. Columns follow the problem's jobs.

    Attributes:
        name: The order's name.
        steps: The indices of its jobs.
        last_steps: Those of them that no other of its jobs comes after.
        others: The indices of all other jobs.
        due: The others' dates. It is NaN for the order's own steps, and for any other with no date.
        latest_end: The hard limits, with the others' promises among them.
    """

    def __init__(self, problem: Problem, name: str) -> None:
        require_capabilities(problem, CAPABILITIES, "A quote for an order")
        self.problem, self.orders = problem, group_orders(problem)
        index = find_order(self.orders, problem, name, Remedy("for"))
        self.name, own = self.orders.names[index], self.orders.of_job == index
        self.steps, self.others = np.flatnonzero(own), np.flatnonzero(~own)
        before, later = get_arcs(problem)
        self.last_steps: Ints = np.setdiff1d(self.steps, before[own[later]])
        self.due: Floats = np.where(own, np.nan, np.nan if problem.due is None else problem.due)
        self._promised = np.where(own, np.inf, compute_promised_ends(problem))
        self.latest_end: Floats = np.fmin(problem.latest_end, self._promised)
        dated = ~np.isnan(self.due)
        costs = problem.late_cost[dated & (problem.late_cost > 0)]
        self.least_cost = float(costs.min()) if len(costs) else 1.0
        # An order whose lateness costs nothing is still not to be made late.
        self.late_cost: Floats = np.where(dated, np.maximum(problem.late_cost, self.least_cost), 0.0)
        self.late_fee: Floats = np.where(dated, problem.late_fee, 0.0)

    def widen_promises(self, others: Schedule) -> None:
        """Let each promise that this plan of the other orders misses be missed by as much, and by no more."""
        promised = self._promised.copy()
        promised[self.others] = np.where(is_past(others.end, promised[self.others]), others.end, promised[self.others])
        self.latest_end = np.fmin(self.problem.latest_end, promised)

    def get_end(self, schedule: Schedule) -> float:
        """Return when the order ends in a plan."""
        return float(schedule.end[self.last_steps].max())

    @cached_property
    def without(self) -> Problem:
        """The other orders alone, at the cost of their lateness."""
        others = self.others
        alone = select(self.problem, others.tolist(), bridge_links=False)
        due = _fill_last_dates(self.due[others], alone)
        return with_objective(alone, due=due, late_cost=self.late_cost[others], late_fee=self.late_fee[others])

    def build_with_limits(self, limits: Floats) -> Problem:
        """Build the problem whose cost is the order's end, with no other job ending after its entry in `limits`."""
        return self._build_with_order(limits, np.fmin(self.latest_end, limits), 0.0, 0.0)

    def build_with_penalty(self, due: Floats, weight: float, by: float = np.inf) -> Problem:
        """Build the problem whose cost is the order's end, at most `by`, plus `weight` times the cost past `due`."""
        fees = np.where(due > self.due, 0.0, self.late_fee)  # one that is late anyway has paid
        return self._build_with_order(due, self.latest_end, weight * self.late_cost, weight * fees, by)

    def _build_with_order(
        self, due: Floats, latest_end: Floats, late_cost: Any, late_fee: Any, by: float = np.inf
    ) -> Problem:
        shop, count = self._shop, self.problem.job_count
        goal = int(self.last_steps[0]) if shop.job_count == count else count
        dates, latest, costs, fees = np.array([[np.nan], [np.inf], [0.0], [0.0]]).repeat(shop.job_count, axis=1)
        dates[:count], latest[:count], costs[:count], fees[:count] = due, latest_end, late_cost, late_fee
        latest[self.last_steps] = np.inf
        dates[goal], latest[goal], costs[goal] = 0.0, by, 1.0
        return with_objective(
            shop, due=_fill_last_dates(dates, shop), latest_end=latest, late_cost=costs, late_fee=fees
        )

    @cached_property
    def _shop(self) -> Problem:
        """An order with several last steps gets one more after them all, of no length and on a machine of its own."""
        problem, count, last = self.problem.replace(promises=None), self.problem.job_count, self.last_steps.tolist()
        if len(last) == 1:
            return problem
        added = max(problem.name + problem.machine_names, key=len) + " ends"
        durations = np.column_stack([tabulate_durations(problem), np.full(count, np.inf)])
        machines = [*problem.machines, Machine(added, setups=dict.fromkeys(problem.setups, 0.0))]
        # The wait after an order's end holds nothing up.
        wait = np.where(np.isin(np.arange(count), last) & is_last(problem), 0.0, problem.wait)
        widened = with_objective(problem, durations=durations, machines=machines, due=0, wait=wait)
        end = Problem(durations=[[*[np.inf] * len(problem.machines), 0]], name=[added], due=0)
        links = [*(problem.after or [None] * count), [problem.name[job] for job in last]]
        return append(widened, end).replace(after=links)

    def append_to(self, others: Schedule) -> Schedule:
        """A start for the search that harms nobody: the order's steps come after all other work."""
        shop = self._shop
        rank = np.argsort(sort_topologically(get_arcs(shop), shop.job_count))
        machine = tabulate_durations(shop).argmin(axis=1)
        start, position = others.end.max(initial=0) + 1.0 + rank, shop.job_count + rank
        end = start.copy()
        for column, known in zip((machine, start, end, position), _get_columns(others), strict=True):
            column[self.others] = known
        return Schedule(machine, start, end, position, name=shop.name, machine_names=shop.machine_names)

    def extract_plan(self, schedule: Schedule, jobs: Ints | None = None) -> Schedule:
        """The part of a solver's plan that holds these jobs, or else those of the problem."""
        rows = np.arange(self.problem.job_count) if jobs is None else jobs
        machine, start, end, position = (column[rows] for column in _get_columns(schedule))
        names = [self.problem.name[job] for job in rows.tolist()]
        return Schedule(machine, start, end, position, name=names, machine_names=self.problem.machine_names)


def _get_columns(schedule: Schedule) -> tuple[Ints, Floats, Floats, Ints]:
    return schedule.machine, schedule.start, schedule.end, schedule.position


def _fill_last_dates(due: Floats, problem: Problem) -> list[float | None]:
    """A last step must have a date, even where missing it costs nothing."""
    dates = np.where(np.isnan(due) & is_last(problem), np.nanmax(due, initial=0), due)
    return [None if date != date else date for date in dates.tolist()]
