"""A plan as CSV that a spreadsheet opens rightly."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from dueline.analysis.timetable import Timetable
from dueline.files.plans.plan_basis import build_basis_column
from dueline.files.plans.plan_changes import describe_changes
from dueline.files.plans.plan_table import PlanColumn, build_editable_columns, build_plan_settings, build_plan_table
from dueline.model.result import Result

_FORMULA = r"""(?=[ "]*[=+@'-])(?!-[0-9.,]*\Z)"""
# Where an apostrophe goes. A spreadsheet that splits the file by another separator sees cells within a cell.
_PLACES = {
    separator: rf"\A{{0}}(?=[\t\r\n ])|(?:\A|(?<=[{other}\t\r\n])){{0}}{_FORMULA}"
    for separator, other in ((",", ";"), (";", ","))
}
_UNGUARDED, _GUARDED = (
    {separator: re.compile(places.format(mark)) for separator, places in _PLACES.items()} for mark in ("", "'")
)
_MAY_NEED_GUARD = re.compile(r"""[\0,;\t\r\n][\t\r\n "=+@'-]""")
_ROWS_AT_A_TIME = 50_000


def format_plan_csv(result: Result, *, decimal: str = ".", line_end: str = "\r\n") -> str:
    """Every row repeats the plan's settings, so that they survive sorting and deleting rows."""
    plan = Timetable(result)
    columns, settings = build_editable_columns(plan, build_plan_table(plan)), build_plan_settings(result.problem)
    settings = describe_changes(result) | settings
    columns |= build_basis_column(result.problem)
    separator = ";" if decimal == "," else ","
    constants = guard_cells(list(settings.values()), separator)
    file = io.StringIO()
    # With the usual line end, the writer quotes every cell that holds either of its characters.
    writer = csv.writer(file, delimiter=separator)
    writer.writerow(guard_cells([*columns, *settings], separator))
    for first in range(0, result.problem.job_count, _ROWS_AT_A_TIME):
        cells = [
            _format_cells(column[first : first + _ROWS_AT_A_TIME], decimal, separator) for column in columns.values()
        ]
        writer.writerows(zip(*cells, *map(repeat, constants), strict=False))
    return file.getvalue().replace("\r\n", line_end)


def guard_cells(cells: Sequence[str], separator: str) -> Sequence[str]:
    """An apostrophe keeps a spreadsheet from running a cell such as =1+1 as a formula."""
    if not _MAY_NEED_GUARD.search("\0".join(["", *cells])):
        return cells
    return [_UNGUARDED[separator].sub("'", cell) for cell in cells]


def unguard_cell(cell: str, separator: str) -> str:
    """The inverse of `guard_cells`."""
    return _GUARDED.get(separator, _GUARDED[","]).sub("", cell) if "'" in cell else cell


def _format_cells(column: PlanColumn, decimal: str, separator: str) -> Sequence[str]:
    if not isinstance(column, np.ndarray):
        return guard_cells(column, separator)
    if (empty := np.isnan(column)).any():
        filled = iter(() if empty.all() else _format_cells(column[~empty], decimal, separator))
        return ["" if blank else next(filled) for blank in empty.tolist()]
    if column.dtype.kind == "M":
        # Excel takes a date with a T for text.
        return [moment.replace("T", " ") for moment in np.datetime_as_string(column, "s").tolist()]
    if np.abs(column).max() < 1e15 and (column == np.rint(column)).all():
        return list(map(str, column.astype(np.int64).tolist()))
    # Fifteen digits are what a spreadsheet keeps.
    cells = [f"{value:.15g}" for value in column.tolist()]
    return cells if decimal == "." else [cell.replace(".", decimal) for cell in cells]
