"""When jobs really began and ended: the columns Actual start and Actual end, on the problem's clock."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.table import Column, Faults, Table
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.values import Kind, Values, parse_columns
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.errors import warn
from dueline.model.hours import DAY
from dueline.model.problem import Problem
from dueline.model.text import enquote, pluralize

_NOISE = 1e-7


class ActualTimes(NamedTuple):
    """For each row, as times of the problem, with NaN where it does not say. `ago` is the real time since its end."""

    start: Floats
    end: Floats
    ago: Floats


def read_actual_times(table: Table, problem: Problem, options: ReadOptions, now: float) -> ActualTimes:
    """Read both columns, and warn of the times that cannot be true. `now` is the present where there is no clock."""
    blank, clock = np.full(len(table.rows), np.nan), problem.clock
    # Each is parsed as any start or end is. The other columns help to tell the day from the month.
    own = {side: replace(each, field=side) for side in ("start", "end") if (each := table.get_filled(f"actual_{side}"))}
    if not own:
        return ActualTimes(blank, blank, blank)
    others = [replace(each, field=None) for each in table.columns]
    options, faults = replace(options, unit=problem.unit), Faults()
    parsed = parse_columns([*own.values(), *others], options, faults)
    faults.raise_if_any()
    ago, is_day = {"start": blank, "end": blank}, dict.fromkeys(("start", "end"), np.zeros(len(blank), bool))
    for side, column in own.items():
        values = parsed[column]
        is_usable = (values.kind >= Kind.TIME_OF_DAY) == (clock is not None)
        why = "is no date" if clock else "is on the clock, and the plan has none"
        _warn_of(
            column, ~is_usable & (values.kind != Kind.BLANK), f"{why}, so its time is not used", "actual-time-unused"
        )
        is_day[side] = values.kind == Kind.DATE
        passed = _measure_time_since(values, clock) if clock else now - _to_numbers(column, values, problem.unit)
        passed = np.where(is_usable, passed, np.nan)
        text = "is after the plan's start, and is taken as that start. Mend it, or plan from a later time"
        _warn_of(column, passed < -_NOISE, text, "actual-time-ahead")
        ago[side] = passed
    if clock is not None:  # a day with no time lasts until its end
        ago["end"] = ago["end"] - is_day["end"] * DAY / UNIT_SECONDS[clock.unit]
    if "end" in own:
        is_backwards = (ago["end"] > ago["start"] + _NOISE) & (ago["start"] >= -_NOISE)
        text = "is before the job's actual start. The job is taken as done then. Mend one of the two"
        _warn_of(own["end"], is_backwards, text, "actual-end-before-start")
    # A day alone does not say how much of a running job is done.
    since_start, since_end = np.where(is_day["start"], np.nan, np.maximum(ago["start"], 0)), np.maximum(ago["end"], 0)
    return ActualTimes(_to_times(since_start, clock, now), _to_times(since_end, clock, now), since_end)


def _to_numbers(column: Column, values: Values, unit: str | None) -> Floats:
    seconds = UNIT_SECONDS[unit or "s"]
    own = UNIT_SECONDS.get(column.unit or "", seconds) if unit else seconds
    return values.value * np.where(values.kind == Kind.SPAN, 1 / seconds, own / seconds)


def _measure_time_since(values: Values, clock: Clock) -> Floats:
    """In real time. A time with no date is the last such time."""
    present = zones.to_wall_seconds(clock.start)
    walls = np.where(values.kind >= Kind.TIME_OF_DAY, values.value, present)
    walls = np.where(values.kind == Kind.TIME_OF_DAY, present - (present - walls) % DAY, walls)
    is_stated = ~np.isnan(values.offset) & (values.kind > Kind.TIME_OF_DAY) & (clock.zone is not None)
    instants = np.where(is_stated, walls - values.offset, zones.to_instants(clock.zone, walls))
    passed: Floats = (_find_start_instant(clock) - instants) / UNIT_SECONDS[clock.unit]
    return passed


def _find_start_instant(clock: Clock) -> float:
    return float(replace(clock, hours=None, days_off=()).instants(np.zeros(1))[0])


def _to_times(ago: Floats, clock: Clock | None, now: float) -> Floats:
    if clock is None:
        return now - ago
    instants = _find_start_instant(clock) - np.nan_to_num(ago) * UNIT_SECONDS[clock.unit]
    return np.where(np.isnan(ago), np.nan, clock.times_at(np.round(instants, 3)))


def _warn_of(column: Column, is_wrong: NDArray[np.bool_], fault: str, code: str) -> None:
    """One warning for all the rows of a column that have the fault."""
    if count := int(is_wrong.sum()):
        at = int(is_wrong.argmax())
        more = f" The same holds for {pluralize(count - 1, 'more row')}." * (count > 1)
        text = f"{column.describe(at)}: {enquote(column.cells[at])} {fault}.{more}"
        warn(text, code=code, place=column.locate(at), count=count)
