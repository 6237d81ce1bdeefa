"""The sheets of an xlsx, xls or ods file as rows of text."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import sheet_cell_text
from dueline.files.formats.package import prepared, refuse_sprawl
from dueline.files.formats.source import Source
from dueline.model.errors import InputError


def workbook_grids(source: Source) -> list[Grid]:
    try:
        content = prepared(source) if source.content.startswith(b"PK") else source.content
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            _grid(source.label, book, sheet.name, hidden=sheet.visible != SheetVisibleEnum.Visible)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        locked = "password" in str(error).lower() or "EncryptedPackage".encode("utf-16-le") in source.content
        found = "is protected by a password" if locked else "is damaged, or is not a workbook"
        raise InputError(f"{source.label} {found}. Open it and save a plain copy as .xlsx or CSV.") from None


def _grid(label: str, book: CalamineWorkbook, name: str, *, hidden: bool) -> Grid:
    origin, sheet = Origin(label, name), book.get_sheet_by_name(name)
    if sheet.end is not None:
        refuse_sprawl(str(origin), sheet.end[0] + 1, sheet.end[1] + 1)
    rows = [tuple(map(sheet_cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    return Grid(origin, rows, hidden=hidden)
