"""Reads Excel's binary workbooks: xls through xlrd, and xlsb through calamine."""

import io
from datetime import date, datetime, time, timedelta
from typing import Any

from dueline.files.cells.error_cells import format_error_cell
from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.grid_builder import GridBuilder
from dueline.files.formats.serials import CellFormat, classify_format, format_serial
from dueline.files.formats.source import Source


def read_xls(source: Source) -> list[Grid]:
    """Read each sheet of an Excel 97-2003 workbook as a grid."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=source.content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:
        # calamine forgives the slips of more programs, but knows no errors, formats or hidden rows.
        return read_with_calamine(source)
    shown = {key: classify_format(key, each.format_str) for key, each in book.format_map.items()}
    styles = [shown.get(style.format_key) for style in book.xf_list]
    return [_read_sheet(source.label, each, styles, from_1904=bool(book.datemode)) for each in book.sheets()]


def _read_sheet(label: str, stored: Any, styles: list[CellFormat | None], *, from_1904: bool) -> Grid:
    import xlrd

    sheet = GridBuilder(Origin(label, stored.name), hidden=bool(stored.visibility))

    def read_cell(row: int, column: int, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return format_error_cell(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and (shows := styles[cell.xf_index]):
            return format_serial(sheet, row, column, cell.value, shows, from_1904=from_1904)
        return format_cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for row in range(stored.nrows):
        hidden = row in stored.rowinfo_map and bool(stored.rowinfo_map[row].hidden)
        sheet.add_row(row, [read_cell(row, column, cell) for column, cell in enumerate(stored.row(row))], hidden=hidden)
    for first_row, past_row, column, _ in stored.merged_cells:
        sheet.merge(column, first_row, past_row - 1)
    return sheet.build()


def read_with_calamine(source: Source) -> list[Grid]:
    """Read each sheet of a binary workbook as a grid, without its errors and hidden rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    grids = []
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            sheet = GridBuilder(Origin(source.label, each.name), hidden=each.visible != SheetVisibleEnum.Visible)
            stored = book.get_sheet_by_name(each.name)
            for row, cells in enumerate(stored.to_python(skip_empty_area=False)):
                sheet.add_row(row, [_format_value(cell) for cell in cells])
            for (first_row, column), (last_row, _) in stored.merged_cell_ranges or ():
                sheet.merge(column, first_row, last_row)
            grids.append(sheet.build())
    return grids


def _format_value(value: object) -> str:
    """A time of 24 hours or more, formatted as h:mm, comes as a date in the calendar's first year."""
    if isinstance(value, date) and value.year in (1899, 1900, 1904):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        # Excel counts a 29 February 1900 that never was.
        first = datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31 - (value.month > 2))
        value = timedelta(seconds=round((moment - first).total_seconds(), 2))
    return format_cell(value)
