"""Finds the table in a grid: its header, below any title, and the rows that hold data."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from operator import itemgetter

from dueline.files.cells.headers import Vocabulary, split_unit
from dueline.files.cells.size_limits import MOST_CELLS, MOST_COLUMNS
from dueline.files.cells.table import (
    BLANKS,
    DASHES,
    ON_MACHINE,
    Column,
    Faults,
    Grid,
    Origin,
    Skip,
    StoredNumber,
    Table,
    make_file_error,
)
from dueline.files.tables.shapes import is_value
from dueline.model.errors import InputError

ROWS_SEARCHED = 50
_COLUMNS_SEARCHED = 1000
_VALUES_SEARCHED = 60


def is_filled(row: Sequence[str]) -> bool:
    """Tell whether a row holds anything but spaces."""
    return bool("".join(row).strip())


def find_filled_rows(grid: Grid) -> list[int]:
    """The indices of the first rows that hold anything."""
    return list(islice((at for at, row in enumerate(grid.rows) if is_filled(row)), ROWS_SEARCHED))


def choose_header(rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> int:
    """The row that names the most fields; among equals the widest, the plainest, and then the first."""
    merits = []
    widest = widest_worded = 0
    for row in rows[:ROWS_SEARCHED]:
        cells = [cell.strip() for cell in row[:_COLUMNS_SEARCHED] if cell.strip()]
        ranks, values = vocabulary.rank_fields(cells), list(filter(is_value, cells[:_VALUES_SEARCHED]))
        if values:
            # A header may hold numbers, as the names of machines. But a job named "P" beside its duration is none,
            # nor is a row of numbers below a row of words.
            needed = 3 if widest_worded >= len(cells) else 2 if not all(map(vocabulary.look_up, values)) else 0
            if len(_find_worded_fields(cells, vocabulary)) < max(needed, widest >= len(cells)):
                ranks = {}
        else:
            widest_worded = max(widest_worded, len(cells))
        widest = max(widest, len(cells))
        merits.append((len(ranks), len(cells), -sum(ranks.values())) if ranks else (0, min(len(cells), 2), 0))
    return merits.index(max(merits))


def _find_worded_fields(cells: Sequence[str], vocabulary: Vocabulary) -> set[str]:
    """The fields that words name, which leaves out numbers and the names of machines."""
    fields = vocabulary.rank_fields([cell for cell in cells if not is_value(cell)])
    return {field for field in fields if not field.startswith(ON_MACHINE)}


def _is_data(row: Sequence[str], below: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether the likeliest header is a row like any other, so that the table has none."""
    cells = [cell.strip() for cell in row[:_COLUMNS_SEARCHED]]
    places = [at for at, cell in enumerate(cells) if is_value(cell)]
    if not places or all(
        str(getattr(vocabulary.look_up_usual(cells[at]), "field", "")).startswith(ON_MACHINE) for at in places
    ):
        return False
    is_chosen = any(f"#{at + 1}" in vocabulary.chosen.values() for at in places)
    if is_chosen and len(_find_worded_fields(cells, vocabulary)) < 2:
        return True
    alike = all(is_value(below[at].strip()) or below[at].strip() in BLANKS for at in places if at < len(below))
    return alike and not _find_worded_fields([cell for cell in cells if len(cell) > 1], vocabulary)


def find_header(grid: Grid, vocabulary: Vocabulary) -> int | None:
    """Return the index of the likeliest header row; None for an empty grid."""
    filled = find_filled_rows(grid)
    return filled[choose_header([grid.rows[at] for at in filled], vocabulary)] if filled else None


def find_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    """Find the table in a grid, below any title. With no header, its columns are called #1, #2 and so on."""
    top = find_header(grid, vocabulary)
    if top is None:
        raise make_file_error(grid.origin, " is empty. Give a header row with rows below it.", code="empty-file")
    titles = [Skip(at + grid.first_row, "a title") for at in range(top) if is_filled(grid.rows[at])]
    # A frame always has a header, if only of numbers.
    if grid.first_row and _is_data(
        grid.rows[top], next(filter(is_filled, islice(grid.rows, top + 1, None)), ()), vocabulary
    ):
        width = max(len(row) for row in islice(grid.rows, top, None))
        table = build_table(
            grid, [f"#{place + 1}" for place in range(min(width, MOST_COLUMNS + 1))], top, faults, headed=False
        )
        table.skipped[:0] = titles
        return table
    headers = [" ".join(cell.split()) for cell in grid.rows[top][: MOST_COLUMNS + 1]]
    if top:
        # A header merged over two rows is stored in the upper one.
        for place, above in enumerate(grid.rows[top - 1][: len(headers)]):
            if not headers[place] and vocabulary.look_up(above.strip()):
                headers[place] = above.strip()
    body = top + 1
    if body < len(grid.rows) and re.fullmatch(r"[-=:| ]{3,}", "".join(grid.rows[body])):
        body += 1
    elif body < len(grid.rows) and _has_units(below := _get_row_below(grid, top), headers, vocabulary):
        for place, cell in enumerate(below):
            if cell.strip() not in DASHES and not split_unit(headers[place])[1]:
                headers[place] += f" ({cell.strip(' ()[]')})"
        titles.append(Skip(body + grid.first_row, "the units of the header above it"))
        body += 1
    table = build_table(grid, headers, body, faults)
    table.header_row, table.skipped[:0] = top + grid.first_row, titles
    return table


