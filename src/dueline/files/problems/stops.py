"""Downtime: a row for each stop of one machine, or of all."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.table import Faults, Skipped, Table
from dueline.files.problems.shifts import as_time_of_day
from dueline.files.tables.columns import offered, take_by_header, take_chosen
from dueline.files.tables.states import job_state
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import Kind
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.errors import InputError, warn
from dueline.model.hours import DAY


def understand_downtime(table: Table, vocabulary: Vocabulary, left_out: Collection[str]) -> Table:
    """Settle the columns, and return a copy of those that say when."""
    take_chosen(table, vocabulary.chosen, left_out)
    take_by_header(table, vocabulary)
    if not (table.column("start") or table.column("date")):
        raise InputError(
            f"{table.origin}: none of the columns {offered(table)} says when a stop starts. Head them Machine, From "
            "and To, or give --column downtime.start=HEADER --column downtime.end=HEADER."
        )
    cancelled = {at for at, cell in enumerate(table.cells("status")) if job_state(cell) == "cancelled"}
    table.skipped += [Skipped(table.rows[at], "cancelled", table.cells("machine")[at]) for at in sorted(cancelled)]
    columns = [replace(each) for each in table.columns if each.field in ("machine", "date", "start", "end", "duration")]
    for column in columns:
        if column.field == "duration":
            column.field = "stop"
        elif column.field in ("start", "end") and table.column("date"):
            column.cells = list(map(as_time_of_day, column.cells))
    rows = Table(table.origin, columns, table.rows, kind=table.kind)
    rows.drop(cancelled)
    return rows


def stretches_of(table: Table, timescale: Timescale, faults: Faults) -> list[tuple[float, float]]:
    """Each row's stop in the plan's time. Its duration is real time, and a date alone is that whole day."""
    (date, dated), (start, starts), (end, ends) = (
        _walls(table, field, timescale) for field in ("date", "start", "end")
    )
    length = timescale.numbers(column) if (column := table.column("stop")) else np.full(len(date), np.nan)
    counted = np.isin(starts, (Kind.BARE, Kind.SPAN)) & (dated == Kind.BLANK)
    whole_day = (starts == Kind.DATE) | ((starts == Kind.BLANK) & (dated == Kind.DATE))
    when = table.column("start") or table.column("date")
    assert when is not None
    faults.add(
        when, _rows((starts == Kind.BLANK) & (dated < Kind.DATE)), "is no start. Give a date, or delete the row."
    )
    open_ended = (ends == Kind.BLANK) & np.isnan(length) & ~whole_day & ((starts != Kind.BLANK) | (dated >= Kind.DATE))
    faults.add(when, _rows(open_ended), "starts a stop with no end. Give it an end or a duration.")

    first, last = timescale.numbers(when), _numbers(table, "end", timescale)
    last = np.where(np.isnan(last), first + length, last)
    if (clock := timescale.clock) is not None:
        now = zones.wall_seconds(clock.start)
        if (undated := (starts == Kind.TIME_OF_DAY) & (dated == Kind.BLANK)).any():
            warn(
                f"{table.origin}, row {table.rows[int(undated.argmax())]}: a stop with no date was planned once, at "
                "the next such time. For a daily pause, give the machine its Hours."
            )
        start = np.where(starts >= Kind.DATE, start, np.where(starts == Kind.BLANK, date, date // DAY * DAY + start))
        start = np.where(undated, now + (_walls(table, "start", timescale)[0] - now) % DAY, start)
        same_day = np.isin(ends, (Kind.TIME_OF_DAY, Kind.SPAN)) & ~counted
        end = np.where(same_day, start + ((end - start) % DAY), end + DAY * (ends == Kind.DATE))
        end = np.where(same_day & (end == start) & (start % DAY == 0), end + DAY, end)
        end = np.where((ends == Kind.BLANK) & np.isnan(length), start + DAY, end)
        begins = np.where(counted, clock.instants(np.nan_to_num(first) * counted), _instants(timescale, start))
        by_length = begins + np.nan_to_num(length) * UNIT_SECONDS[clock.unit]
        closes = np.where((ends == Kind.BLANK) & ~np.isnan(length), by_length, _instants(timescale, end))
        in_numbers = (ends == Kind.BARE) | (counted & (ends == Kind.SPAN))
        # In real time, as a stop that runs backwards through a night takes no working time either way.
        backwards = ~in_numbers & (closes < begins)
        first = np.where(counted, first, clock.times_at(begins))
        last = np.where(in_numbers, last, np.where(backwards, -np.inf, clock.times_at(closes)))
    if column := table.column("end"):
        faults.add(
            column,
            _rows((last < first) & (ends != Kind.BLANK)),
            "is before the stop's start. Swap them, or mend the date.",
        )
    return list(zip(first.tolist(), last.tolist(), strict=True))


def _walls(table: Table, field: str, timescale: Timescale) -> tuple[Floats, Floats]:
    if (column := table.column(field)) is None:
        return np.full(len(table.rows), np.nan), np.zeros(len(table.rows))
    return timescale.walls(column), timescale.kinds(column)


def _numbers(table: Table, field: str, timescale: Timescale) -> Floats:
    return np.full(len(table.rows), np.nan) if (column := table.column(field)) is None else timescale.numbers(column)


def _instants(timescale: Timescale, walls: Floats) -> Floats:
    """Cells that are no dates give the plan's start."""
    assert timescale.clock is not None
    is_date = (walls > -20 * 365 * DAY) & (walls < 550 * 365 * DAY)
    return zones.instants_of(timescale.clock.zone, np.where(is_date, walls, zones.wall_seconds(timescale.clock.start)))


def _rows(where: np.ndarray) -> list[int]:
    return np.flatnonzero(where).tolist()
