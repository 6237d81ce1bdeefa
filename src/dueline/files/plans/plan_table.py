"""A plan as named columns, in input order: what CSV, workbook, calendar and frame all show."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.analysis.timetable import Timetable
from dueline.files.cells.headers import split_unit, tokenize
from dueline.files.cells.size_limits import MOST_CELL_LETTERS
from dueline.files.plans.plan_basis import BASIS, format_links
from dueline.model import zones
from dueline.model.changes import Changes, label_changes
from dueline.model.clock import Clock
from dueline.model.columns import Floats
from dueline.model.due_dates import compute_due_walls, is_whole_day
from dueline.model.fields import JOB_COLUMNS, TIME
from dueline.model.hours import DAY
from dueline.model.problem import Problem
from dueline.model.result import group_machines_by_hours
from dueline.model.times import get_durations, has_setups

PlanColumn = Sequence[str] | NDArray[Any]

SETTINGS = ("plan_start", "unit", "timezone", "hours", "days_off")
MACHINE_HOURS = "machine_hours"
TIMES = ("start", "end", "duration", "due_from", "due", "earliness", "tardiness")
# Copies of the start and the end, by which a reader tells which cells were edited.
AS_SOLVED = ("solved_start", "solved_end")
# A plan shows these fields by what comes of them, such as a cost or a mark. It shows any other that is in use as it is.
_SHOWN_BY_EFFECT = (
    *("due", "due_from", "early_cost", "late_cost", "late_fee", "margin", "wait"),
    *("release", "latest_end", "no_pause", "fixed_start", "fixed_machine"),
)
# A reader takes these for the plan's own, whether or not the plan has them.
_RESERVED = (
    *("name", "machine", "position", "start_at", "end_at", "due_at", "cost", "family"),
    *(MACHINE_HOURS, BASIS, "plan_changes"),
)


class PlanTable(NamedTuple):
    """Text as sequences; numbers and dates as arrays, with NaN or NaT for an empty cell."""

    own: dict[str, PlanColumn]
    extra: dict[str, PlanColumn]


def build_plan_table(plan: Timetable, *, utc: bool = False) -> PlanTable:
    """Dates are on the wall clock, unless `utc`."""
    problem, result, clock = plan.problem, plan.result, plan.problem.clock
    durations = get_durations(problem, plan.machine)
    # Nine decimals hide the noise of binary fractions, unless the jobs or costs are themselves that small.
    rates = np.concatenate([problem.early_cost, problem.late_cost])
    coarse = min(durations.max(initial=0), rates.max(initial=0)) >= 0.01

    def numbers(**named: Floats) -> dict[str, PlanColumn]:
        return {name: np.round(each, 9) if coarse else each for name, each in named.items()}

    columns: dict[str, PlanColumn] = {
        "name": problem.name,
        "machine": [problem.machine_names[machine] for machine in plan.machine.tolist()],
        "position": plan.position,
    }
    if clock is not None:
        columns |= build_date_columns(clock, plan.start, plan.end, to_due_dates(plan, clock, utc=utc), utc=utc)
    columns |= numbers(start=plan.start, end=plan.end, duration=durations)
    columns |= numbers(due_from=plan.due_from) if (plan.due_from < plan.due).any() else {}
    columns |= numbers(due=plan.due, earliness=result.earliness, tardiness=result.tardiness, cost=result.job_cost)
    columns |= {"days_late": plan.days_late} if plan.days_late.any() else {}
    columns |= build_promise_columns(plan, utc=utc)
    for name, field in JOB_COLUMNS.items():
        if name in _SHOWN_BY_EFFECT or (values := getattr(problem, name)) is None:
            continue
        if not isinstance(values, np.ndarray):
            columns[name] = [text or "" for text in values]
        elif (given := np.isfinite(values) & (values != field.default)).any():
            values = np.where(given, values, np.nan)
            columns[name] = to_dates(clock, values, utc=utc) if clock and field.dimension is TIME else values
    if has_setups(problem):
        starts = np.where(plan.setup > 0, plan.setup_span[0], np.nan)
        columns |= numbers(setup=plan.setup, setup_start=starts)
        columns |= {} if clock is None else {"setup_start_at": to_dates(clock, starts, utc=utc)}
    if plan.is_workshop:
        margin = np.where(np.isnan(plan.due), 0.0, problem.margin)
        used = {"paused": plan.paused, "wait": problem.wait, "margin": margin, "fee": plan.fee}
        columns |= numbers(**{name: each for name, each in used.items() if each.any()})
        columns |= {"fixed": plan.fixed} if any(plan.fixed) else {}
    if problem.after is not None and problem.wait.any():
        columns["after"] = list(map(format_links, problem.after))
    if result.changes is not None:
        columns |= build_change_columns(result.changes, problem.name, clock, utc=utc)
    return PlanTable(columns, dict(zip(name_extra_columns(problem, columns), problem.extra.values(), strict=True)))


def build_promise_columns(plan: Timetable, *, utc: bool = False) -> dict[str, PlanColumn]:
    """For each job, the promise of its order and whether that is kept. No reader takes these headers for a field."""
    if not plan.promises:
        return {}
    columns: dict[str, PlanColumn] = {"promise": np.round(plan.promised, 9)}
    if (clock := plan.problem.clock) is not None:
        times, given = np.array([each.date for each in plan.promises]), [each.date_at for each in plan.promises]
        dates = _to_given_dates(clock, times, given, utc=utc)
        columns = {"promise_at": np.append(dates, np.datetime64("NaT", "ms"))[plan.promise_of]} | columns
    verdicts = [*("yes" if each.kept else "no" for each in plan.promises), ""]
    return columns | {"promise_kept": [verdicts[at] for at in plan.promise_of.tolist()]}


def build_change_columns(
    changes: Changes, names: Sequence[str], clock: Clock | None, *, utc: bool = False
) -> dict[str, PlanColumn]:
    """What has changed for each of some jobs, and where the earlier plan had it."""
    labels, places = label_changes(changes), list(map(changes.was.get, names))
    starts = np.array([place.start if place else np.nan for place in places])
    return {
        "change": [labels.get(name, "") for name in names],
        "was_on": [place.machine if place else "" for place in places],
        "was_at": np.round(starts, 9) if clock is None else to_dates(clock, starts, utc=utc),
    }


def build_editable_columns(plan: Timetable, table: PlanTable) -> dict[str, PlanColumn]:
    """For a file that may be edited and read back. Elsewhere, earliness and tardiness show where a job was."""
    copies = dict(zip(AS_SOLVED, (table.own["start"], table.own["end"]), strict=True))
    return table.own | table.extra | (copies if plan.is_workshop else {})


def name_extra_columns(problem: Problem, own: Iterable[str]) -> list[str]:
    """The user's headers, marked where the plan has a column of the same name."""
    taken = {header.replace("_", "") for header in (*own, *_RESERVED, *TIMES, *AS_SOLVED, *SETTINGS)}
    headers: list[str] = []
    for header in problem.extra:
        # A workbook puts the unit in its headers, and a reader looks past it.
        clashes = not taken.isdisjoint(("".join(tokenize(header)), "".join(split_unit(header)[0])))
        name = f"input {header}" if clashes else header
        while name in headers or (clashes and name in problem.extra):
            name = f"input {name}"
        headers.append(name)
    return headers


