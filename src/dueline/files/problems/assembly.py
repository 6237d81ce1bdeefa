"""The second half of reading: the tables, as they were understood, to a `Problem`."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dueline.files.cells.table import BLANKS, Column
from dueline.files.problems.jobs import job_fields
from dueline.files.problems.jobs.job_durations import apply_row_units, read_durations, report_gaps
from dueline.files.problems.jobs.job_rows import JobRows, collect_jobs
from dueline.files.problems.machines.eligibility import read_eligibility, read_fixed_machines
from dueline.files.problems.provenance import record_basis
from dueline.files.problems.record import Reading
from dueline.files.problems.shop_tables import ShopTables
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.states import parse_flags
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import Kind
from dueline.model.errors import InputError, notify, prefix_errors, warn
from dueline.model.fields import FLAG, JOB_COLUMNS, REFERENCE, TEXT, Dimension, list_job_columns
from dueline.model.machine import Machine
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.text import enquote, list_names


def build_problem(reading: Reading, shop: ShopTables) -> Problem:
    """Parse the cells of the surveyed tables, and build the problem from them."""
    faults, table = reading.faults, reading.get_table("jobs")
    assert table is not None
    work = reading.work = collect_jobs(table, reading.get_table("routing"), faults, reading.options.saved.jobs or ())
    jobs = work.jobs
    options = reading.options.fill_from(reading.options.saved)
    if jobs.get_filled("due") is None:
        options = options.add_saved_due()
    undated = {job for order in options.undated_orders for job in job_fields.find_last_steps(work, order)}
    if options.due is None and options.goal != "asap":
        job_fields.report_undated(work, undated, faults)
    report_gaps(work.ways, shop.fleet, faults)
    allowed = read_eligibility(work.ways, shop.fleet, faults)
    fields = _read_words(work, shop, reading)
    timescale = reading.timescale = shop.build_timescale(_list_columns(work, shop, reading), options, faults)

    goal = options.goal
    due = job_fields.read_due_times(work, timescale, 0.0 if goal == "asap" else None)
    if isinstance(due, np.ndarray):
        undated = {job for job in undated if np.isnan(due[job])}
        reading.undated = tuple(work.names[job] if work.names else str(job + 1) for job in sorted(undated))
        due[list(undated)] = 0.0
    last_due = None if due is None else float(np.nanmax(due, initial=-np.inf))
    families = job_fields.read_families(jobs)
    bygone = [*options.saved.families, *(each.family for each in work.finished if options.saved.jobs is not None)]
    machines, setups = shop.build_machines(
        timescale, last_due, families or (), faults, options.saved._replace(families=tuple(bygone))
    )
    if due is None and (what := _find_need_for_due(work, machines, fields)):
        text = f"{jobs.origin} has {what} but no due dates, so all is planned as soon as possible, as by "
        notify(text, Remedy("goal", "asap"), ".", code="planned-asap", place=jobs.origin.location)
        goal, due = "asap", 0.0
    fields |= job_fields.read_amounts(work, due, timescale, goal)
    fields |= job_fields.read_limits(jobs, due, timescale, faults, under_way=options.saved.jobs is not None)
    if options.priority is not None and (priority := jobs.get_column("priority")):
        factors = job_fields.read_priorities(priority, options.priority)
        fields |= {field: fields[field] * factors for field in ("late_cost", "late_fee")}
    durations = read_durations(work, shop.fleet, machines, allowed, timescale, faults)
    faults.raise_if_any()
    if due is None:
        _refuse_what_needs_a_date(work, any((setups or {}).values()), fields)
    _warn_of_the_unused(work, shop, machines, timescale, options)
    with prefix_errors(str(jobs.origin), jobs.origin.location):
        return Problem(
            durations=durations,
            machines=machines,
            due=due,
            due_at=job_fields.read_due_dates(work, timescale),
            family=families,
            extra=job_fields.read_extras(work),
            setups=setups,
            no_late=options.no_late,
            unit=timescale.unit,
            clock=timescale.clock,
            warnings=reading.warnings,
            basis=record_basis(reading, timescale.unit, timescale.clock),
            **work.build_keywords(),
            **fields,
        )


def _read_words(work: JobRows, shop: ShopTables, reading: Reading) -> dict[str, Any]:
    """Read the fields that hold a machine, a flag or a text, except those that make up orders and families."""
    readers: dict[Dimension, Callable[[Column], Any]] = {
        REFERENCE: lambda column: read_fixed_machines(column, shop.fleet, reading.faults),
        FLAG: lambda column: parse_flags(column, reading.faults),
        TEXT: lambda column: [None if cell in BLANKS else cell for cell in column.cells],
    }
    names = [name for name in list_job_columns(*readers) if name not in ("family", "order", "step")]
    return {name: readers[JOB_COLUMNS[name].dimension](each) for name in names if (each := work.jobs.get_filled(name))}


def _list_columns(work: JobRows, shop: ShopTables, reading: Reading) -> list[Column]:
    """The jobs' columns that are to be parsed."""
    # Rates that no job needs must not set the plan's unit.
    if work.jobs.get_column("quantity") is None:
        shop.fleet.columns = [column for column in shop.fleet.columns if column.field != "rate"]
    tables = [work.jobs] if work.ways is work.jobs else [work.jobs, work.ways]
    for table in tables:
        apply_row_units(table, reading.faults)
    return [column for table in tables for column in table.columns]


