"""`read`: a planner's files or frames in, a `Problem` out."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from dueline.files.formats.decoding import decode
from dueline.files.formats.json_reading import is_json, parse_json
from dueline.files.formats.saved_work import get_work_part, is_saved_work
from dueline.files.formats.source import Source, is_file, load
from dueline.files.problems.provenance import record_basis
from dueline.files.problems.record import Reading
from dueline.files.problems.settings import build_options
from dueline.files.tables.options import ReadOptions
from dueline.model.basis import PlanBasis, gather_basis
from dueline.model.errors import InputError, PlanWarning, collect_notices, give_notice, prefix_errors
from dueline.model.notices import Location, Remedy, join_parts
from dueline.model.problem import Problem
from dueline.model.problem_json import add_missing_dates
from dueline.model.text import pluralize


def read(
    path: str | os.PathLike[str] | Any,
    *,
    machines: Any = None,
    speeds: str | Sequence[float] | None = None,
    time_factors: str | Sequence[float] | None = None,
    due: str | float | date | time | timedelta | None = None,
    early_cost: str | float | None = None,
    late_cost: str | float | None = None,
    no_late: bool = False,
    setups: Any = None,
    start: str | datetime | date | None = None,
    unit: str | None = None,
    timezone: str | None = None,
    hours: str | None = None,
    days_off: str | Iterable[str | date] | None = None,
    columns: Mapping[str, str | None] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    routing: Any = None,
    calendar: Any = None,
    downtime: Any = None,
    sheets: Mapping[str, str] | None = None,
    column_units: Mapping[str, str] | None = None,
    leave_out: str | Sequence[str] | None = None,
    priority: str | Mapping[str, float] | None = None,
    goal: str | None = None,
    margin: str | float | timedelta | None = None,
    late_fee: str | float | None = None,
    strict: bool = False,
    settings: str | os.PathLike[str] | None = None,
    undated: str | None = None,
) -> Problem:
    """Read a problem from a planner's files or from a data frame.

    Columns are recognised by their headers, in any of the supported languages. How the input was understood is
    told through `DuelineWarning`. What could change the plan is told through `PlanWarning`, and kept in
    `problem.warnings`. The keywords are the command line's options, and take the same text.

    Args:
        path: A CSV, text, xlsx, xls, ods or JSON file, an open file, "-" for standard input, or a pandas or Polars
            frame. A list of files is read like the sheets of one workbook.
        machines: A count, names, `Machine` objects, or a file or frame that lists them.
        speeds: A speed for each machine; 2 is twice as fast.
        time_factors: The inverse of `speeds`; 2 takes twice as long.
        due: The due date of jobs that have none: a number, a duration, a date or a time of day.
        early_cost: The cost for each unit of time early, for jobs that have none.
        late_cost: The cost for each unit of time late, for jobs that have none.
        no_late: Whether every job must end by its due date.
        setups: A file or frame of setup times between families, as a list or a matrix.
        start: When the plan starts. By default that is now.
        unit: The unit of bare numbers and of the plan: "s", "min", "h" or "d".
        timezone: The shop's time zone, such as "Europe/Kyiv".
        hours: The shop's working hours, such as "Mon-Fri 08:00-16:00".
        days_off: Whole days on which the shop is closed, such as "2027-01-01,2027-12-24..2027-12-26".
        columns: The header of each field, as in {"due": "Ship date"}. None reads the field from no column.
            `inspect` lists the names of the fields, as each table's `choices`.
        date_order: "dmy", "mdy" or "ymd", for dates that do not show it.
        decimal: "." or ",", for numbers that do not show it.
        sheet: The name of the sheet that lists the jobs.
        encoding: The encoding of a text file, such as "cp1251". By default it is detected.
        routing: A file or frame with the steps of each product or order.
        calendar: A file or frame of the shifts in which machines are open.
        downtime: A file or frame of the stops of machines.
        sheets: The sheet of each kind of table, as in {"routing": "Operations"}.
        column_units: The unit of each field's bare numbers, as in {"due": "d"}.
        leave_out: Headers and sheets to ignore without a warning.
        priority: What each value of a Priority column multiplies the late cost by, such as "urgent=10,high=3".
        goal: Sets the default costs. "balanced" counts early and late alike, "on-time" counts late a hundred times
            more, and "asap" plans everything as soon as possible.
        margin: How long before its due date to aim to end, for jobs that have no margin.
        late_fee: The fee that is paid once for being late, for jobs that have none.
        strict: Whether to refuse input that would give a `PlanWarning`.
        settings: A TOML file of saved options. The keywords given here win over it.
        undated: The name of an order that is to be quoted. If it has no due date, it is due at the start.

    Returns:
        The problem, ready for `solve`.

    Raises:
        InputError: A file or an option cannot be used. The message names the place, the value and the remedy.
    """
    given = dict(locals())
    return read_problem(given.pop("path"), build_options(given))


def read_problem(given: Any, options: ReadOptions) -> Problem:
    """Do as `read` does, with the options already gathered."""
    return announce_reading(read_quietly(given, options))


def announce_reading(reading: Reading) -> Problem:
    """The reading's problem or refusal, after its notices."""
    for notice in reading.collected:
        # Under --strict, the refusal lists the warnings.
        if not (reading.options.strict and isinstance(notice, PlanWarning)):
            give_notice(notice, stacklevel=5)
    if reading.problem is None:
        raise reading.refusal or AssertionError("a reading ends with a problem or a refusal")
    return reading.problem


