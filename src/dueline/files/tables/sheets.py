"""Opens any input as grids, and finds a sheet by its name or by its headers."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import NoReturn

from dueline.files.cells import phrases
from dueline.files.cells.headers import Vocabulary, to_key, tokenize
from dueline.files.cells.table import Grid, make_file_error
from dueline.files.formats.decoding import decode
from dueline.files.formats.source import Source
from dueline.files.tables.delimited import read_delimited
from dueline.files.tables.layout import find_filled_rows, find_header
from dueline.model.notices import Part, Remedy
from dueline.model.text import enquote, list_names

Fits = Callable[[Grid], bool]
_CHOOSING: dict[str, Part] = {"jobs": ("Choose one with ", Remedy("sheet"), "."), "plan": 'Name one of them "Plan".'}


def read_grids(source: Source, vocabulary: Vocabulary, encoding: str | None) -> list[Grid]:
    """Read a workbook as a grid for each sheet, or text as one grid."""
    if source.is_workbook:
        from dueline.files.formats.workbook import read_workbook

        return read_workbook(source)
    return [read_delimited(source.label, decode(source, encoding), vocabulary)]


def find_sheet(grids: Sequence[Grid], kind: str, fits: Fits) -> Grid | None:
    """The visible sheet whose name says that it is of this kind, or else the one whose headers do."""
    grids = [grid for grid in grids if not grid.hidden and find_filled_rows(grid)]
    named = [grid for grid in grids if find_named_kind(grid) == kind]
    exact = [grid for grid in named if is_named(grid, kind, exactly=True)]
    fitting = [grid for grid in grids if find_named_kind(grid) in (kind, None) and fits(grid)]
    found = (
        [grid for grid in exact if grid in fitting] or [grid for grid in named if grid in fitting] or fitting or exact
    )
    if len(found) > 1:
        refuse_several(found, kind)
    return found[0] if found else None


def refuse_several(found: Sequence[Grid], kind: str) -> NoReturn:
    """Raise the `InputError` for several sheets that could each hold this kind of table."""
    advice = _CHOOSING.get(kind, ("Choose one with ", Remedy("sheets", key=kind, placeholder="NAME"), "."))
    text = f": the sheets {list_names(_list_names(found))} could each hold the {kind}. "
    raise make_file_error(found[0].origin.file, text, advice, code="tied-sheets", kind=kind, sheets=_list_names(found))


def get_only_sheet(label: str, grids: Sequence[Grid], kind: str) -> Grid:
    """The one sheet with anything on it, so that reading it can say what it lacks."""
    filled = [grid for grid in grids if find_filled_rows(grid) and not grid.hidden]
    if not filled:
        raise make_file_error(label, f" is empty. It should list the {kind}.", code="empty-file")
    if len(filled) > 1:
        for_jobs = "Give ", Remedy("sheet"), " and ", Remedy.for_column("duration"), "."
        advice = for_jobs if kind == "jobs" else f"Name it {enquote(kind.title())}."
        text = f": none of the sheets {list_names(_list_names(filled))} is known to hold the {kind}. "
        raise make_file_error(label, text, advice, code="no-sheet-fits", kind=kind, sheets=_list_names(filled))
    return filled[0]


def get_sheet(label: str, grids: Sequence[Grid], name: str) -> Grid:
    """Return the sheet of this name, in any letter case, or raise `InputError`."""
    for grid in grids:
        if to_key(name) in (to_key(grid.origin.sheet or ""), to_key(str(grid.origin))):
            return grid
    text = f" has no sheet {enquote(name)}. Give ", Remedy("sheet"), f" one of {list_names(_list_names(grids))}."
    raise make_file_error(label, text, code="no-such-sheet", name=name, sheets=_list_names(grids))


def find_named_kind(grid: Grid) -> str | None:
    """What a sheet's name says that it holds. A job list may well be called a plan, so that says nothing."""
    return next((kind for kind in ("setups", "machines", "jobs") if is_named(grid, kind)), None)


def is_named(grid: Grid, kind: str, *, exactly: bool = False) -> bool:
    """Whether the name of a sheet, or else of its file, says that it is of this kind."""
    name = tokenize(grid.origin.sheet or PurePath(grid.origin.file).stem)
    return " ".join(name) in phrases.SHEETS[kind] or not (exactly or phrases.SHEETS[kind].isdisjoint(name))


def find_header_fields(grid: Grid, vocabulary: Vocabulary) -> dict[str, float]:
    """The fields that a grid's header names, each with the rank of its best column."""
    top = find_header(grid, vocabulary)
    return {} if top is None else vocabulary.rank_fields(grid.rows[top])


def _list_names(grids: Sequence[Grid]) -> list[str]:
    return [grid.origin.sheet or grid.origin.file for grid in grids]
