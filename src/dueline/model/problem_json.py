"""The problem file: plain JSON values to the keywords of `Problem`, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dueline.model.clock import Clock
from dueline.model.columns import Floats, is_single, label, scalar, shared_value
from dueline.model.due_dates import HEADER
from dueline.model.errors import InputError
from dueline.model.features import version_for
from dueline.model.fields import checked_flags, refuse_unknown_keys
from dueline.model.machine import Machine, named_machines
from dueline.model.precedence import Arcs
from dueline.model.text import quoted, suggestion

VERSION = 2

_SHARED_KEYS = ("due", "due_from", "early_cost", "late_cost", "release", "no_pause", "late_fee", "margin")
_OWN_NUMBERS = ("latest_end", "wait", "fixed_start")
_LABELS = ("family", "order", "step", "fixed_machine")
_TOP_KEYS = ("version", "jobs", "machines", "setups", "no_late", "unit", "clock", *_SHARED_KEYS)
_JOB_KEYS = ("name", "duration", "durations", *_SHARED_KEYS, *_OWN_NUMBERS, *_LABELS, "after", "extra")
_MACHINE_KEYS = ("name", "speed", "time_factor", "available_from", "closed", "hours", "hours_from", "family")
_DEFAULTS = {"early_cost": 1, "late_cost": 1, "latest_end": np.inf} | dict.fromkeys(
    ("release", "no_pause", "late_fee", "margin", "wait"), 0
)


def refuse_unknown_version(data: Mapping[str, Any]) -> None:
    version = data.get("version", VERSION)
    if isinstance(version, bool) or version not in range(1, VERSION + 1):
        newer = isinstance(version, int | float) and version > VERSION
        remedy = "Upgrade dueline to open this file." if newer else f"Write the number {VERSION}."
        raise InputError(f"version: {quoted(version)} is not a format that this dueline reads. {remedy}")


def keywords_from(data: Mapping[str, Any]) -> dict[str, Any]:
    _refuse_non_object(data, "the problem")
    refuse_unknown_version(data)
    refuse_unknown_keys(data, _TOP_KEYS, "the problem")
    jobs = data.get("jobs")
    if not isinstance(jobs, list | tuple):
        found = "missing" if jobs is None else f"{quoted(jobs)} is not a list"
        raise InputError(f'jobs: {found}. Give a list such as [{{"name": "A", "duration": 20}}].')
    known = frozenset(_JOB_KEYS)
    used: set[str] = set()
    for index, job in enumerate(jobs):
        if not isinstance(job, dict) or not known.issuperset(job):
            _refuse_non_object(job, f"job {index + 1}")
            refuse_unknown_keys(job, _JOB_KEYS, _place(jobs, index))
        used.update(job)

    machines = _machines_from(data.get("machines"))
    keywords: dict[str, Any] = {key: [job.get(key) for job in jobs] for key in used - {"duration", "durations"}}
    for key in _SHARED_KEYS:
        if data.get(key) is not None:
            default, own = _default(data[key], key), keywords.get(key)
            spared = _earlier_steps(jobs) if key == "due" and own is not None and "after" in used else set()
            keywords[key] = (
                default
                if own is None
                else [default if value is None and job not in spared else value for job, value in enumerate(own)]
            )
    if any(isinstance(extra, Mapping) and HEADER in extra for extra in keywords.get("extra", ())):
        extras = [dict(extra) if isinstance(extra, Mapping) else extra for extra in keywords["extra"]]
        keywords["due_at"] = [extra.pop(HEADER, None) if isinstance(extra, dict) else None for extra in extras]
        keywords["extra"] = extras
    return keywords | {
        "durations": _durations_from(jobs, machines),
        "machines": machines,
        "setups": data.get("setups"),
        "no_late": False if data.get("no_late") is None else data["no_late"],
        "unit": data.get("unit"),
        "clock": None if data.get("clock") is None else Clock.from_dict(data["clock"]),
    }


def _default(value: object, key: str) -> float | bool:
    if key == "no_pause":
        return bool(checked_flags(value if is_single(value) else str(value), key, 1, str)[0])
    return scalar(value, key, least=-np.inf if key in ("due", "due_from", "release") else 0)


def _earlier_steps(jobs: Any) -> set[int]:
    """The jobs that another comes after, which a shared due date does not reach."""
    links = (job.get("after") for job in jobs)
    names = {label(name, "after") for link in links if link is not None for name in _as_list(link)}
    given = (job.get("name") for job in jobs)
    return {at for at, name in enumerate(given) if ((name is not None and label(name, "name")) or str(at + 1)) in names}


def with_date_for(order: str, data: dict[str, Any]) -> dict[str, Any]:
    """Where other jobs have due dates, that order's last steps are due at 0 unless they have one too."""
    jobs = data.get("jobs")
    if not isinstance(jobs, list) or not all(isinstance(job, dict) for job in jobs) or data.get("due") is not None:
        return data
    if all(job.get("due") is None for job in jobs):
        return data
    earlier, dated = _earlier_steps(jobs), list(jobs)
    for at, job in enumerate(jobs):
        names = {str(name).casefold() for name in (job.get("order"), job.get("name", at + 1))}
        if order.strip().casefold() in names and job.get("due") is None and at not in earlier:
            dated[at] = job | {"due": 0}
    return data | {"jobs": dated}


def _as_list(value: Any) -> Any:
    return [value] if is_single(value) else value


