"""Typed values, from a workbook, a frame or a caller, as the text that a person would type for them."""

from datetime import date, datetime, time, timedelta
from numbers import Number
from unicodedata import normalize

from dueline.files.cells.table import Exact

_DAY = timedelta(days=1)
_HALF_SECOND = timedelta(milliseconds=500)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return normalize("NFC", value)
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else Exact(repr(float(value)))
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, time):
        return value.isoformat("auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, timedelta):
        return _span_text(value.total_seconds())
    return Exact(value) if isinstance(value, Number) else str(value)


def sheet_cell_text(value: object) -> str:
    """As `cell_text`, less the noise of a spreadsheet, which keeps all times as fractions of a day."""
    if isinstance(value, date) and value.year <= 1900:
        # A time of 24 hours or more, formatted as h:mm. Excel counts a 29 February 1900 that never was.
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - datetime(1899, 12, 31) + _DAY * (moment >= datetime(1900, 3, 1))
    if isinstance(value, timedelta):
        value = timedelta(seconds=round(value.total_seconds(), 2))
    elif isinstance(value, datetime) and value.microsecond and value.year < 9999:
        value = (value + _HALF_SECOND).replace(microsecond=0)
    elif isinstance(value, time) and value.microsecond:
        value = (datetime.combine(date.min, value) + _HALF_SECOND).replace(microsecond=0).time()
    return cell_text(value)


def _span_text(seconds: float) -> str:
    sign = "-" if seconds < 0 else ""
    hours, rest = divmod(abs(seconds), 3600)
    if rest % 1:
        return f"{sign}PT{abs(seconds):f}S"
    parts = zip((hours, *divmod(rest, 60)), "hms", strict=True)
    return sign + (" ".join(f"{amount:.0f}{unit}" for amount, unit in parts if amount) or "0m")
