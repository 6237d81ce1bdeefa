"""Finds the table in a grid: its header, below any title, and the rows that hold data."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from operator import itemgetter

from dueline.files.cells.durations import looks_like_duration
from dueline.files.cells.headers import Vocabulary, split_unit
from dueline.files.cells.size_limits import MOST_CELLS
from dueline.files.cells.table import DASHES, Column, Exact, Faults, Grid, Table
from dueline.model.errors import InputError, notify
from dueline.model.text import counted

ROWS_SEARCHED = 50


def is_filled(row: Sequence[str]) -> bool:
    return bool("".join(row).strip())


def filled_rows(grid: Grid) -> list[int]:
    """The indices of the first rows that hold anything."""
    return list(islice((at for at, row in enumerate(grid.rows) if is_filled(row)), ROWS_SEARCHED))


def header_index(rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> int:
    """The row that names the most fields; among equals the widest, the plainest, and then the first."""

    def merit(index: int) -> tuple[int, int, float]:
        cells = [cell.strip() for cell in rows[index] if cell.strip()]
        ranks = vocabulary.ranks(cells)
        # A job named "P" beside its duration is no header.
        if not ranks or (len(ranks) == 1 and any(map(looks_like_duration, cells))):
            return 0, min(len(cells), 2), 0
        return len(ranks), len(cells), -sum(ranks.values())

    return max(range(min(len(rows), ROWS_SEARCHED)), key=merit)


def header_of(grid: Grid, vocabulary: Vocabulary) -> int | None:
    filled = filled_rows(grid)
    return filled[header_index([grid.rows[at] for at in filled], vocabulary)] if filled else None


def find_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    top = header_of(grid, vocabulary)
    if top is None:
        raise InputError(f"{grid.origin} is empty. Give a header row with rows below it.")
    headers = [" ".join(cell.split()) for cell in grid.rows[top]]
    if top:
        # A header merged over two rows is stored in the upper one.
        for place, above in enumerate(grid.rows[top - 1][: len(headers)]):
            if not headers[place] and vocabulary.meaning(above.strip()):
                headers[place] = above.strip()
    if title_rows := sum(map(is_filled, grid.rows[:top])):
        skipped = counted(title_rows, "row")
        notify(f"{grid.origin}: the header is in row {top + grid.first_row}. Skipped {skipped} above it.")
    body = top + 1
    if body < len(grid.rows) and re.fullmatch(r"[-=:| ]{3,}", "".join(grid.rows[body])):
        body += 1
    elif body < len(grid.rows) and _holds_units(below := _below_header(grid, top), headers, vocabulary):
        for place, cell in enumerate(below):
            if cell.strip() not in DASHES and not split_unit(headers[place])[1]:
                headers[place] += f" ({cell.strip(' ()[]')})"
        notify(f"{grid.origin}: row {body + grid.first_row} was read as the units of the header above it.")
        body += 1
    return table_below(grid, headers, body, faults)


def table_below(grid: Grid, headers: Sequence[str], body: int, faults: Faults) -> Table:
    """The columns from row index `body` on, without empty rows and repeats of the header."""
    named = [place for place, header in enumerate(headers) if header] or [0]
    span = slice(named[0], named[-1] + 1)
    # A row with nothing under the headers is empty, whatever notes stand beside the table.
    header_row = grid.rows[body - 1] if body else None
    kept = [
        at for at, row in enumerate(islice(grid.rows, body, None), body) if is_filled(row[span]) and row != header_row
    ]
    rows = [grid.rows[at] for at in kept]
    numbers = [at + grid.first_row for at in kept]
    width = max(len(headers), max(map(len, rows), default=0))
    if width * len(rows) > MOST_CELLS:
        raise InputError(f"{grid.origin} has over the limit of {MOST_CELLS:,} cells. Split it up.")
    if min(map(len, rows), default=width) < width:
        rows = [(*row, *[""] * (width - len(row))) for row in rows]

    columns = []
    for place in range(width):
        header = headers[place] if place < len(headers) else ""
        cells = [cell if type(cell) is Exact else cell.strip() for cell in map(itemgetter(place), rows)]
        column = Column(grid.origin, header or _letters(place), cells, numbers)
        if place >= len(headers) and grid.origin.separator:
            reason = "has no header above it. Put quotes around a cell that holds the separator, or add a header."
            faults.add(column, [at for at, cell in enumerate(cells) if cell], reason)
        elif header or any(cells):
            column.header = header or f"column {column.header}"
            columns.append(column)
    return Table(grid.origin, columns, numbers)


def distinct_headers(headers: Sequence[str]) -> list[str]:
    """The headers, with a number after each repeat."""
    seen: Counter[str] = Counter()
    result = []
    for header in headers:
        name = header
        while seen[name.casefold()]:
            seen[header.casefold()] += 1
            name = f"{header} ({seen[header.casefold()]})"
        seen[name.casefold()] += 1
        result.append(name)
    return result


def _below_header(grid: Grid, top: int) -> list[str]:
    """The next row, less the headers that are merged down into it."""
    return ["" if cell == above else cell for above, cell in zip(grid.rows[top], grid.rows[top + 1], strict=False)]


def _holds_units(row: Sequence[str], headers: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether this row has units such as "min" or "[kg]" where data would have at least one number."""
    pairs = [(header, cell.strip()) for header, cell in zip(headers, row, strict=False) if cell.strip()]
    if not pairs or any(re.search(r"\d", cell) for _, cell in pairs):
        return False
    if all(re.fullmatch(r"[(\[].*[)\]]", cell) for _, cell in pairs):
        return True
    by_field = {found.field: cell for header, cell in pairs if (found := vocabulary.meaning(header))}
    return by_field.pop("name", "") in DASHES and any(split_unit(f"({cell})")[1] for cell in by_field.values())


def _letters(place: int) -> str:
    """A column's name in a spreadsheet: A, B, ... Z, AA."""
    before, last = divmod(place, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