def read_quietly(given: Any, options: ReadOptions) -> Reading:
    """Read in silence, and keep a refusal in the place of raising it."""
    reading = Reading(options, given)
    with collect_notices(reading.collected), reading.attempt():
        problem = _read_inputs(given, reading)
        if options.strict and (refused := [each for each in reading.notices if each.level == "warning"]):
            heading = Remedy("strict"), f" refuses {pluralize(len(refused), 'warning')}."
            codes = [each.code for each in refused]
            raise InputError(join_parts("\n  ", [heading, *refused]), code="strict", warnings=codes)
        reading.problem = problem
    return reading


def _read_inputs(given: Any, reading: Reading) -> Problem:
    """Tables need far more code than JSON does, so it is imported only when one comes."""
    options = reading.options
    if isinstance(given, list | tuple) and given and all(map(is_file, given)):
        inputs = [load(each) for each in given]
    else:
        inputs = [load(given) if is_file(given) else given]
    source, text = inputs[0], None
    if len(inputs) == 1 and isinstance(source, Source) and not source.is_workbook:
        if options.sheet is not None:
            text = f"{source.label} is not a workbook, so it has no sheets. Leave "
            raise InputError(text, Remedy("sheet"), " out.", code="not-a-workbook", place=Location(source.label))
        text = decode(source, options.encoding)
        if is_json(source.label, text):
            return _read_json(source.label, parse_json(source.label, text), reading)
    from dueline.files.problems.assembly import build_problem
    from dueline.files.problems.survey.survey import survey

    shop = survey(reading, inputs, text)
    if reading.refusal is not None:
        raise reading.refusal
    return build_problem(reading, shop)


def _read_json(label: str, document: Any, reading: Reading) -> Problem:
    saved = document.get("plan") if is_saved_work(document) else None
    document = get_work_part(label, document, "problem")
    if isinstance(document, list):
        document = {"jobs": [job if isinstance(job, dict) else {"duration": job} for job in document]}
    if isinstance(document, dict) and reading.options.saved.jobs:
        _drop_finished_links(document.get("jobs"), reading.options.saved.jobs)
    if isinstance(document, dict) and reading.options.due is None:
        document, reading.undated = add_missing_dates(reading.options.undated_orders, document)
    if isinstance(document, dict) and replace(reading.options, undated=None) != ReadOptions():
        from dueline.files.problems.overrides import apply_options

        document = apply_options(label, document, reading)
    with prefix_errors(label, Location(label)):
        problem = Problem.from_dict(document)
        if isinstance(saved, dict) and saved.get("promises"):
            problem = problem.replace(promises=PlanBasis.from_dict(gather_basis(saved)).promises)
    basis = record_basis(reading, problem.unit, problem.clock)
    return problem.replace(warnings=reading.warnings, basis=basis) if reading.warnings or basis else problem


def _drop_finished_links(jobs: Any, planned: frozenset[str]) -> None:
    """A job may still name one of the earlier plan that has since been deleted."""
    jobs = [job for job in jobs if isinstance(job, dict)] if isinstance(jobs, list) else []
    gone = planned - {str(job.get("name", at)) for at, job in enumerate(jobs, 1)}
    for job in (job for job in jobs if isinstance(job.get("after"), list)):
        job["after"] = [name for name in job["after"] if str(name) not in gone]
