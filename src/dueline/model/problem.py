"""The problem: jobs as columns, machines and setups."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dueline.model import problem_json
from dueline.model.basis import PlanBasis
from dueline.model.capabilities import find_used_fields, find_version, list_workshop_fields
from dueline.model.clock import Clock
from dueline.model.columns import Floats, find_shared_value, freeze_array, is_single
from dueline.model.due_dates import GivenDates, When, list_due_dates, parse_due_at
from dueline.model.errors import InputError
from dueline.model.fields import FLAG, JOB_COLUMNS, PROBLEM_FIELDS, Field
from dueline.model.keywords import parse_keywords, replace_nan
from dueline.model.machine import Machine
from dueline.model.precedence import NO_ARCS, After, Arcs, build_arcs
from dueline.model.setups import Setups
from dueline.model.text import enquote, list_names, pluralize

Column = ArrayLike | Sequence[float | None] | None
Texts = Sequence[str | None] | str | None


class Problem:
    """Jobs to run on machines, each to end as near its due date as possible.

    A field of the jobs is given as one value for all, or as a sequence with a value for each, in which None
    stands for the default. It is then an attribute: a read-only column with an entry for each job. A problem
    never changes; `replace` makes a changed copy. Times are numbers in one unit, counted from the plan's start.

    Example:
        >>> Problem(durations=[20, 18, 16], machines=2, due=30, late_cost=3)
        <Problem: 3 jobs, 2 machines, due 30>

    Args:
        durations: Each job's time on a machine of speed 1. Or a row for each job, with its actual time on each
            machine, and `inf` where that machine cannot run it.
        machines: A count, or a `Machine` for each. Default: one, or one for each column of `durations`.
        name: What plans call the job. Default: its number, from 1.
        due: The latest end that is on time. With none at all, the solver chooses one date for all jobs. One value
            for all does not reach a job that another comes `after`: that has no date (NaN) unless given its own.
        due_from: The earliest end that is on time. Default: `due`.
        early_cost: The cost of each unit of time by which the job ends before `due_from`. Default: 1.
        late_cost: The cost of each unit of time by which the job ends after `due`. Default: 1.
        release: The earliest start. Default: 0.
        latest_end: A hard limit on the end. Default: none.
        family: The kind of job, such as a colour, that decides which setups it needs.
        extra: Other columns of text, by header. They are carried into the plan.
        setups: The time that a machine needs between two families, as `{(from, to): time}`, as triples, or as the
            objects of a problem file. `from` is None before a machine's first job.
        no_late: Makes every due date a hard limit.
        unit: The unit of every time, and of every cost rate: "s", "min", "h" or "d".
        clock: Ties time 0 to a date, and has the shop's working hours. Its unit is the problem's.
        after: The names of the jobs that must end before this one starts.
        wait: The real time, closed hours included, from this job's end until a job after it may start.
        order: The order that the job is a step of. Reports and quotes group jobs by it.
        step: The name of the step within its order.
        no_pause: The job may not span a time in which its machine is closed.
        late_fee: Paid once if the job ends after `due` at all. Default: 0.
        margin: Early and late costs count from this much before `due_from` and `due`. Default: 0.
        fixed_machine: The name of the machine that the job must run on.
        fixed_start: The time at which the job must start.
        warnings: What a reader left out or guessed. They are passed on to the result.
        due_at: The dates behind `due`, where working time cannot tell them from others: a Saturday has the same
            number as Friday's close. They are shown in reports, and change no plan.
        promises: The date that was promised for an order, by its name: a time, a `datetime`, or a `date` for the end
            of that day. A plan keeps them all if it can, and cost comes second. They are saved with the plan, and
            not in a problem file.
        basis: What `read` and `replan` record for the next plan. Leave it to them.

    Raises:
        InputError: A value cannot be used. The message names the job, the field and the remedy.
    """

    durations: Floats
    machines: tuple[Machine, ...]
    due: Floats | None
    due_from: Floats | None
    early_cost: Floats
    late_cost: Floats
    release: Floats
    latest_end: Floats
    family: tuple[str | None, ...] | None
    extra: Mapping[str, tuple[str, ...]]
    setups: Setups
    no_late: bool
    unit: str | None
    clock: Clock | None
    after: After | None
    wait: Floats
    order: tuple[str | None, ...] | None
    step: tuple[str | None, ...] | None
    no_pause: NDArray[np.bool_]
    late_fee: Floats
    margin: Floats
    fixed_machine: tuple[str | None, ...] | None
    fixed_start: Floats
    warnings: tuple[str, ...]
    due_at: GivenDates | None
    basis: PlanBasis | None
    promises: Mapping[str, When]
    _given: dict[str, Any]

    def __init__(
        self,
        *,
        durations: ArrayLike,
        machines: int | Iterable[Machine] | None = None,
        name: Texts = None,
        due: Column = None,
        due_from: Column = None,
        early_cost: Column = 1,
        late_cost: Column = 1,
        release: Column = 0,
        latest_end: Column = None,
        family: Texts = None,
        extra: Mapping[str, Sequence[str] | str] | Sequence[Mapping[str, str] | None] | None = None,
        setups: Setups | Iterable[Mapping[str, Any] | tuple[str | None, str, float]] | None = None,
        no_late: bool = False,
        unit: str | None = None,
        clock: Clock | None = None,
        after: Sequence[Sequence[str] | None] | None = None,
        wait: Column = 0,
        order: Texts = None,
        step: Texts = None,
        no_pause: Sequence[bool | None] | NDArray[np.bool_] | bool | None = False,
        late_fee: Column = 0,
        margin: Column = 0,
        fixed_machine: Texts = None,
        fixed_start: Column = None,
        warnings: Iterable[str] = (),
        due_at: Sequence[date | str | None] | date | str | None = None,
        basis: PlanBasis | None = None,
        promises: Mapping[str, When | str | None] | None = None,
    ) -> None:
        values = parse_keywords({key: value for key, value in locals().items() if key != "self"})
        dates, opens = values["due"], values["due_from"]
        is_free = due is None or (len(dates) > 0 and np.isnan(dates).all())
        self.__setstate__(values | {"due": None if is_free else dates, "due_from": None, "due_at": None})
        earlier_steps = self._arcs.before
        if is_free:
            self._refuse_what_needs_a_date(opens)
            return
        if len(earlier_steps) and is_single(due):
            dates = dates.copy()
            dates[earlier_steps] = np.nan
        windows, stated = self._parse_windows(dates, opens), parse_due_at(due_at, dates, clock)
        self.__setstate__(values | {"due": dates, "due_from": windows, "due_at": stated})

    def _refuse_what_needs_a_date(self, due_from: Floats) -> None:
        for field, column, used in (
            ("release", self.release, self.release > 0),
            ("due_from", due_from, ~np.isnan(due_from)),
            ("latest_end", self.latest_end, self.latest_end < np.inf),
        ):
            if used.any():
                first = int(used.argmax())
                found = f"job {enquote(self.name[first])}, {field}: {enquote(float(column[first]))}"
                raise InputError(f"{found} needs a due date. Give one, or leave {field} out.")
        if any(self.setups.values()):
            raise InputError("setups: they need a due date. Give one, or leave the setups out.")
        for field in list_workshop_fields(self) + ["promises"] * bool(self.promises):
            raise InputError(f"{field}: it needs a due date. Give one, or leave {field} out.")

    def _parse_windows(self, due: Floats, due_from: Floats) -> Floats | None:
        """`due_from` with its blanks filled, or None where no job has a window."""
        is_undated = np.isnan(due)
        is_undated[self._arcs.before] = False
        undated = [self.name[index] for index in np.flatnonzero(is_undated)]
        if undated:
            raise InputError(
                f"due: missing for {pluralize(len(undated), 'job')} ({list_names(undated)}), while others have "
                "one. Give every job a due date, or a default for the rest."
            )
        if (due_from > due).any():
            first = int((due_from > due).argmax())
            raise InputError(
                f"job {enquote(self.name[first])}, due_from: {enquote(float(due_from[first]))} is after its "
                f"due date {enquote(float(due[first]))}. Give a due_from that is no later than due."
            )
        return freeze_array(np.where(due_from < due, due_from, due)) if (due_from < due).any() else None

    @cached_property
    def name(self) -> tuple[str, ...]:
        """The name of each job."""
        # Numbering millions of jobs takes longer than solving them, so it waits until it is asked for.
        return self._given["name"] or tuple(map(str, range(1, self.job_count + 1)))

    @cached_property
    def _arcs(self) -> Arcs:
        return NO_ARCS if self.after is None else build_arcs(self.after, self.name)

    @cached_property
    def _used_fields(self) -> tuple[Field, ...]:
        return find_used_fields(self._given)

    @property
    def job_count(self) -> int:
        """How many jobs there are."""
        return len(self.durations)

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        """The name of each machine."""
        return tuple(str(machine.name) for machine in self.machines)

    @property
    def common_due(self) -> float | None:
        """The due date that all jobs share; None where it is free or they have their own."""
        return None if self.due is None else find_shared_value(self.due)

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some fields changed.

        Args:
            **changes: Keywords of `Problem`. If new `durations` change the number of jobs, a number or a flag that
                all jobs shared holds for the new ones too.

        Returns:
            The changed problem. This one stays as it is.

        Raises:
            InputError: The changed problem is not valid.
        """
        shared = self._find_shared_values()
        shared.pop("due", None)
        # Dates given job by job are the jobs' own, should those now become earlier steps.
        stay_own = "after" in changes and "durations" not in changes and self.after is None
        if self.due is not None and not (stay_own and self.due.strides[0]):
            common = problem_json.find_shared_due(self.due, self._arcs)
            shared |= {} if common is None else {"due": common}
        shared["due_at"] = self._carry_due_at(changes, "due" in shared)
        if self.after is not None and changes.get("after", self.after) is None and "due" not in shared:
            shared |= {key: replace_nan(self._given[key]) for key in ("due", "due_from")}
        return type(self)(**(self._given | shared | changes))

    def _find_shared_values(self) -> dict[str, Any]:
        """The numbers and flags that are the same for all jobs, with None for those that no job has."""
        shared: dict[str, Any] = {}
        for name, field in JOB_COLUMNS.items():
            if isinstance(column := self._given[name], np.ndarray):
                if field.default != field.default and np.isnan(column).all():
                    shared[name] = None
                elif (value := find_shared_value(column)) is not None:
                    shared[name] = bool(value) if field.dimension is FLAG else value
        return shared

    def _carry_due_at(self, changes: Mapping[str, Any], is_shared: bool) -> Any:
        """The `due_at` of a changed copy, which itself drops those that no longer stand for its `due`."""
        if "durations" in changes and (is_shared or "due" in changes):  # these may be other jobs
            stated = set(self.due_at or ()) - {None}
            return stated.pop() if is_shared and len(stated) == 1 else None
        if self.clock and self.due is not None and "due" in changes and changes.get("clock") not in (None, self.clock):
            return list_due_dates(self.clock, self.due, self.due_at)
        return self.due_at

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build the problem that a problem file describes.

        Args:
            data: The file's content as `json.load` gives it, in any released version of the format.

        Returns:
            The problem.

        Raises:
            InputError: A key or a value cannot be used, or the file is of a newer version.
        """
        return cls(**problem_json.parse_document(data))

    def to_dict(self) -> dict[str, Any]:
        """Write the problem as the content of a problem file.

        Returns:
            Plain values for `json.dump`, in the oldest version of the format that holds them. Defaults are left
            out, and so are `promises`, `warnings` and `basis`.
        """
        return problem_json.build_document(self._given | {"name": self.name}, self._arcs, find_version(self))

    def __getstate__(self) -> dict[str, Any]:
        return self._given

    def __setstate__(self, given: dict[str, Any]) -> None:
        if given.keys() != PROBLEM_FIELDS.keys():  # pickled by a release that had fewer fields
            given = type(self)(**given)._given
        held = {key: freeze_array(value) if isinstance(value, np.ndarray) else value for key, value in given.items()}
        held |= {key: MappingProxyType(given[key]) for key in ("extra", "setups", "promises")}
        held["due_from"] = held["due"] if held["due_from"] is None else held["due_from"]
        del held["name"]
        self.__dict__.update(held, _given=given)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A Problem is immutable. Use problem.replace({name}=...) for a changed copy.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A Problem is immutable.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        keys = (key for key, field in PROBLEM_FIELDS.items() if field.is_compared and key != "name")
        return self.name == other.name and all(_is_same(self._given[key], other._given[key]) for key in keys)

    def __hash__(self) -> int:
        return hash((self.durations.tobytes(), self.machines))

    def __repr__(self) -> str:
        due = "free due date" if self.due is None else "own due dates"
        due = due if self.common_due is None else f"due {enquote(self.common_due)}"
        return f"<Problem: {pluralize(self.job_count, 'job')}, {pluralize(len(self.machines), 'machine')}, {due}>"


def _is_same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, np.ndarray) and isinstance(theirs, np.ndarray):
        return np.array_equal(ours, theirs, equal_nan=True)
    return type(ours) is type(theirs) and bool(ours == theirs)
