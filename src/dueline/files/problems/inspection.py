"""`inspect`: the reading of an input, as plain values that a program or a page can show."""

import json
from dataclasses import asdict, dataclass, replace
from inspect import signature
from typing import Any

from dueline.files.cells.table import Column, Fault, Table
from dueline.files.problems.reading import read, read_quietly
from dueline.files.problems.record import Reading
from dueline.files.problems.settings import build_options
from dueline.files.tables.choices import list_fields, qualify_field
from dueline.files.tables.shapes import sample
from dueline.model.problem import Problem

_SAMPLES = 5


@dataclass(frozen=True)
class ColumnReading:
    """How one column is read.

    Attributes:
        position: Its place, from 1 at the left.
        header: Its header.
        fields: What it is read as, by the names in `columns=`. Empty if it is left out.
        unit: The unit of time of its bare numbers, where one is stated.
        evidence: Why it is read so, such as "its header".
        doubtful: Whether it is left out though it could change the plan.
        samples: Its first few different values.
    """

    position: int
    header: str
    fields: tuple[str, ...]
    unit: str | None
    evidence: str
    doubtful: bool
    samples: tuple[str, ...]


@dataclass(frozen=True)
class SkippedRow:
    """A `row` that was not read, the `reason` such as "a total", and as `label` the cell that shows it."""

    row: int
    reason: str
    label: str


@dataclass(frozen=True)
class TableReading:
    """How one sheet or file is read.

    Attributes:
        file: The name of its file.
        sheet: The name of its sheet, in a workbook.
        kind: "jobs", "routing", "machines", "setups", "calendar" or "downtime"; None if it is left out.
        evidence: Why it is read so, such as "its name".
        header_row: The row of its header, from 1; None if it has none.
        row_count: How many rows were read. None if it is left out, as only its first rows are then looked at.
        columns: How each column is read.
        skipped: The rows that were not read.
        choices: The fields that a column of this table can be given.
    """

    file: str
    sheet: str | None
    kind: str | None
    evidence: str
    header_row: int | None
    row_count: int | None
    columns: tuple[ColumnReading, ...]
    skipped: tuple[SkippedRow, ...]
    choices: tuple[str, ...]


@dataclass(frozen=True)
class BadCell:
    """A cell, or the value of an option, that cannot be used.

    Attributes:
        file: The name of its file, or the option's flag.
        sheet: The name of its sheet, in a workbook.
        row: Its row, from 1; None for an option.
        position: The place of its column, from 1 at the left.
        header: The header of its column.
        value: What it holds.
        reason: The end of a sentence that begins with the value, such as "is negative. Give 0 or more."
    """

    file: str
    sheet: str | None
    row: int | None
    position: int
    header: str
    value: str
    reason: str


@dataclass(frozen=True)
class Inspection:
    """How an input is read, as `inspect` returns it.

    Attributes:
        tables: Each sheet or file, whether it was read or left out. Each has its `kind`, its `skipped` rows, and its
            `columns`, each with its `header` and the `fields` that it is read as.
        notes: How the input was understood.
        warnings: What was left out or guessed that could change the plan.
        bad_cells: The cells that cannot be used, up to 20 for each kind of fault. Each has its `row`, `header`,
            `value` and `reason`.
        error: The message that `read` would raise, or None.
        problem: The problem that `read` would return, or None.
    """

    tables: tuple[TableReading, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    bad_cells: tuple[BadCell, ...]
    error: str | None
    problem: Problem | None

    def to_dict(self) -> dict[str, Any]:
        """All but the problem as plain values, ready for `json.dump`."""
        plain: dict[str, Any] = json.loads(json.dumps(asdict(replace(self, problem=None))))
        return {name: value for name, value in plain.items() if name != "problem"}


def inspect(path: Any, **options: Any) -> Inspection:
    """Show how `read` takes each sheet, column and row.

    What `read` would warn of or raise about the files is returned instead, so this works on input that `read` refuses.

    Args:
        path: A file, a list of files or a frame, as for `read`.
        **options: The keywords of `read`.

    Returns:
        An `Inspection`: the tables as they were understood, with the problem or else the error.

    Raises:
        InputError: An option or a file of settings cannot be used at all.
        TypeError: A keyword is not one of `read`'s.
    """
    signature(read).bind(path, **options)
    return build_inspection(read_quietly(path, build_options(options)))


def build_inspection(reading: Reading) -> Inspection:
    """Turn a reading into plain values."""
    faults = sorted(reading.faults.first, key=lambda fault: (str(fault.column.origin), fault.row))
    return Inspection(
        tuple(map(_describe_table, reading.tables)),
        reading.notes,
        reading.warnings,
        tuple(dict.fromkeys(map(_describe_fault, faults))),
        None if reading.refusal is None else str(reading.refusal),
        reading.problem,
    )


def _describe_table(table: Table) -> TableReading:
    kind = table.kind
    choices = {field: qualify_field(kind, field) for field in list_fields(kind)} if kind else {}
    return TableReading(
        table.origin.file,
        table.origin.sheet,
        kind,
        table.evidence,
        table.header_row,
        len(table.rows) if kind else None,
        tuple(_describe_column(column, choices) for column in table.columns if column.header),
        tuple(SkippedRow(each.row, each.reason, str(each.label)) for each in sorted(table.skipped)),
        tuple(choices.values()),
    )


def _describe_column(column: Column, names: dict[str, str]) -> ColumnReading:
    taken = [names.get(field, field) for field in (column.field, *column.also) if field]
    evidence = column.evidence or ("its place" if taken else "no field has such a header" if names else "")
    samples = tuple(map(str, sample(column, _SAMPLES)))
    doubtful = not taken and column.doubt is not None
    return ColumnReading(column.position, column.header, tuple(taken), column.unit, evidence, doubtful, samples)


def _describe_fault(fault: Fault) -> BadCell:
    column, origin, value = fault.column, fault.column.origin, str(fault.column.cells[fault.at])
    return BadCell(origin.file, origin.sheet, fault.row or None, column.position, column.header, value, fault.reason)
