"""Downtime: a row for each stop of one machine, or of all."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.table import Faults, Skip, Table
from dueline.files.problems.calendars.shifts import take_period_columns, to_time_of_day
from dueline.files.tables.columns import list_free, list_headers
from dueline.files.tables.states import parse_job_state
from dueline.files.tables.timescale import TimeCell, Timescale, read_cells, warn_if_minutes
from dueline.files.tables.values import Kind
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.errors import InputError, warn
from dueline.model.hours import DAY
from dueline.model.notices import Remedy

_HOURS_OF_A_DAY = 24


def settle_downtime(table: Table, vocabulary: Vocabulary, left_out: Collection[str]) -> Table:
    """Settle the columns, and return a copy of those that say when, beside those that are still free."""
    take_period_columns(table, vocabulary, left_out)
    if not table.get_column("start", "date"):
        text = f"{table.origin}: none of the columns {list_headers(table)} says when a stop starts. Head them Machine, "
        advice = Remedy.for_column("downtime.start"), " ", Remedy.for_column("downtime.end"), "."
        raise InputError(text, "From and To, or give ", advice, code="no-stop-columns", place=table.origin.location)
    cancelled = {at for at, cell in enumerate(table.get_cells("status")) if parse_job_state(cell) == "cancelled"}
    table.skipped += [Skip(table.rows[at], "cancelled", table.get_cells("machine")[at]) for at in sorted(cancelled)]
    table.drop(cancelled)
    columns = [replace(each) for each in table.columns if each.field in ("machine", "date", "start", "end", "duration")]
    for column in columns:
        if column.field == "duration":
            column.field = "stop"
        elif column.field in ("start", "end") and table.get_column("date"):
            column.cells = list(map(to_time_of_day, column.cells))
    return Table(table.origin, columns + list_free(table), table.rows, kind=table.kind)


def read_stops(table: Table, timescale: Timescale, faults: Faults) -> list[tuple[float, float]]:
    """Each row's stop in the plan's time. Its duration is real time, and a date alone is that whole day."""
    when, ending = table.get_column("start", "date"), table.get_column("end")
    assert when is not None
    if (lengths := table.get_column("stop")) and not table.get_filled("end") and timescale.clock is not None:
        warn_if_minutes(lengths, timescale, _HOURS_OF_A_DAY)
    stretches = []
    rows = zip(*(read_cells(table, field, timescale) for field in ("date", "start", "end", "stop")), strict=True)
    for at, (date, start, end, length) in enumerate(rows):
        stretch: tuple[float, float] | None = (0, 0)
        if not start.kind and date.kind < Kind.DATE:
            faults.add(when, [at], "is no start. Give a date, or delete the row.")
        elif not end.kind and not length.kind and start.kind not in (Kind.BLANK, Kind.DATE):
            faults.add(when, [at], "starts a stop with no end. Give it an end or a duration.")
        elif timescale.clock is None:
            last = end.number if end.kind else start.number + length.number
            stretch = (start.number, last) if last >= start.number else None
        else:
            stretch = _place_stop(timescale.clock, date, start, end, length)
        if stretch is None:
            faults.add(ending or when, [at], "is before the stop's start. Swap them, or mend the date.")
        stretches.append(stretch or (0, 0))
    if not table.get_filled("date") and Kind.TIME_OF_DAY in timescale.get_kinds(when):
        text = f"{table.origin}: a stop with no date was planned once, at the next such time. For a daily pause, "
        warn(text, "give the machine its Hours.", code="stop-without-date", place=when.locate())
    return stretches


def _place_stop(
    clock: Clock, date: TimeCell, start: TimeCell, end: TimeCell, length: TimeCell
) -> tuple[float, float] | None:
    """None for a stop that runs backwards. That shows in real time only, as a night takes no working time."""

    def instant(wall: float) -> float:
        return float(zones.to_instants(clock.zone, np.array([wall]))[0])

    def time(instant: float) -> float:
        return float(clock.times_at(np.array([instant]))[0])

    is_counted = start.kind in (Kind.BARE, Kind.SPAN) and not date.kind
    if is_counted:
        opens = zones.to_wall_seconds(clock.moment(start.number))
    elif start.kind >= Kind.DATE:
        opens = start.wall
    elif date.kind >= Kind.DATE:
        opens = date.wall // DAY * DAY + start.wall if start.kind else date.wall
    else:
        opens = _find_next_time(start.wall, zones.to_wall_seconds(clock.start))
    first = start.number if is_counted else time(instant(opens))
    if end.kind == Kind.BARE or (is_counted and end.kind == Kind.SPAN):
        return (first, end.number) if end.number >= first else None

    if end.kind >= Kind.DATE:
        closes = instant(end.wall + DAY * (end.kind == Kind.DATE))
    elif end.kind:  # from midnight to midnight is a whole day
        closes = instant(_find_next_time(end.wall, opens + (opens % DAY == 0)))
    else:
        closes = instant(opens) + length.number * UNIT_SECONDS[clock.unit] if length.kind else instant(opens + DAY)
    return (first, time(closes)) if closes >= instant(opens) else None


def _find_next_time(time_of_day: float, wall: float) -> float:
    return wall + (time_of_day - wall) % DAY
