"""Excel keeps dates, times and durations as numbers of days. Only a cell's format tells them from plain numbers."""

import re
from datetime import datetime, timedelta
from enum import Enum, auto

from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.grid_builder import GridBuilder
from dueline.model.hours import DAY


class CellFormat(Enum):
    """What a cell's number format makes of its number of days."""

    DATE = auto()
    DATE_AND_TIME = auto()
    TIME = auto()
    DURATION = auto()


# ECMA-376, part 1, 18.8.30. Those from 27 to 36 and from 50 on are East Asian.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 37), *range(50, 59)], CellFormat.DATE),
    **dict.fromkeys([*range(18, 22), 32, 33, 45, 47], CellFormat.TIME),
    22: CellFormat.DATE_AND_TIME,
    46: CellFormat.DURATION,
}
_LITERALS = r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]\[]*\]|general|standard|am/pm|a/p'
_LONGEST_FORMAT = 255
_FIRST_YEAR_DAYS = 367
_LONGEST_TIME_DAYS = 10_000
_LAST_SERIAL = 2_957_000


def classify_format(number: int, code: str | None) -> CellFormat | None:
    """What a number format shows, by its code or else its built-in number. None for a plain number."""
    if not code:
        return _BUILT_IN.get(number)
    letters = re.sub(_LITERALS, "", code[:_LONGEST_FORMAT].lower()).partition(";")[0]
    if "[" in letters:
        return CellFormat.DURATION
    has_date, has_time = re.search("[dy]|mmm", letters), re.search("[hs]", letters)
    if re.search("[#?]|(?<![.,0])0", letters) and not has_date:
        return None  # a unit without its quotes: 0.0 h
    if has_time:
        return CellFormat.DATE_AND_TIME if has_date else CellFormat.TIME
    return CellFormat.DATE if has_date or "m" in letters else None


def format_serial(sheet: GridBuilder, row: int, column: int, days: float, shows: CellFormat, *, from_1904: bool) -> str:
    """Return a cell's number of days as the text of a date, a time of day or a duration."""
    if not abs(days) < _LAST_SERIAL:
        return format_cell(days)
    seconds = round(days * DAY)
    if shows is not CellFormat.DURATION and 0 <= seconds < DAY:
        return format_cell((datetime.min + timedelta(seconds=seconds)).time())
    # 26:00 in the format h:mm shows as 2:00, and is no date in the calendar's first days.
    if shows is CellFormat.DURATION or days < (_LONGEST_TIME_DAYS if shows is CellFormat.TIME else _FIRST_YEAR_DAYS):
        return format_cell(timedelta(seconds=round(days * DAY, 2)))
    moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(seconds=seconds)
    return sheet.format_moment(row, column, moment, shows_time=shows is not CellFormat.DATE)
