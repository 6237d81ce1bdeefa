"""A saved plan, from JSON, CSV or a workbook, as one table and what it says about its own times."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dueline.analysis.rounding import undo_rounding
from dueline.files.cells import phrases
from dueline.files.cells.durations import is_duration
from dueline.files.cells.headers import Vocabulary, split_unit, to_key
from dueline.files.cells.numbers import find_number
from dueline.files.cells.table import Column, Faults, Grid, Origin, Table, make_file_error
from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.decoding import decode
from dueline.files.formats.json_reading import is_json, parse_json
from dueline.files.formats.saved_work import get_work_part
from dueline.files.formats.source import is_file, load
from dueline.files.plans.plan_basis import BASIS, format_links, parse_basis
from dueline.files.plans.plan_csv import unguard_cell
from dueline.files.plans.plan_table import AS_SOLVED, MACHINE_HOURS, SETTINGS, TIMES
from dueline.files.tables import sheets
from dueline.files.tables.delimited import read_delimited
from dueline.files.tables.layout import find_header, find_table
from dueline.files.tables.options import ReadOptions, SavedContext
from dueline.files.tables.timescale import Timescale, build_option_columns
from dueline.files.tables.values import parse_columns
from dueline.model.basis import PlanBasis, gather_basis
from dueline.model.clock import Clock
from dueline.model.columns import parse_number
from dueline.model.errors import InputError
from dueline.model.problem_json import refuse_unknown_version
from dueline.model.result import Result
from dueline.model.text import enquote, list_names
from dueline.model.typed_hours import normalize_saved_hours

NUMBERS = ("position", *TIMES, *AS_SOLVED, "cost")
_TEXTS = ("name", "machine", "order", "step")
_STARTS = ("start", "start_at")
_FOR_REPLANNING = ("family", "setup", "wait", "due_at")
_VOCABULARY = Vocabulary(phrases.PLAN)


class LoadedPlan(NamedTuple):
    """`cost` is what the file claims, and `options` say how its cells are written."""

    table: Table
    saved: SavedContext
    cost: float | None
    options: ReadOptions
    machine_hours: dict[str, str]
    basis: PlanBasis | None
    is_json: bool = False


def load_plan(given: Any, options: ReadOptions) -> LoadedPlan:
    """Load a plan from a path, an open file or a frame. Of the options, the encoding and the date order count."""
    if not is_file(given):
        from dueline.files.formats.frames import read_frame

        return _load_grid(read_frame(given, "the plan's frame"), {}, options)
    source = load(given, protect=False)
    if source.is_workbook:
        grids = sheets.read_grids(source, _VOCABULARY, None)
        by_name = {to_key(grid.origin.sheet or ""): grid for grid in grids}
        summary = by_name["summary"].rows if "summary" in by_name else ()
        settings = {row[0]: row[1].strip() for row in summary if len(row) > 1}
        grid = by_name.get("plan") or sheets.find_sheet(grids, "plan", _is_plan)
        loaded = _load_grid(grid or sheets.get_only_sheet(source.label, grids, "plan"), settings, options)
        own = [each for each in grids if each.rows and BASIS in each.rows[0][:1]]
        cells = [row[0] for each in own[:1] for row in each.rows[1:] if row]
        return loaded._replace(basis=parse_basis(source.label, cells)) if cells else loaded
    # The encoding given is that of the job list. A plan is in UTF-8 unless a spreadsheet saved it again.
    is_utf8 = source.content.decode(errors="ignore").encode() == source.content
    text = decode(source, None if is_utf8 else options.encoding)
    if is_json(source.label, text):
        return _load_json(source.label, parse_json(source.label, text))
    return _load_grid(read_delimited(source.label, text, _VOCABULARY), {}, options)


def load_result(result: Result) -> LoadedPlan:
    """Load a result as if it had been saved."""
    return _load_json("the plan", parse_json("the plan", json.dumps(result.to_dict())))


def _is_plan(grid: Grid) -> bool:
    return bool(sheets.find_header_fields(grid, _VOCABULARY).keys() & _STARTS)


def _load_grid(grid: Grid, settings: dict[str, str], options: ReadOptions) -> LoadedPlan:
    faults = Faults()
    table = find_table(grid, _VOCABULARY, faults)
    faults.raise_if_any()
    _assign_fields(table)
    separator = grid.origin.separator
    for column in table.columns:
        if column.field in _TEXTS:
            column.cells = _get_untrimmed(grid, column)
            column.cells = [unguard_cell(cell, separator) for cell in column.cells] if separator else column.cells
        if column.field is None:
            settings.setdefault(column.header, unguard_cell(next(filter(None, column.cells), ""), separator or ","))
    # No spreadsheet groups the thousands of a plan's numbers unasked, so a comma is the decimal mark.
    numbers = [column for column in table.columns if column.field in NUMBERS]
    commas = separator != "," and any("," in "".join(column.cells) for column in numbers)
    options = ReadOptions(decimal="," if commas else ".", date_order=options.date_order)

    due, costs = (_parse_numbers(table.get_column(field), str(options.decimal)) for field in ("due", "cost"))
    common_due = due[0] if due and len(set(due)) == 1 else None
    settings = {to_key(name).replace(" ", "_"): value for name, value in settings.items()}
    try:
        saved = _parse_settings(settings, options)
        hours = _parse_machine_hours(parse_json(MACHINE_HOURS, settings.get(MACHINE_HOURS) or "{}"))
    except InputError as error:
        text = ": its saved start, unit or hours are damaged. "
        raise make_file_error(grid.origin.file, text, error.notice, code="damaged-plan") from None
    cells = [cell for column in table.columns if column.header == BASIS for cell in dict.fromkeys(column.cells)]
    basis = parse_basis(grid.origin.file, [unguard_cell(cell, separator or ",") for cell in cells])
    cost = float(np.sum(costs)) if costs else None
    if common_due is not None and abs(common_due) >= 0.01:
        common_due = float(undo_rounding(common_due, saved.unit))
    return LoadedPlan(table, saved._replace(due=common_due), cost, options, hours, basis)


def _get_untrimmed(grid: Grid, column: Column) -> list[str]:
    """The cells with their outer spaces, by which alone two names from JSON or Python may differ."""
    headers = [cell.strip() for cell in grid.rows[find_header(grid, _VOCABULARY) or 0]]
    if column.header not in headers:
        return column.cells
    place = headers.index(column.header)
    rows = (grid.rows[row - grid.first_row] for row in column.rows)
    return [row[place] if cell else cell for row, cell in zip(rows, column.cells, strict=True)]


def _assign_fields(table: Table) -> None:
    """The plan's own columns come before the user's, so the first of two rivals wins."""
    columns = [column for column in table.columns if not _is_a_setting(column, table)]
    meanings = [(found, column) for column in columns if (found := _VOCABULARY.look_up(column.header))]
    for meaning, column in sorted(meanings, key=lambda pair: pair[0].rank):
        if table.get_column(meaning.field) is None:
            column.field, column.unit = meaning.field, meaning.unit
    for column in table.columns:
        words, unit, _ = split_unit(column.header)
        if column.field is None and (field := "_".join(words)) in (*_TEXTS, *AS_SOLVED) and not table.get_column(field):
            column.field, column.unit = field, unit
    if not table.get_column("start", "start_at"):
        text = f" is not a plan: none of its columns {list_names(table.headers)} is a start. "
        text += "A plan needs the columns name, machine and start."
        raise make_file_error(table.origin, text, code="not-a-plan")


def _is_a_setting(column: Column, table: Table) -> bool:
    """In a plan that has dates and no numbers, these would pass for the jobs' durations and starts."""
    cells, name = set(filter(None, column.cells)), to_key(column.header).replace(" ", "_")
    if name == "hours":
        return not any(map(is_duration, cells))
    others = (_VOCABULARY.look_up(each.header) for each in table.columns if each is not column)
    return name == "plan_start" and len(cells) <= 1 and any(each and each.field in _STARTS for each in others)


