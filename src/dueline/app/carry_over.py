"""Carry options over from an earlier plan, and warn of those that must be given again."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np

from dueline.analysis.matching import match_names
from dueline.files.cells.table import Column, Faults
from dueline.files.cells.typed_values import format_cell
from dueline.files.tables.options import ReadOptions, SavedContext
from dueline.files.tables.timescale import Timescale, build_option_columns
from dueline.files.tables.values import Kind, parse_columns
from dueline.model.basis import PlanBasis
from dueline.model.clock import Clock
from dueline.model.columns import LARGEST
from dueline.model.errors import InputError, collect_notices, notify, warn
from dueline.model.hours import DAY
from dueline.model.in_force import PlanInForce
from dueline.model.notices import Part, Remedy, join_parts
from dueline.model.problem import Problem
from dueline.model.result import build_basis
from dueline.model.text import enquote, list_names
from dueline.model.zones import to_wall_seconds
from dueline.replanning.clocks import convert_times, find_time, get_unit_ratio

_GOAL_OPTIONS = ("goal", "margin")
# For each kind of table that a plan may have been made with: what to call it, and how to give it again.
_TABLES: dict[str, tuple[str, Part]] = {
    "setups": ("setups", Remedy("setups")),
    "machines": ("machines of its own", Remedy("machines")),
    "calendar": ("a calendar", (Remedy("calendar"), ", or the machines' Hours")),
}


def carry_over_goal(options: ReadOptions, basis: PlanBasis | None, label: str) -> ReadOptions:
    """Take the goal and the margin from the plan called `label`, unless the options give them."""
    saved = basis.options if basis else {}
    taken: dict[str, Any] = {
        name: saved[name] for name in _GOAL_OPTIONS if name in saved and getattr(options, name) is None
    }
    try:
        return replace(options, **taken)
    except InputError as error:
        raise InputError(f"{label}: ", error.notice, code=error.notice.code) from None


def carry_over_options(
    options: ReadOptions, saved: SavedContext, basis: PlanBasis | None, label: str
) -> tuple[ReadOptions, float]:
    """Fill in today's options from the plan called `label`, with a note on what was taken.

    Returns:
        The options for today's jobs, and the time that a plan with no clock has reached.
    """
    given, options, now = options, carry_over_goal(options, basis, label), 0.0
    clock, due = saved.clock, None if options.goal == "asap" and not saved.due else saved.due
    if clock is not None:
        date = None if due is None else clock.moment(due, ending=True)
        hours, start = find_hours(clock, basis), _find_start(options, clock)
        saved = saved._replace(lookback=_compute_lookback(clock.start, start, saved.lookback))
        clock = replace(clock, start=start, hours=hours, timezone=options.timezone or clock.timezone)
        options, due = replace(options, start=None), None if date is None else find_time(clock, date)
    elif options.start is not None and (number := _parse_bare_start(options.start, saved.unit, options)) is not None:
        options, now = replace(options, start=None), number
    elif basis is not None:
        now = basis.standing.now
    options = replace(options, saved=saved._replace(clock=clock, due=due))
    _note_carried_over(given, options.fill_from(options.saved), label)
    return options, now


def carry_over_due(problem: Problem, saved: SavedContext) -> Problem:
    """Give a problem whose due date is free the date that its earlier plan chose."""
    if problem.due is not None or saved.due is None:
        return problem
    if saved.clock is None or problem.clock is None:
        return problem.replace(due=saved.due * get_unit_ratio(saved.unit, problem.unit))
    return problem.replace(due=float(convert_times(np.array([saved.due]), saved.clock, problem.clock, ending=True)[0]))


def find_hours(clock: Clock | None, basis: PlanBasis | None) -> str | None:
    """Find the working hours that a plan was given. Its clock has none if a machine's own reach outside them."""
    return (clock.hours if clock else None) or (basis.options.get("hours") if basis else None)


def _find_start(options: ReadOptions, clock: Clock) -> datetime:
    """Take the start that is given; or else now, unless the earlier plan has yet to begin."""
    timed = ReadOptions(start=options.start or "now", unit="h", date_order=options.date_order)
    timed = replace(timed, timezone=options.timezone or clock.timezone)
    faults = Faults()
    parsed = parse_columns(build_option_columns(timed), timed, faults)
    faults.raise_if_any()
    with collect_notices([]):
        found = Timescale(parsed, timed).clock
    assert found is not None
    if options.start is not None:
        return found.start
    start = max(found.start, clock.start, key=lambda moment: find_time(replace(clock, hours=None, days_off=()), moment))
    when = "now" if start is found.start else "when the earlier one does"
    text = f"The plan starts {when}, at {start:%Y-%m-%d %H:%M}. Give "
    notify(text, Remedy("start"), " for another time.", code="default-replan-start", start=start.isoformat())
    return start


