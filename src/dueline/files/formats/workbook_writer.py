"""Writes workbooks in which text stays text, dates are dates and headers stay in view."""

import io
import os
import re
import shutil
import tempfile
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, datetime
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from dueline.files.cells.size_limits import MOST_CELL_LETTERS, MOST_SHEET_NAME_LETTERS
from dueline.model.errors import InputError

_HEADER = {"bold": True, "bg_color": "#DDE5EE", "bottom": 1}
_STYLES: dict[str, dict[str, Any]] = {
    "header": _HEADER,
    # The indent clears the filter's button, and each _0 leaves a digit's room before the next column.
    "number header": _HEADER | {"align": "right", "indent": 2},
    "number": {"num_format": "General_0_0_0"},
    "fraction": {"num_format": "0.00_0_0_0"},
    "label": {"bold": True, "valign": "top"},
    "text": {"num_format": "@"},
    "prose": {"text_wrap": True, "valign": "top", "align": "left"},
    "day": {"num_format": "yyyy-mm-dd", "align": "left"},
    "minutes": {"num_format": "yyyy-mm-dd hh:mm", "align": "left"},
    "seconds": {"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"},
}
_WIDEST_COLUMN = 50
_PROSE_WIDTH = 90
_ROWS_MEASURED = 500


class WorkbookWriter:
    """Adds sheets to an XlsxWriter workbook. `write_workbook` makes one."""

    def __init__(self, file: io.BytesIO, scratch: str) -> None:
        # Rows go to disk as they are written, which a large plan needs.
        self.workbook = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch})
        self.styles = {name: self.workbook.add_format(style) for name, style in _STYLES.items()}
        self._taken = {"history"}  # Excel keeps this name for itself

    def add_table(self, name: str, columns: Mapping[str, Sequence[Any]], text_columns: Sequence[str] = ()) -> Any:
        """A sheet with a frozen, filterable header that is repeated on each printed page."""
        sheet = self._add_sheet(name)
        formats = []
        for place, (header, cells) in enumerate(columns.items()):
            # The header shares its cell with the filter's button.
            measured = (
                [cell for cell in cells[:_ROWS_MEASURED] if cell is not None] if any(cells) else cells[:_ROWS_MEASURED]
            )
            width = max([len(header) + 4, *map(_measure_width, measured)]) + 1
            # Only text has a format for the whole column: a date typed in later shows a time if it has one.
            column_style = self.styles["text"] if header in text_columns else None
            sheet.set_column(place, place, min(width, _WIDEST_COLUMN), column_style)
            formats.append(self.styles[style := _choose_style(cells)])
            numeric = style in ("number", "fraction")
            self._write(sheet, 0, place, header, self.styles["number header" if numeric else "header"])
        row = 0
        for row, cells in enumerate(zip(*columns.values(), strict=True), 1):
            for place, cell in enumerate(cells):
                self._write(sheet, row, place, cell, formats[place])
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, row, len(columns) - 1)
        sheet.repeat_rows(0)
        return sheet

    def add_facts(self, name: str, rows: Sequence[tuple[str, Any]]) -> None:
        """A sheet of labels, each with its value beside it."""
        sheet = self._add_sheet(name)
        sheet.set_column(0, 0, max(len(label) for label, _ in rows) + 2)
        sheet.set_column(1, 1, _PROSE_WIDTH)
        for row, (label, value) in enumerate(rows):
            # Not every spreadsheet makes a row as tall as its wrapped text.
            if isinstance(value, str) and len(value) > _PROSE_WIDTH:
                sheet.set_row(row, min(15 * (1 + len(value) // _PROSE_WIDTH), 400))
            self._write(sheet, row, 0, label, self.styles["label"])
            style = _choose_style([value]) if isinstance(value, datetime) else "prose"
            self._write(sheet, row, 1, value, self.styles[style])

    def close_scratch_files(self) -> None:
        """Close the files that a failure has left open, as Windows deletes no open file."""
        for part in (self.workbook, *self.workbook.worksheets()):
            for file in filter(None, (part.fh, getattr(part, "row_data_fh", None))):
                with suppress(OSError):
                    file.close()

    def _add_sheet(self, name: str) -> Any:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", _replace_illegal(name))
        title, copy = _cut(stem, MOST_SHEET_NAME_LETTERS).strip("' ") or "Sheet", 1
        while title.casefold() in self._taken:
            copy += 1
            title = _cut(stem.strip("' "), MOST_SHEET_NAME_LETTERS - len(f" ({copy})")) + f" ({copy})"
        self._taken.add(title.casefold())
        sheet = self.workbook.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&L&A&R&P / &N")
        return sheet

    def _write(self, sheet: Any, row: int, place: int, cell: Any, style: Any) -> None:
        if isinstance(cell, str):
            text = _cut(_replace_illegal(cell), MOST_CELL_LETTERS)
            # XlsxWriter 3.2 passes text between these two tags through as markup.
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "
            if text:
                sheet.write_string(row, place, text, style)
        elif isinstance(cell, date):
            sheet.write_datetime(row, place, cell, style)
        elif cell is not None:
            sheet.write_number(row, place, cell, style)


@contextmanager
def write_workbook(file: io.BytesIO) -> Iterator[WorkbookWriter]:
    """Give an empty workbook, and write it to `file` when the block ends. No temporary file outlasts the block.

    Raises:
        InputError: The folder for temporary files is full, or cannot be written.
    """
    with ExitStack() as cleanup:
        try:
            # On Windows, tempfile.mkdtemp retries without end where it may not make a folder.
            os.mkdir(scratch := os.path.join(tempfile.gettempdir(), f"dueline-{os.urandom(8).hex()}"), 0o700)
            cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
            book = WorkbookWriter(file, scratch)
            cleanup.callback(book.close_scratch_files)
            yield book
            book.workbook.close()
        except (OSError, FileCreateError) as error:
            cause = error if isinstance(error, OSError) else error.args[0]
            # XlsxWriter's local variables hold further open files.
            traceback.clear_frames(cause.__traceback__)
            text = f"The workbook cannot be put together in the folder for temporary files: {cause.strerror}. "
            raise InputError(text, "Make room there, or set TMPDIR to another folder.", code="cannot-write") from None


def _choose_style(cells: Sequence[Any]) -> str:
    cells = [cell for cell in cells if cell is not None]
    if len(cells) and isinstance(cells[0], datetime):
        return "seconds" if any(cell.second for cell in cells) else "minutes"
    if len(cells) and isinstance(cells[0], date):
        return "day"
    if not len(cells) or not isinstance(cells[0], int | float):
        return "text"
    return "fraction" if max(cells) >= 1 and any(cell % 1 for cell in cells) else "number"


def _measure_width(cell: Any) -> int:
    if isinstance(cell, datetime):
        return 19 if cell.second else 17
    if isinstance(cell, date):
        return 11
    if cell is None:
        return 17  # room to type a date
    return len(cell) if isinstance(cell, str) else len(f"{cell:.2f}") + 4


def _replace_illegal(text: str) -> str:
    return text if text.isascii() else re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def _cut(text: str, letters: int) -> str:
    """Excel counts an emoji as two letters."""
    if 2 * len(text) <= letters:
        return str(text)
    return text.encode("utf-16-le")[: 2 * letters].decode("utf-16-le", "ignore")
