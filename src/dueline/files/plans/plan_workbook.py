"""A plan as a workbook: the whole plan, a summary, its orders, the machines' load and their work lists."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from dueline.analysis.load import Load
from dueline.analysis.orders import build_order_book, find_order_columns, list_next_machines
from dueline.analysis.stops import find_listed_stops, place_stops
from dueline.analysis.timetable import Timetable
from dueline.files.formats.workbook_writer import WorkbookWriter, write_workbook
from dueline.files.plans.plan_basis import BASIS, split_basis
from dueline.files.plans.plan_changes import build_changes_sheet
from dueline.files.plans.plan_summary import build_load_columns, build_order_columns, build_promise_sheet, build_summary
from dueline.files.plans.plan_table import (
    AS_SOLVED,
    TIMES,
    PlanColumn,
    PlanTable,
    build_editable_columns,
    build_plan_table,
    to_dates,
)
from dueline.model.columns import Floats, Ints
from dueline.model.errors import notify
from dueline.model.result import Result

MOST_MACHINE_SHEETS = 200
_WITH_UNIT = (*TIMES, *AS_SOLVED, "promise", "setup", "setup_start", "paused", "wait", "margin", "work", "open")
_SETUP = ("changeover", "setup", "setup_start", "setup_start_at")

SheetCells = dict[str, list[Any]]


def format_workbook(result: Result) -> bytes:
    """Return the content of an .xlsx file for a plan."""
    plan, problem = Timetable(result), result.problem
    table, orders = build_plan_table(plan), build_order_book(plan)
    load = Load(plan) if plan.is_workshop or orders is not None else None
    file = io.BytesIO()
    with write_workbook(file) as book:
        book.add_table("Plan", _build_sheet(build_editable_columns(plan, table), table, problem.unit))
        book.add_facts("Summary", build_summary(plan, orders, load))
        if result.warnings:
            book.workbook.get_worksheet_by_name("Summary").set_tab_color("red")
        if plan.promises:
            missed_first = np.argsort([each.kept for each in plan.promises], kind="stable")
            _add_locked_sheet(
                book, "Promises", _build_sheet(build_promise_sheet(plan), None, problem.unit), missed_first
            )
        if result.changes is not None and (changed := build_changes_sheet(result)):
            sheet = _build_sheet(changed, None, problem.unit)
            _add_locked_sheet(book, "Changes", sheet, np.arange(len(changed["name"])))
        if orders is not None:
            headers = dict(zip(problem.extra, table.extra, strict=True))
            own = _build_sheet(_show_due_days(build_order_columns(plan, orders)), None, problem.unit)
            shared = {headers[header]: cells for header, cells in find_order_columns(plan, orders).items()}
            _add_locked_sheet(book, "Orders", _append_extra(own, shared), orders.by_urgency)
        if load is not None:
            busiest = np.argsort(-load.share, kind="stable")
            _add_locked_sheet(book, "Load", _build_sheet(build_load_columns(plan, load), None, problem.unit), busiest)
        work = _append_extra(_build_sheet(_build_work_columns(plan, table), None, problem.unit), table.extra)
        stops = find_listed_stops(plan)
        for machine, name in enumerate(problem.machine_names[:MOST_MACHINE_SHEETS]):
            rows = plan.get_jobs_on(machine)
            if machine in stops:
                added = _append_stops(work, plan, stops[machine])
                rows = np.insert(rows, place_stops(plan, machine, stops[machine]), added)
            _add_locked_sheet(book, name, work, rows, sparing=plan.is_workshop)
        if pieces := split_basis(problem):
            book.add_table("Basis", {BASIS: pieces}).hide()
    if len(problem.machines) > MOST_MACHINE_SHEETS:
        text = f"Only the first {MOST_MACHINE_SHEETS} machines get their own sheet. Plan has every job."
        notify(text, code="machine-sheets-limited", limit=MOST_MACHINE_SHEETS)
    return file.getvalue()


def _build_work_columns(plan: Timetable, table: PlanTable) -> dict[str, PlanColumn]:
    """A work list needs each time once, a setup before its job, and not the name of the machine that heads it."""
    problem, columns = plan.problem, dict(table.own)
    if "setup" in columns:
        columns["changeover"] = [
            plan.describe_changeover(job) if time else "" for job, time in enumerate(plan.setup.tolist())
        ]
    if problem.after is not None:
        columns["goes_to"] = list_next_machines(plan)
    for name in columns.keys() & (
        {"setup", "paused", "wait", "days_late"} | ({"earliness", "tardiness"} if plan.is_workshop else set())
    ):
        columns[name] = np.where(np.asarray(columns[name]) > 0, columns[name], np.nan)
    omitted = ["machine", "after", "was_on", "was_at", "cost", "fee", "margin"]
    omitted += ["start", "end", "due_from", "due", "promise", "setup_start"] if problem.clock else []
    if problem.order and all(
        name.startswith(order or "") for name, order in zip(problem.name, problem.order, strict=True)
    ):
        omitted += ["order", "step"]
    names = dict.fromkeys(["name", "position", *_SETUP, *columns])
    listed = {name: columns[name] for name in names if name in columns and name not in omitted}
    return _show_due_days(listed) if plan.is_workshop else listed


def _append_stops(work: SheetCells, plan: Timetable, stops: Floats) -> Ints:
    """Add a row for each stop to the cells of the work lists, and return the numbers of those rows."""
    clock, (starts, ends), first = plan.problem.clock, stops.T, len(work["Name"])
    times: dict[str, PlanColumn] = {"start": starts, "end": ends}
    if clock is not None:
        times = {"start_at": to_dates(clock, starts), "end_at": to_dates(clock, ends, ending=True)}
    added = _build_sheet({"name": ["Machine down"] * len(stops), **times}, None, plan.problem.unit)
    for title, cells in work.items():
        cells += added.get(title, [None] * len(stops))
    return np.arange(first, first + len(stops))


def _show_due_days(columns: dict[str, PlanColumn]) -> dict[str, PlanColumn]:
    """Where all is due at the end of a day, names that day: what is due on Friday must not read as Saturday."""
    if "due_at" not in columns:
        return columns
    due = np.asarray(columns["due_at"])
    days = due.astype("datetime64[D]")
    if ((days != due) & ~np.isnat(due)).any():
        return columns
    return dict(("due_on", days - 1) if name == "due_at" else (name, each) for name, each in columns.items())


def _build_sheet(columns: Mapping[str, PlanColumn], table: PlanTable | None, unit: str | None) -> SheetCells:
    """Cells under their titles. The user's own columns, which `table` knows, keep theirs."""
    return {
        name if table and name in table.extra else _format_title(name, unit): _list_cells(each)
        for name, each in columns.items()
    }


