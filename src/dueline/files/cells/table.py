"""Tables of text cells that remember where each came from, and the list of their bad cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dueline.model.errors import InputError
from dueline.model.notices import Location, Notice, Part, Remedy, join_parts
from dueline.model.text import enquote

DASHES = frozenset(("", "-", "--", "–", "—", "−"))
BLANKS = DASHES | {"n/a", "N/A", "NA", "none", "None", "null", "NULL"}
MOST_FAULTS_SHOWN = 20
ON_MACHINE = "duration on "
"""With a machine's name after it, the field of a column for that one machine."""


class StoredNumber(str):
    """A number that its source stored as a number, so that no decimal mark has to be decided for it."""

    __slots__ = ()


class Origin(NamedTuple):
    """A file or option, the sheet within it, the separator if it is text, and a frame's time zones by header."""

    file: str
    sheet: str | None = None
    separator: str | None = None
    zones: tuple[tuple[str, str], ...] = ()

    @property
    def location(self) -> Location:
        """The file and the sheet, as the place of a notice."""
        return Location(self.file, self.sheet)

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {enquote(self.sheet)}"


def make_file_error(where: str | Origin, *parts: Part, code: str, row: int | None = None, **facts: Any) -> InputError:
    """Make an error that opens with the name of a file or sheet, and has that as its place.

    Args:
        where: The file's label, or a table's origin.
        parts: The rest of the message, from the space or the colon on.
        code: What kind of error it is.
        row: The row or line that the message names, from 1.
        facts: The names and numbers behind the message.
    """
    place = Location(where) if isinstance(where, str) else where.location
    return InputError(str(where), parts, code=code, place=place._replace(row=row), **facts)


def make_option_error(option: str, given: object, reason: str) -> InputError:
    """Make the error for an option's bad value, such as `--unit: "x" is not a choice.`"""
    value = given if isinstance(given, str) else enquote(given)
    return InputError(Remedy(option), f": {enquote(given)} {reason}", code="bad-option", value=value)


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
    def from_option(cls, flag: str, cells: list[str], field: str) -> "Column":
        """Make a column of an option's values, so that they are parsed as cells are."""
        return cls(Origin(flag), "", cells, (), field)

    @property
    def is_option(self) -> bool:
        """Whether the cells come from an option, and not from a file."""
        return self.origin.file.startswith("--") and not self.header

    @property
    def is_on_machine(self) -> bool:
        """Whether it holds the durations on one machine."""
        return str(self.field).startswith(ON_MACHINE)

    def take_for(self, field: str, evidence: str, unit: str | None = None) -> None:
        """Read the column as a field, for the reason given. If it has a field already, it fills both."""
        if self.field is None:
            self.field, self.evidence, self.unit, self.doubt = field, evidence, unit, None
        elif field != self.field:
            self.also += (field,)

    def leave_out(self, evidence: str, doubt: str | None = None) -> None:
        """Read the column as no field, for the reason given. With a `doubt`, the user will be warned."""
        self.field, self.unit, self.also, self.evidence, self.doubt = None, None, (), evidence, doubt

    def select_rows(self, indices: Sequence[int]) -> "Column":
        """A copy with the cells at these indices, each still at its own row. -1 gives an empty cell."""
        cells, rows = [*self.cells, ""], [*self.rows, 0]
        return replace(self, cells=[cells[at] for at in indices], rows=[rows[at] for at in indices])

    def locate(self, index: int | None = None) -> Location | None:
        """Return the column, or its cell at an index, as the place of a notice. An option has no place."""
        if self.is_option:
            return None
        row = None if index is None else self.rows[index] or None
        return Location(self.origin.file, self.origin.sheet, row, self.header)

    def describe(self, index: int | None = None) -> str:
        """Name the column, or its cell at an index, as a message does: `jobs.csv, row 3, column "Due"`."""
        if self.is_option:
            return str(self.origin)
        row = f", row {self.rows[index]}" if index is not None and self.rows[index] else ""
        return f"{self.origin}{row}, column {enquote(self.header)}"

    def cite(self, index: int | None = None) -> Part:
        """Name the column or a cell as `place` does, but an option by a remedy that leads to it."""
        return Remedy(self.origin.file[2:].replace("-", "_")) if self.is_option else self.describe(index)

    def make_error(self, index: int, *reason: Part, code: str = "bad-cell", **facts: Any) -> InputError:
        """Make the error that names one cell, shows its value and ends with a reason such as "is negative."."""
        cell = str(self.cells[index])
        shown = f": {enquote(cell) if cell else 'an empty cell'} "
        return InputError(self.cite(index), shown, reason, code=code, place=self.locate(index), value=cell, **facts)


