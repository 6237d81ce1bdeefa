"""What a path must beat to matter, and what a bound on the graph says about the real problem."""

import math

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.run import ShopRun
from dueline.solvers.core.shop import group_machines
from dueline.solvers.core.timing import Plan, time_plan


class Cutoff:
    """With `cost` given, the graph's costs are not the run's, and only that cost is to be beaten."""

    def __init__(self, run: ShopRun, cost: float | None = None) -> None:
        self.run, self.has_costs = run, cost is None
        self._found = math.inf if cost is None else cost
        self.ceiling = math.inf  # paths that cost more have been left out of the graph

    @property
    def cost(self) -> float:
        """Of the best plan on the grid, which is below the run's best where the grid is a relaxation."""
        return min(self._found, self.run.cost) if self.has_costs else self._found

    @property
    def goal(self) -> float:
        """The most that a path may cost and still matter."""
        return min(self.ceiling, self.run.get_cutoff(self.cost))

    def limit_bound(self, value: float) -> float:
        """Turn a bound on the graph into one on the problem, allowing for the paths that were left out."""
        return value if value <= self.goal else min(self.ceiling, self.cost)

    def take_plan(self, jobs: Ints, places: Ints, cost: float) -> Plan:
        """Take in a plan on the grid: its jobs in time order, with their machines' places in the groups."""
        machine = np.empty_like(jobs)
        machine[jobs] = np.concatenate(group_machines(self.run.shop))[places]
        plan = time_plan(self.run.shop, jobs, machine)
        is_exact = not plan.overrun and plan.cost <= cost + 1e-10 * abs(cost)
        self._found = min(self._found, plan.cost if is_exact else cost)
        return plan
