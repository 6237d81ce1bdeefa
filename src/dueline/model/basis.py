"""What one plan hands on to the next: the options that it was made with, and how the work stood at its start."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from typing import Any, NamedTuple, Self

from dueline.model.errors import InputError
from dueline.model.hours import DAY


class JobKey(NamedTuple):
    """What a job is known by from plan to plan."""

    name: str
    order: str | None = None
    step: str | None = None


class BegunJob(NamedTuple):
    """A job that is partly done, and the time that is `left` of it on a `machine`, or else on its fastest."""

    left: float
    machine: str | None = None
    running: bool = False


@dataclass(frozen=True)
class WorkState:
    """How the work stood at time `now` of a plan. With the whole list of jobs, it gives the problem of the rest.

    `ready` is when a job's finished steps have done their waits, and `set_up_at` when a machine's changeover ends.
    `unlisted` are jobs whose rows are gone, though links may still name them.
    """

    now: float = 0.0
    done: tuple[JobKey, ...] = ()
    begun: Mapping[str, BegunJob] = field(default_factory=dict)
    ready: Mapping[str, float] = field(default_factory=dict)
    family: Mapping[str, str | None] = field(default_factory=dict)
    set_up_at: Mapping[str, float] = field(default_factory=dict)
    unlisted: tuple[str, ...] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read what `to_dict` wrote."""
        begun = {name: BegunJob(*each) for name, each in data.get("begun", {}).items()}
        return cls(
            _parse_time(data.get("now", 0.0)),
            tuple(JobKey(_parse_text(name), *map(_parse_optional_text, rest)) for name, *rest in data.get("done", ())),
            {
                name: BegunJob(_parse_time(each.left), _parse_optional_text(each.machine), bool(each.running))
                for name, each in begun.items()
            },
            {name: _parse_time(time) for name, time in data.get("ready", {}).items()},
            {name: _parse_optional_text(family) for name, family in data.get("family", {}).items()},
            {name: _parse_time(time) for name, time in data.get("set_up_at", {}).items()},
            tuple(map(_parse_text, data.get("unlisted", ()))),
        )


@dataclass(frozen=True)
class PlanBasis:
    """`list_id` tells one list of jobs from another, and `revision` counts the plans made for it before this one.

    `options` are as they were typed, `tables` says which of machines, setups and a calendar there were,
    `stops_until` when the last stop ends, and `given_family` has the families that the input gave to machines.
    Times with no date were read as from `lookback` seconds before the plan's start. `promises` has each
    promised order's date: in ISO 8601, or as a number where the plan has no clock. `undated` are the jobs
    that the list gave no due date, as their order is quoted or promised. They are not saved.
    """

    list_id: str = ""
    revision: int = 0
    options: Mapping[str, str] = field(default_factory=dict)
    tables: tuple[str, ...] = ()
    stops_until: float = 0.0
    given_family: Mapping[str, str] = field(default_factory=dict)
    lookback: float = 0.0
    standing: WorkState = field(default_factory=WorkState)
    promises: Mapping[str, str | float] = field(default_factory=dict)
    undated: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"promises": {}} | state)  # release 2 pickled none

    def to_dict(self) -> dict[str, Any]:
        """Plain values, with nothing that is empty."""
        document: dict[str, Any] = _to_plain(replace(self, undated=()))
        return document

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Read what `to_dict` wrote."""
        try:
            return cls(
                _parse_text(data.get("list_id", "")),
                min(int(_parse_time(data.get("revision", 0))), 10**6),
                {name: _parse_text(value) for name, value in data.get("options", {}).items()},
                tuple(map(_parse_text, data.get("tables", ()))),
                _parse_time(data.get("stops_until", 0.0)),
                {name: _parse_text(family) for name, family in data.get("given_family", {}).items()},
                min(_parse_time(data.get("lookback", 0.0)), DAY),
                WorkState.from_dict(data.get("standing", {})),
                {_parse_text(name): _parse_date(when) for name, when in data.get("promises", {}).items()},
            )
        except (AttributeError, TypeError, ValueError, OverflowError):
            raise InputError("it is not as dueline wrote it.") from None


def gather_basis(plan: Mapping[str, Any]) -> Any:
    """Return the `plan_basis` of a JSON plan with its `promises`, which JSON alone keeps beside the basis."""
    if not plan.get("promises"):
        return plan.get("plan_basis")
    try:
        promises = {each["order"]: each.get("date_at", each.get("date")) for each in plan["promises"]}
        return {**(plan.get("plan_basis") or {}), "promises": promises}
    except (TypeError, KeyError, AttributeError):
        text = 'its "promises" are damaged. Give each an "order" and a "date", or delete them.'
        raise InputError(text, code="damaged-plan") from None


def _to_plain(value: Any) -> Any:
    if isinstance(value, PlanBasis | WorkState):
        parts = {each.name: _to_plain(getattr(value, each.name)) for each in fields(value)}
        return {name: part for name, part in parts.items() if part}
    if isinstance(value, Mapping):
        return {name: _to_plain(each) for name, each in value.items()}
    return list(map(_to_plain, value)) if isinstance(value, tuple) else value


def _parse_text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError
    return value


def _parse_optional_text(value: object) -> str | None:
    return None if value is None else _parse_text(value)


def _parse_date(value: Any) -> str | float:
    if isinstance(value, str):
        datetime.fromisoformat(value)
        return value
    return math.copysign(_parse_time(abs(value)), value)


def _parse_time(value: Any) -> float:
    if not 0 <= value < math.inf:
        raise ValueError
    return float(value)


# A result that release 2 pickled names its classes so.
Basis, Standing, Begun = PlanBasis, WorkState, BegunJob
