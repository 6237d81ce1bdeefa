"""Every cell of every column in use as a value, with each file's decimal mark and date order decided once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from dueline.files.cells import headers
from dueline.files.cells.dates import find_date_order, parse_timestamp, unpack_dates
from dueline.files.cells.durations import DAYS_UNDER_HOURS, NOT_A_DURATION, parse_duration
from dueline.files.cells.error_cells import REASONS, report_errors
from dueline.files.cells.headers import COSTS
from dueline.files.cells.numbers import find_decimal_mark, parse_number
from dueline.files.cells.table import BLANKS, CellError, Column, Faults, StoredNumber
from dueline.files.tables.options import ReadOptions
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import LARGEST, Floats
from dueline.model.errors import InputError
from dueline.model.fields import AMOUNT, MONEY, list_job_columns

MOMENTS = (*headers.MOMENTS, "date", "break_start", "break_end", "days_off")
UNTIMED = (*list_job_columns(MONEY, AMOUNT), "quantity", "base_quantity", "efficiency")
"""The fields whose numbers are the same in any unit of time."""
_PRICES = (*COSTS, *list_job_columns(MONEY))
_SHARES = ("speed", "time_factor", "efficiency")
_AMOUNTS = (*headers.RATES, *_SHARES, *UNTIMED)
# These pass in real time, where a day has 24 hours whatever the shifts are.
_REAL_TIME = ("wait", "stop")
_NEVER = frozenset(("inf", "Inf", "∞"))
_PACES = ("speed", "time_factor", "rate", "base_quantity")
_MONEY = r"[$€£₴₽¥]|\b(?:USD|EUR|GBP|UAH|RUB)\b|(?:грн|руб)\.?"
_PIECES = r"(?:pcs|pc|pieces|units|шт)\.?$"


class Kind(IntEnum):
    """What a cell turned out to hold. All but bare numbers are in seconds."""

    BLANK = 0
    BARE = 1
    SPAN = 2
    TIME_OF_DAY = 3
    DATE = 4
    DATE_AND_TIME = 5


class Values(NamedTuple):
    """A column's cells. `offset` is NaN unless a time states its distance from UTC."""

    value: Floats
    kind: Floats
    offset: Floats

    def any(self, *kinds: Kind) -> bool:
        """Tell whether some cell is of one of these kinds."""
        return bool(np.isin(self.kind, kinds).any())


Value = tuple[float, Kind, float]
_BLANK: Value = (np.nan, Kind.BLANK, np.nan)


def is_span(column: Column) -> bool:
    """Tell whether a column is read as lengths of time."""
    return column.field in (*headers.SPANS, "stop") or column.is_on_machine


def parse_columns(columns: Sequence[Column], options: ReadOptions, faults: Faults) -> dict[Column, Values]:
    """Parse the columns that hold numbers or times. The others only help to decide how files are written."""
    by_file: dict[str | None, list[Column]] = {}
    for column in sorted(columns, key=lambda column: column.is_option):
        by_file.setdefault(None if column.is_option else column.origin.file, []).append(column)
    parsed = {}
    usual_mark = usual_order = None
    for file, group in by_file.items():
        used = [each for each in group if is_span(each) or each.field in (*MOMENTS, *_AMOUNTS)]
        others = [each for each in group if each.field in (None, *headers.ACTUAL_TIMES)]
        for column in sorted(set(group).difference(used, others), key=lambda column: column.header):
            report_errors(column, faults)
        moments = [each for each in used if each.field in MOMENTS]
        order = options.date_order or find_date_order(moments, faults, others, usual_order)
        # A command line is typed afresh, so each of its values has its own mark.
        for together in [used] if file else [[each] for each in used]:
            mark = (options.decimal if file else None) or find_decimal_mark(
                together, others, options.decimal or (None if file else usual_mark)
            )
            for column in together:
                days = options.hours is None or column.field in _REAL_TIME
                parsed[column] = _apply_row_units(
                    column, _parse_column(column, mark or ".", order, days, faults), days, faults
                )
            usual_mark = usual_mark or (mark if file else None)
        usual_order = usual_order or order
    return parsed


