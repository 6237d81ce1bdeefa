"""Reads the sheets of an OpenDocument package, with its errors, merged cells and hidden rows."""

import re
from datetime import datetime, timedelta

from dueline.files.cells.error_cells import UNCALCULATED, format_error_cell
from dueline.files.cells.size_limits import MOST_CELL_LETTERS
from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.grid_builder import GridBuilder
from dueline.files.formats.package import LOCAL, Attributes, Package, strip_prefixes
from dueline.files.formats.serials import CellFormat, format_serial
from dueline.model.hours import DAY

_CELLS = ("table-cell", "covered-table-cell")
# Comments and drawings hold paragraphs too, and a link to another file holds a copy of its table.
_ASIDES = ("annotation", "frame", "custom-shape", "shapes", "dde-links", "tracked-changes")
_SPAN = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_SHOWN_MIDNIGHT = re.compile(r"[ T](?:0?0|12)[:.h]00")


def read_ods(label: str, package: Package) -> list[Grid]:
    """Read each sheet of an OpenDocument package as a grid."""
    content = _OdsParser(label)
    package.parse("content.xml", content.start, content.end, content.pieces.append)
    if not content.grids:
        raise ValueError("no sheets")
    return content.grids


class _OdsParser:
    """Turns the events of content.xml into grids. One tag may stand for any number of like rows or cells."""

    def __init__(self, label: str) -> None:
        self.grids: list[Grid] = []
        self.pieces: list[str] = []
        self._sheet = GridBuilder(Origin(label))
        self._style, self._hidden_styles = "", set[str]()
        self._row = self._column = self._asides = self._kept_pieces = 0
        self._row_tag: Attributes = {}
        self._cell: Attributes = {}
        self._cells: list[str] = []
        self._paragraphs: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if (name := LOCAL[tag]) in _ASIDES or self._asides:
            self._kept_pieces = self._kept_pieces if self._asides else len(self.pieces)
            self._asides += 1
        elif name in _CELLS:
            self._cell, self._paragraphs = strip_prefixes(attributes), []
            # LibreOffice states the type twice, and only its own attribute tells an error.
            if attributes.get("calcext:value-type") == "error":
                self._cell["value-type"] = "error"
        elif name in ("p", "h"):
            self.pieces.clear()
        elif name == "s":
            self.pieces.append(" " * min(int(strip_prefixes(attributes).get("c", 1)), MOST_CELL_LETTERS // 128))
        elif name in ("tab", "line-break"):
            self.pieces.append("\t" if name == "tab" else "\n")
        elif name == "table-row":
            self._row_tag, self._column, self._cells = strip_prefixes(attributes), 0, []
        else:
            self._start_outer(name, strip_prefixes(attributes))

    def _start_outer(self, name: str, attributes: Attributes) -> None:
        if name == "style":
            self._style = attributes.get("name", "")
        elif name == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)
        elif name == "table":
            origin = Origin(self._sheet.origin.file, attributes.get("name", ""))
            self._sheet, self._row = GridBuilder(origin, hidden=attributes.get("style-name") in self._hidden_styles), 0

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= 1
            del self.pieces[self._kept_pieces :]
        elif (name := LOCAL[tag]) in ("p", "h"):
            self._paragraphs.append("".join(self.pieces))
        elif name in _CELLS:
            self._end_cell(covered=name != "table-cell")
        elif name == "table-row":
            copies = _get_count(self._row_tag, "number-rows-repeated")
            hidden = self._row_tag.get("visibility", "visible") != "visible"
            self._sheet.add_row(self._row, self._cells, hidden=hidden, copies=copies)
            self._row += copies
        elif name == "table":
            self.grids.append(self._sheet.build())

    def _end_cell(self, *, covered: bool) -> None:
        first, copies = self._column, _get_count(self._cell, "number-columns-repeated")
        self._column += copies
        if covered or not (self._paragraphs or "value-type" in self._cell or "formula" in self._cell):
            return
        if copies > 1 or first > len(self._cells):
            self._sheet.require_size(self._row + _get_count(self._row_tag, "number-rows-repeated"), self._column)
            self._cells += [""] * (first - len(self._cells))
        if self._cell.get("value-type") == "date":
            self._cells += map(self._format_date, range(first, self._column))
        else:
            self._cells += [self._format_value()] * copies
        if "number-rows-spanned" in self._cell:
            self._sheet.merge(first, self._row, self._row + _get_count(self._cell, "number-rows-spanned") - 1)

    def _format_value(self) -> str:
        cell, kind = self._cell, self._cell.get("value-type")
        if kind in ("float", "percentage", "currency") and "value" in cell:
            return format_cell(float(cell["value"]))
        if kind == "time" and (span := _SPAN.fullmatch(cell.get("time-value", ""))):
            days, hours, minutes, seconds = (float(each or 0) for each in span.groups()[1:])
            days += (hours * 3600 + minutes * 60 + seconds) / DAY
            return format_serial(
                self._sheet, self._row, 0, -days if span[1] else days, CellFormat.TIME, from_1904=False
            )
        if kind == "boolean":
            return format_cell(cell.get("boolean-value") == "true")
        shown = "\n".join(self._paragraphs)
        if kind == "error":
            return format_error_cell(shown)
        if kind is None and not self._paragraphs:
            return UNCALCULATED
        return format_cell(cell.get("string-value") or shown)

    def _format_date(self, column: int) -> str:
        try:
            moment = datetime.fromisoformat(self._cell["date-value"]).replace(tzinfo=None)
            moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
        except (KeyError, ValueError, OverflowError):
            return self._format_value()
        shows_time = bool(_SHOWN_MIDNIGHT.search("".join(self._paragraphs)))
        rows = range(self._row, self._row + _get_count(self._row_tag, "number-rows-repeated"))
        self._sheet.require_size(rows.stop, column + 1)
        return [self._sheet.format_moment(row, column, moment, shows_time=shows_time) for row in rows][-1]


def _get_count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes[name])) if name in attributes else 1
