"""What one plan hands on to the next: the options that it was made with, and how the work stood at its start."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Self

from dueline.model.errors import InputError
from dueline.model.hours import DAY


class JobKey(NamedTuple):
    """What a job is known by from plan to plan."""

    name: str
    order: str | None = None
    step: str | None = None


class Begun(NamedTuple):
    """A job that is partly done, and the time that is `left` of it on a `machine`, or else on its fastest."""

    left: float
    machine: str | None = None
    running: bool = False


@dataclass(frozen=True)
class Standing:
    """How the work stood at time `now` of a plan. With the whole list of jobs, it gives the problem of the rest.

    `ready` is when a job's finished steps have done their waits, and `set_up_at` when a machine's changeover ends.
    `unlisted` are jobs whose rows are gone, though links may still name them.
    """

    now: float = 0.0
    done: tuple[JobKey, ...] = ()
    begun: Mapping[str, Begun] = field(default_factory=dict)
    ready: Mapping[str, float] = field(default_factory=dict)
    family: Mapping[str, str | None] = field(default_factory=dict)
    set_up_at: Mapping[str, float] = field(default_factory=dict)
    unlisted: tuple[str, ...] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        begun = {name: Begun(*each) for name, each in data.get("begun", {}).items()}
        return cls(
            _time(data.get("now", 0.0)),
            tuple(JobKey(_text(name), *map(_optional, rest)) for name, *rest in data.get("done", ())),
            {
                name: Begun(_time(each.left), _optional(each.machine), bool(each.running))
                for name, each in begun.items()
            },
            {name: _time(time) for name, time in data.get("ready", {}).items()},
            {name: _optional(family) for name, family in data.get("family", {}).items()},
            {name: _time(time) for name, time in data.get("set_up_at", {}).items()},
            tuple(map(_text, data.get("unlisted", ()))),
        )


@dataclass(frozen=True)
class Basis:
    """`list_id` tells one list of jobs from another, and `revision` counts the plans made for it before this one.

    `options` are as they were typed, `tables` says which of machines, setups and a calendar there were,
    `stops_until` when the last stop ends, and `given_family` has the families that the input gave to machines.
    Times with no date were read as from `lookback` seconds before the plan's start.
    """

    list_id: str = ""
    revision: int = 0
    options: Mapping[str, str] = field(default_factory=dict)
    tables: tuple[str, ...] = ()
    stops_until: float = 0.0
    given_family: Mapping[str, str] = field(default_factory=dict)
    lookback: float = 0.0
    standing: Standing = field(default_factory=Standing)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, with nothing that is empty."""
        document: dict[str, Any] = _plain(self)
        return document

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        try:
            return cls(
                _text(data.get("list_id", "")),
                min(int(_time(data.get("revision", 0))), 10**6),
                {name: _text(value) for name, value in data.get("options", {}).items()},
                tuple(map(_text, data.get("tables", ()))),
                _time(data.get("stops_until", 0.0)),
                {name: _text(family) for name, family in data.get("given_family", {}).items()},
                min(_time(data.get("lookback", 0.0)), DAY),
                Standing.from_dict(data.get("standing", {})),
            )
        except (AttributeError, TypeError, ValueError, OverflowError):
            raise InputError("it is not as dueline wrote it.") from None


def _plain(value: Any) -> Any:
    if isinstance(value, Basis | Standing):
        parts = {each.name: _plain(getattr(value, each.name)) for each in fields(value)}
        return {name: part for name, part in parts.items() if part}
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError
    return value


def _optional(value: object) -> str | None:
    return None if value is None else _text(value)


def _time(value: Any) -> float:
    if not 0 <= value < math.inf:
        raise ValueError
    return float(value)
