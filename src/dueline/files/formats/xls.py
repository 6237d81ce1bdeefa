"""Reads Excel's binary workbooks: xls through xlrd, and xlsb through calamine."""

import io
from datetime import date, datetime, time, timedelta
from typing import Any

from dueline.files.cells.error_cells import error_text
from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import cell_text
from dueline.files.formats.serials import Shows, serial_text, shown_by
from dueline.files.formats.sheet import Sheet
from dueline.files.formats.source import Source


def xls_grids(source: Source) -> list[Grid]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=source.content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:
        # calamine forgives the slips of more programs, but knows no errors, formats or hidden rows.
        return calamine_grids(source)
    shown = {key: shown_by(key, each.format_str) for key, each in book.format_map.items()}
    styles = [shown.get(style.format_key) for style in book.xf_list]
    return [_xls_grid(source.label, each, styles, from_1904=bool(book.datemode)) for each in book.sheets()]


def _xls_grid(label: str, stored: Any, styles: list[Shows | None], *, from_1904: bool) -> Grid:
    import xlrd

    sheet = Sheet(Origin(label, stored.name), hidden=bool(stored.visibility))

    def text(row: int, column: int, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_text(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and (shows := styles[cell.xf_index]):
            return serial_text(sheet, row, column, cell.value, shows, from_1904=from_1904)
        return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for row in range(stored.nrows):
        hidden = row in stored.rowinfo_map and bool(stored.rowinfo_map[row].hidden)
        sheet.add_row(row, [text(row, column, cell) for column, cell in enumerate(stored.row(row))], hidden=hidden)
    for first_row, past_row, column, _ in stored.merged_cells:
        sheet.merge(column, first_row, past_row - 1)
    return sheet.grid()


def calamine_grids(source: Source) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    grids = []
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            sheet = Sheet(Origin(source.label, each.name), hidden=each.visible != SheetVisibleEnum.Visible)
            stored = book.get_sheet_by_name(each.name)
            for row, cells in enumerate(stored.to_python(skip_empty_area=False)):
                sheet.add_row(row, [_calamine_text(cell) for cell in cells])
            for (first_row, column), (last_row, _) in stored.merged_cell_ranges or ():
                sheet.merge(column, first_row, last_row)
            grids.append(sheet.grid())
    return grids


def _calamine_text(value: object) -> str:
    """A time of 24 hours or more, formatted as h:mm, comes as a date in the calendar's first year."""
    if isinstance(value, date) and value.year in (1899, 1900, 1904):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        # Excel counts a 29 February 1900 that never was.
        first = datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31 - (value.month > 2))
        value = timedelta(seconds=round((moment - first).total_seconds(), 2))
    return cell_text(value)
