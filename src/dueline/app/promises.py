"""Carry promises over from an earlier plan, and make or drop those that the user names."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from dueline.analysis.matching import match_names
from dueline.analysis.promises import describe_missed_promises as describe_missed_promises
from dueline.files.cells.table import Column, Faults
from dueline.files.cells.typed_values import format_cell
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.timescale import Timescale, resolve_relative_day
from dueline.files.tables.values import Kind, parse_columns
from dueline.model import zones
from dueline.model.due_dates import When
from dueline.model.errors import InputError, notify, warn
from dueline.model.in_force import PlanInForce
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.steps import find_order, group_orders
from dueline.model.text import enquote, list_names
from dueline.model.transforms import with_promises
from dueline.replanning.clocks import get_unit_ratio

_OPTION = Remedy("promises")


def list_promised_orders(carried: Mapping[str, object], typed: Mapping[str, Any] | None) -> tuple[str, ...]:
    """Name the orders that will have a promise. These need no due date in the list."""
    if not isinstance(typed, Mapping | None):
        raise InputError(f"promises: {enquote(typed)} is no mapping. Give each date under its order's name.")
    dates = {str(name).strip().casefold(): when for name, when in {**carried, **(typed or {})}.items()}
    return tuple(name for name, when in dates.items() if not _is_blank(when))


def add_promises(
    problem: Problem, plan: PlanInForce | None, typed: Mapping[str, Any] | None, options: ReadOptions
) -> Problem:
    """Give today's problem the promises of the plan in force, its own, and then the `typed` changes to them.

    Args:
        problem: Today's jobs.
        plan: The plan in force, if there is one. The promise of an order that today's jobs lack is over.
        typed: By order, a date as it would be typed, or an empty value to drop the promise.
        options: How dates and numbers are written.

    Raises:
        InputError: A typed order is unknown, or its date cannot be read.
    """
    carried = plan.basis.promises if plan and plan.basis else {}
    if not carried and not typed:
        return problem
    orders, promises = group_orders(problem), dict[str, Any]()
    for (name, when), at in zip(carried.items(), match_names(list(carried), orders.names).tolist(), strict=True):
        assert plan is not None
        if at < 0:
            text = f"The promise of {enquote(name)} is over, as no step of it is left in the list."
            notify(text, code="promise-over", order=name)
        elif isinstance(when, str) and problem.clock is None:
            text = f"The promise of {enquote(name)} for {when} cannot be held, as this plan has no clock. Give "
            warn(text, Remedy("start"), ".", code="promise-needs-clock", order=name)
        else:
            ratio = get_unit_ratio(plan.unit, problem.unit)
            promises[orders.names[at]] = when if isinstance(when, str) else when * ratio
    promises |= problem.promises
    for name, when in (typed or {}).items():
        if not (_is_blank(when) and name in carried and name not in promises):
            order = orders.names[find_order(orders, problem, name, _OPTION)]
            promises[order] = None if _is_blank(when) else _parse_date(when, problem, options)
    if kept := [name for name in carried if promises.get(name) is not None and name not in (typed or {})]:
        assert plan is not None
        notify(f"Carried over from {plan.label}: the promises of {list_names(kept)}.", code="promises-carried-over")
    return with_promises(problem, promises)


def _is_blank(when: object) -> bool:
    return when is None or (isinstance(when, str) and not when.strip())


def _parse_date(value: Any, problem: Problem, options: ReadOptions) -> When:
    """Parse a date as a due date is parsed, on the problem's own scale."""
    cell = resolve_relative_day(format_cell(value), problem.clock.timezone if problem.clock else None)
    column, faults = Column.from_option(str(_OPTION), [cell], "due"), Faults()
    plain = ReadOptions(unit=problem.unit, decimal=options.decimal, date_order=options.date_order, saved=options.saved)
    parsed = parse_columns([column], plain, faults)
    faults.raise_if_any()
    kind = Kind(int(parsed[column].kind[0]))
    if (
        kind == Kind.BLANK
        or (kind >= Kind.TIME_OF_DAY and problem.clock is None)
        or (kind == Kind.SPAN and not problem.unit)
    ):
        advice = "Write it as 2027-03-01 18:00." if problem.clock else "The plan has no clock, so give a plain number."
        raise InputError(_OPTION, f": {enquote(cell)} is not a date here. {advice}", code="bad-option")
    timescale = Timescale(parsed, plain, problem.clock)
    if kind < Kind.DATE:
        return float(timescale.to_numbers(column)[0])
    moment = zones.EPOCH + timedelta(seconds=float(np.round(timescale.to_walls(column)[0])))
    return moment.date() if kind == Kind.DATE else moment
