"""Tables of text cells that remember where each came from, and the list of their bad cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from dueline.model.errors import InputError
from dueline.model.text import quoted

DASHES = frozenset(("", "-", "--", "–", "—", "−"))
BLANKS = DASHES | {"n/a", "N/A", "NA", "none", "None", "null", "NULL"}
MOST_FAULTS_SHOWN = 20


class Exact(str):
    """A number that its source stored as a number, so that no decimal mark has to be decided for it."""

    __slots__ = ()


class Origin(NamedTuple):
    """A file or option, the sheet within it, the separator if it is text, and a frame's time zones by header."""

    file: str
    sheet: str | None = None
    separator: str | None = None
    zones: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {quoted(self.sheet)}"


class Grid(NamedTuple):
    """Rows as they stand, title and all. `rows[0]` is numbered `first_row`, and `hidden_rows` are such numbers."""

    origin: Origin
    rows: Sequence[Sequence[str]]
    first_row: int = 1
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()


@dataclass(eq=False)
class Column:
    """Trimmed cells with their row numbers. `position` counts from 1 at the left.

    `row_units` are for bare numbers whose unit differs from row to row. The rest is its reading:
    the `field` that it is taken for, any that it `also` fills, the `evidence` for that,
    and the topic of a `doubt` if it is left out though it could change the plan.
    """

    origin: Origin
    header: str
    cells: list[str]
    rows: Sequence[int]
    field: str | None = None
    unit: str | None = None
    position: int = 0
    also: tuple[str, ...] = ()
    row_units: list[str | None] | None = None
    evidence: str = ""
    doubt: str | None = None

    @classmethod
    def of_option(cls, flag: str, cells: list[str], field: str) -> "Column":
        return cls(Origin(flag), "", cells, (), field)

    @property
    def is_option(self) -> bool:
        return self.origin.file.startswith("--") and not self.header

    def take_for(self, field: str, evidence: str, unit: str | None = None) -> None:
        if self.field is None:
            self.field, self.evidence, self.unit, self.doubt = field, evidence, unit, None
        elif field != self.field:
            self.also += (field,)

    def leave_out(self, evidence: str, doubt: str | None = None) -> None:
        self.field, self.unit, self.also, self.evidence, self.doubt = None, None, (), evidence, doubt

    def picked(self, indices: Sequence[int]) -> "Column":
        """A copy with the cells at these indices, each still at its own row. -1 gives an empty cell."""
        cells, rows = [*self.cells, ""], [*self.rows, 0]
        return replace(self, cells=[cells[at] for at in indices], rows=[rows[at] for at in indices])

    def place(self, index: int) -> str:
        if self.is_option:
            return str(self.origin)
        row = f", row {self.rows[index]}" if self.rows[index] else ""
        return f"{self.origin}{row}, column {quoted(self.header)}"


class Skipped(NamedTuple):
    """A row that is no data. `reason` follows the word "as", and `label` is the cell that shows it."""

    row: int
    reason: str
    label: str = ""


@dataclass
class Table:
    """`kind` is what the table is taken for, such as "jobs", and `evidence` is why."""

    origin: Origin
    columns: list[Column]
    rows: Sequence[int]
    header_row: int | None = None
    skipped: list[Skipped] = field(default_factory=list)
    hidden_rows: frozenset[int] = frozenset()
    kind: str | None = None
    evidence: str = ""

    def column(self, field: str) -> Column | None:
        return next((column for column in self.columns if column.field == field or field in column.also), None)

    def filled(self, field: str) -> Column | None:
        """The field's column, unless all its cells are empty."""
        column = self.column(field)
        return None if column is None or BLANKS.issuperset(column.cells) else column

    def cells(self, field: str) -> list[str]:
        """The field's cells, which are empty if it has no column."""
        column = self.column(field)
        return [""] * len(self.rows) if column is None else column.cells

    def picked(self, indices: Sequence[int]) -> "Table":
        columns = [column.picked(indices) for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[at] for at in indices])

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def drop(self, indices: Iterable[int]) -> None:
        if dropped := set(indices):
            kept = [index for index in range(len(self.rows)) if index not in dropped]
            self.rows = [self.rows[index] for index in kept]
            for column in self.columns:
                column.cells, column.rows = [column.cells[index] for index in kept], self.rows


class BadCell(Exception):
    """Raised by a cell's parser with the end of a sentence: what is wrong, and the remedy."""


class Fault(NamedTuple):
    column: Column
    at: int
    reason: str

    @property
    def row(self) -> int:
        return 0 if self.column.is_option else self.column.rows[self.at]

    def __str__(self) -> str:
        cell = self.column.cells[self.at]
        return f"{self.column.place(self.at)}: {quoted(str(cell)) if cell else 'an empty cell'} {self.reason}"


@dataclass
class Faults:
    """Collects bad cells, so that the user can mend them all in one go. `first` has the first few of each fault."""

    count: int = 0
    first: list[Fault] = field(default_factory=list)

    def add(self, column: Column, indices: Sequence[int], reason: str | Callable[[int], str]) -> None:
        # A cell of a routing comes once for each order that follows it.
        if not column.is_option:
            indices = list({column.rows[index] or -index: index for index in indices}.values())
        self.count += len(indices)
        for index in indices[:MOST_FAULTS_SHOWN]:
            self.first.append(Fault(column, index, reason if isinstance(reason, str) else reason(index)))

    def add_values(self, column: Column, reasons: Mapping[str, str]) -> None:
        """Every cell of the column that holds one of these values."""
        if reasons:
            indices = [index for index, cell in enumerate(column.cells) if cell in reasons]
            self.add(column, indices, lambda index: reasons[column.cells[index]])

    def raise_if_any(self) -> None:
        origins = list(dict.fromkeys(fault.column.origin for fault in self.first))
        by_row = sorted(self.first, key=lambda fault: (origins.index(fault.column.origin), fault.row))
        lines = list(map(str, by_row[:MOST_FAULTS_SHOWN]))
        if self.count > len(lines):
            lines.append(f"... and {self.count - len(lines):,} more.")
        if self.count > 1:
            raise InputError("\n  ".join([f"{self.count:,} values cannot be used.", *lines]))
        if lines:
            raise InputError(lines[0])
