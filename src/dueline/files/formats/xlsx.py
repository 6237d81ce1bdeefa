"""Reads the sheets of an xlsx package (ECMA-376), with its errors, merged cells and hidden rows."""

import posixpath
import re
from collections import defaultdict
from datetime import datetime
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote

from dueline.files.cells.error_cells import UNCALCULATED, format_error_cell
from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.grid_builder import GridBuilder
from dueline.files.formats.package import LOCAL, Attributes, Package
from dueline.files.formats.serials import CellFormat, classify_format, format_serial

_TRUE = ("1", "true")
_DIGITS = "0123456789"
# Excel's Solver keeps its notes in the last column, XFD.
_LAST_COLUMN = 16_383


class _SharedParts(NamedTuple):
    """What all sheets share. A book is `stale` if it asks to be calculated when it is next opened."""

    strings: list[str]
    styles: dict[str, CellFormat]
    from_1904: bool
    stale: bool


def read_xlsx(label: str, package: Package) -> list[Grid]:
    """Read each worksheet of an xlsx package as a grid."""
    main = dict(_read_relations(package, "").values()).get("officeDocument", "xl/workbook.xml")
    relations, tags = _read_relations(package, main), package.list_tags(main)
    parts = dict(relations.values())
    settings = {name: value for tag, each in tags if tag in ("workbookPr", "calcPr") for name, value in each.items()}
    book = _SharedParts(
        _read_shared_strings(package, parts.get("sharedStrings", "xl/sharedStrings.xml")),
        _read_time_styles(package, parts.get("styles", "xl/styles.xml")),
        from_1904=settings.get("date1904") in _TRUE,
        stale=settings.get("fullCalcOnLoad") in _TRUE,
    )
    if not (sheets := [each for tag, each in tags if tag == "sheet"]):
        raise ValueError("no sheets")
    grids = []
    for each in sheets:
        # Each part is read once, however many sheets claim it.
        kind, part = relations.pop(each.get("id", ""), ("", ""))
        if kind == "worksheet":
            sheet = GridBuilder(
                Origin(label, _unescape(each["name"])), hidden=each.get("state", "visible") != "visible"
            )
            grids.append(_SheetParser(book, sheet).read(package, part))
    return grids


