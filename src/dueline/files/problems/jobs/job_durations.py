"""How long each job takes on each machine: a duration, or a quantity at some pace, and then its own setup."""

import re
from dataclasses import replace

import numpy as np

from dueline.files.cells.table import BLANKS, ON_MACHINE, Faults, Table
from dueline.files.cells.unit_names import find_unit
from dueline.files.problems.jobs.by_content import find_unit_column
from dueline.files.problems.jobs.job_columns import list_work_columns
from dueline.files.problems.jobs.job_rows import JobRows
from dueline.files.problems.machines.eligibility import Mask, refuse_large_table
from dueline.files.problems.machines.fleet import Fleet
from dueline.files.tables.timescale import Timescale, warn_if_minutes
from dueline.model.columns import Floats
from dueline.model.errors import InputError, notify, warn
from dueline.model.machine import Machine
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names

_LONGEST_USUAL_SETUP = 4
_FOR_SEVERAL = r"(?:/|per[ _])\s*([0-9]+)(?:[ _]?[^\W\d]|[)\]]?$)"


def apply_row_units(table: Table, faults: Faults) -> None:
    """Give bare times the unit that their row states."""
    for at, column in enumerate(table.columns):
        if column.field is None or (units := find_unit_column(table, column)) is None:
            continue
        named = {cell: find_unit(cell) for cell in set(units.cells) - BLANKS}
        reasons = {cell: "is no unit of time. Write s, min, h or d." for cell in named if named[cell] is None}
        faults.add_values(units, reasons)
        used = {named.get(unit) for unit, cell in zip(units.cells, column.cells, strict=True) if cell not in BLANKS}
        if len(used) == 1:
            table.columns[at] = replace(column, unit=used.pop())
        else:
            table.columns[at] = replace(column, row_units=[named.get(cell) for cell in units.cells])


def report_gaps(ways: Table, fleet: Fleet, faults: Faults) -> None:
    """Rows with nothing to say how long they take."""
    work = list_work_columns(ways)
    fields = {column.field for column in work}
    own = [name for name in fleet.names if ON_MACHINE + name in fields]
    if own and len(own) < len(fleet.names) and len(own) == len(work):
        missing = [name for name in fleet.names if ON_MACHINE + name not in fields]
        text = f"{work[0].origin} has no column for the machines {list_names(missing)}. Add one for each."
        raise InputError(text, code="machines-without-column", place=work[0].origin.location, machines=missing)
    quantity, piece = ways.get_column("quantity"), ways.get_column("piece_time", "rate")
    stated = [column for column in work if column.field not in ("quantity", "piece_time")]
    if stated and BLANKS.isdisjoint(stated[0].cells):
        return
    idle = range(len(ways.rows)) if not stated else [at for at, cell in enumerate(stated[0].cells) if cell in BLANKS]
    idle = [at for at in idle if all(column.cells[at] in BLANKS for column in stated)]
    if quantity and piece:
        timed = [at for at in idle if piece.cells[at] not in BLANKS]
        faults.add(quantity, [at for at in timed if quantity.cells[at] in BLANKS], "is not a quantity. Fill it in.")
        idle = sorted(set(idle) - set(timed))
    if quantity and fleet.get_column("rate"):
        idle = [at for at in idle if quantity.cells[at] in BLANKS]
    if setup := ways.get_column("setup_time"):
        # A step may be all setup, but then its time for each piece is what is empty.
        idle = [at for at in idle if stated or setup.cells[at] in BLANKS]
    reason = "leaves the job with no machine. Give it a duration on one." if own else None
    noun = str(work[0].field).replace("piece_time", "time for each piece")
    faults.add(work[0], idle, reason or f"is not a {noun}. Fill it in, or delete the row.")


