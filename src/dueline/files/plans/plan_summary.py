"""The sheets of a plan's workbook that sum it up: as a whole, by order and by machine."""

from typing import Any

import numpy as np

from dueline.analysis.load import Load
from dueline.analysis.orders import OrderBook
from dueline.analysis.proofs import PART_STEP_CAVEAT, describe_proof_scope, has_missed_promise, summarize_promises
from dueline.analysis.timetable import EARLY, LATE, STATE_NAMES, UNDATED, Timetable
from dueline.files.cells.unit_names import UNIT_NAMES
from dueline.files.plans.plan_causes import explain_lateness
from dueline.files.plans.plan_changes import list_change_facts
from dueline.files.plans.plan_table import (
    PlanColumn,
    build_date_columns,
    build_plan_settings,
    build_promise_columns,
    to_dates,
    to_due_dates,
)
from dueline.model.result import Result

MOST_CAUSES = 50


def build_summary(plan: Timetable, book: OrderBook | None, load: Load | None) -> list[tuple[str, Any]]:
    """Build the rows of the sheet Summary, each a label and a value."""
    result, problem = plan.result, plan.problem
    rows: list[tuple[str, Any]] = [("Warning", text) for text in result.warnings]
    rows += [("Promises", summarize_promises(plan.promises))] if plan.promises else []
    rows += [("Status", result.status), ("Cost", result.cost), ("Lower bound", result.lower_bound)]
    rows.append(("Proof", _describe_proof(result)))
    rows += list_change_facts(result)
    if book is not None:
        rows += [("Orders", len(book.names)), ("Late orders", book.late_count)]
    rows += [
        ("Jobs", problem.job_count),
        ("Late jobs", int((plan.state == LATE).sum())),
        ("Early jobs", int((plan.state == EARLY).sum())),
        ("Machines", len(problem.machines)),
    ]
    if load is not None and (machine := load.bottleneck) is not None:
        busy = f"{problem.machine_names[machine]}, busy for {load.share[machine]:.0%} of its open time"
        rows.append(("Bottleneck", busy))
    if plan.fee.any():
        rows.append(("Flat late fees", float(plan.fee.sum())))
    advice = "Edit a machine or a start on the sheet Plan, save, and run: dueline check JOBS PLAN"
    # Where there are orders, their own sheet says why.
    why = list(explain_lateness(plan, None).items())[:MOST_CAUSES] if book is None else []
    return [
        *rows,
        *_describe_times(plan),
        ("To try a change", advice),
        *((f"Why {name} is late", text) for name, text in why),
    ]


def _describe_proof(result: Result) -> str:
    if has_missed_promise(result):
        return "No plan was found that keeps every promise. Nothing is proven of this one's cost."
    scope, is_optimal = describe_proof_scope(result), result.status == "optimal"
    saving = f"could save at most {result.gap:.2%} of the cost."
    if not scope:
        return "No plan costs less: this is proven." if is_optimal else f"A better plan {saving}"
    proof = "Of those, none costs less: this is proven." if is_optimal else f"Of those, a better one {saving}"
    caveat = f" {PART_STEP_CAVEAT}" if result.time_step else ""
    return f"The status and the lower bound hold {scope}. {proof}{caveat}"


def _describe_times(plan: Timetable) -> list[tuple[str, Any]]:
    problem, clock, due = plan.problem, plan.problem.clock, plan.result.due
    rows: list[tuple[str, Any]] = []
    if due is not None and len(given := set(problem.due_at or [None])) == 1:
        moment = clock.moment(due, ending=True).replace(tzinfo=None) if clock else due
        rows.append(("Due date", given.pop() or moment))
    settings: dict[str, Any] = build_plan_settings(problem)
    # An hour that comes twice at a clock change needs its offset, which a date cell cannot hold.
    if clock is not None and not clock.start.fold:
        settings["plan_start"] = clock.start.replace(tzinfo=None)
    rows += [(name.replace("_", " ").capitalize(), value) for name, value in settings.items()]
    if problem.unit:
        since = " since the plan's start" if clock else ""
        rows.append(("Numbers", f"Times are in {UNIT_NAMES[problem.unit]}{since}, and costs are per that unit."))
    if clock is not None and clock.pauses:
        text = "A job pauses while the shop is closed. Earliness and lateness count working time."
        rows.append(("Working time", text))
    elif plan.calendars:
        rows.append(
            ("Working time", "Work pauses while its machine is closed. Earliness and lateness count real time.")
        )
    return rows


def build_order_columns(plan: Timetable, book: OrderBook) -> dict[str, PlanColumn]:
    """Build the columns of the sheet Orders, which has a row for each order."""
    clock = plan.problem.clock
    columns: dict[str, PlanColumn] = {
        "order": book.names,
        "timing": ["" if state == UNDATED else STATE_NAMES[state] for state in book.state.tolist()],
        "steps": book.steps,
    }
    span: dict[str, PlanColumn] = {"start": book.start, "end": book.end, "due": book.due}
    if clock is not None:
        span = build_date_columns(clock, book.start, book.end, to_due_dates(plan, clock)[book.deciding])
    columns |= span | {"earliness": book.earliness, "tardiness": book.tardiness, "cost": book.cost}
    columns |= {"days_late": plan.days_late[book.deciding]} if plan.days_late.any() else {}
    promised = build_promise_columns(plan).items()
    columns |= {name: np.asarray(each)[book.deciding] for name, each in promised if not (clock and name == "promise")}
    columns |= {"fee": book.fee} if book.fee.any() else {}
    why = explain_lateness(plan, book)
    return columns | ({"why_late": [why.get(name, "") for name in book.names]} if why else {})


def build_promise_sheet(plan: Timetable) -> dict[str, PlanColumn]:
    """Build the columns of the sheet Promises, which has a row for each promise."""
    jobs, clock = plan.promised_jobs, plan.problem.clock
    own = {name: np.asarray(each)[jobs] for name, each in build_promise_columns(plan).items()}
    times: dict[str, PlanColumn] = {"promise": own["promise"], "end": plan.end[jobs]}
    if clock is not None:
        times = {"promise_at": own["promise_at"], "end_at": to_dates(clock, plan.end[jobs], ending=True)}
    return {"order": [each.order for each in plan.promises], **times, "promise_kept": own["promise_kept"]}


def build_load_columns(plan: Timetable, load: Load) -> dict[str, PlanColumn]:
    """Build the columns of the sheet Load, which has a row for each machine."""
    return {
        "machine": plan.problem.machine_names,
        "jobs": load.jobs,
        "work": load.work,
        "setup": load.setup,
        "open": load.open,
        "load_(%)": np.round(100 * load.share),
    }
