"""What a column's cells look like, whatever its header says. A sample decides, so a long table costs no more."""

from collections.abc import Callable
from functools import lru_cache
from itertools import islice

from dueline.files.cells.dates import parse_timestamp
from dueline.files.cells.durations import is_duration
from dueline.files.cells.headers import to_key
from dueline.files.cells.numbers import match_number
from dueline.files.cells.table import BLANKS, CellError, Column

ROWS_SAMPLED = 2000
_VALUES_SAMPLED = 40


def is_date(cell: str) -> bool:
    """A day of the calendar, with or without a time."""
    for order in ("dmy", "mdy"):
        try:
            stamp = parse_timestamp(cell, order)
        except CellError:
            continue
        return stamp is not None and stamp.midnight is not None
    return False


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """A number, a duration or a date, as opposed to a word."""
    return any(map(str.isdigit, cell[:30])) and (is_duration(cell) or is_date(cell))


def are_alike(cells: set[str]) -> bool:
    """Whether different texts are one number, or one date in either order of day and month."""
    return any(len({_parse_value(cell, order) for cell in cells}) == 1 for order in ("dmy", "mdy"))


@lru_cache(maxsize=4096)
def _parse_value(cell: str, order: str) -> object:
    try:
        return match_number(cell.replace(",", "."), ".") or parse_timestamp(cell, order) or cell
    except CellError:
        return cell


def sample(column: Column, count: int = _VALUES_SAMPLED) -> list[str]:
    """The column's first few different values."""
    filled = islice((cell for cell in column.cells if cell not in BLANKS), ROWS_SAMPLED)
    return list(islice(dict.fromkeys(filled), count))


def is_mostly(column: Column, test: Callable[[str], object]) -> bool:
    """Whether at least half of the values pass the test. An empty column does not."""
    values = sample(column)
    return 2 * sum(bool(test(cell)) for cell in values) >= len(values) > 0


def collect_keys(column: Column) -> set[str]:
    """The column's values, in any letter case."""
    return {to_key(cell) for cell in set(column.cells) - BLANKS}


def has_repeats(column: Column) -> bool:
    """Tell whether some value comes twice. Empty cells do not count."""
    values = set(column.cells)
    return len(values) - ("" in values) < len(column.cells) - column.cells.count("")


def is_unique(column: Column) -> bool:
    """Tell whether every cell is filled and differs from the others."""
    values = set(column.cells)
    return len(values) == len(column.cells) and "" not in values


def is_set_by(column: Column, other: Column) -> bool:
    """Whether the other column's value settles this one's, as a code settles a description."""
    return len(set(zip(column.cells, other.cells, strict=True))) == len(set(other.cells))
