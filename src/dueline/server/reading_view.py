"""How the files are read, as the plain values that the page shows. scripts/types.js describes them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dueline.app.reading import InputReport
from dueline.app.values import Notice, Problem
from dueline.app.work.jobs import count_orders
from dueline.app.work.moments import format_moment
from dueline.report.answer import describe_size

_MOST_ROWS = 200
_MOST_COLUMNS = 120
_MOST_MACHINES = 200
_MOST_LETTERS = 200


def build_reading_view(report: InputReport) -> dict[str, Any]:
    """Build the view of what `inspect` says, with the cells of each table's first rows and of its bad ones."""
    view, problem = report.inspection.to_dict(), report.inspection.problem
    for shown, numbers, columns in zip(view["tables"], report.row_numbers, report.cells, strict=True):
        place = (shown["file"], shown["sheet"])
        bad = {cell["row"] for cell in view["bad_cells"] if (cell["file"], cell["sheet"]) == place}
        shown["rows"] = _list_rows(numbers, columns[:_MOST_COLUMNS], bad)
        shown["hidden_columns"] = max(len(columns) - _MOST_COLUMNS, 0)
        del shown["columns"][_MOST_COLUMNS:], shown["skipped"][_MOST_ROWS:]
    reasons = {fault.reason: Notice.from_parts("bad-cell", "error", "This ", fault.parts) for fault in report.faults}
    explained: dict[object, int] = {}
    for at, cell in enumerate(view["bad_cells"]):
        # Faults of one column that differ only in a number are explained once.
        kind = (cell["file"], cell["sheet"], cell["position"], re.sub(r"\d+", "", cell["reason"]))
        cell["reason"] = reasons[cell["reason"]].to_dict() if explained.setdefault(kind, at) == at else None
    for level in ("note", "warning"):
        view[f"{level}s"] = [notice.to_dict() for notice in report.notices if notice.level == level]
    return view | {"error": _shorten_error(report), "shop": problem and _describe_shop(problem)}


def build_empty_reading_view(error: Notice | None) -> dict[str, Any]:
    """Build the view for no files, or for files whose reading cannot be shown because of `error`."""
    refusal = error and error.to_dict()
    return {"tables": [], "notes": [], "warnings": [], "bad_cells": [], "error": refusal, "shop": None}


def _shorten_error(report: InputReport) -> dict[str, Any] | None:
    """Bad cells are marked where they stand, so the error need name only the first."""
    error, faults = report.error, report.faults
    if error and error.code == "bad-cells" and len(faults) > 1 and all(fault.row for fault in faults):
        first = next(fault.notice for fault in faults if fault.notice.place == error.place)
        text = f"{error.facts['count']:,} values cannot be used. They are red in the tables. "
        advice = "First check what each column is taken for; if that is right, mend your file.\n"
        error = replace(error, parts=(text, advice, *first.parts))
    return error.to_dict() if error else None


def _list_rows(numbers: Sequence[int], columns: list[Sequence[str]], bad: set[int]) -> list[dict[str, Any]]:
    return [
        {"number": number, "cells": ["".join(column[at : at + 1])[:_MOST_LETTERS] for column in columns]}
        for at, number in enumerate(numbers)
        if at < _MOST_ROWS or number in bad
    ]


def _describe_shop(problem: Problem) -> dict[str, Any]:
    orders, clock = count_orders(problem), problem.clock
    return {
        "size": describe_size(problem, orders if orders < problem.job_count else None),
        "machines": [{"name": each.name, "hours": each.hours} for each in problem.machines[:_MOST_MACHINES]],
        "start": clock and format_moment(clock.start.isoformat()),
    }
