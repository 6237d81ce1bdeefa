"""The ways to derive one problem from another. Each walks the table of fields, so none can forget a field."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import numpy as np

from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.errors import notify
from dueline.model.fields import (
    DURATION,
    JOB_COLUMNS,
    JOB_FIELDS,
    MACHINE_FIELDS,
    MONEY,
    PROBLEM_FIELDS,
    RATE,
    STRETCHES,
    TIME,
    Field,
)
from dueline.model.keywords import replace_nan
from dueline.model.machine import Machine
from dueline.model.notices import Remedy
from dueline.model.precedence import sort_links
from dueline.model.problem import Problem
from dueline.model.promises import compute_promised_ends
from dueline.model.setups import Setups
from dueline.model.steps import get_arcs, group_orders
from dueline.model.times import tabulate_durations


def select(problem: Problem, jobs: Sequence[int], *, bridge_links: bool = True) -> Problem:
    """Keep only some jobs. A step that is left as its order's last takes over the order's date and costs.

    Args:
        problem: The whole problem.
        jobs: The indices of the jobs to keep, in their new order.
        bridge_links: Where the steps run A, B, C and B is left out, C comes after A. If False, C comes after nothing.

    Returns:
        The problem of those jobs on the same machines.
    """
    after, dated_by = _relink(problem, jobs, bridge_links)
    columns = {
        name: _take(problem._given[name], dated_by if field.goes_with_due else jobs)
        for name, field in JOB_FIELDS.items()
    }
    selected = problem.replace(**columns | {"name": _take(problem.name, jobs), "after": after})
    if not problem.promises:
        return selected
    left = set(map(str.casefold, group_orders(selected).names))
    return selected.replace(promises={name: when for name, when in problem.promises.items() if name.casefold() in left})


def _take(column: Any, jobs: Sequence[int]) -> Any:
    if isinstance(column, Mapping):
        return {header: _take(cells, jobs) for header, cells in column.items()}
    if isinstance(column, np.ndarray):
        taken = column[np.array(jobs, np.int64)]
        return replace_nan(taken.tolist()) if np.isnan(taken).any() else taken
    return column and [column[job] for job in jobs]


def _relink(problem: Problem, jobs: Sequence[int], bridge_links: bool) -> tuple[Any, Sequence[int]]:
    """For each of the kept jobs, the names of those that it comes after, and the job whose date it has."""
    if problem.after is None or problem.due is None:
        return None, jobs
    kept, links = set(jobs), sort_links(get_arcs(problem), problem.job_count)
    after: list[list[int]] = [[] for _ in range(problem.job_count)]
    for before, later in links:
        after[later] += [before] if before in kept else after[before] * bridge_links
    followed = {before for job in jobs for before in after[job]}
    dated_by = list(range(problem.job_count))
    for before, later in reversed(links):
        if np.isnan(problem.due[dated_by[before]]):
            dated_by[before] = dated_by[later]
    return [_take(problem.name, after[job]) for job in jobs], [
        job if job in followed else dated_by[job] for job in jobs
    ]


def append(problem: Problem, added: Problem) -> Problem:
    """Add the jobs of another problem, such as a rush order.

    Args:
        problem: The problem to add to. Its machines, setups and clock stay.
        added: The new jobs, with names of their own, on the same machines and in the same unit.

    Returns:
        The problem with the new jobs last.

    Raises:
        InputError: A name is taken, or only one of the two problems has due dates.
    """
    both = (problem, added)
    columns: dict[str, Any] = {}
    for name in JOB_FIELDS.keys() - {"durations", "extra"}:
        values = [value for each in both for value in _list_values(getattr(each, name), each.job_count)]
        columns[name] = replace_nan(values)
    columns["extra"] = {
        header: [cell for each in both for cell in _list_values(each.extra.get(header), each.job_count)]
        for header in {**problem.extra, **added.extra}
    }
    is_plain = problem.durations.ndim == added.durations.ndim == 1
    durations = np.concatenate([each.durations if is_plain else tabulate_durations(each) for each in both])
    return problem.replace(durations=durations, promises={**problem.promises, **added.promises}, **columns)


def _list_values(column: Any, count: int) -> Sequence[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else column or [None] * count


def find_shared_values(problem: Problem) -> dict[str, Any]:
    """Find what holds for all jobs alike and so should for a new one, such as a margin. Due dates are left out."""
    shared = problem._find_shared_values()
    return {name: shared[name] for name in shared.keys() - {"due", "due_from"} if JOB_COLUMNS[name].is_shared}


def shift(problem: Problem, origin: float | datetime) -> Problem:
    """Count time from another origin. Every date stays the same date, and gets a new number.

    Args:
        problem: The problem.
        origin: The new time 0, as a time of the problem or as a date on its clock.

    Returns:
        The same problem from that origin. A release or an opening that is past becomes 0.
    """
    clock = problem.clock
    if isinstance(origin, datetime):
        assert clock is not None
        start = origin if clock.zone else origin.replace(tzinfo=None)
        origin, clock = clock.to_time(start), replace(clock, start=start)
    elif clock is not None:
        clock = replace(clock, start=clock.moment(origin))
    times = _convert_values(problem, PROBLEM_FIELDS, origin, 1.0)
    return problem.replace(clock=clock, machines=[shift_machine(each, origin) for each in problem.machines], **times)


def shift_machine(machine: Machine, origin: float) -> Machine:
    """Count one machine's times from another origin, as `shift` does."""
    return replace(machine, **_convert_values(machine, MACHINE_FIELDS, origin, 1.0))


