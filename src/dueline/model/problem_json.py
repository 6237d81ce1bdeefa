"""The problem file: plain JSON values to the keywords of `Problem`, and back."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dueline.model.clock import Clock
from dueline.model.columns import Floats, find_shared_value, is_single, parse_label, parse_number, refuse_unknown_keys
from dueline.model.due_dates import HEADER
from dueline.model.errors import InputError
from dueline.model.fields import FIELDS, FLAG, JOB_COLUMNS, JOB_FIELDS, MACHINE_FIELDS, OTHER, TIME, TOP_FIELDS, Field
from dueline.model.keywords import parse_flags
from dueline.model.machine import Machine, parse_machines
from dueline.model.precedence import Arcs
from dueline.model.text import enquote, suggest

VERSION = max(field.version or 1 for field in FIELDS)

_SHARED_FIELDS = {name: field for name, field in JOB_COLUMNS.items() if field.is_shared}
_PLAIN_TOP_FIELDS = {name: field for name, field in TOP_FIELDS.items() if field.dimension is not OTHER}
TOP_KEYS = ("version", "jobs", *(name for name, field in TOP_FIELDS.items() if field.version), *_SHARED_FIELDS)
# A due date as it was given stands in `extra`, and a machine's setups in the problem's list.
JOB_KEYS = ("duration", *(name for name in JOB_FIELDS if name != "due_at"))
MACHINE_KEYS = tuple(name for name in MACHINE_FIELDS if name != "setups")


def refuse_unknown_version(data: Mapping[str, Any]) -> None:
    """Refuse a problem file of a version that this release cannot read."""
    version = data.get("version", VERSION)
    if isinstance(version, bool) or version not in range(1, VERSION + 1):
        newer = isinstance(version, int | float) and version > VERSION
        remedy = "Upgrade dueline to open this file." if newer else f"Write the number {VERSION}."
        raise InputError(f"version: {enquote(version)} is not a format that this dueline reads. {remedy}")


def parse_document(data: Mapping[str, Any]) -> dict[str, Any]:
    """Turn the content of a problem file into the keywords of `Problem`."""
    _refuse_non_object(data, "the problem")
    refuse_unknown_version(data)
    refuse_unknown_keys(data, TOP_KEYS, "the problem")
    jobs = data.get("jobs")
    if not isinstance(jobs, list | tuple):
        found = "missing" if jobs is None else f"{enquote(jobs)} is not a list"
        raise InputError(f'jobs: {found}. Give a list such as [{{"name": "A", "duration": 20}}].')
    known = frozenset(JOB_KEYS)
    used: set[str] = set()
    for index, job in enumerate(jobs):
        if not isinstance(job, dict) or not known.issuperset(job):
            _refuse_non_object(job, f"job {index + 1}")
            refuse_unknown_keys(job, JOB_KEYS, _describe_job(jobs, index))
        used.update(job)

    machines = _parse_machine_objects(data.get("machines"))
    keywords: dict[str, Any] = {key: [job.get(key) for job in jobs] for key in used - {"duration", "durations"}}
    for key, field in _SHARED_FIELDS.items():
        if data.get(key) is not None:
            default, own = _parse_shared_value(field, data[key]), keywords.get(key)
            spared = _find_earlier_steps(jobs) if key == "due" and own is not None and "after" in used else set()
            keywords[key] = (
                default
                if own is None
                else [default if value is None and job not in spared else value for job, value in enumerate(own)]
            )
    if any(isinstance(extra, Mapping) and HEADER in extra for extra in keywords.get("extra", ())):
        extras = [dict(extra) if isinstance(extra, Mapping) else extra for extra in keywords["extra"]]
        keywords["due_at"] = [extra.pop(HEADER, None) if isinstance(extra, dict) else None for extra in extras]
        keywords["extra"] = extras
    keywords |= {key: data[key] for key in _PLAIN_TOP_FIELDS if data.get(key) is not None}
    return keywords | {
        "durations": _parse_durations(jobs, machines),
        "machines": machines,
        "setups": data.get("setups"),
        "unit": data.get("unit"),
        "clock": None if data.get("clock") is None else Clock.from_dict(data["clock"]),
    }


def _parse_shared_value(field: Field, value: object) -> float | bool:
    if field.dimension is FLAG:
        return bool(parse_flags(value if is_single(value) else str(value), field.name, 1, str)[0])
    return parse_number(value, field.name, least=-np.inf if field.dimension is TIME else 0)


def _find_earlier_steps(jobs: Any) -> set[int]:
    """The jobs that another comes after, which a shared due date does not reach."""
    links = (job.get("after") for job in jobs)
    names = {parse_label(name, "after") for link in links if link is not None for name in _as_list(link)}
    given = (job.get("name") for job in jobs)
    return {
        at
        for at, name in enumerate(given)
        if ((name is not None and parse_label(name, "name")) or str(at + 1)) in names
    }


def add_missing_dates(orders: Sequence[str], data: dict[str, Any]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Where other jobs have due dates, make these orders' undated last steps due at 0. Also name those steps."""
    jobs, wanted = data.get("jobs"), {order.strip().casefold() for order in orders}
    if not wanted or not isinstance(jobs, list) or not all(isinstance(job, dict) for job in jobs):
        return data, ()
    if data.get("due") is not None or all(job.get("due") is None for job in jobs):
        return data, ()
    earlier, dated, undated = _find_earlier_steps(jobs), list(jobs), []
    for at, job in enumerate(jobs):
        names = {str(name).casefold() for name in (job.get("order"), job.get("name", at + 1))}
        if wanted & names and job.get("due") is None and at not in earlier:
            dated[at] = job | {"due": 0}
            undated.append(str(job.get("name", at + 1)))
    return data | {"jobs": dated}, tuple(undated)