def _place(jobs: Any, index: int) -> str:
    name = jobs[index].get("name")
    return f"job {index + 1}" if name is None else f"job {quoted(name)}"


def _refuse_non_object(value: object, place: str) -> None:
    if not isinstance(value, Mapping):
        raise InputError(f"{place}: {quoted(value)} is not an object. Write its keys and values in braces.")


def _machines_from(given: Any) -> tuple[Machine, ...]:
    if not isinstance(given, list | tuple):
        return named_machines(1 if given is None else given)
    machines = []
    for index, machine in enumerate(given):
        _refuse_non_object(machine, f"machine {index + 1}")
        refuse_unknown_keys(machine, _MACHINE_KEYS, f"machine {index + 1}")
        stated: dict[str, Any] = {key: value for key, value in machine.items() if value is not None}
        stated.setdefault("name", f"M{index + 1}")
        machines.append(Machine(**stated))
    return named_machines(machines)


def _durations_from(jobs: Any, machines: tuple[Machine, ...]) -> list[Any]:
    for index, job in enumerate(jobs):
        if (job.get("duration") is None) == (job.get("durations") is None):
            found = "no duration" if job.get("duration") is None else "both duration and durations"
            raise InputError(f"{_place(jobs, index)}: it has {found}. Give either duration or durations.")
    if all(job.get("durations") is None for job in jobs):
        return [job["duration"] for job in jobs]

    names = dict.fromkeys(str(machine.name) for machine in machines)
    rows: list[list[Any]] = []
    for index, job in enumerate(jobs):
        if job.get("durations") is None:
            duration = scalar(job["duration"], f"{_place(jobs, index)}, duration", least=0)
            rows.append([duration * (each.time_factor or 1) / (each.speed or 1) for each in machines])
            continue
        place = f"{_place(jobs, index)}, durations"
        _refuse_non_object(job["durations"], place)
        by_machine = {label(name, place): value for name, value in job["durations"].items()}
        for name in by_machine:
            if name not in names:
                raise InputError(f"{place}: there is no machine {quoted(name)}. {suggestion(name, names)}")
        rows.append([by_machine.get(name) for name in names])
    return rows


def shared_due(due: Floats, arcs: Arcs) -> float | None:
    """The one date that, given for all jobs, stands for this column: on every last step, and on no other."""
    if not len(arcs.before):
        return shared_value(due)
    return shared_value(np.delete(due, arcs.before)) if np.isnan(due[arcs.before]).all() else None


def document_from(given: Mapping[str, Any], arcs: Arcs) -> dict[str, Any]:
    """The JSON values for a problem's checked keywords, with defaults left out."""
    machines = given["machines"]
    document: dict[str, Any] = {"version": version_for(given)}
    jobs: list[dict[str, Any]] = [{"name": name} for name in given["name"]]
    for job, duration in zip(jobs, given["durations"].tolist(), strict=True):
        if isinstance(duration, list):
            times = zip(machines, duration, strict=True)
            job["durations"] = {machine.name: time for machine, time in times if time < np.inf}
        else:
            job["duration"] = duration

    if given["due"] is not None and not jobs:
        document["due"] = 0.0  # no job holds the date, but setups need one
    for key in (*_SHARED_KEYS, *_OWN_NUMBERS):
        if given[key] is None:
            continue
        shared = shared_value(given[key]) if key in _SHARED_KEYS else None
        shared = shared_due(given[key], arcs) if key == "due" else shared
        if shared is None:
            for job, value in zip(jobs, given[key].tolist(), strict=True):
                if value != _DEFAULTS.get(key) and value == value:
                    job[key] = value
        elif shared != _DEFAULTS.get(key):
            document[key] = bool(shared) if key == "no_pause" else shared
    # Version 1 has no key for a step's name, which alone is no reason to leave it.
    for key in (*_LABELS, "after") if document["version"] > 1 else ("family",):
        for job, value in zip(jobs, given[key] or (), strict=False):
            if value:
                job[key] = list(value) if key == "after" else value
    for index, job in enumerate(jobs):
        if given["extra"]:
            job["extra"] = {header: cells[index] for header, cells in given["extra"].items()}
    for job, stated in zip(jobs, given["due_at"] or (), strict=False):
        if stated is not None:
            job.setdefault("extra", {})[HEADER] = stated.isoformat()

    if given["no_late"]:
        document["no_late"] = True
    document |= time_keys(given["unit"], given["clock"])
    document["machines"] = [machine_object(machine) for machine in machines]
    document["jobs"] = jobs
    setups = [{"from": a, "to": b, "time": time} for (a, b), time in given["setups"].items()]
    for machine in machines:
        own = (machine.setups or {}).items()
        setups += [{"machine": machine.name, "from": a, "to": b, "time": time} for (a, b), time in own]
    return document | ({"setups": setups} if setups else {})


def machine_object(machine: Machine) -> dict[str, Any]:
    """Without its setups, which stand in the problem's list."""
    values = {key: getattr(machine, key) for key in _MACHINE_KEYS} | {"closed": [*map(list, machine.closed)]}
    return {key: value for key, value in values.items() if value}


def time_keys(unit: str | None, clock: Clock | None) -> dict[str, Any]:
    """What problem and plan files say about the meaning of their numbers."""
    if clock is not None:
        return {"clock": clock.to_dict()}
    return {} if unit is None else {"unit": unit}
