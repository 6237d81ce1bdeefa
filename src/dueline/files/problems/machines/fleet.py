"""The machines, and what each name, type or work centre stands for."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dueline.files.cells.headers import to_key
from dueline.files.cells.table import Column, Faults
from dueline.files.cells.typed_values import format_cell
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.timescale import Timescale
from dueline.model.columns import Floats
from dueline.model.errors import InputError
from dueline.model.machine import Machine, parse_machines
from dueline.model.notices import Part, Remedy
from dueline.model.text import enquote, pluralize

Spellings = dict[str, list[int]]
"""The indices of the machines that each word stands for, in any letter case."""

GROUPS = ("type", "group", "other name")
# No machine runs at three times its standard, so a higher efficiency is in percent.
_MOST_EFFICIENCY = 3


@dataclass
class Fleet:
    """Machines whose names are known, with the columns that are still to be read as numbers.

    They are `stated` unless they are the default or only named by other tables. `down` names those left out.
    """

    machines: tuple[Machine, ...]
    columns: list[Column] = field(default_factory=list)
    stated: bool = True
    is_default: bool = False
    down: frozenset[str] = frozenset()

    @property
    def names(self) -> list[str]:
        """The name of each machine."""
        return [str(machine.name) for machine in self.machines]

    @cached_property
    def name_spellings(self) -> Spellings:
        """The machines that each name stands for, without the names of groups."""
        known = _index_names(self.names)
        for index, name in enumerate(self.names):
            # Machines that were only counted also answer to their number.
            if name == f"M{index + 1}":
                known.setdefault(str(index + 1), [index])
        return known

    def get_column(self, field: str) -> Column | None:
        """Return the column that is read as this field."""
        return next((column for column in self.columns if column.field == field), None)

    def index_names(self, asking: Column | None = None) -> Spellings:
        """Where a word is both a name and a group, the column that is `asking` shows which it means."""
        known: Spellings = {}
        groups = [column for column in self.columns if column.field in GROUPS]
        for column in groups:
            known = _index_names(column.cells) | known
        known |= self.name_spellings
        for column in groups if asking else ():
            if asking and (
                to_key(column.header) == to_key(asking.header)
                or (column.field, asking.field) == ("type", "machine_type")
            ):
                known |= _index_names(column.cells)
        known.pop("", None)
        return known

    def read_efficiency(self, timescale: Timescale) -> Floats:
        """Return each machine's efficiency as a factor, which is 1 where none is given."""
        if (column := self.get_column("efficiency")) is None:
            return np.ones(len(self.machines))
        values = timescale.to_numbers(column)
        return np.nan_to_num(np.where(values > _MOST_EFFICIENCY, values / 100, values), nan=1)

    def build_machines(self, timescale: Timescale, last_due: float | None) -> tuple[Machine, ...]:
        """The machines with the numbers that the columns give them."""
        before = None if last_due is None else np.full(len(self.machines), last_due)
        values: dict[str, Floats] = {
            str(column.field): timescale.to_numbers(column, before=before)
            for column in self.columns
            if column.field in ("speed", "time_factor", "available_from")
        }
        machines = self.machines
        if values:
            machines = tuple(
                replace(machine, **{name: each[at].item() for name, each in values.items() if not np.isnan(each[at])})
                for at, machine in enumerate(machines)
            )
        if self.get_column("efficiency") is None:
            return machines
        return tuple(map(_apply_efficiency, machines, self.read_efficiency(timescale).tolist()))


def _apply_efficiency(machine: Machine, efficiency: float) -> Machine:
    if efficiency == 1:
        return machine
    if machine.time_factor is not None:
        return replace(machine, time_factor=machine.time_factor / efficiency)
    return replace(machine, speed=(machine.speed or 1) * efficiency)


def parse_fleet(given: object) -> Fleet:
    """From a count, names, or `Machine` objects."""
    if given is None:
        return Fleet(parse_machines(1), stated=False, is_default=True)
    if isinstance(given, str):
        if re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", given):
            given = int(given)
        elif re.fullmatch(r"[-+0-9.\s]*", given):
            text = f": {enquote(given)} is not a count. Give a whole number, names or a file."
            raise InputError(Remedy("machines"), text, code="bad-machine-count")
        else:
            given = [name.strip() for name in re.split("[,;]", given) if name.strip()]
    if isinstance(given, Iterable):
        given = [each if isinstance(each, Machine) else Machine(format_cell(each)) for each in given]
    return Fleet(parse_machines(given))


def apply_speeds(fleet: Fleet, options: ReadOptions) -> Fleet:
    """The fleet with --speeds or --time-factors, which replace any that it had."""
    name, given = ("speed", options.speeds) if options.time_factors is None else ("time_factor", options.time_factors)
    if given is None:
        return fleet
    option = Remedy(f"{name}s")
    if isinstance(given, str):
        # With decimal commas, semicolons or spaces part the values: "1;1,5".
        parted = ";" if ";" in given else r",?\s+" if re.search(r"[0-9]\s+[0-9]", given) else ","
        given = [each.strip() for each in re.split(parted, given.strip())]
    cells = list(map(format_cell, given if isinstance(given, Iterable) else [given]))
    if fleet.is_default:
        fleet = Fleet(parse_machines(len(cells)))
    if len(cells) != len(fleet.machines):
        text = f": {pluralize(len(cells), 'value')} for {pluralize(len(fleet.machines), 'machine')}. "
        raise InputError(option, text, "Give one for each machine.", code="wrong-number-of-speeds")
    columns = [column for column in fleet.columns if column.field not in ("speed", "time_factor")]
    plain = tuple(replace(machine, speed=None, time_factor=None) for machine in fleet.machines)
    return replace(fleet, machines=plain, columns=[*columns, Column.from_option(str(option), cells, name)])


def report_repeats(column: Column, kind: str, faults: Faults) -> None:
    """Record each cell that repeats an earlier name. `kind` is "job" or "machine"."""
    if len(set(column.cells)) == len(column.cells):
        return
    first: dict[str, int] = {}
    repeats = [at for at, cell in enumerate(column.cells) if cell and first.setdefault(cell, at) != at]
    remedy: Part = f"Give each {kind} its own name."
    if kind == "job":
        remedy = (
            ("If the rows are steps of one order, give ", Remedy.for_column("step"), ", or "),
            (Remedy.for_column("step", "#row", quote="'"), " to run them in their order. "),
            ("If they are separate jobs, give each its own name, or ", Remedy.for_column("name", "")),
        )
    faults.add(column, repeats, lambda at: (f"is also in row {column.rows[first[column.cells[at]]]}. ", remedy))


def _index_names(names: Sequence[str]) -> Spellings:
    found: Spellings = {}
    for index, name in enumerate(names):
        found.setdefault(to_key(name), []).append(index)
    return found