def _read_relations(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by its id."""
    folder, name = posixpath.split(part)
    found = {}
    for tag, each in package.list_tags(posixpath.join(folder, "_rels", f"{name}.rels")):
        if tag == "Relationship":
            target = posixpath.normpath(posixpath.join(folder, unquote(each["Target"]).replace("\\", "/")))
            found[each["Id"]] = (each["Type"].rpartition("/")[2], target)
    return found


def _read_time_styles(package: Package, part: str) -> dict[str, CellFormat]:
    codes: dict[str, str] = {}
    formats: list[str] = []
    section = ""
    for tag, each in package.list_tags(part):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[each["numFmtId"]] = each.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(each.get("numFmtId", "0"))
    shown = {number: classify_format(int(number), codes.get(number)) for number in set(formats)}
    return {str(style): shows for style, number in enumerate(formats) if (shows := shown[number])}


def _read_shared_strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    runs: list[str] = []
    pieces: list[str] = []

    def end(tag: str) -> None:
        if (name := LOCAL[tag]) == "t":
            runs.append("".join(pieces))
        elif name == "rPh":
            del runs[-1:]  # how Japanese text is pronounced
        elif name == "si":
            strings.append(_unescape("".join(runs)))
            runs.clear()

    if part in package:
        package.parse(part, lambda tag, attributes: pieces.clear(), end, pieces.append)
    return strings


class _SheetParser:
    """Turns the events of one sheet's XML into rows. A row or cell need not state its place."""

    def __init__(self, book: _SharedParts, sheet: GridBuilder) -> None:
        self._book, self._sheet = book, sheet
        self._row, self._column, self._numbered, self._hidden = -1, -1, False, False
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._runs: list[str] = []
        self._value, self._has_formula = "", False
        self._zero_formulas: defaultdict[int, list[int]] = defaultdict(list)
        self._calculated_columns: set[int] = set()

    def read(self, package: Package, part: str) -> Grid:
        package.parse(part, self._start, self._end, self._pieces.append)
        # Programs that cannot calculate store 0 for every formula, and leave the rest to Excel.
        for column in self._zero_formulas.keys() - self._calculated_columns if self._book.stale else ():
            self._sheet.replace(column, self._zero_formulas[column], UNCALCULATED)
        return self._sheet.build()

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._pieces.clear()
        if (name := LOCAL[tag]) == "c":
            self._cell, self._value, self._has_formula = attributes, "", False
        elif name == "row":
            self._numbered = "r" in attributes
            self._row = int(attributes["r"]) - 1 if self._numbered else self._row + 1
            self._column, self._cells, self._hidden = -1, [], attributes.get("hidden") in _TRUE
            if self._row < 0:
                raise ValueError("a row before the first")
        elif name == "f":
            self._has_formula = True
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._sheet.merge(_parse_column(first.rstrip(_DIGITS)), _parse_row(first), _parse_row(last or first))

    def _end(self, tag: str) -> None:
        if (name := LOCAL[tag]) == "v":
            self._value = "".join(self._pieces)
        elif name == "c":
            self._end_cell()
        elif name == "row":
            self._sheet.add_row(self._row, self._cells, hidden=self._hidden)
        elif name == "t":
            self._runs.append("".join(self._pieces))
        elif name == "rPh":
            del self._runs[-1:]
        elif name == "is":
            self._value, self._runs = "".join(self._runs), []

    def _end_cell(self) -> None:
        place, cells = self._cell.get("r"), self._cells
        self._column = column = _parse_column(place.rstrip(_DIGITS)) if place else self._column + 1
        if column >= _LAST_COLUMN or not (self._value or self._has_formula):
            return
        if place and not cells and not self._numbered:
            self._row = _parse_row(place)
        text = (
            self._book.strings[int(self._value)] if self._cell.get("t") == "s" and self._value else self._format_value()
        )
        if column == len(cells):
            cells.append(text)
        else:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        if self._has_formula and self._value == "0":
            self._zero_formulas[column].append(self._row)
        elif self._has_formula and self._value:
            self._calculated_columns.add(column)

    def _format_value(self) -> str:
        kind, value = self._cell.get("t", "n"), self._value
        if not value:
            return "" if kind in ("str", "inlineStr") else UNCALCULATED
        if kind == "n":
            return self._format_number(value)
        if kind == "b":
            return format_cell(value in _TRUE)
        if kind == "d" and re.match("(19[1-9]|2[0-9]{2})[0-9]-", value):
            moment = datetime.fromisoformat(value).replace(tzinfo=None, microsecond=0)
            shows_time = self._book.styles.get(self._cell.get("s", "0")) is CellFormat.DATE_AND_TIME
            return self._sheet.format_moment(self._row, self._column, moment, shows_time=shows_time)
        return format_error_cell(value) if kind == "e" else _unescape(value)

    def _format_number(self, value: str) -> str:
        shows = self._book.styles.get(self._cell.get("s", "0"))
        if shows is None and value.isdigit() and value[0] != "0":
            return value
        try:
            number = float(value)
        except ValueError:
            return _unescape(value)  # some exports leave out the type of a text
        if shows is None:
            return format_cell(number)
        return format_serial(self._sheet, self._row, self._column, number, shows, from_1904=self._book.from_1904)


@cache
def _parse_column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("no column")
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters.upper()))) - 1


def _parse_row(place: str) -> int:
    return max(0, int(place[len(place.rstrip(_DIGITS)) :]) - 1)


def _unescape(stored: str) -> str:
    """Excel writes what XML cannot hold as _x000D_."""
    if "_x" in stored:
        stored = re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), stored)
        stored = stored.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return stored if stored.isascii() else format_cell(stored)
