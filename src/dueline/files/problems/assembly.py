"""The second half of reading: the tables, as they were understood, to a `Problem`."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from dueline.files.cells.table import Column
from dueline.files.problems.jobs import job_fields
from dueline.files.problems.jobs.job_durations import job_durations, report_gaps, with_row_units
from dueline.files.problems.jobs.work import Work, work_in
from dueline.files.problems.machines.eligibility import eligibility, fixed_machines
from dueline.files.problems.provenance import basis_from
from dueline.files.problems.record import Reading
from dueline.files.problems.shop_tables import ShopTables
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.states import truths
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import Kind
from dueline.model.errors import InputError, notify, prefix_errors, warn
from dueline.model.machine import Machine
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.text import enquote, list_names


def problem_from_tables(reading: Reading, shop: ShopTables) -> Problem:
    faults, table = reading.faults, reading.table("jobs")
    assert table is not None
    work = reading.work = work_in(table, reading.table("routing"), faults, reading.options.saved.jobs or ())
    jobs = work.jobs
    options = reading.options.filled_from(reading.options.saved)
    if jobs.filled("due") is None:
        options = options.with_saved_due()
    undated = job_fields.last_steps_of(work, options.undated)
    if options.due is None and options.goal != "asap":
        job_fields.report_undated(work, undated, faults)
    report_gaps(work.ways, shop.fleet, faults)
    allowed = eligibility(work.ways, shop.fleet, faults)
    fields = _pins(work, shop, reading)
    timescale = reading.timescale = shop.timescale(_columns(work, shop, reading), options, faults)

    goal = options.goal
    due = job_fields.due_dates(work, timescale, 0.0 if goal == "asap" else None)
    if isinstance(due, np.ndarray):
        due[list(undated)] = np.nan_to_num(due[list(undated)])
    last_due = None if due is None else float(np.nanmax(due, initial=-np.inf))
    families = job_fields.job_families(jobs)
    bygone = [*options.saved.families, *(each.family for each in work.finished if options.saved.jobs is not None)]
    machines, setups = shop.finished(
        timescale, last_due, families or (), faults, options.saved._replace(families=tuple(bygone))
    )
    if due is None and (what := _needing_a_date(work, machines, fields)):
        text = f"{jobs.origin} has {what} but no due dates, so all is planned as soon as possible, as by "
        notify(text, Remedy("goal", "asap"), ".", code="planned-asap", place=jobs.origin.location)
        goal, due = "asap", 0.0
    fields |= job_fields.job_costs(work, due, timescale, goal)
    fields |= job_fields.job_limits(jobs, due, timescale, faults, under_way=options.saved.jobs is not None)
    if options.priority is not None and (priority := jobs.column("priority")):
        factors = job_fields.priority_factors(priority, options.priority)
        fields |= {field: fields[field] * factors for field in ("late_cost", "late_fee")}
    if work.after and (wait := jobs.filled("wait")):
        fields["wait"] = np.nan_to_num(timescale.numbers(wait))
    durations = job_durations(work, shop.fleet, machines, allowed, timescale, faults)
    faults.raise_if_any()
    if due is None:
        _refuse_what_needs_a_date(work, any((setups or {}).values()), fields)
    _warn_of_the_unused(work, shop, machines, timescale, options)
    with prefix_errors(str(jobs.origin), jobs.origin.location):
        return Problem(
            durations=durations,
            machines=machines,
            due=due,
            due_at=job_fields.dates_as_given(work, timescale),
            family=families,
            extra=job_fields.job_extras(work),
            setups=setups,
            no_late=options.no_late,
            unit=timescale.unit,
            clock=timescale.clock,
            warnings=reading.warnings,
            basis=basis_from(reading, timescale.unit, timescale.clock),
            **work.keywords(),
            **fields,
        )


def _pins(work: Work, shop: ShopTables, reading: Reading) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if column := work.jobs.filled("fixed_machine"):
        fields["fixed_machine"] = fixed_machines(column, shop.fleet, reading.faults)
    if column := work.jobs.filled("no_pause"):
        fields["no_pause"] = truths(column, reading.faults)
    return fields


def _columns(work: Work, shop: ShopTables, reading: Reading) -> list[Column]:
    """The jobs' columns that are to be parsed."""
    # Rates that no job needs must not set the plan's unit.
    if work.jobs.column("quantity") is None:
        shop.fleet.columns = [column for column in shop.fleet.columns if column.field != "rate"]
    tables = [work.jobs] if work.ways is work.jobs else [work.jobs, work.ways]
    for table in tables:
        with_row_units(table, reading.faults)
    return [column for table in tables for column in table.columns]


def _needing_a_date(work: Work, machines: Sequence[Machine], pins: dict[str, Any]) -> str | None:
    if work.after:
        return "steps"
    if any(machine.closed or machine.hours for machine in machines):
        return "machines with calendars"
    if any(any(column) for column in pins.values()) or work.jobs.filled("fixed_start"):
        return "jobs that are fixed or may not pause"
    return "setups by machine" if any(machine.setups or machine.family for machine in machines) else None


def _refuse_what_needs_a_date(work: Work, has_setups: bool, fields: dict[str, Any]) -> None:
    needing = {"setups": has_setups, "late fees": np.any(fields["late_fee"]), "margins": np.any(fields["margin"])}
    for what in filter(needing.__getitem__, needing):
        origin, advice = work.jobs.origin, (Remedy("due"), ", a Due column, or ", Remedy("goal", "asap"), ".")
        raise InputError(f"{origin}: {what} need a due date. Give ", advice, code="needs-due", place=origin.location)


def _warn_of_the_unused(
    work: Work, shop: ShopTables, machines: Sequence[Machine], timescale: Timescale, options: ReadOptions
) -> None:
    """Columns that were read, and yet may not do what they were meant to."""
    jobs, ways = work.jobs, work.ways
    if (
        not work.after
        and (wait := jobs.filled("wait"))
        and np.nansum(timescale.numbers(wait))
        and not jobs.column("step")
    ):
        text = f"{wait.place()}: no job comes after another, so no wait counts. "
        advice = "Name the steps with ", Remedy.for_column("step"), " or ", Remedy.for_column("after"), ", or give "
        warn(text, advice, Remedy.for_column("wait", ""), code="unused-wait", place=wait.location())
    groups = [each for each in shop.fleet.columns if each.field in ("type", "group") and each.header]
    placed = any(ways.filled(field) for field in ("machine", "machine_type")) or not (
        ways.column("duration") or ways.column("quantity")
    )
    for column in groups if not placed and "machine_type" not in options.columns else ():
        if len(kinds := list(dict.fromkeys(filter(None, column.cells)))) > 1:
            text = (
                f"{column.origin}: the machines differ in {enquote(column.header)} ({list_names(kinds, 4)}), but the "
            )
            text += "jobs name none, so any machine may run any job. Give "
            choose = Remedy.for_column("machine_type"), " or ", Remedy("routing"), ", or "
            accept = Remedy.for_column("machine_type", ""), " if that is right."
            warn(text, choose, accept, code="unused-machine-types", place=column.location(), types=kinds)
            break
    in_days = (duration := ways.column("duration")) and (
        (duration.unit or timescale.unit) == "d"
        or (Kind.SPAN in timescale.kinds(duration) and any(re.search("[0-9] ?d", cell) for cell in set(duration.cells)))
    )
    if duration and in_days and any(machine.hours for machine in machines):
        text = "a day was taken for 24 hours of work, not for one shift. Give hours."
        warn(
            f"{duration.place()}: {text}",
            code="days-of-work",
            place=duration.location(),
        )