class Skip(NamedTuple):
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
    skipped: list[Skip] = field(default_factory=list)
    hidden_rows: frozenset[int] = frozenset()
    kind: str | None = None
    evidence: str = ""

    def get_column(self, *fields: str) -> Column | None:
        """Return the column of the first of these fields that has one."""
        return next((each for name in fields for each in self.columns if name == each.field or name in each.also), None)

    def get_filled(self, *fields: str) -> Column | None:
        """Do as `get_column`, but pass over a column whose cells are all empty."""
        return next((each for each in map(self.get_column, fields) if each and not BLANKS.issuperset(each.cells)), None)

    def get_cells(self, field: str) -> list[str]:
        """The field's cells, which are empty if it has no column."""
        column = self.get_column(field)
        return [""] * len(self.rows) if column is None else column.cells

    def select_rows(self, indices: Sequence[int]) -> "Table":
        """Return a copy with the rows at these indices."""
        columns = [column.select_rows(indices) for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[at] for at in indices])

    @property
    def headers(self) -> list[str]:
        """The header of each column, from left to right."""
        return [column.header for column in self.columns]

    def drop(self, indices: Iterable[int]) -> None:
        """Remove the rows at these indices."""
        if dropped := set(indices):
            kept = [index for index in range(len(self.rows)) if index not in dropped]
            self.rows = [self.rows[index] for index in kept]
            for column in self.columns:
                column.cells, column.rows = [column.cells[index] for index in kept], self.rows


class CellError(Exception):
    """Raised by a cell's parser. Its `args` are the parts that end a sentence: what is wrong, and the remedy."""


class Fault(NamedTuple):
    """One bad cell: its column, its index there, and what is wrong with it."""

    column: Column
    at: int
    parts: Part

    @property
    def reason(self) -> str:
        """What is wrong and the remedy, as plain text."""
        return str(Notice.from_parts("bad-cell", "error", self.parts))

    @property
    def row(self) -> int:
        """The cell's row in its file; 0 for the value of an option."""
        return 0 if self.column.is_option else self.column.rows[self.at]

    @property
    def notice(self) -> Notice:
        """The cell's place, its value and the reason, with the code "bad-cell"."""
        return self.column.make_error(self.at, self.parts).notice


@dataclass
class Faults:
    """Collects bad cells, so that the user can mend them all in one go. `first` has the first few of each fault."""

    count: int = 0
    first: list[Fault] = field(default_factory=list)

    def add(self, column: Column, indices: Sequence[int], reason: Part | Callable[[int], Part]) -> None:
        """Record the cells at these indices as bad. The reason may be a function of the index."""
        # A cell of a routing comes once for each order that follows it.
        if not column.is_option:
            indices = list({column.rows[index] or -index: index for index in indices}.values())
        self.count += len(indices)
        for index in indices[:MOST_FAULTS_SHOWN]:
            self.first.append(Fault(column, index, reason(index) if callable(reason) else reason))

    def add_values(self, column: Column, reasons: Mapping[str, Part]) -> None:
        """Every cell of the column that holds one of these values."""
        if reasons:
            indices = [index for index, cell in enumerate(column.cells) if cell in reasons]
            self.add(column, indices, lambda index: reasons[column.cells[index]])

    def raise_if_any(self) -> None:
        """Raise one `InputError` that lists the bad cells so far, if there are any."""
        origins = list(dict.fromkeys(fault.column.origin for fault in self.first))
        by_row = sorted(self.first, key=lambda fault: (origins.index(fault.column.origin), fault.row))
        if not (shown := [fault.notice for fault in by_row[:MOST_FAULTS_SHOWN]]):
            return
        lines: list[Part] = [f"{self.count:,} values cannot be used.", *shown] if self.count > 1 else [*shown]
        if self.count > len(shown):
            lines.append(f"... and {self.count - len(shown):,} more.")
        values = [notice.facts["value"] for notice in shown]
        raise InputError(
            join_parts("\n  ", lines), code="bad-cells", place=shown[0].place, count=self.count, values=values
        )