def build_plan_settings(problem: Problem) -> dict[str, str]:
    """What a reader needs to turn the plan's numbers into the same dates on any later day."""
    if problem.clock is None:
        return {"unit": problem.unit} if problem.unit else {}
    saved = problem.clock.to_dict()
    saved |= {"plan_start": saved["start"], "days_off": " ".join(saved["days_off"])}
    if (by_hours := group_machines_by_hours(problem)) and len(text := json.dumps(by_hours)) <= MOST_CELL_LETTERS:
        saved[MACHINE_HOURS] = text
    return {name: saved[name] for name in (*SETTINGS, MACHINE_HOURS) if saved.get(name)}


def to_due_dates(plan: Timetable, clock: Clock, *, utc: bool = False) -> NDArray[np.datetime64]:
    """As they were given. A whole day is its closing time, or else its last second: never the day after."""
    if plan.problem.due_at is None:
        return to_dates(clock, plan.due, ending=True, utc=utc)
    return _to_given_dates(clock, plan.due, plan.problem.due_at, utc=utc)


def _to_given_dates(clock: Clock, times: Floats, given: Sequence[date | None], *, utc: bool) -> NDArray[np.datetime64]:
    closing, walls = compute_due_walls(clock, times, None), compute_due_walls(clock, times, given)
    last = np.where((closing > walls - DAY) & (closing < walls) & (times != 0), closing, walls - 1)
    walls = np.nan_to_num(np.where([is_whole_day(each) for each in given], last, walls))
    seconds = zones.to_instants(clock.zone, walls) if utc else walls
    return np.where(np.isnan(times), np.datetime64("NaT", "ms"), seconds.astype("datetime64[s]"))


def build_date_columns(
    clock: Clock, start: Floats, end: Floats, due: PlanColumn, *, utc: bool = False
) -> dict[str, PlanColumn]:
    """Build the columns start_at, end_at and due_at."""
    starts = to_dates(clock, start, utc=utc)
    # At a shift's boundary, a job of no duration would otherwise end before it starts.
    ends = np.where(np.round(end - start, 9) > 0, to_dates(clock, end, ending=True, utc=utc), starts)
    return {"start_at": starts, "end_at": ends, "due_at": due}


def to_dates(clock: Clock, times: Floats, *, ending: bool = False, utc: bool = False) -> NDArray[np.datetime64]:
    """Convert the plan's times to dates, with NaT for NaN. An `ending` between two shifts is the first one's close."""
    instants = np.round(clock.instants(np.nan_to_num(times), ending=ending))
    seconds = instants if utc else instants + zones.find_offsets(clock.zone, instants)
    return np.where(np.isnan(times), np.datetime64("NaT", "ms"), seconds.astype("datetime64[s]"))
