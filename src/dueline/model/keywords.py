"""Turns the keywords of `Problem` into checked, read-only values, as the table of fields describes them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import (
    LARGEST,
    DescribePlace,
    Floats,
    freeze_array,
    is_missing,
    is_single,
    parse_job_numbers,
    parse_labels,
    parse_numbers,
    refuse_repeats,
    require_length,
)
from dueline.model.due_dates import parse_promises
from dueline.model.errors import InputError
from dueline.model.fields import FLAG, JOB_COLUMNS, NUMBERS, PROBLEM_FIELDS, REFERENCE, TIME, TOP_FIELDS, Field
from dueline.model.machine import add_own_setups, parse_machines, parse_plain_value, refuse_unfit_hours
from dueline.model.precedence import parse_after
from dueline.model.setups import parse_setups
from dueline.model.text import enquote, list_names, pluralize, suggest

UNITS = tuple(UNIT_SECONDS)


def parse_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Check each keyword on its own. What ties the due dates to the other fields is left to `Problem`."""
    if stray := keywords.keys() ^ PROBLEM_FIELDS.keys():
        raise TypeError(f"Problem and the table in model/fields.py must both have {list_names(sorted(stray))}.")
    rows = _list_durations(keywords["durations"])
    count, clock, warnings = len(rows), keywords["clock"], keywords["warnings"]
    names = None if keywords["name"] is None else _parse_names(keywords["name"], count)

    def describe_job(index: int) -> str:
        return f"job {index + 1}" if names is None else f"job {enquote(names[index])}"

    machines = keywords["machines"]
    machines = parse_machines((_count_columns(rows) or 1) if machines is None else machines)
    machine_names = tuple(str(machine.name) for machine in machines)
    after, setups = parse_after(keywords["after"], count), parse_setups(keywords["setups"])
    values = {name: parse_plain_value(field, keywords[name], name) for name, field in TOP_FIELDS.items()} | {
        "durations": _parse_durations(rows, machine_names, describe_job),
        "machines": add_own_setups(machines, setups),
        "name": names,
        "extra": _parse_extra(keywords["extra"], count),
        "setups": setups[None],
        "unit": _parse_unit(keywords["unit"], clock),
        "after": after,
        "promises": parse_promises(keywords["promises"], clock if isinstance(clock, Clock) else None),
        "warnings": (warnings,) if isinstance(warnings, str) else tuple(map(str, warnings)),
    }
    for name, field in JOB_COLUMNS.items():
        # NaN stands for no value, but only an earlier step can do without a due date.
        takes_nan = field.default != field.default and (after is not None or not field.goes_with_due)
        given = replace_nan(keywords[name]) if takes_nan else keywords[name]
        values[name] = _parse_column(field, given, count, describe_job)
        if field.dimension is REFERENCE:
            _refuse_unknown_machines(values[name], name, machine_names, describe_job)
    refuse_unfit_hours(machines, clock)
    return dict(keywords) | values


def _parse_column(field: Field, values: Any, count: int, job: DescribePlace) -> Any:
    if field.dimension is FLAG:
        return parse_flags(values, field.name, count, job)
    if field.dimension not in NUMBERS:
        texts = None if values is None else parse_labels(values, field.name, count)
        return texts if texts and any(texts) else None
    least, allow_inf = -LARGEST if field.dimension is TIME else 0, field.default == np.inf
    column = parse_job_numbers(values, field.name, count, job, blank=field.default, least=least, allow_inf=allow_inf)
    return freeze_array(np.maximum(column, 0)) if field.default == 0 and (column < 0).any() else column


def _parse_names(name: Any, count: int) -> tuple[str, ...]:
    names: Any = parse_labels(name, "name", count)
    if None in names:
        names = tuple(given or str(index) for index, given in enumerate(names, 1))
    refuse_repeats(names, "job")
    return tuple(names)


def _parse_unit(unit: str | None, clock: Clock | None) -> str | None:
    if unit is not None and unit not in UNITS:
        raise InputError(f"unit: {enquote(unit)} is not a unit of time. Use one of {list_names(UNITS)}.")
    if clock is None:
        return unit
    if not isinstance(clock, Clock):
        raise InputError(f"clock: {enquote(clock)} is not a clock. Give a dueline.Clock.")
    if unit not in (None, clock.unit):
        raise InputError(f"unit: {enquote(unit)} is not the clock's unit {enquote(clock.unit)}. Leave unit out.")
    return clock.unit


