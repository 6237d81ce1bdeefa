"""Machines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from numbers import Integral
from typing import Any

import numpy as np

from dueline.model.clock import Clock
from dueline.model.columns import LARGEST, is_single, parse_label, parse_number, refuse_repeats
from dueline.model.errors import InputError
from dueline.model.fields import FLAG, MACHINE_FIELDS, NUMBERS, STRETCHES, TEXT, TIME, Field
from dueline.model.hours import ALWAYS_OPEN, DAY, Week, parse_hours
from dueline.model.notices import Remedy
from dueline.model.setups import FrozenSetups, Pair, Setups, parse_setups
from dueline.model.text import enquote, suggest
from dueline.model.typed_hours import normalize_hours

MOST_MACHINES = 100_000


@dataclass(frozen=True)
class Machine:
    """A machine, which works on one job at a time. Times are numbers in the problem's unit, counted from its start.

    Args:
        name: What plans call it. Default: M1, M2 and so on, by its place in the problem.
        speed: A job takes `duration / speed` here. Default: 1.
        time_factor: A job takes `duration * time_factor` here. Give this or `speed`, not both.
        available_from: It does no work, and no setup, before this time.
        closed: Stretches `(from, to)` in which it does no work. They may overlap. A job pauses across them.
        hours: Its own weekly shifts, such as "Mon-Fri 06:00-14:00". They need a clock, and must lie within its hours.
        hours_from: The weekly `hours` hold from this time on. Before it, only `closed` does.
        family: The family that it is set up for at the start.
        setups: Setup times by `(from, to)` family, which hold here in place of the problem's.

    Raises:
        InputError: A value cannot be used. The message names the machine, the field and the remedy.
    """

    name: str | None = None
    _: KW_ONLY
    speed: float | None = None
    time_factor: float | None = None
    available_from: float = 0.0
    closed: Sequence[Sequence[float]] = ()
    hours: str | None = None
    hours_from: float = 0.0
    family: str | None = None
    setups: Setups | None = None

    def __post_init__(self) -> None:
        if self.name is not None:
            object.__setattr__(self, "name", parse_label(self.name, "machine name"))
        place = "machine" if self.name is None else f"machine {enquote(self.name)}"
        if self.speed is not None and self.time_factor is not None:
            both = f"speed {enquote(self.speed)} and time_factor {enquote(self.time_factor)}"
            raise InputError(f"{place}: {both} are both given. Keep one: each is the inverse of the other.")
        if not isinstance(self.hours, str | None):
            raise InputError(f"{place}, hours: {enquote(self.hours)} is not text. Write 'Mon-Fri 08:00-16:00'.")
        object.__setattr__(self, "hours_from", self.hours_from if self.hours else 0.0)
        object.__setattr__(self, "setups", _parse_own_setups(self.setups, place))
        for field in _PLAIN_FIELDS:
            value = parse_plain_value(field, getattr(self, field.name), f"{place}, {field.name}")
            object.__setattr__(self, field.name, value)
        if self.hours is not None:
            try:
                object.__setattr__(self, "hours", normalize_hours(self.hours))
            except InputError as error:
                parts = ("them" if isinstance(part, Remedy) else part for part in error.notice.parts)
                raise InputError(f"{place}: ", *parts) from None


# A field of the class that the table lacks fails here, at once.
_PLAIN_FIELDS = [MACHINE_FIELDS[each.name] for each in fields(Machine) if each.name not in ("name", "hours", "setups")]


def parse_plain_value(field: Field, value: Any, place: str) -> Any:
    """Check one value of a machine or of a whole problem. A field that has code of its own passes as it is."""
    if value is None and field.default is None:
        return None
    if field.dimension is FLAG:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{place}: {enquote(value)} is not a truth value. Give true or false.")
        return bool(value)
    if field.name in ("speed", "time_factor") and parse_number(value, place) < 1 / LARGEST:
        raise InputError(f"{place}: {enquote(parse_number(value, place))} is too low. Give a number above 0.")
    if field.dimension in NUMBERS:
        number = parse_number(
            value, place, least=-LARGEST if field.dimension is TIME else 0, allow_inf=field.default == np.inf
        )
        return max(number, 0.0) if field.default == 0 else number
    if field.dimension is STRETCHES:
        return _parse_stretches(value, place)
    return (parse_label(value, place) or None) if field.dimension is TEXT else value


def _parse_stretches(stretches: Any, place: str) -> tuple[tuple[float, float], ...]:
    checked = []
    for stretch in () if stretches is None else [stretches] if is_single(stretches) else stretches:
        ends = [] if is_single(stretch) or isinstance(stretch, Mapping) else list(stretch)
        if len(ends) != 2:
            raise InputError(f"{place}: {enquote(stretch)} is not a stretch. Give a list of pairs, such as [[8, 24]].")
        first, last = (parse_number(end, place) for end in ends)
        if last < first:
            raise InputError(f"{place}: [{enquote(first)}, {enquote(last)}] ends before it starts. Give [from, to].")
        checked.append((first, last))
    return tuple(checked)


def _parse_own_setups(setups: Any, place: str) -> Setups | None:
    if setups is None or isinstance(setups, FrozenSetups):
        return setups
    tables = parse_setups(setups, f"{place}, ")
    if len(tables) > 1:
        raise InputError(f"{place}, setups: they hold on this machine alone. Leave the key machine out.")
    return FrozenSetups(tables[None]) if tables[None] else None


def add_own_setups(
    machines: tuple[Machine, ...], tables: Mapping[str | None, Mapping[Pair, float]]
) -> tuple[Machine, ...]:
    """The machines, each with the setups that `tables` has under its name."""
    names = dict.fromkeys(str(machine.name) for machine in machines)
    for name in tables:
        if name is not None and name not in names:
            raise InputError(f"setups: there is no machine {enquote(name)}. {suggest(name, names)}")
    return tuple(
        replace(each, setups={**(each.setups or {}), **tables[each.name]}) if each.name in tables else each
        for each in machines
    )


def refuse_unfit_hours(machines: tuple[Machine, ...], clock: Clock | None) -> None:
    """Refuse a machine's working hours that do not fit the problem's clock."""
    for hours, machine in {machine.hours: machine for machine in reversed(machines)}.items():
        if hours is None:
            continue
        place = f"machine {enquote(machine.name)}, hours: {enquote(hours)}"
        if clock is None:
            raise InputError(f"{place} need a clock. Give the problem one, or give closed stretches as numbers.")
        if not is_within_hours(hours, clock.hours):
            raise InputError(
                f"{place} reach outside the shop's {enquote(clock.hours)}. Widen the clock's hours, or leave them out."
            )


def is_within_hours(hours: str, others: str | None) -> bool:
    """Whether weekly `hours` are open only while the `others` are."""
    wider = ALWAYS_OPEN if others is None else parse_hours(others)
    return not (mark_open_minutes(parse_hours(hours)) & ~mark_open_minutes(wider)).any()


def mark_open_minutes(week: Week) -> Any:
    """Mark the minutes of the week, from Monday's midnight, that lie in a shift."""
    minutes = np.zeros(7 * DAY // 60, bool)
    for day, shifts in enumerate(week):
        for opens, closes in shifts:
            minutes[np.arange((day * DAY + opens) // 60, (day * DAY + closes) // 60) % len(minutes)] = True
    return minutes


def parse_machines(machines: object) -> tuple[Machine, ...]:
    """A count or a sequence of machines, as machines that all have their own name."""
    if isinstance(machines, float) and machines.is_integer():
        machines = int(machines)
    if isinstance(machines, Integral) and not isinstance(machines, bool):
        _refuse_count(int(machines))
        return tuple(Machine(f"M{index + 1}") for index in range(int(machines)))
    if isinstance(machines, str) or not isinstance(machines, Iterable):
        raise InputError(f"machines: {enquote(machines)} is not a whole number. Give a count or a list of machines.")
    named = []
    for index, machine in enumerate(machines):
        if not isinstance(machine, Machine):
            raise InputError(f"machine {index + 1}: {enquote(machine)} is not a machine. Give a dueline.Machine.")
        named.append(machine if machine.name else replace(machine, name=f"M{index + 1}"))
    _refuse_count(len(named))
    refuse_repeats(tuple(str(machine.name) for machine in named), "machine")
    return tuple(named)


def _refuse_count(count: int) -> None:
    if not 1 <= count <= MOST_MACHINES:
        raise InputError(f"machines: {enquote(count)} is out of range. Give 1 to {MOST_MACHINES:,} machines.")
