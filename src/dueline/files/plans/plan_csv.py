"""A plan as CSV that a spreadsheet opens rightly."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from dueline.files.plans.plan_table import PlanColumn, plan_columns, plan_settings
from dueline.model.result import Result

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_ROWS_AT_A_TIME = 50_000


def plan_csv(result: Result, *, decimal: str = ".", line_end: str = "\r\n") -> str:
    """Every row repeats the plan's settings, so that they survive sorting and deleting rows."""
    columns, settings = plan_columns(result), plan_settings(result.problem)
    constants = as_text(list(settings.values()))
    file = io.StringIO()
    # With the usual line end, the writer quotes every cell that holds either of its characters.
    writer = csv.writer(file, delimiter=";" if decimal == "," else ",")
    writer.writerow(as_text([*columns, *settings]))
    for first in range(0, result.problem.job_count, _ROWS_AT_A_TIME):
        cells = [_cells(column[first : first + _ROWS_AT_A_TIME], decimal) for column in columns.values()]
        writer.writerows(zip(*cells, *map(repeat, constants), strict=False))
    return file.getvalue().replace("\r\n", line_end)


def as_text(cells: Sequence[str]) -> Sequence[str]:
    """An apostrophe keeps a spreadsheet from running a cell such as =1+1 as a formula."""
    return [
        f"'{cell}" if cell.startswith(_FORMULA_START) and not re.fullmatch(r"-|-[0-9.,]+", cell) else cell
        for cell in cells
    ]


def as_typed(cell: str) -> str:
    """The inverse of `as_text`."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_START) else cell


def _cells(column: PlanColumn, decimal: str) -> Sequence[str]:
    if not isinstance(column, np.ndarray):
        return as_text(column)
    if column.dtype.kind == "M":
        # Excel takes a date with a T for text.
        return [moment.replace("T", " ") for moment in np.datetime_as_string(column, "s").tolist()]
    if np.abs(column).max() < 1e15 and (column == np.rint(column)).all():
        return list(map(str, column.astype(np.int64).tolist()))
    # Fifteen digits are what a spreadsheet keeps.
    cells = [f"{value:.15g}" for value in column.tolist()]
    return cells if decimal == "." else [cell.replace(".", decimal) for cell in cells]
