"""The dates, costs and other fields of a problem, from the jobs' columns and the options."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from dueline.files.cells.headers import ACTUAL_TIMES, COSTS, to_key
from dueline.files.cells.numbers import find_number
from dueline.files.cells.table import BLANKS, DASHES, Column, Faults, Table
from dueline.files.problems.jobs.job_rows import JobRows
from dueline.files.tables.layout import number_repeats
from dueline.files.tables.timescale import Timescale
from dueline.model.columns import Floats
from dueline.model.errors import InputError, notify, warn
from dueline.model.fields import AMOUNT, DURATION, JOB_COLUMNS, MONEY, RATE, TIME, list_job_columns
from dueline.model.notices import Remedy
from dueline.model.text import enquote, format_number, list_names, pluralize

# Text that the reader uses, and that still goes with the jobs into the plan.
_ALSO_KEPT = (
    None,
    "quantity",
    "product",
    "item",
    "operation",
    "other name",
    "status",
    "done",
    "priority",
    "time_unit",
    *ACTUAL_TIMES,
)


def get_default_costs(goal: str | None) -> dict[str, float]:
    """Return the early and late cost that a goal gives to jobs with none of their own."""
    return {"early_cost": 0.0 if goal == "asap" else 1.0, "late_cost": 100.0 if goal == "on-time" else 1.0}


def read_families(jobs: Table) -> list[str | None] | None:
    """Families, with those that differ only in letter case spelled alike."""
    if (column := jobs.get_column("family")) is None:
        return None
    first: dict[str, str] = {}
    spelled = {cell: first.setdefault(to_key(cell), str(cell)) for cell in dict.fromkeys(column.cells)}
    return [None if cell in DASHES else spelled[cell] for cell in column.cells]


def read_extras(work: JobRows) -> dict[str, list[str]]:
    """Return the columns that go with the jobs into the plan, by header."""
    kept = _ALSO_KEPT if work.order is not None else (*_ALSO_KEPT, "step")
    columns = [column for column in work.jobs.columns if column.field in kept and column.position]
    # The column that a routing is joined on is in both tables.
    twins = [column for column in columns if column.field == "product"][1:]
    columns = [column for column in columns if column not in twins]
    headers = number_repeats([column.header for column in columns])
    return {header: column.cells for header, column in zip(headers, columns, strict=True)}


def find_last_steps(work: JobRows, name: str) -> set[int]:
    """Those of the order with this name, in any letter case."""
    labels = work.order or work.names or map(str, range(1, len(work.jobs.rows) + 1))
    found = {at for at, label in enumerate(labels) if to_key(label or "") == to_key(name)}
    found |= {at for at, label in enumerate(work.names or ()) if to_key(label or "") == to_key(name)}
    return {at for at in found if work.is_last is None or work.is_last[at]}


def report_undated(work: JobRows, spared: set[int], faults: Faults) -> None:
    """Jobs with no due date among jobs that have one. An earlier step needs none."""
    if due := work.jobs.get_filled("due"):
        blanks = (at for at, cell in enumerate(due.cells) if cell in BLANKS and at not in spared)
        faults.add(
            due,
            [at for at in blanks if work.is_last is None or work.is_last[at]],
            lambda at: (
                f"leaves job {enquote(str(work.names[at] if work.names else at + 1))} with no due date. ",
                ("Fill it in, or give ", Remedy("due"), "."),
            ),
        )


def read_due_times(work: JobRows, timescale: Timescale, otherwise: float | None) -> Floats | float | None:
    """An option, or else `otherwise`, fills the empty cells of last steps."""
    last = np.array(work.is_last or True)
    return _read_with_default(work.jobs.get_column("due"), timescale, "due", otherwise, last, fill=last)


def read_due_dates(work: JobRows, timescale: Timescale) -> list[date | None] | date | None:
    """Return the due dates as they were typed, for `Problem.due_at`."""
    option, column = timescale.get_option("due"), work.jobs.get_filled("due")
    default = None if option is None else timescale.to_due_dates(option)[0]
    if column is None or timescale.clock is None:
        return default
    return [
        default if cell in BLANKS else own
        for cell, own in zip(column.cells, timescale.to_due_dates(column), strict=True)
    ]


def read_amounts(work: JobRows, due: Floats | float | None, timescale: Timescale, goal: str | None) -> dict[str, Any]:
    """Return the costs, durations and other numbers that are no moments, as keywords of `Problem`."""
    dated, costs, found = np.array(True) if due is None else ~np.isnan(due), get_default_costs(goal), {}
    for name in list_job_columns(RATE, MONEY, DURATION, AMOUNT):
        field, column = JOB_COLUMNS[name], work.jobs.get_column(name)
        # A wait counts only between steps.
        if (field.is_shared or work.jobs.get_filled(name)) and (work.after or name != "wait"):
            found[name] = _read_with_default(column, timescale, name, costs.get(name, field.default), dated)
    return found


def _read_with_default(
    column: Column | None, timescale: Timescale, field: str, otherwise: float | None, needed: Any, fill: Any = True
) -> Floats | float | None:
    option = timescale.get_option(field)
    default = otherwise if option is None else timescale.to_numbers(option)[0].item()
    if column is None:
        return default
    values = timescale.to_numbers(column)
    blanks = np.isnan(values)
    lacking = int((blanks & needed).sum())
    if option is not None and len(values) and not lacking:
        text = f" changes nothing: every job has its own {enquote(column.header)}."
        notify(Remedy(field), text, code="unused-option", place=column.locate())
    elif option is None and default is not None and lacking and field in ("due", *COSTS):
        text = f"{format_number(default)} was taken for {pluralize(lacking, 'empty cell')} in {enquote(column.header)}."
        notify(f"{column.origin}: {text}", code="default-taken", place=column.locate(), value=default, count=lacking)
    return default if blanks.all() else np.where(blanks & fill, np.nan if default is None else default, values)


def read_limits(
    jobs: Table, due: Floats | float | None, timescale: Timescale, faults: Faults, *, under_way: bool
) -> dict[str, Any]:
    """The times that bound a job, as keywords of `Problem`. Of work that is `under_way`, a fixed start may be past."""
    found = {}
    dates = None if due is None else np.broadcast_to(due, len(jobs.rows))
    for field in list_job_columns(TIME):
        if field == "due" or (column := jobs.get_filled(field)) is None:
            continue
        values = timescale.to_numbers(column, before=dates if field in ("release", "due_from") else None)
        if dates is None and (field != "release" or (values > 0).any()):
            text = f"{column.describe()}: a {field} needs a due date. Give "
            advice = Remedy("due"), ", or ", Remedy("goal", "asap"), ", or leave the column out with "
            raise InputError(text, advice, Remedy.for_column(field, ""), code="needs-due", place=column.locate())
        unset = dates if field == "due_from" and dates is not None else JOB_COLUMNS[field].default
        found[field] = np.where(np.isnan(values), unset, values)
        if field == "due_from" and dates is not None:
            faults.add(column, np.flatnonzero(values > dates).tolist(), "is after the job's due date. Swap them.")
            undated = np.flatnonzero(~np.isnan(values) & np.isnan(dates)).tolist()
            faults.add(column, undated, "is on a step with no due date. Give it one, or empty this cell.")
        if field == "fixed_start" and not under_way:
            reason = "is before the plan's start. Empty the cell, or give an earlier ", Remedy("start"), "."
            faults.add(column, np.flatnonzero(values < 0).tolist(), reason)
    return found


def read_priorities(column: Column, given: str | Mapping[str, float]) -> Floats:
    """What each job's late cost and fee are multiplied by."""
    factors = _parse_priorities(given)
    found = {cell: factors.get(to_key(cell)) for cell in dict.fromkeys(column.cells)}
    others = [cell for cell, factor in found.items() if factor is None and cell]
    if unused := [name for name in factors if name not in set(map(to_key, found))]:
        # On some days no order is urgent. But if no value fits at all, the option is likely misspelt.
        tell = warn if len(unused) == len(factors) and len(others) > 1 else notify
        rest = list_names(others) or "empty cells"
        text = f": no job has {list_names(unused)}. In {enquote(column.header)}, {rest} count 1."
        tell(Remedy("priority"), text, code="unused-priorities", place=column.locate(), priorities=unused)
    return np.array([1.0 if (factor := found[cell]) is None else factor for cell in column.cells])


def _parse_priorities(given: str | Mapping[str, float]) -> dict[str, float]:
    if isinstance(given, Mapping):
        pairs = [(str(name), "=", str(factor)) for name, factor in given.items()]
    else:
        pieces = re.split(";" if ";" in str(given) else ",", str(given))
        pairs = [piece.rpartition("=") for piece in pieces if piece.strip()]
    factors = {}
    for name, equals, text in pairs or [("", "", "")]:
        factor = find_number(text.strip().replace(",", "."), ".")
        if not equals or factor is None or factor < 0:
            reason = f': {enquote(name + equals + text)} is no value with a factor. Write "urgent=10,high=3".'
            raise InputError(Remedy("priority"), reason, code="bad-priority")
        factors[to_key(name)] = factor
    return factors
