"""The machines: from a count, names, a file or a sheet."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral

import numpy as np

from dueline.files.cells.headers import Vocabulary, announce, key
from dueline.files.cells.table import Column, Faults, Grid, Table
from dueline.files.cells.typed_values import cell_text
from dueline.files.tables.layout import filled_rows, find_table, header_of, table_below
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.totals import drop_totals
from dueline.model.columns import Floats
from dueline.model.errors import InputError, notify
from dueline.model.machine import MOST_MACHINES, Machine, named_machines
from dueline.model.text import counted, listed, quoted

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".json")


@dataclass
class Fleet:
    """Machines whose names are known, with the columns that are still to be read as numbers."""

    machines: tuple[Machine, ...]
    columns: list[Column] = field(default_factory=list)
    stated: bool = True

    @property
    def names(self) -> list[str]:
        return [str(machine.name) for machine in self.machines]

    def column(self, field: str) -> Column | None:
        return next((column for column in self.columns if column.field == field), None)

    def finished(self, timescale: Timescale, last_due: float | None) -> tuple[Machine, ...]:
        """The machines with what the columns say about them."""
        before = None if last_due is None else np.full(len(self.machines), last_due)
        values: dict[str, Floats] = {
            str(column.field): timescale.numbers(column, before=before)
            for column in self.columns
            if column.field in ("speed", "time_factor", "available_from")
        }
        if not values:
            return self.machines
        return tuple(
            replace(machine, **{name: each[at].item() for name, each in values.items() if not np.isnan(each[at])})
            for at, machine in enumerate(self.machines)
        )


def names_a_file(given: object) -> bool:
    if not isinstance(given, str):
        return not isinstance(given, Integral | float | list | tuple | np.ndarray | None)
    return not given.strip().isdigit() and (
        given == "-" or given.lower().endswith(_FILE_SUFFIXES) or os.path.isfile(given)
    )


def fleet_from_option(given: object) -> Fleet:
    """From a count, names, or `Machine` objects."""
    if given is None:
        return Fleet(named_machines(1), stated=False)
    if isinstance(given, str):
        if re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", given):
            given = int(given)
        elif re.fullmatch(r"[-+0-9.\s]*", given):
            raise InputError(f"--machines: {quoted(given)} is not a count. Give a whole number, names or a file.")
        else:
            given = [name.strip() for name in re.split("[,;]", given) if name.strip()]
    if isinstance(given, Iterable):
        given = [each if isinstance(each, Machine) else Machine(cell_text(each)) for each in given]
    return Fleet(named_machines(given))


def fleet_from_grid(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Fleet:
    table = _bare_names(grid, vocabulary, faults) or find_table(grid, vocabulary, faults)
    vocabulary.assign(table, prefix="machines.")
    for other in table.columns:
        if other.field is None and "name" in vocabulary.ranks([other.header]):
            other.field = "other name"
    if not any(column.field for column in table.columns):
        raise InputError(
            f"{table.origin}: none of the columns {listed(table.headers)} describes a machine. "
            "Head them Machine and Speed, or give --column machines.name=HEADER."
        )
    if amounts := table.column("rate") or table.column("speed"):
        drop_totals(table, amounts)
    if not 1 <= len(table.rows) <= MOST_MACHINES:
        raise InputError(f"{table.origin} lists {len(table.rows):,} machines. List 1 to {MOST_MACHINES:,}.")
    announce(table)
    names = [""] * len(table.rows)
    if (column := table.column("name")) is not None:
        names = column.cells
        report_repeats(column, "machine", faults)
    speed, factor = table.column("speed"), table.column("time_factor")
    if speed and factor:
        both = [at for at, pair in enumerate(zip(speed.cells, factor.cells, strict=True)) if all(pair)]
        faults.add(factor, both, "stands beside a speed. Keep one: each is the inverse of the other.")
    faults.raise_if_any()
    return Fleet(named_machines([Machine(str(name) or None) for name in names]), table.columns)


def _bare_names(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table | None:
    """A single column of names with no header."""
    rows = [grid.rows[at] for at in filled_rows(grid)]
    top = header_of(grid, vocabulary)
    if top is None or any(any(row[1:]) for row in rows) or vocabulary.ranks(grid.rows[top]):
        return None
    table = table_below(grid, ["machine"], 0, faults)
    notify(f"{grid.origin} has no header, so each line names a machine: {listed(table.columns[0].cells)}.")
    return table


def with_paces(fleet: Fleet, options: ReadOptions) -> Fleet:
    """The fleet with --speeds or --time-factors, which replace any that it had."""
    name, given = ("speed", options.speeds) if options.time_factors is None else ("time_factor", options.time_factors)
    if given is None:
        return fleet
    flag = f"--{name.replace('_', '-')}s"
    if isinstance(given, str):
        # With decimal commas, semicolons or spaces part the values: "1;1,5".
        parted = ";" if ";" in given else r",?\s+" if re.search(r"[0-9]\s+[0-9]", given) else ","
        given = [each.strip() for each in re.split(parted, given.strip())]
    cells = list(map(cell_text, given if isinstance(given, Iterable) else [given]))
    machines = fleet.machines if fleet.stated else named_machines(len(cells))
    if len(cells) != len(machines):
        raise InputError(
            f"{flag}: {counted(len(cells), 'value')} for {counted(len(machines), 'machine')}. "
            "Give one for each machine."
        )
    columns = [column for column in fleet.columns if column.field not in ("speed", "time_factor")]
    plain = tuple(replace(machine, speed=None, time_factor=None) for machine in machines)
    return Fleet(plain, [*columns, Column.of_option(flag, cells, name)])


def report_repeats(column: Column, kind: str, faults: Faults) -> None:
    if len(set(column.cells)) == len(column.cells):
        return
    first: dict[str, int] = {}
    repeats = [at for at, cell in enumerate(column.cells) if cell and first.setdefault(cell, at) != at]
    numbering = ", or number them with --column name=" if kind == "job" else "."
    faults.add(
        column,
        repeats,
        lambda at: f"is also in row {column.rows[first[column.cells[at]]]}. Give each {kind} its own name{numbering}",
    )


def spellings(names: Sequence[str]) -> dict[str, list[int]]:
    """The indices of the names that each spelling can stand for, in any letter case."""
    found: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        found.setdefault(key(name), []).append(index)
    return found
