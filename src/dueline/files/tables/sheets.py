"""Opens any input as grids, and finds the sheets of jobs, machines and setups by name or by their headers."""

from collections.abc import Callable, Sequence
from typing import Any

from dueline.files.cells import phrases
from dueline.files.cells.headers import ON_MACHINE, Vocabulary, key, tokens
from dueline.files.cells.table import Grid
from dueline.files.formats.decoding import decode
from dueline.files.formats.source import Source, is_file, load
from dueline.files.tables.delimited import text_grid
from dueline.files.tables.layout import filled_rows, header_of
from dueline.model.errors import InputError
from dueline.model.text import listed, quoted

Fits = Callable[[Grid], bool]


def source_grids(source: Source, vocabulary: Vocabulary, encoding: str | None) -> list[Grid]:
    if source.is_workbook:
        from dueline.files.formats.workbook import workbook_grids

        return workbook_grids(source)
    return [text_grid(source.label, decode(source, encoding), vocabulary)]


def side_grid(given: Any, kind: str, vocabulary: Vocabulary, fits: Fits, encoding: str | None) -> Grid:
    """The table in the file or frame that --machines or --setups names."""
    if not is_file(given):
        from dueline.files.formats.frames import frame_grid

        return frame_grid(given, f"the frame of {kind}")
    source = load(given)
    grids = source_grids(source, vocabulary, encoding)
    return find_sheet(grids, kind, fits) or only_sheet(source.label, grids, kind)


def find_sheet(grids: Sequence[Grid], kind: str, fits: Fits) -> Grid | None:
    """The visible sheet whose name says that it is of this kind, or else the one whose headers do."""
    grids = [grid for grid in grids if not grid.hidden and filled_rows(grid)]
    named = [grid for grid in grids if named_kind(grid) == kind]
    exact = [grid for grid in named if key(grid.origin.sheet or "") in phrases.SHEETS[kind]]
    fitting = [grid for grid in grids if named_kind(grid) in (kind, None) and fits(grid)]
    found = (
        [grid for grid in exact if grid in fitting] or [grid for grid in named if grid in fitting] or fitting or exact
    )
    if len(found) > 1:
        remedy = "Choose one with --sheet." if kind == "jobs" else f"Name one of them {quoted(kind.title())}."
        raise InputError(f"{found[0].origin.file}: the sheets {_names(found)} could each hold the {kind}. {remedy}")
    return found[0] if found else None


def only_sheet(label: str, grids: Sequence[Grid], kind: str) -> Grid:
    """The one sheet with anything on it, so that reading it can say what it lacks."""
    filled = [grid for grid in grids if filled_rows(grid) and not grid.hidden]
    if not filled:
        raise InputError(f"{label} is empty. It should list the {kind}.")
    if len(filled) > 1:
        remedy = "Give --sheet and --column duration=HEADER." if kind == "jobs" else f"Name it {quoted(kind.title())}."
        raise InputError(f"{label}: none of the sheets {_names(filled)} is known to hold the {kind}. {remedy}")
    return filled[0]


def sheet_named(label: str, grids: Sequence[Grid], name: str) -> Grid:
    for grid in grids:
        if key(grid.origin.sheet or "") == key(name):
            return grid
    raise InputError(f"{label} has no sheet {quoted(name)}. Give --sheet one of {_names(grids)}.")


def named_kind(grid: Grid) -> str | None:
    """What a sheet's name says that it holds. A job list may well be called a plan, so that says nothing."""
    name = tokens(grid.origin.sheet or "")
    return next((kind for kind in ("setups", "machines", "jobs") if phrases.SHEETS[kind] & set(name)), None)


def header_fields(grid: Grid, vocabulary: Vocabulary) -> dict[str, float]:
    """The fields that a grid's header names, each with the rank of its best column."""
    top = header_of(grid, vocabulary)
    return {} if top is None else vocabulary.ranks(grid.rows[top])


def lists_jobs(grid: Grid, vocabulary: Vocabulary) -> bool:
    fields = header_fields(grid, vocabulary)
    timed = any(field in ("duration", "quantity") or field.startswith(ON_MACHINE) for field in fields)
    # A lone word such as "Hours" on a sheet of notes is not enough.
    return timed and (len(fields) > 1 or fields.get("duration", 1) < 1)


def lists_machines(grid: Grid, vocabulary: Vocabulary, jobs: Vocabulary) -> bool:
    fields, as_jobs = header_fields(grid, vocabulary), header_fields(grid, jobs)
    described = fields.keys() & {"speed", "time_factor", "available_from"} or fields.get("name", 2) < 2
    described = described or {"name", "rate"} <= fields.keys()
    return bool(described) and not as_jobs.keys() & {"duration", "due"} and as_jobs.get("name", 9) >= 5


def _names(grids: Sequence[Grid]) -> str:
    return listed([grid.origin.sheet or "" for grid in grids])
