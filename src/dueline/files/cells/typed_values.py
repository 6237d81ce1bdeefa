"""Typed values, from a workbook, a frame or a caller, as the text that a person would type for them."""

from datetime import datetime, time, timedelta
from numbers import Number
from unicodedata import normalize

from dueline.files.cells.table import StoredNumber


def format_cell(value: object) -> str:
    """Return a value as a cell's text: "" for None, ISO form for a date, "1h 30m" for a timedelta."""
    if isinstance(value, str):
        return normalize("NFC", value)
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else StoredNumber(repr(float(value)))
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, time):
        return value.isoformat("auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, timedelta):
        return _format_span(value.total_seconds())
    return StoredNumber(value) if isinstance(value, Number) else str(value)


def _format_span(seconds: float) -> str:
    sign = "-" if seconds < 0 else ""
    hours, rest = divmod(abs(seconds), 3600)
    if rest % 1:
        return f"{sign}PT{abs(seconds):f}S"
    parts = zip((hours, *divmod(rest, 60)), "hms", strict=True)
    return sign + (" ".join(f"{amount:.0f}{unit}" for amount, unit in parts if amount) or "0m")
