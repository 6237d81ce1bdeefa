"""The problem: jobs as columns, machines and setups."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dueline.model import fields, problem_json
from dueline.model.basis import Basis
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats, frozen, is_single, job_numbers, labels, refuse_repeats, shared_value
from dueline.model.due_dates import GivenDates, all_dates, checked_due_at
from dueline.model.errors import InputError
from dueline.model.features import workshop_fields
from dueline.model.machine import Machine, named_machines, refuse_unfit_hours, with_own_setups
from dueline.model.precedence import NO_ARCS, After, Arcs, arcs_of, checked_after
from dueline.model.setups import Setups, checked_setups
from dueline.model.text import counted, listed, quoted

Column = ArrayLike | Sequence[float | None] | None
Texts = Sequence[str | None] | str | None
UNITS = tuple(UNIT_SECONDS)


class Problem:
    """Jobs to run on parallel machines, each to end as near its due date as possible.

    Each job field is one value for all jobs or a sequence with a value for each, and is held as a
    read-only column. `durations` is n values, or n by m with `inf` where a machine cannot run a job.
    With no `due`, the solver chooses one common due date. `setups` maps `(from, to)` families to the
    least pause between them, with `from` None before a machine's first job.

    `after` has, for each job, the names of those that must end before it starts. Such an earlier step has no
    date unless it is given its own, and NaN stands for that in `due`. `order` and `step` only name a job's place
    in an order, and `warnings` are what a reader left out or guessed. `due_at` has the dates behind `due`
    that a clock's working time cannot tell from others, such as a Saturday; they are shown, and change no plan.
    `basis` is what `read` and `replan` note down for the next plan.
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
    basis: Basis | None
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
        basis: Basis | None = None,
    ) -> None:
        rows = fields.duration_rows(durations)
        count = len(rows)
        names = None if name is None else _job_names(name, count)

        def job(index: int) -> str:
            return f"job {index + 1}" if names is None else f"job {quoted(names[index])}"

        fleet = named_machines((fields.table_width(rows) or 1) if machines is None else machines)
        if not isinstance(no_late, bool | np.bool_):
            raise InputError(f"no_late: {quoted(no_late)} is not a truth value. Give true or false.")
        machine_names = tuple(str(each.name) for each in fleet)
        links, tables = checked_after(after, count), checked_setups(setups)
        if links is not None:
            due, due_from = fields.without_nan(due), fields.without_nan(due_from)
        dates = job_numbers(due, "due", count, job, blank=np.nan)
        releases = job_numbers(release, "release", count, job, blank=0)
        given = {
            "durations": fields.checked_durations(rows, machine_names, job),
            "machines": with_own_setups(fleet, tables),
            "name": names,
            "due": None if due is None or (count and np.isnan(dates).all()) else dates,
            "due_from": None,
            "early_cost": job_numbers(early_cost, "early_cost", count, job, blank=1, least=0),
            "late_cost": job_numbers(late_cost, "late_cost", count, job, blank=1, least=0),
            "release": frozen(np.maximum(releases, 0)) if (releases < 0).any() else releases,
            "latest_end": job_numbers(latest_end, "latest_end", count, job, blank=np.inf, allow_inf=True),
            "family": fields.checked_labels(family, "family", count),
            "extra": fields.checked_extra(extra, count),
            "setups": tables[None],
            "no_late": bool(no_late),
            "unit": _checked_unit(unit, clock),
            "clock": clock,
            "after": links,
            "wait": job_numbers(wait, "wait", count, job, blank=0, least=0),
            "order": fields.checked_labels(order, "order", count),
            "step": fields.checked_labels(step, "step", count),
            "no_pause": fields.checked_flags(no_pause, "no_pause", count, job),
            "late_fee": job_numbers(late_fee, "late_fee", count, job, blank=0, least=0),
            "margin": job_numbers(margin, "margin", count, job, blank=0, least=0),
            "fixed_machine": fields.checked_fixed_machines(fixed_machine, count, machine_names, job),
            "fixed_start": job_numbers(fields.without_nan(fixed_start), "fixed_start", count, job, blank=np.nan),
            "warnings": (warnings,) if isinstance(warnings, str) else tuple(map(str, warnings)),
            "due_at": None,
            "basis": basis,
        }
        refuse_unfit_hours(fleet, clock)
        self.__setstate__(given)
        opens = job_numbers(due_from, "due_from", count, job, blank=np.nan)
        earlier_steps = self._arcs.before
        if self.due is None:
            self._refuse_what_needs_a_date(opens)
            return
        if len(earlier_steps) and is_single(due):
            dates = dates.copy()
            dates[earlier_steps] = np.nan
        windows, stated = self._checked_windows(dates, opens), checked_due_at(due_at, dates, clock)
        self.__setstate__(given | {"due": dates, "due_from": windows, "due_at": stated})

    def _refuse_what_needs_a_date(self, due_from: Floats) -> None:
        for field, column, used in (
            ("release", self.release, self.release > 0),
            ("due_from", due_from, ~np.isnan(due_from)),
            ("latest_end", self.latest_end, self.latest_end < np.inf),
        ):
            if used.any():
                first = int(used.argmax())
                found = f"job {quoted(self.name[first])}, {field}: {quoted(float(column[first]))}"
                raise InputError(f"{found} needs a due date. Give one, or leave {field} out.")
        if any(self.setups.values()):
            raise InputError("setups: they need a due date. Give one, or leave the setups out.")
        for field in workshop_fields(self):
            raise InputError(f"{field}: it needs a due date. Give one, or leave {field} out.")

    def _checked_windows(self, due: Floats, due_from: Floats) -> Floats | None:
        """`due_from` with its blanks filled, or None where no job has a window."""
        is_undated = np.isnan(due)
        is_undated[self._arcs.before] = False
        undated = [self.name[index] for index in np.flatnonzero(is_undated)]
        if undated:
            raise InputError(
                f"due: missing for {counted(len(undated), 'job')} ({listed(undated)}), while others have "
                "one. Give every job a due date, or a default for the rest."
            )
        if (due_from > due).any():
            first = int((due_from > due).argmax())
            raise InputError(
                f"job {quoted(self.name[first])}, due_from: {quoted(float(due_from[first]))} is after its "
                f"due date {quoted(float(due[first]))}. Give a due_from that is no later than due."
            )
        return frozen(np.where(due_from < due, due_from, due)) if (due_from < due).any() else None

    @cached_property
    def name(self) -> tuple[str, ...]:
        # Numbering millions of jobs takes longer than solving them, so it waits until it is asked for.
        return self._given["name"] or tuple(map(str, range(1, self.job_count + 1)))

    @cached_property
    def _arcs(self) -> Arcs:
        return NO_ARCS if self.after is None else arcs_of(self.after, self.name)

    @property
    def job_count(self) -> int:
        return len(self.durations)

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        return tuple(str(machine.name) for machine in self.machines)

    @property
    def common_due(self) -> float | None:
        """The due date that all jobs share; None where it is free or they have their own."""
        return None if self.due is None else shared_value(self.due)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. A value that all jobs share also holds for new jobs."""
        shared: dict[str, Any] = {
            key: value
            for key, column in self._given.items()
            if key != "durations" and isinstance(column, np.ndarray)
            if (value := shared_value(column)) is not None
        }
        if "no_pause" in shared:
            shared["no_pause"] = bool(shared["no_pause"])
        shared.pop("due", None)
        # Dates given job by job are the jobs' own, should those now become earlier steps.
        stay_own = "after" in changes and "durations" not in changes and self.after is None
        if self.due is not None and not (stay_own and self.due.strides[0]):
            common = problem_json.shared_due(self.due, self._arcs)
            shared |= {} if common is None else {"due": common}
        shared["due_at"] = self._dates_after(changes, "due" in shared)
        if np.isnan(self.fixed_start).all():
            shared["fixed_start"] = None
        if self.after is not None and changes.get("after", self.after) is None and "due" not in shared:
            shared |= {key: fields.without_nan(self._given[key]) for key in ("due", "due_from")}
        return type(self)(**(self._given | shared | changes))

    def _dates_after(self, changes: Mapping[str, Any], is_shared: bool) -> Any:
        """The `due_at` of a changed copy, which itself drops those that no longer stand for its `due`."""
        if "durations" in changes and (is_shared or "due" in changes):  # these may be other jobs
            stated = set(self.due_at or ()) - {None}
            return stated.pop() if is_shared and len(stated) == 1 else None
        if self.clock and self.due is not None and "due" in changes and changes.get("clock") not in (None, self.clock):
            return all_dates(self.clock, self.due, self.due_at)
        return self.due_at

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The problem that a parsed problem file describes."""
        return cls(**problem_json.keywords_from(data))

    def to_dict(self) -> dict[str, Any]:
        """The problem as plain values, ready for `json.dump`."""
        return problem_json.document_from(self._given | {"name": self.name}, self._arcs)

    def __getstate__(self) -> dict[str, Any]:
        return self._given

    def __setstate__(self, given: dict[str, Any]) -> None:
        if "after" not in given:  # pickled by release 1
            given = type(self)(**given)._given
        held = {key: frozen(value) if isinstance(value, np.ndarray) else value for key, value in given.items()}
        held["extra"], held["setups"] = MappingProxyType(given["extra"]), MappingProxyType(given["setups"])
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
        keys = self._given.keys() - {"name", "step", "due_at", "warnings", "basis"}
        return self.name == other.name and all(_same(self._given[key], other._given[key]) for key in keys)

    def __hash__(self) -> int:
        return hash((self.durations.tobytes(), self.machines))

    def __repr__(self) -> str:
        due = "free due date" if self.due is None else "own due dates"
        due = due if self.common_due is None else f"due {quoted(self.common_due)}"
        return f"<Problem: {counted(self.job_count, 'job')}, {counted(len(self.machines), 'machine')}, {due}>"


def _same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, np.ndarray) and isinstance(theirs, np.ndarray):
        return np.array_equal(ours, theirs, equal_nan=True)
    return type(ours) is type(theirs) and bool(ours == theirs)


def _job_names(name: Any, count: int) -> tuple[str, ...]:
    names: Any = labels(name, "name", count)
    if None in names:
        names = tuple(given or str(index) for index, given in enumerate(names, 1))
    refuse_repeats(names, "job")
    return tuple(names)


def _checked_unit(unit: str | None, clock: Clock | None) -> str | None:
    if unit is not None and unit not in UNITS:
        raise InputError(f"unit: {quoted(unit)} is not a unit of time. Use one of {listed(UNITS)}.")
    if clock is None:
        return unit
    if not isinstance(clock, Clock):
        raise InputError(f"clock: {quoted(clock)} is not a clock. Give a dueline.Clock.")
    if unit not in (None, clock.unit):
        raise InputError(f"unit: {quoted(unit)} is not the clock's unit {quoted(clock.unit)}. Leave unit out.")
    return clock.unit
