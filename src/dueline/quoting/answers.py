"""A quote, and the figures in it."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from dueline.model.problem import Problem
from dueline.model.problem_json import build_time_keys
from dueline.model.result import Status


@dataclass(frozen=True, kw_only=True)
class Milestone:
    """The best date that was found for one question of a quote.

    Attributes:
        date: The date, as a time of the problem.
        not_before: The true answer is never before this.
        proven: Whether `date` is the true answer.
    """

    date: float
    not_before: float
    proven: bool


@dataclass(frozen=True, kw_only=True)
class BestDate:
    """The date at which the plan's cost and the cost of waiting are least together.

    Attributes:
        date: The best date that was found.
        total: The plan's cost at that date, plus `wait_cost` times the date.
        lower_bound: No date has a lower total than this.
        proven: Whether `total` is the least.
    """

    date: float
    total: float
    lower_bound: float
    proven: bool


@dataclass(frozen=True, kw_only=True)
class Offer:
    """The best plan that is known for one due date.

    Attributes:
        date: The due date.
        status: As a `Result` has it.
        cost: What the plan costs; None if there is no plan.
        lower_bound: No plan for this date costs less.
        late_jobs: How many jobs are late in the plan; None if there is no plan.
    """

    date: float
    status: Status
    cost: float | None
    lower_bound: float
    late_jobs: int | None


@dataclass(frozen=True, kw_only=True)
class Quote:
    """What `quote` returns: which common due date to promise, and what each date costs.

    Attributes:
        problem: The problem that was quoted.
        earliest_finish: The first date by which all jobs can be done, with its `date`, `not_before` and `proven`.
        no_saving_after: The first date from which a later one saves nothing, in the same form.
        least_cost: The cost from `no_saving_after` on.
        least_cost_bound: No date allows a lower cost than this.
        wait_cost: The cost of each unit of time promised, if one was given.
        best: The best `date` for that `wait_cost`, with its `total`, `lower_bound` and `proven`; None without one.
        curve: Offers in date order, with one for each of the dates above. Each has a `date`, `status`, `cost`,
            `lower_bound` and `late_jobs`.
        runtime: The seconds that the quote took, without compiling.
        interrupted: Whether Ctrl-C cut it short.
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
        """Write the quote as the content of a JSON file.

        Returns:
            Plain values for `json.dump`.
        """
        return {
            "version": 1,
            "earliest_finish": self._add_dates(self.earliest_finish),
            "no_saving_after": self._add_dates(self.no_saving_after),
            "least_cost": self.least_cost,
            "least_cost_bound": self.least_cost_bound,
            "wait_cost": self.wait_cost,
            "best": None if self.best is None else self._add_dates(self.best),
            "runtime": self.runtime,
            **build_time_keys(self.problem.unit, self.problem.clock),
            "curve": [self._add_dates(offer) for offer in self.curve],
        }

    def _add_dates(self, figure: Milestone | BestDate | Offer) -> dict[str, Any]:
        values = {key: None if value == math.inf else value for key, value in asdict(figure).items()}
        clock = self.problem.clock
        return values if clock is None else values | {"date_at": clock.iso([figure.date], ending=True)[0]}
