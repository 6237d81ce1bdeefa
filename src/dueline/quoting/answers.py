"""A quote, and the figures in it."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from dueline.model.problem import Problem
from dueline.model.problem_json import build_time_keys
from dueline.model.result import Status


@dataclass(frozen=True, kw_only=True)
class Milestone:
    """The best date found for a question. The true date is never before `not_before`."""

    date: float
    not_before: float
    proven: bool


@dataclass(frozen=True, kw_only=True)
class BestDate:
    """The date with the least `total` found, of cost and waiting. No date's total is below `lower_bound`."""

    date: float
    total: float
    lower_bound: float
    proven: bool


@dataclass(frozen=True, kw_only=True)
class Offer:
    """The best plan known for one due date. With no plan, `cost` and `late_jobs` are None."""

    date: float
    status: Status
    cost: float | None
    lower_bound: float
    late_jobs: int | None


@dataclass(frozen=True, kw_only=True)
class Quote:
    """`least_cost` is the cost from `no_saving_after` on; no date allows less than `least_cost_bound`.

    `curve` holds offers in date order, with one for each of the three dates. `best` needs a wait cost.
    """

    problem: Problem = field(repr=False)
    earliest_finish: Milestone
    no_saving_after: Milestone
    least_cost: float
    least_cost_bound: float
    wait_cost: float | None
    best: BestDate | None
    curve: tuple[Offer, ...] = field(repr=False)
    runtime: float
    interrupted: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The quote as plain values, ready for `json.dump`."""
        return {
            "version": 1,
            "earliest_finish": self._dated(self.earliest_finish),
            "no_saving_after": self._dated(self.no_saving_after),
            "least_cost": self.least_cost,
            "least_cost_bound": self.least_cost_bound,
            "wait_cost": self.wait_cost,
            "best": None if self.best is None else self._dated(self.best),
            "runtime": self.runtime,
            **build_time_keys(self.problem.unit, self.problem.clock),
            "curve": [self._dated(offer) for offer in self.curve],
        }

    def _dated(self, figure: Milestone | BestDate | Offer) -> dict[str, Any]:
        values = {key: None if value == math.inf else value for key, value in asdict(figure).items()}
        clock = self.problem.clock
        return values if clock is None else values | {"date_at": clock.iso([figure.date], ending=True)[0]}
