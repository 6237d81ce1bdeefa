"""How the files are read, as the plain values that the page shows. scripts/types.js describes them."""

from collections.abc import Sequence
from typing import Any

from dueline.app.values import Problem, pluralize
from dueline.app.work.jobs import count_orders
from dueline.app.work.moments import format_moment
from dueline.app.work.reading import inspect_work
from dueline.app.work.state import Work

_MOST_ROWS = 200
_MOST_COLUMNS = 120
_MOST_MACHINES = 200
_MOST_LETTERS = 200


def build_reading_view(work: Work) -> dict[str, Any]:
    """Build the view of what `inspect` says, with the cells of each table's first rows and of its bad ones."""
    if not work.files:
        return build_empty_reading_view(None)
    report = inspect_work(work)
    view, problem = report.inspection.to_dict(), report.inspection.problem
    for shown, numbers, columns in zip(view["tables"], report.row_numbers, report.cells, strict=True):
        place = (shown["file"], shown["sheet"])
        bad = {cell["row"] for cell in view["bad_cells"] if (cell["file"], cell["sheet"]) == place}
        shown["rows"] = _list_rows(numbers, columns[:_MOST_COLUMNS], bad)
        shown["hidden_columns"] = max(len(columns) - _MOST_COLUMNS, 0)
        del shown["columns"][_MOST_COLUMNS:], shown["skipped"][_MOST_ROWS:]
    return view | {"shop": problem and _describe_shop(problem)}


def build_empty_reading_view(error: str | None) -> dict[str, Any]:
    """Build the view for no files, or for files whose reading cannot be shown because of `error`."""
    return {"tables": [], "notes": [], "warnings": [], "bad_cells": [], "error": error, "shop": None}


def _list_rows(numbers: Sequence[int], columns: list[Sequence[str]], bad: set[int]) -> list[dict[str, Any]]:
    return [
        {"number": number, "cells": ["".join(column[at : at + 1])[:_MOST_LETTERS] for column in columns]}
        for at, number in enumerate(numbers)
        if at < _MOST_ROWS or number in bad
    ]


def _describe_shop(problem: Problem) -> dict[str, Any]:
    orders, clock = count_orders(problem), problem.clock
    size = pluralize(problem.job_count, "job")
    if orders < problem.job_count:
        size = f"{pluralize(orders, 'order')} ({pluralize(problem.job_count, 'step')})"
    return {
        "size": f"{size} on {pluralize(len(problem.machines), 'machine')}",
        "machines": [{"name": each.name, "hours": each.hours} for each in problem.machines[:_MOST_MACHINES]],
        "start": clock and format_moment(clock.start.isoformat()),
    }
