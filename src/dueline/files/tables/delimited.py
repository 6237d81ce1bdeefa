"""Delimited text to rows, with the separator found from the headers that it reveals."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.unit_names import unit_named
from dueline.files.tables.layout import ROWS_SEARCHED, header_index
from dueline.model.errors import InputError

_SEPARATORS = ("\t", ";", ",", "|", " ")
_RUN_OF_SPACES = r"(?<=\S) {2,}(?=\S)"
_SAMPLE_LETTERS = 200_000


def text_grid(label: str, text: str, vocabulary: Vocabulary) -> Grid:
    if re.match(r"\s*<[?!a-zA-Z][^\n,;]*>", text):
        raise InputError(f"{label} is a web page or XML, not a table. Open it and save it as .xlsx or CSV.")
    if declared := re.match(r'"?sep=([^\r\n])"?[,;\t ]*(\r\n?|\n|$)', text, re.I):
        # Excel hides this line, so it takes no row number.
        separator, text = declared[1], text[declared.end() :]
        if separator == '"':
            raise InputError(f"{label}: a quote cannot be the separator. Mend its sep= line.")
    else:
        sample = text[:_SAMPLE_LETTERS]
        separator = max(_SEPARATORS, key=lambda each: _merit(sample, each, vocabulary))
        if (aligned := _aligned_rows(text, _merit(sample, separator, vocabulary)[0], vocabulary)) is not None:
            return Grid(Origin(label, separator=" "), aligned)
    rows = _rows(label, text, separator)
    in_use = any(len(row) > 1 for row in rows[: 4 * ROWS_SEARCHED])
    return Grid(Origin(label, separator=separator if in_use else None), rows)


def _aligned_rows(text: str, headers_found: int, vocabulary: Vocabulary) -> list[list[str]] | None:
    """Columns lined up with runs of spaces, if that reveals more headers than any separator did."""
    if _merit(re.sub(_RUN_OF_SPACES, "\t", text[:_SAMPLE_LETTERS]), "\t", vocabulary)[0] <= headers_found:
        return None
    rows = [re.split(_RUN_OF_SPACES, line.strip()) for line in text.splitlines()]
    # An empty cell leaves no trace, and would shift the cells after it.
    return rows if len({len(row) for row in rows} - {1}) == 1 else None


def _reader(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _merit(sample: str, separator: str, vocabulary: Vocabulary) -> tuple[int, float, int]:
    """How well a separator does: by the headers that it reveals, then by the rows that fit below them."""
    try:
        rows = [row for row in islice(_reader(sample, separator), 4 * ROWS_SEARCHED) if any(row)]
    except csv.Error:
        rows = []
    if not rows:
        return -1, 0, 0
    top = header_index(rows, vocabulary)
    width, body = len(rows[top]), rows[top + 1 :]
    fit = sum(len(row) >= min(2, width) and not any(row[width:]) for row in body) / max(1, len(body))
    if separator == " " and (width == 1 or any(len(row) != width for row in body) or re.search("[\t;]", sample)):
        return -1, 0, 0
    # "Duration, h" is one header, and the commas below it are decimal marks.
    if separator == "," and width == 2 and unit_named(rows[top][1]) and not vocabulary.meaning(rows[top][1]):
        return -1, 0, 0
    # One cell that still holds a separator is a header only if no cut does as well.
    uncut = width == 1 and re.search("[\t;,|]", rows[top][0]) and fit == 1
    return len(vocabulary.ranks(rows[top])), fit - 0.5 * bool(uncut), 1 if separator == " " else width


def _rows(label: str, text: str, separator: str) -> Sequence[Sequence[str]]:
    rows: list[tuple[str, ...]] = []
    try:
        # Tuples of text drop out of the garbage collector's rounds, which keeps a million rows linear.
        rows.extend(map(tuple, _reader(text, separator, strict=True)))
    except csv.Error:
        # Text after a closing quote, as in "12" pipe, is harmless unless the quote has swallowed rows.
        try:
            rest = list(islice(_reader(text, separator), len(rows), None))
        except csv.Error:
            rest = []
        if not rest or any("\n" in cell or "\r" in cell for cell in rest[0]):
            raise InputError(
                f"{label}, row {len(rows) + 1}: a quote is never closed, or a cell is over "
                f"{csv.field_size_limit():,} letters long. Close the quote, or remove it."
            ) from None
        rows.extend(map(tuple, rest))
    return rows
