"""A mixed-integer model as plain data, so that either solver can take it."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from dueline.model.columns import Floats
from dueline.solvers.core.run import Run

ALWAYS = -1
Status = TypeVar("Status")

Terms = dict[int, float]
"""A coefficient for each variable, by its number."""


class Row(NamedTuple):
    """The sum of the terms lies from `low` to `high`, if the flag `when` is set."""

    terms: Terms
    low: float
    high: float
    when: int


class Task(NamedTuple):
    """A job on one machine: the numbers of its flag and its start variable, and its duration there."""

    is_present: int
    start: int
    duration: float


class Answer(NamedTuple):
    """`bound` is inf where there is no solution. `is_final` means that more work would be of no use."""

    values: Floats | None
    bound: float
    is_final: bool
    work: float


def solve_until_closing(run: Run, solve: Callable[[], Status], stop: Callable[[], object]) -> Status:
    """Run a solver, and stop it at the run's time limit or Ctrl-C."""
    with ThreadPoolExecutor(1, "dueline") as pool:
        solving = pool.submit(solve)
        while wait([solving], 0.01).not_done:
            if run.is_closing():
                stop()
    return solving.result()


@dataclass
class Model:
    """Every variable is a time or a flag. A resource's tasks do not overlap, and a circuit's arcs form one loop.

    An arc is its tail, its head and its flag. One to its own tail leaves that node out, and the first is the depot's.
    """

    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)
    is_flag: list[bool] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    resources: list[list[Task]] = field(default_factory=list)
    circuits: list[list[tuple[int, int, int]]] = field(default_factory=list)
    cost: Terms = field(default_factory=dict)

    def add_time(self, low: float, high: float) -> int:
        """Add a variable from `low` to `high`, and return its number."""
        self.low.append(float(low))
        self.high.append(float(high))
        self.is_flag.append(False)
        return len(self.low) - 1

    def add_flag(self) -> int:
        """Add a variable that is 0 or 1, and return its number."""
        number = self.add_time(0, 1)
        self.is_flag[number] = True
        return number

    def add_row(self, terms: Terms, low: float = -math.inf, high: float = math.inf, *, when: int = ALWAYS) -> None:
        """Require that the sum of the terms lies from `low` to `high`, if the flag `when` is set."""
        self.rows.append(Row(terms, float(low), float(high), when))

    def add_gap(self, first: int, second: int, least: float, *, when: int = ALWAYS) -> None:
        """Require that the time `second` is at least that long after `first`."""
        self.add_row({second: 1, first: -1}, least, when=when)

    def add_cases(self, cases: list[list[tuple[Terms, float, float]]], *, when: int = ALWAYS) -> None:
        """Require that in one of the cases every sum lies within its range."""
        holds: Terms = {}
        for case in cases:
            if all(low <= high or math.isclose(low, high, rel_tol=1e-12) for _, low, high in case):
                holds[flag := self.add_flag()] = 1
                for terms, low, high in case:
                    self.add_row(terms, min(low, high), high, when=flag)
        self.add_row(holds, 1, 1) if when == ALWAYS else self.add_row(holds | {when: -1}, 0, 0)
