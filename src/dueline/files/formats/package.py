"""Prepares the zip package of an xlsx or ods file, where calamine would misread it or run out of memory."""

import io
import re
import zipfile
from collections.abc import Iterator

from dueline.files.cells.size_limits import MOST_CELLS, MOST_PACKING_RATIO, MOST_UNPACKED_BYTES
from dueline.files.formats.source import Source
from dueline.model.errors import InputError

_UNCALCULATED = b"#formula with no saved result"
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c [^<>]*?\bt=)["']e["']""")
_EMPTY_FORMULA = re.compile(
    rb'<c ((?:(?!t="str")[^<>])*?)(?: t="n")?><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_LAST_COLUMN_CELL = re.compile(rb'<c r="XFD[0-9]+"[^<>]*(?<!/)>.*?</c>')
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c [^<>]*?\br=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_DATE_CELL = rb'<c r="([A-Z]+)[0-9]+" s="(?:%b)"(?: t="n")?>(?:<f[^<]*(?:</f>)?)?<v>[0-9]{5}(\.[0-9]*)?(?=</v>)'
_BUILT_IN_DATE_AND_TIME = b"22"
_UNDER_A_MILLISECOND = b".00000001"
_ODS_ERROR = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
_SMALL_BYTES = 1 << 26


def prepared(source: Source) -> bytes:
    with zipfile.ZipFile(io.BytesIO(source.content)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        limit = min(MOST_UNPACKED_BYTES, max(_SMALL_BYTES, MOST_PACKING_RATIO * len(source.content)))
        if unpacked > limit:
            raise InputError(
                f"{source.label} unpacks to {unpacked >> 20:,} MB, over the limit of {limit >> 20:,} MB for "
                "its size. Save the sheet of jobs as CSV."
            )
        parts = {name: _unpacked(package, name) for name in package.namelist()}
    timed_styles = b"|".join(_styles_showing_time(parts.get("xl/styles.xml", b"")))
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as package:
        for name, content in parts.items():
            if name == "content.xml":
                _refuse_ods_sprawl(source.label, content)
                content = _ODS_ERROR.sub(b"", content)
            elif b"sheetData" in content:
                content = _with_true_midnights(_with_errors_shown(content), timed_styles)
                # Excel's Solver keeps its notes in the far corner of the sheet.
                content = _LAST_COLUMN_CELL.sub(b"", content)
                _refuse_xlsx_sprawl(source.label, content)
            package.writestr(name, content)
    return copy.getvalue()


def refuse_sprawl(place: str, rows: int, columns: int) -> None:
    """calamine fills the whole rectangle around the cells, and aborts the process if that is too large."""
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{place}: a sheet spans {rows:,} rows and {columns:,} columns, over the limit of "
            f"{MOST_CELLS:,} cells. Delete the stray cells far from the table."
        )


def _unpacked(package: zipfile.ZipFile, name: str) -> bytes:
    # Read in pieces, zipfile stops at the declared size, so a false size cannot unpack to more.
    with package.open(name) as part:
        return b"".join(iter(lambda: part.read(1 << 24), b""))


def _with_errors_shown(sheet: bytes) -> bytes:
    """calamine reads #N/A and uncalculated formulas as empty, which would pass for "use the default"."""
    if b"</f>" in sheet:
        sheet = _EMPTY_FORMULA.sub(rb'<c \1 t="str"><v>%b</v></c>' % _UNCALCULATED, sheet)
    return _ERROR_CELL.sub(rb'\1"str"', sheet) if b't="e"' in sheet or b"t='e'" in sheet else sheet


def _styles_showing_time(styles: bytes) -> Iterator[bytes]:
    formats = {_BUILT_IN_DATE_AND_TIME}
    for tag in re.findall(rb"<numFmt [^<>]*>", styles):
        if re.search(rb"d.*h:m", tag.partition(b"formatCode=")[2], re.I):
            formats.update(re.findall(rb'numFmtId="([0-9]+)"', tag))
    cell_styles = styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0]
    for index, tag in enumerate(re.findall(rb"<xf\b[^<>]*>", cell_styles)):
        if formats.intersection(re.findall(rb'numFmtId="([0-9]+)"', tag)):
            yield b"%d" % index


def _with_true_midnights(sheet: bytes, timed_styles: bytes) -> bytes:
    """calamine reads any 00:00 as a date alone, which as a due date is a day later.

    A cell that shows its time, in a column that has other times, means midnight. A nudge keeps it a time.
    """
    if not timed_styles:
        return sheet
    pattern = re.compile(_DATE_CELL % timed_styles)
    timed_columns = {cell[1] for cell in pattern.finditer(sheet) if (cell[2] or b"").strip(b".0")}
    return pattern.sub(lambda cell: cell[0] + _UNDER_A_MILLISECOND * (cell[1] in timed_columns and not cell[2]), sheet)


def _refuse_xlsx_sprawl(label: str, sheet: bytes) -> None:
    last_row, columns = 0, set()
    for cell in _FILLED_CELL.finditer(sheet):
        last_row = max(last_row, int(cell[2]))
        columns.add(cell[1].upper())
    numbers = (sum((letter - 64) * 26**at for at, letter in enumerate(reversed(each))) for each in columns)
    refuse_sprawl(label, last_row, max(numbers, default=0))


def _refuse_ods_sprawl(label: str, content: bytes) -> None:
    """In ods, one tag may stand for any number of rows or cells."""
    row = column = widest = 0
    for tag in re.finditer(rb"<table:(table|table-row|(?:covered-)?table-cell)[ />][^<>]*", content):
        repeated = re.search(rb'-repeated="([0-9]+)"', tag[0])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            row = widest = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[0]:
                widest = max(widest, column)
                refuse_sprawl(label, row, widest)
