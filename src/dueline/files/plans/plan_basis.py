"""What a saved plan hands on to the next, in the cells of a table."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from dueline.files.cells.size_limits import MOST_CELL_LETTERS
from dueline.files.cells.table import make_file_error
from dueline.model.basis import PlanBasis
from dueline.model.problem import Problem
from dueline.model.result import build_basis

BASIS = "plan_basis"
_LETTERS_IN_A_COLUMN = 2_000_000
_PIECE = re.compile(r"([0-9]{1,6}) of ([0-9]{1,6}):(.*):", re.DOTALL)


def split_basis(problem: Problem, most: int | None = None) -> list[str]:
    """As JSON, in numbered pieces if one cell cannot hold it; in no more than `most` of them."""
    if not (document := build_basis(problem).to_dict()):
        return []
    text = json.dumps(document, separators=(",", ":"))
    size = max(MOST_CELL_LETTERS - 100, -(-len(text) // most) if most else 0)
    pieces = [text[first : first + size] for first in range(0, len(text), size)]
    return pieces if len(pieces) == 1 else [f"{at} of {len(pieces)}:{each}:" for at, each in enumerate(pieces, 1)]


def build_basis_column(problem: Problem) -> dict[str, list[str]]:
    """The pieces over and over, so that they survive sorting and deleting rows, but not so as to swell the file."""
    rows = problem.job_count
    if not (pieces := split_basis(problem, rows)):
        return {}
    filled = min(rows, max(2 * len(pieces), _LETTERS_IN_A_COLUMN // len(pieces[0])))
    return {BASIS: [pieces[row % len(pieces)] for row in range(filled)] + [""] * (rows - filled)}


def parse_basis(label: str, saved: Iterable[str] | Any) -> PlanBasis | None:
    """From the cells that hold it, or from the object in a JSON plan."""
    try:
        if isinstance(saved, list):
            cells = list(dict.fromkeys(filter(None, saved)))
            pieces = {int(found[1]): found[3] for cell in cells if (found := _PIECE.fullmatch(cell))}
            saved = json.loads("".join(map(pieces.__getitem__, sorted(pieces))) or cells[0]) if cells else None
        return None if saved is None else PlanBasis.from_dict(saved)
    except (TypeError, ValueError, RecursionError):
        text = f": its {BASIS}, which says what was done and how the plan was made, is damaged. "
        advice = "Take an unedited copy of the plan, or delete all of it."
        raise make_file_error(label, text, advice, code="damaged-plan") from None


def format_links(names: Sequence[str]) -> str:
    """Join the names of jobs for one cell: with semicolons, or as JSON where that would be ambiguous."""
    is_plain = all(";" not in name and name == name.strip() and not name.startswith("[") for name in names)
    return "; ".join(names) if is_plain else json.dumps(list(names), ensure_ascii=False)


def parse_links(cell: str) -> tuple[str, ...]:
    """The inverse of `format_links`."""
    try:
        return tuple(map(str, json.loads(cell))) if cell.startswith("[") else tuple(filter(None, cell.split("; ")))
    except (ValueError, RecursionError):
        return (cell,)
