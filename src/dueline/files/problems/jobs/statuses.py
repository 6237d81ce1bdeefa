"""The status of each row of jobs, from a column of words or one of yes and no."""

from dueline.files.cells.table import Column, Table
from dueline.files.tables.states import parse_flag, parse_job_state
from dueline.model.errors import warn
from dueline.model.notices import Remedy
from dueline.model.text import list_names, pluralize


def read_states(table: Table, *, warning: bool = False) -> list[str] | None:
    """Open, running, on_hold, done or cancelled for each row; None if the table does not say."""
    status, done = table.get_filled("status"), table.get_filled("done")
    if status is None and done is None:
        return None
    known = {cell: parse_job_state(cell) for cell in dict.fromkeys(table.get_cells("status"))}
    ticked = {cell: parse_flag(cell) for cell in dict.fromkeys(table.get_cells("done"))}
    if warning and status is not None:
        _warn_of(status, known)
    if warning and done is not None and (odd := [cell for cell in ticked if cell and ticked[cell] is None]):
        text = f"{list_names(odd)} is neither yes nor no, so those rows are planned."
        warn(f"{done.describe()}: {text}", code="unknown-done-mark", place=done.locate())
    pairs = zip(table.get_cells("status"), table.get_cells("done"), strict=True)
    return ["done" if ticked[tick] else known[cell] or "open" for cell, tick in pairs]


def _warn_of(status: Column, known: dict[str, str | None]) -> None:
    place = f"{status.describe()}"
    remedy = "To leave them out, write Done or Cancelled; to plan all rows, give ", Remedy.for_column("status", "")
    # One word for all rows cannot mean that there is nothing to plan.
    unknown = [cell for cell, state in known.items() if state is None and len(known) > 1]
    held = [cell for cell in known if known[cell] == "on_hold"]
    for cells, kind, code in ((unknown, "is not known", "unknown-status"), (held, "may be on hold", "on-hold")):
        if cells:
            count = sum(map(set(cells).__contains__, status.cells))
            text = f"{place}: the status {list_names(cells)} {kind}, yet the plan holds its {pluralize(count, 'row')}. "
            warn(text, remedy, code=code, place=status.locate(), count=count)
