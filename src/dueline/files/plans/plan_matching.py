"""Which job and machine of a problem each row of a saved plan means."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dueline.files.cells.headers import key
from dueline.files.cells.table import Table
from dueline.files.plans.plan_csv import as_typed
from dueline.model.columns import Ints
from dueline.model.problem import Problem


def step_keys(problem: Problem) -> list[tuple[str, str] | None]:
    """Each job's order and step, which outlast a change of its name; None for a job that is no step."""
    if problem.step is None:
        return [None] * problem.job_count
    orders = problem.order or problem.name
    rows = zip(orders, problem.name, problem.step, strict=True)
    return [(str(order or name), str(step)) if step else None for order, name, step in rows]


def job_indices(table: Table, names: Sequence[str], problem: Problem) -> Ints:
    """Each row's job, or -1: by order and step where those tell, and else by name."""
    by_name, steps = indices(names, problem.name), table.column("step")
    if steps is None or problem.step is None:
        return by_name
    orders = table.column("order")
    rows = zip(orders.cells if orders else names, names, steps.cells, strict=True)
    row_keys = [(_loosely(order or name), _loosely(step)) for order, name, step in rows]
    job_keys = [each and (_loosely(each[0]), _loosely(each[1])) for each in step_keys(problem)]
    # Steps that run side by side share their key.
    in_plan, in_problem = Counter(row_keys), Counter(job_keys)
    job_of = {each: job for job, each in enumerate(job_keys) if each and in_problem[each] == in_plan[each] == 1}
    by_step = np.array([job_of.get(each, -1) for each in row_keys], dtype=np.int64)
    return np.where(by_step >= 0, by_step, by_name)


def indices(cells: Sequence[str], names: Sequence[str]) -> Ints:
    """Where each cell is among the names, or -1. A spreadsheet may have turned 007 into 7."""
    exact = {name: index for index, name in enumerate(names)}
    found = {cell: exact.get(cell, exact.get(cell.strip(), -1)) for cell in dict.fromkeys(cells)}
    if -1 in found.values():
        loose: dict[str | float, int] = {}
        for index, name in enumerate(names):
            loose[_loosely(name)] = -1 if _loosely(name) in loose else index
        found |= {cell: loose.get(_loosely(as_typed(cell, ",")), -1) for cell, index in found.items() if index < 0}
    return np.fromiter(map(found.get, cells), np.int64, len(cells))


def _loosely(name: str) -> str | float:
    try:
        return float(name.replace(",", "."))
    except ValueError:
        return "".join(filter(str.isprintable, key(name)))