def _append_extra(own: SheetCells, extra: Mapping[str, PlanColumn]) -> SheetCells:
    """The user's columns after a sheet's own, and never in their place."""
    sheet = dict(own)
    for title, cells in extra.items():
        while title in sheet:
            title = f"input {title}"
        sheet[title] = list(cells)
    return sheet


def _format_title(name: str, unit: str | None) -> str:
    title = name.replace("_", " ").capitalize()
    return f"{title} ({unit})" if unit and name in _WITH_UNIT else title


def _list_cells(column: PlanColumn) -> list[Any]:
    if not isinstance(column, np.ndarray):
        return list(column)
    cells: list[Any] = column.tolist()
    has_gaps = column.dtype.kind != "U" and np.isnan(column).any()
    return [None if cell != cell else cell for cell in cells] if has_gaps else cells


def _add_locked_sheet(book: WorkbookWriter, name: str, sheet: SheetCells, rows: Ints, *, sparing: bool = False) -> None:
    """Locked, with no password: an edit here would never reach `check`. `sparing` leaves empty columns out."""
    picked = rows.tolist()
    columns = {title: [cells[row] for row in picked] for title, cells in sheet.items()}
    if sparing and picked:
        columns = {title: cells for title, cells in columns.items() if set(cells) - {None, ""}}
    book.add_table(name, columns).protect(options={"autofilter": True, "format_columns": True})
