"""The start and end of each row of a saved plan, which may have been edited, on a problem's scale."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.table import Faults
from dueline.files.plans.plan_loading import NUMBERS, LoadedPlan
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import Kind, parse_columns
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.errors import InputError, notify
from dueline.model.problem import Problem
from dueline.model.text import counted

Columns = dict[str, Floats]
Mask = NDArray[np.bool_]


def plan_times(plan: LoadedPlan, problem: Problem) -> tuple[Floats, Floats, Floats]:
    """Each row's start, end and position. An end is NaN where it is left to be worked out."""
    clock = plan.saved.clock or problem.clock
    found = _parsed_in_best_order(plan, replace(plan.options, unit=plan.saved.unit or problem.unit), clock)
    start, end, duration, due = (found[field] for field in ("start", "end", "duration", "due"))
    due_from = np.where(np.isnan(found["due_from"]), due, found["due_from"])
    # The columns that were worked out from the end still show where it was.
    implied_end = np.where(np.isnan(end), start + duration, end)
    end_edited = _differ(found["earliness"], np.maximum(due_from - implied_end, 0))
    end_edited |= _differ(found["tardiness"], np.maximum(implied_end - due, 0))
    end_pinned = (found["earliness"] + found["tardiness"] > 0) | (due_from == due)
    left_behind = _differ(end - start, duration) & end_pinned & ~end_edited
    if clock is not None:
        # In JSON the numbers are the plan. In a spreadsheet, people edit the dates.
        numbers_rule = end_edited | _differ(end - start, duration) | plan.is_json
        new_start, new_end = (_edited(clock, found, field, numbers_rule) for field in ("start", "end"))
        if plan.is_json and not _shown_as(clock, start, found["start_at"])[~np.isnan(found["start_at"])].all():
            notify(f"{plan.table.origin}: some start and start_at disagree. In JSON, the numbers count.")
        left_behind = (left_behind | _differ(new_start, start)) & (new_end == end)
        start, end = new_start, new_end
    if left_behind.any():
        moved = counted(int(left_behind.sum()), "job")
        notify(f"{plan.table.origin}: only the start was edited for {moved}, so the end moves with it.")
        end = np.where(left_behind, np.nan, end)
    return rescaled(start, plan, problem), rescaled(end, plan, problem, ending=True), found["position"]


def rescaled(times: Floats, plan: LoadedPlan, problem: Problem, *, ending: bool = False) -> Floats:
    """The same moments, counted from the problem's start and in its unit."""
    unit, old, _ = plan.saved
    new = problem.clock
    if old is None or new is None or old == new:
        same = not unit or not problem.unit or unit == problem.unit
        return times if same else times * UNIT_SECONDS[str(unit)] / UNIT_SECONDS[str(problem.unit)]
    known = ~np.isnan(times)
    instants = old.instants(times[known], ending=ending)
    if old.zone is None or new.zone is None:
        instants = zones.instants_of(new.zone, instants + zones.offsets_at(old.zone, instants))
    result = times.copy()
    result[known] = new.times_at(instants)
    return result


def _differ(first: Floats, second: Floats) -> Mask:
    """False where either is unknown."""
    return np.abs(first - second) > 1e-6 + 1e-9 * np.abs(first)


def _edited(clock: Clock, found: Columns, field: str, numbers_rule: Mask) -> Floats:
    """A time is in the plan twice. The exact number counts, unless the date beside it is what was changed."""
    number, dated = found[field], found[f"{field}_at"]
    # The end of a job of no duration is shown as its start.
    shown = _shown_as(clock, number, dated) | _shown_as(clock, number, dated, ending=True)
    return np.where(np.isnan(dated) | shown | (numbers_rule & ~np.isnan(number)), number, dated)


def _shown_as(clock: Clock, number: Floats, dated: Floats, *, ending: bool = False) -> Mask:
    """Whether a date is the number on the wall clock, to the second, or to the minute as Excel saves it."""
    walls = []
    for times in (number, dated):
        instants = np.round(clock.instants(np.nan_to_num(times), ending=ending))
        walls.append(instants + zones.offsets_at(clock.zone, instants))
    alike = (np.abs(walls[0] - walls[1]) <= 1) | (walls[0] // 60 * 60 == walls[1])
    return np.asarray(alike & ~np.isnan(number) & ~np.isnan(dated))


def _parsed_in_best_order(plan: LoadedPlan, options: ReadOptions, clock: Clock | None) -> Columns:
    """Excel rewrites dates in the local order. The numbers beside them show which that was."""
    dates = plan.table.column("start_at")
    if clock and dates and plan.table.column("start") and not all(cell[:4].isdigit() for cell in dates.cells):
        readings = []
        for order in ("dmy", "mdy"):
            with suppress(InputError):
                found = _parsed(plan, replace(options, date_order=order), clock)
                readings.append((_shown_as(clock, found["start"], found["start_at"]).sum(), found))
        if len({agreeing for agreeing, _ in readings}) == 2:
            return max(readings, key=lambda reading: reading[0])[1]
    return _parsed(plan, options, clock)


def _parsed(plan: LoadedPlan, options: ReadOptions, clock: Clock | None) -> Columns:
    # As a start, a cell may be a number or a date, and a date without a time is that day's first moment.
    columns = {
        str(column.field): replace(column, field="start", unit=column.unit or options.unit or "s")
        for column in plan.table.columns
        if column.field in (*NUMBERS, "start_at", "end_at") and column.field != "cost"
    }
    faults = Faults()
    parsed = parse_columns(list(columns.values()), options, faults)
    starts = [columns[field] for field in ("start_at", "start") if field in columns]
    unplanned = np.all([parsed[column].kind == Kind.BLANK for column in starts], axis=0)
    faults.add(starts[0], np.flatnonzero(unplanned).tolist(), "is no start. Fill it in, or delete the row.")
    faults.raise_if_any()
    if clock is None and any(values.any(Kind.TIME_OF_DAY, Kind.DATE, Kind.DATE_AND_TIME) for values in parsed.values()):
        raise InputError(f"{plan.table.origin} has clock times, but does not say when the plan starts. Give --start.")
    timescale = Timescale(parsed, options, clock)
    blank = np.full(len(plan.table.rows), np.nan)
    return dict.fromkeys((*NUMBERS, "start_at", "end_at"), blank) | {
        field: timescale.numbers(column) for field, column in columns.items()
    }