def _list_durations(durations: Any) -> Any:
    """`durations` as something with a length and an order."""
    if is_single(durations) or isinstance(durations, Mapping | set | frozenset):
        raise InputError(f"durations: {enquote(durations)} is not a list. Give a duration for each job.")
    return np.asarray(durations) if hasattr(durations, "__array__") else list(durations)


def _count_columns(rows: Any) -> int | None:
    """How many machines the durations are given for, or None for one duration a job."""
    if isinstance(rows, np.ndarray) and rows.ndim > 1:
        return int(rows.shape[1])
    return len(rows[0]) if len(rows) and not is_single(rows[0]) and hasattr(rows[0], "__len__") else None


def _parse_durations(rows: Any, machine_names: tuple[str, ...], job: DescribePlace) -> Floats:
    if _count_columns(rows) is None:
        return freeze_array(parse_numbers(rows, lambda at: f"{job(at)}, duration", least=0))
    width = len(machine_names)
    regular = isinstance(rows, np.ndarray) and rows.ndim == 2
    for index, row in enumerate(rows[:1] if regular else rows):
        if is_single(row) or isinstance(row, Mapping) or len(row) != width:
            raise InputError(
                f"{job(index)}, durations: {enquote(row)} does not fit {pluralize(width, 'machine')}. "
                "Give a duration for each machine, and inf where it cannot run the job."
            )
    table = parse_numbers(
        rows.ravel() if regular else [value for row in rows for value in row],
        lambda at: f"{job(at // width)}, duration on {enquote(machine_names[at % width])}",
        least=0,
        blank=np.inf,
        allow_inf=True,
    ).reshape(len(rows), width)
    stranded = np.flatnonzero(np.isinf(table).all(axis=1))
    if len(stranded):
        raise InputError(f"{job(int(stranded[0]))}: no machine can run it. Give it a duration on at least one.")
    return freeze_array(table)


def parse_flags(values: Any, field: str, count: int, job: DescribePlace) -> NDArray[np.bool_]:
    """Turn one truth value, or one for each job, into a column."""
    single = is_single(values)
    items = [values] if single else list(require_length(values, field, count))
    for index, item in enumerate(items):
        if not isinstance(item, bool | np.bool_ | None):
            place = field if single else f"{job(index)}, {field}"
            raise InputError(f"{place}: {enquote(item)} is not a truth value. Give true or false.")
    return np.broadcast_to(bool(values), count) if single else freeze_array(np.array(items, dtype=bool))


def _refuse_unknown_machines(names: Any, field: str, machine_names: tuple[str, ...], job: DescribePlace) -> None:
    known = {None, *machine_names}
    for index, name in enumerate(names or ()):
        if name not in known:
            remedy = suggest(name, machine_names)
            raise InputError(f"{job(index)}, {field}: there is no machine {enquote(name)}. {remedy}")


def replace_nan(values: Any) -> Any:
    """Put None for each NaN, which is how a problem's own columns say that a job has no value."""
    if is_single(values):
        return None if is_missing(values) else values
    if isinstance(values, Mapping | set | frozenset):
        return values
    return [None if is_missing(value) else value for value in values]


def _parse_extra(extra: Any, count: int) -> dict[str, tuple[str, ...]]:
    """The user's columns by header, from columns by header or from a mapping for each job."""
    if extra is None:
        return {}
    if not isinstance(extra, Mapping):
        rows = [extra] if is_single(extra) else require_length(extra, "extra", count)
        for index, row in enumerate(rows):
            if row is not None and not isinstance(row, Mapping):
                raise InputError(f"job {index + 1}, extra: {enquote(row)} has no headers. Give text by header.")
        headers = dict.fromkeys(header for row in rows for header in row or ())
        extra = {header: [(row or {}).get(header) for row in rows] for header in headers}
    columns = {}
    for header, values in extra.items():
        cells = tuple(
            [values] * count if is_single(values) else require_length(values, f"extra {enquote(header)}", count)
        )
        if not set(map(type, cells)) <= {str}:
            cells = tuple("" if is_missing(cell) else str(cell) for cell in cells)
        columns[str(header)] = cells
    return columns
