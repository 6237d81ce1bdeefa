"""The numbers and dates in a saved plan's table, on the plan's own scale."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.table import Faults, make_file_error
from dueline.files.plans.plan_loading import NUMBERS, LoadedPlan
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import Kind, parse_columns
from dueline.model import zones
from dueline.model.clock import Clock
from dueline.model.columns import Floats
from dueline.model.errors import InputError
from dueline.model.notices import Remedy

Columns = dict[str, Floats]
Mask = NDArray[np.bool_]

_MOMENTS = ("start", "end", "start_at", "end_at")


def parse_cells(plan: LoadedPlan, options: ReadOptions, clock: Clock | None) -> Columns:
    """Each field's numbers, NaN for blanks. Under "FIELD instant" is the very moment of a cell with a clock time.

    Excel rewrites dates in the local order. The numbers beside them show which that was.
    """
    dates = plan.table.get_column("start_at")
    if clock and dates and plan.table.get_column("start") and not all(cell[:4].isdigit() for cell in dates.cells):
        readings = []
        for order in ("dmy", "mdy"):
            with suppress(InputError):
                found = _parse_in_order(plan, replace(options, date_order=order), clock)
                readings.append((is_shown_as(clock, found["start"], found["start_at"]).sum(), found))
        if len({agreeing for agreeing, _ in readings}) == 2:
            return max(readings, key=lambda reading: reading[0])[1]
    return _parse_in_order(plan, options, clock)


def is_shown_as(clock: Clock, number: Floats, dated: Floats, *, ending: bool = False) -> Mask:
    """Whether a date is the number on the wall clock, to the second, or to the minute as Excel saves it."""
    walls = []
    for times in (number, dated):
        instants = np.round(clock.instants(np.nan_to_num(times), ending=ending))
        walls.append(instants + zones.find_offsets(clock.zone, instants))
    alike = (np.abs(walls[0] - walls[1]) <= 1) | (walls[0] // 60 * 60 == walls[1])
    return np.asarray(alike & ~np.isnan(number) & ~np.isnan(dated))


def _parse_in_order(plan: LoadedPlan, options: ReadOptions, clock: Clock | None) -> Columns:
    # As a start, a cell may be a number or a date, and a date without a time is that day's first moment.
    columns = {
        str(column.field): replace(column, field="start", unit=column.unit or options.unit or "s")
        for column in plan.table.columns
        if column.field in (*NUMBERS, *_MOMENTS) and column.field != "cost"
    }
    faults = Faults()
    parsed = parse_columns(list(columns.values()), options, faults)
    starts = [columns[field] for field in ("start_at", "start") if field in columns]
    unplanned = np.all([parsed[column].kind == Kind.BLANK for column in starts], axis=0)
    faults.add(starts[0], np.flatnonzero(unplanned).tolist(), "is no start. Fill it in, or delete the row.")
    faults.raise_if_any()
    if clock is None and any(values.any(Kind.TIME_OF_DAY, Kind.DATE, Kind.DATE_AND_TIME) for values in parsed.values()):
        text = " has clock times, but does not say when the plan starts. Give ", Remedy("start"), "."
        raise make_file_error(plan.table.origin, text, code="plan-without-start")
    scale = Timescale(parsed, options, clock)
    blank = np.full(len(plan.table.rows), np.nan)
    found = dict.fromkeys((*NUMBERS, *_MOMENTS, *(f"{field} instant" for field in _MOMENTS)), blank)
    found |= {field: scale.to_numbers(column) for field, column in columns.items()}
    if clock is not None:
        # Working time cannot tell one moment of a night from another.
        never_closed = replace(clock, hours=None, days_off=())
        scale = Timescale(parsed, options, never_closed)
        for field in columns.keys() & _MOMENTS:
            timed = np.isin(parsed[columns[field]].kind, (Kind.TIME_OF_DAY, Kind.DATE_AND_TIME))
            instants = never_closed.instants(np.where(timed, scale.to_numbers(columns[field]), 0))
            found[f"{field} instant"] = np.where(timed, instants, np.nan)
    return found