def _compute_lookback(old: datetime, new: datetime, before: float) -> float:
    """On the same day, or in the same night's shift, "11:00" still means what it did for the first plan."""
    first, now = to_wall_seconds(old) - before, to_wall_seconds(new)
    return now - first if first <= now and (first // DAY == now // DAY or now - first < DAY / 2) else 0.0


def _parse_bare_start(value: Any, unit: str | None, options: ReadOptions) -> float | None:
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= LARGEST:
        return float(value)
    cell = format_cell(value).strip()
    if re.fullmatch(r"[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?( ?[^\W\d]+)?", cell) and not re.search("[ap]m$", cell, re.I):
        return parse_length("start", value, unit, options)
    is_a_date = re.search("[:/-]|[0-9]{4}|now|today|tomorrow|[ap]m", cell, re.I)
    return None if is_a_date else parse_length("start", value, unit, options)


def parse_length(option: str, value: Any, unit: str | None, options: ReadOptions) -> float:
    """Parse the value of an option, such as "4h", as a length of time in the plan's unit."""
    column, faults = Column.from_option(str(Remedy(option)), [format_cell(value)], "margin"), Faults()
    plain = ReadOptions(unit=unit, decimal=options.decimal, hours=options.hours)
    parsed = parse_columns([column], plain, faults)
    faults.raise_if_any()
    if not parsed[column].any(Kind.BARE) and (unit is None or not parsed[column].any(Kind.SPAN)):
        advice = "Write it as 4h." if unit else "The plan has no unit, so give a plain number."
        text = f": {enquote(format_cell(value))} is not a length of time here. {advice}"
        raise InputError(Remedy(option), text, code="bad-option")
    return float(Timescale(parsed, replace(plain, hours=None)).to_numbers(column)[0])


def _note_carried_over(given: ReadOptions, taken: ReadOptions, label: str) -> None:
    names = ("hours", "days_off", "unit", "timezone", *_GOAL_OPTIONS)
    values = {name: value for name in names if getattr(given, name) is None and (value := getattr(taken, name))}
    if "days_off" in values:
        values["days_off"] = ",".join(values["days_off"])
    if values:
        notify(f"Carried over from {label}: ", _list_options(values), ".", code="options-carried-over", options=values)


def _list_options(values: Mapping[str, str]) -> Part:
    return join_parts(", ", [Remedy(name, value or None) for name, value in values.items()])


def warn_of_missing_inputs(problem: Problem, plan: PlanInForce) -> None:
    """Warn of each table and option that the plan was made with, and that today's input lacks."""
    earlier, today = plan.basis or PlanBasis(), build_basis(problem)
    had = {*earlier.tables, *["setups"] * bool((plan.setup > 0).any())}
    unknown = [name for name in dict.fromkeys(plan.machine) if name not in problem.machine_names]
    had |= {"machines"} if (match_names(unknown, problem.machine_names) < 0).any() else set()
    if problem.basis is None:
        had -= {"machines"} if not unknown else set()
    for kind, (title, remedy) in _TABLES.items():
        if kind in had and kind not in today.tables:
            which = f" ({list_names(unknown)})" if kind == "machines" and unknown else ""
            text = f"{plan.label} was made with {title}{which}, but this plan is not. Give "
            warn(text, remedy, " again.", code="table-not-given-again", table=kind)
    now = find_time(plan.clock, problem.clock.start) if plan.clock and problem.clock else 0.0
    if earlier.stops_until > max(now, 0) and not today.stops_until and "calendar" not in had:
        text = f"{plan.label} had stops that are not yet over, but this plan has none. Give "
        warn(text, Remedy("downtime"), " again.", code="stops-not-given-again")
    present = (*today.options, *_GOAL_OPTIONS, "hours")
    dropped = {name: value for name, value in earlier.options.items() if name not in present}
    if dropped and problem.basis is not None:
        made = f"{plan.label} was made with ", _list_options(dropped)
        warn(made, ", but this plan is not. Give that again.", code="options-not-given-again", options=dropped)
    if plan.basis is None and "setups" not in (*had, *today.tables) and len(set(plan.family) - {None}) > 1:
        text = f"{plan.label} has families, and does not say whether it had setups. If it had, give "
        notify(text, Remedy("setups"), " again.", code="setups-unknown")
