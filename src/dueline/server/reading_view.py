"""How the files are read, as the plain values that the page shows. scripts/types.js describes them."""

from typing import Any

from dueline.files.cells.table import Table
from dueline.files.problems.inspection import inspection_of
from dueline.model.problem import Problem
from dueline.model.steps import orders_of
from dueline.model.text import counted
from dueline.server.moments import in_words
from dueline.server.reading import reading_for
from dueline.server.work import Work

MOST_ROWS = 200
MOST_COLUMNS = 120
_MOST_MACHINES = 200
_MOST_LETTERS = 200


def reading_view(work: Work) -> dict[str, Any]:
    """What `inspect` says, with the cells of each table's first rows and of its bad ones."""
    if not work.files:
        return no_reading(None)
    reading = reading_for(work)
    view = inspection_of(reading).to_dict()
    for shown, table in zip(view["tables"], reading.tables, strict=True):
        place = (shown["file"], shown["sheet"])
        bad = {cell["row"] for cell in view["bad_cells"] if (cell["file"], cell["sheet"]) == place}
        shown |= {"rows": _rows(table, bad), "hidden_columns": max(len(table.columns) - MOST_COLUMNS, 0)}
        del shown["columns"][MOST_COLUMNS:], shown["skipped"][MOST_ROWS:]
    return view | {"shop": reading.problem and _shop(reading.problem)}


def no_reading(error: str | None) -> dict[str, Any]:
    return {"tables": [], "notes": [], "warnings": [], "bad_cells": [], "error": error, "shop": None}


def _rows(table: Table, bad: set[int]) -> list[dict[str, Any]]:
    columns = table.columns[:MOST_COLUMNS]
    return [
        {"number": number, "cells": ["".join(column.cells[at : at + 1])[:_MOST_LETTERS] for column in columns]}
        for at, number in enumerate(table.rows)
        if at < MOST_ROWS or number in bad
    ]


def _shop(problem: Problem) -> dict[str, Any]:
    orders, clock = len(orders_of(problem).names), problem.clock
    size = counted(problem.job_count, "job")
    if orders < problem.job_count:
        size = f"{counted(orders, 'order')} ({counted(problem.job_count, 'step')})"
    return {
        "size": f"{size} on {counted(len(problem.machines), 'machine')}",
        "machines": [{"name": each.name, "hours": each.hours} for each in problem.machines[:_MOST_MACHINES]],
        "start": clock and in_words(clock.start.isoformat()),
    }
