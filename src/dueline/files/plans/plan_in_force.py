"""A saved plan as the plan in force: every row, whether or not today's list still has its job."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime

import numpy as np

from dueline.files.cells.headers import split_unit
from dueline.files.cells.numbers import find_number
from dueline.files.cells.table import Column
from dueline.files.plans.plan_basis import parse_links
from dueline.files.plans.plan_csv import unguard_cell
from dueline.files.plans.plan_loading import LoadedPlan
from dueline.files.plans.plan_matching import list_row_keys, list_row_machines
from dueline.files.plans.plan_times import read_plan_times
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.due_dates import to_time
from dueline.model.in_force import PlanInForce
from dueline.model.problem import Problem


def build_plan_in_force(plan: LoadedPlan, problem: Problem) -> PlanInForce:
    """Today's problem lends its clock and unit to a plan that states none."""
    table, clock, unit = plan.table, plan.saved.clock or problem.clock, plan.saved.unit or problem.unit
    start, end, position, _ = read_plan_times(
        plan, Problem(durations=[], clock=clock, unit=clock.unit if clock else unit)
    )
    jobs = list_row_keys(table, problem)
    after = list(map(parse_links, get_texts(plan, "after")))
    names = {job.name for job in jobs}
    has_links = any(after) and (plan.basis is not None or plan.is_json or all(map(names.issuperset, after)))
    # A planner's own column of setups may have come along with the jobs.
    has_setups = plan.is_json or _find_column(plan, "setup_start") is not None
    tardiness = _parse_lengths(plan, table.get_column("tardiness"), unit)
    return PlanInForce(
        label=table.origin.file,
        unit=unit,
        clock=clock,
        basis=plan.basis,
        jobs=jobs,
        machine=list(list_row_machines(table, problem)),
        family=[text or None for text in get_texts(plan, "family")],
        after=after if has_links else None,
        position=position,
        start=start,
        end=end,
        duration=_parse_lengths(plan, table.get_column("duration"), unit),
        setup=_parse_lengths(plan, _find_column(plan, "setup") if has_setups else None, unit),
        wait=_parse_lengths(plan, _find_column(plan, "wait"), unit),
        due=_find_due_dates(plan, unit, end, tardiness),
        tardiness=tardiness,
    )


def get_texts(plan: LoadedPlan, field: str) -> Sequence[str]:
    """Return the cells of a plan's column as they were typed. They are empty if it has no such column."""
    column, separator = _find_column(plan, field), plan.table.origin.separator
    if column is None:
        return [""] * len(plan.table.rows)
    return [unguard_cell(cell, separator) for cell in column.cells] if separator else column.cells


def _find_due_dates(plan: LoadedPlan, unit: str | None, end: Floats, tardiness: Floats) -> Floats:
    """JSON states due dates only on a clock. Without one, it shows those of the late jobs."""
    if not plan.is_json:
        return _parse_lengths(plan, _find_column(plan, "due"), unit, least=-np.inf)
    if plan.saved.clock is None:
        return np.where(tardiness > 0, end - tardiness, np.nan)
    cells, times = get_texts(plan, "due_at"), {}
    for cell in set(cells):
        with suppress(ValueError, OverflowError):
            times[cell] = to_time((datetime if "T" in cell else date).fromisoformat(cell), plan.saved.clock)
    return np.array([times.get(cell, np.nan) for cell in cells], dtype=float)


def _find_column(plan: LoadedPlan, name: str) -> Column | None:
    return next((each for each in plan.table.columns if "_".join(split_unit(each.header)[0]) == name), None)


def _parse_lengths(plan: LoadedPlan, column: Column | None, unit: str | None, least: float = 0.0) -> Floats:
    """NaN for a cell that holds no length: these columns only add to what the starts and ends say."""
    if column is None:
        return np.full(len(plan.table.rows), np.nan)
    found = {cell: find_number(cell, str(plan.options.decimal)) for cell in set(column.cells)}
    own = split_unit(column.header)[1]
    factor = UNIT_SECONDS[own] / UNIT_SECONDS[unit] if unit and own in UNIT_SECONDS else 1.0
    lengths = np.array([found[cell] for cell in column.cells], dtype=float)
    return np.where(lengths >= least, lengths * factor, np.nan)
