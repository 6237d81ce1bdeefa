"""A plan: where and when each job runs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from dueline.model.columns import Floats, Ints, freeze_array, is_single, parse_label, parse_number, require_length
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.text import enquote


class Schedule:
    """A plan: where and when each job runs. Each column is a read-only array in the problem's job order.

    Example:
        >>> check(Problem(durations=[2, 3], due=5), Schedule(machine=[0, 0], start=[0, 2])).cost
        3.0

    Args:
        machine: The index of each job's machine, from 0.
        start: When each job starts.
        end: When each job ends. Default: NaN, and `check` works it out.
        position: Each job's place on its machine, from 1, which orders jobs of no duration. Default: by the times.
        due: The common due date that was chosen, where the problem leaves it free.
        name: The jobs' names, by which `solve(start_from=...)` matches the plan to a changed problem.
        machine_names: The machines' names, for the same purpose.

    Raises:
        InputError: A column is not a list of numbers, or the columns differ in length.
    """

    machine: Ints
    start: Floats
    end: Floats
    position: Ints
    due: float | None
    machine_names: tuple[str, ...] | None
    _names: Callable[[], tuple[str, ...]] | None

    def __init__(
        self,
        machine: ArrayLike,
        start: ArrayLike,
        end: ArrayLike | None = None,
        position: ArrayLike | None = None,
        due: float | None = None,
        name: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
    ) -> None:
        machines = _require_whole(_parse_column(machine, "machine", None), "machine")
        count = len(machines)
        starts = _parse_column(start, "start", count)
        ends = np.full(count, np.nan) if end is None else _parse_column(end, "end", count)
        names = None if name is None else _parse_names(name, "name")
        if names is not None:
            require_length(names, "name", count)
        self.__setstate__(
            {
                "machine": machines,
                "start": starts,
                "end": ends,
                "position": (
                    number_positions(np.lexsort((ends, starts, machines)), machines)
                    if position is None
                    else _require_whole(_parse_column(position, "position", count), "position")
                ),
                "due": None if due is None else parse_number(due, "due"),
                "machine_names": None if machine_names is None else _parse_names(machine_names, "machine_names"),
                "_names": None if names is None else partial(tuple, names),
            }
        )

    @classmethod
    def _from_solver(
        cls, problem: Problem, machine: Ints, start: Floats, end: Floats, position: Ints, due: float | None
    ) -> Self:
        """Takes over a solver's arrays, without the cost of checking or copying them."""
        schedule = cls.__new__(cls)
        names = {"machine_names": problem.machine_names, "_names": partial(getattr, problem, "name")}
        schedule.__setstate__(dict(machine=machine, start=start, end=end, position=position, due=due, **names))
        return schedule

    @property
    def name(self) -> tuple[str, ...] | None:
        """The name of each job; None if the plan has no names."""
        return None if self._names is None else self._names()

    def __len__(self) -> int:
        return len(self.machine)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({k: freeze_array(v) if isinstance(v, np.ndarray) else v for k, v in state.items()})

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Schedule is immutable. Build a new one from changed copies of its arrays.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A Schedule is immutable.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return self.due == other.due and all(
            np.array_equal(getattr(self, field), getattr(other, field), equal_nan=True)
            for field in ("machine", "start", "end", "position")
        )

    def __hash__(self) -> int:
        return hash((self.machine.tobytes(), self.position.tobytes()))

    def __repr__(self) -> str:
        return f"Schedule(machine={self.machine!r}, start={self.start!r}, end={self.end!r}, due={self.due})"


def number_positions(order: Ints, machine: Ints) -> Ints:
    """Each job's place on its machine, from 1, given all jobs in order of machine and then time."""
    in_order = machine[order]
    position = np.empty(len(order), np.int64)
    position[order] = np.arange(1, len(order) + 1) - np.searchsorted(in_order, in_order)
    return position


def _parse_column(values: ArrayLike, field: str, count: int | None) -> Floats:
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        column = None
    if column is None or column.ndim != 1:
        raise InputError(f"{field}: {enquote(values)} is not a list of numbers. Give a number for each job.")
    if count is not None:
        require_length(column, field, count)
    return column


def _parse_names(values: Sequence[str], field: str) -> tuple[str, ...]:
    if is_single(values):
        raise InputError(f"{field}: {enquote(values)} is not a list. Give a list of names.")
    return tuple(value if type(value) is str else parse_label(value, field) for value in values)


def _require_whole(column: Floats, field: str) -> Ints:
    sound = (column == np.rint(column)) & (np.abs(column) < 2**53)
    if not sound.all():
        first = int(sound.argmin())
        raise InputError(f"job {first + 1}, {field}: {enquote(float(column[first]))} is no index. Give a whole number.")
    return column.astype(np.int64)