def read_durations(
    work: JobRows,
    fleet: Fleet,
    machines: tuple[Machine, ...],
    allowed: Mask | None,
    timescale: Timescale,
    faults: Faults,
) -> Floats:
    """One duration for each job where that says it all, and else one for each job and machine."""
    ways = work.ways
    stated, setup = _read_run_and_setup(ways, fleet, timescale)
    by_field = {str(column.field): column for column in ways.columns}
    own = {at: by_field[ON_MACHINE + name] for at, name in enumerate(fleet.names) if ON_MACHINE + name in by_field}
    if allowed is None and not own and work.job_of_way is None and not np.isnan(stated).any():
        return stated + setup

    refuse_large_table(ways, fleet)
    pace = np.array([(each.time_factor or 1) / (each.speed or 1) for each in machines])
    efficiency = fleet.read_efficiency(timescale)
    table = (
        (stated + setup)[:, None]
        * [each.time_factor or 1 for each in machines]
        / [each.speed or 1 for each in machines]
    )
    if (quantity := ways.get_column("quantity")) and (rate := fleet.get_column("rate")):
        by_rate = timescale.to_numbers(quantity)[:, None] / (timescale.to_numbers(rate) * efficiency)
        table = np.where(np.isnan(table), by_rate + np.outer(setup, pace), table)
    if own:
        places = np.fromiter(own, np.intp)
        times = np.column_stack([timescale.to_numbers(column) for column in own.values()])
        # A row with no time for any one machine falls back on its plain duration.
        timed = np.flatnonzero(~np.isnan(times).all(axis=1))
        table[np.ix_(timed, places)] = (times[timed] + setup[timed, None]) / efficiency[places]
    table[np.isnan(table) if allowed is None else np.isnan(table) | ~allowed] = np.inf
    job_of_way = np.arange(len(table)) if work.job_of_way is None else np.array(work.job_of_way)
    if work.job_of_way is not None:
        table = np.minimum.reduceat(table, np.flatnonzero(np.diff(job_of_way, prepend=-1)))
    stranded = np.isinf(table.min(axis=1))[job_of_way]
    all_down = stranded & (False if allowed is None else ~allowed.any(axis=1))
    column = ways.get_filled("machine", "machine_type") or list_work_columns(ways)[0]
    reason = "leaves the job with no machine: those that it may use have no time or rate for it. Give one."
    faults.add(column, np.flatnonzero(stranded & ~all_down).tolist(), reason)
    reason = "is down, and the job has no other machine. Name one, or give the stop an end with "
    faults.add(column, np.flatnonzero(all_down).tolist(), (reason, Remedy("downtime"), "."))
    return table


def _read_run_and_setup(ways: Table, fleet: Fleet, timescale: Timescale) -> tuple[Floats, Floats]:
    def numbers(field: str) -> Floats:
        column = ways.get_column(field)
        return np.full(len(ways.rows), np.nan) if column is None else timescale.to_numbers(column)

    stated, setup = numbers("duration"), np.nan_to_num(numbers("setup_time"))
    piece, whole = ways.get_column("piece_time", "rate"), ways.get_column("duration")
    own = ways.get_filled("setup_time")
    if own and whole and whole.unit == "h" and own.row_units is None:
        warn_if_minutes(own, timescale, max(_LONGEST_USUAL_SETUP, np.nanmax(stated, initial=0)))
    if piece is None:
        if whole and setup.any() and "total" in whole.header.casefold():
            text = f"{whole.origin}: each job's setup was added to its {enquote(whole.header)}. If that holds it "
            warn(text, "already, give ", Remedy.for_column("setup_time", ""), code="setup-added", place=whole.locate())
        return stated, setup
    each = numbers("piece_time") if piece.field == "piece_time" else 1 / numbers("rate")
    pieces = float(found[1]) if (found := re.search(_FOR_SEVERAL, piece.header, re.I)) else 1
    run = numbers("quantity") * each / np.nan_to_num(numbers("base_quantity"), nan=pieces or 1)
    both = ~np.isnan(stated) & (run > 0)
    has_setup = both & (setup > 0) & np.isclose(stated, run + setup, rtol=0.01)
    if whole and (odd := both & ~has_setup & ~np.isclose(stated, run, rtol=0.01)).any():
        at = int(odd.argmax())
        text = f"{whole.describe(at)} is not the quantity times {enquote(piece.header)}, and counts in its place. "
        advice = "To plan by the piece, give ", Remedy.for_column("duration", ""), "; to add the two, "
        as_setup = Remedy.for_column("setup_time", whole.header)
        warn(text, advice, as_setup, ".", code="times-disagree", place=whole.locate(at))
    if whole and has_setup.any():
        text = f"{whole.origin}: {enquote(whole.header)} holds each job's setup already, so it was not added again."
        notify(text, code="setup-included", place=whole.locate())
    if whole is None and fleet.get_column("rate") is None and np.isnan(each).any():
        at = int(np.isnan(each).argmax())
        text = f"{piece.describe(at)} is empty, so that step takes only its setup."
        notify(text, code="setup-only", place=piece.locate(at))
        run = np.where(np.isnan(each), 0, run)
    return np.where(np.isnan(stated), run, stated), np.where(has_setup, 0, setup)