def build_table(grid: Grid, headers: Sequence[str], body: int, faults: Faults, *, headed: bool = True) -> Table:
    """The columns from row index `body` on, without empty rows and repeats of the header."""
    named = [place for place, header in enumerate(headers) if header] or [0]
    span = slice(named[0], named[-1] + 1)
    # A row with nothing under the headers is empty, whatever notes stand beside the table.
    header_row = grid.rows[body - 1] if body and headed else None
    first = named[0]
    numbers = [
        number
        for number, row in enumerate(islice(grid.rows, body, None), body + grid.first_row)
        if ((len(row) > first and row[first].strip()) or is_filled(row[span])) and row != header_row
    ]
    is_whole = len(numbers) == len(grid.rows) - body
    rows = grid.rows[body:] if is_whole else [grid.rows[number - grid.first_row] for number in numbers]
    width = max(len(headers), max(map(len, rows), default=0))
    if width > MOST_COLUMNS:
        raise make_size_error(grid.origin, MOST_COLUMNS, "columns", "Keep those that the plan needs.")
    if width * len(rows) > MOST_CELLS:
        raise make_size_error(grid.origin, MOST_CELLS, "cells")
    if min(map(len, rows), default=width) < width:
        rows = [(*row, *[""] * (width - len(row))) for row in rows]

    columns = []
    for place in range(width):
        header = headers[place] if place < len(headers) else ""
        raw = map(itemgetter(place), rows)
        # Only a workbook or a frame has cells that were stored as numbers.
        cells = list(map(_strip if grid.origin.separator is None else str.strip, raw))
        column = Column(grid.origin, header or _name_column(place), cells, numbers, position=place + 1)
        if place >= len(headers) and grid.origin.separator:
            reason = "has no header above it. Put quotes around a cell that holds the separator, or add a header."
            faults.add(column, [at for at, cell in enumerate(cells) if cell], reason)
        elif header or any(cells):
            column.header = header or f"column {column.header}"
            columns.append(column)
    return Table(grid.origin, columns, numbers)


def _strip(cell: str) -> str:
    return cell if type(cell) is StoredNumber else cell.strip()


def make_size_error(
    where: str | Origin, limit: int, what: str, advice: str = "Split it up.", row: int | None = None
) -> InputError:
    """Make the error for a table, or one row of it, that has more of something than the limit."""
    text = f"{f', row {row}' if row else ''} has over the limit of {limit:,} {what}. {advice}"
    return make_file_error(where, text, code="too-large", row=row, limit=limit)


def number_repeats(headers: Sequence[str]) -> list[str]:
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


def _get_row_below(grid: Grid, top: int) -> list[str]:
    """The next row, less the headers that are merged down into it."""
    return ["" if cell == above else cell for above, cell in zip(grid.rows[top], grid.rows[top + 1], strict=False)]


def _has_units(row: Sequence[str], headers: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether this row has units such as "min" or "[kg]" where data would have at least one number."""
    pairs = [(header, cell.strip()) for header, cell in zip(headers, row, strict=False) if cell.strip()]
    if not pairs or any(re.search(r"\d", cell) for _, cell in pairs):
        return False
    if all(re.fullmatch(r"[(\[].*[)\]]", cell) for _, cell in pairs):
        return True
    by_field = {found.field: cell for header, cell in pairs if (found := vocabulary.look_up(header))}
    return by_field.pop("name", "") in DASHES and any(split_unit(f"({cell})")[1] for cell in by_field.values())


def _name_column(place: int) -> str:
    """A column's name in a spreadsheet: A, B, ... Z, AA."""
    before, last = divmod(place, 26)
    return (_name_column(before - 1) if before else "") + chr(ord("A") + last)
