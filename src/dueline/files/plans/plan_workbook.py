"""A plan as a workbook: the whole plan, a summary, and a work list for each machine."""

import io
from typing import Any

import numpy as np

from dueline.files.cells.unit_names import UNIT_NAMES
from dueline.files.formats.spreadsheet import new_book
from dueline.files.plans.plan_table import TIMES, extra_headers, plan_columns, plan_settings
from dueline.model.errors import notify
from dueline.model.result import Result

MOST_MACHINE_SHEETS = 200


def plan_workbook(result: Result) -> bytes:
    problem, columns = result.problem, plan_columns(result)
    machine = np.array([] if result.schedule is None else result.schedule.machine)
    extras = set(extra_headers(problem))
    titles = {name: name if name in extras else _title(name, problem.unit) for name in columns}
    cells = {name: each.tolist() if isinstance(each, np.ndarray) else each for name, each in columns.items()}
    # A work list needs each time once, and not the name of the machine that heads it.
    omitted = ("machine", "cost", *(("start", "end", "due_from", "due") if problem.clock else ()))

    file = io.BytesIO()
    with new_book(file) as book:
        book.table("Plan", {titles[name]: column for name, column in cells.items()})
        book.facts("Summary", _summary(result))
        for index, machine_name in enumerate(problem.machine_names[:MOST_MACHINE_SHEETS]):
            jobs = np.flatnonzero(machine == index)
            jobs = jobs[np.argsort(np.asarray(columns["position"])[jobs])].tolist()
            work = {titles[name]: [cells[name][job] for job in jobs] for name in cells if name not in omitted}
            # Locked, with no password: an edit here would never reach `check`.
            book.table(machine_name, work).protect(options={"autofilter": True, "format_columns": True})
    if len(problem.machines) > MOST_MACHINE_SHEETS:
        notify(f"Only the first {MOST_MACHINE_SHEETS} machines get their own sheet. Plan has every job.")
    return file.getvalue()


def _title(name: str, unit: str | None) -> str:
    title = name.replace("_", " ").capitalize()
    return f"{title} ({unit})" if unit and name in TIMES else title


def _summary(result: Result) -> list[tuple[str, Any]]:
    problem, clock = result.problem, result.problem.clock
    proof = "No plan costs less: this is proven."
    if result.status != "optimal":
        proof = f"A better plan could save at most {result.gap:.2%} of the cost."
    rows: list[tuple[str, Any]] = [
        ("Status", result.status),
        ("Cost", result.cost),
        ("Lower bound", result.lower_bound),
        ("Proof", proof),
        ("Jobs", problem.job_count),
        ("Late jobs", int((result.tardiness > 1e-9).sum())),
        ("Early jobs", int((result.earliness > 1e-9).sum())),
        ("Machines", len(problem.machines)),
    ]
    if result.due is not None:
        rows.append(("Due date", clock.moment(result.due, ending=True).replace(tzinfo=None) if clock else result.due))
    settings: dict[str, Any] = plan_settings(problem)
    # An hour that comes twice at a clock change needs its offset, which a date cell cannot hold.
    if clock is not None and not clock.start.fold:
        settings["plan_start"] = clock.start.replace(tzinfo=None)
    rows += [(_title(name, None), value) for name, value in settings.items()]
    if problem.unit:
        since = " since the plan's start" if clock else ""
        rows.append(("Numbers", f"Times are in {UNIT_NAMES[problem.unit]}{since}, and costs are per that unit."))
    if clock is not None and clock.pauses:
        rows.append(
            (
                "Working time",
                "A job pauses while the shop is closed. Earliness and lateness count working time.",
            )
        )
    rows.append(
        (
            "To try a change",
            "Edit a machine or a start on the sheet Plan, save, and run: dueline check JOBS PLAN",
        )
    )
    return rows