def _parse_numbers(column: Column | None, mark: str) -> list[float]:
    """The filled cells as numbers, or nothing if any is something else."""
    cells = list(filter(None, column.cells)) if column else []
    found = {cell: find_number(cell, mark) for cell in set(cells)}
    return [] if None in found.values() else [found[cell] or 0.0 for cell in cells]


def _parse_machine_hours(by_hours: Any) -> dict[str, str]:
    if not isinstance(by_hours, dict) or not all(isinstance(names, list) for names in by_hours.values()):
        text = f"{MACHINE_HOURS}: {enquote(by_hours)} does not list machines by their hours. Delete it."
        raise InputError(text, code="damaged-plan")
    return {str(name): hours for hours, names in by_hours.items() for name in names}


def _parse_settings(settings: dict[str, str], options: ReadOptions) -> SavedContext:
    start, unit, timezone, hours, days_off = (settings.get(name) or None for name in SETTINGS)
    days = days_off.split() if days_off else None
    hours = hours and normalize_saved_hours(hours)
    options = replace(options, start=start, unit=unit, timezone=timezone, hours=hours, days_off=days)
    if start is None:
        return SavedContext(options.unit)
    faults = Faults()
    parsed = parse_columns(build_option_columns(options), options, faults)
    faults.raise_if_any()
    timescale = Timescale(parsed, options)
    return SavedContext(timescale.unit, timescale.clock)


def _load_json(label: str, document: Any) -> LoadedPlan:
    document = get_work_part(label, document, "plan")
    jobs = document.get("jobs") if isinstance(document, dict) else None
    if not isinstance(jobs, list) or not all(isinstance(job, dict) for job in jobs):
        text = ' is not a plan. It needs "jobs": a list of objects with a name and a start.'
        raise make_file_error(label, text, code="not-a-plan")
    try:
        refuse_unknown_version(document)
        due = None if document.get("due") is None else parse_number(document["due"], "due")
        clock = None if document.get("clock") is None else Clock.from_dict(document["clock"])
        unit = ReadOptions(unit=document.get("unit")).unit if clock is None else clock.unit
        hours, saved_basis = _parse_machine_hours(document.get(MACHINE_HOURS, {})), gather_basis(document)
    except InputError as error:
        raise make_file_error(label, ": ", error.notice, code="damaged-plan") from None
    if not jobs and document.get("status") in ("infeasible", "unknown"):
        text = f" holds no plan: its status is {enquote(document['status'])}. Solve again."
        raise make_file_error(label, text, code="not-a-plan", status=document["status"])
    cost = document["cost"] if isinstance(document.get("cost"), float) else None

    origin, rows = Origin(label), range(1, len(jobs) + 1)
    used = {name for job in jobs for name in job} | ({"start"} if not jobs else set())
    columns = [
        Column(origin, field, [format_cell(job.get(field)) for job in jobs], rows)
        for field in dict.fromkeys((*phrases.PLAN, *_TEXTS, *_FOR_REPLANNING))
        if field in used
    ]
    if "after" in used:
        links = (job["after"] if isinstance(job.get("after"), list) else () for job in jobs)
        columns.append(Column(origin, "after", [format_links(list(map(format_cell, names))) for names in links], rows))
    table = Table(origin, columns, rows)
    _assign_fields(table)
    basis = parse_basis(label, saved_basis)
    return LoadedPlan(table, SavedContext(unit, clock, due), cost, ReadOptions(decimal="."), hours, basis, is_json=True)
