"""Which job and machine each row of a saved plan means."""

from collections.abc import Sequence

from dueline.files.cells.table import Table, make_file_error
from dueline.model.basis import JobKey
from dueline.model.problem import Problem


def list_row_keys(table: Table, problem: Problem) -> list[JobKey]:
    """With no names, the rows are the problem's jobs in input order."""
    count, named = len(table.rows), table.get_column("name")
    names = named.cells if named else [*problem.name, *[""] * count][:count]
    orders, steps = ([cell or None for cell in table.get_cells(field)] for field in ("order", "step"))
    return list(map(JobKey, map(str, names), orders, steps))


def list_row_machines(table: Table, problem: Problem) -> Sequence[str]:
    """List the machine of each row. A plan for one machine need not name it."""
    if column := table.get_column("machine"):
        return column.cells
    if len(problem.machines) > 1 and table.rows:
        text = " does not say which machine runs each job. Add a column named machine."
        raise make_file_error(table.origin, text, code="plan-without-machines")
    return [problem.machine_names[0]] * len(table.rows)