def _apply_row_units(column: Column, values: Values, days: bool, faults: Faults) -> Values:
    if column.row_units is None:
        return values
    seconds = np.array([UNIT_SECONDS.get(unit or "", np.nan) for unit in column.row_units])
    stated = (values.kind == Kind.BARE) & ~np.isnan(seconds)
    faults.add(column, np.flatnonzero(stated & (seconds == UNIT_SECONDS["d"]) & (not days)).tolist(), DAYS_UNDER_HOURS)
    return Values(
        np.where(stated, values.value * seconds, values.value), np.where(stated, Kind.SPAN, values.kind), values.offset
    )


def _parse_column(column: Column, mark: str, order: str | None, days: bool, faults: Faults) -> Values:
    if column.unit == "d" and not days:
        raise InputError(column.cite(), " ", DAYS_UNDER_HOURS, code="days-under-hours", place=column.locate())
    if column.field in MOMENTS and not column.is_option and (dates := unpack_dates(column)):
        column = replace(column, cells=dates)
    if (plain := _parse_plain_numbers(column, mark)) is not None:
        return Values(plain, np.full(len(plain), float(Kind.BARE)), np.broadcast_to(np.nan, len(plain)))
    parse: Callable[[str], Value]
    if column.field in MOMENTS:
        parse = partial(_parse_moment, mark=mark, order=order, days=days)
    elif is_span(column):
        parse = partial(_parse_span, mark=mark, minutes_first=column.unit == "mm:ss", days=days)
    else:
        parse = partial(_parse_amount, mark=mark, field=str(column.field))
    index_of = {cell: index for index, cell in enumerate(dict.fromkeys(column.cells))}
    blanks = _NEVER | BLANKS if column.is_on_machine else BLANKS
    values, reasons = np.empty((len(index_of), 3)), {}
    for cell, index in index_of.items():
        try:
            values[index] = _BLANK if cell in blanks and not column.is_option else parse(cell)
        except CellError as fault:
            # Not blank, so that nothing reports the cell a second time as missing.
            values[index], reasons[cell] = (1, Kind.BARE, np.nan), REASONS.get(cell, fault.args)
    faults.add_values(column, reasons)
    return Values(*values[np.fromiter(map(index_of.get, column.cells), np.intp, len(column.cells))].T)


def _parse_plain_numbers(column: Column, mark: str) -> Floats | None:
    """The common case at NumPy's speed: nothing but digits and the decimal mark in any cell."""
    cells, text = column.cells, "".join(column.cells)
    if column.field in _PACES or not re.fullmatch(rf"[0-9{mark}]*", text):
        return None
    try:
        numbers = np.array(cells if mark == "." else " ".join(cells).replace(",", ".").split(" "), dtype=float)
    except ValueError:
        return None
    return numbers if numbers.max(initial=0) <= LARGEST else None


def _parse_span(cell: str, *, mark: str, minutes_first: bool, days: bool) -> Value:
    value, has_unit = parse_duration(cell, mark, minutes_first=minutes_first, days=days)
    if value < 0:
        raise CellError("is a negative duration. Give 0 or more.")
    return value, Kind.SPAN if has_unit else Kind.BARE, np.nan


def _parse_moment(cell: str, *, mark: str, order: str | None, days: bool) -> Value:
    if stamp := parse_timestamp(cell, order):
        kind = Kind.TIME_OF_DAY if stamp.midnight is None else Kind.DATE_AND_TIME
        offset = np.nan if stamp.offset is None else stamp.offset
        return (stamp.midnight or 0) + (stamp.time or 0), Kind.DATE if stamp.time is None else kind, offset
    try:
        value, has_unit = parse_duration(cell, mark, days=days)
    except CellError as fault:
        if fault.args != (NOT_A_DURATION,):
            raise
        raise CellError("is not a date or a time. Write it as 2027-03-31 18:00, 18:00 or a number.") from None
    return value, Kind.SPAN if has_unit else Kind.BARE, np.nan


def _parse_amount(cell: str, *, mark: str, field: str) -> Value:
    share = 0.01 if field in _SHARES and cell.endswith("%") else 1
    if type(cell) is not StoredNumber:
        cell = re.sub(_MONEY if field in _PRICES else "[%x×]$" if field in _SHARES else _PIECES, "", cell)
        cell = cell.strip()
    value = parse_number(cell, mark) * share
    if field in _PACES and value < 1 / LARGEST:
        raise CellError(f"is too low for a {field.replace('_', ' ')}. Give a number above 0.")
    if value < 0:
        raise CellError("is negative. Give 0 or more.")
    return value, Kind.BARE, np.nan
