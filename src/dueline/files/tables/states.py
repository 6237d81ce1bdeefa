"""Cells that hold a word out of a few: yes or no, the status of a job, the status of a machine."""

from dueline.files.cells.headers import tokens
from dueline.files.cells.lexicon import fold, meanings, words
from dueline.files.cells.table import BLANKS, Column, Faults

FINISHED = ("done", "cancelled")
_WEIGHTIEST_FIRST = ("cancelled", "done", "on_hold", "running", "open")


def truth(cell: str) -> bool | None:
    word = fold(cell).removesuffix(".0")
    return True if word in words("cells.yes") else False if word in words("cells.no") else None


def truths(column: Column, faults: Faults) -> list[bool]:
    """An empty cell is a no."""
    found = {cell: False if cell in BLANKS else truth(cell) for cell in set(column.cells)}
    faults.add_values(
        column, {cell: "is neither yes nor no. Write one of them." for cell in found if found[cell] is None}
    )
    return [bool(found[cell]) for cell in column.cells]


def job_state(cell: str) -> str | None:
    """One of open, running, done, cancelled and on_hold; None for a word that is not known."""
    if cell in BLANKS:
        return "open"
    if state := _listed(cell, "job_states"):
        return state
    # SAP lists short codes, such as "REL PRT CNF". "NOT DONE" has that shape too, so the first must be known.
    codes = [meanings("job_states").get(code.lower()) for code in cell.split()]
    if cell.isupper() and max(map(len, cell.split())) <= 4 and codes[0]:
        return next(state for state in _WEIGHTIEST_FIRST if state in codes)
    return None


def is_up(cell: str) -> bool | None:
    """Whether a machine, or a day of its calendar, works; None for a word that is not known."""
    if cell in BLANKS:
        return True
    state = _listed(cell, "machine_states")
    return truth(cell) if state is None else state == "up"


def _listed(cell: str, table: str) -> str | None:
    return meanings(table).get(fold(cell)) or meanings(table).get(" ".join(tokens(cell)))
