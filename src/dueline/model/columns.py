"""Turns what callers pass into checked, read-only columns."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dueline.model.errors import InputError
from dueline.model.text import enquote, pluralize, suggest

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
DescribePlace = Callable[[int], str]

# Products and sums of values up to this size stay far from overflow.
LARGEST = 1e18


def parse_number(value: object, place: str, *, least: float = -LARGEST, allow_inf: bool = False) -> float:
    """`value` as a float, or an error that starts with `place`."""
    if isinstance(value, bool | complex) or not isinstance(value, Number):
        raise InputError(f"{place}: {enquote(value)} is not a number. Give a plain number, such as 12.5.")
    try:
        result = float(value)  # type: ignore[arg-type]
    except OverflowError:
        result = 2 * LARGEST
    if result != result:
        raise InputError(f"{place}: NaN is not a number. Give a number, such as 12.5.")
    if abs(result) > LARGEST and not (allow_inf and result == np.inf):
        shown = enquote(value if isinstance(value, int) else result)
        raise InputError(f"{place}: {shown} is out of range. Give a finite number of at most {LARGEST:g}.")
    if result < least:
        raise InputError(f"{place}: {enquote(result)} is negative. Give 0 or more.")
    return result + 0.0


def is_single(values: object) -> bool:
    """Whether this is one value, and not a sequence with a value for each job."""
    return isinstance(values, str | bytes) or not isinstance(values, Iterable) or _is_boxed(values)


def _is_boxed(values: object) -> bool:
    return isinstance(values, np.ndarray) and values.ndim == 0


def parse_numbers(
    values: Any, place: DescribePlace, *, least: float = -LARGEST, blank: float | None = None, allow_inf: bool = False
) -> Floats:
    """A checked copy of a flat sequence. None stands for `blank`, where there is one."""
    if not hasattr(values, "__array__"):
        values = list(values)
        plain = {int, float}.issuperset(map(type, values))
        values = np.array(values) if plain else np.fromiter(values, dtype=object, count=len(values))
    given = np.asarray(values)
    if given.ndim == 1 and given.dtype.kind in "iuf":
        column: Floats = np.add(given, 0.0, dtype=np.float64)  # a copy, without negative zeros
        sound = (column >= least) & (column <= LARGEST)
        if allow_inf:
            sound |= column == np.inf
        if sound.all():
            return column
        first = int(sound.argmin())
        parse_number(float(column[first]), place(first), least=least, allow_inf=allow_inf)
    # Dates and time spans would list as bare integers in a unit that nobody chose.
    items = list(given) if given.dtype.kind in "mM" else given.tolist()
    return np.array(
        [
            blank
            if item is None and blank is not None
            else parse_number(_unbox(item), place(index), least=least, allow_inf=allow_inf)
            for index, item in enumerate(items)
        ],
        dtype=np.float64,
    )


def _unbox(value: Any) -> object:
    if isinstance(value, np.timedelta64 | np.datetime64):
        return str(value)
    return value.item() if isinstance(value, np.generic) or _is_boxed(value) else value


def parse_job_numbers(
    values: Any,
    field: str,
    count: int,
    job: DescribePlace,
    *,
    blank: float,
    least: float = -LARGEST,
    allow_inf: bool = False,
) -> Floats:
    """One value or a value for each job, as a column."""
    if is_single(values):
        value = blank if values is None else parse_number(_unbox(values), field, least=least, allow_inf=allow_inf)
        return np.broadcast_to(value, count)
    values = require_length(values, field, count)
    column = parse_numbers(values, lambda at: f"{job(at)}, {field}", least=least, blank=blank, allow_inf=allow_inf)
    return freeze_array(column)


def require_length(values: Any, field: str, count: int) -> Any:
    """Return the values, or refuse them if there is not one for each job."""
    if isinstance(values, Mapping | set | frozenset):
        raise InputError(f"{field}: a {type(values).__name__} has no job order. Give a list.")
    values = values if hasattr(values, "__len__") else list(values)
    if len(values) != count:
        found = f"{pluralize(len(values), 'value')} for {pluralize(count, 'job')}"
        raise InputError(f"{field}: {found}. Give one value for each job.")
    return values


def parse_label(value: object, place: str) -> str:
    """A name as text. Whole numbers are names too."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    raise InputError(f"{place}: {enquote(value)} is not text. Write it in quotes.")


def parse_labels(values: Any, field: str, count: int) -> tuple[str | None, ...]:
    """One text or a text for each job; None and the empty text are both None."""
    items = tuple([values] * count if is_single(values) else require_length(values, field, count))
    if set(map(type, items)) <= {str, type(None)} and "" not in items:
        return items
    return tuple(
        None if is_missing(item) else parse_label(item, f"job {at + 1}, {field}") or None
        for at, item in enumerate(items)
    )


def is_missing(text: object) -> bool:
    """pandas has NaN for an empty cell of text."""
    return text is None or (isinstance(text, float) and text != text)


def refuse_repeats(names: tuple[str, ...], kind: str) -> None:
    """Refuse two jobs or machines, as `kind` says, that share a name."""
    if len(set(names)) == len(names):
        return
    seen: dict[str, int] = {}
    for index, name in enumerate(names):
        if seen.setdefault(name, index) != index:
            where = f"{kind}s {seen[name] + 1} and {index + 1}"
            raise InputError(f"{where} are both named {enquote(name)}. Give each {kind} its own name.")


def refuse_unknown_keys(given: Mapping[Any, Any], known: Iterable[str], place: str) -> None:
    """Refuse a key that is not among the `known`, and suggest the nearest."""
    for key in given:
        if key not in known:
            raise InputError(f"{place}: unknown key {enquote(key)}. {suggest(key, known)}")


def freeze_array(array: NDArray[Any]) -> NDArray[Any]:
    """Make an array read-only, and return it."""
    array.flags.writeable = False
    return array


def find_shared_value(column: Floats) -> float | None:
    """The value that every entry has, if there is one."""
    if len(column) and (column.strides[0] == 0 or column.min() == column.max()):
        return float(column[0])
    return None
