"""`inspect`: the reading of an input, as plain values that a program or a page can show."""

from dataclasses import asdict, dataclass, fields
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
    """`fields` are what the column is taken for, by their names in `columns=`; none if it is left out.

    `position` counts from 1 at the left. A `doubtful` column is left out though it could change the plan.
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
    row: int
    reason: str
    label: str


@dataclass(frozen=True)
class TableReading:
    """`kind` is jobs, routing, machines, setups, calendar or downtime; None if the table is left out.

    `choices` are the fields that a column of this table can be given. Of a table that is left out, only the first
    rows are looked at, and `row_count` is None.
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
    """`reason` ends a sentence that begins with the value. An option's value has its flag as `file`, and no `row`."""

    file: str
    sheet: str | None
    row: int | None
    position: int
    header: str
    value: str
    reason: str


@dataclass(frozen=True)
class Inspection:
    """How an input is read. It has the `problem` that `read` would return, or else the `error` that it would raise.

    `bad_cells` are the first 20 of each fault.
    """

    tables: tuple[TableReading, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    bad_cells: tuple[BadCell, ...]
    error: str | None
    problem: Problem | None

    def to_dict(self) -> dict[str, Any]:
        """All but the problem as plain values, ready for `json.dump`."""
        return {each.name: _to_plain(getattr(self, each.name)) for each in fields(self) if each.name != "problem"}


def _to_plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_to_plain, value))
    if isinstance(value, dict):
        return {name: _to_plain(each) for name, each in value.items()}
    return value if isinstance(value, str | int | None) else _to_plain(asdict(value))


def inspect(path: Any, **options: Any) -> Inspection:
    """How `read` takes each sheet, column and row, given the same arguments. It also works where `read` refuses.

    It gives no notices. Only an option or a file of settings that cannot be used at all raises `InputError`.
    """
    signature(read).bind(path, **options)
    return build_inspection(read_quietly(path, build_options(options)))


def build_inspection(reading: Reading) -> Inspection:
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
    column = fault.column
    value = str(column.cells[fault.at])
    origin = column.origin
    return BadCell(origin.file, origin.sheet, fault.row or None, column.position, column.header, value, fault.reason)
