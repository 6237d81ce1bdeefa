"""A plan as named columns, in input order: what CSV, workbook, calendar and frame all show."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.headers import split_unit, tokens
from dueline.model import zones
from dueline.model.clock import Clock
from dueline.model.columns import Floats
from dueline.model.cost import due_window
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.times import durations_on

PlanColumn = Sequence[str] | NDArray[Any]

SETTINGS = ("plan_start", "unit", "timezone", "hours", "days_off")
TIMES = ("start", "end", "duration", "due_from", "due", "earliness", "tardiness")
_OWN_HEADERS = ("name", "machine", "position", "start_at", "end_at", "due_at", *TIMES, "cost", "family")


def plan_columns(result: Result, *, utc: bool = False) -> dict[str, PlanColumn]:
    """Text as sequences; numbers and dates as arrays. Dates are on the wall clock, unless `utc`."""
    if result.schedule is None:
        raise InputError(f"There is no plan to make a table of. {result.message}")
    problem, schedule, clock = result.problem, result.schedule, result.problem.clock
    due_from, due = due_window(problem, result.due)
    columns: dict[str, PlanColumn] = {
        "name": problem.name,
        "machine": [problem.machine_names[machine] for machine in schedule.machine.tolist()],
        "position": schedule.position,
    }
    if clock is not None:
        starts = clock.instants(schedule.start)
        # At a shift's boundary, a job of no duration would otherwise end before it starts.
        ends = np.maximum(starts, clock.instants(schedule.end, ending=True))
        moments = {"start_at": starts, "end_at": ends, "due_at": clock.instants(due, ending=True)}
        columns |= {name: _dates(clock, instants, utc) for name, instants in moments.items()}
    times = {
        "start": schedule.start,
        "end": schedule.end,
        "duration": durations_on(problem, schedule.machine),
    }
    times |= {} if np.array_equal(due_from, due) else {"due_from": due_from}
    times |= {
        "due": due,
        "earliness": result.earliness,
        "tardiness": result.tardiness,
        "cost": result.job_cost,
    }
    # Nine decimals hide the noise of binary fractions, unless the jobs or costs are themselves that small.
    rates = np.concatenate([problem.early_cost, problem.late_cost])
    coarse = min(times["duration"].max(initial=0), rates.max(initial=0)) >= 0.01
    columns |= {name: np.round(each, 9) if coarse else each for name, each in times.items()}
    if problem.family is not None:
        columns["family"] = [family or "" for family in problem.family]
    return columns | dict(zip(extra_headers(problem), problem.extra.values(), strict=True))


def extra_headers(problem: Problem) -> list[str]:
    """The user's headers, marked where the plan has a column of the same name."""
    taken = {header.replace("_", "") for header in _OWN_HEADERS + SETTINGS}
    headers: list[str] = []
    for header in problem.extra:
        # A workbook puts the unit in its headers, and a reader looks past it.
        clashes = not taken.isdisjoint(("".join(tokens(header)), "".join(split_unit(header)[0])))
        name = f"input {header}" if clashes else header
        while name in headers or (clashes and name in problem.extra):
            name = f"input {name}"
        headers.append(name)
    return headers


def plan_settings(problem: Problem) -> dict[str, str]:
    """What a reader needs to turn the plan's numbers into the same dates on any later day."""
    if problem.clock is None:
        return {"unit": problem.unit} if problem.unit else {}
    saved = problem.clock.to_dict()
    saved |= {"plan_start": saved["start"], "days_off": " ".join(saved["days_off"])}
    return {name: saved[name] for name in SETTINGS if saved[name]}


def _dates(clock: Clock, instants: Floats, utc: bool) -> NDArray[np.datetime64]:
    instants = np.round(instants)
    seconds = instants if utc else instants + zones.offsets_at(clock.zone, instants)
    return seconds.astype("datetime64[s]").astype("datetime64[ms]")
