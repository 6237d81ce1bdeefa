"""The table of jobs, and the fields of a problem that it fills."""

from typing import Any

import numpy as np

from dueline.files.cells.durations import looks_like_duration
from dueline.files.cells.headers import ON_MACHINE, Vocabulary, key
from dueline.files.cells.table import BLANKS, DASHES, Column, Faults, Grid, Table
from dueline.files.problems.eligibility import Mask, refuse_large_table
from dueline.files.problems.machines import Fleet
from dueline.files.problems.setups import SetupTable
from dueline.files.tables.layout import distinct_headers, filled_rows, find_table, table_below
from dueline.files.tables.timescale import Timescale
from dueline.model.columns import Floats
from dueline.model.errors import InputError, notify
from dueline.model.machine import Machine
from dueline.model.text import counted, listed, number, quoted


def job_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    """The jobs under their header; or with none, a lone row or column of durations, or names beside them."""
    filled = filled_rows(grid)
    rows = [[cell for cell in grid.rows[at] if cell.strip()] for at in filled]
    if not rows or any(vocabulary.chosen.values()) or not looks_like_duration(rows[0][-1].strip()):
        return find_table(grid, vocabulary, faults)
    left = grid.rows[filled[0]].index(rows[0][0])
    if len(rows) == 1 and all(map(looks_like_duration, rows[0])):
        numbers = [filled[0] + grid.first_row] * len(rows[0])
        return Table(grid.origin, [Column(grid.origin, "duration", rows[0], numbers)], numbers)
    if all(len(row) == 1 for row in rows) and not any(map(vocabulary.ranks, rows)):
        return table_below(grid, [""] * left + ["duration"], 0, faults)
    if all(len(row) == 2 and looks_like_duration(row[1].strip()) for row in rows) and not looks_like_duration(
        rows[0][0]
    ):
        notify(f"{grid.origin} has no header, so its two columns were taken for name and duration.")
        return table_below(grid, [""] * left + ["name", "duration"], 0, faults)
    return find_table(grid, vocabulary, faults)


def work_columns(jobs: Table) -> list[Column]:
    """The columns that say how long the jobs take. A table with none is refused."""
    fields = ("duration", ON_MACHINE, "quantity")
    found = [column for field in fields for column in jobs.columns if str(column.field).startswith(field)]
    if not found:
        raise InputError(
            f"{jobs.origin}: none of the columns {listed(jobs.headers, 20)} is known as a duration. "
            "Name it with --column duration=HEADER. With a column for each machine, name them with "
            "--machines; with quantities, give --machines a file with rates."
        )
    return list(dict.fromkeys(found))


def match_by_content(jobs: Table, fleet: Fleet, setups: SetupTable | None, chosen: dict[str, str]) -> None:
    """A vague header counts if the machines or setups list the values below it: "Type", "Line", "Colour"."""
    free = [column for column in jobs.columns if column.field is None and any(column.cells)]
    types, names = fleet.column("type"), fleet.column("name")
    vague = {
        "machine_type": ({"type", "тип", key(types.header)}, _keys(types)) if types else (set(), set()),
        "machine": (
            {"line", "лінія", "линия", key(names.header if names else "")},
            set(map(key, fleet.names)),
        ),
    }
    for field, (headers, values) in vague.items():
        for column in free:
            unsettled = field not in chosen and not jobs.column(field) and not column.field
            if unsettled and key(column.header) in headers and _keys(column) <= values:
                column.field = field
    if setups is None or not setups.sources or jobs.column("family") or "family" in chosen:
        return
    fitting = [each for each in free if not each.field and 2 * len(_keys(each) & setups.families) > len(_keys(each))]
    if len(fitting) != 1:
        raise InputError(
            f"{jobs.origin} has no Family column to go with the setups of {setups.origin}. "
            "Name it with --column family=HEADER, or plan without setups with --column family="
        )
    fitting[0].field = "family"


def _keys(column: Column) -> set[str]:
    return {key(cell) for cell in set(column.cells) - DASHES}


def report_gaps(jobs: Table, fleet: Fleet, has_default_due: bool, faults: Faults) -> None:
    """Jobs with nothing to say how long they take, and jobs with no due date among jobs that have one."""
    work = work_columns(jobs)
    own = [name for name in fleet.names if jobs.column(ON_MACHINE + name)] if len(work) < 2000 else fleet.names
    if own and len(own) < len(fleet.names) and all(str(each.field).startswith(ON_MACHINE) for each in work):
        missing = [name for name in fleet.names if name not in own]
        raise InputError(f"{jobs.origin} has no column for the machines {listed(missing)}. Add one for each.")
    idle = [at for at, cell in enumerate(work[0].cells) if cell in BLANKS]
    idle = [at for at in idle if all(column.cells[at] in BLANKS for column in work)]
    reason = "leaves the job with no machine. Give it a duration on one." if own else None
    faults.add(work[0], idle, reason or f"is not a {work[0].field}. Fill it in, or delete the row.")
    due = jobs.column("due")
    if due and not has_default_due and not BLANKS.issuperset(due.cells):
        names = job_names(jobs) or range(1, len(jobs.rows) + 1)
        faults.add(
            due,
            [at for at, cell in enumerate(due.cells) if cell in BLANKS],
            lambda at: f"leaves job {quoted(str(names[at]))} with no due date. Fill it in, or give --due.",
        )


