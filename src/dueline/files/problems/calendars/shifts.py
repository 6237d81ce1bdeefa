"""Tables that say when machines are open: which column is which. A table of machines may be one too."""

import re
from collections.abc import Collection
from dataclasses import replace

from dueline.files.cells.headers import Vocabulary, find_header_unit, has_word, to_phrase
from dueline.files.cells.lexicon import get_words
from dueline.files.cells.table import Column, StoredNumber, Table, make_file_error
from dueline.files.cells.weekdays import find_weekdays
from dueline.files.tables.columns import (
    BY_HEADER,
    leave_out_misfit,
    list_free,
    list_headers,
    take_by_header,
    take_chosen,
)
from dueline.files.tables.shapes import is_date, is_mostly, is_value, sample
from dueline.files.tables.states import is_up, parse_flag
from dueline.model.notices import Remedy

ON_DAY = tuple(f"on {day}" for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"))
"""The fields of a table with a column for each day of the week."""
TIMES_OF_DAY = ("start", "end", "break_start", "break_end")
SHIFT_FIELDS = (*TIMES_OF_DAY, *ON_DAY, "date", "weekday", "hours", "break", "break_hours", "working", "day_off")

BY_STOPS = "some of its cells say that a machine is down"
_LENGTH = "shift_length"
_NO_STRETCH = ("harmless", "repeats")
_A_SHIFT = re.compile(r"[0-9]\s*(?:[ap]\.?m\.?|h)?\s*(?:[-–—~]|[^\W\d]{1,4})\s*[0-9]{1,2}(?:\b|[:.hap])|24/7", re.I)


def settle_calendar(table: Table, vocabulary: Vocabulary, left_out: Collection[str]) -> Table:
    """Settle a calendar's columns, and return a copy of those that say when machines are open."""
    take_period_columns(table, vocabulary, left_out)
    for column in list_free(table)[:100] if not table.get_column("working") else ():
        if any(parse_flag(cell) is None and is_up(cell) is False for cell in sample(column)):
            column.take_for("working", BY_STOPS)
            break
    flagged = table.get_column("date") and table.get_column("working", "day_off")
    lists_days_off = flagged and not table.get_column("start", "end")
    if not settle_shift_columns(table) and table.rows and not lists_days_off:
        text = f": none of the columns {list_headers(table)} says when a shift starts and ends. Head them "
        advice = Remedy.for_column("calendar.start"), " ", Remedy.for_column("calendar.end"), "."
        raise make_file_error(table.origin, text, "Start and End, or give ", advice, code="no-shift-columns")
    return select_shift_columns(table)


def take_period_columns(table: Table, vocabulary: Vocabulary, left_out: Collection[str]) -> None:
    """Take the columns of shifts or stops, whose start and end may be called anything: "Outage start", "end_ts"."""
    take_chosen(table, vocabulary.chosen, left_out)
    take_by_header(table, vocabulary)
    timed = [
        column
        for column in list_free(table)[:100]
        if is_mostly(column, is_value) and not any(has_word(column.header, f"hints.{each}") for each in _NO_STRETCH)
    ]
    for field, other in (("start", "end"), ("end", "start")):
        found = [each for each in timed if has_word(each.header, f"shared.{field}")]
        found = [each for each in found if not has_word(each.header, f"shared.{other}")]
        if len(found) == 1 and not (table.get_column(field) or table.get_column("hours") or field in vocabulary.chosen):
            found[0].take_for(field, BY_HEADER, find_header_unit(found[0].header))


def settle_shift_columns(table: Table) -> bool:
    """Hold the headers to their cells, and say whether the table gives shifts."""
    date = None if table.get_column("weekday") else table.get_filled("date")
    if date and not is_mostly(date, is_date) and any(find_weekdays(sample(date)).values()):
        date.field = "weekday"
    if (hours := table.get_filled("hours")) and hours.evidence == BY_HEADER and not is_mostly(hours, is_shift):
        if table.get_column("end") is None and all(map(_find_shift_end, table.get_cells("start"), hours.cells)):
            hours.field, hours.evidence = _LENGTH, "it stands beside a start with no end"
        else:
            hours.leave_out("its cells are no shifts", None if table.get_column("end") else "capacity")
    if (pause := table.get_filled("break")) and is_mostly(pause, _is_range):
        pause.field = "break_hours"
    leave_out_misfit(table.get_column("working"), lambda cell: is_up(cell) is not None, "capacity")
    free = list_free(table)[:100]
    if not table.get_column("hours", "end"):
        for column in [
            each for each in free if is_mostly(each, _is_range) and not find_weekdays([each.header]).get(each.header)
        ][:1]:
            column.take_for("hours", "its cells are shifts")
    days = _find_day_columns(free)
    for column, day in days.items():
        column.take_for(ON_DAY[day], BY_HEADER)
    return bool(
        table.get_filled("hours")
        or (table.get_filled("start") and (table.get_filled("end") or table.get_column(_LENGTH)))
        or any(is_mostly(each, is_shift) for each in days)
    )


def is_shift(cell: str) -> bool:
    """Tell whether a cell looks like a shift, such as "6-14" or "8am to 4pm"."""
    return bool(_A_SHIFT.search(cell)) and not is_date(cell)


def _is_range(cell: str) -> bool:
    return bool(re.search(r"[0-9][:.][0-9]{2}\s*(?:[ap]m)?\s*(?:[-–—~]|to)\s*[0-9]{1,2}[:.][0-9]{2}", cell, re.I))


def _find_day_columns(free: list[Column]) -> dict[Column, int]:
    named = find_weekdays([column.header for column in free])
    days = {column: named[column.header][0] for column in free if len(named.get(column.header, [])) == 1}
    return days if len(set(days.values())) == len(days) >= 5 else {}


def select_shift_columns(table: Table) -> Table:
    """A copy of the columns that say when, with bare hours such as 6, 6.30 or 0630 written as times of day."""
    columns = [replace(each) for each in table.columns if each.field in (*SHIFT_FIELDS, "machine")]
    start = table.get_column("start")
    by_day = any(column.field in ("date", "weekday", *ON_DAY) for column in columns)
    if by_day or (start and to_phrase(start.header) in get_words("shared.shift_start")):
        for column in columns:
            if column.field in TIMES_OF_DAY and column.unit in (None, "h"):
                column.cells, column.unit = list(map(to_time_of_day, column.cells)), None
    if length := table.get_column(_LENGTH):
        ends = list(map(_find_shift_end, table.get_cells("start"), length.cells))
        columns.append(replace(length, field="end", cells=ends, unit=None))
    # A free column may yet turn out to name the machines.
    return Table(table.origin, columns + list_free(table) * (table.kind == "calendar"), table.rows, kind=table.kind)


def _find_shift_end(start: str, hours: str) -> str:
    """The time of day at which so many hours are over; nothing if the cells are no such pair."""
    opens = re.fullmatch("([0-9]{1,2}):([0-9]{2})(?::00)?", start)
    length = float(hours.replace(",", ".")) if re.fullmatch("[0-9]{1,2}(?:[.,][0-9]+)?", hours) else 0
    if not opens or not 0 < length < 24:
        return ""
    minutes = int(opens[1]) * 60 + int(opens[2]) + round(length * 60)
    return f"{minutes // 60 % 24}:{minutes % 60:02}"


def to_time_of_day(cell: str) -> str:
    """A number that was stored as one is in decimal hours, but typed 6.30 is half past six."""
    found = re.fullmatch(
        "([0-9]{1,2})([0-5][0-9])" if type(cell) is StoredNumber else "([0-9]{1,2})[.h]?([0-5][0-9])", cell
    )
    if found:
        return f"{found[1]}:{found[2]}" if int(found[1]) <= 24 else cell
    if not re.fullmatch("[0-9]{1,2}(?:[.,][0-9]+)?h?", cell):
        return cell
    minutes = round(float(cell.replace(",", ".").removesuffix("h")) * 60)
    return f"{minutes // 60}:{minutes % 60:02}" if minutes <= 24 * 60 else cell
