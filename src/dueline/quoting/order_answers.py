"""A quote for one order, and the figures in it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dueline.model.due_dates import compute_due_walls, count_days_late, format_due_dates
from dueline.model.problem import Problem
from dueline.model.problem_json import build_time_keys
from dueline.model.result import list_calendar_warnings
from dueline.model.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class LateOrder:
    """An order that would end after its date. `job` is the step of it that `due` and `end` belong to."""

    order: str
    job: str
    due: float
    end: float


@dataclass(frozen=True, kw_only=True)
class EarlierDate:
    """A date that can be kept by making the orders in `late` late, or later than they are anyway."""

    date: float
    late: tuple[LateOrder, ...]
    schedule: Schedule = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class OrderQuote:
    """What `quote_order` returns: the earliest date for one order that harms no other.

    Attributes:
        problem: The problem that was quoted.
        order: The order's name.
        date: The earliest end found that makes no other order late, or later; None if none was found.
        proven: Whether `date` is the earliest. With no date, whether it is proven that there is none.
        not_before: No end that harms nobody is before this.
        late_anyway: The orders that are late even without this one.
        earlier: Earlier dates, each with the orders that it would make late; the latest first.
        schedule: A plan that keeps `date`; None if there is none.
        runtime: The seconds that the quote took, without compiling.
        message: Why there is no date.
        interrupted: Whether Ctrl-C cut it short.
        time_step: Set where `proven` and `not_before` hold only for plans in whole steps of this length.
    """

    problem: Problem = field(repr=False)
    order: str
    date: float | None
    proven: bool
    not_before: float
    late_anyway: tuple[LateOrder, ...]
    earlier: tuple[EarlierDate, ...]
    schedule: Schedule | None = field(repr=False)
    runtime: float
    message: str = ""
    interrupted: bool = False
    time_step: float | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was left out or guessed that could change the date."""
        return (*self.problem.warnings, *list_calendar_warnings(self.problem, self.schedule))

    def to_dict(self) -> dict[str, Any]:
        """Write the quote as the content of a JSON file.

        Returns:
            Plain values for `json.dump`. The plans are left out.
        """
        return {
            "version": 1,
            "order": self.order,
            **self._add_dates(date=self.date),
            "proven": self.proven,
            **self._add_dates(not_before=self.not_before),
            **({"time_step": self.time_step} if self.time_step else {}),
            **({"message": self.message} if self.message else {}),
            **({"warnings": list(self.warnings)} if self.warnings else {}),
            "runtime": self.runtime,
            **build_time_keys(self.problem.unit, self.problem.clock),
            "late_anyway": self._list_rows(self.late_anyway),
            "earlier": [
                self._add_dates(date=each.date) | {"late": self._list_rows(each.late)} for each in self.earlier
            ],
        }

    def _list_rows(self, orders: tuple[LateOrder, ...]) -> list[dict[str, Any]]:
        rows = [{"order": each.order, "job": each.job} | self._add_dates(due=each.due, end=each.end) for each in orders]
        if (clock := self.problem.clock) is not None and orders:
            stated = dict(zip(self.problem.name, self.problem.due_at or (), strict=False))
            given = [stated.get(each.job) for each in orders]
            due, end = np.array([(each.due, each.end) for each in orders]).T
            days = count_days_late(clock, compute_due_walls(clock, due, given), end).tolist()
            for row, text, count in zip(rows, format_due_dates(clock, due, given), days, strict=True):
                row |= {"due_at": text, "days_late": count}
        return rows

    def _add_dates(self, **times: float | None) -> dict[str, Any]:
        if (clock := self.problem.clock) is None:
            return times
        return times | {
            f"{key}_at": None if time is None else clock.iso([time], ending=True)[0] for key, time in times.items()
        }
