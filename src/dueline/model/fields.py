"""Checks for the fields of a problem that are more than a column of numbers."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Place, frozen, is_missing, is_single, labels, numbers, sized
from dueline.model.errors import InputError
from dueline.model.text import counted, quoted, suggestion


def duration_rows(durations: Any) -> Any:
    """`durations` as something with a length and an order."""
    if is_single(durations) or isinstance(durations, Mapping | set | frozenset):
        raise InputError(f"durations: {quoted(durations)} is not a list. Give a duration for each job.")
    return np.asarray(durations) if hasattr(durations, "__array__") else list(durations)


def table_width(rows: Any) -> int | None:
    """How many machines the durations are given for, or None for one duration a job."""
    if isinstance(rows, np.ndarray) and rows.ndim > 1:
        return int(rows.shape[1])
    return len(rows[0]) if len(rows) and not is_single(rows[0]) and hasattr(rows[0], "__len__") else None


def checked_durations(rows: Any, machine_names: tuple[str, ...], job: Place) -> Floats:
    if table_width(rows) is None:
        return frozen(numbers(rows, lambda at: f"{job(at)}, duration", least=0))
    width = len(machine_names)
    regular = isinstance(rows, np.ndarray) and rows.ndim == 2
    for index, row in enumerate(rows[:1] if regular else rows):
        if is_single(row) or isinstance(row, Mapping) or len(row) != width:
            raise InputError(
                f"{job(index)}, durations: {quoted(row)} does not fit {counted(width, 'machine')}. "
                "Give a duration for each machine, and inf where it cannot run the job."
            )
    table = numbers(
        rows.ravel() if regular else [value for row in rows for value in row],
        lambda at: f"{job(at // width)}, duration on {quoted(machine_names[at % width])}",
        least=0,
        blank=np.inf,
        allow_inf=True,
    ).reshape(len(rows), width)
    stranded = np.flatnonzero(np.isinf(table).all(axis=1))
    if len(stranded):
        raise InputError(f"{job(int(stranded[0]))}: no machine can run it. Give it a duration on at least one.")
    return frozen(table)


def checked_flags(values: Any, field: str, count: int, job: Place) -> NDArray[np.bool_]:
    """One truth value or one for each job, as a column."""
    single = is_single(values)
    items = [values] if single else list(sized(values, field, count))
    for index, item in enumerate(items):
        if not isinstance(item, bool | np.bool_ | None):
            place = field if single else f"{job(index)}, {field}"
            raise InputError(f"{place}: {quoted(item)} is not a truth value. Give true or false.")
    return np.broadcast_to(bool(values), count) if single else frozen(np.array(items, dtype=bool))


def checked_labels(values: Any, field: str, count: int) -> tuple[str | None, ...] | None:
    """A text for each job, or None where no job has one."""
    texts = None if values is None else labels(values, field, count)
    return texts if texts and any(texts) else None


def checked_fixed_machines(
    values: Any, count: int, machine_names: tuple[str, ...], job: Place
) -> tuple[str | None, ...] | None:
    fixed = checked_labels(values, "fixed_machine", count)
    known = {None, *machine_names}
    for index, name in enumerate(fixed or ()):
        if name not in known:
            remedy = suggestion(name, machine_names)
            raise InputError(f"{job(index)}, fixed_machine: there is no machine {quoted(name)}. {remedy}")
    return fixed


def without_nan(values: Any) -> Any:
    """A column that a problem holds has NaN for none, and may be given back to it."""
    if is_single(values):
        return None if is_missing(values) else values
    if isinstance(values, Mapping | set | frozenset):
        return values
    return [None if is_missing(value) else value for value in values]


def checked_extra(extra: Any, count: int) -> dict[str, tuple[str, ...]]:
    """The user's columns by header, from columns by header or from a mapping for each job."""
    if extra is None:
        return {}
    if not isinstance(extra, Mapping):
        rows = [extra] if is_single(extra) else sized(extra, "extra", count)
        for index, row in enumerate(rows):
            if row is not None and not isinstance(row, Mapping):
                raise InputError(f"job {index + 1}, extra: {quoted(row)} has no headers. Give text by header.")
        headers = dict.fromkeys(header for row in rows for header in row or ())
        extra = {header: [(row or {}).get(header) for row in rows] for header in headers}
    columns = {}
    for header, values in extra.items():
        cells = tuple([values] * count if is_single(values) else sized(values, f"extra {quoted(header)}", count))
        if not set(map(type, cells)) <= {str}:
            cells = tuple("" if is_missing(cell) else str(cell) for cell in cells)
        columns[str(header)] = cells
    return columns


def refuse_unknown_keys(given: Mapping[Any, Any], known: Iterable[str], place: str) -> None:
    for key in given:
        if key not in known:
            raise InputError(f"{place}: unknown key {quoted(key)}. {suggestion(key, known)}")
