"""Delimited text to rows, with the separator found from the headers that it reveals."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.size_limits import MOST_CELLS, MOST_COLUMNS, find_row_limit
from dueline.files.cells.table import Grid, Origin, make_file_error
from dueline.files.cells.unit_names import find_unit
from dueline.files.tables.layout import ROWS_SEARCHED, choose_header, make_size_error
from dueline.model.errors import warn
from dueline.model.notices import Location

_SEPARATORS = ("\t", ";", ",", "|", " ")
_RUN_OF_SPACES = r"(?<=\S) {2,}(?=\S)"
_SAMPLE_LETTERS = 200_000
# A comment or declaration, a tag alone or with attributes, or the mail headers of a page saved as one file.
_MARKUP = r"\s*(?:<[?!]|<[a-z][^\n,;<>]*>|<[a-z][\w:-]*\s+[\w:-]+\s*=|<[a-z]+\s*>|mime-version:)"
_MOST_UNSHARED_CELLS = 15_000_000


def read_delimited(label: str, text: str, vocabulary: Vocabulary) -> Grid:
    """Read CSV or the like as a grid. The vocabulary helps to find the separator."""
    if re.match(_MARKUP, text[:_SAMPLE_LETTERS], re.I):
        raise make_file_error(
            label, " is a web page or XML, not a table. Open it and save it as .xlsx or CSV.", code="markup"
        )
    if declared := re.match(r'"?sep=([^\r\n])"?[,;\t ]*(\r\n?|\n|$)', text, re.I):
        # Excel hides this line, so it takes no row number.
        separator, text = declared[1], text[declared.end() :]
        if separator == '"':
            raise make_file_error(label, ": a quote cannot be the separator. Mend its sep= line.", code="bad-separator")
    else:
        sample = text[:_SAMPLE_LETTERS]
        separator = max(_SEPARATORS, key=lambda each: _rate_separator(sample, each, vocabulary))
        if (aligned := _split_aligned(text, _rate_separator(sample, separator, vocabulary)[0], vocabulary)) is not None:
            return Grid(Origin(label, separator=" "), aligned)
    rows = _read_rows(label, text, separator)
    in_use = any(len(row) > 1 for row in rows[: 4 * ROWS_SEARCHED])
    return Grid(Origin(label, separator=separator if in_use else None), rows)


def _split_aligned(text: str, headers_found: int, vocabulary: Vocabulary) -> list[list[str]] | None:
    """Columns lined up with runs of spaces, if that reveals more headers than any separator did."""
    if _rate_separator(re.sub(_RUN_OF_SPACES, "\t", text[:_SAMPLE_LETTERS]), "\t", vocabulary)[0] <= headers_found:
        return None
    rows = [re.split(_RUN_OF_SPACES, line.strip()) for line in text.splitlines()]
    # An empty cell leaves no trace, and would shift the cells after it.
    return rows if len({len(row) for row in rows} - {1}) == 1 else None


def _iterate_lines(text: str) -> Iterator[str]:
    # StringIO would take four bytes for every letter.
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")


def _make_reader(lines: Iterable[str], separator: str, *, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rate_separator(sample: str, separator: str, vocabulary: Vocabulary) -> tuple[int, float, int]:
    """How well a separator does: by the headers that it reveals, then by the rows that fit below them."""
    try:
        rows = [row for row in islice(_make_reader(_iterate_lines(sample), separator), 4 * ROWS_SEARCHED) if any(row)]
    except csv.Error:
        rows = []
    if not rows:
        return -1, 0, 0
    top = choose_header(rows, vocabulary)
    width, body = len(rows[top]), rows[top + 1 :]
    fit = sum(len(row) >= min(2, width) and not any(row[width:]) for row in body) / max(1, len(body))
    if separator == " " and (width == 1 or any(len(row) != width for row in body) or re.search("[\t;]", sample)):
        return -1, 0, 0
    # Spaces that follow commas part nothing.
    if separator == " " and all(row[0].endswith(",") for row in rows[top:]):
        return -1, 0, 0
    # Nor do those within a header and a date, where commas stand between the words of every row alike.
    commas = {"".join(row).count(",") for row in rows[top:]}
    if separator == " " and len(commas) == 1 and commas != {0}:
        return -1, 0, 0
    # "Duration, h" is one header, and the commas below it are decimal marks.
    if separator == "," and width == 2 and find_unit(rows[top][1]) and not vocabulary.look_up(rows[top][1]):
        return -1, 0, 0
    # One cell that still holds a separator is a header only if no cut does as well.
    uncut = width == 1 and re.search("[\t;,|]", rows[top][0]) and fit == 1
    return len(vocabulary.rank_fields(rows[top])), fit - 0.5 * bool(uncut), 1 if separator == " " else width


def _read_rows(label: str, text: str, separator: str) -> Sequence[Sequence[str]]:
    lines = max(text.count("\n"), text.count("\r"))
    cells = text.count(separator) + lines
    refuse_many_rows(label, lines)
    _refuse_oversize(label, text, separator, cells)
    reader = _make_reader(_iterate_lines(text), separator, strict=True)
    # Tuples of text drop out of the garbage collector's rounds, which keeps a million rows linear.
    # In a huge table, equal cells are also made one, which keeps it in memory.
    as_tuple = tuple if cells <= _MOST_UNSHARED_CELLS else lambda row: tuple(map(sys.intern, row))
    with suppress(csv.Error):
        rows: list[tuple[str, ...]] = list(map(as_tuple, reader))
        if reader.line_num == len(rows):
            return rows
    return _read_odd_quotes(label, text, separator)


def refuse_many_rows(label: str, rows: int) -> None:
    """Raise `InputError` if so many rows would not fit in memory."""
    if rows > (most := find_row_limit()):
        raise make_size_error(label, most, "rows or durations that memory allows")


def _refuse_oversize(label: str, text: str, separator: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise make_size_error(label, MOST_CELLS, "cells")
    if cells > MOST_COLUMNS and _has_long_line(text):
        for number, line in enumerate(_iterate_lines(text), 1):
            if line.count(separator) >= MOST_COLUMNS:
                raise make_size_error(label, MOST_COLUMNS, "columns", "Give a row to each job.", row=number)


def _has_long_line(text: str) -> bool:
    """Whether some stretch of half the letters that the widest row needs has no line end."""
    half = MOST_COLUMNS // 2
    return any(text.find("\n", at, at + half) < 0 for at in range(0, len(text) - half, half))


def _read_odd_quotes(label: str, text: str, separator: str) -> list[tuple[str, ...]]:
    """Reads row by row, to tell a quote that does no harm from one that swallows the rows after it."""
    rows: list[tuple[str, ...]] = []
    taken: list[str] = []
    swallowing: list[int] = []

    def noted() -> Iterator[str]:
        for line in _iterate_lines(text):
            taken.append(line)
            yield line

    reader = _make_reader(noted(), separator, strict=True)
    while True:
        taken.clear()
        try:
            row = next(reader, None)
        except csv.Error:
            if len(taken) > 1 or (row := _read_leniently(taken[0], separator)) is None:
                number, most = len(rows) + 1, csv.field_size_limit()
                found = f", row {number}: a quote is never closed, or a cell is over {most:,} letters long. "
                raise make_file_error(
                    label, found, "Close the quote, or remove it.", code="open-quote", row=number
                ) from None
        if row is None:
            break
        rows.append(tuple(row))
        if len(taken) > 1 and len(row) > 1 and all(line.count(separator) == len(row) - 1 for line in taken):
            swallowing.append(len(rows))
    if swallowing:
        warn(
            f"{label}, row {swallowing[0]}: a quoted cell runs over several lines that each look like a row, "
            "and they were read as one. If they are rows, remove the quotes.",
            code="rows-in-quotes",
            place=Location(label, row=swallowing[0]),
        )
    return rows


def _read_leniently(line: str, separator: str) -> list[str] | None:
    """A line with text after a closing quote, as in "12" pipe; None if it leaves a quote open."""
    with suppress(csv.Error):
        row = next(_make_reader([line.rstrip("\r\n") + "\n"], separator))
        return None if row[-1].endswith("\n") else row
    return None