def _find_need_for_due(work: JobRows, machines: Sequence[Machine], fields: dict[str, Any]) -> str | None:
    if work.after:
        return "steps"
    if any(machine.closed or machine.hours for machine in machines):
        return "machines with calendars"
    if any(any(fields.get(name, ())) for name in ("fixed_machine", "no_pause")) or work.jobs.get_filled("fixed_start"):
        return "jobs that are fixed or may not pause"
    return "setups by machine" if any(machine.setups or machine.family for machine in machines) else None


def _refuse_what_needs_a_date(work: JobRows, has_setups: bool, fields: dict[str, Any]) -> None:
    needing = {"setups": has_setups, "late fees": np.any(fields["late_fee"]), "margins": np.any(fields["margin"])}
    for what in filter(needing.__getitem__, needing):
        origin, advice = work.jobs.origin, (Remedy("due"), ", a Due column, or ", Remedy("goal", "asap"), ".")
        raise InputError(f"{origin}: {what} need a due date. Give ", advice, code="needs-due", place=origin.location)


def _warn_of_the_unused(
    work: JobRows, shop: ShopTables, machines: Sequence[Machine], timescale: Timescale, options: ReadOptions
) -> None:
    """Columns that were read, and yet may not do what they were meant to."""
    jobs, ways = work.jobs, work.ways
    wait = None if work.after or jobs.get_column("step") else jobs.get_filled("wait")
    if wait and np.nansum(timescale.to_numbers(wait)):
        text = f"{wait.describe()}: no job comes after another, so no wait counts. "
        advice = "Name the steps with ", Remedy.for_column("step"), " or ", Remedy.for_column("after"), ", or give "
        warn(text, advice, Remedy.for_column("wait", ""), code="unused-wait", place=wait.locate())
    groups = [each for each in shop.fleet.columns if each.field in ("type", "group") and each.header]
    placed = ways.get_filled("machine", "machine_type") or not ways.get_column("duration", "quantity")
    for column in groups if not placed and "machine_type" not in options.columns else ():
        if len(kinds := list(dict.fromkeys(filter(None, column.cells)))) > 1:
            text = (
                f"{column.origin}: the machines differ in {enquote(column.header)} ({list_names(kinds, 4)}), but the "
            )
            text += "jobs name none, so any machine may run any job. Give "
            choose = Remedy.for_column("machine_type"), " or ", Remedy("routing"), ", or "
            accept = Remedy.for_column("machine_type", ""), " if that is right."
            warn(text, choose, accept, code="unused-machine-types", place=column.locate(), types=kinds)
            break
    in_days = (duration := ways.get_column("duration")) and (
        (duration.unit or timescale.unit) == "d"
        or (
            Kind.SPAN in timescale.get_kinds(duration)
            and any(re.search("[0-9] ?d", cell) for cell in set(duration.cells))
        )
    )
    if duration and in_days and any(machine.hours for machine in machines):
        text = "a day was taken for 24 hours of work, not for one shift. Give hours."
        warn(f"{duration.describe()}: {text}", code="days-of-work", place=duration.locate())
