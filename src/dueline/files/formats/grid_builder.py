"""Collects the cells of one sheet, whichever format they come from, into a grid."""

from collections import defaultdict
from datetime import datetime, time

from dueline.files.cells.size_limits import MOST_CELLS, MOST_SPARSE_CELLS, MOST_SPARSENESS
from dueline.files.cells.table import Grid, Origin, make_file_error
from dueline.files.cells.typed_values import format_cell

# An empty row takes about as long to pass over as this many cells.
_LEAST_WIDTH = 16


class GridBuilder:
    """Rows and columns count from 0."""

    def __init__(self, origin: Origin, *, hidden: bool = False) -> None:
        self.origin, self._hidden = origin, hidden
        self._rows: list[tuple[str, ...]] = []
        self._width = self._filled = 0
        self._hidden_rows: set[int] = set()
        self._merged: list[tuple[int, int, int]] = []
        self._midnights: defaultdict[int, list[int]] = defaultdict(list)
        self._timed_columns: set[int] = set()

    def add_row(self, row: int, cells: list[str], *, hidden: bool = False, copies: int = 1) -> None:
        """Set a row's cells, and those of the rows below it if there are several `copies`."""
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            return
        self._filled += copies * (len(cells) - cells.count(""))
        self.require_size(row + copies, len(cells))
        self._rows += [()] * (row - len(self._rows))
        self._rows[row : row + copies] = [tuple(cells)] * copies
        if hidden:
            self._hidden_rows.update(range(row + 1, row + 1 + copies))

    def require_size(self, height: int, width: int) -> None:
        """Refuse a rectangle that is too large, before anything is made of that size."""
        if width > self._width:
            self._width = width
        span = height * max(self._width, _LEAST_WIDTH)
        if span <= MOST_SPARSE_CELLS:
            return
        if height * self._width > MOST_CELLS:
            reason = f"over the limit of {MOST_CELLS:,} cells. Delete the stray cells, or split it up."
        elif span > MOST_SPARSENESS * self._filled:
            reason = "nearly all empty. Delete the stray cells far from the table."
        else:
            return
        text = f" spans {height:,} rows and {self._width:,} columns, {reason}"
        raise make_file_error(self.origin, text, code="too-large", rows=height, columns=self._width)

    def format_moment(self, row: int, column: int, moment: datetime, *, shows_time: bool) -> str:
        """A date cell's text. 00:00 is a date alone, unless the cell shows it and its column has other times."""
        if moment.time() != time():
            self._timed_columns.add(column)
            return format_cell(moment)
        if shows_time:
            self._midnights[column].append(row)
        return moment.date().isoformat()

    def merge(self, column: int, first_row: int, last_row: int) -> None:
        """Record that one cell of a column spans these rows."""
        if last_row > first_row:
            self._merged.append((column, first_row, last_row))

    def build(self) -> Grid:
        """Return the grid, with rows of one width and each merged cell repeated in its rows."""
        rows, width = self._rows, self._width
        for at, row in enumerate(rows):
            if 0 < len(row) < width:
                rows[at] = row + ("",) * (width - len(row))
        changes: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for column in self._timed_columns:
            for at in self._midnights[column]:
                changes[at][column] = f"{rows[at][column]} 00:00"
        self._fill_merged(changes)
        for at, changed in changes.items():
            rows[at] = tuple(changed.get(column, cell) for column, cell in enumerate(rows[at]))
        return Grid(self.origin, rows, hidden=self._hidden, hidden_rows=frozenset(self._hidden_rows))

    def replace(self, column: int, rows: list[int], text: str) -> None:
        """Put one text in the place of a column's cells in these rows."""
        for at in rows:
            self._rows[at] = (*self._rows[at][:column], text, *self._rows[at][column + 1 :])

    def _fill_merged(self, changes: defaultdict[int, dict[int, str]]) -> None:
        """A merged cell holds for each of its rows. A row with nothing of its own is only there for height."""
        rows, done = self._rows, (0, -1)
        for column, first, last in sorted(self._merged):
            if (column, first) <= done or first >= len(rows) or column >= len(rows[first]):
                continue
            done, text = (column, last), changes[first].get(column, rows[first][column])
            for at in range(first + 1, min(last + 1, len(rows))):
                if rows[at] and text:
                    changes[at][column] = text