def _as_list(value: Any) -> Any:
    return [value] if is_single(value) else value


def _describe_job(jobs: Any, index: int) -> str:
    name = jobs[index].get("name")
    return f"job {index + 1}" if name is None else f"job {enquote(name)}"


def _refuse_non_object(value: object, place: str) -> None:
    if not isinstance(value, Mapping):
        raise InputError(f"{place}: {enquote(value)} is not an object. Write its keys and values in braces.")


def _parse_machine_objects(given: Any) -> tuple[Machine, ...]:
    if not isinstance(given, list | tuple):
        return parse_machines(1 if given is None else given)
    machines = []
    for index, machine in enumerate(given):
        _refuse_non_object(machine, f"machine {index + 1}")
        refuse_unknown_keys(machine, MACHINE_KEYS, f"machine {index + 1}")
        stated: dict[str, Any] = {key: value for key, value in machine.items() if value is not None}
        stated.setdefault("name", f"M{index + 1}")
        machines.append(Machine(**stated))
    return parse_machines(machines)


def _parse_durations(jobs: Any, machines: tuple[Machine, ...]) -> list[Any]:
    for index, job in enumerate(jobs):
        if (job.get("duration") is None) == (job.get("durations") is None):
            found = "no duration" if job.get("duration") is None else "both duration and durations"
            raise InputError(f"{_describe_job(jobs, index)}: it has {found}. Give either duration or durations.")
    if all(job.get("durations") is None for job in jobs):
        return [job["duration"] for job in jobs]

    names = dict.fromkeys(str(machine.name) for machine in machines)
    rows: list[list[Any]] = []
    for index, job in enumerate(jobs):
        if job.get("durations") is None:
            duration = parse_number(job["duration"], f"{_describe_job(jobs, index)}, duration", least=0)
            rows.append([duration * (each.time_factor or 1) / (each.speed or 1) for each in machines])
            continue
        place = f"{_describe_job(jobs, index)}, durations"
        _refuse_non_object(job["durations"], place)
        by_machine = {parse_label(name, place): value for name, value in job["durations"].items()}
        for name in by_machine:
            if name not in names:
                raise InputError(f"{place}: there is no machine {enquote(name)}. {suggest(name, names)}")
        rows.append([by_machine.get(name) for name in names])
    return rows


def find_shared_due(due: Floats, arcs: Arcs) -> float | None:
    """The one date that, given for all jobs, stands for this column: on every last step, and on no other."""
    if not len(arcs.before):
        return find_shared_value(due)
    return find_shared_value(np.delete(due, arcs.before)) if np.isnan(due[arcs.before]).all() else None


def build_document(given: Mapping[str, Any], arcs: Arcs, version: int) -> dict[str, Any]:
    """The JSON values for a problem's checked keywords, with defaults left out."""
    machines = given["machines"]
    document: dict[str, Any] = {"version": version}
    jobs: list[dict[str, Any]] = [{"name": name} for name in given["name"]]
    for job, duration in zip(jobs, given["durations"].tolist(), strict=True):
        if isinstance(duration, list):
            times = zip(machines, duration, strict=True)
            job["durations"] = {machine.name: time for machine, time in times if time < np.inf}
        else:
            job["duration"] = duration

    if given["due"] is not None and not jobs:
        document["due"] = 0.0  # no job holds the date, but setups need one
    for key, field in JOB_COLUMNS.items():
        column, shared = given[key], None
        # A step's name alone is no reason to leave version 1, which has no key for it.
        if column is None or (field.version or 1) > version:
            continue
        if field.is_shared:
            shared = find_shared_due(column, arcs) if key == "due" else find_shared_value(column)
        if shared is None:
            for job, value in zip(jobs, column.tolist() if isinstance(column, np.ndarray) else column, strict=True):
                if value != field.default and value == value:
                    job[key] = value
        elif shared != field.default and shared == shared:
            document[key] = bool(shared) if field.dimension is FLAG else shared
    for job, names in zip(jobs, given["after"] or (), strict=False):
        if names:
            job["after"] = list(names)
    for index, job in enumerate(jobs):
        if given["extra"]:
            job["extra"] = {header: cells[index] for header, cells in given["extra"].items()}
    for job, stated in zip(jobs, given["due_at"] or (), strict=False):
        if stated is not None:
            job.setdefault("extra", {})[HEADER] = stated.isoformat()

    document |= {key: given[key] for key, field in _PLAIN_TOP_FIELDS.items() if given[key] != field.default}
    document |= build_time_keys(given["unit"], given["clock"])
    document["machines"] = [build_machine_object(machine) for machine in machines]
    document["jobs"] = jobs
    setups = [{"from": a, "to": b, "time": time} for (a, b), time in given["setups"].items()]
    for machine in machines:
        own = (machine.setups or {}).items()
        setups += [{"machine": machine.name, "from": a, "to": b, "time": time} for (a, b), time in own]
    return document | ({"setups": setups} if setups else {})


def build_machine_object(machine: Machine) -> dict[str, Any]:
    """Without its setups, which stand in the problem's list."""
    values = {key: value for key in MACHINE_KEYS if (value := getattr(machine, key)) != MACHINE_FIELDS[key].default}
    return {key: [*map(list, value)] if isinstance(value, tuple) else value for key, value in values.items()}


def build_time_keys(unit: str | None, clock: Clock | None) -> dict[str, Any]:
    """What problem and plan files say about the meaning of their numbers."""
    if clock is not None:
        return {"clock": clock.to_dict()}
    return {} if unit is None else {"unit": unit}