def rescale(problem: Problem, unit: str | None) -> Problem:
    """Count time in another unit. Cost rates change too, so that each plan costs what it did.

    Args:
        problem: The problem. If it has no unit, its numbers are taken to be in the new one already.
        unit: "s", "min", "h" or "d". With None the numbers stay, and lose their unit.

    Returns:
        The same problem in that unit.
    """
    factor = UNIT_SECONDS[problem.unit] / UNIT_SECONDS[unit] if problem.unit and unit else 1.0

    def scale_setups(setups: Setups | None) -> Setups | None:
        return setups and {pair: time * factor for pair, time in setups.items()}

    machines = [
        replace(each, setups=scale_setups(each.setups), **_convert_values(each, MACHINE_FIELDS, 0.0, factor))
        for each in problem.machines
    ]
    clock = replace(problem.clock, unit=unit) if problem.clock and unit else None
    numbers = _convert_values(problem, PROBLEM_FIELDS, 0.0, factor)
    return problem.replace(unit=unit, clock=clock, machines=machines, setups=scale_setups(problem.setups), **numbers)


def _convert_values(owner: object, fields: Mapping[str, Field], origin: float, factor: float) -> dict[str, Any]:
    """Each of the owner's values that has time in it, counted from `origin` in units of 1 / `factor`."""
    converted: dict[str, Any] = {}
    for name, field in fields.items():
        if field.dimension not in (TIME, STRETCHES, DURATION, RATE) or getattr(owner, name) is None:
            continue
        value: Floats = np.asarray(getattr(owner, name), float)
        if field.dimension in (DURATION, RATE):
            value = value * factor if field.dimension is DURATION else value / factor
        else:
            # A default of 0 means "from the start", whenever that is.
            value = np.where(value == field.default if field.default == 0 else False, 0.0, (value - origin) * factor)
        converted[name] = value if value.ndim else value.item()
    if isinstance(owner, Problem):
        converted["promises"] = {
            name: when if isinstance(when, date) else (when - origin) * factor for name, when in owner.promises.items()
        }
    return converted


def with_promises(problem: Problem, promises: Mapping[str, Any]) -> Problem:
    """Make or drop promises. A promised order that the list gave no due date is due when it is promised.

    Args:
        problem: The problem. If it has no due dates at all, it is planned as soon as possible from here on.
        promises: The new date of each order, as `Problem` takes it, or None to drop its promise.

    Returns:
        The problem with those promises, and with the others that it had.
    """
    promises = {name: when for name, when in {**problem.promises, **promises}.items() if when is not None}
    if problem.due is None and promises:
        text = "With a promise and no due dates, all is planned as soon as possible, as by "
        notify(text, Remedy("goal", "asap"), ".", code="planned-asap")
        problem = problem.replace(due=0.0, early_cost=0.0)
    problem = problem.replace(promises=promises)
    if problem.due is None or problem.basis is None or not problem.basis.undated:
        return problem
    promised = compute_promised_ends(problem)
    is_filled = np.isin(problem.name, problem.basis.undated) & (promised < np.inf)
    return problem.replace(due=replace_nan(np.where(is_filled, promised, problem.due).tolist()))


def get_end_limits(problem: Problem) -> Floats:
    """Return the hard limit on each job's end: its `latest_end`, or with `no_late` its due date if that is sooner."""
    return (
        np.fmin(problem.latest_end, problem.due) if problem.no_late and problem.due is not None else problem.latest_end
    )


def with_objective(problem: Problem, **fields: Any) -> Problem:
    """Keep the problem's rules, and switch off every cost but those that are given.

    Args:
        problem: The problem. It also loses its windows, its margins and `no_late`, which go with its due dates.
        **fields: Keywords of `Problem` that make the new cost, such as `due` and `late_cost`.

    Returns:
        The problem with that cost alone.
    """

    def list_costs(table: Mapping[str, Field]) -> dict[str, Any]:
        return {name: 0 for name, field in table.items() if field.dimension in (RATE, MONEY)}

    off = {name: None for name, field in JOB_COLUMNS.items() if field.goes_with_due and name != "due"}
    machines = [replace(machine, **list_costs(MACHINE_FIELDS)) for machine in problem.machines]
    return problem.replace(**off | list_costs(PROBLEM_FIELDS) | {"no_late": False, "machines": machines} | fields)
