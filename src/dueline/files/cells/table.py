"""Tables of text cells that remember where each came from, and the list of their bad cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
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
    """Trimmed cells with their row numbers. `field` and `unit` are what the header was found to mean."""

    origin: Origin
    header: str
    cells: list[str]
    rows: Sequence[int]
    field: str | None = None
    unit: str | None = None

    @classmethod
    def of_option(cls, flag: str, cells: list[str], field: str) -> "Column":
        return cls(Origin(flag), "", cells, (), field)

    @property
    def is_option(self) -> bool:
        return self.origin.file.startswith("--") and not self.header

    def place(self, index: int) -> str:
        if self.is_option:
            return str(self.origin)
        return f"{self.origin}, row {self.rows[index]}, column {quoted(self.header)}"


@dataclass
class Table:
    origin: Origin
    columns: list[Column]
    rows: Sequence[int]

    def column(self, field: str) -> Column | None:
        return next((column for column in self.columns if column.field == field), None)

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


@dataclass
class Faults:
    """Collects bad cells, so that the user can mend them all in one go."""

    count: int = 0
    _first: dict[Origin, list[tuple[int, str]]] = field(default_factory=dict)

    def add(self, column: Column, indices: Sequence[int], reason: str | Callable[[int], str]) -> None:
        self.count += len(indices)
        for index in indices[:MOST_FAULTS_SHOWN]:
            value = quoted(str(column.cells[index])) if column.cells[index] else "an empty cell"
            text = f"{column.place(index)}: {value} {reason if isinstance(reason, str) else reason(index)}"
            row = 0 if column.is_option else column.rows[index]
            self._first.setdefault(column.origin, []).append((row, text))

    def add_values(self, column: Column, reasons: Mapping[str, str]) -> None:
        """Every cell of the column that holds one of these values."""
        if reasons:
            indices = [index for index, cell in enumerate(column.cells) if cell in reasons]
            self.add(column, indices, lambda index: reasons[column.cells[index]])

    def raise_if_any(self) -> None:
        by_row = (text for found in self._first.values() for _, text in sorted(found, key=lambda at: at[0]))
        lines = list(islice(by_row, MOST_FAULTS_SHOWN))
        if self.count > len(lines):
            lines.append(f"... and {self.count - len(lines):,} more.")
        if self.count > 1:
            raise InputError("\n  ".join([f"{self.count:,} values cannot be used.", *lines]))
        if lines:
            raise InputError(lines[0])
