"""Dates and times as people write them, and the one order of day and month in a file."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from dueline.files.cells.lexicon import UNSPACED, fold
from dueline.files.cells.numbers import to_ascii_signs
from dueline.files.cells.spelled_dates import index_months, simplify_date, simplify_time
from dueline.files.cells.table import BLANKS, MOST_FAULTS_SHOWN, CellError, Column, Faults
from dueline.model.hours import DAY
from dueline.model.notices import Remedy
from dueline.model.zones import EPOCH

_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_MONTH_NAME = r"(?P<name>[^\W\d]{3,})\.?"
_ORDINAL = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_REST = r"\.?(?:(?:t|,? (?:- )?)(?P<time>[0-9].*))?"
_YEAR_FIRST = r"(?P<year>[0-9]{4})(?P<by>[-./]) ?(?P<month>[0-9]{1,2})(?P=by) ?(?P<day>[0-9]{1,2})"
_YEAR_LAST = rf"(?P<first>[0-9]{{1,2}})(?P<by>[-./]) ?(?P<second>[0-9]{{1,2}})(?P=by) ?{_YEAR}"
_FORMS = [
    form + _REST
    for form in (
        _YEAR_FIRST,
        _YEAR_LAST,
        rf"{_ORDINAL}[-./ ] ?{_MONTH_NAME},?[-./ ]{_YEAR}",
        rf"{_MONTH_NAME} {_ORDINAL},? {_YEAR}",
    )
]
_TIME = re.compile(
    r"(?P<hour>[0-9]{1,2})(?:[:.](?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[-+][01][0-9](?::?[0-5][0-9])?))?"
)
_ISO = re.compile(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(:[0-9]{2})?")
# Two numbers or more, or one with a word after it.
_MAY_BE_A_STAMP = re.compile(r"\d\D+\d|\d ?[^\W\d]")
_SHORT_YEAR_FIRST = re.compile(r"[2-9][0-9]([-./])[0-9]{1,2}\1[0-9]{1,2}(?![0-9])")
_PACKED = re.compile(
    r"(20[0-9]{2})(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])(?:[ T]?([0-2][0-9]):?([0-5][0-9])(:?[0-5][0-9])?)?"
)
_DAY_AND_TIME = re.compile(r"([0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}) ([0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)")
_LONGEST = 80
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}
# Order systems write 1900-01-01 or 9999-12-31 for "no date".
_YEARS = range(1950, 2500)


class Timestamp(NamedTuple):
    """Seconds on the wall clock since 1970 for the date, since midnight for the time, and the UTC offset."""

    midnight: float | None
    time: float | None
    offset: float | None = None


def parse_timestamp(cell: str, order: str | None) -> Timestamp | None:
    """A date, a time of day or both; None for a cell that is neither."""
    if _ISO.fullmatch(cell) and int(cell[:4]) in _YEARS:
        try:
            days, time = divmod((datetime.fromisoformat(cell) - EPOCH).total_seconds(), DAY)
            return Timestamp(days * DAY, time)
        except ValueError:
            pass  # 24:00 is read below, and anything else is explained there
    # A long list has few days and few times of day, however many pairs of them.
    if parts := _DAY_AND_TIME.fullmatch(cell):
        day, time_of_day = _parse_cached(parts[1], order), _parse_cached(parts[2], None)
        if day and time_of_day:
            return Timestamp(day.midnight, time_of_day.time)
    return _parse_any_form(cell, order) if _MAY_BE_A_STAMP.search(cell) else None


@lru_cache(maxsize=4096)
def _parse_cached(part: str, order: str | None) -> Timestamp | None:
    return _parse_any_form(part, order)


def _parse_any_form(cell: str, order: str | None) -> Timestamp | None:
    found = _match_date(f"20{cell}" if order == "ymd" and _SHORT_YEAR_FIRST.match(cell) else cell)
    if found is None:
        text = _tidy(cell)
        text = simplify_time(text) if _has_words(text) else text
        return _parse_time(text) if ":" in text or text.endswith(("am", "pm", "m.")) else None
    part = found.groupdict()
    if "first" in part and order == "ymd":
        raise CellError("does not have its year first, as the other dates do. Write it as 2027-03-31.")
    if "first" in part:
        day, month = (int(part["first"]), int(part["second"]))[:: -1 if order == "mdy" else 1]
    else:
        day = int(part["day"])
        month = int(part["month"]) if "month" in part else index_months()[part["name"]]
    year = int(part["year"]) + (2000 if len(part["year"]) == 2 else 0)
    if year not in _YEARS:
        raise CellError(f"is in the year {year}, which stands for no date. Give a real date, or leave it empty.")
    try:
        midnight = float((date(year, month, day) - EPOCH.date()).days * DAY)
    except ValueError:
        reading = f" when read {_ORDER_NAMES[order]}" if order and "first" in part else ""
        raise CellError(f"is not a date in the calendar{reading}. Write it as 2027-03-31.") from None
    if part["time"] is None:
        return Timestamp(midnight, None)
    if (stamp := _parse_time(part["time"])) is None:
        raise CellError("does not end in a time of day. Write it as 2027-03-31 18:00.")
    return stamp._replace(midnight=midnight)


def unpack_dates(column: Column) -> list[str] | None:
    """The cells as 2027-03-31 18:00, if all are dates written with no marks, such as 20270331 or 202703311800."""
    if column.unit or not _PACKED.fullmatch(next((cell for cell in column.cells if cell not in BLANKS), "")):
        return None
    texts = {cell: cell for cell in BLANKS} | {"0": "", "00000000": ""}
    for cell in set(column.cells) - texts.keys():
        if not (found := _PACKED.fullmatch(cell)):
            return None
        time = f" {found[4]}:{found[5]}:{(found[6] or '00')[-2:]}" if found[4] else ""
        texts[cell] = "-".join(found.group(1, 2, 3)) + time
    return [texts[cell] for cell in column.cells]


def find_date_order(
    columns: Sequence[Column], faults: Faults, others: Iterable[Column] = (), usual: str | None = None
) -> str | None:
    """The order that a file's dates show; None if none of them needs one.

    Dates such as 03/04/2027 show nothing. For them the file's `others` columns decide, or else `usual`.
    """
    found = [_find_orders(column) for column in columns]
    dated = [(column, orders) for column, orders in zip(columns, found, strict=True) if orders]
    # In China, Japan and Korea, 27/03/15 is in 2027.
    if dated and all(
        re.search(f"[{UNSPACED}]", column.header) and all(map(_SHORT_YEAR_FIRST.match, orders))
        for column, orders in dated
    ):
        return "ymd"
    shown = {order for orders in found for order in orders.values()}
    if {"dmy", "mdy"} <= shown:
        for column, orders in zip(columns, found, strict=True):
            for order, name in _ORDER_NAMES.items():
                # Half of the list for each order, so that it shows both.
                cells = [at for at, cell in enumerate(column.cells) if orders.get(cell) == order]
                reason = f"fits only {name}, and other dates here only the opposite. Write all as 2027-03-31."
                faults.add(column, cells[: MOST_FAULTS_SHOWN // 2], reason)
        faults.raise_if_any()
    if shown != {"either"}:
        return next(iter(shown - {"either"}), None)
    hinted = {order for column in others for order in _find_orders(column).values()} - {"either"}
    if len(hinted) == 1 or usual:
        return hinted.pop() if len(hinted) == 1 else usual
    column, cell = next((column, cell) for column, orders in zip(columns, found, strict=True) for cell in orders)
    day_first, month_first = (Remedy("date_order", order) for order in _ORDER_NAMES)
    ambiguity = "could have the day or the month first. Give ", day_first, " or ", month_first, "."
    raise column.make_error(column.cells.index(cell), ambiguity, code="ambiguous-date-order")


def _find_orders(column: Column) -> dict[str, str]:
    """For each date whose meaning depends on the order: "dmy", "mdy" or "either"."""
    orders = {}
    pattern = re.compile(rf"(?:[^\W\d][^0-9]{{0,20}})?{_YEAR_LAST}(?![0-9])")
    for cell in dict.fromkeys(column.cells):
        if found := pattern.match(to_ascii_signs(cell)):
            first, second = int(found["first"]), int(found["second"])
            if first != second and 1 <= min(first, second) <= 12 and max(first, second) <= 31:
                orders[cell] = "dmy" if first > 12 else "mdy" if second > 12 else "either"
    return orders


def _tidy(cell: str) -> str:
    return " ".join(fold(to_ascii_signs(cell)).split()) if len(cell) <= _LONGEST else ""


def _has_words(text: str) -> bool:
    return bool(re.search(r"[^\W\d]", text))


def _match_date(cell: str) -> re.Match[str] | None:
    text = _tidy(cell)
    found = _match_form(text)
    if (found is None or (found["time"] and _parse_time(found["time"]) is None)) and _has_words(text):
        return _match_form(simplify_date(text)) or found
    return found


def _match_form(text: str) -> re.Match[str] | None:
    for form in _FORMS:
        found = re.fullmatch(form, text)
        # "2 hours 15" has the shape of a date too.
        if found and ("name" not in found.groupdict() or found["name"] in index_months()):
            return found
    return None


def _parse_time(text: str) -> Timestamp | None:
    found = _TIME.fullmatch(text)
    if found is None or not (found["minute"] or found["half"]):
        return None
    hour = int(found["hour"])
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    time = hour * 3600 + int(found["minute"] or 0) * 60 + float((found["second"] or "0").replace(",", "."))
    if time > DAY:
        return None
    if found["zone"] is None:
        return Timestamp(None, time)
    digits = re.sub("[^0-9]", "", found["zone"]).ljust(4, "0")
    return Timestamp(None, time, (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if "-" in found["zone"] else 1))
