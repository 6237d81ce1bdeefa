"""Cells that hold a word out of a few: yes or no, the status of a job, the status of a machine."""

from dueline.files.cells.headers import to_phrase
from dueline.files.cells.lexicon import fold, get_meanings, get_words
from dueline.files.cells.table import BLANKS, Column, Faults

NOT_A_FLAG = "is neither yes nor no. Write one of them."
FINISHED = ("done", "cancelled")
_WEIGHTIEST_FIRST = ("cancelled", "done", "on_hold", "running", "open")


def parse_flag(cell: str) -> bool | None:
    """Return True for a yes and False for a no, in any language; None for another word."""
    word = fold(cell).removesuffix(".0")
    return True if word in get_words("cells.yes") else False if word in get_words("cells.no") else None


def parse_flags(column: Column, faults: Faults) -> list[bool]:
    """An empty cell is a no."""
    found = {cell: False if cell in BLANKS else parse_flag(cell) for cell in set(column.cells)}
    faults.add_values(column, {cell: NOT_A_FLAG for cell in found if found[cell] is None})
    return [bool(found[cell]) for cell in column.cells]


def parse_job_state(cell: str) -> str | None:
    """One of open, running, done, cancelled and on_hold; None for a word that is not known."""
    if cell in BLANKS:
        return "open"
    if state := _look_up(cell, "job_states"):
        return state
    # SAP lists short codes, such as "REL PRT CNF". "NOT DONE" has that shape too, so the first must be known.
    codes = [get_meanings("job_states").get(code.lower()) for code in cell.split()]
    if cell.isupper() and max(map(len, cell.split())) <= 4 and codes[0]:
        return next(state for state in _WEIGHTIEST_FIRST if state in codes)
    return None


def is_up(cell: str) -> bool | None:
    """Whether a machine, or a day of its calendar, works; None for a word that is not known."""
    if cell in BLANKS:
        return True
    state = _look_up(cell, "machine_states")
    return parse_flag(cell) if state is None else state == "up"


def _look_up(cell: str, table: str) -> str | None:
    return get_meanings(table).get(fold(cell)) or get_meanings(table).get(to_phrase(cell))