def job_names(jobs: Table) -> list[str] | None:
    column = jobs.column("name")
    if column is None or "" not in column.cells:
        return None if column is None else column.cells
    return [cell or f"row {row}" for cell, row in zip(column.cells, column.rows, strict=True)]


def job_families(jobs: Table) -> list[str | None] | None:
    """Families, with those that differ only in letter case spelled alike."""
    if (column := jobs.column("family")) is None:
        return None
    first: dict[str, str] = {}
    spelled = {cell: first.setdefault(key(cell), str(cell)) for cell in dict.fromkeys(column.cells)}
    return [None if cell in DASHES else spelled[cell] for cell in column.cells]


def job_extras(jobs: Table) -> dict[str, list[str]]:
    columns = [column for column in jobs.columns if column.field in (None, "quantity")]
    headers = distinct_headers([column.header for column in columns])
    return {header: column.cells for header, column in zip(headers, columns, strict=True)}


def job_dates_and_costs(
    jobs: Table, defaults: dict[str | None, Column], timescale: Timescale, faults: Faults
) -> dict[str, Any]:
    """Keywords of `Problem`. An option fills the blank cells of its column."""
    found: dict[str, Any] = {}
    for field, blank in (("due", None), ("early_cost", 1.0), ("late_cost", 1.0)):
        column, option = jobs.column(field), defaults.get(field)
        default = blank if option is None else timescale.numbers(option)[0].item()
        found[field] = default
        if column is None:
            continue
        values = timescale.numbers(column)
        blanks = np.isnan(values)
        if not blanks.all():
            found[field] = np.where(blanks, np.nan if default is None else default, values)
        if option is not None and len(values) and not blanks.any():
            notify(f"{option.origin} changes nothing: every job has its own {quoted(column.header)}.")
        elif option is None and default is not None and blanks.any():
            empty = counted(int(blanks.sum()), "empty cell")
            notify(f"{jobs.origin}: {number(default)} was taken for {empty} in {quoted(column.header)}.")
    due = None if found["due"] is None else np.broadcast_to(found["due"], len(jobs.rows))
    for field, unset in (("release", 0.0), ("latest_end", np.inf), ("due_from", due)):
        if (column := jobs.column(field)) is None or BLANKS.issuperset(column.cells):
            continue
        values = timescale.numbers(column, before=None if field == "latest_end" else due)
        if due is None and (field != "release" or (values > 0).any()):
            raise InputError(
                f"{jobs.origin}, column {quoted(column.header)}: a {field} needs a due date. "
                f"Give --due, or leave the column out with --column {field}="
            )
        found[field] = np.where(np.isnan(values), np.nan if unset is None else unset, values)
        if field == "due_from" and due is not None:
            faults.add(column, np.flatnonzero(values > due).tolist(), "is after the job's due date. Swap them.")
    return found


def job_durations(
    jobs: Table,
    fleet: Fleet,
    machines: tuple[Machine, ...],
    allowed: Mask | None,
    timescale: Timescale,
    faults: Faults,
) -> Floats:
    """One duration for each job where that says it all, and else one for each job and machine."""
    by_field = {str(column.field): column for column in jobs.columns}
    column, quantity, rate = by_field.get("duration"), by_field.get("quantity"), fleet.column("rate")
    stated = np.full(len(jobs.rows), np.nan) if column is None else timescale.numbers(column)
    own = {at: by_field[ON_MACHINE + name] for at, name in enumerate(fleet.names) if ON_MACHINE + name in by_field}
    if allowed is None and not own and not np.isnan(stated).any():
        return stated

    refuse_large_table(jobs, fleet)
    table = stated[:, None] * [each.time_factor or 1 for each in machines] / [each.speed or 1 for each in machines]
    if quantity and rate:
        table = np.where(np.isnan(table), timescale.numbers(quantity)[:, None] / timescale.numbers(rate), table)
    if own:
        times = np.column_stack([timescale.numbers(column) for column in own.values()])
        # A row with no time for any one machine falls back on its plain duration.
        timed = np.flatnonzero(~np.isnan(times).all(axis=1))
        table[np.ix_(timed, np.fromiter(own, np.intp))] = times[timed]
    table[np.isnan(table) if allowed is None else np.isnan(table) | ~allowed] = np.inf
    stranded = np.flatnonzero(np.isinf(table).all(axis=1)).tolist()
    reason = "leaves the job with no machine: those that it may use have no time or rate for it. Give one."
    faults.add(by_field.get("machine") or by_field.get("machine_type") or work_columns(jobs)[0], stranded, reason)
    return table
