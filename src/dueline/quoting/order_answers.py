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
    """`date` is the earliest end found that harms no other order, and `schedule` a plan that keeps it.

    With no such plan both are None, `message` says why, and `proven` means that there is none. No harmless end is
    before `not_before`. `late_anyway` are the orders that are late without this one. `earlier` has the latest first.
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

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was left out or guessed that could change the date."""
        return (*self.problem.warnings, *list_calendar_warnings(self.problem, self.schedule))

    def to_dict(self) -> dict[str, Any]:
        """The quote as plain values, ready for `json.dump`."""
        return {
            "version": 1,
            "order": self.order,
            **self._dated(date=self.date),
            "proven": self.proven,
            **self._dated(not_before=self.not_before),
            **({"message": self.message} if self.message else {}),
            **({"warnings": list(self.warnings)} if self.warnings else {}),
            "runtime": self.runtime,
            **build_time_keys(self.problem.unit, self.problem.clock),
            "late_anyway": self._rows(self.late_anyway),
            "earlier": [self._dated(date=each.date) | {"late": self._rows(each.late)} for each in self.earlier],
        }

    def _rows(self, orders: tuple[LateOrder, ...]) -> list[dict[str, Any]]:
        rows = [{"order": each.order, "job": each.job} | self._dated(due=each.due, end=each.end) for each in orders]
        if (clock := self.problem.clock) is not None and orders:
            stated = dict(zip(self.problem.name, self.problem.due_at or (), strict=False))
            given = [stated.get(each.job) for each in orders]
            due, end = np.array([(each.due, each.end) for each in orders]).T
            days = count_days_late(clock, compute_due_walls(clock, due, given), end).tolist()
            for row, text, count in zip(rows, format_due_dates(clock, due, given), days, strict=True):
                row |= {"due_at": text, "days_late": count}
        return rows

    def _dated(self, **times: float | None) -> dict[str, Any]:
        if (clock := self.problem.clock) is None:
            return times
        return times | {
            f"{key}_at": None if time is None else clock.iso([time], ending=True)[0] for key, time in times.items()
        }
