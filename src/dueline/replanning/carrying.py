"""Which options carry over from a plan, and what to say of those that do not."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from dueline.analysis.matching import name_matches
from dueline.files.cells.table import Column, Faults
from dueline.files.cells.typed_values import cell_text
from dueline.files.tables.options import ReadOptions, Saved
from dueline.files.tables.timescale import Timescale, option_columns
from dueline.files.tables.values import Kind, parse_columns
from dueline.model.basis import Basis
from dueline.model.clock import Clock
from dueline.model.errors import InputError, collect_notices, notify, warn
from dueline.model.hours import DAY
from dueline.model.in_force import PlanInForce
from dueline.model.problem import Problem
from dueline.model.result import basis_of
from dueline.model.text import listed, quoted
from dueline.model.zones import wall_seconds
from dueline.replanning.clocks import time_of

AIMS = ("goal", "margin")
_REMEDIES = {"setups": "--setups", "machines": "--machines", "calendar": "--calendar, or the machines' Hours"}
_TITLES = {"setups": "setups", "machines": "machines of its own", "calendar": "a calendar"}


def with_aims(options: ReadOptions, basis: Basis | None, label: str) -> ReadOptions:
    """The plan's goal and margin, where none is given."""
    saved = basis.options if basis else {}
    taken: dict[str, Any] = {name: saved[name] for name in AIMS if name in saved and getattr(options, name) is None}
    try:
        return replace(options, **taken)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def carried_over(options: ReadOptions, saved: Saved, basis: Basis | None, label: str) -> tuple[ReadOptions, float]:
    """The options for today's jobs, and how far a plan with no clock has got."""
    given, options, now = options, with_aims(options, basis, label), 0.0
    clock, due = saved.clock, None if options.goal == "asap" and not saved.due else saved.due
    if clock is not None:
        date = None if due is None else clock.moment(due, ending=True)
        hours, start = hours_of(clock, basis), _start(options, clock)
        saved = saved._replace(lookback=_lookback(clock.start, start, saved.lookback))
        clock = replace(clock, start=start, hours=hours, timezone=options.timezone or clock.timezone)
        options, due = replace(options, start=None), None if date is None else time_of(clock, date)
    elif options.start is not None and (number := _bare_time(options.start, saved.unit, options)) is not None:
        options, now = replace(options, start=None), number
    elif basis is not None:
        now = basis.standing.now
    options = replace(options, saved=saved._replace(clock=clock, due=due))
    _announce(given, options.filled_from(options.saved), label)
    return options, now


def hours_of(clock: Clock | None, basis: Basis | None) -> str | None:
    """A plan's --hours. Where machines' own hours reach outside them, its clock has none."""
    return (clock.hours if clock else None) or (basis.options.get("hours") if basis else None)


def _start(options: ReadOptions, clock: Clock) -> datetime:
    """As given; or else now, unless the plan has yet to begin."""
    timed = ReadOptions(start=options.start or "now", unit="h", date_order=options.date_order)
    timed = replace(timed, timezone=options.timezone or clock.timezone)
    faults = Faults()
    parsed = parse_columns(option_columns(timed), timed, faults)
    faults.raise_if_any()
    with collect_notices([]):
        found = Timescale(parsed, timed).clock
    assert found is not None
    if options.start is not None:
        return found.start
    start = max(found.start, clock.start, key=lambda moment: time_of(replace(clock, hours=None, days_off=()), moment))
    when = "now" if start is found.start else "when the earlier one does"
    notify(f"The plan starts {when}, at {start:%Y-%m-%d %H:%M}. Give --start for another time.")
    return start


def _lookback(old: datetime, new: datetime, before: float) -> float:
    """On the same day, or in the same night's shift, "11:00" still means what it did for the first plan."""
    first, now = wall_seconds(old) - before, wall_seconds(new)
    return now - first if first <= now and (first // DAY == now // DAY or now - first < DAY / 2) else 0.0


def _bare_time(value: Any, unit: str | None, options: ReadOptions) -> float | None:
    is_a_date = re.search("[:/-]|[0-9]{4}|now|today|tomorrow|[ap]m", cell_text(value), re.I)
    return None if is_a_date and not cell_text(value).isdigit() else length_of("--start", value, unit, options)


def length_of(flag: str, value: Any, unit: str | None, options: ReadOptions) -> float:
    """An option such as 4h, in the plan's unit."""
    column, faults = Column.of_option(flag, [cell_text(value)], "margin"), Faults()
    plain = ReadOptions(unit=unit, decimal=options.decimal, hours=options.hours)
    parsed = parse_columns([column], plain, faults)
    faults.raise_if_any()
    if not parsed[column].any(Kind.BARE) and (unit is None or not parsed[column].any(Kind.SPAN)):
        remedy = "Write it as 4h." if unit else "The plan has no unit, so give a plain number."
        raise InputError(f"{flag}: {quoted(cell_text(value))} is not a length of time here. {remedy}")
    return float(Timescale(parsed, replace(plain, hours=None)).numbers(column)[0])


def _announce(given: ReadOptions, taken: ReadOptions, label: str) -> None:
    names = ("hours", "days_off", "unit", "timezone", *AIMS)
    values = {name: value for name in names if getattr(given, name) is None and (value := getattr(taken, name))}
    if "days_off" in values:
        values["days_off"] = ",".join(values["days_off"])
    if values:
        notify(f"Carried over from {label}: {_as_flags(values.items())}.")


def _as_flags(options: Iterable[tuple[str, str]]) -> str:
    shown = (
        (name.replace("_", "-"), value if re.fullmatch(r"[\w./,-]*", value) else quoted(value))
        for name, value in options
    )
    return ", ".join(f"--{name} {value}".rstrip() for name, value in shown)


def warn_of_the_missing(problem: Problem, plan: PlanInForce) -> None:
    """What the plan was made with, and today's input lacks."""
    earlier, today = plan.basis or Basis(), basis_of(problem)
    had = {*earlier.tables, *["setups"] * bool((plan.setup > 0).any())}
    unknown = [name for name in dict.fromkeys(plan.machine) if name not in problem.machine_names]
    had |= {"machines"} if (name_matches(unknown, problem.machine_names) < 0).any() else set()
    if problem.basis is None:
        had -= {"machines"} if not unknown else set()
    for kind in (kind for kind in _REMEDIES if kind in had and kind not in today.tables):
        which = f" ({listed(unknown)})" if kind == "machines" and unknown else ""
        warn(f"{plan.label} was made with {_TITLES[kind]}{which}, but this plan is not. Give {_REMEDIES[kind]} again.")
    now = time_of(plan.clock, problem.clock.start) if plan.clock and problem.clock else 0.0
    if earlier.stops_until > max(now, 0) and not today.stops_until and "calendar" not in had:
        warn(f"{plan.label} had stops that are not yet over, but this plan has none. Give --downtime again.")
    dropped = {name: value for name, value in earlier.options.items() if name not in (*today.options, *AIMS, "hours")}
    if dropped and problem.basis is not None:
        warn(f"{plan.label} was made with {_as_flags(dropped.items())}, but this plan is not. Give that again.")
    if plan.basis is None and "setups" not in (*had, *today.tables) and len(set(plan.family) - {None}) > 1:
        notify(f"{plan.label} has families, and does not say whether it had setups. If it had, give --setups again.")
