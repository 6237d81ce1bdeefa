"""Numbers as people write them, and the one decimal mark of a file."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache

from dueline.files.cells.table import CellError, Column, StoredNumber
from dueline.model.columns import LARGEST
from dueline.model.errors import notify
from dueline.model.notices import Remedy

_SPACES = " \xa0\u202f\u2009'’"
_LOOKALIKES = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-"), 0x200B: None}
_ALONE = r"(?<![0-9.,:])(?:{})(?![0-9:]|[.,][0-9])"
_EITHER_WAY = _ALONE.format(r"[1-9][0-9]{0,2}[.,][0-9]{3}(?![eE][-+0-9])")
_NOT_DECIMAL = r"P[T0-9]|.*[0-9][-./] ?[0-9]{1,2}[-./] ?[0-9]|.*[^\W\d]{3}.* [0-9]{4}"


def to_ascii_signs(cell: str) -> str:
    """The cell with full-width digits and typographic signs in their ASCII forms."""
    return cell if cell.isascii() else cell.translate(_LOOKALIKES)


def swap_mark(mark: str) -> str:
    """Return the other of the two decimal marks, which is the one that groups thousands."""
    return "," if mark == "." else "."


@cache
def _compile_number(mark: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}(?:[{swap_mark(mark)}{_SPACES}][0-9]{{3}})+|[0-9]+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?")


def match_number(cell: str, mark: str) -> float | None:
    """Return the number that a cell holds with this decimal mark, or None. One out of range raises `CellError`."""
    if type(cell) is StoredNumber:
        mark = "."
    cell = to_ascii_signs(cell)
    if not _compile_number(mark).fullmatch(cell):
        return None
    if not cell.isdigit():
        cell = re.sub(f"[{swap_mark(mark)}{_SPACES}]", "", cell).replace(mark, ".")
    return require_in_range(float(cell))


def find_number(cell: str, mark: str) -> float | None:
    """Do as `match_number`, but give None for a number that is out of range too."""
    with suppress(CellError):
        return match_number(cell, mark)
    return None


def require_in_range(value: float) -> float:
    """Return the value, or raise `CellError` if it is too large to plan with."""
    if abs(value) > LARGEST:
        raise CellError(f"is out of range. Give a number of at most {LARGEST:g}.")
    return value


def parse_number(cell: str, mark: str) -> float:
    """Return the number that a cell holds with this decimal mark, or raise `CellError`."""
    value = match_number(cell, mark)
    if value is None:
        if match_number(cell, swap_mark(mark)) is not None:
            raise make_mark_error(mark)
        raise CellError(f"is not a number. Write it as 12 or 12{mark}5.")
    return value


def make_mark_error(mark: str) -> CellError:
    """Make the error for a cell that would be a number with the other decimal mark."""
    return CellError(
        f'does not fit the decimal mark "{mark}" of this input. Use one mark throughout, or ', Remedy("decimal"), "."
    )


def find_decimal_mark(columns: Sequence[Column], others: Iterable[Column] = (), usual: str | None = None) -> str | None:
    """The mark that a file's numbers show; None if none of them has or needs one.

    Numbers such as 1,250 show nothing. For them the file's `others` columns decide, or else `usual`.
    """
    text = "\n".join(map(_join_marked_cells, columns))
    if mark := _vote_on_mark(text):
        return mark
    doubtful = re.findall(_EITHER_WAY, text)
    if not doubtful:
        return None
    numbers = (cell for column in others for cell in set(column.cells) if re.fullmatch(r"[0-9.,]+", cell))
    if mark := _vote_on_mark("\n".join(cell for cell in numbers if type(cell) is not StoredNumber)) or usual:
        return mark
    column, index = next(
        (column, index)
        for column in columns
        for index, cell in enumerate(column.cells)
        if type(cell) is not StoredNumber and doubtful[0] in to_ascii_signs(cell)
    )
    # Where a point groups thousands, commas are decimal marks and so do not separate cells.
    if not any("," in each for each in doubtful) and column.origin.sheet is None:
        if column.origin.separator is None and not column.is_option:
            text = f"{column.origin}: the point in {doubtful[0]} was read as a decimal mark; see "
            notify(text, Remedy("decimal"), ".", code="point-as-decimal", place=column.locate(index), value=doubtful[0])
        if column.origin.separator in (None, ",", " "):
            return "."
    as_whole, as_fraction = re.sub("[.,]", "", doubtful[0]), float(doubtful[0].replace(",", "."))
    point, comma = (Remedy("decimal", each, quote='"') for each in ".,")
    reason = f"could be {as_whole} or {as_fraction:g}. Name the decimal mark with ", point, " or ", comma, "."
    raise column.make_error(index, reason, code="ambiguous-decimal-mark")


def _join_marked_cells(column: Column) -> str:
    """The cells with a point or comma that could be a decimal mark, one to a line."""
    # Delimited text has no cells that were stored as numbers.
    marked = (
        column.cells if column.origin.separator else (cell for cell in column.cells if type(cell) is not StoredNumber)
    )
    text = to_ascii_signs("\n".join(dict.fromkeys(marked)))
    if "." not in text and "," not in text:
        return ""
    return re.sub(rf"(?m)^(?:{_NOT_DECIMAL}).*", "", text)


def _vote_on_mark(text: str) -> str | None:
    votes = {}
    for mark in ".,":
        grouped = rf"[1-9][0-9]{{0,2}}(?:[{swap_mark(mark)}{_SPACES}][0-9]{{3}})"
        forms = (
            rf"[0-9]*[{mark}](?:[0-9]{{1,2}}|[0-9]{{4,}}|[0-9]+[eE][-+]?[0-9]+)",
            rf"(?:0|[0-9]{{4,}})?[{mark}][0-9]{{3}}",
            rf"{grouped}+[{mark}][0-9]+",
            rf"[1-9][0-9]{{0,2}}(?:[{swap_mark(mark)}][0-9]{{3}}){{2,}}",
        )
        votes[mark] = len(re.findall(_ALONE.format("|".join(forms)), text))
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
